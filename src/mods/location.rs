//! What a `physicalLocation` names, and where an address leads.

use super::name::kind_shown;
use super::relatives::same_named_siblings;
use super::word_lists::{OTHER, PLAIN};
use super::words::term;
use super::{Heading, Sense, WordLists};
use crate::vocabulary;
use crate::xml::Element;

const CODE: &str = "code";

pub fn of_repository<'w, 'd>(location: Element<'d>, words: &'w WordLists) -> Sense<'w, 'd> {
    let text = location.text();
    let stated = Sense::of_type_and_label(location, "physicalLocation", words);
    let is_coded = || Sense::of(location, "authority", "physicalLocation", words).is(CODE);
    match stated {
        // The label of a code is the repository's name.
        Sense::Plain | Sense::Unknown(_) if !text.contains(' ') && is_coded() => Sense::Narrow(CODE),
        Sense::Plain if vocabulary::is_address(&text) => Sense::Other,
        Sense::Plain if is_beside_repository(location, words) => match has_shape_of_code(&text) {
            true => Sense::Narrow(CODE),
            false => Sense::named(words.of_text("place-in-repository", &text).or(Some(OTHER))),
        },
        Sense::Plain if text.contains(char::is_numeric) => Sense::named(words.of_text("place-in-repository", &text)),
        _ => stated,
    }
}

/// True if only another of its `location` reads as a repository, so that it is rather a code, a town or a room.
fn is_beside_repository(location: Element<'_>, words: &WordLists) -> bool {
    let is_repository = |location: Element<'_>| {
        words.of_text("publisher", &location.text()) == Some("keeper") || kind_shown(&location.text(), words).is_some()
    };
    let mut others = same_named_siblings(location).take(16).filter(|other| other.index() != location.index());
    location.attributes().is_empty() && others.any(is_repository) && !is_repository(location)
}

/// `LUU`, `NjP` or `DE-15`.
fn has_shape_of_code(text: &str) -> bool {
    text.len() <= 12 && !text.contains(' ') && text.chars().filter(char::is_ascii_uppercase).count() >= 2
}

/// The name of the repository whose code it is: that of the one named beside it, or else its label.
pub fn name_of_code<'d>(code: Element<'d>, words: &WordLists) -> Option<Heading<'d>> {
    if code.name() != "physicalLocation" || !of_repository(code, words).is(CODE) {
        return None;
    }
    let is_named = |other: &Element<'_>| other.has_own_text() && matches!(of_repository(*other, words), Sense::Plain);
    // Some records give each its own `location`.
    let locations = code.parent().into_iter().flat_map(same_named_siblings).take(16);
    let elsewhere = locations.flat_map(|location| location.all("physicalLocation")).take(16);
    let is_alone = same_named_siblings(code).nth(1).is_none();
    let near: Vec<_> = if is_alone { elsewhere.collect() } else { same_named_siblings(code).take(16).collect() };
    let is_only_code = near.iter().filter(|other| of_repository(**other, words).is(CODE)).count() == 1;
    let mut named = near.into_iter().filter(|other| is_only_code && is_named(other));
    match (named.next(), named.next(), Sense::of(code, "displayLabel", "physicalLocation", words)) {
        (Some(name), None, _) => term(name),
        (_, _, Sense::Unknown(label)) => Some(Heading { text: label.text().into_owned(), parts: Vec::new() }),
        _ => None,
    }
}

/// A number that the record gives no name for tells nobody who holds the item.
pub fn is_bare_number(location: Element<'_>, words: &WordLists) -> bool {
    location.text().parse::<u64>().is_ok()
        && !of_repository(location, words).is("shelf")
        && name_of_code(location, words).is_none()
}

pub fn of_address<'w, 'd>(url: Element<'d>, words: &'w WordLists) -> Sense<'w, 'd> {
    let of = |element, attribute| Sense::of(element, attribute, "address", words);
    let wrapper = url.parent_named("location").map_or(Sense::Plain, |location| of(location, "displayLabel"));
    let captions = of(url, "displayLabel").and(of(url, "note")).and(wrapper);
    // Where MODS's own attributes say that it leads to the item, a caption may be anything.
    let is_stated = url.attribute("access").is_some() || url.attribute("usage").is_some();
    let stated = if is_stated { captions.if_known() } else { captions }.and(of(url, "access"));
    let text = url.text();
    let is_of_repository = || url.parent().is_some_and(|location| location.first("physicalLocation").is_some());
    match stated {
        _ if is_stated => stated,
        // The front page of a site, beside a repository, is that repository's.
        Sense::Plain if is_front_page(&text) && url.attribute("displayLabel").is_none() && is_of_repository() => {
            Sense::Other
        }
        _ => stated.and(Sense::named(words.of_text("address-text", &text))),
    }
}

fn is_front_page(address: &str) -> bool {
    address.split_once("://").is_some_and(|(_, rest)| !rest.trim_end_matches('/').contains(['/', '?', '#']))
}

/// What the record calls an address, if that says more than its predicate: `Hathi Trust (Volume 1)`.
pub fn caption(url: Element<'_>, words: &WordLists) -> Option<String> {
    let label = url.attribute("displayLabel").or_else(|| url.parent_named("location")?.attribute("displayLabel"));
    let says_more = |label: &str| !matches!(words.of_qualifier("address", label), Some(PLAIN | "preview"));
    let label = label.filter(|label| says_more(label) || url.attribute("note").is_some());
    let caption = match (label, url.attribute("note")) {
        (Some(label), Some(note)) => format!("{label} ({note})"),
        (label, note) => label.or(note)?.into_owned(),
    };
    Some(crate::text::composed(caption.into()).into_owned())
}

pub fn is_address(element: Element<'_>) -> bool {
    matches!(element.name(), "url" | "electronicLocator")
}
