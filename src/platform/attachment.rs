//! The files that a package holds, as its sheets need to know them.

use rustc_hash::FxHashMap;
use serde::Deserialize;

use crate::record::Restriction;

/// What a file is for.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Use {
    Original,
    Text,
    Hocr,
    Transcript,
    Service,
    Thumbnail,
    Fits,
    Description,
}

impl Use {
    /// The name by which a column takes such a file.
    pub fn fact(self) -> &'static str {
        match self {
            Self::Original => "original-file",
            Self::Text => "text-file",
            Self::Hocr => "hocr-file",
            Self::Transcript => "transcript-file",
            Self::Service => "service-file",
            Self::Thumbnail => "thumbnail-file",
            Self::Fits => "fits-file",
            Self::Description => "description-file",
        }
    }
}

pub struct Attachment<'a> {
    pub datastream: &'a str,
    pub usage: Use,
    /// Within `data/files`.
    pub name: &'a str,
    pub media_type: &'a str,
    pub size: u64,
    pub sha256: &'a str,
    pub is_text_in_another_encoding: bool,
    /// Its own, beside those of its record.
    pub restrictions: &'a [Restriction],
}

/// By the id of their record.
#[derive(Default)]
pub struct Attachments<'a>(FxHashMap<&'a str, Vec<Attachment<'a>>>);

impl<'a> Attachments<'a> {
    /// Originals come first, since a platform shows a work by its first file.
    pub fn add(&mut self, id: &'a str, attachment: Attachment<'a>) {
        let files = self.0.entry(id).or_default();
        files.insert(files.partition_point(|earlier| earlier.usage <= attachment.usage), attachment);
    }

    pub fn of_record(&self, id: &str) -> &[Attachment<'a>] {
        self.0.get(id).map_or(&[], Vec::as_slice)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}
