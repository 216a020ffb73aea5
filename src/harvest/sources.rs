//! The sources that a workspace has harvested: what it remembers of each, and taking one out again.

use std::collections::BTreeMap;
use std::path::Path;
use std::time::UNIX_EPOCH;
use std::{fs, io};

use percent_encoding::percent_decode_str;
use rustc_hash::FxHashMap;

use super::follow_fixes::{note_fixes, suspend_unguarded_fixes};
use super::vanished::{SourceOfRun, prune};
use crate::error::{Error, Result};
use crate::observer::Observer;
use crate::pipeline::Harvest;
use crate::record::IdRule;
use crate::source::{STREAM, absolute, enclosing, origin_of, own_output};
use crate::workspace::{Workspace, database};

/// The setting that lists what `remove` took out of a source that is still there.
pub(super) const REMOVED: &str = "removed parts";

#[derive(Default)]
pub struct Source {
    pub origin: String,
    /// When its last harvest began. Format 1 did not note it.
    pub harvested: Option<String>,
    pub id_rule: Option<String>,
    /// Counts its objects without MODS too.
    pub records: u64,
}

/// What has become of a file or a folder since it was read.
pub enum SourceState {
    Unchanged,
    Changed,
    Gone,
    Unreadable(String),
    /// As of a server, which is not asked.
    Unknown,
}

/// What `remove` took out.
pub struct Removal {
    pub records: u64,
    /// That a fix has changed.
    pub fixed: u64,
    /// The remaining records that only the removed source restricted.
    pub released: u64,
}

pub(super) fn is_server(origin: &str) -> bool {
    origin.starts_with("http://") || origin.starts_with("https://")
}

impl Source {
    /// As the user would name it.
    pub fn name(&self) -> String {
        match self.origin.rsplit_once('#') {
            Some((url, route)) if is_server(&self.origin) => match route.split_once('/') {
                Some(("oai", set)) => format!("{url} (set {})", percent_decode_str(set).decode_utf8_lossy()),
                Some((_, namespace)) => format!("{url} (namespace {namespace})"),
                None => url.to_owned(),
            },
            _ if self.origin == STREAM => "- (standard input)".to_owned(),
            _ => {
                let here = origin_of(&absolute(Path::new("."))) + "/";
                self.origin.strip_prefix(&here).unwrap_or(&self.origin).to_owned()
            }
        }
    }

    pub(super) fn is_gone(&self) -> bool {
        !is_server(&self.origin) && self.origin != STREAM && Path::new(&self.origin).try_exists().is_ok_and(|is| !is)
    }

    /// True for a file or a folder with a known time of harvest, which [`Self::since`] looks through.
    pub fn is_compared_by_time(&self) -> bool {
        !is_server(&self.origin) && self.origin != STREAM && self.harvested.is_some()
    }

    /// Judged by the times of its files and folders. The workspace may lie within it.
    pub fn since(&self, workspace: &Path) -> SourceState {
        let harvested = self.harvested.as_deref().and_then(crate::text::time::parse);
        match harvested {
            _ if is_server(&self.origin) || self.origin == STREAM => SourceState::Unknown,
            _ if self.is_gone() => SourceState::Gone,
            None => SourceState::Unknown,
            Some(time) => match has_newer(Path::new(&self.origin), time, &absolute(workspace)) {
                Ok(true) => SourceState::Changed,
                Ok(false) => SourceState::Unchanged,
                Err(error) => SourceState::Unreadable(error.to_string()),
            },
        }
    }
}

/// A folder's own time shows that a file has come or gone. Links are not followed, so there is no circle.
fn has_newer(path: &Path, time: f64, workspace: &Path) -> io::Result<bool> {
    let metadata = fs::symlink_metadata(path)?;
    if metadata.modified()?.duration_since(UNIX_EPOCH).is_ok_and(|age| age.as_secs_f64() > time) {
        return Ok(true);
    }
    for entry in metadata.is_dir().then(|| fs::read_dir(path)).transpose()?.into_iter().flatten() {
        let path = entry?.path();
        if path != workspace && !own_output::is_package(&path) && has_newer(&path, time, workspace)? {
            return Ok(true);
        }
    }
    Ok(false)
}

