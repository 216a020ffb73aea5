//! Answers a query from a few records, where the others cannot change the answer.

use std::collections::BTreeSet;
use std::iter::successors;

use oxigraph::sparql::{CancellationToken, QueryResults};
use spargebra::algebra::GraphPattern;
use spargebra::term::{NamedNodePattern, TermPattern, TriplePattern};

use super::needs::{self, Joined, patterns_in, required};
use super::sparql::pattern_of;
use super::store::Store;
use super::{Query, audit};
use crate::error::Result;
use crate::workspace::{Selection, Workspace};

/// How many records are tried first for a LIMIT, and how many times as many after that.
const FIRST_TRY: usize = if cfg!(test) { 2 } else { 64 };
const GROWTH: usize = 8;

/// None if the query needs all the records.
pub fn load(workspace: &Workspace, selection: &Selection, query: &Query) -> Result<Option<Store>> {
    let of_keys = |keys: &[i64]| Store::in_memory(workspace, &selection.narrowed_to(keys), &query.needs);
    if let Some(subjects) = query.needs.subjects().filter(|subjects| !subjects.is_empty()) {
        let keys = subjects.into_iter().map(|iri| workspace.keys_describing(iri));
        let Some(keys) = keys.collect::<Result<Option<Vec<_>>>>()? else { return Ok(None) };
        return of_keys(&Vec::from_iter(BTreeSet::from_iter(keys.concat()))).map(Some);
    }
    let Some(enough) = enough_solutions(query, &workspace.rules.mapping.shared_predicates()) else { return Ok(None) };
    let algebra =
        spargebra::Query::Select { dataset: None, pattern: pattern_of(&query.algebra).clone(), base_iri: None };
    let select = Query { algebra, ..query.clone() };
    // A try that fails is work lost, so the last has only a part of the records.
    let most = workspace.size()? / 4;
    for count in successors(Some(FIRST_TRY), |count| Some(count * GROWTH)).take_while(|count| *count <= most) {
        let store = of_keys(&workspace.first_keys(count)?)?;
        let QueryResults::Solutions(rows) = select.run(&store, CancellationToken::new())? else { continue };
        let found = rows.take(enough).try_fold(0, |found, row| row.map(|_| found + 1));
        if found.map_err(|error| query.failure(error))? == enough {
            return Ok(Some(store));
        }
    }
    Ok(None)
}

/// True of a plain SELECT on the audit graph whose patterns all hang from one record, or from one value. No path leads
/// from either to another, so batches of them give the same rows as all together.
pub fn has_rows_of_one_node(query: &Query) -> bool {
    let spargebra::Query::Select { dataset: None, pattern: GraphPattern::Project { inner, .. }, .. } = &query.algebra
    else {
        return false;
    };
    let GraphPattern::Graph { name: NamedNodePattern::NamedNode(name), inner } = &**inner else { return false };
    // A record may lead to its values, so those stand alone only where none does.
    let is_root = |predicate: &str| {
        predicate == mg!("id")
            || ([mg!("text"), mg!("cell")].contains(&predicate) && query.needs.ignores(&[mg!("hasValue")]))
    };
    let root = required(inner, None).into_iter().map(|(_, triple)| triple).find(|triple| {
        matches!((&triple.subject, &triple.predicate), (TermPattern::Variable(_), NamedNodePattern::NamedNode(predicate)) if is_root(predicate.as_str()))
    });
    name.as_str() == mg!("audit") && root.is_some_and(|root| hangs_from(inner, &mut vec![&root.subject]))
}

