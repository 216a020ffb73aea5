//! JSON: LC's records, whose context is on no public host, a library's own rows, and any other JSON-LD.

use std::borrow::Cow;
use std::fmt;

use oxigraph::io::{JsonLdProfileSet, RdfFormat};
use serde::de::{Deserialize, Deserializer, MapAccess, SeqAccess, Visitor};

use super::batch::{Sink, Stream, cut_off, unreadable};
use super::description::{Description, Object, Property, Role};
use super::lines::{self, Chunk};
use super::list::{self, Column};
use super::{Batch, rdf};
use crate::error::{Error, Result};
use crate::machine::limits;
use crate::text::{decode_mixed, read_at_most};

const JSON_LD: RdfFormat = RdfFormat::JsonLd { profile: JsonLdProfileSet::empty() };

/// Borrows its text, which makes it several times quicker to read than `serde_json::Value`.
enum Json<'a> {
    Text(Cow<'a, str>),
    List(Vec<Json<'a>>),
    Object(Vec<(Json<'a>, Json<'a>)>),
    Null,
}

impl<'a> Json<'a> {
    fn text(&self) -> Option<&str> {
        if let Self::Text(text) = self { Some(text) } else { None }
    }

    fn members(&self) -> impl Iterator<Item = (&str, &Self)> {
        let members = if let Self::Object(members) = self { &members[..] } else { &[] };
        members.iter().filter_map(|(key, value)| Some((key.text()?, value)))
    }

    fn get(&self, key: &str) -> Option<&Self> {
        self.members().find(|(name, _)| *name == key).map(|(_, value)| value)
    }

    fn text_of(&self, key: &str) -> Option<&str> {
        self.get(key)?.text()
    }

    /// The items of a list, or else the value alone.
    fn each(&self) -> &[Self] {
        if let Self::List(items) = self { items } else { std::slice::from_ref(self) }
    }

    fn as_object(&self) -> Option<Object<'_>> {
        match self.text().or_else(|| self.text_of("@value")) {
            Some(text) => Some(Object::Text { text, language: self.text_of("@language").unwrap_or_default() }),
            None => self.text_of("@id").map(Object::Node),
        }
    }
}

struct JsonVisitor;

impl<'a> Deserialize<'a> for Json<'a> {
    fn deserialize<D: Deserializer<'a>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(JsonVisitor)
    }
}

/// Numbers and truth values count as their text.
macro_rules! visit_as_text {
    ($($method:ident: $type:ty),*) => {$(
        fn $method<E>(self, value: $type) -> Result<Json<'a>, E> {
            Ok(Json::Text(value.to_string().into()))
        }
    )*};
}

impl<'a> Visitor<'a> for JsonVisitor {
    type Value = Json<'a>;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("JSON")
    }

    visit_as_text!(visit_str: &str, visit_bool: bool, visit_u64: u64, visit_i64: i64, visit_f64: f64);

    fn visit_borrowed_str<E>(self, text: &'a str) -> Result<Json<'a>, E> {
        Ok(Json::Text(text.into()))
    }

    fn visit_unit<E>(self) -> Result<Json<'a>, E> {
        Ok(Json::Null)
    }

    fn visit_seq<A: SeqAccess<'a>>(self, mut items: A) -> Result<Json<'a>, A::Error> {
        std::iter::from_fn(|| items.next_element().transpose()).collect::<Result<_, _>>().map(Json::List)
    }

    fn visit_map<A: MapAccess<'a>>(self, mut members: A) -> Result<Json<'a>, A::Error> {
        std::iter::from_fn(|| members.next_entry().transpose()).collect::<Result<_, _>>().map(Json::Object)
    }
}

/// True if one of the first lines is a whole object, and not an item of a list.
pub fn has_lines(head: &str) -> bool {
    let is_object = |line: &str| line.starts_with('{') && line.ends_with('}') && line.contains("\":");
    let mut lines = head.lines().map(str::trim_end).filter(|line| !line.is_empty()).take(3);
    !head.trim_start().starts_with('[') && head.trim().contains('\n') && lines.any(is_object)
}

