//! Which rules each record meets, and what comes of that.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::error::Result;
use crate::record::{FixedRecord, ValueChange};
use crate::values::RuleIndex;
use crate::workspace::Workspace;

#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum RuleEffect {
    Changed,
    /// MODS does not allow it, for this reason.
    Declined(String),
    OnlyMatched,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct RuleTrace {
    pub fix: u32,
    /// Its place among the rules of that fix, which other fixes do not shift.
    pub row: u32,
    pub effect: RuleEffect,
}

pub(super) struct RecordTraces {
    pub id: String,
    /// Each once.
    pub traces: Vec<RuleTrace>,
}

impl RecordTraces {
    /// None if no rule fits the record.
    pub fn new(id: &str, changes: &[ValueChange], rules: &RuleIndex) -> Option<Self> {
        let mut traces = Vec::new();
        for ValueChange { fix, rule, outranked, outcome, .. } in changes {
            let trace =
                |at: &usize, effect| RuleTrace { fix: *fix, row: (at - rules.of_fix(*fix).start) as u32, effect };
            let unchanged = || outcome.obstacle.clone().map_or(RuleEffect::OnlyMatched, RuleEffect::Declined);
            traces.push(trace(rule, if outcome.has_changed { RuleEffect::Changed } else { unchanged() }));
            traces.extend(outranked.iter().map(|at| trace(at, RuleEffect::OnlyMatched)));
        }
        traces.sort_unstable();
        traces.dedup();
        (!traces.is_empty()).then(|| Self { id: id.to_owned(), traces })
    }

    fn is_changed_by(&self, fix: u32) -> bool {
        self.traces.iter().any(|trace| trace.fix == fix && trace.effect == RuleEffect::Changed)
    }
}

/// By the keys of the records that any rule fits.
#[derive(Clone, Default)]
pub struct RuleTraces(BTreeMap<i64, Arc<RecordTraces>>);

impl RuleTraces {
    pub fn read(workspace: &Workspace) -> Result<Self> {
        let mut traces = Self::default();
        if !workspace.rules.value_fixes.rules.all.is_empty() {
            traces.read_again(workspace, &workspace.all_keys()?)?;
        }
        Ok(traces)
    }

    pub fn read_again(&mut self, workspace: &Workspace, keys: &[i64]) -> Result<()> {
        let rules = &workspace.rules.value_fixes.rules;
        let traces = |record: FixedRecord<'_>| Ok(RecordTraces::new(&record.context.id, &record.value_changes, rules));
        workspace.reread(keys, &traces, &mut |key, traces| {
            self.set(key, traces);
            Ok(())
        })
    }

    pub(super) fn set(&mut self, key: i64, traces: Option<RecordTraces>) {
        match traces {
            Some(traces) => self.0.insert(key, Arc::new(traces)),
            None => self.0.remove(&key),
        };
    }

    pub(super) fn records(&self) -> impl Iterator<Item = (i64, &RecordTraces)> {
        self.0.iter().map(|(key, record)| (*key, &**record))
    }

    pub(super) fn is_changed_by(&self, key: i64, fix: u32) -> bool {
        self.0.get(&key).is_some_and(|record| record.is_changed_by(fix))
    }

    /// Each fix with the id of each record that it changes, perhaps several times.
    pub fn changes(&self) -> impl Iterator<Item = (u32, &str)> {
        self.records().flat_map(|(_, record)| {
            let changes = record.traces.iter().filter(|trace| trace.effect == RuleEffect::Changed);
            changes.map(|trace| (trace.fix, record.id.as_str()))
        })
    }

    pub fn keys_changed_by(&self, fix: u32) -> Vec<i64> {
        self.records().filter(|(_, record)| record.is_changed_by(fix)).map(|(key, _)| key).collect()
    }
}
