//! Texts in another encoding. Drupal answers one with an error that ends the whole ingest, so it gets a copy in UTF-8.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::Path;

use super::folder::BUFFER_BYTES;
use crate::text::{decode_mixed, utf16};
use crate::xml::Utf16Reader;

/// No datastream's file has this name, since a stem has no full stop.
pub(super) fn name_of_copy(name: &str) -> String {
    name.replacen('.', ".utf8.", 1)
}

pub(super) fn is_in_another_encoding(path: &Path) -> io::Result<bool> {
    let (mut text, mut is_other) = (BufReader::new(File::open(path)?), false);
    if utf16(text.fill_buf()?).is_some() {
        return Ok(true);
    }
    each_piece(text, &mut |piece| {
        is_other |= str::from_utf8(piece).is_err();
        Ok(())
    })?;
    Ok(is_other)
}

/// What is neither UTF-16 nor UTF-8 is read as Windows-1252.
pub(super) fn convert(path: &Path, out: &mut dyn Write) -> io::Result<()> {
    let mut text = BufReader::new(File::open(path)?);
    match utf16(text.fill_buf()?) {
        Some(encoding) => io::copy(&mut Utf16Reader::new(text, encoding), out).map(drop),
        None => each_piece(text, &mut |piece| out.write_all(decode_mixed(piece).as_bytes())),
    }
}

/// No piece ends within a character of UTF-8.
fn each_piece(mut text: impl Read, visit: &mut dyn FnMut(&[u8]) -> io::Result<()>) -> io::Result<()> {
    let mut piece = Vec::new();
    while text.by_ref().take(BUFFER_BYTES as u64).read_to_end(&mut piece)? > 0 {
        let unfinished = piece.iter().rev().take(3).position(|byte| *byte >= 0xc0).map_or(0, |back| back + 1);
        let rest = piece.split_off(piece.len() - unfinished);
        visit(&std::mem::replace(&mut piece, rest))?;
    }
    visit(&piece)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_character_on_the_edge_of_a_piece_stays_whole() {
        for start in BUFFER_BYTES - 4..=BUFFER_BYTES {
            let (text, mut read) = ("a".repeat(start) + "𝄞é€", String::new());
            let add = &mut |piece: &[u8]| {
                read += str::from_utf8(piece).unwrap();
                Ok(())
            };
            each_piece(text.as_bytes(), add).unwrap();
            assert!(read == text);
        }
    }
}
