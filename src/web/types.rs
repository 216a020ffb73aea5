//! Suggestions of resource types, and giving a type.

use std::cmp::Reverse;

use minijinja::context;
use minijinja::value::Serde;
use rustc_hash::FxHashMap;
use serde::Serialize;

use super::index::{Filter, RecordRow, Suggested};
use super::page::paged;
use super::reply::{HttpError, WebResult};
use super::request::Request;
use super::server::Server;
use crate::error::Result;
use crate::fix::{FixRequest, TripleChanges};
use crate::workspace::Workspace;

/// The records that have one suggestion for one reason.
#[derive(Serialize)]
pub struct Group<'a> {
    #[serde(flatten)]
    suggestion: &'a Suggested,
    records: usize,
    example: &'a RecordRow,
}

/// The largest comes first.
pub fn groups<'a>(entries: &[&'a RecordRow]) -> Vec<Group<'a>> {
    let mut groups = FxHashMap::default();
    for entry in entries {
        if let Some(suggestion) = entry.suggestion.as_deref() {
            let key = (&suggestion.r#type, &suggestion.evidence);
            groups.entry(key).or_insert(Group { suggestion, records: 0, example: entry }).records += 1;
        }
    }
    let mut groups: Vec<_> = groups.into_values().collect();
    groups.sort_unstable_by_key(|group| (Reverse(group.records), &group.suggestion.r#type, &group.suggestion.evidence));
    groups
}

pub fn suggestions(server: &Server, request: &Request) -> WebResult {
    let (workspace, collection) = (server.site.open()?, request.get("collection"));
    let index = server.index(&workspace)?;
    let unsettled = index.matching(
        &Filter::unsettled(collection),
        &*server.snapshot(&workspace)?,
        &server.chosen(&workspace, collection)?,
    );
    let groups = groups(&unsettled);
    let (shown, page) = paged(&groups, request);
    let suggested: usize = groups.iter().map(|group| group.records).sum();
    let (unsettled, collections) = (unsettled.len(), server.collections(&workspace)?);
    let variables = context! { groups => Serde(shown), page, unsettled, suggested, collection, collections };
    server.page("suggestions.html", request, &workspace, variables)
}

/// Gives a type to one record, or to all that have it suggested for one reason, as one fix.
pub fn accept(server: &Server, request: &Request) -> WebResult {
    let types = request.require("type")?;
    server.change(request, |change| {
        let (ids, reason) = match request.get("id") {
            Some(id) => (vec![id.to_owned()], format!("for {id}")),
            None => {
                let ids = with_evidence(server, request, &change.workspace, types)?;
                change.expect_count(ids.len(), "the records with this suggestion")?;
                (ids, format!("from {}", request.text("evidence")))
            }
        };
        let (scheme, mut changes) = (&change.workspace.rules.scheme, TripleChanges::default());
        let codes: Vec<_> = types.split('|').map(|name| scheme.resolve(name)).collect::<Result<_>>()?;
        for id in &ids {
            let audit = change.workspace.audit(id)?.filter(|audit| audit.format.is_some());
            let audit = audit
                .ok_or_else(|| HttpError::new(404, format!("there is no record \"{id}\" that can have a type")))?;
            // An old page must not overwrite what was decided meanwhile.
            match request.get("was") {
                Some(shown) if shown != scheme.names(audit.typing.codes()) => {
                    return Err(HttpError::outdated(format!("{id} has another type by now")));
                }
                None if !audit.needs_type(scheme) => {
                    return Err(HttpError::outdated(format!("{id} no longer needs a type")));
                }
                _ => changes.set_types(id, &audit.typing, &codes, scheme),
            }
        }
        change.apply(FixRequest::Triples(changes), &format!("{types} {reason}"))
    })
}

/// The ids of the records with this suggestion.
fn with_evidence(server: &Server, request: &Request, workspace: &Workspace, types: &str) -> WebResult<Vec<String>> {
    let filter =
        Filter { evidence: Some(request.require("evidence")?), ..Filter::unsettled(request.get("collection")) };
    let (index, snapshot, chosen) =
        (server.index(workspace)?, server.snapshot(workspace)?, server.chosen(workspace, filter.collection)?);
    let is_meant = |entry: &&RecordRow| entry.suggestion.as_ref().is_some_and(|suggested| *suggested.r#type == *types);
    Ok(index
        .matching(&filter, &snapshot, &chosen)
        .into_iter()
        .filter(is_meant)
        .map(|entry| entry.id.to_string())
        .collect())
}
