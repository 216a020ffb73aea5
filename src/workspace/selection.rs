//! Which records a command is about, and whom it is for.

use std::sync::Arc;

use crate::record::Audience;
use crate::source::{canonical_name, pid_namespace};
use crate::table::escape::as_list;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Selection {
    pub audience: Audience,
    /// Any name of each collection, which holds its own object and all that descends from its members. Empty for all records.
    pub collections: Vec<String>,
    /// `--without-excluded`
    pub leaves_out_excluded: bool,
    /// The keys of the only records that count, where the others cannot matter.
    pub only: Option<Arc<[i64]>>,
}

impl Selection {
    pub fn all(audience: Audience) -> Self {
        Self { audience, collections: Vec::new(), leaves_out_excluded: false, only: None }
    }

    /// One collection or all.
    pub fn of_collection(audience: Audience, name: Option<&str>) -> Self {
        Self { collections: Vec::from_iter(name.map(str::to_owned)), ..Self::all(audience) }
    }

    pub fn narrowed_to(&self, keys: &[i64]) -> Self {
        Self { only: Some(keys.into()), ..self.clone() }
    }

    /// As the `collection` cell of a value sheet has them.
    pub fn collections_in_words(&self) -> Option<String> {
        (!self.collections.is_empty()).then(|| as_list(&self.collections))
    }

    /// An input that gave no record belongs to its folders and its PID namespace.
    pub(super) fn covers(&self, unused: &Unused) -> bool {
        unused.file.split(['/', '\\']).chain(unused.id.as_deref().and_then(pid_namespace)).any(|name| self.takes(name))
    }

    /// True if this is the name of one of its collections, or if it selects all records.
    pub fn takes(&self, name: &str) -> bool {
        self.collections.is_empty()
            || self.collections.iter().any(|wanted| canonical_name(wanted) == canonical_name(name))
    }
}

/// An input that was rejected or skipped.
pub struct Unused {
    pub is_rejected: bool,
    pub file: String,
    pub line: i64,
    pub id: Option<String>,
    pub cause: String,
}
