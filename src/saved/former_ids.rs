//! A rule that has made a record's id private must find that record under the id which a harvest gives it. So a saved
//! rule names such a record twice, until the replay has harvested it.

use std::collections::BTreeMap;

use crate::error::Result;
use crate::fix::FixContent;
use crate::values::ValueRule;
use crate::workspace::Workspace;
use crate::workspace::database::{execute, from_json, rows, to_json, value};

/// Gives the rules the former ids of their records too, and notes in `former_ids` whose those are.
pub fn add(
    workspace: &Workspace,
    fix: u32,
    content: &mut FixContent,
    former_ids: &mut BTreeMap<String, String>,
) -> Result<()> {
    let query = "SELECT id, named_as FROM amendment JOIN record USING (id) JOIN audit USING (key)
        WHERE fix = ? AND named_as != id AND has_private AND named_as NOT IN (SELECT id FROM record)";
    let by_id: BTreeMap<String, String> = rows(&workspace.connection, query, [fix])?;
    for rule in &mut content.rules {
        rule.ids.extend(Vec::from_iter(rule.ids.iter().filter_map(|id| by_id.get(id).cloned())));
    }
    former_ids.extend(by_id.into_iter().map(|(id, former)| (former, id)));
    Ok(())
}

/// Has the rules name each such record once, as in the workspace that was saved. Nothing is kept until it commits.
pub fn merge(workspace: &mut Workspace, former_ids: &BTreeMap<String, String>) -> Result<()> {
    let connection = &workspace.connection;
    // By fix and id, the former id.
    let mut merged = BTreeMap::<u32, BTreeMap<String, String>>::new();
    let query = "SELECT fix, rowid FROM amendment WHERE id = ?1 AND named_as = ?1 AND id NOT IN (SELECT id FROM record)
        AND fix IN (SELECT fix FROM amendment JOIN record USING (id) WHERE named_as = ?2 AND NOT is_unplaced)";
    for (former, id) in former_ids {
        let lost: Vec<(u32, i64)> = rows(connection, query, (former, id))?;
        for (fix, row) in lost {
            execute(connection, "DELETE FROM amendment WHERE rowid = ?", [row])?;
            execute(connection, "UPDATE amendment SET named_as = ? WHERE fix = ? AND named_as = ?", (former, fix, id))?;
            merged.entry(fix).or_default().insert(id.clone(), former.clone());
        }
    }
    for (fix, by_id) in &merged {
        let json: String = value(connection, "SELECT rules FROM value_fix WHERE fix = ?", [*fix])?;
        let mut rules: Vec<ValueRule> = from_json(&json)?;
        for rule in &mut rules {
            rule.ids.retain(|named| former_ids.get(named).and_then(|id| by_id.get(id)) != Some(named));
            for named in &mut rule.ids {
                if let Some(former) = by_id.get(named.as_str()) {
                    named.clone_from(former);
                }
            }
        }
        execute(connection, "UPDATE value_fix SET rules = ? WHERE fix = ?", (to_json(&rules), *fix))?;
    }
    if merged.is_empty() { Ok(()) } else { workspace.load_fixes() }
}
