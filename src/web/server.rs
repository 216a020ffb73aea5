//! What the server keeps between requests.

use std::sync::{Arc, Mutex, PoisonError};

use rustc_hash::FxHashMap;

use super::evaluator::Evaluator;
use super::index::{Index, state_of};
use super::site::Site;
use crate::advice::{Advice, Survey};
use crate::error::Result;
use crate::report::html::Templates;
use crate::values::FieldCount;
use crate::workspace::Workspace;

/// How many results a cache keeps for one state of the workspace.
const MOST_KEPT: usize = 8;

pub struct Server {
    pub(super) site: Site,
    pub(super) templates: Templates,
    pub(super) evaluator: Evaluator,
    pub(super) caches: Caches,
}

impl Server {
    pub(super) fn index(&self, workspace: &Workspace) -> Result<Arc<Index>> {
        self.caches.index.get_or_make(workspace, [None, None], || Index::new(workspace))
    }
}

#[derive(Default)]
pub struct Caches {
    index: Cache<Index>,
    pub(super) fields: Cache<Vec<FieldCount>>,
    pub(super) values: Cache<Advised>,
}

/// Keeps what is costly to work out, by field and collection, until the workspace changes.
pub struct Cache<T>(Mutex<(String, ByFieldAndCollection<T>)>);
type ByFieldAndCollection<T> = FxHashMap<[Option<String>; 2], Arc<T>>;

impl<T> Default for Cache<T> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<T> Cache<T> {
    pub fn get_or_make(
        &self,
        workspace: &Workspace,
        key: [Option<&str>; 2],
        make: impl FnOnce() -> Result<T>,
    ) -> Result<Arc<T>> {
        let (state, mut kept) = (state_of(workspace)?, self.0.lock().unwrap_or_else(PoisonError::into_inner));
        let key = key.map(|name| name.map(str::to_owned));
        if kept.0 != state || (kept.1.len() == MOST_KEPT && !kept.1.contains_key(&key)) {
            *kept = (state, FxHashMap::default());
        }
        let known = kept.1.get(&key).cloned().map_or_else(|| make().map(Arc::new), Ok)?;
        Ok(Arc::clone(kept.1.entry(key).or_insert(known)))
    }
}

pub struct Advised {
    pub(super) survey: Survey,
    pub(super) suggestions: Advice,
    pub(super) doubts: Advice,
}
