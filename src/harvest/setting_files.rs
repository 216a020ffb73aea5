//! The files that the settings came from. A workspace keeps their content, and notices when they have changed since.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::sources::SourceState;
use crate::catalog::Catalog;
use crate::error::Result;
use crate::pipeline::Choices;
use crate::resource_type::Defaults;
use crate::source::absolute;
use crate::text::TextFile;
use crate::workspace::{Workspace, database};

const SETTING: &str = "setting files";

/// Workspaces keep this as JSON, so no field may be renamed. Format 1 did not have it.
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct Places {
    /// The folders in which the paths of the defaults and the mapping were given.
    defaults_from: Option<String>,
    mapping_from: Option<String>,
    custom: Option<String>,
}

pub struct SettingFile {
    /// The flag that names it.
    pub flag: &'static str,
    /// What to give that flag from here, and the file that `since` is about: the same, or one that it draws on.
    pub argument: PathBuf,
    pub path: PathBuf,
    pub since: SourceState,
}

/// Short, where it lies below the current folder.
fn from_here(path: PathBuf) -> PathBuf {
    match path.strip_prefix(absolute(Path::new("."))) {
        Ok(below) if below.as_os_str().is_empty() => ".".into(),
        Ok(below) => below.to_owned(),
        Err(_) => path,
    }
}

/// A file that can no longer be parsed counts as changed.
fn since(path: &Path, is_placed: bool, is_same: impl FnOnce() -> Result<bool>) -> SourceState {
    match path.try_exists() {
        Ok(true) if matches!(is_same(), Ok(true)) => SourceState::Unchanged,
        Ok(true) => SourceState::Changed,
        Ok(false) if is_placed => SourceState::Gone,
        Ok(false) => SourceState::Unknown,
        Err(error) => SourceState::Unreadable(error.to_string()),
    }
}

pub(super) fn note_setting_files(workspace: &Workspace, choices: &Choices) -> Result<()> {
    let known: Places = database::setting(&workspace.connection, SETTING)?.unwrap_or_default();
    let text = |path: &Path| absolute(path).to_string_lossy().into_owned();
    let here = |is_chosen: bool| is_chosen.then(|| text(Path::new(".")));
    let places = Places {
        defaults_from: here(choices.defaults.is_some()).or(known.defaults_from),
        mapping_from: here(choices.mapping.is_some()).or(known.mapping_from),
        custom: choices.custom.as_deref().map(text).or(known.custom),
    };
    database::set(&workspace.connection, SETTING, &places)
}

pub fn setting_files(workspace: &Workspace) -> Result<Vec<SettingFile>> {
    let places: Places = database::setting(&workspace.connection, SETTING)?.unwrap_or_default();
    let placed =
        |folder: &Option<String>, name: &str| from_here(Path::new(folder.as_deref().unwrap_or_default()).join(name));
    let (settings, scheme, mut files) = (&workspace.settings, &workspace.rules.scheme, Vec::new());
    if !settings.defaults.file.is_empty() {
        let path = placed(&places.defaults_from, &settings.defaults.file);
        let is_same = || Ok(settings.defaults.changes_to(&Defaults::read(&path, scheme)?, scheme).is_empty());
        let since = since(&path, places.defaults_from.is_some(), is_same);
        files.push(SettingFile { flag: "--defaults", argument: path.clone(), path, since });
    }
    for (name, text) in settings.mapping.texts() {
        let argument = placed(&places.mapping_from, &settings.mapping.name);
        let path = placed(&places.mapping_from, name);
        let since = since(&path, places.mapping_from.is_some(), || Ok(TextFile::read(&path)?.text == text));
        files.push(SettingFile { flag: "--mapping", argument, path, since });
    }
    if let Some(path) = places.custom.map(|folder| from_here(folder.into())) {
        let since = since(&path, true, || Ok(Catalog::with_custom(&path)?.has_same_texts(&settings.catalog)));
        files.push(SettingFile { flag: "--custom", argument: path.clone(), path, since });
    }
    Ok(files)
}
