//! What the fixes do to the records as they are today.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::error::Result;
use crate::record::{Audience, CutRecord, FixedRecord, Restriction};
use crate::workspace::Workspace;

#[derive(Clone, Copy, Default)]
pub struct RuleUse {
    pub is_matched: bool,
    /// How many it changes.
    pub records: u64,
}

#[derive(Default)]
pub struct FixUse {
    /// By each rule's place among all.
    pub rules: Vec<RuleUse>,
    /// By fix, the ids of the records that it changes or excludes.
    records: FxHashMap<u32, FxHashSet<String>>,
    /// The id, the fix and the obstacle, for each rule that a record could not take.
    declined: Vec<(String, u32, String)>,
}

impl FixUse {
    pub fn find(workspace: &Workspace) -> Result<Self> {
        let (mut used, rules) = (Self::of_rules(workspace)?, &workspace.rules);
        let changed_by = |record: &CutRecord<'_>| (record.context.id.clone(), rules.derive(record).changed_by);
        for (id, fixes) in
            workspace.records_by_id(rules.triple_fixes.keys().map(String::as_str), Audience::Librarian, &changed_by)?
        {
            fixes.into_iter().for_each(|fix| used.note(fix, &id));
        }
        for (id, restrictions) in workspace.restrictions()? {
            Restriction::exclusion(&restrictions).into_iter().for_each(|(fix, _)| used.note(fix, &id));
        }
        Ok(used)
    }

    /// Without the fixes of types and triples, and the exclusions.
    pub fn of_rules(workspace: &Workspace) -> Result<Self> {
        let index = &workspace.rules.value_fixes.rules;
        let mut used = Self { rules: vec![RuleUse::default(); index.all.len()], ..Self::default() };
        let keys = if index.all.is_empty() {
            Vec::new()
        } else {
            workspace.keys("SELECT key FROM record WHERE digest IS NOT NULL")?
        };
        workspace.reread(
            &keys,
            &|record: FixedRecord<'_>| Ok((record.context.id, record.value_changes)),
            &mut |_, (id, changes)| {
                let mut changing = FxHashSet::default();
                for change in changes {
                    change.outranked.iter().chain([&change.rule]).for_each(|at| used.rules[*at].is_matched = true);
                    if change.outcome.has_changed && changing.insert(change.rule) {
                        used.rules[change.rule].records += 1;
                        used.note(change.fix, &id);
                    } else if let Some(obstacle) = change.outcome.obstacle.filter(|_| !change.outcome.has_changed) {
                        let sought = index.all[change.rule].rule.sought_in_words();
                        used.declined.push((
                            id.clone(),
                            change.fix,
                            format!("the rule for {sought} is not applied: {obstacle}"),
                        ));
                    }
                }
                Ok(())
            },
        )?;
        Ok(used)
    }

    fn note(&mut self, fix: u32, id: &str) {
        self.records.entry(fix).or_default().insert(id.to_owned());
    }

    pub fn records_of_fix(&self, fix: u32) -> u64 {
        self.records.get(&fix).map_or(0, |ids| ids.len() as u64)
    }

    pub fn changes_record(&self, fix: u32, id: &str) -> bool {
        self.records.get(&fix).is_some_and(|ids| ids.contains(id))
    }

    /// What no longer fits, beside what the audits of records say: the id if there is one, the fix, and why.
    pub fn stale_fixes(self, workspace: &Workspace) -> Result<Vec<(String, u32, String)>> {
        let mut stale = workspace.fixes_without_record()?;
        let lost: FxHashSet<_> = stale.iter().map(|(id, fix, _)| (id.clone(), *fix)).collect();
        let rules = workspace.rules.value_fixes.rules.all.iter().zip(&self.rules);
        for (kept, _) in rules.filter(|(_, used)| !used.is_matched) {
            let ids = &kept.rule.ids;
            let has_record = !kept.is_suspended && ids.iter().any(|id| !lost.contains(&(id.clone(), kept.fix)));
            if ids.is_empty() || has_record {
                stale.push((ids.join(" | "), kept.fix, format!("this rule matches nothing: {}", kept.rule.in_words())));
            }
        }
        stale.extend(self.declined);
        Ok(stale)
    }
}
