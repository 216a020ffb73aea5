use std::path::{Path, PathBuf};

use clap::{Args, Subcommand};

use super::format::RowFormat;
use super::options::RowOptions;
use super::output::Output;
use super::session::Session;
use super::terminal::Terminal;
use crate::error::Result;
use crate::fix::{self, FixFile, NewFix, TripleChanges, TripleEffect, ValueEffect, ValueLines};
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
            Action::Apply { file, dry_run, make_public } => {
                let fix = NewFix { name: &file.display().to_string(), makes_public: make_public };
                Applier { fix, is_dry_run: dry_run, terminal: &session.terminal }.apply(&file, session)
            }
            Action::List(rows) => list(&rows, session),
            Action::Undo { number } => {
                let mut workspace = session.open_to_write()?;
                let ListedFix { file, records, .. } = fix::undo_fix(&mut workspace, number)?;
                workspace.commit()?;
                let records = counted(records.unsigned_abs(), "record");
                session.terminal.say(&format!("Undid fix {number} ({file}) in {records}"));
                Ok(())
            }
        }
    }
}

/// The number of the fix and what it changes. None if it changes nothing.
type Changed = Option<(u32, String)>;

/// One run of `fix apply`.
struct Applier<'a> {
    fix: NewFix<'a>,
    is_dry_run: bool,
    terminal: &'a Terminal,
}

impl Applier<'_> {
    fn apply(&self, file: &Path, session: &Session) -> Result<()> {
        let mut workspace = session.open_to_write()?;
        let misses_private_text = FixFile::is_update(file) && !self.fix.makes_public;
        let changed = match FixFile::read(&workspace, file, self.fix.makes_public)? {
            FixFile::Records(plan) => self.change_records(&plan, &mut workspace)?,
            FixFile::Values(lines) => self.change_values(lines, &mut workspace)?,
        };
        match changed {
            None if misses_private_text && !workspace.keys_with_private_text()?.is_empty() => {
                let hint = "An update does not see private text, which a value sheet can change";
                self.terminal.say(&format!("Nothing changes, so no fix was made. {hint}"))
            }
            None => self.terminal.say("Nothing changes, so no fix was made"),
            Some((_, changes)) if self.is_dry_run => {
                self.terminal.say(&format!("Would change {changes}. Nothing was applied"))
            }
            Some((number, changes)) => {
                workspace.commit()?;
                let undo = session.command(&format!("fix undo {number}"));
                self.terminal.say(&format!("Fix {number} changed {changes}\n`{undo}` takes it back"));
            }
        }
        Ok(())
    }

    fn change_records(&self, plan: &TripleChanges, workspace: &mut Workspace) -> Result<Changed> {
        self.say_skipped([(plan.blank, "with no type"), (plan.unchanged, "whose record has that type already")]);
        let Some(effect) = plan.apply(workspace, self.fix)? else { return Ok(None) };
        if self.is_dry_run {
            show(&effect)?;
        }
        let (removed, added) = (counted(effect.removed.len() as u64, "triple"), thousands(effect.added.len() as u64));
        Ok(Some((effect.number, format!("{}: {removed} removed, {added} added", counted(effect.records, "record")))))
    }

    fn change_values(&self, lines: ValueLines, workspace: &mut Workspace) -> Result<Changed> {
        if !lines.ignored_columns.is_empty() {
            self.terminal.say(&format!("Ignored the columns {}", lines.ignored_columns.join(", ")));
        }
        let (blank, unsure, effect) = (lines.blank, lines.unsure, lines.apply(workspace, self.fix)?);
        if effect.exposure.count > 0 {
            return Err(fix::makes_public(self.fix.name, &effect.exposure));
        }
        let ValueEffect { number, values, flattened, done_before, ref ids, .. } = effect;
        self.say_skipped([(blank, "with nothing new"), (done_before, "that an earlier fix has carried out")]);
        if ids.is_empty() {
            return Ok(None);
        } else if flattened > 0 {
            let headings = counted(flattened, "heading");
            self.terminal.alert(&format!("the typed parts of {headings} did not fit the new words, and were joined"));
        }
        if unsure > 0 {
            let (rows, advice) = (counted(unsure, "row"), "Every row counts, so delete those that you do not want");
            self.terminal.alert(&format!("the sheet has {rows} of low or medium confidence. {advice}"));
        }
        if self.is_dry_run {
            let changes = effect.in_words(workspace);
            show(&effect.in_triples(workspace)?)?;
            Output::STANDARD
                .write(|out| Ok(changes.iter().try_for_each(|change| writeln!(out, "# {}", printable(change)))?))?;
        }
        Ok(Some((number, format!("{} in {}", counted(values, "value"), counted(ids.len() as u64, "record")))))
    }

    fn say_skipped(&self, rows: [(u64, &str); 2]) {
        for (count, why) in rows.into_iter().filter(|(count, _)| *count > 0) {
            self.terminal.say(&format!("Skipped {} {why}", counted(count, "row")));
        }
    }
}

fn show(TripleEffect { removed, added, .. }: &TripleEffect) -> Result<()> {
    let mut lines: Vec<_> =
        removed.iter().map(|triple| ('-', triple)).chain(added.iter().map(|triple| ('+', triple))).collect();
    lines.sort_by_cached_key(|(sign, triple)| (triple.subject.to_string(), *sign == '+'));
    lines.dedup();
    Output::STANDARD.write(|out| Ok(lines.iter().try_for_each(|(sign, triple)| writeln!(out, "{sign} {triple} ."))?))
}

fn list(rows: &RowOptions, session: &Session) -> Result<()> {
    let (workspace, path) = (session.open()?, rows.output.as_deref());
    let row = |ListedFix { number, file, applied, undone, records }| {
        let undone = undone.map_or(Cell::Empty, Cell::from);
        [u64::from(number).into(), file.into(), records.unsigned_abs().into(), applied.into(), undone]
    };
    let table = Table::new(["fix", "file", "records", "applied", "undone"], workspace.fixes()?.into_iter().map(row));
    RowFormat::choose(rows.format, path)?.write(&table, "Fixes", &Output::beside(path, &workspace, &[])?)
}
