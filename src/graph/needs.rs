//! Which quads a query can touch, read from its algebra.
//!
//! A triple pattern needs the quads that it matches, and only of subjects that also match the patterns it is joined
//! with. So a report on untyped records loads no title of a typed one. Where in doubt, more is loaded.

use oxrdf::vocab::xsd;
use oxrdf::{NamedNode, Term};
use spargebra::algebra::{AggregateExpression, Expression, GraphPattern, OrderExpression, PropertyPathExpression};
use spargebra::term::{NamedNodePattern, TermPattern, TriplePattern};

use super::GraphPart;
use super::node::{Node, Value};
use crate::error::{Error, Result};
use crate::machine::limits;
use crate::values::Field;

/// How many steps from a subject its conditions are followed, and how many are tried at each.
const DEPTH: usize = 3;
const BREADTH: usize = 8;

/// A property, as far as a pattern pins it down.
#[derive(Debug, Clone, Default, PartialEq)]
struct Condition {
    predicate: Option<NamedNode>,
    object: Option<Term>,
    /// What its object must have in turn.
    further: Vec<Condition>,
}

impl Condition {
    fn admits(&self, predicate: &str, value: &Value<'_>) -> bool {
        self.predicate.as_ref().is_none_or(|wanted| wanted.as_str() == predicate)
            && self.object.as_ref().is_none_or(|object| value.is(object))
            && !matches!(value, Value::Node(node) if !Self::all_hold(&self.further, node))
    }

    fn all_hold(conditions: &[Self], node: &Node<'_>) -> bool {
        let holds =
            |condition: &Self| node.properties.iter().any(|(predicate, value)| condition.admits(predicate, value));
        conditions.iter().all(holds)
    }
}

#[derive(Debug, Clone, Default, PartialEq)]
struct Need {
    subject: Option<NamedNode>,
    property: Condition,
    /// What the subject must have as well.
    beside: Vec<Condition>,
}

impl Need {
    fn matches(&self, node: &Node<'_>, predicate: &str, value: &Value<'_>) -> bool {
        self.property.admits(predicate, value)
            && self.subject.as_ref().is_none_or(|subject| subject.as_str() == node.iri)
    }
}

#[derive(Debug, Clone, Default)]
pub struct Needs {
    /// By [`GraphPart`].
    parts: [Vec<Need>; 3],
    /// `--field`: the audit graph has the values of no other.
    pub field: Option<Field>,
    /// `--authority`: links are from no other.
    pub authorities: Vec<String>,
    /// Nothing that is costly to work out is wanted, whatever the patterns.
    spares_effort: bool,
}

/// None is the default graph.
pub(super) type Graph<'a> = Option<&'a NamedNodePattern>;
/// The patterns that a solution must match to be of any consequence.
pub(super) type Joined<'a> = Vec<(Graph<'a>, &'a TriplePattern)>;

impl Needs {
    pub fn all_of(part: GraphPart) -> Self {
        let mut needs = Self::default();
        needs.parts[part as usize].push(Need::default());
        needs
    }

    pub fn everything() -> Self {
        Self { parts: GraphPart::ALL.map(|_| vec![Need::default()]), ..Self::default() }
    }

    /// All that the audits say as they stand.
    pub fn plain_audit() -> Self {
        Self { spares_effort: true, ..Self::all_of(GraphPart::Audit) }
    }

    /// The predicates that are needed of a part. None if a pattern leaves its predicate open.
    pub fn predicates(&self, part: GraphPart) -> Option<Vec<&str>> {
        self.parts[part as usize].iter().map(|need| need.property.predicate.as_ref().map(NamedNode::as_str)).collect()
    }

    /// The constants of each pattern on a part: its subject, predicate and object.
    pub fn constants(
        &self,
        part: GraphPart,
    ) -> impl Iterator<Item = (Option<&NamedNode>, Option<&NamedNode>, Option<&Term>)> {
        self.parts[part as usize]
            .iter()
            .map(|need| (need.subject.as_ref(), need.property.predicate.as_ref(), need.property.object.as_ref()))
    }

