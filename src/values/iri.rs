//! Where a value's IRI stands in the XML, with the attributes that go with it.

use super::occurrence::sole_subject;
use super::schema;
use crate::vocabulary;
use crate::xml::{Draft, Element};

const XLINK: &str = "http://www.w3.org/1999/xlink";
pub const LINKS: [&str; 2] = ["valueURI", "href"];
pub const AUTHORITIES: [&str; 2] = ["authority", "authorityURI"];

pub fn has_link(draft: &Draft) -> bool {
    LINKS.iter().any(|name| draft.attribute(name).is_some())
}

/// True if the part's IRI belongs on the subject whose only part it is.
pub fn is_on_subject(part: Element<'_>) -> bool {
    let has = |element: Element<'_>, names: &[&str]| names.iter().any(|name| element.attribute(name).is_some());
    let is_linked = |subject| has(subject, &LINKS) || (has(subject, &AUTHORITIES) && !has(part, &AUTHORITIES));
    !has(part, &LINKS) && sole_subject(part).is_some_and(is_linked)
}

/// A new `href` gets its namespace.
pub fn set_attribute(draft: &mut Draft, name: &str, value: &str) {
    if name == "href" && draft.attribute(name).is_none() {
        draft.set_attribute("xmlns:xlink", XLINK);
        draft.set_attribute("xlink:href", value);
    } else {
        draft.set_attribute(name, value);
    }
}

/// The pieces of a split value are still of its vocabulary, so they keep its `authority`.
pub fn set_iri(draft: &mut Draft, iri: Option<&str>, is_split: bool) {
    let is_link = !schema::takes_value_uri(draft.name()) && draft.attribute("valueURI").is_none();
    let Some(iri) = iri else {
        // Without an authority the parts of a subject would fall apart into terms.
        let keeps_authority = is_split || is_link || (draft.name() == "subject" && draft.children().nth(1).is_some());
        let loses_authority = !keeps_authority && schema::takes_any_authority(draft.name());
        let authorities = if loses_authority { &AUTHORITIES[..] } else { &[] };
        return LINKS.iter().chain(authorities).for_each(|name| draft.remove_attribute(name));
    };
    match draft.attribute("href") {
        Some(_) if draft.attribute("valueURI").is_none() => draft.set_attribute("href", iri),
        None if is_link => set_attribute(draft, "href", iri),
        link => {
            if link == draft.attribute("valueURI") {
                draft.remove_attribute("href");
            }
            draft.set_attribute("valueURI", iri);
        }
    }
    let takes_code = !is_link && schema::takes_any_authority(draft.name());
    match vocabulary::address_and_code(iri) {
        Some((address, code)) if !is_link => {
            if takes_code {
                draft.set_attribute("authority", code);
            }
            draft.set_attribute("authorityURI", address);
        }
        _ if draft.attribute("authorityURI").is_some_and(|start| !start.is_empty() && iri.starts_with(&*start)) => {}
        _ => {
            draft.remove_attribute("authorityURI");
            if takes_code {
                draft.remove_attribute("authority");
            }
        }
    }
}
