//! The same input may come with a new id, after a corrected rule or another `--id`. It keeps its fixes, and its old
//! record goes. Equal content alone proves nothing: untitled photographs and pages have it.

use std::path::Path;

use rustc_hash::FxHashMap;

use super::vanished::{SourceOfRun, is_read_whole};
use crate::error::Result;
use crate::record::{IdOrigin, object_id};
use crate::source::pid_namespace;
use crate::workspace::positions::NewIds;
use crate::workspace::{Workspace, positions};

/// A record whose id this run brought for the first time.
pub(super) struct NewRecord {
    /// The id that an earlier rule gave its input.
    pub former_id: Option<String>,
    /// Of the id that it has without `--id`.
    pub usual_id_origin: IdOrigin,
}

/// The columns of a stored record that show which input it is.
struct IdRow {
    key: i64,
    id: String,
    native_id: String,
    origin: String,
    digest: Option<i64>,
    is_local: bool,
    id_origin: Option<IdOrigin>,
}

impl IdRow {
    fn file_name(&self) -> &str {
        self.origin.rsplit('/').next().unwrap_or_default()
    }

    fn folder_name(&self) -> Option<&str> {
        self.origin.rsplit('/').nth(1)
    }

    /// True if its source has told it apart from a record that came with this id.
    fn is_named_apart_from(&self, native_id: &str, usual_id_origin: IdOrigin) -> bool {
        let have_pids = [native_id, &self.native_id].iter().all(|id| pid_namespace(id).is_some());
        match self.id_origin {
            Some(origin) => have_pids || origin == IdOrigin::Source,
            // An earlier format did not note it, so any id that is not local may be the source's.
            None => have_pids || (!self.is_local && usual_id_origin == IdOrigin::Source),
        }
    }

    fn has_lost_its_folder(&self) -> bool {
        let is_gone = |path: &Path| path.try_exists().is_ok_and(|exists| !exists);
        is_gone(Path::new(&self.origin)) && Path::new(&self.origin).parent().is_some_and(is_gone)
    }
}

/// By key.
pub(super) type NewRecords = FxHashMap<i64, NewRecord>;
type Groups<'a, K> = FxHashMap<K, Vec<&'a IdRow>>;

fn grouped<'a, K: Eq + std::hash::Hash>(rows: &'a [IdRow], key: impl Fn(&'a IdRow) -> Option<K>) -> Groups<'a, K> {
    let mut groups = Groups::default();
    for (key, row) in rows.iter().filter_map(|row| Some((key(row)?, row))) {
        groups.entry(key).or_default().push(row);
    }
    groups
}

fn members<'g, 'a, K: Eq + std::hash::Hash>(groups: &'g Groups<'a, K>, key: Option<K>) -> &'g [&'a IdRow] {
    key.and_then(|key| groups.get(&key)).map_or(&[], Vec::as_slice)
}

/// The records that this run did not see, and those that it did, by all that may show two to be one input.
struct Candidates<'a> {
    run_sources: &'a [SourceOfRun],
    new: &'a NewRecords,
    old_by_pid: Groups<'a, &'a str>,
    old_by_file_and_id: Groups<'a, (&'a str, &'a str)>,
    old_by_file_and_content: Groups<'a, (&'a str, i64)>,
    old_by_name_and_content: Groups<'a, (&'a str, i64)>,
    seen_by_file: Groups<'a, &'a str>,
    seen_by_file_and_content: Groups<'a, (&'a str, i64)>,
}

impl<'a> Candidates<'a> {
    fn new(unseen: &'a [IdRow], seen: &'a [IdRow], new: &'a NewRecords, run_sources: &'a [SourceOfRun]) -> Self {
        let file_and_content = |row: &'a IdRow| Some((row.origin.as_str(), row.digest?));
        Self {
            run_sources,
            new,
            old_by_pid: grouped(unseen, |row| pid_namespace(&row.native_id).map(|_| row.native_id.as_str())),
            old_by_file_and_id: grouped(unseen, |row| Some((row.origin.as_str(), row.native_id.as_str()))),
            old_by_file_and_content: grouped(unseen, file_and_content),
            old_by_name_and_content: grouped(unseen, |row| Some((row.file_name(), row.digest?))),
            seen_by_file: grouped(seen, |row| Some(row.origin.as_str())),
            seen_by_file_and_content: grouped(seen, file_and_content),
        }
    }

