//! Where each server's harvest stands, so that the same command goes on from there.

use rusqlite::OptionalExtension;
use rustc_hash::FxHashSet;

use super::vanished::SourceOfRun;
use crate::error::Result;
use crate::observer::Observer;
use crate::pipeline::Harvest;
use crate::source::{OaiPosition, STREAM};
use crate::workspace::Workspace;
use crate::workspace::database::{from_json, to_json};

fn position(workspace: &Workspace, origin: &str) -> Result<Option<(i64, OaiPosition)>> {
    let row =
        workspace.connection.query_row("SELECT first_run, position FROM harvest WHERE origin = ?", [origin], |row| {
            Ok((row.get(0)?, row.get::<_, String>(1)?))
        });
    row.optional()?.map(|(first_run, position)| Ok((first_run, from_json(&position)?))).transpose()
}

/// Fedora has no position but whether it is finished.
pub(super) fn save_position(workspace: &Workspace, run_source: &SourceOfRun, position: &OaiPosition) -> Result<()> {
    workspace.connection.execute(
        "INSERT OR REPLACE INTO harvest VALUES (?, ?, ?)",
        (&run_source.origin, run_source.first_run, to_json(position)),
    )?;
    Ok(())
}

/// The servers whose last harvest did not finish.
pub fn unfinished_harvests(workspace: &Workspace) -> Result<Vec<String>> {
    let mut select = workspace.connection.prepare("SELECT origin FROM harvest WHERE NOT position ->> 'is_finished'")?;
    let origins = select.query_map([], |row| row.get::<_, String>(0))?;
    origins.map(|origin| Ok(origin?.split('#').next().unwrap_or_default().to_owned())).collect()
}

/// Moves the harvest to where it was left, or to what has changed since it finished, and says what it will cover.
pub(super) fn resume(
    workspace: &Workspace,
    harvest: &mut Harvest,
    run: i64,
    full: bool,
    prune: bool,
    observer: &dyn Observer,
) -> Result<Vec<SourceOfRun>> {
    let run_source = |origin: String, first_run, is_whole| SourceOfRun {
        origin,
        first_run,
        is_whole,
        is_finished: false,
        is_short: false,
    };
    let mut run_sources: Vec<_> = harvest
        .files
        .origins()
        .map(|origin| SourceOfRun { is_whole: origin != STREAM, ..run_source(origin, run, true) })
        .collect();
    if let Some((server, lists)) = &mut harvest.oai {
        for list in lists {
            let origin = server.origin(list.set.as_deref());
            let prefix = &list.position.prefix;
            let mut first_run = run;
            match position(workspace, &origin)?
                .filter(|(_, last)| !full && (prefix.is_empty() || *prefix == last.prefix))
            {
                Some((since, last)) if !last.is_finished => (first_run, list.position) = (since, last),
                // Only the whole list shows what is gone.
                Some((_, last)) => {
                    list.position.from = last.started.filter(|_| !prune).map(|moment| server.spell_from(&moment));
                    list.position.prefix = last.prefix;
                }
                None => {}
            }
            run_sources.push(run_source(origin, first_run, list.position.from.is_none()));
        }
    }
    harvest.prepare(observer)?;
    if let Some((server, objects)) = &mut harvest.fedora {
        for origin in server.origins() {
            let since =
                position(workspace, &origin)?.filter(|(_, last)| !full && !last.is_finished).map(|(since, _)| since);
            let mut select = workspace.connection.prepare("SELECT coalesce(alias, id) FROM record WHERE run >= ?1 AND substr(origin, 1, length(?2) + 1) = ?2 || '/'")?;
            let fetched: FxHashSet<String> =
                select.query_map((since.unwrap_or(run), &origin), |row| row.get(0))?.collect::<Result<_, _>>()?;
            objects.retain(|listed| !fetched.contains(&listed.pid));
            let run_source = run_source(origin, since.unwrap_or(run), true);
            save_position(workspace, &run_source, &OaiPosition::default())?;
            run_sources.push(run_source);
        }
    }
    Ok(run_sources)
}
