use clap::{Args, Subcommand};

use super::fix_apply::Apply;
use super::format::RowFormat;
use super::options::RowOptions;
use super::output::Output;
use super::session::Session;
use crate::error::{Error, Result};
use crate::fix::{self, UndoneFix};
use crate::table::Table;
use crate::text::counted;
use crate::workspace::Workspace;

/// Apply, list, show and undo fixes; they outlast new harvests and mappings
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
    Apply(Apply),
    /// List the fixes: what each does, and how many records it changes now
    #[command(after_help = "Example:\n  modsgraph fix list")]
    List(RowOptions),
    /// Give a fix as a sheet, with the records that each row changes now
    #[command(after_help = "Example:\n  modsgraph fix show 1")]
    Show {
        /// Its number in `fix list`
        #[arg(value_name = "N")]
        number: u32,
        #[command(flatten)]
        rows: RowOptions,
    },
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
            Action::Apply(apply) => apply.run(session),
            Action::List(rows) => write(&rows, "Fixes", session, fix::list),
            Action::Show { number, rows } => {
                write(&rows, &format!("Fix {number}"), session, |workspace| fix::show(workspace, number))
            }
            Action::Undo { number } => undo(number, session),
        }
    }
}

fn write(
    rows: &RowOptions,
    title: &str,
    session: &Session,
    table: impl FnOnce(&Workspace) -> Result<Table>,
) -> Result<()> {
    let (workspace, path) = (session.open()?, rows.output.as_deref());
    let (format, output) = (RowFormat::choose(rows.format, path)?, Output::beside(path, &workspace, &[])?);
    let mut table = table(&workspace)?;
    if format == RowFormat::Html && workspace.withholds_anything()? {
        withhold_quotations(&mut table)?;
    }
    format.write(&table, title, &output)
}

/// A page is made to be passed on. Rules may quote anything, and a fix from the browser is named after its value.
fn withhold_quotations(table: &mut Table) -> Result<()> {
    let Some((file, does)) = table.column("file").zip(table.column("does")) else {
        let message = "a fix may quote private text or name a withheld record, so it is not written as a page";
        return Err(Error::input(message).with_help("write it as CSV or .xlsx, for your own use"));
    };
    table.columns.remove(does);
    for row in &mut table.rows {
        let mut cells = row.cells();
        cells[file] = "(withheld)".into();
        cells.remove(does);
        *row = cells.into_iter().collect();
    }
    Ok(())
}

fn undo(number: u32, session: &Session) -> Result<()> {
    let mut workspace = session.open_to_write()?;
    let UndoneFix { fix, weakened } = fix::undo_fix(&mut workspace, number, None)?;
    workspace.commit()?;
    session.terminal.say(&format!(
        "Undid fix {number} ({}) in {}",
        fix.file,
        counted(fix.records.unsigned_abs(), "record")
    ));
    for weakened in weakened {
        let show = session.command(&format!("fix show {}", weakened.fix.number));
        session.terminal.alert(&format!("{}; `{show}` gives its rows", weakened.in_words()));
    }
    Ok(())
}
