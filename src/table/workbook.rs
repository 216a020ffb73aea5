//! Writes a table as a workbook in which every cell is text, so that a spreadsheet leaves `0012` and `1-2` alone.

use std::io::Write;

use rust_xlsxwriter::{Format, Workbook, XlsxError};
use unicode_width::UnicodeWidthStr;

use super::Table;
use crate::error::{Error, Result};
use crate::text::thousands;

/// What a spreadsheet can hold, the header aside.
const MOST_ROWS: usize = 1_048_575;
const MOST_CHARACTERS: usize = 32_767;
const WIDTHS: std::ops::RangeInclusive<usize> = 12..=60;
/// The widths of the columns go by so many rows.
const ROWS_MEASURED: usize = 1000;

impl Table {
    pub fn write_workbook(&self, out: &mut dyn Write) -> Result<()> {
        let refuse = |what: String| {
            Error::input(format!("a workbook cannot hold {what}")).with_help("write it as CSV, or ask for less")
        };
        if self.rows.len() > MOST_ROWS {
            return Err(refuse(format!("{} rows", thousands(self.rows.len() as u64))));
        }
        let is_too_long = |cell: &str| cell.len() > MOST_CHARACTERS && cell.encode_utf16().count() > MOST_CHARACTERS;
        for (number, row) in (2..).zip(&self.rows) {
            if let Some(at) = row.texts().position(is_too_long) {
                let (column, most) = (&self.columns[at], thousands(MOST_CHARACTERS as u64));
                return Err(refuse(format!("the {column} of row {number}, which has more than {most} characters")));
            }
        }
        let bytes = self.workbook().map_err(|error| refuse(format!("this table: {error}")))?;
        Ok(out.write_all(&bytes)?)
    }

    fn workbook(&self) -> Result<Vec<u8>, XlsxError> {
        let (mut workbook, text) = (Workbook::new(), Format::new().set_num_format("@"));
        let (sheet, heading) = (workbook.add_worksheet(), text.clone().set_bold());
        for (column, name) in (0..=u16::MAX).zip(&self.columns) {
            let widths = self.rows.iter().take(ROWS_MEASURED).map(|row| row.text(column.into()).width());
            let width = widths.fold(name.width() + 2, usize::max).clamp(*WIDTHS.start(), *WIDTHS.end());
            // What is typed into an empty cell stays text too.
            sheet.set_column_format(column, &text)?.set_column_width(column, width as f64 + 1.0)?;
            sheet.write_string_with_format(0, column, name, &heading)?;
        }
        for (number, row) in (1..).zip(&self.rows) {
            for (column, cell) in (0..=u16::MAX).zip(row.texts()).filter(|(_, cell)| !cell.is_empty()) {
                sheet.write_string_with_format(number, column, cell, &text)?;
            }
        }
        sheet.set_freeze_panes(1, 0)?;
        if let Some(last) = self.columns.len().checked_sub(1) {
            sheet.autofilter(0, 0, self.rows.len() as u32, last as u16)?;
        }
        workbook.save_to_buffer()
    }
}
