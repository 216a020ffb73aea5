//! Tries rules on all the records that they may reach, in a way that can be taken back.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashSet;

use super::content::FixContent;
use super::keep::{Exposure, NewFix};
use super::pairing;
use crate::error::{Error, Result};
use crate::record::{FixedRecord, Loss, ValueChange};
use crate::text::shorten;
use crate::values::{NewIri, NewValue, ValueFixes, ValueRule, each_value, typed_parts};
use crate::workspace::Workspace;
use crate::workspace::audit::EncodedAudit;

/// What the rules of a fix did. The fix is in the workspace until it is [taken back](Self::take_back).
#[derive(Debug, Default)]
pub struct Trial {
    pub number: u32,
    pub values: u64,
    /// The records that it changed.
    pub ids: Vec<String>,
    /// The private values that it would make public.
    pub exposure: Exposure,
    /// What was lost, with the id of its record and the value.
    pub losses: Vec<(Loss, String)>,
    /// The headings that have, as a part, a term that it changed.
    pub still_holding: BTreeSet<String>,
    /// Each change in words, and how many values it was made to. Only if it was asked for.
    pub details: Option<BTreeMap<(usize, String), u64>>,
    /// For each rule.
    pub(super) is_matched: Vec<bool>,
    /// By rule, the first record that cannot take it and why, and how many others there are.
    pub(super) obstacles: BTreeMap<usize, (String, u64)>,
    /// The fixes before this one.
    pub(super) earlier: ValueFixes,
}

impl Trial {
    pub(super) fn run(
        workspace: &mut Workspace,
        content: &FixContent,
        fix: NewFix<'_>,
        wants_details: bool,
    ) -> Result<Self> {
        let number = workspace.next_fix()?;
        let earlier = workspace.value_fixes()?;
        workspace.connection.execute_batch("SAVEPOINT trial")?;
        content.store(workspace, number, fix)?;
        let fixes = &mut workspace.rules.value_fixes;
        fixes.making_public.extend(fix.makes_public.then_some(number));
        content
            .rules
            .iter()
            .try_for_each(|rule| fixes.rules.add(number, rule.clone(), false))
            .map_err(Error::internal)?;
        let collections = fixes.rules.collections_with_descendants();
        workspace.rules.value_fixes.rules.holders = workspace.holders(collections)?;
        let (is_matched, details) = (vec![false; content.rules.len()], wants_details.then(BTreeMap::new));
        let mut trial = Self { number, is_matched, details, earlier, ..Self::default() };
        let names_few =
            content.rules.iter().all(|rule| !rule.ids.is_empty()) && content.rules.len() <= workspace.size()? / 2;
        let keys = match fix.snapshot {
            Some(snapshot) => snapshot.keys_within_reach(&workspace.rules.value_fixes.rules, number),
            None if names_few => workspace.keys(&format!(
                "SELECT key FROM record WHERE id IN (SELECT id FROM amendment WHERE fix = {number}) ORDER BY key"
            ))?,
            None => workspace.all_keys()?,
        };
        let (rules, retired, mut shapes) = (&workspace.rules, retired_terms(&content.rules), FxHashSet::default());
        let fixed = |mut record: FixedRecord<'_>| {
            let holding = headings_holding(&record, &retired);
            let has_changed =
                record.value_changes.iter().any(|change| change.fix == number && change.outcome.has_changed);
            let audit = has_changed.then(|| EncodedAudit::new(&record, rules)).transpose()?;
            record.value_changes.retain(|change| change.fix == number);
            Ok((record.context.id, record.value_changes, audit, record.private.kept_from_fixes, holding))
        };
        workspace.reread(&keys, &fixed, &mut |key, (id, changes, audit, kept, holding)| {
            trial.exposure.add(number, &id, &kept);
            trial.still_holding.extend(holding);
            changes.into_iter().for_each(|change| trial.note(&id, change, &content.rules));
            trial.ids.extend(audit.is_some().then_some(id));
            audit.map_or(Ok(()), |audit| workspace.replace_audit(key, &audit, &mut shapes))
        })?;
        workspace
            .connection
            .execute("UPDATE value_fix SET records = ? WHERE fix = ?", (trial.ids.len() as u32, number))?;
        Ok(trial)
    }

    fn note(&mut self, id: &str, change: ValueChange, rules: &[ValueRule]) {
        let first = self.earlier.rules.all.len();
        change.outranked.iter().chain([&change.rule]).for_each(|rule| self.is_matched[rule - first] = true);
        let (at, outcome) = (change.rule - first, &change.outcome);
        let value = || format!("{id} \"{}\"", shorten(change.was.as_deref().unwrap_or_default(), 80));
        if let Some(obstacle) = &outcome.obstacle {
            self.obstacles
                .entry(at)
                .and_modify(|(_, others)| *others += 1)
                .or_insert_with(|| (format!("in {id}, {obstacle}"), 0));
        } else if outcome.has_changed {
            self.values += u64::from(!change.is_chained);
            self.losses.extend(outcome.losses.iter().map(|loss| match loss {
                Loss::Iri(heading) => (loss.clone(), format!("{id} \"{heading}\"")),
                _ => (loss.clone(), value()),
            }));
            let keeps_iri = change.iri.is_some() && rules[at].new_iri == NewIri::Keep;
            if let (Some(old), [new], true) = (change.was.as_deref(), &change.became[..], keeps_iri)
                && !old.is_empty()
                && pairing::likeness(old, new).is_none()
            {
                self.losses.push((Loss::WordsOfIri, format!("{} became \"{}\"", value(), shorten(new, 80))));
            }
            if let Some(details) = &mut self.details {
                *details.entry((at, rules[at].change_in_words(&change))).or_default() += 1;
            }
        }
    }

    /// Undoes all that it wrote.
    pub(super) fn take_back(&mut self, workspace: &mut Workspace) -> Result<()> {
        workspace.rules.value_fixes = std::mem::take(&mut self.earlier);
        Ok(workspace.connection.execute_batch("ROLLBACK TO trial; RELEASE trial")?)
    }

    /// Runs `read` on the records as they were before this fix.
    pub(super) fn before<T>(&mut self, workspace: &mut Workspace, read: impl FnOnce(&Workspace) -> T) -> T {
        std::mem::swap(&mut workspace.rules.value_fixes, &mut self.earlier);
        let outcome = read(workspace);
        std::mem::swap(&mut workspace.rules.value_fixes, &mut self.earlier);
        outcome
    }
}

fn is_of_terms(field: &str) -> bool {
    field.starts_with("subject/") || field == "genre"
}

/// The terms that the rules do away with in all records.
fn retired_terms(rules: &[ValueRule]) -> FxHashSet<&str> {
    let general =
        rules.iter().filter(|rule| rule.ids.is_empty() && rule.new_value != NewValue::Keep && is_of_terms(&rule.field));
    general
        .filter_map(|rule| {
            rule.value
                .text()
                .filter(|old| !rule.new_value.texts().iter().any(|new| new.split("--").any(|part| part == *old)))
        })
        .collect()
}

/// A heading that was typed into one element has no parts that a rule could reach.
fn headings_holding(record: &FixedRecord<'_>, terms: &FxHashSet<&str>) -> Vec<String> {
    let (record, mut headings) = (record.for_librarian(), Vec::new());
    if let Some(top) = record.mods().filter(|top| !terms.is_empty() && top.xml().contains("--")) {
        each_value(top, &is_of_terms, &mut |value| {
            let holds = typed_parts(&value.text).any(|part| terms.contains(part));
            headings.extend(holds.then(|| format!("{} \"{}\"", value.field, value.text)));
        });
    }
    headings
}
