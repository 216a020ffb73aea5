//! Makes the quads that are needed of each graph.

use std::sync::Arc;

use oxrdf::{Quad, Triple};
use rustc_hash::FxHashSet;

use super::needs::Needs;
use super::node::{Node, Value};
use super::{GraphPart, audit, vocabulary};
use crate::error::Result;
use crate::mapping::{self, SharedTriples};
use crate::record::CutRecord;
use crate::workspace::{Selection, Workspace};

const BATCH: usize = 4096;

pub type Take<'a> = &'a mut dyn FnMut(Vec<Quad>) -> Result<()>;

/// Gives `take` the batch if it is full.
pub fn pass_on(batch: &mut Vec<Quad>, take: Take<'_>) -> Result<()> {
    if batch.len() < BATCH { Ok(()) } else { take(std::mem::take(batch)) }
}

/// Gives `take` the quads in batches, each quad once.
pub fn make(workspace: &Workspace, selection: &Selection, needs: &Needs, take: Take<'_>) -> Result<()> {
    let (rules, mut batch, mut seen) = (&workspace.rules, Vec::new(), FxHashSet::default());
    if needs.touches(GraphPart::Vocabulary) {
        for node in &vocabulary::nodes(&rules.scheme) {
            gather(node, GraphPart::Vocabulary, needs, &mut seen, &mut batch);
        }
    }
    if needs.touches(GraphPart::Audit) {
        audit::nodes(workspace, selection, needs, &mut |node| {
            gather(node, GraphPart::Audit, needs, &mut seen, &mut batch);
            pass_on(&mut batch, take)
        })?;
    }
    if needs.touches(GraphPart::Records) {
        // Another record may give a node the property that a condition asks for.
        let needs = &needs.without_conditions_on(&rules.mapping.shared_predicates());
        let wanted = needs.predicates(GraphPart::Records);
        let is_wanted =
            |triple: &mapping::Triple| wanted.as_ref().is_none_or(|wanted| wanted.contains(&triple.predicate.as_str()));
        let of_record = |record: &CutRecord<'_>| {
            let (derived, mut quads, mut shared) = (rules.derive(record), Vec::new(), Vec::new());
            for node in derived.nodes() {
                match node.shared {
                    Some(object) if node.triples.iter().any(is_wanted) => shared.push(Arc::clone(object)),
                    Some(_) => {}
                    None => {
                        gather(&Node::mapped(node), GraphPart::Records, needs, &mut FxHashSet::default(), &mut quads)
                    }
                }
            }
            (quads, shared)
        };
        let mut shared = SharedTriples::default();
        let push_needed = |node: mapping::Node<'_>, batch: &mut Vec<Quad>| {
            let node = Node::mapped(node);
            let needed = node.properties.iter().filter(|(iri, value)| needs.includes_shared(&node, iri, value));
            batch.extend(needed.map(|(predicate, value)| node.quad(predicate, value, GraphPart::Records)));
        };
        workspace.records(selection, &of_record, &mut |(quads, objects)| {
            batch.extend(quads);
            objects.into_iter().try_for_each(|object| shared.admit(object, |node| push_needed(node, &mut batch)))?;
            pass_on(&mut batch, take)
        })?;
        shared.finish(|node| {
            push_needed(node, &mut batch);
            pass_on(&mut batch, take)
        })?;
    }
    take(batch)
}

/// `seen` are the digests of the shared nodes that have been gathered.
pub fn gather(node: &Node<'_>, part: GraphPart, needs: &Needs, seen: &mut FxHashSet<u128>, quads: &mut Vec<Quad>) {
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

impl GraphPart {
    /// Shows `visit` each of its triples once.
    pub fn triples(
        self,
        workspace: &Workspace,
        selection: &Selection,
        visit: &mut dyn FnMut(Triple) -> Result<()>,
    ) -> Result<()> {
        let take = &mut |quads: Vec<Quad>| quads.into_iter().try_for_each(|quad| visit(quad.into()));
        make(workspace, selection, &Needs::all_of(self), take)
    }
}
