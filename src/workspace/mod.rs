//! The workspace: an SQLite file with what cannot be made again, and the audits that are made from it.

mod access;
mod audit;
mod database;
mod file_system;
mod fixed_links;
mod fixes;
mod follow_fixes;
mod holdings;
mod keys;
mod migrate;
mod moved;
mod positions;
mod private_ids;
mod read;
mod records;
mod remap;
mod rename;
mod resume;
mod selection;
mod setting_files;
mod sources;
mod suggestions;
mod upgrade;
mod value_fixes;
mod values;
mod vanished;
mod verdicts;
mod waiting;
mod write;

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rusqlite::Connection;

pub use audit::Audit;
pub use database::exists;
pub use file_system::network_warning;
pub use fixes::{Exposure, FixEntry, NewFix};
pub use keys::revision_at;
pub use migrate::{Migrate, migrate};
pub use read::Unused;
pub use selection::Selection;
pub use setting_files::SettingFile;
pub use sources::{Removal, Since};
pub use values::{Advice, Survey};
pub use waiting::WaitingRecords;

use crate::catalog::Catalog;
use crate::disk::Lock;
use crate::error::Result;
use crate::observer::Observer;
use crate::pipeline::{Rules, Settings};
use crate::record::Verdicts;

/// An open workspace. Unless it is being written, it shows one state however long it stays open.
pub struct Workspace {
    folder: PathBuf,
    connection: Connection,
    pub settings: Settings,
    pub rules: Rules,
    /// For queries, profiles and columns: the settings' catalog, unless this command was given another.
    pub catalog: Catalog,
    lock: Option<Lock>,
    /// With the connection's count of changes when they were worked out.
    verdicts: RefCell<Option<(u64, Arc<Verdicts>)>>,
    chosen: RefCell<Option<selection::Chosen>>,
    naming_withheld: RefCell<BTreeSet<String>>,
}

impl Workspace {
    /// Opens it for reading. Audits that another release made are made again first.
    pub fn open(folder: &Path, observer: &dyn Observer) -> Result<Self> {
        let workspace = Self::load(folder, None)?;
        if workspace.has_current_audits()? && workspace.keys_with_private_id()?.is_empty() {
            return Ok(workspace);
        }
        drop(workspace);
        Self::open_to_write(folder, observer)?.commit()?;
        Self::load(folder, None)
    }

    /// Nothing is kept until [`Self::commit`].
    pub fn open_to_write(folder: &Path, observer: &dyn Observer) -> Result<Self> {
        database::expect_workspace(folder)?;
        let mut workspace = Self::load(folder, Some(database::lock(folder)?))?;
        if !workspace.has_current_audits()? {
            workspace.forget_audits()?;
            workspace.remap(observer)?;
            workspace.name_fixes_to_review(observer)?;
        }
        workspace.replace_private_ids(observer)?;
        Ok(workspace)
    }

    fn load(folder: &Path, lock: Option<Lock>) -> Result<Self> {
        let connection = database::connect(folder)?;
        connection.execute_batch(if lock.is_some() { "BEGIN IMMEDIATE" } else { "BEGIN" })?;
        let settings: Settings = database::setting(&connection, "settings")?.unwrap_or_default();
        let (rules, catalog) = (Rules::new(&settings)?, settings.catalog.clone());
        let mut workspace = Self {
            folder: folder.to_owned(),
            connection,
            settings,
            rules,
            catalog,
            lock,
            verdicts: RefCell::default(),
            chosen: RefCell::default(),
            naming_withheld: RefCell::default(),
        };
        workspace.rules.lineage = workspace.lineage()?;
        workspace.rules.amendments = workspace.amendments()?;
        workspace.rules.value_fixes = workspace.value_fixes()?;
        Ok(workspace)
    }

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
        let revision =
            xxhash_rust::xxh3::xxh3_64(format!("{} {:?}", self.revision()?, std::time::SystemTime::now()).as_bytes());
        database::set(&self.connection, "revision", &format!("{revision:016x}"))?;
        Ok(self.connection.execute_batch("COMMIT; BEGIN IMMEDIATE")?)
    }
}
