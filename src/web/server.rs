//! What the server keeps between requests, each for as long as it holds.

use std::collections::{BTreeSet, VecDeque};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use minijinja::Value;
use minijinja::value::Serde;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::evaluator::{Evaluator, Retention};
use super::index::Index;
use super::job::{Rows, Wanted};
use super::reply::WebResult;
use super::site::Site;
use crate::advice::{self, Concern, KeptAdvice, Readiness, Snapshot, Structure};
use crate::error::Result;
use crate::record::Audience;
use crate::report::html::Templates;
use crate::report::{Overview, Scope};
use crate::table::natural_order;
use crate::text::TextFile;
use crate::workspace::{Selection, Workspace};

/// How many results a cache keeps for one state of the workspace.
const MOST_KEPT: usize = 8;
/// A look at the sources holds for so many times as long as it took.
const SOURCES_HOLD: u32 = 100;

pub struct Server {
    pub site: Site,
    pub templates: Templates,
    pub evaluator: Evaluator,
    pub advice: Mutex<KeptAdvice>,
    /// The newest first. It is locked while a form changes the workspace.
    pub answered: Mutex<VecDeque<AnsweredForm>>,
    /// The queries that are too long for an address, by their digests. The newest comes first.
    pub saved_queries: Mutex<VecDeque<(String, String)>>,
    /// By fix, the places in the snapshot of the records that it changes.
    pub changed_records: Cache<FxHashMap<u32, Vec<usize>>>,
    /// By the state of the harvest and the fix.
    pub fixes_in_words: Mutex<FxHashMap<(u64, u32), String>>,
    snapshot: Mutex<Option<(String, Arc<Snapshot>)>>,
    /// With the state of the harvest, and until when they hold.
    changed_sources: Mutex<Option<(u64, Instant, Vec<Concern>)>>,
    index: Cache<Index>,
    structure: Cache<Structure>,
    overview: Cache<Overview>,
    readiness: Cache<Readiness>,
    collections: Cache<Value>,
    chosen: Cache<Vec<bool>>,
}

/// A form that has changed the workspace.
#[derive(Clone, Default)]
pub struct AnsweredForm {
    /// Of all that was sent.
    pub digest: String,
    /// The one that it left.
    pub revision: String,
    pub fix: Option<u32>,
    /// What it did, where that was no fix.
    pub words: Option<String>,
    pub warnings: Vec<String>,
}

pub fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Differs once the workspace has changed, or an embargo has ended.
pub fn state_of(workspace: &Workspace) -> Result<String> {
    Ok(format!("{} {}", workspace.revision()?, workspace.verdicts()?.expiry()))
}

impl Server {
    pub fn new(site: Site, templates: Templates, evaluator: Evaluator) -> Self {
        let (advice, answered, saved_queries, changed_records, fixes_in_words, snapshot, changed_sources) =
            Default::default();
        let (index, structure, overview, readiness, collections, chosen) = Default::default();
        Self {
            site,
            templates,
            evaluator,
            advice,
            answered,
            saved_queries,
            changed_records,
            fixes_in_words,
            snapshot,
            changed_sources,
            index,
            structure,
            overview,
            readiness,
            collections,
            chosen,
        }
    }

    pub fn snapshot(&self, workspace: &Workspace) -> Result<Arc<Snapshot>> {
        let (state, mut kept) = (state_of(workspace)?, locked(&self.snapshot));
        let snapshot = match kept.take() {
            Some((known, snapshot)) if known == state => snapshot,
            Some((_, mut snapshot)) if snapshot.harvest_state == workspace.harvest_state()? => {
                Arc::make_mut(&mut snapshot).follow_fixes(workspace)?;
                snapshot
            }
            outdated => {
                drop(outdated);
                Arc::new(Snapshot::read(workspace, Audience::Librarian, |_| true)?)
            }
        };
        Ok(Arc::clone(&kept.insert((state, snapshot)).1))
    }

    fn harvest_state(&self, workspace: &Workspace) -> Result<u64> {
        Ok(self.snapshot(workspace)?.harvest_state)
    }

    pub fn index(&self, workspace: &Workspace) -> Result<Arc<Index>> {
        self.index.get_or_make(state_of(workspace)?, None, || Index::new(workspace))
    }

