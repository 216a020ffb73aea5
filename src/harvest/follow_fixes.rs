//! What a harvest or a removal does to the fixes: each goes where its records have gone, or is suspended.

use rustc_hash::FxHashSet;

use crate::error::Result;
use crate::observer::Observer;
use crate::workspace::positions::NewIds;
use crate::workspace::{Workspace, database, positions};

const LOST_LINK: &str = "it links to an id that came from a position in a file, and the record that had it has changed, or \
    cannot be told from its equals; the fix is not applied";
const LOST_PRIVATE_TEXT: &str =
    "it holds text that the source marked as private, and has since changed; the fix is not applied";

/// The row of `amendment` that ties a fix to a record. It stays the same when the record gets a new id.
type FixOfRecord = i64;

/// What must be noted before a harvest, since that overwrites it.
pub(super) struct FixesBefore {
    /// The records that fixes link to, of those whose ids come from positions.
    linked: Vec<positions::NotedRecord>,
    holding_private_text: FxHashSet<FixOfRecord>,
}

pub(super) fn note_fixes(workspace: &Workspace) -> Result<FixesBefore> {
    let triple_fixes = workspace.rules.triple_fixes.values().flatten();
    let linked: FxHashSet<_> = triple_fixes.flat_map(|fix| fix.linked_ids(&workspace.rules.base)).collect();
    let linked = positions::note_records(&workspace.connection, linked)?;
    Ok(FixesBefore { linked, holding_private_text: fixes_holding_private_text(workspace)? })
}

/// The caller must [`Workspace::remap`] before it commits.
pub(super) fn follow_records(workspace: &mut Workspace, before: &FixesBefore, mut new_ids: NewIds) -> Result<()> {
    positions::follow_fixed_records(&workspace.connection)?;
    let (moved, mut lost) = positions::find_records(&workspace.connection, &before.linked)?;
    lost.retain(|id| !new_ids.contains_key(id));
    if !lost.is_empty() {
        suspend_fixes_linking_to(workspace, &lost)?;
    }
    new_ids.extend(moved);
    workspace.point_links_at(&new_ids)
}

fn suspend_fixes_linking_to(workspace: &Workspace, lost: &FxHashSet<String>) -> Result<()> {
    for (id, fixes) in &workspace.triple_fixes()? {
        for broken in fixes.iter().filter(|fix| fix.linked_ids(&workspace.rules.base).any(|to| lost.contains(&to))) {
            suspend(workspace, broken.fix, id, LOST_LINK)?;
        }
    }
    Ok(())
}

/// A fix's copy of private text is recognised by the original. Once that has left the record, nothing would withhold it.
/// The audits must be current.
pub(super) fn suspend_unguarded_fixes(
    workspace: &mut Workspace,
    before: &FixesBefore,
    observer: &dyn Observer,
) -> Result<()> {
    if !before.holding_private_text.is_empty() {
        let still_guarded = fixes_holding_private_text(workspace)?;
        for row in before.holding_private_text.difference(&still_guarded) {
            let query = "SELECT fix, id FROM amendment WHERE rowid = ?";
            let unguarded: Vec<(u32, String)> = database::rows(&workspace.connection, query, [*row])?;
            for (fix, id) in unguarded {
                suspend(workspace, fix, &id, LOST_PRIVATE_TEXT)?;
            }
        }
        workspace.load_fixes()?;
        workspace.remap(observer)?;
    }
    Ok(())
}

fn fixes_holding_private_text(workspace: &Workspace) -> Result<FxHashSet<FixOfRecord>> {
    let mut fixes = FxHashSet::default();
    if workspace.next_fix()? == 1 || !workspace.has_current_audits()? {
        return Ok(fixes);
    }
    let query = "SELECT key FROM audit JOIN record USING (key) WHERE has_private AND id IN (SELECT id FROM amendment)";
    workspace.each_audit(Some(&workspace.keys(query)?), |_, audit| {
        for (fix, _) in &audit.kept_from_fixes {
            let query = "SELECT rowid FROM amendment WHERE fix = ? AND id = ?";
            fixes.extend(database::column::<i64>(&workspace.connection, query, (*fix, &audit.id))?);
        }
        Ok(())
    })?;
    Ok(fixes)
}

fn suspend(workspace: &Workspace, fix: u32, id: &str, reason: &str) -> Result<()> {
    let update = "UPDATE amendment SET suspended_for = ? WHERE fix = ? AND id = ?";
    workspace.connection.execute(update, (reason, fix, id))?;
    workspace.connection.execute("DELETE FROM audit WHERE key IN (SELECT key FROM record WHERE id = ?)", [id])?;
    Ok(())
}
