//! What one fix changed in one record, and how that is done again after each harvest.

use std::collections::BTreeMap;

use oxrdf::{NamedNode, Term};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::Derived;
use crate::mapping::{Cause, Mapping, Triple};
use crate::rdf::iri::{BaseIri, DCTERMS_TYPE, RESOURCE_TYPES, abbreviate, interned, text_of};
use crate::record::{CutRecord, PrivateText};
use crate::resource_type::{Code, Origin, Scheme, Statement};
use crate::text::fold;

/// By id, oldest first.
pub type TripleFixes = FxHashMap<String, Vec<TripleFix>>;

/// A triple that was added or removed. A change of type is kept in the scheme's terms, whatever the mapping.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct TripleChange {
    pub is_added: bool,
    pub predicate: String,
    /// As in N-Triples.
    pub object: String,
}

impl TripleChange {
    pub fn of_type(code: Code, is_added: bool) -> Self {
        Self { is_added, predicate: DCTERMS_TYPE.to_owned(), object: code.iri().to_string() }
    }

    pub fn code(&self, scheme: &Scheme) -> Option<Code> {
        let code = self.object.strip_prefix('<')?.strip_prefix(RESOURCE_TYPES)?.strip_suffix('>')?;
        scheme.code(code).filter(|known| self.predicate == DCTERMS_TYPE && known.as_str() == code)
    }
}

/// Workspaces keep this as JSON, so no field may be renamed.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct TripleFix {
    #[serde(skip)]
    pub fix: u32,
    /// Its fix was given `--make-public`.
    #[serde(skip)]
    pub makes_public: bool,
    pub changes: Vec<TripleChange>,
    /// What the source said of the type, and the types that the record had, when the fix was made.
    pub said: Vec<String>,
    pub types: Vec<Code>,
    /// The mapping then, and its objects for each other predicate that was changed.
    pub mapping: String,
    pub objects: BTreeMap<String, Vec<String>>,
}

impl TripleFix {
    /// `before` is the record as it stands without these changes.
    pub fn new(fix: u32, changes: Vec<TripleChange>, before: &Derived, mapping: &Mapping, scheme: &Scheme) -> Self {
        let others = changes.iter().filter(|change| change.code(scheme).is_none());
        let objects =
            others.map(|change| (change.predicate.clone(), objects_of(before, &change.predicate, |_| true))).collect();
        let (said, types) = (before.said.clone(), before.typing.codes().collect());
        Self { fix, makes_public: false, changes, said, types, mapping: mapping.name.clone(), objects }
    }

    /// The ids of the records that it adds links to.
    pub fn linked_ids(&self, base: &BaseIri) -> impl Iterator<Item = String> {
        let added = self.changes.iter().filter(|change| change.is_added);
        added.filter_map(|change| base.id_of(change.object.strip_prefix('<')?.strip_suffix('>')?))
    }

    /// Rewrites each link for which `new_iri` has another IRI. A link that the fix removes may be the source's own, so
    /// the old form is still removed too.
    pub fn with_moved_links(mut self, new_iri: &dyn Fn(&str) -> Option<String>) -> Self {
        let moved = |object: &str| Some(format!("<{}>", new_iri(object.strip_prefix('<')?.strip_suffix('>')?)?));
        for change in std::mem::take(&mut self.changes) {
            let new = moved(&change.object).map(|object| TripleChange { object, ..change.clone() });
            self.changes.extend((new.is_none() || !change.is_added).then_some(change).into_iter().chain(new));
        }
        for objects in self.objects.values_mut() {
            objects.iter_mut().for_each(|object| *object = moved(object).unwrap_or_else(|| object.clone()));
            objects.sort();
        }
        self
    }

