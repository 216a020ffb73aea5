//! Many files that are written as drafts, and then moved into one folder.
//!
//! They are drafted within it, and the folder itself is never replaced. So it keeps its permissions, and may be the
//! working folder or a mount point.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::thread::{self, JoinHandle};

use super::{Lock, cannot, discard, sync, sync_folder, unfinished, unless_absent};
use crate::error::Result;

/// Drafts that were not moved into place are removed.
pub struct Drafts {
    folder: PathBuf,
    /// The folders whose new names may not be on disk yet.
    changed: Mutex<BTreeSet<PathBuf>>,
    syncing: Mutex<Option<JoinHandle<Result<()>>>>,
}

impl Drafts {
    /// `folder` is theirs alone, and what a killed run left there goes. The caller holds the lock for as long as they last.
    pub fn new(folder: PathBuf, _held: &Lock) -> Result<Self> {
        unless_absent(fs::remove_dir_all(&folder)).map_err(cannot("remove", &folder))?;
        fs::create_dir(&folder).map_err(cannot("write", &folder))?;
        unfinished().push(folder.clone());
        Ok(Self { folder, changed: Mutex::default(), syncing: Mutex::default() })
    }

    pub fn path(&self, name: impl std::fmt::Display) -> PathBuf {
        self.folder.join(name.to_string())
    }

    /// Starts to bring what a draft holds so far to the disk, so that [`Self::admit`] has less to wait for.
    pub fn sync_ahead(&self, draft: PathBuf) -> Result<()> {
        let mut syncing = self.syncing.lock().unwrap_or_else(PoisonError::into_inner);
        if syncing.as_ref().is_none_or(JoinHandle::is_finished) {
            wait_for(syncing.take())?;
            // Without a thread, `admit` does it all.
            *syncing = thread::Builder::new().spawn(move || sync(&draft)).ok();
        }
        Ok(())
    }

    pub fn admit(&self, draft: &Path, target: &Path) -> Result<()> {
        wait_for(self.syncing.lock().unwrap_or_else(PoisonError::into_inner).take())?;
        sync(draft).and_then(|()| self.rename(draft, target))
    }

    /// Gives each of these drafts its own name in `folder`.
    pub fn admit_all<'a>(&self, names: impl ExactSizeIterator<Item = &'a str> + Clone, folder: &Path) -> Result<()> {
        // A million files would take hours one by one, and a few should not wait for all else on the disk.
        const MOST_SYNCED_SINGLY: usize = 256;
        if names.len() <= MOST_SYNCED_SINGLY || !self.sync_whole_disk()? {
            names.clone().try_for_each(|name| sync(&self.path(name)))?;
        }
        names.into_iter().try_for_each(|name| self.rename(&self.path(name), &folder.join(name)))
    }

    /// False where the system cannot.
    fn sync_whole_disk(&self) -> Result<bool> {
        #[cfg(target_os = "linux")]
        fs::File::open(&self.folder)
            .and_then(|folder| Ok(rustix::fs::syncfs(folder)?))
            .map_err(cannot("write", &self.folder))?;
        Ok(cfg!(target_os = "linux"))
    }

    fn rename(&self, draft: &Path, target: &Path) -> Result<()> {
        fs::rename(draft, target).map_err(cannot("write", target))?;
        self.changed.lock().unwrap_or_else(PoisonError::into_inner).extend(target.parent().map(Path::to_owned));
        Ok(())
    }

    /// Waits until all that was admitted is on disk under its name.
    pub fn sync_names(&self) -> Result<()> {
        let changed = std::mem::take(&mut *self.changed.lock().unwrap_or_else(PoisonError::into_inner));
        changed.iter().try_for_each(|folder| sync_folder(folder))
    }

    pub fn finish(self) -> Result<()> {
        self.sync_names()?;
        fs::remove_dir_all(&self.folder).map_err(cannot("remove", &self.folder))
    }
}

fn wait_for(syncing: Option<JoinHandle<Result<()>>>) -> Result<()> {
    syncing.map_or(Ok(()), |thread| thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
}

impl Drop for Drafts {
    fn drop(&mut self) {
        discard(&self.folder);
    }
}