/// Selects the rows whose origin is `?1` or lies within it. A server's origins have `#` after its address.
pub(super) const WITHIN: &str =
    "(origin = ?1 OR substr(origin, 1, length(?1) + 1) IN (?1 || '/', iif(?1 LIKE 'http%', ?1 || '#', NULL)))";

/// Without the number of their records.
pub fn noted_sources(workspace: &Workspace) -> Result<Vec<Source>> {
    let mut select = workspace.connection.prepare("SELECT origin, harvested, id_rule FROM source ORDER BY origin")?;
    let rows = select.query_map([], |row| {
        Ok(Source { origin: row.get(0)?, harvested: row.get(1)?, id_rule: row.get(2)?, records: 0 })
    })?;
    Ok(rows.collect::<Result<_, _>>()?)
}

/// A record counts for the nearest source around it. Format 1 noted none, so its records go by their folders.
pub fn sources(workspace: &Workspace) -> Result<Vec<Source>> {
    let noted = noted_sources(workspace)?.into_iter();
    let mut sources: BTreeMap<_, _> = noted.map(|source| (source.origin.clone(), source)).collect();
    let mut unnoted = BTreeMap::<String, u64>::new();
    let mut select = workspace.connection.prepare("SELECT origin FROM record")?;
    for origin in select.query_map([], |row| row.get::<_, String>(0))? {
        let origin = origin?;
        let nearest = enclosing(&origin).find(|outer| sources.contains_key(*outer));
        if let Some(source) = nearest.and_then(|outer| sources.get_mut(outer)) {
            source.records += 1;
        } else {
            let is_source = |path: &&str| if is_server(path) { path.contains('#') } else { path.len() < origin.len() };
            let mut around = enclosing(&origin).filter(is_source);
            let source = if is_server(&origin) { around.last() } else { around.next() };
            *unnoted.entry(source.unwrap_or(&origin).to_owned()).or_default() += 1;
        }
    }
    let unnoted = unnoted.into_iter().map(|(origin, records)| Source { origin, records, ..Source::default() });
    Ok(sources.into_values().chain(unnoted).collect())
}

/// The files and folders that have changed since they were read.
pub fn names_of_changed_sources(workspace: &Workspace) -> Result<Vec<String>> {
    let has_changed = |source: &&Source| matches!(source.since(workspace.folder()), SourceState::Changed);
    Ok(noted_sources(workspace)?.iter().filter(has_changed).map(Source::name).collect())
}

/// Notes the sources of a run. One that lies within another is forgotten, unless its ids differ.
pub(super) fn note_sources(workspace: &Workspace, harvest: &Harvest, read: &[SourceOfRun], began: &str) -> Result<()> {
    let is_unusual = |rule: &&str| !matches!(IdRule::parse(rule), Ok(IdRule::Usual));
    let given = harvest.id.as_deref().map(|rule| Some(rule).filter(is_unusual));
    let noted = FxHashMap::from_iter(noted_sources(workspace)?.into_iter().map(|old| (old.origin, old.id_rule)));
    let rule_of = |origin: &str| given.unwrap_or_else(|| enclosing(origin).find_map(|key| noted.get(key))?.as_deref());
    let rules: FxHashMap<_, _> = read.iter().map(|source| (source.origin.as_str(), rule_of(&source.origin))).collect();
    let connection = &workspace.connection;
    for origin in noted.keys() {
        let Some(rule) = enclosing(origin).find_map(|outer| rules.get(outer)) else { continue };
        if *rule == rule_of(origin) {
            connection.execute("DELETE FROM source WHERE origin = ?", [origin])?;
        } else {
            connection.execute("UPDATE source SET harvested = ? WHERE origin = ?", (began, origin))?;
        }
    }
    if let Some(mut removed) = database::setting::<Vec<String>>(connection, REMOVED)? {
        removed.retain(|origin| !enclosing(origin).any(|outer| rules.contains_key(outer)));
        // A source that has moved was read whole at its new place.
        removed.retain(|origin| enclosing(origin).any(|outer| noted.contains_key(outer)));
        database::set(connection, REMOVED, &removed)?;
    }
    let mut insert = connection.prepare("INSERT OR REPLACE INTO source VALUES (?, ?, ?)")?;
    Ok(rules.into_iter().try_for_each(|(origin, rule)| insert.execute((origin, began, rule)).map(drop))?)
}

