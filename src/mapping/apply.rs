//! Runs a mapping's rules over one record. An element goes to the first rule that makes something of it.

use std::collections::BTreeSet;
use std::hash::BuildHasher;

use oxrdf::{NamedNode, Term};
use rustc_hash::FxBuildHasher;

use super::Mapping;
use super::element_use::{ElementUse, ElementUses};
use super::rule::{Action, Source};
use super::rule_set::RuleSet;
use super::run::{Applied, Elements, Run, Subject};
use super::table::Table;
use super::triple::Cause;
use crate::finding::Findings;
use crate::mods::language;
use crate::rdf::iri::BaseIri;
use crate::record::{CutRecord, Description};
use crate::resource_type::{Scheme, crosswalked};
use crate::xml::Element;

/// Room for these is made at once, which saves growing the lists step by step.
const USUAL_TRIPLES: usize = 40;

/// The turn of a rule, and the index of an element that its selector picks, as one number that sorts by both.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Selected(u64);

impl Selected {
    fn new(turn: usize, index: usize) -> Self {
        Self((turn as u64) << 32 | index as u64)
    }

    fn turn(self) -> usize {
        (self.0 >> 32) as usize
    }

    fn index(self) -> u32 {
        self.0 as u32
    }
}

impl Mapping {
    /// `iri` is the record's.
    pub fn apply(
        &self,
        record: &CutRecord<'_>,
        iri: &NamedNode,
        base: &BaseIri,
        scheme: &Scheme,
        findings: &mut Findings,
    ) -> Applied {
        let description = record.parts.map(|parts| parts.description);
        if !self.has_rules() || (description.is_none() && record.context.is_system_object) {
            return Applied::default();
        }
        let (memory, mut fields) = (&mut *self.memory.get_or_default().borrow_mut(), Vec::with_capacity(USUAL_TRIPLES));
        memory.make_room();
        let tagged_root = description.map(|description| description.element).filter(|root| language::is_tagged(*root));
        let elements = description.map(|Description { format, element }| {
            let tags = tagged_root.map(|root| language::TAGS.map(|name| root.exact_attribute(name)));
            let surroundings = FxBuildHasher.hash_one((format, element.name(), base.as_str(), tags));
            fields.extend(element.children().map(|field| (field, memory.place(field, surroundings))));
            Elements { format, start: element, record: element.index(), top: element.index() }
        });
        let applied = Applied { taken: Vec::with_capacity(USUAL_TRIPLES), ..Applied::default() };
        let (mapping, triple_count, has_read_context) = (self, 0, false);
        let mut run = Run {
            mapping,
            record,
            base,
            scheme,
            findings,
            applied,
            triple_count,
            memory,
            fields,
            tagged_root,
            has_read_context,
        };
        let mut subject = Subject::new(iri, elements, &record.context.parents, &ElementUses::default());
        subject.triples.reserve(USUAL_TRIPLES);
        run.describe(&self.record_rules, &mut subject);
        Applied { triples: subject.triples, uses: subject.uses, ..run.applied }
    }

    /// The user's own rules that made something of a record, in order.
    pub fn own_rules_used(&self, applied: &Applied) -> Vec<u32> {
        let rules = applied.taken.iter().map(|(rule, _)| *rule).filter(|rule| self.rules[*rule].is_users);
        Vec::from_iter(rules.map(|rule| rule as u32).collect::<BTreeSet<_>>())
    }
}

