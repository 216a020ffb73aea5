//! What the authorities answer, and a memory of that for a server that asks about the same headings after each fix.

use std::hash::Hash;
use std::sync::{Mutex, PoisonError};

use rustc_hash::FxHashMap;
use xxhash_rust::xxh3::Xxh3Default;

use super::Entry;
use crate::error::Result;
use crate::table::Proposal;

/// A proposal, with the entries that a librarian may choose from.
#[derive(Clone)]
pub struct Match {
    pub proposal: Proposal,
    /// The likeliest first.
    pub candidates: Vec<Entry>,
}

/// It holds for one revision of all the authorities together.
#[derive(Default)]
pub struct AuthorityMemory {
    pub(super) links: Answers<Option<Match>>,
    pub(super) entries: Answers<Option<Entry>>,
}

pub(super) struct Answers<T>(Mutex<FxHashMap<u128, T>>);

impl<T> Default for Answers<T> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<T: Clone> Answers<T> {
    pub fn get_or_ask(&self, question: impl Hash, ask: impl FnOnce() -> Result<T>) -> Result<T> {
        let (mut hasher, known) = (Xxh3Default::new(), || self.0.lock().unwrap_or_else(PoisonError::into_inner));
        question.hash(&mut hasher);
        let key = hasher.digest128();
        if let Some(answer) = known().get(&key) {
            return Ok(answer.clone());
        }
        ask().inspect(|answer| drop(known().insert(key, answer.clone())))
    }
}
