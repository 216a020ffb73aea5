//! A worker as the server sees it.

use std::io::{self, BufReader, Write};
use std::path::Path;
use std::process::{ChildStdin, Command, Stdio};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crossbeam_channel::Sender;
use rustc_hash::FxHashMap;
use serde::Serialize;

use super::message::{Message, Orders};
use crate::web::job::{Answer, Job};
use crate::web::reply::WebResult;
use crate::web::site::{Site, Tell};

/// It ends when this is dropped.
pub struct Process {
    input: Mutex<ChildStdin>,
    next_number: AtomicU64,
    shared: Arc<Shared>,
}

type Waiting = FxHashMap<u64, Sender<Option<WebResult<Answer>>>>;

struct Shared {
    /// None once it has ended.
    waiting: Mutex<Option<Waiting>>,
    has_loaded: AtomicBool,
}

impl Shared {
    fn waiting(&self) -> MutexGuard<'_, Option<Waiting>> {
        self.waiting.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Process {
    pub fn start(program: &Path, site: &Site, keeps_store: bool, warn: Tell) -> io::Result<Self> {
        let mut command = Command::new(program);
        command.args(["serve", "--worker"]).env("MODSGRAPH_WORKSPACE", &site.workspace);
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn()?;
        let (input, output) = child.stdin.take().zip(child.stdout.take()).ok_or(io::ErrorKind::BrokenPipe)?;
        let shared = Arc::new(Shared { waiting: Mutex::new(Some(Waiting::default())), has_loaded: false.into() });
        let process = Self { input: Mutex::new(input), next_number: AtomicU64::new(0), shared: Arc::clone(&shared) };
        std::thread::Builder::new().spawn(move || {
            let mut output = BufReader::new(output);
            let warn = |reason: &str| {
                warn(&format!("the graph is not kept in memory, so each query loads what it needs: {reason}"))
            };
            let mut is_loading = keeps_store;
            while let Ok(message) = Message::read(&mut output) {
                match message {
                    Message::Answer(number, outcome) => {
                        let asker = shared.waiting().as_mut().and_then(|waiting| waiting.remove(&number));
                        // It waits until it has this.
                        asker.map(|asker| asker.send(outcome));
                        continue;
                    }
                    Message::Loaded => shared.has_loaded.store(true, Ordering::Relaxed),
                    Message::NotLoaded(reason) => warn(&reason),
                }
                is_loading = false;
            }
            *shared.waiting() = None;
            let end = child.wait().map_or_else(|error| error.to_string(), |status| status.to_string());
            if is_loading {
                warn(&format!("the process that loaded it ended with {end}"));
            }
        })?;
        process.send(&Orders { site: site.clone(), keeps_store }).map(|()| process)
    }

    fn send(&self, message: &impl Serialize) -> io::Result<()> {
        let line = serde_json::to_string(message)? + "\n";
        self.input.lock().unwrap_or_else(PoisonError::into_inner).write_all(line.as_bytes())
    }

    /// None if it leaves the job to another, or has ended before it could answer.
    pub fn ask(&self, job: &Job) -> Option<WebResult<Answer>> {
        let number = self.next_number.fetch_add(1, Ordering::Relaxed);
        let (sender, answer) = crossbeam_channel::bounded(1);
        self.shared.waiting().as_mut()?.insert(number, sender);
        self.send(&(number, job)).ok()?;
        answer.recv().ok()?
    }

    /// True if it ended after it had loaded its store. If it could not even load, another would fail too.
    pub fn needs_replacing(&self) -> bool {
        self.shared.waiting().is_none() && self.shared.has_loaded.load(Ordering::Relaxed)
    }
}
