use clap::Args;

use super::format::RowFormat;
use super::options::RowOptions;
use super::output::Output;
use super::session::Session;
use crate::error::{Error, Result};
use crate::resource_type::{Answer, Scheme, Vocabulary, crosswalk};
use crate::table::{Cell, Table};

/// Translate a resource type, or all of them, from one vocabulary to another
#[derive(Args)]
#[command(after_help = "\
Examples:
  modsgraph crosswalk --from mods --to loc
  modsgraph crosswalk text --from mods --to sobekcm
  modsgraph crosswalk '00000nkc a2200000 a 4500' --from marc --to mods")]
pub struct Crosswalk {
    /// One term; for marc, a Leader/06 code or a whole leader [default: every term]
    term: Option<String>,
    /// The vocabulary of the term
    #[arg(long, value_name = "VOCABULARY", ignore_case = true)]
    from: Vocabulary,
    /// The vocabulary of the answer
    #[arg(long, value_name = "VOCABULARY", ignore_case = true)]
    to: Vocabulary,
    /// MARC's field 008, which tells a slide from a film and a newspaper from a serial
    #[arg(long = "field-008", value_name = "TEXT", allow_hyphen_values = true)]
    field_008: Option<String>,
    #[command(flatten)]
    rows: RowOptions,
}

impl Crosswalk {
    pub fn run(self, session: &Session) -> Result<()> {
        if self.field_008.is_some() && self.from != Vocabulary::Marc {
            return Err(Error::input("--field-008 is read only beside a MARC leader").with_help("give --from marc"));
        }
        let (scheme, path) = (Scheme::load(&session.catalog()?)?, self.rows.output.as_deref());
        let format = RowFormat::choose(self.rows.format, path)?;
        let answers = crosswalk(
            &scheme,
            self.term.as_deref(),
            self.from,
            self.to,
            self.field_008.as_deref().unwrap_or_default(),
        )?;
        let row = |Answer { from, to, iri, marc_format, note }| [from, to, iri, marc_format, note].map(Cell::from);
        let mut table = Table::new(["from", "to", "iri", "marc_format", "note"], answers.into_iter().map(row));
        if format == RowFormat::Table {
            for column in (2..table.columns.len()).rev() {
                if table.rows.iter().all(|row| row.text(column).is_empty()) {
                    table.columns.remove(column);
                    for row in &mut table.rows {
                        let mut cells = row.cells();
                        cells.remove(column);
                        *row = cells.into_iter().collect();
                    }
                }
            }
        }
        format.write(
            &table,
            &format!("From {} to {}", self.from.name(), self.to.name()),
            &Output::new(path, &session.common.workspace, &[])?,
        )
    }
}
