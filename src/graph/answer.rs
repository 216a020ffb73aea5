//! Answers a query. How much is loaded for it follows from its algebra, and never changes the answer.

use oxigraph::sparql::CancellationToken;
use oxrdf::Quad;
use rustc_hash::FxHashSet;

use super::needs::Needs;
use super::node::Node;
use super::store::Store;
use super::{GraphPart, Query, audit, checks, narrow, quads};
use crate::advice::Readiness;
use crate::error::Result;
use crate::table::Table;
use crate::workspace::{Selection, Workspace};

/// Few enough to take little memory, and enough to be worth a store.
const QUADS_A_BATCH: usize = if cfg!(test) { 20 } else { 4_000 };

pub struct Graph(pub(super) Store);

impl Graph {
    /// Only `queries` may be run on it.
    pub fn load<'a>(
        workspace: &Workspace,
        selection: &Selection,
        queries: impl IntoIterator<Item = &'a Query>,
    ) -> Result<Self> {
        let (queries, mut needs) = (Vec::from_iter(queries), Needs::default());
        if let [query] = queries[..]
            && let Some(store) = narrow::load(workspace, selection, query)?
        {
            return Ok(Self(store));
        }
        queries.into_iter().for_each(|query| needs.merge(&query.needs));
        Store::for_queries(workspace, selection, &needs).map(Self)
    }

    /// The results fail once `stop` is cancelled.
    pub fn run(&self, query: &Query, stop: CancellationToken) -> Result<oxigraph::sparql::QueryResults<'static>> {
        query.run(&self.0, stop)
    }

    /// The rows of a SELECT in its own order or else a natural one, or the answer to an ASK.
    pub fn table(&self, query: &Query) -> Result<Table> {
        query.table(self.run(query, CancellationToken::new())?)
    }

    /// The result of a CONSTRUCT or DESCRIBE, with each subject's triples together.
    pub fn triples(&self, query: &Query) -> Result<Vec<oxrdf::Triple>> {
        query.triples(self.run(query, CancellationToken::new())?)
    }
}

/// As [`Graph::table`]. Where each row is of one record or value, no store holds more than a batch of those.
pub fn table(workspace: &Workspace, selection: &Selection, query: &Query) -> Result<Table> {
    if !narrow::has_rows_of_one_node(query) {
        return Graph::load(workspace, selection, [query])?.table(query);
    }
    let mut table = Table::default();
    let answer = |quads: Vec<Quad>| query.rows(query.run(&Store::small(quads)?, CancellationToken::new())?);
    let gather = |submit: &mut dyn FnMut(Vec<Quad>) -> Result<()>| {
        let (mut batch, mut seen) = (Vec::new(), FxHashSet::default());
        audit::nodes(workspace, selection, &query.needs, &mut |node| {
            quads::gather(node, GraphPart::Audit, &query.needs, &mut seen, &mut batch);
            if batch.len() < QUADS_A_BATCH && seen.len() < QUADS_A_BATCH {
                return Ok(());
            }
            seen.clear();
            submit(std::mem::take(&mut batch))
        })?;
        submit(batch)
    };
    crate::machine::parallel::fed_from_here(gather, answer, |part: Table| {
        table.columns = part.columns;
        // Copies lie close together. The originals would each keep a page of their small store from being freed.
        table.rows.extend_from_slice(&part.rows);
    })?;
    table.sort();
    Ok(table)
}

/// As [`table`], from checks that were made already. None if the query asks for more than their counts.
pub fn table_of_checks(readiness: &Readiness, query: &Query) -> Result<Option<Table>> {
    if !checks::are_all_of(&query.needs) {
        return Ok(None);
    }
    let (node, mut batch) =
        (Node { properties: checks::counts(readiness), ..Node::named(mg!("workspace").to_owned()) }, Vec::new());
    quads::gather(&node, GraphPart::Audit, &query.needs, &mut FxHashSet::default(), &mut batch);
    query.table(query.run(&Store::small(batch)?, CancellationToken::new())?).map(Some)
}
