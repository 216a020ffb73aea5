//! The values that a row would only say a second time.

use super::column::Column;
use super::value::Value;

/// `full` writes an identifier or class number of a common scheme under one of these as well as under its own.
const GENERAL: [&str; 2] =
    ["http://purl.org/dc/terms/identifier", "http://id.loc.gov/ontologies/bibframe/classification"];
const NOTE: &str = "http://www.w3.org/2004/02/skos/core#note";
/// The values of one element stand together.
const NEARBY: usize = 8;

/// True if another value of the row says all that the one at `at` does. `column_of` gives a value's first column.
pub fn is_repeat<'c>(values: &[Value<'_>], at: usize, column_of: &dyn Fn(&Value<'_>) -> Option<&'c Column>) -> bool {
    let value = &values[at];
    let nearby = values[at.saturating_sub(NEARBY)..].iter().take(2 * NEARBY);
    let mut others =
        nearby.filter(|other| value.field.is_some() && other.field == value.field && other.source != value.source);
    if GENERAL.contains(&value.source) {
        let has_own_field = |other: &Value<'_>| column_of(other).is_some_and(|column| !column.labels(other));
        let is_pid = |pid: &Value<'_>| pid.source == "pid" && value.text.rsplit(": ").next() == Some(&*pid.text);
        let own_id = values.first().filter(|first| ["pid", "id"].contains(&first.source));
        return others.chain(own_id).any(|other| (other.text == value.text || is_pid(other)) && has_own_field(other));
    }
    // A related item's note names it and gives its address.
    let name = |value: &Value<'_>| column_of(value).map(|column| column.name.as_str());
    let has_all = |note: &Value<'_>| {
        note.text.contains(&*value.text) && note.text.contains(value.iri.as_deref().unwrap_or_default())
    };
    let is_citation = value.source.ends_with("bibliographicCitation");
    others.any(|other| {
        other.source == NOTE && !is_citation && has_all(other) && name(other).is_some() && name(other) == name(value)
    })
}
