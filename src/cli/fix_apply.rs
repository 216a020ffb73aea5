use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use clap::Args;

use super::output::Output;
use super::session::Session;
use crate::error::Result;
use crate::fix::{self, BroughtBack, FixFile, NewFix, RuleLines, TripleChanges, TripleEffect};
use crate::record::{Audience, Loss};
use crate::table::printable;
use crate::text::{counted, listed, thousands};
use crate::workspace::{Selection, Workspace};

/// Apply sheets, queries or updates, each as one fix: all of them, or nothing
#[derive(Args)]
#[command(after_help = "\
Examples:
  modsgraph fix apply sheet.xlsx --dry-run
  modsgraph fix apply queries/fixes/topics-to-places.rq")]
pub struct Apply {
    /// A sheet of rules, records, types or exclusions as CSV, xlsx, ods or xls; a SELECT query (.rq); or an update (.ru)
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// Show what would change, and change nothing
    #[arg(long)]
    dry_run: bool,
    /// Name the rows that match nothing and keep them for later harvests, rather than refuse the file
    #[arg(long)]
    skip_unmatched: bool,
    /// Let it make private text public, in this harvest and later ones
    #[arg(long)]
    make_public: bool,
}

impl Apply {
    pub fn run(self, session: &Session) -> Result<()> {
        let (mut workspace, mut results) = (session.open_to_write()?, Vec::new());
        for file in &self.files {
            let fix = NewFix {
                name: &file.display().to_string(),
                makes_public: self.make_public,
                skips_unmatched: self.skip_unmatched,
            };
            let applier = Applier { fix, is_dry_run: self.dry_run, is_one_of_several: self.files.len() > 1, session };
            let result = applier.apply(file, &mut workspace);
            results.push(result.map_err(|error| match results.len() {
                0 => error,
                _ => error.with_more_help("the files before this one were not applied either"),
            })?);
        }
        if !self.dry_run && results.iter().any(|(is_made, _)| *is_made) {
            workspace.commit()?;
        }
        results.iter().for_each(|(_, words)| session.terminal.say(words));
        Ok(())
    }
}

/// One file of `fix apply`.
struct Applier<'a> {
    fix: NewFix<'a>,
    is_dry_run: bool,
    is_one_of_several: bool,
    session: &'a Session,
}

