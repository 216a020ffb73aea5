//! Rows and cells, as Excel and LibreOffice save them.

use std::io::Cursor;
use std::path::Path;

use calamine::{Data, Reader as _, Sheets};

use crate::error::{Error, Result};
use crate::machine::limits;
use crate::text::{TextFile, read_at_most, read_bytes};

/// A row that is not empty, with its cells trimmed.
#[derive(Debug, Default)]
pub struct Row {
    pub number: u64,
    pub cells: Vec<String>,
    pub is_from_workbook: bool,
    /// The columns whose cell is not text.
    typed: Vec<(usize, Typed)>,
    /// The cells that lost something in the trimming, as they were.
    untrimmed: Vec<(usize, String)>,
}

/// What a spreadsheet has made of a cell that may have been typed as text.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Typed {
    /// It is read as `1947-02-02`.
    Date,
    Number,
    /// A truth value, a duration or an error.
    Other,
}

impl Typed {
    pub fn name(self) -> &'static str {
        ["a date", "a number", "something that is not text"][self as usize]
    }
}

impl Row {
    pub fn new<'a>(number: u64, cells: impl IntoIterator<Item = &'a str>) -> Self {
        let mut row = Self { number, ..Self::default() };
        for cell in cells {
            let cleaned = clean(cell);
            row.untrimmed.extend((cleaned.len() < cell.len()).then(|| (row.cells.len(), cell.to_owned())));
            row.cells.push(cleaned);
        }
        row
    }

    /// With the spaces around it, which count in a pattern.
    pub fn untrimmed(&self, column: usize) -> &str {
        self.untrimmed.iter().find(|(at, _)| *at == column).map_or(self.cell(column), |(_, cell)| cell)
    }

    pub fn typed(&self, column: usize) -> Option<Typed> {
        self.typed.iter().find(|(at, _)| *at == column).map(|(_, typed)| *typed)
    }

    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }
}

/// The ways to read a file as a table: each tab of a workbook, or each separator that the text might use.
/// Only the caller knows what a right reading looks like.
pub fn readings(path: &Path) -> Result<Vec<Vec<Row>>> {
    let bytes = read_bytes(path)?;
    let name = path.display().to_string();
    if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0") {
        return tabs(&bytes).map_err(|cause| {
            Error::input(format!("cannot read this workbook: {cause}"))
                .in_file(name)
                .with_help("save it again as xlsx, ods, xls or CSV, without a password")
        });
    }
    Ok(text_readings(&TextFile::in_any_code_page(&name, &bytes)?).collect())
}

pub fn text_readings(file: &TextFile) -> impl Iterator<Item = Vec<Row>> {
    let may_be_used = |separator: &u8| *separator == b',' || memchr::memchr(*separator, file.text.as_bytes()).is_some();
    [b',', b';', b'\t', b'|'].into_iter().filter(may_be_used).map(|separator| separated(file, separator))
}

/// LibreOffice also offers these two separators. They stand in too many ids and titles to be tried with the others.
pub fn rare_readings(path: &Path) -> Result<Vec<Vec<Row>>> {
    let bytes = read_bytes(path)?;
    if bytes.contains(&0) && crate::text::utf16(&bytes).is_none() {
        // A workbook has no separator.
        return Ok(Vec::new());
    }
    let file = TextFile::in_any_code_page(&path.display().to_string(), &bytes)?;
    Ok([b':', b' '].map(|separator| separated(&file, separator)).into())
}

pub fn separated(file: &TextFile, separator: u8) -> Vec<Row> {
    let mut builder = csv::ReaderBuilder::new();
    let mut reader = builder.has_headers(false).flexible(true).delimiter(separator).from_reader(file.text.as_bytes());
    let row = |record: csv::StringRecord| {
        let position = record.position()?;
        // The position is that of any blank lines before the row.
        let blank_lines = file.text.bytes().skip(position.byte() as usize).take_while(|&byte| byte == b'\n').count();
        let row = Row::new(position.line() + blank_lines as u64, &record);
        // Excel's hint at the separator, in a first line of its own.
        let is_hint = row.number == 1 && row.cell(0).to_lowercase().starts_with("sep=");
        (!is_hint && row.cells.iter().any(|cell| !cell.is_empty())).then_some(row)
    };
    // Valid UTF-8 from memory, with rows of any length, gives the reader nothing to fail on.
    reader.records().flatten().filter_map(row).collect()
}

