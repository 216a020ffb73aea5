//! The folder of indexes in a workspace. Each is written under a temporary name, and renamed when it is complete.

use std::fs;
use std::io::ErrorKind::NotFound;
use std::path::{Path, PathBuf};

use super::index::{Index, IndexSummary, name_of};
use crate::disk::{self, Drafts, Lock, cannot};
use crate::error::{Error, ErrorKind, Result};
use crate::observer::Observer;
use crate::text::{did_you_mean, has_extension};

pub const FOLDER: &str = "authorities";
const INDEX: &str = "index";
const LONGEST_NAME: usize = 60;

pub struct Added {
    pub name: String,
    pub about: IndexSummary,
    pub replaced_another: bool,
}

fn with_extension(folder: &Path, extension: &str) -> Result<Vec<PathBuf>> {
    let paths = fs::read_dir(folder).and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut paths: Vec<PathBuf> = match paths {
        Err(error) if error.kind() == NotFound => Vec::new(),
        paths => paths.map_err(cannot("read", folder))?,
    };
    // macOS leaves `._NAME` beside the files that it copies.
    paths.retain(|path| has_extension(path, &[extension]) && !name_of(path).starts_with('.'));
    paths.sort();
    Ok(paths)
}

pub fn indexes(workspace: &Path) -> Result<Vec<PathBuf>> {
    with_extension(&workspace.join(FOLDER), INDEX)
}

/// Differs whenever an authority is added or removed. Empty while there is none.
pub fn revision(workspace: &Path) -> Result<String> {
    let stamp =
        |path: PathBuf| fs::metadata(&path).map(|file| format!("{path:?} {} {:?}", file.len(), file.modified()));
    // One that has just been removed has no stamp, as it will have none next time.
    let stamps: String = indexes(workspace)?.into_iter().flat_map(stamp).collect();
    Ok(if stamps.is_empty() { stamps } else { format!("{:016x}", xxhash_rust::xxh3::xxh3_64(stamps.as_bytes())) })
}

fn is_allowed(character: char) -> bool {
    character.is_alphanumeric() || matches!(character, '-' | '_' | '.')
}

/// In lower case, since some disks do not tell the cases apart.
fn checked(name: &str) -> Result<String> {
    if name.starts_with(char::is_alphanumeric) && name.chars().all(is_allowed) && name.chars().count() <= LONGEST_NAME {
        return Ok(name.to_lowercase());
    }
    Err(Error::input(format!("\"{name}\" cannot be the name of an authority"))
        .with_help(format!("give --name up to {LONGEST_NAME} letters, digits and hyphens, such as lcsh")))
}

/// `subjects` for `subjects.madsrdf.nt.gz`, so that another download of a vocabulary replaces the last.
fn default_name(file: &Path) -> String {
    let name = file.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    let stem = name.trim_start_matches(|letter: char| !letter.is_alphanumeric()).split('.').next().unwrap_or_default();
    stem.chars().map(|letter| if is_allowed(letter) { letter } else { '-' }).take(LONGEST_NAME).collect()
}

/// Adds each file as an authority, or all as one if a name is given. If one fails, none is added.
pub fn add(workspace: &Path, files: &[PathBuf], name: Option<&str>, observer: &dyn Observer) -> Result<Vec<Added>> {
    let mut groups: Vec<(String, Vec<PathBuf>)> = Vec::new();
    for file in files {
        // A misspelt last file should not show only after an hour's reading.
        if fs::metadata(file).map_err(cannot("read", file))?.is_dir() {
            return Err(Error::input("this is a folder").in_file(file.display()).with_help("name the files in it"));
        }
        let name = checked(&name.map_or_else(|| default_name(file), str::to_owned))?;
        match groups.iter_mut().find(|(other, _)| *other == name) {
            Some((_, files)) => files.push(file.clone()),
            None => groups.push((name, vec![file.clone()])),
        }
    }
    let folder = workspace.join(FOLDER);
    fs::create_dir_all(&folder).map_err(cannot("write in", &folder))?;
    let lock = Lock::take(&folder.join("lock"))?.ok_or_else(|| {
        Error::new(ErrorKind::Workspace, "another modsgraph command is adding an authority")
            .with_help("wait for it to end; all other commands work meanwhile")
    })?;
    let drafts = Drafts::new(folder.join("drafts"), &lock)?;
    // Release 0.2 drafted beside the indexes, and a kill may have left gigabytes there.
    with_extension(&folder, "draft")?.iter().try_for_each(|draft| disk::remove(draft))?;
    let index = |name: &str| folder.join(format!("{name}.{INDEX}"));
    let is_named = name.is_some();
    let draft = |(name, files): (String, Vec<PathBuf>)| {
        let about = super::build::build(&files, &folder, &drafts.path(&name), observer)?;
        // Getty calls the download of each of its vocabularies `explicit.zip`. A damaged index is simply replaced.
        match Index::open(&index(&name)) {
            Ok(earlier) if !is_named && earlier.about.namespaces.is_disjoint(&about.namespaces) => {
                let held = earlier.about.vocabularies();
                Err(Error::input(format!("the authority \"{name}\" holds another vocabulary: {held}"))
                    .with_help(format!("give this one another --name, or --name {name} to replace it")))
            }
            _ => Ok(Added { replaced_another: index(&name).exists(), name, about }),
        }
    };
    let added = groups.into_iter().map(draft).collect::<Result<Vec<_>>>()?;
    added.iter().try_for_each(|added| drafts.admit(&drafts.path(&added.name), &index(&added.name)))?;
    drafts.finish().map(|()| added)
}

/// Each name, with what its index holds or why that cannot be read.
pub fn list(workspace: &Path) -> Result<Vec<(String, Result<IndexSummary>)>> {
    Ok(indexes(workspace)?.iter().map(|path| (name_of(path), Index::open(path).map(|index| index.about))).collect())
}

pub fn remove(workspace: &Path, name: &str) -> Result<()> {
    let paths = indexes(workspace)?;
    let names: Vec<_> = paths.iter().map(|path| name_of(path)).collect();
    let Some(position) = names.iter().position(|other| other.to_lowercase() == name.to_lowercase()) else {
        let hint = did_you_mean(name, names.iter().map(String::as_str));
        return Err(Error::input(format!("there is no authority called \"{name}\""))
            .with_help(format!("{hint}`modsgraph authority list` lists them all")));
    };
    disk::remove(&paths[position])
}
