//! Accounts for every input of a run, and keeps two records from sharing an id.

use std::collections::hash_map::Entry;
use std::path::Path;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use xxhash_rust::xxh3::{xxh3_64, xxh3_128};

use super::Accounts;
use crate::observer::Observer;
use crate::record::{Context, IdOrigin, Record};
use crate::source::{Place, Rejection, Skip};

/// What tells a record from another with its id.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Identity {
    /// None for an object without MODS.
    pub digest: Option<u64>,
}

impl Identity {
    pub fn from_record(record: &Record<'_>) -> Self {
        Self { digest: record.parts.map(|parts| xxh3_64(parts.description.element.xml().as_bytes())) }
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
struct First {
    digest: u64,
    file: u32,
    line: u32,
}

pub struct Ledger<'a> {
    observer: &'a dyn Observer,
    pub accounts: Accounts,
    firsts: FxHashMap<[u64; 2], First>,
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
fn is_namesake(context: &Context, other_file: &str) -> bool {
    context.is_named_by_file() && Path::new(&context.file).parent() != Path::new(other_file).parent()
}

impl<'a> Ledger<'a> {
    pub fn new(observer: &'a dyn Observer) -> Self {
        Self { observer, accounts: Accounts::default(), firsts: FxHashMap::default(), files: Vec::new(), reported: 0 }
    }

    /// For reading the same sources once more.
    pub fn start_again(&mut self) {
        *self = Self { reported: self.accounts.rejected, ..Self::new(self.observer) };
    }

    /// Counts all but a conflict, which the caller passes to [`Self::reject`].
    pub fn admit(&mut self, place: &Arc<Place>, context: &Context, identity: Identity) -> Admission {
        let admission = match (identity.digest, self.firsts.entry(key(&context.id))) {
            (None, _) => Admission::WithoutMods,
            (Some(digest), Entry::Vacant(entry)) => {
                if self.files.last().is_none_or(|last| **last != *place.name) {
                    self.files.push(place.name.as_str().into());
                }
                entry.insert(First {
                    digest,
                    file: self.files.len() as u32 - 1,
                    line: context.line.try_into().unwrap_or(u32::MAX),
                });
                self.accounts.migrated += 1;
                if context.id_origin == Some(IdOrigin::Position) {
                    self.accounts.ids_by_position += 1;
                    self.accounts.first_id_by_position.get_or_insert_with(|| context.id.clone());
                }
                return Admission::First;
            }
            (Some(digest), Entry::Occupied(first))
                if first.get().digest == digest
                    && !(context.has_files() && is_namesake(context, &self.files[first.get().file as usize])) =>
            {
                self.accounts.namesake_copies +=
                    u64::from(is_namesake(context, &self.files[first.get().file as usize]));
                Admission::Copy
            }
            (Some(_), Entry::Occupied(first)) => {
                let (file, line) = (&self.files[first.get().file as usize], first.get().line);
                let is_one_server = file
                    .split_once("verb=")
                    .zip(place.name.split_once("verb="))
                    .is_some_and(|(a, b)| place.below.is_empty() && a.0 == b.0);
                let cause = format!(
                    "another record, at {file}:{line}, already has the id {}; give one of them another, or choose ids with --id",
                    context.id
                );
                if is_one_server {
                    Admission::Newer
                } else {
                    self.accounts.has_name_clash |= **file != *place.name && !place.below.is_empty();
                    Admission::Conflict(Rejection {
                        id: Some(context.id.clone()),
                        ..Rejection::new(place, context.line, cause)
                    })
                }
            }
        };
        match admission {
            Admission::WithoutMods => self.skip(Skip::WithoutMods),
            Admission::Copy | Admission::Newer => self.accounts.copies += 1,
            Admission::First | Admission::Conflict(_) => {}
        }
        admission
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
            self.observer.reject(&rejection.in_words());
        }
    }
}
