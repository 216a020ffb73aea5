//! The one way to write a file: under a lock and another name, synced, and then renamed. So it appears whole or not at
//! all, and is still there after a power cut.

mod draft;
mod drafts;
mod lock;

use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

pub use draft::Draft;
pub use drafts::Drafts;
pub use lock::Lock;

use crate::error::{Error, Result};

/// The drafts of this process, for Ctrl-C to remove.
static UNFINISHED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn unfinished() -> MutexGuard<'static, Vec<PathBuf>> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// For a process that is about to end.
pub fn remove_unfinished() {
    let drafts = unfinished().clone();
    drafts.iter().for_each(|draft| discard(draft));
}

/// There is nobody to tell of a failure here. What stays is hidden or marked, and the next run removes it.
fn discard(draft: &Path) {
    unfinished().retain(|path| path != draft);
    drop(if draft.is_dir() { fs::remove_dir_all(draft) } else { fs::remove_file(draft) });
}

pub fn cannot(doing: &'static str, path: &Path) -> impl Fn(io::Error) -> Error {
    move |error| Error::io(doing, path, error)
}

pub fn unless_absent<T: Default>(outcome: io::Result<T>) -> io::Result<T> {
    outcome.or_else(|error| if error.kind() == ErrorKind::NotFound { Ok(T::default()) } else { Err(error) })
}

/// A file that is not there is no fault.
pub fn remove(path: &Path) -> Result<()> {
    unless_absent(fs::remove_file(path)).map_err(cannot("remove", path))
}

/// Waits until a file's content, or a folder's list of names, is on disk.
pub fn sync(path: &Path) -> Result<()> {
    if path.is_dir() {
        return sync_folder(path);
    }
    let file = File::options().read(true).write(cfg!(windows)).open(path);
    file.and_then(|file| file.sync_all()).map_err(cannot("write", path))
}

/// Waits until the names in a folder are on disk, where the system lets a program ask for that.
pub fn sync_folder(folder: &Path) -> Result<()> {
    let cannot_be_asked = [ErrorKind::InvalidInput, ErrorKind::Unsupported, ErrorKind::PermissionDenied];
    match File::open(folder).and_then(|folder| folder.sync_all()) {
        Err(error) if !cannot_be_asked.contains(&error.kind()) => Err(Error::io("write", folder, error)),
        _ => Ok(()),
    }
}
