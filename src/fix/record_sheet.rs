//! Reads a sheet of records, and makes rules of the cells that differ from their records.

use rustc_hash::FxHashMap;

use super::damage::NewCell;
use super::ids::{IdFinder, reason_to_exclude};
use super::lines::{RuleLines, RulePlace};
use super::pairing::differences;
use super::sheet::{ID_HEADINGS, Maker, Sheet};
use crate::advice;
use crate::error::Result;
use crate::record::{Audience, CutRecord};
use crate::table::escape::{CellText, NEW, REMOVE, as_value, split_cell};
use crate::table::sheet::Row;
use crate::text::{collapse, counted, fold, nearest};
use crate::values::record_cells::{self, ShownValue, digest, visible};
use crate::values::{Field, RuleCells, ValueRule, schema_fields};
use crate::workspace::{Selection, Workspace};

/// `report records` writes these beside the fields.
const REMARKS: [&str; 4] = ["collection", "restricted", "private", "version"];
const ROWS_AT_ONCE: usize = 10_000;

/// What a record has in one field today.
struct Current {
    values: Vec<ShownValue>,
    /// How many elements a new value would be put on. None for a field whose values stand by themselves.
    holders: Option<usize>,
}

struct RecordSheet<'a> {
    sheet: &'a Sheet,
    version: Option<usize>,
    fields: Vec<(usize, Field)>,
    lines: RuleLines,
    /// By id, the values that have been changed so far: where each stands, and its column.
    edited: FxHashMap<String, Vec<(String, usize)>>,
    emptied_cells: u64,
}

pub fn read_lines(sheet: &Sheet, ids: &IdFinder<'_>) -> Result<RuleLines> {
    let (id, version, exclude) =
        (sheet.column(&ID_HEADINGS)?, sheet.column(&["version"])?, sheet.column(&["exclude"])?);
    let fields = fields_of(sheet, &[id, exclude], ids.workspace)?;
    let mut reader = RecordSheet {
        sheet,
        version,
        fields: fields.clone(),
        lines: RuleLines::default(),
        edited: FxHashMap::default(),
        emptied_cells: 0,
    };
    let current = |record: &CutRecord<'_>| {
        let of_field = |top, field: &Field| Current {
            values: record_cells::shown_values(record, field),
            holders: field.steps_to_holder().map(|steps| field.reached_by(steps, top).len()),
        };
        record.mods().map(|top| Vec::from_iter(fields.iter().map(|(_, field)| of_field(top, field))))
    };
    for rows in sheet.rows.chunks(ROWS_AT_ONCE) {
        let mut found = Vec::new();
        for row in rows {
            let (given, reason) = (sheet.cell(row, id), reason_to_exclude(sheet.cell(row, exclude)));
            let lines = &mut reader.lines;
            match sheet.broken_row(row, id.unwrap_or_default(), |id| ids.knows(id)) {
                Some(fault) => lines.faults.push((row.number, fault)),
                None if reason.is_none()
                    && fields.iter().all(|(at, _)| row.cell(*at).is_empty())
                    && sheet.cell(row, version).is_empty() =>
                {
                    lines.blank += 1
                }
                None if given.is_empty() => lines.faults.push((row.number, "it has no id".to_owned())),
                None => match (ids.find(given, id.and_then(|at| row.typed(at)))?, reason) {
                    (Ok(id), Some(reason)) => lines.exclude(id, &reason),
                    (Ok(id), None) => found.push((row, id)),
                    (Err(fault), reason) => {
                        reason.inspect(|reason| lines.exclude(given.to_owned(), reason));
                        lines.unmatched.push((row.number, fault));
                    }
                },
            }
        }
        let records =
            ids.workspace.records_by_id(found.iter().map(|(_, id)| id.as_str()), Audience::Librarian, &current)?;
        found.iter().zip(records).for_each(|((row, id), record)| reader.read(row, id, record));
    }
    if reader.emptied_cells > 0 {
        let cells = counted(reader.emptied_cells, "cell");
        reader
            .lines
            .warnings
            .push(format!("you have emptied {cells}, which changes nothing; write {REMOVE} to remove values"));
    }
    Ok(reader.lines)
}

