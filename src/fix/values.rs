//! Applies rules for values as one fix: all of them, or none.

use std::collections::{BTreeMap, BTreeSet};

use super::TripleEffect;
use super::keep::{Exposure, NewFix, add_value_fix, begin_trial, take_back_trial};
use super::refusal::refusal;
use super::triples::derive;
use super::value_sheet::{FORMAT_AS_TEXT, Line, ValueLines};
use crate::advice;
use crate::error::Result;
use crate::mods::date_text;
use crate::record::Audience;
use crate::table::sheet::Typed;
use crate::text::{counted, did_you_mean, fold, nearest, shorten};
use crate::values::{Inventory, Value, ValueRule};
use crate::workspace::{Selection, Workspace};

/// A hint costs a pass over a field's values, so only the first faults get one.
const MOST_HINTS: usize = 20;

/// What a fix did to the values.
#[derive(Debug, Default)]
pub struct ValueEffect {
    pub number: u32,
    pub values: u64,
    /// The headings whose parts could not be kept.
    pub flattened: u64,
    /// The rows that an earlier fix has carried out.
    pub done_before: u64,
    /// The private values that it would make public. It is not applied if there are any.
    pub exposure: Exposure,
    /// The records that it changed.
    pub ids: Vec<String>,
    /// By the place of each rule among all, how many values it changed.
    by_rule: BTreeMap<usize, u64>,
}

impl ValueLines {
    pub fn from_rules(rules: impl IntoIterator<Item = ValueRule>) -> Self {
        let lines = (1..).zip(rules).map(|(number, rule)| Line { number, rule, typed: None }).collect();
        Self { lines, ..Self::default() }
    }

    /// Makes them the next fix, unless they change nothing: then `ids` is empty. Nothing is kept until the workspace commits.
    pub fn apply(mut self, workspace: &mut Workspace, fix: NewFix<'_>) -> Result<ValueEffect> {
        let (mut effect, mut unmatched) = self.try_out(workspace, fix)?;
        if !unmatched.is_empty() {
            let fields: BTreeSet<_> = unmatched.iter().map(|at| self.lines[*at].rule.field.clone()).collect();
            let all = Selection::all(Audience::Librarian);
            let inventory = advice::inventory(workspace, &all, &|field| fields.contains(field), &mut |_, _| ())?;
            if unmatched.iter().fold(false, |any, at| self.lines[*at].restore_value(&inventory) | any) {
                (effect, unmatched) = self.try_out(workspace, fix)?;
            }
            let lacks_field = unmatched.iter().any(|at| inventory.values(&self.lines[*at].rule.field).is_empty());
            let counts = if lacks_field { advice::field_counts(workspace, &all)? } else { Vec::new() };
            let fields: Vec<_> = counts.iter().map(|count| count.field.as_str()).collect();
            for (count, line) in unmatched.iter().map(|at| &self.lines[*at]).enumerate() {
                self.faults.push((line.number, line.mismatch(&inventory, &fields, count < MOST_HINTS)));
            }
        }
        self.faults.sort();
        let name = fix.name;
        let faults: Vec<_> = self.faults.iter().map(|(number, fault)| format!("{name}:{number}: {fault}")).collect();
        refusal(name.as_ref(), &faults, "row").map(|()| effect)
    }

    /// Also gives the lines that match no value. The fix stays only if there is nothing wrong, and it changes something.
    fn try_out(&self, workspace: &mut Workspace, fix: NewFix<'_>) -> Result<(ValueEffect, Vec<usize>)> {
        let mut effect = ValueEffect { number: workspace.next_fix()?, ..ValueEffect::default() };
        let rules: Vec<_> = self.lines.iter().map(|line| line.rule.clone()).collect();
        let (first, mut is_matched) = (workspace.rules.value_fixes.len(), vec![false; rules.len()]);
        let is_done: Vec<_> = rules.iter().map(|rule| workspace.rules.value_fixes.includes(rule)).collect();
        if rules.is_empty() {
            return Ok((effect, Vec::new()));
        }
        begin_trial(workspace)?;
        effect.exposure = add_value_fix(workspace, fix, &rules, &mut |id, value_changes| {
            for change in value_changes {
                change.outranked.iter().chain([&change.rule]).for_each(|rule| is_matched[rule - first] = true);
                effect.flattened += u64::from(change.is_flattened);
                if !change.is_idle {
                    *effect.by_rule.entry(change.rule).or_default() += 1;
                    effect.values += 1;
                }
            }
            effect.ids.extend(value_changes.iter().any(|change| !change.is_idle).then_some(id));
        })?;
        let (done, unmatched): (Vec<_>, Vec<_>) =
            (0..rules.len()).filter(|at| !is_matched[*at]).partition(|at| is_done[*at]);
        effect.done_before = done.len() as u64;
        if !unmatched.is_empty() || !self.faults.is_empty() || effect.ids.is_empty() || effect.exposure.count > 0 {
            take_back_trial(workspace)?;
        }
        Ok((effect, unmatched))
    }
}

