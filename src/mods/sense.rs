//! What a qualifier makes of an element: its `type` or label, or that of the element around it.

use std::borrow::Cow;

use super::word_lists::{OTHER, PLAIN, WordLists};
use crate::xml::Element;

#[derive(Clone, Copy)]
pub enum Sense<'w, 'd> {
    /// It is what its name says.
    Plain,
    /// It is that, in a narrower meaning of `words.toml`.
    Narrow(&'w str),
    /// It is something else, or cannot be told from something else.
    Other,
    /// No list has its qualifier.
    Unknown(Qualifier<'d>),
}

#[derive(Clone, Copy)]
pub struct Qualifier<'d> {
    pub element: Element<'d>,
    pub attribute: &'static str,
    /// Of the words that would explain it.
    pub group: &'static str,
}

impl<'d> Qualifier<'d> {
    pub fn text(self) -> Cow<'d, str> {
        self.element.attribute(self.attribute).unwrap_or_default()
    }
}

impl<'w, 'd> Sense<'w, 'd> {
    /// Of one attribute, by the words of a group.
    #[inline]
    pub fn of(element: Element<'d>, attribute: &'static str, group: &'static str, words: &'w WordLists) -> Self {
        match element.attribute(attribute).map(|written| words.of_qualifier(group, &written)) {
            Some(None) => Self::Unknown(Qualifier { element, attribute, group }),
            meaning => Self::named(meaning.flatten()),
        }
    }

    /// Of its `type` and `displayLabel`. A type that is understood leaves a label free to be any caption.
    pub fn of_type_and_label(element: Element<'d>, group: &'static str, words: &'w WordLists) -> Self {
        let [kind, label] = ["type", "displayLabel"].map(|attribute| Self::of(element, attribute, group, words));
        kind.and(if element.attribute("type").is_some() { label.if_known() } else { label })
    }

    pub fn named(meaning: Option<&'w str>) -> Self {
        match meaning {
            None | Some(PLAIN) => Self::Plain,
            Some(OTHER) => Self::Other,
            Some(meaning) => Self::Narrow(meaning),
        }
    }

    /// Of two qualifiers of one element, the one that allows less. Of two narrow ones, the first.
    pub fn and(self, other: Self) -> Self {
        match (self, other) {
            (Self::Other, _) | (_, Self::Other) => Self::Other,
            (Self::Plain, _) | (Self::Narrow(_), Self::Unknown(_)) => other,
            _ => self,
        }
    }

    /// For an attribute that counts only where a list has it.
    pub fn if_known(self) -> Self {
        if let Self::Unknown(_) = self { Self::Plain } else { self }
    }

    pub fn is(self, meaning: &str) -> bool {
        matches!(self, Self::Narrow(narrow) if narrow == meaning)
    }

    /// True if a rule may say of it what its name says.
    pub fn is_sure(self) -> bool {
        matches!(self, Self::Plain | Self::Narrow(_))
    }
}
