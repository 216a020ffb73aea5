//! Keeps the queries of a worker within their time and memory.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use oxigraph::sparql::CancellationToken;

use crate::machine::limits;
use crate::machine::memory::{self, Allowance};
use crate::text::counted;
use crate::web::reply::HttpError;

const INTERVAL: Duration = Duration::from_millis(20);
/// How long a cancelled query has to end.
const GRACE: Duration = Duration::from_millis(500);
const NARROW: &str = "narrow the query, or run it with `modsgraph query`, which has no such limit";

pub struct Watch {
    time_limit: Duration,
    /// By number, with when each began.
    running: BTreeMap<u64, (Instant, CancellationToken)>,
    /// By number, when each was cancelled.
    cancelled: BTreeMap<u64, Instant>,
    loads: u32,
    last_check: Instant,
    growth: Option<Growth>,
}

/// How much the process has grown since queries began to run, or since a store last loaded.
struct Growth {
    start: u64,
    bytes: u64,
    allowance: Allowance,
}

impl Watch {
    pub fn new(time_limit: Duration) -> Self {
        let (running, cancelled) = Default::default();
        Self { time_limit, running, cancelled, loads: 0, last_check: Instant::now(), growth: None }
    }

    fn is_idle(&self) -> bool {
        self.running.is_empty() && self.cancelled.is_empty()
    }

    pub fn time_to_next_check(&self) -> Duration {
        if self.is_idle() { Duration::from_secs(3600) } else { INTERVAL }
    }

    pub fn begin(&mut self, number: u64) -> CancellationToken {
        if self.is_idle() {
            (self.growth, self.last_check) = (None, Instant::now());
        }
        self.running.entry(number).or_insert((Instant::now(), CancellationToken::new())).1.clone()
    }

    /// False if it was cancelled, and so has had its answer.
    pub fn end(&mut self, number: u64) -> bool {
        self.cancelled.remove(&number);
        self.running.remove(&number).is_some()
    }

    pub fn note_loading(&mut self, has_begun: bool) {
        self.loads = if has_begun { self.loads + 1 } else { self.loads.saturating_sub(1) };
    }

    /// The queries that it has cancelled. One without a failure may be blameless, and is to be run again by itself.
    pub fn stop_runaways(&mut self) -> Vec<(u64, Option<HttpError>)> {
        let (is_full, is_alone) = (self.is_out_of_memory(), self.running.len() + self.cancelled.len() == 1);
        let limit = self.time_limit;
        let stopped = Vec::from_iter(self.running.extract_if(.., |_, (start, _)| is_full || start.elapsed() >= limit));
        let stop = |(number, (start, token)): (u64, (Instant, CancellationToken))| {
            token.cancel();
            self.cancelled.insert(number, Instant::now());
            if start.elapsed() >= limit {
                let seconds = counted(limit.as_secs(), "second");
                let failure = HttpError::new(503, format!("the query was stopped at the time limit of {seconds}"));
                return (number, Some(failure.with_help(&format!("{NARROW}; `serve --time-limit` raises it"))));
            }
            let failure =
                HttpError::new(503, "the query was stopped, since it needs too much memory").with_help(NARROW);
            (number, is_alone.then_some(failure))
        };
        stopped.into_iter().map(stop).collect()
    }

    pub fn has_unstoppable(&self) -> bool {
        let is_swelling = self.growth.as_ref().is_some_and(|growth| growth.bytes > limits::QUERY_BYTES as u64 * 3 / 2);
        self.cancelled.values().any(|since| is_swelling || since.elapsed() > GRACE)
    }

    fn is_out_of_memory(&mut self) -> bool {
        if self.last_check.elapsed() < INTERVAL || self.is_idle() {
            return false;
        }
        self.last_check = Instant::now();
        // A store keeps to its own limit while it loads.
        if self.loads > 0 {
            self.growth = None;
        }
        let resident = memory::resident();
        let growth =
            self.growth.get_or_insert_with(|| Growth { start: resident, bytes: 0, allowance: Allowance::default() });
        let more = resident.saturating_sub(growth.start + growth.bytes);
        growth.bytes += more;
        more > 0 && (growth.allowance.spend(more).is_err() || growth.bytes > limits::QUERY_BYTES as u64)
    }
}
