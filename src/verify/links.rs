//! The authority links that the tasks for terms were to make.

use super::difference::Difference;
use super::notes::Notes;
use super::site::Site;
use super::tasks::{Task, each_row};
use super::term::{Term, key};
use crate::error::Result;
use crate::platform::{AUTHORITY_LINK, TERM_NAME};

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

/// The links that a task was to give a term, and that it lacks. Only the first node with the term is told.
pub fn missing_links(term: &Term, field: &str, notes: &Notes) -> Result<Vec<Difference>> {
    let first_sight =
        "UPDATE linked_term SET is_seen = 1 WHERE vocabulary = ? AND key = ? AND NOT is_seen RETURNING iris";
    let iris: String = notes.value(first_sight, (&term.vocabulary, key(&term.name)))?.unwrap_or_default();
    let problem = format!("the term \"{}\" lacks this link, in every node that has it", term.name);
    let missing = iris.lines().filter(|iri| !term.iris.iter().any(|found| found == iri));
    Ok(missing.map(|iri| Difference::new(field, iri, &term.iris.join("|"), &problem)).collect())
}
