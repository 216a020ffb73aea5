//! A term on the site, and whether a cell names it.

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::site::{Site, first};
use super::tasks::{Task, each_row, tidy};
use super::{Difference, Notes};
use crate::error::Result;
use crate::platform::{AUTHORITY_LINK, TERM_NAME, as_compared};

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Term {
    pub number: u64,
    pub vocabulary: String,
    pub name: String,
    pub iris: Vec<String>,
}

/// A term's capitals are no difference.
fn key(name: &str) -> String {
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

    /// The links that a task was to give it, and that it lacks. Only the first node with the term is told.
    pub fn missing_links(&self, field: &str, notes: &Notes) -> Result<Vec<Difference>> {
        let first_sight =
            "UPDATE linked_term SET is_seen = 1 WHERE vocabulary = ? AND key = ? AND NOT is_seen RETURNING iris";
        let iris: String = notes.value(first_sight, (&self.vocabulary, key(&self.name)))?.unwrap_or_default();
        let problem = format!("the term \"{}\" lacks this link, in every node that has it", self.name);
        let missing = iris.lines().filter(|iri| !self.iris.iter().any(|found| found == iri));
        Ok(missing.map(|iri| Difference::new(field, iri, &self.iris.join("|"), &problem)).collect())
    }
}

pub fn note_linked_terms(task: &Task, notes: &Notes) -> Result<()> {
    each_row(&task.sheet, &mut |row| {
        let links = task.values(AUTHORITY_LINK, row.cell(AUTHORITY_LINK));
        let iris = Vec::from_iter(links.iter().filter_map(|link| link.split("%%").nth(1))).join("\n");
        let name = task.values("title", row.cell(TERM_NAME)).concat();
        let insert = "INSERT OR IGNORE INTO linked_term VALUES (?, ?, ?, ?, 0)";
        notes.execute(insert, (&task.vocab_id, key(&name), &name, iris)).map(|()| true)
    })
}

/// True if no node has led to one of a task's terms, and the site lacks the first few.
pub fn is_unrun(task: &Task, site: &Site<'_>, notes: &Notes) -> Result<bool> {
    const SAMPLES: i64 = 3;
    if notes.count("SELECT count(*) FROM linked_term WHERE vocabulary = ? AND is_seen", [&task.vocab_id])? > 0 {
        return Ok(false);
    }
    let mut answers = Vec::new();
    for at in 0..SAMPLES {
        let select = "SELECT name FROM linked_term WHERE vocabulary = ? ORDER BY key LIMIT 1 OFFSET ?";
        if let Some(name) = notes.value::<String>(select, (&task.vocab_id, at))? {
            answers.push(site.has_term_named(&task.vocab_id, &name)?);
        }
    }
    Ok(!answers.is_empty() && answers.iter().all(|answer| *answer == Some(false)))
}
