//! Stores what a harvest brings.

use std::path::Path;
use std::sync::Arc;

use rusqlite::{OptionalExtension, params};
use rustc_hash::FxHashSet;
use xxhash_rust::xxh3::{xxh3_64, xxh3_64_with_seed};

use super::rename::{NewRecord, NewRecords};
use crate::error::{Error, Result};
use crate::observer::Observer;
use crate::pipeline::{Accounts, Admission, ContentDigest, HarvestCounts, Ledger, Rules};
use crate::record::{Context, DUBLIN_CORE, IdOrigin, Record, SeenObject, only_counts};
use crate::source::{OaiServer, Place, Rejection, Skip, enclosing, own_output};
use crate::workspace::audit::EncodedAudit;
use crate::workspace::database::{compress, decompress, to_json};
use crate::workspace::{Workspace, access};

/// A record made ready to store, by a worker.
pub(super) struct Prepared {
    context: Context,
    identity: ContentDigest,
    json: String,
    fingerprint: i64,
    content: Content,
}

enum Content {
    /// Its XML and its audit.
    Mapped { compressed: Vec<u8>, encoded: EncodedAudit },
    /// The workspace had this very record, and its audit, when the run began.
    Unchanged(String),
}

impl Prepared {
    /// `known` are the fingerprints of the records that have an audit, in order.
    pub fn new(record: Record<'_>, rules: &Rules, known: &[i64]) -> Result<Self> {
        let (json, xml, identity) = (to_json(&record.context), record.original, ContentDigest::from_record(&record));
        let fingerprint = xxh3_64_with_seed(xml.as_bytes(), xxh3_64(json.as_bytes())).cast_signed();
        if known.binary_search(&fingerprint).is_ok() {
            let (context, content) = (record.context, Content::Unchanged(xml.to_owned()));
            return Ok(Self { context, identity, json, fingerprint, content });
        }
        let (encoded, context) = rules.fix(record, &|record| (EncodedAudit::new(&record, rules), record.context))?;
        let content = Content::Mapped { compressed: compress(xml)?, encoded: encoded? };
        Ok(Self { context, identity, json, fingerprint, content })
    }
}

struct Stored {
    key: i64,
    run: i64,
    local_folder: Option<String>,
    digest: Option<i64>,
    fingerprint: i64,
    origin: String,
}

impl Stored {
    /// True if the input with its id is another record and not a later version, such as `001.xml` of another folder.
    fn is_another_record(&self, place: &Place, context: &Context, digest: Option<i64>) -> bool {
        if !context.has_local_id || self.digest.is_none() || digest.is_none() {
            return false;
        }
        let is_in_folder_of_that_name = self.local_folder.as_ref() == Some(&folder_of(place, &context.id));
        let is_another = match (self.digest == digest, is_in_folder_of_that_name) {
            (true, true) => false,
            (true, false) => context.has_files() && self.is_still_apart_from(place),
            (false, true) => {
                let is_counter = context.id_origin == Some(IdOrigin::Element) && only_counts(&context.id);
                is_counter && self.is_still_apart_from(place)
            }
            (false, false) => true,
        };
        is_another && !own_output::is_export_within_source(&self.origin, place)
    }

    /// True if its file, or the archive that holds that, is another one and is still there.
    fn is_still_apart_from(&self, place: &Place) -> bool {
        self.origin != place.origin && enclosing(&self.origin).any(|origin| Path::new(origin).is_file())
    }
}

/// What reading the sources of a run came to.
#[derive(Default)]
pub(super) struct Harvested {
    pub accounts: Accounts,
    pub changes: HarvestCounts,
    /// The records whose id the workspace did not have.
    pub new: NewRecords,
    /// The old and the new origin of each record that was found elsewhere.
    pub moves: Vec<(String, String)>,
    /// A server that failed. What it had sent is kept.
    pub failure: Option<Error>,
}

pub(super) struct Writer<'a> {
    pub workspace: &'a Workspace,
    pub observer: &'a dyn Observer,
    pub run: i64,
    pub ledger: Ledger<'a>,
    pub harvested: Harvested,
    shapes: FxHashSet<i64>,
    /// Some record has been stored without an audit, and needs one before the next commit.
    pub lacks_audits: bool,
}

/// The folder within which a local id is unique. Every book has a `001` and every bag a `data`, so where that is all
/// the id says, the folder above counts too.
fn folder_of(place: &Place, id: &str) -> String {
    let is_common = id == "data" || id.bytes().all(|byte| byte.is_ascii_digit());
    match &place.folders[..] {
        [folder, above, ..] if is_common && folder == id => format!("{above}/{folder}"),
        folders => folders.first().cloned().unwrap_or_default(),
    }
}

impl<'a> Writer<'a> {
    pub fn new(workspace: &'a Workspace, observer: &'a dyn Observer, run: i64) -> Self {
        let (ledger, harvested) = (Ledger::new(observer), Harvested::default());
        Self { workspace, observer, run, ledger, harvested, shapes: FxHashSet::default(), lacks_audits: false }
    }

