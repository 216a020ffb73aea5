//! The values of many records in little memory: each distinct one is kept once, and records refer to it by number.

use rustc_hash::{FxHashMap, FxHashSet};
use xxhash_rust::xxh3::xxh3_64;

use super::inventory::{PackedValue, SAMPLE_CHARACTERS};
use super::suggest::Usage;
use super::{FieldCount, Inventory, Marks, RecordValues, Value};
use crate::text::shorten;

/// One value where it stands in a record.
#[derive(Clone, Copy)]
pub struct NumberedValue {
    value: u32,
    usage: u32,
    pub element: u32,
    end_of_element: u32,
}

impl NumberedValue {
    /// True if its element is that of `inner`, or lies around that.
    pub fn encloses(&self, inner: &Self) -> bool {
        (self.element..self.end_of_element).contains(&inner.element)
    }
}

#[derive(Clone, Copy)]
pub struct DistinctValue<'a> {
    pub field: &'a str,
    pub text: &'a str,
    pub iri: &'a str,
    pub identity: u64,
    /// Of all the occurrences that it has ever had.
    pub marks: Marks,
}

#[derive(Clone)]
struct StoredValue {
    text: Box<str>,
    iri: Box<str>,
    identity: u64,
    marks: Marks,
}

/// Some of the distinct values, by their numbers.
pub struct ValueSet(Vec<bool>);

impl ValueSet {
    pub fn has(&self, value: &NumberedValue) -> bool {
        self.0[value.value as usize]
    }
}

/// A value that no record has any more stays here, and counts nowhere.
#[derive(Clone, Default)]
pub struct NumberedValues {
    fields: Vec<Box<str>>,
    field_numbers: FxHashMap<Box<str>, u32>,
    values: Vec<StoredValue>,
    field_of_value: Vec<u32>,
    by_identity: FxHashMap<u64, u32>,
    usages: Vec<(Marks, Usage)>,
    usage_numbers: FxHashMap<(Marks, Usage), u32>,
}

impl NumberedValues {
    pub fn add(&mut self, mut record: RecordValues) -> Box<[NumberedValue]> {
        let all = std::mem::take(&mut record.found);
        let number = |found: PackedValue| {
            let value = *self.by_identity.entry(found.hash).or_insert_with(|| {
                let [field, text, iri] = record.parts(&found);
                self.field_of_value.push(*self.field_numbers.entry(field.into()).or_insert_with(|| {
                    self.fields.push(field.into());
                    self.fields.len() as u32 - 1
                }));
                self.values.push(StoredValue {
                    text: text.into(),
                    iri: iri.into(),
                    identity: found.hash,
                    marks: found.marks,
                });
                self.values.len() as u32 - 1
            });
            self.values[value as usize].marks |= found.marks;
            let usage = *self.usage_numbers.entry((found.marks, found.usage)).or_insert_with_key(|usage| {
                self.usages.push(usage.clone());
                self.usages.len() as u32 - 1
            });
            NumberedValue {
                value,
                usage,
                element: found.elements.start as u32,
                end_of_element: found.elements.end as u32,
            }
        };
        all.into_iter().map(number).collect()
    }

    /// In no order.
    pub fn fields(&self) -> impl Iterator<Item = &str> {
        self.fields.iter().map(|field| &**field)
    }

