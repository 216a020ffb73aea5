//! Writes triples in an RDF syntax.

use std::io::Write;

use oxigraph::io::{JsonLdProfileSet, RdfFormat as Syntax, RdfSerializer, WriterQuadSerializer};
use oxrdf::{NamedNode, Triple, TripleRef};

use crate::error::{Error, Result};
use crate::mapping::{self, ObjectKind};
use crate::pipeline::Derived;
use crate::rdf::line;
use crate::rdf::once::Once;
use crate::source::Observer;
use crate::workspace::{Selection, Workspace};

/// A syntax for RDF.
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
    fn serializer(self) -> RdfSerializer {
        RdfSerializer::from_format(match self {
            Self::Turtle => Syntax::Turtle,
            Self::NTriples => Syntax::NTriples,
            Self::NQuads => Syntax::NQuads,
            Self::TriG => Syntax::TriG,
            Self::JsonLd => Syntax::JsonLd { profile: JsonLdProfileSet::empty() },
            Self::RdfXml => Syntax::RdfXml,
        })
    }

    /// A line needs nothing from those before it, so any thread can write it.
    pub(super) fn render(self, mut derived: Derived) -> Rendered {
        let is_lines = matches!(self, Self::NTriples | Self::NQuads);
        const USUAL_LINE: usize = 160;
        let room = USUAL_LINE * derived.triples.len();
        let labels = derived.triples.iter().map(|triple| triple.about_object.len()).sum::<usize>();
        let (mut own, mut count) = (String::with_capacity(if is_lines { room } else { 0 }), 0);
        let mut shared = String::with_capacity(USUAL_LINE * labels);
        for statement in derived.statements() {
            count += u64::from(!statement.is_shared);
            if statement.is_shared {
                line::push(&mut shared, statement.as_rdf());
            } else if is_lines {
                line::push(&mut own, statement.as_rdf());
            }
        }
        // What the one thread that writes does not need is freed here.
        for triple in
            derived.triples.iter_mut().filter(|triple| !is_lines && triple.object_kind != ObjectKind::ByPosition)
        {
            (triple.about_object, triple.label) = Default::default();
        }
        let own = if is_lines { Own::Lines(own) } else { Own::Triples(derived.subject, derived.triples) };
        Rendered { own, count, shared }
    }
}

pub(super) struct Rendered {
    own: Own,
    /// Of its own triples.
    count: u64,
    /// The triples that other records may give too, as N-Triples.
    shared: String,
}

enum Own {
    Lines(String),
    Triples(NamedNode, Vec<mapping::Triple>),
}

pub(super) struct Writer<'a> {
    sink: Sink<'a>,
    once: Once,
    count: u64,
}

enum Sink<'a> {
    Lines(&'a mut dyn Write),
    Document(RdfFormat, Box<WriterQuadSerializer<&'a mut dyn Write>>),
}

impl Sink<'_> {
    fn write_line(&mut self, line: &str) -> Result<()> {
        match self {
            Self::Lines(out) => Ok(out.write_all(line.as_bytes())?),
            Self::Document(format, document) => serialize(document, *format, line::read(line)?.as_ref()),
        }
    }
}

impl<'a> Writer<'a> {
    pub(super) fn new(format: RdfFormat, prefixes: &[(String, String)], out: &'a mut dyn Write) -> Result<Self> {
        let sink = match format {
            RdfFormat::NTriples | RdfFormat::NQuads => Sink::Lines(out),
            _ => Sink::Document(format, Box::new(document(format, prefixes, out)?)),
        };
        Ok(Self { sink, once: Once::default(), count: 0 })
    }

    pub(super) fn write(&mut self, rendered: Rendered) -> Result<()> {
        match (&mut self.sink, rendered.own) {
            (Sink::Lines(out), Own::Lines(lines)) => out.write_all(lines.as_bytes())?,
            (Sink::Document(format, document), Own::Triples(subject, triples)) => {
                let mut own = mapping::statements(&subject, &triples).filter(|statement| !statement.is_shared);
                own.try_for_each(|statement| serialize(document, *format, statement.as_rdf()))?;
            }
            _ => return Err(Error::input("a record was rendered for another format")),
        }
        self.count += rendered.count;
        for line in rendered.shared.split_inclusive('\n') {
            if self.once.admits(line)? {
                self.count += 1;
                self.sink.write_line(line)?;
            }
        }
        Ok(())
    }

    /// Returns the number of triples.
    pub(super) fn finish(mut self) -> Result<u64> {
        self.once.finish(|line| {
            self.count += 1;
            self.sink.write_line(line)
        })?;
        match self.sink {
            Sink::Lines(out) => out.flush()?,
            Sink::Document(_, document) => document.finish()?.flush()?,
        }
        Ok(self.count)
    }
}

fn document<'a>(
    format: RdfFormat,
    prefixes: &[(String, String)],
    out: &'a mut dyn Write,
) -> Result<WriterQuadSerializer<&'a mut dyn Write>> {
    let declare = |serializer: RdfSerializer, (prefix, namespace): &(String, String)| {
        serializer.with_prefix(prefix, namespace).map_err(Error::input)
    };
    Ok(prefixes.iter().try_fold(format.serializer(), declare)?.for_writer(out))
}

/// RDF/XML cannot hold every triple, and its serializer would write XML that nothing reads.
fn serialize(
    document: &mut WriterQuadSerializer<&mut dyn Write>,
    format: RdfFormat,
    triple: TripleRef<'_>,
) -> Result<()> {
    if format == RdfFormat::RdfXml
        && let Some(obstacle) = obstacle_in_xml(triple)
    {
        let message = format!("RDF/XML cannot hold the {} of {}: {obstacle}", triple.predicate, triple.subject);
        return Err(Error::input(message).with_help("choose another format, such as --format turtle"));
    }
    Ok(line::with_usual_tag(triple, |triple| document.serialize_triple(triple))?)
}

fn obstacle_in_xml(triple: TripleRef<'_>) -> Option<&'static str> {
    let is_in_name = |letter: &char| letter.is_alphanumeric() || "-._".contains(*letter);
    let mut ending = triple.predicate.as_str().chars().rev().take_while(is_in_name);
    let is_forbidden =
        |letter| matches!(letter, '\0'..='\x08' | '\x0b' | '\x0c' | '\x0e'..='\x1f' | '\u{fffe}' | '\u{ffff}');
    match triple.object {
        _ if !ending.any(|letter| letter.is_alphabetic() || letter == '_') => Some("the predicate ends in no XML name"),
        oxrdf::TermRef::Literal(text) if text.value().contains(is_forbidden) => {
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
    let mut writer = Writer::new(format, &rules.mapping.prefixes, out)?;
    observer.begin("Exporting", None);
    workspace.records(selection, &|record| format.render(rules.derive(record)), &mut |rendered| {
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
    let mut document = document(
        format,
        &used.map(|(prefix, namespace)| ((*prefix).to_owned(), (*namespace).to_owned())).collect::<Vec<_>>(),
        out,
    )?;
    triples.iter().try_for_each(|triple| serialize(&mut document, format, triple.as_ref()))?;
    Ok(document.finish()?.flush()?)
}
