//! Holds the worker's store, and loads it in the background.

use std::io;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use oxigraph::sparql::CancellationToken;

use super::message::{Event, Events, Message};
use crate::graph::KeptGraph;
use crate::web::job::{Answer, Job};
use crate::web::reply::WebResult;
use crate::web::site::Site;

pub struct Keeper {
    site: Arc<Site>,
    events: Events,
    /// None while it loads, and if it could not.
    graph: Mutex<Option<KeptGraph>>,
}

impl Keeper {
    pub(super) fn start(site: Arc<Site>, events: Events) -> io::Result<Arc<Self>> {
        let keeper = Arc::new(Self { site, events, graph: Mutex::default() });
        keeper.load().map(|()| keeper)
    }

    fn graph(&self) -> MutexGuard<'_, Option<KeptGraph>> {
        self.graph.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn load(self: &Arc<Self>) -> io::Result<()> {
        let keeper = Arc::clone(self);
        let loader = std::thread::Builder::new().spawn(move || {
            keeper.events.tell(Event::Loading(true));
            let loaded = KeptGraph::load(&keeper.site.workspace).map(|graph| *keeper.graph() = Some(graph));
            keeper.events.tell(Event::Loading(false));
            let message = loaded.map_or_else(|error| Message::NotLoaded(error.to_string()), |()| Message::Loaded);
            keeper.events.tell(Event::Says(message));
        });
        loader.map(drop)
    }

    /// None if the store cannot answer it, or not now.
    pub fn answer(self: &Arc<Self>, job: &Job, stop: CancellationToken) -> WebResult<Option<Answer>> {
        let Some(prefixes) = self.graph().as_ref().map(|graph| graph.prefixes.clone()) else { return Ok(None) };
        // A new mapping may declare a prefix that these lack, so a fresh worker is left to report any fault.
        let Ok((query, media_type)) = job.query(&prefixes) else { return Ok(None) };
        if !KeptGraph::answers(&query) || job.needs_its_own_store() {
            return Ok(None);
        }
        let mut slot = self.graph();
        let Some(mut graph) = slot.take() else { return Ok(None) };
        self.events.tell(Event::Loading(true));
        let is_fresh = graph.refresh(&query);
        self.events.tell(Event::Loading(false));
        // If the workspace is at fault, both the load and the query's own store meet that again, and say so.
        if !matches!(is_fresh, Ok(true)) || graph.prefixes != prefixes {
            drop((slot, graph));
            return Ok(self.load().map(|()| None).map_err(crate::error::Error::from)?);
        }
        let prepared = slot.insert(graph).prepare(&query, stop);
        drop(slot);
        job.answer(&query, prepared.run(&query)?, media_type, &self.site).map(Some)
    }
}
