//! Why a query has no rows: the terms in it that the graph lacks.

use oxrdf::{NamedNode, Term};

use super::{GraphPart, Query};
use crate::error::Result;
use crate::rdf::iri::{MG, RESOURCE_TYPES, abbreviate};
use crate::table::Table;
use crate::text::{TextFile, nearest, push_new, shorten};
use crate::workspace::Workspace;

const MOST_PROBES: usize = 30;
const MOST_HINTS: usize = 3;

#[derive(PartialEq)]
enum Probe<'q> {
    Subject(&'q NamedNode),
    Predicate(&'q NamedNode),
    Object(Option<&'q NamedNode>, &'q Term),
}

/// Each term of a query, with a graph in which it is looked for.
pub struct Probes<'q>(Vec<(Probe<'q>, GraphPart)>);

impl<'q> Probes<'q> {
    pub fn new(query: &'q Query) -> Self {
        let mut probes = Vec::new();
        for part in GraphPart::ALL {
            for (subject, predicate, object) in query.needs.constants(part).take(MOST_PROBES) {
                let of_pattern = [
                    subject.map(Probe::Subject),
                    predicate.map(Probe::Predicate),
                    object.map(|term| Probe::Object(predicate, term)),
                ];
                of_pattern.into_iter().flatten().for_each(|probe| push_new(&mut probes, (probe, part)));
            }
        }
        Self(probes)
    }

    /// A query whose rows are the numbers of the probes that the graph has.
    pub fn query(&self) -> Result<Query> {
        let select = |(number, (probe, part)): (usize, &(Probe<'_>, GraphPart))| {
            let triple = match probe {
                Probe::Subject(subject) => format!("{subject} ?p ?o"),
                Probe::Predicate(predicate) => format!("?s {predicate} ?o"),
                Probe::Object(predicate, object) => {
                    format!("?s {} {object}", predicate.map_or("?p".to_owned(), NamedNode::to_string))
                }
            };
            let pattern = part.iri().map_or_else(|| triple.clone(), |graph| format!("GRAPH <{graph}> {{ {triple} }}"));
            format!("{{ SELECT ({number} AS ?probe) {{ {pattern} }} LIMIT 1 }}")
        };
        let union = Vec::from_iter(self.0.iter().enumerate().map(select)).join(" UNION ");
        Query::parse(TextFile { name: "query".to_owned(), text: format!("SELECT ?probe {{ {union} }}") }, &[])
    }

    /// `found` is the answer to [`Self::query`].
    pub fn hints(&self, found: &Table, workspace: &Workspace) -> Result<Vec<String>> {
        let numbers = found.rows.iter().filter_map(|row| row.text(0).parse::<usize>().ok());
        let (present, mut hints) = (Vec::from_iter(numbers.filter_map(|at| Some(&self.0.get(at)?.0))), Vec::new());
        for (probe, part) in self.0.iter().filter(|(probe, _)| !present.contains(&probe)) {
            let hint = match probe {
                Probe::Subject(subject) => format!(
                    "the graph says nothing of {subject}; a record's IRI starts with {}",
                    workspace.rules.base.as_str()
                ),
                Probe::Predicate(predicate) => of_predicate(predicate.as_str(), *part, workspace)?,
                Probe::Object(Some(predicate), _) if !present.contains(&&Probe::Predicate(predicate)) => continue,
                Probe::Object(predicate, object) => of_object(*predicate, object, workspace),
            };
            push_new(&mut hints, hint);
        }
        hints.truncate(MOST_HINTS);
        Ok(hints)
    }
}

fn of_predicate(iri: &str, part: GraphPart, workspace: &Workspace) -> Result<String> {
    let (name, mapping, is_ours) = (abbreviate(iri), &workspace.rules.mapping, iri.starts_with(MG));
    let known =
        if is_ours { audit_properties(workspace)? } else { mapping.predicates().into_iter().map(abbreviate).collect() };
    // The prefix alone would make all the terms of a vocabulary look alike.
    let local = |name: &str| name.rsplit([':', '/', '#']).next().unwrap_or_default().to_owned();
    let locals = Vec::from_iter(known.iter().map(|name| local(name)));
    let near = nearest(&local(&name), locals.iter().map(String::as_str)).filter(|(_, likeness)| *likeness > 0.75);
    let advice = match near.and_then(|(near, _)| known.iter().find(|name| local(name) == near)) {
        _ if is_ours && part == GraphPart::Records => "; look for it within GRAPH mg:audit { … }".to_owned(),
        _ if known.contains(&name) && !is_ours && part != GraphPart::Records => {
            " in this graph; look for it outside GRAPH { … }".to_owned()
        }
        _ if known.contains(&name) => String::new(),
        Some(near) => format!("; did you mean {near}?"),
        None if !is_ours && !mapping.has_rules() => {
            "; the mapping gives only types, and `modsgraph migrate --mapping full` gives the rest".to_owned()
        }
        None => String::new(),
    };
    Ok(format!("nothing has {name}{advice}"))
}

/// Those that the reports and checks use.
fn audit_properties(workspace: &Workspace) -> Result<Vec<String>> {
    let mut names = Vec::new();
    for folder in ["queries/reports", "queries/checks", "queries/fixes"] {
        for name in workspace.catalog.names(folder, ".rq") {
            let text = workspace.catalog.file(&format!("{folder}/{name}.rq"))?.text;
            let words = text.split(|sign: char| !sign.is_alphanumeric() && sign != ':');
            words.filter(|word| word.starts_with("mg:")).for_each(|word| push_new(&mut names, word.to_owned()));
        }
    }
    Ok(names)
}

fn of_object(predicate: Option<&NamedNode>, object: &Term, workspace: &Workspace) -> String {
    let (predicate, scheme) =
        (predicate.map_or("object".to_owned(), |iri| abbreviate(iri.as_str())), &workspace.rules.scheme);
    let Term::NamedNode(iri) = object else {
        let advice = "a text must be the same to the letter, so try FILTER(CONTAINS(LCASE(STR(?text)), \"…\"))";
        return format!("no {predicate} is {}; {advice}", shorten(&object.to_string(), 100));
    };
    let name = iri.as_str().strip_prefix(RESOURCE_TYPES).filter(|code| scheme.code(code).is_none());
    let code = name.and_then(|name| scheme.resolve(name).or_else(|_| scheme.resolve(scheme.nearest(name))).ok());
    let advice = code.map(|code| format!("; did you mean {}?", abbreviate(code.iri().as_str()))).unwrap_or_default();
    format!("no {predicate} is {}{advice}", abbreviate(iri.as_str()))
}
