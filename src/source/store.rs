//! Fedora's datastream store, which keeps managed files apart from their FOXML.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use rustc_hash::FxHashMap;
use xxhash_rust::xxh3::xxh3_128;

use super::content::Content;
use super::place::{absolute, origin_of};

const AKUBRA_ESCAPES: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.');

/// For a file of Akubra (`info%3Afedora%2Fns%3A1%2FMODS%2FMODS.0`) or of the legacy store: `PID+MODS+MODS.0`.
pub fn reference_in(name: &str) -> Option<String> {
    if name.starts_with("info%3") {
        let decoded = percent_decode_str(name).decode_utf8().ok()?;
        let parts: Vec<_> = decoded.strip_prefix("info:fedora/")?.split('/').collect();
        return (parts.len() == 3).then(|| parts.join("+"));
    }
    let (pid, rest) = name.split_once('+')?;
    let (id, version) = rest.split_once('+')?;
    (pid.contains(['_', ':']) && version.starts_with(id) && version.ends_with(|last: char| last.is_ascii_digit()))
        .then(|| name.to_owned())
}

/// Akubra writes `…/new`, renames the file to `…/old`, and removes that, unless it is interrupted.
pub fn is_leftover(name: &str) -> bool {
    name.starts_with("info%3") && ["%2Fold", "%2Fnew", "%2fold", "%2fnew"].iter().any(|end| name.ends_with(end))
}

fn legacy_name(reference: &str) -> String {
    reference.replacen(':', "_", 1)
}

fn akubra_name(reference: &str) -> String {
    utf8_percent_encode(&format!("info:fedora/{}", reference.replace('+', "/")), AKUBRA_ESCAPES).to_string()
}

fn key(reference: &str) -> [u64; 2] {
    let hash = xxh3_128(legacy_name(reference).as_bytes());
    [hash as u64, (hash >> 64) as u64]
}

#[derive(Clone)]
pub struct ManagedFile {
    pub origin: String,
    pub content: Content,
}

/// A store has millions of files, so a name that follows from its reference is not kept.
#[derive(Clone)]
enum StoredFile {
    Akubra(Arc<PathBuf>),
    Legacy(Arc<PathBuf>),
    Other(Arc<PathBuf>),
    Member(Arc<ManagedFile>),
}

/// The managed datastreams within the sources. A reference is only ever looked up here, never opened as a path.
#[derive(Default)]
pub struct ObjectStore {
    folders: Vec<PathBuf>,
    indexed: OnceLock<()>,
    files: Mutex<FxHashMap<[u64; 2], StoredFile>>,
}

impl ObjectStore {
    pub fn on_disk(folders: Vec<PathBuf>) -> Self {
        Self { folders, ..Self::default() }
    }

    /// Adds a member of an archive.
    pub fn add(&self, reference: &str, found: ManagedFile) {
        self.insert(reference, StoredFile::Member(Arc::new(found)));
    }

    fn insert(&self, reference: &str, entry: StoredFile) {
        self.files.lock().unwrap_or_else(PoisonError::into_inner).insert(key(reference), entry);
    }

    /// Looks up `pid+DSID+version`. The folders are listed on the first call, since most runs make none.
    pub fn find(&self, reference: &str) -> Option<ManagedFile> {
        self.indexed.get_or_init(|| self.folders.iter().for_each(|folder| self.index(folder, &mut Vec::new())));
        let entry = self.files.lock().unwrap_or_else(PoisonError::into_inner).get(&key(reference)).cloned()?;
        let path = match entry {
            StoredFile::Member(found) => return Some(ManagedFile::clone(&found)),
            StoredFile::Akubra(folder) => folder.join(akubra_name(reference)),
            StoredFile::Legacy(folder) => folder.join(legacy_name(reference)),
            StoredFile::Other(path) => PathBuf::clone(&path),
        };
        let origin = origin_of(&path);
        let content = match fs::metadata(&path) {
            Ok(metadata) => Content::Disk(path, metadata.len()),
            Err(error) => Content::Unreadable(error.to_string()),
        };
        Some(ManagedFile { origin, content })
    }

    /// What cannot be listed is passed over here: the walk over the same folders rejects it, and an object whose
    /// POLICY is not found is withheld.
    fn index(&self, folder: &Path, linked: &mut Vec<PathBuf>) {
        let shared = Arc::new(folder.to_owned());
        for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
            let (Ok(kind), name) = (entry.file_type(), entry.file_name()) else { continue };
            if kind.is_dir() {
                self.index(&entry.path(), linked);
            } else if kind.is_symlink() && entry.path().is_dir() {
                // A store is often spread over several disks.
                let target = absolute(&entry.path());
                if !folder.starts_with(&target) && !linked.contains(&target) {
                    linked.push(target.clone());
                    self.index(&target, linked);
                }
            } else if kind.is_file()
                && let Some(reference) = name.to_str().and_then(reference_in)
            {
                let entry = match name {
                    _ if name == *legacy_name(&reference) => StoredFile::Legacy(Arc::clone(&shared)),
                    _ if name == *akubra_name(&reference) => StoredFile::Akubra(Arc::clone(&shared)),
                    _ => StoredFile::Other(Arc::new(entry.path())),
                };
                self.insert(&reference, entry);
            }
        }
    }
}
