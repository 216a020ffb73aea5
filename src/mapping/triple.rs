//! A record's triples, each with what the record says of its object in turn.

use std::collections::VecDeque;
use std::sync::Arc;

use oxrdf::{NamedNode, NamedNodeRef, Term, TermRef, TripleRef};
use rustc_hash::FxHashMap;

use crate::resource_type::Code;

/// A triple whose subject goes without saying: a record, or the object that holds it. It is cheap to copy.
#[derive(Debug, Clone)]
pub struct Triple {
    pub predicate: NamedNodeRef<'static>,
    pub object: Arc<Object>,
    pub cause: Cause,
}

#[derive(Debug, Clone)]
pub struct Object {
    pub term: Term,
    /// The text that an IRI stands in for, or that a table looked up.
    pub label: String,
    /// What is said of it. A fix that removes the triple to it so leaves no label or node behind.
    pub triples: Vec<Triple>,
    pub kind: ObjectKind,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ObjectKind {
    /// Text, or an IRI that somebody else made.
    Given,
    /// A node that is named from its heading, so that other records may have it too.
    ByHeading,
    /// A related item, named from what tells it from others, so that other records may have it too.
    ByIdentity,
    /// A node that is named from its record and its position.
    ByPosition,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Cause {
    Type(Code),
    /// The rule's place in the mapping. A record's own triple also has the index of the element that the rule took.
    Rule(usize, Option<usize>),
    /// The fix, and the index of the element whose value it has moved or retyped.
    Fix(u32, Option<usize>),
}

/// A subject, with what one record says of it.
#[derive(Clone, Copy)]
pub struct Node<'a> {
    pub subject: NamedNodeRef<'a>,
    pub triples: &'a [Triple],
    /// The object that it is, if other records may say the same.
    pub shared: Option<&'a Arc<Object>>,
}

impl<'a> Node<'a> {
    pub fn properties(self) -> impl Iterator<Item = (NamedNodeRef<'a>, TermRef<'a>)> {
        self.triples.iter().map(|triple| (triple.predicate, triple.object.term.as_ref()))
    }

    pub fn statements(self) -> impl Iterator<Item = TripleRef<'a>> {
        self.properties().map(move |(predicate, object)| TripleRef::new(self.subject, predicate, object))
    }
}

impl Object {
    pub fn new(term: impl Into<Term>) -> Self {
        Self { term: term.into(), label: String::new(), triples: Vec::new(), kind: ObjectKind::Given }
    }

    /// None if nothing is said of it.
    pub fn as_node(&self) -> Option<Node<'_>> {
        let Term::NamedNode(iri) = &self.term else { return None };
        (!self.triples.is_empty()).then(|| Node { subject: iri.as_ref(), triples: &self.triples, shared: None })
    }
}

impl Triple {
    /// The index of the element that it comes from.
    pub fn element(&self) -> Option<usize> {
        match self.cause {
            Cause::Rule(_, index) | Cause::Fix(_, index) => index,
            Cause::Type(_) => None,
        }
    }

    pub fn new(predicate: NamedNodeRef<'static>, object: impl Into<Term>, cause: Cause) -> Self {
        Self { predicate, object: Arc::new(Object::new(object)), cause }
    }
}

/// The record, and then each label and node that it leads to.
pub fn nodes<'a>(record: &'a NamedNode, triples: &'a [Triple]) -> impl Iterator<Item = Node<'a>> {
    let (mut first, mut waiting) = (Some(Node { subject: record.as_ref(), triples, shared: None }), VecDeque::new());
    std::iter::from_fn(move || {
        let outer = first.take().or_else(|| waiting.pop_front())?;
        for Triple { object, .. } in outer.triples {
            if let Some(node) = object.as_node() {
                let is_shared = outer.shared.is_some() || object.kind != ObjectKind::ByPosition;
                waiting.push_back(Node { shared: is_shared.then_some(object), ..node });
            }
        }
        Some(outer)
    })
}

/// Leaves each triple once, with those of one predicate together. One IRI with two headings keeps both labels.
pub fn tidy(triples: &mut Vec<Triple>) {
    /// More objects than this are compared by their digests.
    const FEW: usize = 16;
    triples.sort_by_key(|triple| triple.predicate.as_str());
    let (mut repeats, mut start) = (Vec::new(), 0);
    for group in triples.chunk_by(|a, b| a.predicate == b.predicate) {
        let mut firsts = FxHashMap::default();
        for (at, Triple { object, .. }) in group.iter().enumerate() {
            let first = match group.len() {
                ..=FEW => group[..at].iter().position(|earlier| earlier.object.term == object.term).unwrap_or(at),
                _ => *firsts.entry(&object.term).or_insert(at),
            };
            repeats.extend((first != at).then_some((start + first, start + at)));
        }
        start += group.len();
    }
    if repeats.is_empty() {
        return;
    }
    let mut merged = std::collections::BTreeSet::new();
    for &(first, repeat) in &repeats {
        if !Arc::ptr_eq(&triples[first].object, &triples[repeat].object) && !triples[repeat].object.triples.is_empty() {
            let more = triples[repeat].object.triples.clone();
            Arc::make_mut(&mut triples[first].object).triples.extend(more);
            merged.insert(first);
        }
    }
    merged.into_iter().for_each(|first| tidy(&mut Arc::make_mut(&mut triples[first].object).triples));
    let (mut repeats, mut index) = (repeats.iter().map(|(_, repeat)| *repeat).peekable(), 0..);
    triples.retain(|_| repeats.next_if_eq(&index.next().unwrap_or_default()).is_none());
}
