//! Keeps each fix with its record where ids come from positions in a file, and so pass from one record to the next.

use rusqlite::{Connection, OptionalExtension};
use rustc_hash::{FxHashMap, FxHashSet};
use xxhash_rust::xxh3::xxh3_64;

use super::database::{execute, rows, texts, value};
use crate::error::Result;

/// The new id of each record, by its old one.
pub type NewIds = FxHashMap<String, String>;

/// The records of one file that have the same content.
struct EqualGroup {
    ids: Vec<String>,
    /// Of the ids.
    digest: i64,
}

/// Looks each group up once, since a file may hold thousands of equal records.
struct EqualRecords<'a> {
    connection: &'a Connection,
    known: FxHashMap<(String, i64), EqualGroup>,
}

/// `export` for `export-12`.
fn file_of(id: &str) -> &str {
    id.rsplit_once('-').map_or(id, |(file, _)| file)
}

/// How to recognise a record whose id comes from a position.
pub struct NotedRecord {
    id: String,
    digest: i64,
    /// How many records of its file had that digest, and the digest of their ids.
    equals: u32,
    equals_digest: i64,
}

impl<'a> EqualRecords<'a> {
    fn new(connection: &'a Connection) -> Self {
        Self { connection, known: FxHashMap::default() }
    }

    /// Those with this content in the file that `id` is of.
    fn beside(&mut self, id: &str, digest: i64) -> Result<&EqualGroup> {
        let key = (file_of(id).to_owned(), digest);
        if !self.known.contains_key(&key) {
            let query = "SELECT id FROM record WHERE id_origin = 'position' AND digest = ? AND NOT vanished";
            let mut ids = texts(self.connection, query, [digest])?;
            ids.retain(|other| file_of(other) == key.0);
            ids.sort_unstable();
            let digest = xxh3_64(ids.join("\n").as_bytes()).cast_signed();
            self.known.insert(key.clone(), EqualGroup { ids, digest });
        }
        Ok(&self.known[&key])
    }

    fn note(&mut self, id: String, digest: i64) -> Result<NotedRecord> {
        let equals = self.beside(&id, digest)?;
        Ok(NotedRecord { equals: equals.ids.len() as u32, equals_digest: equals.digest, id, digest })
    }

    /// Its id today. None if it has changed, or cannot be told from its equals.
    fn find(&mut self, noted: &NotedRecord) -> Result<Option<String>> {
        let query = "SELECT digest FROM record WHERE id = ?";
        let holder: Option<Option<i64>> = value(self.connection, query, [&noted.id]).optional()?;
        let is_taken_by_another = holder.is_some_and(|digest| digest != Some(noted.digest));
        let now = self.beside(&noted.id, noted.digest)?;
        Ok(match &now.ids[..] {
            [only] if noted.equals == 1 => Some(only.clone()),
            _ if is_taken_by_another => None,
            [_, ..] if now.digest != noted.equals_digest => None,
            _ => Some(noted.id.clone()),
        })
    }
}

/// Of the records with these ids, those whose ids come from positions.
pub fn note_records(connection: &Connection, ids: impl IntoIterator<Item = String>) -> Result<Vec<NotedRecord>> {
    let query = "SELECT digest FROM record WHERE id = ? AND id_origin = 'position' AND digest IS NOT NULL";
    let (mut equal_records, mut noted) = (EqualRecords::new(connection), Vec::new());
    for id in ids {
        if let Some(digest) = value(connection, query, [&id]).optional()? {
            noted.push(equal_records.note(id, digest)?);
        }
    }
    Ok(noted)
}

/// After a harvest: the new id of each that has moved, and the old ids of those that cannot be found.
pub fn find_records(connection: &Connection, noted: &[NotedRecord]) -> Result<(NewIds, FxHashSet<String>)> {
    let (mut equal_records, mut moved, mut lost) =
        (EqualRecords::new(connection), NewIds::default(), FxHashSet::default());
    for record in noted {
        match equal_records.find(record)? {
            Some(id) if id == record.id => {}
            Some(id) => moved.extend([(record.id.clone(), id)]),
            None => lost.extend([record.id.clone()]),
        }
    }
    Ok((moved, lost))
}

/// Notes how to recognise the record of each fix that has no such note yet.
pub fn note_fixed_records(connection: &Connection) -> Result<()> {
    let unnoted = "SELECT id FROM record INDEXED BY record_by_position
        WHERE id_origin = 'position' AND id IN (SELECT id FROM amendment WHERE digest IS NULL)";
    for noted in note_records(connection, texts(connection, unnoted, [])?)? {
        let update = "UPDATE amendment SET digest = ?, equals = ?, equals_digest = ? WHERE id = ? AND digest IS NULL";
        execute(connection, update, (noted.digest, noted.equals, noted.equals_digest, noted.id))?;
    }
    Ok(())
}

/// After a harvest. A fix follows its record, and is not applied while that cannot be found. The audits that this
/// outdates are dropped.
pub fn follow_fixed_records(connection: &Connection) -> Result<()> {
    let query = "SELECT id, digest, equals, equals_digest, rowid, is_unplaced FROM amendment WHERE digest IS NOT NULL";
    let fixes: Vec<(_, _, _, _, i64, bool)> = rows(connection, query, [])?;
    let mut equal_records = EqualRecords::new(connection);
    for (id, digest, equals, equals_digest, row, was_unplaced) in fixes {
        let noted = NotedRecord { id, digest, equals, equals_digest };
        let found = equal_records.find(&noted)?;
        let (id, is_unplaced) = (found.as_ref().unwrap_or(&noted.id), found.is_none());
        if (id, is_unplaced) != (&noted.id, was_unplaced) {
            let equals_digest = if *id == noted.id { equals_digest } else { equal_records.beside(id, digest)?.digest };
            let update = "UPDATE amendment SET id = ?, equals_digest = ?, is_unplaced = ? WHERE rowid = ?";
            execute(connection, update, (id, equals_digest, is_unplaced, row))?;
            let delete = "DELETE FROM audit WHERE key IN (SELECT key FROM record WHERE id IN (?, ?))";
            execute(connection, delete, [id, &noted.id])?;
        }
    }
    note_fixed_records(connection)
}

/// Gives a record's fixes to its new id.
pub fn move_fixes(connection: &Connection, old: &str, new: &str) -> Result<()> {
    let update = "UPDATE amendment SET id = ?2, digest = NULL WHERE id = ?1 AND NOT is_unplaced
        AND fix NOT IN (SELECT fix FROM amendment WHERE id = ?2 AND NOT is_unplaced)";
    execute(connection, update, [old, new])
}
