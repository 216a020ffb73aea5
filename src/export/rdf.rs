//! Writes triples in an RDF syntax.

use std::io::Write;
use std::sync::Arc;

use oxigraph::io::{JsonLdProfileSet, RdfFormat as Syntax, WriterQuadSerializer};
use oxrdf::{LiteralRef, TermRef, Triple, TripleRef};

use crate::error::{Error, Result};
use crate::mapping::{Node, Object, SharedTriples};
use crate::observer::Observer;
use crate::pipeline::Derived;
use crate::rdf::line;
use crate::rdf::turtle::{Turtle, declaring};
use crate::workspace::{Selection, Workspace};
use crate::xml::is_xml_character;

/// A syntax for RDF. [`Migration::convert`](crate::Migration::convert) has an example.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum RdfFormat {
    /// With prefixes, and each subject once.
    Turtle,
    /// One triple a line.
    NTriples,
    /// N-Quads, with every triple in the default graph.
    NQuads,
    /// TriG, with every triple in the default graph.
    TriG,
    /// JSON-LD.
    JsonLd,
    /// RDF/XML.
    RdfXml,
}

impl RdfFormat {
    fn syntax(self) -> Syntax {
        match self {
            Self::Turtle => Syntax::Turtle,
            Self::NTriples => Syntax::NTriples,
            Self::NQuads => Syntax::NQuads,
            Self::TriG => Syntax::TriG,
            Self::JsonLd => Syntax::JsonLd { profile: JsonLdProfileSet::empty() },
            Self::RdfXml => Syntax::RdfXml,
        }
    }
}

/// The part of the writing that any thread can do.
pub(super) enum Renderer {
    Lines,
    Turtle(Turtle),
    /// In these formats one record's text depends on those before it.
    Triples(RdfFormat, Vec<(String, String)>),
}

#[derive(Default)]
pub(super) struct Rendered {
    text: String,
    triples: Vec<Triple>,
    /// Of the triples in either.
    count: u64,
    /// The labels and nodes that other records may give too.
    shared: Vec<Arc<Object>>,
}

impl Renderer {
    pub fn new(format: RdfFormat, prefixes: &[(String, String)]) -> Result<Self> {
        Ok(match format {
            RdfFormat::NTriples | RdfFormat::NQuads => Self::Lines,
            RdfFormat::Turtle | RdfFormat::TriG => Self::Turtle(Turtle::new(prefixes)?),
            RdfFormat::JsonLd | RdfFormat::RdfXml => Self::Triples(format, prefixes.to_vec()),
        })
    }

    pub fn render(&self, derived: &Derived) -> Rendered {
        const USUAL_LINE: usize = 170;
        let mut rendered = Rendered::default();
        for node in derived.nodes() {
            if let Some(object) = node.shared {
                rendered.shared.push(Arc::clone(object));
            } else {
                rendered.text.reserve(USUAL_LINE * node.triples.len());
                self.push(node, &mut rendered);
            }
        }
        rendered
    }

    fn push(&self, node: Node<'_>, rendered: &mut Rendered) {
        rendered.count += node.triples.len() as u64;
        match self {
            Self::Lines => node.statements().for_each(|triple| line::push(&mut rendered.text, triple)),
            Self::Turtle(turtle) => turtle.push(&mut rendered.text, node.subject, node.properties()),
            Self::Triples(..) => rendered.triples.extend(node.statements().map(Triple::from)),
        }
    }
}

pub(super) struct Writer<'a> {
    renderer: &'a Renderer,
    sink: Sink<'a>,
    shared: SharedTriples,
    count: u64,
}

type Serializer<'a> = WriterQuadSerializer<&'a mut dyn Write>;

