//! What a run of `migrate` is asked to do.

use crate::pipeline::{Choices, Harvest};

pub struct Migrate<'a> {
    pub choices: &'a Choices,
    pub harvest: Harvest,
    /// Ask a server for everything, and start afresh.
    pub full: bool,
    pub prune: bool,
}
