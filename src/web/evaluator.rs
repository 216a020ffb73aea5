//! Hands each query to the worker that keeps the store, or else to one that loads a store for that query alone.

use std::collections::VecDeque;
use std::io;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};

use crossbeam_channel::{Receiver, Sender};

use super::job::{Answer, Job, Rows, Wanted};
use super::reply::{HttpError, WebResult};
use super::site::{Site, Tell};
use super::worker::Process;
use crate::error::{Error, Result};
use crate::machine::limits;
use crate::text::TextFile;

/// How many of the recent results are kept for paging and download.
const MOST_RECENT: usize = 4;

/// The workspace's state, the query, and what is wanted of it.
type CacheKey = (String, String, Wanted);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Retention {
    WhileRecent,
    UntilChange,
}

pub struct Evaluator {
    program: PathBuf,
    site: Site,
    warn: Tell,
    keeper: Mutex<Arc<Process>>,
    /// Holds a message for each query that runs.
    running: (Sender<()>, Receiver<()>),
    kept: Mutex<VecDeque<(CacheKey, Retention, Arc<Rows>)>>,
}

impl Evaluator {
    pub fn new(site: &Site, warn: Tell) -> Result<Self> {
        let unable = |error| Error::io("start", "modsgraph".as_ref(), error);
        let program = std::env::current_exe().map_err(unable)?;
        let keeper = Mutex::new(Arc::new(Process::start(&program, site, true, Arc::clone(&warn)).map_err(unable)?));
        let running = crossbeam_channel::bounded(limits::QUERIES_AT_ONCE);
        Ok(Self { program, site: site.clone(), warn, keeper, running, kept: Mutex::default() })
    }

    /// `state` differs whenever the answer may.
    pub fn rows(&self, state: String, file: &TextFile, wanted: Wanted, retention: Retention) -> WebResult<Arc<Rows>> {
        let key = (state, file.text.clone(), wanted.clone());
        let kept = || self.kept.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((.., rows)) = kept().iter().find(|(kept_key, ..)| *kept_key == key) {
            return Ok(Arc::clone(rows));
        }
        let (Answer::Rows(rows), _) = self.run(file.clone(), wanted)? else {
            return Err(HttpError::new(500, "no rows came back"));
        };
        let (rows, mut kept, mut recent) = (Arc::new(rows), kept(), 0);
        kept.retain(|((state, ..), retention, _)| {
            recent += usize::from(*retention == Retention::WhileRecent);
            *state == key.0 && (*retention == Retention::UntilChange || recent < MOST_RECENT)
        });
        kept.push_front((key, retention, Arc::clone(&rows)));
        Ok(rows)
    }

    /// Also says whether the kept store gave the answer.
    pub fn run(&self, file: TextFile, wanted: Wanted) -> WebResult<(Answer, bool)> {
        // The queries that are running now will have ended within twice the time limit.
        if self.running.0.send_timeout((), 2 * self.site.time_limit).is_err() {
            return Err(HttpError::new(503, "too many queries are waiting").with_help("try again when they have ended"));
        }
        let answer = self.ask(&Job { file, wanted });
        self.running.1.recv().map_err(|error| HttpError::new(500, error))?;
        let (outcome, is_kept) = answer.map_err(|error| {
            HttpError::new(500, format!("the query could not be run: {error}"))
                .with_help("it may have run out of memory; if modsgraph was moved or upgraded, start `serve` again")
        })?;
        Ok((outcome?, is_kept))
    }

    fn ask(&self, job: &Job) -> io::Result<(WebResult<Answer>, bool)> {
        let start = |keeps_store| Process::start(&self.program, &self.site, keeps_store, Arc::clone(&self.warn));
        let keeper = || {
            let mut keeper = self.keeper.lock().unwrap_or_else(PoisonError::into_inner);
            if keeper.needs_replacing() {
                *keeper = Arc::new(start(true)?);
            }
            io::Result::Ok(Arc::clone(&keeper))
        };
        if let Some(outcome) = keeper()?.ask(job) {
            return Ok((outcome, true));
        }
        keeper()?;
        Ok((start(false)?.ask(job).ok_or_else(|| io::Error::other("its process ended with no answer"))?, false))
    }
}
