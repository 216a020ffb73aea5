//! What the records say of a heading besides its words, which decides what it may be linked to.

use xxhash_rust::xxh3::xxh3_64;

use super::family::{Family, TOPIC, kinds_of};
use crate::authority::{Question, Uses};
use crate::mods::{link, subject};
use crate::text::fold;
use crate::values::Occurrence;
use crate::vocabulary::{self, Kinds};
use crate::xml::Element;

/// A subject with more parts is a list of terms.
const MOST_PARTS: usize = 12;
const MOST_KEPT: usize = 16;

/// For one occurrence of a value, or for all of them together. Empty for a value that is no heading.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub struct Usage {
    /// Empty if it needs no link.
    uses: Uses,
    /// What the `type` of a name says.
    stated_kinds: Kinds,
    authorities: Vec<Box<str>>,
    /// The digests of each `type`, and for a topic of each collection.
    types: Vec<u64>,
    collections: Vec<u64>,
}

impl Usage {
    pub fn from_occurrence(occurrence: &Occurrence<'_, '_>, collection: u64) -> Self {
        let element = occurrence.element;
        if Family::from_field(occurrence.field).is_none() {
            return Self::default();
        }
        let needs_link =
            occurrence.iri.is_none() && kinds_of(occurrence.field).is_some() && !element.has_attribute("type", "code");
        let authority = subject::source_of_authority(element)
            .and_then(|source| source.attribute("authority").or_else(|| source.attribute("authorityURI")));
        let kind = element.attribute("type").filter(|kind| kind != "text");
        Self {
            uses: if needs_link { use_of(element) } else { Uses::empty() },
            stated_kinds: kind.as_deref().map_or(Kinds::empty(), |kind| Kinds::named(kind) & Kinds::AGENT),
            authorities: authority.map(Box::from).into_iter().collect(),
            types: Vec::from_iter(kind.map(|kind| xxh3_64(fold(&kind).as_bytes()))),
            collections: Vec::from_iter((occurrence.field == TOPIC).then_some(collection)),
        }
    }

    pub fn add(&mut self, other: &Self) {
        fn add_new<T: Clone + PartialEq>(all: &mut Vec<T>, more: &[T]) {
            for item in more {
                if all.len() < MOST_KEPT && !all.contains(item) {
                    all.push(item.clone());
                }
            }
        }
        self.uses |= other.uses;
        self.stated_kinds |= other.stated_kinds;
        add_new(&mut self.authorities, &other.authorities);
        add_new(&mut self.types, &other.types);
        add_new(&mut self.collections, &other.collections);
    }

    pub fn needs_link(&self) -> bool {
        !self.uses.is_empty()
    }

    pub(super) fn may_be_subdivision(&self) -> bool {
        self.uses.contains(Uses::SUBDIVISION)
    }

    pub(super) fn authorities(&self) -> impl Iterator<Item = &str> {
        self.authorities.iter().map(|code| &**code).filter(|code| !vocabulary::is_blank(code))
    }

    pub(super) fn collections(&self) -> impl Iterator<Item = u64> {
        self.collections.iter().copied()
    }

    pub(super) fn has_no_type(&self) -> bool {
        self.types.is_empty()
    }

    pub(super) fn kind_of_name(&self) -> Option<Kinds> {
        self.stated_kinds.type_of_name().map(|_| self.stated_kinds)
    }

    fn has_authority(&self, code: &str, iri: &str) -> bool {
        self.authorities().any(|stated| fold(stated) == fold(code))
            || (!iri.is_empty() && vocabulary::is_named(code, iri, ""))
    }

    /// True if each `authority` and `type` that it has is also that of another value, whose IRI is `iri`.
    pub(super) fn agrees_with(&self, other: &Self, iri: &str) -> bool {
        self.authorities().all(|code| other.has_authority(code, iri))
            && self.types.iter().all(|kind| other.types.is_empty() || other.types.contains(kind))
    }

    /// True if both say which vocabulary or type they are of, and have none in common.
    pub(super) fn conflicts_with(&self, other: &Self, iri: &str) -> bool {
        let are_stated =
            self.authorities().next().is_some() && (other.authorities().next().is_some() || !iri.is_empty());
        let are_typed = !self.types.is_empty() && !other.types.is_empty();
        (are_stated && !self.authorities().any(|code| other.has_authority(code, iri)))
            || (are_typed && !self.types.iter().any(|kind| other.types.contains(kind)))
    }

    /// None if the value needs no link.
    pub(super) fn question<'a>(&'a self, field: &str, heading: &'a str) -> Option<Question<'a>> {
        let kinds = if self.needs_link() { kinds_of(field) } else { None }?;
        // Records are loose in telling a meeting from the body that holds it.
        let is_body = self.stated_kinds.intersects(Kinds::BODY | Kinds::MEETING);
        let stated = self.stated_kinds | if is_body { Kinds::BODY | Kinds::MEETING } else { Kinds::empty() };
        let kinds = if kinds == Kinds::AGENT && !stated.is_empty() { stated } else { kinds };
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
