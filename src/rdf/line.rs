//! A triple as one line of N-Triples.

use oxrdf::vocab::xsd;
use oxrdf::{LiteralRef, NamedOrBlankNodeRef, TermRef, Triple, TripleRef};

use crate::error::{Error, Result};
use std::borrow::Cow;

pub fn push(lines: &mut String, triple: TripleRef<'_>) {
    match triple.subject {
        NamedOrBlankNodeRef::NamedNode(subject) => push_whole_iri(lines, subject.as_str()),
        blank @ NamedOrBlankNodeRef::BlankNode(_) => lines.push_str(&blank.to_string()),
    }
    lines.push(' ');
    push_whole_iri(lines, triple.predicate.as_str());
    lines.push(' ');
    push_term(lines, triple.object, push_whole_iri);
    lines.push_str(" .\n");
}

#[inline]
pub(super) fn push_whole_iri(text: &mut String, iri: &str) {
    text.push('<');
    text.push_str(iri);
    text.push('>');
}

/// oxrdf writes a character at a time, which took an eighth of a conversion. So the usual terms are copied.
#[inline]
pub(super) fn push_term(text: &mut String, term: TermRef<'_>, push_iri: impl Fn(&mut String, &str)) {
    let literal = match term {
        TermRef::NamedNode(iri) => return push_iri(text, iri.as_str()),
        TermRef::BlankNode(blank) => return text.push_str(&blank.to_string()),
        TermRef::Literal(literal) => literal,
    };
    let value = literal.value();
    // U+FFFE and U+FFFF start with the byte EF.
    if value.bytes().fold(true, |all, byte| all & (byte >= b' ') & (byte != b'\\') & (byte != 0x7f) & (byte != 0xef)) {
        let mut copied = 0;
        text.push('"');
        for quote in memchr::memchr_iter(b'"', value.as_bytes()) {
            text.extend([&value[copied..quote], "\\"]);
            copied = quote;
        }
        text.push_str(&value[copied..]);
        text.push('"');
    } else {
        text.push_str(&LiteralRef::new_simple_literal(value).to_string());
    }
    if let Some(tag) = literal.language() {
        text.extend(["@", &usual_tag(tag)]);
    } else if literal.datatype() != xsd::STRING {
        text.push_str("^^");
        push_iri(text, literal.datatype().as_str());
    }
}

/// The triple of a line that we wrote.
pub fn read(line: &str) -> Result<Triple> {
    line.parse().map_err(Error::internal)
}

/// Tags are kept in small letters, as RDF compares them, and written as BCP 47 spells them: `zh-Hant`, `en-US`.
pub fn usual_tag(small: &str) -> Cow<'_, str> {
    let Some((language, rest)) = small.split_once('-') else { return small.into() };
    // What follows a single letter is an extension, which has no capitals.
    let (mut tag, mut is_extension) = (language.to_owned(), language.len() == 1);
    for subtag in rest.split('-') {
        is_extension |= subtag.len() == 1;
        let capitals = match subtag.len() {
            2 if !is_extension => 2,
            4 if !is_extension => 1,
            _ => 0,
        };
        tag.push('-');
        tag.extend(
            subtag.chars().enumerate().map(|(at, own)| if at < capitals { own.to_ascii_uppercase() } else { own }),
        );
    }
    tag.into()
}

#[cfg(test)]
mod tests {
    use oxrdf::{Literal, NamedNode};

    use super::*;

    proptest::proptest! {
        #[test]
        fn a_line_is_as_oxrdf_writes_it(text in "[ -~\"é]{0,8}((?s:.)|[\u{fffe}\u{7f}\u{85}])?", kind in 0..3) {
            let iri = NamedNode::new_unchecked("urn:a");
            let object = match kind {
                0 => Literal::new_typed_literal(text, iri.clone()),
                1 => Literal::new_language_tagged_literal_unchecked(text, "de"),
                _ => text.into(),
            };
            let (triple, mut line) = (Triple::new(iri.clone(), iri, object), String::new());
            push(&mut line, triple.as_ref());
            assert_eq!(line, format!("{triple} .\n"));
        }
    }
}