    pub fn record(&mut self, place: &Arc<Place>, prepared: Prepared) -> Result<()> {
        let (context, digest) = (&prepared.context, prepared.identity.digest.map(u64::cast_signed));
        let stored = self.stored(&context.id)?;
        if let Some(stored) = &stored
            && !self.ledger.has(&context.id)
            && stored.is_another_record(place, context, digest)
        {
            self.ledger.accounts.has_name_clash = true;
            let earlier = self.workspace.context(stored.key)?.file;
            let cause = format!(
                "the workspace has another record with the id {}, from {earlier}; give one of them another, or choose ids with --id",
                context.id
            );
            let rejection = Rejection { id: Some(context.id.clone()), ..Rejection::new(place, context.line, cause) };
            return self.reject(rejection, Some(&prepared));
        }
        let admission = self.ledger.admit(place, context, prepared.identity);
        if let Some(seen) = &context.seen {
            self.keep_evidence(context.object_id(), seen, admission.may_lift_restrictions())?;
        } else if stored.is_some() && matches!(admission, Admission::First) {
            access::forget_files_beside(&self.workspace.connection, context.object_id(), place, self.run)?;
        }
        let gives_way = match &stored {
            Some(stored) if digest.is_none() => {
                matches!(admission, Admission::Outranked) || self.is_better_described(stored, place, &prepared)?
            }
            _ => false,
        };
        let counts = match admission {
            Admission::Conflict(rejection) => return self.reject(rejection, Some(&prepared)),
            Admission::Contested => return Ok(()),
            _ if gives_way => return self.skipped(place, Some(&context.id), Skip::WithoutMods),
            // It came in a set of its own first, and now shows which wider one it lies in.
            Admission::Copy
                if let (Some(stored), Some(_)) = (&stored, &context.within)
                    && self.workspace.context(stored.key)?.within.is_none() =>
            {
                false
            }
            // This run has deleted it in between.
            Admission::Copy if stored.is_none() => false,
            Admission::Copy => return Ok(()),
            Admission::First => true,
            Admission::WithoutMods => prepared.identity.dublin_core.is_some(),
            Admission::Newer | Admission::Outranked => false,
        };
        if counts {
            self.count(&prepared, stored.as_ref())?;
        }
        self.store(place, &prepared, stored)
    }

    /// As new, changed or unchanged. An object counts once, though this run may have stored it without its MODS first.
    fn count(&mut self, prepared: &Prepared, stored: Option<&Stored>) -> Result<()> {
        let (changes, digest) = (&mut self.harvested.changes, prepared.identity.digest.map(u64::cast_signed));
        let Some(stored) = stored else {
            changes.new += 1;
            return Ok(());
        };
        let came_without_mods = stored.run == self.run && stored.digest.is_none();
        if came_without_mods && self.workspace.context(stored.key)?.findings.has(DUBLIN_CORE) {
            return Ok(());
        }
        if came_without_mods && (self.run == 1 || self.harvested.new.contains_key(&stored.key)) {
            changes.new += 1;
        } else if stored.digest == digest && (digest.is_some() || stored.fingerprint == prepared.fingerprint) {
            changes.unchanged += 1;
        } else {
            changes.changed += 1;
        }
        Ok(())
    }

    /// True if the stored record outranks this input without MODS, and the input does not show that to be out of date.
    fn is_better_described(&self, stored: &Stored, place: &Place, prepared: &Prepared) -> Result<bool> {
        // Only FOXML and the REST API show that a datastream is really gone.
        let knows_state = prepared.context.seen.as_ref().is_some_and(|seen| seen.evidence.knows.state);
        if knows_state && stored.run != self.run {
            return Ok(false);
        }
        let is_bare_from_elsewhere = prepared.identity.dublin_core.is_none() && stored.origin != place.origin;
        Ok(stored.digest.is_some()
            || (is_bare_from_elsewhere && self.workspace.context(stored.key)?.findings.has(DUBLIN_CORE)))
    }

    /// Once all has been read. The MODS of an earlier harvest settles a contest too.
    pub fn reject_contested(&mut self) -> Result<()> {
        for rejection in self.ledger.take_contested() {
            let stored = self.stored(rejection.id.as_deref().unwrap_or_default())?;
            if stored.is_some_and(|stored| stored.digest.is_some()) {
                self.ledger.skip(Skip::WithoutMods);
            } else {
                self.reject(rejection, None)?;
            }
        }
        Ok(())
    }

    fn execute(&self, sql: &str, parameters: impl rusqlite::Params) -> Result<usize> {
        Ok(self.workspace.connection.prepare_cached(sql)?.execute(parameters)?)
    }

    pub fn keep_evidence(&self, id: &str, seen: &SeenObject, may_lift: bool) -> Result<()> {
        access::keep(&self.workspace.connection, id, seen, self.run, may_lift)
    }

