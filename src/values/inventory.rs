//! Counts the values of many records.

use std::collections::hash_map::Entry;
use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};
use xxhash_rust::xxh3::xxh3_64;

use super::suggest::Usage;
use super::{Field, FieldFilter, Marks, each_value};
use crate::error::Result;
use crate::record::CutRecord;
use crate::table::natural_order;
use crate::text::shorten;

pub(super) const SAMPLE_CHARACTERS: usize = 100;

/// What tells a value from all others.
pub fn identity(field: &str, text: &str, iri: &str) -> u64 {
    xxh3_64([field, text, iri].join("\0").as_bytes())
}

pub(super) struct PackedValue {
    /// The field, the text and the IRI, with a NUL after each of the first two.
    place: Range<usize>,
    field_length: usize,
    pub hash: u64,
    pub marks: Marks,
    pub usage: Usage,
    /// The indexes of its element and of those within that.
    pub elements: Range<usize>,
}

/// The values of one record, packed by a worker so that counting them allocates next to nothing.
#[derive(Default)]
pub struct RecordValues {
    texts: String,
    pub(super) found: Vec<PackedValue>,
}

impl RecordValues {
    /// With `tested`, only the values that pass its tests count.
    pub fn from_record(record: &CutRecord<'_>, wanted: FieldFilter<'_>, tested: Option<&Field>) -> Self {
        let mut values = Self::default();
        let Some(top) = record.mods() else { return values };
        let collection = record.context.default_keys().next().map_or(0, |name| xxh3_64(name.as_bytes()));
        let passing = tested.and_then(|field| field.passing(top));
        each_value(top, wanted, &mut |occurrence| {
            if passing.as_ref().is_some_and(|passing| passing.binary_search(&occurrence.element.index()).is_err()) {
                return;
            }
            let (start, mut marks) = (values.texts.len(), occurrence.marks());
            // A heading or a text is private if any part of it is.
            if record.has_private_among(occurrence.extent()) {
                marks |= Marks::PRIVATE;
            } else if !record.is_restricted() {
                marks |= Marks::PUBLIC;
            }
            let iri = occurrence.iri.as_deref().unwrap_or_default();
            values.texts.extend([occurrence.field, "\0", &occurrence.text, "\0", iri]);
            values.found.push(PackedValue {
                hash: xxh3_64(&values.texts.as_bytes()[start..]),
                place: start..values.texts.len(),
                field_length: occurrence.field.len(),
                marks,
                usage: Usage::from_occurrence(&occurrence, collection),
                elements: occurrence.element.extent(),
            });
        });
        values
    }

    pub(super) fn parts(&self, found: &PackedValue) -> [&str; 3] {
        let (field, rest) = self.texts[found.place.clone()].split_at(found.field_length);
        let (text, iri) = rest[1..].rsplit_once('\0').unwrap_or_default();
        [field, text, iri]
    }

    pub fn identities(&self) -> impl Iterator<Item = u64> {
        self.found.iter().map(|found| found.hash)
    }
}

/// A distinct text and IRI of a field.
#[derive(Debug, Clone, Default)]
pub struct Value {
    pub text: Box<str>,
    /// Empty for none.
    pub iri: Box<str>,
    pub records: u64,
    /// The marks of all its occurrences together.
    pub marks: Marks,
    pub usage: Usage,
    pub(super) last_record: u64,
}

impl Value {
    pub fn with_text(&self, text: &str) -> Self {
        Self { text: text.into(), ..self.clone() }
    }
}

#[derive(Debug, Default)]
pub struct Inventory {
    pub(super) fields: FxHashMap<Box<str>, Vec<Value>>,
    /// By hash, the place in its field's list.
    places: FxHashMap<u64, usize>,
    records: u64,
}

impl Inventory {
    pub fn add(&mut self, record: &RecordValues) {
        self.add_some(record, |_| true);
    }

    /// Adds only what anyone may see.
    pub fn add_public(&mut self, record: &RecordValues) {
        self.add_some(record, |marks| marks.has(Marks::PUBLIC));
    }

