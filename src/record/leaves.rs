//! A record's leaf values, which are its elements with text of their own, and what the fixes do to their number.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::FixTrace;
use crate::xml::Element;

/// The top-level elements of MODS. The name of any other could give away what is withheld.
#[rustfmt::skip]
pub const TOP_LEVEL: [&str; 21] = [
    "titleInfo", "name", "typeOfResource", "genre", "originInfo", "language", "physicalDescription", "abstract",
    "tableOfContents", "targetAudience", "note", "subject", "classification", "relatedItem", "identifier", "location",
    "accessCondition", "part", "extension", "recordInfo", "(other)",
];

/// A count for each of [`TOP_LEVEL`].
pub type LeafCounts = [u64; TOP_LEVEL.len()];

/// Each with the place of its top-level element in [`TOP_LEVEL`].
pub fn leaves(top: Element<'_>) -> impl Iterator<Item = (usize, Element<'_>)> {
    top.children().flat_map(|field| {
        let place = TOP_LEVEL.iter().position(|name| name.eq_ignore_ascii_case(field.name()));
        let within = std::iter::once(field).chain(field.descendants());
        within.filter(|element| element.has_own_text()).map(move |leaf| (place.unwrap_or(TOP_LEVEL.len() - 1), leaf))
    })
}

/// An edit in place is neither. A move is one of each.
#[derive(Default)]
pub struct LeafChanges {
    pub added: Vec<usize>,
    pub removed: Vec<usize>,
}

/// By the index of each leaf before a fix, its top-level element and its field.
pub struct EarlierLeaves(FxHashMap<usize, (usize, u64)>);

/// A move may change no more than a `type`.
fn field_of(leaf: Element<'_>, top: Element<'_>) -> u64 {
    leaf.and_above(top.index()).fold(0, |below, step| {
        FxBuildHasher.hash_one((below, step.name(), step.attribute("type"), step.attribute("displayLabel")))
    })
}

impl EarlierLeaves {
    pub fn new(top: Element<'_>) -> Self {
        Self(leaves(top).map(|(place, leaf)| (leaf.index(), (place, field_of(leaf, top)))).collect())
    }
}

impl LeafChanges {
    /// `top` is the record as that fix left it.
    pub fn note(&mut self, EarlierLeaves(mut earlier): EarlierLeaves, top: Element<'_>, trace: &FixTrace) {
        for (place, leaf) in leaves(top) {
            let made_from = trace.made_from.get(leaf.index() - top.index()).copied().flatten();
            match made_from.filter(|index| earlier.get(index) == Some(&(place, field_of(leaf, top)))) {
                Some(index) => drop(earlier.remove(&index)),
                None => self.added.push(place),
            }
        }
        self.removed.extend(earlier.into_values().map(|(place, _)| place));
    }
}
