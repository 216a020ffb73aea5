//! Compares the cells of a row with the fields of its node. The shape of the site's JSON says what kind each field is.

use serde_json::Value;

use super::difference::Difference;
use super::json::number;
use super::site::Site;
use super::tasks::{SheetRow, Task, tidy};
use super::term::Term;
use crate::error::Result;
use crate::text::time;

/// Columns that are no fields, or that are compared elsewhere.
const NO_FIELDS: [&str; 7] =
    ["parent_id", "field_member_of", "url_alias", "checksum", "media_use_tid", "image_alt_text", "directory"];
/// Where the cell is empty, Drupal fills these in itself.
const FILLED_BY_SITE: [&str; 5] = ["created", "uid", "langcode", "promote", "published"];

/// One value of a field on the site.
enum Item {
    Text(String),
    /// With its relator, if it is a typed relation.
    Term(Option<String>, Term),
    Link {
        address: String,
        text: String,
    },
    Point(f64, f64),
}

#[derive(Default)]
pub struct FieldsCompared {
    pub differences: Vec<Difference>,
    /// Each term that a cell named rightly, with its field.
    pub terms: Vec<(String, Term)>,
}

fn text(value: &Value) -> String {
    match value {
        Value::String(text) => tidy(text),
        Value::Bool(is_true) => u8::from(*is_true).to_string(),
        Value::Null => String::new(),
        other => other.to_string(),
    }
}

impl Item {
    fn read(json: &Value, site: &Site<'_>) -> Result<Result<Self, String>> {
        let degrees = |key: &str| text(&json[key]).parse::<f64>().ok();
        if let Some(term) = number(&json["target_id"]).filter(|_| json["target_type"] == "taxonomy_term") {
            let relator = json["rel_type"].as_str().map(str::to_owned);
            return Ok(site.term(term)?.map(|term| Self::Term(relator, term)));
        }
        Ok(Ok(match (json.get("uri"), degrees("lat").zip(degrees("lng"))) {
            (Some(address), _) => Self::Link { address: text(address), text: text(&json["title"]) },
            (_, Some((latitude, longitude))) => Self::Point(latitude, longitude),
            _ => Self::Text(text(json.get("value").unwrap_or(&json["target_id"]))),
        }))
    }

    fn is(&self, column: &str, value: &str) -> bool {
        match self {
            // The site writes a time in its own zone.
            Self::Text(found) if column == "created" => time::parse(found) == time::parse(value),
            Self::Text(found) => found == value,
            Self::Term(relator, term) => without(relator.as_deref(), value).is_some_and(|name| term.is_named_by(name)),
            Self::Link { address, text } => match value.split_once("%%") {
                Some((expected, words)) => expected.trim() == address && words.trim() == text,
                None => value == address,
            },
            Self::Point(latitude, longitude) => value.split_once(',').is_some_and(|(north, east)| {
                let is_near = |text: &str, found: &f64| {
                    text.trim().parse::<f64>().is_ok_and(|degrees| (degrees - found).abs() < 1e-6)
                };
                is_near(north, latitude) && is_near(east, longitude)
            }),
        }
    }

    fn is_taken_for(&self, value: &str) -> bool {
        matches!(self, Self::Term(relator, term) if without(relator.as_deref(), value).is_some_and(|name| term.is_taken_for(name)))
    }

    /// As a cell would have it.
    fn in_words(&self) -> String {
        match self {
            Self::Text(text) => text.clone(),
            Self::Term(Some(relator), term) => format!("{relator}:{}:{}", term.vocabulary, term.name),
            Self::Term(None, term) => term.name.clone(),
            Self::Link { address, text } if text.is_empty() => address.clone(),
            Self::Link { address, text } => format!("{address}%%{text}"),
            Self::Point(latitude, longitude) => format!("{latitude},{longitude}"),
        }
    }
}

fn without<'a>(relator: Option<&str>, value: &'a str) -> Option<&'a str> {
    relator.map_or(Some(value), |relator| value.strip_prefix(relator)?.strip_prefix(':'))
}

impl FieldsCompared {
    pub fn new(row: &SheetRow, task: &Task, node: &Value, site: &Site<'_>) -> Result<Self> {
        let (mut compared, files) = (Self::default(), task.file_columns());
        let is_field = |column: &str| {
            !NO_FIELDS.contains(&column)
                && !column.starts_with("media:")
                && (column != task.id_column() || column.starts_with("field_"))
                && files.iter().all(|(name, _)| *name != column)
        };
        for (column, cell) in row.cells().filter(|(column, _)| is_field(column)) {
            let expected = task.values(column, cell);
            match node[if column == "published" { "status" } else { column }].as_array() {
                _ if expected.is_empty() && FILLED_BY_SITE.contains(&column) => {}
                None if expected.is_empty() => {}
                None => compared.differences.push(Difference::unchecked(column, cell, "the site shows no such field")),
                Some(items) => {
                    match items.iter().map(|item| Item::read(item, site)).collect::<Result<Result<Vec<_>, _>>>()? {
                        Ok(found) => compared.compare(column, &expected, &found),
                        Err(why) => compared.differences.push(Difference::unchecked(column, cell, why)),
                    }
                }
            }
        }
        Ok(compared)
    }

    fn compare(&mut self, column: &str, expected: &[String], found: &[Item]) {
        let is_expected = |item: &&Item| expected.iter().any(|value| item.is(column, value));
        let (right, mut others): (Vec<_>, Vec<_>) = found.iter().partition(is_expected);
        others.retain(|item| !item.in_words().is_empty());
        let mut missing = Vec::new();
        for value in expected.iter().filter(|value| !right.iter().any(|item| item.is(column, value))) {
            match found.iter().find(|item| item.is_taken_for(value)) {
                Some(item) => {
                    others.retain(|other| !std::ptr::eq(*other, item));
                    self.differences.push(Difference::new(
                        column,
                        value,
                        &item.in_words(),
                        "the site merged it with another term",
                    ));
                }
                None => missing.push(value.as_str()),
            }
        }
        let problem = match column {
            "published" if missing == ["0"] => "the node is published, and should not be",
            "published" => "the node is unpublished",
            "field_weight" => "the order differs",
            _ => "the value differs",
        };
        for at in 0..missing.len().max(others.len()) {
            self.differences.push(match (missing.get(at), others.get(at).map(|item| item.in_words())) {
                (Some(value), Some(other)) => Difference::new(column, value, &other, problem),
                (Some(value), None) => Difference::new(column, value, "", "the value is missing"),
                (None, other) => {
                    Difference::new(column, "", &other.unwrap_or_default(), "the package has no such value")
                }
            });
        }
        let terms =
            right.into_iter().filter_map(|item| if let Item::Term(_, term) = item { Some(term.clone()) } else { None });
        self.terms.extend(terms.map(|term| (column.to_owned(), term)));
    }
}
