//! Keeps the rows on disk until the last one has shown which columns the heading needs.

use std::fs::File;
use std::io::{self, Seek, Write};
use std::path::Path;

use super::layout::{Heading, Layout};
use super::value::as_text;
use crate::error::{Error, Result};
use crate::table::io_error;

/// Why some rows need a sheet of their own.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum SheetKind {
    #[default]
    Main,
    /// Islandora makes public copies of an original, unless it is told not to first.
    Closed,
    /// Bulkrax fails on a collection in a sheet that has embargo columns.
    Collections,
}

impl SheetKind {
    pub const ALL: [Self; 3] = [Self::Main, Self::Closed, Self::Collections];

    /// Within a package's `data`. Bulkrax takes the CSV that lies above all others.
    pub fn path(self) -> &'static str {
        ["metadata.csv", "closed.csv", "collections/collections.csv"][self as usize]
    }
}

pub struct Sheet<'a> {
    layout: &'a Layout,
    pub count: u64,
    /// For each heading, the number of its values and then the values.
    rows: csv::Writer<File>,
    /// The most values that a row has under each heading.
    widths: Vec<usize>,
}

impl<'a> Sheet<'a> {
    /// `folder` is tried first, since the system's own for temporary files may be in memory.
    pub fn new(layout: &'a Layout, folder: &Path) -> Result<Self> {
        let file = tempfile::tempfile_in(folder).or_else(|_| tempfile::tempfile());
        let file = file.map_err(|error| Error::io("write a temporary file in", folder, error))?;
        let widths = layout.headings.iter().map(|heading| usize::from(heading.always)).collect();
        Ok(Self { layout, count: 0, rows: csv::WriterBuilder::new().flexible(true).from_writer(file), widths })
    }

    pub fn add(&mut self, cells: &[Vec<String>]) -> io::Result<()> {
        for (values, width) in cells.iter().zip(&mut self.widths) {
            *width = values.len().max(*width);
            self.rows.write_field(values.len().to_string()).map_err(io_error)?;
            values.iter().try_for_each(|value| self.rows.write_field(value)).map_err(io_error)?;
        }
        self.count += 1;
        self.rows.write_record(None::<&str>).map_err(io_error)
    }

    /// The name of each column that has a media use, and that use.
    pub fn media_columns(&self) -> Vec<(String, String)> {
        let uses = self.layout.headings.iter().zip(&self.widths).filter_map(|(heading, width)| {
            let usage = heading.media_use.as_ref()?;
            Some(names(heading, *width).into_iter().map(|name| (name, usage.clone())))
        });
        uses.flatten().collect()
    }

    pub fn write(&mut self, out: &mut dyn Write) -> io::Result<()> {
        let Self { layout, rows, widths, .. } = self;
        rows.flush()?;
        let mut file = rows.get_ref();
        file.rewind()?;
        let headings = || layout.headings.iter().zip(widths.iter().copied());
        let mut writer = csv::Writer::from_writer(out);
        writer.write_record(headings().flat_map(|(heading, width)| names(heading, width))).map_err(io_error)?;
        for row in csv::ReaderBuilder::new().has_headers(false).flexible(true).from_reader(file).into_records() {
            let row = row.map_err(io_error)?;
            let mut fields = row.iter();
            for (heading, width) in headings() {
                let count = fields.next().and_then(|count| count.parse().ok()).unwrap_or(0);
                let mut values: Vec<_> = fields.by_ref().take(count).collect();
                values.extend(values.is_empty().then_some(heading.blank.as_str()));
                match &heading.separator {
                    Some(separator) if width > 0 => writer.write_field(&*as_text(&values.join(separator))),
                    _ => (0..width).try_for_each(|at| writer.write_field(&*as_text(values.get(at).unwrap_or(&"")))),
                }
                .map_err(io_error)?;
            }
            writer.write_record(None::<&str>).map_err(io_error)?;
        }
        writer.flush()
    }
}

fn names(heading: &Heading, width: usize) -> Vec<String> {
    if heading.separator.is_some() || heading.is_single {
        return vec![heading.name.clone(); width.min(1)];
    }
    (1..=width).map(|number| format!("{}_{number}", heading.name)).collect()
}
