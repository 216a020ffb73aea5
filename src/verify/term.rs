//! A term on the site, and whether a cell names it.

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::json::first;
use super::tasks::tidy;
use crate::platform::as_compared;

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Term {
    pub number: u64,
    pub vocabulary: String,
    pub name: String,
    pub iris: Vec<String>,
}

/// A term's capitals are no difference.
pub fn key(name: &str) -> String {
    tidy(name).to_lowercase()
}

impl Term {
    pub fn from_json(number: u64, json: &Value) -> Self {
        let text = |value: &Value| value.as_str().unwrap_or_default().to_owned();
        let items = json.as_object().into_iter().flatten().filter_map(|(_, items)| items.as_array()).flatten();
        let iris = items.filter_map(|item| item.get("uri")).map(text).collect();
        Self {
            number,
            vocabulary: text(first(json, "vid", "target_id")),
            name: text(first(json, "name", "value")),
            iris,
        }
    }

    pub fn deleted(number: u64) -> Self {
        Self { number, name: format!("(term {number}, which is deleted)"), ..Self::default() }
    }

    /// The cell without this term's vocabulary before it.
    fn name_in<'a>(&self, cell: &'a str) -> &'a str {
        cell.strip_prefix(&self.vocabulary).and_then(|rest| rest.strip_prefix(':')).unwrap_or(cell)
    }

    /// By its name, one of its IRIs or its number.
    pub fn is_named_by(&self, cell: &str) -> bool {
        key(self.name_in(cell)) == key(&self.name)
            || self.iris.iter().any(|iri| iri == cell)
            || cell == self.number.to_string()
    }

    /// True if the site's database cannot tell the cell from its name.
    pub fn is_taken_for(&self, cell: &str) -> bool {
        as_compared(self.name_in(cell)) == as_compared(&self.name)
    }
}
