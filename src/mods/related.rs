//! Which item a `relatedItem` names, and what of it is only about this record's place there.

use super::attribute::{is_invalid, label};
use super::date::is_date;
use super::private::is_private;
use super::relatives::MOST_SIBLINGS;
use super::{Heading, Sense, WordLists, identifier, link, location, part, text, title};
use crate::text::{fold, folded};
use crate::xml::Element;

/// A host or series, which many records are in.
fn is_container(item: Element<'_>) -> bool {
    item.attribute("type").is_some_and(|kind| matches!(&*folded(&kind), "host" | "series" | "ispartof"))
}

fn children(item: Element<'_>) -> impl Iterator<Item = Element<'_>> {
    item.children().take(MOST_SIBLINGS)
}

/// The related item that an element is, or that it gives the title, address or identifier of.
pub fn item_of(element: Element<'_>) -> Option<Element<'_>> {
    match element.name() {
        "relatedItem" => Some(element),
        _ => element.parent_named("location").unwrap_or(element).parent_named("relatedItem"),
    }
}

/// The one element that gives the item's own address. Others lead to a catalogue, a thumbnail or the like.
pub fn address<'d>(item: Element<'d>, words: &WordLists) -> Option<Element<'d>> {
    let labels = ["displayLabel", "otherType"].into_iter().filter_map(|name| item.attribute(name));
    if is_container(item) && labels.into_iter().any(|label| words.has("relatedItem", &label)) {
        return None;
    }
    let is_linked = |element: &Element<'_>| link::addresses(*element).iter().any(|link| link.is_address());
    let urls = children(item).filter(|child| child.name() == "location").flat_map(|location| location.all("url"));
    let urls = urls.take(16).filter(|url| {
        let sense = location::of_address(*url, words);
        sense.is_sure() && !sense.is("preview")
    });
    let others = children(item).filter(|child| match child.name() {
        "identifier" => child.has_attribute("type", "uri") && !is_invalid(*child),
        name => name == "titleInfo",
    });
    std::iter::once(item).chain(urls).chain(others).find(is_linked)
}

/// The identifiers that are the item's own, each with its sense. That of its catalogue record counts too.
fn identifiers<'w, 'd>(item: Element<'d>, words: &'w WordLists) -> impl Iterator<Item = (Element<'d>, Sense<'w, 'd>)> {
    let stated = children(item).filter(|child| child.name() == "identifier" && !is_invalid(*child));
    let stated = stated.map(|child| (child, identifier::sense(child, words)));
    let of_record =
        children(item).filter(|child| child.name() == "recordInfo").flat_map(|info| info.all("recordIdentifier"));
    let of_record = of_record.map(|number| (number, Sense::named(number.attribute("source").map(|_| "unique"))));
    stated.chain(of_record).filter(|(number, sense)| {
        sense.is_sure()
            && !sense.is("number")
            && !is_key_of_part(*number, words)
            && number.has_own_text()
            && !words.is_placeholder(&number.text())
    })
}

/// True for an identifier that stands in a host, but is of this record or its issue: a key for citing it, or one of the
/// host's own numbers with more behind it.
pub fn is_key_of_part(number: Element<'_>, words: &WordLists) -> bool {
    let Some(item) = number.parent_named("relatedItem").filter(|item| is_container(*item)) else { return false };
    let text = number.text();
    let is_extended = |other: Element<'_>| {
        let after = text.split_once(&*other.text()).map(|(_, after)| after);
        other.text().len() >= 7 && after.is_some_and(|after| after.contains(char::is_alphanumeric))
    };
    identifier::sense(number, words).is("key")
        || (item.first("part").is_some() && item.all("identifier").take(16).any(is_extended))
}

/// What it goes by where it has no title: `cat: 445566`.
pub fn first_identifier<'d>(item: Element<'d>, words: &WordLists) -> Option<Heading<'d>> {
    let (number, _) = identifiers(item, words).next()?;
    let kind = label(number).or_else(|| number.attribute("source").map(String::from));
    Heading::from_text(kind.map(|kind| kind + ": ").unwrap_or_default() + &text::line(number), number)
}

/// The elements that tell where this record stands in its host or series: its volume, pages, number and issue date.
pub fn of_use<'d>(item: Element<'d>, words: &WordLists) -> Vec<Element<'d>> {
    if !is_container(item) {
        return Vec::new();
    }
    let is_issue = || {
        let mut details = item.all("part").flat_map(|part| part.all("detail"));
        details.any(|detail| detail.has_attribute("type", "issue"))
            || (item.first("part").is_some() && identifiers(item, words).any(|(_, sense)| sense.is("serial")))
    };
    let mut used = Vec::new();
    for child in children(item) {
        match child.name() {
            "part" => used.push(child),
            "identifier" if identifier::sense(child, words).is("number") || is_key_of_part(child, words) => {
                used.push(child);
            }
            "titleInfo" if item.has_attribute("type", "series") && child.first("partName").is_none() => {
                used.extend(child.all("partNumber").filter(|_| child.text_of("title").is_some()));
            }
            "originInfo" if child.children().any(is_date) && is_issue() => {
                used.extend(children(child).filter(|date| is_date(*date) && date.attribute("point").is_none()));
            }
            _ => {}
        }
    }
    used
}

