//! Suggestions to accept, and fixes to undo.

use std::cmp::Reverse;

use minijinja::context;
use minijinja::value::Serde;
use rustc_hash::FxHashMap;
use serde::Serialize;

use super::index::{Filter, RecordRow, Suggested};
use super::page::paged;
use super::reply::{HttpError, Reply, WebResult};
use super::request::{Request, extended};
use super::server::Server;
use crate::error::{Error, Result};
use crate::fix::{self, NewFix, TripleChanges};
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
    let unsettled = index.matching(&Filter::unsettled(collection));
    let groups = groups(&unsettled);
    let (shown, page) = paged(&groups, request);
    let suggested: usize = groups.iter().map(|group| group.records).sum();
    let (unsettled, collections) = (unsettled.len(), index.collections.clone());
    let variables = context! { groups => Serde(shown), page, unsettled, suggested, collection, collections };
    server.page("suggestions.html", request, &workspace, variables)
}

pub fn list(server: &Server, request: &Request) -> WebResult {
    let workspace = server.site.open()?;
    let mut fixes = workspace.fixes()?;
    fixes.reverse();
    let (fixes, page) = paged(&fixes, request);
    server.page("fixes.html", request, &workspace, context! { fixes => Serde(fixes), page })
}

/// Gives a type to one record, or to all that have it suggested for one reason, as one fix.
pub fn accept(server: &Server, request: &Request) -> WebResult {
    let types = request.require("type")?;
    let mut workspace = server.site.open_to_write()?;
    let (ids, reason) = match request.get("id") {
        Some(id) => (vec![id.to_owned()], format!("for {id}")),
        None => (with_evidence(server, request, &workspace, types)?, format!("from {}", request.require("evidence")?)),
    };
    let (scheme, mut plan) = (&workspace.rules.scheme, TripleChanges::default());
    let codes: Vec<_> = types.split('|').map(|name| scheme.resolve(name)).collect::<Result<_>>()?;
    for id in &ids {
        let audit = workspace.audit(id)?.ok_or_else(|| HttpError::new(404, format!("there is no record \"{id}\"")))?;
        // An old page or a second click must not overwrite what was decided meanwhile.
        if !audit.needs_type(scheme) {
            return Err(outdated(format!("{id} no longer needs a type")));
        }
        plan.set_types(id, &audit.typing, &codes, scheme);
    }
    let effect =
        plan.apply(&mut workspace, NewFix { name: &format!("browser: {types} {reason}"), ..NewFix::default() })?;
    conclude(&workspace, request, effect.ok_or_else(|| outdated("this would change nothing"))?.number)
}

/// The ids of the records with this suggestion. Fails unless they are as many as the page showed.
fn with_evidence(server: &Server, request: &Request, workspace: &Workspace, types: &str) -> WebResult<Vec<String>> {
    let evidence = Some(request.require("evidence")?);
    let filter = Filter { evidence, ..Filter::unsettled(request.get("collection")) };
    let (index, shown) = (server.index(workspace)?, request.require("records")?);
    let is_meant = |entry: &&RecordRow| entry.suggestion.as_ref().is_some_and(|suggested| *suggested.r#type == *types);
    let ids: Vec<_> = index.matching(&filter).into_iter().filter(is_meant).map(|entry| entry.id.to_string()).collect();
    if ids.len().to_string() != shown {
        return Err(outdated(format!("the records with this suggestion are now {}, and not {shown}", ids.len())));
    }
    Ok(ids)
}

pub fn outdated(message: impl std::fmt::Display) -> HttpError {
    HttpError::new(409, message)
        .with_help("The workspace has changed since that page was shown. Go back and look again.")
}

pub fn undo(server: &Server, request: &Request) -> WebResult {
    let not_a_number = |error| Error::input("`fix` must be the number of a fix").caused_by(error);
    let number = request.require("fix")?.parse::<u32>().map_err(not_a_number)?;
    let mut workspace = server.site.open_to_write()?;
    fix::undo_fix(&mut workspace, number).map_err(|error| HttpError::from_error(error, 409))?;
    conclude(&workspace, request, number)
}

/// Commits, and redirects the browser, so that reloading the page does not repeat the fix.
pub fn conclude(workspace: &Workspace, request: &Request, fix: u32) -> WebResult {
    workspace.commit()?;
    Ok(Reply::redirect(&format!("{}{fix}", extended(request.back(), "fix"))))
}
