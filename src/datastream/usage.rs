//! What a file is for.

use serde::Deserialize;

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
    /// A blank page has no text.
    pub fn may_be_empty(self) -> bool {
        matches!(self, Self::Text | Self::Hocr | Self::Transcript)
    }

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
