//! What has been put into a package, so that the next run need not do it again. It travels with the package, and so
//! names no source.

use std::collections::BTreeMap;
use std::fs::{self, Metadata};
use std::io;
use std::path::Path;
use std::time::UNIX_EPOCH;

use serde::{Deserialize, Serialize};

use super::check::{CheckedBy, usable_digest};
use crate::error::{Error, Result};
use crate::source::profile::{Digest, Location, Profile};

pub(super) const JOURNAL: &str = "modsgraph-journal.jsonl";

/// A sound copy in `data/files`.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Copy {
    pub id: String,
    pub datastream: String,
    pub name: String,
    pub media_type: String,
    pub size: u64,
    pub sha256: String,
    pub is_text_in_another_encoding: bool,
    pub checked_by: CheckedBy,
    pub modified: Option<u64>,
    pub version: Version,
}

/// All that tells one content of a datastream from another without reading it.
#[derive(Clone, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Version {
    digest: Option<Digest>,
    created: Option<i64>,
    size: Option<u64>,
    /// Of the file that holds it, where nothing else would show a change.
    modified: Option<u64>,
}

/// How a copy stands to its datastream.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Standing {
    Current,
    /// The source is read again, and the copy stays if that fails.
    Doubtful,
    Outdated,
}

pub(super) fn modified(metadata: &Metadata) -> Option<u64> {
    metadata.modified().ok()?.duration_since(UNIX_EPOCH).ok()?.as_nanos().try_into().ok()
}

impl Version {
    pub fn from_profile(profile: &Profile) -> Self {
        let (digest, created) = (usable_digest(profile).cloned(), profile.created);
        let file = || modified(&profile.location.on_disk()?.0.metadata().ok()?);
        let modified = if digest.is_none() && created.is_none() { file() } else { None };
        let is_measured = !matches!(profile.location, Location::Missing(_)) || created.is_some();
        Self { digest, created, size: profile.sound_size().filter(|_| is_measured), modified }
    }

    pub fn standing(&self, now: &Self) -> Standing {
        fn differ<T: PartialEq>(one: Option<T>, other: Option<T>) -> bool {
            one.zip(other).is_some_and(|(one, other)| one != other)
        }
        match (&self.digest, &now.digest) {
            (Some(then), Some(now)) if then == now => Standing::Current,
            (Some(then), Some(now)) if then.algorithm == now.algorithm => Standing::Outdated,
            _ if self == now => Standing::Current,
            _ if differ(self.created, now.created) || differ(self.size, now.size) => Standing::Outdated,
            _ => Standing::Doubtful,
        }
    }
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Line<C> {
    File(C),
    /// A file of `data` that every run writes anew.
    Sheet {
        name: String,
        sha256: String,
    },
}

#[derive(Default)]
pub(super) struct Journal {
    /// By id and datastream.
    pub copies: BTreeMap<(String, String), Copy>,
    /// The SHA-256 of each, by name.
    pub sheets: BTreeMap<String, String>,
}

impl Journal {
    /// A line that a kill cut short tells of a file that is not there, and is passed over.
    pub fn read(folder: &Path) -> Result<Self> {
        let (path, mut journal) = (folder.join(JOURNAL), Self::default());
        let bytes = match fs::read(&path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(journal),
            read => read.map_err(|error| Error::io("read", &path, error))?,
        };
        for line in
            bytes.split(|byte| *byte == b'\n').filter_map(|line| serde_json::from_slice::<Line<Copy>>(line).ok())
        {
            match line {
                Line::File(copy) if !copy.name.contains(['/', '\\', ':']) => {
                    journal.copies.insert((copy.id.clone(), copy.datastream.clone()), copy);
                }
                Line::File(_) => {}
                Line::Sheet { name, sha256 } => drop(journal.sheets.insert(name, sha256)),
            }
        }
        Ok(journal)
    }
}

impl Line<&Copy> {
    pub fn write(&self, out: &mut dyn io::Write) -> io::Result<()> {
        let mut line = serde_json::to_vec(self)?;
        line.push(b'\n');
        out.write_all(&line)
    }
}
