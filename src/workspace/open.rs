//! Opens a workspace, and brings what is derived in it up to date.

use std::cell::RefCell;
use std::path::Path;

use super::{Workspace, database, folder};
use crate::disk::Lock;
use crate::error::Result;
use crate::observer::Observer;
use crate::pipeline::{Rules, Settings};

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
        if !workspace.has_current_audits()? {
            workspace.forget_audits()?;
            workspace.remap(observer)?;
            workspace.name_fixes_to_review(observer)?;
        }
        workspace.replace_private_ids(observer)?;
        Ok(workspace)
    }

    /// Removes a workspace that this run made and kept nothing in.
    pub fn discard(self) {
        drop(self.connection);
        folder::discard(&self.folder);
    }

    pub fn load(path: &Path, lock: Option<Lock>) -> Result<Self> {
        let connection = folder::connect(path)?;
        connection.execute_batch(if lock.is_some() { "BEGIN IMMEDIATE" } else { "BEGIN" })?;
        let settings: Settings = database::setting(&connection, "settings")?.unwrap_or_default();
        let (rules, catalog) = (Rules::new(&settings)?, settings.catalog.clone());
        let mut workspace = Self {
            folder: path.to_owned(),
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
        workspace.rules.triple_fixes = workspace.triple_fixes()?;
        workspace.rules.value_fixes = workspace.value_fixes()?;
        Ok(workspace)
    }
}
