//! Builds a [`Document`].
//!
//! Tags are read here, in one pass, since quick-xml's events took half of a conversion's time. It still reads comments
//! and the like, and says what is wrong with a broken tag.

use std::cell::Cell;

use quick_xml::events::attributes::{AttrError, Attributes};
use quick_xml::parser::{ElementParser, Parser};
use serde::{Deserialize, Serialize};
use wide::u8x16;

use super::document::{Attribute, Document, Node};
use super::repair::{Entity, Fault};
use crate::finding::Findings;
use crate::machine::limits;
use crate::text::scan::{among, find_byte, one_of};
use crate::text::shorten;

/// Parses the first element of `text`, whose references must be sound.
pub(super) fn parse<'a>(text: &'a str, scope: &'a Scope, findings: &mut Findings) -> Result<Document<'a>, Fault> {
    let mut builder = Builder {
        document: Document {
            text,
            outermost_reached: Cell::new(0),
            nodes: Vec::with_capacity((text.len() / 40).min(1024)),
            attributes: Vec::with_capacity((text.len() / 60).min(1024)),
        },
        open: Vec::with_capacity(8),
        namespaces: Vec::with_capacity(scope.namespaces.len() + 12),
        findings,
    };
    builder.namespaces.extend(scope.namespaces.iter().map(|(prefix, namespace)| (prefix.as_str(), namespace.as_str())));
    let mut at = 0;
    loop {
        let start = find_byte(text.as_bytes(), at, |block| one_of(block, *b"<"));
        if start == text.len() {
            let cause = match builder.open.last() {
                Some(open) => format!("it is cut short: <{}> is never closed", shorten(open.name, 60)),
                None => "there is no XML element in it".to_owned(),
            };
            return Err(Fault::at(text, text.trim_end().len(), cause));
        }
        let end = match text.as_bytes().get(start + 1) {
            Some(b'/') => builder.end_tag(start),
            Some(b'!' | b'?') => aside_length(&text[start..]).map(|length| start + length),
            _ => builder.start_tag(start),
        };
        at = end.map_err(|cause| Fault::at(text, start, cause))?;
        if builder.open.is_empty() && !builder.document.nodes.is_empty() {
            return Ok(builder.document);
        }
    }
}

/// Control characters have been taken out before.
#[inline(always)]
fn after_space(bytes: &[u8], at: usize) -> usize {
    match bytes.get(at) {
        Some(..=b' ') => find_byte(bytes, at, |block| among(block, b'!', u8::MAX)),
        _ => at,
    }
}

const UNFINISHED: &str = "it is cut short, or a quote or bracket is missing";

/// Of the comment, CDATA section, DOCTYPE or processing instruction that `rest` starts with.
fn aside_length(rest: &str) -> Result<usize, String> {
    let mut reader = quick_xml::Reader::from_str(rest);
    reader.read_event().map_err(|error| format!("{UNFINISHED} ({error})"))?;
    Ok(reader.buffer_position() as usize)
}

struct Builder<'a, 'f> {
    document: Document<'a>,
    open: Vec<Open<'a>>,
    namespaces: Vec<(&'a str, &'a str)>,
    findings: &'f mut Findings,
}

struct Open<'a> {
    name: &'a str,
    prefix: &'a str,
    namespace: &'a str,
    index: u32,
    namespaces_before: usize,
}

