//! Works out which objects are withheld. Verdicts are never stored, so they depend on no order of arrival, and an
//! embargo ends by itself.

use std::sync::Arc;

use rusqlite::Connection;
use rustc_hash::{FxHashMap, FxHashSet};

use super::database::{self, rows, texts, value};
use super::{Workspace, access};
use crate::error::Result;
use crate::pipeline::Withheld;
use crate::record::{AccessEvidence, RepositoryPolicy, Restriction, Verdicts, object_id};
use crate::source::pid_namespace;

/// The ids of the records of an object. There are several only by `--id`.
fn records_of(connection: &Connection, object: &str) -> Result<Vec<String>> {
    texts(connection, "SELECT id FROM record WHERE id = ?1 OR native_id = ?1", [object])
}

/// As [`records_of`]. But an id that is no PID, such as `001`, means only the record that has it today, if one does.
fn excluded_records_of(connection: &Connection, object: &str) -> Result<Vec<String>> {
    let ids = records_of(connection, object)?;
    let is_of_one = pid_namespace(object).is_none() && ids.iter().any(|id| id == object);
    Ok(if is_of_one { vec![object.to_owned()] } else { ids })
}

pub(super) fn work_out(connection: &Connection) -> Result<Verdicts> {
    let (repository, mut verdicts) = (access::repository_policies(connection)?, Verdicts::default());
    let mut objects = texts(connection, "SELECT id FROM object WHERE needs_judging", [])?;
    if repository.iter().any(RepositoryPolicy::can_hide_records) {
        let all =
            "SELECT coalesce(native_id, id) FROM record UNION SELECT parent FROM link UNION SELECT parent FROM part";
        let unseen = AccessEvidence::default();
        let is_hidden = |id: &String| !unseen.of_record(id, &repository).is_empty();
        objects.extend(texts(connection, all, [])?.into_iter().filter(is_hidden));
    }
    for id in &objects {
        let (_, evidence, _) = access::stored(connection, id)?.unwrap_or_default();
        verdicts.judge(id, &evidence, !records_of(connection, id)?.is_empty(), &repository);
    }
    let mut verdicts = with_parts(connection, verdicts, records_of)?;
    verdicts.add_excluded(with_parts(connection, exclusions(connection)?, excluded_records_of)?);
    Ok(verdicts)
}

/// Adds the parts of the objects, and the ids that `--id` gave their records.
fn with_parts(
    connection: &Connection,
    mut verdicts: Verdicts,
    ids_of: fn(&Connection, &str) -> Result<Vec<String>>,
) -> Result<Verdicts> {
    verdicts.pass_down(|parent| rows(connection, "SELECT child, is_certain FROM part WHERE parent = ?", [parent]))?;
    let records = verdicts.objects().map(|id| ids_of(connection, id)).collect::<Result<Vec<_>>>()?;
    records.iter().flatten().for_each(|id| verdicts.add_id(id));
    Ok(verdicts)
}

fn exclusions(connection: &Connection) -> Result<Verdicts> {
    let query = "SELECT id, coalesce(native_id, id), fix, exclusion FROM amendment JOIN fix ON fix = number LEFT JOIN record USING (id)
        WHERE exclusion IS NOT NULL AND undone IS NULL AND NOT is_unplaced";
    let (mut exclusions, mut excluded) =
        (rows::<(String, String, u32, String), Vec<_>>(connection, query, [])?, Verdicts::default());
    exclusions.sort_unstable();
    for (id, native_id, fix, reason) in exclusions {
        // Of two files that claim one PID, either may be excluded alone.
        let object = if records_of(connection, &native_id)?.len() > 1 { &id } else { object_id(&id, &native_id) };
        let is_collection =
            access::stored(connection, object)?.is_some_and(|(_, evidence, _)| evidence.is_collection());
        excluded.exclude(object, fix, reason, is_collection);
    }
    Ok(excluded)
}

/// The restrictions of each withheld record, by its id.
fn restrictions(connection: &Connection, verdicts: &Verdicts) -> Result<FxHashMap<String, Vec<Restriction>>> {
    let mut restrictions = FxHashMap::default();
    for object in verdicts.objects() {
        let ids = records_of(connection, object)?.into_iter().filter(|id| verdicts.withholds(id));
        restrictions.extend(ids.map(|id| (id.clone(), verdicts.of_record(&id, object).to_vec())));
    }
    Ok(restrictions)
}

/// The public records that are members of a restricted collection, those of an excluded one, and those whose parent was not harvested.
pub(super) fn doubtful_records(connection: &Connection, verdicts: &Verdicts) -> Result<[FxHashSet<String>; 3]> {
    let (mut members, mut of_excluded) = (Vec::new(), Vec::new());
    let parents = texts(connection, "SELECT DISTINCT parent FROM link", [])?;
    for collection in parents.iter().filter(|id| verdicts.withholds(id)) {
        let select = "SELECT id FROM link JOIN record USING (key) WHERE parent = ?";
        let is_excluded = verdicts.excluded().is_some_and(|excluded| excluded.withholds(collection));
        if is_excluded { &mut of_excluded } else { &mut members }.extend(texts(connection, select, [collection])?);
    }
    let select = "SELECT record.id FROM part JOIN record ON record.id = child OR native_id = child WHERE is_certain
        AND NOT EXISTS (SELECT 1 FROM record WHERE id = parent OR native_id = parent)";
    let orphans = texts(connection, select, [])?;
    Ok([members, of_excluded, orphans].map(|ids| ids.into_iter().filter(|id| !verdicts.withholds(id)).collect()))
}

/// Counts the restricted and the doubtful among all records.
pub(super) fn count_withheld(connection: &Connection, verdicts: &Verdicts, withheld: &mut Withheld) -> Result<()> {
    for restrictions in restrictions(connection, verdicts)?.values() {
        withheld.count(restrictions);
    }
    [withheld.public_members, withheld.members_of_excluded, withheld.orphans] =
        doubtful_records(connection, verdicts)?.map(|ids| ids.len() as u64);
    Ok(())
}

impl Workspace {
    pub fn verdicts(&self) -> Result<Arc<Verdicts>> {
        let changes = self.connection.total_changes();
        if let Some((_, known)) = self.verdicts.borrow().as_ref().filter(|(when, _)| *when == changes) {
            return Ok(Arc::clone(known));
        }
        let verdicts = Arc::new(work_out(&self.connection)?);
        self.verdicts.replace(Some((changes, Arc::clone(&verdicts))));
        Ok(verdicts)
    }

    /// The restrictions of each withheld record, by its id.
    pub fn restrictions(&self) -> Result<FxHashMap<String, Vec<Restriction>>> {
        restrictions(&self.connection, &*self.verdicts()?)
    }

    /// True if the public sees less than the librarian.
    pub fn withholds_anything(&self) -> Result<bool> {
        Ok(self.verdicts()?.objects().next().is_some()
            || !self.keys("SELECT key FROM audit WHERE has_private LIMIT 1")?.is_empty())
    }

    /// How many records have not been harvested since the workspace had format 1.
    pub(super) fn judged_by_old_rule(&self) -> Result<u64> {
        let Some(run) = database::setting::<i64>(&self.connection, "last run of format 1")? else { return Ok(0) };
        Ok(value::<u32>(&self.connection, "SELECT count(*) FROM record WHERE run <= ?", [run])?.into())
    }
}
