//! Files, folders and archives.

mod archive;
mod bag;
mod group;
pub(super) mod kind;
mod look_ahead;
pub(super) mod names;
mod open;
pub mod own_output;
mod stray;
mod walk;

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::{fs, io};

pub(super) use archive::{member_path, zip_members};
pub use names::{is_among_repository_policies, read_datastream};
pub use open::{holds_records, open};
use walk::{Root, Walk, last_part};

use super::item::Emit;
use super::place::{STREAM, absolute, origin_of};
use super::store::ObjectStore;
use super::{Item, Place};
use crate::error::{Error, Result};
use crate::machine::parallel;

/// Standard input, or what a program gives in its place.
#[derive(Clone)]
struct Stream {
    name: &'static str,
    reader: Arc<Mutex<dyn io::Read + Send>>,
}

/// The files, folders and standard input (`-`) of one run.
#[derive(Clone, Default)]
pub struct Files {
    roots: Vec<Root>,
    stream: Option<Stream>,
    /// The workspace and the output, which may lie within a source.
    outputs: Vec<PathBuf>,
}

impl Files {
    /// Fails if a source does not exist, so that a typo stops the run before any work.
    pub fn new(paths: &[PathBuf], outputs: &[&Path]) -> Result<Self> {
        let is_stdin = |path: &&PathBuf| path.as_os_str() == "-";
        let mut roots = Vec::new();
        for path in paths.iter().filter(|path| !is_stdin(path)) {
            if path.to_string_lossy().starts_with("http") && path.to_string_lossy().contains("://") {
                return Err(Error::input("a source is a file or a folder")
                    .with_help("for a server, give --oai URL or --fedora URL"));
            }
            fs::metadata(path).map_err(|error| Error::io("read", path, error))?;
            roots.push(Root { given: path.clone(), absolute: absolute(path) });
        }
        roots.sort_by(|a, b| a.absolute.cmp(&b.absolute));
        let outputs = outputs.iter().map(|path| absolute(path)).collect();
        let mut files = Self { roots, stream: None, outputs };
        if paths.iter().any(|path| is_stdin(&path)) {
            files.set_stream("standard input", io::stdin());
        }
        Ok(files)
    }

    /// It is read after the files, and only once.
    pub fn set_stream(&mut self, name: &'static str, reader: impl io::Read + Send + 'static) {
        self.stream = Some(Stream { name, reader: Arc::new(Mutex::new(reader)) });
    }

    pub fn is_empty(&self) -> bool {
        self.roots.is_empty() && self.stream.is_none()
    }

    /// What the origin of each source's inputs starts with.
    pub fn origins(&self) -> impl Iterator<Item = String> {
        self.roots.iter().map(|root| origin_of(&root.absolute)).chain(self.stream.iter().map(|_| STREAM.to_owned()))
    }

    /// The origin and the name of each source, but for single files that are named as other datastreams or media.
    pub fn holders_of_records(&self) -> impl Iterator<Item = (String, String)> {
        let may_hold = |root: &&Root| {
            let name = last_part(&root.absolute).unwrap_or_default();
            let is_datastream = names::may_be_sidecar(&name) || read_datastream(&name).is_some();
            root.absolute.is_dir()
                || (root.absolute.is_file() && !is_datastream && names::skip_by_name(&name).is_none())
        };
        self.roots.iter().filter(may_hold).map(|root| (origin_of(&root.absolute), root.given.display().to_string()))
    }

    /// The bytes of all the files, for a progress bar. It walks the folders once more.
    pub fn size(&self) -> u64 {
        fn size(path: &Path, metadata: io::Result<fs::Metadata>) -> u64 {
            match metadata {
                Ok(metadata) if metadata.is_dir() => {
                    let entries = fs::read_dir(path).into_iter().flatten().flatten();
                    entries.map(|entry| size(&entry.path(), entry.metadata())).sum()
                }
                Ok(metadata) if names::skip_by_name(&last_part(path).unwrap_or_default()).is_none() => metadata.len(),
                _ => 0,
            }
        }
        self.roots.iter().map(|root| size(&root.absolute, fs::metadata(&root.absolute))).sum()
    }

    /// True if one of them is a pipe, which can be read only once.
    pub fn has_pipe(&self) -> bool {
        self.stream.is_some() || self.roots.iter().any(|root| !root.absolute.is_file() && !root.absolute.is_dir())
    }

    pub fn count(&self) -> usize {
        self.roots.len() + usize::from(self.stream.is_some())
    }

    /// True if they hold anything that may restrict or delete a record from elsewhere. None of them may be a pipe.
    pub fn may_affect_others(&self) -> Result<bool> {
        let is_found = AtomicBool::new(false);
        let produce = |feed: &mut parallel::Feed<'_, Item>| {
            let mut pass = |item: Item| {
                let weight = item.weight();
                !is_found.load(Ordering::Relaxed) && feed.push(item, weight)
            };
            let mut walk = self.walk(&mut pass);
            walk.opens_large_files = false;
            self.follow(walk);
            Ok(())
        };
        let look = |item, _: &mut Vec<()>| {
            if !is_found.load(Ordering::Relaxed) && look_ahead::may_affect_others(item) {
                is_found.store(true, Ordering::Relaxed);
            }
        };
        parallel::ordered(parallel::threads(), produce, look, Ok).map(|()| is_found.into_inner())
    }

    pub fn read(&self, emit: Emit<'_>) {
        self.follow(self.walk(emit));
    }

    fn walk<'a>(&'a self, emit: Emit<'a>) -> Walk<'a> {
        let folders = self.roots.iter().map(|root| root.absolute.clone()).filter(|path| path.is_dir());
        Walk::new(&self.outputs, Arc::new(ObjectStore::on_disk(folders.collect())), emit)
    }

    fn follow(&self, mut walk: Walk<'_>) {
        let mut rest = self.roots.as_slice();
        while let Some(root) = rest.first() {
            // Files named one by one are still read with the RELS-EXT and POLICY beside them.
            let is_sibling =
                |other: &&Root| other.absolute.is_file() && other.absolute.parent() == root.absolute.parent();
            let siblings = rest.iter().take_while(is_sibling).count();
            if !(if siblings > 0 { walk.files(&rest[..siblings]) } else { walk.root(root) }) {
                return;
            }
            rest = &rest[siblings.max(1)..];
        }
        if let Some(Stream { name, reader }) = &self.stream {
            walk.stream(Place::unfiled(*name, STREAM), &mut *reader.lock().unwrap_or_else(PoisonError::into_inner));
        }
    }
}
