//! All that a record offers to the columns: its triples, and what is known of it under any mapping.

use std::borrow::Cow;

use oxrdf::Term;

use super::attachment::Attachment;
use super::hierarchy::{Place, is_link};
use super::model::{ModelClues, Models};
use super::node_text::{in_words, labels, texts_about, without_repeats};
use super::value::Value;
use crate::mapping::{Cause, Mapping, ObjectKind, Triple};
use crate::mods::name::{PartKind, kind_shown};
use crate::mods::{self, subject};
use crate::pipeline::Derived;
use crate::receipt::{About, Part, Remark};
use crate::record::CutRecord;
use crate::resource_type::Scheme;
use crate::source::pid_namespace;
use crate::vocabulary::rights;
use crate::xml::Element;

const RIGHTS: &str = "http://purl.org/dc/terms/rights";
const TITLE: &str = "http://purl.org/dc/terms/title";

/// A record, and what the mapping makes of it.
#[derive(Clone, Copy)]
pub struct Described<'a> {
    pub record: &'a CutRecord<'a>,
    pub derived: &'a Derived,
    pub mapping: &'a Mapping,
}

/// All that the row of one object is made from.
pub struct RowSource<'a> {
    pub id: &'a str,
    pub place: &'a Place<'a>,
    pub files: &'a [Attachment<'a>],
    pub described: Described<'a>,
    pub scheme: &'a Scheme,
}

impl<'a> RowSource<'a> {
    pub fn values(&self, models: &'a Models, remarks: &mut Vec<Remark>) -> Vec<Value<'a>> {
        let Self { id, place, files, described, .. } = *self;
        let (context, typing) = (described.record.context, &described.derived.typing);
        let pid = context.native_id();
        let mut values = Vec::from_iter(pid_namespace(pid).map(|_| Value::fact("pid", pid)));
        values.push(Value::fact("id", id));
        let clues = ModelClues { content_models: &context.models, has_members: place.has_members, files, typing };
        if let Some((model, is_supplied)) = models.model_for(&clues) {
            let remark = || Remark::supplied("a model for an object with no content model that is listed");
            remarks.extend(is_supplied.then(|| remark().of_fact("model", model)));
            values.push(Value::fact("model", model));
        }
        values.extend(place.parents.iter().map(|id| Value::fact("parent", *id)));
        values.extend(place.parent_nodes.iter().map(|node| Value::fact("parent-node", *node)));
        values.extend(place.order.map(|order| Value::fact("order", order.to_string())));

        let primary = typing.main_types(self.scheme).next().map(|typed| typed.code);
        for code in primary.into_iter().chain(typing.codes().filter(|code| Some(*code) != primary)) {
            let iri = Some(code.iri().into_string().into());
            values.push(Value { iri, about: About::Type(code), ..Value::fact("type", self.scheme.label(code)) });
        }

        let mut said = described.values();
        values.push(match said.iter().position(|value| value.source == TITLE) {
            Some(title) => Value { source: "title", ..said.remove(title) },
            None => Value::fact("title", self.other_title(remarks)),
        });
        remarks.extend(described.lost_details(&said));
        values.extend(said);
        values
    }

    /// Both platforms refuse a row with no title.
    fn other_title(&self, remarks: &mut Vec<Remark>) -> String {
        let record = self.described.record;
        let stated = record.parts.map(|parts| parts.description.title());
        let mut titles = stated.into_iter().chain([record.context.label.clone()]);
        titles.find(|title| !title.is_empty()).unwrap_or_else(|| {
            remarks.push(Remark::supplied("the id as the title of an object that has none").of_fact("title", self.id));
            self.id.to_owned()
        })
    }
}

impl<'a> Described<'a> {
    /// In the record's own order, so that its first author stays first whatever the roles.
    pub fn values(&self) -> Vec<Value<'a>> {
        let top = self.record.parts.map(|parts| parts.description.element);
        let element = |triple: &Triple| top?.document().element(triple.element()?);
        let mut triples = without_repeats(&self.derived.triples, self.mapping);
        triples.retain(|(_, triple)| !self.is_fact(triple));
        let is_primary = |element: Element<'_>| element.has_attribute("usage", "primary");
        triples
            .sort_by_cached_key(|(_, triple)| element(triple).map(|element| (!is_primary(element), element.index())));
        let mut values = Vec::with_capacity(triples.len());
        for (at, triple) in triples {
            values.push(self.value(at, element(triple)));
            // One IRI with two headings, or one name in two scripts.
            for label in labels(triple).filter(|label| ![label.value(), ""].contains(&&*triple.object.label)) {
                values.push(Value {
                    text: label.value().into(),
                    is_further_label: true,
                    ..self.value(at, element(triple))
                });
            }
        }
        values
    }

