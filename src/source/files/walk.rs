//! Goes through files and folder trees, in path order.

use std::collections::HashSet;
use std::fs;
use std::io::ErrorKind::{NotFound, PermissionDenied};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::bag::Manifests;
use super::group::{group, may_hold_objects, with_sidecars};
use super::own_output::{self, EXPORT_LIST, names_in_export_list};
use super::{names, open};
use crate::source::content::Content;
use crate::source::item::{Emit, Rejection, Skip};
use crate::source::place::{STREAM, absolute, origin_of};
use crate::source::store::ObjectStore;
use crate::source::{Input, Item, Place};

#[derive(Clone)]
pub struct Root {
    pub given: PathBuf,
    pub absolute: PathBuf,
}

pub fn last_part(path: &Path) -> Option<String> {
    Some(path.file_name()?.to_string_lossy().into_owned())
}

pub struct Walk<'a> {
    outputs: &'a [PathBuf],
    store: Arc<ObjectStore>,
    emit: Emit<'a>,
    /// The real paths of the folders being walked, to notice a link back to one.
    ancestors: Vec<PathBuf>,
    /// Each linked folder is walked once, however many links lead there.
    linked: HashSet<PathBuf>,
    /// Of the bag being walked.
    manifests: Manifests,
    /// True if a large file is cut up here, so that its records spread over the workers.
    pub opens_large_files: bool,
}

impl<'a> Walk<'a> {
    pub fn new(outputs: &'a [PathBuf], store: Arc<ObjectStore>, emit: Emit<'a>) -> Self {
        let (ancestors, linked, manifests) = Default::default();
        Self { outputs, store, emit, ancestors, linked, manifests, opens_large_files: true }
    }

    pub fn root(&mut self, root: &Root) -> bool {
        let (name, origin) = (root.given.display().to_string(), origin_of(&root.absolute));
        if root.absolute.is_dir() {
            let folders = last_part(&root.given).or_else(|| last_part(&root.absolute)).into_iter().collect();
            let place = Arc::new(Place { name, origin, below: String::new(), folders, is_source: true });
            return self.folder(root.absolute.clone(), place);
        }
        // A pipe, such as the shell's `<(…)`.
        let place = Place::unfiled(name, STREAM);
        match fs::File::open(&root.given) {
            Ok(mut pipe) => self.stream(place, &mut pipe),
            Err(error) => (self.emit)(Rejection::unreadable(&place, 0, &error)),
        }
    }

    pub fn stream(&mut self, place: Arc<Place>, reader: &mut dyn Read) -> bool {
        open::open_stream(&place, reader, &self.store, self.emit)
    }

    /// Files of one folder that were named on their own. They are still read with the rest of their objects.
    pub fn files(&mut self, roots: &[Root]) -> bool {
        let store = Arc::clone(&self.store);
        let input = |root: &Root| named_input(root, &store);
        let mut inputs: Vec<_> = roots.iter().map(input).collect();
        match datastreams_beside(roots) {
            Ok(beside) => inputs.extend(beside.iter().map(input).map(|mut input| {
                if !names::may_be_sidecar(input.place.file_name()) {
                    input.content = Content::Skipped(input.size() as u64);
                }
                input
            })),
            Err(error) => {
                let cause = unlisted(&error);
                let objects = inputs.extract_if(.., |input| names::may_describe(input.place.file_name()));
                if !objects.map(|input| Rejection::item(&input.place, 0, &cause)).all(&mut self.emit) {
                    return false;
                }
            }
        }
        let items = group(inputs, &self.manifests);
        let unjoined = items.iter().filter_map(|item| if let Item::File(file) = item { Some(file) } else { None });
        let unjoined: Vec<_> = unjoined.filter(|file| possible_owners(file).next().is_some()).cloned().collect();
        let apart = match owners_beside(roots, &unjoined) {
            Ok(beside) => with_sidecars(&unjoined, &Vec::from_iter(beside.iter().map(input))),
            Err(error) => unjoined.iter().map(|file| Rejection::item(&file.place, 0, unlisted(&error))).collect(),
        };
        let mut apart = apart.into_iter();
        items.into_iter().all(|item| match item {
            Item::File(file) if possible_owners(&file).next().is_some() => {
                apart.next().is_none_or(|item| self.pass(item))
            }
            item => self.pass(item),
        })
    }

