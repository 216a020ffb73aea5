//! Suggestions to accept, and fixes to undo.

use std::cmp::Reverse;

use minijinja::context;
use minijinja::value::Serde;
use rustc_hash::FxHashMap;
use serde::Serialize;

use super::index::{Filter, RecordRow, Suggested};
use super::page::paged;
use super::reply::{Failure, Outcome, Reply};
use super::request::{Request, extended};
use super::server::Server;
use crate::error::{Error, ErrorKind, Result};
use crate::fix;
use crate::fix::{NewFix, TripleChanges};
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

pub fn suggestions(server: &Server, request: &Request) -> Outcome {
    let (workspace, collection) = (server.site.open()?, request.get("collection"));
    let index = server.index.for_workspace(&workspace)?;
    let unsettled = index.matching(&Filter::unsettled(collection));
    let groups = groups(&unsettled);
    let (shown, page) = paged(&groups, request);
    let own = context! {
        groups => Serde(shown),
        page,
        unsettled => unsettled.len(),
        suggested => groups.iter().map(|group| group.records).sum::<usize>(),
        collection,
        collections => index.collections.clone(),
    };
    server.page("suggestions.html", request, &workspace, own)
}

pub fn list(server: &Server, request: &Request) -> Outcome {
    let workspace = server.site.open()?;
    let mut fixes = workspace.fixes()?;
    fixes.reverse();
    let (fixes, page) = paged(&fixes, request);
    server.page("fixes.html", request, &workspace, context! { fixes => Serde(fixes), page })
}

/// Gives a type to one record, or to all that have it suggested for one reason, as one fix.
pub fn accept(server: &Server, request: &Request) -> Outcome {
    let types = request.require("type")?;
    let mut workspace = server.site.open_to_write()?;
    let (ids, name) = match request.get("id") {
        Some(id) => (vec![id.to_owned()], format!("browser: {types} for {id}")),
        None => (
            with_evidence(server, request, &workspace, types)?,
            format!("browser: {types} from {}", request.require("evidence")?),
        ),
    };
    let (scheme, mut plan) = (&workspace.rules.scheme, TripleChanges::default());
    let codes: Vec<_> = types.split('|').map(|name| scheme.resolve(name)).collect::<Result<_>>()?;
    for id in &ids {
        let audit = workspace.audit(id)?.ok_or_else(|| Failure::new(404, format!("there is no record \"{id}\"")))?;
        // An old page or a second click must not overwrite what was decided meanwhile.
        if !audit.needs_type(scheme) {
            return Err(outdated(format!("{id} no longer needs a type")));
        }
        plan.set_types(id, &audit.typing, &codes, scheme);
    }
    let effect = plan
        .apply(&mut workspace, NewFix { name: &name, makes_public: false })?
        .ok_or_else(|| outdated("this would change nothing".to_owned()))?;
    conclude(&workspace, request, effect.number)
}

/// Their ids, if they are as many as the page showed.
fn with_evidence(server: &Server, request: &Request, workspace: &Workspace, types: &str) -> Outcome<Vec<String>> {
    let filter =
        Filter { evidence: Some(request.require("evidence")?), ..Filter::unsettled(request.get("collection")) };
    let (index, shown) = (server.index.for_workspace(workspace)?, request.require("records")?);
    let is_meant = |entry: &&RecordRow| entry.suggestion.as_ref().is_some_and(|own| *own.r#type == *types);
    let ids: Vec<_> = index.matching(&filter).into_iter().filter(is_meant).map(|entry| entry.id.to_string()).collect();
    if ids.len().to_string() != shown {
        return Err(outdated(format!("the records with this suggestion are now {}, and not {shown}", ids.len())));
    }
    Ok(ids)
}

pub fn outdated(message: String) -> Failure {
    Failure::new(409, message).with_help("The workspace has changed since that page was shown. Go back and look again.")
}

pub fn undo(server: &Server, request: &Request) -> Outcome {
    let number = request.require("fix")?.parse().map_err(|_| Error::input("`fix` must be the number of a fix"))?;
    let mut workspace = server.site.open_to_write()?;
    fix::undo_fix(&mut workspace, number).map_err(|error| {
        if error.kind() == ErrorKind::Input { Failure::from_error(409, &error) } else { error.into() }
    })?;
    conclude(&workspace, request, number)
}

/// Sends the browser on, so that reloading does nothing twice.
pub fn conclude(workspace: &Workspace, request: &Request, fix: u32) -> Outcome {
    workspace.commit()?;
    Ok(Reply::redirect(&format!("{}{fix}", extended(request.back(), "fix"))))
}
