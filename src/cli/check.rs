use std::io::Write;
use std::path::Path;

use clap::Args;

use super::format::RowFormat;
use super::options::{Purpose, RowOptions, SelectionOptions};
use super::output::{Output, despite_closed_pipe};
use super::session::{Done, Session};
use super::terminal::indented_width;
use crate::error::Result;
use crate::report::{Profile, Severity};
use crate::table::{Cell, Row, Table, aligned};
use crate::text::{counted, thousands};

const ROWS_SHOWN: usize = 10;

/// Check the records' resource types against a guideline; exits with 1 if one has an error
#[derive(Args)]
#[command(after_help = "\
Examples:
  modsgraph check
  modsgraph check --profile nypl -o faults.csv")]
pub struct Check {
    /// loc, aquifer, nypl, sobekcm, untl, utk, or a file of your own
    #[arg(long, value_name = "NAME|FILE", default_value = "loc")]
    profile: String,
    #[command(flatten)]
    rows: RowOptions,
    #[command(flatten)]
    selection: SelectionOptions,
}

impl Check {
    pub fn run(self, session: &Session) -> Result<Done> {
        let (workspace, path) = (session.open()?, self.rows.output.as_deref());
        let format = RowFormat::choose(self.rows.format, path)?;
        let output = Output::beside(path, &workspace, &[Path::new(&self.profile)])?;
        let profile = Profile::read(&self.profile, &workspace.catalog, &workspace.rules.mapping.prefixes)?;
        let selection = self.selection.checked(Purpose::of_rows(format, None), &workspace, session)?;
        let table = profile.check(&workspace, &selection)?;
        let width = if output.is_screen() { indented_width(&std::io::stdout()) } else { None };
        let written = match format {
            RowFormat::Table => output.write(|out| write_groups(&table, out, width)),
            _ => format.write(&table, &format!("Check against {}", self.profile), &output),
        };
        despite_closed_pipe(written)?;
        let [errors, warnings, resolved] =
            Severity::ALL.map(|severity| table.rows.iter().filter(|row| row.text(1) == severity.name()).count() as u64);
        let counts = format!("{}, {}", counted(errors, "error"), counted(warnings, "warning"));
        session.terminal.say(&format!("{}: {counts}, {} resolved", self.profile, thousands(resolved)));
        Ok(Done::with_faults_if(errors > 0))
    }
}

/// Each rule with its count, and its first rows.
fn write_groups(table: &Table, out: &mut dyn Write, screen: Option<usize>) -> Result<()> {
    for group in table.rows.chunk_by(|a, b| (a.text(1), a.text(2)) == (b.text(1), b.text(2))) {
        writeln!(out, "{}: {} ({})", group[0].text(1), group[0].text(2), thousands(group.len() as u64))?;
        let shown: Vec<Vec<Cell>> =
            group.iter().take(ROWS_SHOWN).map(Row::cells).map(|row| [&row[..1], &row[3..]].concat()).collect();
        aligned(shown.iter(), screen).try_for_each(|line| writeln!(out, "  {line}"))?;
        if group.len() > ROWS_SHOWN {
            writeln!(out, "  and {} more; --format csv lists them all", thousands((group.len() - ROWS_SHOWN) as u64))?;
        }
        writeln!(out)?;
    }
    Ok(())
}
