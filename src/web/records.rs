//! From the overview to a collection's records, and from there to one record.

use minijinja::value::Serde;
use minijinja::{Value, context};

use super::fixes::groups;
use super::index::Filter;
use super::page::paged;
use super::reply::{HttpError, Reply, WebResult};
use super::request::Request;
use super::server::Server;
use crate::report::explain;

pub fn overview(server: &Server, request: &Request) -> WebResult {
    let workspace = server.site.open()?;
    let index = server.index(&workspace)?;
    let overview = index.overview(&workspace)?;
    let (collections, page) = paged(&overview.collections, request);
    let suggested = index.matching(&Filter::unsettled(None)).iter().filter(|entry| entry.suggestion.is_some()).count();
    let variables = context! { overview => Serde(overview), collections => Serde(collections), page, suggested };
    server.page("overview.html", request, &workspace, variables)
}

pub fn list(server: &Server, request: &Request) -> WebResult {
    let workspace = server.site.open()?;
    let index = server.index(&workspace)?;
    let evidence = match request.get("like").map(|id| index.entry(id)?.suggestion.as_ref()) {
        Some(None) => return Ok(Reply::redirect("/suggestions")),
        like => like.flatten().map(|suggestion| &*suggestion.evidence),
    };
    let filter = Filter::from_request(request, evidence);
    let matching = index.matching(&filter);
    let (records, page) = paged(&matching, request);
    let variables = context! {
        records => Serde(records),
        page,
        groups => Serde(if filter.evidence.is_some() { groups(&matching) } else { Vec::new() }),
        first_ids => matching.iter().take(2).map(|entry| &*entry.id).collect::<Value>(),
        filter => Serde(&filter),
        collections => index.collections.clone(),
        type_names => index.type_names.clone(),
    };
    server.page("records.html", request, &workspace, variables)
}

pub fn one(server: &Server, request: &Request) -> WebResult {
    let workspace = server.site.open()?;
    let explanation =
        explain(&workspace, request.require("id")?, false).map_err(|error| HttpError::from_error(error, 404))?;
    let (index, scheme) = (server.index(&workspace)?, &workspace.rules.scheme);
    let mut mods_values: Vec<_> = scheme.codes().filter_map(|code| scheme.mods_value(code)).collect();
    mods_values.sort_unstable();
    let record = Serde(index.entry(&explanation.id));
    let variables = context! { record, explanation => Serde(&explanation), mods_values => Serde(mods_values) };
    server.page("record.html", request, &workspace, variables)
}
