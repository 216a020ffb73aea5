//! `modsgraph.toml`, and the names of the files beside it. Later releases must read all that this one writes.

use std::collections::BTreeMap;
use std::path::{Component, Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};
use crate::harvest::PastRun;
use crate::source::{STREAM, absolute, origin_of};
use crate::text::TextFile;
use crate::workspace::Workspace;

pub const FILE: &str = "modsgraph.toml";
pub const FIXES: &str = "fixes";
pub const SETTINGS: &str = "settings";
pub const REJECTED: &str = "rejected-suggestions.csv";
pub const POSITIONS: &str = "positions.csv";
pub const DRAFTS: &str = ".modsgraph-drafts";
/// It is there from before a save changes the folder until one has ended. The drafts are not: an error removes them.
pub const SAVING: &str = ".modsgraph-saving";
pub const FORMAT: u32 = 1;
const HEAD: &str =
    "# `modsgraph save` wrote this folder, and `modsgraph replay` makes a workspace of it. Paths start here.\n";

#[derive(Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct JobFile {
    pub format: u32,
    pub base_iri: Option<String>,
    pub mapping: Option<String>,
    pub defaults: Option<String>,
    pub custom: Option<String>,
    /// All the files in `settings`.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub copies: Vec<String>,
    /// What `remove` took out of the sources.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub removed: Vec<String>,
    /// The files of the fixes that were given `--make-public`.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub make_public: Vec<String>,
    /// What the sources held.
    pub records: Option<RecordsSeen>,
    pub harvest: Vec<PastRun>,
    /// The files of each, by its name.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub authorities: BTreeMap<String, Vec<String>>,
    /// For each record that rules name twice, its id by the one that it had before.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub former_ids: BTreeMap<String, String>,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
pub struct RecordsSeen {
    pub count: u64,
    /// Of their ids and descriptions.
    pub digest: String,
}

impl RecordsSeen {
    pub fn in_workspace(workspace: &Workspace) -> Result<Self> {
        let mut select = workspace.connection.prepare("SELECT id || ' ' || coalesce(digest, '') FROM record")?;
        let (mut count, mut sum) = (0, 0_u64);
        for line in select.query_map([], |row| row.get::<_, String>(0))? {
            (count, sum) = (count + 1, sum.wrapping_add(xxhash_rust::xxh3::xxh3_64(line?.as_bytes())));
        }
        Ok(Self { count, digest: format!("{sum:016x}") })
    }
}

impl JobFile {
    pub fn read(folder: &Path) -> Result<Self> {
        if !folder.join(FILE).is_file() {
            return Err(Error::input(format!("there is no {FILE} here"))
                .in_file(folder.display())
                .with_help("name a folder that `modsgraph save` wrote"));
        }
        let file = TextFile::read(&folder.join(FILE))?;
        match file.parse_toml::<toml::Table>()?.get("format").and_then(toml::Value::as_integer) {
            Some(format) if format == i64::from(FORMAT) => file.parse_toml(),
            Some(_) => {
                Err(Error::input("a newer modsgraph saved this").in_file(&file.name).with_help("upgrade modsgraph"))
            }
            None => Err(Error::input("`modsgraph save` did not write this file")
                .in_file(&file.name)
                .with_help("name another folder")),
        }
    }

    /// Those of all that lies outside the folder.
    pub fn paths(&mut self) -> impl Iterator<Item = &mut String> {
        let sources = self.harvest.iter_mut().flat_map(|run| &mut run.paths);
        sources.chain(&mut self.removed).chain(self.authorities.values_mut().flatten())
    }

    pub fn text(&self) -> Result<String> {
        Ok(HEAD.to_owned() + &toml::to_string_pretty(self).map_err(Error::internal)?)
    }
}

/// Relative to the saved folder, unless the two have only the root in common.
pub fn path_from(folder: &Path, path: &str) -> String {
    let (folder, target) = (absolute(folder), absolute(Path::new(path)));
    let shared = folder.components().zip(target.components()).take_while(|(one, other)| one == other);
    let is_near = shared.filter(|(step, _)| matches!(step, Component::Normal(_))).count() > 0;
    match pathdiff::diff_paths(&target, &folder).filter(|_| is_near) {
        _ if path == STREAM => path.to_owned(),
        Some(relative) if relative.as_os_str().is_empty() => ".".to_owned(),
        relative => origin_of(&relative.unwrap_or(target)),
    }
}

/// Without the `..` that it can do without. Links are not looked at.
pub fn plain_path(path: &Path) -> PathBuf {
    path.components().fold(PathBuf::new(), |mut plain, step| {
        match step {
            Component::CurDir => {}
            Component::ParentDir if plain.file_name().is_some() => _ = plain.pop(),
            step => plain.push(step),
        }
        plain
    })
}