    /// The subjects that are needed of records and audits. None if a pattern leaves its subject open.
    pub fn subjects(&self) -> Option<Vec<&str>> {
        let needs = [GraphPart::Records, GraphPart::Audit].into_iter().flat_map(|part| &self.parts[part as usize]);
        needs.map(|need| need.subject.as_ref().map(NamedNode::as_str)).collect()
    }

    /// Needs each triple of the default graph whatever else its subject has.
    pub fn drop_conditions(&mut self) {
        self.parts[GraphPart::Records as usize].iter_mut().for_each(|need| need.beside.clear());
    }

    /// These needs, less the conditions of the default graph that one of these predicates could meet.
    pub fn without_conditions_on(&self, predicates: &[&str]) -> Self {
        let mut needs = self.clone();
        let is_other = |on: &Condition| on.predicate.as_ref().is_some_and(|iri| !predicates.contains(&iri.as_str()));
        needs.parts[GraphPart::Records as usize].iter_mut().for_each(|need| need.beside.retain(is_other));
        needs
    }

    pub fn merge(&mut self, others: &Self) {
        self.field = self.field.take().or_else(|| others.field.clone());
        if self.authorities.is_empty() {
            self.authorities.clone_from(&others.authorities);
        }
        for (needs, others) in self.parts.iter_mut().zip(&others.parts) {
            others.iter().for_each(|need| crate::text::push_new(needs, need.clone()));
        }
    }

    pub fn touches(&self, part: GraphPart) -> bool {
        !self.parts[part as usize].is_empty()
    }

    /// True if these properties, which are costly to work out, can be left undone.
    pub fn ignores(&self, predicates: &[&str]) -> bool {
        self.spares_effort || !self.may_have(predicates)
    }

    /// True if a pattern on the audit graph could match one of these.
    pub fn may_have(&self, predicates: &[&str]) -> bool {
        self.predicates(GraphPart::Audit).is_none_or(|needed| needed.iter().any(|iri| predicates.contains(iri)))
    }

    /// True if these predicates of the audit graph are needed only of subjects that also have `other`.
    pub fn are_only_beside(&self, predicates: &[&str], other: &str) -> bool {
        let is_other = |condition: &Condition| condition.predicate.as_ref().is_some_and(|iri| iri.as_str() == other);
        let may_match =
            |need: &&Need| need.property.predicate.as_ref().is_none_or(|iri| predicates.contains(&iri.as_str()));
        self.parts[GraphPart::Audit as usize].iter().filter(may_match).all(|need| need.beside.iter().any(is_other))
    }

    /// The texts that `key` must have on each subject of which a meant predicate is needed, and on each node that
    /// `link` leads to. None if a pattern leaves that open.
    pub fn only_texts_of(&self, key: &str, link: &str, is_meant: fn(&str) -> bool) -> Option<Vec<&str>> {
        let is_on =
            |condition: &Condition, name: &str| condition.predicate.as_ref().is_some_and(|iri| iri.as_str() == name);
        let mut texts = Vec::new();
        for need in &self.parts[GraphPart::Audit as usize] {
            let predicate = need.property.predicate.as_ref()?.as_str();
            if is_meant(predicate) {
                let conditions = if predicate == link { &need.property.further } else { &need.beside };
                let object = conditions
                    .iter()
                    .filter(|condition| is_on(condition, key))
                    .find_map(|condition| condition.object.as_ref());
                texts.push(crate::rdf::iri::text_of(object?));
            }
        }
        Some(texts)
    }

    pub fn includes(&self, part: GraphPart, node: &Node<'_>, predicate: &str, value: &Value<'_>) -> bool {
        let is_needed = |need: &Need| need.matches(node, predicate, value) && Condition::all_hold(&need.beside, node);
        self.parts[part as usize].iter().any(is_needed)
    }

    /// For a node of the default graph that is not known whole, since other records may say more of it.
    pub fn includes_shared(&self, node: &Node<'_>, predicate: &str, value: &Value<'_>) -> bool {
        self.parts[GraphPart::Records as usize].iter().any(|need| need.matches(node, predicate, value))
    }

    /// All triples of the default graph with this subject and predicate, where they are given.
    pub fn add_records(&mut self, subject: Option<&NamedNode>, predicate: Option<&NamedNode>) {
        let property = Condition { predicate: predicate.cloned(), ..Condition::default() };
        self.parts[GraphPart::Records as usize].push(Need { subject: subject.cloned(), property, beside: Vec::new() });
    }

