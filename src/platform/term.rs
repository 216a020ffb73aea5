//! Drupal's taxonomy terms: how a cell names one, and the sheets that give them their authority links.

use std::collections::BTreeMap;
use std::io::{self, Write};

use super::remarks::Remarks;
use super::value::as_text;
use crate::table::io_error;
use crate::text::push_new;

/// What must stand before a name, so that Workbench reads it as the name of a term in this vocabulary.
pub fn prefix(vocabulary: &str, name: &str, is_required: bool) -> String {
    // Numerals of any script are taken for a term's id, and none of them has case.
    let has_letter = name.chars().any(|sign| (sign.is_lowercase() || sign.is_uppercase()) && !sign.is_numeric());
    match name.split_once(':') {
        // Workbench's check takes `subject:War:` for a relator. It trims the space off again.
        Some((first, _)) if first.bytes().all(|byte| byte.is_ascii_alphanumeric()) => format!("{vocabulary}: "),
        None if has_letter && !is_required && !name.starts_with("http") => String::new(),
        _ => format!("{vocabulary}:"),
    }
}

/// A term's link to an authority.
pub struct Link {
    pub vocabulary: String,
    pub name: String,
    pub authority: String,
    pub iri: String,
}

struct Term {
    name: String,
    /// Each authority, and the IRI there.
    links: Vec<(String, String)>,
}

/// The terms of one vocabulary, by name in lower case, which is how Drupal tells them apart.
#[derive(Default)]
pub struct Vocabulary(BTreeMap<String, Term>);

impl Vocabulary {
    pub fn add(&mut self, Link { name, authority, iri, .. }: Link, id: &str, remarks: &mut Remarks) {
        let key = name.split_whitespace().collect::<Vec<_>>().join(" ").to_lowercase();
        let term = self.0.entry(key).or_insert_with(|| Term { name, links: Vec::new() });
        let link = (authority, iri);
        let home = |iri: &str| iri.rsplit_once('/').map(|(home, _)| home.to_owned());
        if !term.links.contains(&link) && term.links.iter().any(|(_, known)| home(known) == home(&link.1)) {
            remarks.add("changed: one name has several IRIs of one authority, and became one term", id, &term.name);
        }
        push_new(&mut term.links, link);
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
        write("term_name", "field_authority_link")?;
        for Term { name, links } in self.0.values() {
            let title = if name.contains("%%") { "" } else { name };
            let links: Vec<_> = links.iter().map(|(authority, iri)| format!("{authority}%%{iri}%%{title}")).collect();
            write(&as_text(name), &links.join("|"))?;
        }
        writer.flush()
    }
}
