//! The oxigraph store, derived from a workspace. `docs/audit-graph.md` describes what it holds.
//!
//! A store is loaded for the queries that will run on it, with only the quads that they can touch.

/// An IRI of the audit vocabulary.
macro_rules! mg {
    ($name:literal) => {
        concat!("urn:modsgraph:", $name)
    };
}

mod absent;
#[cfg(test)]
mod against_whole_store;
mod answer;
mod audit;
mod checks;
mod condensed;
mod declarations;
mod endpoint;
mod kept;
mod narrow;
mod needs;
mod node;
mod occurrences;
mod part;
mod quads;
mod sparql;
mod store;
mod syntax;
mod typing;
mod update;
mod values;
mod vocabulary;

pub use absent::Probes;
pub use answer::{Graph, table, table_of_checks};
pub use condensed::CondensedGraph;
pub use endpoint::Endpoint;
pub use kept::KeptGraph;
pub use part::GraphPart;
pub use sparql::Query;
pub use syntax::starts_a_query;
pub use update::{Update, rehearse};
