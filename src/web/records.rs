//! From the overview to a collection's records, and from there to one record.

use minijinja::value::Serde;
use minijinja::{Value, context};

use super::fixes::groups;
use super::index::Filter;
use super::page::paged;
use super::reply::{Failure, Outcome, Reply};
use super::request::Request;
use super::server::Server;
use crate::error::ErrorKind;
use crate::report::explain;

pub fn overview(server: &Server, request: &Request) -> Outcome {
    let workspace = server.site.open()?;
    let index = server.index.for_workspace(&workspace)?;
    let overview = index.overview(&workspace)?;
    let (collections, page) = paged(&overview.collections, request);
    let suggested = index.matching(&Filter::unsettled(None)).iter().filter(|entry| entry.suggestion.is_some()).count();
    let own = context! { overview => Serde(overview), collections => Serde(collections), page, suggested };
    server.page("overview.html", request, &workspace, own)
}

pub fn list(server: &Server, request: &Request) -> Outcome {
    let workspace = server.site.open()?;
    let index = server.index.for_workspace(&workspace)?;
    let evidence = match request.get("like").map(|id| index.entry(id)?.suggestion.as_ref()) {
        Some(None) => return Ok(Reply::redirect("/suggestions")),
        like => like.flatten().map(|suggestion| &*suggestion.evidence),
    };
    let filter = Filter::from_request(request, evidence);
    let matching = index.matching(&filter);
    let (records, page) = paged(&matching, request);
    let own = context! {
        records => Serde(records),
        page,
        groups => Serde(if filter.evidence.is_some() { groups(&matching) } else { Vec::new() }),
        first_ids => matching.iter().take(2).map(|entry| &*entry.id).collect::<Value>(),
        filter => Serde(&filter),
        collections => index.collections.clone(),
        type_names => index.type_names.clone(),
    };
    server.page("records.html", request, &workspace, own)
}

pub fn one(server: &Server, request: &Request) -> Outcome {
    let workspace = server.site.open()?;
    let explanation = explain(&workspace, request.require("id")?, false).map_err(|error| {
        if error.kind() == ErrorKind::Input { Failure::from_error(404, &error) } else { error.into() }
    })?;
    let (index, scheme) = (server.index.for_workspace(&workspace)?, &workspace.rules.scheme);
    let mut mods_values: Vec<_> = scheme.codes().filter_map(|code| scheme.mods_value(code)).collect();
    mods_values.sort_unstable();
    let own = context! {
        record => Serde(index.entry(&explanation.id)),
        explanation => Serde(&explanation),
        mods_values => Serde(mods_values),
    };
    server.page("record.html", request, &workspace, own)
}
