//! Brings a workspace of an earlier format up to the current one.

use rusqlite::Connection;
use serde::Deserialize;

use super::database::{decompress, execute, from_json, rows, value};
use super::{Selection, Workspace, access, positions};
use crate::error::Result;
use crate::observer::Observer;
use crate::record::{AccessEvidence, Ancestor, Audience, Context, Restriction, SeenObject, looks_like_position};

/// Format 1 kept a record's restrictions in its context.
#[derive(Deserialize)]
struct Format1 {
    #[serde(default)]
    restrictions: Vec<Restriction>,
}

/// The caller holds a transaction.
pub fn to_format_2(connection: &Connection) -> Result<()> {
    connection.execute_batch(include_str!("format-2.sql"))?;
    let query =
        "SELECT context FROM record JOIN original USING (key) WHERE restricted OR key IN (SELECT key FROM link)";
    for json in connection.prepare(query)?.query_map([], |row| row.get::<_, String>(0))? {
        let json = json?;
        let (context, Format1 { restrictions }): (Context, _) = (from_json(&json)?, from_json(&json)?);
        let above = context.parents.iter().map(|parent| Ancestor { id: parent.id.clone(), is_parent: true }).collect();
        let models = Some(context.models.clone()).filter(|models| !models.is_empty());
        let evidence = AccessEvidence { restrictions, above, models, ..AccessEvidence::default() };
        if evidence != AccessEvidence::default() {
            access::keep(connection, context.object_id(), &SeenObject { evidence, files: Vec::new() }, 0, false)?;
        }
    }
    Ok(connection.execute_batch("DROP INDEX record_restricted; ALTER TABLE record DROP COLUMN restricted;")?)
}

/// The caller holds a transaction.
pub fn to_format_3(connection: &Connection) -> Result<()> {
    connection.execute_batch(include_str!("format-3.sql"))?;
    let query = "SELECT key, id, origin FROM record WHERE local_folder IS NOT NULL AND id GLOB '*-[0-9]*'";
    for (key, id, origin) in rows::<(i64, String, String), Vec<_>>(connection, query, [])? {
        let xml = || decompress(&value::<Vec<u8>>(connection, "SELECT xml FROM original WHERE key = ?", [key])?);
        if looks_like_position(&id, &origin, xml)? {
            execute(connection, "UPDATE record SET id_origin = 'position' WHERE key = ?", [key])?;
        }
    }
    positions::note_fixed_records(connection)
}

impl Workspace {
    /// Once after the upgrade to format 3: the fixes that had made private text public, and do so no more.
    pub fn name_fixes_to_review(&self, observer: &dyn Observer) -> Result<()> {
        if self.connection.execute("DELETE FROM setting WHERE name = 'fixes to review'", [])? == 0 {
            return Ok(());
        }
        let mut numbers = std::collections::BTreeSet::new();
        self.audits(&Selection::all(Audience::Librarian).narrowed_to(&self.keys_with_private_text()?), |audit| {
            numbers.extend(audit.kept_from_fixes.iter().map(|(fix, _)| *fix));
            Ok(())
        })?;
        for fix in self.fixes()?.iter().filter(|fix| numbers.contains(&fix.number)) {
            observer.warn(&format!(
                "fix {} ({}) made private text public, and that text is withheld from now on; `report stale-fixes` lists \
                 the records. If it was meant, undo the fix and apply it again with --make-public",
                fix.number, fix.file
            ));
        }
        Ok(())
    }
}
