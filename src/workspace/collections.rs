//! What a collection holds beyond its members: their pages and parts, and the collections within it.

use std::collections::{BTreeMap, BTreeSet};

use rusqlite::OptionalExtension;
use rustc_hash::{FxHashMap, FxHashSet};

use super::database::{damaged, from_json, rows};
use super::{Audit, Workspace};
use crate::error::Result;
use crate::record::{Context, WithheldNames};
use crate::source::canonical_name;
use crate::values::Holders;

/// More steps than this lead round in a circle.
const DEEPEST: usize = 64;

/// Gives each page and part the collection of the object at the top. It is never stored, since a book may come after its pages.
pub(super) struct Wholes<'a> {
    workspace: &'a Workspace,
    withheld: Option<WithheldNames<'a>>,
    collection_by_parent: FxHashMap<String, Option<String>>,
}

impl<'a> Wholes<'a> {
    pub fn new(workspace: &'a Workspace, withheld: Option<WithheldNames<'a>>) -> Self {
        Self { workspace, withheld, collection_by_parent: FxHashMap::default() }
    }

    pub fn complete(&mut self, mut audit: Audit) -> Result<Audit> {
        if let Some(parent) = audit.whole() {
            if !self.collection_by_parent.contains_key(parent) {
                self.collection_by_parent.insert(parent.to_owned(), self.collection_above(parent)?);
            }
            audit.collection_of_whole = self.collection_by_parent[parent].clone();
        }
        Ok(audit)
    }

    fn collection_above(&self, parent: &str) -> Result<Option<String>> {
        let (mut top, mut next) = (None, Some(parent.to_owned()));
        for _ in 0..DEEPEST {
            let Some(above) = next.map(|id| self.workspace.stored_audit_of_parent(&id)).transpose()?.flatten() else {
                break;
            };
            (next, top) = (above.whole().map(str::to_owned), Some(above));
        }
        let may_be_named = |name: &String| !self.withheld.is_some_and(|withheld| withheld.include(name));
        Ok(top.and_then(|top| top.names.into_iter().find(may_be_named)))
    }
}

impl Workspace {
    /// Of the record that its members and parts know by this id. It says nothing of access.
    pub fn stored_audit_of_parent(&self, id: &str) -> Result<Option<Audit>> {
        let query = "SELECT content FROM audit JOIN record USING (key)
            WHERE id = ?1 OR native_id = ?1 OR alias = ?1 ORDER BY id != ?1, id";
        let mut select = self.connection.prepare_cached(query)?;
        let content: Option<Vec<u8>> = select.query_row([id], |row| row.get(0)).optional()?;
        content.map(|content| postcard::from_bytes(&content).map_err(damaged)).transpose()
    }

    /// For each of these collections, the objects in it that have members or parts. It needs no audit.
    pub fn holders(&self, collections: BTreeSet<String>) -> Result<Holders> {
        if collections.is_empty() {
            return Ok(Holders::default());
        }
        let query = "SELECT key, context FROM original JOIN record USING (key)
            WHERE coalesce(native_id, id) IN (SELECT parent FROM link)";
        let stored = rows::<(i64, String), Vec<_>>(&self.connection, query, [])?;
        let contexts = stored.iter().map(|(_, json)| from_json(json)).collect::<Result<Vec<Context>>>()?;
        let (mut by_name, mut below) = (FxHashMap::<_, Vec<_>>::default(), FxHashMap::<_, Vec<_>>::default());
        for context in &contexts {
            let id = context.native_id();
            context.collection_names().for_each(|name| by_name.entry(canonical_name(name)).or_default().push(id));
            context.links().for_each(|parent| below.entry(parent).or_default().push(id));
        }
        let mut holders = BTreeMap::new();
        for collection in collections {
            let (mut waiting, mut found) = (by_name.remove(&collection).unwrap_or_default(), FxHashSet::default());
            while let Some(id) = waiting.pop() {
                if found.insert(id) {
                    waiting.extend(below.get(id).into_iter().flatten());
                }
            }
            holders.insert(collection, found.into_iter().map(str::to_owned).collect());
        }
        Ok(holders)
    }
}
