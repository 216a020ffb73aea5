//! One run of `migrate`. Files are kept all at once or not at all; a server's records, page by page.

use std::path::Path;

use rustc_hash::{FxHashMap, FxHashSet};

use super::rename::NewRecord;
use super::vanished::Span;
use super::write::{Prepared, Writer};
use super::{Workspace, access, database};
use crate::error::{Error, ErrorKind, Result};
use crate::observer::Observer;
use crate::pipeline::{Accounts, Changes, Choices, Harvest, Ledger, Rules, Settings, Summary};
use crate::record::Outcome;
use crate::source::{Checkpoint, OaiPosition, Skip};

pub struct Migrate<'a> {
    pub choices: &'a Choices,
    pub harvest: Harvest,
    /// Ask a server for everything, and start afresh.
    pub full: bool,
    pub prune: bool,
}

pub fn migrate(folder: &Path, request: Migrate<'_>, observer: &dyn Observer) -> Result<(Workspace, Summary)> {
    let is_new = !database::exists(folder);
    // A fault in the defaults or the mapping must leave no workspace behind.
    let first_settings = is_new.then(|| Settings::default().with(request.choices)).transpose()?;
    if is_new && !request.harvest.is_empty() {
        database::create(folder)?;
    }
    database::expect_workspace(folder)?;
    let mut workspace = Workspace::load(folder, Some(database::lock(folder)?))?;
    let settings = first_settings.map_or_else(|| workspace.settings.clone().with(request.choices), Ok);
    match settings.and_then(|settings| workspace.migrate(settings, request, observer)) {
        Ok(summary) => Ok((workspace, summary)),
        Err(error) => {
            if is_new
                && workspace.connection.execute_batch("ROLLBACK").is_ok()
                && workspace.revision().is_ok_and(|revision| revision.is_empty())
            {
                let Workspace { connection, lock, .. } = workspace;
                drop(connection);
                database::discard(folder);
                drop(lock);
            }
            Err(error)
        }
    }
}

/// What the harvest part of a run came to.
struct Harvested {
    accounts: Accounts,
    changes: Changes,
    new: FxHashMap<i64, NewRecord>,
    moves: Vec<(String, String)>,
    /// A server that failed. What it had sent is kept.
    failure: Option<Error>,
}

impl Workspace {
    fn migrate(&mut self, settings: Settings, request: Migrate<'_>, observer: &dyn Observer) -> Result<Summary> {
        let Migrate { mut harvest, full, prune, choices } = request;
        let (began, is_first) = (crate::text::time::now_in_full(), self.revision()?.is_empty());
        let changed_settings =
            if is_first { Vec::new() } else { self.settings.changes_to(&settings, &self.rules.scheme) };
        let (fixes_before, own_marks) = (self.note_fixes()?, self.rules.mapping.private.selectors.len());
        self.note_setting_files(choices)?;
        self.rebase_fixes(settings.base_iri())?;
        if settings != self.settings || !self.has_current_audits()? {
            self.rules =
                Rules { amendments: self.amendments()?, value_fixes: self.value_fixes()?, ..Rules::new(&settings)? };
            self.rules.lineage = self.lineage()?;
            database::set(&self.connection, "settings", &settings)?;
            (self.catalog, self.settings) = (settings.catalog.clone(), settings);
            self.forget_audits()?;
        }
        if self.rules.mapping.private.selectors.len() < own_marks {
            observer.warn(
                "the earlier mapping marked more text as `private` than this one, and exports will now have that text",
            );
        }
        let run = database::setting::<i64>(&self.connection, "run")?.unwrap_or_default() + 1;
        database::set(&self.connection, "run", &run)?;
        harvest.reader.lists_files = true;
        harvest.reader.private_marks = self.rules.mapping.private.clone();
        let mut spans = self.resume(&mut harvest, run, full, prune, observer)?;
        self.recall_id_rules(&mut harvest, &spans, observer)?;
        let Harvested { accounts, mut changes, new, mut moves, failure } =
            self.harvest(&harvest, &mut spans, run, &began, observer)?;

        // Nothing new is a good answer from a server that was asked for changes, or for the rest.
        let expects_records =
            spans.iter().all(|span| span.first_run == run && (span.is_whole || span.origin == crate::source::STREAM));
        let emptiness = accounts.emptiness().filter(|_| !spans.is_empty() && expects_records && changes.deleted == 0);
        // The policies may be harvested on their own, before the objects or after.
        let has_policies = accounts.skipped.contains_key(&Skip::RepositoryPolicy);
        let emptiness = emptiness.filter(|_| !has_policies);
        if let Some(error) = &emptiness
            && !accounts.skipped.contains_key(&Skip::WithoutMods)
        {
            return Err(failure.unwrap_or_else(|| error.clone()));
        }
        let (renamed, new_ids) = self.follow_new_ids(&new, &spans, run, &mut moves)?;
        changes.renamed = renamed;
        self.follow_moved_sources(&moves, &spans, observer)?;
        self.note_sources(&harvest, &spans, &began)?;
        changes.new = changes.new.saturating_sub(changes.renamed);
        self.forget_unused(&spans, run)?;
        let prunable = if spans.is_empty() {
            self.keys("SELECT key FROM record WHERE vanished")?
        } else {
            self.mark_vanished(&spans)?
        };
        if prune {
            changes.pruned = self.prune(&prunable)?;
        }
        self.follow_records(&fixes_before, new_ids)?;
        self.pass_defaults_down()?;
        self.remap(observer)?;
        self.replace_private_ids(observer)?;
        self.suspend_unguarded_fixes(&fixes_before, observer)?;
        self.name_fixes_to_review(observer)?;
        self.commit()?;
        if let Some(error) = failure {
            return Err(error.with_more_help(
                "what arrived is kept, and the same command resumes the harvest; --full starts it again",
            ));
        }
        emptiness.map_or(Ok(()), |error| Err(error.with_help("`modsgraph report no-mods` lists the objects")))?;

        changes.vanished = self.keys("SELECT key FROM record WHERE vanished")?.len() as u64;
        let mut summary =
            Summary { changes: Some(changes), changed_settings, ..Summary::new(accounts, self.tally()?, &self.rules) };
        if prune && spans.iter().any(|span| span.is_short) {
            summary.warnings.push("nothing was pruned from a list that fell short; read `report vanished`, then run `migrate --prune` with no source".to_owned());
        }
        Ok(summary)
    }

