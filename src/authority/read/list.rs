//! A library's own list: rows with an id and a label.

use std::borrow::Cow;

use super::Batch;
use super::batch::{Sink, Stream, WHAT_IS_READ, cut_off};
use super::description::{Description, Facts, Label, Role};
use super::lines::{self, Chunk};
use crate::error::{Error, Result};
use crate::table::escape::says_yes;
use crate::table::sheet::{self, Row};
use crate::text::{TextFile, shorten};
use crate::vocabulary;
use crate::vocabulary::Kinds;

const SEPARATORS: [u8; 4] = [b',', b';', b'\t', b'|'];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Column {
    Id,
    Label,
    Variants,
    Kind,
    Deprecated,
    ReplacedBy,
}

const LABELS: [&str; 9] =
    ["label", "preflabel", "preferredlabel", "skospreflabel", "heading", "subject", "term", "name", "title"];
/// The headings of each column, folded. Of several ids or labels, the first here counts.
const HEADINGS: [(Column, &[&str]); 6] = [
    (Column::Id, &["id", "iri", "uri", "valueuri", "url", "identifier"]),
    (Column::Label, &LABELS),
    (Column::Kind, &["kind", "type", "scheme"]),
    (Column::Variants, &["variants", "variant", "altlabel", "altlabels", "skosaltlabel", "synonyms", "usefor"]),
    (Column::Deprecated, &["deprecated"]),
    (Column::ReplacedBy, &["replacedby", "isreplacedby", "useinstead", "replacement"]),
];

impl Column {
    /// With the rank of the heading among those of its column.
    pub fn named(heading: &str) -> Option<(usize, Self)> {
        let is_folded = heading.bytes().all(|byte| byte.is_ascii_lowercase());
        let heading = if is_folded { Cow::Borrowed(heading) } else { crate::text::fold(heading).into() };
        HEADINGS.iter().find_map(|(column, names)| Some((names.iter().position(|name| *name == heading)?, *column)))
    }
}

/// As its publisher spells it.
pub fn iri(id: &str) -> Result<Cow<'_, str>> {
    let iri = vocabulary::spelling(id.trim());
    if vocabulary::is_whole_iri(&iri) {
        return Ok(iri);
    }
    let id = shorten(id, 80);
    Err(Error::input(format!("the id \"{id}\" is not a whole IRI, which starts like http:// and has no spaces")))
}

/// The cells come in the order of their headings' ranks.
pub fn describe<'a>(cells: impl Iterator<Item = (Column, &'a str)> + Clone) -> Result<Description> {
    let filled = cells.filter(|(_, text)| !text.trim().is_empty());
    // A list may have a running number under `id`, and the IRI under `uri`.
    let ids = filled.clone().filter(|(column, _)| *column == Column::Id).map(|(_, id)| iri(id));
    let iri = ids.reduce(Result::or).ok_or_else(|| Error::input("it has no id"))??;
    let mut description = Description { iri: iri.into_owned(), facts: Facts::MAIN_SUBJECT, ..Description::default() };
    let has_label = |labels: &[Label]| labels.iter().any(|label| label.role == Role::Preferred);
    for (column, text) in filled {
        let labels = &mut description.labels;
        match column {
            Column::Label if !has_label(labels) => labels.extend(Label::new(Role::Preferred, text, "")),
            Column::Variants => labels.extend(text.split('|').filter_map(|text| Label::new(Role::Variant, text, ""))),
            Column::Kind if description.kinds.is_empty() => description.kinds = Kinds::named(text),
            Column::Deprecated if says_yes(text) => description.facts |= Facts::DEPRECATED,
            Column::ReplacedBy => {
                for id in text.split('|').filter(|id| !id.trim().is_empty()) {
                    description.replacements.push(self::iri(id)?.into_owned());
                }
            }
            _ => {}
        }
    }
    let is_retired = description.facts.contains(Facts::DEPRECATED) || !description.replacements.is_empty();
    if has_label(&description.labels) || is_retired { Ok(description) } else { Err(Error::input("it has no label")) }
}

struct Header {
    line: u64,
    cells: Vec<String>,
    columns: Vec<(Column, usize)>,
}

impl Header {
    /// The first row that names an id and a label. A title may stand above it.
    fn find(rows: &[Row]) -> Option<Self> {
        rows.iter().find_map(|row| {
            let named = row.cells.iter().enumerate().filter_map(|(at, heading)| Some((Column::named(heading)?, at)));
            let mut named: Vec<_> = named.collect();
            named.sort_by_key(|((rank, _), _)| *rank);
            let columns: Vec<_> = named.into_iter().map(|((_, column), at)| (column, at)).collect();
            let has = |wanted| columns.iter().any(|(column, _)| *column == wanted);
            let is_header = has(Column::Id) && has(Column::Label);
            is_header.then(|| Self { line: row.number, cells: row.cells.clone(), columns })
        })
    }

