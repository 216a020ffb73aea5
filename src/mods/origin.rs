//! Which event an `originInfo` tells of, and so whose its dates, places and publishers are.

use super::attribute::is_country_code;
use super::date::is_date;
use super::relatives::{MOST_SIBLINGS, around, same_named_siblings};
use super::word_lists::PLAIN;
use super::{Sense, WordLists};
use crate::xml::Element;

const SCAN: &str = "scan";
const PUBLICATION: &str = "publication";
const PRODUCTION: &str = "production";
/// Libraries published next to no scans before this year.
const FIRST_YEAR_OF_SCANS: u16 = 1990;

/// The event that its own attributes name.
fn stated_event<'w, 'd>(origin: Element<'d>, words: &'w WordLists) -> Sense<'w, 'd> {
    let [event, label, transliteration] =
        ["eventType", "displayLabel", "transliteration"].map(|attribute| Sense::of(origin, attribute, "origin", words));
    let label = if origin.attribute("eventType").is_some() { label.if_known() } else { label };
    if label.is(SCAN) { label } else { event.and(label).and(transliteration.if_known()) }
}

fn filled<'d>(origin: Element<'d>, name: &'static str) -> impl Iterator<Item = Element<'d>> {
    origin.all(name).take(MOST_SIBLINGS).filter(|child| child.has_own_text())
}

fn has(origin: Element<'_>, name: &'static str) -> bool {
    filled(origin, name).next().is_some()
}