    /// `place.folders` already starts with the folder itself.
    fn folder(&mut self, path: PathBuf, place: Arc<Place>) -> bool {
        if self.ancestors.iter().any(|ancestor| ancestor.starts_with(&path)) {
            return (self.emit)(Item::Skipped(place, Skip::Link));
        }
        if !place.is_source && own_output::is_package(&path) {
            return (self.emit)(Item::Skipped(place, Skip::Package));
        }
        let listing = fs::read_dir(&path)
            .and_then(|entries| entries.map(|entry| entry.map(|entry| (entry.file_name(), entry))).collect());
        let mut entries: Vec<(std::ffi::OsString, fs::DirEntry)> = match listing {
            Ok(entries) => entries,
            Err(error) => return (self.emit)(Rejection::unreadable(&place, 0, &error)),
        };
        for output in self.outputs.iter().filter(|output| output.parent() == Some(&path)) {
            entries.retain(|(name, _)| output.file_name() != Some(name));
        }
        let exported = match if place.is_source { Ok(String::new()) } else { own_output::export_list(&path) } {
            Ok(list) => list,
            Err(error) => return (self.emit)(Rejection::unreadable(&place, 0, &error)),
        };
        if !exported.is_empty() {
            let names: HashSet<_> = names_in_export_list(&exported).chain([EXPORT_LIST]).collect();
            entries.retain(|(name, _)| name.to_str().is_none_or(|name| !names.contains(name)));
            if !(self.emit)(Item::Skipped(Arc::clone(&place), Skip::Export)) {
                return false;
            }
        }
        entries.sort_unstable_by(|a, b| a.0.cmp(&b.0));
        let entries: Vec<_> = entries.iter().map(|(name, entry)| (name.to_string_lossy(), entry)).collect();
        let has_objects = may_hold_objects(entries.iter().map(|(name, _)| &**name));
        let outer = entries.iter().any(|(name, _)| name == "bagit.txt").then(|| std::mem::take(&mut self.manifests));
        let is_bag = outer.is_some();
        for (name, entry) in entries.iter().filter(|(name, _)| is_bag && Manifests::algorithm(name).is_some()) {
            // One that cannot be read is rejected below, as any file is.
            if let Child::Other(Item::File(input)) = self.entry(&place, name, entry)
                && let Ok(bytes) = input.content.read()
            {
                self.manifests.read(&input.place, &bytes);
            }
        }
        let mut held = Vec::new();
        self.ancestors.push(path);
        let wanted = entries.iter().all(|(name, entry)| match self.entry(&place, name, entry) {
            Child::Link(path, place) if !self.linked.insert(path.clone()) => {
                (self.emit)(Item::Skipped(place, Skip::Link))
            }
            Child::Folder(path, place) | Child::Link(path, place) => self.folder(path, place),
            Child::Skipped(input, skip) => {
                let item = Item::Skipped(Arc::clone(&input.place), skip);
                held.extend(has_objects.then_some(input));
                (self.emit)(item)
            }
            Child::Other(Item::File(input)) if has_objects => {
                held.push(input);
                true
            }
            Child::Other(item) => self.pass(item),
        });
        self.ancestors.pop();
        let wanted = wanted && group(held, &self.manifests).into_iter().all(|item| self.pass(item));
        if let Some(outer) = outer {
            self.manifests = outer;
        }
        wanted
    }

    fn entry(&self, folder: &Place, name: &str, entry: &fs::DirEntry) -> Child {
        let joined = |head: &str| {
            if head.is_empty() || head.ends_with('/') { [head, name].concat() } else { [head, name].join("/") }
        };
        let place = |folders| {
            let [name, origin, below] = [&folder.name, &folder.origin, &folder.below].map(|head| joined(head));
            Arc::new(Place { name, origin, below, folders, is_source: false })
        };
        let file = || place(Arc::clone(&folder.folders));
        let input = |content| Input { place: file(), content, store: Arc::clone(&self.store) };
        if names::is_system_file(name) {
            return Child::Other(Item::Skipped(file(), Skip::SystemFile));
        }
        let is_link = entry.file_type().is_ok_and(|kind| kind.is_symlink());
        let path = entry.path();
        let is_absent_or_denied = |error: &io::Error| matches!(error.kind(), NotFound | PermissionDenied);
        let folder_place = || place(std::iter::once(name.to_owned()).chain(folder.folders.iter().cloned()).collect());
        match if is_link { fs::metadata(&path) } else { entry.metadata() } {
            Ok(metadata) if metadata.is_dir() && is_link => Child::Link(absolute(&path), folder_place()),
            Ok(metadata) if metadata.is_dir() => Child::Folder(path, folder_place()),
            Ok(metadata) if metadata.is_file() => match names::skip_by_name(name) {
                Some(skip) => Child::Skipped(input(Content::Skipped(metadata.len())), skip),
                None => Child::Other(Item::File(input(Content::Disk(path, metadata.len())))),
            },
            Ok(_) => Child::Other(Item::Skipped(file(), Skip::NotARecord)),
            Err(error) if is_link && !is_absent_or_denied(&error) => Child::Other(Item::Skipped(file(), Skip::Link)),
            Err(error) => Child::Other(Item::File(input(Content::Unreadable(error.to_string())))),
        }
    }

