//! A store for counting, in which one record stands for all those that look the same to the queries.
//!
//! So the store stays small however large the workspace is.

use std::hash::Hash;

use rustc_hash::{FxHashMap, FxHashSet};
use xxhash_rust::xxh3::Xxh3Default;

use super::needs::Needs;
use super::store::Store;
use super::{Graph, GraphPart, Query, audit, quads};
use crate::error::Result;
use crate::workspace::{Selection, Workspace};

pub struct CondensedGraph {
    /// It has the audit graph alone.
    pub graph: Graph,
    weights: FxHashMap<String, u64>,
}

impl CondensedGraph {
    pub fn load(workspace: &Workspace, selection: &Selection, queries: &[Query]) -> Result<Self> {
        let mut needs = Needs::default();
        queries.iter().for_each(|query| needs.merge(&query.needs));
        let wanted = needs.predicates(GraphPart::Audit);
        let (mut kinds, mut seen) = (FxHashMap::default(), FxHashSet::default());
        let store = Store::in_memory_of(|take| {
            let mut batch = Vec::new();
            audit::nodes(workspace, selection, &needs, &mut |node| {
                let mut hasher = Xxh3Default::new();
                let is_wanted = |predicate| wanted.as_ref().is_none_or(|wanted| wanted.contains(predicate));
                let visible = node.properties.iter().filter(|(predicate, _)| is_wanted(predicate));
                visible.for_each(|property| property.hash(&mut hasher));
                let (_, weight) = kinds.entry(hasher.digest128()).or_insert_with(|| {
                    quads::gather(node, GraphPart::Audit, &needs, &mut seen, &mut batch);
                    (node.iri.clone(), 0)
                });
                *weight += 1;
                quads::pass_on(&mut batch, take)
            })?;
            take(batch)
        })?;
        Ok(Self { graph: Graph(store), weights: kinds.into_values().collect() })
    }

    /// How many records a subject stands for.
    pub fn weight(&self, iri: &str) -> u64 {
        self.weights.get(iri).copied().unwrap_or_default()
    }
}
