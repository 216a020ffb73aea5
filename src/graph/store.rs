//! Where the store lives: in memory or, with the `rocksdb` feature, on disk. No other file knows the difference.

use std::ops::Deref;

use crossbeam_channel::Receiver;
use oxigraph::store::{StorageError, Store as Oxigraph};
use oxrdf::{NamedNodeRef, Quad};

use super::GraphPart;
use super::needs::Needs;
use super::quads::{self, Take};
use crate::error::{Error, ErrorKind, FREE_SPACE, Result};
use crate::machine::memory::Allowance;
use crate::workspace::{Selection, Workspace};

/// What a quad costs in memory with its share of the results, beside its text.
const BYTES_A_QUAD: u64 = 600;

pub struct Store(Oxigraph);

impl Deref for Store {
    type Target = Oxigraph;

    fn deref(&self) -> &Oxigraph {
        &self.0
    }
}

pub fn failure(error: StorageError) -> Error {
    match error {
        // RocksDB gives the cause only in words.
        StorageError::Io(error) => {
            Error::io("use", "the store".as_ref(), error).with_help(format!("if the disk is full, {FREE_SPACE}"))
        }
        other => Error::new(ErrorKind::Workspace, format!("the store failed: {other}"))
            .with_help("remove the folder `store` in the workspace; it is made again"),
    }
}

impl Store {
    pub fn in_memory(workspace: &Workspace, selection: &Selection, needs: &Needs) -> Result<Self> {
        Self::in_memory_of(|take| quads::make(workspace, selection, needs, take))
    }

    /// A store for a few quads of the audit graph alone.
    pub fn small(quads: Vec<Quad>) -> Result<Oxigraph> {
        let store = Oxigraph::new().map_err(failure)?;
        let mut loader = store.bulk_loader().with_num_threads(1).with_max_memory_size_in_megabytes(10);
        loader.load_quads(quads).and_then(|()| loader.commit()).map_err(failure).map(|()| store)
    }

