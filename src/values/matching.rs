//! Finds the rules that fit one record, and what each fix asks of its values.

use std::borrow::Cow;
use std::cell::RefCell;
use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::cells::tidy;
use super::field::Field;
use super::occurrence::{Occurrence, each_value, is_heading};
use super::rewrite::Edit;
use super::rule::{NewIri, NewValue, Sought};
use super::rules::{KeptRule, RuleIndex};
use super::schema;
use crate::mods;
use crate::record::{Context, ValueChange};
use crate::text::collapse;
use crate::xml::Element;

/// An edit, with a change for each rule that has a part in it. Several patterns may.
pub struct PlannedEdit<'a, 'd> {
    pub edit: Edit<'a, 'd>,
    pub changes: Vec<ValueChange>,
}

/// One record as it stands before a fix.
pub struct Matcher<'a, 'd> {
    index: &'a RuleIndex,
    top: Element<'d>,
    context: &'a Context,
    /// Each value of a field that some rule is about, with the rules that may fit it.
    values: Vec<(Occurrence<'a, 'd>, Vec<usize>)>,
    adding: Vec<usize>,
    /// By field, the elements that pass its tests.
    passing: RefCell<FxHashMap<&'a str, Vec<usize>>>,
}

impl<'a, 'd> Matcher<'a, 'd> {
    /// For the fixes after `done`.
    pub fn new(index: &'a RuleIndex, top: Element<'d>, context: &'a Context, done: u32) -> Self {
        let is_later = |at: &usize| index.all[*at].fix > done;
        let by_id = Vec::from_iter(index.by_id.get(&context.id).into_iter().flatten().copied().filter(is_later));
        let known = |path: &str| {
            let general = index.by_path.get_key_value(path).map(|(path, _)| path);
            general.or_else(|| by_id.iter().map(|at| &index.all[*at].field.path).find(|known| *known == path))
        };
        let mut values = Vec::new();
        if !by_id.is_empty() || !index.by_path.is_empty() {
            each_value(top, &|path| known(path).is_some(), &mut |found| {
                let Some(path) = known(found.field) else { return };
                let general = index.by_path.get(path).into_iter();
                let general =
                    general.flat_map(|rules| rules.by_text.get(&*found.text).into_iter().flatten().chain(&rules.open));
                let of_record = by_id.iter().filter(|at| {
                    let KeptRule { field, rule, .. } = &index.all[**at];
                    field.path == *path
                        && !rule.value.adds()
                        && rule.value.text().is_none_or(|text| collapse(text) == found.text)
                });
                let rules = general.chain(of_record).copied().filter(is_later).collect();
                let Occurrence { text, iri, element, attribute, .. } = found;
                values.push((Occurrence { field: path, text, iri, element, attribute }, rules));
            });
        }
        let adding = index.adding.iter().chain(by_id.iter().filter(|at| index.all[**at].rule.value.adds()));
        let mut adding = Vec::from_iter(adding.copied().filter(is_later));
        adding.sort_unstable();
        Self { index, top, context, values, adding, passing: RefCell::default() }
    }

    /// The fixes that may have a rule for it.
    pub fn fixes(&self) -> BTreeSet<u32> {
        self.values.iter().flat_map(|(_, rules)| rules).chain(&self.adding).map(|at| self.kept(*at).fix).collect()
    }

    pub fn edits(&self, fix: u32) -> Vec<PlannedEdit<'a, 'd>> {
        let is_for_record = |at: &usize| self.kept(*at).fix == fix && self.reaches_record(self.kept(*at));
        let of_values = self.values.iter().filter_map(|(value, rules)| {
            let fitting = rules.iter().copied().filter(is_for_record).filter(|at| self.may_fit(self.kept(*at), value));
            self.edit_of_value(value, fitting.collect())
        });
        let mut edits = Vec::from_iter(of_values);
        let mut adding = Vec::from_iter(self.adding.iter().copied().filter(is_for_record));
        adding.retain(|at| {
            self.kept(*at).rule.value == Sought::New || self.values_of(&self.kept(*at).field).next().is_none()
        });
        for at in &adding {
            let KeptRule { rule, .. } = self.kept(*at);
            let is_rival = |other: &usize| {
                let other = &self.kept(*other).rule;
                rule.value == Sought::Missing && (&other.value, &other.field) == (&rule.value, &rule.field)
            };
            let rivals = Vec::from_iter(adding.iter().copied().filter(|other| other != at && is_rival(other)));
            if rivals.iter().all(|rival| self.breadth(*rival) > self.breadth(*at)) {
                let addition = self.addition(*at, rivals, &edits);
                edits.push(addition);
            }
        }
        edits
    }

