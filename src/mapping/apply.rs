//! Runs a mapping's rules over one record. An element goes to the first rule that makes something of it.

use oxrdf::vocab::{rdf, rdfs};
use oxrdf::{Literal, NamedNode, NamedNodeRef, Term};
use rustc_hash::FxHashSet;

use super::fate::{Fate, Fates};
use super::node::Naming;
use super::role::RoleSource;
use super::rule::{Action, Rule, Source, Writing};
use super::rule_text::Unlisted;
use super::table::Table;
use super::value::{Maker, Value};
use super::{Cause, Mapping, ObjectKind, Triple, tidy};
use crate::finding::Findings;
use crate::machine::limits;
use crate::mods::{self, date::Reading};
use crate::rdf::iri::BaseIri;
use crate::record::{CutRecord, Description, Format, Parent};
use crate::resource_type::{Scheme, Statement, crosswalked};
use crate::selector::Start;
use crate::xml::Element;

pub(super) const SAME_AS: NamedNodeRef<'_> = NamedNodeRef::new_unchecked("http://schema.org/sameAs");

/// Room for these is made at once, which saves growing the lists step by step.
const USUAL_TRIPLES: usize = 24;

#[derive(Default)]
pub struct Applied {
    pub triples: Vec<Triple>,
    /// The types that its `resource_type` rules found.
    pub statements: Vec<Statement>,
    pub(super) fates: Fates,
    /// Each rule that made something, with the index of the element that it took.
    pub(super) takings: Vec<(usize, Option<usize>)>,
}

impl Mapping {
    pub fn apply(&self, record: &CutRecord<'_>, base: &BaseIri, scheme: &Scheme, findings: &mut Findings) -> Applied {
        let description = record.parts.map(|parts| parts.description);
        if self.record_rules.is_empty() || (description.is_none() && record.context.is_system_object) {
            return Applied::default();
        }
        Run { mapping: self, record, base, scheme, findings, applied: Applied::default(), triple_count: 0 }
            .finish(description)
    }
}

/// One record's way through the rules.
pub(super) struct Run<'a> {
    pub mapping: &'a Mapping,
    pub record: &'a CutRecord<'a>,
    pub base: &'a BaseIri,
    pub scheme: &'a Scheme,
    pub findings: &'a mut Findings,
    pub applied: Applied,
    pub triple_count: usize,
}

/// The record or node that is being described.
pub(super) struct Subject<'a, 'd> {
    pub iri: &'a NamedNode,
    /// None for an object without MODS, and for a node that no element gave.
    pub elements: Option<Elements<'d>>,
    pub parents: &'a [Parent],
    /// Its place among the nodes that its rule made.
    pub position: usize,
    /// How many nodes lie between it and the record.
    pub depth: usize,
    pub fates: Fates,
    pub triples: Vec<Triple>,
    /// By kind of node, how many elements the rules that make it have selected.
    numbered: Vec<usize>,
}

#[derive(Clone, Copy)]
pub(super) struct Elements<'d> {
    format: Format,
    /// Where selectors start, and what they do not leave.
    start: Element<'d>,
    record: Element<'d>,
    top: Element<'d>,
}

/// Where a value came from, as far as its node needs to know.
#[derive(Clone, Copy)]
pub(super) struct Origin<'a, 'd> {
    pub rule: usize,
    pub element: Option<Element<'d>>,
    pub parents: &'a [Parent],
    /// Its place among all that was selected, which no other rule can change, and among what was made.
    pub number: usize,
    pub position: usize,
}

impl<'a, 'd> Subject<'a, 'd> {
    fn new(iri: &'a NamedNode, elements: Option<Elements<'d>>, parents: &'a [Parent], around: &Fates) -> Self {
        let fates = elements.map(|elements| around.afresh(elements.start)).unwrap_or_default();
        Self { iri, elements, parents, position: 1, depth: 0, fates, triples: Vec::new(), numbered: Vec::new() }
    }

    /// Sets aside numbers for a rule's nodes, and returns the one before the first.
    pub fn reserve(&mut self, node: Option<usize>, count: usize) -> usize {
        let Some(node) = node else { return 0 };
        self.numbered.resize(self.numbered.len().max(node + 1), 0);
        self.numbered[node] += count;
        self.numbered[node] - count
    }
}

