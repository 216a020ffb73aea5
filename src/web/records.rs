//! The list of records, and its search.

use minijinja::value::Serde;
use minijinja::{Value, context};

use super::index::Filter;
use super::page::paged;
use super::reply::{Reply, WebResult};
use super::request::Request;
use super::server::Server;
use super::types::groups;
use crate::error::ErrorKind;

pub fn list(server: &Server, request: &Request) -> WebResult {
    let workspace = server.site.open()?;
    let (index, snapshot) = (server.index(&workspace)?, server.snapshot(&workspace)?);
    let evidence = match request.get("like").map(|id| index.entry(id)?.suggestion.as_ref()) {
        Some(None) => return Ok(Reply::redirect("/suggestions")),
        like => like.flatten().map(|suggestion| &*suggestion.evidence),
    };
    let filter = Filter::from_request(request, evidence);
    let matching = match server.chosen(&workspace, filter.collection) {
        Err(unknown) if unknown.kind() == ErrorKind::Input => Vec::new(),
        chosen => index.matching(&filter, &snapshot, &chosen?),
    };
    let (records, page) = paged(&matching, request);
    let variables = context! {
        records => Serde(records),
        page,
        groups => Serde(if filter.evidence.is_some() { groups(&matching) } else { Vec::new() }),
        first_ids => matching.iter().take(2).map(|entry| &*entry.id).collect::<Value>(),
        filter => Serde(&filter),
        collections => server.collections(&workspace)?,
        type_names => index.type_names.clone(),
    };
    server.page("records.html", request, &workspace, variables)
}
