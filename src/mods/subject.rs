//! The heading of a subject, and whether its parts make one heading or are terms of their own.

use super::punctuation::ends_in_full_stop;
use super::relatives::MOST_SIBLINGS;
use super::words::term;
use super::{Heading, link, text};
use crate::xml::Element;

/// Coordinates and area codes go with a heading, and are no part of it.
pub(super) fn is_beside_heading(child: Element<'_>) -> bool {
    matches!(child.name(), "cartographics" | "geographicCode")
}

/// The children that have words or an IRI.
pub fn parts(subject: Element<'_>) -> impl Iterator<Item = Element<'_>> {
    subject.children().take(MOST_SIBLINGS).filter(|part| {
        !is_beside_heading(*part)
            && (part.has_own_text() || part.leaves().next().is_some() || link::in_attributes(*part).next().is_some())
    })
}

/// Whether the subject is to be taken whole: it has several parts that belong together.
///
/// Forms put separate terms into one `subject`, and those have no authority, or each end in a full stop.
pub fn is_one_heading(subject: Element<'_>) -> bool {
    let parts: Vec<_> = parts(subject).collect();
    let count = |name: &str| parts.iter().filter(|part| part.name() == name).count();
    let is_work = matches!(parts[..], [name, title, ..] if name.name() == "name" && title.name() == "titleInfo");
    let is_whole_term = |part: &Element<'_>| {
        let text = text::line(*part);
        ends_in_full_stop(&text) || text.contains("--")
    };
    match parts.len() {
        0 | 1 => false,
        _ if link::in_attributes(subject).next().is_some() => true,
        2 if is_work => true,
        _ if !has_authority(subject) => false,
        // Two names are never one heading, nor are the two ends of a span of time.
        _ if count("name") > 1 || parts.iter().all(|part| part.attribute("point").is_some()) => false,
        // The last term may end in an abbreviation, which leaves no room for a full stop.
        length => {
            let is_closed = |last: &Element<'_>| is_whole_term(last) || text::line(*last).ends_with(['.', ')']);
            is_work || !(parts[..length - 1].iter().all(is_whole_term) && parts.last().is_some_and(is_closed))
        }
    }
}

/// `Canada--Nova Scotia--Digby`
pub(super) fn hierarchy(places: Element<'_>) -> Option<Heading<'_>> {
    let mut heading = Heading::default();
    places.children().filter_map(term).for_each(|place| heading.append("--", place));
    heading.finished().or_else(|| term(places))
}

/// `n-us-me (marcgac)`, since a code means nothing without its list.
pub(super) fn area_code(code: Element<'_>) -> Option<Heading<'_>> {
    let mut heading = Heading::from_text(text::line(code), code)?;
    if let Some(list) = code.attribute("authority") {
        heading.text.push_str(&format!(" ({list})"));
    }
    Some(heading)
}

/// The element whose `authority` holds for this one: itself, or the subject or hierarchy that it is part of.
pub fn source_of_authority<'d>(element: Element<'d>) -> Option<Element<'d>> {
    let above =
        |inner: &Element<'d>| inner.parent_named("subject").or_else(|| inner.parent_named("hierarchicalGeographic"));
    std::iter::successors(Some(element), above).find(|outer| has_authority(*outer))
}

fn has_authority(element: Element<'_>) -> bool {
    element.attribute("authority").or_else(|| element.attribute("authorityURI")).is_some()
}