fn trimmed(cell: &str) -> &str {
    cell.trim_matches(|character: char| character.is_whitespace() || character == '\u{200b}')
}

fn clean(cell: &str) -> String {
    // A space after the separator hides the quotes from the reader.
    let quoted = trimmed(cell).strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    quoted.filter(|inner| !inner.contains('"') && !cell.starts_with('"')).map_or(trimmed(cell), str::trim).to_owned()
}

/// No sheet of ours comes near; cells beyond are a colleague's notes.
const MOST_COLUMNS: usize = 256;

type AnyError = Box<dyn std::error::Error>;

fn tabs(bytes: &[u8]) -> Result<Vec<Vec<Row>>, AnyError> {
    let mut allowance = limits::USER_FILE_BYTES;
    if bytes.starts_with(b"PK") {
        let mut archive = zip::ZipArchive::new(Cursor::new(bytes))?;
        for index in 0..archive.len() {
            allowance -= read_at_most(archive.by_index(index)?, allowance)?.len();
        }
    }
    let (mut workbook, mut tabs) = (calamine::open_workbook_auto_from_rs(Cursor::new(bytes))?, Vec::new());
    for name in workbook.sheet_names() {
        let mut rows = Vec::new();
        // A tab that has no cells to read is a chart.
        match &mut workbook {
            // Cell by cell: one far-off cell would make a whole range gigabytes large.
            Sheets::Xlsx(workbook) => {
                let Ok(mut cells) = workbook.worksheet_cells_reader(&name) else { continue };
                while let Some(cell) = cells.next_cell()? {
                    put(&cell.get_value().clone().into(), cell.get_position(), &mut rows, &mut allowance)?;
                }
            }
            workbook => {
                let Ok(range) = workbook.worksheet_range(&name) else { continue };
                let (top, left) = range.start().unwrap_or_default();
                for (row, column, data) in range.used_cells() {
                    put(data, (top + row as u32, left + column as u32), &mut rows, &mut allowance)?;
                }
            }
        }
        tabs.push(rows);
    }
    Ok(tabs)
}

fn put(data: &Data, (row, column): (u32, u32), rows: &mut Vec<Row>, allowance: &mut usize) -> Result<(), AnyError> {
    let (text, typed) = match data {
        Data::String(_) | Data::Empty => (data.to_string(), None),
        Data::Int(_) | Data::Float(_) => (data.to_string(), Some(Typed::Number)),
        Data::DateTime(moment) if moment.is_datetime() => {
            let (year, month, day, hour, minute, second, _) = moment.to_ymd_hms_milli();
            (format!("{year:04}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}"), Some(Typed::Date))
        }
        Data::DateTimeIso(moment) => (moment.clone(), Some(Typed::Date)),
        _ => (data.to_string(), Some(Typed::Other)),
    };
    let text = if typed == Some(Typed::Date) { text.trim_end_matches("T00:00:00") } else { &text };
    let (number, column) = (u64::from(row) + 1, column as usize);
    let is_in_row = rows.last().is_some_and(|row| row.number == number);
    if text.is_empty() || (trimmed(text).is_empty() && !is_in_row) || column >= MOST_COLUMNS {
        return Ok(());
    }
    *allowance =
        allowance.checked_sub(text.len() + size_of::<String>() * column).ok_or("it is larger than the limit")?;
    let mut row =
        rows.pop_if(|row| row.number == number).unwrap_or(Row { number, is_from_workbook: true, ..Row::default() });
    row.cells.resize(row.cells.len().max(column + 1), String::new());
    trimmed(text).clone_into(&mut row.cells[column]);
    row.untrimmed.extend((trimmed(text) != text).then(|| (column, text.to_owned())));
    row.typed.extend(typed.map(|typed| (column, typed)));
    rows.push(row);
    Ok(())
}

/// A cell without the apostrophe of [`guard_formula`].
pub fn unguard_formula(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|rest| guard_formula(rest) != *rest).unwrap_or(cell)
}

/// Puts an apostrophe before text that a spreadsheet would run as a formula, or that looks guarded already.
pub fn guard_formula(cell: &str) -> std::borrow::Cow<'_, str> {
    let is_formula =
        cell.trim_start_matches('\'').trim_start_matches(' ').starts_with(['=', '+', '-', '@', '\t', '\r']);
    if is_formula && !cell.parse::<f64>().is_ok_and(f64::is_finite) { format!("'{cell}").into() } else { cell.into() }
}
