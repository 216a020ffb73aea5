//! Picks a triple's predicate from a table, by a name's roles or by the kind of an element.

use std::sync::Arc;

use oxrdf::{NamedNodeRef, Term};
use rustc_hash::FxHashSet;

use super::function;
use super::rule_text::Unlisted;
use super::table::Table;
use crate::error::Result;
use crate::finding::Findings;
use crate::mods::{self, WordLists};
use crate::rdf::iri::term_in;
use crate::selector::{Hit, Mention, Selector};
use crate::text::{push_new, shorten};
use crate::xml::Element;

pub(super) enum RoleSource {
    Selector(Selector),
    /// `roles()`
    OfName,
    /// `kind()`
    Kind,
}

impl RoleSource {
    pub fn parse(source: &str) -> Result<Self> {
        match source.trim() {
            "roles()" => Ok(Self::OfName),
            "kind()" => Ok(Self::Kind),
            _ => Selector::parse(source).map(Self::Selector),
        }
    }
}

pub(super) struct Roles {
    pub source: RoleSource,
    pub table: Arc<Table>,
    /// The table's IRIs, interned.
    pub predicates: FxHashSet<&'static str>,
    /// For the main entry, if it has no role.
    pub primary: Option<NamedNodeRef<'static>>,
    pub unlisted: Unlisted,
}

impl Roles {
    pub fn mentions(&self) -> Vec<Mention> {
        let mut all =
            if let RoleSource::Selector(roles) = &self.source { roles.mentions_from_start() } else { Vec::new() };
        let is_kind = matches!(self.source, RoleSource::Kind);
        all.extend(function::mentions(if is_kind { function::OF_KIND } else { function::OF_ROLES }));
        all.extend(self.primary.iter().flat_map(|_| function::mentions("./usage")));
        all
    }

    pub fn skips_kind_of(&self, element: Element<'_>, words: &WordLists) -> bool {
        matches!((&self.source, self.unlisted), (RoleSource::Kind, Unlisted::Skip))
            && mods::find_kind(element, words, |kind| self.table.get(kind)).is_none()
    }

    /// The predicates that the table gives, and `general` for a role that it lacks. None if there is no role at all.
    pub fn predicates<'d>(
        &self,
        general: NamedNodeRef<'static>,
        element: Element<'d>,
        record: usize,
        words: &WordLists,
        used: &mut Vec<Element<'d>>,
        findings: &mut Findings,
    ) -> Vec<NamedNodeRef<'static>> {
        let as_iri = |term: &Term| match term {
            Term::NamedNode(iri) => self.predicates.get(iri.as_str()).map(|iri| NamedNodeRef::new_unchecked(iri)),
            _ => None,
        };
        let hits = match &self.source {
            RoleSource::Kind => {
                return Vec::from_iter(mods::find_kind(element, words, |kind| as_iri(self.table.get(kind)?)));
            }
            RoleSource::Selector(selector) => selector.select(element, record),
            RoleSource::OfName => {
                mods::name::role_terms(element).into_iter().map(|element| Hit { element, attribute: None }).collect()
            }
        };
        let (mut predicates, mut known, mut unknown) = (Vec::new(), Vec::new(), Vec::new());
        for hit in hits {
            let term = Some(hit.element).filter(|_| hit.attribute.is_none());
            let (text, uri) = (hit.text(), term.and_then(|term| term.attribute("valueURI")));
            let by_uri = uri.as_ref().and_then(|uri| self.table.get_by_uri(uri));
            let found = by_uri.map_or_else(|| self.table.get_all(&text), |term| vec![term]);
            let Some(predicate) = found.iter().copied().find_map(as_iri) else {
                let written = if text.is_empty() { uri } else { Some(text) };
                unknown.extend(written.map(|written| (hit, shorten(&written, 80).into_owned())));
                continue;
            };
            if let Some((uri, namespace)) =
                uri.zip(self.table.namespace.as_ref()).filter(|(uri, _)| uri != predicate.as_str())
            {
                if by_uri.is_some() || term_in(&uri, namespace).is_some_and(str::is_empty) {
                    findings.add_respelling("the IRI of a role was mended, as from \"pht.html\" to \"pht\"");
                } else {
                    findings.add("iri", format!("the role URI \"{}\" was read as {predicate}", shorten(&uri, 200)));
                }
            }
            found.into_iter().filter_map(as_iri).for_each(|predicate| push_new(&mut predicates, predicate));
            known.extend(term);
        }
        for (hit, written) in unknown.into_iter().filter(|_| self.unlisted == Unlisted::Keep) {
            // One `role` may give the same role as a code and in a wording of the library's own.
            let is_twin = |other: &Element<'_>| {
                other.parent_index() == hit.element.parent_index() && other.parent_index() != element.index()
            };
            let code = || mods::name::code_of_wording(hit.element, words);
            let has_known_code = || code().is_some_and(|code| known.iter().any(|term| term.index() == code.index()));
            if hit.attribute.is_none() && (known.iter().any(is_twin) || has_known_code()) {
                used.push(hit.element);
            } else {
                findings.add("role", format!("the role \"{written}\" is not in the table, so {general} was used"));
                push_new(&mut predicates, general);
            }
        }
        used.extend(known);
        if predicates.is_empty() && matches!(self.source, RoleSource::OfName) {
            predicates.extend(element.attribute("displayLabel").and_then(|label| as_iri(self.table.get(&label)?)));
        }
        if predicates.is_empty() {
            predicates.extend(self.primary.iter().filter(|_| mods::name::is_primary(element)).copied());
        }
        predicates
    }
}
