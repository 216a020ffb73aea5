use std::path::{Path, PathBuf};

use clap::{Args, Subcommand};

use super::format::RowFormat;
use super::options::RowOptions;
use super::output::Output;
use super::session::Session;
use crate::error::Result;
use crate::fix::{self, Effect, FixFile, Lines, NewFix, TripleChanges, ValueEffect};
use crate::table::{Cell, Table, printable};
use crate::text::{counted, thousands};
use crate::workspace::{ListedFix, Workspace};

/// Apply, list and undo fixes; they outlast new harvests and mappings
#[derive(Args)]
#[command(after_help = "\
Example:
  modsgraph report suggestions -o sheet.csv
  modsgraph fix apply sheet.csv")]
pub struct Fix {
    #[command(subcommand)]
    action: Action,
}

#[derive(Subcommand)]
enum Action {
    /// Apply a sheet or a SPARQL Update as one fix: all of it, or nothing
    #[command(
        after_help = "Examples:\n  modsgraph fix apply sheet.xlsx --dry-run\n  modsgraph fix apply queries/fixes/retype.ru"
    )]
    Apply {
        /// A sheet of values (field, value, new_value…) or of types (id, type) as CSV, xlsx, ods or xls; or a .ru file
        file: PathBuf,
        /// Show the triples that would be removed and added, and change nothing
        #[arg(long)]
        dry_run: bool,
        /// Let it make private text public, in this harvest and later ones
        #[arg(long)]
        make_public: bool,
    },
    /// List the fixes
    #[command(after_help = "Example:\n  modsgraph fix list")]
    List(RowOptions),
    /// Take a fix back
    #[command(after_help = "Example:\n  modsgraph fix undo 1")]
    Undo {
        /// Its number in `fix list`
        #[arg(value_name = "N")]
        number: u32,
    },
}

impl Fix {
    pub fn run(self, session: &Session) -> Result<()> {
        match self.action {
            Action::Apply { file, dry_run, make_public } => apply(&file, dry_run, make_public, session),
            Action::List(rows) => list(&rows, session),
            Action::Undo { number } => {
                let mut workspace = session.open_to_write()?;
                let ListedFix { file, records, .. } = fix::undo_fix(&mut workspace, number)?;
                workspace.commit()?;
                session
                    .terminal
                    .say(&format!("Undid fix {number} ({file}) in {}", counted(records.unsigned_abs(), "record")));
                Ok(())
            }
        }
    }
}

fn apply(file: &Path, is_dry_run: bool, makes_public: bool, session: &Session) -> Result<()> {
    let mut workspace = session.open_to_write()?;
    let name = file.display().to_string();
    let fix = NewFix { name: &name, makes_public };
    let is_update = FixFile::is_update(file);
    let changed = match FixFile::read(&workspace, file, makes_public)? {
        FixFile::Records(plan) => of_records(&plan, &mut workspace, fix, is_dry_run, session)?,
        FixFile::Values(lines) => of_values(lines, &mut workspace, fix, is_dry_run, session)?,
    };
    match changed {
        None if is_update && !makes_public && !workspace.keys_with_private_text()?.is_empty() => session.terminal.say(
            "Nothing changes, so no fix was made. An update does not see private text, which a value sheet can change",
        ),
        None => session.terminal.say("Nothing changes, so no fix was made"),
        Some((_, changes)) if is_dry_run => {
            session.terminal.say(&format!("Would change {changes}. Nothing was applied"))
        }
        Some((number, changes)) => {
            workspace.commit()?;
            let undo = session.command(&format!("fix undo {number}"));
            session.terminal.say(&format!("Fix {number} changed {changes}\n`{undo}` takes it back"));
        }
    }
    Ok(())
}

/// The number of the fix and what it changes, unless that is nothing.
type Changed = Option<(u32, String)>;

fn of_records(
    plan: &TripleChanges,
    workspace: &mut Workspace,
    fix: NewFix<'_>,
    is_dry_run: bool,
    session: &Session,
) -> Result<Changed> {
    say_skipped([(plan.blank, "with no type"), (plan.unchanged, "whose record has that type already")], session);
    let Some(effect) = plan.apply(workspace, fix)? else { return Ok(None) };
    if is_dry_run {
        show(&effect)?;
    }
    let Effect { number, records, removed, added } = effect;
    let (removed, added) = (counted(removed.len() as u64, "triple"), thousands(added.len() as u64));
    Ok(Some((number, format!("{}: {removed} removed, {added} added", counted(records, "record")))))
}

fn of_values(
    lines: Lines,
    workspace: &mut Workspace,
    fix: NewFix<'_>,
    is_dry_run: bool,
    session: &Session,
) -> Result<Changed> {
    if !lines.ignored_columns.is_empty() {
        session.terminal.say(&format!("Ignored the columns {}", lines.ignored_columns.join(", ")));
    }
    let (blank, unsure, effect) = (lines.blank, lines.unsure, lines.apply(workspace, fix)?);
    if effect.exposure.count > 0 {
        return Err(crate::fix::makes_public(fix.name, &effect.exposure));
    }
    let ValueEffect { number, values, flattened, done_before, ref ids, .. } = effect;
    say_skipped([(blank, "with nothing new"), (done_before, "that an earlier fix has carried out")], session);
    if ids.is_empty() {
        return Ok(None);
    } else if flattened > 0 {
        session
            .terminal
            .alert(&format!("{} lost its typed parts, which did not fit the new words", counted(flattened, "heading")));
    }
    if unsure > 0 {
        session.terminal.alert(&format!(
            "the sheet has {} of low or medium confidence. Every row counts, so delete those that you do not want",
            counted(unsure, "row")
        ));
    }
    if is_dry_run {
        let changes = effect.in_words(workspace);
        show(&effect.in_triples(workspace)?)?;
        Output::STANDARD
            .write(|out| Ok(changes.iter().try_for_each(|change| writeln!(out, "# {}", printable(change)))?))?;
    }
    Ok(Some((number, format!("{} in {}", counted(values, "value"), counted(ids.len() as u64, "record")))))
}

fn say_skipped(rows: [(u64, &str); 2], session: &Session) {
    for (count, why) in rows.into_iter().filter(|(count, _)| *count > 0) {
        session.terminal.say(&format!("Skipped {} {why}", counted(count, "row")));
    }
}

fn show(Effect { removed, added, .. }: &Effect) -> Result<()> {
    let mut lines: Vec<_> =
        removed.iter().map(|triple| ('-', triple)).chain(added.iter().map(|triple| ('+', triple))).collect();
    lines.sort_by_cached_key(|(sign, triple)| (triple.subject.to_string(), *sign == '+'));
    lines.dedup();
    Output::STANDARD.write(|out| Ok(lines.iter().try_for_each(|(sign, triple)| writeln!(out, "{sign} {triple} ."))?))
}

fn list(rows: &RowOptions, session: &Session) -> Result<()> {
    let (workspace, path) = (session.open()?, rows.output.as_deref());
    let row = |ListedFix { number, file, applied, undone, records }| {
        vec![
            u64::from(number).into(),
            file.into(),
            records.unsigned_abs().into(),
            applied.into(),
            undone.map_or(Cell::Empty, Cell::from),
        ]
    };
    let table = Table::new(["fix", "file", "records", "applied", "undone"], workspace.fixes()?.into_iter().map(row));
    RowFormat::choose(rows.format, path)?.write(&table, "Fixes", &Output::beside(path, &workspace, &[])?)
}
