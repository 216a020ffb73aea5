//! Streams the lacking files into drafts on several threads, and takes their digests on the way.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};

use crossbeam_channel::{Sender, bounded, unbounded};
use rustc_hash::FxHashMap;

use super::check::{Measured, Meter, md5_in_fits};
use super::folder::{BUFFER_BYTES, Folder};
use super::plan::ChosenFile;
use super::utf8;
use crate::datastream::{FileKind, MediaKinds};
use crate::disk::remove;
use crate::error::{Error, Result};
use crate::machine::{limits, parallel};
use crate::observer::Observer;
use crate::source::delivery::{Downloads, Order, REQUESTS_AT_ONCE, Recipient, batches};
use crate::text::read_at_most;

/// More would only make a disk seek.
const MOST_THREADS: usize = 8;

pub(super) struct Received {
    pub path: PathBuf,
    pub measured: Measured,
    pub kind: FileKind,
    pub is_text_in_another_encoding: bool,
    pub is_link: bool,
}

/// The draft and the MD5 in its FITS, or why the file did not come.
pub(super) type Arrival = Result<(Received, Option<String>), String>;

pub(super) struct Transfer<'a> {
    pub chosen: &'a [ChosenFile],
    pub folder: &'a Folder,
    pub kinds: &'a MediaKinds,
    pub downloads: &'a Downloads,
    pub links: bool,
    pub observer: &'a dyn Observer,
}

/// What a delivery is for. The number is the file's index among the chosen.
#[derive(Clone, Copy)]
enum Ticket {
    File(usize),
    FitsOf(usize),
}

enum Event {
    File(usize, Result<Received, String>),
    Fits(usize, Option<String>),
    /// The package cannot be written, which ends the run.
    Failed(Error),
}

/// A file and its FITS come in any order.
struct Awaited {
    draft: Option<Received>,
    fits: Option<Option<String>>,
}

impl Transfer<'_> {
    /// `settle` runs on this thread, once for each lacking file.
    pub fn run(&self, mut settle: impl FnMut(usize, Arrival) -> Result<()>) -> Result<()> {
        let lacking = || self.chosen.iter().enumerate().filter(|(_, file)| file.is_lacking());
        let orders = lacking().flat_map(|(at, file)| {
            let order = |profile, ticket| Order { pid: &file.pid, profile, ticket };
            let fits = file.fits.as_deref().map(|fits| order(fits, Ticket::FitsOf(at)));
            fits.into_iter().chain([order(&file.profile, Ticket::File(at))])
        });
        let (queue, waiting) = unbounded();
        for batch in batches(orders) {
            queue.send(batch).map_err(|error| Error::internal(error.to_string()))?;
        }
        drop(queue);
        let awaited = |file: &ChosenFile| Awaited { draft: None, fits: file.fits.is_none().then_some(None) };
        let mut awaited: FxHashMap<_, _> = lacking().map(|(at, file)| (at, awaited(file))).collect();
        let is_remote = lacking().any(|(_, file)| file.profile.location.address().is_some());
        let threads = if is_remote { REQUESTS_AT_ONCE } else { parallel::threads().min(MOST_THREADS) };
        let (has_stopped, (events, arrivals)) = (AtomicBool::new(false), bounded(4 * threads));
        std::thread::scope(|scope| {
            for _ in 0..threads.min(waiting.len()) {
                let (events, has_stopped, waiting) = (events.clone(), &has_stopped, &waiting);
                let mut worker = Worker { transfer: self, events, has_stopped, buffer: vec![0; BUFFER_BYTES] };
                scope.spawn(move || {
                    while let (Ok(batch), true) = (waiting.recv(), worker.wants_more()) {
                        batch.deliver(self.downloads, &mut worker);
                    }
                });
            }
            drop(events);
            let outcome = arrivals.into_iter().try_for_each(|event| match pair(event, &mut awaited)? {
                Some((at, arrival)) => settle(at, arrival),
                None => Ok(()),
            });
            has_stopped.store(true, Ordering::Relaxed);
            outcome
        })
    }
}

/// Returns a file once all that it waits for has come.
fn pair(event: Event, awaited: &mut FxHashMap<usize, Awaited>) -> Result<Option<(usize, Arrival)>> {
    let (at, draft, fits) = match event {
        Event::Failed(error) => return Err(error),
        Event::File(at, Err(cause)) => return Ok(awaited.remove(&at).map(|_| (at, Err(cause)))),
        Event::File(at, Ok(draft)) => (at, Some(draft), None),
        Event::Fits(at, md5) => (at, None, Some(md5)),
    };
    let Some(earlier) = awaited.remove(&at) else { return Ok(None) };
    match (earlier.draft.or(draft), earlier.fits.or(fits)) {
        (Some(draft), Some(md5)) => Ok(Some((at, Ok((draft, md5))))),
        (draft, fits) => {
            awaited.insert(at, Awaited { draft, fits });
            Ok(None)
        }
    }
}

