use clap::Args;

use super::format::RowFormat;
use super::options::RowOptions;
use super::output::Output;
use super::session::Session;
use crate::error::{Error, Result};
use crate::resource_type::{CrosswalkAnswer, Scheme, Vocabulary, crosswalk};
use crate::table::{Cell, Table};

const COLUMNS: [&str; 5] = ["from", "to", "iri", "marc_format", "note"];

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
        let field_008 = self.field_008.as_deref().unwrap_or_default();
        let answers = crosswalk(&scheme, self.term.as_deref(), self.from, self.to, field_008)?;
        let row =
            |CrosswalkAnswer { from, to, iri, marc_format, note }| [from, to, iri, marc_format, note].map(Cell::from);
        let rows: Vec<_> = answers.into_iter().map(row).collect();
        // An aligned table leaves out the empty columns after `to`.
        let is_used = |at: usize| at < 2 || rows.iter().any(|row| !row[at].text().is_empty());
        let shown: Vec<_> = (0..COLUMNS.len()).filter(|&at| format != RowFormat::Table || is_used(at)).collect();
        let rows = rows.iter().map(|row| shown.iter().map(|&at| row[at].clone()));
        let table = Table::new(shown.iter().map(|&at| COLUMNS[at]), rows);
        let title = format!("From {} to {}", self.from.name(), self.to.name());
        format.write(&table, &title, &Output::new(path, &session.common.workspace, &[])?)
    }
}
