//! Applies rules and exclusions as one fix: all of them, or none.

use rustc_hash::{FxHashMap, FxHashSet};

use super::ids;
use super::keep::NewFix;
use super::lines::RuleLines;
use super::refusal::{refusal_of_form, refusal_of_rows};
use super::sheet::MOST_HINTS;
use super::trial::Trial;
use super::triples::{TripleEffect, derive};
use super::unmatched::{FieldValues, Lookup};
use crate::error::Result;
use crate::text::counted;
use crate::values::{ValueFixes, ValueRule};
use crate::workspace::Workspace;

#[derive(Debug, Default)]
pub struct ValueEffect {
    pub trial: Trial,
    /// False if there was nothing to keep, or it would make private text public.
    pub is_kept: bool,
    /// The rows that an earlier fix has carried out.
    pub done_before: u64,
    /// What is wrong with each row that `--skip-unmatched` let pass.
    pub unmatched: Vec<String>,
}

impl RuleLines {
    /// Makes them the next fix, unless they change nothing. Nothing is kept until the workspace commits.
    pub fn apply(mut self, workspace: &mut Workspace, fix: NewFix<'_>, wants_details: bool) -> Result<ValueEffect> {
        ids::drop_repeats(&mut self.content.exclusions);
        let excludes_more = ids::excludes_more(&self.content.exclusions, workspace)?;
        let mut trial = Trial::run(workspace, &self.content, fix, wants_details)?;
        let (mut done_before, mut unmatched) = self.unmatched_rules(&trial);
        if !unmatched.is_empty() {
            let rules = unmatched.iter().map(|at| &self.content.rules[*at]);
            let values = trial.before(workspace, |workspace| FieldValues::read(workspace, rules))?;
            let mut lookup = Lookup::new(&values);
            let mut restore = |at: &usize| lookup.restore_value(&mut self.content.rules[*at], self.places[*at].typed);
            if unmatched.iter().fold(false, |any, at| restore(at) | any) {
                trial.take_back(workspace)?;
                trial = Trial::run(workspace, &self.content, fix, wants_details)?;
                (done_before, unmatched) = self.unmatched_rules(&trial);
            }
            let has_unknown_id: FxHashSet<_> = self.unmatched.iter().map(|(row, _)| *row).collect();
            for (count, at) in
                unmatched.iter().filter(|at| !has_unknown_id.contains(&self.places[**at].row)).enumerate()
            {
                let place = self.places[*at];
                self.unmatched.push((
                    place.row,
                    lookup.mismatch(&self.content.rules[*at], place.typed, count < MOST_HINTS, workspace)?,
                ));
            }
        }
        for (at, (obstacle, others)) in &trial.obstacles {
            let others = if *others > 0 {
                format!("; the same goes for {}", counted(*others, "more value"))
            } else {
                String::new()
            };
            self.faults.push((self.places[*at].row, format!("{obstacle}{others}")));
        }
        if !fix.skips_unmatched {
            self.faults.append(&mut self.unmatched);
        }
        let has_effect = !trial.ids.is_empty() || !unmatched.is_empty() || excludes_more;
        let is_kept = has_effect && self.faults.is_empty() && trial.exposure.count == 0;
        if is_kept {
            workspace.connection.execute_batch("RELEASE trial")?;
        } else {
            trial.take_back(workspace)?;
        }
        self.unmatched.sort();
        let unmatched = self.unmatched.iter().map(|(row, fault)| format!("{}:{row}: {fault}", fix.name)).collect();
        let refusal =
            if self.is_from_form { refusal_of_form(self.faults) } else { refusal_of_rows(fix.name, self.faults) };
        refusal.map(|()| ValueEffect { trial, is_kept, done_before, unmatched })
    }

    /// Of the rules that match nothing: how many an earlier fix has carried out, and the places of the others.
    fn unmatched_rules(&self, trial: &Trial) -> (u64, Vec<usize>) {
        let mut unmatched = Vec::from_iter((0..self.places.len()).filter(|at| !trial.is_matched[*at]));
        let count = unmatched.len();
        if count > 0 {
            let is_done = done_by(&trial.earlier);
            unmatched.retain(|at| !is_done(&self.content.rules[*at]));
        }
        ((count - unmatched.len()) as u64, unmatched)
    }
}

/// Tells whether one of the fixes does what a rule says, wherever the rule says it.
fn done_by(fixes: &ValueFixes) -> impl Fn(&ValueRule) -> bool {
    let key =
        |rule: &ValueRule| ValueRule { iri: None, collections: Vec::new(), reaches_descendants: false, ..rule.clone() };
    let mut alike = FxHashMap::<_, Vec<_>>::default();
    fixes.rules.all.iter().for_each(|kept| alike.entry(key(&kept.rule)).or_default().push(&kept.rule));
    move |rule| {
        let keys = [key(rule), ValueRule { ids: Vec::new(), condition: None, ..key(rule) }];
        keys.iter().filter_map(|key| alike.get(key)).flatten().any(|kept| {
            (kept.iri.is_none() || rule.iri.is_none() || kept.iri == rule.iri)
                && (kept.collections.is_empty() || kept.collections == rule.collections)
        })
    }
}

impl ValueEffect {
    /// What the fix does to the graph.
    pub fn in_triples(&mut self, workspace: &mut Workspace) -> Result<TripleEffect> {
        let ids = self.trial.ids.clone();
        let before = self.trial.before(workspace, |workspace| derive(workspace, &ids))?;
        Ok(TripleEffect::between(ids.len(), &before, &derive(workspace, &ids)?))
    }
}
