//! Values that stand as another kind of thing than they are: a body as a person, or a place as a topic.

use rustc_hash::FxHashMap;

use super::family::{TELLING_FIELDS, TOPIC, field_for};
use super::knowledge::Knowledge;
use crate::mods::punctuation::trimmed;
use crate::mods::{date_text, name};
use crate::table::{Confidence, Proposal};
use crate::text::counted;
use crate::values::{Inventory, Marks, Value, schema};
use crate::vocabulary::Kinds;

#[derive(Default, Clone, Copy)]
struct Elsewhere {
    kinds: Kinds,
    records: u64,
    as_topic: u64,
    is_linked: bool,
}

/// By heading, what the records have it as.
pub struct KindsOfValues<'a>(FxHashMap<&'a str, Elsewhere>);

impl<'a> KindsOfValues<'a> {
    pub fn from_inventory(inventory: &'a Inventory) -> Self {
        let mut all = FxHashMap::<_, Elsewhere>::default();
        for (field, kinds) in TELLING_FIELDS.into_iter().filter(|_| !inventory.values(TOPIC).is_empty()) {
            for value in inventory.values(field) {
                let known = all.entry(trimmed(&value.text)).or_default();
                known.kinds |= if kinds == Kinds::AGENT { value.usage.kind_of_name().unwrap_or(kinds) } else { kinds };
                (known.records, known.is_linked) =
                    (known.records + value.records, known.is_linked || !value.iri.is_empty());
            }
        }
        for topic in inventory.values(TOPIC) {
            all.get_mut(trimmed(&topic.text)).into_iter().for_each(|known| known.as_topic += topic.records);
        }
        Self(all)
    }

    /// For a value whose words are to be `text`.
    pub fn proposal(&self, field: &str, text: &str, value: &Value, knowledge: &Knowledge<'_>) -> Option<Proposal> {
        if field == TOPIC {
            return self.move_of_topic(text, value, knowledge);
        }
        let is_untyped_name = schema::is_name(schema::last_step(field)) && value.usage.has_no_type();
        let kind = is_untyped_name.then(|| name::kind_shown(text, knowledge.words))??;
        let evidence = format!(
            "its words are those of {}, and without a type it may be taken for a person",
            Kinds::named(kind).in_words()
        );
        Some(Proposal { new_kind: kind.to_owned(), ..Proposal::new(Confidence::Medium, evidence) })
    }

    fn move_of_topic(&self, text: &str, value: &Value, knowledge: &Knowledge<'_>) -> Option<Proposal> {
        if text.contains("--") || value.marks.has(Marks::HAS_MARKUP) {
            return None;
        }
        let (kinds, source) = match (knowledge.authorised.kinds(TOPIC, value), self.0.get(trimmed(text))) {
            (Some((kinds, vocabulary)), _) if !kinds.contains(Kinds::TOPIC) => (kinds, format!("in {vocabulary}")),
            (Some((Kinds::TOPIC, _)), _) => return None,
            // A few records may have put a topic into the wrong field themselves.
            (_, Some(known)) if known.is_linked || known.records >= known.as_topic || text.contains([',', '(']) => {
                (known.kinds, format!("in {}", counted(known.records, "record")))
            }
            _ if text.contains(char::is_numeric) && date_text::from_prose(text).is_some() => {
                (Kinds::TIME, "by its words".to_owned())
            }
            _ => return None,
        };
        let new_field = field_for(kinds)?;
        let shown = || name::kind_shown(text, knowledge.words).filter(|_| new_field == "subject/name");
        let new_kind = kinds.type_of_name().or_else(shown).unwrap_or_default().to_owned();
        let remark = Proposal::new(Confidence::Medium, format!("it is {} {source}, and no topic", kinds.in_words()));
        Some(Proposal { new_field: new_field.to_owned(), new_kind, ..remark })
    }
}
