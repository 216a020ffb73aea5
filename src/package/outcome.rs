//! What a run of `package` will do, and what it has done.

use std::collections::BTreeMap;
use std::path::PathBuf;

use super::check::CheckedBy;
use super::plan::WithheldFiles;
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
    pub withheld: WithheldFiles,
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
    /// Those of the forecast, and the descriptions that were withheld once they had been read.
    pub withheld: WithheldFiles,
    pub swept: Swept,
    pub aside: PathBuf,
    pub values: Balance,
    pub warnings: Vec<String>,
}
