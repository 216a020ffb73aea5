//! A private element gives no id. If a fix or a mapping makes it private later, the record gets a new id.

use rusqlite::params;

use super::database::{rows, to_json};
use super::{Workspace, positions};
use crate::error::Result;
use crate::observer::Observer;
use crate::record::{IdOrigin, id_by_place};
use crate::text::counted;

impl Workspace {
    pub fn keys_with_private_id(&self) -> Result<Vec<i64>> {
        self.keys("SELECT key FROM audit WHERE has_private_id")
    }

    /// Gives each such record the id that a harvest would give it now. Its fixes and its restrictions follow.
    pub fn replace_private_ids(&mut self, observer: &dyn Observer) -> Result<()> {
        let mut renamed = 0;
        // The id that `--id` had replaced may be private too.
        for _ in 0..2 {
            let keys = self.keys_with_private_id()?;
            if keys.is_empty() {
                break;
            }
            renamed = renamed.max(keys.len() as u64);
            let places = self.places_in_files()?;
            let replace = |key| self.replace_private_id(key, places.get(&key).copied().flatten());
            let new_ids = keys.into_iter().map(replace).collect::<Result<_>>()?;
            positions::note_fixed_records(&self.connection)?;
            self.point_links_at(&new_ids)?;
            self.follow_structure()?;
            self.remap(observer)?;
        }
        if renamed > 0 {
            observer.warn(&format!("{} got a new id, since the old one was private text", counted(renamed, "record")));
        }
        Ok(())
    }

    /// By key, the position of each record in its file. None for one that is alone there.
    fn places_in_files(&self) -> Result<rustc_hash::FxHashMap<i64, Option<u32>>> {
        let query =
            "SELECT key, iif(count(*) OVER file > 1, row_number() OVER (file ORDER BY context ->> 'line', key), NULL)
            FROM record JOIN original USING (key)
            WHERE origin IN (SELECT origin FROM record JOIN audit USING (key) WHERE has_private_id)
            WINDOW file AS (PARTITION BY origin, run)";
        rows(&self.connection, query, [])
    }

    /// Returns the old id and the new one.
    fn replace_private_id(&self, key: i64, position: Option<u32>) -> Result<(String, String)> {
        let mut context = self.context(key)?;
        let (old_id, old_object) = (context.id.clone(), context.object_id().to_owned());
        let query = "SELECT origin, digest, run FROM record WHERE key = ?";
        let (origin, digest, run): (String, Option<i64>, i64) =
            self.connection.query_row(query, [key], |row| row.try_into())?;
        match context.native_id.take() {
            Some(native) => (context.id, context.id_origin) = (native, None),
            None => {
                let (id, id_origin) = id_by_place(&origin, position, digest.unwrap_or_default().cast_unsigned());
                (context.id, context.id_origin, context.has_local_id) = (id, Some(id_origin), true);
            }
        }
        // An earlier harvest of the same input was renamed in this way.
        self.connection
            .execute("DELETE FROM record WHERE id = ? AND origin = ? AND run < ?", params![context.id, origin, run])?;
        while self.key(&context.id)?.is_some() {
            context.id = format!("{}-{key}", context.id);
        }
        let local_folder = context.has_local_id.then(|| context.folders.first().cloned().unwrap_or_default());
        self.connection.execute(
            "UPDATE record SET id = ?, native_id = NULL, id_origin = ?, local_folder = ?, fingerprint = 0 WHERE key = ?",
            params![context.id, context.id_origin.map(IdOrigin::name), local_folder, key],
        )?;
        self.connection.execute("UPDATE original SET context = ? WHERE key = ?", params![to_json(&context), key])?;
        self.connection.execute("UPDATE link SET child = ? WHERE key = ?", params![context.id, key])?;
        self.connection.execute("DELETE FROM audit WHERE key = ?", [key])?;
        positions::move_fixes(&self.connection, &old_id, &context.id)?;
        self.move_object(&old_object, context.object_id(), run)?;
        Ok((old_id, context.id))
    }
}
