//! Where a record may give the IRI of a heading.

use super::link::{Link, identifiers, in_text, own};
use super::{parallel_forms, subject};
use crate::xml::Element;

/// The likeliest first.
pub fn iri_candidates(element: Element<'_>) -> Vec<Link<'_>> {
    let subject = element.parent_named("subject");
    let mut links: Vec<_> = match element.name() {
        // Their links lead to more about them, and cannot stand in for their words.
        "identifier" | "classification" | "relatedItem" | "shelfLocator" | "extent" | "part" => return Vec::new(),
        "titleInfo" if subject.is_none() => return Vec::new(),
        "physicalLocation" => own(element).take(usize::from(element.attribute("valueURI").is_some())).collect(),
        _ => own(element).collect(),
    };
    // An IRI on a subject names the whole heading, and so a part only if there is no other.
    if let Some(subject) = subject.filter(|subject| own(*subject).next().is_some()) {
        let mut parts = subject::parts(subject);
        if parts.next().is_some_and(|part| part.index() == element.index()) && parts.next().is_none() {
            links.extend(own(subject));
        }
    }
    match element.name() {
        "name" | "agent" => {
            links.extend(identifiers(element));
            for form in parallel_forms(element).into_iter().filter(|form| form.index() != element.index()) {
                links.extend(own(form).chain(identifiers(form)));
            }
        }
        "placeIdentifier" => links.extend(in_text(element)),
        "url" | "electronicLocator" if element.has_own_text() => {
            links.insert(0, Link { written: element.text(), element, is_text: true })
        }
        _ => {}
    }
    links
}