pub fn read(name: &str, head: &str, reader: Stream<'_>, sink: Sink<'_>) -> Result<()> {
    if has_lines(head) {
        return lines::read(name, reader, lines::after_last_line, |chunk| read_chunk(name, chunk), sink);
    }
    let is_lc = head.contains("/context.json\"") && (head.contains("id.loc.gov") || head.contains("http://v3/"));
    if !is_lc && (head.contains("\"@context\"") || head.contains(crate::rdf::iri::SKOS)) {
        return rdf::document(name, JSON_LD, &[], reader, sink);
    }
    let bytes = read_at_most(reader, limits::RECORD_BYTES)
        .map_err(|error| unreadable(name, error).with_more_help("larger JSON must have one heading in each line"))?;
    let (text, mut batch) = (decode_mixed(&bytes), Batch::default());
    let help = "mend the JSON, or write one heading in each line";
    for value in serde_json::Deserializer::from_str(&text).into_iter::<Json<'_>>() {
        let value = match value {
            Err(error) if error.is_eof() => return Err(cut_off(name, error)),
            value => value.map_err(|error| Error::bad_input(error).in_file(name).with_help(help))?,
        };
        for (item, number) in value.each().iter().zip(1..) {
            match describe(item) {
                Ok(description) => batch.describe(&description)?,
                Err(fault) => batch.faults.push(fault.in_file(format!("{name}, item {number}"))),
            }
        }
    }
    sink(batch)
}

fn read_chunk(name: &str, chunk: &Chunk) -> Result<Batch> {
    let mut batch = Batch::default();
    for (number, line) in lines::numbered(&chunk.bytes, chunk.first_line) {
        let line = decode_mixed(line);
        let line = line.trim_matches(|letter: char| letter.is_whitespace() || matches!(letter, '\u{feff}' | '\u{1a}'));
        let description = match serde_json::from_str::<Json<'_>>(line) {
            _ if line.is_empty() => continue,
            Ok(value) if value.get("@context").is_some_and(|context| context.text().is_none()) => {
                rdf::push_document(name, number, JSON_LD, line.as_bytes(), &mut batch)?;
                continue;
            }
            Ok(value) => describe(&value),
            Err(error) if error.is_eof() && chunk.open_line() == Some(number) => {
                return Err(cut_off(name, format!("it ends in the middle of line {number}")));
            }
            Err(error) => Err(Error::input(format!("this is not JSON from column {} on", error.column()))),
        };
        match description {
            Ok(description) => batch.describe(&description)?,
            Err(fault) => batch.faults.push(fault.at(name, number)),
        }
    }
    Ok(batch)
}

fn describe(value: &Json<'_>) -> Result<Description> {
    match value.get("@graph") {
        Some(graph) => record(value.text_of("@id").unwrap_or_default(), graph.each()),
        None => row(value),
    }
}

/// Only the node that the record's own id names is a heading. The others are its parts and its neighbours.
fn record(path: &str, nodes: &[Json<'_>]) -> Result<Description> {
    let with_id = || nodes.iter().filter_map(|node| Some((node.text_of("@id")?, node)));
    let Some((iri, subject)) = with_id().find(|(id, _)| !path.is_empty() && id.ends_with(path)) else {
        return Err(Error::input(format!("no node of this record has its id \"{path}\"")));
    };
    let mut description = Description::from_subject(&list::iri(iri)?);
    for (key, values) in subject.members() {
        if key == "@type" {
            let classes = values.each().iter().filter_map(Json::text);
            classes.for_each(|class| description.learn(Property::Class, Object::Node(class)));
        }
        let Some(property) = Property::from_predicate(key) else { continue };
        for value in values.each() {
            match (property, value.as_object()) {
                (Property::Label(_), object @ (Some(Object::Node(_)) | None)) => {
                    let named = with_id().filter(|(id, _)| matches!(object, Some(Object::Node(node)) if node == *id));
                    let said = named.map(|(_, node)| node).chain([value]).flat_map(Json::members);
                    let is_form = |key| matches!(Property::from_predicate(key), Some(Property::Label(Role::Form)));
                    let forms = said.filter(|(key, _)| is_form(key));
                    let texts = forms.flat_map(|(_, texts)| texts.each()).filter_map(Json::as_object);
                    texts.for_each(|text| description.learn(property, text));
                }
                (Property::ReplacedBy | Property::Scheme | Property::Collection, Some(Object::Text { text, .. })) => {
                    description.learn(property, Object::Node(text))
                }
                (_, Some(object)) => description.learn(property, object),
                (_, None) => {}
            }
        }
    }
    Ok(description)
}

fn row(value: &Json<'_>) -> Result<Description> {
    let mut cells = Vec::new();
    for (key, values) in value.members() {
        let Some((rank, column)) = Column::named(key) else { continue };
        for value in values.each() {
            // A label may be given by language: {"en": "…"}.
            let text = value.text().or_else(|| ["@value", "@id", "en"].iter().find_map(|key| value.text_of(key)));
            cells.extend(text.map(|text| (rank, column, text)));
        }
    }
    cells.sort_by_key(|(rank, ..)| *rank);
    list::describe(cells.iter().map(|(_, column, text)| (*column, *text)))
}