    pub(super) fn apply_to_types(&self, record: &CutRecord<'_>, derived: &mut Derived, scheme: &Scheme) {
        let changes: Vec<_> =
            self.changes.iter().filter_map(|change| Some((change.code(scheme)?, change.is_added))).collect();
        if changes.is_empty() {
            return;
        }
        let took_private_place = self.hidden_text(record).is_some_and(|hidden| hidden.is_in_type)
            && derived.said != self.said
            && changes.iter().any(|(code, is_added)| !is_added && !derived.typing.has(*code));
        if derived.said != self.said && record.is_whole() {
            let words = |said: &[String]| {
                if said.is_empty() { "no type".to_owned() } else { format!("\"{}\"", said.join("\" and \"")) }
            };
            let (then, now) = (words(&self.said), words(&derived.said));
            let reason = format!("the source stated {then} when the fix was made, and now states {now}");
            derived.stale.push((self.fix, reason));
        }
        let typing = &mut derived.typing;
        let is_so = |(code, is_added): &(Code, bool)| {
            let origin = typing.types.iter().find(|typed| typed.code == *code).map(|typed| &typed.origin);
            if *is_added { !matches!(origin, None | Some(Origin::Default { .. })) } else { origin.is_none() }
        };
        let settles = typing.fixed_by.is_none() && typing.statements.iter().any(Statement::is_irregular);
        derived.changed_by.extend((settles || !changes.iter().all(is_so)).then_some(self.fix));
        // A default that came later must not join a type that somebody chose.
        let gives_type = changes.iter().any(|(code, is_added)| *is_added && !scheme.is_qualifier(*code));
        typing.types.retain(|typed| {
            !(gives_type && matches!(typed.origin, Origin::Default { .. }) && !self.types.contains(&typed.code))
        });
        // If an undone fix gave a type that this one replaced or repeated, it replaces what has come back instead.
        let is_gone =
            |(code, _): &(Code, bool)| self.types.contains(code) && !scheme.is_qualifier(*code) && !typing.has(*code);
        if gives_type && derived.said == self.said && changes.iter().any(is_gone) {
            typing.types.retain(|typed| scheme.is_qualifier(typed.code) || self.types.contains(&typed.code));
        }
        // To mark a record as a collection settles nothing else.
        let is_unclear = |(_, value, _)| Statement::affirms(value).is_none();
        if changes.iter().any(|(code, _)| !scheme.is_qualifier(*code))
            || typing.statements.iter().flat_map(Statement::attributes).any(is_unclear)
        {
            typing.fixed_by = Some(self.fix);
        }
        for (code, is_added) in changes {
            typing.types.retain(|typed| typed.code != code || (is_added && typed.origin == Origin::Stated));
            if is_added && !took_private_place {
                typing.add(code, Origin::Fixed { fix: self.fix });
            }
        }
    }

    /// True if it changes more than types, as only a SPARQL fix can.
    pub fn changes_triples(&self, scheme: &Scheme) -> bool {
        self.changes.iter().any(|change| change.code(scheme).is_none())
    }

    /// The private text that what it adds must not give away.
    fn hidden_text<'r>(&self, record: &CutRecord<'r>) -> Option<&'r PrivateText> {
        if self.makes_public { None } else { record.hidden_text() }
    }

    pub(super) fn apply_to_triples(
        &self,
        record: &CutRecord<'_>,
        derived: &mut Derived,
        mapping: &Mapping,
        scheme: &Scheme,
    ) {
        if record.is_whole() {
            let reasons = self.reasons_to_be_stale(record, derived, mapping, scheme);
            derived.stale.extend(reasons.into_iter().map(|reason| (self.fix, reason)));
        }
        let (mut removed, mut added) = (Vec::new(), Vec::new());
        for change in self.changes.iter().filter(|change| change.code(scheme).is_none()) {
            match (NamedNode::new(&change.predicate), change.object.parse::<Term>()) {
                (Ok(predicate), Ok(object)) => {
                    let triple = Triple::new(interned(predicate.as_str()), object, Cause::Fix(self.fix, None));
                    if change.is_added { &mut added } else { &mut removed }.push(triple);
                }
                _ if record.is_whole() => {
                    let TripleChange { predicate, object, .. } = change;
                    let reason = format!("its change to <{predicate}> {object} is no triple, and was not made");
                    derived.stale.push((self.fix, reason));
                }
                _ => {}
            }
        }
        if let Some(withheld) = record.withheld_names() {
            added.retain(|triple| !withheld.are_in_value(text_of(&triple.object.term)));
        }
        if let Some(hidden) = self.hidden_text(record) {
            let count = added.len();
            keep_public(&mut added, &removed, &derived.triples, hidden);
            derived.kept_from_fixes.extend((added.len() < count).then_some((self.fix, (count - added.len()) as u64)));
        }
        added.iter_mut().for_each(|triple| keep_description(triple, &removed, &derived.triples));
        let has = |triple: &Triple| derived.triples.iter().any(|given| is_same(given, triple));
        derived.changed_by.extend((removed.iter().any(has) || !added.iter().all(has)).then_some(self.fix));
        derived.not_removed.extend(removed.iter().filter(|gone| !has(gone)).cloned());
        derived.triples.retain(|triple| !removed.iter().any(|gone| is_same(gone, triple)));
        derived.triples.append(&mut added);
    }

    fn reasons_to_be_stale(
        &self,
        record: &CutRecord<'_>,
        derived: &Derived,
        mapping: &Mapping,
        scheme: &Scheme,
    ) -> Vec<String> {
        if self.mapping != mapping.name {
            return Vec::from_iter(self.changes_triples(scheme).then(|| {
                format!(
                    "it changed the triples of the mapping \"{}\", and \"{}\" may bring the old value back; a value sheet \
                     holds under every mapping",
                    self.mapping, mapping.name
                )
            }));
        }
        // A fix of format 2 noted only the public objects.
        let is_public = |index: usize| !record.has_private_among(index..index + 1);
        let has_changed = |(predicate, then): &(&String, &Vec<String>)| {
            objects_of(derived, predicate, |_| true) != **then && objects_of(derived, predicate, is_public) != **then
        };
        let changed = self.objects.iter().filter(has_changed).map(|(predicate, _)| abbreviate(predicate));
        changed.map(|predicate| format!("its {predicate} has changed since the fix was made")).collect()
    }
}

