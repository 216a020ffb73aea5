//! Cuts a stream of XML into its records, so that they are parsed apart, and a broken one costs no other.

mod bounds;
mod wrapper;

use std::sync::Arc;

use encoding_rs::Encoding;

use super::files::names::{has_extension, is_named_as_xml};
use super::item::{Emit, Rejection, Skip, Unit, UnitKind};
use super::store::ObjectStore;
use super::{Item, Object, Place, foxml};
use crate::finding::Findings;
use crate::machine::limits;
use crate::text::{decode_mixed, shorten};
use crate::xml::{self, Markup, Scanner, Scope, Tag};

/// What an OAI-PMH response says around its records.
#[derive(Default)]
pub struct Envelope {
    pub was_opened: bool,
    pub was_closed: bool,
    pub has_list: bool,
    /// The XML of each element named in [`ENVELOPE_PARTS`].
    pub parts: Vec<Vec<u8>>,
}

/// A stylesheet or schema shows the elements of a record, but holds none.
const SCHEMA_ROOTS: [&[u8]; 3] = [b"stylesheet", b"transform", b"schema"];
const ENVELOPE_PARTS: [&[u8]; 5] = [b"responseDate", b"error", b"resumptionToken", b"granularity", b"metadataFormat"];

/// An element's name, for a message.
fn shown(name: &[u8]) -> String {
    shorten(&decode_mixed(name), 60).into_owned()
}

struct Wrapper {
    name: Vec<u8>,
    line: u64,
    outer_scope: Arc<Scope>,
    records_before: u64,
    ids: Vec<String>,
}

pub struct Splitter<'a, 'r> {
    place: &'a Arc<Place>,
    store: &'a Arc<ObjectStore>,
    scanner: Scanner<'r>,
    emit: Emit<'a>,
    wanted: bool,
    open: Vec<Wrapper>,
    scope: Arc<Scope>,
    declared_encoding: Option<&'static Encoding>,
    records: u64,
    /// Held back until it is known whether it is alone, and what follows it.
    last: Option<Unit>,
    findings: Findings,
    /// The first sign that the XML around the records is broken.
    fault: Option<(u64, String)>,
    /// True after a record that was cut short. What is left of that record is not reported again.
    follows_cut_record: bool,
    pub envelope: Envelope,
}

impl<'a, 'r> Splitter<'a, 'r> {
    pub fn new(place: &'a Arc<Place>, store: &'a Arc<ObjectStore>, scanner: Scanner<'r>, emit: Emit<'a>) -> Self {
        Self {
            place,
            store,
            scanner,
            emit,
            wanted: true,
            open: Vec::new(),
            scope: Arc::default(),
            declared_encoding: None,
            records: 0,
            last: None,
            findings: Findings::default(),
            fault: None,
            follows_cut_record: false,
            envelope: Envelope::default(),
        }
    }

    /// Emits at least one item. Returns whether more are wanted.
    pub fn run(&mut self) -> bool {
        let scanned = self.scan();
        let outcome = self.scanner.failure.take().map_or(scanned, |error| Err(error.to_string()));
        let line = self.scanner.line_at(self.scanner.offset());
        let is_list = |wrapper: &&Wrapper| {
            wrapper.records_before < self.records || matches!(&wrapper.name[..], b"modsCollection" | b"OAI-PMH")
        };
        let never_closed = |Wrapper { name, line, .. }: &Wrapper| {
            format!("it is cut short: <{}> of line {line} is never closed", shown(name))
        };
        let loss = match outcome {
            Err(_) if self.records == 0 && has_extension(&self.place.below, &["html", "htm"]) => None,
            Err(error) => Some((line, format!("it cannot be read to its end: {error}"))),
            Ok(())
                if !self.follows_cut_record
                    && let Some(list) = self.open.iter().find(is_list) =>
            {
                Some((line, format!("{}, so records may be missing", never_closed(list))))
            }
            Ok(()) if self.records == 0 && is_named_as_xml(self.place) => {
                self.fault.take().or_else(|| self.open.last().map(|wrapper| (line, never_closed(wrapper))))
            }
            Ok(()) => None,
        };
        self.note_stray_text();
        if let Some(last) = &mut self.last {
            last.is_alone = self.records == 1 && loss.is_none();
            last.findings.merge(&self.findings);
        }
        self.emit_last();
        match loss {
            Some((line, cause)) => self.pass(Rejection::item(self.place, line, cause)),
            None if self.records == 0 => self.pass(Item::Skipped(Arc::clone(self.place), Skip::NotARecord)),
            None => {}
        }
        self.wanted
    }

    /// Fails with the reason why nothing further can be read.
    fn scan(&mut self) -> Result<(), String> {
        while self.wanted {
            self.scanner.release();
            let is_outside_root = self.open.is_empty() && !self.follows_cut_record;
            let Some(tag) = self.scanner.next_noting_text(is_outside_root) else { break };
            self.scanner.keep_from(tag.start);
            match tag.markup {
                Markup::Declaration => {
                    self.scanner.finish_tag();
                    self.declared_encoding = self.scanner.kept().and_then(xml::declared_encoding);
                    // Three bytes are a byte-order mark.
                    if self.records == 0 && !matches!(tag.start, 0 | 3) {
                        self.findings.add("markup", "something stands before the XML declaration, and was ignored");
                    }
                }
                Markup::Doctype => self.doctype()?,
                Markup::Start if self.open.is_empty() && SCHEMA_ROOTS.contains(&self.scanner.local_name(&tag)) => break,
                Markup::Start => self.start(&tag)?,
                Markup::End => self.end(&tag),
            }
        }
        Ok(())
    }

