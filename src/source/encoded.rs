//! The base64 of FOXML, which comes in lines, and for a large datastream in chunks with padding of their own.

use std::io::{self, ErrorKind::InvalidData};

use base64::Engine as _;
use base64::engine::general_purpose::STANDARD_NO_PAD;

use crate::error::Error;

const INVALID: &str = "it is not valid base64";
/// Longer than any reference to a character, such as `&#13;`.
const LONGEST_REFERENCE: usize = 16;

#[derive(Default)]
pub struct Decoder {
    digits: Vec<u8>,
    /// A reference that has not ended yet.
    reference: Vec<u8>,
}

impl Decoder {
    pub fn whole(text: &[u8]) -> io::Result<Vec<u8>> {
        let (mut decoder, mut bytes) = (Self::default(), Vec::new());
        decoder.push(text, &mut bytes)?;
        decoder.finish(&mut bytes).map(|()| bytes)
    }

    /// Adds to `bytes` all that can be decoded so far.
    pub fn push(&mut self, text: &[u8], bytes: &mut Vec<u8>) -> io::Result<()> {
        for &byte in text {
            match byte {
                _ if self.reference.is_empty() && byte != b'&' => self.take(byte, bytes)?,
                b';' => {
                    let reference = String::from_utf8_lossy(&std::mem::take(&mut self.reference)).into_owned() + ";";
                    crate::xml::unescape(&reference).bytes().try_for_each(|byte| self.take(byte, bytes))?;
                }
                _ if self.reference.len() < LONGEST_REFERENCE => self.reference.push(byte),
                _ => return Err(io::Error::new(InvalidData, INVALID)),
            }
        }
        self.decode(self.digits.len() / 4 * 4, bytes)
    }

    pub fn finish(&mut self, bytes: &mut Vec<u8>) -> io::Result<()> {
        if !self.reference.is_empty() {
            return Err(io::Error::new(InvalidData, INVALID));
        }
        self.decode(self.digits.len(), bytes)
    }

    #[inline]
    fn take(&mut self, byte: u8, bytes: &mut Vec<u8>) -> io::Result<()> {
        match byte {
            b'=' => return self.decode(self.digits.len(), bytes),
            _ if byte.is_ascii_whitespace() => {}
            _ => self.digits.push(byte),
        }
        Ok(())
    }

    fn decode(&mut self, length: usize, bytes: &mut Vec<u8>) -> io::Result<()> {
        let invalid = |cause| io::Error::new(InvalidData, Error::input(INVALID).caused_by(cause));
        STANDARD_NO_PAD.decode_vec(&self.digits[..length], bytes).map_err(invalid)?;
        self.digits.drain(..length);
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::Decoder;

    #[test]
    fn text_gives_the_same_bytes_wherever_it_is_cut() {
        let text = b" bWFw&#13;\n cw==\n b2Yg&#x52;GlnYnk= ";
        for cut in 0..text.len() {
            let (mut decoder, mut bytes) = (Decoder::default(), Vec::new());
            decoder.push(&text[..cut], &mut bytes).unwrap();
            decoder.push(&text[cut..], &mut bytes).unwrap();
            decoder.finish(&mut bytes).unwrap();
            assert_eq!(bytes, b"mapsof Digby");
        }
    }
}