impl Applier<'_> {
    /// Whether it made a fix, and what to say of that once it is kept.
    fn apply(&self, file: &Path, workspace: &mut Workspace) -> Result<(bool, String)> {
        let (number, excluded_before) = (workspace.next_fix()?, excluded(workspace)?);
        let changed = match FixFile::read(workspace, file, self.fix)? {
            FixFile::Triples(changes) => self.change_triples(&changes, workspace)?,
            FixFile::Rules(lines) => self.change_values(lines, workspace)?,
        };
        if workspace.next_fix()? == number {
            let misses_private_text =
                FixFile::is_sparql(file) && !self.fix.makes_public && !workspace.keys_with_private_text()?.is_empty();
            let hint =
                if misses_private_text { ". SPARQL does not see private text, which a sheet can change" } else { "" };
            return Ok((false, self.named(&format!("Nothing changes, so no fix was made{hint}"))));
        }
        let excluded = self.excluded_since(&excluded_before, workspace)?;
        let (change, exclude) = if self.is_dry_run { ("change", "exclude") } else { ("changed", "excluded") };
        let changed = changed.or_else(|| excluded.is_none().then(|| "nothing yet".to_owned()));
        let parts = [changed.map(|what| format!("{change} {what}")), excluded.map(|what| format!("{exclude} {what}"))];
        let (did, undo) = (
            Vec::from_iter(parts.into_iter().flatten()).join(", and "),
            self.session.command(&format!("fix undo {number}")),
        );
        let words = if self.is_dry_run {
            format!("Would {did}. Nothing was applied")
        } else {
            format!("Fix {number} {did}\n`{undo}` takes it back")
        };
        Ok((true, self.named(&words)))
    }

    fn named(&self, message: &str) -> String {
        if self.is_one_of_several && !message.starts_with(self.fix.name) {
            format!("{}: {message}", self.fix.name)
        } else {
            message.to_owned()
        }
    }

    fn alert(&self, message: &str) {
        self.session.terminal.alert(&self.named(message));
    }

    fn say_skipped(&self, rows: [(u64, &str); 2]) {
        for (count, why) in rows.into_iter().filter(|(count, _)| *count > 0) {
            self.session.terminal.say(&self.named(&format!("Skipped {} {why}", counted(count, "row"))));
        }
    }

    /// How many records it has excluded, in words.
    fn excluded_since(&self, before: &BTreeMap<String, String>, workspace: &Workspace) -> Result<Option<String>> {
        let mut new = excluded(workspace)?;
        new.retain(|id, reason| before.get(id) != Some(reason));
        if new.is_empty() {
            return Ok(None);
        } else if self.is_dry_run {
            comment(new.iter().map(|(id, reason)| format!("{id} is excluded: {reason}")))?;
        }
        let members =
            workspace.count_withheld(&Selection::all(Audience::WithRestrictedAndPrivate))?.members_of_excluded;
        if members > 0 {
            self.alert(&format!(
                "the members of an excluded collection stay: {}; exclude them too if they must go",
                counted(members, "record")
            ));
        }
        Ok(Some(counted(new.len() as u64, "record")))
    }

    fn change_triples(&self, changes: &TripleChanges, workspace: &mut Workspace) -> Result<Option<String>> {
        changes.warnings.iter().for_each(|warning| self.alert(warning));
        self.say_skipped([(changes.blank, "with no type"), (changes.unchanged, "whose record has that type already")]);
        let Some(effect) = changes.apply(workspace, self.fix)?.filter(|effect| effect.records > 0) else {
            return Ok(None);
        };
        if self.is_dry_run {
            show(&effect)?;
        }
        let (removed, added) = (counted(effect.removed.len() as u64, "triple"), thousands(effect.added.len() as u64));
        Ok(Some(format!("{}: {removed} removed, {added} added", counted(effect.records, "record"))))
    }

    fn change_values(&self, lines: RuleLines, workspace: &mut Workspace) -> Result<Option<String>> {
        lines.warnings.iter().for_each(|warning| self.alert(warning));
        let (blank, mut effect) = (lines.blank, lines.apply(workspace, self.fix, self.is_dry_run)?);
        if effect.trial.exposure.count > 0 {
            return Err(fix::makes_public(self.fix.name, &effect.trial.exposure));
        }
        self.say_skipped([(blank, "with nothing new"), (effect.done_before, "that an earlier fix has carried out")]);
        if !effect.unmatched.is_empty() {
            let rows = counted(effect.unmatched.len() as u64, "row");
            self.alert(&format!(
                "nothing matches {rows} today; rules and exclusions are kept for later harvests\n  {}",
                effect.unmatched.join("\n  ")
            ));
        }
        if !effect.is_kept || effect.trial.ids.is_empty() {
            return Ok(None);
        }
        self.name_losses(&effect.trial.losses);
        if !effect.trial.still_holding.is_empty() {
            let headings = Vec::from_iter(effect.trial.still_holding.iter().cloned());
            let (count, advice) = (counted(headings.len() as u64, "heading"), "a row with a pattern reaches them");
            self.alert(&format!(
                "an old term still stands in {count} typed as one text ({}); {advice}",
                listed(&headings)
            ));
        }
        effect.brought_back(workspace, !self.is_dry_run)?.map(|back| self.warn_of_return(&back)).transpose()?;
        if self.is_dry_run {
            show(&effect.in_triples(workspace)?)?;
            let details = effect.trial.details.iter().flatten();
            comment(details.map(|((_, words), count)| format!("{}: {words}", counted(*count, "value"))))?;
        }
        Ok(Some(format!(
            "{} in {}",
            counted(effect.trial.values, "value"),
            counted(effect.trial.ids.len() as u64, "record")
        )))
    }

    fn name_losses(&self, losses: &[(Loss, String)]) {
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
                Loss::NoPlace(name) => (format!("the new field has no place for the {name} of"), "value", ""),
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
                format!("\n  and {} more, which --dry-run names", others.len())
            };
            self.alert(&format!(
                "{before} {}{after}:\n  {}{others}",
                counted(values.len() as u64, noun),
                named.join("\n  ")
            ));
        }
    }

    fn warn_of_return(&self, BroughtBack { updates, ids, sheet }: &BroughtBack) -> Result<()> {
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
        self.alert(&format!(
            "this brings back a value that the update of fix {updates} had moved or removed (in {ids}). {advice}"
        ));
        Ok(())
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

fn comment(lines: impl Iterator<Item = String>) -> Result<()> {
    let lines = Vec::from_iter(lines);
    Output::STANDARD.write(|out| Ok(lines.iter().try_for_each(|line| writeln!(out, "# {}", printable(line)))?))
}

fn show(TripleEffect { removed, added, .. }: &TripleEffect) -> Result<()> {
    let mut lines: Vec<_> =
        removed.iter().map(|triple| ('-', triple)).chain(added.iter().map(|triple| ('+', triple))).collect();
    lines.sort_by_cached_key(|(sign, triple)| (triple.subject.to_string(), *sign == '+'));
    lines.dedup();
    Output::STANDARD.write(|out| Ok(lines.iter().try_for_each(|(sign, triple)| writeln!(out, "{sign} {triple} ."))?))
}
