//! Opens a file, unpacks it, and hands it to the reader for its format.

mod batch;
mod description;
mod json;
mod lines;
mod list;
mod rdf;

use std::fs::File;
use std::io::{self, BufReader, Cursor, Read, Seek, SeekFrom};
use std::path::Path;

use oxigraph::io::RdfFormat;

pub use batch::{Batch, WHAT_IS_READ};
use batch::{Sink, Stream, cut_off, unreadable};
pub use description::{Conventions, Description, LabelNode};

use crate::error::{Error, Result};
use crate::machine::limits;
use crate::observer::Observer;
use crate::table::sheet;
use crate::text::{has_extension, utf16};
use crate::xml::Utf16Reader;

const WORKBOOKS: [&str; 4] = ["xlsx", "xlsm", "xls", "ods"];
const LISTS: [&str; 5] = ["csv", "tsv", "tab", "jsonl", "ndjson"];
/// How xz, Zstandard, 7-Zip and a zip within another archive start.
const OTHER_ARCHIVES: [&[u8]; 4] = [b"\xfd7zXZ", b"\x28\xb5\x2f\xfd", b"7z\xbc\xaf", b"PK\x03\x04"];

struct FileWithProgress<'a> {
    file: File,
    observer: &'a dyn Observer,
}

impl Read for FileWithProgress<'_> {
    fn read(&mut self, target: &mut [u8]) -> io::Result<usize> {
        self.file.read(target).inspect(|length| self.observer.advance(*length as u64))
    }
}

impl Seek for FileWithProgress<'_> {
    fn seek(&mut self, position: SeekFrom) -> io::Result<u64> {
        self.file.seek(position)
    }
}

pub fn file(path: &Path, observer: &dyn Observer, sink: Sink<'_>) -> Result<()> {
    let name = path.display().to_string();
    let failed = |error| unreadable(&name, error);
    let file = File::open(path).map_err(failed)?;
    let size = file.metadata().map_err(failed)?.len();
    observer.begin_bytes(&format!("Reading {}", path.file_name().unwrap_or_default().display()), size);
    let mut file = BufReader::with_capacity(64 * 1024, FileWithProgress { file, observer });
    let start = io::BufRead::fill_buf(&mut file).map_err(failed)?;
    let is_zip = start.starts_with(b"PK\x03\x04");
    if start.starts_with(b"\xd0\xcf\x11\xe0") || is_zip && has_extension(path, &WORKBOOKS) {
        list::workbook(&name, sheet::readings(path)?, sink)
    } else if is_zip {
        archive(&name, file, sink)
    } else {
        stream(&name, &mut file, 0, sink)
    }
}

/// True if a file of this name and content describes any heading.
#[cfg(any(fuzzing, test))]
pub fn reads(name: &str, mut bytes: &[u8]) -> bool {
    let mut describes = false;
    let outcome = stream(name, &mut bytes, 0, &mut |batch| {
        describes |= batch.descriptions.items().next().is_some();
        Ok(())
    });
    outcome.is_ok() && describes
}

/// Reads the members that are named as RDF or as lists, and passes over a read-me or a licence.
fn archive(name: &str, file: impl Read + Seek + Send, sink: Sink<'_>) -> Result<()> {
    let mut archive = zip::ZipArchive::new(file).map_err(|error| cut_off(name, error))?;
    let names: Vec<_> = archive.file_names_raw().map(|raw| crate::text::decode_mixed(raw).into_owned()).collect();
    for (index, member) in names.iter().enumerate() {
        let path = Path::new(member.trim_end_matches(".gz"));
        let is_only = names.len() == 1;
        if is_only || (rdf_format(path).is_some() || has_extension(path, &LISTS)) && !member.contains("__MACOSX") {
            let name = format!("{name}/{member}");
            stream(&name, &mut archive.by_index(index).map_err(|error| cut_off(&name, error))?, 1, sink)?;
        }
    }
    Ok(())
}

fn rdf_format(path: &Path) -> Option<RdfFormat> {
    match path.extension()?.to_str()?.to_lowercase().as_str() {
        "txt" => None,
        "owl" => Some(RdfFormat::RdfXml),
        extension => RdfFormat::from_extension(extension),
    }
}

fn stream(name: &str, reader: Stream<'_>, depth: usize, sink: Sink<'_>) -> Result<()> {
    let refuse = |message: &str, help: &str| Err(Error::input(message).in_file(name).with_help(help));
    let mut head = Vec::new();
    (&mut *reader).take(lines::CHUNK_BYTES as u64).read_to_end(&mut head).map_err(|error| unreadable(name, error))?;
    let head = head.strip_prefix(b"\xef\xbb\xbf").unwrap_or(&head);
    let mut whole = Cursor::new(head).chain(reader);
    let is_packed_otherwise = OTHER_ARCHIVES.iter().any(|magic| head.starts_with(magic));
    let is_bzip = head.starts_with(b"BZh") && head.get(4..10) == Some(b"1AY&SY");
    if is_packed_otherwise || is_bzip || head.get(257..262) == Some(b"ustar") || depth > limits::ARCHIVE_NESTING {
        return refuse("this kind of archive is not read", "unpack it first; gzip and zip files are read as they are");
    } else if head.starts_with(b"\x1f\x8b") {
        return stream(name, &mut flate2::read::MultiGzDecoder::new(whole), depth + 1, sink);
    } else if let Some(encoding) = utf16(head) {
        return stream(name, &mut Utf16Reader::new(BufReader::new(whole), encoding), depth + 1, sink);
    }
    let text = String::from_utf8_lossy(head);
    let first = text.lines().map(str::trim).find(|line| !line.is_empty() && !line.starts_with('#')).unwrap_or_default();
    let starts_as = |start: &&str| first.get(..start.len()).is_some_and(|text| text.eq_ignore_ascii_case(start));
    let starts_with = |starts: &[&str]| starts.iter().any(starts_as);
    let format = match rdf_format(Path::new(name.trim_end_matches(".gz"))) {
        _ if first.is_empty() && head.len() < lines::CHUNK_BYTES => return Ok(()),
        _ if starts_with(&["<!doctype html", "<html"]) => {
            return refuse("this is a web page, and no vocabulary", "download the file that the page links to");
        }
        Some(format @ (RdfFormat::TriG | RdfFormat::N3)) => format,
        _ if starts_with(&["<?xml", "<rdf:rdf", "<!"]) => RdfFormat::RdfXml,
        _ if starts_with(&["@prefix", "@base", "prefix ", "base <"]) => RdfFormat::TriG,
        Some(RdfFormat::NTriples | RdfFormat::NQuads) => return rdf::lines(name, &mut whole, sink),
        Some(format @ (RdfFormat::Turtle | RdfFormat::RdfXml)) => format,
        _ if starts_with(&["{", "["]) || json::has_lines(&text) => return json::read(name, &text, &mut whole, sink),
        _ if starts_with(&["<", "_:"]) => return rdf::lines(name, &mut whole, sink),
        _ => return list::text(name, head, &mut whole, sink),
    };
    rdf::document(name, format, head, &mut whole, sink)
}
