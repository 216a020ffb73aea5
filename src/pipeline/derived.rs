//! The types and triples of one record.

use oxrdf::NamedNode;

use crate::finding::Findings;
use crate::mapping::{self, Applied, Triple};
use crate::resource_type::Typing;

pub struct Derived {
    pub subject: NamedNode,
    pub typing: Typing,
    /// Each once, with those of one predicate together.
    pub triples: Vec<Triple>,
    /// Of the harvest and of the mapping.
    pub findings: Findings,
    /// The fixes that were made for something that the source has since changed, and what changed.
    pub stale: Vec<(u32, String)>,
    /// The fixes that added something which this audience does not get, and how many triples that is.
    pub kept_from_fixes: Vec<(u32, u64)>,
    /// The fixes of types and triples that changed something.
    pub changed_by: Vec<u32>,
    /// The triples that a fix would remove, and the record does not give.
    pub not_removed: Vec<Triple>,
    /// What the source says of the type, whatever the mapping.
    pub said: Vec<String>,
    /// Only which elements were used is left in it.
    pub applied: Applied,
}

impl Derived {
    /// The record, and then each of its labels and nodes.
    pub fn nodes(&self) -> impl Iterator<Item = mapping::Node<'_>> {
        mapping::nodes(&self.subject, &self.triples)
    }

    pub fn statements(&self) -> impl Iterator<Item = oxrdf::TripleRef<'_>> {
        self.nodes().flat_map(mapping::Node::statements)
    }
}