impl<'a> Builder<'a, '_> {
    /// Returns where the tag ends.
    fn start_tag(&mut self, start: usize) -> Result<usize, String> {
        let text = self.document.text;
        let Name { whole: name, prefix, local } = Name::at(text, start + 1).ok_or_else(|| fault_in_tag(text, start))?;
        let (first_attribute, namespaces_before) = (self.document.attributes.len(), self.namespaces.len());
        let after_name = start + 1 + name.len();
        let (end, is_empty) = match text.as_bytes().get(after_name) {
            Some(b'>') => (after_name + 1, false),
            _ => self.attributes(after_name).map_err(|cause| match cause {
                Some(cause) => format!("in <{}>, {cause}", shorten(name, 60)),
                None => fault_in_tag(text, start),
            })?,
        };
        if self.open.len() >= limits::NESTING {
            return Err(format!("elements are nested past the limit of {} levels", limits::NESTING));
        }
        if self.document.nodes.len() >= limits::RECORD_ELEMENTS {
            return Err(format!("it has more than the limit of {} elements", limits::RECORD_ELEMENTS));
        }
        let namespace = match self.open.last() {
            Some(parent) if self.namespaces.len() == namespaces_before && is_same(parent.prefix, prefix) => {
                parent.namespace
            }
            _ => self.resolve(prefix),
        };
        let index = self.document.nodes.len() as u32;
        let node = Node {
            is_plain: Default::default(),
            name: local,
            namespace,
            parent: self.open.last().map_or(0, |parent| parent.index),
            after: index + 1,
            first_attribute: first_attribute as u32,
            attribute_count: (self.document.attributes.len() - first_attribute) as u16,
            outer: start as u32..end as u32,
            inner: end as u32..end as u32,
        };
        self.document.nodes.push(node);
        if is_empty {
            self.namespaces.truncate(namespaces_before);
        } else {
            self.open.push(Open { name, prefix, namespace, index, namespaces_before });
        }
        Ok(end)
    }

    /// Returns where the tag ends, and whether it is an empty element. Fails with None if it is not well-formed.
    fn attributes(&mut self, mut at: usize) -> Result<(usize, bool), Option<String>> {
        let (text, first) = (self.document.text, self.document.attributes.len());
        let (bytes, mut has_prefixes, mut count) = (text.as_bytes(), false, 0);
        let end = loop {
            at = after_space(bytes, at);
            match bytes[at..] {
                [b'>', ..] => break (at + 1, false),
                [b'/', b'>', ..] => break (at + 2, true),
                _ => count += 1,
            }
            let Name { whole: name, prefix, local } = Name::at(text, at).ok_or(None)?;
            let equals = after_space(bytes, at + name.len());
            let opening = after_space(bytes, equals + 1);
            let (Some(b'='), Some(quote @ (b'"' | b'\''))) = (bytes.get(equals), bytes.get(opening)) else {
                return Err(None);
            };
            let closing = find_byte(bytes, opening + 1, |block| one_of(block, [*quote]));
            let value = if closing < bytes.len() { &text[opening + 1..closing] } else { return Err(None) };
            at = closing + 1;
            match (prefix, local) {
                _ if count > limits::ATTRIBUTES => {
                    return Err(Some(format!("there are more than the limit of {} attributes", limits::ATTRIBUTES)));
                }
                ("", "xmlns") => self.namespaces.push(("", value)),
                ("xmlns", prefix) => self.namespaces.push((prefix, value)),
                _ if self.document.attributes[first..]
                    .iter()
                    .any(|other| other.name == name && other.value != value) =>
                {
                    return Err(Some(format!("the attribute {name} is given twice, with different values")));
                }
                _ => {
                    has_prefixes |= !prefix.is_empty();
                    self.document.attributes.push(Attribute { name, local, value });
                }
            }
        };
        if has_prefixes {
            for index in first..self.document.attributes.len() {
                let Attribute { name, local, .. } = self.document.attributes[index];
                self.resolve(&name[..(name.len() - local.len()).saturating_sub(1)]);
            }
        }
        Ok(end)
    }

    fn resolve(&mut self, prefix: &str) -> &'a str {
        if let Some((_, namespace)) = self.namespaces.iter().rev().find(|(declared, _)| is_same(declared, prefix)) {
            return namespace;
        }
        if !matches!(prefix, "" | "xml") {
            self.findings.add("namespace", format!("the prefix \"{}\" is not declared", shorten(prefix, 40)));
        }
        ""
    }

    /// Closes the innermost element, and returns where the tag ends.
    fn end_tag(&mut self, start: usize) -> Result<usize, String> {
        let open = self.open.pop().ok_or("it starts with an end tag")?;
        self.namespaces.truncate(open.namespaces_before);
        let rest = &self.document.text[start + 2..];
        let close = after_space(rest.as_bytes(), open.name.len());
        if !rest.as_bytes().starts_with(open.name.as_bytes()) || rest.as_bytes().get(close) != Some(&b'>') {
            let name = rest.split_once('>').ok_or(UNFINISHED)?.0.trim_end();
            return Err(format!("</{}> stands where <{}> should be closed", shorten(name, 60), shorten(open.name, 60)));
        }
        let (end, following) = (start + 3 + close, self.document.nodes.len() as u32);
        let node = &mut self.document.nodes[open.index as usize];
        (node.after, node.outer.end, node.inner.end) = (following, end as u32, start as u32);
        Ok(end)
    }
}

