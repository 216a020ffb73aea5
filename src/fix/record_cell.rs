//! The rules that make one field of one record say what its cell says.

use rustc_hash::FxHashMap;

use super::damage::NewCell;
use super::pairing::{self, Pair};
use crate::record::CutRecord;
use crate::table::escape::{CellText, NEW, REMOVE, as_value, split_cell};
use crate::table::sheet::Typed;
use crate::text::{collapse, shorten};
use crate::values::record_cells::{self, ShownValue, digest, visible};
use crate::values::{Field, RuleCells, ValueRule};
use crate::xml::Element;

/// What a record has in one field today.
pub struct Current {
    values: Vec<ShownValue>,
    /// How many elements a new value would be put on. None for a field whose values stand by themselves.
    holders: Option<usize>,
    /// For the values that only a position tells from others, by their place: the `where` that knows their element.
    conditions: FxHashMap<usize, String>,
    /// The same for the one element that a new value would be put on.
    condition_of_holder: Option<String>,
}

impl Current {
    pub fn read(record: &CutRecord<'_>, top: Element<'_>, field: &Field) -> Self {
        let (values, mut counts) = (record_cells::shown_values(record, field), FxHashMap::<_, usize>::default());
        values.iter().for_each(|value| *counts.entry(collapse(&value.text)).or_default() += 1);
        let is_vague = field.steps.iter().any(|step| step.is_vague);
        let by_position = values.iter().enumerate().filter(|(_, value)| is_vague || counts[&collapse(&value.text)] > 1);
        let conditions = by_position.map(|(at, value)| (at, record_cells::condition_on(value.element, top))).collect();
        let holders = field.steps_to_holder().map(|steps| field.reached_by(steps, top));
        let holder = holders.as_ref().and_then(|holders| holders.first().filter(|_| is_vague && holders.len() == 1));
        let condition_of_holder = holder.map(|index| record_cells::condition_on(*index, top));
        Self { holders: holders.map(|holders| holders.len()), conditions, condition_of_holder, values }
    }

    /// A role or an attribute is put on each element that could have it, and a cell means only one.
    fn check_holders(&self, id: &str, field: &Field, added: usize) -> Result<(), String> {
        let is_attribute = field.attribute.is_some();
        let taken = if is_attribute { self.values.len() } else { 0 };
        match self.holders.map(|holders| holders.saturating_sub(taken)) {
            Some(free) if added > 0 && (free > 1 || (is_attribute && added > free)) => Err(format!(
                "it is not clear which element of {id} is to get the new {}; say so with a test, as in name[2]/role/roleTerm",
                field.written
            )),
            _ => Ok(()),
        }
    }

    /// The `where` that a rule needs to add one value. Fails if it is not clear which element is to get it.
    pub fn condition_to_add(self, id: &str, field: &Field) -> Result<Option<String>, String> {
        self.check_holders(id, field, 1).map(|()| self.condition_of_holder)
    }

    fn texts(&self, with_private: bool) -> Vec<&str> {
        self.values.iter().filter(|value| with_private || !value.is_private).map(|value| value.text.as_str()).collect()
    }
}

pub struct RecordCell<'a> {
    pub id: &'a str,
    pub field: &'a Field,
    pub current: &'a Current,
    pub text: &'a str,
    pub typed: Option<Typed>,
    /// The digest of the cell when the sheet was written, if we wrote it.
    pub then: Option<&'a str>,
    pub may_be_damaged: bool,
    pub may_make_public: bool,
}

impl<'a> RecordCell<'a> {
    fn was(&self, texts: Vec<&str>) -> bool {
        self.then == Some(&*digest(self.id, texts))
    }

    fn is_removal(&self) -> bool {
        self.text.eq_ignore_ascii_case(REMOVE)
    }

    /// True if it had values when the sheet was written, and has nothing now.
    pub fn is_emptied(&self) -> bool {
        self.then.is_some() && split_cell(self.text).is_empty() && !self.was(Vec::new())
    }

