//! What an element's attributes say of its kind.

use super::relatives::around;
use crate::text::fold;
use crate::xml::Element;

/// What an element calls itself: its `displayLabel`, or else its `type` or the scheme of a classification.
pub fn label(element: Element<'_>) -> Option<String> {
    let kind = if element.name() == "classification" { "authority" } else { "type" };
    let written = element.attribute("displayLabel").or_else(|| element.attribute(kind))?;
    Some(crate::text::composed(written.trim_end_matches([':', ' ']).into()).into_owned())
        .filter(|label| !label.is_empty())
}

/// The words by which a table may know what kind of thing an element holds, the most telling first.
pub fn kinds(element: Element<'_>) -> impl Iterator<Item = std::borrow::Cow<'_, str>> {
    // The type of a date or a name says nothing of the event, and a `dateIssued` is one whatever its label.
    let attributes: &[&str] = match element.name() {
        "dateOther" | "note" => &["type", "displayLabel"],
        "classification" => &["authority"],
        "url" => &["access"],
        "identifier" if element.has_attribute("type", "local") && element.attribute("displayLabel").is_some() => {
            &["displayLabel"]
        }
        "identifier" | "accessCondition" => &["type"],
        "relatedItem" => &["type", "otherType"],
        _ => &[],
    };
    let event = matches!(element.name(), "place" | "placeTerm" | "placeIdentifier" | "publisher" | "agent")
        .then(|| around(element).find(|above| above.name() == "originInfo")?.attribute("eventType"));
    let given = attributes.iter().filter_map(move |name| element.attribute(name));
    given.chain(event.flatten()).chain([element.name().into()])
}

/// True if an `originInfo` describes the scan or its deposit, and not the making of the item.
pub fn is_of_scan(origin: Element<'_>) -> bool {
    const EVENTS: [&str; 7] = ["digiti", "scan", "reformat", "deposit", "ingest", "upload", "migrat"];
    let said = ["eventType", "displayLabel"].into_iter().filter_map(|name| origin.attribute(name));
    said.map(|event| fold(&event)).any(|event| {
        EVENTS.iter().any(|start| event.starts_with(start) && !event.starts_with("scandinav"))
            || ["digitalreproduction", "electronicreproduction", "digitalsurrogate"].contains(&event.as_str())
    })
}

/// True if it holds a code from MARC's list of countries, and not a name that is marked as one.
pub fn is_country_code(term: Element<'_>) -> bool {
    term.name() == "placeTerm" && term.has_attribute("authority", "marccountry") && term.text().len() <= 3
}

/// Whether an identifier is cancelled or invalid.
pub fn is_invalid(identifier: Element<'_>) -> bool {
    ["yes", "true"].iter().any(|word| identifier.has_attribute("invalid", word))
}