fn dates(origin: Element<'_>) -> impl Iterator<Item = Element<'_>> {
    origin.children().take(MOST_SIBLINGS).filter(|child| is_date(*child) && child.has_own_text())
}

fn year(date: Element<'_>) -> Option<u16> {
    let text = date.text();
    text.split(|sign: char| !sign.is_ascii_digit()).find(|digits| digits.len() >= 4)?[..4].parse().ok()
}

/// Those of its record, as many as any real one has.
fn origins(origin: Element<'_>) -> impl Iterator<Item = Element<'_>> {
    same_named_siblings(origin).take(16)
}

fn others(origin: Element<'_>) -> impl Iterator<Item = Element<'_>> {
    origins(origin).filter(move |other| other.index() != origin.index() && other.leaves().next().is_some())
}

/// The elements of its record that have this name.
fn beside<'d>(origin: Element<'d>, name: &'static str) -> impl Iterator<Item = Element<'d>> {
    origin
        .parent()
        .into_iter()
        .flat_map(Element::children)
        .take(MOST_SIBLINGS)
        .filter(move |other| other.name() == name)
}

/// `Plain` for born digital, and `None` where the record does not say.
fn digital_origin<'w>(origin: Element<'_>, words: &'w WordLists) -> Option<&'w str> {
    let mut stated = beside(origin, "physicalDescription").flat_map(|physical| physical.all("digitalOrigin"));
    stated.find_map(|stated| words.of_text("digital-origin", &stated.text()))
}

/// True too where the record gives no type.
fn is_text(origin: Element<'_>) -> bool {
    beside(origin, "typeOfResource").all(|stated| stated.text().eq_ignore_ascii_case("text"))
}

fn kind_of_publisher<'w>(origin: Element<'_>, words: &'w WordLists) -> Option<&'w str> {
    filled(origin, "publisher")
        .take(4)
        .find_map(|publisher| words.of_text("publisher", &publisher.text()))
        .filter(|kind| *kind != PLAIN)
}

/// True if it was issued in the age of scans, by a library or as a copy, and the record also dates it before that age.
fn is_issue_of_scan(origin: Element<'_>, words: &WordLists) -> bool {
    let is_late = |date| year(date).is_some_and(|year| year >= FIRST_YEAR_OF_SCANS);
    let is_early = |date| year(date).is_some_and(|year| year < FIRST_YEAR_OF_SCANS);
    has(origin, "dateIssued")
        && filled(origin, "dateIssued").all(is_late)
        && origins(origin).flat_map(dates).any(|date| date.name() != "dateOther" && is_early(date))
        && (kind_of_publisher(origin, words).is_some() || digital_origin(origin, words) == Some(SCAN))
}

/// True if all of it describes the scan or its deposit, and not the making of the item.
pub fn is_of_scan(origin: Element<'_>, words: &WordLists) -> bool {
    let event = stated_event(origin, words);
    let is_electronic = || filled(origin, "edition").any(|edition| words.has("edition", &edition.text()));
    let is_only_captured = || has(origin, "dateCaptured") && dates(origin).all(|date| date.name() == "dateCaptured");
    let is_only_issued = || dates(origin).all(|date| matches!(date.name(), "dateIssued" | "dateCaptured"));
    event.is(SCAN)
        || (is_electronic() && others(origin).next().is_some())
        || (matches!(event, Sense::Plain) && is_only_captured() && others(origin).flat_map(dates).next().is_some())
        || (is_only_issued() && is_issue_of_scan(origin, words))
}

fn origin_of(element: Element<'_>) -> Option<Element<'_>> {
    element.parent_named("originInfo").or_else(|| element.parent_named("place")?.parent_named("originInfo"))
}

/// Whether the `originInfo` that it stands in, if any, is one of the item's own making.
pub fn of_wrapper<'w, 'd>(element: Element<'d>, words: &'w WordLists) -> Sense<'w, 'd> {
    match origin_of(element).map(|origin| stated_event(origin, words)) {
        Some(Sense::Narrow(SCAN)) => Sense::Other,
        Some(Sense::Narrow(_)) | None => Sense::Plain,
        Some(event) => event,
    }
}

pub fn of_date<'w, 'd>(date: Element<'d>, words: &'w WordLists) -> Sense<'w, 'd> {
    let (origin, stated) = (origin_of(date), Sense::of_type_and_label(date, "date", words));
    let stated = match (date.name(), stated) {
        ("dateCaptured", _) => Sense::Other,
        ("dateIssued", _) if origin.is_some_and(|origin| is_issue_of_scan(origin, words)) => Sense::Other,
        ("dateOther" | "displayDate", Sense::Plain) => match origin.map(|origin| stated_event(origin, words)) {
            Some(Sense::Narrow(PRODUCTION)) => Sense::Narrow("created"),
            Some(Sense::Narrow(PUBLICATION)) => Sense::Narrow("issued"),
            _ => stated,
        },
        ("dateOther" | "displayDate", _) => stated,
        (_, Sense::Narrow(_)) => Sense::Plain,
        _ => stated,
    };
    stated.and(of_wrapper(date, words))
}

/// True if its publisher is likely to be the library that made the scan.
fn has_publisher_of_scan(origin: Element<'_>, words: &WordLists) -> bool {
    let Some(kind) = kind_of_publisher(origin, words) else { return false };
    let mut years = origins(origin).flat_map(dates).filter_map(year).peekable();
    let is_recent = years.peek().is_some() && years.all(|year| year >= FIRST_YEAR_OF_SCANS);
    let is_issued = origins(origin).any(|origin| has(origin, "dateIssued"));
    // A library does publish texts of its own, and anything that is born digital.
    let is_its_own = is_recent || (is_issued && kind != SCAN && is_text(origin) && !is_issue_of_scan(origin, words));
    !is_its_own && digital_origin(origin, words) != Some(PLAIN)
}

/// True for a publisher of which nothing but its name and the record's dates raise that doubt.
pub fn may_be_of_scan(publisher: Element<'_>, words: &WordLists) -> bool {
    let is_unlabelled = |origin: &Element<'_>| matches!(stated_event(*origin, words), Sense::Plain);
    !publisher.has_attributes()
        && origin_of(publisher).filter(is_unlabelled).is_some_and(|origin| has_publisher_of_scan(origin, words))
}

/// The event of a place or publisher.
pub fn sense<'w, 'd>(element: Element<'d>, words: &'w WordLists) -> Sense<'w, 'd> {
    let Some(origin) = origin_of(element) else { return Sense::Plain };
    let holders = around(element).take(if element.parent_index() == origin.index() { 1 } else { 2 });
    let labels = holders.map(|holder| Sense::of(holder, "displayLabel", "origin", words));
    let is_code = element.has_attribute("type", "code") && !is_country_code(element);
    match labels.fold(Sense::Plain, Sense::and).and(stated_event(origin, words)) {
        _ if is_code && !element.text().contains(char::is_lowercase) => Sense::Other,
        Sense::Narrow(SCAN) => Sense::Other,
        Sense::Plain if has_publisher_of_scan(origin, words) => Sense::Other,
        Sense::Plain if element.name() != "publisher" => unstated_event(origin),
        event => event,
    }
}

/// What a place is the place of, by what stands beside it.
fn unstated_event<'w, 'd>(origin: Element<'d>) -> Sense<'w, 'd> {
    let is_manuscript = || beside(origin, "typeOfResource").any(|stated| stated.has_attribute("manuscript", "yes"));
    let is_published = |origin| ["publisher", "dateIssued", "edition"].into_iter().any(|name| has(origin, name));
    let is_made = |origin| has(origin, "dateCreated");
    let (is_published, is_made) = match (is_published(origin), is_made(origin)) {
        (false, false) => (others(origin).any(is_published), others(origin).any(is_made)),
        stated => stated,
    };
    match (is_published, is_made) {
        _ if !has(origin, "publisher") && is_manuscript() => Sense::Narrow(PRODUCTION),
        // A photograph is often given both dates, and was not published where it was taken.
        (true, true) if !origins(origin).any(|origin| has(origin, "publisher")) => Sense::Other,
        (true, _) => Sense::Narrow(PUBLICATION),
        (false, true) => Sense::Narrow(PRODUCTION),
        // With nothing at all beside it, only a text is likely to have been published there.
        (false, false) if origins(origin).flat_map(dates).next().is_none() && is_text(origin) => {
            Sense::Narrow(PUBLICATION)
        }
        (false, false) => Sense::Other,
    }
}
