//! Templates such as `{nonSort}{title}[: {subTitle}]`: selectors in braces, and in square brackets what is
//! written only if its selectors find something.

use crate::error::{Error, Result};
use crate::mods::{self, title::article};
use crate::rdf::iri::push_escaped;
use crate::selector::{Hit, Selector};
use crate::text::collapse;
use crate::xml::Element;

#[derive(Debug)]
pub(super) struct Template {
    groups: Vec<Group>,
    /// Without the text that it asks of its own element, a label or a neighbour's text would stand alone.
    needs_own_text: bool,
}

#[derive(Debug, Default)]
struct Group {
    is_optional: bool,
    pieces: Vec<Piece>,
}

#[derive(Debug)]
enum Piece {
    Words(String),
    Value(Selector),
    /// `{heading(..)}`
    Heading(Selector),
}

/// Where a template is filled in.
#[derive(Clone, Copy)]
pub(super) struct Filling<'a, 'd> {
    pub element: Element<'d>,
    pub record: usize,
    /// What stands between several values of one selector.
    pub join: &'a str,
    /// In an IRI, a value that does not begin it is escaped.
    pub is_iri: bool,
}

impl Template {
    pub fn parse(source: &str) -> Result<Self> {
        let wrong = |cause: &str| {
            Error::input(format!("in the template \"{source}\": {cause}")).with_help(
                "a template reads like {title}[: {subTitle}]; a backslash before a bracket makes it plain text",
            )
        };
        let (mut groups, mut group, mut rest) = (Vec::new(), Group::default(), source);
        while let Some(character) = rest.chars().next() {
            rest = &rest[character.len_utf8()..];
            match character {
                '{' => {
                    let (selector, after) = rest.split_once('}').ok_or_else(|| wrong("a { is never closed"))?;
                    let argument = selector.trim().strip_prefix("heading(").and_then(|rest| rest.strip_suffix(')'));
                    group.pieces.push(match argument {
                        Some(argument) => Piece::Heading(Selector::parse(argument)?),
                        None => Piece::Value(Selector::parse(selector)?),
                    });
                    rest = after;
                }
                '[' | ']' if group.is_optional == (character == ']') => {
                    groups.push(std::mem::take(&mut group));
                    group.is_optional = character == '[';
                }
                '[' | ']' | '}' => return Err(wrong(&format!("this {character} has no partner"))),
                '\\' if rest.starts_with(['[', ']', '{', '}', '\\']) => {
                    group.push_words(&rest[..1]);
                    rest = &rest[1..];
                }
                other => group.push_words(other.encode_utf8(&mut [0; 4])),
            }
        }
        if group.is_optional {
            return Err(wrong("a [ is never closed"));
        }
        groups.push(group);
        groups.retain(|group| !group.pieces.is_empty());
        let template = Self { groups, needs_own_text: false };
        let needs_own_text = template.selectors().any(Selector::reads_own_text);
        Ok(Self { needs_own_text, ..template })
    }

    pub fn selectors(&self) -> impl Iterator<Item = &Selector> {
        self.groups.iter().flat_map(|group| &group.pieces).filter_map(|piece| match piece {
            Piece::Value(selector) | Piece::Heading(selector) => Some(selector),
            Piece::Words(_) => None,
        })
    }

    /// The words that it starts with.
    pub fn opening(&self) -> Option<&str> {
        if let Piece::Words(words) = self.groups.first()?.pieces.first()? { Some(words) } else { None }
    }

    /// The text, unless the element has nothing to say. The elements whose text went into it are added to `used`.
    pub fn fill<'d>(&self, filling: Filling<'_, 'd>, used: &mut Vec<Element<'d>>) -> Option<String> {
        let (mut text, mut has_value, used_before) = (String::new(), self.selectors().next().is_none(), used.len());
        for group in &self.groups {
            let (length, used_length) = (text.len(), used.len());
            let (mut any, mut all) = (false, true);
            for (position, piece) in group.pieces.iter().enumerate() {
                match piece {
                    Piece::Words(words) if group.is_optional && position == 0 && !filling.is_iri => {
                        push_separator(&mut text, words)
                    }
                    Piece::Words(words) => text.push_str(words),
                    Piece::Value(selector) | Piece::Heading(selector) => {
                        let hits = selector.select(filling.element, filling.record);
                        let found = push_values(&mut text, &hits, matches!(piece, Piece::Heading(_)), filling, used);
                        any |= found && (!self.needs_own_text || selector.reads_own_text());
                        all &= found;
                    }
                }
            }
            if group.is_optional && !all {
                text.truncate(length);
                used.truncate(used_length);
            } else {
                has_value |= any;
            }
        }
        if !has_value {
            used.truncate(used_before);
            return None;
        }
        Some(if collapse(&text).len() == text.len() { text } else { collapse(&text).into_owned() })
    }
}

impl Group {
    fn push_words(&mut self, more: &str) {
        match self.pieces.last_mut() {
            Some(Piece::Words(words)) => words.push_str(more),
            _ => self.pieces.push(Piece::Words(more.to_owned())),
        }
    }
}

/// Leaves out punctuation that would open the text, or that the cataloguer has already typed.
fn push_separator(text: &mut String, separator: &str) {
    let mark = separator.trim_start().chars().next().filter(|mark| ",.:;".contains(*mark));
    match mark {
        Some(mark) if text.is_empty() || text.ends_with(mark) => text.push_str(&separator.trim_start()[1..]),
        Some('.') if text.ends_with(['?', '!', ',', ':', ';']) => text.push_str(&separator.trim_start()[1..]),
        _ => text.push_str(separator),
    }
}

fn push_values<'d>(
    text: &mut String,
    hits: &[Hit<'d, '_>],
    as_headings: bool,
    filling: Filling<'_, 'd>,
    used: &mut Vec<Element<'d>>,
) -> bool {
    let mut found = false;
    let mut push = |value: &str| {
        if value.is_empty() {
            return;
        }
        if std::mem::replace(&mut found, true) {
            push_separator(text, filling.join);
        }
        if filling.is_iri && !text.is_empty() { push_escaped(text, value) } else { text.push_str(value) }
    };
    for hit in hits {
        let element = hit.element;
        match hit.attribute {
            Some(_) => push(&hit.text()),
            None if as_headings => {
                let heading = mods::heading(element).unwrap_or_default();
                push(&heading.text);
                used.extend(heading.parts);
                continue;
            }
            None if element.name() == "nonSort" => push(&article(&element.text())),
            None if element.has_children() && !element.has_own_text() => {
                element.leaves().for_each(|leaf| push(&leaf.text()))
            }
            None => push(&element.text()),
        }
        used.extend(hit.attribute.is_none().then_some(element));
    }
    found
}
