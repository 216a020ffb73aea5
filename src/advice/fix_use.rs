//! What the fixes do to the records as they are today.

use rustc_hash::{FxHashMap, FxHashSet};

use super::rule_traces::{RuleEffect, RuleTraces};
use crate::error::Result;
use crate::record::{Audience, CutRecord, Restriction};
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
    /// By fix, how many records its rules change.
    changed_by_rules: FxHashMap<u32, u64>,
    /// By fix, the ids of the records whose types or triples it changes, or that it excludes.
    records: FxHashMap<u32, FxHashSet<String>>,
    /// The id, the fix and the obstacle, for each rule that a record could not take.
    declined: Vec<(String, u32, String)>,
}

impl FixUse {
    pub fn find(workspace: &Workspace) -> Result<Self> {
        Self::of_all(workspace, &RuleTraces::read(workspace)?)
    }

    pub fn of_all(workspace: &Workspace, traces: &RuleTraces) -> Result<Self> {
        let (mut used, rules) = (Self::of_rules(workspace, traces), &workspace.rules);
        let changed_by = |record: &CutRecord<'_>| (record.context.id.clone(), rules.derive(record).changed_by);
        for (id, fixes) in
            workspace.records_by_id(rules.triple_fixes.keys().map(String::as_str), Audience::Librarian, &changed_by)?
        {
            fixes.into_iter().for_each(|fix| used.note(fix, &id));
        }
        for (id, restrictions) in workspace.restrictions()? {
            let Some((fix, _)) = Restriction::exclusion(&restrictions) else { continue };
            // One sheet may both change a record and exclude it.
            let is_counted = used.changed_by_rules.contains_key(&fix)
                && workspace.key(&id)?.is_some_and(|key| traces.is_changed_by(key, fix));
            used.changed_by_rules.entry(fix).and_modify(|count| *count -= u64::from(is_counted));
            used.note(fix, &id);
        }
        Ok(used)
    }

    /// Without the fixes of types and triples, and the exclusions.
    pub fn of_rules(workspace: &Workspace, traces: &RuleTraces) -> Self {
        let index = &workspace.rules.value_fixes.rules;
        let mut used = Self { rules: vec![RuleUse::default(); index.all.len()], ..Self::default() };
        for (_, record) in traces.records() {
            let mut last_changing = None;
            for trace in &record.traces {
                let Some(at) = index.of_fix(trace.fix).nth(trace.row as usize) else { continue };
                used.rules[at].is_matched = true;
                match &trace.effect {
                    RuleEffect::Changed => {
                        used.rules[at].records += 1;
                        let is_first = last_changing.replace(trace.fix) != Some(trace.fix);
                        *used.changed_by_rules.entry(trace.fix).or_default() += u64::from(is_first);
                    }
                    RuleEffect::Declined(obstacle) => {
                        let sought = index.all[at].rule.sought_in_words();
                        let reason = format!("the rule for {sought} is not applied: {obstacle}");
                        used.declined.push((record.id.clone(), trace.fix, reason));
                    }
                    RuleEffect::OnlyMatched => {}
                }
            }
        }
        used
    }

    fn note(&mut self, fix: u32, id: &str) {
        self.records.entry(fix).or_default().insert(id.to_owned());
    }

    pub fn records_of_fix(&self, fix: u32) -> u64 {
        self.changed_by_rules.get(&fix).unwrap_or(&0) + self.records.get(&fix).map_or(0, |ids| ids.len() as u64)
    }

    /// By anything but a rule.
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
