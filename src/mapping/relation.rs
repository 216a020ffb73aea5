//! Rules with `from`: what Fedora or an OAI header says of an object, beside its MODS.

use oxrdf::{Literal, Term};

use super::node::Naming;
use super::rule::{Source, Writing};
use super::rule_text::{Relation, Unlisted};
use super::run::{Origin, Run, Subject};
use super::value::Value;
use super::{Leftover, Mapping};
use crate::finding::Findings;
use crate::mods::date_text;
use crate::record::{Context, CutRecord, Meaning, Parent};
use crate::source::pid_namespace;
use crate::text::collapse;

impl<'a> Run<'a> {
    /// `index` is the rule's place in the mapping.
    pub(super) fn relate(&mut self, index: usize, relation: Relation, subject: &mut Subject<'_, 'a>) {
        let (mapping, context) = (self.mapping, self.record.context);
        let Some(writing) = mapping.rules[index].writing() else { return };
        self.has_read_context |= relation != Relation::Position;
        let link = |name: &str| {
            looked_up(name, writing, || match pid_namespace(name) {
                Some(_) => self.base.subject(name).into(),
                // An OAI set or an aggregation is a mere name, and no object of the repository.
                None => Literal::new_simple_literal(name).into(),
            })
        };
        let text = |text: &str| looked_up(text, writing, || Literal::new_simple_literal(text).into());
        let parents = subject.parents;
        let objects: Vec<Option<Term>> = match relation {
            Relation::Collections => context.memberships.iter().map(|name| link(name)).collect(),
            Relation::Parents => parents.iter().map(|parent| link(&parent.id)).collect(),
            Relation::Models => context.models.iter().map(|model| text(model)).collect(),
            Relation::Order => vec![first_order(parents, mapping, self.findings)],
            Relation::Label if self.record.parts.is_some() || context.label.trim().is_empty() => Vec::new(),
            Relation::Label => vec![text(&crate::text::composed(collapse(&context.label)))],
            Relation::Issued => vec![context.issued.as_deref().map(|date| issue_date(date, writing, self.findings))],
            Relation::Kind => vec![text(if is_collection(self.record) { "collection" } else { "object" })],
            Relation::Position => vec![Some(Literal::from(subject.position as u64).into())],
            Relation::Record => vec![Some(self.base.subject(&context.id).into())],
        };
        let before = subject.reserve(writing.node, objects.len());
        for (at, object) in objects.into_iter().enumerate().filter_map(|(at, object)| Some((at, object?))) {
            let parents = parents.get(at..=at).filter(|_| relation == Relation::Parents).unwrap_or_default();
            let origin = Origin { rule: index, element: None, parents, number: before + at + 1, position: at + 1 };
            let naming = writing.node.map(|node| mapping.nodes[node].naming);
            match (&object, naming, &writing.wording) {
                // An object of the repository is described by its own record.
                (Term::NamedNode(_), Some(Naming::Heading), _) => {
                    subject.triples.push(super::Triple::new(writing.predicate, object, super::Cause::Rule(index, None)))
                }
                (Term::Literal(text), _, Some(wording)) if text.datatype() == oxrdf::vocab::xsd::STRING => {
                    self.add(Value::new(object, None), &[*wording], writing, origin, subject);
                }
                _ => drop(self.add(Value::new(object, None), &[], writing, origin, subject)),
            }
            self.applied.taken.push((index, None));
        }
    }
}

/// By its content model, or else by what its MODS says.
fn is_collection(record: &CutRecord<'_>) -> bool {
    let mut types = record.parts.iter().flat_map(|parts| parts.description.element.all("typeOfResource"));
    record.context.is_collection_object()
        || (record.context.models.is_empty() && types.any(|stated| stated.has_attribute("collection", "yes")))
}

fn looked_up(name: &str, writing: &Writing, as_it_stands: impl FnOnce() -> Term) -> Option<Term> {
    match &writing.lookup {
        Some((table, _)) if let Some(term) = table.get(name) => Some(term.clone()),
        Some((_, Unlisted::Skip)) => None,
        _ => Some(as_it_stands()),
    }
}

fn first_order(parents: &[Parent], mapping: &Mapping, findings: &mut Findings) -> Option<Term> {
    let mut orders = parents.iter().filter_map(|parent| Some((&parent.id, parent.order?)));
    let (parent, order) = orders.next()?;
    if orders.any(|(_, other)| other != order) && !mapping.keeps_every_order() {
        let message = format!("it has a different place in each of its parents; only that in {parent} was written");
        findings.add("order", message);
    }
    Some(Literal::from(order).into())
}

fn issue_date(written: &str, writing: &Writing, findings: &mut Findings) -> Term {
    // Some ingest tools write the day as a timestamp.
    let day = written.split_once("T00:00:00").map_or(written, |(day, _)| day);
    match &writing.datatype {
        Some(datatype) if date_text::is_valid(day) => return Literal::new_typed_literal(day, datatype.clone()).into(),
        Some(_) => findings.add("date", format!("RELS-EXT's dateIssued \"{written}\" is no date, and stays text")),
        None => {}
    }
    Literal::new_simple_literal(written).into()
}

impl Mapping {
    fn takes(&self, wanted: Relation) -> bool {
        self.rules.iter().any(|rule| matches!(rule.source, Source::Relation(relation) if relation == wanted))
    }

    fn keeps_every_order(&self) -> bool {
        self.rules.iter().any(|rule| matches!(rule.source, Source::Relation(Relation::Order)) && !rule.about.is_empty())
    }

    /// Whether a rule writes the collections that an object is in.
    pub fn names_collections(&self) -> bool {
        self.takes(Relation::Collections)
    }

    /// The statements of RELS-EXT that no rule takes.
    pub(super) fn unused_predicates(&self, context: &Context) -> Vec<Leftover<'static>> {
        let leftover = |name: &String| {
            let (is_taken, dropped_because) = match Meaning::from_predicate(name) {
                Meaning::Collection => (self.takes(Relation::Collections), None),
                Meaning::Parent => (self.takes(Relation::Parents), None),
                Meaning::CollectionOrParent => {
                    (self.takes(Relation::Collections) || self.takes(Relation::Parents), None)
                }
                Meaning::Order => (self.takes(Relation::Order), None),
                Meaning::Issued => (self.takes(Relation::Issued), None),
                Meaning::Model => (self.takes(Relation::Models), Some("reports and the platforms' CSV use it")),
                Meaning::Direction => (false, Some("a package says if the pages turn from right to left")),
                Meaning::Access => (false, Some("it says who may see or edit the object")),
                Meaning::Unknown => (false, None),
            };
            (!is_taken).then(|| Leftover::new(format!("RELS-EXT/{name}"), dropped_because))
        };
        context.predicates.iter().filter(|_| !context.is_system_object).filter_map(leftover).collect()
    }
}
