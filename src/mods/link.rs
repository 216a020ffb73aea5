//! The IRI of a name or term: where a record gives it, whether it is sound, and how its owner spells it.

use std::borrow::Cow;

use oxrdf::NamedNode;

use crate::xml::Element;

/// What a record's IRI may start with. `ttp://` or `lcsh:` would pass for an IRI, and lead nowhere.
const SCHEMES: [&str; 10] =
    ["http://", "https://", "ftp://", "urn:", "info:", "ark:", "doi:", "hdl:", "mailto:", "tag:"];
/// At these, the IRI of every term has a number in it.
const NUMBERING: [&str; 12] = [
    "vocab.getty.edu",
    "viaf.org",
    "orcid.org",
    "isni.org",
    "ror.org",
    "id.worldcat.org",
    "geonames.org",
    "sws.geonames.org",
    "wikidata.org",
    "id.nlm.nih.gov",
    "d-nb.info",
    "rightsstatements.org",
];

/// What may be an IRI, as the record wrote it.
pub struct Link<'d> {
    pub written: Cow<'d, str>,
    /// The element that has it, as an attribute or as its text.
    pub element: Element<'d>,
    pub is_text: bool,
}

/// Its own `valueURI` and `xlink:href`.
pub fn own(element: Element<'_>) -> impl Iterator<Item = Link<'_>> {
    let written = ["valueURI", "href"].into_iter().filter_map(move |name| element.attribute(name));
    written.map(move |written| Link { written, element, is_text: false })
}

/// Its text, if that is nothing but an address.
pub fn in_text(element: Element<'_>) -> Option<Link<'_>> {
    let written = element.text();
    is_address(&written).then_some(Link { written, element, is_text: true })
}

pub fn is_address(text: &str) -> bool {
    has_scheme(text) && !text.contains(' ')
}

/// Every address that the element gives: in its attributes, as its whole text, and in HTML links.
pub fn addresses(element: Element<'_>) -> Vec<Link<'_>> {
    let attribute = |written| Link { written, element, is_text: false };
    let given = own(element).chain(element.attribute("altFormat").map(attribute));
    let mut links: Vec<_> = given.flat_map(one_by_one).collect();
    if !matches!(element.name(), "relatedItem" | "titleInfo") {
        links.extend(in_text(element).filter(|_| !matches!(element.name(), "note" | "abstract" | "tableOfContents")));
        let anchors = super::text::anchors(element).into_iter().filter(|address| has_scheme(address));
        links.extend(anchors.map(|address| attribute(address.into())));
    }
    links
}

/// Some records list several addresses in one attribute.
fn one_by_one(link: Link<'_>) -> Vec<Link<'_>> {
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

/// The `nameIdentifier`s that are IRIs, or whose type makes them so.
pub fn identifiers(name: Element<'_>) -> impl Iterator<Item = Link<'_>> {
    name.all("nameIdentifier").filter_map(|element| {
        let kind =
            element.attribute("type").or_else(|| element.attribute("typeURI")).unwrap_or_default().to_lowercase();
        let number = element.text();
        let is_number = |lengths: std::ops::RangeInclusive<usize>, number: &str| {
            lengths.contains(&number.len()) && number.trim_end_matches('X').bytes().all(|byte| byte.is_ascii_digit())
        };
        let written = match number.replace([' ', '-'], "") {
            _ if has_scheme(&number) => return in_text(element),
            _ if number.starts_with('(') => respelt(&number)?.0,
            _ if kind.contains("orcid") || number.starts_with("orcid.org/") => orcid(number.rsplit('/').next()?)?,
            digits if kind.contains("isni") && is_number(16..=16, &digits) => format!("https://isni.org/isni/{digits}"),
            digits if kind.contains("viaf") && is_number(1..=22, &digits) => format!("https://viaf.org/viaf/{digits}"),
            _ if kind.contains("wikidata") && is_number(1..=12, number.strip_prefix('Q')?) => {
                format!("http://www.wikidata.org/entity/{number}")
            }
            _ => return None,
        };
        Some(Link { written: written.into(), element, is_text: true })
    })
}

fn has_scheme(iri: &str) -> bool {
    SCHEMES.iter().any(|scheme| {
        iri.len() > scheme.len() && iri.get(..scheme.len()).is_some_and(|own| own.eq_ignore_ascii_case(scheme))
    })
}

/// Without angle brackets, or the `.html` that makes an authority's term the page about it.
pub fn trimmed(written: &str) -> &str {
    let iri = written.trim_start_matches('<').trim_end_matches('>').trim();
    iri.strip_suffix(".html").filter(|_| is_at_authority(iri)).unwrap_or(iri)
}

fn is_at_authority(iri: &str) -> bool {
    address(iri).is_some_and(|(host, _)| matches!(host, "id.loc.gov" | "vocab.getty.edu"))
}

/// The host without `www.`, and the path.
fn address(iri: &str) -> Option<(&str, &str)> {
    let (_, address) = iri.split_once(':')?;
    let address = address.strip_prefix("//")?;
    let (host, path) = address.split_once('/').unwrap_or((address, ""));
    Some((host.trim_start_matches("www."), path))
}

/// None if it is no IRI, or the address of a whole vocabulary, which forms leave where a term's should be.
pub fn sound(iri: &str, element: Element<'_>) -> Option<NamedNode> {
    let is_vocabulary = iri.ends_with(['/', '#'])
        && (is_at_authority(iri) || element.exact_attribute("authorityURI").is_some_and(|own| own == iri));
    let names_no_term = address(iri).is_some_and(|(host, path)| {
        let digits = || path.bytes().filter(u8::is_ascii_digit).count();
        match host {
            // Its oldest IRIs have the number right after `authorities/`.
            "id.loc.gov" => path.split('/').nth(2).is_none() && digits() < 6,
            host => NUMBERING.contains(&host) && digits() == 0,
        }
    });
    (has_scheme(iri) && !is_vocabulary && !names_no_term).then(|| parsed(iri))?
}

/// Nearly all are so plain that they need no parser, which took a twentieth of a conversion.
fn parsed(iri: &str) -> Option<NamedNode> {
    let rest = iri.strip_prefix("http://").or_else(|| iri.strip_prefix("https://"));
    let is_plain = |rest: &str| {
        rest.bytes().fold(true, |all, byte| all & (byte.is_ascii_alphanumeric() | matches!(byte, b'-'..=b'/' | b'_')))
    };
    if rest.is_some_and(is_plain) { Some(NamedNode::new_unchecked(iri)) } else { NamedNode::new(iri).ok() }
}

/// The IRI as its owner spells it, and the owner's name. None if we know no owner, or it is spelt so already.
pub fn respelt(iri: &str) -> Option<(String, &'static str)> {
    let (spelling, owner) = match iri.strip_prefix('(').and_then(|rest| rest.split_once(')')) {
        // MARC's way to write an identifier, which its stylesheet copies.
        Some(("OCoLC", number)) => (fast(number.strip_prefix("fst")?)?, "FAST"),
        Some(("orcid", number)) => (orcid(number)?, "ORCID"),
        Some(("uri", iri)) => respelt(iri.trim()).unwrap_or_else(|| (iri.trim().to_owned(), "MARC's $0")),
        Some(_) => return None,
        None => by_host(iri)?,
    };
    (spelling != iri).then_some((spelling, owner))
}

fn by_host(iri: &str) -> Option<(String, &'static str)> {
    // Most are of these two, and right as they stand.
    let path = ["http://id.loc.gov/", "http://vocab.getty.edu/"].iter().find_map(|start| iri.strip_prefix(start));
    if path.is_some_and(|path| {
        !path.bytes().any(|byte| byte == b'.') && !path.ends_with('/') && !path.starts_with("page/")
    }) {
        return None;
    }
    let (host, path) = address(iri).filter(|_| iri.starts_with("http"))?;
    let bare = path.split('?').next()?.trim_end_matches('/');
    let steps = || bare.split('/');
    let number = |step: Option<&str>| {
        step.filter(|step| !step.is_empty() && step.bytes().all(|byte| byte.is_ascii_digit())).map(str::to_owned)
    };
    let without_format =
        || [".html", ".rdf", ".json", ".nt"].iter().find_map(|ending| bare.strip_suffix(ending)).unwrap_or(bare);
    Some(match host {
        "id.loc.gov" if steps().nth(2).is_some() && !path.contains('?') => {
            (format!("http://id.loc.gov/{}", without_format()), "the Library of Congress")
        }
        "vocab.getty.edu" if !path.contains('?') => {
            (format!("http://vocab.getty.edu/{}", without_format().trim_start_matches("page/")), "the Getty")
        }
        "id.worldcat.org" => (fast(bare.strip_prefix("fast/")?.trim_start_matches("fst"))?, "FAST"),
        "geonames.org" | "sws.geonames.org" => {
            (format!("https://sws.geonames.org/{}/", number(steps().next())?), "GeoNames")
        }
        // A member library's record, which VIAF names with a bar that no IRI may have.
        "viaf.org" if path.contains('|') && !path.contains("://") => (iri.replace('|', "%7C"), "VIAF"),
        "viaf.org" => {
            let id = number(bare.trim_start_matches("en/").strip_prefix("viaf/")?.split(['/', '#']).next())?;
            (format!("https://viaf.org/viaf/{id}"), "VIAF")
        }
        "wikidata.org" => {
            let id = number(bare.strip_prefix("wiki/Q").or_else(|| bare.strip_prefix("entity/Q")))?;
            (format!("http://www.wikidata.org/entity/Q{id}"), "Wikidata")
        }
        "orcid.org" => (orcid(bare)?, "ORCID"),
        "rightsstatements.org" => match steps().collect::<Vec<_>>()[..] {
            ["vocab" | "page", code, version] => {
                (format!("http://rightsstatements.org/vocab/{code}/{version}/"), "RightsStatements.org")
            }
            _ => return None,
        },
        "creativecommons.org" => {
            let is_page = |step: &&str| ["legalcode", "deed", "rdf"].iter().any(|page| step.starts_with(page));
            let licence: Vec<_> = steps().take_while(|step| !is_page(step)).collect();
            let is_licence = matches!(licence[..], ["licenses" | "publicdomain", _, _] | ["licenses", _, _, _]);
            (is_licence.then(|| format!("http://creativecommons.org/{}/", licence.join("/")))?, "Creative Commons")
        }
        _ => return None,
    })
}

fn fast(number: &str) -> Option<String> {
    Some(format!("http://id.worldcat.org/fast/{}", number.parse::<u64>().ok()?))
}

fn orcid(number: &str) -> Option<String> {
    let digits = number.trim().replace(['-', ' '], "").to_uppercase();
    let is_orcid =
        digits.len() == 16 && digits.strip_suffix('X').unwrap_or(&digits).bytes().all(|byte| byte.is_ascii_digit());
    is_orcid
        .then(|| format!("https://orcid.org/{}-{}-{}-{}", &digits[..4], &digits[4..8], &digits[8..12], &digits[12..]))
}

#[cfg(test)]
proptest::proptest! {
    #[test]
    fn an_iri_is_sound_only_if_oxrdf_says_so(iri in "https?://[-./_a-zA-Z0-9]{0,12}[ -~]?") {
        assert_eq!(parsed(&iri), NamedNode::new(&iri).ok());
    }
}
