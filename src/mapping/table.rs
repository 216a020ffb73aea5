//! Look-up tables. Keys match in any case, spacing or punctuation.

use std::collections::BTreeMap;

use oxrdf::{Literal, NamedNode, Term};
use rustc_hash::FxHashMap;
use serde::Deserialize;

use crate::error::{Error, Result};
use crate::rdf::iri::{push_escaped, term_in};
use crate::table::sheet;
use crate::text::{TextFile, fold};

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct TableText {
    /// Two columns under the heading `key,value`.
    pub file: Option<String>,
    values: BTreeMap<String, String>,
    /// What goes before each value to make it an IRI. Empty if the values are IRIs already.
    iri: Option<String>,
}

pub(super) struct Table {
    values: FxHashMap<String, Term>,
    /// For each IRI, the first key that is capitalised, and so is a name and no code.
    names: FxHashMap<String, String>,
    pub namespace: Option<String>,
}

impl Table {
    pub fn new(text: &TableText, file: Option<TextFile>, iri_of: &dyn Fn(&str) -> Result<NamedNode>) -> Result<Self> {
        let mut pairs = file.map(|file| rows(&file)).transpose()?.unwrap_or_default();
        let mut seen = SeenKeys::default();
        text.values.iter().try_for_each(|(key, value)| seen.admit(key, value))?;
        pairs.extend(text.values.clone());
        let namespace = text
            .iri
            .as_ref()
            .filter(|namespace| !namespace.is_empty())
            .map(|name| iri_of(name).map(NamedNode::into_string))
            .transpose()?;
        let (mut values, mut term_names) = (FxHashMap::default(), FxHashMap::default());
        for (key, value) in pairs {
            let term: Term = match (&text.iri, &namespace) {
                (None, _) => Literal::new_simple_literal(&value).into(),
                (Some(_), None) => iri_of(&value)?.into(),
                (Some(_), Some(namespace)) => {
                    let mut iri = namespace.clone();
                    push_escaped(&mut iri, &value);
                    // Escaped text is sound in any path, and checking thousands of codes would slow each command.
                    let is_in_path = namespace.ends_with('/') && !namespace.ends_with("//");
                    let iri = if is_in_path { Ok(NamedNode::new_unchecked(iri)) } else { NamedNode::new(iri) };
                    let iri = Term::from(iri.map_err(Error::bad_input)?);
                    // A code stands for itself.
                    values.entry(fold(&value)).or_insert_with(|| iri.clone());
                    iri
                }
            };
            if let Term::NamedNode(iri) = &term
                && key.starts_with(char::is_uppercase)
            {
                term_names.entry(iri.as_str().to_owned()).or_insert_with(|| key.clone());
            }
            values.insert(fold(&key), term);
        }
        Ok(Self { values, names: term_names, namespace })
    }

    pub fn get(&self, key: &str) -> Option<&Term> {
        self.values.get(&*crate::text::folded(key))
    }

    /// The entry of a key or URI, or those of a list such as `author, illustrator` if it has them all.
    pub fn get_all(&self, text: &str) -> Vec<&Term> {
        let listed = || text.split([',', ';']).filter(|key| !key.trim().is_empty()).map(|key| self.get(key)).collect();
        self.get(text).or_else(|| self.get_by_uri(text)).map(|term| vec![term]).or_else(listed).unwrap_or_default()
    }

    pub fn name(&self, term: &Term) -> Option<&str> {
        if let Term::NamedNode(iri) = term { self.names.get(iri.as_str()).map(String::as_str) } else { None }
    }

    /// What it calls the entry of this key.
    pub fn name_of_key(&self, key: &str) -> Option<&str> {
        self.name(self.get(key)?)
    }

    pub fn iris(&self) -> impl Iterator<Item = &str> {
        self.values.values().filter_map(|term| if let Term::NamedNode(iri) = term { Some(iri.as_str()) } else { None })
    }

    /// The entry that a URI names, if it is in this table's namespace.
    pub fn get_by_uri(&self, uri: &str) -> Option<&Term> {
        self.get(term_in(uri, self.namespace.as_ref()?)?)
    }
}

pub(super) fn rows(file: &TextFile) -> Result<Vec<(String, String)>> {
    let heading = |(at, row): (usize, &sheet::Row)| {
        let column = |name: &str| row.cells.iter().position(|cell| cell.eq_ignore_ascii_case(name));
        Some((at, column("key")?, column("value")?))
    };
    let reading = sheet::text_readings(file).find_map(|rows| Some((rows.iter().enumerate().find_map(heading)?, rows)));
    let ((at, key, value), rows) = reading.ok_or_else(|| {
        Error::input(format!("{} has no heading", file.name)).with_help("its first row reads: key,value")
    })?;
    let entries = rows.iter().skip(at + 1).filter(|row| !row.cell(0).starts_with('#'));
    let mut seen = SeenKeys::default();
    let mut pair = |key, value| match (key, value) {
        ("", _) | (_, "") => Err(Error::input("this row needs both a key and a value")),
        _ => seen.admit(key, value).map(|()| (key.to_owned(), value.to_owned())),
    };
    entries.map(|row| pair(row.cell(key), row.cell(value)).map_err(|error| error.at(&file.name, row.number))).collect()
}

/// The entries so far, by what their keys match.
#[derive(Default)]
struct SeenKeys<'a>(FxHashMap<String, (&'a str, &'a str)>);

impl<'a> SeenKeys<'a> {
    fn admit(&mut self, key: &'a str, value: &'a str) -> Result<()> {
        match self.0.insert(fold(key), (key, value)) {
            Some((earlier, other)) if other != value => Err(Error::input(format!(
                "the keys \"{earlier}\" and \"{key}\" match the same text, and have two values"
            ))
            .with_help("keys match in any case, spacing or punctuation; remove one, or give both one value")),
            _ => Ok(()),
        }
    }
}
