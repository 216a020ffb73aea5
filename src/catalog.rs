//! The data files in `mappings/` and `queries/`: built in, or replaced by a user's own.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use include_dir::{Dir, include_dir};
use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};
use crate::text::{TextFile, did_you_mean};

static MAPPINGS: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/mappings");
static QUERIES: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/queries");
static SAMPLES: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/examples/repository");

const FOLDERS: [(&str, &Dir<'_>); 2] = [("mappings", &MAPPINGS), ("queries", &QUERIES)];

#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Catalog {
    /// The user's files that differ from ours, by a path such as `queries/reports/types.rq`.
    custom: BTreeMap<String, TextFile>,
}

impl Catalog {
    /// Reads `mappings/` and `queries/` below `root`.
    pub fn with_custom(root: &Path) -> Result<Self> {
        let folders: Vec<_> = FOLDERS.iter().map(|(name, _)| *name).filter(|name| root.join(name).is_dir()).collect();
        if folders.is_empty() {
            return Err(Error::input("there is no folder `mappings` or `queries` here")
                .in_file(root.display())
                .with_help("`modsgraph init` writes editable copies of both"));
        }
        let mut catalog = Self::default();
        folders.iter().try_for_each(|folder| catalog.read_folder(root, folder))?;
        Ok(catalog)
    }

    fn read_folder(&mut self, root: &Path, folder: &str) -> Result<()> {
        let place = root.join(folder);
        let unreadable = |error| Error::io("read", &place, error);
        for entry in fs::read_dir(&place).map_err(unreadable)? {
            let entry = entry.map_err(unreadable)?;
            let name = entry.file_name().to_string_lossy().into_owned();
            let path = format!("{folder}/{name}");
            if name.starts_with('.') {
                continue;
            } else if entry.file_type().map_err(unreadable)?.is_dir() {
                self.read_folder(root, &path)?;
            } else if [".toml", ".csv", ".rq"].iter().any(|extension| name.to_lowercase().ends_with(extension)) {
                let path = path.to_lowercase();
                let file = TextFile::read(&entry.path())?;
                if built_in(&path).is_none_or(|ours| ours.text != file.text) {
                    self.custom.insert(path, file);
                }
            }
        }
        Ok(())
    }

    /// Where the user's own files were read from.
    pub fn custom_files(&self) -> impl Iterator<Item = &str> {
        self.custom.values().map(|file| file.name.as_str())
    }

    /// The user's own files, each by a path such as `queries/reports/types.rq`.
    pub fn custom_texts(&self) -> impl Iterator<Item = (&str, &str)> {
        self.custom.iter().map(|(path, file)| (path.as_str(), file.text.as_str()))
    }

    /// True if both have the same custom files, whatever folder those were read from.
    pub fn has_same_texts(&self, other: &Self) -> bool {
        self.custom_texts().eq(other.custom_texts())
    }

    pub fn find(&self, path: &str) -> Option<TextFile> {
        self.custom.get(path).cloned().or_else(|| built_in(path))
    }

    pub fn file(&self, path: &str) -> Result<TextFile> {
        self.find(path).ok_or_else(|| Error::input(format!("there is no file {path}")))
    }

    /// The stems of the files in a folder, in order.
    pub fn names(&self, folder: &str, extension: &str) -> Vec<String> {
        let paths = data_files().into_iter().map(|(path, _)| path).chain(self.custom.keys().cloned());
        let stem = |path: &str| Some(path.strip_prefix(folder)?.strip_prefix('/')?.strip_suffix(extension)?.to_owned());
        let stems: BTreeSet<_> = paths.filter_map(|path| stem(&path)).filter(|stem| !stem.contains('/')).collect();
        stems.into_iter().collect()
    }

    /// The file that a user means by `name`: one of ours in `folder`, or else a path.
    pub fn named(&self, what: &str, name: &str, folder: &str, extension: &str) -> Result<TextFile> {
        if let Some(file) = self.find(&format!("{folder}/{}{extension}", name.trim().to_lowercase())) {
            return Ok(file);
        }
        if Path::new(name).is_file() || name.contains(['.', '/', '\\']) {
            return TextFile::read(Path::new(name));
        }
        let names = self.names(folder, extension);
        let guess = did_you_mean(name, names.iter().map(String::as_str));
        Err(Error::input(format!("there is no {what} called \"{name}\""))
            .with_help(format!("{guess}Name a file of your own, or one of: {}", names.join(", "))))
    }
}

fn built_in(path: &str) -> Option<TextFile> {
    let (folder, rest) = path.split_once('/')?;
    let (_, directory) = FOLDERS.iter().find(|(name, _)| *name == folder)?;
    let text = directory.get_file(rest)?.contents_utf8()?.replace("\r\n", "\n");
    Some(TextFile { name: path.to_owned(), text })
}

fn data_files() -> Vec<(String, &'static [u8])> {
    FOLDERS.iter().flat_map(|(name, directory)| files_below(name, directory)).collect()
}

/// Everything built in, the sample repository too, by path.
pub fn starter_files() -> Vec<(String, &'static [u8])> {
    let authority = ("examples/subjects.csv".to_owned(), &include_bytes!("../examples/subjects.csv")[..]);
    [data_files(), files_below("examples/repository", &SAMPLES), vec![authority]].concat()
}

fn files_below(root: &str, directory: &'static Dir<'_>) -> Vec<(String, &'static [u8])> {
    let name = |path: &Path| format!("{root}/{}", path.to_string_lossy().replace('\\', "/"));
    let files = directory.files().map(|file| (name(file.path()), file.contents()));
    files.chain(directory.dirs().flat_map(|below| files_below(root, below))).collect()
}
