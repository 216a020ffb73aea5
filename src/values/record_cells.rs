//! The cells of a record's row in a sheet of records, and the `version` that remembers them.

use xxhash_rust::xxh3::xxh3_64;

use super::field::Field;
use super::occurrence::{each_value, step_with_position};
use crate::record::CutRecord;
use crate::selector::quoted;
use crate::table::escape::{REMOVE, join_cell};
use crate::text::{collapse, composed};
use crate::xml::{Element, tidy};

/// A version starts with a letter, so that no spreadsheet takes it for a number.
const START: char = 'v';
const FIELD_LETTERS: usize = 5;
const CELL_LETTERS: usize = 7;

pub struct ShownValue {
    pub text: String,
    pub is_private: bool,
    /// The field that has this value alone.
    pub exact_field: String,
    /// The index of its element.
    pub element: usize,
}

/// The values of one field. Those that are only an IRI have nothing to show.
pub fn shown_values(record: &CutRecord<'_>, field: &Field) -> Vec<ShownValue> {
    let Some(top) = record.mods() else { return Vec::new() };
    let (passing, mut values) = (field.passing(top), Vec::new());
    each_value(top, &|path| path == field.path, &mut |value| {
        if !value.text.is_empty() && passing.as_ref().is_none_or(|passing| passing.contains(&value.element.index())) {
            let (text, is_private) = (value.paragraphs().into_owned(), record.has_private_among(value.extent()));
            values.push(ShownValue {
                text,
                is_private,
                exact_field: value.exact_field(top),
                element: value.element.index(),
            });
        }
    });
    values
}

/// A `where` that holds while the top-level element around the one with this index is the same, and in its place. A
/// rule that goes by position needs it, or a later harvest could put another name there.
pub fn condition_on(index: usize, top: Element<'_>) -> String {
    const LONGEST: usize = 300;
    let outer = top.at(index as u32).and_above(top.index()).last().unwrap_or(top);
    let of_attribute = |name: &str| Some(format!("@{name}={}", quoted(&collapse(&outer.exact_attribute(name)?))?));
    let mut tests = Vec::from_iter(
        outer
            .attribute_names()
            .filter(|name| name.bytes().all(|byte| byte.is_ascii_alphabetic()))
            .filter_map(of_attribute),
    );
    let text = composed(tidy(outer.string_value()));
    let start = String::from_iter(text.chars().take(LONGEST).take_while(|letter| *letter != '"'));
    tests.extend(
        quoted(&text)
            .filter(|_| text.len() <= LONGEST)
            .map(|whole| format!(".={whole}"))
            .or_else(|| Some(format!("starts-with(., {})", quoted(&start)?))),
    );
    format!("{}[{}]", step_with_position(outer), tests.join(" and "))
}

pub fn cell(texts: &[&str]) -> String {
    let texts = Vec::from_iter(texts.iter().map(|text| visible(text)).filter(|text| !text.is_empty()));
    join_cell(&texts, "|", |text| text.eq_ignore_ascii_case(REMOVE))
}

/// Without the invisible characters that do not come back from a sheet.
pub fn visible(text: &str) -> String {
    super::tidy(&text.replace(['\u{feff}', '\u{200b}'], ""))
}

fn letters(text: &str, count: usize) -> String {
    let digest = xxh3_64(text.as_bytes());
    (0..count).map(|at| char::from(b"abcdefghijklmnopqrstuvwxyz234567"[(digest >> (5 * at)) as usize % 32])).collect()
}

/// What a version holds of one cell.
pub fn digest<'t>(id: &str, texts: impl IntoIterator<Item = &'t str>) -> String {
    let texts = texts.into_iter().map(visible).filter(|text| !text.is_empty());
    letters(&texts.fold(id.to_owned(), |all, text| all + "\0" + &text), CELL_LETTERS)
}

/// Each cell goes by its field, so that columns may be moved and deleted.
pub fn version<'f>(digests: impl IntoIterator<Item = (&'f Field, String)>) -> String {
    let entry = |(field, digest): (&Field, String)| letters(&field.written, FIELD_LETTERS) + &digest;
    START.to_string() + &String::from_iter(digests.into_iter().map(entry))
}

pub fn is_version(cell: &str) -> bool {
    cell.strip_prefix(START).is_some_and(|entries| {
        !entries.is_empty()
            && entries.len().is_multiple_of(FIELD_LETTERS + CELL_LETTERS)
            && entries.bytes().all(|byte| byte.is_ascii_lowercase() || byte.is_ascii_digit())
    })
}

/// The digest of the field's cell when the sheet was written. None for a column that was added since.
pub fn digest_in<'v>(version: &'v str, field: &Field) -> Option<&'v str> {
    let (key, length) = (letters(&field.written, FIELD_LETTERS), FIELD_LETTERS + CELL_LETTERS);
    let mut entries = (1..version.len()).step_by(length).filter_map(|start| version.get(start..start + length));
    entries.find_map(|entry| entry.strip_prefix(&key))
}
