//! Accounts for every input of a run, and keeps two records from sharing an id.

use std::collections::hash_map::Entry;
use std::path::Path;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use xxhash_rust::xxh3::{xxh3_64, xxh3_128};

use super::Accounts;
use crate::observer::Observer;
use crate::record::{Context, DUBLIN_CORE, IdOrigin, Record};
use crate::source::{Place, Rejection, Skip};

/// What tells a record from another with its id.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct ContentDigest {
    /// None for an object without MODS, which gives way to any record with its id.
    pub digest: Option<u64>,
    pub is_from_dublin_core: bool,
}

impl ContentDigest {
    pub fn from_record(record: &Record<'_>) -> Self {
        let is_from_dublin_core = record.context.findings.has(DUBLIN_CORE);
        let parts = record.parts.filter(|_| !is_from_dublin_core);
        Self { digest: parts.map(|parts| xxh3_64(parts.description.element.xml().as_bytes())), is_from_dublin_core }
    }
}

pub enum Admission {
    First,
    Copy,
    /// A server sent the record again, changed in the meantime.
    Newer,
    WithoutMods,
    Conflict(Rejection),
}

/// Small, since there is one for each of a million records.
struct FirstRecord {
    digest: u64,
    file: u32,
    line: u32,
}

pub struct Ledger<'a> {
    observer: &'a dyn Observer,
    pub accounts: Accounts,
    firsts: FxHashMap<[u64; 2], FirstRecord>,
    by_dublin_core: FxHashSet<[u64; 2]>,
    files: Vec<Box<str>>,
    /// How many rejections an earlier attempt at this run has told of.
    reported: u64,
}

fn key(id: &str) -> [u64; 2] {
    let hash = xxh3_128(id.as_bytes());
    [hash as u64, (hash >> 64) as u64]
}

/// True if only the name of a file gives it the id of a record in another folder, as every book has a `page1.xml`. Equal
/// MODS does not show these to be one object.
fn shares_only_file_name(context: &Context, other_file: &str) -> bool {
    context.is_named_by_file() && Path::new(&context.file).parent() != Path::new(other_file).parent()
}

impl<'a> Ledger<'a> {
    pub fn new(observer: &'a dyn Observer) -> Self {
        let (accounts, firsts, by_dublin_core, files) = Default::default();
        Self { observer, accounts, firsts, by_dublin_core, files, reported: 0 }
    }

    /// For reading the same sources once more.
    pub fn start_again(&mut self) {
        *self = Self { reported: self.accounts.rejected, ..Self::new(self.observer) };
    }

    /// Counts all but a conflict, which the caller passes to [`Self::reject`].
    pub fn admit(&mut self, place: &Arc<Place>, context: &Context, identity: ContentDigest) -> Admission {
        let Some(digest) = identity.digest else {
            if identity.is_from_dublin_core && !self.has(&context.id) && self.by_dublin_core.insert(key(&context.id)) {
                self.accounts.migrated += 1;
            } else {
                self.skip(Skip::WithoutMods);
            }
            return Admission::WithoutMods;
        };
        let first = match self.firsts.entry(key(&context.id)) {
            Entry::Occupied(entry) => entry.into_mut(),
            Entry::Vacant(entry) => {
                if self.files.last().is_none_or(|last| **last != *place.name) {
                    self.files.push(place.name.as_str().into());
                }
                let line = context.line.try_into().unwrap_or(u32::MAX);
                entry.insert(FirstRecord { digest, file: self.files.len() as u32 - 1, line });
                if !self.by_dublin_core.is_empty() && self.by_dublin_core.remove(&key(&context.id)) {
                    *self.accounts.skipped.entry(Skip::WithoutMods).or_default() += 1;
                } else {
                    self.accounts.migrated += 1;
                }
                if context.id_origin == Some(IdOrigin::Position) {
                    self.accounts.ids_by_position += 1;
                    self.accounts.first_id_by_position.get_or_insert_with(|| context.id.clone());
                }
                return Admission::First;
            }
        };
        let (file, line, id) = (&self.files[first.file as usize], first.line, &context.id);
        if first.digest == digest && !(context.has_files() && shares_only_file_name(context, file)) {
            self.accounts.namesake_copies += u64::from(shares_only_file_name(context, file));
            self.accounts.copies += 1;
            return Admission::Copy;
        }
        let requests = file.split_once("verb=").zip(place.name.split_once("verb="));
        if place.below.is_empty() && requests.is_some_and(|((server, _), (other, _))| server == other) {
            self.accounts.copies += 1;
            return Admission::Newer;
        }
        self.accounts.has_name_clash |= **file != *place.name && !place.below.is_empty();
        let cause = format!(
            "another record, at {file}:{line}, already has the id {id}; give one of them another, or choose ids with --id"
        );
        Admission::Conflict(Rejection { id: Some(id.clone()), ..Rejection::new(place, context.line, cause) })
    }

    pub fn has(&self, id: &str) -> bool {
        self.firsts.contains_key(&key(id))
    }

    pub fn skip(&mut self, skip: Skip) {
        *self.accounts.skipped.entry(skip).or_default() += 1;
    }

    pub fn reject(&mut self, rejection: &Rejection) {
        self.accounts.rejected += 1;
        if self.accounts.rejected > self.reported {
            self.observer.reject(rejection.to_error());
        }
    }
}
