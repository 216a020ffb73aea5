//! One field of a snapshot, with its tests: its values, and the records that have them or lack it.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::{RecordFacts, Snapshot};
use crate::error::Result;
use crate::record::{Audience, CutRecord};
use crate::selector::quoted;
use crate::values::{Field, Inventory, NumberedValue, ValueSet};
use crate::workspace::Workspace;

/// The attributes that tell kinds of value apart.
const TELLING: [&str; 12] = [
    "type",
    "authority",
    "displayLabel",
    "eventType",
    "otherType",
    "point",
    "qualifier",
    "encoding",
    "keyDate",
    "unit",
    "usage",
    "access",
];

/// The field with one test of an attribute such as `subject/@authority`. None if no selector can hold the text.
fn with_test(path: &str, attribute: &str, text: Option<&str>) -> Option<String> {
    let (holder, name) = attribute.split_once("/@")?;
    let test = match text {
        None => format!("not(@{name})"),
        Some(text) => format!("@{name}={}", quoted(text)?),
    };
    Some(format!("{holder}[{test}]{}", path.strip_prefix(holder)?))
}

enum Tests {
    None,
    /// The attribute's values, and the one that is asked for, if any.
    Attribute(ValueSet, Option<String>),
    /// By key, the indexes of the elements that pass.
    Other(FxHashMap<i64, Vec<usize>>),
}

pub struct FieldView<'a> {
    snapshot: &'a Snapshot,
    chosen: &'a [bool],
    path: &'a str,
    in_field: ValueSet,
    tests: Tests,
}

impl<'a> FieldView<'a> {
    pub fn new(workspace: &Workspace, snapshot: &'a Snapshot, chosen: &'a [bool], field: &'a Field) -> Result<Self> {
        let in_field = snapshot.values.select(|path| path == field.path, |_| true);
        let view = Self { snapshot, chosen, path: &field.path, in_field, tests: Tests::None };
        if !field.has_tests() {
            return Ok(view);
        }
        let mut asked = field.steps.iter().flat_map(|step| &step.attributes).map(|(_, text)| text.as_deref());
        if let Some(text) = asked.next()
            && let Some(attribute) = view
                .attributes()
                .into_iter()
                .find(|name| with_test(view.path, name, text).as_ref() == Some(&field.written))
        {
            return Ok(Self { tests: Tests::Attribute(view.values_of(attribute), text.map(str::to_owned)), ..view });
        }
        let (keys, mut passing) =
            (Vec::from_iter(view.records(|_| true).map(|record| record.key)), FxHashMap::default());
        let elements = |record: &CutRecord<'_>| record.mods().and_then(|top| field.passing(top)).unwrap_or_default();
        workspace.through_gate(&keys, Audience::Librarian, &elements, &mut |key, elements| {
            passing.insert(key, elements);
            Ok(())
        })?;
        Ok(Self { tests: Tests::Other(passing), ..view })
    }

    fn values_of(&self, field: &str) -> ValueSet {
        self.snapshot.values.select(|other| other == field, |_| true)
    }

    fn attribute_of(&self, value: &NumberedValue, record: &RecordFacts, attributes: &ValueSet) -> Option<&'a str> {
        let attribute = record.values.iter().find(|other| attributes.has(other) && other.encloses(value));
        attribute.map(|attribute| self.snapshot.values.get(attribute).text)
    }

    fn values_in<'r>(&'r self, record: &'r RecordFacts) -> impl Iterator<Item = &'r NumberedValue> {
        record.values.iter().filter(|value| self.in_field.has(value)).filter(move |value| match &self.tests {
            Tests::None => true,
            Tests::Attribute(attributes, text) => self.attribute_of(value, record, attributes) == text.as_deref(),
            Tests::Other(passing) => {
                passing.get(&record.key).is_some_and(|all| all.contains(&(value.element as usize)))
            }
        })
    }

    pub fn inventory(&self) -> Inventory {
        self.snapshot.values.inventory(self.snapshot.records_among(self.chosen).map(|record| self.values_in(record)))
    }

    /// Those with a value whose identity passes the test.
    pub fn records(&self, is_meant: impl Fn(u64) -> bool) -> impl Iterator<Item = &'a RecordFacts> {
        let has_one = move |record: &&RecordFacts| {
            self.values_in(record).any(|value| is_meant(self.snapshot.values.get(value).identity))
        };
        self.snapshot.records_among(self.chosen).filter(has_one)
    }

    /// The records in MODS that have no value in it.
    pub fn lacking(&self) -> impl Iterator<Item = &'a RecordFacts> {
        self.snapshot
            .records_among(self.chosen)
            .filter(|record| record.has_mods() && self.values_in(record).next().is_none())
    }

    /// The attributes of its element and of those around that, as fields. The innermost come first.
    pub fn attributes(&self) -> Vec<&'a str> {
        let is_on_path = |field: &&str| {
            let rest = field
                .split_once("/@")
                .filter(|(_, name)| TELLING.contains(name))
                .and_then(|(holder, _)| self.path.strip_prefix(holder));
            *field != self.path && rest.is_some_and(|rest| rest.is_empty() || rest.starts_with('/'))
        };
        let mut attributes = Vec::from_iter(self.snapshot.values.fields().filter(is_on_path));
        attributes.sort_unstable_by_key(|field| (std::cmp::Reverse(field.matches('/').count()), *field));
        attributes
    }

    /// For each text of the attribute, the field with that test and its values. Those without the attribute come first.
    pub fn split(&self, attribute: &str) -> Vec<(String, Inventory)> {
        let (attributes, mut groups) = (self.values_of(attribute), BTreeMap::<_, Vec<_>>::new());
        for record in self.snapshot.records_among(self.chosen) {
            for value in self.values_in(record) {
                groups.entry(self.attribute_of(value, record, &attributes)).or_default().push((record.key, value));
            }
        }
        let group = |(text, values): (Option<&str>, Vec<(i64, &NumberedValue)>)| {
            let records = values.chunk_by(|a, b| a.0 == b.0).map(|of_record| of_record.iter().map(|(_, value)| *value));
            Some((with_test(self.path, attribute, text)?, self.snapshot.values.inventory(records)))
        };
        groups.into_iter().filter_map(group).collect()
    }
}
