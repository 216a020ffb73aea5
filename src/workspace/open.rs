//! Opens a workspace, and brings what is derived in it up to date.

use std::cell::RefCell;
use std::path::Path;

use rusqlite::Connection;

use super::{Workspace, database, folder};
use crate::disk::Lock;
use crate::error::Result;
use crate::observer::Observer;
use crate::pipeline::{Rules, Settings};

/// In kibibytes. A writer comes back to the pages of the indexes, and a reader mostly passes each page once.
const WRITER_CACHE: u32 = 65_536;
const READER_CACHE: u32 = 16_384;
const SMALL_DRAFT_CACHE: u32 = 3_072;

fn set_cache(connection: &Connection, kibibytes: u32) -> Result<()> {
    Ok(connection.execute_batch(&format!("PRAGMA cache_size = -{kibibytes}"))?)
}

impl Workspace {
    /// Opens it for reading. Audits that another release made are made again first.
    pub fn open(path: &Path, observer: &dyn Observer) -> Result<Self> {
        let workspace = Self::load(path, None)?;
        if workspace.has_current_audits()? && workspace.keys_with_private_id()?.is_empty() {
            return Ok(workspace);
        }
        drop(workspace);
        Self::open_to_write(path, observer)?.commit()?;
        Self::load(path, None)
    }

    /// Nothing is kept until [`Self::commit`].
    pub fn open_to_write(path: &Path, observer: &dyn Observer) -> Result<Self> {
        folder::expect_workspace(path)?;
        let mut workspace = Self::load(path, Some(folder::lock(path)?))?;
        workspace.bring_up_to_date(observer)?;
        Ok(workspace)
    }

    /// Makes again the audits that another release made, and replaces the ids that they show to be private.
    pub fn bring_up_to_date(&mut self, observer: &dyn Observer) -> Result<()> {
        if !self.has_current_audits()? {
            self.forget_audits()?;
            self.remap(observer)?;
            self.name_fixes_to_review(observer)?;
        }
        self.replace_private_ids(observer)
    }

    /// Starts one that no other command can open until [`Self::admit`].
    pub fn draft(path: &Path, lock: Lock) -> Result<Self> {
        let (drafts, connection) = folder::draft(path, &lock)?;
        let draft = Self { drafts: Some(drafts), ..Self::on_connection(path, connection, Some(lock))? };
        set_cache(&draft.connection, SMALL_DRAFT_CACHE).map(|()| draft)
    }

    /// A small draft goes to the disk while the harvest runs. A large one needs the cache for its indexes.
    pub fn note_size(&self, records: usize) -> Result<()> {
        const STEP: usize = 1024;
        const LARGE: usize = 16 * STEP;
        match &self.drafts {
            Some(_) if records == LARGE => set_cache(&self.connection, WRITER_CACHE),
            Some(drafts) if records < LARGE && records.is_multiple_of(STEP) => {
                drafts.sync_ahead(drafts.path(folder::FILE))
            }
            _ => Ok(()),
        }
    }

    /// Makes a draft the workspace, with all that was committed to it.
    pub fn admit(self) -> Result<Self> {
        let Some(drafts) = self.drafts else { return Ok(self) };
        folder::admit(&self.folder, drafts, self.connection)?;
        Self::load(&self.folder, self.lock)
    }

    /// After the first harvest has failed: keeps what it committed, and leaves no workspace if that is nothing.
    pub fn abandon_first_harvest(self) -> Result<()> {
        // SQLite ends the transaction itself after some failures.
        if !self.connection.is_autocommit() {
            self.connection.execute_batch("ROLLBACK")?;
        }
        if database::setting::<String>(&self.connection, "revision")?.is_some() {
            return self.admit().map(drop);
        }
        drop((self.connection, self.drafts));
        folder::discard(&self.folder);
        Ok(())
    }

    pub fn load(path: &Path, lock: Option<Lock>) -> Result<Self> {
        Self::on_connection(path, folder::connect(path)?, lock)
    }

    fn on_connection(path: &Path, connection: Connection, lock: Option<Lock>) -> Result<Self> {
        let (cache, begin) = if lock.is_some() { (WRITER_CACHE, "BEGIN IMMEDIATE") } else { (READER_CACHE, "BEGIN") };
        set_cache(&connection, cache)?;
        connection.execute_batch(begin)?;
        let settings: Settings = database::setting(&connection, "settings")?.unwrap_or_default();
        let (rules, catalog) = (Rules::new(&settings)?, settings.catalog.clone());
        let mut workspace = Self {
            folder: path.to_owned(),
            connection,
            settings,
            rules,
            catalog,
            drafts: None,
            lock,
            verdicts: RefCell::default(),
            chosen: RefCell::default(),
            naming_withheld: RefCell::default(),
        };
        workspace.rules.lineage = workspace.lineage()?;
        workspace.load_fixes()?;
        Ok(workspace)
    }
}