struct Worker<'a> {
    transfer: &'a Transfer<'a>,
    events: Sender<Event>,
    has_stopped: &'a AtomicBool,
    buffer: Vec<u8>,
}

/// A source that fails costs one file. A package that cannot be written stops all.
enum CopyFailure {
    Source(io::Error),
    Package(Error),
}

impl Worker<'_> {
    /// The receiver is gone only after a failure, which is reported elsewhere.
    fn tell(&self, event: Event) {
        if self.events.send(event).is_err() {
            self.has_stopped.store(true, Ordering::Relaxed);
        }
    }

    fn receive(&mut self, at: usize, content: &mut dyn Read, is_link: bool) -> io::Result<()> {
        match self.stream(at, content, is_link) {
            Ok(draft) => self.tell(Event::File(at, Ok(draft))),
            Err(failure) => match (failure, remove(&self.transfer.folder.draft(at))) {
                (CopyFailure::Source(error), Ok(())) => return Err(error),
                (CopyFailure::Package(error), _) | (_, Err(error)) => self.tell(Event::Failed(error)),
            },
        }
        Ok(())
    }

    fn stream(&mut self, at: usize, content: &mut dyn Read, is_link: bool) -> Result<Received, CopyFailure> {
        let (chosen, path) = (&self.transfer.chosen[at], &self.transfer.folder.draft(at));
        let unwritable = |error| CopyFailure::Package(Error::io("write", path, error));
        let mut out = (!is_link).then(|| File::create_new(path)).transpose().map_err(unwritable)?;
        let mut meter = Meter::for_file(&chosen.profile, chosen.fits.is_some());
        loop {
            if !self.wants_more() {
                return Err(unwritable(io::Error::other("the run has stopped")));
            }
            let bytes = match content.read(&mut self.buffer) {
                Ok(0) => break,
                Ok(length) => &self.buffer[..length],
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                Err(error) => return Err(CopyFailure::Source(error)),
            };
            meter.add(bytes);
            out.iter_mut().try_for_each(|out| out.write_all(bytes)).map_err(unwritable)?;
            self.transfer.observer.advance(bytes.len() as u64);
        }
        // Syncing here lets the workers wait for the disk in parallel.
        out.map(|out| out.sync_all()).transpose().map_err(unwritable)?;
        let kind =
            File::open(path).and_then(|file| self.transfer.kinds.of_content(file, &chosen.profile, chosen.usage));
        let kind = kind.map_err(unwritable)?;
        let is_text_in_another_encoding =
            kind.extension == "txt" && utf8::is_in_another_encoding(path).map_err(unwritable)?;
        Ok(Received { path: path.to_owned(), measured: meter.finish(), kind, is_text_in_another_encoding, is_link })
    }
}

impl Recipient<Ticket> for Worker<'_> {
    fn take(&mut self, ticket: &Ticket, content: &mut dyn Read) -> io::Result<()> {
        match *ticket {
            Ticket::File(at) => self.receive(at, content, false),
            Ticket::FitsOf(at) => {
                read_at_most(content, limits::RECORD_BYTES).map(|fits| self.tell(Event::Fits(at, md5_in_fits(fits))))
            }
        }
    }

    fn take_file(&mut self, ticket: &Ticket, path: &Path) -> io::Result<()> {
        let mut file = File::open(path)?;
        // A link fails across disks, or for another user's file, and then a copy is made.
        let link = |at| fs::canonicalize(path).and_then(|real| fs::hard_link(real, self.transfer.folder.draft(at)));
        match *ticket {
            Ticket::File(at) if self.transfer.links && link(at).is_ok() => self.receive(at, &mut file, true),
            _ => self.take(ticket, &mut file),
        }
    }

    fn miss(&mut self, ticket: &Ticket, cause: String) {
        self.tell(match *ticket {
            Ticket::File(at) => Event::File(at, Err(cause)),
            // `checked_by` shows that the file had to do without it.
            Ticket::FitsOf(at) => Event::Fits(at, None),
        });
    }

    fn wants_more(&self) -> bool {
        !self.has_stopped.load(Ordering::Relaxed)
    }
}
