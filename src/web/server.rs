//! What the server keeps between requests.

use std::sync::{Arc, Mutex, PoisonError};

use rustc_hash::FxHashMap;

use super::evaluator;
use super::index::{self, state_of};
use super::site::Site;
use crate::advice::{Advice, Survey};
use crate::error::Result;
use crate::report::html::Templates;
use crate::values::FieldCount;
use crate::workspace::Workspace;

pub struct Server {
    pub(super) site: Site,
    pub(super) templates: Templates,
    pub(super) index: index::Latest,
    pub(super) surveys: Surveys,
    pub(super) evaluator: evaluator::Evaluator,
}

/// What is costly to work out, by what was asked for, until the workspace changes.
pub struct Kept<T>(Mutex<(String, FxHashMap<Asked, Arc<T>>)>);

impl<T> Default for Kept<T> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<T> Kept<T> {
    pub(super) fn get_or_make(
        &self,
        workspace: &Workspace,
        asked: [Option<&str>; 2],
        make: impl FnOnce() -> Result<T>,
    ) -> Result<Arc<T>> {
        let (state, mut kept) = (state_of(workspace)?, self.0.lock().unwrap_or_else(PoisonError::into_inner));
        let key = asked.map(|own| own.map(str::to_owned));
        if kept.0 != state || (kept.1.len() == MOST_KEPT && !kept.1.contains_key(&key)) {
            *kept = (state, FxHashMap::default());
        }
        let known = kept.1.get(&key).cloned().map_or_else(|| make().map(Arc::new), Ok)?;
        Ok(Arc::clone(kept.1.entry(key).or_insert(known)))
    }
}

/// A field and a collection.
pub type Asked = [Option<String>; 2];

/// How many surveys are kept for one state of the workspace.
pub const MOST_KEPT: usize = 8;

#[derive(Default)]
pub struct Surveys {
    pub(super) fields: Kept<Vec<FieldCount>>,
    pub(super) values: Kept<Advised>,
}

pub struct Advised {
    pub(super) survey: Survey,
    pub(super) suggestions: Advice,
    pub(super) doubts: Advice,
}
