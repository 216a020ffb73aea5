//! Turns a value into a node: names it, describes it and labels it.

use std::sync::Arc;

use oxrdf::vocab::{rdf, rdfs, xsd};
use oxrdf::{Literal, NamedNode, Term};

use super::element_use::ElementUse;
use super::function::Function;
use super::node::{Naming, NodeKind};
use super::run::{Elements, Origin, Run, Subject};
use super::triple::{Cause, Object, ObjectKind, Triple, tidy};
use crate::machine::limits;
use crate::mods::{self, related};
use crate::rdf::iri::{DCTERMS_TYPE, text_of};
use crate::text::{capitalised, push_new, shorten};
use crate::xml::Element;

impl<'a> Run<'a> {
    /// None if there is nothing to say of it. `one_for_each` may add further nodes to `others`.
    pub(super) fn make_node(
        &mut self,
        kind: &NodeKind,
        mut object: Object,
        origin: Origin<'a>,
        owner: &mut Subject<'_, 'a>,
        others: &mut Vec<Object>,
    ) -> Option<Object> {
        if owner.depth >= limits::NODE_NESTING {
            let most = limits::NODE_NESTING;
            self.findings.add("limit", format!("its nodes are nested past the limit of {most}; the rest are unmapped"));
            return None;
        }
        // A name in two scripts is one node with two labels.
        let first_form = origin.element.map(|element| *mods::parallel_forms(element).first().unwrap_or(&element));
        let (class, cause) = (first_form.and_then(|form| kind.further_class(form)), Cause::Rule(origin.rule, None));
        let (iri, words) =
            match (std::mem::replace(&mut object.term, Literal::new_simple_literal("").into()), kind.naming) {
                (Term::NamedNode(iri), Naming::Heading) => (iri, None),
                (Term::Literal(words), Naming::Heading) => {
                    object.kind = ObjectKind::ByHeading;
                    let is_heading = self.mapping.rules[origin.rule].text.value == Some(Function::Heading);
                    let heading = distinct_heading(origin.element.filter(|_| is_heading), first_form, words.value());
                    (kind.by_heading(self.base, heading.as_deref().unwrap_or(words.value()), class), Some(words))
                }
                (term, _) => {
                    let iri;
                    (iri, object.kind) = self.name_by_place(kind, origin, owner);
                    (iri, if let Term::Literal(words) = term { Some(words) } else { None })
                }
            };
        if let Some(words) = words.filter(|words| !words.value().is_empty()) {
            words.value().clone_into(&mut object.label);
            let is_typed = words.language().is_none() && words.datatype() != xsd::STRING;
            object
                .triples
                .extend(is_typed.then(|| Triple::new(rdfs::LABEL, Literal::new_simple_literal(words.value()), cause)));
            object.triples.push(Triple::new(if is_typed { rdf::VALUE } else { rdfs::LABEL }, words, cause));
        }
        let subject = self.describe_node(kind, &iri, object.kind, origin, owner);
        let has_content = subject.triples.iter().any(|triple| matches!(triple.cause, Cause::Rule(_, Some(_))));
        if kind.naming != Naming::Heading && origin.element.is_some() && !has_content && object.triples.is_empty() {
            return None;
        }
        owner.uses.absorb(self.mapping.rules[origin.rule].also, &subject.uses);
        let classes = kind.classes.iter().chain(class);
        object.triples.extend(classes.map(|class| Triple { predicate: rdf::TYPE, object: Arc::clone(class), cause }));
        object.triples.extend(subject.triples.into_iter().map(|triple| match triple.cause {
            Cause::Rule(rule, _) => Triple { cause: Cause::Rule(rule, None), ..triple },
            Cause::Type(_) | Cause::Fix(..) => triple,
        }));
        object.term = iri.into();
        split(kind, &mut object, others);
        for node in std::iter::once(&mut object).chain(others) {
            if kind.naming != Naming::Heading && node.label.is_empty() {
                node.triples.push(Triple::new(rdfs::LABEL, label_from_facts(kind, node), cause));
            }
            tidy(&mut node.triples);
        }
        Some(object)
    }

