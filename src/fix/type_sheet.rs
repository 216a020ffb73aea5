//! A fix as a spreadsheet with the columns `id` and `type`.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::TripleChanges;
use super::content::Exclusion;
use super::ids::{self, IdFinder};
use super::keep::NewFix;
use super::refusal::refusal;
use super::sheet::{ID_HEADINGS, Sheet, TYPE_HEADINGS};
use crate::error::{Error, Result};
use crate::resource_type::{Code, Scheme, types_in_cell};
use crate::table::sheet::Row;
use crate::text::did_you_mean;
use crate::workspace::{Audit, Workspace};

struct TypeSheet<'a> {
    id: usize,
    types: usize,
    exclude: Option<usize>,
    header: &'a Row,
    ids: IdFinder<'a>,
}

/// What one row says.
enum RowMeaning {
    Blank,
    Types(Box<Audit>, Vec<Code>),
    Exclusion(Exclusion),
    /// Why its id finds no record, and the exclusion that can wait for one.
    Unmatched(String, Option<Exclusion>),
    Fault(String),
}

pub fn read_changes(workspace: &Workspace, sheet: &Sheet, fix: NewFix<'_>) -> Result<TripleChanges> {
    let columns = [sheet.column(&ID_HEADINGS)?, sheet.column(&TYPE_HEADINGS)?, sheet.column(&["exclude"])?];
    let [id, types] = [columns[0], columns[1]].map(Option::unwrap_or_default);
    let reader = TypeSheet { id, types, exclude: columns[2], header: &sheet.header, ids: IdFinder::new(workspace) };
    let mut asked =
        TripleChanges { warnings: Vec::from_iter(sheet.warn_of_unread_edits(&columns)?), ..TripleChanges::default() };
    let (mut faults, mut earlier) = (Vec::new(), FxHashMap::default());
    for row in &sheet.rows {
        let located = |fault: String| format!("{}:{}: {fault}", sheet.name, row.number);
        match reader.read(row, workspace)? {
            RowMeaning::Blank => asked.blank += 1,
            RowMeaning::Exclusion(exclusion) => asked.exclusions.push(exclusion),
            RowMeaning::Unmatched(fault, exclusion) if fix.skips_unmatched => {
                let outcome = if exclusion.is_some() {
                    "; the exclusion is kept for later harvests"
                } else {
                    "; the row was left out"
                };
                asked.warnings.push(located(fault) + outcome);
                asked.exclusions.extend(exclusion);
            }
            RowMeaning::Unmatched(fault, _) | RowMeaning::Fault(fault) => faults.push(located(fault)),
            RowMeaning::Types(audit, codes) => {
                let set = BTreeSet::from_iter(codes.iter().copied());
                match earlier.get(&audit.id) {
                    Some((_, same)) if *same == set => {}
                    Some((number, _)) => faults.push(located(format!(
                        "{} has another type in row {number}; separate several types with |",
                        audit.id
                    ))),
                    None => {
                        asked.set_types(&audit.id, &audit.typing, &codes, &workspace.rules.scheme);
                        earlier.insert(audit.id, (row.number, set));
                    }
                }
            }
        }
    }
    ids::drop_repeats(&mut asked.exclusions);
    if asked.changes.is_empty() && !ids::excludes_more(&asked.exclusions, workspace)? {
        asked.exclusions.clear();
    }
    refusal(sheet.name.as_ref(), &faults, "row").map(|()| asked)
}

impl TypeSheet<'_> {
    fn read(&self, row: &Row, workspace: &Workspace) -> Result<RowMeaning> {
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
        let reason = self.exclude.and_then(|at| ids::reason_to_exclude(row.cell(at)));
        if values.is_empty() && reason.is_none() {
            return Ok(RowMeaning::Blank);
        }
        let record = match (self.ids.find(given, row.typed(self.id))?, reason) {
            _ if given.is_empty() => Err("it has a type and no id".to_owned()),
            (Ok(id), Some(reason)) => return Ok(RowMeaning::Exclusion(Exclusion { id, reason })),
            (Ok(id), None) => {
                let audit = workspace.audit(&id)?.filter(|audit| audit.format.is_some());
                audit.ok_or_else(|| format!("{id} has no MODS, and can have no type"))
            }
            (Err(fault), None) if codes_of(&values, scheme).is_ok() => return Ok(RowMeaning::Unmatched(fault, None)),
            (Err(fault), None) => Err(fault),
            (Err(fault), Some(reason)) => {
                return Ok(RowMeaning::Unmatched(fault, Some(Exclusion { id: given.to_owned(), reason })));
            }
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
