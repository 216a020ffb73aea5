//! IRIs: the common prefixes, and how an id becomes a subject.

use std::collections::BTreeSet;
use std::fmt::Write as _;
use std::sync::{Mutex, PoisonError};

use oxrdf::{NamedNode, NamedNodeRef, Term};
use percent_encoding::percent_decode_str;

use crate::error::{Error, Result};

pub const DEFAULT_BASE: &str = "https://example.org/objects/";
pub const MG: &str = "urn:modsgraph:";
pub const RESOURCE_TYPES: &str = "http://id.loc.gov/vocabulary/resourceTypes/";
pub const DCMI_TYPES: &str = "http://purl.org/dc/dcmitype/";
pub const DCTERMS_TYPE: &str = "http://purl.org/dc/terms/type";
pub const SKOS: &str = "http://www.w3.org/2004/02/skos/core#";

/// Declared for every query and every mapping.
pub const PREFIXES: [(&str, &str); 21] = [
    ("bf", "http://id.loc.gov/ontologies/bibframe/"),
    ("bibo", "http://purl.org/ontology/bibo/"),
    ("classSchemes", "http://id.loc.gov/vocabulary/classSchemes/"),
    ("dc", "http://purl.org/dc/elements/1.1/"),
    ("dcmitype", DCMI_TYPES),
    ("dcterms", "http://purl.org/dc/terms/"),
    ("dwc", "http://rs.tdwg.org/dwc/terms/"),
    ("edm", "http://www.europeana.eu/schemas/edm/"),
    ("edtf", "http://id.loc.gov/datatypes/edtf/"),
    ("identifiers", "http://id.loc.gov/vocabulary/identifiers/"),
    ("iso639-2", "http://id.loc.gov/vocabulary/iso639-2/"),
    ("mg", MG),
    ("ore", "http://www.openarchives.org/ore/terms/"),
    ("pcdm", "http://pcdm.org/models#"),
    ("rdf", "http://www.w3.org/1999/02/22-rdf-syntax-ns#"),
    ("rdfs", "http://www.w3.org/2000/01/rdf-schema#"),
    ("relators", "http://id.loc.gov/vocabulary/relators/"),
    ("resourceTypes", RESOURCE_TYPES),
    ("schema", "http://schema.org/"),
    ("skos", SKOS),
    ("xsd", "http://www.w3.org/2001/XMLSchema#"),
];

/// What every subject starts with.
#[derive(Debug, Clone)]
pub struct BaseIri(String);

impl BaseIri {
    pub fn new(base: &str) -> Result<Self> {
        let refuse = |cause: String| {
            Error::input(format!("\"{base}\" cannot be the base IRI: {cause}")).with_help(
                "give a whole IRI that ends where the id begins, such as https://library.example.edu/objects/",
            )
        };
        NamedNode::new(format!("{base}ns:id/%20")).map_err(|error| refuse(error.to_string()))?;
        NamedNode::new(base).map_err(|error| refuse(error.to_string()))?;
        Ok(Self(base.to_owned()))
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }

    pub fn subject(&self, id: &str) -> NamedNode {
        let mut iri = String::with_capacity(self.0.len() + id.len());
        iri.push_str(&self.0);
        push_escaped(&mut iri, id);
        NamedNode::new_unchecked(iri)
    }

    /// The id whose subject this is.
    pub fn id_of(&self, iri: &str) -> Option<String> {
        let id = percent_decode_str(iri.strip_prefix(&self.0)?).decode_utf8().ok()?;
        (self.subject(&id).as_str() == iri).then(|| id.into_owned())
    }
}

/// Escapes what an IRI's path cannot hold. `%` is escaped too, or `a%20b` and `a b` would be one subject;
/// so are the segments `.` and `..`, which some parsers resolve away.
pub fn push_escaped(iri: &mut String, text: &str) {
    for (index, segment) in text.split('/').enumerate() {
        if index > 0 {
            iri.push('/');
        }
        let is_dots = matches!(segment, "." | "..");
        for character in segment.chars() {
            if !is_dots && stands_in_a_path(character) {
                iri.push(character);
            } else {
                for byte in character.encode_utf8(&mut [0; 4]).bytes() {
                    write!(iri, "%{byte:02X}").ok();
                }
            }
        }
    }
}

fn stands_in_a_path(character: char) -> bool {
    match u32::from(character) {
        0..0x80 => matches!(character, 'a'..='z' | '@'..='Z' | '0'..=';' | '&'..='.' | '_' | '~' | '!' | '$' | '='),
        // Marks that steer the direction of text, which RFC 3987 forbids.
        0x200e | 0x200f | 0x202a..=0x202e => false,
        0xa0..=0xd7ff | 0xf900..=0xfdcf | 0xfdf0..=0xffef => !character.is_whitespace(),
        code @ (0x1_0000..=0xd_ffff | 0xe_1000..=0xe_ffff) => code & 0xffff < 0xfffe,
        _ => false,
    }
}

/// The part of `uri` after `namespace`, with either of http and https, and without a page's `.html`.
pub fn term_in<'a>(uri: &'a str, namespace: &str) -> Option<&'a str> {
    let (uri, namespace) = (uri.trim().split_once("://")?.1, namespace.split_once("://")?.1);
    let (head, term) = uri.split_at_checked(namespace.len())?;
    let term = term.trim_end_matches('/');
    head.eq_ignore_ascii_case(namespace).then(|| term.strip_suffix(".html").unwrap_or(term))
}

/// `dcterms:type` for the IRI of that name; others in angle brackets.
pub fn abbreviate(iri: &str) -> String {
    PREFIXES
        .iter()
        .find_map(|(prefix, namespace)| Some(format!("{prefix}:{}", iri.strip_prefix(namespace)?)))
        .unwrap_or_else(|| format!("<{iri}>"))
}

/// The one copy of a predicate, which all its triples share. They come from mappings, fixes and the names of attributes, so they are few.
pub fn interned(predicate: &str) -> NamedNodeRef<'static> {
    static ALL: Mutex<BTreeSet<&str>> = Mutex::new(BTreeSet::new());
    let mut all = ALL.lock().unwrap_or_else(PoisonError::into_inner);
    let kept = all.get(predicate).copied().unwrap_or_else(|| String::leak(predicate.to_owned()));
    all.insert(kept);
    NamedNodeRef::new_unchecked(kept)
}

/// The text of a literal, or else the IRI.
pub fn text_of(term: &Term) -> &str {
    match term {
        Term::Literal(literal) => literal.value(),
        Term::NamedNode(iri) => iri.as_str(),
        Term::BlankNode(node) => node.as_str(),
    }
}
