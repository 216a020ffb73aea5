//! Keeps fixes, and takes them back. An undone fix stays listed, so that its number is never given again.

use serde::Serialize;

use super::database::{from_json, to_json};
use super::{Workspace, positions};
use crate::error::{Error, Result};
use crate::observer::Silent;
use crate::pipeline::{Amendment, Amendments};

const UNPLACED: &str = "the id came from a position in a file, and the record that had it has changed, or cannot be told \
    from its equals; the fix is not applied";

/// What a fix is listed with.
#[derive(Clone, Copy)]
pub struct NewFix<'a> {
    /// Its file, or what was done in the browser.
    pub name: &'a str,
    /// `--make-public`
    pub makes_public: bool,
}

/// The private values that a fix would make public.
#[derive(Debug, Default)]
pub struct Exposure {
    pub count: u64,
    /// Of their records.
    pub ids: Vec<String>,
}

impl Exposure {
    /// `kept` is what each fix would make public in the record.
    pub(super) fn add(&mut self, number: u32, id: &str, kept: &[(u32, u64)]) {
        let count: u64 = kept.iter().filter(|(fix, _)| *fix == number).map(|(_, count)| count).sum();
        self.count += count;
        self.ids.extend((count > 0).then(|| id.to_owned()));
    }
}

#[derive(Debug, Clone, Serialize)]
pub struct FixEntry {
    pub number: u32,
    pub file: String,
    pub applied: String,
    pub undone: Option<String>,
    pub records: i64,
}

impl Workspace {
    pub(super) fn amendments(&self) -> Result<Amendments> {
        // A harvest that was cut short has not yet followed the records whose ids come from positions.
        let mut select = self.connection.prepare(
            "SELECT fix, id, changes, makes_public FROM amendment JOIN fix ON fix = number
                WHERE undone IS NULL AND NOT is_unplaced AND suspended_for IS NULL
                AND NOT EXISTS (SELECT 1 FROM record WHERE id = amendment.id AND digest != amendment.digest) ORDER BY fix",
        )?;
        let mut amendments = Amendments::default();
        for row in select.query_map([], |row| Ok((row.get(0)?, row.get(1)?, row.get::<_, String>(2)?, row.get(3)?)))? {
            let (fix, id, changes, makes_public) = row?;
            let mut amendment: Amendment = from_json(&changes)?;
            (amendment.fix, amendment.makes_public) = (fix, makes_public);
            amendments.entry(id).or_default().push(amendment);
        }
        Ok(amendments)
    }

    pub fn fixes(&self) -> Result<Vec<FixEntry>> {
        let mut select = self.connection.prepare("SELECT number, file, applied, undone, coalesce((SELECT records FROM value_fix WHERE fix = number), (SELECT count(*) FROM amendment WHERE fix = number)) FROM fix ORDER BY number")?;
        let entries = select.query_map([], |row| {
            Ok(FixEntry {
                number: row.get(0)?,
                file: row.get(1)?,
                applied: row.get(2)?,
                undone: row.get(3)?,
                records: row.get(4)?,
            })
        })?;
        Ok(entries.collect::<Result<_, _>>()?)
    }

    /// The id and number of each fix that has lost its record or is suspended, and why.
    pub fn fixes_without_record(&self) -> Result<Vec<(String, u32, String)>> {
        let mut select = self.connection.prepare(
            "SELECT id, fix, coalesce(suspended_for, iif(is_unplaced, ?, 'the record is no longer in the workspace'))
                FROM amendment JOIN fix ON fix = number
                WHERE undone IS NULL AND (is_unplaced OR suspended_for IS NOT NULL OR id NOT IN (SELECT id FROM record))",
        )?;
        Ok(select
            .query_map([UNPLACED], |row| Ok((row.get(0)?, row.get(1)?, row.get(2)?)))?
            .collect::<Result<_, _>>()?)
    }

    pub fn next_fix(&self) -> Result<u32> {
        Ok(self.connection.query_row("SELECT coalesce(max(number), 0) + 1 FROM fix", [], |row| row.get(0))?)
    }

    /// Returns its number.
    pub(super) fn list_fix(&self, fix: NewFix<'_>) -> Result<u32> {
        let (number, now) = (self.next_fix()?, crate::text::time::now_as_text());
        self.connection
            .execute("INSERT INTO fix VALUES (?, ?, ?, NULL, ?)", (number, fix.name, now, fix.makes_public))?;
        Ok(number)
    }

    /// `amendments` are by id. Nothing is kept until [`Self::commit`].
    pub fn add_fix(&mut self, fix: NewFix<'_>, amendments: &[(String, Amendment)]) -> Result<Exposure> {
        let (number, mut exposure) = (self.list_fix(fix)?, Exposure::default());
        for (id, amendment) in amendments {
            let mut insert =
                self.connection.prepare_cached("INSERT INTO amendment (fix, id, changes) VALUES (?, ?, ?)")?;
            insert.execute((number, id, to_json(amendment)))?;
        }
        positions::note_fixed_records(&self.connection)?;
        self.audit_fixed(number)?;
        let keys = self.keys(&format!(
            "SELECT key FROM amendment JOIN record USING (id) JOIN audit USING (key) WHERE fix = {number} AND has_private"
        ))?;
        self.each_audit(Some(&keys), |_, audit| {
            exposure.add(number, &audit.id, &audit.kept_from_fixes);
            Ok(())
        })?;
        Ok(exposure)
    }

    /// Nothing is kept until [`Self::commit`].
    pub fn undo_fix(&mut self, number: u32) -> Result<FixEntry> {
        let refuse = |message: String| Error::input(message).with_help("`modsgraph fix list` shows the fixes");
        let entry = self
            .fixes()?
            .into_iter()
            .find(|entry| entry.number == number)
            .ok_or_else(|| refuse(format!("there is no fix {number}")))?;
        if entry.undone.is_some() {
            return Err(refuse(format!("fix {number} is already undone")));
        }
        self.forget_value_fix(number)?;
        self.connection
            .execute("UPDATE fix SET undone = ? WHERE number = ?", (crate::text::time::now_as_text(), number))?;
        self.rules.value_fixes = self.value_fixes()?;
        self.audit_fixed(number)?;
        Ok(self.fixes()?.into_iter().find(|entry| entry.number == number).unwrap_or(entry))
    }

    fn audit_fixed(&mut self, number: u32) -> Result<()> {
        self.rules.amendments = self.amendments()?;
        self.connection.execute(
            "DELETE FROM audit WHERE key IN (SELECT key FROM amendment JOIN record USING (id) WHERE fix = ?)",
            [number],
        )?;
        self.remap(&Silent)
    }
}