    fn doctype(&mut self) -> Result<(), String> {
        if !self.scanner.finish_doctype() {
            return Err("its DOCTYPE is never closed; is a quote or \"]\" missing?".to_owned());
        }
        let bytes = self.scanner.kept().filter(|bytes| bytes.len() <= limits::ENTITY_BYTES);
        let bytes = bytes.ok_or_else(|| limits::exceeded("its DOCTYPE is", limits::ENTITY_BYTES))?;
        let doctype = xml::decode(bytes.to_vec(), self.declared_encoding, &mut Findings::default());
        Arc::make_mut(&mut self.scope).entities = xml::entities_of(&doctype);
        Ok(())
    }

    fn start(&mut self, tag: &Tag) -> Result<(), String> {
        let (name, line) = (self.scanner.local_name(tag).to_vec(), self.scanner.line_at(tag.start));
        let is_empty = self.scanner.finish_tag();
        if let Some(kind) = self.unit_kind(&name, is_empty) {
            self.unit(kind, tag, &name, line, is_empty);
        } else if ENVELOPE_PARTS.contains(&&name[..]) && self.open.iter().any(|wrapper| wrapper.name == b"OAI-PMH") {
            if (is_empty || self.pass_element(&name, None)) && self.envelope.parts.len() < 1000 {
                self.envelope.parts.extend(self.scanner.kept().map(<[u8]>::to_vec));
            }
        } else if self.open.len() >= limits::NESTING {
            return Err(format!("elements are nested past the limit of {} levels", limits::NESTING));
        } else {
            self.envelope.was_opened |= name == b"OAI-PMH";
            self.envelope.has_list |= name == b"ListRecords";
            // PHP prints its notices as HTML, in which these are never closed.
            if !is_empty && !matches!(&name[..], b"br" | b"hr") {
                self.enter(tag, name, line);
            }
        }
        Ok(())
    }

    fn unit(&mut self, kind: UnitKind, tag: &Tag, name: &[u8], line: u64, is_empty: bool) {
        let is_whole = is_empty || self.scanner.pass_plain_element(tag) || self.pass_element(name, Some(kind));
        self.follows_cut_record = !is_whole;
        self.note_stray_text();
        self.emit_last();
        self.records += 1;
        if self.scanner.offset() > tag.start
            && let Some(bytes) = self.scanner.kept()
        {
            let unit = Unit::new(kind, bytes.to_vec(), line, self.records, Arc::clone(&self.scope));
            let findings = std::mem::take(&mut self.findings);
            self.last = Some(Unit { declared_encoding: self.declared_encoding, findings, ..unit });
        } else {
            self.pass(Rejection::item(self.place, line, limits::exceeded("the record is", limits::RECORD_BYTES)));
        }
    }

    fn object(&mut self, mut object: Object) {
        let is_whole = foxml::read(&mut self.scanner, &mut object, self.store);
        self.emit_last();
        self.records += 1;
        let line = self.scanner.line_at(self.scanner.offset());
        if is_whole {
            return self.pass(Item::Object(Box::new(object)));
        }
        let cause = match object.datastreams.len() {
            limits::DATASTREAMS => format!("the object has more than the limit of {} datastreams", limits::DATASTREAMS),
            _ => "the FOXML is cut short, so its MODS or POLICY may be missing; export it again".to_owned(),
        };
        let id = object.pid.filter(|pid| !pid.is_empty());
        self.pass(Item::Unread(Rejection { id, ..Rejection::new(self.place, line, cause) }));
    }

    fn end(&mut self, tag: &Tag) {
        let (name, line) = (self.scanner.local_name(tag).to_vec(), self.scanner.line_at(tag.start));
        self.scanner.finish_tag();
        let Some(at) = self.open.iter().rposition(|wrapper| wrapper.name == name) else {
            return self.end_without_start(&name, line);
        };
        if at + 1 < self.open.len() && self.fault.is_none() {
            self.fault = Some((line, format!("</{}> comes before all within it is closed", shown(&name))));
        }
        // A list holds nothing but records, so this may be one with a misspelt name.
        let is_in_list = self.open[..at].last().is_some_and(|list| list.name == b"modsCollection");
        if is_in_list && self.open[at].records_before == self.records && !self.follows_cut_record {
            let name = format!("{}:{}", self.place.name, self.open[at].line);
            self.pass(Item::Skipped(Arc::new(Place { name, ..Place::clone(self.place) }), Skip::NotARecord));
        }
        self.pass_ids_on(at);
        self.scope = Arc::clone(&self.open[at].outer_scope);
        self.open.truncate(at);
        self.envelope.was_closed |= name == b"OAI-PMH";
    }

    fn end_without_start(&mut self, name: &[u8], line: u64) {
        let may_end_record = !self.follows_cut_record && (self.records == 0 || !self.open.is_empty());
        if may_end_record && matches!(name, b"mods" | b"mets" | b"record") {
            self.emit_last();
            self.records += 1;
            let cause = format!("</{}> ends a record whose start tag is missing or broken", shown(name));
            self.pass(Rejection::item(self.place, line, cause));
        } else {
            self.scanner.saw_text |= self.open.is_empty() && !self.follows_cut_record;
            self.fault.get_or_insert_with(|| (line, format!("</{}> closes nothing", shown(name))));
        }
    }

    fn note_stray_text(&mut self) {
        if std::mem::take(&mut self.scanner.saw_text) {
            self.findings.add("markup", "text outside the root element was ignored");
        }
    }

    fn emit_last(&mut self) {
        if let Some(unit) = self.last.take() {
            self.pass(Item::Unit(Arc::clone(self.place), unit));
        }
    }

    fn pass(&mut self, item: Item) {
        self.wanted = self.wanted && (self.emit)(item);
    }
}
