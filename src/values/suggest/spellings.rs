//! The one judge of a group of spellings: which form they should all have.
//!
//! The values are taken from the best to the worst. Each follows the first leader that it is a spelling of, or else
//! becomes one. A leader is never respelt, so no advice points both ways.

use std::borrow::Cow;
use std::cmp::Reverse;

use rustc_hash::FxHashMap;
use xxhash_rust::xxh3::xxh3_64;

use super::family::Family;
use super::form::{self, Closeness};
use super::keys;
use super::knowledge::Authorised;
use crate::mods::punctuation::trimmed;
use crate::table::{Confidence, Proposal};
use crate::text::counted;
use crate::values::{Value, schema};
use crate::vocabulary::spelling;

/// Beside headings, the fields that hold a few terms again and again.
const TERM_FIELDS: &str = "publisher physicalLocation subLocation targetAudience affiliation recordContentSource frequency \
    @displayLabel continent country province region state territory county city citySection island area namePart";
/// A longer text is a sentence, and no heading.
const LONGEST: usize = 300;
/// Of one key. A real group has a few.
const MOST_LEADERS: usize = 16;

pub struct Judge<'a> {
    field: &'a str,
    values: &'a [Cow<'a, Value>],
    authorised: &'a Authorised,
    /// For each value, its leader and how close the two are.
    leaders: Vec<Option<(usize, Closeness)>>,
    is_followed: Vec<bool>,
}

impl<'a> Judge<'a> {
    pub fn new(field: &'a str, values: &'a [Cow<'a, Value>], authorised: &'a Authorised) -> Self {
        let name = schema::last_step(field);
        let has_terms = Family::from_field(field).is_some()
            || field.ends_with("relatedItem/titleInfo")
            || TERM_FIELDS.split_ascii_whitespace().any(|listed| listed == name);
        let is_term = |at: &usize| values[*at].text.len() <= LONGEST && !form::is_code(&values[*at].text);
        let mut order = Vec::from_iter((0..if has_terms { values.len() } else { 0 }).filter(is_term));
        order.sort_by_cached_key(|at| {
            let value = &*values[*at];
            (
                !authorised.spells_it_so(field, value),
                value.iri.is_empty(),
                form::faults(field, &value.text),
                Reverse(value.records),
                value.text.clone(),
            )
        });
        let mut judge = Self {
            field,
            values,
            authorised,
            leaders: vec![None; values.len()],
            is_followed: vec![false; values.len()],
        };
        let mut by_key = <[FxHashMap<u64, Vec<usize>>; 3]>::default();
        for at in order {
            let (text, words) = (&values[at].text, keys::words(&values[at].text));
            let particulars = keys::particulars(text, &words);
            let keys = [words.join(" "), keys::fingerprint(&words), keys::letter_pairs(&words)];
            let keys = keys.map(|key| xxh3_64((key + "\0" + &particulars).as_bytes()));
            judge.leaders[at] = Closeness::ALL.into_iter().filter(|_| !words.is_empty()).find_map(|closeness| {
                let leaders = by_key[closeness as usize].get(&keys[closeness as usize])?;
                Some((*leaders.iter().take(MOST_LEADERS).find(|leader| judge.may_follow(at, **leader))?, closeness))
            });
            match judge.leaders[at] {
                Some((leader, _)) => judge.is_followed[leader] = true,
                None => by_key.iter_mut().zip(keys).for_each(|(leaders, key)| leaders.entry(key).or_default().push(at)),
            }
        }
        judge
    }

    fn may_follow(&self, at: usize, leader: usize) -> bool {
        let (value, best) = (&*self.values[at], &*self.values[leader]);
        let qualifiers = [&value.text, &best.text].map(|text| keys::qualifier(text));
        let is_list = |value: &Value| trimmed(&value.text).contains(';');
        let is_authorised = self.authorised.spells_it_so(self.field, value);
        let differs = (!qualifiers.contains(&String::new()) && qualifiers[0] != qualifiers[1])
            || (is_list(best) && !is_list(value))
            || form::subdivisions(&value.text) > form::subdivisions(&best.text)
            || (!value.iri.is_empty() && spelling(&value.iri) != spelling(&best.iri))
            || value.usage.conflicts_with(&best.usage, &best.iri);
        value.text == best.text || !(differs || is_authorised)
    }

    /// The text that the value should have in place of its own, and why.
    pub fn verdict(&self, at: usize) -> Option<(&'a str, Proposal)> {
        let value = &*self.values[at];
        let (leader, closeness) = self.leaders[at].unwrap_or((at, Closeness::SameWords));
        let best = &*self.values[leader];
        // A heading that stands alone and has no link is left to `report links`.
        let is_open_to_authority = self.is_followed[leader] || !best.iri.is_empty();
        let form = self.authorised.form(self.field, best).filter(|form| is_open_to_authority && form.is_sure);
        let text = form.map_or(&*best.text, |form| &form.label);
        if *text == *value.text {
            return None;
        }
        let is_backed = form.is_some() || !best.iri.is_empty();
        let (difference, mut confidence) = form::difference(self.field, &value.text, text, closeness, is_backed);
        // Where nothing but a narrow count speaks for one form, the other may be the right one.
        let is_tie =
            best.records <= value.records && form::faults(self.field, text) == form::faults(self.field, &value.text);
        if is_tie && !is_backed {
            confidence = confidence.min(Confidence::Medium);
        }
        // Its own vocabulary may well spell it so.
        if form.is_none() && !value.usage.agrees_with(&best.usage, &best.iri) {
            confidence =
                confidence.min(if closeness == Closeness::SameWords { Confidence::Medium } else { Confidence::Low });
        }
        let source = match form {
            Some(form) => form.vocabulary.clone(),
            None => counted(best.records, "record") + if best.iri.is_empty() { "" } else { ", with an IRI" },
        };
        let evidence = format!("it differs only in {difference} from the form in {source}");
        Some((text, Proposal::new(confidence, evidence).with_text(text)))
    }
}
