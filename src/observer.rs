//! Progress and remarks, for whoever shows them.

use crate::error::{Error, Result};

/// Whoever watches a run. The library itself never prints.
pub trait Observer: Sync {
    /// A stretch of work begins, with its size if that is known.
    fn begin(&self, _doing: &str, _size: Option<u64>) {}
    /// As [`Self::begin`], for reading files. `measure` gives their bytes, and takes a while.
    fn begin_files(&self, _measure: Box<dyn FnOnce() -> u64 + Send>) {}
    /// As [`Self::begin`], for work that is counted in bytes. They are 0 where that is not known.
    fn begin_bytes(&self, _doing: &str, _bytes: u64) {}
    fn advance(&self, _by: u64) {}
    fn reach(&self, _position: u64, _size: Option<u64>) {}
    fn warn(&self, _message: &str) {}
    /// Of an input that gave no record: where it is, and why.
    fn reject(&self, _rejection: Error) {}
    /// Fails once nobody wants the result any more.
    fn expect_wanted(&self) -> Result<()> {
        Ok(())
    }
}

pub struct Silent;

impl Observer for Silent {}
