//! What the readers of all formats give, and how they fail.

use std::io::{self, Read};
use std::path::Path;

use super::description::{Conventions, Description, LabelNode};
use crate::authority::index::iri_hash;
use crate::authority::sorter::{Packed, hash};
use crate::error::{Error, Result};

pub const WHAT_IS_READ: &str = "give a download from id.loc.gov, FAST or the Getty, a SKOS file, or a sheet or JSON lines \
    with the columns `id` (a whole IRI) and `label`";

/// What was read from a stretch of a file.
#[derive(Default)]
pub struct Batch {
    pub descriptions: Packed,
    pub nodes: Packed,
    pub conventions: Conventions,
    /// One for each bad line.
    pub faults: Vec<Error>,
}

impl Batch {
    pub(super) fn describe(&mut self, description: &Description) -> Result<()> {
        self.conventions.count(description);
        if description.is_empty() { Ok(()) } else { self.descriptions.push(iri_hash(&description.iri), description) }
    }

    pub(super) fn add_node(&mut self, node: &LabelNode) -> Result<()> {
        self.nodes.push(hash(&node.node, 0), node)
    }
}

pub type Sink<'a> = &'a mut dyn FnMut(Batch) -> Result<()>;

pub type Stream<'a> = &'a mut (dyn Read + Send);

pub fn cut_off(name: &str, sign: impl std::fmt::Display) -> Error {
    Error::input(format!("the file is cut off or damaged: {sign}"))
        .in_file(name)
        .with_help("download it again; the authorities are as they were")
}

pub fn unreadable(name: &str, error: io::Error) -> Error {
    match error.kind() {
        io::ErrorKind::UnexpectedEof | io::ErrorKind::InvalidData | io::ErrorKind::InvalidInput => cut_off(name, error),
        _ => Error::io("read", Path::new(name), error),
    }
}
