//! A store that is loaded once, and then changed as the workspace changes.
//!
//! It holds the records, the vocabulary, and what the audits say as they stand. What is worked out across all records,
//! such as suggestions and values, is left to a store of the query's own.

mod audits;
mod records;

use std::path::{Path, PathBuf};

use oxigraph::sparql::{BoundPreparedSparqlQuery, CancellationToken, QueryResults, SparqlEvaluator};
use oxrdf::{GraphName, NamedNode, Quad};

use audits::Audits;
use records::{Records, View};

use super::needs::Needs;
use super::store::{QuadChanges, Store, failure};
use super::{GraphPart, Query, audit, quads};
use crate::error::Result;
use crate::observer::Silent;
use crate::pipeline::Settings;
use crate::record::Audience;
use crate::workspace::{Selection, Workspace, revision_at};

pub struct KeptGraph {
    folder: PathBuf,
    store: Store,
    settings: Settings,
    pub prefixes: Vec<(String, String)>,
    records: (Freshness, Records),
    audits: (Freshness, Audits),
    /// The store never frees what was removed from it, so this may not outgrow what it was loaded with.
    room_for_changes: usize,
}

/// What a part of the store was last made from.
#[derive(Clone)]
struct Freshness {
    revision: String,
    /// An embargo ends with no change to the workspace.
    expiry: f64,
}

impl Freshness {
    /// `revision` must be read before the workspace is opened, so that no commit in between is missed.
    fn new(revision: String, workspace: &Workspace) -> Result<Self> {
        Ok(Self { revision, expiry: workspace.verdicts()?.expiry() })
    }

    fn is_current(&self, revision: &str) -> bool {
        self.revision == revision && crate::text::time::now() <= self.expiry
    }
}

/// A query with the store as it is now, whatever becomes of that while the query runs.
pub struct Prepared(BoundPreparedSparqlQuery<'static>);

impl Prepared {
    pub fn run(self, query: &Query) -> Result<QueryResults<'static>> {
        self.0.execute().map_err(|error| query.failure(error))
    }
}

impl KeptGraph {
    pub fn load(folder: &Path) -> Result<Self> {
        const LEAST_ROOM: usize = 100_000;
        let (revision, workspace) = (revision_at(folder)?, Workspace::open(folder, &Silent)?);
        let state = Freshness::new(revision, &workspace)?;
        let (mut records, mut audits, mut size) = (Records::default(), Audits::default(), 0);
        let store = Store::in_memory_of(|take| {
            let take = &mut |quads: Vec<Quad>| {
                size += quads.len();
                take(quads)
            };
            quads::make(&workspace, &Selection::all(Audience::Librarian), &Needs::all_of(GraphPart::Vocabulary), take)?;
            records.load(&workspace, take)?;
            audits.load(&workspace, take)
        })?;
        Ok(Self {
            folder: folder.to_owned(),
            store,
            prefixes: workspace.rules.mapping.prefixes,
            settings: workspace.settings,
            records: (state.clone(), records),
            audits: (state, audits),
            room_for_changes: size.max(LEAST_ROOM),
        })
    }

    /// True if it holds all that the query can touch. The audits here are the librarian's own.
    pub fn answers(query: &Query) -> bool {
        audit::is_plain(&query.needs) && !(query.is_passed_on() && query.needs.touches(GraphPart::Audit))
    }

    /// Brings what the query needs up to date. False if so much has changed that it had better be loaded again.
    /// After that, or after a failure, it is of no more use.
    pub fn refresh(&mut self, query: &Query) -> Result<bool> {
        let revision = revision_at(&self.folder)?;
        let has_audits = !query.needs.touches(GraphPart::Audit) || self.audits.0.is_current(&revision);
        if has_audits && self.records.0.is_current(&revision) {
            return Ok(true);
        }
        let (workspace, mut changes) = (Workspace::open(&self.folder, &Silent)?, QuadChanges::default());
        let state = Freshness::new(revision, &workspace)?;
        if workspace.settings != self.settings || !self.records.1.update(&workspace, &mut changes)? {
            return Ok(false);
        }
        self.records.0 = state.clone();
        if query.needs.touches(GraphPart::Audit) {
            self.audits.1.update(&workspace, &self.store, &mut changes)?;
            self.audits.0 = state;
        }
        let Some(room) = self.room_for_changes.checked_sub(changes.added.len()) else { return Ok(false) };
        self.room_for_changes = room;
        let mut transaction = self.store.start_transaction().map_err(failure)?;
        changes.removed.iter().for_each(|quad| transaction.remove(quad));
        changes.added.iter().for_each(|quad| transaction.insert(quad));
        transaction.commit().map_err(failure).map(|()| true)
    }

    /// What is passed on comes from the public's view. The results fail once `stop` is cancelled.
    pub fn prepare(&self, query: &Query, stop: CancellationToken) -> Prepared {
        let view = if query.is_passed_on() { View::Public } else { View::Librarian };
        let layer = self.records.1.layer(view, query.needs.predicates(GraphPart::Records).as_deref());
        let mut prepared = SparqlEvaluator::new().with_cancellation_token(stop).for_query(query.algebra.clone());
        let dataset = prepared.dataset_mut();
        dataset.set_default_graph([GraphName::DefaultGraph].into_iter().chain(layer).collect());
        let named = GraphPart::ALL.into_iter().filter_map(GraphPart::iri);
        dataset.set_available_named_graphs(named.map(|iri| NamedNode::new_unchecked(iri).into()).collect());
        Prepared(prepared.on_store(&self.store))
    }
}