    fn at(&self, number: usize) -> DistinctValue<'_> {
        let StoredValue { text, iri, identity, marks } = &self.values[number];
        let field = &self.fields[self.field_of_value[number] as usize];
        DistinctValue { field, text, iri, identity: *identity, marks: *marks }
    }

    pub fn get(&self, value: &NumberedValue) -> DistinctValue<'_> {
        self.at(value.value as usize)
    }

    pub fn with_identity(&self, identity: u64) -> Option<DistinctValue<'_>> {
        self.by_identity.get(&identity).map(|number| self.at(*number as usize))
    }

    pub fn usage(&self, value: &NumberedValue) -> &(Marks, Usage) {
        &self.usages[value.usage as usize]
    }

    /// The values that pass `is_wanted`, in the fields that pass `has_wanted`.
    pub fn select(&self, has_wanted: impl Fn(&str) -> bool, is_wanted: impl Fn(DistinctValue<'_>) -> bool) -> ValueSet {
        let fields = Vec::from_iter(self.fields().map(has_wanted));
        let values = self.field_of_value.iter().enumerate();
        ValueSet(values.map(|(number, field)| fields[*field as usize] && is_wanted(self.at(number))).collect())
    }

    /// The fields in which two states of a record differ.
    pub fn differing_fields(&self, one: &[NumberedValue], other: &[NumberedValue]) -> Vec<&str> {
        let [one, other] = [one, other].map(|all| FxHashSet::from_iter(all.iter().map(|at| (at.value, at.usage))));
        one.symmetric_difference(&other).map(|(value, _)| self.at(*value as usize).field).collect()
    }

    /// Of each record's values.
    pub fn inventory<'r>(&self, records: impl Iterator<Item = impl Iterator<Item = &'r NumberedValue>>) -> Inventory {
        let (mut places, mut counted) = (vec![u32::MAX; self.values.len()], Vec::new());
        for (record, values) in (1..).zip(records) {
            for numbered in values {
                let place = &mut places[numbered.value as usize];
                if *place == u32::MAX {
                    let DistinctValue { field, text, iri, .. } = self.get(numbered);
                    *place = counted.len() as u32;
                    counted.push((field, Value { text: text.into(), iri: iri.into(), ..Value::default() }, u32::MAX));
                }
                let (_, value, last_usage) = &mut counted[*place as usize];
                value.records += u64::from(std::mem::replace(&mut value.last_record, record) != record);
                if std::mem::replace(last_usage, numbered.usage) != numbered.usage {
                    let (marks, usage) = self.usage(numbered);
                    value.marks |= *marks;
                    value.usage.add(usage);
                }
            }
        }
        let (mut by_field, mut inventory) = (FxHashMap::<_, Vec<_>>::default(), Inventory::default());
        counted.into_iter().for_each(|(field, value, _)| by_field.entry(field).or_default().push(value));
        inventory.fields.extend(by_field.into_iter().map(|(field, values)| (field.into(), values)));
        inventory.sorted()
    }

    /// In the order of the fields' names.
    pub fn field_counts<'r>(&self, records: impl Iterator<Item = &'r [NumberedValue]>) -> Vec<FieldCount> {
        let mut counts = vec![(FieldCount::default(), 0); self.fields.len()];
        let (mut occurrences, mut texts) = (vec![0; self.values.len()], FxHashSet::default());
        for (record, values) in (1_u64..).zip(records) {
            for numbered in values {
                let (count, last_record) = &mut counts[self.field_of_value[numbered.value as usize] as usize];
                count.records += u64::from(std::mem::replace(last_record, record) != record);
                occurrences[numbered.value as usize] += 1;
                if count.sample.is_empty() {
                    count.sample = shorten(self.get(numbered).text, SAMPLE_CHARACTERS).into_owned();
                }
            }
        }
        for (number, times) in occurrences.into_iter().enumerate().filter(|(_, times)| *times > 0) {
            let (field, StoredValue { text, iri, .. }) = (self.field_of_value[number], &self.values[number]);
            let (count, _) = &mut counts[field as usize];
            count.values += times;
            count.linked += if iri.is_empty() { 0 } else { times };
            count.distinct += u64::from(texts.insert((field, xxh3_64(text.as_bytes()))));
        }
        let named =
            self.fields().zip(counts).map(|(field, (count, _))| FieldCount { field: field.to_owned(), ..count });
        let mut counts = Vec::from_iter(named.filter(|count| count.records > 0));
        counts.sort_unstable_by(|a, b| a.field.cmp(&b.field));
        counts
    }
}
