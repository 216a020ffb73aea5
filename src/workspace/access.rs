//! Keeps what harvests have seen of access, and judges the files by it.

use std::sync::Arc;

use rusqlite::{Connection, OptionalExtension};
use rustc_hash::FxHashSet;

use super::Workspace;
use super::database::{self, execute, from_json, to_json};
use crate::error::Result;
use crate::record::{
    AccessEvidence, Datastreams, File, RepositoryPolicy, Restriction, SeenObject, Verdicts, Visible, judge_files,
};
use crate::source::Place;
use crate::source::profile::{Location, Profile};

type StoredObject = (i64, AccessEvidence, Vec<Profile>);

pub fn stored(connection: &Connection, id: &str) -> Result<Option<StoredObject>> {
    let mut select = connection.prepare_cached("SELECT run, sighting, files FROM object WHERE id = ?")?;
    let row: Option<(i64, String, String)> = select.query_row([id], |row| row.try_into()).optional()?;
    row.map(|(run, evidence, files)| Ok((run, from_json(&evidence)?, from_json(&files)?))).transpose()
}

/// If `may_lift`, a run's first evidence of each kind replaces what was stored. Any other evidence is only added.
pub fn keep(connection: &Connection, id: &str, seen: &SeenObject, run: i64, may_lift: bool) -> Result<()> {
    let (last_run, mut evidence, mut files) = stored(connection, id)?.unwrap_or_default();
    let earlier_above = evidence.above.clone();
    let knows = if may_lift { seen.evidence.knows } else { Visible::default() };
    let known = if last_run == run { evidence.knows } else { Visible::default() };
    evidence.merge(&seen.evidence, knows.combine(known, |now, already| now && !already));
    evidence.knows = knows.combine(known, |now, already| now || already);
    if may_lift && !seen.files.is_empty() {
        // An export of some datastreams says nothing of those that another source holds.
        let folders: Vec<_> = seen.files.iter().filter_map(folder).collect();
        let is_replaced = |old: &Profile| {
            knows.state
                || seen.files.iter().any(|new| new.id == old.id)
                || (last_run != run && folder(old).is_some_and(|path| folders.contains(&path)))
        };
        files.retain(|old| !is_replaced(old));
        files.extend_from_slice(&seen.files);
    }
    let upsert = "INSERT INTO object VALUES (?1, ?2, ?3, ?4, ?5)
        ON CONFLICT DO UPDATE SET run = ?2, needs_judging = ?3, sighting = ?4, files = ?5";
    execute(connection, upsert, (id, run, evidence.needs_judging(id), to_json(&evidence), to_json(&files)))?;
    if evidence.above != earlier_above {
        execute(connection, "DELETE FROM part WHERE child = ?", [id])?;
        let upsert = "INSERT INTO part VALUES (?, ?, ?3) ON CONFLICT DO UPDATE SET is_certain = is_certain OR ?3";
        for above in &evidence.above {
            execute(connection, upsert, (&above.id, id, above.is_parent))?;
        }
    }
    Ok(())
}

/// For an object whose MODS now lies alone in its folder: the files that were there have been purged.
pub fn forget_files_beside(connection: &Connection, id: &str, mods: &Place, run: i64) -> Result<()> {
    let Some((last_run, _, mut files)) = stored(connection, id)? else { return Ok(()) };
    let Some((emptied, _)) = mods.origin.rsplit_once('/') else { return Ok(()) };
    if last_run != run && files.extract_if(.., |file| folder(file) == Some(emptied)).count() > 0 {
        execute(connection, "UPDATE object SET files = ? WHERE id = ?", [&to_json(&files), id])?;
    }
    Ok(())
}

fn folder(file: &Profile) -> Option<&str> {
    if let Location::File(origin) = &file.location { origin.rsplit_once('/').map(|(folder, _)| folder) } else { None }
}

/// All that decides whether a file is withheld, beside its own object.
pub struct FileJudge<'a> {
    connection: &'a Connection,
    verdicts: Arc<Verdicts>,
    repository: Vec<RepositoryPolicy>,
    datastreams: Datastreams,
    with_withheld_parts: FxHashSet<String>,
    with_excluded_parts: FxHashSet<String>,
}

