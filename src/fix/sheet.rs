//! A fix as a spreadsheet with the columns `id` and `type`.

use std::collections::BTreeSet;
use std::path::Path;

use rustc_hash::FxHashMap;

use super::TripleChanges;
use super::refusal::refusal;
use super::value_sheet::FORMAT_AS_TEXT;
use crate::error::{Error, Result};
use crate::resource_type::{Code, Scheme, types_in_cell};
use crate::table::sheet::{self, Row, Typed};
use crate::text::{did_you_mean, fold};
use crate::workspace::{Audit, Workspace};

/// The best name first.
const ID_HEADINGS: [&str; 3] = ["id", "pid", "recordid"];
const TYPE_HEADINGS: [&str; 4] = ["type", "types", "resourcetype", "typeofresource"];
pub const SAVE_ONE_TAB: &str = "save the one that is meant as a file of its own";
/// A hint costs a pass over all ids, so only the first faults get one.
const MOST_HINTS: usize = 20;

struct TypeSheet {
    id: usize,
    types: usize,
    header: Row,
    rows: Vec<Row>,
}

/// What one row says.
enum RowMeaning {
    Blank,
    Types(Box<Audit>, Vec<Code>),
    Fault(String),
}

pub fn read_changes(workspace: &Workspace, path: &Path, readings: Vec<Vec<Row>>) -> Result<TripleChanges> {
    let (sheet, scheme) = (TypeSheet::find(path, readings)?, &workspace.rules.scheme);
    let (mut asked, mut faults, mut earlier) = (TripleChanges::default(), Vec::new(), FxHashMap::default());
    // Sheets that were pasted together repeat their header.
    for row in sheet.rows.iter().filter(|row| row.cells != sheet.header.cells) {
        let fault = match sheet.read(row, workspace, faults.len() < MOST_HINTS)? {
            RowMeaning::Blank => {
                asked.blank += 1;
                continue;
            }
            RowMeaning::Fault(fault) => fault,
            RowMeaning::Types(audit, codes) => {
                let set = BTreeSet::from_iter(codes.iter().copied());
                match earlier.get(&audit.id) {
                    Some((_, same)) if *same == set => continue,
                    Some((number, _)) => {
                        format!("{} has another type in row {number}; separate several types with |", audit.id)
                    }
                    None => {
                        asked.set_types(&audit.id, &audit.typing, &codes, scheme);
                        earlier.insert(audit.id, (row.number, set));
                        continue;
                    }
                }
            }
        };
        faults.push(format!("{}:{}: {fault}", path.display(), row.number));
    }
    refusal(path, &faults, "row").map(|()| asked)
}

impl TypeSheet {
    /// Finds the one tab, or the one separator of a text file, that gives a row with both headings.
    fn find(path: &Path, readings: Vec<Vec<Row>>) -> Result<Self> {
        let refuse = |message: &str, help: &str| Error::input(message).in_file(path.display()).with_help(help);
        let with_headings = |readings: Vec<Vec<Row>>| {
            let sheets = readings.into_iter().filter_map(Self::below_header).collect::<Option<Vec<_>>>();
            sheets
                .ok_or_else(|| refuse("two columns are called `id`, or two `type`", "rename the one that is not meant"))
        };
        let mut sheets = with_headings(readings)?;
        if sheets.is_empty() {
            sheets = with_headings(sheet::rare_readings(path)?)?;
            sheets.truncate(1);
        }
        if sheets.iter().filter(|sheet| !sheet.rows.is_empty()).count() > 1 {
            return Err(refuse("several tabs have the columns `id` and `type`", SAVE_ONE_TAB));
        }
        let message = "no row has the headings `id` and `type`, or `field`, `value` and `new_value`";
        let help = "start from `modsgraph report suggestions -o sheet.csv` or `report value-suggestions`; \
            a SPARQL Update must be in a .ru file";
        sheets.into_iter().max_by_key(|sheet| sheet.rows.len()).ok_or_else(|| refuse(message, help))
    }

