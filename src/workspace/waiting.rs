//! Where the records of a conversion wait until all that bears on them has been read. It has a workspace's tables, in
//! a temporary file, so that the same code judges access in both.

use rusqlite::Connection;

use super::database::{self, execute, to_json};
use super::records::reread_stored;
use super::{access, folder, verdicts};
use crate::error::Result;
use crate::pipeline::{Rules, Withheld};
use crate::record::{Context, FixedRecord, RepositoryPolicy, SeenObject, Verdicts};
use crate::source::Place;

/// A conversion is the one run that these tables ever see.
const RUN: i64 = 1;

pub struct WaitingRecords(Connection);

impl WaitingRecords {
    pub fn new() -> Result<Self> {
        folder::temporary().map(Self)
    }

    /// It takes the place of an object without MODS that has its id.
    pub fn add(&self, context: &Context, xml: &str) -> Result<()> {
        self.remove(&context.id)?;
        let insert = "INSERT INTO record (id, alias, native_id, origin, run, vanished, inherits, fingerprint)
            VALUES (?, ?, ?, '', ?, 0, 0, 0)";
        execute(&self.0, insert, (&context.id, context.alias(), &context.native_id, RUN))?;
        let (key, xml) = (self.0.last_insert_rowid(), database::compress(xml)?);
        execute(&self.0, "INSERT INTO original VALUES (?, ?, ?)", (key, to_json(context), xml))?;
        for parent in context.links() {
            execute(&self.0, "INSERT OR IGNORE INTO link VALUES (?, ?, ?)", (key, context.native_id(), parent))?;
        }
        Ok(())
    }

    /// What was seen of its object stays.
    pub fn remove(&self, id: &str) -> Result<()> {
        execute(&self.0, "DELETE FROM record WHERE id = ?", [id])
    }

    /// Notes a wider OAI set in which a record came a second time.
    pub fn put_within(&self, id: &str, set: &str) -> Result<()> {
        let update = "UPDATE original SET context = json_insert(context, '$.within', ?)
            WHERE key = (SELECT key FROM record WHERE id = ?)";
        execute(&self.0, update, [set, id])
    }

    /// Returns the ids of the records that it took out.
    pub fn delete(&self, id: &str) -> Result<Vec<String>> {
        let deleted = database::texts(&self.0, "DELETE FROM record WHERE id = ?1 OR alias = ?1 RETURNING id", [id])?;
        access::forget_object(&self.0, id).map(|()| deleted)
    }

    pub fn keep_evidence(&self, id: &str, seen: &SeenObject, may_lift: bool) -> Result<()> {
        access::keep(&self.0, id, seen, RUN, may_lift)
    }

    pub fn keep_policy(&self, place: &Place, policy: &RepositoryPolicy) -> Result<()> {
        access::keep_policy(&self.0, place, policy, RUN)
    }

    pub fn verdicts(&self) -> Result<Verdicts> {
        verdicts::work_out(&self.0)
    }

    /// Counts the restricted records, and the public ones about which there is room for doubt.
    pub fn count_withheld(&self, verdicts: &Verdicts, withheld: &mut Withheld) -> Result<()> {
        verdicts::count_withheld(&self.0, verdicts, withheld)
    }

    /// In the order in which they came.
    pub fn records<T: Send>(
        &self,
        rules: &Rules,
        extract: &(dyn Fn(FixedRecord<'_>) -> Result<T> + Sync),
        consume: &mut dyn FnMut(T) -> Result<()>,
    ) -> Result<()> {
        let keys = database::column(&self.0, "SELECT key FROM record ORDER BY key", [])?;
        reread_stored(&self.0, rules, &keys, extract, &mut |_, extracted| consume(extracted))
    }
}