/// Takes out all that came from these sources, or from any folder within one. Nothing is kept until [`Workspace::commit`].
pub fn remove(workspace: &mut Workspace, names: &[String], observer: &dyn Observer) -> Result<Removal> {
    let origins = names.iter().map(|name| origin_named(workspace, name)).collect::<Result<Vec<_>>>()?;
    let (restricted, unfixed) = (workspace.restrictions()?, workspace.ids_of_lost_fixes()?);
    let fixes_before = note_fixes(workspace)?;
    let mut records = 0;
    for origin in &origins {
        let mut select = workspace.connection.prepare(&format!("SELECT key FROM record WHERE {WITHIN}"))?;
        records += prune(workspace, &select.query_map([origin], |row| row.get(0))?.collect::<Result<Vec<_>, _>>()?)?;
        for table in ["unused", "repository_policy", "harvest", "source"] {
            workspace.connection.execute(&format!("DELETE FROM {table} WHERE {WITHIN}"), [origin])?;
        }
    }
    let (remaining, mut removed) = (
        noted_sources(workspace)?,
        database::setting::<Vec<String>>(&workspace.connection, REMOVED)?.unwrap_or_default(),
    );
    origins.into_iter().for_each(|origin| crate::text::push_new(&mut removed, origin));
    removed
        .retain(|origin| remaining.iter().any(|source| enclosing(origin).skip(1).any(|outer| outer == source.origin)));
    database::set(&workspace.connection, REMOVED, &removed)?;
    workspace.follow_structure()?;
    workspace.remap(observer)?;
    suspend_unguarded_fixes(workspace, &fixes_before, observer)?;
    let (still, mut released) = (workspace.restrictions()?, 0);
    for id in restricted.keys().filter(|id| !still.contains_key(*id)) {
        released += u64::from(workspace.key(id)?.is_some());
    }
    Ok(Removal { records, fixed: workspace.ids_of_lost_fixes()?.difference(&unfixed).count() as u64, released })
}

/// A path, which need not exist any more, or a name as `status` shows it.
fn origin_named(workspace: &Workspace, name: &str) -> Result<String> {
    let sources = sources(workspace)?;
    let named = sources.iter().filter(|source| source.name() == name);
    let mut candidates = Vec::from_iter(named.map(|source| source.origin.clone()));
    match name {
        STREAM => candidates.push(name.to_owned()),
        _ if is_server(name) => {
            let address = crate::http::address(name)?.to_string();
            let bare = address.trim_end_matches('/');
            candidates.splice(..0, [bare.to_owned(), format!("{bare}/")]);
        }
        _ => candidates.extend((!name.is_empty()).then(|| origin_of(&absolute(Path::new(name))))),
    }
    let tables = ["record", "unused", "source"].map(|table| format!("SELECT origin FROM {table} WHERE {WITHIN}"));
    for origin in candidates {
        if !workspace.texts(&format!("{} LIMIT 1", tables.join(" UNION ALL ")), [&origin])?.is_empty() {
            return Ok(origin);
        }
    }
    let names = Vec::from_iter(sources.iter().map(Source::name));
    let guess = crate::text::did_you_mean(name, names.iter().map(String::as_str));
    Err(Error::input(format!("nothing in the workspace came from {name}, so nothing was removed"))
        .with_help(format!("{guess}`modsgraph status` lists the sources")))
}
