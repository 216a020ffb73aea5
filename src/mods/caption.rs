//! What a note calls an element, with the qualifiers that say what it holds.

use super::{Sense, WordLists, is_invalid, label, language, location, origin};
use crate::text::{capitalised, in_words, push_new};
use crate::xml::Element;

/// Elements whose name, spelt out, would not tell a reader what they hold.
const CAPTIONS: [(&str, &str); 23] = [
    ("accessCondition", "rights"),
    ("holdingExternal", "holdings"),
    ("internetMediaType", "media type"),
    ("nameIdentifier", "identifier"),
    ("originInfo", "origin"),
    ("physicalLocation", "repository"),
    ("placeTerm", "place"),
    ("scriptTerm", "script"),
    ("shelfLocator", "shelf mark"),
    ("subLocation", "location"),
    ("targetAudience", "audience"),
    ("titleInfo", "title"),
    ("url", "address"),
    ("dateOther", "date"),
    ("geographic", "subject"),
    ("topic", "subject"),
    ("temporal", "subject"),
    ("hierarchicalGeographic", "place"),
    ("languageTerm", "language"),
    ("roleTerm", "role"),
    ("namePart", "name"),
    ("displayForm", "other form"),
    ("recordIdentifier", "record"),
];

/// `Date issued`, `Identifier (oclc)`, `Language of summary`. Where it stands alone, it has its wrappers' qualifiers too.
pub fn caption(element: Element<'_>, is_alone: bool, words: &WordLists) -> String {
    let known = CAPTIONS.iter().find(|(name, _)| *name == element.name());
    let mut caption = known.map_or_else(|| in_words(element.name()), |(_, caption)| (*caption).to_owned());
    let mut remarks = Vec::new();
    match element.name() {
        "identifier" | "nameIdentifier" if is_invalid(element) => {
            caption.insert_str(0, "cancelled or invalid ");
            remarks.extend(label(element));
        }
        "language" if let Some(part) = language::part(element, words) => caption.push_str(&format!(" of {part}")),
        _ if element.parent_named("degree").is_some() => caption.insert_str(0, "degree "),
        "physicalLocation" if matches!(location::of_repository(element, words), Sense::Other) => {
            caption = label(element).unwrap_or_else(|| "location".to_owned());
        }
        "physicalLocation" if is_alone && location::name_of_code(element, words).is_some() => {
            "code".clone_into(&mut caption)
        }
        "publisher" if is_alone && origin::may_be_of_scan(element, words) => {
            remarks.push("perhaps only of the digital copy".to_owned());
        }
        _ if element.attribute("displayLabel").is_some() => caption = label(element).unwrap_or(caption),
        "placeTerm" | "scriptTerm" | "languageTerm" | "roleTerm" => {}
        _ => remarks.extend(label(element).filter(|kind| kind != "code" || element.attribute("authority").is_none())),
    }
    let attributes: &[&str] = match element.name() {
        "url" => &["note"],
        "recordIdentifier" => &["source"],
        "identifier" if element.attribute("displayLabel").is_some() && !element.has_attribute("type", "local") => {
            &["type"]
        }
        "form" | "genre" | "physicalLocation" if is_alone => &["authority"],
        "placeTerm" if element.has_attribute("type", "code") && (is_alone || !super::is_country_code(element)) => {
            &["authority"]
        }
        _ => &["point", "qualifier"],
    };
    let calendar = element.attribute("calendar").map(|calendar| format!("{calendar} calendar"));
    let given = attributes.iter().filter_map(|name| element.attribute(name)).map(String::from);
    for remark in calendar.into_iter().chain(given).chain(of_wrappers(element).filter(|_| is_alone)) {
        if !remark.eq_ignore_ascii_case(&caption) {
            push_new(&mut remarks, remark);
        }
    }
    capitalised(&if remarks.is_empty() { caption } else { format!("{caption} ({})", remarks.join(", ")) })
}

pub fn of_wrappers(element: Element<'_>) -> impl Iterator<Item = String> {
    let place = element.parent_named("place");
    let outer = ["originInfo", "subject", "location"].map(|name| place.unwrap_or(element).parent_named(name));
    let wrappers = place.into_iter().chain(outer.into_iter().flatten());
    let qualifiers = wrappers.flat_map(|wrapper| ["eventType", "displayLabel"].map(|name| wrapper.attribute(name)));
    let vocabulary = element.parent_named("subject").and_then(|subject| subject.attribute("authority"));
    qualifiers.flatten().chain(vocabulary).map(|written| written.trim_end_matches(':').to_owned())
}
