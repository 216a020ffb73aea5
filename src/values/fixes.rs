//! Applies the value fixes to a record's XML, before any mapping sees it.

use std::ops::ControlFlow;

use rustc_hash::{FxHashMap, FxHashSet};

use super::edit::{Editor, PendingChange};
use super::{Occurrence, ValueRule, each_value};
use crate::error::Result;
use crate::record::{Context, FixTrace, FixedRecord, Format, PrivateMarks, PrivateText, Record, ValueChange, reread};
use crate::source::canonical_name;
use crate::xml::{self, Element};

#[derive(Debug, Default)]
struct FieldRules {
    by_value: FxHashMap<String, Vec<usize>>,
    for_missing: Vec<usize>,
}

/// The rules of all fixes that are not undone, the oldest first.
#[derive(Debug, Default)]
pub struct ValueFixes {
    rules: Vec<(u32, ValueRule)>,
    by_field: FxHashMap<String, FieldRules>,
    /// The fixes that were given `--make-public`.
    making_public: FxHashSet<u32>,
}

/// A record's XML after one fix.
struct AfterFix {
    xml: String,
    trace: FixTrace,
    value_changes: Vec<ValueChange>,
}

impl ValueFixes {
    /// Fixes are added in their order.
    pub fn add(&mut self, fix: u32, rules: impl IntoIterator<Item = ValueRule>) {
        for rule in rules {
            let of_field = self.by_field.entry(rule.field.clone()).or_default();
            match &rule.value {
                Some(value) => of_field.by_value.entry(value.clone()).or_default().push(self.rules.len()),
                None => of_field.for_missing.push(self.rules.len()),
            }
            self.rules.push((fix, rule));
        }
    }

    pub fn let_make_public(&mut self, fix: u32) {
        self.making_public.insert(fix);
    }

    pub fn len(&self) -> usize {
        self.rules.len()
    }

    pub fn rule(&self, at: usize) -> &ValueRule {
        &self.rules[at].1
    }

    /// True if one of the fixes does what this rule says, wherever it says it.
    pub fn includes(&self, rule: &ValueRule) -> bool {
        let Some(of_field) = self.by_field.get(&rule.field) else { return false };
        let alike = rule.value.as_ref().map_or(Some(&of_field.for_missing), |value| of_field.by_value.get(value));
        alike.into_iter().flatten().map(|at| self.rule(*at)).any(|kept| {
            kept.says_the_same(rule)
                && (kept.iri.is_none() || rule.iri.is_none() || kept.iri == rule.iri)
                && (kept.collections.is_empty() || kept.collections == rule.collections)
        })
    }

    /// Calls `with` on the record as the fixes leave it.
    pub fn apply<T>(&self, record: Record<'_>, marks: &PrivateMarks, with: &dyn Fn(FixedRecord<'_>) -> T) -> Result<T> {
        let Record { mut context, parts, .. } = record;
        let description = parts.map(|parts| parts.description);
        let (mut private, mut value_changes) = (PrivateText::find(description, marks), Vec::new());
        let fixable = description.filter(|description| description.format == Format::Mods && !self.rules.is_empty());
        let Some(mut step) = fixable.and_then(|fixable| self.next(fixable.element, 0, &context, &private)) else {
            return Ok(with(FixedRecord::new(context, parts, private, value_changes)));
        };
        let last = self.rules.last().map_or(0, |(fix, _)| *fix);
        loop {
            value_changes.append(&mut step.value_changes);
            let outcome = reread(context, &step.xml, |Record { context, parts, .. }| {
                let Some(description) = parts.map(|parts| parts.description) else {
                    return ControlFlow::Break(with(FixedRecord::new(context, parts, private, value_changes)));
                };
                let (private, done) = (private.after_fix(description, marks, &step.trace), step.trace.fix);
                match (done < last).then(|| self.next(description.element, done, &context, &private)).flatten() {
                    Some(next) => ControlFlow::Continue((next, context, private, value_changes)),
                    None => ControlFlow::Break(with(FixedRecord::new(context, parts, private, value_changes))),
                }
            })?;
            match outcome {
                ControlFlow::Break(done) => return Ok(done),
                ControlFlow::Continue(next) => (step, context, private, value_changes) = next,
            }
        }
    }

    /// The first fix after `done` that has a rule for this record, with all its rules applied at once.
    fn next(&self, top: Element<'_>, done: u32, context: &Context, private: &PrivateText) -> Option<AfterFix> {
        let is_in = |collection: &String| {
            let wanted = canonical_name(collection);
            context.default_keys().any(|name| canonical_name(name) == wanted)
        };
        // Of the rules of one fix, that for a collection or for an IRI outranks the general one.
        let first = |candidates: &[usize], iri: &str| {
            let fits = |at: &&usize| {
                let (fix, rule) = &self.rules[**at];
                *fix > done
                    && (rule.value.is_none() || rule.iri.as_ref().is_none_or(|wanted| wanted == iri))
                    && (rule.collections.is_empty() || rule.collections.iter().any(is_in))
            };
            let rank = |at: &&usize| {
                (self.rules[**at].0, self.rule(**at).collections.is_empty(), self.rule(**at).iri.is_none())
            };
            let fitting = candidates.iter().filter(fits);
            let best = *fitting.clone().min_by_key(rank)?;
            let others = fitting.filter(|at| **at != best && self.rules[**at].0 == self.rules[best].0);
            Some((best, Vec::from_iter(others.copied())))
        };
        let (mut edits, mut present) = (Vec::new(), FxHashSet::default());
        let pending = |at, element, attribute| PendingChange::new(self.rule(at), element, attribute);
        each_value(top, &|field| self.by_field.contains_key(field), &mut |occurrence| {
            let Occurrence { field, text, iri, element, attribute } = occurrence;
            let Some((field, of_field)) = self.by_field.get_key_value(field) else { return };
            present.insert(field);
            let rule = of_field.by_value.get(&*text).and_then(|rules| first(rules, iri.as_deref().unwrap_or_default()));
            let Some((at, others)) = rule else { return };
            edits.push((at, pending(at, Some(element), attribute), iri.map(String::from), others));
        });
        let lacking = self.by_field.iter().filter(|(field, _)| !present.contains(field));
        let mut defaults: Vec<_> = lacking.filter_map(|(_, of_field)| first(&of_field.for_missing, "")).collect();
        defaults.sort_unstable();
        edits.extend(defaults.into_iter().map(|(at, others)| (at, pending(at, None, None), None, others)));

        let fix = edits.iter().map(|(at, ..)| self.rules[*at].0).min()?;
        edits.retain(|(at, ..)| self.rules[*at].0 == fix);
        let draft = Editor::new(edits.iter().map(|(_, edit, ..)| edit)).record(top, !private.is_empty());
        let value_changes = edits.into_iter().map(|(rule, edit, iri, outranked)| {
            let (is_flattened, is_idle) = (edit.is_flattened.get(), !edit.has_changed.get());
            ValueChange { outranked, fix, rule, iri, is_flattened, is_idle }
        });
        let trace = FixTrace { fix, makes_public: self.making_public.contains(&fix), made_from: draft.made_from() };
        Some(AfterFix { xml: xml::replaced(top, &draft), trace, value_changes: value_changes.collect() })
    }
}
