//! What an identifier identifies, and whether it has the shape of its scheme.

use std::borrow::Cow;

use super::{Sense, WordLists};
use crate::vocabulary::has_scheme;
use crate::xml::Element;

/// A type that no list has leaves it an identifier, since it is written before the number.
pub fn sense<'w, 'd>(identifier: Element<'d>, words: &'w WordLists) -> Sense<'w, 'd> {
    let meaning = |attribute| words.of_text("identifier", &identifier.attribute(attribute)?);
    Sense::named(meaning("type")).and(Sense::named(meaning("displayLabel")))
}

/// Its type. A local one is told by its label.
pub fn scheme(identifier: Element<'_>) -> Option<Cow<'_, str>> {
    let kind = identifier.attribute("type")?;
    if kind.eq_ignore_ascii_case("local") { identifier.attribute("displayLabel").or(Some(kind)) } else { Some(kind) }
}

/// False where a form has put a file's name under `doi`.
pub fn is_well_formed(identifier: Element<'_>) -> bool {
    let Some(kind) = identifier.attribute("type") else { return true };
    let is = |schemes: &[&str]| schemes.iter().any(|scheme| kind.eq_ignore_ascii_case(scheme));
    let has_digits = |least| identifier.text().bytes().filter(u8::is_ascii_digit).count() >= least;
    match () {
        () if is(&["doi"]) => identifier.text().split_once("10.").is_some_and(|(_, rest)| rest.contains('/')),
        () if is(&["isbn"]) => has_digits(9),
        () if is(&["issn", "eissn", "issn-l"]) => has_digits(7),
        () if is(&["oclc", "lccn", "pmid"]) => has_digits(1),
        () if is(&["urn", "ark"]) => identifier.text().contains([':', '/']),
        () if is(&["uri"]) => has_scheme(&identifier.text()),
        () => true,
    }
}
