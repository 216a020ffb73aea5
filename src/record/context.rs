//! A record, and what the harvest knew of it beyond its XML.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::access::AccessEvidence;
use super::locate::Parts;
use crate::finding::Findings;
use crate::source::pid_namespace;
use crate::source::profile::Profile;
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
    /// The origin of the id that it has without `--id`.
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
    /// When Fedora made the object, as `2013-04-05T10:00:00Z`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub deposited: Option<String>,
    /// Its pages turn from right to left.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub is_right_to_left: bool,
    /// The name of each statement in RELS-EXT. The values of most are not kept, since they may be logins.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub predicates: Vec<String>,
    /// A content model or service, which is Fedora's machinery and none of the library's holdings.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub is_system_object: bool,
    /// What this harvest saw of its object. A loose record has none.
    #[serde(skip)]
    pub seen: Option<Arc<SeenObject>>,
    #[serde(skip_serializing_if = "Findings::is_empty")]
    pub findings: Findings,
    pub scope: Arc<Scope>,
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

    /// True for an issue of a newspaper or serial.
    pub fn is_issue(&self) -> bool {
        self.models.iter().any(|model| model.ends_with("IssueCModel"))
    }

    /// The collections and parents directly above it.
    pub fn links(&self) -> impl Iterator<Item = &str> {
        self.memberships.iter().chain(self.parents.iter().map(|parent| &parent.id)).map(String::as_str)
    }

    /// Every name that a key of a defaults file may match directly. The first is its collection in reports.
    pub fn default_keys(&self) -> impl Iterator<Item = &str> {
        let given = self.harvested_as.iter().chain(&self.memberships).map(String::as_str);
        let collections = given.chain(pid_namespace(self.native_id())).chain(self.folders.iter().map(String::as_str));
        collections.chain(self.within.as_deref()).chain(self.parents.iter().map(|parent| parent.id.as_str()))
    }

    /// The names that select it without a look at other records: a collection also holds its own object.
    pub fn collection_names(&self) -> impl Iterator<Item = &str> {
        let none = self.default_keys().next().is_none().then_some(NO_COLLECTION);
        self.default_keys().chain([self.id.as_str(), self.native_id()]).chain(none)
    }
}

pub const NO_COLLECTION: &str = "(none)";
pub const COLLECTION_MODEL: &str = "islandora:collectionCModel";

/// What access and files are kept under: the PID whatever `--id` makes of it, or else the record's id.
pub fn object_id<'a>(id: &'a str, native_id: &'a str) -> &'a str {
    if pid_namespace(native_id).is_some() { native_id } else { id }
}

/// As it was harvested. No output takes one: it goes through the value fixes and the [`Gate`] first.
pub struct Record<'d> {
    pub context: Context,
    /// The XML as it was harvested, wrapper and faults included. Empty for an object without MODS.
    pub original: &'d str,
    /// None for an object without MODS.
    pub parts: Option<Parts<'d>>,
}

/// What gave a record its id. Workspaces keep the names.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum IdOrigin {
    /// Fedora, an OAI header or another wrapper.
    #[default]
    Source,
    File,
    Element,
    /// Its place among the records of its file, which the next export may give to another.
    Position,
}

impl IdOrigin {
    pub fn name(self) -> &'static str {
        ["source", "file", "element", "position"][self as usize]
    }

    pub fn named(name: &str) -> Option<Self> {
        [Self::Source, Self::File, Self::Element, Self::Position].into_iter().find(|origin| origin.name() == name)
    }
}

/// A book, issue, newspaper or compound object that a record is part of.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Parent {
    pub id: String,
    pub order: Option<u64>,
}

/// What a harvest saw of an object, beside its record.
#[derive(Debug, Clone, Default)]
pub struct SeenObject {
    pub evidence: AccessEvidence,
    pub files: Vec<Profile>,
}
