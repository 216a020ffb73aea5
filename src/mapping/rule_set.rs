//! The rules that describe one kind of subject, filed by the elements that they can take.

use super::rule::{Rule, Source};
use crate::selector::SelectorIndex;

#[derive(Default)]
pub(super) struct RuleSet {
    /// By a rule's turn, its index in the mapping.
    pub rules: Vec<usize>,
    /// Numbered by their turns.
    pub selectors: SelectorIndex,
    /// The turns of the rules that take no element.
    pub relations: Vec<usize>,
}

impl RuleSet {
    pub fn new<'a>(rules: impl Iterator<Item = (usize, &'a Rule)>) -> Self {
        let mut set = Self::default();
        for (turn, (index, rule)) in rules.enumerate() {
            set.rules.push(index);
            match &rule.source {
                Source::Elements(selector) => set.selectors.add(turn, selector),
                Source::Relation(_) => set.relations.push(turn),
            }
        }
        set
    }
}
