//! Which datastreams a package takes, for what use, and under which name.

mod choice;
mod kind;
mod usage;

pub use choice::{Choice, is_barred, is_withheld};
pub use kind::{FileKind, MediaKinds, stem};
pub use usage::Use;

/// Where a package has them.
pub const FILES: &str = "data/files";