    fn add_some(&mut self, record: &RecordValues, is_wanted: impl Fn(Marks) -> bool) {
        self.records += 1;
        for found in record.found.iter().filter(|found| is_wanted(found.marks)) {
            let [field, text, iri] = record.parts(found);
            let values = match self.fields.get_mut(field) {
                Some(values) => values,
                None => self.fields.entry(field.into()).or_default(),
            };
            let is_same = |value: &Value| *value.text == *text && *value.iri == *iri;
            let mut hash = found.hash;
            let at = loop {
                match self.places.entry(hash) {
                    Entry::Vacant(free) => {
                        values.push(Value { text: text.into(), iri: iri.into(), ..Value::default() });
                        break *free.insert(values.len() - 1);
                    }
                    Entry::Occupied(taken) if values.get(*taken.get()).is_some_and(is_same) => break *taken.get(),
                    Entry::Occupied(_) => hash = hash.wrapping_add(1),
                }
            };
            let value = &mut values[at];
            value.records += u64::from(std::mem::replace(&mut value.last_record, self.records) != self.records);
            value.marks |= found.marks;
            value.usage.add(&found.usage);
        }
    }

    /// Puts the commonest value of each field first. Nothing can be added afterwards.
    pub fn sorted(mut self) -> Self {
        self.places = FxHashMap::default();
        for values in self.fields.values_mut() {
            values.sort_unstable_by(|a, b| {
                b.records.cmp(&a.records).then_with(|| natural_order(&a.text, &b.text)).then_with(|| a.iri.cmp(&b.iri))
            });
        }
        self
    }

    pub fn retain(&mut self, is_kept: impl Fn(&Value) -> bool) {
        self.fields.values_mut().for_each(|values| values.retain(&is_kept));
    }

    pub fn count(&self) -> usize {
        self.fields.values().map(Vec::len).sum()
    }

    /// In the order of their names.
    pub fn fields(&self) -> Vec<(&str, &[Value])> {
        let mut fields: Vec<_> = self.fields.iter().map(|(field, values)| (&**field, &values[..])).collect();
        fields.sort_unstable_by_key(|(field, _)| *field);
        fields
    }

    pub fn values(&self, field: &str) -> &[Value] {
        self.fields.get(field).map_or(&[], Vec::as_slice)
    }
}

#[derive(Debug, Clone, Default, serde::Serialize)]
pub struct FieldCount {
    pub field: String,
    pub records: u64,
    pub values: u64,
    /// Texts, whatever their IRIs.
    pub distinct: u64,
    /// The values that have an IRI.
    pub linked: u64,
    /// The first in the order of the records' ids.
    pub sample: String,
}

/// `feed` shows its argument each record. Only a hash of each value is kept, so this works at any size.
pub fn count_fields(feed: impl FnOnce(&mut dyn FnMut(&RecordValues)) -> Result<()>) -> Result<Vec<FieldCount>> {
    let (mut fields, mut number) = (FxHashMap::<String, (FieldCount, FxHashSet<u64>, u64)>::default(), 0);
    feed(&mut |record| {
        number += 1;
        for found in &record.found {
            let [field, text, iri] = record.parts(found);
            let (count, texts, last_record) = match fields.get_mut(field) {
                Some(known) => known,
                None => fields.entry(field.to_owned()).or_default(),
            };
            count.records += u64::from(std::mem::replace(last_record, number) != number);
            count.values += 1;
            count.linked += u64::from(!iri.is_empty());
            texts.insert(if iri.is_empty() { found.hash } else { identity(field, text, "") });
            if count.sample.is_empty() {
                count.sample = shorten(text, SAMPLE_CHARACTERS).into_owned();
            }
        }
    })?;
    let mut counts = Vec::new();
    for (field, (count, texts, _)) in fields {
        counts.push(FieldCount { field, distinct: texts.len() as u64, ..count });
    }
    counts.sort_unstable_by(|a, b| a.field.cmp(&b.field));
    Ok(counts)
}
