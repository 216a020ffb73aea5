//! A mapping's nodes as the text that a cell can hold.

use oxrdf::vocab::{rdf, rdfs};
use oxrdf::{Literal, Term};
use rustc_hash::FxHashSet;

use crate::mapping::{Mapping, Object, ObjectKind, Triple};
use crate::rdf::iri::text_of;

/// The labels of a triple's object.
pub fn labels(triple: &Triple) -> impl Iterator<Item = &Literal> {
    triple.object.triples.iter().filter_map(|detail| match &detail.object.term {
        Term::Literal(label) if detail.predicate == rdfs::LABEL => Some(label),
        _ => None,
    })
}

/// The other texts that are said of a triple's object.
pub fn texts_about(triple: &Triple) -> impl Iterator<Item = &str> {
    let details = triple.object.triples.iter().filter(|detail| detail.predicate != rdfs::LABEL);
    details.filter(|detail| detail.object.term.is_literal()).map(|detail| text_of(&detail.object.term))
}

/// True if it is neither a class, a label nor a triple that comes from the object's relations.
fn is_detail(triple: &Triple, mapping: &Mapping) -> bool {
    ![rdf::TYPE, rdfs::LABEL].contains(&triple.predicate) && !mapping.is_from_relations(triple)
}

/// Each with its place, but for the nodes that only repeat the other triples, as a contribution repeats a name and its role.
pub fn without_repeats<'a>(triples: &'a [Triple], mapping: &Mapping) -> Vec<(usize, &'a Triple)> {
    let said = triples.iter().flat_map(|triple| [triple.predicate.as_str(), text_of(&triple.object.term)]);
    let said = FxHashSet::from_iter(said);
    let is_new = |triple: &Triple| is_detail(triple, mapping) && !said.contains(text_of(&triple.object.term));
    let adds_something = |node: &Object| {
        let has_new_words = !node.label.is_empty() && !said.contains(node.label.as_str());
        node.kind != ObjectKind::ByPosition || has_new_words || node.triples.iter().any(is_new)
    };
    triples.iter().enumerate().filter(|(_, triple)| adds_something(&triple.object)).collect()
}

/// A related item or a record's own node as one text: `Estuary Review (issued: 1911; publisher: Reed Press)`.
pub fn in_words(node: &Triple, mapping: &Mapping) -> String {
    let words = |detail: &Triple| match detail.object.kind {
        ObjectKind::ByPosition | ObjectKind::ByIdentity => format!("({})", in_words(detail, mapping)),
        _ if detail.object.label.is_empty() || detail.object.term.is_literal() => text_of(&detail.object.term).into(),
        _ => detail.object.label.clone(),
    };
    let details = without_repeats(&node.object.triples, mapping).into_iter().map(|(_, detail)| detail);
    let details = details.filter(|detail| is_detail(detail, mapping)).filter_map(|detail| {
        let (name, words) = (detail.predicate.as_str().rsplit(['/', '#']).next().unwrap_or_default(), words(detail));
        (words != node.object.label).then(|| format!("{}: {words}", crate::text::in_words(name)))
    });
    match (node.object.label.as_str(), Vec::from_iter(details).join("; ")) {
        ("", details) => details,
        (label, details) if details.is_empty() => label.to_owned(),
        (label, details) => format!("{label} ({details})"),
    }
}