    pub fn structure(&self, workspace: &Workspace) -> Result<Arc<Structure>> {
        self.structure.get_or_make(state_of(workspace)?, None, || Structure::read(workspace))
    }

    pub fn overview(&self, workspace: &Workspace) -> Result<Arc<Overview>> {
        self.overview.get_or_make(state_of(workspace)?, None, || Overview::count(&Scope::whole(workspace)))
    }

    pub fn readiness(&self, workspace: &Workspace, collection: Option<&str>) -> Result<Arc<Readiness>> {
        let (snapshot, sources) = (self.snapshot(workspace)?, self.changed_sources(workspace)?);
        self.readiness.get_or_make(format!("{} {sources:?}", state_of(workspace)?), collection, || {
            let selection = Selection::of_collection(Audience::Librarian, collection);
            Readiness::find(workspace, &selection, &snapshot, &*self.structure(workspace)?, sources)
        })
    }

    fn changed_sources(&self, workspace: &Workspace) -> Result<Vec<Concern>> {
        let (state, mut kept) = (self.harvest_state(workspace)?, locked(&self.changed_sources));
        let start = Instant::now();
        if let Some((.., sources)) = kept.as_ref().filter(|(known, until, _)| *known == state && start < *until) {
            return Ok(sources.clone());
        }
        let (sources, took) = (advice::changed_sources(workspace)?, start.elapsed());
        // A few small sources are looked at each time.
        let holds = took.saturating_sub(std::time::Duration::from_millis(20)) * SOURCES_HOLD;
        Ok(kept.insert((state, start + holds, sources)).2.clone())
    }

    /// The names to choose from.
    pub fn collections(&self, workspace: &Workspace) -> Result<Value> {
        let names = self.collections.get_or_make(self.harvest_state(workspace)?.to_string(), None, || {
            let mut names = BTreeSet::new();
            workspace.audits(&Selection::all(Audience::Librarian), |audit| {
                names.insert(audit.collection().to_owned());
                Ok(())
            })?;
            let mut names = Vec::from_iter(names);
            names.sort_unstable_by(|a, b| natural_order(a, b));
            Ok(Serde(names).into())
        })?;
        Ok(Value::clone(&names))
    }

    /// For each record of the snapshot, whether it is in the collection. Fails if none is.
    pub fn chosen(&self, workspace: &Workspace, collection: Option<&str>) -> Result<Arc<Vec<bool>>> {
        let (snapshot, selection) =
            (self.snapshot(workspace)?, Selection::of_collection(Audience::Librarian, collection));
        self.chosen
            .get_or_make(snapshot.harvest_state.to_string(), collection, || snapshot.chosen(workspace, &selection))
    }

    pub fn rows(
        &self,
        workspace: &Workspace,
        file: &TextFile,
        wanted: Wanted,
        retention: Retention,
    ) -> WebResult<Arc<Rows>> {
        // Only the worker may parse a query, so any is taken to ask about the sources.
        let sources = std::hash::BuildHasher::hash_one(&FxBuildHasher, self.changed_sources(workspace)?);
        self.evaluator.rows(format!("{} {sources}", state_of(workspace)?), file, wanted, retention)
    }
}

/// Keeps what is costly to work out, by collection, until the state that it is given differs.
pub struct Cache<T>(Mutex<(String, ByCollection<T>)>);
type ByCollection<T> = FxHashMap<Option<String>, Arc<T>>;

impl<T> Default for Cache<T> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<T> Cache<T> {
    pub fn get_or_make(
        &self,
        state: String,
        collection: Option<&str>,
        make: impl FnOnce() -> Result<T>,
    ) -> Result<Arc<T>> {
        let (key, mut kept) = (collection.map(str::to_owned), locked(&self.0));
        if kept.0 != state || (kept.1.len() == MOST_KEPT && !kept.1.contains_key(&key)) {
            *kept = (state, FxHashMap::default());
        }
        let known = kept.1.get(&key).cloned().map_or_else(|| make().map(Arc::new), Ok)?;
        Ok(Arc::clone(kept.1.entry(key).or_insert(known)))
    }
}