    /// A cell has only the label of a person or a subject, whatever else the mapping says of it.
    fn lost_details(&self, values: &[Value<'_>]) -> Vec<Remark> {
        let triples = self.derived.triples.iter().enumerate();
        let labelled =
            triples.filter(|(_, triple)| matches!(triple.object.kind, ObjectKind::Given | ObjectKind::ByHeading));
        let texts = labelled.flat_map(|(at, triple)| texts_about(triple).map(move |text| (at, text)));
        let lost = texts.filter(|(_, text)| !values.iter().any(|value| value.text.contains(text)));
        let remark = Remark::left_out("a detail of a name or subject, of which a cell has only the label");
        lost.map(|(at, text)| remark.clone().of_part(Part::Detail, text).about(About::Triple(at), text)).collect()
    }

    /// True if one of [`super::value::FACTS`] says the same.
    fn is_fact(&self, triple: &Triple) -> bool {
        match triple.cause {
            Cause::Type(_) => true,
            Cause::Fix(..) => is_link(triple.predicate.as_str()),
            Cause::Rule(..) => self.mapping.is_from_relations(triple),
        }
    }

    fn value(&self, at: usize, element: Option<Element<'_>>) -> Value<'a> {
        let triple = &self.derived.triples[at];
        let (text, iri, has_language): (Cow<'a, str>, Option<Cow<'a, str>>, _) =
            match (&triple.object.term, triple.object.kind) {
                (Term::Literal(literal), _) => (literal.value().into(), None, literal.language().is_some()),
                (_, ObjectKind::ByPosition | ObjectKind::ByIdentity) => {
                    (in_words(triple, self.mapping).into(), None, false)
                }
                (_, ObjectKind::ByHeading) => (triple.object.label.as_str().into(), None, false),
                (Term::NamedNode(iri), _) => (triple.object.label.as_str().into(), Some(iri.as_str().into()), false),
                (Term::BlankNode(node), _) => (node.as_str().into(), None, false),
            };
        let name = element.and_then(name_in);
        let stated = name.or(element).and_then(|element| element.attribute("type")).map(|kind| kind.to_lowercase());
        let kind = stated.or_else(|| name.filter(|name| has_personal_parts(*name)).map(|_| "personal".to_owned()));
        let is_edtf = self.mapping.is_edtf(triple);
        let (source, is_name) = (triple.predicate.as_str(), name.is_some());
        // A link that is no standard statement says nothing without its words.
        let (text, iri) = match (text, iri) {
            (text, Some(iri)) if source == RIGHTS && !text.is_empty() && !rights::is_standard(&iri) => {
                (format!("{text} ({iri})").into(), None)
            }
            as_they_are => as_they_are,
        };
        let shown_kind = kind.is_none().then(|| kind_shown(&text, &self.mapping.words)).flatten();
        let caption = element.and_then(mods::label);
        let has_caption =
            caption.is_some_and(|caption| text.strip_prefix(&*caption).is_some_and(|rest| rest.starts_with(": ")));
        let field = element.map(|element| mods::related::item_of(element).unwrap_or(element).index());
        let roles = Vec::from_iter(name.into_iter().flat_map(|name| name.all("role")).filter_map(role_in_words));
        Value {
            source,
            about: About::Triple(at),
            text,
            iri,
            kind,
            shown_kind,
            field,
            is_name,
            roles: roles.join(", "),
            is_closed: self.record.is_restricted(),
            is_further_label: false,
            has_caption,
            is_edtf,
            has_language,
        }
    }
}

/// Its term in words, or else its code.
fn role_in_words(role: Element<'_>) -> Option<Cow<'_, str>> {
    role.texts("roleTerm").max_by_key(|term| term.len())
}

/// The element itself if it is a name, or the name that is a subject's only part.
fn name_in(element: Element<'_>) -> Option<Element<'_>> {
    let mut parts = subject::parts(element);
    let named = if element.name() == "subject" { parts.next().filter(|_| parts.next().is_none())? } else { element };
    matches!(named.name(), "name" | "agent").then_some(named)
}

fn has_personal_parts(name: Element<'_>) -> bool {
    name.all("namePart").any(|part| PartKind::from_element(part) == Some(PartKind::Given))
}
