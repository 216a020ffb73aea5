//! One run of `migrate`. Files are kept all at once or not at all; a server's records, page by page.

use std::path::Path;

use rustc_hash::{FxHashMap, FxHashSet};

use super::follow_fixes::{follow_records, note_fixes, suspend_unguarded_fixes};
use super::moved::follow_moved_sources;
use super::moved::recall_id_rules;
use super::rename::{NewRecord, follow_new_ids};
use super::resume::{resume, save_position};
use super::setting_files::note_setting_files;
use super::sources::note_sources;
use super::vanished;
use super::vanished::{SourceOfRun, forget_unused, mark_vanished};
use super::write::{Prepared, Writer};
use crate::error::{Error, ErrorKind, Result};
use crate::observer::Observer;
use crate::pipeline::{Accounts, Choices, Harvest, HarvestCounts, Ledger, Rules, Settings, Summary};
use crate::record::Outcome;
use crate::source::{Checkpoint, OaiPosition, Skip};
use crate::workspace::{Workspace, access, database, folder};

pub struct Migrate<'a> {
    pub choices: &'a Choices,
    pub harvest: Harvest,
    /// Ask a server for everything, and start afresh.
    pub full: bool,
    pub prune: bool,
}

pub fn migrate(path: &Path, request: Migrate<'_>, observer: &dyn Observer) -> Result<(Workspace, Summary)> {
    let is_new = !folder::exists(path);
    // A fault in the defaults or the mapping must leave no workspace behind.
    let first_settings = is_new.then(|| Settings::default().with(request.choices)).transpose()?;
    if is_new && !request.harvest.is_empty() {
        folder::create(path)?;
    }
    folder::expect_workspace(path)?;
    let mut workspace = Workspace::load(path, Some(folder::lock(path)?))?;
    let settings = first_settings.map_or_else(|| workspace.settings.clone().with(request.choices), Ok);
    match settings.and_then(|settings| run_harvest(&mut workspace, settings, request, observer)) {
        Ok(summary) => Ok((workspace, summary)),
        Err(error) => {
            if is_new
                && workspace.connection.execute_batch("ROLLBACK").is_ok()
                && workspace.revision().is_ok_and(|revision| revision.is_empty())
            {
                workspace.discard();
            }
            Err(error)
        }
    }
}

/// What the harvest part of a run came to.
struct Harvested {
    accounts: Accounts,
    changes: HarvestCounts,
    new: FxHashMap<i64, NewRecord>,
    moves: Vec<(String, String)>,
    /// A server that failed. What it had sent is kept.
    failure: Option<Error>,
}