    pub fn add_pattern(&mut self, pattern: &GraphPattern) -> Result<()> {
        self.pattern(pattern, None, &Vec::new())
    }

    fn add(&mut self, graph: Graph<'_>, need: &Need) {
        let is_meant = |part: &GraphPart| match graph {
            None => *part == GraphPart::Records,
            Some(NamedNodePattern::NamedNode(name)) => part.iri() == Some(name.as_str()),
            Some(NamedNodePattern::Variable(_)) => *part != GraphPart::Records,
        };
        GraphPart::ALL.into_iter().filter(is_meant).for_each(|part| self.parts[part as usize].push(need.clone()));
    }

    /// `outer` goes down only where a missing quad can take a solution away, and never change one.
    fn pattern<'a>(&mut self, pattern: &'a GraphPattern, graph: Graph<'a>, outer: &Joined<'a>) -> Result<()> {
        let alone = Vec::new();
        match pattern {
            GraphPattern::Bgp { patterns } => {
                let joined = [required(pattern, graph), outer.clone()].concat();
                if joined.len() > limits::QUERY_OPERATORS {
                    let message = format!("it joins more than the limit of {} patterns", limits::QUERY_OPERATORS);
                    return Err(Error::input(message));
                }
                for triple in patterns {
                    let subject =
                        if let TermPattern::NamedNode(iri) = &triple.subject { Some(iri.clone()) } else { None };
                    let beside = conditions(&triple.subject, graph, &joined, DEPTH);
                    self.add(graph, &Need { subject, property: condition(triple, graph, &joined, DEPTH), beside });
                }
            }
            GraphPattern::Path { path, .. } => self.path(path, graph),
            GraphPattern::Join { left, right } => {
                self.pattern(left, graph, &[required(right, graph), outer.clone()].concat())?;
                self.pattern(right, graph, &[required(left, graph), outer.clone()].concat())?;
            }
            GraphPattern::LeftJoin { left, right, expression } => {
                self.pattern(left, graph, outer)?;
                self.pattern(right, graph, &required(left, graph))?;
                self.expressions(expression, graph)?;
            }
            GraphPattern::Union { left, right } => {
                [left, right].into_iter().try_for_each(|side| self.pattern(side, graph, outer))?
            }
            GraphPattern::Minus { left, right } | GraphPattern::Lateral { left, right } => {
                self.pattern(left, graph, outer)?;
                self.pattern(right, graph, &alone)?;
            }
            GraphPattern::Filter { expr: expression, inner } | GraphPattern::Extend { inner, expression, .. } => {
                self.pattern(inner, graph, outer)?;
                self.expressions([expression], graph)?;
            }
            GraphPattern::Graph { name, inner } => self.pattern(inner, Some(name), outer)?,
            GraphPattern::Project { inner, .. }
            | GraphPattern::Distinct { inner }
            | GraphPattern::Reduced { inner }
            | GraphPattern::Slice { inner, .. } => self.pattern(inner, graph, &alone)?,
            GraphPattern::OrderBy { inner, expression } => {
                self.pattern(inner, graph, &alone)?;
                let keys = expression.iter().map(|(OrderExpression::Asc(key) | OrderExpression::Desc(key))| key);
                self.expressions(keys, graph)?;
            }
            GraphPattern::Group { inner, aggregates, .. } => {
                self.pattern(inner, graph, &alone)?;
                for (_, aggregate) in aggregates {
                    if let AggregateExpression::FunctionCall { expr, .. } = aggregate {
                        self.expressions([expr], graph)?;
                    }
                }
            }
            GraphPattern::Values { .. } => {}
            GraphPattern::Service { .. } => {
                return Err(Error::input("SERVICE is not allowed")
                    .with_help("a query reads only the workspace, and never calls another server"));
            }
        }
        Ok(())
    }

    fn path(&mut self, path: &PropertyPathExpression, graph: Graph<'_>) {
        use PropertyPathExpression as Path;
        match path {
            Path::NamedNode(predicate) => {
                let property = Condition { predicate: Some(predicate.clone()), ..Condition::default() };
                self.add(graph, &Need { property, ..Need::default() });
            }
            Path::Reverse(inner) | Path::OneOrMore(inner) => self.path(inner, graph),
            Path::Sequence(first, second) | Path::Alternative(first, second) => {
                [first, second].into_iter().for_each(|part| self.path(part, graph))
            }
            // A path of no length matches every node of the graph.
            Path::ZeroOrMore(_) | Path::ZeroOrOne(_) | Path::NegatedPropertySet(_) => self.add(graph, &Need::default()),
        }
    }

    fn expressions<'a>(&mut self, list: impl IntoIterator<Item = &'a Expression>, graph: Graph<'a>) -> Result<()> {
        patterns_in(list).into_iter().try_for_each(|pattern| self.pattern(pattern, graph, &Vec::new()))
    }
}

