//! `--format`, and the format that a file's extension implies.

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

/// A name, its format, and the extensions that imply it.
type NamedFormat = (&'static str, Format, &'static [&'static str]);

/// In an order that lets each command's formats be a slice.
const FORMATS: [NamedFormat; 15] = [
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

    fn all(self) -> &'static [NamedFormat] {
        &FORMATS[self.0..self.1]
    }

    pub fn parser(self) -> impl TypedValueParser<Value = Format> {
        let named = move |name: String| {
            let name = name.to_lowercase().replace(['-', '/'], "");
            let by_name = self.all().iter().find(|(known, ..)| *known == name);
            let by_extension = || self.all().iter().find(|(.., extensions)| extensions.contains(&name.as_str()));
            by_name.or_else(by_extension).map(|(_, format, _)| *format).ok_or("no such format")
        };
        let spellings = |(name, _, extensions): &NamedFormat| {
            let spelt_out = SPELT_OUT.into_iter().filter(|spelling| spelling.replace(['-', '/'], "") == *name);
            PossibleValue::new(*name).aliases(extensions.iter().copied().chain(spelt_out))
        };
        PossibleValuesParser::new(self.all().iter().map(spellings)).try_map(named)
    }

    /// The flag, or else the extension, or else the default. The extension of a format that is not on offer is refused.
    pub fn choose(self, flag: Option<Format>, path: Option<&Path>) -> Result<Format> {
        let name = path.and_then(Path::file_name).unwrap_or_default().to_string_lossy().to_lowercase();
        let extension = name.trim_end_matches(".gz").rsplit_once('.').map_or("", |(_, extension)| extension);
        let is_asked = |(_, format, extensions): &&NamedFormat| {
            flag.map_or(extensions.contains(&extension), |flag| flag == *format)
        };
        if let Some((_, format, _)) = self.all().iter().find(is_asked) {
            return Ok(*format);
        }
        let asked = match FORMATS.iter().find(is_asked) {
            Some((name, ..)) if flag.is_some() => (*name).to_owned(),
            None if flag.is_none() && !["xls", "ods"].contains(&extension) => return Ok(self.all()[0].1),
            _ => format!("a .{extension} file"),
        };
        let names: Vec<_> = self.all().iter().map(|(name, ..)| *name).collect();
        Err(Error::input(format!("this result cannot be written as {asked}"))
            .with_help(format!("give --format with one of: {}", names.join(", "))))
    }
}

impl RowFormat {
    pub fn choose(flag: Option<Format>, path: Option<&Path>) -> Result<Self> {
        Ok(if let Format::Rows(format) = Formats::ROWS.choose(flag, path)? { format } else { Self::Table })
    }

    pub fn separator(self) -> Option<u8> {
        match self {
            Self::Csv => Some(b','),
            Self::Tsv => Some(b'\t'),
            _ => None,
        }
    }

    /// `title` heads an HTML page.
    pub fn write(self, table: &Table, title: &str, output: &Output) -> Result<()> {
        if self == Self::Xlsx && output.is_screen() {
            return Err(Error::input("a workbook cannot be shown on the screen").with_help("name a file with -o"));
        }
        let width = if output.is_screen() { screen_width(&std::io::stdout()) } else { None };
        output.write(|out| match self {
            Self::Table => Ok(table.write_aligned(out, width)?),
            Self::Csv => Ok(table.write_separated(b',', out)?),
            Self::Tsv => Ok(table.write_separated(b'\t', out)?),
            Self::Xlsx => table.write_workbook(out),
            Self::Json => Ok(table.write_json(out)?),
            Self::Html => Ok(out.write_all(html::of_table(title, table)?.as_bytes())?),
        })
    }
}

impl RdfFormat {
    pub(super) fn choose(flag: Option<Format>, path: Option<&Path>) -> Result<Self> {
        Ok(if let Format::Rdf(format) = Formats::RDF.choose(flag, path)? { format } else { Self::Turtle })
    }
}
