//! A subject with its properties, before any of them is made a quad.

use std::borrow::Cow;
use std::hash::{Hash, Hasher};
use std::rc::Rc;

use oxrdf::{Literal, NamedNode, Quad, Term};
use xxhash_rust::xxh3::Xxh3Default;

use super::GraphPart;
use crate::resource_type::Code;
use crate::text::push_new;

#[derive(Clone, PartialEq, Hash)]
pub enum Value<'a> {
    Text(Cow<'a, str>),
    Iri(Cow<'a, str>),
    Number(u64),
    True,
    Term(&'a Term),
    Node(Rc<Node<'static>>),
}

impl Value<'_> {
    pub fn term(&self) -> Term {
        match self {
            Self::Text(text) => Literal::new_simple_literal(&**text).into(),
            Self::Iri(iri) => NamedNode::new_unchecked(&**iri).into(),
            Self::Number(number) => Literal::from(*number).into(),
            Self::True => Literal::from(true).into(),
            Self::Term(term) => (*term).clone(),
            Self::Node(node) => NamedNode::new_unchecked(&node.iri).into(),
        }
    }

    /// `constant` is an IRI or plain text.
    pub fn is(&self, constant: &Term) -> bool {
        match (self, constant) {
            (Self::Text(text), Term::Literal(literal)) => literal.value() == text,
            (Self::Iri(iri), Term::NamedNode(node)) => node.as_str() == iri,
            (Self::Node(shared), Term::NamedNode(node)) => node.as_str() == shared.iri,
            (Self::Term(term), _) => *term == constant,
            _ => false,
        }
    }
}

impl<'a> From<&'a str> for Value<'a> {
    fn from(text: &'a str) -> Self {
        Self::Text(text.into())
    }
}

impl From<String> for Value<'_> {
    fn from(text: String) -> Self {
        Self::Text(text.into())
    }
}

impl From<u64> for Value<'_> {
    fn from(number: u64) -> Self {
        Self::Number(number)
    }
}

impl From<Code> for Value<'_> {
    fn from(code: Code) -> Self {
        Self::Iri(code.iri().into_string().into())
    }
}

#[derive(Default)]
pub struct Node<'a> {
    pub iri: String,
    pub properties: Vec<(&'a str, Value<'a>)>,
    /// For a shared node, the digest of its content.
    pub digest: u128,
}

impl<'a> Node<'a> {
    pub fn named(iri: String) -> Self {
        Self { iri, properties: Vec::with_capacity(16), digest: 0 }
    }

    pub fn mapped(node: crate::mapping::Node<'a>) -> Self {
        let properties =
            node.triples.iter().map(|triple| (triple.predicate.as_str(), Value::Term(&triple.object.term)));
        Self { iri: node.subject.as_str().to_owned(), properties: properties.collect(), digest: 0 }
    }

    pub fn with(mut self, predicate: &'a str, value: impl Into<Value<'a>>) -> Self {
        self.properties.push((predicate, value.into()));
        self
    }

    pub fn with_all(mut self, predicate: &'a str, values: impl IntoIterator<Item = impl Into<Value<'a>>>) -> Self {
        values.into_iter().for_each(|value| push_new(&mut self.properties, (predicate, value.into())));
        self
    }

    pub fn quad(&self, predicate: &str, value: &Value<'_>, part: GraphPart) -> Quad {
        let (subject, predicate) = (NamedNode::new_unchecked(&self.iri), NamedNode::new_unchecked(predicate));
        Quad::new(subject, predicate, value.term(), part.graph_name())
    }

    /// A flag is there or not, and never false.
    pub fn with_flag(self, predicate: &'a str, is_set: bool) -> Self {
        self.with_all(predicate, is_set.then_some(Value::True))
    }
}

impl Node<'static> {
    /// Names it by its content, so that all records that say the same share it, on any server.
    pub fn shared(self, kind: &str) -> Value<'static> {
        let mut hasher = Xxh3Default::new();
        (kind, &self.properties).hash(&mut hasher);
        self.named_by(hasher.digest128(), kind)
    }

    /// `digest` must stay the same whichever of its properties a query needs.
    pub fn named_by(self, digest: u128, kind: &str) -> Value<'static> {
        Value::Node(Rc::new(Self { iri: format!("{}{kind}:{digest:032x}", mg!("")), digest, ..self }))
    }
}

impl PartialEq for Node<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.iri == other.iri
    }
}

impl Hash for Node<'_> {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.iri.hash(hasher);
    }
}