    fn harvest(
        &self,
        harvest: &Harvest,
        spans: &mut [Span],
        run: i64,
        began: &str,
        observer: &dyn Observer,
    ) -> Result<Harvested> {
        let rules = &self.rules;
        let mut writer = Writer {
            workspace: self,
            observer,
            run,
            ledger: Ledger::new(observer),
            changes: Changes::default(),
            shapes: FxHashSet::default(),
            new: FxHashMap::default(),
            moves: Vec::new(),
            lacks_audits: false,
        };
        let mut has_noted_sources = false;
        let mut known = self.keys("SELECT fingerprint FROM record WHERE key IN (SELECT key FROM audit)")?;
        known.sort_unstable();
        let outcome = harvest.run(observer, &|record| Prepared::new(record, rules, &known), |outcome| match outcome {
            Outcome::Record(place, prepared) => writer.record(&place, prepared?),
            Outcome::Deleted(place, id) => writer.delete(&place, &id),
            Outcome::Rejected(rejection) => writer.reject(rejection, None),
            Outcome::Skipped(place, skip) => {
                writer.ledger.skip(skip);
                writer.skipped(&place, None, skip)
            }
            // What could not be read whole lifts nothing.
            Outcome::Seen(id, seen) => writer.see(&id, &seen, false),
            Outcome::RepositoryPolicy(place, policy) => access::keep_policy(&self.connection, &place, &policy, run),
            Outcome::Checkpoint(checkpoint) => {
                if let Checkpoint::Oai(origin, position) = checkpoint
                    && let Some(span) = spans.iter_mut().find(|span| span.origin == origin)
                {
                    (span.is_finished, span.is_short) = (position.is_finished, position.shortfall().is_some());
                    self.save_position(span, &position)?;
                    // An empty list is not kept until it is known whether the run has any record.
                    if position.is_finished {
                        return Ok(());
                    }
                }
                if !std::mem::replace(&mut has_noted_sources, true) {
                    // A harvest that is killed after this resumes with the same `--id`.
                    self.note_sources(harvest, spans, began)?;
                    writer.lacks_audits = true;
                }
                if std::mem::take(&mut writer.lacks_audits) {
                    self.remap(&crate::observer::Silent)?;
                }
                self.commit()
            }
        });
        let failure = match outcome {
            Err(error) if error.kind() != ErrorKind::Remote => return Err(error),
            outcome => outcome.err(),
        };
        if failure.is_none() {
            let fedora = harvest.fedora.iter().flat_map(|(server, _)| server.origins()).collect::<Vec<_>>();
            for span in spans {
                span.is_finished = true;
                if fedora.contains(&span.origin) {
                    self.save_position(span, &OaiPosition { is_finished: true, ..OaiPosition::default() })?;
                }
            }
        }
        Ok(Harvested {
            accounts: writer.ledger.accounts,
            changes: writer.changes,
            new: writer.new,
            moves: writer.moves,
            failure,
        })
    }

    /// A record may have come before the collections above it, so whatever may inherit is audited again.
    pub(super) fn pass_defaults_down(&mut self) -> Result<()> {
        let lineage = self.lineage()?;
        if !(lineage.is_empty() && self.rules.lineage.is_empty()) {
            self.connection.execute("DELETE FROM audit WHERE key IN (SELECT key FROM record WHERE inherits)", [])?;
        }
        self.rules.lineage = lineage;
        Ok(())
    }
}