impl<'a> Run<'a> {
    fn finish(mut self, description: Option<Description<'_>>) -> Applied {
        let context = self.record.context;
        let iri = self.base.subject(&context.id);
        let elements = description.map(|Description { format, element }| Elements {
            format,
            start: element,
            record: element,
            top: element,
        });
        let mut subject = Subject::new(&iri, elements, &context.parents, &Fates::default());
        subject.triples.reserve(USUAL_TRIPLES);
        self.applied.takings.reserve(USUAL_TRIPLES);
        self.describe(&self.mapping.record_rules, &mut subject);
        Applied { triples: subject.triples, fates: subject.fates, ..self.applied }
    }

    fn describe<'d>(&mut self, rules: &[usize], subject: &mut Subject<'_, 'd>) {
        let mapping = self.mapping;
        let within = subject.elements.map(|elements| (elements, Start::at(elements.start)));
        for (index, rule) in rules.iter().map(|index| (*index, &mapping.rules[*index])) {
            match (&rule.source, &within) {
                (Source::Relation(relation), _) => self.relate(index, *relation, subject),
                (Source::Elements(selector), Some((within, start))) if rule.format == within.format => {
                    let hits = selector.select_from(start, within.record);
                    if hits.is_empty() {
                        continue;
                    }
                    let excepted = rule.exceptions.iter().flat_map(|own| own.select(within.start, within.record));
                    let excepted: std::collections::BTreeSet<_> = excepted.map(|hit| hit.element.index()).collect();
                    let before = subject.reserve(rule.node(), hits.len());
                    let is_for_it = |(_, element): &(usize, Element<'_>)| {
                        subject.fates.is_open(*element, rule.also)
                            && !excepted.contains(&element.index())
                            && rule.when.is_none_or(|condition| condition.holds(*element))
                    };
                    let numbered = hits.into_iter().enumerate().map(|(at, hit)| (before + at + 1, hit.element));
                    let selected: Vec<_> = numbered.filter(is_for_it).collect();
                    self.run(index, rule, &selected, *within, subject);
                }
                (Source::Elements(_), _) => {}
            }
        }
    }

    fn run<'d>(
        &mut self,
        index: usize,
        rule: &Rule,
        selected: &[(usize, Element<'d>)],
        within: Elements<'d>,
        subject: &mut Subject<'_, 'd>,
    ) {
        match &rule.action {
            Action::Ignore(_) => {
                for (_, element) in selected {
                    subject.fates.settle(*element, Fate::Ignored(index as u32));
                    self.applied.takings.push((index, Some(element.index())));
                }
            }
            Action::Type(table) => {
                selected.iter().for_each(|(_, element)| self.state_type(index, table.as_deref(), *element, subject))
            }
            Action::Write(writing) if let Some(reading) = writing.date => {
                self.write_dates(index, writing, reading, selected, within, subject)
            }
            Action::Write(writing) => self.write(index, writing, selected, within, subject),
        }
    }

    fn maker<'d>(&mut self, within: Elements<'d>) -> Maker<'_, 'd> {
        Maker {
            mapping: self.mapping,
            record: within.record,
            top: within.top,
            findings: self.findings,
            used: Vec::new(),
        }
    }

    fn take(&mut self, index: usize, element: Element<'_>, used: &[Element<'_>], subject: &mut Subject<'_, '_>) {
        let rule = &self.mapping.rules[index];
        subject.fates.take(rule.also, element, used);
        if !rule.also && rule.text.value.is_some() {
            subject.fates.take_wrappers(element, used);
        }
        self.applied.takings.push((index, Some(element.index())));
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

    fn write_dates<'d>(
        &mut self,
        index: usize,
        writing: &Writing,
        reading: Reading,
        selected: &[(usize, Element<'d>)],
        within: Elements<'d>,
        subject: &mut Subject<'_, 'd>,
    ) {
        let mut maker = self.maker(within);
        let (mut elements, mut predicates) = (Vec::new(), Vec::new());
        for (_, element) in selected {
            let own = writing.roles.iter().flat_map(|roles| roles.predicates(&writing.predicate, *element, &mut maker));
            let own: Vec<_> = own.collect();
            if !own.is_empty() || writing.roles.as_ref().is_none_or(|roles| roles.unlisted == Unlisted::Keep) {
                elements.push(*element);
                predicates.push(own);
            }
        }
        let place = |element: Element<'_>| elements.partition_point(|own| own.index() < element.index());
        let is_labelled = |date| writing.is_labelled && predicates[place(date)].is_empty();
        for (at, date) in mods::date::dates(&elements, reading, &is_labelled, self.findings).into_iter().enumerate() {
            let literal = match &writing.datatype {
                Some(datatype) if date.is_edtf => Literal::new_typed_literal(date.text, datatype.clone()),
                _ => Literal::new_simple_literal(date.text),
            };
            let predicates = match &writing.wording {
                Some(wording) if !date.is_edtf => vec![wording.clone()],
                _ => predicates[place(date.element)].clone(),
            };
            let number = subject.reserve(writing.node, 1) + 1;
            let origin = Origin { rule: index, element: Some(date.element), parents: &[], number, position: at + 1 };
            self.add(Value::of(literal, None), predicates, writing, origin, subject);
        }
        elements.iter().for_each(|element| self.take(index, *element, &[*element], subject));
    }

    fn write<'d>(
        &mut self,
        index: usize,
        writing: &Writing,
        selected: &[(usize, Element<'d>)],
        within: Elements<'d>,
        subject: &mut Subject<'_, 'd>,
    ) {
        let (mut merged, mut position, first) = (Vec::new(), 1, subject.triples.len());
        let mut without_role = Vec::new();
        let is_by_position = writing.node.is_some_and(|node| self.mapping.nodes[node].naming == Naming::Position);
        for (number, element) in selected.iter().copied() {
            if self.is_full() {
                return;
            }
            let mut maker = self.maker(within);
            let mut values = maker.values(writing, element, &subject.fates);
            if is_by_position {
                // Such a node needs no words, since the rules about it may find all that it has.
                values.resize_with(1, || Value::of(Literal::new_simple_literal(""), None));
            } else if values.is_empty() {
                continue;
            }
            let roles = writing.roles.as_ref();
            let predicates =
                roles.map(|roles| roles.predicates(&writing.predicate, element, &mut maker)).unwrap_or_default();
            if predicates.is_empty() && roles.is_some_and(|roles| roles.unlisted == Unlisted::Skip) {
                continue;
            } else if predicates.is_empty() && roles.is_some_and(|roles| matches!(roles.source, RoleSource::OfName)) {
                without_role.push(subject.triples.len());
            }
            let (used, mut is_made) = (maker.used, false);
            for value in values {
                let origin = Origin { rule: index, element: Some(element), parents: &[], number, position };
                is_made |= match (&value.object, &writing.merge, &writing.wording) {
                    (Term::Literal(text), Some(_), _) => {
                        merged.push(text.value().to_owned());
                        true
                    }
                    (Term::Literal(_), _, Some(wording)) => {
                        self.add(value, vec![wording.clone()], writing, origin, subject)
                    }
                    _ => self.add(value, predicates.clone(), writing, origin, subject),
                };
            }
            if is_made {
                position += 1;
                self.take(index, element, &used, subject);
            }
        }
        drop_repeats_without_role(&mut subject.triples, first, &without_role);
        if let Some(separator) = writing.merge.as_ref().filter(|_| !merged.is_empty()) {
            let text = Literal::new_simple_literal(merged.join(separator));
            subject.triples.push(Triple::new(writing.predicate.clone(), text, Cause::Rule(index, None)));
        }
    }

    fn is_full(&mut self) -> bool {
        let is_full = self.triple_count >= limits::RECORD_TRIPLES;
        if is_full {
            let most = limits::RECORD_TRIPLES;
            self.findings
                .add("limit", format!("it gives more than the limit of {most} triples; the rest are unmapped"));
        }
        is_full
    }

    /// Adds a triple for each predicate, or else for the rule's own. False if its node had nothing to say.
    pub fn add<'d>(
        &mut self,
        value: Value,
        mut predicates: Vec<NamedNode>,
        writing: &Writing,
        origin: Origin<'_, 'd>,
        subject: &mut Subject<'_, 'd>,
    ) -> bool {
        let cause = Cause::Rule(origin.rule, origin.element.map(Element::index));
        let mut triple =
            Triple::new(predicates.pop().unwrap_or_else(|| writing.predicate.clone()), value.object, cause);
        if let Some(words) = value.words {
            triple.label = words.value().to_owned();
            let is_labelled = writing.node.is_some() || (writing.function.is_some() && self.mapping.writes_labels);
            if is_labelled && triple.object.is_named_node() {
                triple.about_object.push(Triple::new(rdfs::LABEL, words, cause));
            }
        }
        triple.about_object.extend(value.same_as.into_iter().map(|other| Triple::new(SAME_AS, other, cause)));
        self.triple_count += (1 + predicates.len()) * (1 + triple.about_object.len());
        if writing.node.is_some_and(|node| !self.make_node(node, &mut triple, origin, subject)) {
            return false;
        }
        for predicate in predicates {
            let mut other = Triple { predicate, ..triple.clone() };
            other.about_object.retain(|_| other.object_kind != ObjectKind::ByPosition);
            subject.triples.push(other);
        }
        subject.triples.push(triple);
        true
    }

    /// Turns the triple's object into a node, and describes it. False if there is nothing to say of it.
    fn make_node<'d>(
        &mut self,
        node: usize,
        triple: &mut Triple,
        origin: Origin<'_, 'd>,
        owner: &mut Subject<'_, 'd>,
    ) -> bool {
        let (mapping, cause) = (self.mapping, triple.cause);
        let kind = &mapping.nodes[node];
        if owner.depth >= limits::NODE_NESTING {
            let most = limits::NODE_NESTING;
            self.findings.add("limit", format!("its nodes are nested past the limit of {most}; the rest are unmapped"));
            return false;
        }
        // A name in two scripts is one node with two labels.
        let first_form = origin.element.and_then(|element| mods::parallel_forms(element).first().copied());
        let class = first_form.or(origin.element).and_then(|element| kind.further_class(element));
        let iri = match (&triple.object, kind.naming) {
            (Term::NamedNode(iri), Naming::Heading) => iri.clone(),
            (Term::Literal(words), Naming::Heading) => {
                let is_own = |form: &Element<'_>| origin.element.is_some_and(|own| own.index() == form.index());
                let first = first_form.filter(|form| !is_own(form)).and_then(mods::heading);
                triple.object_kind = ObjectKind::ByHeading;
                kind.by_heading(self.base, first.as_ref().map_or(words.value(), |first| &first.text), class)
            }
            _ => {
                triple.object_kind = ObjectKind::ByPosition;
                kind.by_position(owner.iri, origin.number)
            }
        };
        if let Term::Literal(words) = std::mem::replace(&mut triple.object, iri.clone().into())
            && !words.value().is_empty()
        {
            triple.label = words.value().to_owned();
            let is_typed = words.language().is_none() && words.datatype() != oxrdf::vocab::xsd::STRING;
            let label = if is_typed { Literal::new_simple_literal(words.value()) } else { words.clone() };
            triple.about_object.push(Triple::new(rdfs::LABEL, label, cause));
            triple.about_object.extend(is_typed.then(|| Triple::new(rdf::VALUE, words, cause)));
        }
        let elements = origin.element.zip(owner.elements).map(|(start, around)| Elements {
            start,
            record: if kind.is_like_record { start } else { around.record },
            ..around
        });
        let mut subject = Subject::new(&iri, elements, origin.parents, &owner.fates);
        (subject.position, subject.depth) = (origin.position, owner.depth + 1);
        self.describe(&kind.rules, &mut subject);
        let has_content = subject.triples.iter().any(|own| matches!(own.cause, Cause::Rule(_, Some(_))));
        if kind.naming == Naming::Position && origin.element.is_some() && !has_content && triple.about_object.is_empty()
        {
            return false;
        }
        owner.fates.absorb(mapping.rules[origin.rule].also, &subject.fates);
        triple.about_object.reserve(kind.classes.len() + 1 + subject.triples.len());
        triple
            .about_object
            .extend(kind.classes.iter().chain(class).map(|class| Triple::new(rdf::TYPE, class.clone(), cause)));
        triple.about_object.append(&mut subject.triples);
        tidy(&mut triple.about_object);
        true
    }
}

/// MARC gives the main entry again as an added one, which must not make an author a contributor as well.
fn drop_repeats_without_role(triples: &mut Vec<Triple>, first: usize, without_role: &[usize]) {
    if without_role.is_empty() {
        return;
    }
    let has_role = |at: &usize| without_role.binary_search(at).is_err();
    let name = |at: usize| (&triples[at].object, &triples[at].label);
    let with_role: FxHashSet<_> = (first..triples.len()).filter(has_role).map(name).collect();
    let repeats: FxHashSet<_> =
        (first..triples.len()).filter(|at| !has_role(at) && with_role.contains(&name(*at))).collect();
    let mut index = 0..;
    triples.retain(|_| !repeats.contains(&index.next().unwrap_or_default()));
}
