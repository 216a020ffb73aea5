//! Writes a table for a spreadsheet or a program.

use std::borrow::Cow;
use std::io::{self, Write};

use serde::Serializer as _;

use super::Table;
use super::sheet::guard_formula;

/// CSV or TSV, row by row.
pub struct SeparatedWriter<'a>(csv::Writer<&'a mut dyn Write>);

impl<'a> SeparatedWriter<'a> {
    pub fn new(separator: u8, out: &'a mut dyn Write) -> Self {
        Self(csv::WriterBuilder::new().delimiter(separator).from_writer(out))
    }

    pub fn write<'c>(&mut self, cells: impl IntoIterator<Item = &'c str>) -> io::Result<()> {
        cells.into_iter().try_for_each(|cell| self.0.write_field(&*guard_formula(cell))).map_err(io_error)?;
        self.0.write_record(None::<&str>).map_err(io_error)
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.0.flush()
    }
}

impl Table {
    pub fn write_separated(&self, separator: u8, out: &mut dyn Write) -> io::Result<()> {
        let mut writer = SeparatedWriter::new(separator, out);
        writer.write(self.columns.iter().map(String::as_str))?;
        self.rows.iter().try_for_each(|row| writer.write(row.texts()))?;
        writer.finish()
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