    fn stored(&self, id: &str) -> Result<Option<Stored>> {
        let query = "SELECT key, run, local_folder, digest, fingerprint, origin FROM record WHERE id = ?";
        let stored = self.workspace.connection.prepare_cached(query)?.query_row([id], |row| {
            let (key, run, local_folder, digest, fingerprint, origin) = row.try_into()?;
            Ok(Stored { key, run, local_folder, digest, fingerprint, origin })
        });
        Ok(stored.optional()?)
    }

    fn store(&mut self, place: &Place, prepared: &Prepared, stored: Option<Stored>) -> Result<()> {
        let Prepared { context, identity, json, fingerprint, content } = prepared;
        let encoded = if let Content::Mapped { encoded, .. } = content { Some(encoded) } else { None };
        let is_new = stored.is_none();
        if let Some(stored) = stored {
            if stored.origin != place.origin && stored.run < self.run {
                self.harvested.moves.push((stored.origin, place.origin.clone()));
            }
            if stored.fingerprint == *fingerprint {
                let update = "UPDATE record SET origin = ?, run = ?, vanished = 0 WHERE key = ?";
                self.execute(update, params![place.origin, self.run, stored.key])?;
                let Some(encoded) = encoded else { return Ok(()) };
                return self.workspace.replace_audit(stored.key, encoded, &mut self.shapes);
            }
            self.execute("DELETE FROM record WHERE key = ?", params![stored.key])?;
        }
        let (alias, digest) = (context.alias(), identity.digest.map(u64::cast_signed));
        let (id, native_id, id_origin) = (&context.id, &context.native_id, context.id_origin.map(IdOrigin::name));
        let folder = context.has_local_id.then(|| folder_of(place, id));
        let inherits = encoded.is_some_and(|encoded| encoded.inherits);
        self.execute(
            "INSERT INTO record VALUES (NULL, ?, ?, ?, ?, 0, ?, ?, ?, ?, ?, ?)",
            params![id, alias, place.origin, self.run, inherits, folder, digest, fingerprint, native_id, id_origin],
        )?;
        let key = self.workspace.connection.last_insert_rowid();
        if is_new && self.run > 1 {
            let record = NewRecord { former_id: context.former_id.clone(), usual_id_origin: context.usual_id_origin };
            self.harvested.new.insert(key, record);
        }
        self.workspace.note_size(usize::try_from(key).unwrap_or_default())?;
        self.lacks_audits |= encoded.is_none();
        let xml = match content {
            Content::Mapped { compressed, .. } => compressed,
            Content::Unchanged(xml) => &compress(xml)?,
        };
        self.execute("INSERT INTO original VALUES (?, ?, ?)", params![key, json, xml])?;
        for parent in context.links() {
            self.execute("INSERT OR IGNORE INTO link VALUES (?, ?, ?)", params![key, context.native_id(), parent])?;
        }
        encoded.map_or(Ok(()), |encoded| self.workspace.store_audit(key, encoded, &mut self.shapes))
    }

    pub fn reject(&mut self, mut rejection: Rejection, prepared: Option<&Prepared>) -> Result<()> {
        match prepared.map(|prepared| &prepared.content) {
            Some(Content::Mapped { compressed, .. }) => rejection.content = decompress(compressed)?.into_bytes(),
            Some(Content::Unchanged(xml)) => rejection.content = xml.clone().into_bytes(),
            None => {}
        }
        self.ledger.reject(&rejection);
        let Rejection { place, line, id, cause, content } = rejection;
        let insert = "INSERT INTO unused VALUES (1, ?, ?, ?, ?, ?, ?, ?)";
        self.execute(insert, params![place.origin, self.run, place.name, line.cast_signed(), id, cause, content])?;
        Ok(())
    }

    /// Lists an input that the ledger has counted.
    pub fn skipped(&self, place: &Place, id: Option<&str>, skip: Skip) -> Result<()> {
        if skip.is_listed() {
            let insert = "INSERT INTO unused VALUES (0, ?, ?, ?, 0, ?, ?, NULL)";
            self.execute(insert, params![place.origin, self.run, place.name, id, skip.reason()])?;
        }
        Ok(())
    }

    pub fn delete(&mut self, place: &Place, id: &str) -> Result<()> {
        self.ledger.skip(Skip::Deleted);
        let origins = self.workspace.texts("SELECT origin FROM record WHERE id = ?1 OR alias = ?1", [id])?;
        let mut holders = origins.iter().filter_map(|origin| OaiServer::of_origin(origin));
        if let Some(reporter) = OaiServer::of_origin(&place.origin)
            && let Some(holder) = holders.find(|holder| *holder != reporter)
        {
            let text = format!("{reporter} says that {id} is deleted, but that record came from {holder}, and stays");
            self.observer.warn(&text);
            return self.skipped(place, Some(id), Skip::Deleted);
        }
        self.harvested.changes.deleted += self.execute("DELETE FROM record WHERE id = ?1 OR alias = ?1", [id])? as u64;
        access::forget_object(&self.workspace.connection, id)?;
        self.skipped(place, Some(id), Skip::Deleted)
    }
}
