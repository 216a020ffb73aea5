//! Opens a file, and hands it to the reader for its kind.

use std::fs::File;
use std::io::{self, BufReader, Cursor, Read};
use std::path::Path;
use std::sync::Arc;

use super::archive::{self, Expansion, Opening};
use super::kind::{HEAD, Kind, kind, read_head};
use super::names::{has_extension, is_sidecar};
use super::stray;
use crate::machine::limits;
use crate::source::content::{Content, SMALL};
use crate::source::item::{Emit, Rejection, Skip};
use crate::source::split::Splitter;
use crate::source::store::Store;
use crate::source::{Input, Item, Place, marc};
use crate::text::read_at_most;
use crate::xml::{Scanner, Utf16Reader};

impl Item {
    /// Opens a file, and passes on any other item as it is.
    pub fn open(self, emit: Emit<'_>) -> bool {
        match self {
            Self::File(input) => open(input, emit),
            other => emit(other),
        }
    }
}

impl Input {
    /// Reads a small file into memory, and says whether it is compressed, whatever its name.
    pub fn proves_packed(&mut self) -> bool {
        if self.size() >= SMALL {
            return false;
        }
        let content = std::mem::replace(&mut self.content, Content::Bytes(Vec::new()));
        self.content = content.read().map_or_else(|error| Content::Unreadable(error.to_string()), Content::Bytes);
        matches!(&self.content, Content::Bytes(bytes) if matches!(kind(bytes, &self.place), Kind::Gzip | Kind::Zip | Kind::Tar))
    }

    /// A small archive may still hold a great deal.
    pub fn is_small(&self) -> bool {
        self.size() < SMALL && !has_extension(&self.place.below, &["gz", "tgz", "zip"])
    }
}

pub fn open(input: Input, emit: Emit<'_>) -> bool {
    let Input { place, content, store } = input;
    let expansion = Expansion::for_size(content.size());
    let opening = Opening { place: &place, store: &store, expansion: &expansion, depth: 0 };
    let outcome = match content {
        Content::Disk(path, size) if size >= SMALL as u64 => File::open(path).and_then(|mut file| {
            let head = read_head(&mut file)?;
            // A zip file is read from its end, which takes a file that can seek.
            match kind(&head, &place) {
                Kind::Zip => archive::zip(&opening, BufReader::new(file), member, emit),
                _ => opening.dispatch(head, Some(&mut file), emit),
            }
        }),
        content => content.read().and_then(|bytes| opening.dispatch(bytes, None, emit)),
    };
    outcome.unwrap_or_else(|error| emit(Rejection::unreadable(&place, 0, &error)))
}

pub fn open_stream(place: &Arc<Place>, reader: &mut dyn Read, store: &Arc<Store>, emit: Emit<'_>) -> bool {
    let expansion = Expansion::for_size(0);
    let outcome = Opening { place, store, expansion: &expansion, depth: 0 }.stream(&mut expansion.packed(reader), emit);
    outcome.unwrap_or_else(|error| emit(Rejection::unreadable(place, 0, &error)))
}

/// Whether writing over this file would destroy a record, its RELS-EXT or its POLICY.
pub fn holds_records(path: &Path) -> bool {
    if is_sidecar(&path.file_name().unwrap_or_default().to_string_lossy()) {
        return true;
    }
    let name = path.to_string_lossy().into_owned();
    let size = std::fs::metadata(path).map_or(0, |metadata| metadata.len());
    let input =
        Input { place: Place::unfiled(name, ""), content: Content::Disk(path.to_owned(), size), store: Arc::default() };
    let mut found = false;
    open(input, &mut |item| {
        found = matches!(item, Item::Unit(..) | Item::Object(_) | Item::RepositoryPolicy(..));
        !found
    });
    found
}

fn member(opening: &Opening<'_>, reader: &mut dyn Read, emit: Emit<'_>) -> io::Result<bool> {
    opening.stream(reader, emit)
}

impl Opening<'_> {
    fn stream(&self, reader: &mut dyn Read, emit: Emit<'_>) -> io::Result<bool> {
        let head = read_head(reader)?;
        let has_more = head.len() == HEAD;
        self.dispatch(head, if has_more { Some(reader) } else { None }, emit)
    }

    fn dispatch(&self, head: Vec<u8>, rest: Option<&mut dyn Read>, emit: Emit<'_>) -> io::Result<bool> {
        let kind = kind(&head, self.place);
        if let Kind::Xml = kind {
            // What has no name is a stream, or the MODS of an object.
            if let Some(id) = stray::recognise(&head[..head.len().min(HEAD)]).filter(|_| !self.place.below.is_empty()) {
                let mut bytes = head;
                bytes
                    .extend(rest.map(|rest| read_at_most(rest, limits::RECORD_BYTES)).transpose()?.unwrap_or_default());
                return Ok(emit(stray::item(id, self.place, bytes)));
            }
            return Ok(Splitter::new(self.place, self.store, Scanner::new(head, rest), emit).run());
        }
        if self.depth > limits::ARCHIVE_NESTING {
            return Err(io::Error::other(format!(
                "archives are nested past the limit of {} levels",
                limits::ARCHIVE_NESTING
            )));
        }
        let mut nothing = io::empty();
        let mut whole = Cursor::new(head).chain(rest.map_or(&mut nothing as &mut dyn Read, |rest| rest));
        let within = Opening { depth: self.depth + 1, ..*self };
        match kind {
            Kind::Utf16(encoding) => within.stream(&mut Utf16Reader::new(BufReader::new(whole), encoding), emit),
            Kind::Gzip => within.stream(&mut self.expansion.unpacked(flate2::read::MultiGzDecoder::new(whole)), emit),
            Kind::Zip => archive::zip(self, Cursor::new(read_at_most(whole, limits::IN_MEMORY_BYTES)?), member, emit),
            Kind::Tar => archive::tar(self, &mut whole, member, emit),
            Kind::Marc => marc::read(self.place, &mut BufReader::new(whole), emit),
            Kind::Unusable(cause) => Ok(emit(Rejection::item(self.place, 1, cause))),
            Kind::Xml | Kind::Other => Ok(emit(Item::Skipped(Arc::clone(self.place), Skip::NotARecord))),
        }
    }
}
