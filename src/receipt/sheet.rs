//! `values.csv`, and the totals that grow with it.

use std::io::Write;

use super::account::RecordAccount;
use super::balance::Balances;
use crate::error::Result;
use crate::record::FixedRecord;
use crate::table::SeparatedWriter;
use crate::workspace::{Selection, Workspace};

pub struct Receipt<'a> {
    writer: SeparatedWriter<'a>,
    totals: Totals,
}

#[derive(Default)]
pub struct Totals {
    pub balances: Balances,
    /// How many rows have each fate, in the order of [`super::remark::Fate`].
    pub rows: [u64; 3],
    /// Selected, and not passed on.
    pub withheld_objects: u64,
}

impl<'a> Receipt<'a> {
    pub fn new(out: &'a mut dyn Write) -> Result<Self> {
        let mut writer = SeparatedWriter::new(b',', out);
        writer.write(["id", "field", "value", "fate", "reason"])?;
        Ok(Self { writer, totals: Totals::default() })
    }

    pub fn add(&mut self, id: &str, account: &RecordAccount) -> Result<()> {
        self.totals.balances.add(&account.balances);
        for row in &account.rows {
            self.totals.rows[row.fate as usize] += 1;
            self.writer.write([id, &row.field, &row.value, row.fate.name(), &row.reason])?;
        }
        Ok(())
    }

    /// Counts the selected records that the audience may not see. Nothing else is taken from them.
    pub fn finish(mut self, workspace: &Workspace, selection: &Selection) -> Result<Totals> {
        let (system_objects, mut keys) = (workspace.system_objects()?, Vec::new());
        workspace.stored_audits(selection, |key, audit| {
            let is_withheld = !selection.audience.may_see(&audit.restrictions) && !system_objects.contains(&audit.id);
            keys.extend(is_withheld.then_some(key));
            Ok(())
        })?;
        self.totals.withheld_objects = keys.len() as u64;
        let count = |record: FixedRecord<'_>| Ok(Balances::all_withheld(&record.for_librarian()));
        workspace.reread(&keys, &count, &mut |_, balances| {
            self.totals.balances.add(&balances);
            Ok(())
        })?;
        self.writer.finish()?;
        Ok(self.totals)
    }
}