    /// None if there is no header, and Some(None) if it has a heading twice.
    fn below_header(rows: Vec<Row>) -> Option<Option<Self>> {
        let columns = |row: &Row, headings: &[&str]| {
            let named = |heading| Vec::from_iter((0..row.cells.len()).filter(|at| fold(row.cell(*at)) == heading));
            headings.iter().copied().map(named).find(|columns| !columns.is_empty())
        };
        let mut rows = rows.into_iter();
        let (ids, types, header) =
            rows.find_map(|row| Some((columns(&row, &ID_HEADINGS)?, columns(&row, &TYPE_HEADINGS)?, row)))?;
        let (&[id], &[types]) = (&ids[..], &types[..]) else { return Some(None) };
        Some(Some(Self { id, types, header, rows: rows.collect() }))
    }

    fn read(&self, row: &Row, workspace: &Workspace, hints: bool) -> Result<RowMeaning> {
        let (scheme, width) = (&workspace.rules.scheme, self.header.cells.len());
        if let Some(id) = self.id_within_cell(row, workspace)? {
            let fault = format!("a quotation mark is not closed, so a cell runs on into the row of {id}");
            return Ok(RowMeaning::Fault(fault));
        }
        // Typed by hand, `software, multimedia` has no quotes around it.
        let (cell, next) = (row.cell(self.types), row.cell(self.types + 1));
        let joined = format!("{cell}, {next}");
        let is_split =
            row.cells.len() > width && !cell.is_empty() && !next.is_empty() && scheme.read_any(&joined).is_some();
        if row.cells.iter().skip(width + usize::from(is_split)).any(|cell| scheme.code_of_mods_value(cell).is_some()) {
            let fault = "it has a type beyond the last column; separate several types with |";
            return Ok(RowMeaning::Fault(fault.to_owned()));
        }
        let (given, values) = (row.cell(self.id), types_in_cell(if is_split { &joined } else { cell }));
        if values.is_empty() {
            return Ok(RowMeaning::Blank);
        }
        let record = match workspace.find(given)? {
            Some(audit) if audit.format.is_some() => Ok(audit),
            Some(audit) => Err(format!("{} has no MODS, and can have no type", audit.id)),
            None if row.typed(self.id) == Some(Typed::Date) => {
                Err(format!("the spreadsheet has made a date of its id ({given}); {FORMAT_AS_TEXT}"))
            }
            None if given.is_empty() => Err("it has a type and no id".to_owned()),
            None => Err(format!("the workspace has no record \"{given}\"{}", hint(workspace, given, hints)?)),
        };
        Ok(match (record, codes_of(&values, scheme)) {
            (Ok(audit), Ok(codes)) => RowMeaning::Types(Box::new(audit), codes),
            (Err(first), Err(second)) => RowMeaning::Fault(format!("{first}; {second}")),
            (Err(fault), _) | (_, Err(fault)) => RowMeaning::Fault(fault),
        })
    }

    /// The id of a row that stands within a cell of this one.
    fn id_within_cell(&self, row: &Row, workspace: &Workspace) -> Result<Option<String>> {
        for line in row.cells.iter().flat_map(|cell| cell.lines().skip(1)) {
            let cells: Vec<_> = line.split([',', ';', '\t']).collect();
            if cells.len() >= self.header.cells.len()
                && let Some(audit) = workspace.find(cells[self.id])?
            {
                return Ok(Some(audit.id));
            }
        }
        Ok(None)
    }
}

fn codes_of(values: &[&str], scheme: &Scheme) -> Result<Vec<Code>, String> {
    let fault = |value: &str, error: Error| {
        let guess = did_you_mean(value, scheme.codes().map(|code| scheme.name(code)));
        format!("{error}; {guess}").trim_end_matches([' ', ';']).to_owned()
    };
    values.iter().map(|value| scheme.resolve(value).map_err(|error| fault(value, error))).collect()
}

fn hint(workspace: &Workspace, given: &str, looks: bool) -> Result<String> {
    let similar = if looks { workspace.similar_id(given)? } else { None };
    let is_number = given.parse::<f64>().is_ok();
    Ok(match similar {
        Some(id) => format!("; did you mean \"{id}\"?"),
        None if is_number => "; a spreadsheet may have changed it, so format the column as text".to_owned(),
        None => String::new(),
    })
}
