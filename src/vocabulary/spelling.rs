//! IRIs as their owners spell them.

use std::borrow::Cow;

use super::known::{COMMONS, FAST, GEONAMES, GND, ISNI, LC, LCNAF, LCSH, ORCID, RIGHTS_STATEMENTS, VIAF, WIKIDATA};

/// What a record's IRI may start with. `ttp://` or `lcsh:` would pass for an IRI, and lead nowhere.
const SCHEMES: [&str; 10] =
    ["http://", "https://", "ftp://", "urn:", "info:", "ark:", "doi:", "hdl:", "mailto:", "tag:"];

pub fn is_address(text: &str) -> bool {
    has_scheme(text) && !text.contains(' ')
}

pub fn has_scheme(iri: &str) -> bool {
    let starts_with = |scheme: &str| iri.get(..scheme.len()).is_some_and(|start| start.eq_ignore_ascii_case(scheme));
    SCHEMES.iter().any(|scheme| iri.len() > scheme.len() && starts_with(scheme))
}

/// Without angle brackets, or the `.html` that makes an authority's term the page about it.
pub fn trimmed(written: &str) -> &str {
    let iri = written.trim_start_matches('<').trim_end_matches('>').trim();
    match iri.strip_suffix(".html") {
        Some(term) if is_at_authority(iri) => term,
        _ => iri,
    }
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

/// The IRI as its owner spells it, and the owner's name. None if we know no owner, or it is spelt so already.
pub fn respelt(iri: &str) -> Option<(String, &'static str)> {
    let (spelling, owner) = match iri.strip_prefix('(').and_then(|rest| rest.split_once(')')) {
        // MARC's way to write an identifier, which its stylesheet copies.
        Some(("OCoLC", number)) => (fast(number.strip_prefix("fst")?)?, "FAST"),
        Some(("orcid", number)) => (orcid(number)?, "ORCID"),
        Some(("uri", iri)) => by_host(iri.trim()).unwrap_or_else(|| (iri.trim().to_owned(), "MARC's $0")),
        Some(_) => return None,
        None => by_host(iri)?,
    };
    (spelling != iri).then_some((spelling, owner))
}

fn by_host(iri: &str) -> Option<(String, &'static str)> {
    // Most are of these two, and right as they stand.
    let path = ["http://id.loc.gov/", "http://vocab.getty.edu/"].iter().find_map(|start| iri.strip_prefix(start));
    let is_right = |path: &str| !path.contains('.') && !path.ends_with('/') && !path.starts_with("page/");
    if let Some(path) = iri.strip_prefix("info:lc/").filter(|path| path.split('/').count() == 3) {
        return Some((format!("http://id.loc.gov/{path}"), "the Library of Congress"));
    } else if path.is_some_and(is_right) || !iri.starts_with("http") {
        return None;
    }
    let (host, path) = address(iri)?;
    let bare = path.split('?').next()?.trim_end_matches('/');
    let steps = || bare.split('/');
    let is_number = |step: &&str| !step.is_empty() && step.bytes().all(|byte| byte.is_ascii_digit());
    let without_format =
        || [".html", ".rdf", ".json", ".nt"].iter().find_map(|ending| bare.strip_suffix(ending)).unwrap_or(bare);
    Some(match host {
        "id.loc.gov" if steps().nth(2).is_some() && !path.contains('?') => {
            (format!("http://id.loc.gov/{}", without_format()), "the Library of Congress")
        }
        "lccn.loc.gov" => (format!("{LC}{}/{bare}", scheme_of_number(bare)?), "the Library of Congress"),
        "d-nb.info" if bare.starts_with("gnd/") => (format!("{GND}{}", steps().nth(1)?), "the German National Library"),
        "vocab.getty.edu" if !path.contains('?') => {
            (format!("http://vocab.getty.edu/{}", without_format().trim_start_matches("page/")), "the Getty")
        }
        "id.worldcat.org" => (fast(bare.strip_prefix("fast/")?.trim_start_matches("fst"))?, "FAST"),
        "geonames.org" | "sws.geonames.org" => {
            (format!("{GEONAMES}{}/", steps().next().filter(is_number)?), "GeoNames")
        }
        // A member library's record, which VIAF names with a bar that no IRI may have.
        "viaf.org" if path.contains('|') && !path.contains("://") => (iri.replace('|', "%7C"), "VIAF"),
        "viaf.org" => {
            let id =
                bare.trim_start_matches("en/").strip_prefix("viaf/")?.split(['/', '#']).next().filter(is_number)?;
            (format!("{VIAF}{id}"), "VIAF")
        }
        "wikidata.org" => {
            let id = bare.strip_prefix("wiki/Q").or_else(|| bare.strip_prefix("entity/Q")).filter(is_number)?;
            (format!("{WIKIDATA}Q{id}"), "Wikidata")
        }
        "orcid.org" => (orcid(bare)?, "ORCID"),
        "rightsstatements.org" => {
            let ["vocab" | "page", code, version] = steps().collect::<Vec<_>>()[..] else { return None };
            (format!("{RIGHTS_STATEMENTS}{code}/{version}/"), "RightsStatements.org")
        }
        "creativecommons.org" => {
            let is_page = |step: &&str| ["legalcode", "deed", "rdf"].iter().any(|page| step.starts_with(page));
            let licence: Vec<_> = steps().take_while(|step| !is_page(step)).collect();
            let is_licence = matches!(licence[..], ["licenses" | "publicdomain", _, _] | ["licenses", _, _, _]);
            (is_licence.then(|| format!("{COMMONS}{}/", licence.join("/")))?, "Creative Commons")
        }
        _ => return None,
    })
}

/// The part of id.loc.gov's authorities that has numbers with its letters.
pub(super) fn scheme_of_number(number: &str) -> Option<&'static str> {
    let digits = number.trim_start_matches(|letter: char| letter.is_ascii_lowercase());
    let is_number =
        digits.starts_with(char::is_numeric) && digits.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b'-'));
    Some(match &number[..number.len() - digits.len()] {
        _ if !is_number => return None,
        "sh" => "subjects",
        "sj" => "childrensSubjects",
        "gf" => "genreForms",
        "mp" => "performanceMediums",
        "dg" => "demographicTerms",
        "n" | "nb" | "no" | "nr" | "ns" => "names",
        _ => return None,
    })
}

