//! Accounts for every input of a run, and keeps two records from sharing an id.

use std::path::Path;
use std::sync::Arc;

use rustc_hash::FxHashMap;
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
    /// Of the description of such an object, if its Dublin Core gave one.
    pub dublin_core: Option<u64>,
}

impl ContentDigest {
    pub fn from_record(record: &Record<'_>) -> Self {
        let digest = record.parts.map(|parts| xxh3_64(parts.description.element.xml().as_bytes()));
        match record.context.findings.has(DUBLIN_CORE) {
            true => Self { digest: None, dublin_core: digest },
            false => Self { digest, dublin_core: None },
        }
    }
}

/// Among the inputs with one id, MODS outranks Dublin Core, and that outranks an object with no description.
pub enum Admission {
    /// The first MODS with its id.
    First,
    Copy,
    /// A server sent the record again, changed in the meantime.
    Newer,
    /// It has no MODS, and nothing that came before it has a description.
    WithoutMods,
    /// Something with a better description came before it.
    Outranked,
    Conflict(Rejection),
    /// Other Dublin Core has its id. That is a conflict only if no MODS comes: see [`Ledger::take_contested`].
    Contested,
}

impl Admission {
    /// False if it may be another object than the one that has the id.
    pub fn may_lift_restrictions(&self) -> bool {
        !matches!(self, Self::Conflict(_) | Self::Contested)
    }
}

/// Small, since there is one for each of a million records.
#[derive(Clone, Copy)]
struct FirstRecord {
    digest: u64,
    file: u32,
    line: u32,
}

pub struct Ledger<'a> {
    observer: &'a dyn Observer,
    pub accounts: Accounts,
    firsts: FxHashMap<[u64; 2], FirstRecord>,
    /// Only the ids that have no MODS so far.
    by_dublin_core: FxHashMap<[u64; 2], FirstRecord>,
    contested: Vec<Rejection>,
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
        let (accounts, firsts, by_dublin_core, contested, files) = Default::default();
        Self { observer, accounts, firsts, by_dublin_core, contested, files, reported: 0 }
    }

    /// For reading the same sources once more.
    pub fn start_again(&mut self) {
        *self = Self { reported: self.accounts.rejected, ..Self::new(self.observer) };
    }

    /// Counts all but a conflict, which the caller passes to [`Self::reject`], and what is contested.
    pub fn admit(&mut self, place: &Arc<Place>, context: &Context, identity: ContentDigest) -> Admission {
        let id = key(&context.id);
        let Some(digest) = identity.digest else { return self.admit_without_mods(id, place, context, identity) };
        if let Some(&first) = self.firsts.get(&id) {
            return self.admit_again(first, place, context, identity);
        }
        let first = self.first_record(place, context, digest);
        self.firsts.insert(id, first);
        if !self.by_dublin_core.is_empty() && self.by_dublin_core.remove(&id).is_some() {
            self.skip(Skip::WithoutMods);
        } else {
            self.accounts.migrated += 1;
        }
        if context.id_origin == Some(IdOrigin::Position) {
            self.accounts.ids_by_position += 1;
            self.accounts.first_id_by_position.get_or_insert_with(|| context.id.clone());
        }
        Admission::First
    }

    fn admit_without_mods(
        &mut self,
        id: [u64; 2],
        place: &Arc<Place>,
        context: &Context,
        identity: ContentDigest,
    ) -> Admission {
        let (has_mods, first) = (self.firsts.contains_key(&id), self.by_dublin_core.get(&id).copied());
        match (identity.dublin_core, first) {
            (Some(_), Some(first)) => self.admit_again(first, place, context, identity),
            (Some(digest), None) if !has_mods => {
                let first = self.first_record(place, context, digest);
                self.by_dublin_core.insert(id, first);
                self.accounts.migrated += 1;
                Admission::WithoutMods
            }
            _ => {
                self.skip(Skip::WithoutMods);
                if has_mods || first.is_some() { Admission::Outranked } else { Admission::WithoutMods }
            }
        }
    }

    fn first_record(&mut self, place: &Place, context: &Context, digest: u64) -> FirstRecord {
        if self.files.last().is_none_or(|last| **last != *place.name) {
            self.files.push(place.name.as_str().into());
        }
        FirstRecord { digest, file: self.files.len() as u32 - 1, line: context.line.try_into().unwrap_or(u32::MAX) }
    }

    /// `first` has the same id, and the same kind of description.
    fn admit_again(
        &mut self,
        first: FirstRecord,
        place: &Arc<Place>,
        context: &Context,
        identity: ContentDigest,
    ) -> Admission {
        let is_equal = identity.digest.or(identity.dublin_core) == Some(first.digest);
        let (file, line, id) = (&self.files[first.file as usize], first.line, &context.id);
        if is_equal && !(context.has_files() && shares_only_file_name(context, file)) {
            self.accounts.namesake_copies += u64::from(shares_only_file_name(context, file));
            self.accounts.copies += 1;
            return Admission::Copy;
        }
        let requests = file.split_once("verb=").zip(place.name.split_once("verb="));
        if place.below.is_empty() && requests.is_some_and(|((server, _), (other, _))| server == other) {
            self.accounts.copies += 1;
            return Admission::Newer;
        }
        let cause = format!(
            "another record, at {file}:{line}, already has the id {id}; give one of them another, or choose ids with --id"
        );
        let rejection = Rejection { id: Some(id.clone()), ..Rejection::new(place, context.line, cause) };
        if identity.digest.is_none() {
            self.contested.push(rejection);
            return Admission::Contested;
        }
        self.accounts.has_name_clash |= **file != *place.name && !place.below.is_empty();
        Admission::Conflict(rejection)
    }

    /// Once all has been read: the contested Dublin Core for which no MODS came, for the caller to reject or to skip.
    pub fn take_contested(&mut self) -> Vec<Rejection> {
        let mut conflicts = Vec::new();
        for rejection in std::mem::take(&mut self.contested) {
            if rejection.id.as_deref().is_some_and(|id| self.has(id)) {
                self.skip(Skip::WithoutMods);
            } else {
                conflicts.push(rejection);
            }
        }
        conflicts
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