    fn describe(&self, row: &Row) -> Result<Description> {
        // `Vale, Ona` without quotes must not become `Vale`.
        if row.cells.iter().skip(self.cells.len()).any(|cell| !cell.is_empty()) {
            return Err(Error::input("it has more cells than the header, so a label may lack its quotes"));
        }
        describe(self.columns.iter().map(|(column, at)| (*column, row.cell(*at))))
    }

    /// Lists that were pasted together repeat their header.
    fn read(&self, name: &str, rows: impl IntoIterator<Item = Row>, batch: &mut Batch) -> Result<()> {
        for row in rows.into_iter().filter(|row| row.number > self.line && row.cells != self.cells) {
            match self.describe(&row) {
                Ok(description) => batch.describe(&description)?,
                Err(fault) => batch.faults.push(fault.at(name, row.number)),
            }
        }
        Ok(())
    }
}

fn no_header(name: &str) -> Error {
    Error::input("this is no RDF, and no row has the headings `id` and `label`").in_file(name).with_help(WHAT_IS_READ)
}

/// Reads every tab that has the headings.
pub fn workbook(name: &str, tabs: Vec<Vec<Row>>, sink: Sink<'_>) -> Result<()> {
    let mut batch = None;
    for mut rows in tabs {
        let Some(header) = Header::find(&rows) else { continue };
        // Here a cell beyond the header is only somebody's note.
        rows.iter_mut().for_each(|row| row.cells.truncate(header.cells.len()));
        header.read(name, rows, batch.get_or_insert_default())?;
    }
    sink(batch.ok_or_else(|| no_header(name))?)
}

pub fn text(name: &str, head: &[u8], reader: Stream<'_>, sink: Sink<'_>) -> Result<()> {
    const HEADER_BYTES: usize = 32 * 1024;
    let top = TextFile::in_any_code_page(name, &head[..head.len().min(HEADER_BYTES)])
        .map_err(|error| error.with_help(WHAT_IS_READ))?;
    let header = |separator| Some((separator, Header::find(&sheet::separated(&top, separator))?));
    let (separator, header) = SEPARATORS.into_iter().find_map(header).ok_or_else(|| no_header(name))?;
    lines::read(name, reader, after_last_row, |chunk| read_chunk(name, chunk, separator, &header), sink)
}

/// A line end within quotes ends no row.
fn after_last_row(bytes: &[u8]) -> Option<usize> {
    let last = lines::after_last_line(bytes)?;
    if memchr::memchr_iter(b'"', &bytes[..last]).count().is_multiple_of(2) {
        return Some(last);
    }
    memchr::memrchr(b'"', &bytes[..last]).and_then(|quote| lines::after_last_line(&bytes[..quote])).or(Some(last))
}

fn read_chunk(name: &str, chunk: &Chunk, separator: u8, header: &Header) -> Result<Batch> {
    let (file, mut batch) = (TextFile::from_bytes(name, &chunk.bytes)?, Batch::default());
    let rows_of = |text: &str, first: u64| {
        let rows = sheet::separated(&TextFile { name: String::new(), text: text.to_owned() }, separator);
        rows.into_iter().map(move |mut row| {
            row.number += first - 1;
            row
        })
    };
    let has_open_quote = |line: &str| line.matches('"').count() % 2 == 1;
    let mut rows: Vec<_> = rows_of(&file.text, chunk.first_line).collect();
    if let Some(last) = rows.last().filter(|last| chunk.open_line() == Some(last.number)) {
        let line = file.text.lines().last().unwrap_or_default();
        let opens_cell = line.contains(&format!("{}\"", char::from(separator))) && has_open_quote(line);
        let is_short = last.cells.len() < header.cells.len() && last.cell(0).contains(':');
        if opens_cell || is_short && header.describe(last).is_err() {
            return Err(cut_off(name, format!("it ends in the middle of line {}", last.number)));
        }
    }
    // A quote that is never closed swallows the rows below it.
    let is_row = |line: &str| rows_of(line, 1).any(|row| header.describe(&row).is_ok());
    let swallows = |row: &Row| row.cells.iter().any(|cell| cell.contains('\n') && cell.lines().skip(1).any(is_row));
    if let Some(position) = rows.iter().position(swallows) {
        let first = rows[position].number;
        rows.truncate(position);
        for (number, line) in (chunk.first_line..).zip(file.text.lines()).skip_while(|(number, _)| *number < first) {
            match has_open_quote(line) {
                true => batch.faults.push(Error::input("a quote is not closed").at(name, number)),
                false => rows.extend(rows_of(line, number)),
            }
        }
    }
    header.read(name, rows, &mut batch).map(|()| batch)
}
