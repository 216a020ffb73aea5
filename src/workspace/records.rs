//! Reads the stored XML again, and passes it through the value fixes and the gate.

use super::database::{decompress, from_json, value};
use super::{Selection, Workspace};
use crate::error::Result;
use crate::machine::parallel;
use crate::record::{Audience, CutRecord, FixedRecord, Gate, reread};

/// How much XML is read before it is spread over the cores.
const CHUNK_BYTES: usize = 8 * 1024 * 1024;

/// Takes from a record whatever must outlive its XML, on any thread.
type ExtractCut<'a, T> = &'a (dyn Fn(&CutRecord<'_>) -> T + Sync);

impl Workspace {
    /// The selected records and objects without MODS, in order of id, as the selection's audience may see them.
    pub fn records<T: Send>(
        &self,
        selection: &Selection,
        extract: ExtractCut<'_, T>,
        consume: &mut dyn FnMut(T) -> Result<()>,
    ) -> Result<()> {
        self.through_gate(&self.selected_keys(selection)?, selection.audience, extract, &mut |_, one| consume(one))
    }

    /// As [`Self::records`], for those of these ids that the workspace has and the audience may see.
    pub fn records_by_id<'a, T: Send>(
        &self,
        ids: impl IntoIterator<Item = &'a str>,
        audience: Audience,
        extract: ExtractCut<'_, T>,
    ) -> Result<Vec<T>> {
        let keys = ids.into_iter().filter_map(|id| self.key(id).transpose()).collect::<Result<Vec<_>>>()?;
        let mut extracted = Vec::new();
        self.through_gate(&keys, audience, extract, &mut |_, one| {
            extracted.push(one);
            Ok(())
        })?;
        Ok(extracted)
    }

    /// Shows `extract` each selected record twice: whole, and as `other` may see it, if at all. `consume` gets its key.
    pub fn records_in_two_views<T: Send>(
        &self,
        selection: &Selection,
        other: Audience,
        extract: &(dyn Fn(&CutRecord<'_>, Option<&CutRecord<'_>>) -> T + Sync),
        consume: &mut dyn FnMut(i64, T) -> Result<()>,
    ) -> Result<()> {
        let verdicts = self.verdicts()?;
        let gate = Gate::new(other, &verdicts, &self.rules.base);
        let both = |record: FixedRecord<'_>| {
            let whole = record.for_librarian();
            Ok(gate.pass(&record, |cut| extract(&whole, Some(cut)))?.unwrap_or_else(|| extract(&whole, None)))
        };
        self.reread(&self.selected_keys(selection)?, &both, consume)
    }

    /// As it was harvested, for the librarian. Empty for an object without MODS.
    pub fn original_xml(&self, id: &str) -> Result<String> {
        let select = "SELECT xml FROM original JOIN record USING (key) WHERE id = ?";
        decompress(&value::<Vec<u8>>(&self.connection, select, [id])?)
    }

    pub fn selected_keys(&self, selection: &Selection) -> Result<Vec<i64>> {
        let all = || self.keys("SELECT key FROM record ORDER BY id");
        let mut keys = selection.only.as_deref().map_or_else(all, |keys| Ok(keys.to_vec()))?;
        if let Some(chosen) = self.chosen(selection)? {
            keys.retain(|key| chosen.contains(key));
        }
        Ok(keys)
    }

    pub fn through_gate<T: Send>(
        &self,
        keys: &[i64],
        audience: Audience,
        extract: ExtractCut<'_, T>,
        consume: &mut dyn FnMut(i64, T) -> Result<()>,
    ) -> Result<()> {
        let verdicts = self.verdicts()?;
        let gate = Gate::new(audience, &verdicts, &self.rules.base);
        let passed = |record: FixedRecord<'_>| gate.pass(&record, |cut| (extract(cut), cut.id_if_it_named_withheld()));
        self.reread(keys, &passed, &mut |key, passed| {
            let Some((extracted, id)) = passed else { return Ok(()) };
            self.naming_withheld.borrow_mut().extend(id);
            consume(key, extracted)
        })
    }

    /// The ids of the records that lost an element at the gate because it names a withheld object.
    pub fn ids_naming_withheld(&self) -> Vec<String> {
        self.naming_withheld.borrow().iter().cloned().collect()
    }

    pub fn reread<T: Send>(
        &self,
        keys: &[i64],
        extract: &(dyn Fn(FixedRecord<'_>) -> Result<T> + Sync),
        consume: &mut dyn FnMut(i64, T) -> Result<()>,
    ) -> Result<()> {
        reread_stored(&self.connection, &self.rules, keys, extract, consume)
    }
}

/// In chunks, since a connection serves one thread and `consume` may write to it.
pub fn reread_stored<T: Send>(
    connection: &rusqlite::Connection,
    rules: &crate::pipeline::Rules,
    keys: &[i64],
    extract: &(dyn Fn(FixedRecord<'_>) -> Result<T> + Sync),
    consume: &mut dyn FnMut(i64, T) -> Result<()>,
) -> Result<()> {
    let mut select = connection.prepare_cached("SELECT context, xml FROM original WHERE key = ?")?;
    let mut keys = keys.iter().peekable();
    while keys.peek().is_some() {
        let (mut chunk, mut bytes) = (Vec::new(), 0);
        while let Some(key) = keys.next_if(|_| bytes < CHUNK_BYTES) {
            let (context, xml): (String, Vec<u8>) = select.query_row([key], |row| row.try_into())?;
            bytes += context.len() + xml.len();
            chunk.push((*key, context, xml));
        }
        let one = |context: &str, xml: &[u8]| {
            reread(from_json(context)?, &decompress(xml)?, |record| rules.fix(record, extract))??
        };
        parallel::ordered(
            parallel::threads(),
            |feed| feed.push_all(chunk.into_iter().map(Ok), |(_, _, xml)| 4 * xml.len()),
            |(key, context, xml), extracted| extracted.push((key, one(&context, &xml))),
            |(key, extracted)| consume(key, extracted?),
        )?;
    }
    Ok(())
}
