//! Mends the faults of published XML whose meaning is plain, and expands a DOCTYPE's entities.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};

use crate::finding::Findings;
use crate::machine::limits;
use crate::text::scan::{among, any_byte, one_of};

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Entity {
    name: String,
    /// An external entity has none, and is never fetched.
    text: Option<String>,
}

const PREDEFINED: [&str; 5] = ["amp", "lt", "gt", "quot", "apos"];

/// The general entities that a DOCTYPE declares.
pub fn entities_of(doctype: &str) -> Vec<Entity> {
    let mut entities = Vec::new();
    let mut rest = doctype;
    while let Some(start) = rest.find("<!") {
        rest = &rest[start + 2..];
        if let Some(comment) = rest.strip_prefix("--") {
            rest = comment.split_once("-->").map_or("", |(_, after)| after);
        } else if let Some(declaration) = rest.strip_prefix("ENTITY")
            && let Some((name, value)) = declaration.trim_start().split_once(char::is_whitespace)
            && name != "%"
        {
            let value = value.trim_start();
            let quoted = ['"', '\''].into_iter().find_map(|quote| value.strip_prefix(quote)?.split_once(quote));
            rest = quoted.map_or(value, |(_, after)| after);
            entities.push(Entity { name: name.to_owned(), text: quoted.map(|(text, _)| text.to_owned()) });
        }
    }
    entities
}

/// Whether there is a control character, or an `&` that opens no sound reference. A quick test: most text has neither.
pub(super) fn looks_faulty(text: &str) -> bool {
    let bytes = text.as_bytes();
    let control = |block| among(block, 0, 0x1f) & !one_of(block, *b"\n\t\r");
    // U+FFFE and U+FFFF start with the byte EF.
    let is_suspect =
        any_byte(text, |block| (among(block, 0, 0x1f) ^ among(block, b'\t', b'\n')) | one_of(block, [0xef]));
    let is_sound = |at: usize| {
        reference(&text[at..]).is_some_and(|name| {
            PREDEFINED.contains(&name) || (character(name).is_some_and(is_xml_character) && !name.starts_with("#X"))
        })
    };
    (is_suspect && (any_byte(text, control) || text.contains(['\u{fffe}', '\u{ffff}'])))
        || !memchr::memchr_iter(b'&', bytes).all(is_sound)
}

/// The text made well-formed, as far as its meaning is plain.
pub fn mend(text: &str, entities: &[Entity], findings: &mut Findings) -> Result<String, Fault> {
    let mut mender = Mender { entities, findings, mended: String::with_capacity(text.len()), expanded: 0 };
    mender.mend(text, 0)?;
    Ok(mender.mended)
}

/// Resolves the references of mended text.
pub fn unescape(text: &str) -> Cow<'_, str> {
    quick_xml::escape::unescape(text).unwrap_or(text.into())
}

struct Mender<'a> {
    entities: &'a [Entity],
    findings: &'a mut Findings,
    mended: String,
    expanded: usize,
}

