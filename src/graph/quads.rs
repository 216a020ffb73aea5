//! Makes the quads that are needed of each graph.

use std::sync::Arc;

use oxrdf::{Quad, Triple};
use rustc_hash::FxHashSet;

use super::needs::Needs;
use super::node::{Node, Value};
use super::{Part, audit, vocabulary};
use crate::error::Result;
use crate::mapping::{self, SharedTriples};
use crate::record::CutRecord;
use crate::workspace::{Selection, Workspace};

pub const BATCH: usize = 4096;

/// Gives `take` the quads in batches, each quad once.
pub fn make(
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
        let wanted = needs.predicates(Part::Records);
        let is_wanted =
            |triple: &mapping::Triple| wanted.as_ref().is_none_or(|wanted| wanted.contains(&triple.predicate.as_str()));
        let of_record = |record: &CutRecord<'_>| {
            let (derived, mut quads, mut shared) = (rules.derive(record), Vec::new(), Vec::new());
            for node in derived.nodes() {
                match node.shared {
                    Some(object) if node.triples.iter().any(is_wanted) => shared.push(Arc::clone(object)),
                    Some(_) => {}
                    None => gather(&Node::mapped(node), Part::Records, needs, &mut FxHashSet::default(), &mut quads),
                }
            }
            (quads, shared)
        };
        let mut shared = SharedTriples::default();
        let push_needed = |node: mapping::Node<'_>, batch: &mut Vec<Quad>| {
            let node = Node::mapped(node);
            let needed =
                node.properties.iter().filter(|(predicate, value)| needs.includes_shared(&node, predicate, value));
            batch.extend(needed.map(|(predicate, value)| node.quad(predicate, value, Part::Records)));
        };
        workspace.records(selection, &of_record, &mut |(quads, objects)| {
            batch.extend(quads);
            objects.into_iter().try_for_each(|object| shared.admit(object, |node| push_needed(node, &mut batch)))?;
            pass_on(&mut batch)
        })?;
        shared.finish(|node| {
            push_needed(node, &mut batch);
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

impl Part {
    /// Shows `visit` each of its triples once.
    pub fn triples(
        self,
        workspace: &Workspace,
        selection: &Selection,
        visit: &mut dyn FnMut(Triple) -> Result<()>,
    ) -> Result<()> {
        make(workspace, selection, &Needs::all_of(self), &mut |quads| {
            quads.into_iter().try_for_each(|quad| visit(quad.into()))
        })
    }
}
