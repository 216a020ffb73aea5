use clap::Args;

use super::output::Output;
use super::session::Session;
use super::summary::indented;
use crate::error::Result;
use crate::report::{Explanation, explain};
use crate::table::{Cell, printable};

/// Show what one record stated, the triples it got, and why
#[derive(Args)]
#[command(after_help = "\
Example:
  modsgraph explain roth:100")]
pub struct Explain {
    /// The record's id, or its subject IRI
    id: String,
    /// Write the record's XML as it was harvested, instead
    #[arg(long)]
    xml: bool,
}

impl Explain {
    pub fn run(self, session: &Session) -> Result<()> {
        let Explanation { id, title, facts, statements, triples, notes, xml } =
            explain(&session.open()?, &self.id, true)?;
        if self.xml {
            return Output::STANDARD.write(|out| Ok(writeln!(out, "{xml}")?));
        }
        let pair = |(first, second): (String, String)| vec![Cell::from(first), second.into()];
        let or =
            |rows: Vec<Vec<Cell>>, otherwise: &str| if rows.is_empty() { vec![vec![otherwise.into()]] } else { rows };
        let triples = triples.into_iter().map(|(predicate, object, reason)| (format!("{predicate} {object}"), reason));
        let sections: [(String, Vec<Vec<Cell>>); 4] = [
            (format!("{id}  {title}"), facts.into_iter().map(|(name, value)| pair((name.to_owned(), value))).collect()),
            ("Stated".to_owned(), or(statements.into_iter().map(pair).collect(), "no type")),
            ("Triples".to_owned(), or(triples.map(pair).collect(), "none")),
            ("Notes".to_owned(), notes.into_iter().map(pair).collect()),
        ];
        Output::STANDARD.write(|out| {
            for (at, (heading, rows)) in sections.iter().enumerate().filter(|(_, (_, rows))| !rows.is_empty()) {
                write!(out, "{}{}", if at > 0 { "\n" } else { "" }, printable(heading.trim_end()))?;
                writeln!(out, "{}", indented(rows, &std::io::stdout()))?;
            }
            Ok(())
        })
    }
}