    /// `make` gives its quads in batches.
    pub fn in_memory_of(make: impl FnOnce(Take<'_>) -> Result<()>) -> Result<Self> {
        let (store, mut allowance) = (Oxigraph::new().map_err(failure)?, Allowance::default());
        let mut spend_memory = |quads: &[Quad]| {
            let text = |quad: &Quad| {
                if let oxrdf::Term::Literal(literal) = &quad.object { literal.value().len() as u64 } else { 0 }
            };
            allowance.spend(quads.iter().map(|quad| BYTES_A_QUAD + text(quad)).sum()).map_err(|megabytes| {
                Error::new(ErrorKind::Workspace, format!("this needs a store larger than the {megabytes} MB of memory that are free for it")).with_help(
                    "ask for one collection with --collection, or keep the store on disk with a build that has `--features rocksdb`,\n\
                     or run reports on a server with `publish --audit` and `report --endpoint`; migrate and export work at any size",
                )
            })
        };
        let metered = |take: Take<'_>| make(&mut |quads| spend_memory(&quads).and_then(|()| take(quads)));
        fill(&store, metered, |batches| {
            // Left to itself the loader reserves 200 MB for each batch, however small.
            let mut loader = store.bulk_loader().with_num_threads(1).with_max_memory_size_in_megabytes(10);
            batches.into_iter().try_for_each(|quads| loader.load_quads(quads))?;
            loader.commit()
        })?;
        Ok(Self(store))
    }

    #[cfg(not(feature = "rocksdb"))]
    pub fn for_queries(workspace: &Workspace, selection: &Selection, needs: &Needs) -> Result<Self> {
        Self::in_memory(workspace, selection, needs)
    }

    /// Each store is kept for the next query with the same needs, until the workspace changes.
    #[cfg(feature = "rocksdb")]
    pub fn for_queries(workspace: &Workspace, selection: &Selection, needs: &Needs) -> Result<Self> {
        use crate::disk::{Drafts, Lock};

        // An embargo ends with no change to the workspace.
        let withheld = workspace.count_withheld(&Selection::all(crate::record::Audience::Public))?;
        let sources =
            super::checks::depend_on_sources(needs).then(|| crate::advice::changed_sources(workspace)).transpose()?;
        let content = format!(
            "{} {needs:?} {selection:?} {withheld:?} {sources:?} {:?}",
            env!("CARGO_PKG_VERSION"),
            workspace.catalog
        );
        let (stores, revision) = (workspace.folder().join("store"), workspace.revision()?);
        let folder = stores.join(format!("{revision}-{:016x}", xxhash_rust::xxh3::xxh3_64(content.as_bytes())));
        if let Ok(kept) = Oxigraph::open_read_only(&folder) {
            return Ok(Self(kept));
        }
        let unwritable = |error| Error::io("write", &stores, error);
        std::fs::create_dir_all(&stores).map_err(unwritable)?;
        std::fs::remove_dir_all(&folder).ok();
        remove_old(&stores, &revision);
        // Two commands may make the same store at once, so each has a folder and a lock of its own.
        let draft_folder =
            tempfile::Builder::new().prefix(&format!("{revision}-draft")).tempdir_in(&stores).map_err(unwritable)?;
        let lock = Lock::take_folder(draft_folder.path())?.ok_or_else(|| Lock::refusal(draft_folder.path()))?;
        let drafts = Drafts::new(draft_folder.path().join("drafts"), &lock)?;
        let store = Oxigraph::open(drafts.path("store")).map_err(failure)?;
        fill(
            &store,
            |take| quads::make(workspace, selection, needs, take),
            |batches| {
                // Left to itself the loader takes 2 GB.
                let mut loader = store.bulk_loader().with_num_threads(2).with_max_memory_size_in_megabytes(400);
                loader.load_quads(batches.into_iter().flatten())?;
                loader.commit()
            },
        )?;
        store.flush().map_err(failure)?;
        drop(store);
        // Another command may have made the same store in the meantime.
        drafts
            .admit(&drafts.path("store"), &folder)
            .or_else(|error| if folder.is_dir() { Ok(()) } else { Err(error) })?;
        drafts.finish()?;
        Oxigraph::open_read_only(&folder).map(Self).map_err(failure)
    }
}

/// Freeing a large store in memory takes a while that nobody should wait for.
#[cfg(not(feature = "rocksdb"))]
impl Drop for Store {
    fn drop(&mut self) {
        if let Ok(empty) = Oxigraph::new() {
            let full = std::mem::replace(&mut self.0, empty);
            std::thread::Builder::new().spawn(move || drop(full)).ok();
        }
    }
}

/// Removes the stores of other revisions, and the oldest of this one. One that is in use may stay until next time.
#[cfg(feature = "rocksdb")]
fn remove_old(stores: &std::path::Path, revision: &str) {
    const MOST_KEPT: usize = 16;
    let entries = std::fs::read_dir(stores).into_iter().flatten().flatten();
    let (mut current, outdated): (Vec<_>, Vec<_>) =
        entries.partition(|entry| entry.file_name().to_string_lossy().starts_with(revision));
    current
        .sort_by_cached_key(|entry| std::cmp::Reverse(entry.metadata().and_then(|metadata| metadata.modified()).ok()));
    for entry in outdated.iter().chain(current.iter().skip(MOST_KEPT - 1)) {
        std::fs::remove_dir_all(entry.path()).ok();
    }
}

/// Makes the quads on this thread, which has the workspace, while `load` takes them on another.
fn fill(
    store: &Oxigraph,
    make: impl FnOnce(Take<'_>) -> Result<()>,
    load: impl FnOnce(Receiver<Vec<Quad>>) -> Result<(), StorageError> + Send,
) -> Result<()> {
    for name in GraphPart::ALL.into_iter().filter_map(GraphPart::iri) {
        store.insert_named_graph(NamedNodeRef::new_unchecked(name)).map_err(failure)?;
    }
    let (sender, batches) = crossbeam_channel::bounded(8);
    std::thread::scope(|scope| {
        let loader = scope.spawn(|| load(batches));
        let stopped = |error| Error::internal("the store stopped loading").caused_by(error);
        let made = make(&mut |quads| sender.send(quads).map_err(stopped));
        drop(sender);
        loader.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)).map_err(failure).and(made)
    })
}

#[derive(Default)]
pub struct QuadChanges {
    pub removed: Vec<Quad>,
    pub added: Vec<Quad>,
}
