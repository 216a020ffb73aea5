//! The heading of any element.

use super::attribute::is_country_code;
use super::words::{Heading, abbreviated, term};
use super::{name, part, punctuation, subject, text, title};
use crate::xml::Element;

/// The heading of a name, title or subject, or else the element's text as a term. None if it has no words.
pub fn heading(element: Element<'_>) -> Option<Heading<'_>> {
    match element.name() {
        "name" if element.parent_named("degree").is_some() => term(element),
        "name" | "agent" | "alternativeName" => name::heading(element),
        "titleInfo" => title::heading(element),
        "relatedItem" if element.has_children() => title::main(element).and_then(title::heading),
        "datafield" => title::from_marc_field(element),
        "subject" => subject_heading(element),
        "hierarchicalGeographic" => subject::hierarchy(element),
        "geographicCode" => subject::area_code(element),
        "extent" | "total" => part::extent(element),
        "edition" => abbreviated(element),
        "part" => part::citation(element),
        // Their punctuation is part of the value, so it is not trimmed.
        "identifier" | "url" | "electronicLocator" | "classification" | "shelfLocator" | "coordinates" => {
            Heading::from_text(text::line(element), element)
        }
        // MARC fills a code that nobody gave with bars.
        "placeTerm" if is_country_code(element) && element.text().contains('|') => None,
        "placeTerm" | "publisher" => Heading::from_text(punctuation::with_both_brackets(term(element)?.text), element),
        _ => term(element),
    }
}

/// `Vale, Ona. Poems--Translations`, with the parts in the record's order.
fn subject_heading(subject: Element<'_>) -> Option<Heading<'_>> {
    let (mut heading, mut previous) = (Heading::default(), None::<Element<'_>>);
    for (part, words) in subject::parts(subject).filter_map(|part| Some((part, self::heading(part)?))) {
        let separator = match previous {
            Some(name) if name.name() == "name" && part.name() == "titleInfo" => ". ",
            Some(start) if start.has_attribute("point", "start") && part.has_attribute("point", "end") => "-",
            _ => "--",
        };
        heading.append(separator, words);
        previous = Some(part);
    }
    heading.finished().or_else(|| subject.has_own_text().then(|| term(subject))?)
}
