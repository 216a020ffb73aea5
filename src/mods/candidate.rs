//! Where a record may give the IRI of a heading.

use super::link::{self, Link, identifiers, in_text};
use super::{parallel_forms, subject};
use crate::xml::Element;

/// The likeliest first.
pub fn iri_candidates(element: Element<'_>) -> Vec<Link<'_>> {
    // A link on these leads to more about them, and cannot replace their text.
    if matches!(element.name(), "identifier" | "classification" | "relatedItem" | "shelfLocator" | "extent" | "part") {
        return Vec::new();
    }
    let subject = element.parent_named("subject");
    let mut links: Vec<_> = match element.name() {
        "titleInfo" if subject.is_none() => return Vec::new(),
        "subject" if element.attribute("valueURI").is_none() && is_shared_address(element) => return Vec::new(),
        "physicalLocation" if element.attribute("valueURI").is_none() => Vec::new(),
        "physicalLocation" => link::in_attributes(element).take(1).collect(),
        _ if let Some(id) = link::local_reference(element) => {
            link::in_attributes(element).filter(|link| link.written != id).collect()
        }
        _ => link::in_attributes(element).collect(),
    };
    // An IRI on a subject names the whole heading, so it names a part only if that is the only part.
    if let Some(subject) = subject.filter(|subject| link::in_attributes(*subject).next().is_some()) {
        let mut parts = subject::parts(subject);
        if parts.next().is_some_and(|part| part.index() == element.index()) && parts.next().is_none() {
            links.extend(link::in_attributes(subject));
        }
    }
    match element.name() {
        "name" | "agent" => {
            links.extend(identifiers(element));
            for form in parallel_forms(element).into_iter().filter(|form| form.index() != element.index()) {
                links.extend(link::in_attributes(form).chain(identifiers(form)));
            }
        }
        "placeIdentifier" => links.extend(in_text(element)),
        "url" | "electronicLocator" if element.has_own_text() => {
            let as_written = || Link { written: element.text(), element, is_text: true };
            links.insert(0, in_text(element).unwrap_or_else(as_written));
        }
        _ => {}
    }
    links
}

/// A local id is shared by the forms of one subject in several languages, and is no IRI anyway.
fn is_shared_address(subject: Element<'_>) -> bool {
    link::local_reference(subject).is_none() && subject.attribute("lang").is_none() && subject::shares_its_link(subject)
}
