//! Recognises a source that was moved by its records, so that those which it has lost still count as vanished.

use std::path::Path;

use rustc_hash::{FxHashMap, FxHashSet};

use super::sources::{Source, WITHIN, noted_sources};
use super::vanished::Span;
use crate::error::Result;
use crate::observer::Observer;
use crate::source::enclosing;
use crate::text::counted;
use crate::workspace::Workspace;

/// The source of this run that has most of the files of one that is gone.
pub(super) fn new_place(workspace: &Workspace, source: &Source, spans: &[Span]) -> Result<Option<String>> {
    if !source.is_gone() {
        return Ok(None);
    }
    let sample = "SELECT substr(origin, length(?1) + 1) FROM record WHERE substr(origin, 1, length(?1) + 1) = ?1 || '/' LIMIT 20";
    let paths = workspace.texts(sample, [&source.origin])?;
    let has_name = |span: &&Span| span.origin.rsplit('/').next() == source.origin.rsplit('/').next();
    let has_files = |span: &&Span| {
        let found = paths.iter().filter(|path| Path::new(&format!("{}{path}", span.origin)).exists()).count();
        if Path::new(&span.origin).is_dir() { found > 0 && 2 * found >= paths.len() } else { has_name(span) }
    };
    Ok(spans.iter().find(has_files).map(|span| span.origin.clone()))
}

/// `moves` are the old and the new origin of each record that this run found elsewhere.
///
/// A source has moved if it is gone and at least half of its records have turned up in one place. Fewer may be
/// copies of records on a disk that is only not mounted.
pub(super) fn follow_moved_sources(
    workspace: &Workspace,
    moves: &[(String, String)],
    spans: &[Span],
    observer: &dyn Observer,
) -> Result<()> {
    let noted: FxHashSet<_> = noted_sources(workspace)?.into_iter().map(|own| own.origin).collect();
    let spans: FxHashSet<_> = spans.iter().map(|span| span.origin.as_str()).collect();
    let mut votes = FxHashMap::<(&str, &str), usize>::default();
    for (old, new) in moves {
        let Some(span) = enclosing(new).find(|own| spans.contains(own)) else { continue };
        let places = match enclosing(old).find(|own| noted.contains(*own)) {
            Some(source) => Some((
                source,
                new.strip_suffix(&old[source.len()..]).filter(|own| own.len() >= span.len()).unwrap_or(span),
            )),
            None => old.strip_suffix(&new[span.len()..]).map(|source| (source, span)),
        };
        places.into_iter().for_each(|places| *votes.entry(places).or_default() += 1);
    }
    for ((old, new), found) in votes {
        let source = Source { origin: old.to_owned(), ..Source::default() };
        let now = Source { origin: new.to_owned(), ..Source::default() };
        if !source.is_gone() {
            let is_nested = enclosing(new).any(|own| own == old) || enclosing(old).any(|own| own == new);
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
            let update =
                format!("UPDATE OR IGNORE {table} SET origin = ?2 || substr(origin, length(?1) + 1) WHERE {WITHIN}");
            workspace.connection.execute(&update, [old, new])?;
        }
        // These are left where the new place has one already.
        for table in ["repository_policy", "source"] {
            workspace.connection.execute(&format!("DELETE FROM {table} WHERE {WITHIN}"), [old])?;
        }
        observer.warn(&format!(
            "{} is gone, and {} has its records, so it is taken to have moved there",
            source.name(),
            now.name()
        ));
    }
    Ok(())
}
