//! A file that is written under a hidden name, and renamed once it is whole.

use std::fs::{self, File};
use std::path::{Path, PathBuf};

use super::{Lock, cannot, discard, sync_folder, unfinished};
use crate::error::Result;

/// It is removed unless it is kept.
pub struct Draft {
    lock: Lock,
    /// None once it is kept.
    path: Option<PathBuf>,
    target: PathBuf,
}

impl Draft {
    /// The name is always the same, so that what a killed run left is used again.
    pub fn path_for(target: &Path) -> PathBuf {
        target.with_file_name(format!(".{}.partial", target.file_name().unwrap_or_default().to_string_lossy()))
    }

    /// It has the permissions of the file that it will replace.
    pub fn beside(target: &Path) -> Result<Self> {
        let path = Self::path_for(target);
        // The command that had the lock may have renamed the file just now.
        let (Some(lock), true) = (Lock::take(&path)?, path.exists()) else { return Err(Lock::refusal(target)) };
        unfinished().push(path.clone());
        let draft = Self { lock, path: Some(path), target: target.to_owned() };
        draft.file().set_len(0).map_err(cannot("write", target))?;
        let permissions = draft.file().metadata().map_err(cannot("write", target))?.permissions();
        // Where a disk has no permissions, all its files have the same, and it may refuse to set them.
        if let Ok(earlier) = fs::metadata(target)
            && earlier.permissions() != permissions
        {
            draft.file().set_permissions(earlier.permissions()).map_err(cannot("write", target))?;
        }
        Ok(draft)
    }

    pub fn file(&self) -> &File {
        self.lock.file()
    }

    pub fn keep(mut self) -> Result<()> {
        let path = Self::path_for(&self.target);
        let kept = self.file().sync_all().and_then(|()| fs::rename(&path, &self.target));
        kept.map_err(cannot("write", &self.target))?;
        self.path = None;
        unfinished().retain(|draft| *draft != path);
        let folder = self.target.parent().filter(|folder| !folder.as_os_str().is_empty());
        sync_folder(folder.unwrap_or(Path::new(".")))
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        self.path.take().inspect(|path| discard(path));
    }
}