fn is_same(one: &Triple, other: &Triple) -> bool {
    one.predicate == other.predicate && one.object.term == other.object.term
}

/// A value that has only got another predicate, datatype or language keeps its label, its node and its element.
fn keep_description(added: &mut Triple, removed: &[Triple], given: &[Triple]) {
    let alike = given.iter().filter(|triple| text_of(&triple.object.term) == text_of(&added.object.term));
    let Some(old) = alike.min_by_key(|triple| !removed.iter().any(|gone| is_same(gone, triple))) else { return };
    if let (Cause::Fix(fix, _), Cause::Rule(_, element) | Cause::Fix(_, element)) = (added.cause, old.cause) {
        added.cause = Cause::Fix(fix, element);
    }
    if old.object.term == added.object.term {
        added.object = std::sync::Arc::clone(&old.object);
    }
}

/// Drops each added triple that holds private text, or that may have taken the place of a triple that is private now.
/// `public` are the triples that the record gives without its private text.
fn keep_public(added: &mut Vec<Triple>, removed: &[Triple], public: &[Triple], hidden: &PrivateText) {
    let is_public = |gone: &&Triple| {
        hidden.count == 0
            || public.iter().any(|triple| triple.object.term == gone.object.term)
            || hidden.is_public_anyway(text_of(&gone.object.term))
    };
    let (of_public, of_private): (Vec<_>, Vec<_>) = removed.iter().partition(is_public);
    added.retain(|triple| {
        let replaces_public = of_private.is_empty()
            || hidden.is_public_anyway(text_of(&triple.object.term))
            || of_public.iter().any(|gone| gone.object.term == triple.object.term)
            || mends_public(triple, &of_public, &of_private);
        replaces_public && !hidden.is_revealed_by(text_of(&triple.object.term))
    });
}

/// True if it is plainly a new form of a public triple. An update does not say which old value gave which new one.
fn mends_public(added: &Triple, public: &[&Triple], private: &[&Triple]) -> bool {
    const LEAST_LIKENESS: f64 = 0.5;
    let text = fold(text_of(&added.object.term));
    let likeness = |removed: &&Triple| strsim::sorensen_dice(&text, &fold(text_of(&removed.object.term)));
    let has_predicate = |removed: &&&Triple| removed.predicate == added.predicate;
    let needed = private.iter().map(likeness).fold(LEAST_LIKENESS, f64::max);
    private.iter().find(has_predicate).is_none()
        && public.iter().filter(has_predicate).any(|removed| likeness(removed) > needed)
}

/// The objects that the source and the mapping give a predicate, without those that fixes added. `counts` chooses the
/// elements by index.
fn objects_of(derived: &Derived, predicate: &str, counts: impl Fn(usize) -> bool) -> Vec<String> {
    let is_wanted = |triple: &&Triple| {
        triple.predicate.as_str() == predicate
            && matches!(triple.cause, Cause::Rule(_, element) if element.is_none_or(&counts))
    };
    let objects = derived.triples.iter().filter(is_wanted).map(|triple| triple.object.term.to_string());
    Vec::from_iter(objects.collect::<std::collections::BTreeSet<_>>())
}
