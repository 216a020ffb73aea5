//! Tells the rows that exempt a value from a wider rule from those that merely ask for nothing.

use rustc_hash::FxHashMap;

use super::rule::ValueRule;
use super::rules::{KeptRule, RuleIndex};
use crate::text::collapse;

/// For each exception, whether one of the rules might change its value without it. Fails at a faulty rule.
pub fn needed_exceptions(rules: &[ValueRule], exceptions: &[&ValueRule]) -> Result<Vec<bool>, String> {
    if exceptions.is_empty() {
        return Ok(Vec::new());
    }
    let mut index = RuleIndex::default();
    for rule in rules.iter().chain(exceptions.iter().copied()) {
        index.add(0, rule.clone(), false)?;
    }
    let (rules, exceptions) = index.all.split_at(rules.len());
    let mut by_sought = FxHashMap::<_, Vec<&KeptRule>>::default();
    for kept in rules.iter().filter(|kept| !kept.rule.value.adds()) {
        by_sought.entry((kept.field.path.as_str(), kept.rule.value.text().map(collapse))).or_default().push(kept);
    }
    let mut needed = Vec::new();
    for exception in exceptions {
        let path = exception.field.path.as_str();
        let keys = [(path, None), (path, exception.rule.value.text().map(collapse))];
        needed.push(keys.iter().filter_map(|key| by_sought.get(key)).flatten().any(|kept| outranks(exception, kept)));
    }
    Ok(needed)
}

fn outranks(exception: &KeptRule, other: &KeptRule) -> bool {
    let (narrow, wide) = (&exception.rule, &other.rule);
    // Release 0.2 skipped such a row, and its sheets keep their meaning.
    let is_of_format_2 = narrow.is_of_format_2() && wide.is_of_format_2();
    !is_of_format_2
        && exception.breadth() < other.breadth()
        && (wide.ids.is_empty() || narrow.ids.iter().any(|id| wide.ids.contains(id)))
        && (wide.iri.is_none() || narrow.iri.is_none() || wide.iri == narrow.iri)
        && other.pattern.as_ref().is_none_or(|pattern| pattern.is_match(narrow.value.text().unwrap_or_default()))
}
