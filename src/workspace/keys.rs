//! Finds the few records that a query or a change concerns, without reading the others.

use std::path::Path;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Workspace, database, folder};
use crate::error::Result;

/// Differs after every commit, and costs a fraction of opening the workspace. Unlike [`Workspace::revision`], it stays
/// the same when an authority is added or removed.
pub fn revision_at(path: &Path) -> Result<String> {
    Ok(database::setting(&folder::connect(path)?, "revision")?.unwrap_or_default())
}

impl Workspace {
    /// Shows the id, the native id and the origin of every record.
    pub fn each_origin(&self, visit: &mut dyn FnMut(&str, &str, &str)) -> Result<()> {
        let mut select = self.connection.prepare("SELECT id, coalesce(native_id, id), origin FROM record")?;
        for row in select.query_map([], |row| row.try_into())? {
            let (id, native_id, origin): (String, String, String) = row?;
            visit(&id, &native_id, &origin);
        }
        Ok(())
    }

    /// All the records that give triples with this subject. None unless it is a record's own.
    pub fn keys_describing(&self, iri: &str) -> Result<Option<Vec<i64>>> {
        let Some(id) = self.rules.base.id_of(iri) else { return Ok(None) };
        let Some(key) = self.key(&id)? else { return Ok(None) };
        let query = "SELECT key FROM audit WHERE describes IS NOT NULL AND instr(describes, ? || char(10))";
        Ok(Some([database::column(&self.connection, query, [iri])?, vec![key]].concat()))
    }

    /// The ids of the content models and services, which no platform has a use for.
    pub fn system_objects(&self) -> Result<FxHashSet<String>> {
        let query =
            "SELECT id FROM record JOIN original USING (key) WHERE digest IS NULL AND context ->> 'is_system_object'";
        Ok(self.texts(query, [])?.into_iter().collect())
    }

    /// The members and parts of the object with these ids.
    pub fn keys_below(&self, ids: [&str; 2]) -> Result<Vec<i64>> {
        database::column(&self.connection, "SELECT key FROM link WHERE parent IN (?, ?)", ids)
    }

    /// In the order in which they are stored, which is the quickest to read.
    pub fn all_keys(&self) -> Result<Vec<i64>> {
        self.keys("SELECT key FROM record ORDER BY key")
    }

    pub fn first_keys(&self, count: usize) -> Result<Vec<i64>> {
        self.keys(&format!("SELECT key FROM record ORDER BY id LIMIT {count}"))
    }

    /// Objects without MODS count too.
    pub fn size(&self) -> Result<usize> {
        Ok(database::value::<u32>(&self.connection, "SELECT count(*) FROM record", [])? as usize)
    }

    /// Differs when records may have come, gone or changed by anything but a fix.
    pub fn harvest_state(&self) -> Result<u64> {
        let others = "SELECT name || value FROM setting WHERE name != 'revision' ORDER BY name";
        let records = "SELECT coalesce(group_concat(id || ' ' || key || ' ' || fingerprint), '') FROM record";
        Ok(xxhash_rust::xxh3::xxh3_64([self.texts(others, [])?, self.texts(records, [])?].concat().concat().as_bytes()))
    }

    pub fn keys_with_private_text(&self) -> Result<Vec<i64>> {
        self.keys("SELECT key FROM audit WHERE has_private")
    }

    /// By key, a digest that changes when a record's triples do, given the same settings and verdicts.
    pub fn digests(&self) -> Result<FxHashMap<i64, i64>> {
        database::rows(&self.connection, "SELECT key, digest FROM audit", [])
    }
}