struct Name<'a> {
    whole: &'a str,
    prefix: &'a str,
    local: &'a str,
}

impl<'a> Name<'a> {
    /// The name that starts here, if one does.
    #[inline(always)]
    fn at(text: &'a str, start: usize) -> Option<Self> {
        let in_name = |block: u8x16| {
            let letters = among(block | u8x16::splat(0x20), b'a', b'z') | among(block, 0x80, u8::MAX);
            letters | among(block, b'0', b'9') | among(block, b'-', b'.') | one_of(block, *b"_")
        };
        let end_of_word = |start| find_byte(text.as_bytes(), start, |block| !in_name(block));
        let end = end_of_word(start);
        let first = text.get(start..end)?;
        let name = if text.as_bytes().get(end) == Some(&b':') {
            let last = end_of_word(end + 1);
            Self { whole: &text[start..last], prefix: first, local: &text[end + 1..last] }
        } else {
            Self { whole: first, prefix: "", local: first }
        };
        name.local.bytes().next().is_some_and(|first| first >= b'A').then_some(name)
    }
}

/// Most prefixes are empty, and need no call to compare them.
fn is_same(prefix: &str, other: &str) -> bool {
    prefix.len() == other.len() && (prefix.is_empty() || prefix == other)
}

/// Says what is wrong with a start tag that could not be read.
#[cold]
fn fault_in_tag(text: &str, start: usize) -> String {
    let rest = &text[start + 1..];
    let ends_there = |name: &&str| rest[name.len()..].bytes().next().is_none_or(|next| b" \n\r\t>/".contains(&next));
    let Some(name) = Name::at(rest, 0).map(|name| name.whole).filter(ends_there) else {
        let word = rest.split([' ', '\n', '\r', '\t', '>']).next().unwrap_or_default();
        return format!("\"<{}\" is no tag; write &lt; for a \"<\" in text", shorten(word, 40));
    };
    let Some(length) = ElementParser::default().feed(rest.as_bytes()) else { return UNFINISHED.to_owned() };
    let mut attributes = Attributes::new(&rest[..length], name.len());
    let fault = attributes.with_checks(false).find_map(|attribute| match attribute.map(|attribute| attribute.key.0) {
        Ok(key) if Name::at(key, 0).is_some_and(|name| name.whole == key) => None,
        Ok(key) => Some(format!("\"{}\" is no attribute; is a quote or \">\" missing?", shorten(key, 40))),
        Err(AttrError::UnquotedValue(_)) => Some("an attribute's value is not in straight quotes".to_owned()),
        Err(AttrError::ExpectedQuote(..)) => Some("an attribute's value has no closing quote".to_owned()),
        Err(_) => Some("an attribute has no value; is a quote or \">\" missing?".to_owned()),
    });
    format!("in <{}>, {}", shorten(name, 60), fault.as_deref().unwrap_or(UNFINISHED))
}

/// What a piece of XML inherits from the file that it was cut out of.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Scope {
    /// Prefix (empty for the default) and namespace, outermost first.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub namespaces: Vec<(String, String)>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub entities: Vec<Entity>,
}
