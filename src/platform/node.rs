//! Nodes as the text that a cell can hold.

use oxrdf::vocab::{rdf, rdfs};
use oxrdf::{Literal, Term};
use rustc_hash::FxHashSet;

use crate::mapping::{Mapping, ObjectKind, Triple};
use crate::rdf::iri::text_of;

/// The labels of a triple's object.
pub fn labels(triple: &Triple) -> impl Iterator<Item = &Literal> {
    triple.object.triples.iter().filter_map(|own| match &own.object.term {
        Term::Literal(label) if own.predicate == rdfs::LABEL => Some(label),
        _ => None,
    })
}

fn details<'a>(node: &'a Triple, mapping: &Mapping) -> impl Iterator<Item = &'a Triple> {
    let all = without_repeats(&node.object.triples, mapping).into_iter();
    all.filter(|own| own.predicate != rdf::TYPE && !mapping.is_from_relations(own))
}

/// Without the nodes that only say again what the other triples do, as a contribution does of a name and its role.
pub fn without_repeats<'a>(triples: &'a [Triple], mapping: &Mapping) -> Vec<&'a Triple> {
    let said: FxHashSet<_> =
        triples.iter().flat_map(|own| [own.predicate.as_str(), text_of(&own.object.term)]).collect();
    let is_new = |own: &Triple| {
        own.predicate != rdf::TYPE && !mapping.is_from_relations(own) && !said.contains(text_of(&own.object.term))
    };
    triples
        .iter()
        .filter(|own| own.object.kind != ObjectKind::ByPosition || own.object.triples.iter().any(is_new))
        .collect()
}

/// A record's own node as one text: `Estuary Review (issued: 1911; publisher: Reed Press)`.
pub fn in_words(node: &Triple, mapping: &Mapping) -> String {
    let words = |own: &Triple| match own.object.kind {
        ObjectKind::ByPosition => format!("({})", in_words(own, mapping)),
        _ if own.object.label.is_empty() || own.object.term.is_literal() => text_of(&own.object.term).to_owned(),
        _ => own.object.label.clone(),
    };
    let details = details(node, mapping).map(|own| (own, words(own))).filter(|(_, words)| *words != node.object.label);
    let details = details.map(|(own, words)| {
        let name = own.predicate.as_str().rsplit(['/', '#']).next().unwrap_or_default();
        format!("{}: {words}", crate::mods::details::in_words(name))
    });
    match (node.object.label.as_str(), Vec::from_iter(details).join("; ")) {
        ("", details) => details,
        (label, details) if details.is_empty() => label.to_owned(),
        (label, details) => format!("{label} ({details})"),
    }
}
