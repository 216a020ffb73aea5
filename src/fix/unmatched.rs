//! The rules that match nothing: finds the value that was meant, or says why there is none.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::sheet::FORMAT_AS_TEXT;
use crate::advice;
use crate::error::Result;
use crate::mods::date_text;
use crate::record::{Audience, Format};
use crate::table::sheet::Typed;
use crate::text::{collapse, counted, did_you_mean, fold, nearest, shorten};
use crate::values::{Field, Inventory, NewValue, Sought, Value, ValueRule};
use crate::workspace::{Selection, Workspace};

/// The values of the fields that some rules are about.
pub struct FieldValues {
    inventory: Inventory,
    /// All of the workspace's, if it has no value in one of these.
    fields: Vec<String>,
}

fn path_of(rule: &ValueRule) -> String {
    Field::parse(&rule.field).map_or_else(|_| rule.field.clone(), |field| field.path)
}

impl FieldValues {
    pub fn read<'r>(workspace: &Workspace, rules: impl Iterator<Item = &'r ValueRule>) -> Result<Self> {
        let (paths, all) = (BTreeSet::from_iter(rules.map(path_of)), Selection::all(Audience::Librarian));
        let inventory = advice::inventory(workspace, &all, &|path| paths.contains(path), None, &mut |_, _| ())?;
        let lacks_field = paths.iter().any(|path| inventory.values(path).is_empty());
        let counts = if lacks_field { advice::field_counts(workspace, &all)? } else { Vec::new() };
        Ok(Self { inventory, fields: counts.into_iter().map(|count| count.field).collect() })
    }
}

/// How values are compared: as they are, or as a cell that a spreadsheet has made this of. None is still text.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Comparison {
    Exact,
    AsCell(Option<Typed>),
}

impl Comparison {
    fn key(self, text: &str) -> Option<String> {
        match self {
            Self::Exact => Some(text.to_owned()),
            Self::AsCell(Some(Typed::Number)) => text.parse::<f64>().ok().map(|number| number.to_string()),
            Self::AsCell(Some(Typed::Date)) => {
                date_text::from_prose(text).map(|date| if date.edtf.len() == 7 { date.edtf + "-01" } else { date.edtf })
            }
            Self::AsCell(Some(Typed::Other)) => Some(text.to_lowercase()),
            Self::AsCell(None) => {
                let seen = text.replace(['\u{200b}', '\u{feff}', '\u{ad}'], "");
                Some(Vec::from_iter(seen.trim_matches(['\'', '\\', ' ']).split_whitespace()).join(" "))
            }
        }
    }
}

type ValuesByKey<'a> = FxHashMap<String, Vec<&'a Value>>;

/// Indexes a field's values once for each comparison, so that any number of rows costs one pass.
pub struct Lookup<'a> {
    values: &'a FieldValues,
    indexes: FxHashMap<(String, Comparison), ValuesByKey<'a>>,
}

impl<'a> Lookup<'a> {
    pub fn new(values: &'a FieldValues) -> Self {
        Self { values, indexes: FxHashMap::default() }
    }

    fn alike(&mut self, path: &str, comparison: Comparison, given: &str) -> &[&'a Value] {
        let index = self.indexes.entry((path.to_owned(), comparison)).or_insert_with(|| {
            let mut index = ValuesByKey::default();
            for value in self.values.inventory.values(path) {
                comparison.key(&value.text).into_iter().for_each(|key| index.entry(key).or_default().push(value));
            }
            index
        });
        comparison.key(given).and_then(|key| index.get(&key)).map_or(&[], Vec::as_slice)
    }

    /// Gives the rule the one value that its cell can have come from, and says whether there is one.
    pub fn restore_value(&mut self, rule: &mut ValueRule, typed: Option<Typed>) -> bool {
        let Some(given) = rule.value.text().map(collapse) else { return false };
        let alike = self.alike(&path_of(rule), Comparison::AsCell(typed), &given).iter().map(|value| &*value.text);
        let mut others = alike.filter(|text| typed.is_some() || *text != given);
        let only = others.next().filter(|first| *first != given && others.all(|text| text == *first));
        let Some(only) = only else { return false };
        if rule.is_exception() {
            rule.new_value = NewValue::Texts(vec![only.to_owned()]);
        }
        rule.value = Sought::Text(only.to_owned());
        true
    }

    /// Why it matches nothing. `hints` allows a search for the nearest value.
    pub fn mismatch(
        &mut self,
        rule: &ValueRule,
        typed: Option<Typed>,
        hints: bool,
        workspace: &Workspace,
    ) -> Result<String> {
        let (field, path, place) = (&rule.field, path_of(rule), rule.place_in_words());
        let values = self.values.inventory.values(&path);
        if let [id] = &rule.ids[..]
            && workspace.audit(id)?.is_some_and(|audit| audit.format != Some(Format::Mods))
        {
            return Ok(format!("{id} has no MODS, so it can only be typed or excluded"));
        }
        let given = match &rule.value {
            Sought::Missing => return Ok(format!("no record{place} lacks {field}")),
            Sought::New => return Ok(format!("there is no record{place}")),
            _ if values.is_empty() => {
                let guess = if hints {
                    did_you_mean(&path, self.values.fields.iter().map(String::as_str))
                } else {
                    String::new()
                };
                return Ok(format!("no record has the field \"{path}\"; {guess}")
                    .trim_end_matches([' ', ';'])
                    .to_owned());
            }
            Sought::Any => return Ok(format!("no record{place} has a value in {field}")),
            Sought::Pattern(pattern) => {
                return Ok(format!("no record{place} has a value in {field} that matches {pattern}"));
            }
            Sought::Text(given) => collapse(given),
        };
        let (same, shown) = (self.alike(&path, Comparison::Exact, &given), shorten(&given, 200));
        if let Some(first) =
            same.first().filter(|_| rule.iri.as_ref().is_some_and(|iri| same.iter().all(|value| *value.iri != **iri)))
        {
            let iri = match &*first.iri {
                "" => "no IRI; leave the cell iri empty".to_owned(),
                iri => format!("the IRI {iri}; put that in the cell iri"),
            };
            return Ok(format!("in {} the {field} \"{shown}\" has {iri}", counted(first.records, "record")));
        }
        // Only values of about its length can be near, and some fields hold whole pages.
        let near = values.iter().map(|value| &*value.text).filter(|text| text.len() <= 2 * given.len() + 20);
        let hint = match (typed, (hints && same.is_empty() && typed.is_none()).then(|| nearest(&given, near)).flatten())
        {
            (Some(typed), _) => format!("; the spreadsheet has made {} of it, so {FORMAT_AS_TEXT}", typed.name()),
            (None, Some((text, _))) if fold(&given).bytes().all(|byte| byte.is_ascii_digit()) => {
                format!("; the nearest is \"{text}\", and a spreadsheet may have changed it")
            }
            (None, Some((text, _))) => format!("; the nearest is \"{}\"", shorten(text, 200)),
            (None, None) => String::new(),
        };
        Ok(format!("no record{place} has the {field} \"{shown}\"{hint}"))
    }
}
