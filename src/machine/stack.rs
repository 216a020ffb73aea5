//! Room for a query on any thread.

use super::limits::QUERY_STACK_BYTES;

/// The limits on a query assume a far larger stack than most threads have, and an overflow would end the program.
pub fn with_query_stack<T>(work: impl FnOnce() -> T) -> T {
    stacker::grow(QUERY_STACK_BYTES, work)
}
