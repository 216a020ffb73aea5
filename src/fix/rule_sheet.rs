//! Reads a sheet of rules, or one of exclusions.

use super::damage::NewCell;
use super::ids::{IdFinder, reason_to_exclude};
use super::lines::{RuleLines, RulePlace};
use super::sheet::{self, ID_HEADINGS, Maker, Sheet, SheetKind};
use crate::error::{Error, Result};
use crate::table::escape::{ANY, split_cell};
use crate::table::sheet::{Row, unguard_formula};
use crate::text::{counted, did_you_mean, fold, is_invisible};
use crate::values::{RuleCells, ValueRule, needed_exceptions, new_texts, normal_field};

const NEW_COLUMNS: [&str; 4] = ["new_value", "new_iri", "new_kind", "new_field"];
/// Our own sheets have these for the librarian to read.
const REMARKS: [&str; 6] = ["records", "confidence", "evidence", "restricted", "private", "recordsnow"];

struct RuleSheet<'a> {
    sheet: &'a Sheet,
    columns: RuleCells<Option<usize>>,
    exclude: Option<usize>,
    /// None if the ids are kept as they are written.
    ids: Option<&'a IdFinder<'a>>,
}

/// The rule of one row.
struct RowRule {
    rule: ValueRule,
    place: RulePlace,
    /// What is wrong with each of its ids that finds no record.
    unknown_ids: Vec<String>,
}

impl RowRule {
    fn add_to(self, lines: &mut RuleLines) {
        let row = self.place.row;
        lines.unmatched.extend(self.unknown_ids.into_iter().map(|fault| (row, fault)));
        lines.add(self.rule, self.place);
    }
}

pub fn read_lines(sheet: &Sheet, ids: Option<&IdFinder<'_>>) -> Result<RuleLines> {
    let (reader, warning) = RuleSheet::new(sheet, ids)?;
    let (mut lines, mut exceptions, mut unsure) = (RuleLines::default(), Vec::new(), 0);
    lines.warnings.extend(warning);
    let confidence = sheet.header.cells.iter().position(|cell| fold(cell) == "confidence");
    for row in &sheet.rows {
        let count = lines.places.len();
        reader.read(row, &mut lines, &mut exceptions)?;
        unsure += u64::from(
            lines.places.len() > count && ["low", "medium"].contains(&fold(sheet.cell(row, confidence)).as_str()),
        );
    }
    add_exceptions(exceptions, &mut lines)?;
    if unsure > 0 {
        let advice = "Every row counts, so delete those that you do not want";
        lines.warnings.push(format!("the sheet has {} of low or medium confidence. {advice}", counted(unsure, "row")));
    }
    Ok(lines)
}

/// A row that gives a value its own text asks for nothing new, unless a wider row would change that value.
fn add_exceptions(exceptions: Vec<RowRule>, lines: &mut RuleLines) -> Result<()> {
    let rules = Vec::from_iter(exceptions.iter().map(|exception| &exception.rule));
    let needed = needed_exceptions(&lines.content.rules, &rules).map_err(Error::internal)?;
    for (exception, is_needed) in exceptions.into_iter().zip(needed) {
        if is_needed {
            exception.add_to(lines);
        } else {
            lines.blank += 1;
        }
    }
    Ok(())
}

impl<'a> RuleSheet<'a> {
    /// Also gives the warning about ignored columns.
    fn new(sheet: &'a Sheet, ids: Option<&'a IdFinder<'a>>) -> Result<(Self, Option<String>)> {
        let (id, exclude) = (sheet.column(&ID_HEADINGS)?, sheet.column(&["exclude"])?);
        if sheet.kind == SheetKind::Exclusions {
            let columns = RuleCells { id, ..RuleCells::default() };
            return Ok((Self { sheet, columns, exclude, ids }, sheet.warn_of_unread_edits(&[id, exclude])?));
        }
        let mut used = vec![id, exclude];
        let mut column = |name: &str| sheet.column(&[name]).inspect(|at| used.push(*at));
        let columns = RuleCells {
            id,
            collection: column("collection")?,
            direct_members: column("directmembers")?,
            condition: column("where")?,
            field: column("field")?,
            value: column("value")?,
            pattern: column("pattern")?,
            iri: Some(column("iri")?),
            new_value: column("newvalue")?,
            new_iri: column("newiri")?,
            new_kind: column("newkind")?,
            new_field: column("newfield")?,
        };
        let others = Vec::from_iter(
            sheet.other_columns(&used).map(|(_, name)| name).filter(|name| !REMARKS.contains(&fold(name).as_str())),
        );
        if let Some(unknown) = others.iter().find(|name| sheet::is_new_column(name)) {
            let help =
                format!("{}A sheet of rules may have {}", did_you_mean(unknown, NEW_COLUMNS), NEW_COLUMNS.join(", "));
            return Err(sheet.refuse(format!("there is no column `{unknown}`, so nothing was applied"), help));
        } else if columns.value.or(columns.pattern).is_none() {
            let help = format!("add it, and write {ANY} in it for every value of the field, or (new) to add one");
            return Err(sheet.refuse("the sheet has a column `field`, and none called `value`", help));
        }
        let warning = sheet::ignored(&others);
        Ok((Self { sheet, columns, exclude, ids }, warning))
    }

