//! Work on all cores, with results in the order of their inputs.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};
use std::thread;

use crossbeam_channel::{Sender, bounded};

use crate::error::Result;

static THREADS: AtomicUsize = AtomicUsize::new(0);

/// Zero means one thread a core.
pub fn set_threads(threads: usize) {
    THREADS.store(threads, Ordering::Relaxed);
}

pub fn threads() -> usize {
    match THREADS.load(Ordering::Relaxed) {
        0 => thread::available_parallelism().map_or(1, usize::from),
        chosen => chosen,
    }
}

/// Runs `other` on another thread while `here` runs on this one.
pub fn both<A, B: Send>(here: impl FnOnce() -> A, other: impl FnOnce() -> B + Send) -> (A, B) {
    thread::scope(|scope| {
        let other = scope.spawn(other);
        (here(), other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    })
}

/// Inputs travel in batches, so that threads seldom wake each other.
const BATCH_BYTES: usize = 256 * 1024;
const BATCH_INPUTS: usize = 128;

/// Where the producer of [`ordered`] puts its inputs.
pub struct Feed<'a, I> {
    batch: Vec<I>,
    bytes: usize,
    send: &'a dyn Fn(Vec<I>) -> bool,
    open: bool,
}

impl<I> Feed<'_, I> {
    /// Returns false once nobody wants more.
    pub fn push(&mut self, input: I, bytes: usize) -> bool {
        self.batch.push(input);
        self.bytes = self.bytes.saturating_add(bytes);
        if self.bytes >= BATCH_BYTES || self.batch.len() >= BATCH_INPUTS {
            self.flush();
        }
        self.open
    }

    /// Pushes until the inputs end or fail, or nobody wants more.
    pub fn push_all(&mut self, inputs: impl Iterator<Item = Result<I>>, bytes: impl Fn(&I) -> usize) -> Result<()> {
        for input in inputs {
            let input = input?;
            let bytes = bytes(&input);
            if !self.push(input, bytes) {
                break;
            }
        }
        Ok(())
    }

    /// Sends what has gathered without waiting for a full batch.
    pub fn flush(&mut self) -> bool {
        if !self.batch.is_empty() {
            self.bytes = 0;
            self.open = (self.send)(std::mem::take(&mut self.batch));
        }
        self.open
    }
}

/// Runs `produce` on a thread of its own, `work` on `workers` threads and `consume` on this one.
/// Only a few batches are under way at once, so memory does not grow with the input.
pub fn ordered<I: Send, O: Send>(
    workers: usize,
    produce: impl FnOnce(&mut Feed<'_, I>) -> Result<()> + Send,
    work: impl Fn(I, &mut Vec<O>) + Sync,
    mut consume: impl FnMut(O) -> Result<()>,
) -> Result<()> {
    let (work, delivered) = (&work, &Mutex::new(Vec::new()));
    let lock_delivered = move || delivered.lock().unwrap_or_else(PoisonError::into_inner);
    let job = move |batch: Vec<I>| -> Job<'_> {
        Box::new(move || {
            let mut outputs = Vec::with_capacity(batch.len());
            batch.into_iter().for_each(|input| work(input, &mut outputs));
            Box::new(move || *lock_delivered() = outputs)
        })
    };
    let producer: Producer<'_> = Box::new(move |submit| {
        let mut feed = Feed { batch: Vec::new(), bytes: 0, send: &|batch| submit(job(batch)), open: true };
        let outcome = produce(&mut feed);
        feed.flush();
        outcome
    });
    run(workers, producer, &mut || {
        let outputs = std::mem::take(&mut *lock_delivered());
        outputs.into_iter().try_for_each(&mut consume)
    })
}

type Delivery<'a> = Box<dyn FnOnce() + Send + 'a>;
type Job<'a> = Box<dyn FnOnce() -> Delivery<'a> + Send + 'a>;
type Producer<'a> = Box<dyn FnOnce(&dyn Fn(Job<'a>) -> bool) -> Result<()> + Send + 'a>;

/// Not generic, since threads and channels are slow to compile for each caller. `consume` follows each delivery.
fn run<'a>(workers: usize, produce: Producer<'a>, consume: &mut dyn FnMut() -> Result<()>) -> Result<()> {
    let (jobs, waiting) = bounded::<(Job<'a>, Sender<Delivery<'a>>)>(workers * 2);
    let (queue, results) = bounded(workers * 2 + 2);
    thread::scope(|scope| {
        let producer = scope.spawn(move || {
            produce(&|job| {
                let (sender, receiver) = bounded(1);
                queue.send(receiver).is_ok() && jobs.send((job, sender)).is_ok()
            })
        });
        for _ in 0..workers {
            let waiting = waiting.clone();
            scope.spawn(move || {
                for (job, sender) in waiting {
                    // The consumer has left only if it failed, and then it says why.
                    sender.send(job()).ok();
                }
            });
        }
        drop(waiting);
        for deliver in results.into_iter().map_while(|batch| batch.recv().ok()) {
            deliver();
            consume()?;
        }
        producer.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}

/// As [`ordered`], for a producer that must stay on this thread. The workers have the stack that a query may need.
pub fn fed_from_here<I: Send, O: Send>(
    produce: impl FnOnce(&mut dyn FnMut(I) -> Result<()>) -> Result<()>,
    work: impl Fn(I) -> Result<O> + Sync,
    mut consume: impl FnMut(O),
) -> Result<()> {
    thread::scope(|scope| {
        let (mut running, work) = (std::collections::VecDeque::new(), &work);
        let mut finish = |worker: thread::ScopedJoinHandle<'_, Result<O>>| {
            worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)).map(&mut consume)
        };
        produce(&mut |input| {
            let builder = thread::Builder::new().stack_size(super::limits::QUERY_STACK_BYTES);
            running.push_back(builder.spawn_scoped(scope, move || work(input))?);
            if running.len() > threads() { running.pop_front().map_or(Ok(()), &mut finish) } else { Ok(()) }
        })?;
        running.into_iter().try_for_each(finish)
    })
}
