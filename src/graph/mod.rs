//! The oxigraph store, derived from a workspace. `docs/audit-graph.md` describes what it holds.
//!
//! A store is loaded for the queries that will run on it, with only the quads that they can touch.

/// An IRI of the audit vocabulary.
macro_rules! mg {
    ($name:literal) => {
        concat!("urn:modsgraph:", $name)
    };
}

#[cfg(test)]
mod against_whole_store;
mod audit;
mod condensed;
mod endpoint;
mod kept;
mod narrow;
mod needs;
mod node;
mod quads;
mod sparql;
mod store;
mod syntax;
mod typing;
mod values;
mod vocabulary;

use oxigraph::sparql::{CancellationToken, QueryResults, SparqlEvaluator};
use oxrdf::{GraphName, GraphNameRef, NamedNode, Triple};
use rustc_hash::FxHashSet;

pub use condensed::CondensedGraph;
pub use endpoint::Endpoint;
pub use kept::KeptGraph;
pub use sparql::{Query, Update};

use crate::error::{Error, Result};
use crate::record::Audience;
use crate::table::Table;
use crate::workspace::{Selection, Workspace};
use needs::Needs;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Part {
    /// The default graph: what `export` writes.
    Records,
    Audit,
    Vocabulary,
}

impl Part {
    pub const ALL: [Self; 3] = [Self::Records, Self::Audit, Self::Vocabulary];

    pub fn iri(self) -> Option<&'static str> {
        match self {
            Self::Records => None,
            Self::Audit => Some(mg!("audit")),
            Self::Vocabulary => Some(mg!("vocabulary")),
        }
    }

    fn graph_name(self) -> GraphName {
        self.iri().map_or(GraphName::DefaultGraph, |iri| NamedNode::new_unchecked(iri).into())
    }

    /// Shows `visit` each of its triples once.
    pub fn triples(
        self,
        workspace: &Workspace,
        selection: &Selection,
        visit: &mut dyn FnMut(Triple) -> Result<()>,
    ) -> Result<()> {
        quads::of(workspace, selection, &Needs::all_of(self), &mut |quads| {
            quads.into_iter().try_for_each(|quad| visit(quad.into()))
        })
    }
}

pub struct Graph(store::Store);

impl Graph {
    /// Only `queries` may be run on it.
    pub fn load<'a>(
        workspace: &Workspace,
        selection: &Selection,
        queries: impl IntoIterator<Item = &'a Query>,
    ) -> Result<Self> {
        let (queries, mut needs) = (Vec::from_iter(queries), Needs::default());
        if let [query] = queries[..]
            && let Some(graph) = narrow::load(workspace, selection, query)?
        {
            return Ok(graph);
        }
        queries.into_iter().for_each(|query| needs.merge(&query.needs));
        store::Store::for_queries(workspace, selection, &needs).map(Self)
    }

    /// The results fail once `stop` is cancelled.
    pub fn run(&self, query: &Query, stop: CancellationToken) -> Result<QueryResults<'static>> {
        let prepared = SparqlEvaluator::new().with_cancellation_token(stop).for_query(query.algebra.clone());
        prepared.on_store(&self.0).execute().map_err(|error| query.failure(error))
    }

    /// The rows of a SELECT in its own order or else a natural one, or the answer to an ASK.
    pub fn table(&self, query: &Query) -> Result<Table> {
        query.table(self.run(query, CancellationToken::new())?)
    }

    /// The result of a CONSTRUCT or DESCRIBE, with each subject's triples together.
    pub fn triples(&self, query: &Query) -> Result<Vec<Triple>> {
        query.triples(self.run(query, CancellationToken::new())?)
    }
}

/// What an update would do to the default graph.
pub struct Difference {
    pub removed: Vec<Triple>,
    pub added: Vec<Triple>,
}

/// Runs an update on a store of its own, and throws that away.
pub fn rehearse(workspace: &Workspace, update: &Update, audience: Audience) -> Result<Difference> {
    let selection = Selection::all(audience);
    let store = store::Store::in_memory(workspace, &selection, &update.needs)?;
    let triples = || {
        store
            .quads_for_pattern(None, None, None, Some(GraphNameRef::DefaultGraph))
            .map(|quad| quad.map(Triple::from).map_err(store::failure))
    };
    let mut before: FxHashSet<Triple> = triples().collect::<Result<_>>()?;
    let prepared = SparqlEvaluator::new().for_update(update.algebra.clone());
    prepared.on_store(&store).execute().map_err(|error| Error::input(error).in_file(&update.name))?;
    let mut added = Vec::new();
    for triple in triples() {
        added.extend(Some(triple?).filter(|triple| !before.remove(triple)));
    }
    Ok(Difference { removed: before.into_iter().collect(), added })
}
