//! The rules and exclusions that a sheet has given, each with its row.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::content::{Exclusion, FixContent};
use crate::table::sheet::Typed;
use crate::values::ValueRule;

#[derive(Debug, Default)]
pub struct RuleLines {
    pub(super) content: FixContent,
    /// For each rule.
    pub(super) places: Vec<RulePlace>,
    /// A row's number, and what is wrong with it.
    pub(super) faults: Vec<(u64, String)>,
    /// The same for the rows whose id finds no record.
    pub(super) unmatched: Vec<(u64, String)>,
    /// The rows that ask for nothing new.
    pub blank: u64,
    pub warnings: Vec<String>,
    pub(super) is_from_form: bool,
    /// By the digest of what a rule reaches, its place among the rules.
    reaches: FxHashMap<u64, usize>,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct RulePlace {
    pub row: u64,
    /// What a spreadsheet has made of the `value`, if it is no longer text.
    pub typed: Option<Typed>,
}

impl RuleLines {
    pub fn from_form(rules: impl IntoIterator<Item = ValueRule>) -> Self {
        let mut lines = Self { is_from_form: true, ..Self::default() };
        (1..).zip(rules).for_each(|(row, rule)| lines.add(rule, RulePlace { row, typed: None }));
        lines
    }

    /// A rule that stands twice counts once. Two that disagree about the same values are a fault.
    pub(super) fn add(&mut self, rule: ValueRule, place: RulePlace) {
        let rules = &mut self.content.rules;
        let at = *self.reaches.entry(FxBuildHasher.hash_one(rule.reach())).or_insert(rules.len());
        match rules.get(at) {
            Some(first) if *first == rule => {}
            Some(first) if first.reach() == rule.reach() => {
                let fault =
                    format!("row {} changes the same value in another way; keep one of them", self.places[at].row);
                self.faults.push((place.row, fault));
            }
            _ => {
                rules.push(rule);
                self.places.push(place);
            }
        }
    }

    pub fn exclude(&mut self, id: String, reason: &str) {
        self.content.exclusions.push(Exclusion { id, reason: reason.to_owned() });
    }

    /// For a sheet that is kept as it stands. Fails with its faults.
    pub fn into_content(self, name: &str) -> crate::error::Result<FixContent> {
        super::refusal::refusal_of_rows(name, self.faults).map(|()| self.content)
    }
}
