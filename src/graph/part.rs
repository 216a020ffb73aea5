//! The three graphs of the store.

use oxrdf::{GraphName, NamedNode};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum GraphPart {
    /// The default graph: what `export` writes.
    Records,
    Audit,
    Vocabulary,
}

impl GraphPart {
    pub const ALL: [Self; 3] = [Self::Records, Self::Audit, Self::Vocabulary];

    pub fn iri(self) -> Option<&'static str> {
        match self {
            Self::Records => None,
            Self::Audit => Some(mg!("audit")),
            Self::Vocabulary => Some(mg!("vocabulary")),
        }
    }

    pub(super) fn graph_name(self) -> GraphName {
        self.iri().map_or(GraphName::DefaultGraph, |iri| NamedNode::new_unchecked(iri).into())
    }
}
