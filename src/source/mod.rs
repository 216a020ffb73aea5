//! Where records come from. A source yields [`Item`]s of bytes, and knows no RDF.

mod checkpoint;
mod content;
pub mod delivery;
mod encoded;
mod fedora;
mod files;
mod foxml;
mod item;
mod marc;
mod oai;
mod object;
mod pid;
mod place;
pub mod profile;
mod split;
mod store;

pub use checkpoint::{Checkpoint, OaiPosition};
pub use fedora::{Fedora, Listed};
pub use files::{Files, holds_records, is_among_repository_policies, own_output, read_datastream};
pub use item::{Input, Item, Rejection, Skip, Unit, UnitKind};
pub use oai::{OaiList, OaiServer};
pub use object::{Datastream, Loaded, Object};
pub use pid::{canonical_name, pid_namespace, pid_of_oai, pid_of_spelling};
pub use place::{Place, STREAM, absolute, enclosing, origin_of};
