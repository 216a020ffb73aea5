//! A triple as one line of N-Triples.

use std::borrow::Cow;

use oxrdf::vocab::xsd;
use oxrdf::{LiteralRef, TermRef, Triple, TripleRef};

use crate::error::{Error, Result};
use crate::text::scan::{among, any_byte, one_of};

pub fn push(lines: &mut String, triple: TripleRef<'_>) {
    push_term(lines, triple.subject.into(), push_whole_iri);
    lines.push_str(" <");
    lines.push_str(triple.predicate.as_str());
    lines.push_str("> ");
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
#[inline(always)]
pub(super) fn push_term(text: &mut String, term: TermRef<'_>, push_iri: impl Fn(&mut String, &str)) {
    let literal = match term {
        TermRef::NamedNode(iri) => return push_iri(text, iri.as_str()),
        TermRef::BlankNode(blank) => return text.push_str(&blank.to_string()),
        TermRef::Literal(literal) => literal,
    };
    let value = literal.value();
    // U+FFFE and U+FFFF start with the byte EF.
    let special = |block| among(block, 0, 0x1f) | one_of(block, *b"\\\x7f\xef");
    if !any_byte(value, |block| special(block) | one_of(block, *b"\"")) {
        text.push('"');
        text.push_str(value);
        text.push('"');
    } else if !any_byte(value, special) {
        let mut copied = 0;
        text.push('"');
        for quote in memchr::memchr_iter(b'"', value.as_bytes()) {
            text.extend([&value[copied..quote], "\\"]);
            copied = quote;
        }
        text.extend([&value[copied..], "\""]);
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
            subtag
                .chars()
                .enumerate()
                .map(|(at, letter)| if at < capitals { letter.to_ascii_uppercase() } else { letter }),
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
