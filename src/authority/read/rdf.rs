//! RDF in any order of its triples, and LC's N-Triples, in which comments mark off each record.

use std::cell::Cell;
use std::io::{self, Read};

use memchr::memmem;
use oxigraph::io::{RdfFormat, RdfParseError, RdfParser};
use oxrdf::{NamedOrBlankNode, Quad, Term};

use super::Batch;
use super::batch::{Sink, Stream, WHAT_IS_READ, cut_off, unreadable};
use super::description::{Description, End, Label, LabelNode, Object, Property, Role};
use super::lines::{self, CHUNK_BYTES, Chunk};
use crate::error::{Error, Result};
use crate::text::count_lines;
use crate::vocabulary::LC;

const BEGIN: &[u8] = b"# BEGIN /";
const END: &[u8] = b"# END";

/// Gathers the triples that follow each other with one subject.
#[derive(Default)]
struct Gatherer {
    /// Of the file's name, since blank nodes of two files are different nodes.
    file_hash: u64,
    subject: String,
    description: Description,
    batch: Batch,
}

impl Gatherer {
    fn new(file: &str) -> Self {
        Self { file_hash: xxhash_rust::xxh3::xxh3_64(file.as_bytes()), ..Self::default() }
    }

    fn node(&self, name: &str, is_blank: bool) -> String {
        if is_blank { format!("{name} {:x}", self.file_hash) } else { name.to_owned() }
    }

    fn push(&mut self, quad: &Quad) -> Result<()> {
        let Some((property, object)) = statement(quad) else { return Ok(()) };
        let (subject, is_blank) = (subject(quad), quad.subject.is_blank_node());
        if let (Property::Label(Role::Form), Object::Text { text, language }) = (property, object) {
            if let Some(label) = Label::new(Role::Form, text, language) {
                self.batch.add_node(&LabelNode { node: self.node(subject, is_blank), end: End::Text(label) })?;
            }
            if !subject.starts_with(LC) && quad.predicate.as_str().ends_with("literalForm") {
                return Ok(());
            }
        }
        if is_blank {
            return Ok(());
        } else if subject != self.subject {
            self.batch.describe(&std::mem::replace(&mut self.description, Description::from_iri(subject)))?;
            subject.clone_into(&mut self.subject);
        }
        if let (Property::Label(role), Object::Node(node)) = (property, object) {
            let end = End::Owner(self.description.iri.clone(), role);
            return self.batch.add_node(&LabelNode { node: self.node(node, quad.object.is_blank_node()), end });
        }
        self.description.learn(property, object);
        Ok(())
    }

    /// The triples of one of LC's records. All that it says of others than its own subject is passed over.
    fn push_record(&mut self, path: &str, quads: &[Quad]) -> Result<()> {
        let is_main = |quad: &&Quad| quad.subject.is_named_node() && subject(quad).ends_with(path);
        let Some(first) = quads.iter().find(is_main) else { return quads.iter().try_for_each(|quad| self.push(quad)) };
        let mut description = Description::from_subject(subject(first));
        for (property, object) in quads.iter().filter(is_main).filter_map(statement) {
            let (Property::Label(_), Object::Node(node)) = (property, object) else {
                description.learn(property, object);
                continue;
            };
            let said = quads.iter().filter(|quad| subject(quad) == node).filter_map(statement);
            for (_, text) in said.filter(|(property, _)| matches!(property, Property::Label(Role::Form))) {
                description.learn(property, text);
            }
        }
        self.batch.describe(&description)
    }

    fn take(&mut self) -> Result<Batch> {
        self.batch.describe(&std::mem::take(&mut self.description))?;
        self.subject.clear();
        Ok(std::mem::take(&mut self.batch))
    }
}

fn subject(quad: &Quad) -> &str {
    match &quad.subject {
        NamedOrBlankNode::NamedNode(node) => node.as_str(),
        NamedOrBlankNode::BlankNode(node) => node.as_str(),
    }
}

