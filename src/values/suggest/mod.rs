//! Suggests what to do with a value, and says why. It never applies anything.

pub mod authorities;
mod dates;
mod family;
mod form;
mod garbled;
mod keys;
pub mod keywords;
mod kinds;
mod knowledge;
mod links;
mod rights;
mod spellings;
mod steps;
mod terms;
mod usage;

pub use family::{TOPIC, draws_on, has_headings, kinds_of};
pub use knowledge::{Authorised, Knowledge};
pub use links::{Proposed, doubts};
pub use steps::{is_part_of_heading, suggestions};
pub use terms::Languages;
pub use usage::Usage;

/// A cell of a spreadsheet holds no more.
const LONGEST: usize = 32_000;
