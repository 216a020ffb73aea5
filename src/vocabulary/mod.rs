//! All that we know of each vocabulary: its name, its IRIs, how they are spelt, and what records call it.

mod kinds;
mod known;
pub mod rights;
mod spelling;

pub use kinds::Kinds;
pub use known::{
    CHILDREN, FAST, LC, LCNAF, LCSH, RELATORS, SUBJECTS, Vocabulary, address_and_code, scheme, with_headings,
};
pub use spelling::{
    from_identifier, has_foreign_number, has_scheme, is_address, is_whole_iri, names_no_term, respelt, spelling,
    trimmed,
};

use crate::text::fold;

/// What the IRIs of one vocabulary share: all but their last step.
pub fn namespace(iri: &str) -> &str {
    iri.trim_end_matches('/').rfind(['/', '#', ':']).map_or("", |end| &iri[..=end])
}

/// True if the IRI of a term lies below that of a scheme.
pub fn is_in_scheme(term: &str, scheme: &str) -> bool {
    let bare = |iri| str::split_once(iri, "://").map(|(_, rest)| rest.trim_start_matches("www."));
    let rest = bare(term).zip(bare(scheme)).and_then(|(term, scheme)| term.strip_prefix(scheme.trim_end_matches('/')));
    rest.is_some_and(|rest| rest.starts_with(['/', '#']))
}

/// True if an `authority` attribute says nothing.
pub fn is_blank(attribute: &str) -> bool {
    matches!(fold(attribute).as_str(), "" | "none" | "unknown" | "na")
}

/// True if an `authority` or `authorityURI` attribute means the vocabulary of `iri`, which the authority `name` has.
pub fn is_named(attribute: &str, iri: &str, name: &str) -> bool {
    if let Some((_, address)) = attribute.split_once("://") {
        let address = address.trim_start_matches("www.").trim_end_matches(".html").trim_end_matches('/');
        let is_below = |address: &str| iri.split_once("://").is_some_and(|(_, rest)| rest.starts_with(address));
        let getty_code = address.strip_prefix("getty.edu/research/tools/vocabularies/");
        // Some records give the heading's own IRI, or LCSH's address for a name.
        return is_below(address)
            || getty_code.is_some_and(|code| is_named(&fold(code), iri, name))
            || with_headings(&spelling(attribute)).zip(with_headings(iri)).is_some_and(|(a, b)| a.title == b.title)
            || (LCSH.ends_with(&format!("{address}/")) && iri.starts_with(LCNAF));
    }
    let code = fold(attribute);
    match with_headings(iri) {
        Some(vocabulary) => vocabulary.codes.contains(&code.as_str()),
        None if code == "local" => !iri.starts_with("http://id.loc.gov/"),
        // MeSH, Homosaurus and the like have their code in their IRIs.
        None => code == fold(name) || namespace(iri).split(['/', '.', ':']).any(|step| fold(step) == code),
    }
}

/// The IRIs of the LC numbers in a note: `covered by the heading {…} (DLC)sh 85021262`.
pub fn cited_in(note: &str) -> impl Iterator<Item = String> {
    note.split("(DLC)").skip(1).filter_map(|rest| {
        let (prefix, rest) = rest.split_at(rest.find(|letter: char| letter.is_ascii_digit())?);
        let number = rest.split(|letter: char| !letter.is_ascii_digit()).next()?;
        let prefix = prefix.trim();
        let scheme = spelling::scheme_of_number(&format!("{prefix}{number}"))?;
        Some(format!("{LC}{scheme}/{prefix}{number}"))
    })
}
