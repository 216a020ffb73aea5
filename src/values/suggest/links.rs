//! The IRIs that a heading has elsewhere in the workspace, and the links that contradict each other.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::family::Family;
use super::usage::Usage;
use crate::authority;
use crate::mods::punctuation::trimmed;
use crate::table::{Confidence, Proposal};
use crate::text::{counted, shorten};
use crate::values::{FieldFilter, Inventory, Marks, Value};
use crate::vocabulary::{self, spelling};

/// How many rivals the evidence names.
const MOST_NAMED: usize = 3;

/// True if it can name a term at all. Input forms put the address of a whole vocabulary where a term's should be.
fn is_of_term(iri: &str) -> bool {
    let rest = vocabulary::address_and_code(iri).map_or(iri, |(address, _)| &iri[address.len()..]);
    // The Library of Congress names its vocabularies in two steps, and others in one.
    let slashes_of_vocabulary = if iri.contains("//id.loc.gov/") { 4 } else { 3 };
    let is_below_vocabulary = iri.matches('/').count() > slashes_of_vocabulary && !iri.ends_with(['/', '#']);
    vocabulary::is_whole_iri(iri) && (rest.contains(char::is_numeric) || is_below_vocabulary)
}

/// One heading with one IRI, in all the fields of a family.
struct Pair<'a> {
    text: &'a str,
    iri: String,
    records: u64,
    marks: Marks,
    usage: Usage,
}

#[derive(Default)]
pub struct KnownLinks<'a> {
    pairs: Vec<Pair<'a>>,
    /// The commonest pair first.
    by_heading: FxHashMap<Family, FxHashMap<&'a str, Vec<usize>>>,
    by_iri: FxHashMap<String, Vec<usize>>,
}

impl<'a> KnownLinks<'a> {
    pub fn from_inventory(inventory: &'a Inventory) -> Self {
        let (mut known, mut places) = (Self::default(), FxHashMap::default());
        for (field, values) in inventory.fields() {
            let Some(family) = Family::from_field(field) else { continue };
            // A code and its term rightly share an IRI.
            let is_code = |text: &str| matches!(family, Family::Role | Family::Place) && text.len() <= 3;
            let is_linked = |value: &&Value| !value.iri.is_empty() && !value.text.is_empty() && !is_code(&value.text);
            for value in values.iter().filter(is_linked) {
                let (text, iri) = (trimmed(&value.text), spelling(&value.iri).into_owned());
                if !is_of_term(&iri) {
                    continue;
                }
                let at = *places.entry((family, text, iri.clone())).or_insert_with(|| {
                    known.by_heading.entry(family).or_default().entry(text).or_default().push(known.pairs.len());
                    known.by_iri.entry(iri.clone()).or_default().push(known.pairs.len());
                    known.pairs.push(Pair { text, iri, records: 0, marks: Marks::default(), usage: Usage::default() });
                    known.pairs.len() - 1
                });
                known.pairs[at].records += value.records;
                known.pairs[at].marks |= value.marks;
                known.pairs[at].usage.add(&value.usage);
            }
        }
        for pairs in known.by_heading.values_mut().flat_map(FxHashMap::values_mut).chain(known.by_iri.values_mut()) {
            pairs.sort_by_key(|at| Reverse(known.pairs[*at].records));
        }
        known
    }

