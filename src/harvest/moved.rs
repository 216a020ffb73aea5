//! Recognises a source that was moved by its records, so that those which it has lost still count as vanished.

use std::path::Path;

use rustc_hash::{FxHashMap, FxHashSet};

use super::sources::{Source, WITHIN, noted_sources, sources};
use super::vanished::SourceOfRun;
use crate::error::Result;
use crate::observer::Observer;
use crate::pipeline::Harvest;
use crate::record::IdRule;
use crate::source::enclosing;
use crate::text::counted;
use crate::workspace::Workspace;

/// The source of this run that has most of the files of one that is gone.
fn new_place(workspace: &Workspace, source: &Source, run_sources: &[SourceOfRun]) -> Result<Option<String>> {
    if !source.is_gone() {
        return Ok(None);
    }
    let sample = "SELECT substr(origin, length(?1) + 1) FROM record WHERE substr(origin, 1, length(?1) + 1) = ?1 || '/' LIMIT 20";
    let paths = workspace.texts(sample, [&source.origin])?;
    let has_name = |run_source: &&SourceOfRun| run_source.origin.rsplit('/').next() == source.origin.rsplit('/').next();
    let has_files = |run_source: &&SourceOfRun| {
        let found = paths.iter().filter(|path| Path::new(&format!("{}{path}", run_source.origin)).exists()).count();
        let is_folder = Path::new(&run_source.origin).is_dir();
        if is_folder { found > 0 && 2 * found >= paths.len() } else { has_name(run_source) }
    };
    Ok(run_sources.iter().find(has_files).map(|run_source| run_source.origin.clone()))
}

/// A moved source is known by the ids of its records, so those that an earlier release gave must be corrected before
/// it is read. Otherwise the harvest does that itself, and maps each record only once.
pub(super) fn prepare_for_moves(workspace: &mut Workspace, observer: &dyn Observer) -> Result<()> {
    if !workspace.has_current_audits()? && sources(workspace)?.iter().any(Source::is_gone) {
        workspace.bring_up_to_date(observer)?;
    }
    Ok(())
}

/// `moves` are the old and the new origin of each record that this run found elsewhere.
///
/// A source has moved if it is gone and at least half of its records have turned up in one place. Fewer may be
/// copies of records on a disk that is only not mounted.
pub(super) fn follow_moved_sources(
    workspace: &Workspace,
    moves: &[(String, String)],
    run_sources: &[SourceOfRun],
    observer: &dyn Observer,
) -> Result<()> {
    let noted: FxHashSet<_> = noted_sources(workspace)?.into_iter().map(|source| source.origin).collect();
    let run_sources: FxHashSet<_> = run_sources.iter().map(|run_source| run_source.origin.as_str()).collect();
    let mut votes = FxHashMap::<(&str, &str), usize>::default();
    for (old, new) in moves {
        let Some(run_source) = enclosing(new).find(|origin| run_sources.contains(origin)) else { continue };
        let places = match enclosing(old).find(|origin| noted.contains(*origin)) {
            Some(source) => {
                let place = new.strip_suffix(&old[source.len()..]).filter(|place| place.len() >= run_source.len());
                Some((source, place.unwrap_or(run_source)))
            }
            None => old.strip_suffix(&new[run_source.len()..]).map(|source| (source, run_source)),
        };
        places.into_iter().for_each(|places| *votes.entry(places).or_default() += 1);
    }
    for ((old, new), found) in votes {
        let source = Source { origin: old.to_owned(), ..Source::default() };
        let now = Source { origin: new.to_owned(), ..Source::default() };
        if !source.is_gone() {
            let is_nested = enclosing(new).any(|origin| origin == old) || enclosing(old).any(|origin| origin == new);
            if noted.contains(old) && !is_nested {
                let records = counted(found as u64, "record");
                observer.warn(&format!("{} has taken over {records} from {}", now.name(), source.name()));
            }
            continue;
        }
        if workspace.texts(&format!("SELECT id FROM record WHERE {WITHIN}"), [old])?.len() > found {
            continue;
        }
        for table in ["record", "unused", "repository_policy", "source"] {
            let set = "SET origin = ?2 || substr(origin, length(?1) + 1)";
            workspace.connection.execute(&format!("UPDATE OR IGNORE {table} {set} WHERE {WITHIN}"), [old, new])?;
        }
        // These are left where the new place has one already.
        for table in ["repository_policy", "source"] {
            workspace.connection.execute(&format!("DELETE FROM {table} WHERE {WITHIN}"), [old])?;
        }
        let (old, new) = (source.name(), now.name());
        observer.warn(&format!("{old} is gone, and {new} has its records, so it is taken to have moved there"));
    }
    Ok(())
}

/// Gives each source of a run without `--id` the rule that it had before, also if it has moved.
pub(super) fn recall_id_rules(
    workspace: &Workspace,
    harvest: &mut Harvest,
    run_sources: &[SourceOfRun],
    observer: &dyn Observer,
) -> Result<()> {
    let noted = if harvest.id.is_none() { noted_sources(workspace)? } else { Vec::new() };
    if noted.iter().all(|source| source.id_rule.is_none()) {
        return Ok(());
    }
    let origins: FxHashSet<_> = run_sources.iter().map(|run_source| run_source.origin.as_str()).collect();
    let around: FxHashSet<_> = origins.iter().flat_map(|origin| enclosing(origin)).collect();
    let mut recalled = FxHashSet::default();
    for source in &noted {
        let is_read = around.contains(&*source.origin) || enclosing(&source.origin).any(|path| origins.contains(path));
        let origin = if is_read { Some(source.origin.clone()) } else { new_place(workspace, source, run_sources)? };
        if let Some(origin) = origin {
            let rule = source.id_rule.as_deref();
            harvest.reader.id_rules.insert(origin, rule.map(IdRule::parse).transpose()?.unwrap_or_default());
            recalled.extend(rule);
        }
    }
    for rule in recalled {
        observer
            .warn(&format!("ids come from `--id {rule}`, as they did for this source before; `--id usual` ends that"));
    }
    Ok(())
}
