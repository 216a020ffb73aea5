//! Keeps the fixes to values, and audits again the records that they change.

use rustc_hash::FxHashSet;

use super::audit::Encoded;
use super::database::{from_json, to_json};
use super::{Exposure, NewFix, Workspace};
use crate::error::Result;
use crate::record::{Correction, FixedRecord};
use crate::values::{ValueFixes, ValueRule};

impl Workspace {
    pub(super) fn value_fixes(&self) -> Result<ValueFixes> {
        let mut select = self.connection.prepare(
            "SELECT fix, rules, makes_public FROM value_fix JOIN fix ON fix = number WHERE undone IS NULL ORDER BY fix",
        )?;
        let mut fixes = ValueFixes::default();
        for row in select.query_map([], |row| Ok((row.get(0)?, row.get::<_, String>(1)?, row.get(2)?)))? {
            let (fix, rules, makes_public) = row?;
            if makes_public {
                fixes.let_make_public(fix);
            }
            fixes.add(fix, from_json::<Vec<ValueRule>>(&rules)?);
        }
        Ok(fixes)
    }

    /// Makes the rules a fix, and shows `visit` the id of each record that they reach, with what they do to it.
    /// Nothing is kept until [`Self::commit`].
    pub fn add_value_fix(
        &mut self,
        fix: NewFix<'_>,
        rules: &[ValueRule],
        visit: &mut dyn FnMut(String, &[Correction]),
    ) -> Result<Exposure> {
        let number = self.list_fix(fix)?;
        self.connection.execute("INSERT INTO value_fix VALUES (?, ?, 0)", (number, to_json(&rules)))?;
        self.rules.value_fixes = self.value_fixes()?;
        let (rules, mut shapes, mut changed) = (&self.rules, FxHashSet::default(), 0_u32);
        let mut exposure = Exposure::default();
        let corrected = |record: FixedRecord<'_>| {
            let own: Vec<_> = record.corrections.iter().filter(|own| own.fix == number).cloned().collect();
            let audit = own.iter().any(|own| !own.is_idle).then(|| Encoded::new(&record, rules)).transpose()?;
            Ok((!own.is_empty()).then_some((record.context.id, own, audit, record.private.kept_from_fixes)))
        };
        self.reread(
            &self.keys("SELECT key FROM record WHERE digest IS NOT NULL")?,
            &corrected,
            &mut |key, corrected| {
                let Some((id, corrections, audit, kept)) = corrected else { return Ok(()) };
                exposure.add(number, &id, &kept);
                visit(id, &corrections);
                changed += u32::from(audit.is_some());
                audit.map_or(Ok(()), |audit| self.replace_audit(key, &audit, &mut shapes))
            },
        )?;
        self.connection.execute("UPDATE value_fix SET records = ? WHERE fix = ?", (changed, number))?;
        Ok(exposure)
    }

    /// Undoes all that was written since [`Self::begin_trial`].
    pub fn take_back_trial(&mut self) -> Result<()> {
        self.connection.execute_batch("ROLLBACK TO trial; RELEASE trial")?;
        self.rules.value_fixes = self.value_fixes()?;
        Ok(())
    }

    /// What is written from here on can be taken back by [`Self::take_back_trial`].
    pub fn begin_trial(&self) -> Result<()> {
        Ok(self.connection.execute_batch("SAVEPOINT trial")?)
    }

    /// Drops the audits of the records that a value fix changes today, which may be more than when it was made.
    pub(super) fn forget_value_fix(&self, number: u32) -> Result<()> {
        if self.keys(&format!("SELECT fix FROM value_fix WHERE fix = {number}"))?.is_empty() {
            return Ok(());
        }
        let is_changed =
            |record: FixedRecord<'_>| Ok(record.corrections.iter().any(|own| own.fix == number && !own.is_idle));
        let mut changed = 0;
        self.reread(
            &self.keys("SELECT key FROM record WHERE digest IS NOT NULL")?,
            &is_changed,
            &mut |key, is_changed| {
                if is_changed {
                    changed +=
                        self.connection.prepare_cached("DELETE FROM audit WHERE key = ?")?.execute([key])? as u32;
                }
                Ok(())
            },
        )?;
        self.connection.execute("UPDATE value_fix SET records = ? WHERE fix = ?", (changed, number))?;
        Ok(())
    }
}
