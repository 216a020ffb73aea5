//! Copies of the files that a workspace's settings came from, as the workspace remembers them.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::job_file::{JobFile, SETTINGS, plain_path};
use crate::error::Result;
use crate::harvest::{self, SourceState};
use crate::resource_type::DefaultLine;
use crate::source::{absolute, origin_of};
use crate::text::{TextFile, has_extension};
use crate::workspace::Workspace;

/// By their paths in the saved folder.
pub type Files = BTreeMap<String, String>;

/// Names them in `job` too.
pub fn copies(workspace: &Workspace, job: &mut JobFile) -> Result<Files> {
    let (settings, mut files) = (&workspace.settings, Files::new());
    let known = harvest::setting_files(workspace)?;
    job.base_iri = Some(settings.base_iri().to_owned()).filter(|base| base != crate::rdf::iri::DEFAULT_BASE);
    if let Some(file) = known.iter().find(|file| file.flag == "--defaults") {
        let is_at_hand = matches!(file.since, SourceState::Unchanged) && has_extension(&file.path, &["toml"]);
        let (name, text) = (
            format!("{SETTINGS}/defaults.toml"),
            if is_at_hand { TextFile::read(&file.path)?.text } else { defaults_as_toml(workspace) },
        );
        files.insert(name.clone(), text);
        job.defaults = Some(name);
    }
    // The files of a mapping name each other by relative paths, so they keep their places below a common folder.
    let whole = |path: &Path| plain_path(&absolute(Path::new(".")).join(path));
    let of_mapping = Vec::from_iter(known.iter().filter(|file| file.flag == "--mapping"));
    let paths: Vec<PathBuf> = of_mapping.iter().map(|file| whole(&file.path)).collect();
    let common = paths
        .first()
        .and_then(|first| first.ancestors().skip(1).find(|folder| paths.iter().all(|path| path.starts_with(folder))));
    let copy_of = |path: &Path| {
        let below = common.and_then(|common| path.strip_prefix(common).ok()).or(path.file_name().map(Path::new));
        format!("{SETTINGS}/mapping/{}", origin_of(below.unwrap_or(Path::new("mapping.toml"))))
    };
    files.extend(paths.iter().zip(settings.mapping.texts()).map(|(path, (_, text))| (copy_of(path), text.to_owned())));
    job.mapping =
        Some(of_mapping.first().map_or_else(|| settings.mapping.name.clone(), |file| copy_of(&whole(&file.argument))));
    for (path, text) in settings.catalog.custom_texts() {
        files.insert(format!("{}/{path}", job.custom.get_or_insert(format!("{SETTINGS}/custom"))), text.to_owned());
    }
    job.copies = files.keys().cloned().collect();
    Ok(files)
}

fn defaults_as_toml(workspace: &Workspace) -> String {
    let mut entries = Vec::from_iter(workspace.settings.defaults.entries());
    entries.sort_by_key(|entry| entry.line);
    let line = |DefaultLine { key, codes, .. }: &DefaultLine| {
        let types = match &Vec::from_iter(codes.iter().map(|code| workspace.rules.scheme.name(*code)))[..] {
            [] => toml::Value::from(false),
            [only] => toml::Value::from(*only),
            names => toml::Value::from(names.to_vec()),
        };
        format!("{} = {types}\n", toml::Value::from(key.as_str()))
    };
    entries.into_iter().map(line).collect()
}