/// Fails at a heading that is no field of MODS, and none that a record has.
fn fields_of(sheet: &Sheet, used: &[Option<usize>], workspace: &Workspace) -> Result<Vec<(usize, Field)>> {
    let (mut fields, mut known) = (Vec::<(usize, Field)>::new(), Vec::new());
    for (at, heading) in sheet.other_columns(used).filter(|(_, name)| !REMARKS.contains(&fold(name).as_str())) {
        let parse = |text: &str| Field::parse(text).map_err(|fault| sheet.refuse(fault, "mend this heading"));
        let mut field = parse(sheet.cell(&sheet.header, Some(at)))?;
        if parse(&field.path)?.obstacle_to_adding().is_some() {
            if known.is_empty() {
                known.extend(
                    advice::field_counts(workspace, &Selection::all(Audience::Librarian))?
                        .into_iter()
                        .map(|count| count.field),
                );
                known.sort_by_key(String::len);
                known.extend(schema_fields());
            }
            match known
                .iter()
                .filter(|path| path.eq_ignore_ascii_case(&field.path))
                .min_by_key(|path| **path != field.path)
            {
                Some(path) if *path == field.path => {}
                Some(path) if !field.has_tests() => field = parse(path)?,
                _ => {
                    let help = "`modsgraph report fields` lists the fields; delete a column of notes. A sheet of types needs a column `type`";
                    return Err(sheet.refuse(
                        format!(
                            "the heading \"{heading}\" is no field; the nearest is \"{}\"",
                            nearest_field(&field.path, &known)
                        ),
                        help,
                    ));
                }
            }
        }
        if fields.iter().any(|(_, other)| other.written == field.written) {
            return Err(
                sheet.refuse(format!("two columns are called `{heading}`"), "put the values in one, separated with |")
            );
        }
        fields.push((at, field));
    }
    Ok(fields)
}

/// People often write only a field's last step.
fn nearest_field<'k>(path: &str, known: &'k [String]) -> &'k str {
    let last = |field: &'k str| field.rsplit('/').next().unwrap_or(field);
    let names = known.iter().flat_map(|field| [field.as_str(), last(field)]);
    let near = nearest(path, names.filter(|name| !name.starts_with('@'))).map_or("", |(name, _)| name);
    known
        .iter()
        .find(|field| *field == near)
        .or_else(|| known.iter().find(|field| last(field) == near))
        .map_or("", String::as_str)
}

