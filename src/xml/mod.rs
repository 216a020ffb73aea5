//! XML as libraries publish it. Knows nothing of records or RDF.

mod decode;
mod document;
mod draft;
mod parse;
mod repair;
mod scan;

pub use decode::{Utf16Reader, declared_encoding, decode};
pub use document::{Attribute, Document, Element, local_name, tidy};
pub use draft::{Draft, Piece, declare_from_wrappers, declare_inherited, replaced};
pub use parse::Scope;
pub use repair::{Fault, entities_of, is_xml_character, unescape};
pub use scan::{Markup, Scanner, Tag};

use crate::finding::Findings;

/// Parses one element, mending what has a plain meaning, and lends it to `with` with what was mended.
pub fn read<T>(text: &str, scope: &Scope, with: impl FnOnce(&Document<'_>, Findings) -> T) -> Result<T, Fault> {
    let mut findings = Findings::default();
    if !repair::looks_faulty(text)
        && let Ok(document) = parse::parse(text, scope, &mut findings)
    {
        return Ok(with(&document, findings));
    }
    let mended = repair::mend(text, &scope.entities, &mut findings)?;
    let document = parse::parse(&mended, scope, &mut findings)?;
    Ok(with(&document, findings))
}

/// As [`read`], for a small file with its prolog.
pub fn read_file<T>(bytes: Vec<u8>, scope: &Scope, with: impl FnOnce(&Document<'_>) -> T) -> Result<T, Fault> {
    let text = match crate::text::utf16(&bytes) {
        Some(encoding) => encoding.decode_with_bom_removal(&bytes).0.into_owned(),
        None => {
            let declared = declared_encoding(bytes.split(|&byte| byte == b'>').next().unwrap_or_default());
            decode(bytes, declared, &mut Findings::default())
        }
    };
    read(text.trim_start_matches('\u{feff}'), scope, |document, _| with(document))
}
