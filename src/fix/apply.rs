//! Applies one fix, and says what it did and what to beware of. The command and the browser both go this way.

use std::collections::BTreeMap;

use super::brought_back::BroughtBack;
use super::keep::NewFix;
use super::lines::RuleLines;
use super::refusal::makes_public;
use super::triples::{TripleChanges, TripleEffect};
use crate::error::Result;
use crate::record::{Audience, Loss};
use crate::text::{counted, listed, thousands};
use crate::workspace::{Selection, Workspace};

/// What a file or a form asks for.
pub enum FixRequest {
    Triples(TripleChanges),
    Rules(RuleLines),
}

pub enum Remark {
    Warning(String),
    /// Rows that were passed over.
    Skipped(String),
    /// Only of a dry run: what would become of some values, or of a record.
    Detail(String),
    /// Only of a dry run.
    Triples(TripleEffect),
}

pub struct Applied {
    pub number: u32,
    /// `changed 3 values in 2 records`, or `change …` for a dry run.
    pub did: String,
}

pub struct Applier<'a> {
    pub fix: NewFix<'a>,
    /// It gives details. The caller then does not commit.
    pub is_dry_run: bool,
    pub tell: &'a mut dyn FnMut(Remark) -> Result<()>,
}

impl Applier<'_> {
    /// None if nothing changes. Nothing is kept until the workspace commits.
    pub fn apply(&mut self, request: FixRequest, workspace: &mut Workspace) -> Result<Option<Applied>> {
        let (number, excluded_before) = (workspace.next_fix()?, excluded(workspace)?);
        let changed = match request {
            FixRequest::Triples(changes) => self.change_triples(&changes, workspace)?,
            FixRequest::Rules(lines) => self.change_values(lines, workspace)?,
        };
        if workspace.next_fix()? == number {
            return Ok(None);
        }
        let excluded = self.excluded_since(&excluded_before, workspace)?;
        let (change, exclude) = if self.is_dry_run { ("change", "exclude") } else { ("changed", "excluded") };
        let changed = changed.or_else(|| excluded.is_none().then(|| "nothing yet".to_owned()));
        let parts = [changed.map(|what| format!("{change} {what}")), excluded.map(|what| format!("{exclude} {what}"))];
        Ok(Some(Applied { number, did: Vec::from_iter(parts.into_iter().flatten()).join(", and ") }))
    }

    fn warn(&mut self, message: String) -> Result<()> {
        (self.tell)(Remark::Warning(message))
    }

    fn say_skipped(&mut self, rows: [(u64, &str); 2]) -> Result<()> {
        let mut skipped = rows.into_iter().filter(|(count, _)| *count > 0);
        skipped.try_for_each(|(count, why)| {
            (self.tell)(Remark::Skipped(format!("Skipped {} {why}", counted(count, "row"))))
        })
    }

    /// How many records it has excluded, in words.
    fn excluded_since(&mut self, before: &BTreeMap<String, String>, workspace: &Workspace) -> Result<Option<String>> {
        let mut new = excluded(workspace)?;
        new.retain(|id, reason| before.get(id) != Some(reason));
        if new.is_empty() {
            return Ok(None);
        } else if self.is_dry_run {
            new.iter()
                .try_for_each(|(id, reason)| (self.tell)(Remark::Detail(format!("{id} is excluded: {reason}"))))?;
        }
        let members =
            workspace.count_withheld(&Selection::all(Audience::WithRestrictedAndPrivate))?.members_of_excluded;
        if members > 0 {
            let members = counted(members, "record");
            self.warn(format!(
                "the members of an excluded collection stay: {members}; exclude them too if they must go"
            ))?;
        }
        Ok(Some(counted(new.len() as u64, "record")))
    }

    fn change_triples(&mut self, changes: &TripleChanges, workspace: &mut Workspace) -> Result<Option<String>> {
        changes.warnings.iter().try_for_each(|warning| self.warn(warning.clone()))?;
        self.say_skipped([(changes.blank, "with no type"), (changes.unchanged, "whose record has that type already")])?;
        let Some(effect) = changes.apply(workspace, self.fix)?.filter(|effect| effect.records > 0) else {
            return Ok(None);
        };
        let (removed, added) = (counted(effect.removed.len() as u64, "triple"), thousands(effect.added.len() as u64));
        let words = format!("{}: {removed} removed, {added} added", counted(effect.records, "record"));
        if self.is_dry_run {
            (self.tell)(Remark::Triples(effect))?;
        }
        Ok(Some(words))
    }

    fn change_values(&mut self, lines: RuleLines, workspace: &mut Workspace) -> Result<Option<String>> {
        lines.warnings.iter().try_for_each(|warning| self.warn(warning.clone()))?;
        let (blank, mut effect) = (lines.blank, lines.apply(workspace, self.fix, self.is_dry_run)?);
        if effect.trial.exposure.count > 0 {
            return Err(makes_public(self.fix.name, &effect.trial.exposure));
        }
        self.say_skipped([(blank, "with nothing new"), (effect.done_before, "that an earlier fix has carried out")])?;
        if !effect.unmatched.is_empty() {
            let (count, rows) = (counted(effect.unmatched.len() as u64, "row"), effect.unmatched.join("\n  "));
            self.warn(format!(
                "nothing matches {count} today; rules and exclusions are kept for later harvests\n  {rows}"
            ))?;
        }
        if !effect.is_kept || effect.trial.ids.is_empty() {
            return Ok(None);
        }
        self.name_losses(&effect.trial.losses)?;
        if !effect.trial.still_holding.is_empty() {
            let headings = Vec::from_iter(effect.trial.still_holding.iter().cloned());
            let (count, advice) = (
                counted(headings.len() as u64, "heading"),
                "a row with a pattern reaches them, as Find and replace does",
            );
            self.warn(format!(
                "an old term still stands in {count} typed as one text ({}); {advice}",
                listed(&headings)
            ))?;
        }
        effect.brought_back(workspace, !self.is_dry_run)?.map(|back| self.warn_of_return(&back)).transpose()?;
        if self.is_dry_run {
            (self.tell)(Remark::Triples(effect.in_triples(workspace)?))?;
            for ((_, words), count) in effect.trial.details.iter().flatten() {
                (self.tell)(Remark::Detail(format!("{}: {words}", counted(*count, "value"))))?;
            }
        }
        let (values, records) =
            (counted(effect.trial.values, "value"), counted(effect.trial.ids.len() as u64, "record"));
        Ok(Some(format!("{values} in {records}")))
    }

    fn name_losses(&mut self, losses: &[(Loss, String)]) -> Result<()> {
        let mut by_kind = BTreeMap::<_, Vec<_>>::new();
        for (loss, value) in losses {
            let (before, noun, after) = match loss {
                Loss::TypedParts => {
                    ("the typed parts of".to_owned(), "heading", " did not fit the new words, and were joined")
                }
                Loss::Iri(_) => {
                    ("the IRI of".to_owned(), "subdivided heading", " was removed, since a part has changed")
                }
                Loss::WordsOfIri => {
                    ("check the IRI of".to_owned(), "value", ", which stays although the words are all new")
                }
                Loss::NoPlace(name) => (format!("there is no place for the {name} of"), "value", ""),
            };
            by_kind.entry((before, noun, after)).or_default().push(value.as_str());
        }
        for ((before, noun, after), values) in by_kind {
            const MOST_NAMED: usize = 20;
            let (named, others) =
                values.split_at(if self.is_dry_run { values.len() } else { values.len().min(MOST_NAMED) });
            let others = if others.is_empty() {
                String::new()
            } else {
                format!("\n  and {} more, which `fix apply --dry-run` names", others.len())
            };
            self.warn(format!(
                "{before} {}{after}:\n  {}{others}",
                counted(values.len() as u64, noun),
                named.join("\n  ")
            ))?;
        }
        Ok(())
    }

    fn warn_of_return(&mut self, BroughtBack { updates, ids, sheet }: &BroughtBack) -> Result<()> {
        let updates = Vec::from_iter(updates.iter().map(u32::to_string)).join(" and ");
        let (mut csv, ids) = (Vec::new(), listed(ids));
        sheet.write_separated(b',', &mut csv)?;
        let advice = match sheet.rows.is_empty() {
            true => "Undo that fix, and make the same change with a sheet".to_owned(),
            false => format!(
                "To change the MODS for good, undo that fix and apply this sheet:\n{}",
                String::from_utf8_lossy(&csv).trim_end()
            ),
        };
        self.warn(format!(
            "this brings back a value that the update of fix {updates} had moved or removed (in {ids}). {advice}"
        ))
    }
}

/// The reason for each excluded record, by its id.
fn excluded(workspace: &Workspace) -> Result<BTreeMap<String, String>> {
    let restrictions =
        if workspace.verdicts()?.excluded().is_some() { workspace.restrictions()? } else { Default::default() };
    Ok(restrictions
        .into_iter()
        .filter_map(|(id, all)| Some((id, crate::record::Restriction::exclusion(&all)?.1.to_owned())))
        .collect())
}
