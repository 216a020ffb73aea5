//! Zip and tar files, read in place. A member's path is only ever a name: nothing is unpacked to it.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::io::{self, Read, Seek};
use std::sync::Arc;

use memchr::memmem;

use super::bag::Manifests;
use super::group::{group, with_sidecars};
use super::kind::{FileKind, kind, read_head};
use super::{names, own_output};
use crate::machine::limits;
use crate::source::content::{Content, SMALL, Spool};
use crate::source::item::{Emit, Rejection, Skip};
use crate::source::profile::may_be_read;
use crate::source::store::{self, ManagedFile, ObjectStore};
use crate::source::{Input, Item, Place};
use crate::text::read_at_most;

/// A file on its way through gzip and archives.
#[derive(Clone, Copy)]
pub struct Opening<'a> {
    pub place: &'a Arc<Place>,
    pub store: &'a Arc<ObjectStore>,
    pub expansion: &'a Expansion,
    pub depth: usize,
}

/// Reads a member as the file that it is.
type OpenMember = fn(&Opening<'_>, &mut dyn Read, Emit<'_>) -> io::Result<bool>;

/// The bytes read from a file, and the bytes unpacked from it at all levels.
pub struct Expansion {
    packed: Cell<u64>,
    unpacked: Cell<u64>,
}

impl Expansion {
    pub fn for_size(size: usize) -> Self {
        Self { packed: Cell::new(size as u64), unpacked: Cell::new(0) }
    }

    /// For a stream, whose size shows only as it is read.
    pub fn packed<R: Read>(&self, reader: R) -> impl Read {
        Counted { reader, count: &self.packed, expansion: self }
    }

    pub fn unpacked<R: Read>(&self, reader: R) -> impl Read {
        Counted { reader, count: &self.unpacked, expansion: self }
    }

    fn check(&self) -> io::Result<()> {
        let ratio = limits::EXPANSION_RATIO;
        if self.unpacked.get() > self.packed.get().saturating_mul(ratio).max(limits::EXPANSION_ALLOWANCE) {
            let cause =
                format!("it expands past the limit of {ratio} times its size; if you trust it, unpack it first");
            return Err(io::Error::other(cause));
        }
        Ok(())
    }
}

struct Counted<'a, R> {
    reader: R,
    count: &'a Cell<u64>,
    expansion: &'a Expansion,
}

impl<R: Read> Read for Counted<'_, R> {
    fn read(&mut self, target: &mut [u8]) -> io::Result<usize> {
        self.expansion.check()?;
        let length = self.reader.read(target)?;
        self.count.set(self.count.get() + length as u64);
        Ok(length)
    }
}

/// The name and index of each.
pub fn zip_members(archive: &zip::ZipArchive<impl Read + Seek>) -> Vec<(String, usize)> {
    archive.file_names_raw().map(|name| crate::text::decode_mixed(name).replace('\\', "/")).zip(0..).collect()
}

/// A member's name as it follows that of its archive in an origin.
pub fn member_path(name: &str) -> String {
    name.split('/').filter(|part| !matches!(*part, "" | "." | "..")).collect::<Vec<_>>().join("/")
}

pub fn zip(opening: &Opening<'_>, reader: impl Read + Seek, open: OpenMember, emit: Emit<'_>) -> io::Result<bool> {
    let mut archive = zip::ZipArchive::new(reader)?;
    if !opening.place.is_source && archive.comment() == own_output::EXPORT_ZIP_COMMENT.as_bytes() {
        return Ok(emit(Item::Skipped(Arc::clone(opening.place), Skip::Export)));
    }
    let mut names = zip_members(&archive);
    names.sort_by(|a, b| a.0.split('/').cmp(b.0.split('/')));
    let mut members = Members::new(opening, open, emit);
    members.may_have_sidecars = names.iter().any(|(name, _)| names::may_be_sidecar(name));
    names.iter().for_each(|(name, _)| members.note_own_output(name));
    let outcome = names.iter().filter(|(name, _)| !name.ends_with('/')).try_for_each(|(name, index)| {
        match archive.by_index(*index) {
            Ok(member) if member.is_symlink() => members.link(name),
            Ok(member) => members.read(name, member.size(), &mut opening.expansion.unpacked(member)),
            Err(error) => members.fail(&members.place(name), &error.into()),
        }
        members.go_on()
    });
    members.finish(outcome)
}

pub fn tar(opening: &Opening<'_>, reader: &mut dyn Read, open: OpenMember, emit: Emit<'_>) -> io::Result<bool> {
    let mut archive = tar::Archive::new(reader);
    let mut members = Members::new(opening, open, emit);
    let outcome = archive.entries()?.try_for_each(|entry| {
        let mut entry = entry.map_err(Some)?;
        let name = crate::text::decode_mixed(&entry.path_bytes()).into_owned();
        match entry.header().entry_type() {
            tar::EntryType::Regular | tar::EntryType::Continuous => members.read(&name, entry.size(), &mut entry),
            tar::EntryType::Directory | tar::EntryType::XGlobalHeader => {}
            _ => members.link(&name),
        }
        members.go_on()
    });
    // Gzip's checksum comes after the end of the tar file.
    members.finish(outcome.and_then(|()| io::copy(archive.into_inner(), &mut io::sink()).map(drop).map_err(Some)))
}

