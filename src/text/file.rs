//! Text as people save it, in any of the usual encodings.

use std::borrow::Cow;
use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::shorten;
use crate::error::{Error, Result};
use crate::machine::limits;

/// A file that a person wrote: defaults, a mapping, a query.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct TextFile {
    pub name: String,
    pub text: String,
}

impl TextFile {
    pub fn read(path: &Path) -> Result<Self> {
        Self::from_bytes(&path.display().to_string(), &read_bytes(path)?)
    }

    /// Refuses a code page of another script, whose words would go into triples as nonsense.
    pub fn from_bytes(name: &str, bytes: &[u8]) -> Result<Self> {
        let file = Self::in_any_code_page(name, bytes)?;
        if utf16(bytes).is_some() || str::from_utf8(bytes).is_ok() {
            return Ok(file);
        }
        // No Western word has four accented letters in a row.
        let is_garbled =
            |run: &str| run.chars().count() >= 4 && run.chars().filter(|letter| letter.is_alphabetic()).count() > 1;
        let has_garble =
            |line: &str| !line.starts_with('#') && line.split(|letter: char| letter.is_ascii()).any(is_garbled);
        match file.text.lines().position(has_garble) {
            Some(at) => Err(Error::input("this line is neither UTF-8 nor Windows-1252")
                .at(name, at + 1)
                .with_help("save the file as UTF-8")),
            None => Ok(file),
        }
    }

    /// For a sheet, in which titles and notes are never read.
    pub fn in_any_code_page(name: &str, bytes: &[u8]) -> Result<Self> {
        let text = match utf16(bytes) {
            Some(encoding) => encoding.decode_with_bom_removal(bytes).0,
            None => decode_mixed(bytes),
        };
        if text.contains('\0') {
            return Err(Error::input("this is not a text file").in_file(name).with_help("save it as UTF-8 text"));
        }
        // Files joined with `cat` carry a byte-order mark in the middle, and DOS ended files with Ctrl-Z.
        let text = text.replace(['\u{feff}', '\u{1a}'], "").replace("\r\n", "\n").replace('\r', "\n");
        Ok(Self { name: name.to_owned(), text })
    }

    pub fn line_at(&self, offset: usize) -> u64 {
        1 + count_lines(&self.text.as_bytes()[..offset.min(self.text.len())])
    }

    /// Places an error at a byte offset of this file.
    pub fn locate(&self, offset: usize, error: Error) -> Error {
        error.at(&self.name, self.line_at(offset))
    }

    pub fn parse_toml<T: DeserializeOwned>(&self) -> Result<T> {
        toml::from_str(&self.text).map_err(|error| {
            let offset = error.span().map_or(0, |span| span.start);
            let line = self.text.lines().nth(self.line_at(offset) as usize - 1).unwrap_or_default();
            let help = if line.contains(['“', '”', '‘', '’']) {
                "use straight quotes (\"), not a word processor's curly ones".to_owned()
            } else if line.contains('\u{a0}') {
                "the line has a no-break space; type an ordinary one".to_owned()
            } else {
                format!("mend this line of TOML: {}", shorten(line.trim(), 100))
            };
            self.locate(offset, Error::input(error.message().trim()).with_help(help))
        })
    }
}

/// In any case.
pub fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension().is_some_and(|actual| extensions.iter().any(|extension| actual.eq_ignore_ascii_case(extension)))
}

pub fn read_bytes(path: &Path) -> Result<Vec<u8>> {
    std::fs::File::open(path)
        .and_then(|file| read_at_most(file, limits::USER_FILE_BYTES))
        .map_err(|error| Error::io("read", path, error))
}

pub fn read_at_most(mut reader: impl Read, limit: usize) -> std::io::Result<Vec<u8>> {
    // One growing buffer would take three times the limit before it came to a refusal.
    const PIECE: usize = 4 * 1024 * 1024;
    let mut pieces = Vec::new();
    loop {
        let mut piece = Vec::with_capacity(if pieces.is_empty() { 0 } else { PIECE });
        let length = reader.by_ref().take(PIECE as u64).read_to_end(&mut piece)?;
        if pieces.len() * PIECE + length > limit {
            return Err(std::io::Error::other(format!("it is larger than the limit of {}", limits::megabytes(limit))));
        } else if length < PIECE && pieces.is_empty() {
            return Ok(piece);
        }
        pieces.push(piece);
        if length < PIECE {
            return Ok(pieces.concat());
        }
    }
}

/// UTF-16 shows in its byte-order mark, or in the zero bytes of its first two ASCII characters.
pub fn utf16(head: &[u8]) -> Option<&'static Encoding> {
    match head {
        [0xff, 0xfe, 0, 0, ..] => None,
        [1..=127, 0, 1..=127, 0, ..] => Some(UTF_16LE),
        [0, 1..=127, 0, 1..=127, ..] => Some(UTF_16BE),
        _ => Encoding::for_bom(head).map(|(encoding, _)| encoding).filter(|encoding| *encoding != UTF_8),
    }
}

/// UTF-8 where it is valid and Windows-1252 elsewhere, since pasted text mixes the two.
pub fn decode_mixed(bytes: &[u8]) -> Cow<'_, str> {
    if let Ok(text) = str::from_utf8(bytes) {
        return text.into();
    }
    let mut text = String::with_capacity(bytes.len() + 16);
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
    }
    text.into()
}

pub fn count_lines(bytes: &[u8]) -> u64 {
    memchr::memchr_iter(b'\n', bytes).count() as u64
}
