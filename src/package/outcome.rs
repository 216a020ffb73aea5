//! What a run of `package` will do, and what it has done.

use std::collections::BTreeMap;
use std::path::PathBuf;

use super::check::CheckedBy;
use super::sweep::Swept;
use crate::receipt::Balance;

#[derive(Clone, Copy, Default)]
pub struct Amount {
    pub files: u64,
    pub bytes: u64,
}

impl Amount {
    pub(super) fn add(&mut self, bytes: u64) {
        (self.files, self.bytes) = (self.files + 1, self.bytes.saturating_add(bytes));
    }
}

/// What a run will do.
#[derive(Default)]
pub struct Forecast {
    pub objects: u64,
    /// Selected, and on the site already.
    pub on_site: u64,
    pub present: Amount,
    pub lacking: Amount,
    /// Of the lacking, those whose source states no size.
    pub unmeasured: u64,
    /// Those that are known to be missing before any is read, in words.
    pub missing: Vec<String>,
    pub leaving: u64,
    pub withheld: u64,
    pub from_excluded_parts: u64,
    pub private: u64,
    pub free_bytes: Option<u64>,
    pub warnings: Vec<String>,
}

/// What a run has done.
#[derive(Default)]
pub struct PackageOutcome {
    pub held: Amount,
    pub copied: Amount,
    pub linked: Amount,
    pub checked_by: BTreeMap<CheckedBy, u64>,
    /// In words, for each file that is left out.
    pub missing: Vec<String>,
    pub corrupt: Vec<String>,
    /// The descriptions that proved to name a withheld object.
    pub naming_withheld: u64,
    pub swept: Swept,
    pub aside: PathBuf,
    pub values: Balance,
    pub warnings: Vec<String>,
}
