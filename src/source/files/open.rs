//! Opens a file, and hands it to the reader for its kind.

use std::fs::File;
use std::io::{self, BufReader, Cursor, Read};
use std::path::Path;
use std::sync::Arc;

use super::archive::{self, Expansion, Opening};
use super::kind::{FileKind, HEAD, kind, read_head};
use super::names::{has_extension, is_sidecar};
use super::stray;
use crate::machine::limits;
use crate::source::content::{Content, SMALL};
use crate::source::item::{Emit, Rejection, Skip};
use crate::source::split::Splitter;
use crate::source::store::ObjectStore;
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
    pub fn turns_out_to_be_archive(&mut self) -> bool {
        if self.size() >= SMALL {
            return false;
        }
        let content = std::mem::replace(&mut self.content, Content::Bytes(Vec::new()));
        self.content = content.read().map_or_else(|error| Content::Unreadable(error.to_string()), Content::Bytes);
        let Content::Bytes(bytes) = &self.content else { return false };
        matches!(kind(bytes, &self.place), FileKind::Gzip | FileKind::Zip | FileKind::Tar)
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
                FileKind::Zip => archive::zip(&opening, BufReader::new(file), stream, emit),
                _ => opening.dispatch(head, Some(&mut file), emit),
            }
        }),
        content => content.read().and_then(|bytes| opening.dispatch(bytes, None, emit)),
    };
    outcome.unwrap_or_else(|error| emit(Rejection::unreadable(&place, 0, &error)))
}

pub fn open_stream(place: &Arc<Place>, reader: &mut dyn Read, store: &Arc<ObjectStore>, emit: Emit<'_>) -> bool {
    let expansion = Expansion::for_size(0);
    let opening = Opening { place, store, expansion: &expansion, depth: 0 };
    let outcome = stream(&opening, &mut expansion.packed(reader), emit);
    outcome.unwrap_or_else(|error| emit(Rejection::unreadable(place, 0, &error)))
}

/// True if writing over this file would destroy a record, its RELS-EXT or its POLICY.
pub fn holds_records(path: &Path) -> bool {
    if is_sidecar(&path.file_name().unwrap_or_default().to_string_lossy()) {
        return true;
    }
    let place = Place::unfiled(path.to_string_lossy(), "");
    let size = std::fs::metadata(path).map_or(0, |metadata| metadata.len());
    let input = Input { place, content: Content::Disk(path.to_owned(), size), store: Arc::default() };
    let mut found = false;
    open(input, &mut |item| {
        found = matches!(item, Item::Unit(..) | Item::Object(_) | Item::RepositoryPolicy(..));
        !found
    });
    found
}

fn stream(opening: &Opening<'_>, reader: &mut dyn Read, emit: Emit<'_>) -> io::Result<bool> {
    let head = read_head(reader)?;
    let has_more = head.len() == HEAD;
    opening.dispatch(head, if has_more { Some(reader) } else { None }, emit)
}

impl Opening<'_> {
    fn dispatch(&self, head: Vec<u8>, rest: Option<&mut dyn Read>, emit: Emit<'_>) -> io::Result<bool> {
        let kind = kind(&head, self.place);
        if let FileKind::Xml = kind {
            // What has no name is a stream, or the MODS of an object.
            if !self.place.below.is_empty()
                && let Some(id) = stray::recognise(&head[..head.len().min(HEAD)])
            {
                let rest = rest.map_or(Ok(Vec::new()), |rest| read_at_most(rest, limits::RECORD_BYTES))?;
                let mut bytes = head;
                bytes.extend(rest);
                return Ok(emit(stray::item(id, self.place, bytes)));
            }
            return Ok(Splitter::new(self.place, self.store, Scanner::new(head, rest), emit).run());
        }
        if self.depth > limits::ARCHIVE_NESTING {
            let limit = limits::ARCHIVE_NESTING;
            return Err(io::Error::other(format!("archives are nested past the limit of {limit} levels")));
        }
        let mut nothing = io::empty();
        let mut whole = Cursor::new(head).chain(rest.map_or(&mut nothing as &mut dyn Read, |rest| rest));
        let within = Opening { depth: self.depth + 1, ..*self };
        match kind {
            FileKind::Utf16(encoding) => stream(&within, &mut Utf16Reader::new(BufReader::new(whole), encoding), emit),
            FileKind::Gzip => {
                stream(&within, &mut self.expansion.unpacked(flate2::read::MultiGzDecoder::new(whole)), emit)
            }
            FileKind::Zip => {
                archive::zip(self, Cursor::new(read_at_most(whole, limits::IN_MEMORY_BYTES)?), stream, emit)
            }
            FileKind::Tar => archive::tar(self, &mut whole, stream, emit),
            FileKind::Marc => marc::read(self.place, &mut BufReader::new(whole), emit),
            FileKind::Unusable(cause) => Ok(emit(Rejection::item(self.place, 1, cause))),
            FileKind::Xml | FileKind::Other => Ok(emit(Item::Skipped(Arc::clone(self.place), Skip::NotARecord))),
        }
    }
}
