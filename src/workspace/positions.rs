//! Keeps each fix with its record where ids come from positions in a file, and so pass from one record to the next.

use rusqlite::{Connection, OptionalExtension, params};
use rustc_hash::FxHashMap;
use xxhash_rust::xxh3::xxh3_64;

use crate::error::Result;

/// The records of one file that have the same content.
struct Equals {
    ids: Vec<String>,
    /// Of the ids.
    digest: i64,
}

/// Looks each group up once, since a file may hold thousands of equal records.
struct EqualRecords<'a> {
    connection: &'a Connection,
    known: FxHashMap<(String, i64), Equals>,
}

/// `export` for `export-12`.
fn file_of(id: &str) -> &str {
    id.rsplit_once('-').map_or(id, |(file, _)| file)
}

impl EqualRecords<'_> {
    /// Those with this content in the file that `id` is of.
    fn beside(&mut self, id: &str, digest: i64) -> Result<&Equals> {
        let key = (file_of(id).to_owned(), digest);
        if !self.known.contains_key(&key) {
            let mut select = self
                .connection
                .prepare_cached("SELECT id FROM record WHERE id_origin = 'position' AND digest = ? AND NOT vanished")?;
            let mut ids: Vec<String> = select.query_map([digest], |row| row.get(0))?.collect::<Result<_, _>>()?;
            ids.retain(|other| file_of(other) == key.0);
            ids.sort_unstable();
            let digest = xxh3_64(ids.join("\n").as_bytes()).cast_signed();
            self.known.insert(key.clone(), Equals { ids, digest });
        }
        Ok(&self.known[&key])
    }
}

/// Notes what tells the record of each fix that has no such note yet.
pub(super) fn note_fixed_records(connection: &Connection) -> Result<()> {
    let mut select = connection.prepare(
        "SELECT amendment.rowid, id, record.digest FROM amendment JOIN record USING (id)
            WHERE amendment.digest IS NULL AND id_origin = 'position' AND record.digest IS NOT NULL",
    )?;
    let rows = select.query_map([], |row| Ok((row.get(0)?, row.get(1)?, row.get(2)?)))?;
    let mut equal_records = EqualRecords { connection, known: FxHashMap::default() };
    for (row, id, digest) in rows.collect::<Result<Vec<(i64, String, i64)>, _>>()? {
        let equals = equal_records.beside(&id, digest)?;
        connection
            .prepare_cached("UPDATE amendment SET digest = ?, equals = ?, equals_digest = ? WHERE rowid = ?")?
            .execute(params![digest, equals.ids.len() as u32, equals.digest, row])?;
    }
    Ok(())
}

struct NotedFix {
    row: i64,
    id: String,
    digest: i64,
    equals: u32,
    equals_digest: i64,
    is_suspended: bool,
}

/// After a harvest. A fix follows its record, and is suspended if that has changed or cannot be told from its equals.
/// The audits that this outdates are dropped.
pub(super) fn follow_fixed_records(connection: &Connection) -> Result<()> {
    let mut select = connection.prepare(
        "SELECT rowid, id, digest, equals, equals_digest, is_suspended FROM amendment WHERE digest IS NOT NULL",
    )?;
    let fixes = select.query_map([], |row| {
        Ok(NotedFix {
            row: row.get(0)?,
            id: row.get(1)?,
            digest: row.get(2)?,
            equals: row.get(3)?,
            equals_digest: row.get(4)?,
            is_suspended: row.get(5)?,
        })
    })?;
    let mut equal_records = EqualRecords { connection, known: FxHashMap::default() };
    for fix in fixes.collect::<Result<Vec<_>, _>>()? {
        let holder: Option<Option<i64>> = connection
            .prepare_cached("SELECT digest FROM record WHERE id = ?")?
            .query_row([&fix.id], |row| row.get(0))
            .optional()?;
        let is_taken_by_another = holder.is_some_and(|digest| digest != Some(fix.digest));
        let now = equal_records.beside(&fix.id, fix.digest)?;
        let (id, equals_digest, is_suspended) = match &now.ids[..] {
            [only] if fix.equals == 1 => (only, now.digest, false),
            [] => (&fix.id, fix.equals_digest, is_taken_by_another),
            _ => (&fix.id, fix.equals_digest, is_taken_by_another || now.digest != fix.equals_digest),
        };
        if (id, is_suspended) != (&fix.id, fix.is_suspended) {
            connection
                .prepare_cached("UPDATE amendment SET id = ?, equals_digest = ?, is_suspended = ? WHERE rowid = ?")?
                .execute(params![id, equals_digest, is_suspended, fix.row])?;
            connection
                .prepare_cached("DELETE FROM audit WHERE key IN (SELECT key FROM record WHERE id IN (?, ?))")?
                .execute([id, &fix.id])?;
        }
    }
    note_fixed_records(connection)
}

/// Gives a record's fixes to its new id.
pub(super) fn move_fixes(connection: &Connection, old: &str, new: &str) -> Result<()> {
    let update = "UPDATE amendment SET id = ?2, digest = NULL WHERE id = ?1 AND NOT is_suspended
        AND fix NOT IN (SELECT fix FROM amendment WHERE id = ?2 AND NOT is_suspended)";
    connection.prepare_cached(update)?.execute([old, new])?;
    Ok(())
}
