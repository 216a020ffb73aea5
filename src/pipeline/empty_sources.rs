//! Notices a source that holds no record, which a good one beside it would hide.

use std::collections::BTreeMap;

use crate::record::Outcome;
use crate::source::{Files, Skip, enclosing};

const MOST_NAMED: usize = 5;

pub(super) struct EmptySources {
    /// By origin, the names of those that have given nothing yet.
    names: BTreeMap<String, String>,
    has_good_one: bool,
}

impl EmptySources {
    pub fn among(files: &Files) -> Self {
        Self { names: files.holders_of_records().collect(), has_good_one: false }
    }

    pub fn note<T>(&mut self, outcome: &Outcome<T>) {
        let place = match outcome {
            _ if self.names.is_empty() => return,
            Outcome::Record(place, _) | Outcome::Deleted(place, _) | Outcome::RepositoryPolicy(place, _) => place,
            Outcome::Skipped(place, Skip::WithoutMods) => place,
            // This very file went into an object. A folder of nothing but datastreams is still empty.
            Outcome::Skipped(place, Skip::Datastream) => {
                self.names.remove(&place.origin);
                return;
            }
            Outcome::Rejected(rejection) => &rejection.place,
            _ => return,
        };
        self.has_good_one = true;
        enclosing(&place.origin).for_each(|origin| drop(self.names.remove(origin)));
    }

    /// A run with no record at all is an error of its own.
    pub fn warning(&self, has_server: bool) -> Option<String> {
        let names = Vec::from_iter(self.names.values().take(MOST_NAMED).map(String::as_str)).join(", ");
        let more = self.names.len().checked_sub(MOST_NAMED + 1).map(|more| format!(" and {} more", more + 1));
        (!names.is_empty() && (self.has_good_one || has_server))
            .then(|| format!("no record was found in {names}{}", more.unwrap_or_default()))
    }
}