    fn kept(&self, at: usize) -> &'a KeptRule {
        &self.index.all[at]
    }

    /// Among equals, the earlier rule wins.
    fn breadth(&self, at: usize) -> impl Ord + use<> {
        (self.kept(at).breadth(), at)
    }

    fn reaches_record(&self, kept: &KeptRule) -> bool {
        self.index.collections_hold(&kept.rule, self.context)
            && kept.condition.as_ref().is_none_or(|condition| condition.finds_in(self.top))
    }

    /// Whatever its pattern says.
    fn may_fit(&self, kept: &'a KeptRule, value: &Occurrence<'_, '_>) -> bool {
        kept.rule.iri.as_ref().is_none_or(|iri| iri == value.iri.as_deref().unwrap_or_default())
            && self.passes(&kept.field, value)
    }

    fn passes(&self, field: &'a Field, value: &Occurrence<'_, '_>) -> bool {
        !field.has_tests() || {
            let mut passing = self.passing.borrow_mut();
            let passing = passing.entry(&field.written).or_insert_with(|| field.passing(self.top).unwrap_or_default());
            passing.binary_search(&value.element.index()).is_ok()
        }
    }

    fn values_of(&self, field: &'a Field) -> impl Iterator<Item = &Occurrence<'a, 'd>> {
        self.values
            .iter()
            .map(|(value, _)| value)
            .filter(move |value| value.field == field.path && self.passes(field, value))
    }

    fn edit_of_value(&self, value: &Occurrence<'_, 'd>, mut rules: Vec<usize>) -> Option<PlannedEdit<'a, 'd>> {
        if rules.is_empty() {
            return None;
        }
        rules.sort_unstable();
        let text = value.paragraphs();
        let fits = |at: &usize| self.kept(*at).pattern.as_ref().is_none_or(|pattern| pattern.is_match(&text));
        let mut fitting = Vec::from_iter(rules.iter().copied().filter(fits));
        let best = fitting.iter().copied().min_by_key(|at| self.breadth(*at))?;
        let KeptRule { rule, target, pattern, .. } = self.kept(best);
        let edit = Edit {
            element: (!rule.is_exception()).then_some(value.element),
            attribute: value.attribute,
            old_iri: value.iri.clone(),
            new_value: Cow::Borrowed(&rule.new_value),
            new_iri: Cow::Borrowed(&rule.new_iri),
            new_kind: rule.new_kind.as_deref(),
            target: target.as_deref(),
            sets_paragraphs: rule.value.text().is_none_or(|text| text.contains('\n'))
                || rule.new_value.texts().iter().any(|text| text.contains('\n')),
            joins_main_title: true,
            outcome: RefCell::default(),
        };
        let became =
            if rule.new_value == NewValue::Keep { vec![text.to_string()] } else { rule.new_value.texts().to_vec() };
        let mut planned = PlannedEdit { edit, changes: vec![self.change(best, Some((&text, value)), became)] };
        if pattern.is_some() {
            self.chain(&mut planned, value, &rules);
        }
        fitting.retain(|at| planned.changes.iter().all(|change| change.rule != *at));
        planned.changes.first_mut()?.outranked = fitting;
        let edit = &planned.edit;
        if let Some((target, iri)) = edit.target.zip(value.iri.as_ref())
            && edit.iri(0).is_none()
            && target.name() != value.element.name()
            && !schema::takes_iri(target.name())
        {
            edit.decline(format!(
                "MODS has no place for its IRI {iri} in {}; write (remove) in new_iri",
                target.written
            ));
        }
        Some(planned)
    }

    /// Each pattern works on what those before it have left.
    fn chain(&self, planned: &mut PlannedEdit<'a, 'd>, value: &Occurrence<'_, 'd>, rules: &[usize]) {
        let (edit, old) = (&mut planned.edit, vec![value.paragraphs().into_owned()]);
        (edit.new_iri, edit.new_kind, edit.target) = (Cow::Owned(NewIri::Keep), None, None);
        let (mut texts, changes) = (old.clone(), &mut planned.changes);
        changes.clear();
        for at in rules {
            let KeptRule { rule, target, pattern: Some(pattern), .. } = self.kept(*at) else { continue };
            if !texts.iter().any(|text| pattern.is_match(text)) {
                continue;
            }
            let left = |text: &String| match rule.new_value {
                NewValue::Remove => Some(Vec::from_iter((!pattern.is_match(text)).then(|| text.clone()))),
                _ => pattern.replace(text),
            };
            let left = texts.iter().map(left).collect::<Option<Vec<_>>>().unwrap_or_else(|| {
                edit.decline("the pattern would make it too long".to_owned());
                vec![texts.clone()]
            });
            let was = texts.join(" | ");
            texts = left.concat().iter().map(|text| tidy(text)).filter(|text| !text.is_empty()).collect();
            changes.push(ValueChange {
                is_chained: !changes.is_empty(),
                ..self.change(*at, Some((&was, value)), texts.clone())
            });
            if rule.new_iri != NewIri::Keep {
                edit.new_iri = Cow::Borrowed(&rule.new_iri);
            }
            (edit.new_kind, edit.target) =
                (rule.new_kind.as_deref().or(edit.new_kind), target.as_deref().or(edit.target));
        }
        edit.new_value = Cow::Owned(match texts {
            texts if texts == old => NewValue::Keep,
            texts if texts.is_empty() => NewValue::Remove,
            texts => NewValue::Texts(texts),
        });
    }

    /// Adds what the record would lack after the `others`.
    fn addition(&self, at: usize, outranked: Vec<usize>, others: &[PlannedEdit<'a, 'd>]) -> PlannedEdit<'a, 'd> {
        let KeptRule { rule, field, .. } = self.kept(at);
        let (texts, iris) = (rule.new_value.texts(), rule.new_iri.iris());
        let has =
            |is_it: &dyn Fn(&Occurrence<'_, '_>) -> bool| field.attribute.is_none() && self.values_of(field).any(is_it);
        let edits = || others.iter().map(|planned| &planned.edit);
        let keeps_text = |text: &str| {
            has(&|value| value.text == collapse(text) && !edits().any(|edit| takes_words(edit, value, field)))
        };
        let keeps_iri = |iri: Option<&str>| {
            has(&|value| value.iri.as_deref() == iri && !edits().any(|edit| takes_iri(edit, value, field)))
        };
        let lacking = Vec::from_iter((0..texts.len()).filter(|at| !keeps_text(&texts[*at])));
        let of_lacking = |all: &[String]| Vec::from_iter(lacking.iter().filter_map(|at| all.get(*at).cloned()));
        let has_all = lacking.is_empty() && (!texts.is_empty() || keeps_iri(iris.first().map(String::as_str)));
        let edit = Edit {
            element: None,
            attribute: None,
            old_iri: None,
            new_value: Cow::Owned(NewValue::Texts(of_lacking(texts))),
            new_iri: match iris {
                [_, _, ..] => Cow::Owned(NewIri::Iris(of_lacking(iris))),
                _ => Cow::Borrowed(&rule.new_iri),
            },
            new_kind: rule.new_kind.as_deref(),
            target: (!has_all).then_some(field),
            sets_paragraphs: true,
            joins_main_title: !rule.is_of_format_2(),
            outcome: RefCell::default(),
        };
        if !rule.ids.is_empty()
            && field.steps_to_holder().is_some_and(|steps| field.reached_by(steps, self.top).is_empty())
        {
            edit.decline(format!("it has no element that could hold {}", field.written));
        }
        PlannedEdit { edit, changes: vec![ValueChange { outranked, ..self.change(at, None, of_lacking(texts)) }] }
    }

    fn change(&self, rule: usize, old: Option<(&str, &Occurrence<'_, '_>)>, became: Vec<String>) -> ValueChange {
        let (was, iri) = old.map(|(text, value)| (text.to_owned(), value.iri.as_deref().map(str::to_owned))).unzip();
        ValueChange { fix: self.kept(rule).fix, rule, was, iri: iri.flatten(), became, ..ValueChange::default() }
    }
}

