//! Turtle, a subject at a time, so that any thread can write a part of a document.
//!
//! The usual terms are copied, and oxigraph spells all others. A test holds the whole to what oxigraph writes.

use oxigraph::io::{RdfFormat, RdfSerializer};
use oxrdf::vocab::{rdf, xsd};
use oxrdf::{NamedNodeRef, TermRef, TripleRef};

use super::line::{push_term, push_whole_iri};
use crate::error::{Error, Result};

pub struct Turtle {
    /// Each prefix and its namespace, the longest namespace first.
    prefixes: Vec<(String, String)>,
    /// What stands before the first triple.
    pub declarations: String,
}

pub fn declaring<'a>(
    format: RdfFormat,
    prefixes: impl IntoIterator<Item = &'a (String, String)>,
) -> Result<RdfSerializer> {
    prefixes.into_iter().try_fold(RdfSerializer::from_format(format), |serializer, (prefix, namespace)| {
        serializer.with_prefix(prefix, namespace).map_err(Error::internal)
    })
}

/// The declarations of these prefixes, and the term as oxigraph writes it with them.
fn spell<'a>(term: TermRef<'_>, prefixes: impl IntoIterator<Item = &'a (String, String)>) -> Result<(String, String)> {
    let (mut writer, nothing) =
        (declaring(RdfFormat::Turtle, prefixes)?.for_writer(Vec::new()), NamedNodeRef::new_unchecked(""));
    writer.serialize_triple(TripleRef::new(nothing, nothing, term))?;
    let document = String::from_utf8(writer.finish()?).map_err(Error::internal)?;
    let (declarations, term) =
        document.split_once("<> <> ").ok_or_else(|| Error::internal("a triple was not written"))?;
    Ok((declarations.to_owned(), term.trim_end_matches(" .\n").to_owned()))
}

impl Turtle {
    pub fn new(prefixes: &[(String, String)]) -> Result<Self> {
        let (declarations, _) = spell(rdf::TYPE.into(), prefixes)?;
        let mut prefixes = prefixes.to_vec();
        prefixes.sort_by_cached_key(|(prefix, _)| declarations.find(&format!("@prefix {prefix}:")));
        Ok(Self { prefixes, declarations })
    }

    /// All that is said of one subject. Equal predicates must stand together.
    pub fn push<'a>(
        &self,
        text: &mut String,
        subject: NamedNodeRef<'_>,
        properties: impl Iterator<Item = (NamedNodeRef<'a>, TermRef<'a>)>,
    ) {
        let mut previous = None;
        for (predicate, object) in properties {
            match previous.replace(predicate) {
                Some(previous) if previous == predicate => text.push_str(" ,"),
                previous => {
                    if previous.is_none() {
                        self.push_iri(text, subject.as_str());
                    }
                    text.push_str(if previous.is_none() { " " } else { " ;\n\t" });
                    if predicate == rdf::TYPE { text.push('a') } else { self.push_iri(text, predicate.as_str()) }
                }
            }
            text.push(' ');
            self.push_object(text, object);
        }
        text.push_str(if previous.is_some() { " .\n" } else { "" });
    }

    fn push_object(&self, text: &mut String, object: TermRef<'_>) {
        if let TermRef::Literal(literal) = object
            && [xsd::INTEGER, xsd::DECIMAL, xsd::DOUBLE, xsd::BOOLEAN].contains(&literal.datatype())
        {
            if literal.datatype() == xsd::INTEGER && literal.value().parse::<u64>().is_ok() {
                return text.push_str(literal.value());
            } else if let Ok((_, spelling)) = spell(object, self.prefixes_of(literal.datatype().as_str())) {
                return text.push_str(&spelling);
            }
        }
        push_term(text, object, |text, iri| self.push_iri(text, iri));
    }

    fn prefixes_of(&self, iri: &str) -> impl Iterator<Item = &(String, String)> {
        // Namespaces start alike, so their ends tell them apart sooner.
        self.prefixes.iter().filter(move |(_, namespace)| {
            iri.as_bytes().get(namespace.len().wrapping_sub(1)) == namespace.as_bytes().last()
                && iri.starts_with(namespace)
        })
    }

    fn push_iri(&self, text: &mut String, iri: &str) {
        let is_plain = |name: &str| name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b':');
        match self.prefixes_of(iri).next() {
            Some((prefix, namespace)) if is_plain(&iri[namespace.len()..]) => {
                text.push_str(prefix);
                text.push(':');
                text.push_str(&iri[namespace.len()..]);
            }
            Some(_)
                if let Ok((_, spelling)) = spell(NamedNodeRef::new_unchecked(iri).into(), self.prefixes_of(iri)) =>
            {
                text.push_str(&spelling);
            }
            _ => push_whole_iri(text, iri),
        }
    }
}

#[cfg(test)]
proptest::proptest! {
    #[test]
    fn a_subject_is_as_oxigraph_writes_it(values in proptest::collection::vec((0..3_usize, 0..7_usize, "[-+01.:/_aeé%]{0,4}|true|(?s:.)\""), 1..5)) {
        use oxrdf::{Literal, NamedNode, Term};
        let prefixes = [("a", "urn:a/"), ("b", "urn:a/a"), ("xsd", "http://www.w3.org/2001/XMLSchema#")];
        let prefixes = prefixes.map(|(prefix, namespace)| (prefix.to_owned(), namespace.to_owned()));
        let predicates = [rdf::TYPE, NamedNodeRef::new_unchecked("urn:a/p"), NamedNodeRef::new_unchecked("urn:b")];
        let datatypes = [xsd::STRING, xsd::INTEGER, xsd::DECIMAL, xsd::DOUBLE, xsd::BOOLEAN, predicates[1]];
        let object = |kind: usize, text: &String| match datatypes.get(kind) {
            Some(datatype) => Term::from(Literal::new_typed_literal(text, *datatype)),
            None => NamedNode::new_unchecked(format!("urn:a/{text}")).into(),
        };
        let properties = Vec::from_iter(values.iter().map(|(predicate, kind, text)| (predicates[*predicate], object(*kind, text))));
        let (turtle, mut writer) = (Turtle::new(&prefixes).unwrap(), declaring(RdfFormat::Turtle, &prefixes).unwrap().for_writer(Vec::new()));
        properties.iter().for_each(|(predicate, object)| writer.serialize_triple(TripleRef::new(predicates[1], *predicate, object)).unwrap());
        let mut text = turtle.declarations.clone();
        turtle.push(&mut text, predicates[1], properties.iter().map(|(predicate, object)| (*predicate, object.as_ref())));
        assert_eq!(text, String::from_utf8(writer.finish().unwrap()).unwrap());
    }
}