    fn cells<'r>(&self, row: &'r Row) -> RuleCells<&'r str> {
        let (columns, cell) = (&self.columns, |column| self.sheet.cell(row, column));
        // Spaces count in a pattern and its replacement, unless the whole sheet is padded with them.
        let is_padded = [columns.field, columns.pattern, columns.new_value]
            .iter()
            .flatten()
            .any(|at| self.sheet.header.untrimmed(*at) != self.sheet.header.cell(*at))
            || columns.field.is_some_and(|at| row.untrimmed(at) != row.cell(at));
        let spaced = |column: Option<usize>| {
            column.filter(|_| !is_padded).map_or(cell(column), |at| unguard_formula(row.untrimmed(at)))
        };
        let has_pattern = !cell(columns.pattern).is_empty()
            || (cell(columns.value).is_empty() && !spaced(columns.pattern).is_empty());
        // A row may only take an invisible character off the end of its value.
        let is_same = cell(columns.value) == cell(columns.new_value);
        let unseen = Some(spaced(columns.value).trim()).filter(|value| is_same && value.contains(is_invisible));
        RuleCells {
            id: cell(columns.id),
            collection: cell(columns.collection),
            direct_members: cell(columns.direct_members),
            condition: cell(columns.condition),
            field: cell(columns.field),
            value: unseen.unwrap_or(cell(columns.value)),
            pattern: if has_pattern { spaced(columns.pattern) } else { "" },
            iri: columns.iri.flatten().map(|at| cell(Some(at))),
            new_value: if has_pattern { spaced(columns.new_value) } else { cell(columns.new_value) },
            new_iri: cell(columns.new_iri),
            new_kind: cell(columns.new_kind),
            new_field: cell(columns.new_field),
        }
    }

    fn read(&self, row: &Row, lines: &mut RuleLines, exceptions: &mut Vec<RowRule>) -> Result<()> {
        let (cells, reason) = (self.cells(row), reason_to_exclude(self.sheet.cell(row, self.exclude)));
        let is_about_values = !cells.asks_nothing()
            || [cells.field, cells.value, cells.pattern, cells.condition].iter().any(|cell| !cell.is_empty());
        let rule = match (self.broken_row(row), &reason) {
            (Some(fault), _) => Err(fault),
            (_, Some(_)) if is_about_values => {
                Err("exclude goes with id alone; put the rule in a row of its own".to_owned())
            }
            (_, Some(_)) if split_cell(cells.id).is_empty() => Err("it has exclude and no id".to_owned()),
            (_, Some(_)) => Ok(ValueRule {
                ids: split_cell(cells.id).into_iter().map(|id| id.text).collect(),
                ..ValueRule::default()
            }),
            (_, None) if cells.asks_nothing() => Ok(ValueRule::default()),
            (_, None) => cells.rule().and_then(|rule| self.damage(row, cells.new_value, &rule).map_or(Ok(rule), Err)),
        };
        let mut rule = match rule {
            Ok(rule) if reason.is_some() || !rule.is_idle() || rule.is_exception() => rule,
            outcome => {
                lines.blank += u64::from(outcome.is_ok());
                lines.faults.extend(outcome.err().map(|fault| (row.number, fault)));
                return Ok(());
            }
        };
        // An id may have a bar in it.
        if rule.ids.len() > 1 && self.ids.is_some_and(|ids| ids.knows(cells.id)) {
            rule.ids = vec![cells.id.to_owned()];
        }
        let mut unknown_ids = Vec::new();
        for (given, ids) in rule.ids.iter_mut().filter_map(|given| Some((given, self.ids?))) {
            match ids.find(given, self.columns.id.and_then(|at| row.typed(at)))? {
                Ok(id) => *given = id,
                Err(fault) => unknown_ids.push(fault),
            }
        }
        let place = RulePlace { row: row.number, typed: self.columns.value.and_then(|at| row.typed(at)) };
        match reason {
            Some(reason) => {
                lines.unmatched.extend(unknown_ids.into_iter().map(|fault| (row.number, fault)));
                rule.ids.into_iter().for_each(|id| lines.exclude(id, &reason));
            }
            None if rule.is_exception() => exceptions.push(RowRule { rule, place, unknown_ids }),
            None => RowRule { rule, place, unknown_ids }.add_to(lines),
        }
        Ok(())
    }

    fn broken_row(&self, row: &Row) -> Option<String> {
        let Some(at) = self.columns.field else {
            return self.sheet.broken_row(row, self.columns.id?, |id| self.ids.is_some_and(|ids| ids.knows(id)));
        };
        let others = || self.sheet.rows.iter().take(100).chain([row]);
        self.sheet
            .broken_row(row, at, |field| others().any(|other| normal_field(other.cell(at)) == normal_field(field)))
    }

    fn damage(&self, row: &Row, cell: &str, rule: &ValueRule) -> Option<String> {
        let (typed, old) = (self.columns.new_value.and_then(|at| row.typed(at)), rule.value.text().unwrap_or_default());
        let texts = new_texts(cell).into_iter().filter(|text| !text.is_exact && self.sheet.maker == Maker::Person);
        let is_of_date = rule.is_of_date();
        Vec::from_iter(texts)
            .iter()
            .find_map(|new| NewCell { column: "new_value", text: &new.text, typed, old, is_of_date }.damage())
    }
}
