//! Where an input lies.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// Where an input was found.
#[derive(Debug, Clone, Default)]
pub struct Place {
    /// For people: the path as they gave it, or an address.
    pub name: String,
    /// An absolute path or an address. It starts with its source's origin, which shows later what a source held.
    pub origin: String,
    /// The path below the source, with `/` between its parts. Empty where there is no file.
    pub below: String,
    /// From the file's own folder up to the source folder.
    pub folders: Arc<[String]>,
    /// True if the user named this itself, rather than a folder or archive around it.
    pub is_source: bool,
}

impl Place {
    pub fn file_name(&self) -> &str {
        self.below.rsplit('/').next().unwrap_or_default()
    }

    /// Such an archive can be read only once, and its last member may restrict its first.
    pub fn is_in_piped_archive(&self) -> bool {
        self.origin.strip_prefix(STREAM).is_some_and(|member| member.starts_with('/'))
    }

    /// The place of something that has no file: a stream, or a server's reply.
    pub fn unfiled(name: impl Into<String>, origin: impl Into<String>) -> Arc<Self> {
        Arc::new(Self { name: name.into(), origin: origin.into(), is_source: true, ..Self::default() })
    }
}

/// The path with links resolved as far as it exists.
pub fn absolute(path: &Path) -> PathBuf {
    let in_parent = || Some(absolute(std::path::absolute(path).ok()?.parent()?).join(path.file_name()?));
    fs::canonicalize(path).ok().or_else(in_parent).unwrap_or_else(|| path.to_owned())
}

pub fn origin_of(path: &Path) -> String {
    path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/")
}

/// The origin itself, and each folder or archive that it lies in, the nearest first.
pub fn enclosing(origin: &str) -> impl Iterator<Item = &str> {
    std::iter::once(origin).chain(origin.rmatch_indices('/').map(|(at, _)| &origin[..at]))
}

/// The origin of what came through a pipe. Each stream is a new source, so no record counts as gone from it.
pub const STREAM: &str = "-";
