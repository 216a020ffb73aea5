//! The part of XPath 1.0 that mapping sheets use. Names match without regard to namespace.

mod index;
mod mention;
mod parse;
mod path;
mod walk;

pub use index::SelectorIndex;
pub use mention::{Mention, Owner};
use path::{Path, Step};
pub use walk::Hit;
use walk::Walk;

use crate::error::Result;
use crate::xml::Element;

/// One path, or several joined by `|`.
#[derive(Debug, Clone)]
pub struct Selector {
    #[cfg(test)]
    pub source: String,
    paths: Vec<Path>,
}

impl Selector {
    pub fn parse(source: &str) -> Result<Self> {
        Ok(Self {
            #[cfg(test)]
            source: source.to_owned(),
            paths: parse::paths(source)?,
        })
    }

    /// What it picks from `start`, in document order. No path leaves the element with the index `record`.
    pub fn select<'d>(&self, start: Element<'d>, record: usize) -> Vec<Hit<'d, '_>> {
        Walk { record }.hits(&self.paths, start)
    }

    pub fn picks_attributes(&self) -> bool {
        self.paths.iter().any(|path| path.attribute.is_some())
    }

    /// Whether it asks for the text of the element that it starts from, or of one within.
    pub fn reads_own_text(&self) -> bool {
        self.paths.iter().any(|path| path.attribute.is_none() && path.steps.iter().all(Step::stays_within))
    }
}