    fn name_by_place(&self, kind: &NodeKind, origin: Origin<'a>, owner: &Subject<'_, 'a>) -> (NamedNode, ObjectKind) {
        let item = origin.element.filter(|_| kind.naming == Naming::Identity);
        match (item.and_then(|item| related::identity(item, &self.mapping.words)), origin.element) {
            (Some(identity), _) => (kind.by_heading(self.base, &identity, None), ObjectKind::ByIdentity),
            (None, Some(element)) if owner.is_shared => {
                let position = if kind.rules.relations.is_empty() { 0 } else { origin.position };
                (kind.by_content(owner.iri, element, position), ObjectKind::ByPosition)
            }
            (None, _) => (kind.by_position(owner.iri, origin.number), ObjectKind::ByPosition),
        }
    }

    fn describe_node<'s>(
        &mut self,
        kind: &NodeKind,
        iri: &'s NamedNode,
        naming: ObjectKind,
        origin: Origin<'a>,
        owner: &Subject<'_, 'a>,
    ) -> Subject<'s, 'a> {
        let elements =
            origin.element.zip(owner.elements).filter(|_| !kind.rules.rules.is_empty()).map(|(start, around)| {
                Elements { start, record: if kind.is_like_record { start.index() } else { around.record }, ..around }
            });
        let mut subject = Subject::new(iri, elements, origin.parents, &owner.uses);
        (subject.position, subject.depth) = (origin.position, owner.depth + 1);
        subject.is_shared = owner.is_shared || naming == ObjectKind::ByIdentity;
        if let Some(item) = origin.element.filter(|_| kind.naming == Naming::Identity) {
            for element in related::of_use(item, &self.mapping.words) {
                subject.uses.settle(element, ElementUse::Elsewhere);
            }
        }
        if !kind.rules.rules.is_empty() {
            self.describe(&kind.rules, &mut subject);
        }
        subject
    }
}

/// What a node is named from, if not its own words: its first form, and the local id that tells it from its namesakes.
fn distinct_heading(element: Option<Element<'_>>, first_form: Option<Element<'_>>, words: &str) -> Option<String> {
    let (element, first_form) = element.zip(first_form)?;
    let other = if first_form.index() == element.index() { None } else { mods::heading(first_form) };
    let other = other.map(|heading| heading.text);
    // The state of New York is not the town.
    let level = || {
        let mut levels = first_form.children().filter(|level| level.has_own_text());
        let only = levels.next().filter(|level| level.name() == "state" && levels.next().is_none());
        only.map(|state| state.name().to_owned())
    };
    match mods::name::local_id(first_form).or_else(level) {
        Some(id) => Some(format!("{}\n{id}", other.as_deref().unwrap_or(words))),
        None => other,
    }
}

/// Leaves the node its first object of `one_for_each`, and makes a copy for each other: `contribution/1-2`.
fn split(kind: &NodeKind, node: &mut Object, others: &mut Vec<Object>) {
    let Some(predicate) = kind.one_for_each else { return };
    let mut each = node.triples.iter().filter(|triple| triple.predicate == predicate).map(|triple| &triple.object.term);
    let Some(first) = each.next() else { return };
    let mut further = Vec::new();
    each.filter(|term| *term != first).take(limits::RELATIONS).for_each(|term| push_new(&mut further, term.clone()));
    for (number, term) in (2..).zip(&further) {
        let triples = node.triples.iter().filter(|triple| triple.predicate != predicate || triple.object.term == *term);
        let term = NamedNode::new_unchecked(format!("{}-{number}", text_of(&node.term))).into();
        others.push(Object { term, label: node.label.clone(), triples: triples.cloned().collect(), kind: node.kind });
    }
    if !further.is_empty() {
        let first = first.clone();
        node.triples.retain(|triple| triple.predicate != predicate || triple.object.term == first);
    }
}

/// `Contribution: Okafor, Ada; Editor`, for a node that has no words of its own.
fn label_from_facts(kind: &NodeKind, node: &Object) -> Literal {
    let facts = node
        .triples
        .iter()
        .filter(|triple| ![rdf::TYPE.as_str(), DCTERMS_TYPE].contains(&triple.predicate.as_str()))
        .map(|triple| &triple.object);
    let words = facts.filter_map(|fact| match &fact.term {
        Term::Literal(literal) => (literal.datatype() != xsd::INTEGER).then_some(literal.value()),
        _ if fact.kind == ObjectKind::ByPosition => None,
        _ if !fact.label.is_empty() => Some(&fact.label),
        term => Some(text_of(term)),
    });
    let mut label = capitalised(&kind.name);
    for (words, separator) in words.zip([": ", "; "]) {
        label.extend([separator, &shorten(words, 100)]);
    }
    Literal::new_simple_literal(label)
}