pub fn is_date_of_issue(date: Element<'_>, words: &WordLists) -> bool {
    let item = date.parent_named("originInfo").and_then(|origin| origin.parent_named("relatedItem"));
    item.is_some_and(|item| is_among(date, &of_use(item, words)))
}

/// The words of an item that is described by one note alone, as a reference often is.
pub fn only_note(item: Element<'_>) -> Option<Heading<'_>> {
    let mut leaves = item.leaves();
    let note =
        leaves.next().filter(|note| note.name() == "note" && !note.has_attributes() && leaves.next().is_none())?;
    Heading::from_text(text::line(note), note).filter(|_| item.attribute("type").is_some() && !is_container(item))
}

/// `Harbour Notes, volume 4, no. 2, pages 17-21, 1931`, from those of its elements of use that are `wanted`.
pub fn citation<'d>(item: Element<'d>, words: &WordLists, wanted: &dyn Fn(Element<'d>) -> bool) -> Option<Heading<'d>> {
    let (mut used, mut place) = (of_use(item, words), Heading::default());
    let title = title_without(item, &used);
    used.sort_by_key(|element| (is_date(*element), element.name() == "identifier"));
    for element in used.into_iter().filter(|element| wanted(*element)) {
        let words = match (element.name(), element.attribute("calendar")) {
            ("part", _) => part::position_and_size(element),
            (_, Some(calendar)) => {
                Heading::from_text(format!("{} ({calendar} calendar)", text::line(element)), element)
            }
            ("identifier", _) if is_key_of_part(element, words) => None,
            ("identifier", _) if let Some(kind) = label(element).filter(|kind| !kind.contains("number")) => {
                Heading::from_text(format!("{kind} {}", text::line(element)), element)
            }
            _ => super::words::term(element),
        };
        match words {
            Some(words) if place.text.split(", ").any(|said| said == words.text) => place.parts.extend(words.parts),
            Some(words) => place.append(", ", words),
            None => {}
        }
    }
    let mut citation = Heading { text: title.unwrap_or_default().text, parts: Vec::new() };
    citation.append(", ", Some(place).filter(|place| !place.text.is_empty())?);
    Some(citation)
}

fn title_without<'d>(item: Element<'d>, used: &[Element<'d>]) -> Option<Heading<'d>> {
    title::heading_without(title::main(item)?, &|part| is_among(part, used))
}

pub fn is_among(element: Element<'_>, outer: &[Element<'_>]) -> bool {
    outer.iter().any(|outer| outer.extent().contains(&element.index()))
}

/// A text that is the same in all records that name this item. None if it cannot be told from another.
pub fn identity(item: Element<'_>, words: &WordLists) -> Option<String> {
    // Such pages are of this record's use of the item, and have no other place.
    if !is_container(item) && item.first("part").is_some() {
        return None;
    }
    let used = of_use(item, words);
    let title = || title_without(item, &used);
    // Its IRI is the same in an export that has the private text.
    let private = Vec::from_iter(item.descendants().filter(|inner| is_private(*inner)).take(MOST_SIBLINGS));
    let keys = identifiers(item, words).filter(|(number, _)| !is_among(*number, &private)).map(|(number, sense)| {
        let kind = number.attribute("type").or_else(|| number.attribute("source")).unwrap_or_default();
        let (kind, value) = (fold(&kind), number.text());
        match identifier::is_well_formed(number).then_some(sense) {
            Some(Sense::Narrow("unique")) if kind == "isbn" => (0, format!("isbn {}", fold(&value))),
            Some(Sense::Narrow("unique")) => (0, format!("{kind} {}", without_scheme(&value))),
            Some(Sense::Narrow("serial")) => (1, format!("serial {}", fold(&value))),
            _ => (2, value.into_owned()),
        }
    });
    let address = || {
        let link = link::addresses(address(item, words)?).into_iter().find(link::Link::is_address)?;
        Some(format!("uri {}", without_scheme(&link.written)))
    };
    let all_words = || {
        let leaves = item.leaves().filter(|leaf| !is_among(*leaf, &used) && !is_among(*leaf, &private));
        let words = Vec::from_iter(leaves.map(|leaf| super::punctuation::trimmed(&text::line(leaf)).to_owned()));
        (!words.is_empty()).then(|| words.join(" "))
    };
    match keys.min() {
        Some((0 | 1, key)) => Some(key),
        // A local number may be that of anything.
        Some((_, number)) => {
            title().map(|title| format!("{} {number}", title.text)).or_else(address).or_else(all_words)
        }
        None => address().or_else(|| all_words().filter(|_| is_container(item))),
    }
}

fn without_scheme(address: &str) -> &str {
    let bare = ["https://", "http://", "info:fedora/"].iter().find_map(|start| address.strip_prefix(start));
    bare.unwrap_or(address).trim_end_matches('/')
}
