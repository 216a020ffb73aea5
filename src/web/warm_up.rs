//! Works out what the pages of a large workspace need before they are asked for: at the start, and in each pause after a change.

use std::sync::Arc;
use std::time::{Duration, Instant};

use crossbeam_channel::RecvTimeoutError;

use super::reply::WebResult;
use super::reports;
use super::server::{Server, state_of};
use super::site::Tell;
use crate::error::Result;
use crate::machine::limits;
use crate::report;
use crate::text::counted;

/// A smaller workspace has any page ready within a second.
const FEWEST_RECORDS: usize = 5_000;
/// Below these a report is quick, and above them all the reports' rows would take too much memory.
const RECORDS_FOR_REPORTS: std::ops::RangeInclusive<usize> = 15_000..=250_000;
const PAUSE: Duration = Duration::from_secs(10);

/// Returns what must be called after each request.
pub fn start(server: Arc<Server>, say: Tell) -> Result<impl Fn() + Send + Sync> {
    let (sender, requests) = crossbeam_channel::bounded(1);
    std::thread::Builder::new().stack_size(limits::QUERY_STACK_BYTES).spawn(move || {
        let start = Instant::now();
        // The page that needs the same thing meets any fault again, and shows it.
        if matches!(prepare(&server, &|| false), Ok(size) if size >= *RECORDS_FOR_REPORTS.start()) {
            say(&format!("Loaded in {}", counted(start.elapsed().as_secs(), "second")));
        }
        while requests.recv().is_ok() {
            while requests.recv_timeout(PAUSE) != Err(RecvTimeoutError::Timeout) {}
            prepare(&server, &|| !requests.is_empty()).ok();
        }
    })?;
    // A full channel says the same already.
    Ok(move || _ = sender.try_send(()))
}

/// Gives the number of records. The reports give way to a change, and to whatever `gives_way` says.
fn prepare(server: &Server, gives_way: &dyn Fn() -> bool) -> WebResult<usize> {
    let workspace = server.site.open()?;
    let (size, state) = (workspace.size()?, state_of(&workspace)?);
    if size < FEWEST_RECORDS {
        return Ok(size);
    }
    let fields = Vec::from_iter(server.snapshot(&workspace)?.values.fields().map(str::to_owned));
    server.readiness(&workspace, None)?;
    server.overview(&workspace)?;
    server.collections(&workspace)?;
    server.index(&workspace)?;
    server.advice_on(&workspace, &Vec::from_iter(fields.iter().map(String::as_str)))?;
    let names = if RECORDS_FOR_REPORTS.contains(&size) { report::list(&workspace.catalog)?.rows } else { Vec::new() };
    drop(workspace);
    for name in names {
        let workspace = server.site.open()?;
        if gives_way() || state_of(&workspace)? != state {
            break;
        }
        // A library's own report may be faulty, and its page says so.
        reports::rows(server, &workspace, name.text(0), None).ok();
    }
    Ok(size)
}
