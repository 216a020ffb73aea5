//! Reads a sheet of value fixes: the columns `field`, `value`, and one or more that start with `new_`.

use rustc_hash::FxHashMap;

use crate::mods::date_text;
use crate::table::sheet::{Row, Typed, unguard_formula};
use crate::text::fold;
use crate::text::time::now_as_text;
use crate::values::{ValueRule, normal_field};

const COLUMNS: [&str; 7] = ["field", "value", "iri", "collection", "newvalue", "newiri", "newkind"];
const FIELD: usize = 0;
const VALUE: usize = 1;
const NEW_VALUE: usize = 4;
/// Reports write these for the librarian to read.
const REMARKS: [&str; 5] = ["records", "confidence", "evidence", "restricted", "private"];

pub struct ValueSheet {
    /// Where each of [`COLUMNS`] stands.
    columns: [Option<usize>; 7],
    header: Row,
    rows: Vec<Row>,
}

/// A rule, and where it comes from.
#[derive(Debug, Clone)]
pub struct Line {
    pub number: u64,
    pub rule: ValueRule,
    /// What a spreadsheet has made of the `value`, if it is no longer text.
    pub typed: Option<Typed>,
}

#[derive(Debug, Default)]
pub struct ValueLines {
    pub lines: Vec<Line>,
    /// A row's number, and what is wrong with it.
    pub faults: Vec<(u64, String)>,
    /// The rows that ask for nothing new.
    pub blank: u64,
    /// The rows that ask for something, though their report was not sure of it.
    pub unsure: u64,
    pub ignored_columns: Vec<String>,
}

impl ValueSheet {
    pub fn is_header(row: &Row) -> bool {
        let has = |name: &&str| row.cells.iter().any(|cell| fold(cell) == *name);
        COLUMNS[..2].iter().all(has) && COLUMNS[NEW_VALUE..].iter().any(has)
    }

    /// None if there is no header. Fails with a heading that stands twice.
    pub fn below_header(rows: Vec<Row>) -> Option<Result<Self, String>> {
        let mut rows = rows.into_iter();
        let header = rows.find(Self::is_header)?;
        let places = |name: &str| Vec::from_iter((0..header.cells.len()).filter(|at| fold(header.cell(*at)) == name));
        if let Some(twice) = COLUMNS.into_iter().map(places).find(|places| places.len() > 1) {
            return Some(Err(header.cell(twice[0]).to_owned()));
        }
        Some(Ok(Self { columns: COLUMNS.map(|name| places(name).pop()), header, rows: rows.collect() }))
    }

    pub fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    pub fn lines(&self) -> ValueLines {
        let is_ignored = |at: &usize| !self.columns.contains(&Some(*at)) && !self.header.cell(*at).is_empty();
        let mut ignored: Vec<_> =
            (0..self.header.cells.len()).filter(is_ignored).map(|at| self.header.cell(at).to_owned()).collect();
        // A misspelt `new_` column is the one that matters.
        ignored.sort_by_key(|name| REMARKS.contains(&fold(name).as_str()));
        let (mut read, mut earlier) =
            (ValueLines { ignored_columns: ignored, ..ValueLines::default() }, FxHashMap::default());
        let confidence = self.header.cells.iter().position(|cell| fold(cell) == "confidence");
        let is_unsure =
            |row: &Row| confidence.is_some_and(|at| ["low", "medium"].contains(&fold(row.cell(at)).as_str()));
        // Sheets that were pasted together repeat their header.
        for row in self.rows.iter().filter(|row| row.cells != self.header.cells) {
            match self.line(row) {
                Ok(None) => read.blank += 1,
                Err(fault) => read.faults.push((row.number, fault)),
                Ok(Some(line)) => {
                    read.unsure += u64::from(is_unsure(row));
                    let ValueRule { field, value, iri, collections, .. } = line.rule.clone();
                    let at = *earlier.entry((field, value, iri, collections)).or_insert(read.lines.len());
                    match read.lines.get(at) {
                        None => read.lines.push(line),
                        Some(first) if first.rule.says_the_same(&line.rule) => {}
                        Some(Line { number, .. }) => {
                            let fault = format!("row {number} changes the same value in another way; keep one of them");
                            read.faults.push((row.number, fault));
                        }
                    }
                }
            }
        }
        read
    }

    fn line(&self, row: &Row) -> Result<Option<Line>, String> {
        let cells = self.columns.map(|column| column.map(|column| unguard_formula(row.cell(column))));
        let [field, value, iri, collection, new_value, new_iri, new_kind] = cells;
        let new = [new_value, new_iri, new_kind].map(Option::unwrap_or_default);
        if row.cells.iter().skip(self.header.cells.len()).any(|cell| !cell.is_empty()) && !row.is_from_workbook {
            return Err("it has more cells than the header; put a value with a comma in double quotes".to_owned());
        } else if row.cells.iter().any(|cell| cell.lines().skip(1).any(|line| self.is_row(line, row))) {
            return Err("a quotation mark is not closed, so a cell runs on into the next row".to_owned());
        } else if new.iter().all(|cell| cell.is_empty()) {
            return Ok(None);
        }
        let [field, value, collection] = [field, value, collection].map(Option::unwrap_or_default);
        let (rule, text) = (ValueRule::from_cells(field, value, iri, collection, new)?, new[0]);
        let typed = |column: usize| row.typed(self.columns[column]?);
        let had_leading_zero = rule.value.as_deref().is_some_and(|old| old.starts_with('0'));
        let is_meant = |typed: Typed| match typed {
            // `1947-02` and `1-2` become dates too, on the first of a month or in the year that they were typed.
            Typed::Date => {
                rule.is_of_date() && text.len() == 10 && !text.ends_with("-01") && text[..4] < now_as_text()[..4]
            }
            Typed::Number => text.len() < 16 && !text.contains('.') && !had_leading_zero,
            Typed::Other => false,
        };
        if let Some(typed) = typed(NEW_VALUE).filter(|typed| !is_meant(*typed)) {
            return Err(format!("the spreadsheet has made {} of new_value ({text}); {FORMAT_AS_TEXT}", typed.name()));
        }
        if rule.is_of_date() && is_mangled_date(text) {
            return Err(format!(
                "new_value ({text}) is no certain date, and a spreadsheet may have made it of one; write it like 1936-02-14, and {FORMAT_AS_TEXT}"
            ));
        }
        Ok((!rule.is_idle()).then(|| Line { number: row.number, typed: typed(VALUE), rule }))
    }

    /// True if a line within a cell looks like another row.
    fn is_row(&self, line: &str, row: &Row) -> bool {
        let cells: Vec<_> = line.split([',', ';', '\t']).collect();
        let field = |at: usize| {
            self.rows.iter().take(100).chain([row]).any(|other| normal_field(other.cell(at)) == normal_field(cells[at]))
        };
        !row.is_from_workbook && cells.len() >= self.header.cells.len() && self.columns[FIELD].is_some_and(field)
    }
}

pub const FORMAT_AS_TEXT: &str = "format the column as text and type it again, or start from a report in .xlsx";

/// As a spreadsheet saves a date in CSV: a count of days, or a day and a month that may stand in either order.
fn is_mangled_date(text: &str) -> bool {
    let numbers: Vec<_> = text.split(['/', '.']).collect();
    numbers.iter().all(|number| number.parse::<u32>().is_ok())
        && (numbers.len() == 3 || (numbers.len() == 1 && text.len() == 5))
        && date_text::from_prose(text).is_none()
}
