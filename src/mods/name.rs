//! The heading of a name, and its roles.

use std::borrow::Cow;

use super::candidate::iri_candidates;
use super::punctuation::{ends_in_full_stop, trimmed};
use super::relatives::{MOST_SIBLINGS, same_named_siblings};
use super::{Heading, link, parallel_forms, text};
use crate::text::fold;
use crate::xml::Element;

/// The `type` of a `namePart`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum PartKind {
    Untyped,
    Family,
    Given,
    TermsOfAddress,
    Date,
}

impl PartKind {
    /// None for text that is no part of the name, though forms put it into a `namePart`.
    pub fn from_element(part: Element<'_>) -> Option<Self> {
        match part.attribute("type").map(|kind| fold(&kind)).as_deref() {
            Some("family" | "last" | "surname") => Some(Self::Family),
            Some("given" | "first" | "middle") => Some(Self::Given),
            Some("termsofaddress" | "termofaddress" | "suffix") => Some(Self::TermsOfAddress),
            Some("date" | "dates") => Some(Self::Date),
            Some("affiliation" | "displayform" | "description" | "role") => None,
            _ => Some(Self::Untyped),
        }
    }
}

struct NamePart<'d> {
    kind: PartKind,
    text: Cow<'d, str>,
    element: Element<'d>,
}

/// `Okafor, Ada N., 1901-1980`. The name itself comes first, and what is added to it follows in the record's order.
pub fn heading(name: Element<'_>) -> Option<Heading<'_>> {
    let part = |element| Some(NamePart { kind: PartKind::from_element(element)?, text: text::line(element), element });
    let parts = name.all("namePart").filter_map(part).filter(|part| !trimmed(&part.text).is_empty());
    let mut parts: Vec<_> = parts.take(MOST_SIBLINGS).collect();
    let mut heading = Heading::default();
    let mut repeated = take_name_itself(&mut parts, &mut heading);
    if heading.text.is_empty() {
        // A title or a date alone, as a form leaves it, names nobody.
        let shown = name.all("displayForm").find_map(|form| Heading::from_text(text::line(form), form));
        heading = shown.or_else(|| Heading::from_text(text::plain(name.own_text().into()), name))?;
    }
    let mut previous = PartKind::Untyped;
    for NamePart { kind, text, element } in parts {
        if kind != PartKind::Untyped && has_words(&heading.text, &text) {
            repeated.push(element);
            continue;
        }
        let is_body = !name.has_attribute("type", "personal") && previous == PartKind::Untyped;
        let separator = match kind {
            _ if text.starts_with('(') => " ",
            PartKind::Untyped if is_body => ". ",
            PartKind::TermsOfAddress if starts_with_numeral(&text) && !trimmed(&heading.text).contains(',') => " ",
            _ => ", ",
        };
        if separator != ". " {
            heading.text.truncate(trimmed(&heading.text).len());
        }
        heading.push(separator, text.trim_start_matches([',', ' ']), element);
        previous = kind;
    }
    heading.parts.extend(repeated);
    heading.finished()
}

/// Moves the family and given names, or else the first untyped part, into the heading. Returns the parts that repeat them.
fn take_name_itself<'d>(parts: &mut Vec<NamePart<'d>>, heading: &mut Heading<'d>) -> Vec<Element<'d>> {
    let mut take = |kind| Vec::from_iter(parts.extract_if(.., |part| part.kind == kind));
    let (mut family, mut given) = (take(PartKind::Family), take(PartKind::Given));
    let whole = parts.iter().position(|part| {
        part.kind == PartKind::Untyped && family.first().is_none_or(|family| has_words(&part.text, &family.text))
    });
    let mut repeated = Vec::new();
    if let Some(whole) = whole.map(|at| parts.remove(at)) {
        let holds = |part: &NamePart<'_>| has_words(&whole.text, &part.text);
        if family.is_empty() || given.is_empty() || (whole.text.contains(',') && given.iter().all(holds)) {
            repeated.extend(family.drain(..).chain(given.extract_if(.., |part| holds(part))).map(|part| part.element));
            // It has its forenames already, so these are another form of them.
            if whole.text.contains(',') {
                given.clear();
            }
            family.push(whole);
        } else if given.iter().all(holds) {
            repeated.push(whole.element);
        }
    }
    let forenames = given.iter().enumerate().map(|(at, part)| (if at == 0 { ", " } else { " " }, part));
    for (separator, part) in family.iter().map(|part| (" ", part)).chain(forenames) {
        if separator == ", " && ends_in_full_stop(&heading.text) {
            heading.text.pop();
        }
        heading.push(separator, &part.text, part.element);
    }
    repeated
}

/// Whether the words stand in the text whole, and not within other words.
fn has_words(text: &str, words: &str) -> bool {
    let words = trimmed(words);
    text.match_indices(words).any(|(at, _)| {
        !text[..at].ends_with(char::is_alphanumeric) && !text[at + words.len()..].starts_with(char::is_alphanumeric)
    })
}

/// True if it starts with a Roman numeral, such as that of a monarch or a pope.
fn starts_with_numeral(text: &str) -> bool {
    let word = text.split([' ', ',']).next().unwrap_or_default().trim_end_matches('.');
    !word.is_empty() && word.chars().all(|letter| "IVXL".contains(letter))
}

/// Whether it has a heading or an IRI. Forms fill in a role even where the name is left blank.
pub fn is_named(name: Element<'_>) -> bool {
    heading(name).is_some() || !iri_candidates(name).is_empty()
}

/// The elements that each give one of its roles. A name in a second script has those of the first.
pub fn role_terms(name: Element<'_>) -> Vec<Element<'_>> {
    fn terms_in(name: Element<'_>) -> Vec<Element<'_>> {
        let terms = name.all("role").flat_map(|role| role.children().chain((!role.has_children()).then_some(role)));
        let terms = terms.chain(name.all("roleTerm"));
        terms.filter(|term| term.has_own_text() || term.attribute("valueURI").is_some()).collect()
    }
    let terms = terms_in(name);
    if terms.is_empty() { parallel_forms(name).into_iter().flat_map(terms_in).collect() } else { terms }
}

/// Whether it, or its form in another script, is marked as the main entry.
pub fn is_primary(name: Element<'_>) -> bool {
    std::iter::once(name).chain(parallel_forms(name)).any(|form| form.has_attribute("usage", "primary"))
}

/// A record from MARC often has its first author twice, word for word: as the main entry, and as an added one.
pub fn repeats_main_entry(name: Element<'_>) -> bool {
    same_named_siblings(name).next().is_some_and(|first| {
        first.index() != name.index()
            && first.has_attribute("usage", "primary")
            && first.text() == name.text()
            && link::in_attributes(name)
                .all(|link| link::in_attributes(first).any(|other| other.written == link.written))
            && role_terms(name).iter().all(|term| term.has_own_text())
    })
}
