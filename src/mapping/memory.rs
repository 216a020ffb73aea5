//! What the rules made of the fields that keep coming back. A field is a child of the record, with all within it.
//!
//! The records of a collection have most of their fields in common, byte for byte: the host, the rights, the repository,
//! many names and subjects. Only what was made of a field alone is kept ([`Element::watch`]), so it holds in any record.

use std::hash::BuildHasher;
use std::sync::Arc;

use oxrdf::NamedNode;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::element_use::ElementUse;
use super::triple::{Cause, Object, ObjectKind, Triple};
use crate::finding::Findings;
use crate::rdf::iri::text_of;
use crate::xml::Element;

/// Past either of these it starts again, which keeps it within a few megabytes.
const MOST_FIELDS: usize = 14_000;
const MOST_BYTES: usize = 1_500_000;
const LONGEST_FIELD: usize = 8000;
/// Roughly what a remembered triple takes, with its text.
const BYTES_A_TRIPLE: usize = 200;

/// Each thread has its own.
#[derive(Default)]
pub(super) struct Memory {
    /// By the digest of a field, its place in `fields`. Most come only once, and so have none.
    places: FxHashMap<u64, Option<u32>>,
    pub fields: Vec<Field>,
    bytes: usize,
}

#[derive(Default)]
pub(super) struct Field {
    xml: Box<str>,
    /// The number of each selector that picks something in it, and how far in that is.
    pub selected: Option<Vec<(usize, usize)>>,
    pub steps: Vec<Step>,
}

/// One rule's work on a field. Its elements are counted from the field.
pub(super) struct Step {
    pub given: StepInput,
    /// How the field's elements stood before it, and after.
    pub uses: [Box<[ElementUse]>; 2],
    pub triples: Vec<Triple>,
    /// Of the IRI of the record that it was made for.
    pub subject_length: usize,
    pub taken: Vec<(usize, Option<usize>)>,
    pub unsure: Box<[usize]>,
    pub findings: Findings,
    pub triple_count: usize,
    pub made: Made,
}

/// What a step depends on, beside its field.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct StepInput {
    pub rule: usize,
    /// A bit for each element that the rule is given.
    pub elements: u128,
    /// Of the rule's node, where that shows them.
    pub number: usize,
    pub position: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Made {
    Nothing,
    Triples,
    NameWithoutRole,
}

impl Memory {
    /// Before each record.
    pub fn make_room(&mut self) {
        if self.places.len() > MOST_FIELDS || self.bytes > MOST_BYTES {
            self.places.clear();
            self.fields.clear();
            self.bytes = 0;
        }
    }

    /// The place of a field that has come before. `surroundings` is a digest of all else that bears on it.
    pub fn place(&mut self, field: Element<'_>, surroundings: u64) -> Option<usize> {
        let xml = field.xml();
        if xml.len() > LONGEST_FIELD || field.extent().len() > u128::BITS as usize || self.bytes > 2 * MOST_BYTES {
            return None;
        }
        let mut is_known = true;
        let place = self.places.entry(FxBuildHasher.hash_one(xml) ^ surroundings).or_insert_with(|| {
            is_known = false;
            None
        });
        if is_known && place.is_none() {
            *place = Some(self.fields.len() as u32);
            self.fields.push(Field { xml: xml.into(), ..Field::default() });
            self.bytes += 2 * xml.len();
        }
        place.map(|place| place as usize).filter(|place| *self.fields[*place].xml == *xml)
    }

    pub fn keep(&mut self, place: usize, step: Step) {
        const MOST_STEPS: usize = 64;
        if self.fields[place].steps.len() < MOST_STEPS {
            self.bytes += size_of::<Step>() + BYTES_A_TRIPLE * (1 + step.triple_count);
            self.fields[place].steps.reserve_exact(1);
            self.fields[place].steps.push(step);
        }
    }
}

/// The same triple, with its element counted in another way.
pub(super) fn shifted(triple: &Triple, shift: impl Fn(usize) -> usize) -> Triple {
    match triple.cause {
        Cause::Rule(rule, element) => Triple { cause: Cause::Rule(rule, element.map(shift)), ..triple.clone() },
        Cause::Type(_) | Cause::Fix(..) => triple.clone(),
    }
}

/// Gives another record the nodes that are named after theirs. The old record's IRI had `old_length`.
pub(super) fn rename_nodes(triples: &mut [Triple], old_length: usize, record: &str) {
    for Triple { object, .. } in triples.iter_mut().filter(|triple| triple.object.kind == ObjectKind::ByPosition) {
        let mut triples = object.triples.clone();
        rename_nodes(&mut triples, old_length, record);
        let term = NamedNode::new_unchecked([record, &text_of(&object.term)[old_length..]].concat()).into();
        *object = Arc::new(Object { term, label: object.label.clone(), triples, kind: object.kind });
    }
}
