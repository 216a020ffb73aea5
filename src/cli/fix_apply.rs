use std::path::{Path, PathBuf};

use clap::Args;

use super::output::Output;
use super::session::Session;
use crate::error::Result;
use crate::fix::{self, Applied, Applier, NewFix, Remark, TripleEffect};
use crate::table::printable;
use crate::workspace::Workspace;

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
            let result = self.apply(file, &mut workspace, session);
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

    /// Whether it made a fix, and what to say of that once it is kept.
    fn apply(&self, file: &Path, workspace: &mut Workspace, session: &Session) -> Result<(bool, String)> {
        let name = &file.display().to_string();
        let fix = NewFix { name, makes_public: self.make_public, skips_unmatched: self.skip_unmatched, snapshot: None };
        let named = |message: &str| {
            if self.files.len() > 1 && !message.starts_with(name) {
                format!("{name}: {message}")
            } else {
                message.to_owned()
            }
        };
        let tell = &mut |remark| {
            match remark {
                Remark::Warning(message) => session.terminal.alert(&named(&message)),
                Remark::Skipped(message) => session.terminal.say(&named(&message)),
                Remark::Detail(line) => Output::STANDARD.write(|out| Ok(writeln!(out, "# {}", printable(&line))?))?,
                Remark::Triples(effect) => show(&effect)?,
            }
            Ok(())
        };
        let request = fix::read_file(workspace, file, fix)?;
        let applied = Applier { fix, is_dry_run: self.dry_run, tell }.apply(request, workspace)?;
        let words = match &applied {
            Some(Applied { did, .. }) if self.dry_run => format!("Would {did}. Nothing was applied"),
            Some(Applied { number, did }) => {
                format!("Fix {number} {did}\n`{}` takes it back", session.command(&format!("fix undo {number}")))
            }
            None if fix::is_sparql(file) && !self.make_public && !workspace.keys_with_private_text()?.is_empty() => {
                "Nothing changes, so no fix was made. SPARQL does not see private text, which a sheet can change"
                    .to_owned()
            }
            None => "Nothing changes, so no fix was made".to_owned(),
        };
        Ok((applied.is_some(), named(&words)))
    }
}

fn show(TripleEffect { removed, added, .. }: &TripleEffect) -> Result<()> {
    let mut lines: Vec<_> =
        removed.iter().map(|triple| ('-', triple)).chain(added.iter().map(|triple| ('+', triple))).collect();
    lines.sort_by_cached_key(|(sign, triple)| (triple.subject.to_string(), *sign == '+'));
    lines.dedup();
    Output::STANDARD.write(|out| Ok(lines.iter().try_for_each(|(sign, triple)| writeln!(out, "{sign} {triple} ."))?))
}
