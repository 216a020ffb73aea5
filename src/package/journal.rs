//! What has been put into a package, so that the next run need not do it again. It travels with the package, and so
//! names no source.

use std::collections::BTreeMap;
use std::fs::{self, Metadata};
use std::io::{self, Write};
use std::path::Path;
use std::time::UNIX_EPOCH;

use serde::{Deserialize, Serialize};

use super::check::{CheckedBy, usable_digest};
use crate::disk::{cannot, unless_absent};
use crate::error::Result;
use crate::source::profile::{Digest, Location, Profile};

pub(super) const JOURNAL: &str = "modsgraph-journal.jsonl";

/// A sound copy in `data/files`.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct FileCopy {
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
    /// The [`NAMING`] under which it was copied. Release 0.2 wrote none.
    #[serde(default)]
    pub naming: u32,
}

/// Goes up when a text or an unknown file would get another extension, or another verdict on its encoding.
pub(super) const NAMING: u32 = 1;

impl FileCopy {
    pub fn freshness(&self, profile: &Profile) -> Freshness {
        let may_be_misnamed = self.naming < NAMING && [".txt", ".bin"].iter().any(|end| self.name.ends_with(end));
        match self.version.freshness(&Version::from_profile(profile)) {
            Freshness::Current if may_be_misnamed => Freshness::Doubtful,
            freshness => freshness,
        }
    }
}

/// All that tells one content of a datastream from another without reading it.
#[derive(Clone, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Version {
    digest: Option<Digest>,
    created: Option<i64>,
    size: Option<u64>,
    /// When its file was last changed. Noted only if nothing else would show a change.
    modified: Option<u64>,
}

/// Whether a copy still matches its datastream.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Freshness {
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
        Self { digest, created, size: if is_measured { profile.sound_size() } else { None }, modified }
    }

    fn freshness(&self, now: &Self) -> Freshness {
        fn differ<T: PartialEq>(one: Option<T>, other: Option<T>) -> bool {
            one.zip(other).is_some_and(|(one, other)| one != other)
        }
        match (&self.digest, &now.digest) {
            (Some(then), Some(now)) if then == now => Freshness::Current,
            (Some(then), Some(now)) if then.algorithm == now.algorithm => Freshness::Outdated,
            _ if self == now => Freshness::Current,
            _ if differ(self.created, now.created) || differ(self.size, now.size) => Freshness::Outdated,
            _ => Freshness::Doubtful,
        }
    }
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Line<C> {
    /// A file of `data/files`.
    File(C),
    /// A file of `data` that every run writes anew.
    Sheet { name: String, sha256: String },
}

#[derive(Default)]
pub(super) struct Journal {
    /// By id and datastream.
    pub copies: BTreeMap<(String, String), FileCopy>,
    /// The SHA-256 of each, by name.
    pub sheets: BTreeMap<String, String>,
}

impl Journal {
    /// A line that a kill cut short is skipped: its file was never moved into place.
    pub fn read(folder: &Path) -> Result<Self> {
        let (path, mut journal) = (folder.join(JOURNAL), Self::default());
        let bytes = unless_absent(fs::read(&path)).map_err(cannot("read", &path))?;
        for line in bytes.split(|byte| *byte == b'\n') {
            match serde_json::from_slice::<Line<FileCopy>>(line) {
                Ok(Line::File(copy)) if !copy.name.contains(['/', '\\', ':']) => {
                    journal.copies.insert((copy.id.clone(), copy.datastream.clone()), copy);
                }
                Ok(Line::Sheet { name, sha256 }) if stays_within(&name) => drop(journal.sheets.insert(name, sha256)),
                Ok(_) | Err(_) => {}
            }
        }
        Ok(journal)
    }
}

impl Line<&FileCopy> {
    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut line = serde_json::to_vec(self)?;
        line.push(b'\n');
        out.write_all(&line)
    }
}

/// True if a path that a package states cannot lead out of it.
pub fn stays_within(path: &str) -> bool {
    !path.contains(['\\', ':']) && path.split('/').all(|step| !["", ".", ".."].contains(&step))
}
