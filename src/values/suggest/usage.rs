//! What the records say of a heading besides its words, which decides what it may be linked to.

use super::family::kinds_of;
use crate::authority::{Question, Uses};
use crate::mods::{link, subject};
use crate::values::Occurrence;
use crate::vocabulary::Kinds;
use crate::xml::Element;

/// A subject with more parts is a list of terms.
const MOST_PARTS: usize = 12;
const MOST_AUTHORITIES: usize = 16;

/// For one occurrence of a value, or for all of them together. Empty for a value that needs no link.
#[derive(Debug, Clone, Default)]
pub struct Usage {
    uses: Uses,
    /// What the `type` of a name allows.
    stated_kinds: Kinds,
    authorities: Vec<Box<str>>,
}

impl Usage {
    pub fn from_occurrence(occurrence: &Occurrence<'_, '_>) -> Self {
        let element = occurrence.element;
        if occurrence.iri.is_some() || kinds_of(occurrence.field).is_none() || element.has_attribute("type", "code") {
            return Self::default();
        }
        let authority = subject::source_of_authority(element)
            .and_then(|source| source.attribute("authority").or_else(|| source.attribute("authorityURI")));
        let stated_kinds = match element.attribute("type").map(|kind| Kinds::named(&kind) & Kinds::AGENT) {
            // Records are loose in telling a meeting from the body that holds it.
            Some(Kinds::BODY | Kinds::MEETING) => Kinds::BODY | Kinds::MEETING,
            kinds => kinds.unwrap_or_default(),
        };
        Self { uses: use_of(element), stated_kinds, authorities: authority.map(Box::from).into_iter().collect() }
    }

    pub fn add(&mut self, other: &Self) {
        if !other.needs_link() {
            return;
        }
        self.uses |= other.uses;
        self.stated_kinds |= other.stated_kinds;
        for authority in &other.authorities {
            if self.authorities.len() < MOST_AUTHORITIES && !self.authorities.contains(authority) {
                self.authorities.push(authority.clone());
            }
        }
    }

    pub fn needs_link(&self) -> bool {
        !self.uses.is_empty()
    }

    /// None if the value needs no link.
    pub(super) fn question<'a>(&'a self, field: &str, heading: &'a str) -> Option<Question<'a>> {
        let kinds = if self.needs_link() { kinds_of(field) } else { None }?;
        let kinds = if kinds == Kinds::AGENT && !self.stated_kinds.is_empty() { self.stated_kinds } else { kinds };
        Some(Question { heading, kinds, uses: self.uses, authorities: &self.authorities })
    }
}

fn use_of(element: Element<'_>) -> Uses {
    let Some(whole) = element.parent().filter(|parent| parent.name() == "subject") else { return Uses::WHOLE };
    let count = subject::parts(whole).take(MOST_PARTS + 1).count();
    let is_first = || subject::parts(whole).next().is_some_and(|first| first.index() == element.index());
    let as_part_of_heading = || if is_first() { Uses::FIRST_PART } else { Uses::SUBDIVISION };
    match count {
        0 | 1 => Uses::WHOLE,
        _ if link::in_attributes(whole).next().is_some() => Uses::empty(),
        ..=MOST_PARTS if subject::is_one_heading(whole) => as_part_of_heading(),
        _ if is_first() => Uses::WHOLE,
        _ => Uses::LATER_TERM,
    }
}
