//! Works out which objects are withheld. Verdicts are never stored, so they depend on no order of arrival, and an
//! embargo ends by itself.

use std::sync::Arc;

use rusqlite::Connection;
use rustc_hash::{FxHashMap, FxHashSet};

use super::database::{self, rows, texts, value};
use super::{Workspace, access};
use crate::error::Result;
use crate::pipeline::Withheld;
use crate::record::{AccessEvidence, RepositoryPolicy, Restriction, Verdicts};

/// The ids of the records of an object. There are several only by `--id`.
fn records_of(connection: &Connection, object: &str) -> Result<Vec<String>> {
    texts(connection, "SELECT id FROM record WHERE id = ?1 OR native_id = ?1", [object])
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
    verdicts.pass_down(|parent| rows(connection, "SELECT child, is_certain FROM part WHERE parent = ?", [parent]))?;
    let records = verdicts.objects().map(|id| records_of(connection, id)).collect::<Result<Vec<_>>>()?;
    records.iter().flatten().for_each(|id| verdicts.add_id(id));
    Ok(verdicts)
}

/// The restrictions of each withheld record, by its id.
fn restrictions(connection: &Connection, verdicts: &Verdicts) -> Result<FxHashMap<String, Vec<Restriction>>> {
    let mut restrictions = FxHashMap::default();
    for object in verdicts.objects() {
        let ids = records_of(connection, object)?.into_iter();
        restrictions.extend(ids.map(|id| (id, verdicts.of_object(object).to_vec())));
    }
    Ok(restrictions)
}

/// The public records that are members of a withheld collection, and those whose parent was not harvested.
pub(super) fn doubtful_records(connection: &Connection, verdicts: &Verdicts) -> Result<[FxHashSet<String>; 2]> {
    let mut members = Vec::new();
    let parents = texts(connection, "SELECT DISTINCT parent FROM link", [])?;
    for collection in parents.iter().filter(|id| verdicts.withholds(id)) {
        let select = "SELECT id FROM link JOIN record USING (key) WHERE parent = ?";
        members.extend(texts(connection, select, [collection])?);
    }
    let select = "SELECT record.id FROM part JOIN record ON record.id = child OR native_id = child WHERE is_certain
        AND NOT EXISTS (SELECT 1 FROM record WHERE id = parent OR native_id = parent)";
    let orphans = texts(connection, select, [])?;
    Ok([members, orphans].map(|ids| ids.into_iter().filter(|id| !verdicts.withholds(id)).collect()))
}

/// Counts the restricted and the doubtful among all records.
pub(super) fn count_withheld(connection: &Connection, verdicts: &Verdicts, withheld: &mut Withheld) -> Result<()> {
    for restrictions in restrictions(connection, verdicts)?.values() {
        withheld.count(restrictions);
    }
    [withheld.public_members, withheld.orphans] = doubtful_records(connection, verdicts)?.map(|ids| ids.len() as u64);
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
