//! Reads audits and unused inputs back.

use rusqlite::OptionalExtension;
use rustc_hash::{FxHashMap, FxHashSet};

use super::collections::Wholes;
use super::database::{self, column, damaged, from_json, rows, to_json, value};
use super::selection::Unused;
use super::{Audit, Selection, Workspace};
use crate::error::Result;
use crate::mapping::Leftover;
use crate::pipeline::{Accounts, HarvestCounts, Summary, Tally};
use crate::record::{Audience, Context, CutRecord, Gate, Verdicts};
use crate::resource_type::Status;

fn decode(content: &[u8], has_vanished: bool, verdicts: &Verdicts) -> Result<Audit> {
    let audit: Audit = postcard::from_bytes(content).map_err(damaged)?;
    Ok(Audit { has_vanished, restrictions: verdicts.of_record(&audit.id, audit.native_id()).to_vec(), ..audit })
}

impl Workspace {
    pub fn keys(&self, query: &str) -> Result<Vec<i64>> {
        column(&self.connection, query, [])
    }

    pub fn texts(&self, query: &str, arguments: impl rusqlite::Params) -> Result<Vec<String>> {
        database::texts(&self.connection, query, arguments)
    }

    pub fn key(&self, id: &str) -> Result<Option<i64>> {
        Ok(value(&self.connection, "SELECT key FROM record WHERE id = ?", [id]).optional()?)
    }

    pub fn each_audit(&self, only: Option<&[i64]>, mut visit: impl FnMut(i64, Audit) -> Result<()>) -> Result<()> {
        let vanished: FxHashSet<_> = self.keys("SELECT key FROM record WHERE vanished")?.into_iter().collect();
        let verdicts = self.verdicts()?;
        let filter = if only.is_some() { "WHERE key IN (SELECT value FROM json_each(?))" } else { "" };
        let mut select = self.connection.prepare(&format!("SELECT key, content FROM audit {filter}"))?;
        let mut rows = select.query(rusqlite::params_from_iter(only.map(|keys| to_json(&keys))))?;
        while let Some(row) = rows.next()? {
            let key = row.get(0)?;
            visit(key, decode(row.get_ref(1)?.as_blob().map_err(damaged)?, vanished.contains(&key), &verdicts)?)?;
        }
        Ok(())
    }

    /// As they are stored, which is as the librarian sees them, whoever the selection's audience is.
    pub fn stored_audits(&self, selection: &Selection, mut visit: impl FnMut(i64, Audit) -> Result<()>) -> Result<()> {
        let chosen = self.chosen(selection)?;
        self.each_audit(selection.only.as_deref(), |key, audit| {
            if chosen.as_ref().is_none_or(|chosen| chosen.contains(&key)) { visit(key, audit) } else { Ok(()) }
        })
    }

    /// A record of which the audience may see only a part is audited again, as the gate passes it. Those come last.
    pub fn audits(&self, selection: &Selection, mut visit: impl FnMut(Audit) -> Result<()>) -> Result<()> {
        const MOST_AT_ONCE: usize = 10_000;
        let (audience, verdicts, rules) = (selection.audience, self.verdicts()?, &self.rules);
        let withheld = Gate::new(audience, &verdicts, &rules.base).withheld_names();
        let mut wholes = Wholes::new(self, withheld);
        let mut visit = |audit| visit(wholes.complete(audit)?);
        let with_private = if audience.sees_private_text() { Vec::new() } else { self.keys_with_private_text()? };
        let (with_private, mut to_cut) = (FxHashSet::from_iter(with_private), Vec::new());
        self.stored_audits(selection, |key, audit| {
            if !audience.may_see(&audit.restrictions) {
                Ok(())
            } else if with_private.contains(&key) || withheld.is_some_and(|withheld| audit.names_any(withheld)) {
                to_cut.push(key);
                Ok(())
            } else {
                visit(audit)
            }
        })?;
        for keys in to_cut.chunks(MOST_AT_ONCE) {
            let mut cut = FxHashMap::default();
            let audit = |record: &CutRecord<'_>| Audit::new(record, rules.derive(record), rules);
            self.through_gate(keys, audience, &audit, &mut |key, audit| {
                cut.insert(key, audit);
                Ok(())
            })?;
            self.each_audit(Some(keys), |key, whole| {
                cut.remove(&key).map_or(Ok(()), |cut| visit(whole.narrowed_to(cut)))
            })?;
        }
        Ok(())
    }

    pub fn context(&self, key: i64) -> Result<Context> {
        from_json(&value::<String>(&self.connection, "SELECT context FROM original WHERE key = ?", [key])?)
    }

    pub fn audit(&self, id: &str) -> Result<Option<Audit>> {
        let query = "SELECT content, vanished FROM audit JOIN record USING (key) WHERE id = ?";
        let mut select = self.connection.prepare_cached(query)?;
        let row: Option<(Vec<u8>, bool)> = select.query_row([id], |row| row.try_into()).optional()?;
        let Some((content, has_vanished)) = row else { return Ok(None) };
        Wholes::new(self, None).complete(decode(&content, has_vanished, &*self.verdicts()?)?).map(Some)
    }

