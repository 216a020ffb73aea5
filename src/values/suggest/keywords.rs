//! One word with no `authority` may be anybody's keyword, and mean something else than the heading of that spelling.

use rustc_hash::FxHashMap;

use super::family::TOPIC;
use crate::table::{Confidence, Proposal};
use crate::values::{Value, identity};
use crate::vocabulary;

struct Topic<'a> {
    value: &'a Value,
    /// Its own, or the one that an authority offers for it.
    iri: String,
}

fn is_keyword(value: &Value) -> bool {
    let is_one_word = !crate::authority::words(&value.text).contains(' ');
    is_one_word && value.iri.is_empty() && value.usage.authorities().next().is_none()
}

/// True if at least half of them are from the vocabulary of this IRI.
fn are_from(topics: &[Topic<'_>], iri: &str) -> bool {
    let is_from_it = |topic: &&Topic<'_>| {
        vocabulary::namespace(&topic.iri) == vocabulary::namespace(iri)
            || topic.value.usage.authorities().any(|code| vocabulary::is_named(code, iri, ""))
    };
    2 * topics.iter().filter(is_from_it).count() >= topics.len()
}

/// Lowers the `links` of keywords to medium, unless the other topics of their collections are from that vocabulary.
pub fn caution<'a>(values: impl Iterator<Item = (&'a str, &'a Value)>, links: &mut FxHashMap<u64, Proposal>) {
    let key = |value: &Value| identity(TOPIC, &value.text, &value.iri);
    let topics = values.filter(|(field, _)| *field == TOPIC && !links.is_empty()).map(|(_, value)| value);
    let (keywords, others): (Vec<_>, Vec<_>) = topics.partition(|value| is_keyword(value));
    let mut by_collection = FxHashMap::<_, Vec<_>>::default();
    for value in others {
        let iri = vocabulary::spelling(links.get(&key(value)).map_or(&value.iri, |link| &link.new_iri));
        for collection in value.usage.collections() {
            by_collection.entry(collection).or_default().push(Topic { value, iri: iri.to_string() });
        }
    }
    let mut habits = FxHashMap::default();
    for value in keywords {
        let Some(link) = links.get_mut(&key(value)).filter(|link| link.confidence == Confidence::High) else {
            continue;
        };
        let is_habit = |collection| {
            let is_usual = || by_collection.get(&collection).is_some_and(|topics| are_from(topics, &link.new_iri));
            *habits.entry((collection, vocabulary::namespace(&link.new_iri).to_owned())).or_insert_with(is_usual)
        };
        if !value.usage.collections().all(is_habit) {
            link.confidence = Confidence::Medium;
            link.evidence.push_str("; a keyword of one word may mean something else");
        }
    }
}
