//! What a file is called: a stem that is safe on any system, and the extension of its content.

use std::collections::BTreeMap;
use std::io::{self, BufReader, Read, Seek};

use file_format::FileFormat;
use xxhash_rust::xxh3::xxh3_64;

use super::usage::Use;
use crate::error::{Error, Result};
use crate::source::profile::{Location, Profile};
use crate::text::utf16;

const LONGEST_STEM: usize = 100;
const HEAD: u64 = 4096;
/// A text matches any other signature only by chance, as an OCR that starts with "BM" does.
const TEXT_FORMATS: [&str; 8] = ["html", "xml", "vtt", "srt", "pdf", "ps", "eps", "rtf"];

const ANY_BYTES: &str = "application/octet-stream";

/// `maps_1_OBJ`. It depends on no other file, and differs from every other stem even where case does not count.
pub fn stem(id: &str, datastream: &str) -> String {
    let is_small = |part: &str| {
        part.starts_with(|first: char| first.is_ascii_alphanumeric())
            && part.bytes().all(|byte| matches!(byte, b'a'..=b'z' | b'0'..=b'9' | b'-'))
    };
    let safe = |letter: char| if letter.is_ascii_alphanumeric() || letter == '-' { letter } else { '_' };
    let safe = |text: &str| text.chars().map(safe).collect::<String>();
    let stem = format!("{}_{}", safe(id), safe(datastream));
    let is_unambiguous = id.split_once(':').is_some_and(|(namespace, local)| is_small(namespace) && is_small(local))
        && datastream == safe(datastream).to_ascii_uppercase();
    if is_unambiguous && stem.len() <= LONGEST_STEM && !stem.contains("__") {
        return stem;
    }
    let start: String = stem.trim_start_matches(['-', '_']).chars().take(LONGEST_STEM).collect();
    format!("{start}__{:016x}", xxh3_64(format!("{id}\0{datastream}").as_bytes()))
}

pub struct FileKind {
    pub extension: String,
    pub media_type: String,
}

pub struct MediaKinds {
    by_media_type: BTreeMap<String, String>,
    spellings: BTreeMap<String, String>,
}

fn is_extension(text: &str) -> bool {
    (1..=10).contains(&text.len()) && text.bytes().all(|byte| byte.is_ascii_alphanumeric())
}

impl MediaKinds {
    pub fn new(by_media_type: BTreeMap<String, String>, spellings: BTreeMap<String, String>) -> Result<Self> {
        if let Some(odd) = by_media_type.values().chain(spellings.values()).find(|text| !is_extension(text)) {
            let help = "give letters and digits, such as tif";
            return Err(Error::input(format!("\"{odd}\" is no extension")).with_help(help));
        }
        Ok(Self { by_media_type, spellings })
    }

    pub fn of_content(&self, mut content: impl Read + Seek, profile: &Profile, usage: Use) -> io::Result<FileKind> {
        let mut head = Vec::new();
        content.rewind()?;
        content.by_ref().take(HEAD).read_to_end(&mut head)?;
        content.rewind()?;
        let is_sign = |byte: &u8| *byte >= b' ' || b"\t\n\r\x0b\x0c\x1a\x1b".contains(byte);
        let is_text = match utf16(&head) {
            // An MP3 may start with the bytes of a byte-order mark.
            Some(encoding) => encoding.decode(&head).0.bytes().all(|byte| is_sign(&byte)) && head.contains(&0),
            None => head.iter().all(is_sign),
        };
        let format = Some(FileFormat::from_reader(BufReader::new(content))?).filter(|format| match format {
            FileFormat::Empty | FileFormat::ArbitraryBinaryData => false,
            format => !is_text || TEXT_FORMATS.contains(&format.extension()),
        });
        let is_markup = format.is_none_or(|format| ["html", "xml"].contains(&format.extension()));
        let (extension, media_type): (String, String) = match (usage, format, self.stated(profile)) {
            (Use::Text, ..) if is_text && is_markup => ("txt".into(), "text/plain".into()),
            (Use::Hocr, ..) if is_text && is_markup => ("hocr".into(), "text/vnd.hocr+html".into()),
            // A word processor's file or a drawing is a zip or XML file too.
            (_, Some(format), Some(stated)) if is_carried_by(format, &stated.1) => stated,
            (_, Some(format), _) => (format.extension().to_ascii_lowercase(), format.media_type().into()),
            (_, None, Some(stated)) => stated,
            _ if is_text && head.trim_ascii_start().starts_with(b"<") => ("xml".into(), "text/xml".into()),
            _ if is_text => ("txt".into(), "text/plain".into()),
            _ => ("bin".into(), ANY_BYTES.into()),
        };
        Ok(FileKind { extension: self.spelt(extension), media_type })
    }

