//! What a source yields.

use std::sync::Arc;

use encoding_rs::Encoding;
use serde::{Deserialize, Serialize};

use super::checkpoint::Checkpoint;
use super::content::Content;
use super::object::{DatastreamFile, Object};
use super::place::Place;
use super::store::ObjectStore;
use crate::error::{Error, ErrorKind};
use crate::finding::Findings;
use crate::xml::Scope;

/// A file that has not been opened yet.
#[derive(Clone)]
pub struct Input {
    pub place: Arc<Place>,
    pub(super) content: Content,
    /// Where a FOXML file's managed datastreams are looked for.
    pub(super) store: Arc<ObjectStore>,
}

impl Input {
    pub fn from_bytes(place: Arc<Place>, bytes: Vec<u8>) -> Self {
        Self { place, content: Content::Bytes(bytes), store: Arc::default() }
    }

    pub fn from_datastream(file: DatastreamFile) -> Self {
        Self { place: file.place, content: file.content, store: file.store }
    }

    pub fn size(&self) -> usize {
        self.content.size()
    }
}

pub enum Item {
    /// A small file, left for a worker to open.
    File(Input),
    Unit(Arc<Place>, Unit),
    Object(Box<Object>),
    /// An object of which too little could be read to tell who may see it.
    Unread(Rejection),
    /// XACML that holds for every object.
    RepositoryPolicy(Arc<Place>, Vec<u8>),
    /// An object that the server lists as deleted.
    Deleted(Arc<Place>, String),
    Skipped(Arc<Place>, Skip),
    Rejected(Rejection),
    /// All that came before can be committed.
    Checkpoint(Checkpoint),
}

impl Item {
    /// Roughly the bytes it stands for.
    pub fn weight(&self) -> usize {
        match self {
            Self::File(input) => input.size(),
            Self::Unit(_, unit) => unit.bytes.len(),
            Self::Object(object) => object.weight(),
            Self::Rejected(rejection) | Self::Unread(rejection) => rejection.content.len(),
            Self::RepositoryPolicy(_, bytes) => bytes.len(),
            Self::Deleted(..) | Self::Skipped(..) | Self::Checkpoint(_) => 0,
        }
    }
}

/// Takes an item, and says whether more are wanted.
pub type Emit<'a> = &'a mut dyn FnMut(Item) -> bool;

/// Why an input is not migrated, although nothing is wrong with it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Skip {
    NotARecord,
    WithoutMods,
    Deleted,
    Media,
    Datastream,
    SystemFile,
    Link,
    Leftover,
    RepositoryPolicy,
    Package,
    Export,
}

impl Skip {
    pub fn reason(self) -> &'static str {
        match self {
            Self::NotARecord => "not a record",
            Self::WithoutMods => "without MODS",
            Self::Deleted => "deleted",
            Self::Media => "image, sound, video or document",
            Self::Datastream => "datastream of an object",
            Self::SystemFile => "hidden or system file",
            Self::Link => "link to a folder that is read anyway, or lies above",
            Self::Leftover => "left by an interrupted write of Fedora",
            Self::RepositoryPolicy => "policy of the repository, applied to its objects",
            Self::Export => "corrected MODS written by modsgraph",
            Self::Package => "package made by modsgraph",
        }
    }

    /// Media and datastreams are only counted, since a Fedora store holds millions.
    pub fn is_listed(self) -> bool {
        !matches!(self, Self::Media | Self::Datastream)
    }
}

/// An input that should have given a record and did not.
#[derive(Debug, Clone)]
pub struct Rejection {
    pub place: Arc<Place>,
    pub line: u64,
    pub id: Option<String>,
    pub cause: String,
    /// What could be read of it.
    pub content: Vec<u8>,
}

impl Rejection {
    pub fn new(place: &Arc<Place>, line: u64, cause: impl Into<String>) -> Self {
        Self { place: Arc::clone(place), line, id: None, cause: cause.into(), content: Vec::new() }
    }

    pub fn item(place: &Arc<Place>, line: u64, cause: impl Into<String>) -> Item {
        Item::Rejected(Self::new(place, line, cause))
    }

    pub fn to_error(&self) -> Error {
        let Self { place, line, id, cause, .. } = self;
        let id = id.as_ref().filter(|id| !cause.contains(*id)).map(|id| format!(" ({id})")).unwrap_or_default();
        let error = Error::new(ErrorKind::Rejected, format!("{cause}{id}"));
        if *line > 0 { error.at(&place.name, *line) } else { error.in_file(&place.name) }
    }

    pub(super) fn unreadable(place: &Arc<Place>, line: u64, error: &dyn std::fmt::Display) -> Item {
        Self::item(place, line, format!("it cannot be read: {error}"))
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum UnitKind {
    Mods,
    Oai,
    Mets,
    Marc,
    Untl,
}

/// One record as it stood in its file, with the wrapper that belongs to it alone.
pub struct Unit {
    pub kind: UnitKind,
    pub bytes: Vec<u8>,
    pub line: u64,
    /// Counted from 1.
    pub position: u64,
    pub is_alone: bool,
    pub declared_encoding: Option<&'static Encoding>,
    pub scope: Arc<Scope>,
    pub findings: Findings,
    /// The set that a server was asked for.
    pub set: Option<String>,
    /// The ids stated by elements that enclose this record and no other. The innermost come first.
    pub wrapper_ids: Vec<String>,
}

impl Unit {
    pub fn new(kind: UnitKind, bytes: Vec<u8>, line: u64, position: u64, scope: Arc<Scope>) -> Self {
        let (declared_encoding, findings, set, wrapper_ids) = Default::default();
        Self { kind, bytes, line, position, scope, is_alone: false, declared_encoding, findings, set, wrapper_ids }
    }
}