/// True if each subject in it is among those `reached`, which gains the objects that every solution binds.
fn hangs_from<'q>(pattern: &'q GraphPattern, reached: &mut Vec<&'q TermPattern>) -> bool {
    match pattern {
        GraphPattern::Bgp { patterns } => {
            let mut waiting = Vec::from_iter(patterns);
            while let Some(at) = waiting.iter().position(|triple| reached.contains(&&triple.subject)) {
                let object = &waiting.swap_remove(at).object;
                if matches!(object, TermPattern::Variable(_) | TermPattern::BlankNode(_)) {
                    reached.push(object);
                }
            }
            waiting.is_empty()
        }
        GraphPattern::LeftJoin { left, right, expression } => {
            let binds_root = required(left, None).iter().any(|(_, triple)| Some(&&triple.subject) == reached.first());
            binds_root
                && hangs_from(left, reached)
                && hangs_from(right, &mut reached.clone())
                && patterns_in(expression).is_empty()
        }
        GraphPattern::Filter { expr: expression, inner } | GraphPattern::Extend { inner, expression, .. } => {
            hangs_from(inner, reached) && patterns_in([expression]).is_empty()
        }
        _ => false,
    }
}

/// How many solutions are enough to answer it. None unless a solution from some records is one for all records too.
fn enough_solutions(query: &Query, shared: &[&str]) -> Option<usize> {
    let (enough, pattern) = match (&query.algebra, pattern_of(&query.algebra)) {
        (spargebra::Query::Describe { .. }, _) => return None,
        (_, GraphPattern::Slice { inner, length, .. }) => ((*length)?, &**inner),
        (spargebra::Query::Ask { .. }, pattern) => (1, pattern),
        _ => return None,
    };
    let is_plain = query.algebra.dataset().is_none() && audit::is_plain(&query.needs);
    (is_plain && GrowthCheck { shared }.only_grows(pattern, None)).then_some(enough)
}

struct GrowthCheck<'a> {
    /// The predicates that one subject may have from several records.
    shared: &'a [&'a str],
}

impl GrowthCheck<'_> {
    /// True if more records can add solutions, and never take one away or change it.
    fn only_grows<'q>(&self, pattern: &'q GraphPattern, graph: needs::Graph<'q>) -> bool {
        let with_tests = |inner: &'q GraphPattern, tests: Vec<&'q GraphPattern>| {
            let known = required(inner, graph);
            self.only_grows(inner, graph) && tests.into_iter().all(|test| self.is_settled(test, graph, &known))
        };
        match pattern {
            GraphPattern::Bgp { .. } | GraphPattern::Path { .. } | GraphPattern::Values { .. } => true,
            GraphPattern::Join { left, right } | GraphPattern::Union { left, right } => {
                self.only_grows(left, graph) && self.only_grows(right, graph)
            }
            GraphPattern::Graph { name, inner } => self.only_grows(inner, Some(name)),
            GraphPattern::Project { inner, .. }
            | GraphPattern::Distinct { inner }
            | GraphPattern::Reduced { inner } => self.only_grows(inner, graph),
            GraphPattern::Filter { expr: expression, inner } | GraphPattern::Extend { inner, expression, .. } => {
                with_tests(inner, patterns_in([expression]))
            }
            GraphPattern::LeftJoin { left, right, expression } => {
                with_tests(left, [vec![&**right], patterns_in(expression)].concat())
            }
            GraphPattern::Minus { left, right } => with_tests(left, vec![right]),
            _ => false,
        }
    }

    /// True if `test` asks only about subjects that `known` ties to one record, so that no other record can change it.
    fn is_settled<'q>(&self, test: &'q GraphPattern, graph: needs::Graph<'q>, known: &Joined<'q>) -> bool {
        match test {
            GraphPattern::Graph { name, inner } => self.is_settled(inner, Some(name), known),
            GraphPattern::Bgp { patterns } => patterns.iter().all(|triple| {
                let mut same_subject = known.iter().filter(|(_, other)| other.subject == triple.subject);
                self.is_of_one_record(graph, triple)
                    && same_subject.any(|(graph, other)| self.is_of_one_record(*graph, other))
            }),
            _ => false,
        }
    }

    fn is_of_one_record(&self, graph: needs::Graph<'_>, triple: &TriplePattern) -> bool {
        match (graph, &triple.predicate) {
            (Some(NamedNodePattern::NamedNode(name)), _) => name.as_str() == mg!("audit"),
            (None, NamedNodePattern::NamedNode(predicate)) => !self.shared.contains(&predicate.as_str()),
            _ => false,
        }
    }
}