fn folder_of(member: &Place) -> String {
    member.below[..member.below.len() - member.file_name().len()].to_owned()
}

/// Why an archive is not read to its end: a failure, or nobody wants more.
type Stop = Option<io::Error>;

struct Members<'a> {
    archive: &'a Opening<'a>,
    emit: Emit<'a>,
    wanted: bool,
    open: OpenMember,
    spool: Spool,
    manifests: Manifests,
    store: Arc<ObjectStore>,
    /// Files that may be datastreams of one object, by folder.
    held: BTreeMap<String, Vec<Input>>,
    /// Those of them that hold records, under an id that does not say so. They are still read on their own.
    read_apart: BTreeMap<String, Vec<Input>>,
    /// A tar file shows only at its end whether it has a RELS-EXT, RELS-INT or POLICY.
    may_have_sidecars: bool,
    /// FOXML whose managed datastreams may be yet to come.
    waiting: Vec<Item>,
    /// What the origins of the members of our own exports and packages start with.
    own_outputs: Vec<String>,
}

impl<'a> Members<'a> {
    fn new(archive: &'a Opening<'a>, open: OpenMember, emit: Emit<'a>) -> Self {
        let (spool, manifests, store, held, read_apart, waiting, own_outputs) = Default::default();
        Self {
            archive,
            emit,
            wanted: true,
            open,
            spool,
            manifests,
            store,
            held,
            read_apart,
            may_have_sidecars: true,
            waiting,
            own_outputs,
        }
    }

    /// The archive counts as a folder of its own name, and lies below nothing when it is the source itself.
    fn place(&self, path: &str) -> Arc<Place> {
        let outer = self.archive.place;
        let path = member_path(path);
        let parts: Vec<_> = path.split('/').collect();
        let mut stem = outer.file_name();
        while names::has_extension(stem, &["gz", "tgz", "tar", "zip"]) {
            stem = stem.rsplit_once('.').map_or("", |(stem, _)| stem);
        }
        let folder = Some(stem).filter(|stem| !stem.is_empty() && parts.first() != Some(stem));
        let inner = parts.iter().rev().skip(1).copied().chain(folder).map(str::to_owned);
        let below = match (outer.below.rsplit_once('/'), folder) {
            (Some((above, _)), Some(folder)) => format!("{above}/{folder}/{path}"),
            (Some((above, _)), None) => format!("{above}/{path}"),
            (None, _) => path.clone(),
        };
        let (name, origin) = (format!("{}/{path}", outer.name), format!("{}/{path}", outer.origin));
        let folders = inner.chain(outer.folders.iter().cloned()).collect();
        Arc::new(Place { name, origin, below, folders, is_source: false })
    }

    /// Skips our own exports and packages, unless the user named an archive that is exactly one of them.
    fn note_own_output(&mut self, name: &str) {
        let path = member_path(name);
        let Some(folder) = own_output::marked_folder(&path) else { return };
        let outer = self.archive.place;
        let is_whole_archive =
            folder.is_empty() || outer.file_name().starts_with(&format!("{}.", &folder[..folder.len() - 1]));
        let start = format!("{}/{folder}", outer.origin);
        let is_named_as_source = outer.is_source && is_whole_archive;
        if !is_named_as_source && !self.own_outputs.contains(&start) {
            let skip = if path.ends_with(own_output::PACKAGE_MARK) { Skip::Package } else { Skip::Export };
            self.pass(Item::Skipped(self.place(folder), skip));
            self.own_outputs.push(start);
        }
    }

    fn is_own_output(&self, place: &Place) -> bool {
        self.own_outputs.iter().any(|start| place.origin.starts_with(start))
    }

    fn pass(&mut self, item: Item) {
        self.wanted = self.wanted && (self.emit)(item);
    }

    /// A link is never followed. Tar stores all but the first of equal, hard-linked files as one, and policies are often equal.
    fn link(&mut self, path: &str) {
        let place = self.place(path);
        if names::is_sidecar(place.file_name()) {
            self.set_aside(&place, Content::Unreadable("it is a link within the archive; unpack it first".to_owned()));
        } else {
            self.pass(Item::Skipped(place, Skip::NotARecord));
        }
    }

    fn go_on(&self) -> Result<(), Stop> {
        self.archive.expansion.check().map_err(Some)?;
        if self.wanted { Ok(()) } else { Err(None) }
    }

    fn read(&mut self, path: &str, size: u64, member: &mut dyn Read) {
        let place = self.place(path);
        self.note_own_output(path);
        if !self.is_own_output(&place)
            && let Err(error) = self.read_by_name(&place, size, member)
            && self.archive.expansion.check().is_ok()
        {
            self.fail(&place, &error);
        }
    }

    fn fail(&mut self, place: &Arc<Place>, error: &io::Error) {
        if names::is_sidecar(place.file_name()) {
            self.set_aside(place, Content::Unreadable(error.to_string()));
        } else {
            self.pass(Rejection::unreadable(place, 0, error));
        }
    }