    /// The extension that a file will have if it is what the source says.
    pub fn expected(&self, profile: &Profile, usage: Use) -> String {
        let stated = self.stated(profile).map_or("bin".to_owned(), |(extension, _)| extension);
        match usage {
            Use::Text | Use::Hocr if ["bin", "txt", "html", "xml"].contains(&stated.as_str()) => {
                if usage == Use::Text { "txt" } else { "hocr" }.to_owned()
            }
            _ => self.spelt(stated),
        }
    }

    fn spelt(&self, extension: String) -> String {
        let extension = if is_extension(&extension) { extension } else { "bin".into() };
        self.spellings.get(&extension).cloned().unwrap_or(extension)
    }

    /// The extension and media type that the source states. A file's own name says more than "text" or "bytes" does.
    fn stated(&self, profile: &Profile) -> Option<(String, String)> {
        let media_type = profile.media_type.split(';').next().unwrap_or_default().trim().to_ascii_lowercase();
        let name = match &profile.location {
            Location::File(origin) if profile.is_type_guessed => Some(origin),
            _ => profile.uploaded_as.as_ref(),
        };
        let named = name.and_then(|name| name.rsplit_once('.')).map(|(_, end)| end.to_ascii_lowercase());
        let named = named.filter(|end| is_extension(end) && end != "bin");
        let type_of = |extension: &str| {
            let listed = self.by_media_type.iter().find(|(_, listed)| *listed == extension).map(|(kind, _)| &**kind);
            mime_guess::from_ext(extension).first_raw().or(listed).map(str::to_owned)
        };
        if ["", ANY_BYTES].contains(&media_type.as_str()) {
            return named.map(|extension| (extension.clone(), type_of(&extension).unwrap_or_else(|| ANY_BYTES.into())));
        }
        let is_kind_of_text =
            |kind: &String| media_type == "text/plain" && kind.starts_with("text/") && *kind != media_type;
        if let Some(kind) = named.as_deref().and_then(type_of).filter(is_kind_of_text) {
            return named.zip(Some(kind));
        }
        let known = FileFormat::from_media_type(&media_type).first().map(FileFormat::extension);
        let subtype = media_type.rsplit(['/', '-', '.', '+']).next().filter(|end| is_extension(end));
        let extension = self.by_media_type.get(&media_type).map(String::as_str).or(known).or(named.as_deref());
        Some((extension.or(subtype)?.to_ascii_lowercase(), media_type))
    }
}

fn is_carried_by(format: FileFormat, media_type: &str) -> bool {
    match format.extension() {
        "xml" => media_type.ends_with("+xml"),
        "zip" => media_type.starts_with("application/vnd."),
        _ => false,
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::stem;

    proptest! {
        #[test]
        fn stems_are_safe_and_differ_whatever_the_case(
            one in ("[aA:_./%é-]{1,5}", "[aA_.]{1,3}"),
            other in ("[aA:_./%é-]{1,5}", "[aA_.]{1,3}"),
        ) {
            let (first, second) = (stem(&one.0, &one.1), stem(&other.0, &other.1));
            prop_assert!(first.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_".contains(&byte)));
            prop_assert_eq!(first.eq_ignore_ascii_case(&second), one == other);
        }
    }
}
