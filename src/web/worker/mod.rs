//! The process that runs the queries of `serve`. It watches their time and memory itself, and ends when the server does.
//!
//! The store heeds a cancellation only when it reads a quad, so a thread that sorts, joins VALUES or doubles a string
//! can be neither stopped nor kept from taking all memory. A process can, and gives its memory back.

mod keeper;
mod message;
mod process;
mod watch;

use std::io::{self, BufRead, Write};
use std::path::Path;
use std::sync::Arc;
use std::thread;

use crossbeam_channel::RecvTimeoutError;

use keeper::Keeper;
use message::{Event, Events, Message, Orders};
pub use process::Process;
use watch::Watch;

use super::reply::HttpError;
use crate::error::{Error, Result};
use crate::machine::limits;

/// The process must end when this returns, since a query may still be running.
pub fn work(workspace: &Path, out: &mut dyn Write) -> Result<()> {
    let mut first = String::new();
    io::stdin().read_line(&mut first)?;
    let Orders { mut site, keeps_store } = serde_json::from_str(&first).map_err(Error::internal)?;
    workspace.clone_into(&mut site.workspace);
    let (sender, inbox) = crossbeam_channel::unbounded();
    let (events, mut watch, site) = (Events(sender), Watch::new(site.time_limit), Arc::new(site));
    let keeper = keeps_store.then(|| Keeper::start(Arc::clone(&site), events.clone())).transpose()?;
    listen(events.clone())?;
    loop {
        match inbox.recv_timeout(watch.time_to_next_check()) {
            Ok(Event::Asked(number, job)) => {
                let stop = watch.begin(number);
                let (keeper, site, events) = (keeper.clone(), Arc::clone(&site), events.clone());
                thread::Builder::new().stack_size(limits::QUERY_STACK_BYTES).spawn(move || {
                    let answer = || match &keeper {
                        Some(keeper) => keeper.answer(&job, stop).transpose(),
                        None => {
                            events.tell(Event::Loading(true));
                            Some(job.on_its_own_store(&site, stop, || events.tell(Event::Loading(false))))
                        }
                    };
                    let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(answer))
                        .unwrap_or_else(|_| Some(Err(HttpError::new(500, "the query ended with no answer"))));
                    events.tell(Event::Says(Message::Answer(number, outcome)));
                })?;
            }
            Ok(Event::Loading(has_begun)) => watch.note_loading(has_begun),
            Ok(Event::Says(Message::Answer(number, _))) if !watch.end(number) => {}
            Ok(Event::Says(message)) => message.write(out)?,
            Ok(Event::ServerLeft) | Err(RecvTimeoutError::Disconnected) => return Ok(()),
            Err(RecvTimeoutError::Timeout) => {}
        }
        for (number, failure) in watch.stop_runaways() {
            Message::Answer(number, failure.map(Err)).write(out)?;
        }
        if watch.has_unstoppable() {
            return Ok(());
        }
    }
}

fn listen(events: Events) -> io::Result<()> {
    let reader = thread::Builder::new().spawn(move || {
        let jobs = io::stdin().lock().lines().map_while(|line| serde_json::from_str(&line.ok()?).ok());
        jobs.for_each(|(number, job)| events.tell(Event::Asked(number, job)));
        events.tell(Event::ServerLeft);
    });
    reader.map(drop)
}