impl FileJudge<'_> {
    /// The datastreams of the record with these ids, in their own order.
    pub fn files(&self, id: &str, object_id: &str) -> Result<Vec<File>> {
        self.judge(object_id, self.verdicts.of_record(id, object_id))
    }

    /// Those of them that are the object's content, and not made from another.
    pub fn originals(&self, id: &str, object_id: &str, models: &[String]) -> Result<Vec<File>> {
        let files = self.files(id, object_id)?;
        let originals = self.datastreams.originals(models, &Vec::from_iter(files.iter().map(|file| &file.profile)));
        Ok(files.into_iter().enumerate().filter_map(|(at, file)| originals.contains(&at).then_some(file)).collect())
    }

    /// As if their record were public, which shows what would still withhold them once it is.
    pub fn files_by_themselves(&self, object_id: &str) -> Result<Vec<File>> {
        self.judge(object_id, &[])
    }

    fn judge(&self, object_id: &str, of_object: &[Restriction]) -> Result<Vec<File>> {
        let Some((_, evidence, profiles)) = stored(self.connection, object_id)? else { return Ok(Vec::new()) };
        let mut files = judge_files(object_id, profiles, &evidence, of_object, &self.repository);
        if self.with_excluded_parts.contains(object_id) {
            self.datastreams.exclude_made_from_parts(&mut files, &evidence);
        }
        self.datastreams.withhold_derived(&mut files, &evidence, self.with_withheld_parts.contains(object_id));
        Ok(files)
    }
}

pub fn keep_policy(connection: &Connection, place: &Place, policy: &RepositoryPolicy, run: i64) -> Result<()> {
    let insert = "INSERT OR REPLACE INTO repository_policy VALUES (?, ?, ?)";
    execute(connection, insert, (&place.origin, run, to_json(policy)))
}

pub fn repository_policies(connection: &Connection) -> Result<Vec<RepositoryPolicy>> {
    let policies = database::texts(connection, "SELECT policy FROM repository_policy ORDER BY origin", [])?;
    policies.iter().map(|json| from_json(json)).collect()
}

/// Deletes the evidence of an object whose record has gone, unless its parts still need it.
pub fn forget_object(connection: &Connection, id: &str) -> Result<()> {
    let delete = "DELETE FROM object WHERE id = ?1 AND NOT EXISTS (SELECT 1 FROM part WHERE parent = ?1)
        AND NOT EXISTS (SELECT 1 FROM record WHERE id = ?1 OR native_id = ?1)";
    execute(connection, delete, [id])
}

impl Workspace {
    /// Gives an object under its new id all that was seen of it under the old one, and that this run could not see.
    pub fn move_object(&self, old: &str, new: &str, run: i64) -> Result<()> {
        let earlier = if old == new { None } else { stored(&self.connection, old)? };
        let Some((_, mut evidence, files)) = earlier else { return Ok(()) };
        let (_, now, own_files) = stored(&self.connection, new)?.unwrap_or_default();
        evidence.merge(&now, now.knows);
        evidence.knows = now.knows;
        let files = if own_files.is_empty() { files } else { own_files };
        keep(&self.connection, new, &SeenObject { evidence, files }, run, true)?;
        forget_object(&self.connection, old)
    }

    pub fn has_files(&self) -> Result<bool> {
        Ok(!self.keys("SELECT rowid FROM object WHERE files != '[]' LIMIT 1")?.is_empty())
    }

    pub fn file_judge(&self) -> Result<FileJudge<'_>> {
        let verdicts = self.verdicts()?;
        let with_withheld_parts = self.parents_of(&verdicts)?;
        let with_excluded_parts = self.parents_of(verdicts.excluded().unwrap_or(&Verdicts::default()))?;
        let (repository, datastreams) = (repository_policies(&self.connection)?, Datastreams::read(&self.catalog)?);
        Ok(FileJudge {
            connection: &self.connection,
            verdicts,
            repository,
            datastreams,
            with_withheld_parts,
            with_excluded_parts,
        })
    }

    /// The objects that have a page or part which these verdicts withhold.
    fn parents_of(&self, verdicts: &Verdicts) -> Result<FxHashSet<String>> {
        let mut parents = FxHashSet::default();
        for part in verdicts.objects() {
            parents.extend(self.texts("SELECT parent FROM part WHERE child = ? AND is_certain", [part])?);
        }
        Ok(parents)
    }
}