enum Sink<'a> {
    Text(&'a mut dyn Write),
    Document(RdfFormat, Box<Serializer<'a>>),
}

impl<'a> Writer<'a> {
    pub fn new(renderer: &'a Renderer, out: &'a mut dyn Write) -> Result<Self> {
        let sink = match renderer {
            Renderer::Triples(format, prefixes) => {
                Sink::Document(*format, Box::new(declaring(format.syntax(), prefixes)?.for_writer(out)))
            }
            Renderer::Lines | Renderer::Turtle(_) => Sink::Text(out),
        };
        Ok(Self { renderer, sink, shared: SharedTriples::default(), count: 0 })
    }

    pub fn write(&mut self, mut rendered: Rendered) -> Result<()> {
        for object in std::mem::take(&mut rendered.shared) {
            self.shared.admit(object, |node| self.renderer.push(node, &mut rendered))?;
        }
        match &mut self.sink {
            Sink::Text(out) => {
                if let (Renderer::Turtle(turtle), 0, 1..) = (self.renderer, self.count, rendered.count) {
                    out.write_all(turtle.declarations.as_bytes())?;
                }
                out.write_all(rendered.text.as_bytes())?;
            }
            Sink::Document(format, document) => {
                rendered.triples.iter().try_for_each(|triple| serialize(document, *format, triple.as_ref()))?;
            }
        }
        self.count += rendered.count;
        Ok(())
    }

    /// Returns the number of triples.
    pub fn finish(mut self) -> Result<u64> {
        std::mem::take(&mut self.shared).finish(|node| {
            let mut rendered = Rendered::default();
            self.renderer.push(node, &mut rendered);
            self.write(rendered)
        })?;
        match self.sink {
            Sink::Text(out) => out.flush()?,
            Sink::Document(_, document) => document.finish()?.flush()?,
        }
        Ok(self.count)
    }
}

/// RDF/XML cannot hold every triple, and its serializer would write XML that nothing reads.
fn serialize(document: &mut Serializer<'_>, format: RdfFormat, triple: TripleRef<'_>) -> Result<()> {
    if format == RdfFormat::RdfXml
        && let Some(obstacle) = obstacle_in_xml(triple)
    {
        let message = format!("RDF/XML cannot hold the {} of {}: {obstacle}", triple.predicate, triple.subject);
        return Err(Error::input(message).with_help("choose another format, such as --format turtle"));
    }
    if let TermRef::Literal(text) = triple.object
        && let Some(tag) = text.language().map(line::usual_tag)
    {
        let object = LiteralRef::new_language_tagged_literal_unchecked(text.value(), &tag).into();
        return Ok(document.serialize_triple(TripleRef { object, ..triple })?);
    }
    Ok(document.serialize_triple(triple)?)
}

fn obstacle_in_xml(triple: TripleRef<'_>) -> Option<&'static str> {
    let is_in_name = |letter: &char| letter.is_alphanumeric() || "-._".contains(*letter);
    let mut ending = triple.predicate.as_str().chars().rev().take_while(is_in_name);
    match triple.object {
        _ if !ending.any(|letter| letter.is_alphabetic() || letter == '_') => Some("the predicate ends in no XML name"),
        TermRef::Literal(text) if !text.value().chars().all(is_xml_character) => {
            Some("its text has a control character")
        }
        _ => None,
    }
}

/// Writes a workspace's records in order of id, and returns the number of triples.
pub fn write_records(
    workspace: &Workspace,
    selection: &Selection,
    observer: &dyn Observer,
    format: RdfFormat,
    out: &mut dyn Write,
) -> Result<u64> {
    let rules = &workspace.rules;
    let renderer = Renderer::new(format, &rules.mapping.prefixes)?;
    let mut writer = Writer::new(&renderer, out)?;
    observer.begin("Exporting", None);
    workspace.records(selection, &|record| renderer.render(&rules.derive(record)), &mut |rendered| {
        observer.advance(1);
        writer.write(rendered)
    })?;
    writer.finish()
}

/// Declares those of the common prefixes that are used.
pub fn write_triples(triples: &[Triple], format: RdfFormat, out: &mut dyn Write) -> Result<()> {
    let uses = |triple: &Triple, namespace: &str| {
        triple.predicate.as_str().starts_with(namespace)
            || matches!(&triple.object, oxrdf::Term::NamedNode(iri) if iri.as_str().starts_with(namespace))
    };
    let used =
        crate::rdf::iri::PREFIXES.iter().filter(|(_, namespace)| triples.iter().any(|triple| uses(triple, namespace)));
    let used = Vec::from_iter(used.map(|(prefix, namespace)| ((*prefix).to_owned(), (*namespace).to_owned())));
    let mut document = declaring(format.syntax(), &used)?.for_writer(out);
    triples.iter().try_for_each(|triple| serialize(&mut document, format, triple.as_ref()))?;
    Ok(document.finish()?.flush()?)
}