/// The element whose value it changes. None if it changes an attribute, adds a value or does nothing.
fn edited_element<'d>(edit: &Edit<'_, 'd>) -> Option<Element<'d>> {
    edit.element.filter(|_| edit.attribute.is_none())
}

/// True if what it changes is removed, or may leave the field.
fn leaves(edit: &Edit<'_, '_>, field: &Field) -> bool {
    *edit.new_value == NewValue::Remove
        || edit.target.is_some_and(|target| field.has_tests() || !field.path.starts_with(&target.path))
}

/// True if the field no longer has the value's words after an edit of the value, of a heading around it, or of a part.
fn takes_words(edit: &Edit<'_, '_>, value: &Occurrence<'_, '_>, field: &Field) -> bool {
    let Some(edited) = edited_element(edit) else { return false };
    let (index, texts) = (value.element.index(), edit.new_value.texts());
    let is_kept = |new: &String| match edited.index() == index {
        true => collapse(new) == value.text,
        false => collapse(new).contains(&*value.text),
    };
    if edited.extent().contains(&index) {
        return leaves(edit, field) || (!texts.is_empty() && !texts.iter().any(is_kept));
    }
    value.extent().contains(&edited.index())
        && is_heading(value.element)
        && (leaves(edit, field) || !texts.is_empty())
        && mods::heading(value.element)
            .is_some_and(|heading| heading.parts.iter().any(|part| part.extent().contains(&edited.index())))
}

/// True if the field no longer has the value's IRI after the edit.
fn takes_iri(edit: &Edit<'_, '_>, value: &Occurrence<'_, '_>, field: &Field) -> bool {
    let index = value.element.index();
    let Some(edited) = edited_element(edit).filter(|edited| edited.extent().contains(&index)) else { return false };
    leaves(edit, field) || (edited.index() == index && edit.iri(0).is_some_and(|iri| iri != value.iri.as_deref()))
}