    /// Each with the exact field of the value that it changes. Fails with what is wrong.
    pub fn rules(&self) -> Result<Vec<(ValueRule, Option<&'a str>)>, String> {
        let (new, current) = (self.new_values(), self.current);
        if !self.is_removal() && (new.is_empty() || self.was(new.iter().map(|new| new.text.as_str()).collect())) {
            return Ok(Vec::new());
        }
        let (new_texts, shows_private) =
            (Vec::from_iter(new.iter().map(|new| visible(&new.text))), self.was(current.texts(true)));
        let (mut shown, mut old_texts, mut hidden) = (Vec::new(), Vec::new(), Vec::new());
        for (at, value) in current.values.iter().enumerate() {
            match visible(&value.text) {
                text if text.is_empty() => {}
                text if value.is_private && !shows_private && !new_texts.contains(&text) => hidden.push(text),
                text => {
                    shown.push(at);
                    old_texts.push(text);
                }
            }
        }
        let pairs = match self.field.has_meaningful_places() && old_texts.len() == new_texts.len() {
            true => pairing::by_place(&old_texts, &new_texts),
            false => pairing::by_value(&old_texts, &new_texts),
        };
        let pairs = Vec::from_iter(pairs.into_iter().map(|(from, to)| (from.map(|at| shown[at]), to)));
        if !pairs.is_empty() && self.then.is_some() && !shows_private && !self.was(current.texts(false)) {
            let now = record_cells::cell(&current.texts(true));
            let (field, id, now) = (&self.field.written, self.id, shorten(&now, 200));
            let advice = "write the sheet again, or empty the row's version";
            return Err(format!(
                "the {field} of {id} has changed since the sheet was written, and is now \"{now}\"; {advice}"
            ));
        }
        self.check_privacy(&pairs, &new_texts, &hidden)?;
        current.check_holders(self.id, self.field, pairs.iter().filter(|(old, _)| old.is_none()).count())?;
        let rule = |(from, to): Pair| {
            Ok((self.rule(from, to.map(|at| &new[at]))?, from.map(|at| current.values[at].exact_field.as_str())))
        };
        pairs.into_iter().map(rule).collect()
    }

    fn new_values(&self) -> Vec<CellText> {
        let mut new = if self.is_removal() { Vec::new() } else { split_cell(self.text) };
        let has = |text: &str| self.current.values.iter().any(|value| value.text == text);
        // Text that was pasted from a page has no-break spaces that nobody typed.
        for new in new.iter_mut().filter(|new| new.text.contains('\u{a0}') && !has(&new.text)) {
            let plain = new.text.replace('\u{a0}', " ");
            if has(&plain) {
                new.text = plain;
            }
        }
        new
    }

    /// Fails where a new public text may be a private one in other words. `hidden` are those that the cell lacks.
    fn check_privacy(&self, pairs: &[Pair], new: &[String], hidden: &[String]) -> Result<(), String> {
        let is_private = |old: &Option<usize>| old.is_some_and(|at| self.current.values[at].is_private);
        let removes_private = pairs.iter().any(|(old, new)| is_private(old) && new.is_none());
        let is_in_doubt = |(old, at): &Pair| {
            at.filter(|_| !is_private(old)).is_some_and(|at| {
                let is_mended =
                    old.is_some_and(|old| pairing::likeness(&self.current.values[old].text, &new[at]).is_some());
                !is_mended
                    && (removes_private || hidden.iter().any(|private| pairing::likeness(private, &new[at]).is_some()))
            })
        };
        if self.may_make_public || !pairs.iter().any(is_in_doubt) {
            return Ok(());
        }
        Err(format!(
            "a new {} of {} would be public, and may be a private one in other words; change the private one with a rule, or give --make-public",
            self.field.written, self.id
        ))
    }

    /// `old` is a place among the current values.
    fn rule(&self, old: Option<usize>, new: Option<&CellText>) -> Result<ValueRule, String> {
        let (column, current) = (&self.field.written, self.current);
        let new_value = match new {
            None => REMOVE.to_owned(),
            Some(CellText { text, .. }) if text.starts_with('|') => text.replace('|', "\\|"),
            Some(CellText { text, is_exact }) if *is_exact || text.contains('|') => format!("\\{text}"),
            Some(CellText { text, .. }) if text.eq_ignore_ascii_case(REMOVE) => {
                return Err(format!(
                    "{REMOVE} must stand alone in its cell; to remove one value of several, delete it"
                ));
            }
            Some(CellText { text, .. }) => text.clone(),
        };
        let condition = old.map_or(current.condition_of_holder.as_ref(), |at| current.conditions.get(&at));
        let old = old.map(|at| &current.values[at]);
        let cells = RuleCells {
            field: old.filter(|_| condition.is_some()).map_or(column.as_str(), |old| &old.exact_field),
            condition: condition.map_or("", String::as_str),
            value: &old.map_or(NEW.into(), |old| as_value(&old.text)),
            new_value: &new_value,
            ..RuleCells::default()
        };
        let mut rule = cells.rule().map_err(|fault| fault.replace("new_value", column))?;
        rule.ids = vec![self.id.to_owned()];
        let (old, is_of_date) = (old.map_or("", |old| &old.text), rule.is_of_date());
        let new = new.filter(|new| !new.is_exact && self.may_be_damaged);
        let damage =
            new.and_then(|new| NewCell { column, text: &new.text, typed: self.typed, old, is_of_date }.damage());
        damage.map_or(Ok(rule), Err)
    }
}
