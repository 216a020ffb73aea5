//! Binary MARC 21, turned into MARCXML so that one reader serves both.

mod marc8;

use std::io::{self, BufRead, Read};
use std::ops::Range;
use std::sync::Arc;

use quick_xml::escape::escape;

use super::item::{Emit, Rejection};
use super::{Item, Place, Unit, UnitKind};
use crate::finding::Findings;

const RECORD_END: u8 = 0x1d;
const FIELD_END: u8 = 0x1e;
const SUBFIELD: u8 = 0x1f;
const LEADER: usize = 24;
const DIRECTORY_ENTRY: usize = 12;
/// The format allows 99,999 bytes, and some systems write more all the same.
const LONGEST: u64 = 1_000_000;

pub fn starts_with_leader(head: &[u8]) -> bool {
    let digits = |range: Range<usize>| head.get(range).is_some_and(|part| part.iter().all(u8::is_ascii_digit));
    digits(0..5) && digits(12..17) && digits(LEADER..LEADER + DIRECTORY_ENTRY) && head.contains(&FIELD_END)
}

/// Records are told apart by their terminator: the lengths in leaders are often wrong. A record's number stands for its line.
pub fn read(place: &Arc<Place>, reader: &mut dyn BufRead, emit: Emit<'_>) -> io::Result<bool> {
    for position in 1.. {
        let mut bytes = Vec::new();
        reader.take(LONGEST).read_until(RECORD_END, &mut bytes)?;
        if bytes.is_empty() {
            break;
        }
        if bytes.len() as u64 == LONGEST {
            reader.skip_until(RECORD_END)?;
        }
        let record = bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(&bytes).trim_ascii_start();
        if record.iter().all(|byte| *byte <= b' ') {
            continue;
        }
        let mut findings = Findings::default();
        let item = match to_xml(record, &mut findings) {
            Ok(xml) => {
                let is_alone = position == 1 && reader.fill_buf()?.trim_ascii().is_empty();
                let unit = Unit::new(UnitKind::Marc, xml.into_bytes(), position, position, Arc::default());
                Item::Unit(Arc::clone(place), Unit { is_alone, findings, ..unit })
            }
            Err(cause) => Item::Rejected(Rejection {
                content: bytes,
                ..Rejection::new(place, position, format!("MARC record {position} {cause}"))
            }),
        };
        if !emit(item) {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Leader/09 is wrong too often to go by. MARC-8 hardly ever makes a valid UTF-8 sequence, so those outvote a stray byte.
fn is_utf8(record: &[u8], says_so: bool) -> bool {
    let letters = record.utf8_chunks().flat_map(|chunk| chunk.valid().chars());
    let sequences = letters.filter(|letter| !letter.is_ascii()).count();
    let faults = record.utf8_chunks().filter(|chunk| !chunk.invalid().is_empty()).count();
    match (sequences, faults) {
        (0, 0) => says_so && !marc8::has_escape_sequence(record),
        _ => sequences > faults || (says_so && sequences == faults),
    }
}

fn to_xml(record: &[u8], findings: &mut Findings) -> Result<String, &'static str> {
    let record = record.strip_suffix(&[RECORD_END]).ok_or("is cut short")?;
    let (leader, rest) =
        record.split_at_checked(LEADER).filter(|(leader, _)| leader.is_ascii()).ok_or("has no leader")?;
    let mut parts = rest.strip_suffix(&[FIELD_END]).unwrap_or(rest).split(|&byte| byte == FIELD_END);
    let directory =
        parts.next().filter(|directory| directory.len() % DIRECTORY_ENTRY == 0).ok_or("has a broken directory")?;
    let fields: Vec<_> = parts.collect();
    // Fields may lie in another order than their entries. Offsets are trusted for that alone, as they are often counted in characters.
    let mut entries: Vec<_> = directory.chunks(DIRECTORY_ENTRY).collect();
    entries.sort_by_key(|entry| &entry[7..]);
    if entries.len() != fields.len() {
        return Err("has a directory that does not match its fields");
    }
    let is_utf8 = is_utf8(record, leader[9] == b'a');
    if is_utf8 && str::from_utf8(record).is_err() {
        findings.add("encoding", "bytes that are not UTF-8 were read as \u{fffd}");
    }
    if !record.is_ascii() && is_utf8 != (leader[9] == b'a') {
        let encoding = if is_utf8 { "UTF-8" } else { "MARC-8" };
        findings.add("encoding", format!("Leader/09 names the wrong encoding; read as {encoding}"));
    }
    let mut text = |bytes: &[u8]| match is_utf8 {
        // A conversion from MARC-8 often leaves its last escape sequence behind, which only says "ASCII".
        true => escape(String::from_utf8_lossy(bytes).replace("\x1b(B", "")).into_owned(),
        false => escape(marc8::decode(bytes, findings)).into_owned(),
    };
    let mut xml = format!("<record xmlns=\"http://www.loc.gov/MARC21/slim\">\n  <leader>{}</leader>\n", text(leader));
    for (entry, field) in entries.into_iter().zip(fields) {
        let tag = text(&entry[..3]);
        if tag.starts_with("00") {
            xml += &format!("  <controlfield tag=\"{tag}\">{}</controlfield>\n", text(field));
            continue;
        }
        let mut subfields = field.split(|&byte| byte == SUBFIELD);
        let indicators = subfields.next().unwrap_or_default();
        let [first, second] = [0, 1].map(|at| text(indicators.get(at..=at).unwrap_or(b" ")));
        xml += &format!("  <datafield tag=\"{tag}\" ind1=\"{first}\" ind2=\"{second}\">\n");
        for (code, value) in subfields.filter_map(|subfield| subfield.split_at_checked(1)) {
            xml += &format!("    <subfield code=\"{}\">{}</subfield>\n", text(code), text(value));
        }
        xml += "  </datafield>\n";
    }
    Ok(xml + "</record>")
}
