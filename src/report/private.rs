//! Marks the rows of a table that show private text.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::error::Result;
use crate::graph::Query;
use crate::pipeline::Rules;
use crate::record::{Audience, CutRecord};
use crate::table::{Cell, Row, Table};
use crate::workspace::{Selection, Workspace};

const COLUMN: &str = "private";

/// Adds a last column if any row has text that only `--include-private` would export.
pub fn mark_private(table: &mut Table, query: &Query, audience: Audience, workspace: &Workspace) -> Result<()> {
    if !audience.sees_private_text() || table.column(COLUMN).is_some() {
        return Ok(());
    }
    let (texts, id) = (private_texts(workspace)?, table.column("id"));
    let all_texts = texts.values().flatten().map(String::as_str);
    let anywhere = if query.reads_records() { all_texts.collect() } else { FxHashSet::default() };
    let is_private = |row: &Row| {
        let of_record = id.and_then(|id| texts.get(row.text(id)));
        row.texts().any(|text| anywhere.contains(text) || of_record.is_some_and(|private| private.contains(text)))
    };
    if !texts.is_empty() && table.rows.iter().any(is_private) {
        table.columns.push(COLUMN.to_owned());
        for row in &mut table.rows {
            row.push(if is_private(row) { "exports withhold it".into() } else { Cell::Empty });
        }
    }
    Ok(())
}

/// Its literals, and what reports quote of it.
fn texts(record: &CutRecord<'_>, rules: &Rules) -> FxHashSet<String> {
    let derived = rules.derive(record);
    let literals = derived.statements().filter_map(|statement| match statement.object {
        oxrdf::TermRef::Literal(text) => Some(text.value().to_owned()),
        _ => None,
    });
    let stated = derived.typing.statements.iter().map(|statement| statement.shown().to_owned());
    let findings = derived.findings.iter().map(|finding| finding.message.clone());
    let title = record.parts.map(|parts| parts.description.title());
    literals.chain(stated).chain(findings).chain(title).filter(|text| !text.is_empty()).collect()
}

/// By id.
fn private_texts(workspace: &Workspace) -> Result<FxHashMap<String, FxHashSet<String>>> {
    let (rules, mut by_id) = (&workspace.rules, FxHashMap::default());
    let only_private = |whole: &CutRecord<'_>, cut: Option<&CutRecord<'_>>| {
        (whole.context.id.clone(), cut.map(|cut| &texts(whole, rules) - &texts(cut, rules)).unwrap_or_default())
    };
    let selection = Selection::all(Audience::Librarian).narrowed_to(&workspace.keys_with_private_text()?);
    workspace.records_in_two_views(&selection, Audience::WithRestricted, &only_private, &mut |_, (id, texts)| {
        by_id.insert(id, texts);
        Ok(())
    })?;
    Ok(by_id)
}
