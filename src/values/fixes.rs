//! Applies the value fixes to a record's XML, before any mapping sees it.

use std::ops::ControlFlow;

use rustc_hash::FxHashSet;

use super::edit::edited;
use super::matching::{Matcher, PlannedEdit};
use super::rules::RuleIndex;
use super::validity;
use crate::error::Result;
use crate::record::{
    ChangeOutcome, Context, EarlierLeaves, FixTrace, FixedRecord, Format, LeafChanges, PrivateMarks, PrivateText,
    Record, ValueChange, reread,
};
use crate::xml::{self, Draft, Element};

/// The rules of all fixes that are not undone.
#[derive(Debug, Default)]
pub struct ValueFixes {
    pub rules: RuleIndex,
    /// The fixes that were given `--make-public`.
    pub making_public: FxHashSet<u32>,
}

/// A record's XML after one fix.
struct AfterFix {
    xml: String,
    trace: FixTrace,
    earlier_leaves: EarlierLeaves,
}

impl ValueFixes {
    /// Calls `with` on the record as the fixes leave it.
    pub fn apply<T>(&self, record: Record<'_>, marks: &PrivateMarks, with: &dyn Fn(FixedRecord<'_>) -> T) -> Result<T> {
        let Record { mut context, parts, .. } = record;
        let description = parts.map(|parts| parts.description);
        let (mut private, mut changes) = (PrivateText::find(description, marks), (Vec::new(), LeafChanges::default()));
        let fixable =
            description.filter(|description| description.format == Format::Mods && !self.rules.all.is_empty());
        let Some(mut step) =
            fixable.and_then(|fixable| self.next(fixable.element, 0, &context, &private, &mut changes.0))
        else {
            return Ok(with(FixedRecord::new(context, parts, private, changes)));
        };
        let last = self.rules.all.last().map_or(0, |kept| kept.fix);
        loop {
            let outcome = reread(context, &step.xml, |Record { context, parts, .. }| {
                let Some(description) = parts.map(|parts| parts.description) else {
                    return ControlFlow::Break(with(FixedRecord::new(context, parts, private, changes)));
                };
                changes.1.note(step.earlier_leaves, description.element, &step.trace);
                let (private, done) = (private.after_fix(description, marks, &step.trace), step.trace.fix);
                match (done < last)
                    .then(|| self.next(description.element, done, &context, &private, &mut changes.0))
                    .flatten()
                {
                    Some(next) => ControlFlow::Continue((next, context, private, changes)),
                    None => ControlFlow::Break(with(FixedRecord::new(context, parts, private, changes))),
                }
            })?;
            match outcome {
                ControlFlow::Break(done) => return Ok(done),
                ControlFlow::Continue(next) => (step, context, private, changes) = next,
            }
        }
    }

    /// The first fix after `done` that changes this record, with all its rules applied at once.
    fn next(
        &self,
        top: Element<'_>,
        done: u32,
        context: &Context,
        private: &PrivateText,
        changes: &mut Vec<ValueChange>,
    ) -> Option<AfterFix> {
        let matcher = Matcher::new(&self.rules, top, context, done);
        matcher.fixes().into_iter().find_map(|fix| {
            let planned = matcher.edits(fix);
            let draft = self.carry_out(&planned, top, private);
            for PlannedEdit { edit, changes: of_rules } in planned {
                let mut outcome = edit.outcome.into_inner();
                for change in of_rules {
                    let losses = std::mem::take(&mut outcome.losses);
                    changes.push(ValueChange { outcome: ChangeOutcome { losses, ..outcome.clone() }, ..change });
                }
            }
            let (draft, makes_public) = (draft?, self.making_public.contains(&fix));
            let trace = FixTrace { fix, makes_public, made_from: draft.made_from() };
            Some(AfterFix { xml: xml::replaced(top, &draft), trace, earlier_leaves: EarlierLeaves::new(top) })
        })
    }

    /// Makes the edits that MODS allows, and notes the obstacle to each of the others. None if nothing changes.
    fn carry_out<'d>(&self, planned: &[PlannedEdit<'_, 'd>], top: Element<'d>, private: &PrivateText) -> Option<Draft> {
        let has_obstacle = |planned: &PlannedEdit<'_, '_>| planned.edit.outcome.borrow().obstacle.is_some();
        let attempt = |planned: &[&PlannedEdit<'_, 'd>]| {
            let edits = Vec::from_iter(planned.iter().map(|planned| &planned.edit));
            let draft = if edits.is_empty() { None } else { edited(top, &edits, private) }?;
            Some((validity::review(&draft, top), draft))
        };
        let mut open = Vec::from_iter(planned.iter().filter(|planned| !has_obstacle(planned)));
        loop {
            let (review, mut draft) = attempt(&open)?;
            if !open.iter().any(|planned| has_obstacle(planned)) {
                match review {
                    Ok(needed) => {
                        validity::declare_version(&mut draft, needed);
                        return Some(draft);
                    }
                    Err(fault) => blame(&open, &fault, |alone| attempt(&[alone])?.0.err()),
                }
                let is_of_format_2 = |change: &ValueChange| self.rules.all[change.rule].rule.is_of_format_2();
                if open.iter().all(|planned| !has_obstacle(planned) || planned.changes.iter().all(is_of_format_2)) {
                    return Some(draft);
                }
            }
            for declined in open.extract_if(.., |planned| has_obstacle(planned)) {
                let mut outcome = declined.edit.outcome.borrow_mut();
                (outcome.has_changed, outcome.losses) = (false, Vec::new());
            }
        }
    }
}

/// Notes the obstacle on each edit that meets one by itself, or else on all.
fn blame<'p, 'a, 'd>(
    open: &[&'p PlannedEdit<'a, 'd>],
    fault: &str,
    fault_alone: impl Fn(&'p PlannedEdit<'a, 'd>) -> Option<String>,
) {
    let faults = Vec::from_iter(open.iter().map(|planned| fault_alone(planned)));
    let is_joint = faults.iter().all(Option::is_none);
    for (planned, alone) in open.iter().zip(faults) {
        planned.edit.outcome.borrow_mut().obstacle = alone.or_else(|| is_joint.then(|| fault.to_owned()));
    }
}
