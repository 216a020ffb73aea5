//! A heading to be linked, with what its records say of it.

use super::{Entry, key};
use crate::vocabulary;
use crate::vocabulary::Kinds;

bitflags::bitflags! {
    /// The ways in which records use a heading.
    #[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
    pub struct Uses: u8 {
        const WHOLE = 1;
        const FIRST_PART = 1 << 1;
        const SUBDIVISION = 1 << 2;
        /// After another term, in a subject that seems to be no single heading.
        const LATER_TERM = 1 << 3;
    }
}

#[derive(Clone, Copy, Hash)]
pub struct Question<'a> {
    pub heading: &'a str,
    /// What its field, or its `type`, allows it to be.
    pub kinds: Kinds,
    pub uses: Uses,
    /// Each `authority` that a record gives it.
    pub authorities: &'a [Box<str>],
}

impl Question<'_> {
    pub(super) fn stated(&self) -> impl Iterator<Item = &str> {
        self.authorities.iter().map(|attribute| &**attribute).filter(|attribute| !vocabulary::is_blank(attribute))
    }

    /// The first `authority` attribute that means the entry's vocabulary if `is_its`, or else the first that does not.
    pub(super) fn stated_as(&self, entry: &Entry, is_its: bool) -> Option<&str> {
        self.stated().find(|attribute| vocabulary::is_named(attribute, &entry.iri, &entry.authority) == is_its)
    }

    pub(super) fn is_only_subdivision(&self) -> bool {
        self.uses == Uses::SUBDIVISION
    }

    /// True if it has a mark of doubt, or of being supplied, that the label lacks.
    pub(super) fn is_marked_unsure(&self, label: &str) -> bool {
        let is_unsure = |text: &str| text.contains('?') || text.starts_with('[');
        is_unsure(self.heading) && !is_unsure(label)
    }

    /// `Grenada` may be the country, or the town in Mississippi.
    pub(super) fn is_bare_place(&self) -> bool {
        self.kinds == Kinds::PLACE && !key::words(self.heading).contains(' ')
    }

    /// The town of Reading is not the topic, and most of LCSH's files do not say which a heading is.
    pub(super) fn may_be_no_place(&self, entry: &Entry) -> bool {
        let is_proper = || entry.label.contains("--") || entry.label.matches(char::is_uppercase).count() > 1;
        self.kinds == Kinds::PLACE && entry.kinds == vocabulary::SUBJECTS && !is_proper()
    }

    pub(super) fn may_be_undated_person(&self, entry: &Entry) -> bool {
        let kinds = self.kinds & entry.kinds;
        let name = self.heading.split("--").next().unwrap_or_default();
        let may_be_person = Kinds::AGENT.contains(kinds) || name.contains(',');
        kinds.contains(Kinds::PERSON) && may_be_person && !key::has_dates(name)
    }
}
