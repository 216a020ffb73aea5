//! The search of the authorities, from which a librarian picks the heading for a value.

use minijinja::context;
use minijinja::value::Serde;
use serde::Serialize;

use super::reply::WebResult;
use super::request::Request;
use super::server::Server;
use crate::authority::{Authorities, Entry, reworded};
use crate::error::Error;
use crate::table::{Confidence, Proposal};
use crate::values::Field;
use crate::values::suggest::kinds_of;

const MOST_FOUND: usize = 50;
const MOST_VARIANTS: usize = 8;

/// An entry as a page shows it, and the text that choosing it gives a value.
#[derive(Serialize)]
pub struct Choice {
    iri: String,
    label: String,
    particulars: String,
    variants: Vec<String>,
    more_variants: usize,
    new_value: String,
}

impl Choice {
    pub fn from_entry(entry: &Entry, field: &str, value: &str) -> Self {
        let label = if kinds_of(field).is_some() { &entry.label } else { value };
        Self {
            iri: entry.iri.clone(),
            label: entry.label.clone(),
            particulars: entry.particulars(),
            variants: entry.labels().skip(1).take(MOST_VARIANTS).cloned().collect(),
            more_variants: entry.labels().skip(1 + MOST_VARIANTS).count(),
            new_value: reworded(Proposal::new(Confidence::High, ""), value, label).new_value,
        }
    }
}

pub fn search(server: &Server, request: &Request) -> WebResult {
    let (workspace, field) = (server.site.open()?, request.text("field"));
    let path = Field::parse(field).map_err(Error::input)?.path;
    let [value, iri] = ["value", "iri"].map(|name| request.text(name));
    let (authorities, search) = (Authorities::open(workspace.folder())?, request.get("search").unwrap_or(value));
    let found = authorities.search(search, MOST_FOUND + 1)?;
    let variables = context! {
        found => Serde(Vec::from_iter(found.iter().take(MOST_FOUND).map(|entry| Choice::from_entry(entry, &path, value)))),
        has_more => found.len() > MOST_FOUND,
        names => Serde(authorities.names()),
        row => context! { text => value, iri, reference => context! { field, value, iri } },
        search,
        collection => request.get("collection"),
        back => request.back(),
    };
    server.page("authorities.html", request, &workspace, variables)
}
