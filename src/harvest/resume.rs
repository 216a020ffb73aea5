//! Where each server's harvest stands, so that the same command goes on from there.

use rusqlite::OptionalExtension;
use rustc_hash::FxHashSet;

use super::request::Migrate;
use super::vanished::SourceOfRun;
use crate::error::Result;
use crate::observer::Observer;
use crate::source::{OaiPosition, STREAM};
use crate::workspace::Workspace;
use crate::workspace::database::{from_json, to_json};

fn position(workspace: &Workspace, origin: &str) -> Result<Option<(i64, OaiPosition)>> {
    let query = "SELECT first_run, position FROM harvest WHERE origin = ?";
    let row = workspace.connection.query_row(query, [origin], |row| <(i64, String)>::try_from(row)).optional()?;
    row.map(|(first_run, position)| Ok((first_run, from_json(&position)?))).transpose()
}

/// Fedora has no position but whether it is finished.
pub(super) fn save_position(workspace: &Workspace, source: &SourceOfRun, position: &OaiPosition) -> Result<()> {
    let row = (&source.origin, source.first_run, to_json(position));
    workspace.connection.execute("INSERT OR REPLACE INTO harvest VALUES (?, ?, ?)", row)?;
    Ok(())
}

/// The servers whose last harvest did not finish.
pub fn unfinished_harvests(workspace: &Workspace) -> Result<Vec<String>> {
    let origins = workspace.texts("SELECT origin FROM harvest WHERE NOT position ->> 'is_finished'", [])?;
    Ok(origins.iter().map(|origin| origin.split('#').next().unwrap_or_default().to_owned()).collect())
}

/// Moves the harvest to where it was left, or to what has changed since it finished, and says what it will cover.
pub(super) fn resume(
    workspace: &Workspace,
    request: &mut Migrate<'_>,
    run: i64,
    observer: &dyn Observer,
) -> Result<Vec<SourceOfRun>> {
    let (harvest, full, prune) = (&mut request.harvest, request.full, request.prune);
    let source = |origin, first_run, is_whole| SourceOfRun { origin, first_run, is_whole, ..SourceOfRun::default() };
    let of_files = |origin: String| SourceOfRun { is_whole: origin != STREAM, ..source(origin, run, true) };
    let mut sources = Vec::from_iter(harvest.files.origins().map(of_files));
    if let Some((server, lists)) = &mut harvest.oai {
        for list in lists {
            let origin = server.origin(list.set.as_deref());
            let prefix = &list.position.prefix;
            let mut first_run = run;
            let last = position(workspace, &origin)?;
            match last.filter(|(_, last)| !full && (prefix.is_empty() || *prefix == last.prefix)) {
                Some((since, last)) if !last.is_finished => (first_run, list.position) = (since, last),
                // Only the whole list shows what is gone.
                Some((_, last)) => {
                    list.position.from = if prune { None } else { last.started.map(|time| server.spell_from(&time)) };
                    list.position.prefix = last.prefix;
                }
                None => {}
            }
            sources.push(source(origin, first_run, list.position.from.is_none()));
        }
    }
    harvest.prepare(observer)?;
    if let Some((server, objects)) = &mut harvest.fedora {
        for origin in server.origins() {
            let unfinished = position(workspace, &origin)?.filter(|(_, last)| !full && !last.is_finished);
            let first_run = unfinished.map_or(run, |(since, _)| since);
            let query = "SELECT coalesce(alias, id) FROM record WHERE run >= ?1 AND substr(origin, 1, length(?2) + 1) = ?2 || '/'";
            let fetched = FxHashSet::from_iter(workspace.texts(query, (first_run, &origin))?);
            objects.retain(|listed| !fetched.contains(&listed.pid));
            let fedora = source(origin, first_run, true);
            save_position(workspace, &fedora, &OaiPosition::default())?;
            sources.push(fedora);
        }
    }
    Ok(sources)
}
