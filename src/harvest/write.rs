//! Stores what a harvest brings.

use std::path::Path;
use std::sync::Arc;

use rusqlite::{OptionalExtension, params};
use rustc_hash::{FxHashMap, FxHashSet};
use xxhash_rust::xxh3::{xxh3_64, xxh3_64_with_seed};

use super::rename::NewRecord;
use crate::error::Result;
use crate::observer::Observer;
use crate::pipeline::{Admission, HarvestCounts, Identity, Ledger, Rules};
use crate::record::{Context, IdOrigin, Record, SeenObject, only_counts};
use crate::source::{OaiServer, Place, Rejection, Skip, enclosing, own_output};
use crate::workspace::audit::Encoded;
use crate::workspace::database::{compress, decompress, to_json};
use crate::workspace::{Workspace, access};

/// A record made ready to store, by a worker.
pub(super) struct Prepared {
    context: Context,
    identity: Identity,
    json: String,
    fingerprint: i64,
    content: Content,
}

enum Content {
    Mapped {
        compressed: Vec<u8>,
        encoded: Encoded,
    },
    /// The workspace had this very record, and its audit, when the run began.
    Known(String),
}

impl Prepared {
    /// `known` are the fingerprints of the records that have an audit, in order.
    pub fn new(record: Record<'_>, rules: &Rules, known: &[i64]) -> Result<Self> {
        let (json, xml, identity) = (to_json(&record.context), record.original, Identity::from_record(&record));
        let fingerprint = xxh3_64_with_seed(xml.as_bytes(), xxh3_64(json.as_bytes())).cast_signed();
        if known.binary_search(&fingerprint).is_ok() {
            return Ok(Self {
                context: record.context,
                identity,
                json,
                fingerprint,
                content: Content::Known(xml.to_owned()),
            });
        }
        let (encoded, context) = rules.fix(record, &|record| (Encoded::new(&record, rules), record.context))?;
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
    /// True if what has come with its id is no later state of it, as `001.xml` of another folder is not.
    fn is_another_record(&self, place: &Place, context: &Context, digest: Option<i64>) -> bool {
        if !context.has_local_id || self.digest.is_none() || digest.is_none() {
            return false;
        }
        let is_in_folder_of_that_name = self.local_folder.as_ref() == Some(&folder_of(place, &context.id));
        let is_another = match (self.digest == digest, is_in_folder_of_that_name) {
            (true, true) => false,
            (true, false) => context.has_files() && self.is_still_apart_from(place),
            (false, true) => {
                context.id_origin == Some(IdOrigin::Element)
                    && only_counts(&context.id)
                    && self.is_still_apart_from(place)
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

pub(super) struct Writer<'a> {
    pub workspace: &'a Workspace,
    pub observer: &'a dyn Observer,
    pub run: i64,
    pub ledger: Ledger<'a>,
    pub changes: HarvestCounts,
    pub shapes: FxHashSet<i64>,
    /// By key, the records whose id the workspace did not have.
    pub new: FxHashMap<i64, NewRecord>,
    /// The old and the new origin of each record that was found elsewhere.
    pub moves: Vec<(String, String)>,
    /// Some record has been stored without an audit, and needs one before the next commit.
    pub lacks_audits: bool,
}

/// The folder within which a local id is unique. Every book has a `001` and every bag a `data`, so where that is all
/// the id says, the folder above counts too.
fn folder_of(place: &Place, id: &str) -> String {
    let is_common = id == "data" || id.bytes().all(|byte| byte.is_ascii_digit());
    match &place.folders[..] {
        [own, above, ..] if is_common && own == id => format!("{above}/{own}"),
        folders => folders.first().cloned().unwrap_or_default(),
    }
}

impl Writer<'_> {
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
            return self.reject(
                Rejection { id: Some(context.id.clone()), ..Rejection::new(place, context.line, cause) },
                Some(&prepared),
            );
        }
        let admission = self.ledger.admit(place, context, prepared.identity);
        if let Some(seen) = &context.seen {
            self.see(context.object_id(), seen, !matches!(admission, Admission::Conflict(_)))?;
        } else if stored.is_some() && matches!(admission, Admission::First) {
            access::forget_files_beside(&self.workspace.connection, context.object_id(), place, self.run)?;
        }
        let knows_state = context.seen.as_ref().is_some_and(|seen| seen.evidence.knows.state);
        let counts = match admission {
            Admission::Conflict(rejection) => return self.reject(rejection, Some(&prepared)),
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
            // Only FOXML and the REST API show that the MODS is really gone.
            Admission::WithoutMods
                if stored
                    .as_ref()
                    .is_some_and(|stored| stored.digest.is_some() && (stored.run == self.run || !knows_state)) =>
            {
                return self.skipped(place, Some(&context.id), Skip::WithoutMods);
            }
            Admission::First => true,
            Admission::Newer | Admission::WithoutMods => false,
        };
        let count = match &stored {
            None => &mut self.changes.new,
            Some(stored) if stored.digest == digest => &mut self.changes.unchanged,
            Some(_) => &mut self.changes.changed,
        };
        *count += u64::from(counts);
        self.store(place, &prepared, stored, context.has_local_id.then(|| folder_of(place, &context.id)))
    }

    pub fn see(&self, id: &str, seen: &SeenObject, may_lift: bool) -> Result<()> {
        access::keep(&self.workspace.connection, id, seen, self.run, may_lift)
    }

    fn stored(&self, id: &str) -> Result<Option<Stored>> {
        let mut select = self
            .workspace
            .connection
            .prepare_cached("SELECT key, run, local_folder, digest, fingerprint, origin FROM record WHERE id = ?")?;
        let stored = select.query_row([id], |row| {
            Ok(Stored {
                key: row.get(0)?,
                run: row.get(1)?,
                local_folder: row.get(2)?,
                digest: row.get(3)?,
                fingerprint: row.get(4)?,
                origin: row.get(5)?,
            })
        });
        Ok(stored.optional()?)
    }

    fn store(
        &mut self,
        place: &Place,
        prepared: &Prepared,
        stored: Option<Stored>,
        local_folder: Option<String>,
    ) -> Result<()> {
        let Prepared { context, identity, json, fingerprint, content } = prepared;
        let encoded = if let Content::Mapped { encoded, .. } = content { Some(encoded) } else { None };
        let connection = &self.workspace.connection;
        let execute = |sql, parameters: &[&dyn rusqlite::ToSql]| connection.prepare_cached(sql)?.execute(parameters);
        let is_new = stored.is_none();
        if let Some(stored) = stored {
            self.moves.extend(
                (stored.origin != place.origin && stored.run < self.run).then(|| (stored.origin, place.origin.clone())),
            );
            if stored.fingerprint == *fingerprint {
                execute(
                    "UPDATE record SET origin = ?, run = ?, vanished = 0 WHERE key = ?",
                    params![place.origin, self.run, stored.key],
                )?;
                return encoded
                    .map_or(Ok(()), |encoded| self.workspace.replace_audit(stored.key, encoded, &mut self.shapes));
            }
            execute("DELETE FROM record WHERE key = ?", params![stored.key])?;
        }
        let (alias, digest) = (context.alias(), identity.digest.map(u64::cast_signed));
        execute(
            "INSERT INTO record VALUES (NULL, ?, ?, ?, ?, 0, ?, ?, ?, ?, ?, ?)",
            params![
                context.id,
                alias,
                place.origin,
                self.run,
                encoded.is_some_and(|encoded| encoded.inherits),
                local_folder,
                digest,
                fingerprint,
                context.native_id,
                context.id_origin.map(IdOrigin::name)
            ],
        )?;
        let key = connection.last_insert_rowid();
        if is_new && self.run > 1 {
            self.new.insert(
                key,
                NewRecord { former_id: context.former_id.clone(), usual_id_origin: context.usual_id_origin },
            );
        }
        self.lacks_audits |= encoded.is_none();
        let xml = match content {
            Content::Mapped { compressed, .. } => compressed,
            Content::Known(xml) => &compress(xml)?,
        };
        execute("INSERT INTO original VALUES (?, ?, ?)", params![key, json, xml])?;
        for parent in context.links() {
            execute("INSERT OR IGNORE INTO link VALUES (?, ?, ?)", params![key, context.native_id(), parent])?;
        }
        encoded.map_or(Ok(()), |encoded| self.workspace.store_audit(key, encoded, &mut self.shapes))
    }

    pub fn reject(&mut self, mut rejection: Rejection, prepared: Option<&Prepared>) -> Result<()> {
        match prepared.map(|prepared| &prepared.content) {
            Some(Content::Mapped { compressed, .. }) => rejection.content = decompress(compressed)?.into_bytes(),
            Some(Content::Known(xml)) => rejection.content = xml.clone().into_bytes(),
            None => {}
        }
        self.ledger.reject(&rejection);
        let Rejection { place, line, id, cause, content } = rejection;
        let mut insert =
            self.workspace.connection.prepare_cached("INSERT INTO unused VALUES (1, ?, ?, ?, ?, ?, ?, ?)")?;
        insert.execute(params![place.origin, self.run, place.name, line.cast_signed(), id, cause, content])?;
        Ok(())
    }

    /// Lists an input that the ledger has counted.
    pub fn skipped(&self, place: &Place, id: Option<&str>, skip: Skip) -> Result<()> {
        if skip.is_listed() {
            let mut insert =
                self.workspace.connection.prepare_cached("INSERT INTO unused VALUES (0, ?, ?, ?, 0, ?, ?, NULL)")?;
            insert.execute(params![place.origin, self.run, place.name, id, skip.reason()])?;
        }
        Ok(())
    }

    pub fn delete(&mut self, place: &Place, id: &str) -> Result<()> {
        self.ledger.skip(Skip::Deleted);
        let origins = self.workspace.texts("SELECT origin FROM record WHERE id = ?1 OR alias = ?1", [id])?;
        if let Some(reporter) = OaiServer::of_origin(&place.origin)
            && let Some(holder) =
                origins.iter().filter_map(|origin| OaiServer::of_origin(origin)).find(|own| *own != reporter)
        {
            self.observer
                .warn(&format!("{reporter} says that {id} is deleted, but that record came from {holder}, and stays"));
            return self.skipped(place, Some(id), Skip::Deleted);
        }
        let mut delete = self.workspace.connection.prepare_cached("DELETE FROM record WHERE id = ?1 OR alias = ?1")?;
        self.changes.deleted += delete.execute([id])? as u64;
        access::forget_object(&self.workspace.connection, id)?;
        self.skipped(place, Some(id), Skip::Deleted)
    }
}