impl<'a> Run<'a> {
    /// In the order of the rules, and then of the record. A rule that takes no element comes once.
    fn select(&mut self, rules: &RuleSet, subject: &Subject<'_, 'a>) -> Vec<Selected> {
        let mut selected = Vec::with_capacity(if subject.depth == 0 { 2 * USUAL_TRIPLES } else { 16 });
        selected.extend(rules.relations.iter().map(|turn| Selected::new(*turn, 0)));
        let Some(Elements { start, record, .. }) = subject.elements else { return selected };
        rules
            .selectors
            .select_rest(start, record, &mut |turn, element| selected.push(Selected::new(turn, element.index())));
        for (at, child) in start.children().enumerate() {
            let place = if subject.depth == 0 { self.fields[at].1 } else { None };
            let (field, first, count) =
                (place.map(|place| &mut self.memory.fields[place]), child.index(), selected.len());
            if let Some(known) = field.as_ref().and_then(|field| field.selected.as_ref()) {
                selected.extend(known.iter().map(|(turn, offset)| Selected::new(*turn, first + offset)));
                continue;
            }
            let found = &mut |turn, element: Element<'_>| selected.push(Selected::new(turn, element.index()));
            let ((), is_of_field_alone) = child.watch(|| rules.selectors.select_through(child, record, found));
            if is_of_field_alone && let Some(field) = field {
                let from_field = |pick: &Selected| (pick.turn(), pick.index() as usize - first);
                field.selected = Some(selected[count..].iter().map(from_field).collect());
            }
        }
        selected.sort_unstable();
        selected.dedup();
        selected
    }

    pub(super) fn describe(&mut self, rules: &RuleSet, subject: &mut Subject<'_, 'a>) {
        let (mapping, mut elements, mut numbers) = (self.mapping, Vec::with_capacity(8), Vec::with_capacity(8));
        for selected in self.select(rules, subject).chunk_by(|a, b| a.turn() == b.turn()) {
            let index = rules.rules[selected[0].turn()];
            let rule = &mapping.rules[index];
            if let Source::Relation(relation) = rule.source {
                self.relate(index, relation, subject);
                continue;
            }
            let Some(within) = subject.elements.filter(|within| within.format == rule.format) else { continue };
            let excepted = rule.exceptions.iter().flat_map(|exception| exception.select(within.start, within.record));
            let excepted =
                (!rule.exceptions.is_empty()).then(|| BTreeSet::from_iter(excepted.map(|hit| hit.element.index())));
            let before = subject.reserve(rule.node(), selected.len());
            elements.clear();
            numbers.clear();
            for (number, element) in (before + 1..).zip(selected.iter().map(|pick| within.start.at(pick.index()))) {
                if subject.uses.is_open(element, rule.also)
                    && excepted.as_ref().is_none_or(|excepted| !excepted.contains(&element.index()))
                    && rule.when.is_none_or(|condition| condition.holds(element, &mapping.words))
                {
                    elements.push(element);
                    numbers.push(number);
                }
            }
            match &rule.action {
                _ if elements.is_empty() => {}
                Action::Ignore(_) => {
                    for element in &elements {
                        subject.uses.settle(*element, ElementUse::Ignored(index as u32));
                        self.applied.taken.push((index, Some(element.index())));
                    }
                }
                Action::Type(table) => {
                    elements.iter().for_each(|element| self.state_type(index, table.as_deref(), *element, subject))
                }
                Action::Write(writing) => self.write(index, writing, &elements, &numbers, within, subject),
            }
        }
    }

    fn state_type(&mut self, index: usize, table: Option<&Table>, element: Element<'_>, subject: &mut Subject<'_, '_>) {
        let (scheme, text) = (self.scheme, element.text());
        let code = match table.map(|table| table.get(&text)) {
            Some(Some(Term::Literal(value))) => scheme.resolve(value.value()).ok(),
            Some(Some(Term::NamedNode(iri))) => scheme.code_of_iri(iri.as_str()),
            Some(_) => None,
            None => scheme.read_any(&text),
        };
        let Some(code) = code else { return };
        let statement = crosswalked(element.name(), &text, scheme.implied(code));
        if subject.depth == 0 {
            self.applied.statements.push(statement);
        } else {
            let cause = Cause::Rule(index, Some(element.index()));
            subject
                .triples
                .extend(statement.gives().flat_map(|code| self.mapping.triples_of_type(code, scheme, cause)));
        }
        self.take(index, element, &[element], subject);
    }
}
