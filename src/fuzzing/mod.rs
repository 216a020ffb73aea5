//! What the targets in `fuzz/` call. Any input may be refused, and none may panic or give an invalid triple.

mod files;
mod text;

pub use files::{package, platform, saved, sheet};
pub use text::{authority, date, defaults, mapping, policy, selector, source, sparql, value_fix};
