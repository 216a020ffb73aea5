//! The heading of a subject, and whether its parts make one heading or are terms of their own.

use super::built_in::{SUBDIVIDING_VOCABULARIES, VOCABULARIES_OF_SINGLE_TERMS};
use super::punctuation::ends_in_full_stop;
use super::relatives::{MOST_SIBLINGS, same_named_siblings};
use super::words::term;
use super::{Heading, WordLists, link, text};
use crate::text::fold;
use crate::xml::Element;

/// Coordinates and area codes go with a heading, and are no part of it. Nor is a genre that says what kind of subject it is.
pub(super) fn is_beside_heading(child: Element<'_>) -> bool {
    let is_kind = |subject: Element<'_>| {
        subject.attribute("valueURI").is_none()
            && subject.children().take(MOST_SIBLINGS).any(|part| part.name() != "genre")
            && subject.attribute("authority").is_some_and(|code| !SUBDIVIDING_VOCABULARIES.contains(&*fold(&code)))
    };
    match child.name() {
        "genre" => child.parent_named("subject").is_some_and(is_kind),
        name => matches!(name, "cartographics" | "geographicCode"),
    }
}

/// True if its authority is a list of subject headings, so that no label can make it anything but a subject.
pub fn is_from_subject_headings(element: Element<'_>) -> bool {
    let code = source_of_authority(element).and_then(|source| source.attribute("authority")).map(|code| fold(&code));
    code.is_some_and(|code| code != "local" && SUBDIVIDING_VOCABULARIES.contains(&*code))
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
    // The heading of a name is followed by subdivisions that have no authority of their own.
    let is_subdivided_name = || {
        let is_subdivision = |part: &Element<'_>| matches!(part.name(), "topic" | "genre") && !has_authority(*part);
        parts[0].name() == "name" && has_authority(parts[0]) && parts[1..].iter().all(is_subdivision)
    };
    let has_single_terms =
        || subject.attribute("authority").is_some_and(|code| VOCABULARIES_OF_SINGLE_TERMS.contains(&*fold(&code)));
    match parts.len() {
        0 | 1 => false,
        _ if link::in_attributes(subject).next().is_some() => true,
        2 if is_work => true,
        _ if !(has_authority(subject) || is_subdivided_name()) || has_single_terms() => false,
        // Two names are never one heading, nor are the two ends of a span of time.
        _ if count("name") > 1 || parts.iter().all(|part| part.attribute("point").is_some()) => false,
        _ => is_work || !are_whole_terms(&parts),
    }
}

/// True if each ends as a heading does. A qualifier in brackets or an abbreviation leaves no room for a full stop.
fn are_whole_terms(parts: &[Element<'_>]) -> bool {
    let texts = Vec::from_iter(parts.iter().map(|part| text::line(*part)));
    let Some((last, earlier)) = texts.split_last() else { return false };
    let is_whole = |text: &str| ends_in_full_stop(text) || text.contains("--");
    earlier.iter().any(|text| is_whole(text))
        && earlier.iter().all(|text| is_whole(text) || text.ends_with(')'))
        && (is_whole(last) || last.ends_with(['.', ')']))
}

/// True for a `geographic` such as `The Gilded Age (1870-1900)` or `Ohio--History--1787-1865`.
pub fn is_era(place: Element<'_>) -> bool {
    let is_span =
        |run: &[u8; 6]| run[..4].iter().all(u8::is_ascii_digit) && run[4] == b'-' && run[5].is_ascii_alphanumeric();
    let has_span = || place.string_value().as_bytes().array_windows().any(is_span);
    place.name() == "geographic" && !place.has_attributes() && has_span() && !place.text().contains(" : ")
}

/// True for a place in `Manuscripts, Arabic--New Jersey--Princeton`, which tells where the item is kept.
pub fn is_place_of_keeping(place: Element<'_>, words: &WordLists) -> bool {
    let start = place.parent_named("subject").and_then(|subject| subject.children().next());
    start.is_some_and(|start| start.name() == "topic" && words.has("start-of-heading", &start.text()))
}

/// True if another heading of its record has the same link, which then can be that of only a part of both.
pub fn shares_its_link(subject: Element<'_>) -> bool {
    let Some(link) = subject.attribute("href").filter(|_| parts(subject).nth(1).is_some()) else { return false };
    same_named_siblings(subject).any(|other| other.has_attribute("href", &link) && other.text() != subject.text())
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
