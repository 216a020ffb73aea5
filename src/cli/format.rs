//! `--format`, and the format that a file's extension implies.

use std::io::Write;
use std::path::Path;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

use super::output::Output;
use super::terminal::screen_width;
use crate::error::{Error, Result};
use crate::export::RdfFormat;
use crate::platform::Platform;
use crate::report::html;
use crate::table::Table;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Rdf(RdfFormat),
    Platform(Platform),
    Mods,
    Rows(RowFormat),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum RowFormat {
    Table,
    Csv,
    Tsv,
    Json,
    Html,
    Xlsx,
}

/// Name, format and extensions, in an order that lets each command's formats be a slice.
const FORMATS: [(&str, Format, &[&str]); 15] = [
    ("table", Format::Rows(RowFormat::Table), &[]),
    ("csv", Format::Rows(RowFormat::Csv), &["csv"]),
    ("tsv", Format::Rows(RowFormat::Tsv), &["tsv", "tab"]),
    ("json", Format::Rows(RowFormat::Json), &["json"]),
    ("html", Format::Rows(RowFormat::Html), &["html", "htm"]),
    ("xlsx", Format::Rows(RowFormat::Xlsx), &["xlsx"]),
    ("turtle", Format::Rdf(RdfFormat::Turtle), &["ttl"]),
    ("ntriples", Format::Rdf(RdfFormat::NTriples), &["nt"]),
    ("nquads", Format::Rdf(RdfFormat::NQuads), &["nq"]),
    ("trig", Format::Rdf(RdfFormat::TriG), &["trig"]),
    ("jsonld", Format::Rdf(RdfFormat::JsonLd), &["jsonld", "json"]),
    ("rdfxml", Format::Rdf(RdfFormat::RdfXml), &["rdf", "xml"]),
    ("workbench", Format::Platform(Platform::Workbench), &[]),
    ("bulkrax", Format::Platform(Platform::Bulkrax), &[]),
    ("mods", Format::Mods, &[]),
];

/// `--format` takes these too, and each extension.
const SPELT_OUT: [&str; 5] = ["n-triples", "n-quads", "json-ld", "rdf-xml", "rdf/xml"];

/// The formats that a command can write. The first is its default.
#[derive(Clone, Copy)]
pub struct Formats(usize, usize);

impl Formats {
    pub const ROWS: Self = Self(0, 6);
    pub const ROWS_OR_RDF: Self = Self(0, 12);
    pub const RDF: Self = Self(6, 12);
    pub const RDF_OR_PLATFORM: Self = Self(6, 14);
    pub const OF_EXPORT: Self = Self(6, 15);

    fn all(self) -> &'static [(&'static str, Format, &'static [&'static str])] {
        &FORMATS[self.0..self.1]
    }

    pub fn parser(self) -> impl TypedValueParser<Value = Format> {
        let named = move |name: String| {
            let name = name.to_lowercase().replace(['-', '/'], "");
            let by_name = self.all().iter().find(|(own, ..)| *own == name);
            let by_extension = || self.all().iter().find(|(.., extensions)| extensions.contains(&name.as_str()));
            by_name.or_else(by_extension).map(|(_, format, _)| *format).ok_or("no such format")
        };
        let spellings = |(name, _, extensions): &(&'static str, Format, &'static [&'static str])| {
            let spelt_out = SPELT_OUT.into_iter().filter(|own| own.replace(['-', '/'], "") == *name);
            PossibleValue::new(*name).aliases(extensions.iter().copied().chain(spelt_out))
        };
        PossibleValuesParser::new(self.all().iter().map(spellings)).try_map(named)
    }

    /// The flag, or else the extension, or else the default. An extension that promises another format is refused.
    pub fn choose(self, flag: Option<Format>, path: Option<&Path>) -> Result<Format> {
        let name = path.and_then(Path::file_name).unwrap_or_default().to_string_lossy().to_lowercase();
        let extension = name.trim_end_matches(".gz").rsplit_once('.').map_or("", |(_, extension)| extension);
        let is_taken = ["xls", "ods"].contains(&extension) || FORMATS.iter().any(|(.., own)| own.contains(&extension));
        let chosen =
            self.all().iter().find(|(_, format, own)| flag.map_or(own.contains(&extension), |flag| flag == *format));
        let default = self.all().first().filter(|_| flag.is_none() && !is_taken);
        chosen.or(default).map(|(_, format, _)| *format).ok_or_else(|| {
            let asked = FORMATS
                .iter()
                .find(|(_, format, _)| Some(*format) == flag)
                .map_or(format!("a .{extension} file"), |(name, ..)| (*name).to_owned());
            let names: Vec<_> = self.all().iter().map(|(name, ..)| *name).collect();
            Error::input(format!("this result cannot be written as {asked}"))
                .with_help(format!("give --format with one of: {}", names.join(", ")))
        })
    }
}

impl RowFormat {
    pub fn choose(flag: Option<Format>, path: Option<&Path>) -> Result<Self> {
        Ok(if let Format::Rows(format) = Formats::ROWS.choose(flag, path)? { format } else { Self::Table })
    }

    /// `title` heads an HTML page.
    pub fn write(self, table: &Table, title: &str, output: &Output) -> Result<()> {
        if self == Self::Xlsx && output.is_screen() {
            return Err(Error::input("a workbook cannot be shown on the screen").with_help("name a file with -o"));
        }
        output.write(|out: &mut dyn Write| {
            Ok(match self {
                Self::Table => {
                    table.write_aligned(out, screen_width(&std::io::stdout()).filter(|_| output.is_screen()))
                }
                Self::Csv => table.write_separated(b',', out),
                Self::Tsv => table.write_separated(b'\t', out),
                Self::Xlsx => return table.write_workbook(out),
                Self::Json => table.write_json(out),
                Self::Html => out.write_all(html::of_table(title, table)?.as_bytes()),
            }?)
        })
    }
}

impl RdfFormat {
    pub(super) fn choose(flag: Option<Format>, path: Option<&Path>) -> Result<Self> {
        Ok(if let Format::Rdf(format) = Formats::RDF.choose(flag, path)? { format } else { Self::Turtle })
    }
}
