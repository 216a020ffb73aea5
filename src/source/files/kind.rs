//! Tells by its content what a file is.

use std::io::{self, Read};

use memchr::memmem;

use super::names::{has_extension, is_named_as_xml};
use crate::source::{Place, marc};
use crate::text::utf16;

/// How much of a large file is read to tell what it is.
pub const HEAD: usize = 16 * 1024;
const XML_MARKS: [&[u8]; 4] = [b"<?xml", b"<mods", b":mods", b"<OAI-PMH"];

pub enum FileKind {
    Xml,
    Utf16(&'static encoding_rs::Encoding),
    Gzip,
    Zip,
    Tar,
    Marc,
    /// Meant to hold records, by the look of it.
    Unusable(&'static str),
    Other,
}

pub fn read_head(reader: &mut dyn Read) -> io::Result<Vec<u8>> {
    let mut head = Vec::new();
    reader.take(HEAD as u64).read_to_end(&mut head)?;
    Ok(head)
}

pub fn kind(head: &[u8], place: &Place) -> FileKind {
    let head = &head[..head.len().min(HEAD)];
    let text = head.strip_prefix(b"\xef\xbb\xbf").unwrap_or(head).trim_ascii_start();
    let has_xml_later = || XML_MARKS.iter().any(|mark| memmem::find(head, mark).is_some());
    let is_tar = || head.get(257..262) == Some(b"ustar") && head[156] < 0x80 && head[..257].contains(&0);
    let may_be_xml = || is_named_as_xml(place) || place.below.is_empty();
    match head {
        [0x1f, 0x8b, ..] => FileKind::Gzip,
        [b'P', b'K', 3 | 5, 4 | 6, ..] => FileKind::Zip,
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] | [b'<', 0, 0, 0, ..] | [0, 0, 0, b'<', ..] => {
            FileKind::Unusable("it is in UTF-32; save it as UTF-8")
        }
        [b'B', b'Z', b'h', b'1'..=b'9', ..]
        | [0xfd, b'7', b'z', b'X', ..]
        | [b'7', b'z', 0xbc, 0xaf, ..]
        | [0x28, 0xb5, 0x2f, 0xfd, ..] => {
            FileKind::Unusable("only zip, tar and gzip are read in place; unpack it first")
        }
        _ if is_tar() => FileKind::Tar,
        _ if let Some(encoding) = utf16(head) => FileKind::Utf16(encoding),
        // A read-me may show a record, but holds none.
        _ if has_extension(&place.below, &["md", "rst"]) => FileKind::Other,
        _ if text.starts_with(b"<") => FileKind::Xml,
        _ if marc::starts_with_leader(text) => FileKind::Marc,
        _ if has_extension(&place.below, &["mrc", "marc"]) && head.contains(&0x1e) => FileKind::Marc,
        _ if may_be_xml() && (has_xml_later() || (text.is_empty() && head.len() == HEAD)) => FileKind::Xml,
        _ if is_named_as_xml(place) && text.is_empty() => FileKind::Unusable("the file is empty"),
        _ if is_named_as_xml(place) => FileKind::Unusable("it is named as XML, but holds none"),
        _ => FileKind::Other,
    }
}
