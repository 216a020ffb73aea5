//! The workspace: an SQLite file with what cannot be made again, and the audits that are made from it.

pub mod access;
pub mod audit;
mod choose;
mod collections;
pub mod database;
mod file_system;
mod fixed_links;
mod fixes;
pub mod folder;
mod keys;
mod open;
pub mod positions;
mod private_ids;
mod read;
mod records;
mod remap;
mod selection;
mod upgrade;
mod verdicts;
mod waiting;

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rusqlite::Connection;

pub use audit::Audit;
pub use file_system::network_warning;
pub use fixes::{ListedFix, stored_rules};
pub use folder::exists;
pub use keys::revision_at;
pub use selection::{Selection, Unused};
pub use waiting::WaitingRecords;

use crate::catalog::Catalog;
use crate::disk::{Drafts, Lock};
use crate::error::Result;
use crate::pipeline::{Rules, Settings};
use crate::record::Verdicts;

/// Some collections, whether excluded records are left out, and the connection's count of changes; and the keys that this gave.
type CachedSelection = ((Vec<String>, bool, u64), Arc<rustc_hash::FxHashSet<i64>>);

/// An open workspace. Unless it is being written, it shows one state however long it stays open.
pub struct Workspace {
    folder: PathBuf,
    /// Beside this module, only `harvest`, `fix` and `saved` use it.
    pub connection: Connection,
    pub settings: Settings,
    pub rules: Rules,
    /// For queries, profiles and columns: the settings' catalog, unless this command was given another.
    pub catalog: Catalog,
    /// Where it lies during its first harvest of files.
    drafts: Option<Drafts>,
    lock: Option<Lock>,
    /// With the connection's count of changes when they were worked out.
    verdicts: RefCell<Option<(u64, Arc<Verdicts>)>>,
    chosen: RefCell<Option<CachedSelection>>,
    naming_withheld: RefCell<BTreeSet<String>>,
}

impl Workspace {
    /// Uses the files of `--custom`, if it was given, in place of those that it remembers.
    pub fn with_catalog(mut self, custom: Option<Catalog>) -> Self {
        self.catalog = custom.unwrap_or(self.catalog);
        self
    }

    pub fn folder(&self) -> &Path {
        &self.folder
    }

    /// Differs after every commit, and whenever an authority is added or removed.
    pub fn revision(&self) -> Result<String> {
        let committed: String = database::setting(&self.connection, "revision")?.unwrap_or_default();
        Ok(committed + &crate::authority::revision(&self.folder)?)
    }

    /// Keeps all that was written, and goes on writing.
    pub fn commit(&self) -> Result<()> {
        debug_assert!(self.lock.is_some());
        let seed = format!("{} {:?}", self.revision()?, std::time::SystemTime::now());
        database::set(&self.connection, "revision", &format!("{:016x}", xxhash_rust::xxh3::xxh3_64(seed.as_bytes())))?;
        Ok(self.connection.execute_batch("COMMIT; BEGIN IMMEDIATE")?)
    }
}
