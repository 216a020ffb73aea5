//! The very same input may come with a new id, by a corrected rule or another `--id`. It keeps its fixes, and leaves
//! no twin. Equal content alone proves nothing: untitled photographs and pages have it.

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

struct Row {
    key: i64,
    id: String,
    native_id: String,
    origin: String,
    digest: Option<i64>,
    is_local: bool,
    id_origin: Option<IdOrigin>,
}

impl Row {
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

type Groups<'a, K> = FxHashMap<K, Vec<&'a Row>>;

fn grouped<'a, K: Eq + std::hash::Hash>(rows: &'a [Row], key: impl Fn(&'a Row) -> Option<K>) -> Groups<'a, K> {
    let mut groups = Groups::default();
    rows.iter()
        .filter_map(|row| Some((key(row)?, row)))
        .for_each(|(key, row)| groups.entry(key).or_default().push(row));
    groups
}

fn members<'g, 'a, K: Eq + std::hash::Hash>(groups: &'g Groups<'a, K>, key: Option<K>) -> &'g [&'a Row] {
    key.and_then(|key| groups.get(&key)).map_or(&[], Vec::as_slice)
}

/// The records that this run did not see, and those that it did, by all that may show two to be one input.
struct Candidates<'a> {
    run_sources: &'a [SourceOfRun],
    new: &'a FxHashMap<i64, NewRecord>,
    old_by_pid: Groups<'a, &'a str>,
    old_by_file_and_id: Groups<'a, (&'a str, &'a str)>,
    old_by_file_and_content: Groups<'a, (&'a str, i64)>,
    old_by_name_and_content: Groups<'a, (&'a str, i64)>,
    seen_by_file: Groups<'a, &'a str>,
    seen_by_file_and_content: Groups<'a, (&'a str, i64)>,
}

impl<'a> Candidates<'a> {
    fn new(
        unseen: &'a [Row],
        seen: &'a [Row],
        new: &'a FxHashMap<i64, NewRecord>,
        run_sources: &'a [SourceOfRun],
    ) -> Self {
        let file_and_content = |row: &'a Row| Some((row.origin.as_str(), row.digest?));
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
    fn earlier(&self, row: &'a Row, new: &'a NewRecord) -> Vec<&'a Row> {
        // `--id path` keeps apart two files that claim one PID.
        let has_its_pid = |old: &&Row| old.origin == row.origin || old.id == row.native_id || row.id == row.native_id;
        let by_pid = members(&self.old_by_pid, Some(row.native_id.as_str())).iter().copied();
        let mut earlier = Vec::from_iter(by_pid.filter(has_its_pid));
        if is_read_whole(&row.origin, self.run_sources) {
            earlier.extend(self.by_stated_id(row, new).chain(self.by_content(row, new)));
        }
        earlier.extend(self.moved(row));
        earlier
    }

    /// In the same file, under an id that did not come from a position.
    fn by_stated_id(&self, row: &'a Row, new: &'a NewRecord) -> impl Iterator<Item = &'a Row> {
        let usual = (new.usual_id_origin != IdOrigin::Position).then_some(row.native_id.as_str());
        // A file that held one record went by its own name, whatever has changed in it since.
        let is_alone = members(&self.seen_by_file, Some(row.origin.as_str())).len() == 1;
        let stem = is_alone.then(|| row.file_name().rsplit_once('.')).flatten().map(|(stem, _)| stem);
        let ids = [usual, new.former_id.as_deref(), stem].into_iter().flatten();
        let rows = ids.flat_map(|id| members(&self.old_by_file_and_id, Some((row.origin.as_str(), id))));
        rows.copied().filter(|old| old.id_origin != Some(IdOrigin::Position))
    }

    /// In the same file, as the only one with its content, or as one of several that all stand where they stood.
    fn by_content(&self, row: &'a Row, new: &NewRecord) -> Option<&'a Row> {
        let key = Some((row.origin.as_str(), row.digest?));
        let (olds, seens) = (members(&self.old_by_file_and_content, key), members(&self.seen_by_file_and_content, key));
        let by_place = |seen: &'a Row| {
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
    fn moved(&self, row: &'a Row) -> Option<&'a Row> {
        let ends_with = |long: &str, short: &str| long.strip_suffix(short).is_some_and(|start| start.ends_with('/'));
        let is_it = |old: &&Row| {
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

fn rows(workspace: &Workspace, condition: &str, run: i64) -> Result<Vec<Row>> {
    let mut select = workspace.connection.prepare(&format!(
        "SELECT key, id, coalesce(native_id, id), origin, digest, local_folder IS NOT NULL, id_origin FROM record WHERE {condition}"
    ))?;
    let rows = select.query_map([run], |row| {
        Ok(Row {
            key: row.get(0)?,
            id: row.get(1)?,
            native_id: row.get(2)?,
            origin: row.get(3)?,
            digest: row.get(4)?,
            is_local: row.get(5)?,
            id_origin: row.get::<_, Option<String>>(6)?.as_deref().and_then(IdOrigin::named),
        })
    })?;
    Ok(rows.collect::<Result<_, _>>()?)
}

/// `new` is by key. Returns how many of them had another id, and which. Adds the old and the new origin of each to `moves`.
pub(super) fn follow_new_ids(
    workspace: &Workspace,
    new: &FxHashMap<i64, NewRecord>,
    run_sources: &[SourceOfRun],
    run: i64,
    moves: &mut Vec<(String, String)>,
) -> Result<(u64, NewIds)> {
    let unseen = if new.is_empty() { Vec::new() } else { rows(workspace, "run < ?", run)? };
    if unseen.is_empty() {
        return Ok(Default::default());
    }
    let seen = rows(workspace, "run = ?", run)?;
    let (candidates, mut new_ids, mut renamed) =
        (Candidates::new(&unseen, &seen, new, run_sources), NewIds::default(), 0);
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