fn run_harvest(
    workspace: &mut Workspace,
    settings: Settings,
    request: Migrate<'_>,
    observer: &dyn Observer,
) -> Result<Summary> {
    let Migrate { mut harvest, full, prune, choices } = request;
    let (began, is_first) = (crate::text::time::now_in_full(), workspace.revision()?.is_empty());
    let changed_settings =
        if is_first { Vec::new() } else { workspace.settings.changes_to(&settings, &workspace.rules.scheme) };
    let (fixes_before, own_marks) = (note_fixes(workspace)?, workspace.rules.mapping.private.selectors.len());
    note_setting_files(workspace, choices)?;
    workspace.rebase_fixes(settings.base_iri())?;
    if settings != workspace.settings || !workspace.has_current_audits()? {
        workspace.rules = Rules {
            triple_fixes: workspace.triple_fixes()?,
            value_fixes: workspace.value_fixes()?,
            ..Rules::new(&settings)?
        };
        workspace.rules.lineage = workspace.lineage()?;
        database::set(&workspace.connection, "settings", &settings)?;
        (workspace.catalog, workspace.settings) = (settings.catalog.clone(), settings);
        workspace.forget_audits()?;
    }
    if workspace.rules.mapping.private.selectors.len() < own_marks {
        observer.warn(
            "the earlier mapping marked more text as `private` than this one, and exports will now have that text",
        );
    }
    let run = database::setting::<i64>(&workspace.connection, "run")?.unwrap_or_default() + 1;
    database::set(&workspace.connection, "run", &run)?;
    harvest.reader.lists_files = true;
    harvest.reader.private_marks = workspace.rules.mapping.private.clone();
    let mut run_sources = resume(workspace, &mut harvest, run, full, prune, observer)?;
    recall_id_rules(workspace, &mut harvest, &run_sources, observer)?;
    let Harvested { accounts, mut changes, new, mut moves, failure } =
        read_sources(workspace, &harvest, &mut run_sources, run, &began, observer)?;

    // Nothing new is a good answer from a server that was asked for changes, or for the rest.
    let expects_records = run_sources.iter().all(|run_source| {
        run_source.first_run == run && (run_source.is_whole || run_source.origin == crate::source::STREAM)
    });
    let emptiness = accounts.emptiness().filter(|_| !run_sources.is_empty() && expects_records && changes.deleted == 0);
    // The policies may be harvested on their own, before the objects or after.
    let has_policies = accounts.skipped.contains_key(&Skip::RepositoryPolicy);
    let emptiness = emptiness.filter(|_| !has_policies);
    if let Some(error) = &emptiness
        && !accounts.skipped.contains_key(&Skip::WithoutMods)
    {
        return Err(failure.unwrap_or_else(|| error.clone()));
    }
    let (renamed, new_ids) = follow_new_ids(workspace, &new, &run_sources, run, &mut moves)?;
    changes.renamed = renamed;
    follow_moved_sources(workspace, &moves, &run_sources, observer)?;
    note_sources(workspace, &harvest, &run_sources, &began)?;
    changes.new = changes.new.saturating_sub(changes.renamed);
    forget_unused(workspace, &run_sources, run)?;
    let prunable = if run_sources.is_empty() {
        workspace.keys("SELECT key FROM record WHERE vanished")?
    } else {
        mark_vanished(workspace, &run_sources)?
    };
    if prune {
        changes.pruned = vanished::prune(workspace, &prunable)?;
    }
    follow_records(workspace, &fixes_before, new_ids)?;
    workspace.pass_defaults_down()?;
    workspace.remap(observer)?;
    workspace.replace_private_ids(observer)?;
    suspend_unguarded_fixes(workspace, &fixes_before, observer)?;
    workspace.name_fixes_to_review(observer)?;
    workspace.commit()?;
    if let Some(error) = failure {
        return Err(error
            .with_more_help("what arrived is kept, and the same command resumes the harvest; --full starts it again"));
    }
    emptiness.map_or(Ok(()), |error| Err(error.with_help("`modsgraph report no-mods` lists the objects")))?;

    changes.vanished = workspace.keys("SELECT key FROM record WHERE vanished")?.len() as u64;
    let mut summary = Summary {
        changes: Some(changes),
        changed_settings,
        ..Summary::new(accounts, workspace.tally()?, &workspace.rules)
    };
    if prune && run_sources.iter().any(|run_source| run_source.is_short) {
        summary.warnings.push("nothing was pruned from a list that fell short; read `report vanished`, then run `migrate --prune` with no source".to_owned());
    }
    Ok(summary)
}

fn read_sources(
    workspace: &Workspace,
    harvest: &Harvest,
    run_sources: &mut [SourceOfRun],
    run: i64,
    began: &str,
    observer: &dyn Observer,
) -> Result<Harvested> {
    let rules = &workspace.rules;
    let mut writer = Writer {
        workspace,
        observer,
        run,
        ledger: Ledger::new(observer),
        changes: HarvestCounts::default(),
        shapes: FxHashSet::default(),
        new: FxHashMap::default(),
        moves: Vec::new(),
        lacks_audits: false,
    };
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
        Outcome::SeenObject(id, seen) => writer.see(&id, &seen, false),
        Outcome::RepositoryPolicy(place, policy) => access::keep_policy(&workspace.connection, &place, &policy, run),
        Outcome::Checkpoint(checkpoint) => {
            if let Checkpoint::Oai(origin, position) = checkpoint
                && let Some(run_source) = run_sources.iter_mut().find(|run_source| run_source.origin == origin)
            {
                (run_source.is_finished, run_source.is_short) = (position.is_finished, position.shortfall().is_some());
                save_position(workspace, run_source, &position)?;
                // An empty list is not kept until it is known whether the run has any record.
                if position.is_finished {
                    return Ok(());
                }
            }
            if !std::mem::replace(&mut has_noted_sources, true) {
                // A harvest that is killed after this resumes with the same `--id`.
                note_sources(workspace, harvest, run_sources, began)?;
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
    if failure.is_none() {
        let fedora = harvest.fedora.iter().flat_map(|(server, _)| server.origins()).collect::<Vec<_>>();
        for run_source in run_sources {
            run_source.is_finished = true;
            if fedora.contains(&run_source.origin) {
                save_position(workspace, run_source, &OaiPosition { is_finished: true, ..OaiPosition::default() })?;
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
