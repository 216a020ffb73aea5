//! The rules of all fixes, made ready and indexed by what they look for.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::cells::condition;
use super::field::Field;
use super::pattern::Pattern;
use super::rule::{Sought, ValueRule};
use crate::record::Context;
use crate::selector::Selector;
use crate::source::canonical_name;
use crate::text::collapse;

#[derive(Debug)]
pub struct KeptRule {
    pub fix: u32,
    /// With the ids that its records have today.
    pub rule: ValueRule,
    /// None of its records can be found, so it reaches nothing.
    pub is_suspended: bool,
    pub field: Arc<Field>,
    pub(super) target: Option<Arc<Field>>,
    pub(super) condition: Option<Selector>,
    pub pattern: Option<Pattern>,
}

impl KeptRule {
    /// Of the rules that fit a value, the one with the least wins.
    pub(super) fn breadth(&self) -> impl Ord + use<> {
        let Self { rule, field, .. } = self;
        let ids = if rule.ids.is_empty() { usize::MAX } else { rule.ids.len() };
        let openness = [matches!(rule.value, Sought::Any), matches!(rule.value, Sought::Pattern(_))];
        (ids, rule.collections.is_empty(), rule.condition.is_none(), openness, !field.has_tests(), rule.iri.is_none())
    }
}

/// The rules for all records that are about one path.
#[derive(Debug, Default)]
pub(super) struct PathRules {
    pub by_text: FxHashMap<String, Vec<usize>>,
    /// Those for a pattern or for any value.
    pub open: Vec<usize>,
}

/// By the canonical name of a collection, the ids of the objects in it that have members or parts.
pub type Holders = BTreeMap<String, BTreeSet<String>>;

/// The oldest fix first.
#[derive(Debug, Default)]
pub struct RuleIndex {
    pub all: Vec<KeptRule>,
    /// For [`Self::collections_with_descendants`].
    pub holders: Holders,
    pub(super) by_path: FxHashMap<String, PathRules>,
    /// The rules for all records that add a value.
    pub(super) adding: Vec<usize>,
    pub(super) by_id: FxHashMap<String, Vec<usize>>,
    fields: FxHashMap<String, Arc<Field>>,
    patterns: FxHashMap<(String, super::NewValue), Pattern>,
}

impl RuleIndex {
    /// Fails with what is wrong with the rule.
    pub fn add(&mut self, fix: u32, rule: ValueRule, is_suspended: bool) -> Result<(), String> {
        let (at, field) = (self.all.len(), self.field(&rule.field)?);
        let target = rule.new_field.as_ref().map(|field| self.field(field)).transpose()?;
        let pattern =
            if let Sought::Pattern(pattern) = &rule.value { Some(self.pattern(pattern, &rule)?) } else { None };
        let condition = rule.condition.as_deref().map(condition).transpose()?;
        if rule.ids.is_empty() {
            let of_path = self.by_path.entry(field.path.clone()).or_default();
            match &rule.value {
                Sought::Text(text) => of_path.by_text.entry(collapse(text).into_owned()).or_default().push(at),
                Sought::Pattern(_) | Sought::Any => of_path.open.push(at),
                Sought::Missing | Sought::New => self.adding.push(at),
            }
        } else if !is_suspended {
            rule.ids.iter().for_each(|id| self.by_id.entry(id.clone()).or_default().push(at));
        }
        self.all.push(KeptRule { fix, rule, is_suspended, field, target, condition, pattern });
        Ok(())
    }

    pub fn collections_with_descendants(&self) -> BTreeSet<String> {
        let rules = self.all.iter().map(|kept| &kept.rule).filter(|rule| rule.reaches_descendants);
        rules.flat_map(|rule| &rule.collections).map(|name| canonical_name(name)).collect()
    }

    /// True if the record is in one of the rule's collections, or if that names none.
    pub(super) fn collections_hold(&self, rule: &ValueRule, context: &Context) -> bool {
        let holds = |wanted: String| {
            let is_wanted = |name: &str| canonical_name(name) == wanted;
            if !rule.reaches_descendants {
                return context.default_keys().any(is_wanted);
            }
            context.collection_names().any(is_wanted)
                || self.holders.get(&wanted).is_some_and(|holders| context.links().any(|id| holders.contains(id)))
        };
        rule.collections.is_empty() || rule.collections.iter().map(|name| canonical_name(name)).any(holds)
    }

    /// The places of one fix's rules.
    pub fn of_fix(&self, fix: u32) -> std::ops::Range<usize> {
        self.all.partition_point(|kept| kept.fix < fix)..self.all.partition_point(|kept| kept.fix <= fix)
    }

    fn field(&mut self, written: &str) -> Result<Arc<Field>, String> {
        if !self.fields.contains_key(written) {
            self.fields.insert(written.to_owned(), Arc::new(Field::parse(written)?));
        }
        Ok(Arc::clone(&self.fields[written]))
    }

    fn pattern(&mut self, pattern: &str, rule: &ValueRule) -> Result<Pattern, String> {
        let key = (pattern.to_owned(), rule.new_value.clone());
        let known = self.patterns.get(&key).cloned().map_or_else(|| Pattern::new(pattern, &rule.new_value), Ok)?;
        Ok(self.patterns.entry(key).or_insert(known).clone())
    }
}
