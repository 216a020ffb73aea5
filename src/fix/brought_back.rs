//! Notices where a rule brings back a value that a SPARQL Update had taken away. The update removes only the triple
//! that it knew, and the changed value gives another.

use std::collections::{BTreeMap, BTreeSet};

use super::content::FixContent;
use super::triples::derive;
use super::values::ValueEffect;
use crate::error::Result;
use crate::mapping::{Cause, Triple};
use crate::pipeline::{Derived, Rules};
use crate::rdf::iri::text_of;
use crate::record::{Audience, Context, CutRecord, FixedRecord, PrivateText, ValueChange, reread};
use crate::table::Table;
use crate::text::{fold, nearest};
use crate::values::{NewValue, Sought, ValueRule, schema_fields};
use crate::workspace::Workspace;

pub struct BroughtBack {
    /// The fixes of the updates.
    pub updates: BTreeSet<u32>,
    pub ids: Vec<String>,
    /// The rules that would do what the updates meant, as far as that can be told.
    pub sheet: Table,
}

fn words(triple: &Triple) -> &str {
    if triple.object.label.is_empty() { text_of(&triple.object.term) } else { &triple.object.label }
}

impl ValueEffect {
    /// With `is_applied`, the sheet has the values as this fix leaves them, and otherwise as they were before.
    pub fn brought_back(&mut self, workspace: &mut Workspace, is_applied: bool) -> Result<Option<BroughtBack>> {
        let has_update = |id: &&String| {
            workspace
                .rules
                .triple_fixes
                .get(*id)
                .into_iter()
                .flatten()
                .any(|fix| fix.changes_triples(&workspace.rules.scheme))
        };
        let (ids, number) = (Vec::from_iter(self.trial.ids.iter().filter(has_update).cloned()), self.trial.number);
        let before = self.trial.before(workspace, |workspace| derive(workspace, &ids))?;
        let rules = &workspace.rules;
        let now = |record: &CutRecord<'_>| (rules.derive(record), record.value_changes().to_vec());
        let after = workspace.records_by_id(ids.iter().map(String::as_str), Audience::Librarian, &now)?;
        let (mut updates, mut records, mut sheet, mut fields) =
            (BTreeSet::new(), Vec::new(), Vec::new(), BTreeMap::new());
        for ((id, before), (after, changes)) in ids.iter().zip(&before).zip(&after) {
            for (update, back) in triples_back(before, after) {
                let is_it = |change: &&ValueChange| {
                    change.fix == number && change.became.iter().any(|text| fold(text) == fold(words(back)))
                };
                let change = changes.iter().find(is_it);
                updates.insert(update);
                records.extend((records.last() != Some(id)).then(|| id.clone()));
                let Some((change, old)) = change.and_then(|change| Some((change, change.was.as_deref()?))) else {
                    continue;
                };
                let rule = &rules.value_fixes.rules.all[change.rule].rule;
                let field = rule.new_field.as_ref().filter(|_| is_applied).unwrap_or(&rule.field);
                let added = Vec::from_iter(
                    before.triples.iter().filter(|triple| matches!(triple.cause, Cause::Fix(fix, _) if fix == update)),
                );
                let moved = nearest(old, added.iter().map(|triple| words(triple)))
                    .and_then(|(text, _)| added.iter().find(|triple| words(triple) == text));
                let value = Sought::Text(if is_applied { change.became.join(" ") } else { old.to_owned() });
                let mut meant =
                    ValueRule { field: field.clone(), value, new_value: NewValue::Remove, ..ValueRule::default() };
                if let Some(moved) = moved {
                    meant.new_value = NewValue::Texts(if words(moved) == old {
                        change.became.clone()
                    } else {
                        vec![words(moved).to_owned()]
                    });
                    if moved.predicate != back.predicate {
                        let target = fields
                            .entry((moved.predicate.as_str(), field))
                            .or_insert_with(|| field_giving(moved, field, rules));
                        let Some(target) = target else { continue };
                        meant.new_field = Some(target.clone());
                    }
                }
                crate::text::push_new(&mut sheet, meant);
            }
        }
        let sheet = FixContent { rules: sheet, ..FixContent::default() }.rule_sheet();
        Ok((!records.is_empty()).then_some(BroughtBack { updates, ids: records, sheet }))
    }
}

/// Each new triple with the predicate of one that an update no longer finds, and the number of that update.
fn triples_back<'a>(before: &Derived, after: &'a Derived) -> Vec<(u32, &'a Triple)> {
    let is_among = |triple: &Triple, all: &[Triple]| {
        all.iter().any(|other| other.predicate == triple.predicate && other.object.term == triple.object.term)
    };
    let missed = Vec::from_iter(after.not_removed.iter().filter(|triple| !is_among(triple, &before.not_removed)));
    let new = after
        .triples
        .iter()
        .filter(|triple| matches!(triple.cause, Cause::Rule(..)) && !is_among(triple, &before.triples));
    let update_of = |triple: &Triple| match missed.iter().find(|missed| missed.predicate == triple.predicate)?.cause {
        Cause::Fix(fix, _) => Some(fix),
        _ => None,
    };
    new.filter_map(|triple| Some((update_of(triple)?, triple))).collect()
}

/// Asks the mapping which field gives this predicate, by a record that has nothing else. Those beside `near` come first.
fn field_giving(triple: &Triple, near: &str, rules: &Rules) -> Option<String> {
    let text = quick_xml::escape::escape(words(triple));
    let gives = |field: &String| {
        let xml =
            field.rsplit('/').chain(["mods"]).fold(text.to_string(), |inner, name| format!("<{name}>{inner}</{name}>"));
        let derived = reread(Context::default(), &xml, |record| {
            rules.derive(
                &FixedRecord::new(record.context, record.parts, PrivateText::default(), Default::default())
                    .for_librarian(),
            )
        });
        derived.is_ok_and(|derived| derived.triples.iter().any(|given| given.predicate == triple.predicate))
    };
    let mut fields = schema_fields();
    fields.sort_by_key(|field| field.split('/').next() != near.split('/').next());
    fields.into_iter().find(gives)
}
