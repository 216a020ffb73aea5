//! The sheets that give Drupal's terms their authority links.

use std::collections::BTreeMap;
use std::io::{self, Write};

use super::value::as_text;
use crate::table::io_error;

pub const TERM_NAME: &str = "term_name";
pub const AUTHORITY_LINK: &str = "field_authority_link";

pub struct LinkedTerm {
    pub vocabulary: String,
    pub name: String,
    /// Each authority, and the IRI there.
    pub links: Vec<(String, String)>,
}

/// The linked terms of one vocabulary, by name in lower case.
#[derive(Default)]
pub struct TermSheet(BTreeMap<String, LinkedTerm>);

impl TermSheet {
    pub fn add(&mut self, term: LinkedTerm) {
        self.0.entry(term.name.to_lowercase()).or_insert(term);
    }

    pub fn len(&self) -> u64 {
        self.0.len() as u64
    }

    /// The sheet of a `create_terms` task.
    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        // Workbench passes over a row whose first cell starts with `#`.
        let puts_links_first = self.0.keys().any(|name| name.starts_with('#'));
        let mut writer = csv::Writer::from_writer(out);
        let mut write = |name: &str, links: &str| {
            writer.write_record(if puts_links_first { [links, name] } else { [name, links] }).map_err(io_error)
        };
        write(TERM_NAME, AUTHORITY_LINK)?;
        for LinkedTerm { name, links, .. } in self.0.values() {
            let title = if name.contains("%%") { "" } else { name };
            let links: Vec<_> = links.iter().map(|(authority, iri)| format!("{authority}%%{iri}%%{title}")).collect();
            write(&as_text(name), &links.join("|"))?;
        }
        writer.flush()
    }
}