    fn pass(&mut self, item: Item) -> bool {
        match item {
            Item::File(input) if self.opens_large_files && !input.is_small() => open::open(input, self.emit),
            other => (self.emit)(other),
        }
    }
}

enum Child {
    Folder(PathBuf, Arc<Place>),
    Link(PathBuf, Arc<Place>),
    /// A file that is not opened.
    Skipped(Input, Skip),
    Other(Item),
}

fn named_input(root: &Root, store: &Arc<ObjectStore>) -> Input {
    let folders = root.absolute.parent().and_then(last_part).into_iter().collect();
    let (name, below) = (root.given.display().to_string(), last_part(&root.given).unwrap_or_default());
    let place = Arc::new(Place { name, origin: origin_of(&root.absolute), below, folders, is_source: true });
    let size = fs::metadata(&root.absolute).map_or(0, |metadata| metadata.len());
    Input { place, content: Content::Disk(root.absolute.clone(), size), store: Arc::clone(store) }
}

fn unlisted(error: &io::Error) -> String {
    format!("its folder cannot be listed ({error}), and may hold its POLICY; allow that, and run this again")
}

/// The objects of which its name may make it a datastream, other than the MODS.
fn possible_owners(file: &Input) -> impl Iterator<Item = &str> {
    let name = file.place.file_name();
    names::readings(name).map(|(object, _)| object).filter(move |object| names::described_object(name) != Some(*object))
}

/// The MODS, RELS-EXT, RELS-INT and POLICY of the objects that these files among `roots` may belong to.
fn owners_beside(roots: &[Root], files: &[Input]) -> io::Result<Vec<Root>> {
    let objects: HashSet<_> = files.iter().flat_map(possible_owners).collect();
    if objects.is_empty() {
        return Ok(Vec::new());
    }
    files_beside(roots, |name| names::read_datastream(name).is_some_and(|(object, _)| objects.contains(object)))
}

/// The other files of the objects whose MODS is among `roots`, which are sorted and lie in one folder. An object of which
/// only a RELS-EXT, RELS-INT or POLICY is among them gets the others of these three, since any may restrict it.
fn datastreams_beside(roots: &[Root]) -> io::Result<Vec<Root>> {
    let named = || roots.iter().filter_map(|root| root.absolute.file_name()?.to_str());
    let with_mods: HashSet<_> = named().filter_map(names::described_object).collect();
    let by_sidecar = named().filter(|name| names::is_sidecar(name)).filter_map(names::read_datastream);
    let objects: HashSet<_> = by_sidecar.map(|(object, _)| object).chain(with_mods.iter().copied()).collect();
    let is_theirs = |name: &str| match names::read_datastream(name) {
        Some((object, _)) => names::may_be_sidecar(name) && objects.contains(object),
        None => names::readings(name).any(|(object, _)| with_mods.contains(object)),
    };
    if objects.is_empty() { Ok(Vec::new()) } else { files_beside(roots, is_theirs) }
}

/// The wanted files in the folder of `roots` that are not among them.
fn files_beside(roots: &[Root], is_wanted: impl Fn(&str) -> bool) -> io::Result<Vec<Root>> {
    let Some(first) = roots.first() else { return Ok(Vec::new()) };
    let Some(folder) = first.absolute.parent() else { return Ok(Vec::new()) };
    let mut beside = Vec::new();
    for entry in fs::read_dir(folder)? {
        let (absolute, name) = entry.map(|entry| (entry.path(), entry.file_name()))?;
        let is_named = roots.binary_search_by(|root| root.absolute.cmp(&absolute)).is_ok();
        if !is_named && is_wanted(&name.to_string_lossy()) && !absolute.is_dir() {
            beside.push(Root { given: first.given.with_file_name(name), absolute });
        }
    }
    beside.sort_by(|a, b| a.absolute.cmp(&b.absolute));
    Ok(beside)
}
