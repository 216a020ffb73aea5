//! What suggestions know beside the records: above all, how the authorities spell each heading.

use rustc_hash::FxHashMap;

use super::authorities::{self, consult};
use super::family::{TOPIC, field_for, kinds_of};
use super::terms::Languages;
use crate::authority::{Authorities, AuthoritySource, Entry, words};
use crate::error::Result;
use crate::mods::WordLists;
use crate::table::{Confidence, Proposal};
use crate::values::{FieldFilter, Inventory, Value, identity};
use crate::vocabulary::{self, Kinds};

pub struct Knowledge<'a> {
    pub languages: &'a Languages,
    pub words: &'a WordLists,
    pub authorised: &'a Authorised,
}

#[derive(Default)]
pub struct Authorised {
    /// By the identity of a value, the heading that has its words or its IRI.
    forms: FxHashMap<u64, Form>,
    /// By an IRI of the records, the words under which its heading is filed.
    filed: FxHashMap<String, String>,
}

pub struct Form {
    pub label: String,
    pub vocabulary: String,
    /// The value is this heading, and does not just look like it.
    pub is_sure: bool,
    /// Of all the headings with its words.
    kinds: Kinds,
}

impl Form {
    fn new(entry: &Entry, is_sure: bool, kinds: Kinds) -> Self {
        Self { label: entry.label.clone(), vocabulary: entry.vocabulary().to_owned(), is_sure, kinds }
    }
}

impl Authorised {
    pub fn look_up(source: AuthoritySource<'_>, inventory: &Inventory, wanted: FieldFilter<'_>) -> Result<Self> {
        let fields = inventory.fields().into_iter().filter(|(field, _)| kinds_of(field).is_some());
        let values = fields.flat_map(|(field, values)| values.iter().map(move |value| (field, value)));
        // A value of any field may lend its IRI to one that is wanted.
        let values = Vec::from_iter(values.filter(|(field, value)| wanted(field) || !value.iri.is_empty()));
        let mut known = Self::default();
        consult(source, None, &values, form_of, |field, value, form| {
            if !value.iri.is_empty() {
                let filed = words(&form.label);
                let is_its_own = words(&value.text).is_empty() || words(&value.text) == filed;
                known.filed.insert(vocabulary::spelling(&value.iri).into_owned(), filed);
                if !is_its_own {
                    return;
                }
            }
            known.forms.insert(identity(field, &value.text, &value.iri), form);
        })?;
        Ok(known)
    }

    pub(super) fn form(&self, field: &str, value: &Value) -> Option<&Form> {
        if self.forms.is_empty() { None } else { self.forms.get(&identity(field, &value.text, &value.iri)) }
    }

    pub(super) fn spells_it_so(&self, field: &str, value: &Value) -> bool {
        self.form(field, value).is_some_and(|form| form.label == *value.text)
    }

    /// True if an authority has another heading under this IRI.
    pub(super) fn contradicts(&self, text: &str, iri: &str) -> bool {
        self.filed.get(iri).is_some_and(|filed| *filed != words(text))
    }

    pub(super) fn kinds(&self, field: &str, value: &Value) -> Option<(Kinds, &str)> {
        self.form(field, value).map(|form| (form.kinds, form.vocabulary.as_str()))
    }

    /// For an IRI that has no words.
    pub(super) fn label_of_link(&self, field: &str, value: &Value) -> Option<Proposal> {
        let form = self.form(field, value)?;
        let evidence = format!("it has no words, and this is the label of its IRI in {}", form.vocabulary);
        // MODS allows no text directly in a subject.
        let new_field = if field == "subject" { field_for(form.kinds).unwrap_or(TOPIC) } else { "" };
        Some(Proposal {
            new_field: new_field.to_owned(),
            ..Proposal::new(Confidence::High, evidence).with_text(&form.label)
        })
    }
}

fn form_of(authorities: &Authorities, field: &str, value: &Value) -> Result<Option<Form>> {
    let filed = words(&value.text);
    let has_its_words = |entry: &Entry| !entry.is_deprecated && words(&entry.label) == filed;
    if !value.iri.is_empty() {
        let entry = authorities.entry(&value.iri)?.filter(|entry| !entry.is_deprecated);
        let is_marked_unsure = value.text.contains(['?', '[']);
        return Ok(entry.map(|entry| Form::new(&entry, !is_marked_unsure, entry.kinds)));
    }
    let Some(mut found) = authorities::link(authorities, field, value)? else { return Ok(None) };
    let is_allowed = |entry: &Entry| {
        let mut stated = value.usage.authorities().peekable();
        stated.peek().is_none() || stated.any(|code| vocabulary::is_named(code, &entry.iri, &entry.authority))
    };
    found.candidates.retain(|entry| has_its_words(entry) && is_allowed(entry));
    let kinds = found.candidates.iter().fold(Kinds::empty(), |kinds, entry| kinds | entry.kinds);
    let exact = found.candidates.iter().find(|entry| entry.label == *value.text);
    let linked = found.candidates.iter().find(|entry| entry.iri == found.proposal.new_iri);
    let is_sure = exact.is_some() || (linked.is_some() && found.proposal.confidence == Confidence::High);
    Ok(exact.or(linked).or(found.candidates.first()).map(|entry| Form::new(entry, is_sure, kinds)))
}
