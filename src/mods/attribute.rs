//! What single attributes say of an element.

use crate::xml::Element;

/// What an element calls itself: its `displayLabel`, or else its `type` or the scheme of a classification.
pub fn label(element: Element<'_>) -> Option<String> {
    let kind = if element.name() == "classification" { "authority" } else { "type" };
    let written = element.attribute("displayLabel").or_else(|| element.attribute(kind))?;
    let length = written.bytes().rposition(|byte| byte != b':' && byte != b' ')? + 1;
    Some(crate::text::composed(written[..length].into()).into_owned())
}

/// True if it holds a code from MARC's list of countries, and not a name that is marked as one.
pub fn is_country_code(term: Element<'_>) -> bool {
    term.name() == "placeTerm" && term.has_attribute("authority", "marccountry") && term.text().len() <= 3
}

/// Whether an identifier is cancelled or invalid.
pub fn is_invalid(identifier: Element<'_>) -> bool {
    identifier
        .attribute("invalid")
        .is_some_and(|stated| ["yes", "true"].iter().any(|word| stated.eq_ignore_ascii_case(word)))
}
