//! Reads a sheet of records, and makes rules of the cells that differ from their records.

use rustc_hash::FxHashMap;

use super::ids::{IdFinder, reason_to_exclude};
use super::keep::NewFix;
use super::lines::{RuleLines, RulePlace};
use super::record_cell::{Current, RecordCell};
use super::sheet::{ID_HEADINGS, Maker, Sheet};
use crate::advice;
use crate::error::Result;
use crate::record::{Audience, CutRecord};
use crate::table::escape::REMOVE;
use crate::table::sheet::Row;
use crate::text::{counted, fold, nearest};
use crate::values::{Field, record_cells, schema_fields};
use crate::workspace::{Selection, Workspace};

/// `report records` writes these beside the fields.
const REMARKS: [&str; 4] = ["collection", "restricted", "private", "version"];
const ROWS_AT_ONCE: usize = 10_000;

/// These stand in a name, and are no part of its heading.
const BESIDE_HEADINGS: [&str; 5] = ["/role", "/affiliation", "/description", "/displayForm", "/nameIdentifier"];

struct RecordSheet<'a> {
    sheet: &'a Sheet,
    version: Option<usize>,
    fields: &'a [(usize, Field)],
    may_make_public: bool,
    lines: RuleLines,
    /// By id, the values that have been changed so far: where each stands, and its column.
    edited: FxHashMap<String, Vec<(String, usize)>>,
    emptied_cells: u64,
}

pub fn read_lines(sheet: &Sheet, ids: &IdFinder<'_>, fix: NewFix<'_>) -> Result<RuleLines> {
    let (id, version, exclude) =
        (sheet.column(&ID_HEADINGS)?, sheet.column(&["version"])?, sheet.column(&["exclude"])?);
    let fields = fields_of(sheet, &[id, exclude], ids.workspace)?;
    let mut reader = RecordSheet {
        sheet,
        version,
        fields: &fields,
        may_make_public: fix.makes_public,
        lines: RuleLines::default(),
        edited: FxHashMap::default(),
        emptied_cells: 0,
    };
    let current = |record: &CutRecord<'_>| {
        record.mods().map(|top| Vec::from_iter(fields.iter().map(|(_, field)| Current::read(record, top, field))))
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

/// True if it has fields of MODS as headings, and nothing else but its id and our remarks.
pub fn has_only_fields(sheet: &Sheet) -> bool {
    let is_other = |name: &&String| !REMARKS.iter().chain(&ID_HEADINGS).any(|known| fold(name) == *known);
    let mut others = sheet.header.cells.iter().filter(is_other).peekable();
    others.peek().is_some() && others.all(|name| Field::is_fillable(name))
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
        let (version, rules_before) = (self.sheet.cell(row, self.version), self.lines.places.len());
        let faults = match record {
            _ if !version.is_empty() && !record_cells::is_version(version) => {
                vec![
                    "its version is not as `report records` wrote it; empty it to apply the row as it stands"
                        .to_owned(),
                ]
            }
            None => vec![format!("{id} has no MODS, so it can only be typed or excluded")],
            Some(record) => record
                .iter()
                .enumerate()
                .filter_map(|(column, current)| self.read_cell(row, id, column, current).err())
                .collect(),
        };
        self.lines.blank += u64::from(faults.is_empty() && rules_before == self.lines.places.len());
        self.lines.faults.extend(faults.into_iter().map(|fault| (row.number, fault)));
    }

    fn read_cell(&mut self, row: &Row, id: &str, column: usize, current: &Current) -> Result<(), String> {
        let (at, field) = &self.fields[column];
        let cell = RecordCell {
            id,
            field,
            current,
            text: self.sheet.cell(row, Some(*at)),
            typed: row.typed(*at),
            then: record_cells::digest_in(self.sheet.cell(row, self.version), field),
            may_be_damaged: self.sheet.maker == Maker::Person,
            may_make_public: self.may_make_public,
        };
        self.emptied_cells += u64::from(cell.is_emptied());
        for (rule, place) in cell.rules()? {
            place.map(|place| self.note_edit(id, place, column)).transpose()?;
            self.lines.add(rule, RulePlace { row: row.number, typed: None });
        }
        Ok(())
    }

    /// Fails if another column has changed the same words, as `name` and `name/namePart` may.
    fn note_edit(&mut self, id: &str, place: &str, column: usize) -> Result<(), String> {
        let is_beside = |rest: &str| rest.contains('@') || BESIDE_HEADINGS.iter().any(|step| rest.starts_with(step));
        let is_within = |inner: &str, outer: &str| inner.strip_prefix(outer).is_some_and(|rest| !is_beside(rest));
        let edited = self.edited.entry(id.to_owned()).or_default();
        let mut of_others = edited.iter().filter(|(_, other)| *other != column);
        if let Some((_, other)) = of_others.find(|(other, _)| is_within(other, place) || is_within(place, other)) {
            let [one, other] = [*other, column].map(|at| &self.fields[at].1.written);
            return Err(format!("{one} and {other} both change the same value of {id}; change it in one of them"));
        }
        edited.push((place.to_owned(), column));
        Ok(())
    }
}