impl Mender<'_> {
    fn mend(&mut self, text: &str, depth: usize) -> Result<(), Fault> {
        let mut at = 0;
        while let Some(next) = text[at..].chars().next() {
            let rest = &text[at..];
            at += match next {
                '&' => self.reference(rest, depth).map_err(|cause| Fault::at(text, at, cause))?,
                '<' => self.markup(rest),
                _ => {
                    self.push(next);
                    next.len_utf8()
                }
            };
        }
        Ok(())
    }

    fn push(&mut self, character: char) {
        if is_xml_character(character) {
            return self.mended.push(character);
        }
        // Word processors write these two where a line or a page breaks.
        let parts_words = matches!(character, '\u{b}' | '\u{c}');
        let treatment = if parts_words { "read as a space" } else { "left out" };
        self.findings
            .add("control-character", format!("the control character U+{:04X} was {treatment}", u32::from(character)));
        self.mended.extend(parts_words.then_some(' '));
    }

    /// Copies what starts at a `<`, and returns how much of it that was.
    fn markup(&mut self, rest: &str) -> usize {
        for (opening, closing) in [("<!--", "-->"), ("<![CDATA[", "]]>"), ("<?", "?>")] {
            if rest.starts_with(opening) {
                let length = rest.find(closing).map_or(rest.len(), |end| end + closing.len());
                rest[..length].chars().for_each(|character| self.push(character));
                return length;
            }
        }
        if rest[1..]
            .starts_with(|next: char| !(next.is_alphabetic() || "_/!".contains(next) || !is_xml_character(next)))
        {
            self.findings.add("markup", "a bare \"<\" was read as text");
            self.mended.push_str("&lt;");
        } else {
            self.mended.push('<');
        }
        1
    }

    /// Copies or expands what starts at an `&`, and returns how much of it that was.
    fn reference(&mut self, rest: &str, depth: usize) -> Result<usize, String> {
        let Some(name) = reference(rest) else {
            let what = if rest.starts_with("&#") { "a malformed character reference" } else { "a bare \"&\"" };
            self.findings.add("entity", format!("{what} was read as text"));
            self.mended.push_str("&amp;");
            return Ok(1);
        };
        let whole = &rest[..name.len() + 2];
        if PREDEFINED.contains(&name) {
            self.mended.push_str(whole);
        } else if let Some(character) = character(name) {
            if is_xml_character(character) { self.push_escaped(character) } else { self.push(character) }
        } else if let Some(entity) = self.entities.iter().find(|entity| entity.name == name) {
            self.expand(entity, depth)?;
        } else if let Cow::Owned(meaning) = html_escape::decode_html_entities(whole)
            && !name.starts_with('#')
        {
            self.findings.add("entity", format!("{whole} is not declared, and was read as in HTML"));
            meaning.chars().for_each(|character| self.push_escaped(character));
        } else {
            self.findings.add("entity", format!("{whole} stands for no known character, and was read as text"));
            self.mended.push_str("&amp;");
            return Ok(1);
        }
        Ok(whole.len())
    }

    fn push_escaped(&mut self, character: char) {
        self.mended.push_str(&format!("&#{};", u32::from(character)));
    }

    fn expand(&mut self, entity: &Entity, depth: usize) -> Result<(), String> {
        let name = &entity.name;
        let text =
            entity.text.as_ref().ok_or_else(|| format!("&{name}; stands for another file, which is never read"))?;
        // Empty entities cost time too.
        self.expanded += text.len().max(16);
        if self.expanded > limits::ENTITY_BYTES || depth >= limits::ENTITY_NESTING {
            let (bytes, levels) = (limits::megabytes(limits::ENTITY_BYTES), limits::ENTITY_NESTING);
            return Err(format!("its entities expand past the limit of {bytes} or {levels} levels"));
        }
        self.findings.add("entity", "entities declared in the DOCTYPE were expanded");
        // Without a tag in it the text may stand in an attribute, whose quotes it must not close.
        let text = if text.contains('<') { text.clone() } else { text.replace('"', "&quot;").replace('\'', "&apos;") };
        self.mend(&text, depth + 1).map_err(|fault| fault.cause)
    }
}

/// The `name` of a text that starts with `&name;`.
fn reference(rest: &str) -> Option<&str> {
    let in_name = |byte: &u8| byte.is_ascii_alphanumeric() || b"#_-.:".contains(byte) || *byte >= 0x80;
    let length = rest.bytes().skip(1).take(64).take_while(in_name).count();
    (length > 0 && rest.as_bytes().get(length + 1) == Some(&b';')).then(|| &rest[1..=length])
}

fn character(reference: &str) -> Option<char> {
    let number = reference.strip_prefix('#')?;
    let (digits, radix) = number.strip_prefix(['x', 'X']).map_or((number, 10), |digits| (digits, 16));
    char::from_u32(u32::from_str_radix(digits, radix).ok()?)
}

/// Whether XML can hold the character at all.
pub fn is_xml_character(character: char) -> bool {
    matches!(character, '\t' | '\n' | '\r' | ' '..='\u{fffd}' | '\u{10000}'..)
}

/// Why a piece of XML cannot be read.
#[derive(Debug)]
pub struct Fault {
    /// Counted from the piece's first line, which is 0.
    pub lines_in: u64,
    pub cause: String,
}

impl Fault {
    pub(super) fn at(text: &str, offset: usize, cause: impl Into<String>) -> Self {
        let lines_in = crate::text::count_lines(&text.as_bytes()[..offset.min(text.len())]);
        Self { lines_in, cause: cause.into() }
    }
}
