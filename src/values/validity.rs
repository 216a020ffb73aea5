//! Checks what a fix has changed against the schema. What the record had before is not judged.

use super::schema::{self, Definition};
use crate::text::shorten;
use crate::xml::{Draft, Element, local_name};

/// The version of MODS that the changes need, or why none allows them. `record` was drafted from `top`.
pub fn review(record: &Draft, top: Element<'_>) -> Result<u8, String> {
    Review { top }.children(record, Some(top), schema::definition("", "mods"))
}

/// Raises the version that a record declares, and the schema that it names, to at least this one.
pub fn declare_version(record: &mut Draft, needed: u8) {
    let is_older = |digit: &str| digit.parse().is_ok_and(|digit: u8| digit < needed);
    if record.attribute("version").is_some_and(|version| version.strip_prefix("3.").is_some_and(is_older)) {
        record.set_attribute("version", &format!("3.{needed}"));
    }
    if let Some(location) = record.attribute("schemaLocation")
        && let Some((before, rest)) = location.split_once("mods-3-")
        && let Some((digit, after)) = rest.split_once(".xsd")
        && is_older(digit)
    {
        record.set_attribute("schemaLocation", &format!("{before}mods-3-{needed}.xsd{after}"));
    }
}

struct Review<'d> {
    top: Element<'d>,
}

impl Review<'_> {
    fn children(&self, draft: &Draft, old: Option<Element<'_>>, definition: Option<&Definition>) -> Result<u8, String> {
        let (Some(definition), name, mut needed) = (definition, draft.name(), 0) else { return Ok(0) };
        for child in draft.children().filter(|child| child.has_change()) {
            let is_same = |element: &Element<'_>| {
                element.name() == child.name() && element.parent().is_some_and(|parent| parent.name() == name)
            };
            let origin = child.index.map(|index| self.top.at(index as u32)).filter(is_same);
            let count = draft.children().filter(|other| other.name() == child.name()).take(2).count();
            let had = old.map_or(0, |old| old.all(child.name()).take(2).count());
            match definition.child(child.name()) {
                Some(allowed) if allowed.is_single && count > had.max(1) => {
                    return Err(format!("MODS allows only one {} in {name}", child.name()));
                }
                Some(allowed) if origin.is_none() => needed = needed.max(allowed.since),
                None if origin.is_none() && old.is_none_or(|old| !old.has_own_text()) => {
                    return Err(format!("MODS has no place for {} in {name}", child.name()));
                }
                None => continue,
                Some(_) => {}
            }
            let inner = schema::definition(name, child.name());
            needed = needed.max(self.attributes(child, origin, inner)?).max(text(child, origin)?);
            needed = needed.max(self.children(child, origin, inner)?);
        }
        let lacks_term = name.starts_with("language")
            && definition.is_ordered
            && draft.children().all(|term| term.name() != "languageTerm");
        if lacks_term && old.is_none() { Err(format!("MODS needs a languageTerm in each {name}")) } else { Ok(needed) }
    }

    fn attributes(
        &self,
        draft: &Draft,
        old: Option<Element<'_>>,
        definition: Option<&Definition>,
    ) -> Result<u8, String> {
        let (Some(definition), element, mut needed) = (definition, draft.name(), 0) else { return Ok(0) };
        for written in draft.attribute_names().filter(|name| !name.starts_with("xmlns")) {
            let (name, value) = (local_name(written), draft.attribute(written).unwrap_or_default());
            let before = old.and_then(|old| old.exact_attribute(written));
            if before.as_ref().is_some_and(|before| before.trim() == value) {
                continue;
            }
            let is_taken = || {
                self.top
                    .descendants()
                    .any(|other| Some(other.index()) != draft.index && other.has_attribute("ID", &value))
            };
            let is_well_formed = match name {
                "ID" | "IDREF" => is_xml_name(&value) && !(name == "ID" && is_taken()),
                "lang" if written != name => is_language_tag(&value),
                "order" => value.parse::<i64>().is_ok(),
                "level" if element == "detail" => is_count(&value),
                _ => !(name.ends_with("URI") || name == "href") || is_address(&value),
            };
            match (definition.attribute(name), definition.allows(name, &value)) {
                (_, Some(since)) if is_well_formed => needed = needed.max(since),
                (None, _) if before.is_some() => {}
                (None, _) => return Err(format!("MODS has no attribute {name} on {element}")),
                (Some((_, values)), _) => return Err(refusal(&value, &format!("{element}/@{name}"), values)),
            }
        }
        Ok(needed)
    }
}

fn text(draft: &Draft, old: Option<Element<'_>>) -> Result<u8, String> {
    let (name, values) = (draft.name(), schema::texts(draft.name()));
    if values.is_none() && !matches!(name, "url" | "placeIdentifier" | "total") {
        return Ok(0);
    }
    let text = draft.own_text();
    let since = match values {
        _ if old.is_some_and(|old| old.text() == text) => Some(0),
        Some(values) => schema::listed_since(values, &text),
        None => (if name == "total" { is_count(&text) } else { is_address(&text) }).then_some(0),
    };
    since.ok_or_else(|| refusal(&text, name, values))
}

fn refusal(value: &str, place: &str, values: Option<&str>) -> String {
    let choice = values.map(|values| format!("; give one of {}", schema::list_in_words(values))).unwrap_or_default();
    format!("MODS does not allow \"{}\" in {place}{choice}", shorten(value, 80))
}

fn is_count(text: &str) -> bool {
    text.parse::<u64>().is_ok_and(|count| count > 0)
}

fn is_xml_name(text: &str) -> bool {
    text.starts_with(|first: char| first.is_alphabetic() || first == '_')
        && text.chars().all(|letter| letter.is_alphanumeric() || "-_.".contains(letter))
}

fn is_language_tag(text: &str) -> bool {
    let is_part = |part: &str| (1..=8).contains(&part.len()) && part.bytes().all(|byte| byte.is_ascii_alphanumeric());
    text.starts_with(char::is_alphabetic) && text.split('-').all(is_part)
}

/// A validator takes a relative address too, and escapes spaces and the like before it judges one.
fn is_address(text: &str) -> bool {
    let escaped = text.replace(|letter: char| !letter.is_ascii_graphic() || "<>\"{}|\\^`".contains(letter), "_");
    let first = escaped.split(['/', '?', '#']).next().unwrap_or_default();
    oxrdf::NamedNode::new(if first.contains(':') { escaped } else { format!("x:{escaped}") }).is_ok()
}
