//! One run of `migrate`. Files are kept all at once or not at all; a server's records, page by page.

use std::path::Path;

use super::follow_fixes::{follow_records, note_fixes, suspend_unguarded_fixes};
use super::moved::{follow_moved_sources, prepare_for_moves, recall_id_rules};
use super::rename::follow_new_ids;
use super::request::Migrate;
use super::resume::{resume, save_position};
use super::setting_files::note_setting_files;
use super::sources::note_sources;
use super::vanished::{self, SourceOfRun, forget_unused, mark_vanished};
use super::write::{Harvested, Prepared, Writer};
use crate::error::{ErrorKind, Result};
use crate::observer::Observer;
use crate::pipeline::{Harvest, Rules, Settings, Summary};
use crate::record::Outcome;
use crate::source::{Checkpoint, OaiPosition, STREAM, Skip};
use crate::workspace::{Workspace, access, database, folder};

const VANISHED: &str = "SELECT key FROM record WHERE vanished";

pub fn migrate(path: &Path, request: Migrate<'_>, observer: &dyn Observer) -> Result<(Workspace, Summary)> {
    let is_new = !folder::exists(path);
    // A fault in the defaults or the mapping must leave no workspace behind.
    let first_settings = is_new.then(|| Settings::default().with(request.choices)).transpose()?;
    if request.harvest.is_empty() {
        folder::expect_workspace(path)?;
    }
    let lock = if is_new { folder::lock_new(path)? } else { folder::lock(path)? };
    let mut workspace =
        if folder::exists(path) { Workspace::load(path, Some(lock))? } else { Workspace::draft(path, lock)? };
    if request.harvest.oai.is_some() || request.harvest.fedora.is_some() {
        workspace = workspace.admit()?;
    }
    let settings = first_settings.map_or_else(|| workspace.settings.clone().with(request.choices), Ok);
    match settings.and_then(|settings| run_harvest(&mut workspace, settings, request, observer)) {
        Ok(summary) => Ok((workspace.admit()?, summary)),
        Err(error) => {
            if is_new && let Err(further) = workspace.abandon_first_harvest() {
                observer.warn(&further.to_string());
            }
            Err(error)
        }
    }
}

