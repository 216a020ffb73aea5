//! Makes the quads that are needed of each graph.

use oxrdf::Quad;
use rustc_hash::FxHashSet;

use super::needs::Needs;
use super::node::{Node, Value};
use super::{Part, audit, vocabulary};
use crate::error::Result;
use crate::rdf::line;
use crate::rdf::once::Once;
use crate::record::CutRecord;
use crate::workspace::{Selection, Workspace};

pub const BATCH: usize = 4096;

/// Gives `take` the quads in batches, each quad once.
pub fn of(
    workspace: &Workspace,
    selection: &Selection,
    needs: &Needs,
    take: &mut dyn FnMut(Vec<Quad>) -> Result<()>,
) -> Result<()> {
    let (rules, mut batch, mut seen) = (&workspace.rules, Vec::new(), FxHashSet::default());
    let mut pass_on = |batch: &mut Vec<Quad>| if batch.len() < BATCH { Ok(()) } else { take(std::mem::take(batch)) };
    if needs.touches(Part::Vocabulary) {
        vocabulary::nodes(&rules.scheme)
            .iter()
            .for_each(|node| gather(node, Part::Vocabulary, needs, &mut seen, &mut batch));
    }
    if needs.touches(Part::Audit) {
        audit::nodes(workspace, selection, needs, &mut |node| {
            gather(node, Part::Audit, needs, &mut seen, &mut batch);
            pass_on(&mut batch)
        })?;
    }
    if needs.touches(Part::Records) {
        // Another record may give a node the property that a condition asks for.
        let needs = &needs.without_conditions_on(&rules.mapping.shared_predicates());
        let settings = &workspace.settings;
        let narrow =
            |wanted: Vec<&str>| settings.mapping.compile(&settings.catalog).map(|all| all.for_predicates(&wanted));
        let mapping = needs.predicates(Part::Records).filter(|_| rules.mapping.has_rules()).map(narrow).transpose()?;
        let mapping = mapping.as_ref().unwrap_or(&rules.mapping);
        let of_record = |record: &CutRecord<'_>| {
            let (derived, mut quads, mut shared) = (rules.derive_by(mapping, record), Vec::new(), String::new());
            let statements: Vec<_> = derived.statements().collect();
            for group in statements.chunk_by(|a, b| a.subject == b.subject && a.is_shared == b.is_shared) {
                let properties =
                    group.iter().map(|own| (own.triple.predicate.as_str(), Value::Term(&own.triple.object)));
                let node =
                    Node { iri: group[0].subject.as_str().to_owned(), properties: properties.collect(), digest: 0 };
                if group[0].is_shared {
                    let needed = group.iter().zip(&node.properties);
                    let needed =
                        needed.filter(|(_, (predicate, value))| needs.includes_shared(&node, predicate, value));
                    needed.for_each(|(own, _)| line::push(&mut shared, own.as_rdf()));
                } else {
                    gather(&node, Part::Records, needs, &mut FxHashSet::default(), &mut quads);
                }
            }
            (quads, shared)
        };
        let (mut once, quad) =
            (Once::default(), |line: &str| line::read(line).map(|own| own.in_graph(Part::Records.graph_name())));
        workspace.records(selection, &of_record, &mut |(quads, shared)| {
            batch.extend(quads);
            for line in shared.split_inclusive('\n') {
                batch.extend(once.admits(line)?.then(|| quad(line)).transpose()?);
            }
            pass_on(&mut batch)
        })?;
        once.finish(|line| {
            batch.push(quad(line)?);
            pass_on(&mut batch)
        })?;
    }
    take(batch)
}

/// `seen` are the digests of the shared nodes that have been gathered.
pub fn gather(node: &Node<'_>, part: Part, needs: &Needs, seen: &mut FxHashSet<u128>, quads: &mut Vec<Quad>) {
    for (predicate, value) in &node.properties {
        if needs.includes(part, node, predicate, value) {
            quads.push(node.quad(predicate, value, part));
        }
        if let Value::Node(shared) = value
            && seen.insert(shared.digest)
        {
            gather(shared, part, needs, seen, quads);
        }
    }
}
