//! The part of XPath 1.0 that mapping sheets use. Names match without regard to namespace.

mod index;
mod mention;
mod parse;
mod path;
mod shape;
mod walk;

pub use index::SelectorIndex;
pub use mention::{Mention, Owner};
use path::{Path, Step};
pub use shape::Shape;
pub use walk::Hit;
use walk::Walk;

use crate::error::Result;
use crate::xml::Element;

/// The text as a selector's string. None if it has both kinds of quote, since XPath 1.0 has no escape.
pub fn quoted(text: &str) -> Option<String> {
    ['\'', '"'].into_iter().find(|quote| !text.contains(*quote)).map(|quote| format!("{quote}{text}{quote}"))
}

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
        Walk::within(record).hits(&self.paths, start)
    }

    /// True if it picks anything from a record. Texts are compared as reports show them, without stray white space.
    pub fn finds_in(&self, top: Element<'_>) -> bool {
        Walk { record: top.index(), tidies: true }.any(&self.paths, top, &mut |_| true)
    }

    /// The indexes of the elements that the first steps of its first path reach. Texts are compared in the same way.
    pub fn reached_by(&self, steps: usize, top: Element<'_>) -> Vec<usize> {
        let steps = self.paths.first().and_then(|path| path.steps.get(..steps)).unwrap_or_default();
        Walk { record: top.index(), tidies: true }.reach(steps, top).into_iter().map(Element::index).collect()
    }

    /// True if each of its paths is a path of one of the others, so that they pick all that it does.
    pub fn is_among(&self, others: &[Self]) -> bool {
        self.paths.iter().all(|path| others.iter().any(|other| other.paths.contains(path)))
    }

    pub fn picks_attributes(&self) -> bool {
        self.paths.iter().any(|path| path.attribute.is_some())
    }

    /// Whether it asks for the text of the element that it starts from, or of one within.
    pub fn reads_own_text(&self) -> bool {
        self.paths.iter().any(|path| path.attribute.is_none() && path.steps.iter().all(Step::stays_within))
    }
}
