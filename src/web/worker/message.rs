//! What passes between the server and a worker, and between the threads of a worker.

use std::io::{self, Read, Write};

use crossbeam_channel::Sender;
use serde::{Deserialize, Serialize};

use crate::web::job::{Answer, Job};
use crate::web::reply::WebResult;
use crate::web::site::Site;

/// The first line that a worker reads. Each further one is a job with its number, in JSON too.
#[derive(Serialize, Deserialize)]
pub struct Orders {
    pub(super) site: Site,
    /// If false, it loads a store for each job.
    pub(super) keeps_store: bool,
}

/// What a worker writes, each after its length.
#[derive(Serialize, Deserialize)]
pub enum Message {
    /// None asks for the job to be run by a worker of its own.
    Answer(u64, Option<WebResult<Answer>>),
    Loaded,
    /// With the reason why no store is kept.
    NotLoaded(String),
}

impl Message {
    pub(super) fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let bytes = postcard::to_stdvec(self).map_err(io::Error::other)?;
        out.write_all(&(bytes.len() as u64).to_le_bytes())?;
        out.write_all(&bytes).and_then(|()| out.flush())
    }

    pub(super) fn read(input: &mut impl Read) -> io::Result<Self> {
        let (mut length, mut bytes) = ([0; 8], Vec::new());
        input.read_exact(&mut length)?;
        input.take(u64::from_le_bytes(length)).read_to_end(&mut bytes)?;
        postcard::from_bytes(&bytes).map_err(io::Error::other)
    }
}

pub enum Event {
    Asked(u64, Job),
    /// A store starts (true) or stops (false) loading. No query is to blame for that memory.
    Loading(bool),
    Says(Message),
    ServerLeft,
}

/// Tells the main thread. If that has stopped listening, the process is about to end.
#[derive(Clone)]
pub struct Events(pub Sender<Event>);

impl Events {
    pub(super) fn tell(&self, event: Event) {
        self.0.send(event).ok();
    }
}
