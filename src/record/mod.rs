//! A record: its XML, its id, its collections and who may see it.

mod access;
mod correction;
mod describe;
mod file_name;
mod gate;
mod identity;
mod locate;
mod object;
mod private;
mod read;
mod relations;

use std::sync::Arc;

use serde::{Deserialize, Serialize};

pub use access::{
    Above, Datastreams, File, Knows, RepositoryPolicy, Restriction, Sighting, Verdicts, judge_files, names_datastream,
};
pub use correction::Correction;
pub use describe::{Clue, ClueKind};
pub use gate::{Audience, CutRecord, FixedRecord, Gate, WithheldNames};
pub use identity::{ID_ENDING, IdOrigin, IdRule, id_by_place, looks_like_position, only_counts};
pub use locate::{Description, Format, Parts, is_own};
pub use private::{FixTrace, PrivateMarks, PrivateText};
pub use read::{Outcome, Reader, Seen, reread};
pub use relations::{Meaning, Parent};

use crate::finding::Findings;
use crate::source::pid_namespace;
use crate::xml::Scope;

/// What the harvest knew of a record beyond its XML. Workspaces keep this as JSON, so no field may be renamed.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Context {
    pub id: String,
    /// The id that its source knows it by, where `--id` gave it another.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub native_id: Option<String>,
    /// The id that an OAI-PMH deletion would name, where that is yet another.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub oai_id: Option<String>,
    /// The id is a mere file name or local identifier, which another folder may use too.
    pub has_local_id: bool,
    /// None in a record that an earlier format stored.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub id_origin: Option<IdOrigin>,
    /// Of the id that it has without `--id`.
    #[serde(skip)]
    pub usual_id_origin: IdOrigin,
    /// The id that release 0.2 gave its input, where that was another.
    #[serde(skip)]
    pub former_id: Option<String>,
    pub file: String,
    pub line: u64,
    /// `--collection`
    #[serde(skip_serializing_if = "Option::is_none")]
    pub harvested_as: Option<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub memberships: Vec<String>,
    /// An OAI set that holds it at some depth.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub within: Option<String>,
    pub folders: Arc<[String]>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub models: Vec<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub parents: Vec<Parent>,
    /// Fedora's label, for an object with no title.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub label: String,
    /// RELS-EXT's `dateIssued`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub issued: Option<String>,
    /// The name of each statement in RELS-EXT. The values of most are not kept, since they may be logins.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub predicates: Vec<String>,
    /// A content model or service, which is Fedora's machinery and none of the library's holdings.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub is_system_object: bool,
    /// What this harvest saw of its object. A loose record has none.
    #[serde(skip)]
    pub seen: Option<Arc<Seen>>,
    #[serde(skip_serializing_if = "Findings::is_empty")]
    pub findings: Findings,
    pub scope: Arc<Scope>,
}

pub const COLLECTION_MODEL: &str = "islandora:collectionCModel";

/// What access and files are kept under: the PID whatever `--id` makes of it, or else the record's id.
pub fn object_id<'a>(id: &'a str, native_id: &'a str) -> &'a str {
    if pid_namespace(native_id).is_some() { native_id } else { id }
}

impl Context {
    pub fn object_id(&self) -> &str {
        object_id(&self.id, self.native_id())
    }

    pub fn native_id(&self) -> &str {
        self.native_id.as_ref().unwrap_or(&self.id)
    }

    /// The id by which its source would report it deleted, if that is not its own.
    pub fn alias(&self) -> Option<&String> {
        self.oai_id.as_ref().or(self.native_id.as_ref())
    }

    /// True if its id is only the name of its file, or a position there.
    pub fn is_named_by_file(&self) -> bool {
        self.has_local_id && matches!(self.id_origin, Some(IdOrigin::File | IdOrigin::Position))
    }

    /// True if this harvest found it as part of an object, which has other datastreams too.
    pub fn has_files(&self) -> bool {
        self.seen.is_some()
    }

    pub fn is_collection_object(&self) -> bool {
        self.models.iter().any(|model| model == COLLECTION_MODEL)
    }

    /// The collections and parents directly above it.
    pub fn links(&self) -> impl Iterator<Item = &str> {
        self.memberships.iter().chain(self.parents.iter().map(|parent| &parent.id)).map(String::as_str)
    }

    /// Every name of a collection of its own, the one for reports first.
    pub fn collection_names(&self) -> impl Iterator<Item = &str> {
        let given = self.harvested_as.iter().chain(&self.memberships).map(String::as_str);
        given.chain(pid_namespace(self.native_id())).chain(self.folders.iter().map(String::as_str))
    }

    /// Every name that a key of a defaults file may match directly.
    pub fn default_keys(&self) -> impl Iterator<Item = &str> {
        self.collection_names()
            .chain(self.within.iter().chain(self.parents.iter().map(|parent| &parent.id)).map(String::as_str))
    }
}

/// As it was harvested. No output takes one: it goes through the value fixes and the [`Gate`] first.
pub struct Record<'d> {
    pub context: Context,
    /// The XML as it was harvested, wrapper and faults included. Empty for an object without MODS.
    pub original: &'d str,
    /// None for an object without MODS.
    pub parts: Option<Parts<'d>>,
}
