//! Finds the sheet in a file, and tells by its headings what kind it is.

use std::path::Path;

use crate::error::{Error, Result};
use crate::table::Table;
use crate::table::sheet::{self, Row, guard_formula, unguard_formula};
use crate::text::fold;
use crate::values::{Field, record_cells};

/// The best name first.
pub const ID_HEADINGS: [&str; 5] = ["id", "pid", "recordid", "ids", "pids"];
pub const TYPE_HEADINGS: [&str; 4] = ["type", "types", "resourcetype", "typeofresource"];
pub const FORMAT_AS_TEXT: &str = "format the column as text and type it again, or start from a report in .xlsx";
/// A hint costs a pass over all ids or values, so only the first faults get one.
pub const MOST_HINTS: usize = 20;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum SheetKind {
    Rules,
    Types,
    Exclusions,
    Records,
}

/// What has made a sheet.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Maker {
    /// A person or her spreadsheet, whose slips are looked for.
    Person,
    /// A query, or `save`. Its cells count as they stand.
    Program,
}

pub struct Sheet {
    pub name: String,
    pub kind: SheetKind,
    pub maker: Maker,
    pub header: Row,
    pub rows: Vec<Row>,
}

pub fn is_new_column(heading: &str) -> bool {
    let rest = heading.get(..3).filter(|start| start.eq_ignore_ascii_case("new")).map(|_| &heading[3..]);
    rest.is_some_and(|rest| {
        rest.starts_with(['_', ' ', '-']) || ["value", "iri", "kind", "field"].contains(&fold(rest).as_str())
    })
}

impl SheetKind {
    /// In the order in which they are tried.
    const ALL: [Self; 4] = [Self::Rules, Self::Types, Self::Exclusions, Self::Records];

    fn has_header(self, row: &Row) -> bool {
        let has = |names: &[&str]| row.cells.iter().any(|cell| cell.len() < 40 && names.contains(&fold(cell).as_str()));
        match self {
            Self::Rules => {
                has(&["field"])
                    && (has(&["value", "pattern"]) || !Self::Types.has_header(row))
                    && (row.cells.iter().any(|cell| is_new_column(cell)) || has(&["exclude"]))
            }
            Self::Types => has(&ID_HEADINGS) && has(&TYPE_HEADINGS),
            Self::Exclusions => has(&ID_HEADINGS) && has(&["exclude"]),
            Self::Records => {
                has(&ID_HEADINGS) && !has(&["field"]) && row.cells.iter().filter(|cell| !cell.is_empty()).count() > 1
            }
        }
    }

    fn headings(self) -> &'static str {
        [
            "the columns `field` and `value`",
            "the columns `id` and `type`",
            "the columns `id` and `exclude`",
            "a column `id`",
        ][self as usize]
    }
}

impl Sheet {
    /// Finds the one tab, or the one separator of a text file, that gives a row of headings.
    pub fn read(path: &Path) -> Result<Self> {
        let (name, readings) = (path.display().to_string(), sheet::readings(path)?);
        Self::among(&name, readings, Maker::Person).or_else(|error| {
            let rare = sheet::rare_readings(path)?
                .into_iter()
                .find_map(|rows| Self::among(&name, vec![rows], Maker::Person).ok());
            rare.filter(|sheet| sheet.kind == SheetKind::Types).ok_or(error)
        })
    }

    pub fn from_table(name: &str, table: &Table) -> Result<Self> {
        let header = Row::new(1, table.columns.iter().map(String::as_str));
        let rows = (2..).zip(&table.rows).map(|(number, row)| {
            Row::new(number, Vec::from_iter(row.texts().map(guard_formula)).iter().map(|cell| &**cell))
        });
        Self::among(name, vec![[header].into_iter().chain(rows).collect()], Maker::Program)
    }

    pub fn among(name: &str, readings: Vec<Vec<Row>>, maker: Maker) -> Result<Self> {
        // A title or notes may stand above the headings, but not a whole sheet.
        const LAST_HEADER_ROW: usize = 1000;
        let header_in =
            |rows: &[Row], kind: SheetKind| rows.iter().take(LAST_HEADER_ROW).position(|row| kind.has_header(row));
        let refuse = |message: &str, help: &str| Error::input(message).in_file(name).with_help(help);
        let Some(kind) =
            SheetKind::ALL.into_iter().find(|kind| readings.iter().any(|rows| header_in(rows, *kind).is_some()))
        else {
            let message =
                "no row has the headings `id` and `type`, or `field`, `value` and `new_value`, or `id` and some fields";
            let help = "start from `modsgraph report suggestions -o sheet.csv`, `report values` or `report records`; \
                a SPARQL query must be in a .rq file, and an update in a .ru file";
            return Err(refuse(message, help));
        };
        let mut sheets = Vec::from_iter(readings.into_iter().filter_map(|mut rows| {
            let mut below = rows.split_off(header_in(&rows, kind)? + 1);
            let header = rows.pop()?;
            // Sheets that were pasted together repeat their header.
            below.retain(|row| row.cells != header.cells);
            Some(Self { name: name.to_owned(), kind, maker, header, rows: below })
        }));
        sheets.sort_by_key(|sheet| sheet.rows.is_empty());
        if sheets.get(1).is_some_and(|second| !second.rows.is_empty()) {
            return Err(refuse(
                &format!("several tabs have {}", kind.headings()),
                "save the one that is meant as a file of its own",
            ));
        }
        let mut sheet = sheets.swap_remove(0);
        if kind != SheetKind::Rules && sheet.has_versions()? {
            sheet.kind = SheetKind::Records;
        }
        Ok(sheet)
    }

