//! The audit graph of a kept store. Each of its subjects comes from one node, so only nodes that differ are replaced.

use std::hash::BuildHasher;

use oxrdf::{NamedNodeRef, Quad};
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::error::Result;
use crate::graph::needs::Needs;
use crate::graph::node::{Node, Value};
use crate::graph::quads::{Take, pass_on};
use crate::graph::store::{QuadChanges, Store, failure};
use crate::graph::{GraphPart, audit};
use crate::record::Audience;
use crate::workspace::{Selection, Workspace};

#[derive(Default)]
pub struct Audits {
    /// By IRI, the digest of each subject's properties and the last pass that met it.
    subjects: FxHashMap<String, (u64, u64)>,
    pass: u64,
}

impl Audits {
    pub fn load(&mut self, workspace: &Workspace, take: Take<'_>) -> Result<()> {
        let mut batch = Vec::new();
        self.each_changed(workspace, &mut |node| {
            batch.extend(quads_of(node));
            pass_on(&mut batch, take)
        })?;
        take(batch)
    }

    pub fn update(&mut self, workspace: &Workspace, store: &Store, changes: &mut QuadChanges) -> Result<()> {
        let graph = GraphPart::Audit.graph_name();
        let mut forget = |iri: &str| {
            let subject = NamedNodeRef::new_unchecked(iri).into();
            let mut quads = store.quads_for_pattern(Some(subject), None, None, Some(graph.as_ref()));
            quads.try_for_each(|quad| quad.map(|quad| changes.removed.push(quad))).map_err(failure)
        };
        self.each_changed(workspace, &mut |node| {
            changes.added.extend(quads_of(node));
            forget(&node.iri)
        })?;
        let pass = self.pass;
        self.subjects.extract_if(|_, (_, met)| *met != pass).try_for_each(|(iri, _)| forget(&iri))
    }

    fn each_changed(&mut self, workspace: &Workspace, visit: &mut dyn FnMut(&Node<'_>) -> Result<()>) -> Result<()> {
        self.pass += 1;
        let selection = Selection::all(Audience::Librarian);
        audit::nodes(workspace, &selection, &Needs::plain_audit(), &mut |node| self.visit_changed(node, visit))
    }

    fn visit_changed(&mut self, node: &Node<'_>, visit: &mut dyn FnMut(&Node<'_>) -> Result<()>) -> Result<()> {
        let digest = || FxBuildHasher.hash_one(&node.properties);
        match self.subjects.get_mut(&node.iri) {
            Some((_, met)) if *met == self.pass => return Ok(()),
            Some((known, met)) if *known == digest() => *met = self.pass,
            _ => {
                self.subjects.insert(node.iri.clone(), (digest(), self.pass));
                visit(node)?;
            }
        }
        for (_, value) in &node.properties {
            if let Value::Node(shared) = value {
                self.visit_changed(shared, visit)?;
            }
        }
        Ok(())
    }
}

fn quads_of<'a>(node: &'a Node<'_>) -> impl Iterator<Item = Quad> + 'a {
    node.properties.iter().map(|(predicate, value)| node.quad(predicate, value, GraphPart::Audit))
}