impl RecordSheet<'_> {
    fn read(&mut self, row: &Row, id: &str, record: Option<Vec<Current>>) {
        let (before, version) =
            ((self.lines.places.len(), self.lines.faults.len()), self.sheet.cell(row, self.version));
        if !version.is_empty() && !record_cells::is_version(version) {
            let fault =
                "its version is not as `report records` wrote it; empty that cell to apply the row as it stands";
            return self.lines.faults.push((row.number, fault.to_owned()));
        }
        let Some(record) = record else {
            return self
                .lines
                .faults
                .push((row.number, format!("{id} has no MODS, so it can only be typed or excluded")));
        };
        for (column, current) in record.iter().enumerate() {
            match self.rules(row, id, column, current) {
                Ok(rules) => {
                    rules.into_iter().for_each(|rule| self.lines.add(rule, RulePlace { row: row.number, typed: None }))
                }
                Err(fault) => self.lines.faults.push((row.number, fault)),
            }
        }
        self.lines.blank += u64::from(before == (self.lines.places.len(), self.lines.faults.len()));
    }

    fn rules(&mut self, row: &Row, id: &str, column: usize, current: &Current) -> Result<Vec<ValueRule>, String> {
        let (at, field) = &self.fields[column];
        let cell = self.sheet.cell(row, Some(*at));
        let mut new = if cell.eq_ignore_ascii_case(REMOVE) { Vec::new() } else { split_cell(cell) };
        // Text that was pasted from a page has no-break spaces that nobody typed.
        for new in new.iter_mut().filter(|new| new.text.contains('\u{a0}')) {
            let (plain, has) =
                (new.text.replace('\u{a0}', " "), |text: &str| current.values.iter().any(|value| value.text == text));
            if has(&plain) && !has(&new.text) {
                new.text = plain;
            }
        }
        let then = record_cells::digest_in(self.sheet.cell(row, self.version), field);
        let is_as_then = |texts: Vec<&str>| then == Some(&*digest(id, texts));
        if cell.is_empty() || (!new.is_empty() && is_as_then(new.iter().map(|new| new.text.as_str()).collect())) {
            self.emptied_cells += u64::from(cell.is_empty() && then.is_some() && !is_as_then(Vec::new()));
            return Ok(Vec::new());
        }
        let new_texts = Vec::from_iter(new.iter().map(|new| visible(&new.text)));
        let texts = |with_private: bool| {
            Vec::from_iter(
                current
                    .values
                    .iter()
                    .filter(|value| with_private || !value.is_private)
                    .map(|value| value.text.as_str()),
            )
        };
        let shows_private = is_as_then(texts(true));
        let is_shown = |value: &&ShownValue| {
            !visible(&value.text).is_empty()
                && (shows_private || !value.is_private || new_texts.contains(&visible(&value.text)))
        };
        let old = Vec::from_iter(current.values.iter().filter(is_shown));
        let pairs = differences(&Vec::from_iter(old.iter().map(|value| visible(&value.text))), &new_texts);
        if !pairs.is_empty() && then.is_some() && !shows_private && !is_as_then(texts(false)) {
            let now = crate::text::shorten(&record_cells::cell(&texts(true)), 200).into_owned();
            return Err(format!(
                "the {} of {id} has changed since the sheet was written, and is now \"{now}\"; write the sheet again, or empty the row's version",
                field.written
            ));
        }
        let added = pairs.iter().filter(|(old, _)| old.is_none()).count();
        let free = current.holders.map(|holders| {
            if field.attribute.is_some() { holders.saturating_sub(current.values.len()) } else { holders }
        });
        if added > 0 && free.is_some_and(|free| free > 1 || (field.attribute.is_some() && added > free)) {
            return Err(format!(
                "it is not clear which element of {id} is to get the new {}; say so with a test, as in name[2]/role/roleTerm",
                field.written
            ));
        }
        let rule = |(from, to): (Option<usize>, Option<usize>)| {
            self.rule(row, id, column, current, from.map(|at| old[at]), to.map(|at| &new[at]))
        };
        let rules = pairs.iter().copied().map(rule).collect::<Result<_, _>>()?;
        pairs
            .iter()
            .filter_map(|(from, _)| *from)
            .try_for_each(|at| self.note_edit(id, &old[at].exact_field, column))?;
        Ok(rules)
    }

    fn rule(
        &self,
        row: &Row,
        id: &str,
        column: usize,
        current: &Current,
        old: Option<&ShownValue>,
        new: Option<&CellText>,
    ) -> Result<ValueRule, String> {
        let (at, field) = &self.fields[column];
        let stands_twice = |old: &&ShownValue| {
            current.values.iter().filter(|other| collapse(&other.text) == collapse(&old.text)).count() > 1
        };
        let new_value = new.map_or(REMOVE.to_owned(), |new| match new.is_exact || new.text.contains('|') {
            true if new.text.starts_with('|') => new.text.replace('|', "\\|"),
            true => format!("\\{}", new.text),
            false => new.text.clone(),
        });
        if new.is_some() && new_value.eq_ignore_ascii_case(REMOVE) {
            return Err(format!("{REMOVE} must stand alone in its cell; to remove one value of several, delete it"));
        }
        let cells = RuleCells {
            field: old.filter(stands_twice).map_or(field.written.as_str(), |old| &old.exact_field),
            value: &old.map_or(NEW.into(), |old| as_value(&old.text)),
            new_value: &new_value,
            ..RuleCells::default()
        };
        let rule = ValueRule {
            ids: vec![id.to_owned()],
            ..cells.rule().map_err(|fault| fault.replace("new_value", &field.written))?
        };
        let damage = new.filter(|new| !new.is_exact && self.sheet.maker == Maker::Person).and_then(|new| {
            let old = old.map_or("", |old| &old.text);
            NewCell {
                column: &field.written,
                text: &new.text,
                typed: row.typed(*at),
                old,
                is_of_date: rule.is_of_date(),
            }
            .damage()
        });
        damage.map_or(Ok(rule), Err)
    }

    /// Fails if another column has changed the same words, as `name` and `name/namePart` may.
    fn note_edit(&mut self, id: &str, place: &str, column: usize) -> Result<(), String> {
        let is_part = |inner: &str, outer: &str| {
            inner.strip_prefix(outer).is_some_and(|rest| {
                !rest.contains('@')
                    && !["/role", "/affil", "/descr", "/display", "/nameId"]
                        .iter()
                        .any(|beside| rest.starts_with(beside))
            })
        };
        let edited = self.edited.entry(id.to_owned()).or_default();
        match edited
            .iter()
            .find(|(other, of)| *of != column && (other == place || is_part(other, place) || is_part(place, other)))
        {
            Some((_, other)) => {
                let [one, other] = [*other, column].map(|at| &self.fields[at].1.written);
                Err(format!("{one} and {other} both change the same value of {id}; change it in one of them"))
            }
            None => {
                edited.push((place.to_owned(), column));
                Ok(())
            }
        }
    }
}
