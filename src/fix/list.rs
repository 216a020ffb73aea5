//! `fix list` and `fix show`: what each fix does, and how many records it changes today.

use super::content::FixContent;
use super::keep::find;
use crate::advice::FixUse;
use crate::error::Result;
use crate::table::{Cell, Table};
use crate::workspace::{ListedFix, Workspace};

pub fn list(workspace: &Workspace) -> Result<Table> {
    let used = FixUse::find(workspace)?;
    let row = |ListedFix { number, file, applied, undone, records, .. }| {
        let (does, undone) = (
            FixContent::read(workspace, number)?.in_words(&workspace.rules.scheme),
            undone.map_or(Cell::Empty, Cell::from),
        );
        let (then, now) = (records.unsigned_abs(), used.records_of_fix(number));
        Ok([u64::from(number).into(), file.into(), then.into(), applied.into(), undone, does.into(), now.into()])
    };
    let rows = workspace.fixes()?.into_iter().map(row).collect::<Result<Vec<_>>>()?;
    Ok(Table::new(["fix", "file", "records", "applied", "undone", "does", "records_now"], rows))
}

pub fn show(workspace: &Workspace, number: u32) -> Result<Table> {
    let (is_undone, scheme) = (find(workspace, number)?.undone.is_some(), &workspace.rules.scheme);
    let (content, used) = (FixContent::read(workspace, number)?, FixUse::find(workspace)?);
    let mut table = match content.changes_only_types(scheme) {
        _ if content.triple_fixes.is_empty() => content.rule_sheet(),
        true => content.type_sheet(scheme),
        false => content.triple_sheet(),
    };
    let index = &workspace.rules.value_fixes.rules;
    let mut rules = index.of_fix(number).filter(|at| !index.all[*at].is_suspended);
    table.columns.push("records_now".to_owned());
    for row in &mut table.rows {
        let records = match rules.next() {
            _ if is_undone => 0,
            Some(at) => used.rules[at].records,
            None => u64::from(used.changes_record(number, row.text(0))),
        };
        row.push(records.into());
    }
    Ok(table)
}
