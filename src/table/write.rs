//! Writes a table for a spreadsheet or a program.

use std::borrow::Cow;
use std::io::{self, Write};

use serde::Serializer as _;

use super::Table;
use super::sheet::guard_formula;

impl Table {
    /// CSV or TSV.
    pub fn write_separated(&self, separator: u8, out: &mut dyn Write) -> io::Result<()> {
        let mut writer = csv::WriterBuilder::new().delimiter(separator).from_writer(out);
        let mut write = |cells: &mut dyn Iterator<Item = &str>| {
            writer.write_record(cells.map(|cell| match guard_formula(cell) {
                Cow::Borrowed(cell) => Cow::Borrowed(cell.as_bytes()),
                Cow::Owned(cell) => Cow::Owned(cell.into_bytes()),
            }))
        };
        write(&mut self.columns.iter().map(String::as_str)).map_err(io_error)?;
        self.rows.iter().try_for_each(|row| write(&mut row.texts())).map_err(io_error)?;
        writer.flush()
    }

    /// An array with an object for each row, one a line.
    pub fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        out.write_all(b"[")?;
        for (at, row) in self.rows.iter().enumerate() {
            out.write_all(if at == 0 { b"\n" } else { b",\n" })?;
            serde_json::Serializer::new(&mut *out).collect_map(self.columns.iter().zip(row.cells()))?;
        }
        out.write_all(if self.rows.is_empty() { b"]\n" } else { b"\n]\n" })
    }
}

/// The crate's own conversion would hide a closed pipe and a full disk.
pub fn io_error(error: csv::Error) -> io::Error {
    match error.into_kind() {
        csv::ErrorKind::Io(error) => error,
        other => io::Error::other(format!("{other:?}")),
    }
}

/// A record's text must not steer the terminal.
pub fn printable(text: &str) -> Cow<'_, str> {
    if text.contains(char::is_control) { text.replace(char::is_control, " ").into() } else { text.into() }
}