    fn set_aside(&mut self, place: &Arc<Place>, content: Content) {
        let input = Input { place: Arc::clone(place), content, store: Arc::clone(&self.store) };
        self.held.entry(folder_of(place)).or_default().push(input);
    }

    /// Keeps a member that holds records until it is known what lies beside it. If not, `head` has what was read of it.
    fn keep_if_records(&mut self, place: &Arc<Place>, head: &mut Vec<u8>, member: &mut dyn Read) -> io::Result<bool> {
        *head = read_head(member)?;
        if !matches!(kind(head, place), FileKind::Xml | FileKind::Utf16(_) | FileKind::Marc) {
            return Ok(false);
        }
        member.take(limits::RECORD_BYTES as u64).read_to_end(head)?;
        if head.len() > limits::RECORD_BYTES {
            return Ok(false);
        }
        let opening = Opening { place, store: &self.store, depth: self.archive.depth + 1, ..*self.archive };
        let mut has_record = false;
        (self.open)(&opening, &mut head.as_slice(), &mut |item| {
            has_record |= matches!(item, Item::Unit(..));
            !has_record
        })?;
        if has_record {
            let input =
                Input { place: Arc::clone(place), content: self.spool.hold(head)?, store: Arc::clone(&self.store) };
            self.read_apart.entry(folder_of(place)).or_default().push(input);
        }
        Ok(has_record)
    }

    fn read_by_name(&mut self, place: &Arc<Place>, size: u64, member: &mut dyn Read) -> io::Result<()> {
        let name = place.file_name();
        if place.below.split('/').any(names::is_system_file) {
            self.pass(Item::Skipped(Arc::clone(place), Skip::SystemFile));
            return Ok(());
        }
        let mut head = Vec::new();
        if let Some(reference) = store::reference_in(name) {
            let content = self.managed(&reference, size, member)?;
            self.store.add(&reference, ManagedFile { origin: place.origin.clone(), content });
        } else if Manifests::algorithm(name).is_some() {
            head = read_at_most(&mut *member, limits::USER_FILE_BYTES)?;
            self.manifests.read(place, &head);
        } else if names::must_wait(name) && names::skip_by_name(name).is_none() {
            member.take(limits::RECORD_BYTES as u64 + 1).read_to_end(&mut head)?;
            if head.len() <= limits::RECORD_BYTES {
                self.set_aside(place, self.spool.hold(&head)?);
                return Ok(());
            } else if names::is_sidecar(name) {
                return Err(io::Error::other("it is larger than the limit"));
            }
        } else if names::readings(name).next().is_some() {
            self.set_aside(place, Content::Skipped(size));
            let may_be_restricted = self.may_have_sidecars && names::skip_by_name(name).is_none();
            if may_be_restricted && self.keep_if_records(place, &mut head, member)? {
                return Ok(());
            }
        }
        if let Some(skip) = names::skip_by_name(name) {
            self.pass(Item::Skipped(Arc::clone(place), skip));
            return Ok(());
        }
        let opening = Opening { place, store: &self.store, depth: self.archive.depth + 1, ..*self.archive };
        self.wanted = (self.open)(&opening, &mut io::Cursor::new(head).chain(member), &mut |item| match item {
            Item::Object(ref object) if object.needs_store() => {
                self.waiting.push(item);
                true
            }
            item => (self.emit)(item),
        })?;
        Ok(())
    }

    /// A file of Fedora's store is kept only if its FOXML, which may come later, can ask for it.
    fn managed(&self, reference: &str, size: u64, member: &mut dyn Read) -> io::Result<Content> {
        let id = reference.split('+').nth(1).unwrap_or_default();
        let mut bytes = Vec::new();
        member.take(if size < SMALL as u64 { 1024 } else { 0 }).read_to_end(&mut bytes)?;
        if !may_be_read(id) && memmem::find(&bytes, b"loc.gov/mods").is_none() {
            return Ok(Content::Skipped(size));
        }
        bytes.extend(read_at_most(member, limits::RECORD_BYTES)?);
        self.spool.hold(&bytes)
    }

    /// What was held is passed on only from a whole archive: its POLICY may lie in the part that is lost.
    fn finish(mut self, outcome: Result<(), Stop>) -> io::Result<bool> {
        if let Err(stop) = outcome {
            return stop.map_or(Ok(false), Err);
        }
        // In a tar file the mark of an export may come after its files.
        let mut held = Vec::from_iter(std::mem::take(&mut self.held));
        held.retain(|(_, folder)| folder.first().is_none_or(|first| !self.is_own_output(&first.place)));
        let objects = held.into_iter().flat_map(|(path, mut folder)| {
            folder.sort_by(|a, b| a.place.below.cmp(&b.place.below));
            let apart = with_sidecars(&self.read_apart.remove(&path).unwrap_or_default(), &folder);
            apart.into_iter().chain(group(folder, &self.manifests))
        });
        Ok(self.waiting.into_iter().chain(objects).all(|item| item.open(self.emit)))
    }
}
