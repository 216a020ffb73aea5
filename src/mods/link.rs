//! The IRI of a name or term: where a record gives it, and whether it is sound.

use std::borrow::Cow;

use oxrdf::NamedNode;

use super::attribute::is_invalid;
use crate::text::scan::{among, any_byte, one_of};
use crate::vocabulary::{self, has_scheme, is_address};
use crate::xml::Element;

/// What may be an IRI, as the record wrote it.
pub struct Link<'d> {
    pub written: Cow<'d, str>,
    /// The element that has it, as an attribute or as its text.
    pub element: Element<'d>,
    pub is_text: bool,
}

impl Link<'_> {
    pub fn is_address(&self) -> bool {
        is_address(vocabulary::trimmed(&self.written))
    }
}

/// Its own `valueURI` and `xlink:href`.
pub fn in_attributes(element: Element<'_>) -> impl Iterator<Item = Link<'_>> {
    let written = ["valueURI", "href"].into_iter().filter_map(move |name| element.attribute(name));
    written.map(move |written| Link { written, element, is_text: false })
}

/// Its text, if that is nothing but an address.
pub fn in_text(element: Element<'_>) -> Option<Link<'_>> {
    let written = match element.text().split_once('?') {
        // A space in a query is a slip, where one elsewhere starts a remark.
        Some((page, query))
            if element.name() == "url" && query.contains(' ') && !query.contains("://") && !query.contains('(') =>
        {
            format!("{page}?{}", query.replace(' ', "%20")).into()
        }
        _ => element.text(),
    };
    is_address(&written).then_some(Link { written, element, is_text: true })
}

/// Every address that the element gives: in its attributes, as its whole text, and in HTML links.
pub fn addresses(element: Element<'_>) -> Vec<Link<'_>> {
    let is_prose = matches!(element.name(), "note" | "abstract" | "tableOfContents");
    let has_only_labels = || element.attribute_names().all(|name| matches!(name, "type" | "displayLabel"));
    if is_prose && has_only_labels() && element.plain_text().is_some() {
        return Vec::new();
    }
    let attribute = |written| Link { written, element, is_text: false };
    let given = in_attributes(element).chain(element.attribute("altFormat").map(attribute));
    let mut links: Vec<_> = given.flat_map(split_addresses).collect();
    if !matches!(element.name(), "relatedItem" | "titleInfo") {
        if !is_prose {
            links.extend(in_text(element));
        }
        let anchors = super::text::anchors(element).into_iter().filter(|address| has_scheme(address));
        links.extend(anchors.map(|address| attribute(address.into())));
    }
    links
}

/// Some records list several addresses in one attribute.
fn split_addresses(link: Link<'_>) -> Vec<Link<'_>> {
    if !link.written.contains(' ') {
        return vec![link];
    }
    let pieces = link.written.split(' ').map(|piece| piece.trim_end_matches([';', ',', '|']));
    let pieces: Vec<_> = pieces.filter(|piece| !piece.is_empty()).collect();
    if pieces.is_empty() || !pieces.iter().copied().all(has_scheme) {
        return vec![link];
    }
    pieces.into_iter().map(|piece| Link { written: piece.to_owned().into(), ..link }).collect()
}

/// The valid `nameIdentifier`s that are IRIs, or whose type makes them so. Before MODS had those, an ORCID was a
/// `description`.
pub fn identifiers(name: Element<'_>) -> impl Iterator<Item = Link<'_>> {
    name.children().filter_map(|element| match element.name() {
        "nameIdentifier" if !is_invalid(element) => as_iri(element),
        "description" => {
            let (text, mut kinds) = (element.text(), element.attributes().iter().map(|kind| kind.value()));
            let (label, number) = text.rsplit_once(['=', '/', ':', ' ']).unwrap_or(("", &text));
            let names_orcid = |words: &str| words.len() < 40 && words.to_ascii_lowercase().contains("orcid");
            let is_orcid = names_orcid(label) || (label.is_empty() && kinds.any(|kind| names_orcid(&kind)));
            let written = if is_orcid { vocabulary::from_identifier("orcid", number) } else { None }?;
            Some(Link { written: written.into(), element, is_text: true })
        }
        _ => None,
    })
}

pub(super) fn as_iri(identifier: Element<'_>) -> Option<Link<'_>> {
    let number = identifier.text();
    if has_scheme(&number) {
        return in_text(identifier);
    }
    let kind = identifier.attribute("type").or_else(|| identifier.attribute("typeURI")).unwrap_or_default();
    let written = vocabulary::from_identifier(&kind.to_lowercase(), &number)?;
    Some(Link { written: written.into(), element: identifier, is_text: true })
}

/// The `xlink:href` of a name, where that is an id in the library's own list and no address.
pub fn local_reference(name: Element<'_>) -> Option<Cow<'_, str>> {
    let is_name = matches!(name.name(), "name" | "agent");
    name.attribute("href").filter(|id| is_name && !id.contains([':', '/', ' ']) && id.contains(char::is_alphanumeric))
}

/// None if it is no IRI, or the address of a whole vocabulary, which forms leave where a term's should be.
pub fn sound(iri: &str, element: Element<'_>) -> Option<NamedNode> {
    let is_stated_vocabulary =
        iri.ends_with(['/', '#']) && element.exact_attribute("authorityURI").as_deref() == Some(iri);
    (has_scheme(iri) && !is_stated_vocabulary && !vocabulary::names_no_term(iri)).then(|| parsed(iri))?
}

/// Nearly all are so plain that they need no parser, which took a twentieth of a conversion.
fn parsed(iri: &str) -> Option<NamedNode> {
    let usual =
        |block| among(block, b'a', b'z') | among(block, b'A', b'Z') | among(block, b'-', b'9') | one_of(block, *b"_");
    let is_plain = |text: &str| !any_byte(text, |block| !usual(block));
    let is_escape = |piece: &str| piece.get(..2).is_some_and(|hex| hex.bytes().all(|byte| byte.is_ascii_hexdigit()));
    let rest = iri.strip_prefix("http://").or_else(|| iri.strip_prefix("https://"));
    let mut pieces = rest.into_iter().flat_map(|rest| rest.split('%'));
    let is_sound = pieces.next().is_some_and(is_plain) && pieces.all(|piece| is_escape(piece) && is_plain(piece));
    if is_sound { Some(NamedNode::new_unchecked(iri)) } else { NamedNode::new(iri).ok() }
}

#[cfg(test)]
proptest::proptest! {
    #[test]
    fn an_iri_is_sound_only_if_oxrdf_says_so(iri in "https?://[-./_a-zA-Z0-9]{0,12}(%[0-9a-h]{0,3})?[ -~]?") {
        assert_eq!(parsed(&iri), NamedNode::new(&iri).ok());
    }
}