fn run_harvest(
    workspace: &mut Workspace,
    settings: Settings,
    mut request: Migrate<'_>,
    observer: &dyn Observer,
) -> Result<Summary> {
    if !request.harvest.files.is_empty() {
        prepare_for_moves(workspace, observer)?;
    }
    let (began, is_first) = (crate::text::time::now_in_full(), workspace.revision()?.is_empty());
    let changed_settings =
        if is_first { Vec::new() } else { workspace.settings.changes_to(&settings, &workspace.rules.scheme) };
    let (fixes_before, earlier_marks) = (note_fixes(workspace)?, workspace.rules.mapping.private.clone());
    note_setting_files(workspace, request.choices)?;
    workspace.rebase_fixes(settings.base_iri())?;
    if settings != workspace.settings || !workspace.has_current_audits()? {
        let (triple_fixes, value_fixes) = (workspace.triple_fixes()?, workspace.value_fixes()?);
        workspace.rules = Rules { triple_fixes, value_fixes, ..Rules::new(&settings)? };
        workspace.rules.lineage = workspace.lineage()?;
        database::set(&workspace.connection, "settings", &settings)?;
        (workspace.catalog, workspace.settings) = (settings.catalog.clone(), settings);
        workspace.forget_audits()?;
    }
    if !earlier_marks.selectors.iter().all(|earlier| earlier.is_among(&workspace.rules.mapping.private.selectors)) {
        observer.warn(
            "the earlier mapping may have marked more text as `private` than this one, and exports will now have that text",
        );
    }
    let run = database::setting::<i64>(&workspace.connection, "run")?.unwrap_or_default() + 1;
    database::set(&workspace.connection, "run", &run)?;
    request.harvest.reader.lists_files = true;
    request.harvest.reader.private_marks = workspace.rules.mapping.private.clone();
    let mut sources = resume(workspace, &mut request, run, observer)?;
    let Migrate { mut harvest, prune, .. } = request;
    recall_id_rules(workspace, &mut harvest, &sources, observer)?;
    let Harvested { accounts, mut changes, new, mut moves, failure } =
        read_all(Writer::new(workspace, observer, run), &harvest, &mut sources, &began)?;

    // Nothing new is a good answer from a server that was asked for changes, or for the rest.
    let is_read_afresh = |source: &SourceOfRun| source.first_run == run && (source.is_whole || source.origin == STREAM);
    let expects_records = !sources.is_empty() && sources.iter().all(is_read_afresh) && changes.deleted == 0;
    // The policies may be harvested on their own, before the objects or after.
    let has_policies = accounts.skipped.contains_key(&Skip::RepositoryPolicy);
    let emptiness = if expects_records && !has_policies { accounts.emptiness() } else { None };
    if let Some(error) = &emptiness
        && !accounts.skipped.contains_key(&Skip::WithoutMods)
    {
        return Err(failure.unwrap_or_else(|| error.clone()));
    }
    let (renamed, new_ids) = follow_new_ids(workspace, &new, &sources, run, &mut moves)?;
    changes.renamed = renamed;
    follow_moved_sources(workspace, &moves, &sources, observer)?;
    note_sources(workspace, &harvest, &sources, &began)?;
    changes.new = changes.new.saturating_sub(changes.renamed);
    forget_unused(workspace, &sources, run)?;
    let prunable = if sources.is_empty() { workspace.keys(VANISHED)? } else { mark_vanished(workspace, &sources)? };
    if prune {
        changes.pruned = vanished::prune(workspace, &prunable)?;
    }
    follow_records(workspace, &fixes_before, new_ids)?;
    workspace.follow_structure()?;
    workspace.remap(observer)?;
    workspace.replace_private_ids(observer)?;
    suspend_unguarded_fixes(workspace, &fixes_before, observer)?;
    workspace.name_fixes_to_review(observer)?;
    workspace.commit()?;
    if let Some(error) = failure {
        let help = "what arrived is kept, and the same command resumes the harvest; --full starts it again";
        return Err(error.with_more_help(help));
    }
    emptiness.map_or(Ok(()), |error| Err(error.with_help("`modsgraph report no-mods` lists the objects")))?;

    changes.vanished = workspace.keys(VANISHED)?.len() as u64;
    let mut summary = Summary::new(accounts, workspace.tally()?, &workspace.rules);
    (summary.changes, summary.changed_settings) = (Some(changes), changed_settings);
    if prune && sources.iter().any(|source| source.is_short) {
        summary.warnings.push("nothing was pruned from a list that fell short; read `report vanished`, then run `migrate --prune` with no source".to_owned());
    }
    Ok(summary)
}

fn read_all(mut writer: Writer<'_>, harvest: &Harvest, sources: &mut [SourceOfRun], began: &str) -> Result<Harvested> {
    let Writer { workspace, observer, run, .. } = writer;
    let rules = &workspace.rules;
    let mut has_noted_sources = false;
    let mut known = workspace.keys("SELECT fingerprint FROM record WHERE key IN (SELECT key FROM audit)")?;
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
        Outcome::SeenObject(id, seen) => writer.keep_evidence(&id, &seen, false),
        Outcome::RepositoryPolicy(place, policy) => access::keep_policy(&workspace.connection, &place, &policy, run),
        Outcome::Checkpoint(checkpoint) => {
            if let Checkpoint::Oai(origin, position) = checkpoint
                && let Some(source) = sources.iter_mut().find(|source| source.origin == origin)
            {
                (source.is_finished, source.is_short) = (position.is_finished, position.shortfall().is_some());
                save_position(workspace, source, &position)?;
                // An empty list is not kept until it is known whether the run has any record.
                if position.is_finished {
                    return Ok(());
                }
            }
            if !std::mem::replace(&mut has_noted_sources, true) {
                // A harvest that is killed after this resumes with the same `--id`.
                note_sources(workspace, harvest, sources, began)?;
                writer.lacks_audits = true;
            }
            if std::mem::take(&mut writer.lacks_audits) {
                workspace.remap(&crate::observer::Silent)?;
            }
            workspace.commit()
        }
    });
    let failure = match outcome {
        Err(error) if error.kind() != ErrorKind::Remote => return Err(error),
        outcome => outcome.err(),
    };
    writer.reject_contested()?;
    if failure.is_none() {
        let fedora = harvest.fedora.iter().flat_map(|(server, _)| server.origins()).collect::<Vec<_>>();
        for source in sources {
            source.is_finished = true;
            if fedora.contains(&source.origin) {
                save_position(workspace, source, &OaiPosition { is_finished: true, ..OaiPosition::default() })?;
            }
        }
    }
    Ok(Harvested { accounts: writer.ledger.accounts, failure, ..writer.harvested })
}