    fn with_heading(&self, field: &str, text: &str) -> impl Iterator<Item = &Pair<'a>> + use<'_, 'a> {
        let pairs = Family::from_field(field).and_then(|family| self.by_heading.get(&family)?.get(trimmed(text)));
        pairs.into_iter().flatten().map(|at| &self.pairs[*at])
    }

    /// The commonest other headings that an IRI stands with.
    fn rivals(&self, text: &str, iri: &str) -> Vec<&Pair<'a>> {
        let pairs = self.by_iri.get(iri).filter(|pairs| pairs.len() > 1).into_iter().flatten().take(8 * MOST_NAMED);
        let is_rival = |other: &&Pair<'_>| authority::words(other.text) != authority::words(text);
        pairs.map(|at| &self.pairs[*at]).filter(is_rival).take(MOST_NAMED).collect()
    }

    /// True if its IRI stands at least as often with another heading.
    fn is_outvoted(&self, pair: &Pair<'_>) -> bool {
        self.rivals(pair.text, &pair.iri).first().is_some_and(|rival| rival.records >= pair.records)
    }

    /// For a value whose words are to be `text`: the one IRI that this heading has, if nothing speaks against it.
    pub fn proposal(&self, field: &str, text: &str, value: &Value) -> Option<Proposal> {
        let fits = |pair: &&Pair<'_>| !self.is_outvoted(pair) && !value.usage.conflicts_with(&pair.usage, &pair.iri);
        let mut pairs = self.with_heading(field, text).filter(|_| value.iri.is_empty()).filter(fits);
        let (Some(pair), None) = (pairs.next(), pairs.next()) else { return None };
        let family = Family::from_field(field);
        // A subdivision is not the heading of the same words, but a place is the same wherever it stands.
        if family != Some(Family::Place) && value.usage.may_be_subdivision() && pair.marks.has(Marks::ALONE) {
            return None;
        }
        let is_corporate = (value.marks | pair.marks).has(Marks::CORPORATE);
        let is_part = value.marks.has(Marks::SUBDIVIDED) || !pair.marks.has(Marks::ALONE);
        let doubts = [
            // It may be somebody else's.
            family == Some(Family::Name) && !text.contains(char::is_numeric) && !is_corporate,
            family == Some(Family::Place) && !text.contains(['(', ',']) && pair.records < 10,
            !self.rivals(pair.text, &pair.iri).is_empty(),
            !value.usage.agrees_with(&pair.usage, &pair.iri),
            is_part,
        ];
        let caution = if value.marks.has(Marks::SUBDIVIDED) { "; here it is a part of a longer one" } else { "" };
        let evidence = format!("the same heading has this IRI in {}{caution}", counted(pair.records, "record"));
        Some(Proposal::new(Confidence::high_if(!doubts.contains(&true)), evidence).with_iri(&pair.iri))
    }

    fn doubt(&self, field: &str, value: &'a Value) -> Option<Proposal> {
        let iri = spelling(&value.iri);
        let pairs = || self.with_heading(field, &value.text);
        let this = pairs().find(|pair| pair.iri == iri)?;
        let rivals = self.rivals(this.text, &iri);
        let others: Vec<_> = pairs().filter(|pair| pair.iri != iri).take(MOST_NAMED).collect();
        let listed = |pairs: &[&Pair<'_>], shown: &dyn Fn(&Pair<'_>) -> String| {
            let words = pairs.iter().map(|pair| format!("{} ({})", shown(pair), counted(pair.records, "record")));
            Vec::from_iter(words).join(", ")
        };
        let mut evidence = Vec::new();
        if !rivals.is_empty() {
            let headings = listed(&rivals, &|pair| format!("\"{}\"", shorten(pair.text, 100)));
            evidence.push(format!("its IRI also stands with {headings}"));
        }
        if !others.is_empty() {
            evidence.push(format!("the same heading also has {}", listed(&others, &|pair| pair.iri.clone())));
        }
        let code = |iri| vocabulary::address_and_code(iri).map(|(_, code)| code);
        let is_outvoted = self.is_outvoted(this);
        let better = others.iter().find(|other| {
            !self.is_outvoted(other)
                && (is_outvoted || (code(&other.iri) == code(&iri) && other.records > this.records))
        });
        let confidence = if better.is_some() || is_outvoted { Confidence::Medium } else { Confidence::Low };
        let proposal = (!evidence.is_empty()).then(|| Proposal::new(confidence, evidence.join("; ")))?;
        // Counting cannot tell which of two IRIs is right, but it can tell that one belongs to another heading.
        Some(match better {
            Some(better) if is_outvoted => proposal.with_iri(&better.iri),
            _ => proposal,
        })
    }
}

/// The values whose IRI also stands with another heading, or whose heading also has another IRI.
pub fn doubts<'a>(inventory: &'a Inventory, wanted: FieldFilter<'_>) -> Vec<Proposed<'a>> {
    let known = KnownLinks::from_inventory(inventory);
    let fields = inventory.fields().into_iter().filter(|(field, _)| wanted(field));
    let values = fields.flat_map(|(field, values)| values.iter().map(move |value| (field, value)));
    let linked = values.filter(|(_, value)| !value.iri.is_empty());
    linked.filter_map(|(field, value)| Some((field, value, known.doubt(field, value)?))).collect()
}

/// A value of a field, and what is proposed for it.
pub type Proposed<'a> = (&'a str, &'a Value, Proposal);