impl ValueEffect {
    /// A line for each row that changed something.
    pub fn in_words(&self, workspace: &Workspace) -> Vec<String> {
        let line = |(at, count): (&usize, &u64)| {
            let rule = workspace.rules.value_fixes.rule(*at);
            let iri = rule.iri.as_deref().filter(|iri| !iri.is_empty());
            format!("{}: {}", counted(*count, "value"), rule.in_words(iri))
        };
        self.by_rule.iter().map(line).collect()
    }

    /// What the fix does to the graph. It takes the fix back to find out.
    pub fn in_triples(&self, workspace: &mut Workspace) -> Result<TripleEffect> {
        let after = derive(workspace, &self.ids)?;
        take_back_trial(workspace)?;
        Ok(TripleEffect::between(self.number, self.ids.len(), &derive(workspace, &self.ids)?, &after))
    }
}

impl Line {
    /// Finds the one value that a spreadsheet has turned into this line's, and says whether there is one.
    fn restore_value(&mut self, inventory: &Inventory) -> bool {
        let Some(given) = self.rule.value.as_deref() else { return false };
        let is_same_date = |edtf: &str| edtf == given || (edtf.len() == 7 && given.strip_suffix("-01") == Some(edtf));
        let is_it = |text: &str| match self.typed {
            Some(Typed::Number) => text.parse::<f64>().is_ok_and(|number| given.parse() == Ok(number)),
            Some(Typed::Date) => date_text::from_prose(text).is_some_and(|date| is_same_date(&date.edtf)),
            Some(Typed::Other) => text.eq_ignore_ascii_case(given),
            None => text.trim_matches(['\u{200b}', '\'', ' ']) == given.trim_matches('\''),
        };
        let texts = inventory.values(&self.rule.field).iter().map(|value| &*value.text);
        let found: BTreeSet<_> = texts.filter(|text| *text == given || is_it(text)).collect();
        let only = found.first().filter(|only| found.len() == 1 && **only != given).map(|only| (*only).to_owned());
        only.map(|only| self.rule.value = Some(only)).is_some()
    }

    /// Why it matches nothing. `fields` are the workspace's, if it has no value in this one.
    fn mismatch(&self, inventory: &Inventory, fields: &[&str], hints: bool) -> String {
        let ValueRule { field, value, collections, .. } = &self.rule;
        let values = inventory.values(field);
        let place = if collections.is_empty() { String::new() } else { format!(" in {}", collections.join(" or ")) };
        let Some(given) = value else { return format!("no record{place} lacks {field}") };
        if values.is_empty() {
            let guess = did_you_mean(field, fields.iter().copied());
            return format!("no record has the field \"{field}\"; {guess}").trim_end_matches([' ', ';']).to_owned();
        }
        let same: Vec<_> = values.iter().filter(|value| *value.text == **given).collect();
        let has_iri = |value: &&Value| self.rule.iri.as_deref().is_none_or(|iri| *value.iri == *iri);
        let shown = shorten(given, 200);
        if !same.is_empty() && !same.iter().any(has_iri) {
            let iri = match &*same[0].iri {
                "" => "no IRI; leave the cell iri empty".to_owned(),
                iri => format!("the IRI {iri}; put that in the cell iri"),
            };
            return format!("in {} the {field} \"{shown}\" has {iri}", counted(same[0].records, "record"));
        }
        // Only values of about its length can be near, and some fields hold whole pages.
        let near = values.iter().map(|value| &*value.text).filter(|text| text.len() <= 2 * given.len() + 20);
        let hint = match (self.typed, (hints && same.is_empty()).then(|| nearest(given, near)).flatten()) {
            (Some(typed), _) => format!("; the spreadsheet has made {} of it, so {FORMAT_AS_TEXT}", typed.name()),
            (None, Some((text, _))) if fold(given).bytes().all(|byte| byte.is_ascii_digit()) => {
                format!("; the nearest is \"{text}\", and a spreadsheet may have changed it")
            }
            (None, Some((text, _))) => format!("; the nearest is \"{}\"", shorten(text, 200)),
            (None, None) => String::new(),
        };
        format!("no record{place} has the {field} \"{shown}\"{hint}")
    }
}