    /// True if `report records` wrote it. Its column `typeOfResource` is then a field like the others.
    fn has_versions(&self) -> Result<bool> {
        let is_ours = |at| self.rows.iter().any(|row| record_cells::is_version(row.cell(at)));
        Ok(self.column(&TYPE_HEADINGS[..3])?.is_none() && self.column(&["version"])?.is_some_and(is_ours))
    }

    pub fn refuse(&self, message: impl std::fmt::Display, help: impl std::fmt::Display) -> Error {
        Error::input(message).in_file(&self.name).with_help(help)
    }

    /// The column with the first of these names that any has, in folded form. Fails if two have it.
    pub fn column(&self, names: &[&str]) -> Result<Option<usize>> {
        let named = |name: &&str| {
            Vec::from_iter((0..self.header.cells.len()).filter(|at| fold(self.header.cell(*at)) == **name))
        };
        match names.iter().map(named).find(|columns| !columns.is_empty()).as_deref() {
            Some([first, _, ..]) => Err(self.refuse(
                format!("two columns are called `{}`", self.header.cell(*first)),
                "rename the one that is not meant",
            )),
            columns => Ok(columns.map(|columns| columns[0])),
        }
    }

    /// The columns that have a heading, but for these.
    pub fn other_columns<'s>(&'s self, used: &'s [Option<usize>]) -> impl Iterator<Item = (usize, &'s str)> {
        self.header
            .cells
            .iter()
            .map(String::as_str)
            .enumerate()
            .filter(|(at, name)| !name.is_empty() && !used.contains(&Some(*at)))
    }

    /// For a sheet of types or exclusions, which may be any report: warns of the columns that look like edits.
    pub fn warn_of_unread_edits(&self, used: &[Option<usize>]) -> Result<Option<String>> {
        let filled = Vec::from_iter(
            self.other_columns(used).filter(|(at, _)| self.rows.iter().any(|row| !row.cell(*at).is_empty())),
        );
        if let Some((_, name)) =
            filled.iter().find(|(_, name)| is_new_column(name) || ["where", "pattern"].contains(&fold(name).as_str()))
        {
            let help = "rename it, or make a sheet of rules with the columns `field`, `value` and `new_value`";
            return Err(self
                .refuse(format!("the column `{name}` means nothing in a sheet with {}", self.kind.headings()), help));
        }
        Ok(ignored(&Vec::from_iter(filled.into_iter().map(|(_, name)| name).filter(|name| Field::is_fillable(name)))))
    }

    /// Empty where the sheet lacks the column.
    pub fn cell<'r>(&self, row: &'r Row, column: Option<usize>) -> &'r str {
        column.map_or("", |at| {
            unguard_formula(if self.maker == Maker::Program { row.untrimmed(at) } else { row.cell(at) })
        })
    }

    /// What a hand has done to the row's commas or quotes. `is_key` knows the cells of the column `key`.
    pub fn broken_row(&self, row: &Row, key: usize, is_key: impl Fn(&str) -> bool) -> Option<String> {
        let (width, mut lines) = (self.header.cells.len(), row.cells.iter().flat_map(|cell| cell.lines().skip(1)));
        let is_row = |line: &str| {
            let cells: Vec<_> = line.split([',', ';', '\t']).collect();
            cells.len() >= width && is_key(cells[key])
        };
        if row.is_from_workbook || self.maker == Maker::Program {
            None
        } else if row.cells.iter().skip(width).any(|cell| !cell.is_empty()) {
            Some("it has more cells than the header; put a value with a comma in double quotes".to_owned())
        } else {
            lines.any(is_row).then(|| "a quotation mark is not closed, so a cell runs on into the next row".to_owned())
        }
    }
}

pub fn ignored(columns: &[&str]) -> Option<String> {
    (!columns.is_empty()).then(|| format!("Ignored the columns {}", columns.join(", ")))
}