    /// The stored records that are the same input as `row`, the surest first.
    fn earlier(&self, row: &'a IdRow, new: &'a NewRecord) -> Vec<&'a IdRow> {
        // `--id path` keeps apart two files that claim one PID.
        let has_its_pid = |old: &&IdRow| old.origin == row.origin || old.id == row.native_id || row.id == row.native_id;
        let by_pid = members(&self.old_by_pid, Some(row.native_id.as_str())).iter().copied();
        let mut earlier = Vec::from_iter(by_pid.filter(has_its_pid));
        if is_read_whole(&row.origin, self.run_sources) {
            earlier.extend(self.by_stated_id(row, new).chain(self.by_content(row, new)));
        }
        earlier.extend(self.moved(row));
        earlier
    }

    /// In the same file, under an id that did not come from a position.
    fn by_stated_id(&self, row: &'a IdRow, new: &'a NewRecord) -> impl Iterator<Item = &'a IdRow> {
        let usual = (new.usual_id_origin != IdOrigin::Position).then_some(row.native_id.as_str());
        // A file that held one record went by its own name, whatever has changed in it since.
        let is_alone = members(&self.seen_by_file, Some(row.origin.as_str())).len() == 1;
        let stem = is_alone.then(|| row.file_name().rsplit_once('.')).flatten().map(|(stem, _)| stem);
        let ids = [usual, new.former_id.as_deref(), stem].into_iter().flatten();
        let rows = ids.flat_map(|id| members(&self.old_by_file_and_id, Some((row.origin.as_str(), id))));
        rows.copied().filter(|old| old.id_origin != Some(IdOrigin::Position))
    }

    /// In the same file, as the only one with its content, or as one of several that all stand where they stood.
    fn by_content(&self, row: &'a IdRow, new: &NewRecord) -> Option<&'a IdRow> {
        let key = Some((row.origin.as_str(), row.digest?));
        let (olds, seens) = (members(&self.old_by_file_and_content, key), members(&self.seen_by_file_and_content, key));
        let by_place = |seen: &'a IdRow| {
            let former = self.new.get(&seen.key)?.former_id.as_deref().unwrap_or(&seen.native_id);
            let olds = members(&self.old_by_file_and_id, Some((seen.origin.as_str(), former)));
            olds.iter().copied().find(|old| old.digest == seen.digest)
        };
        let old = match (olds, seens) {
            ([only], [_]) => Some(*only),
            _ if olds.len() == seens.len() && seens.iter().all(|seen| by_place(seen).is_some()) => by_place(row),
            _ => None,
        }?;
        (!old.is_named_apart_from(&row.native_id, new.usual_id_origin)).then_some(old)
    }

    /// The same file in a folder that has moved up or down, where its id is its path.
    fn moved(&self, row: &'a IdRow) -> Option<&'a IdRow> {
        let ends_with = |long: &str, short: &str| long.strip_suffix(short).is_some_and(|start| start.ends_with('/'));
        let is_it = |old: &&IdRow| {
            old.is_local
                && old.folder_name() == row.folder_name()
                && (ends_with(&old.id, &row.id) || ends_with(&row.id, &old.id))
                && old.id_origin != Some(IdOrigin::Source)
                && old.has_lost_its_folder()
                && Path::new(&row.origin).exists()
        };
        let alike = members(&self.old_by_name_and_content, Some((row.file_name(), row.digest?)));
        let mut found = alike.iter().copied().filter(is_it);
        found.next().filter(|_| found.next().is_none())
    }
}

fn rows(workspace: &Workspace, condition: &str, run: i64) -> Result<Vec<IdRow>> {
    let mut select = workspace.connection.prepare(&format!(
        "SELECT key, id, coalesce(native_id, id), origin, digest, local_folder IS NOT NULL, id_origin FROM record WHERE {condition}"
    ))?;
    let rows = select.query_map([run], |row| {
        let (key, id, native_id, origin, digest, is_local, id_origin) = row.try_into()?;
        let id_origin = Option::<String>::as_deref(&id_origin).and_then(IdOrigin::named);
        Ok(IdRow { key, id, native_id, origin, digest, is_local, id_origin })
    })?;
    Ok(rows.collect::<Result<_, _>>()?)
}

/// Returns how many of the new records had another id, and which. Adds the old and the new origin of each to `moves`.
pub(super) fn follow_new_ids(
    workspace: &Workspace,
    new: &NewRecords,
    run_sources: &[SourceOfRun],
    run: i64,
    moves: &mut Vec<(String, String)>,
) -> Result<(u64, NewIds)> {
    let unseen = if new.is_empty() { Vec::new() } else { rows(workspace, "run < ?", run)? };
    if unseen.is_empty() {
        return Ok(Default::default());
    }
    let seen = rows(workspace, "run = ?", run)?;
    let candidates = Candidates::new(&unseen, &seen, new, run_sources);
    let (mut new_ids, mut renamed) = (NewIds::default(), 0);
    for (row, new) in seen.iter().filter_map(|row| Some((row, new.get(&row.key)?))) {
        if let Some(old) = candidates.earlier(row, new).into_iter().find(|old| !new_ids.contains_key(&old.id)) {
            new_ids.insert(old.id.clone(), row.id.clone());
            positions::move_fixes(&workspace.connection, &old.id, &row.id)?;
            workspace.connection.execute("DELETE FROM record WHERE key = ?", [old.key])?;
            workspace.connection.execute("DELETE FROM audit WHERE key = ?", [row.key])?;
            workspace.move_object(object_id(&old.id, &old.native_id), object_id(&row.id, &row.native_id), run)?;
            moves.extend((old.origin != row.origin).then(|| (old.origin.clone(), row.origin.clone())));
            renamed += u64::from(row.digest.is_some());
        }
    }
    Ok((renamed, new_ids))
}