/// What each EXISTS asks for.
pub(super) fn patterns_in<'a>(expressions: impl IntoIterator<Item = &'a Expression>) -> Vec<&'a GraphPattern> {
    use Expression as E;
    let (mut pending, mut patterns) = (Vec::from_iter(expressions), Vec::new());
    while let Some(expression) = pending.pop() {
        match expression {
            E::Exists(pattern) => patterns.push(&**pattern),
            E::NamedNode(_) | E::Literal(_) | E::Variable(_) | E::Bound(_) => {}
            E::UnaryPlus(one) | E::UnaryMinus(one) | E::Not(one) => pending.push(one),
            E::Or(a, b)
            | E::And(a, b)
            | E::Equal(a, b)
            | E::SameTerm(a, b)
            | E::Greater(a, b)
            | E::GreaterOrEqual(a, b)
            | E::Less(a, b)
            | E::LessOrEqual(a, b)
            | E::Add(a, b)
            | E::Subtract(a, b)
            | E::Multiply(a, b)
            | E::Divide(a, b) => pending.extend([&**a, b]),
            E::If(a, b, c) => pending.extend([&**a, b, c]),
            E::In(one, list) => pending.extend(list.iter().chain([&**one])),
            E::Coalesce(list) | E::FunctionCall(_, list) => pending.extend(list),
        }
    }
    patterns
}

/// The triple patterns that every solution of `pattern` matches.
pub(super) fn required<'a>(pattern: &'a GraphPattern, graph: Graph<'a>) -> Joined<'a> {
    match pattern {
        GraphPattern::Bgp { patterns } => patterns.iter().map(|triple| (graph, triple)).collect(),
        GraphPattern::Join { left, right } => [required(left, graph), required(right, graph)].concat(),
        GraphPattern::Graph { name, inner } => required(inner, Some(name)),
        GraphPattern::LeftJoin { left: inner, .. }
        | GraphPattern::Minus { left: inner, .. }
        | GraphPattern::Filter { inner, .. }
        | GraphPattern::Extend { inner, .. } => required(inner, graph),
        _ => Vec::new(),
    }
}

fn conditions(subject: &TermPattern, graph: Graph<'_>, joined: &Joined<'_>, depth: usize) -> Vec<Condition> {
    let of_subject = joined.iter().filter(|(other, triple)| depth > 0 && *other == graph && triple.subject == *subject);
    let mut conditions: Vec<_> =
        of_subject.take(BREADTH).map(|(_, triple)| condition(triple, graph, joined, depth - 1)).collect();
    // The likeliest to fail are tried first.
    conditions.sort_by_key(|condition| (condition.object.is_none(), condition.further.is_empty()));
    conditions
}

fn condition(triple: &TriplePattern, graph: Graph<'_>, joined: &Joined<'_>, depth: usize) -> Condition {
    let predicate = if let NamedNodePattern::NamedNode(iri) = &triple.predicate { Some(iri.clone()) } else { None };
    let object = match &triple.object {
        TermPattern::NamedNode(iri) => Some(iri.clone().into()),
        // The store takes `01` for `1`, so only plain text is compared here.
        TermPattern::Literal(text) if text.datatype() == xsd::STRING => Some(text.clone().into()),
        _ => None,
    };
    Condition { predicate, object, further: conditions(&triple.object, graph, joined, depth) }
}
