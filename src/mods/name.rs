//! The heading of a name, and its roles.

use std::borrow::Cow;

use super::candidate::iri_candidates;
use super::punctuation::{ends_in_full_stop, trimmed};
use super::relatives::{MOST_SIBLINGS, same_named_siblings};
use super::{Heading, WordLists, link, parallel_forms, text};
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
        let shown = shown.or_else(|| Heading::from_text(text::plain(name.own_text().into()), name));
        heading = shown.or_else(|| body_in_affiliation(name))?;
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

/// An agency may stand alone in the affiliation. Beside a blank `namePart` that is only a form's default.
fn body_in_affiliation(name: Element<'_>) -> Option<Heading<'_>> {
    let is_alone = name.first("namePart").is_none() && !name.has_attribute("type", "personal");
    name.all("affiliation").filter(|_| is_alone && name.first("role").is_some()).find_map(super::words::term)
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

/// The code whose wording a role is: the one in the same `role`, or else the name's only code beside its only wording.
pub fn code_of_wording<'d>(wording: Element<'d>, words: &WordLists) -> Option<Element<'d>> {
    let role = wording.parent_named("role")?;
    let is_code = |term: &Element<'_>| term.has_attribute("type", "code") && term.index() != wording.index();
    role.children().find(is_code).or_else(|| match role_terms(role.parent()?)[..] {
        [one, other] if wording.has_attribute("type", "text") => {
            [one, other].into_iter().find(is_code).filter(|code| !words.has("role", &code.text()))
        }
        _ => None,
    })
}

/// True for a `displayForm` that has no word that the name's heading lacks.
pub fn repeats_heading(form: Element<'_>) -> bool {
    let Some(heading) = form.parent().and_then(heading) else { return false };
    let words = |text: &str| Vec::from_iter(text.split(|sign: char| !sign.is_alphanumeric()).map(str::to_lowercase));
    let said = words(&heading.text);
    heading.parts.iter().all(|part| part.index() != form.index())
        && words(&text::line(form)).iter().all(|word| word.is_empty() || said.contains(word))
}

/// The id that tells it from its namesakes in the library's own list, after the name of that list.
pub fn local_id(name: Element<'_>) -> Option<String> {
    let of_reference = link::local_reference(name).map(|id| (name.attribute("authority"), id));
    let (list, id) = of_reference.or_else(|| {
        let number =
            name.all("nameIdentifier").find(|number| number.has_own_text() && link::as_iri(*number).is_none())?;
        Some((number.attribute("type"), number.text()))
    })?;
    Some(format!("{} {id}", list.unwrap_or_default().to_lowercase()))
}

/// The `type` that the words of a name show. In `Church, Frederic` they show nothing.
pub fn kind_shown<'w>(name: &str, words: &'w WordLists) -> Option<&'w str> {
    let (start, rest) = name.split_once(',').unwrap_or((name, ""));
    let is_inverted = !rest.is_empty() && !start.contains(' ');
    // What follows a person's name is her dates or her employer.
    let name = if is_inverted { name.split(['(', '.']).next().unwrap_or(name) } else { name };
    let all = name.split(|sign: char| !sign.is_alphanumeric()).filter(|word| !word.is_empty());
    let by_word = all.skip(usize::from(is_inverted)).filter_map(|word| words.of_text("kind-of-name", word)).min();
    // `Lind & Harley` is a firm, and `Lind, Per & Harley, Ann` two persons.
    by_word.or_else(|| (rest.is_empty() && name.contains(" & ") && name.split(' ').count() == 3).then_some("corporate"))
}
