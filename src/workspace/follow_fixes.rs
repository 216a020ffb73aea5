//! What a harvest does to the fixes: each goes where its records have gone, or is suspended.

use rustc_hash::FxHashSet;

use super::fixed_links::NewIds;
use super::{Workspace, positions};
use crate::error::Result;
use crate::observer::Observer;

const LOST_LINK: &str = "it links to an id that came from a position in a file, and the record that had it has changed, or \
    cannot be told from its equals; the fix is not applied";
const LOST_PRIVATE_TEXT: &str =
    "it holds text that the source marked as private, and has since changed; the fix is not applied";

/// The number of a fix, and the id of a record that it changes.
type FixOfRecord = (u32, String);

/// What must be noted before a harvest, since that overwrites it.
pub(super) struct FixesBefore {
    /// The records that fixes link to, of those whose ids come from positions.
    linked: Vec<positions::NotedRecord>,
    holding_private_text: FxHashSet<FixOfRecord>,
}

impl Workspace {
    pub(super) fn note_fixes(&self) -> Result<FixesBefore> {
        let amendments = self.rules.amendments.values().flatten();
        let linked: FxHashSet<_> = amendments.flat_map(|amendment| amendment.linked_ids(&self.rules.base)).collect();
        Ok(FixesBefore {
            linked: positions::note_records(&self.connection, linked)?,
            holding_private_text: self.fixes_holding_private_text()?,
        })
    }

    /// The caller must [`Self::remap`] before it commits.
    pub(super) fn follow_records(&mut self, before: &FixesBefore, mut new_ids: NewIds) -> Result<()> {
        positions::follow_fixed_records(&self.connection)?;
        let (moved, mut lost) = positions::find_records(&self.connection, &before.linked)?;
        lost.retain(|id| !new_ids.contains_key(id));
        if !lost.is_empty() {
            self.suspend_fixes_linking_to(&lost)?;
        }
        new_ids.extend(moved);
        self.point_links_at(&new_ids)
    }

    fn suspend_fixes_linking_to(&self, lost: &FxHashSet<String>) -> Result<()> {
        for (id, amendments) in &self.amendments()? {
            for amendment in amendments {
                if amendment.linked_ids(&self.rules.base).any(|linked| lost.contains(&linked)) {
                    self.suspend(amendment.fix, id, LOST_LINK)?;
                }
            }
        }
        Ok(())
    }

    /// A copy of private text is known by the original. Once that has left the record, nothing would withhold the copy.
    /// The audits must be current.
    pub(super) fn suspend_unguarded_fixes(&mut self, before: &FixesBefore, observer: &dyn Observer) -> Result<()> {
        if !before.holding_private_text.is_empty() {
            for (fix, id) in before.holding_private_text.difference(&self.fixes_holding_private_text()?) {
                self.suspend(*fix, id, LOST_PRIVATE_TEXT)?;
            }
            self.rules.amendments = self.amendments()?;
            self.remap(observer)?;
        }
        Ok(())
    }

    fn fixes_holding_private_text(&self) -> Result<FxHashSet<FixOfRecord>> {
        let mut fixes = FxHashSet::default();
        if self.rules.amendments.is_empty() || !self.has_current_audits()? {
            return Ok(fixes);
        }
        let keys = self.keys(
            "SELECT key FROM audit JOIN record USING (key) WHERE has_private AND id IN (SELECT id FROM amendment)",
        )?;
        self.each_audit(Some(&keys), |_, audit| {
            fixes.extend(audit.kept_from_fixes.iter().map(|(fix, _)| (*fix, audit.id.clone())));
            Ok(())
        })?;
        Ok(fixes)
    }

    fn suspend(&self, fix: u32, id: &str, reason: &str) -> Result<()> {
        self.connection
            .execute("UPDATE amendment SET suspended_for = ? WHERE fix = ? AND id = ?", (reason, fix, id))?;
        self.connection.execute("DELETE FROM audit WHERE key IN (SELECT key FROM record WHERE id = ?)", [id])?;
        Ok(())
    }
}