    /// The record that a user means by an id or a subject's IRI.
    pub fn find(&self, given: &str) -> Result<Option<Audit>> {
        let given = given.trim();
        let of_iri = self.rules.base.id_of(given.trim_start_matches('<').trim_end_matches('>'));
        // A sheet may keep the apostrophe that guards an id such as `-1a`.
        let spellings = [Some(given), of_iri.as_deref(), given.strip_prefix('\'')];
        spellings.into_iter().flatten().find_map(|id| self.audit(id).transpose()).transpose()
    }

    /// An id spelled like this one but for case, a PID's colon, or the zeros that a spreadsheet cuts off.
    pub fn similar_id(&self, id: &str) -> Result<Option<String>> {
        let query = "SELECT id FROM record
            WHERE ltrim(lower(replace(id, ':', '_')), '0') = ltrim(lower(replace(?, ':', '_')), '0')";
        Ok(value(&self.connection, query, [id.trim()]).optional()?)
    }

    /// The collections and parents that are named, and were not harvested themselves.
    pub fn unharvested(&self) -> Result<FxHashSet<String>> {
        let query = "SELECT parent FROM (SELECT DISTINCT parent FROM link)
            WHERE NOT EXISTS (SELECT 1 FROM record WHERE id = parent OR alias = parent)";
        Ok(self.texts(query, [])?.into_iter().collect())
    }

    /// The id of each record that its source, and so its children, know by another.
    pub fn aliases(&self) -> Result<FxHashMap<String, String>> {
        let query = "SELECT alias, min(id) FROM record
            WHERE alias IN (SELECT parent FROM link) AND alias NOT IN (SELECT id FROM record) GROUP BY alias";
        rows(&self.connection, query, [])
    }

    pub fn count_rejected(&self) -> Result<u64> {
        Ok(self.keys("SELECT rowid FROM unused WHERE rejected")?.len() as u64)
    }

    /// The summary of a run that harvested nothing, with all the inputs that were ever rejected.
    pub fn summary(&self) -> Result<Summary> {
        let vanished = self.keys("SELECT key FROM record WHERE vanished")?.len() as u64;
        let accounts = Accounts { rejected: self.count_rejected()?, ..Accounts::default() };
        let changes = HarvestCounts { vanished, ..HarvestCounts::default() };
        Ok(Summary { changes: Some(changes), ..Summary::new(accounts, self.tally()?, &self.rules) })
    }

    pub fn tally(&self) -> Result<Tally> {
        let mut tally = Tally::default();
        tally.stale = self.ids_of_lost_fixes()?.len() as u64;
        tally.restricted = self.count_withheld(&Selection::all(Audience::WithPrivate))?;
        self.audits(&Selection::all(Audience::Librarian), |audit| {
            tally.note_names(audit.names.iter().map(String::as_str), &self.rules);
            tally.own_rules_used.extend(&audit.own_rules_used);
            tally.restricted.private_texts += if audit.is_restricted() { 0 } else { audit.private_texts };
            tally.stale += u64::from(!audit.stale.is_empty());
            if audit.format.is_some() {
                tally.count(&audit.typing, !audit.findings.is_empty(), &self.rules);
                if audit.typing.status(&self.rules.scheme) == Status::Missing {
                    *tally.untyped_by_collection.entry(audit.collection().to_owned()).or_default() += 1;
                }
            }
            Ok(())
        })?;
        Ok(tally)
    }

    pub fn leftovers(&self, shape: i64) -> Result<Vec<Leftover<'static>>> {
        let content: Vec<u8> = value(&self.connection, "SELECT content FROM leftovers WHERE shape = ?", [shape])?;
        postcard::from_bytes(&content).map_err(damaged)
    }

    /// Each with its number among all of them.
    pub fn unused(&self, selection: &Selection, mut visit: impl FnMut(u64, Unused) -> Result<()>) -> Result<()> {
        let verdicts = self.verdicts()?;
        let gate = Gate::new(selection.audience, &verdicts, &self.rules.base);
        let withheld = gate.withheld_names();
        let is_withheld = |unused: &Unused| {
            let mut texts = unused.id.iter().chain([&unused.file, &unused.cause]);
            withheld.is_some_and(|withheld| texts.any(|text| withheld.are_in_message(text)))
        };
        let mut select =
            self.connection.prepare("SELECT rejected, file, line, id, cause, content FROM unused ORDER BY rowid")?;
        let rows = select.query_map([], |row| {
            let xml = row.get_ref(5)?.as_bytes_or_null()?.unwrap_or_default();
            let (is_rejected, file, line, id, cause) = row.try_into()?;
            let cause = gate.cause_of_rejection(cause, xml, &self.rules.mapping.private);
            Ok(Unused { is_rejected, file, line, id, cause })
        })?;
        (1..).zip(rows).try_for_each(|(number, unused)| match unused? {
            unused if selection.covers(&unused) && !is_withheld(&unused) => visit(number, unused),
            _ => Ok(()),
        })
    }
}
