//! What `migrate` and `convert` say when they are done.

use super::session::{Session, as_argument};
use super::terminal::indented_width;
use crate::error::Result;
use crate::harvest::{self, SettingFile, SourceState};
use crate::observer::Observer;
use crate::pipeline::{Accounts, Summary, Tally};
use crate::table::{Cell, aligned};
use crate::text::{counted, thousands};
use crate::workspace::Workspace;

const COLLECTIONS_SHOWN: usize = 10;

pub fn of_conversion(summary: &Summary, session: &Session) {
    let (terminal, tally) = (&session.terminal, &summary.tally);
    terminal.say(&accounts(&summary.accounts));
    terminal.say(&format!("Types: {}", type_counts(tally)));
    terminal.withheld(&tally.restricted);
    terminal.withheld_names(&tally.ids_naming_withheld);
    if tally.unknown > 0 {
        let (records, advice) = (counted(tally.unknown, "record"), "`migrate` and `report unknown-values` show it");
        terminal.alert(&format!("an unknown value gave no triple in {records}; {advice}"));
    }
    let others = listed([(tally.nonstandard, "with a non-standard value"), (tally.with_findings, "with findings")]);
    if !others.is_empty() {
        terminal.say(&format!("Records: {others}; `migrate` keeps them for reports"));
    }
    warnings(summary, session);
}

pub fn of_migration(summary: &Summary, workspace: &Workspace, session: &Session) -> Result<()> {
    let (terminal, tally) = (&session.terminal, &summary.tally);
    summary.changed_settings.iter().for_each(|change| terminal.say_under("changed: ", change));
    if summary.accounts.seen() > 0 {
        terminal.say(&accounts(&summary.accounts));
    }
    let counts = summary.changes.clone().unwrap_or_default();
    let changes = listed([
        (counts.new, "new"),
        (counts.renamed, "with a new id"),
        (counts.changed, "changed"),
        (counts.unchanged, "unchanged"),
        (counts.deleted, "deleted"),
        (counts.pruned, "pruned"),
    ]);
    let changes = if changes.is_empty() { changes } else { format!(" ({changes})") };
    terminal.say(&format!("{} in {}{changes}", counted(tally.records, "record"), workspace.folder().display()));
    let withheld = [tally.restricted.in_words(), tally.restricted.excluded_in_words()];
    withheld.iter().flatten().for_each(|words| terminal.say(&format!("Among them {words}")));

    let origins = tally.by_status.iter().map(|(status, count)| (status.name().to_owned(), *count));
    section("By type", &summary.types, session);
    section("By origin", &origins.collect::<Vec<_>>(), session);
    let mut collections = Vec::from_iter(tally.untyped_by_collection.clone());
    collections.sort_by_key(|(_, count)| std::cmp::Reverse(*count));
    let rest = collections.split_off(collections.len().min(COLLECTIONS_SHOWN));
    let more = format!("{} more", thousands(rest.len() as u64));
    collections.extend((!rest.is_empty()).then(|| (more, rest.iter().map(|(_, count)| count).sum())));
    section("Collections that still lack types", &collections, session);
    let mut doubts = tally.restricted.warnings();
    doubts.extend(harvest::setting_files(workspace)?.iter().filter_map(|file| edit_warning(file, session)));
    if !summary.warnings.is_empty() || !doubts.is_empty() || summary.has_default_base {
        terminal.say("");
    }
    doubts.iter().for_each(|doubt| terminal.warn(doubt));
    warnings(summary, session);
    Ok(())
}

/// If the file was edited after the workspace read it, says which command takes the edit in.
pub fn edit_warning(file: &SettingFile, session: &Session) -> Option<String> {
    let command = session.command(&format!("migrate {} {}", file.flag, as_argument(&file.argument)));
    matches!(file.since, SourceState::Changed).then(|| {
        format!("{} has been edited since the workspace read it; `{command}` takes the edit in", file.path.display())
    })
}

/// `20 stated, 8 missing`
pub fn type_counts(tally: &Tally) -> String {
    listed(tally.by_status.iter().map(|(status, count)| (*count, status.name())))
}

/// `8 inputs: 2 migrated, 1 copy, 4 skipped (4 not a record), 1 rejected`
fn accounts(accounts: &Accounts) -> String {
    let copies = if accounts.copies == 1 { "copy" } else { "copies" };
    let reasons =
        if accounts.skipped.is_empty() { String::new() } else { format!(" ({})", accounts.skipped_in_words()) };
    let [migrated, copied, skipped, rejected] =
        [accounts.migrated, accounts.copies, accounts.skipped.values().sum(), accounts.rejected].map(thousands);
    let inputs = counted(accounts.seen(), "input");
    format!("{inputs}: {migrated} migrated, {copied} {copies}, {skipped} skipped{reasons}, {rejected} rejected")
}

/// `3 new, 1 changed`, without the counts that are zero.
pub fn listed<'a>(counts: impl IntoIterator<Item = (u64, &'a str)>) -> String {
    let counts = counts.into_iter().filter(|(count, _)| *count > 0);
    counts.map(|(count, what)| format!("{} {what}", thousands(count))).collect::<Vec<_>>().join(", ")
}

fn section(heading: &str, counts: &[(String, u64)], session: &Session) {
    let number = |count| Cell::Number(format!("{:>5}", thousands(count)).into());
    let rows: Vec<_> = counts.iter().map(|(name, count)| vec![number(*count), name.as_str().into()]).collect();
    if !rows.is_empty() {
        session.terminal.say_under(&format!("\n{heading}"), &indented(&rows, &std::io::stderr()));
    }
}

/// Each row on a new line, within the terminal's width.
pub fn indented(rows: &[Vec<Cell>], stream: &impl std::io::IsTerminal) -> String {
    aligned(rows.iter(), indented_width(stream)).map(|line| format!("\n  {line}")).collect()
}

fn warnings(summary: &Summary, session: &Session) {
    summary.warnings.iter().for_each(|warning| session.terminal.warn(warning));
    if summary.has_default_base {
        let note = format!("subjects start with {}; set your own with --base-iri", crate::rdf::iri::DEFAULT_BASE);
        session.terminal.say_under("note: ", &note);
    }
}
