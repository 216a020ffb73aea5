//! Where a conversion sends its records: to RDF, or to a program.

use crate::error::Result;
use crate::pipeline::Derived;
use crate::record::CutRecord;

pub(super) type Render<'a, T> = &'a (dyn Fn(&CutRecord<'_>, &Derived) -> T + Sync);

/// What becomes of the records that are passed on.
pub struct Destination<'a, T> {
    /// Runs on any thread.
    pub render: Render<'a, T>,
    /// Gets them in order.
    pub write: &'a mut dyn FnMut(T) -> Result<()>,
}
