//! How much there is of a resource, and where it stands in its host.

use super::punctuation::trimmed;
use super::relatives::MOST_SIBLINGS;
use super::words::{abbreviated, term};
use super::{Heading, text, title};
use crate::xml::Element;

/// `12 pages`, from an `extent` or from the `total` of one. Only a number takes the unit, and only once.
pub(super) fn extent(element: Element<'_>) -> Option<Heading<'_>> {
    let mut heading = abbreviated(element)?;
    let counted = if element.name() == "total" { element.parent() } else { Some(element) };
    if let Some(unit) = counted.and_then(|extent| extent.attribute("unit"))
        && heading.text.trim_end_matches([']', '?']).ends_with(char::is_numeric)
        && !heading.text.contains(&*unit)
    {
        let unit = if heading.text == "1" { singular(&unit) } else { &unit };
        heading.text.extend([" ", unit]);
    }
    Some(heading)
}

/// `Harbour Notes, volume 4, no. 2, pages 17-21, 1931`. It starts with the title of what it is a part of.
pub(super) fn citation(part: Element<'_>) -> Option<Heading<'_>> {
    let place = position(part)?;
    let Some(host) = host(part) else { return Some(place) };
    let mut citation = title::main(host).and_then(title::heading).unwrap_or_default();
    citation.append(", ", place);
    Some(citation)
}

/// The host that it stands in, or else its record's only one.
pub(super) fn host(part: Element<'_>) -> Option<Element<'_>> {
    let only_host = || {
        let beside = part.parent()?.all("relatedItem").take(MOST_SIBLINGS);
        let mut hosts = beside.filter(|item| item.has_attribute("type", "host"));
        hosts.next().filter(|_| hosts.next().is_none())
    };
    part.parent_named("relatedItem").filter(|item| item.has_attribute("type", "host")).or_else(only_host)
}

/// Its position, and then each of its totals.
pub(super) fn position_and_size(part: Element<'_>) -> Option<Heading<'_>> {
    let mut words = position(part).unwrap_or_default();
    part.all("extent")
        .flat_map(|range| range.all("total"))
        .filter_map(extent)
        .for_each(|size| words.append(", ", size));
    (!words.text.is_empty()).then_some(words)
}

/// `volume 4, no. 2, pages 17-21, 1931`
fn position(part: Element<'_>) -> Option<Heading<'_>> {
    let mut position = Heading::default();
    for child in part.children() {
        let words = match child.name() {
            "detail" => detail(child),
            "extent" => range(child),
            _ => term(child),
        };
        words.into_iter().for_each(|words| position.append(", ", words));
    }
    position.finished().or_else(|| (!part.has_children()).then(|| term(part))?)
}

/// A caption without a number or title is left over from a form, and is dropped.
fn detail(detail: Element<'_>) -> Option<Heading<'_>> {
    let child = |name| detail.all(name).find_map(term);
    let (number, title) = (child("number").or_else(|| detail.has_own_text().then(|| term(detail))?), child("title"));
    // Some records have the number in the caption.
    let caption = detail.all("caption").find_map(|caption| Heading::from_text(text::line(caption), caption));
    let caption = caption.filter(|caption| number.is_some() || title.is_some() || trimmed(&caption.text).contains(' '));
    let mut words = caption.unwrap_or_default();
    if words.text.is_empty() && number.as_ref().is_some_and(|number| is_bare(&number.text)) {
        words.text = detail.attribute("type").unwrap_or_default().into_owned();
    }
    let separator = if number.is_some() { ", " } else { " " };
    number.into_iter().for_each(|number| words.append(" ", number));
    title.into_iter().for_each(|title| words.append(separator, title));
    words.finished()
}

/// True for `2`, and false for `v. 2`, which includes its caption.
fn is_bare(number: &str) -> bool {
    !(number.starts_with(char::is_alphabetic) && number.contains(['.', ' ']))
}

/// `pages 17-21`. Its `total` is left out, since that is a size and not a position.
fn range(extent: Element<'_>) -> Option<Heading<'_>> {
    let child = |name| extent.all(name).find_map(term);
    let mut range = child("start").unwrap_or_default();
    match child("end") {
        Some(end) if end.text == range.text => range.parts.extend(end.parts),
        Some(end) => range.append("-", end),
        None => {}
    }
    child("list").into_iter().for_each(|list| range.append(", ", list));
    let mut range = range.finished().or_else(|| (!extent.has_children()).then(|| term(extent))?)?;
    if let Some(unit) = extent.attribute("unit")
        && is_bare(&range.text)
    {
        let is_one = child("end").is_some_and(|end| end.text == range.text);
        range.text.insert_str(0, &format!("{} ", if is_one { singular(&unit) } else { &unit }));
    }
    Some(range)
}

fn singular(unit: &str) -> &str {
    match unit {
        "leaves" => "leaf",
        "pages" | "volumes" | "items" | "sheets" | "minutes" | "hours" | "columns" | "lines" => &unit[..unit.len() - 1],
        _ => unit,
    }
}