/// True for an IRI of the Library of Congress whose number cannot be one of its scheme, such as `subjects/n79021164`.
pub fn has_foreign_number(iri: &str) -> bool {
    const SCHEMES: [&str; 6] =
        ["subjects", "names", "genreForms", "childrensSubjects", "performanceMediums", "demographicTerms"];
    iri.strip_prefix(LC).and_then(|path| path.split_once('/')).is_some_and(|(scheme, number)| {
        scheme_of_number(number.split('#').next().unwrap_or(number)) != Some(scheme) && SCHEMES.contains(&scheme)
    })
}

fn fast(number: &str) -> Option<String> {
    Some(format!("{FAST}{}", number.parse::<u64>().ok()?))
}

fn orcid(number: &str) -> Option<String> {
    let digits = number.trim().replace(['-', ' '], "").to_uppercase();
    let is_orcid =
        digits.len() == 16 && digits.strip_suffix('X').unwrap_or(&digits).bytes().all(|byte| byte.is_ascii_digit());
    is_orcid.then(|| format!("{ORCID}{}-{}-{}-{}", &digits[..4], &digits[4..8], &digits[8..12], &digits[12..]))
}

/// True if it is an IRI with a scheme that we know.
pub fn is_whole_iri(iri: &str) -> bool {
    is_plainly_lc(iri) || is_address(iri) && oxrdf::NamedNodeRef::new(iri).is_ok()
}

/// As its publisher spells it.
pub fn spelling(iri: &str) -> Cow<'_, str> {
    if is_plainly_lc(iri) {
        return iri.into();
    }
    let iri = trimmed(iri);
    respelt(iri).map_or(iri.into(), |(spelling, _)| spelling.into())
}

/// A quick test, so that the millions of IRIs in LC's downloads need no closer look.
fn is_plainly_lc(iri: &str) -> bool {
    let is_plain = |id: &str| !id.is_empty() && id.bytes().all(|byte| byte.is_ascii_alphanumeric());
    [LCNAF, LCSH].iter().any(|namespace| iri.strip_prefix(namespace).is_some_and(is_plain))
}

/// True for the address of a whole vocabulary, which input forms put where a term's should be.
pub fn names_no_term(iri: &str) -> bool {
    let Some((host, path)) = address(iri) else { return false };
    let digits = || path.bytes().filter(u8::is_ascii_digit).count();
    match host {
        _ if iri.ends_with(['/', '#']) && is_at_authority(iri) => true,
        // Its oldest IRIs have the number right after `authorities/`.
        "id.loc.gov" => path.split('/').nth(2).is_none() && digits() < 6,
        _ => digits() == 0 && super::known::numbers_its_terms(host),
    }
}

/// The IRI of a person's identifier. `kind` is what the record calls it, in small letters.
pub fn from_identifier(kind: &str, number: &str) -> Option<String> {
    let is_number = |lengths: std::ops::RangeInclusive<usize>, number: &str| {
        lengths.contains(&number.len()) && number.trim_end_matches('X').bytes().all(|byte| byte.is_ascii_digit())
    };
    Some(match number.replace([' ', '-'], "") {
        _ if number.starts_with('(') => respelt(number)?.0,
        _ if kind.contains("orcid") || number.starts_with("orcid.org/") => orcid(number.rsplit('/').next()?)?,
        digits if kind.contains("isni") && is_number(16..=16, &digits) => format!("{ISNI}{digits}"),
        digits if kind.contains("viaf") && is_number(1..=22, &digits) => format!("{VIAF}{digits}"),
        digits if kind == "gnd" && is_number(2..=10, &digits) => format!("{GND}{number}"),
        _ if kind.contains("wikidata") && is_number(1..=12, number.strip_prefix('Q')?) => format!("{WIKIDATA}{number}"),
        _ => return None,
    })
}
