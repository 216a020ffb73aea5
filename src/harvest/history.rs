//! The runs of `migrate` that would give a workspace its records again.

use percent_encoding::percent_decode_str;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::sources::{REMOVED, is_server, sources};
use crate::error::Result;
use crate::source::enclosing;
use crate::workspace::{Workspace, database};

/// Its keys are the flags of `migrate`. `save` writes it as TOML, so nothing may be renamed.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct PastRun {
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub paths: Vec<String>,
    pub oai: Option<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub sets: Vec<String>,
    pub prefix: Option<String>,
    pub fedora: Option<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub namespaces: Vec<String>,
    pub collection: Option<String>,
    pub id: Option<String>,
}

/// The oldest first, with absolute paths.
pub fn past_runs(workspace: &Workspace) -> Result<Vec<PastRun>> {
    let mut sources = sources(workspace)?;
    // For each source, its first record and the `--collection` that this came with.
    let mut firsts = FxHashMap::from_iter(sources.iter().map(|source| (source.origin.clone(), None)));
    let mut select = workspace.connection.prepare("SELECT key, origin FROM record WHERE NOT vanished ORDER BY key")?;
    for row in select.query_map([], |row| <(i64, String)>::try_from(row))? {
        let (key, origin) = row?;
        let around = enclosing(&origin).find(|outer| firsts.contains_key(*outer));
        if let Some(first @ None) = around.and_then(|outer| firsts.get_mut(outer)) {
            *first = Some((key, workspace.context(key)?.harvested_as));
        }
    }
    sources.sort_by_key(|source| (source.harvested.clone(), firsts[&source.origin].as_ref().map(|(key, _)| *key)));
    let mut runs = Vec::<(Option<String>, PastRun)>::new();
    for source in sources {
        let collection = firsts[&source.origin].clone().and_then(|(_, collection)| collection);
        let is_same_run = |(began, run): &mut (Option<String>, PastRun)| {
            (&*began, &run.collection, &run.id) == (&source.harvested, &collection, &source.id_rule)
                && (began.is_some() || !is_server(&source.origin))
        };
        let earlier = runs.pop_if(is_same_run).map(|(_, run)| run);
        let mut run = earlier.unwrap_or(PastRun { collection, id: source.id_rule, ..PastRun::default() });
        match source.origin.rsplit_once('#').filter(|_| is_server(&source.origin)) {
            Some((url, route)) => {
                let (route, part) = route.split_once('/').map_or((route, None), |(route, part)| (route, Some(part)));
                let (server, parts) =
                    if route == "oai" { (&mut run.oai, &mut run.sets) } else { (&mut run.fedora, &mut run.namespaces) };
                *server = Some(url.to_owned());
                parts.extend(part.map(|part| percent_decode_str(part).decode_utf8_lossy().into_owned()));
                let prefix = workspace.texts(
                    "SELECT position ->> 'prefix' FROM harvest WHERE origin = ? AND position ->> 'prefix' != ''",
                    [&source.origin],
                )?;
                run.prefix = prefix.into_iter().next().or(run.prefix);
            }
            None => run.paths.push(source.origin),
        }
        runs.push((source.harvested, run));
    }
    Ok(runs.into_iter().map(|(_, run)| run).collect())
}

/// The absolute paths that `remove` took out of those sources.
pub fn removed_parts(workspace: &Workspace) -> Result<Vec<String>> {
    Ok(database::setting(&workspace.connection, REMOVED)?.unwrap_or_default())
}
