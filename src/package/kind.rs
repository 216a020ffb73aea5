//! What a file is called: a stem that is safe on any system, and the extension of its content.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, BufReader, Read};
use std::path::Path;

use file_format::FileFormat;
use xxhash_rust::xxh3::xxh3_64;

use crate::error::{Error, Result};
use crate::platform::Use;
use crate::source::profile::{Location, Profile};

const LONGEST_STEM: usize = 100;
const HEAD: u64 = 4096;
/// A text matches any other signature only by chance, as an OCR that starts with "BM" does.
const TEXT_FORMATS: [&str; 8] = ["html", "xml", "vtt", "srt", "pdf", "ps", "eps", "rtf"];

/// `maps_1_OBJ`. It depends on no other file, and differs from every other stem even where case does not count.
pub(super) fn stem(id: &str, datastream: &str) -> String {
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

pub(super) struct FileKind {
    pub extension: String,
    pub media_type: String,
    pub is_text_in_another_encoding: bool,
}

pub(super) struct MediaKinds {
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

    pub fn of_file(&self, file: &Path, profile: &Profile, usage: Use) -> io::Result<FileKind> {
        let mut head = Vec::new();
        File::open(file)?.take(HEAD).read_to_end(&mut head)?;
        let is_text = head.iter().all(|byte| *byte >= b' ' || b"\t\n\r\x0b\x0c\x1a\x1b".contains(byte));
        let format = Some(FileFormat::from_reader(BufReader::new(File::open(file)?))?).filter(|format| match format {
            FileFormat::Empty | FileFormat::ArbitraryBinaryData => false,
            format => !is_text || TEXT_FORMATS.contains(&format.extension()),
        });
        let is_markup = format.is_none_or(|format| ["html", "xml"].contains(&format.extension()));
        let stated = self.stated(profile);
        let (extension, media_type): (String, String) = match (usage, format, stated) {
            (Use::Text, ..) if is_text && is_markup => ("txt".into(), "text/plain".into()),
            (Use::Hocr, ..) if is_text && is_markup => ("hocr".into(), "text/vnd.hocr+html".into()),
            // A word processor's file or a drawing is a zip or XML file too.
            (_, Some(format), Some(stated)) if is_carried_by(format, &stated.1) => stated,
            (_, Some(format), _) => (format.extension().to_ascii_lowercase(), format.media_type().into()),
            (_, None, Some(stated)) => stated,
            _ if is_text && head.trim_ascii_start().starts_with(b"<") => ("xml".into(), "text/xml".into()),
            _ if is_text => ("txt".into(), "text/plain".into()),
            _ => ("bin".into(), "application/octet-stream".into()),
        };
        let extension: String = if is_extension(&extension) { extension } else { "bin".into() };
        let is_text_in_another_encoding = extension == "txt" && !is_utf8(file)?;
        let extension = self.spellings.get(&extension).cloned().unwrap_or(extension);
        Ok(FileKind { extension, media_type, is_text_in_another_encoding })
    }

    /// The extension and media type that the source states.
    fn stated(&self, profile: &Profile) -> Option<(String, String)> {
        let media_type = profile.media_type.split(';').next().unwrap_or_default().trim().to_ascii_lowercase();
        let exported = match &profile.location {
            Location::File(origin) if profile.is_type_guessed => origin.rsplit_once('.').map(|(_, end)| end),
            _ => None,
        };
        let known = match FileFormat::from_media_type(&media_type) {
            [first, ..] if media_type != "application/octet-stream" => Some(first.extension()),
            _ => None,
        };
        let extension = self.by_media_type.get(&media_type).map(String::as_str).or(known);
        let extension = extension.or(exported.filter(|end| is_extension(end) && *end != "bin"))?.to_ascii_lowercase();
        Some((extension, if media_type.is_empty() { "application/octet-stream".to_owned() } else { media_type }))
    }
}

/// As far as its first megabyte shows.
fn is_utf8(file: &Path) -> io::Result<bool> {
    let mut start = Vec::new();
    File::open(file)?.take(1024 * 1024).read_to_end(&mut start)?;
    Ok(str::from_utf8(&start).err().is_none_or(|fault| fault.error_len().is_none()))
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
