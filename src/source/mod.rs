//! Where records come from. A source yields [`Item`]s of bytes, and knows no RDF.

mod content;
pub mod delivery;
mod encoded;
mod fedora;
mod files;
mod foxml;
pub mod http;
mod marc;
mod oai;
mod object;
mod observer;
mod pid;
mod place;
pub mod profile;
mod split;
mod store;

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use content::Content;
pub use fedora::{Fedora, Listed};
pub use files::{Files, STREAM, holds_records, is_among_repository_policies, own_output, read_datastream};
pub use oai::{OaiList, OaiPosition, OaiServer};
pub use object::{Datastream, Loaded, Object};
pub use observer::{Observer, Silent};
pub use pid::{canonical_name, pid_namespace};
pub use place::{Place, absolute, enclosing, origin_of};
pub use split::{Unit, UnitKind};
use store::Store;

/// A file that has not been opened yet.
pub struct Input {
    pub place: Arc<Place>,
    content: Content,
    /// Where a FOXML file's managed datastreams are looked for.
    store: Arc<Store>,
}

impl Input {
    pub fn from_bytes(place: Arc<Place>, bytes: Vec<u8>) -> Self {
        Self { place, content: Content::Bytes(bytes), store: Arc::default() }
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

    /// Opens a file, and passes on any other item as it is.
    pub fn open(self, emit: Emit<'_>) -> bool {
        match self {
            Self::File(input) => files::open(input, emit),
            other => emit(other),
        }
    }
}

/// Takes an item, and says whether more are wanted.
pub type Emit<'a> = &'a mut dyn FnMut(Item) -> bool;

/// How far the harvest of a server has come.
pub enum Checkpoint {
    Oai(String, OaiPosition),
    Fedora,
}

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

    /// A Fedora store holds millions of the others, which are only counted.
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

    fn unreadable(place: &Arc<Place>, line: u64, error: &dyn std::fmt::Display) -> Item {
        Self::item(place, line, format!("it cannot be read: {error}"))
    }
}
