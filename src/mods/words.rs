//! Words, with the elements that gave them.

use super::{punctuation, text};
use crate::text::is_blank;
use crate::xml::Element;

/// Words that are made of one element or several.
#[derive(Clone, Default)]
pub struct Heading<'d> {
    pub text: String,
    /// The elements that gave its words, in the heading's order. Those that only repeat them come last.
    pub parts: Vec<Element<'d>>,
}

impl<'d> Heading<'d> {
    /// None for no text.
    pub fn from_text(text: impl Into<String>, element: Element<'d>) -> Option<Self> {
        let text = text.into();
        (!is_blank(&text)).then(|| Self { text, parts: vec![element] })
    }

    /// Adds words after `separator`, or after the mark that the cataloguer typed in its place.
    pub(super) fn push(&mut self, separator: &str, words: &str, element: Element<'d>) {
        punctuation::push_separator(&mut self.text, separator);
        self.text.push_str(words);
        self.parts.push(element);
    }

    pub(super) fn append(&mut self, separator: &str, other: Self) {
        punctuation::push_separator(&mut self.text, separator);
        self.text.push_str(&other.text);
        self.parts.extend(other.parts);
    }

    /// Without its closing punctuation. None if no more than that is left.
    pub(super) fn finished(mut self) -> Option<Self> {
        self.text.truncate(punctuation::trimmed(&self.text).len());
        (!is_blank(&self.text)).then_some(self)
    }
}

/// An edition or an extent.
pub fn abbreviated(element: Element<'_>) -> Option<Heading<'_>> {
    Heading::from_text(punctuation::trimmed_sparingly(&text::line(element)), element)
}

pub fn term(element: Element<'_>) -> Option<Heading<'_>> {
    Heading::from_text(punctuation::trimmed(&text::line(element)), element)
}
