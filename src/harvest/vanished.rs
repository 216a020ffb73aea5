//! What a source no longer holds, once it has been read whole.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::error::{Error, Result};
use crate::record::object_id;
use crate::source::{STREAM, enclosing};
use crate::workspace::{Workspace, access, database};

/// One source of a run.
#[derive(Default)]
pub(super) struct SourceOfRun {
    /// What the origins of its inputs start with.
    pub origin: String,
    /// The run that began to read it: an earlier one, if it was resumed.
    pub first_run: i64,
    /// All of it is asked for, not only its changes.
    pub is_whole: bool,
    pub is_finished: bool,
    /// The server sent fewer records than it announced.
    pub is_short: bool,
}

pub(super) fn is_read_whole(origin: &str, sources: &[SourceOfRun]) -> bool {
    let whole = || sources.iter().filter(|source| source.is_finished && source.is_whole);
    enclosing(origin).any(|origin| whole().any(|source| source.origin == origin))
}

/// A row's key, origin, run and id.
type StoredInput = (i64, String, i64, Option<String>);

fn each_input(workspace: &Workspace, query: &str, mut visit: impl FnMut(StoredInput)) -> Result<()> {
    let mut select = workspace.connection.prepare(query)?;
    let mut rows = select.query_map([], |row| row.try_into())?;
    Ok(rows.try_for_each(|row| row.map(&mut visit))?)
}

/// Forgets the rejections, skips and repository policies that this run has made out of date.
pub(super) fn forget_unused(workspace: &Workspace, sources: &[SourceOfRun], run: i64) -> Result<()> {
    let is_read_again = |source: &&SourceOfRun| source.is_finished && (source.is_whole || source.origin == STREAM);
    let read_again = by_origin(sources.iter().filter(is_read_again));
    let forget = |table: &str, kept_below: &FxHashSet<String>| {
        let mut outdated = Vec::new();
        each_input(workspace, &format!("SELECT rowid, origin, run, NULL FROM {table}"), |(row, origin, seen, _)| {
            let is_old = enclosing(&origin).filter_map(|key| read_again.get(key)).any(|source| seen < source.first_run);
            outdated.extend((is_old && !enclosing(&origin).any(|outer| kept_below.contains(outer))).then_some(row));
        })?;
        let mut delete = workspace.connection.prepare(&format!("DELETE FROM {table} WHERE rowid = ?"))?;
        outdated.into_iter().try_for_each(|row| delete.execute([row]).map(drop)).map_err(Error::from)
    };
    forget("unused", &FxHashSet::default())?;
    // A policy in a folder that cannot be listed today has not gone.
    let unreadable = workspace.texts("SELECT DISTINCT origin FROM unused WHERE rejected AND id IS NULL", [])?;
    forget("repository_policy", &unreadable.into_iter().collect())?;
    // A server sends a record again when it changes, and then it is mended, or rejected anew.
    workspace.connection.execute(
        "DELETE FROM unused WHERE run < ?1 AND (id, origin) IN
            (SELECT id, origin FROM unused WHERE run = ?1 UNION ALL SELECT id, origin FROM record WHERE run = ?1 AND id IN (SELECT id FROM unused))",
        [run],
    )?;
    Ok(())
}

/// Marks the records that were not seen again, and returns those that may be pruned.
/// A source that showed no record at all may be a disk that is not mounted, so nothing vanishes from it.
pub(super) fn mark_vanished(workspace: &Workspace, sources: &[SourceOfRun]) -> Result<Vec<i64>> {
    let whole = by_origin(sources.iter().filter(|source| source.is_finished && source.is_whole));
    // A record that is broken today, or lies in a file that is, has not gone.
    let (mut rejected_ids, mut rejected_origins) = (FxHashSet::default(), FxHashSet::default());
    each_input(workspace, "SELECT rowid, origin, run, id FROM unused WHERE rejected", |(_, origin, _, id)| {
        id.map_or_else(|| rejected_origins.insert(origin), |id| rejected_ids.insert(id));
    })?;
    let (mut alive, mut unseen) = (FxHashSet::default(), Vec::new());
    each_input(workspace, "SELECT key, origin, run, id FROM record", |(key, origin, seen, id)| {
        for source in enclosing(&origin).filter_map(|origin| whole.get(origin)) {
            if seen >= source.first_run {
                alive.insert(&source.origin);
            } else if !id.as_ref().is_some_and(|id| rejected_ids.contains(id))
                && !enclosing(&origin).any(|origin| rejected_origins.contains(origin))
            {
                unseen.push((key, *source));
            }
        }
    })?;
    unseen.retain(|(_, source)| alive.contains(&source.origin));
    for (key, _) in &unseen {
        workspace.connection.prepare_cached("UPDATE record SET vanished = 1 WHERE key = ?")?.execute([key])?;
    }
    Ok(unseen.into_iter().filter(|(_, source)| !source.is_short).map(|(key, _)| key).collect())
}

pub(super) fn prune(workspace: &Workspace, keys: &[i64]) -> Result<u64> {
    let mut pruned = 0;
    for key in keys {
        let delete = "DELETE FROM record WHERE key = ? RETURNING id, coalesce(native_id, id)";
        let deleted: Vec<(String, String)> = database::rows(&workspace.connection, delete, [key])?;
        for (id, native_id) in deleted {
            access::forget_object(&workspace.connection, object_id(&id, &native_id))?;
            pruned += 1;
        }
    }
    Ok(pruned)
}

fn by_origin<'a>(sources: impl Iterator<Item = &'a SourceOfRun>) -> FxHashMap<&'a str, &'a SourceOfRun> {
    sources.map(|source| (source.origin.as_str(), source)).collect()
}