fn statement(quad: &Quad) -> Option<(Property, Object<'_>)> {
    let property = Property::from_predicate(quad.predicate.as_str())?;
    let object = match &quad.object {
        Term::NamedNode(node) => Object::Node(node.as_str()),
        Term::BlankNode(_) if matches!(property, Property::ReplacedBy) => return None,
        Term::BlankNode(node) => Object::Node(node.as_str()),
        Term::Literal(text) => Object::Text { text: text.value(), language: text.language().unwrap_or_default() },
    };
    Some((property, object))
}

/// Where the records of a chunk begin.
fn beginnings(bytes: &[u8]) -> impl Iterator<Item = usize> {
    memmem::find_iter(bytes, BEGIN).filter(|start| *start == 0 || bytes[start - 1] == b'\n')
}

/// N-Triples or N-Quads.
pub fn lines(name: &str, reader: Stream<'_>, sink: Sink<'_>) -> Result<()> {
    let cut = |bytes: &[u8]| match beginnings(bytes).last() {
        Some(0) if memmem::find(bytes, END).is_none() => None,
        Some(0) | None => lines::after_last_line(bytes),
        start => start,
    };
    lines::read(name, reader, cut, |chunk| read_chunk(name, chunk), sink)
}

fn read_chunk(name: &str, chunk: &Chunk) -> Result<Batch> {
    let (mut gatherer, mut quads, mut line) = (Gatherer::new(name), Vec::new(), chunk.first_line);
    let starts: Vec<_> = [0].into_iter().chain(beginnings(&chunk.bytes)).chain([chunk.bytes.len()]).collect();
    for stretch in starts.windows(2).filter(|ends| ends[0] < ends[1]) {
        let bytes = &chunk.bytes[stretch[0]..stretch[1]];
        let path = bytes.strip_prefix(BEGIN).and_then(|rest| rest.split(u8::is_ascii_whitespace).next());
        let is_last = path.is_some() && chunk.is_last && stretch[1] == chunk.bytes.len();
        // A script may have written the beginnings alone.
        let should_end = || stretch[0] == 0 || memmem::find(&chunk.bytes, END).is_some();
        if is_last && memmem::rfind(bytes, END).is_none() && should_end() {
            return Err(cut_off(name, format!("the record that begins in line {line} has no end")));
        }
        for (number, text, fault) in parse(bytes, line, &mut quads) {
            if chunk.open_line() == Some(number) && !text.trim_ascii_end().ends_with(b" .") {
                return Err(cut_off(name, format!("it ends in the middle of line {number}")));
            }
            gatherer.batch.faults.push(fault.at(name, number));
        }
        match path {
            Some(path) => gatherer.push_record(&format!("/{}", String::from_utf8_lossy(path)), &quads)?,
            None => quads.iter().try_for_each(|quad| gatherer.push(quad))?,
        }
        line += count_lines(bytes);
    }
    gatherer.take()
}

/// Fills `quads`, and returns the bad lines.
fn parse<'b>(bytes: &'b [u8], first_line: u64, quads: &mut Vec<Quad>) -> Vec<(u64, &'b [u8], Error)> {
    let read = |bytes: &[u8], quads: &mut Vec<Quad>| {
        let before = quads.len();
        let mut parser = RdfParser::from_format(RdfFormat::NQuads).for_slice(bytes);
        parser.try_for_each(|quad| quad.map(|quad| quads.push(quad))).inspect_err(|_| quads.truncate(before))
    };
    quads.clear();
    if read(bytes, quads).is_ok() {
        return Vec::new();
    }
    // After an unclosed quote the parser would lose the next lines too.
    let fault = |(number, line)| read(line, quads).err().map(|error| (number, line, without_position(&error)));
    lines::numbered(bytes, first_line).filter_map(fault).collect()
}

