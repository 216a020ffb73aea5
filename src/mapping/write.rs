//! Rules with a `predicate`: from the elements that they take to triples and nodes.

use std::sync::Arc;

use oxrdf::vocab::rdfs;
use oxrdf::{Literal, NamedNode, NamedNodeRef, Term};
use rustc_hash::FxHashMap;

use super::element_use::ElementUse;
use super::function::Function;
use super::memory::{Made, StepInput};
use super::node::Naming;
use super::role::{RoleSource, Roles};
use super::rule::{Weaker, Writing};
use super::rule_text::Unlisted;
use super::run::{Elements, Origin, Run, Subject};
use super::triple::{Cause, Object, ObjectKind, Triple, tidy};
use super::value::{SAME_AS, Value};
use crate::machine::limits;
use crate::mods::location::is_address;
use crate::mods::{self, date::Reading};
use crate::rdf::iri::text_of;
use crate::xml::Element;

impl<'a> Run<'a> {
    /// `numbers` are those that the nodes of the elements would have.
    pub(super) fn write(
        &mut self,
        rule: usize,
        writing: &Writing,
        elements: &[Element<'a>],
        numbers: &[usize],
        within: Elements<'a>,
        subject: &mut Subject<'_, 'a>,
    ) {
        let (given, kind) = (
            StepInput { rule, elements: 0, number: 0, position: 0 },
            writing.node.map(|node| &self.mapping.nodes[node]),
        );
        let is_by_position = kind.is_some_and(|kind| kind.naming != Naming::Heading);
        if let Some(reading) = writing.date {
            self.step(given, elements, subject, |run, subject| {
                run.has_read_context |= is_by_position;
                run.write_dates(rule, writing, reading, elements, within, subject)
            });
            return;
        }
        let (mut merged, mut without_role, mut position, first) = (Vec::new(), Vec::new(), 1, subject.triples.len());
        for (&element, &number) in elements.iter().zip(numbers) {
            if self.triple_count >= limits::RECORD_TRIPLES {
                let most = limits::RECORD_TRIPLES;
                let message = format!("it gives more than the limit of {most} triples; the rest are unmapped");
                return self.findings.add("limit", message);
            }
            let (origin, next) =
                (Origin { rule, element: Some(element), parents: &[], number, position }, subject.triples.len());
            let given = StepInput {
                number: if is_by_position { number } else { 0 },
                position: if kind.is_some_and(|kind| !kind.rules.relations.is_empty()) { position } else { 0 },
                ..given
            };
            let made = self.step(given, &[element], subject, |run, subject| {
                run.has_read_context |= writing.merge.is_some();
                run.write_element(writing, element, origin, within, &mut merged, subject)
            });
            position += usize::from(made != Made::Nothing);
            if made == Made::NameWithoutRole {
                without_role.push(next);
            }
        }
        drop_repeats_without_role(&mut subject.triples, first, &without_role);
        if let Some(separator) = writing.merge.as_ref().filter(|_| !merged.is_empty()) {
            let text = Literal::new_simple_literal(merged.join(separator));
            subject.triples.push(Triple::new(writing.predicate, text, Cause::Rule(rule, None)));
        }
    }

    fn write_element(
        &mut self,
        writing: &Writing,
        element: Element<'a>,
        origin: Origin<'a>,
        within: Elements<'a>,
        merged: &mut Vec<String>,
        subject: &mut Subject<'_, 'a>,
    ) -> Made {
        // With no weaker predicate to fall back on, nothing is made of a kind that is skipped.
        let is_unlisted = |roles: &Roles| {
            !matches!(writing.weaker, Some(Weaker::Predicate(_))) && roles.skips_kind_of(element, &self.mapping.words)
        };
        if !self.is_meant(writing, element) || writing.roles.as_ref().is_some_and(is_unlisted) {
            return Made::Nothing;
        }
        let weaker = self.weaker(origin.rule, writing, element);
        match weaker {
            Some(Weaker::LeftForOtherRules) => return Made::Nothing,
            Some(Weaker::Predicate(weaker)) if !is_address(element) => {
                return self.write_with_qualifier(writing, weaker, element, origin, within, subject);
            }
            _ => {}
        }
        let is_by_position = writing.node.is_some_and(|node| self.mapping.nodes[node].naming != Naming::Heading);
        let mut maker = self.maker(within);
        let mut values = maker.values(writing, element, &subject.uses);
        if is_by_position {
            // Such a node needs no words, since the rules about it may find all that it has.
            values.resize_with(1, || Value::new(Literal::new_simple_literal(""), None));
        } else if values.is_empty() {
            return Made::Nothing;
        }
        let (mut used, settled, roles, mut is_made) = (maker.used, maker.settled, writing.roles.as_ref(), false);
        let (general, words) = (writing.predicate, &self.mapping.words);
        let predicates = match weaker.or_else(|| of_scheme(writing, subject.iri, &values)) {
            Some(Weaker::Predicate(weaker)) => Some(vec![weaker]),
            Some(Weaker::LeftForOtherRules) => return Made::Nothing,
            None => {
                roles.map(|roles| roles.predicates(general, element, within.record, words, &mut used, self.findings))
            }
        };
        let predicates = predicates.as_deref().unwrap_or_default();
        let unmet = if predicates.is_empty() { roles } else { None };
        if unmet.is_some_and(|roles| roles.unlisted == Unlisted::Skip) {
            return Made::Nothing;
        }
        for value in values {
            is_made |= match (&value.object, &writing.merge, writing.wording) {
                (Term::Literal(text), Some(_), _) => {
                    merged.push(text.value().to_owned());
                    true
                }
                (Term::Literal(_), _, Some(wording)) => self.add(value, &[wording], writing, origin, subject),
                _ => self.add(value, predicates, writing, origin, subject),
            };
        }
        if !is_made {
            return Made::Nothing;
        }
        self.take(origin.rule, element, &used, subject);
        settled.into_iter().for_each(|element| subject.uses.settle(element, ElementUse::Used));
        let lacks_role = unmet.is_some_and(|roles| matches!(roles.source, RoleSource::OfName));
        if lacks_role { Made::NameWithoutRole } else { Made::Triples }
    }

    fn write_dates(
        &mut self,
        rule: usize,
        writing: &Writing,
        reading: Reading,
        selected: &[Element<'a>],
        within: Elements<'a>,
        subject: &mut Subject<'_, 'a>,
    ) -> Made {
        let (mut elements, mut predicates, roles) = (Vec::new(), Vec::new(), writing.roles.as_ref());
        for &element in selected {
            match self.weaker(rule, writing, element) {
                _ if !self.is_meant(writing, element) => continue,
                Some(Weaker::Predicate(weaker)) => {
                    let origin = Origin { rule, element: Some(element), parents: &[], number: 0, position: 1 };
                    self.write_with_qualifier(writing, weaker, element, origin, within, subject);
                    continue;
                }
                Some(Weaker::LeftForOtherRules) => continue,
                None => {}
            }
            let (general, words) = (writing.predicate, &self.mapping.words);
            let of_roles = roles
                .map(|roles| roles.predicates(general, element, within.record, words, &mut Vec::new(), self.findings));
            let of_roles = of_roles.unwrap_or_default();
            if !of_roles.is_empty() || roles.is_none_or(|roles| roles.unlisted == Unlisted::Keep) {
                elements.push(element);
                predicates.push(of_roles);
            }
        }
        let place = |element: Element<'_>| elements.partition_point(|earlier| earlier.index() < element.index());
        let words = &self.mapping.words;
        let has_telling_label = |date| mods::label(date).is_some_and(|label| !words.has("filler", &label));
        let is_labelled = |date| writing.is_labelled && predicates[place(date)].is_empty() && has_telling_label(date);
        for (at, date) in mods::date::dates(&elements, reading, &is_labelled, self.findings).into_iter().enumerate() {
            let literal = match &writing.datatype {
                Some(datatype) if date.is_edtf => Literal::new_typed_literal(date.text, datatype.clone()),
                _ => Literal::new_simple_literal(date.text),
            };
            let is_wording = writing.wording.is_some() && !date.is_edtf;
            let predicates = if is_wording { writing.wording.as_slice() } else { &predicates[place(date.element)] };
            let number = subject.reserve(writing.node, 1) + 1;
            let origin = Origin { rule, element: Some(date.element), parents: &[], number, position: at + 1 };
            self.add(Value::new(literal, None), predicates, writing, origin, subject);
        }
        elements.iter().for_each(|element| self.take(rule, *element, &[*element], subject));
        Made::Triples
    }

    /// The element's words with their qualifier. They are a node only where the predicate is the rule's own.
    fn write_with_qualifier(
        &mut self,
        writing: &Writing,
        predicate: NamedNodeRef<'static>,
        element: Element<'a>,
        origin: Origin<'a>,
        within: Elements<'a>,
        subject: &mut Subject<'_, 'a>,
    ) -> Made {
        let Some(details) = self.maker(within).details(element, &subject.uses) else { return Made::Nothing };
        let text = Literal::new_simple_literal(details.text);
        if predicate == writing.predicate {
            self.add(Value::new(text, None), &[], writing, origin, subject);
        } else {
            self.triple_count += 1;
            subject.triples.push(Triple::new(predicate, text, Cause::Rule(origin.rule, Some(element.index()))));
        }
        self.take(origin.rule, element, &details.parts, subject);
        Made::Triples
    }

    /// Adds a triple for each predicate, or else for the rule's own. False if its node had nothing to say.
    pub(super) fn add(
        &mut self,
        value: Value,
        predicates: &[NamedNodeRef<'static>],
        writing: &Writing,
        origin: Origin<'a>,
        subject: &mut Subject<'_, 'a>,
    ) -> bool {
        let (mut object, inner_cause) = (Object::new(value.object), Cause::Rule(origin.rule, None));
        if let Some(words) = value.words {
            words.value().clone_into(&mut object.label);
            let is_labelled = writing.node.is_some() || (writing.function.is_some() && self.mapping.writes_labels);
            if is_labelled && object.term.is_named_node() {
                object.triples.push(Triple::new(rdfs::LABEL, words, inner_cause));
            }
        }
        object.triples.extend(value.same_as.into_iter().map(|other| Triple::new(SAME_AS, other, inner_cause)));
        let (&last, others) = predicates.split_last().unwrap_or((&writing.predicate, &[]));
        self.triple_count += (1 + others.len()) * (1 + object.triples.len());
        let mut copies = Vec::new();
        if let Some(kind) = writing.node.map(|node| &self.mapping.nodes[node]) {
            let Some(node) = self.make_node(kind, object, origin, subject, &mut copies) else { return false };
            object = node;
        }
        let (object, cause) = (Arc::new(object), Cause::Rule(origin.rule, origin.element.map(Element::index)));
        for &predicate in others {
            let mut object = Arc::clone(&object);
            // The record's own node is described once, under the last predicate.
            if object.kind == ObjectKind::ByPosition {
                Arc::make_mut(&mut object).triples.clear();
            }
            subject.triples.push(Triple { predicate, object, cause });
        }
        subject.triples.push(Triple { predicate: last, object, cause });
        for copy in copies {
            self.triple_count += 1 + copy.triples.len();
            subject.triples.push(Triple { predicate: last, object: Arc::new(copy), cause });
        }
        true
    }
}

/// A record's word that a heading is from a vocabulary does not put our own node into it.
fn of_scheme(writing: &Writing, term: &NamedNode, schemes: &[Value]) -> Option<Weaker> {
    let has_term = |scheme: &Value| crate::vocabulary::is_in_scheme(term.as_str(), text_of(&scheme.object));
    writing.weaker.filter(|_| writing.function == Some(Function::Vocabulary) && !schemes.iter().any(has_term))
}

/// MARC gives the main entry again as an added one, which must not make an author a contributor as well.
fn drop_repeats_without_role(triples: &mut Vec<Triple>, first: usize, without_role: &[usize]) {
    if without_role.is_empty() {
        return;
    }
    let has_role = |at: &usize| without_role.binary_search(at).is_err();
    let name = |at: usize| (&triples[at].object.term, &triples[at].object.label);
    let with_role: FxHashMap<_, _> = (first..triples.len()).filter(has_role).map(|at| (name(at), at)).collect();
    let others = (first..triples.len()).filter(|at| !has_role(at));
    let repeats = Vec::from_iter(others.filter_map(|at| Some((at, *with_role.get(&name(at))?))));
    // Only the repeat may have given the name's ORCID or affiliation.
    for &(repeat, kept) in &repeats {
        let more = triples[repeat].object.triples.clone();
        if !more.is_empty() {
            let object = Arc::make_mut(&mut triples[kept].object);
            object.triples.extend(more);
            tidy(&mut object.triples);
        }
    }
    let (mut repeats, mut index) = (repeats.iter().map(|(repeat, _)| *repeat).peekable(), 0..);
    triples.retain(|_| repeats.next_if_eq(&index.next().unwrap_or_default()).is_none());
}
