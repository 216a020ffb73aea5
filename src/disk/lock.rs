//! Keeps two commands from writing to one place.

use std::fs::{File, TryLockError};
use std::path::Path;

use super::cannot;
use crate::error::{Error, Result};

/// The system releases it when the process ends, however that happens.
pub struct Lock(File);

impl Lock {
    /// On a file, which is made if need be. None if another command has it.
    pub fn take(path: &Path) -> Result<Option<Self>> {
        let file = File::options().create(true).write(true).truncate(false).open(path);
        Ok(Self::on_open(file.map_err(cannot("write", path))?))
    }

    /// On a folder that exists. Only Unix can lock the folder itself.
    pub fn take_folder(folder: &Path) -> Result<Option<Self>> {
        match cfg!(unix) {
            true => Ok(Self::on_open(File::open(folder).map_err(cannot("write", folder))?)),
            false => Self::take(&folder.join(Self::FILE_IN_FOLDER)),
        }
    }

    pub const FILE_IN_FOLDER: &str = ".modsgraph-lock";

    fn on_open(file: File) -> Option<Self> {
        // Some network disks have no locks, so any other error is no reason to stop.
        if let Err(TryLockError::WouldBlock) = file.try_lock() { None } else { Some(Self(file)) }
    }

    pub fn file(&self) -> &File {
        &self.0
    }

    /// What a second command is told.
    pub fn refusal(path: &Path) -> Error {
        Error::input(format!("another command is writing {}", path.display())).with_help("wait for it to end")
    }
}