fn without_position(error: &impl ToString) -> Error {
    let message = error.to_string();
    let cause = message.strip_prefix("Parser error").and_then(|rest| rest.split_once(": "));
    Error::input(crate::text::shorten(cause.map_or(&message, |(_, cause)| cause), 200))
}

/// Remembers the last bytes that were read.
struct Tail<'a> {
    reader: Stream<'a>,
    bytes: Vec<u8>,
    has_ended: &'a Cell<bool>,
}

impl Read for Tail<'_> {
    fn read(&mut self, target: &mut [u8]) -> io::Result<usize> {
        const KEPT: usize = 4096;
        let length = self.reader.read(target)?;
        self.has_ended.set(length == 0 && !target.is_empty());
        self.bytes.drain(..self.bytes.len().saturating_sub(KEPT));
        self.bytes.extend_from_slice(&target[..length]);
        Ok(length)
    }
}

/// The end tag of the root element, whose lack the parser of RDF/XML does not notice.
fn end_tag(head: &[u8]) -> Option<Vec<u8>> {
    let mut reader = quick_xml::Reader::from_reader(head);
    loop {
        match reader.read_event().ok()? {
            quick_xml::events::Event::Start(root) => return Some(format!("</{}", root.name().0).into_bytes()),
            quick_xml::events::Event::Eof => return None,
            _ => {}
        }
    }
}

/// A syntax that cannot be cut into lines. Turtle and its kin go on after a bad statement.
pub fn document(name: &str, format: RdfFormat, head: &[u8], reader: Stream<'_>, sink: Sink<'_>) -> Result<()> {
    let has_ended = &Cell::new(false);
    let (mut gatherer, mut tail) = (Gatherer::new(name), Tail { reader, bytes: Vec::new(), has_ended });
    let can_go_on = matches!(format, RdfFormat::Turtle | RdfFormat::TriG | RdfFormat::N3);
    let mut last_bad_line = None;
    for quad in RdfParser::from_format(format).for_reader(&mut tail) {
        match quad {
            Ok(quad) => gatherer.push(&quad)?,
            Err(RdfParseError::Io(error)) => return Err(unreadable(name, error)),
            Err(RdfParseError::Syntax(error)) => {
                let (line, fault) = (error.location().map(|place| place.start.line + 1), without_position(&error));
                // A parser reads on only when it has used up all that came before.
                if has_ended.get() {
                    return Err(cut_off(name, "it ends in the middle of a statement"));
                }
                let (Some(line), true) = (line, can_go_on) else {
                    let help = format!("mend it, or download it again; {} cannot be read past a fault", format.name());
                    return Err(Error::bad_input(error).in_file(name).with_help(help).with_more_help(WHAT_IS_READ));
                };
                if last_bad_line.replace(line) != Some(line) {
                    gatherer.batch.faults.push(fault.at(name, line));
                }
            }
        }
        let Batch { descriptions, nodes, faults, .. } = &gatherer.batch;
        if descriptions.0.len() + nodes.0.len() + faults.len() * size_of::<Error>() > CHUNK_BYTES {
            sink(gatherer.take()?)?;
        }
    }
    if format == RdfFormat::RdfXml && end_tag(head).is_some_and(|tag| memmem::find(&tail.bytes, &tag).is_none()) {
        return Err(cut_off(name, "its root element has no end"));
    }
    sink(gatherer.take()?)
}

/// One line of a file that is a document of its own.
pub fn push_document(name: &str, line: u64, format: RdfFormat, bytes: &[u8], batch: &mut Batch) -> Result<()> {
    let mut gatherer = Gatherer { batch: std::mem::take(batch), ..Gatherer::new(&format!("{name}:{line}")) };
    match RdfParser::from_format(format).for_slice(bytes).collect::<Result<Vec<_>, _>>() {
        Ok(quads) => quads.iter().try_for_each(|quad| gatherer.push(quad))?,
        Err(error) => gatherer.batch.faults.push(without_position(&error).at(name, line)),
    }
    *batch = gatherer.take()?;
    Ok(())
}
