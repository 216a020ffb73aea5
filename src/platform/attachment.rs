//! The files that a package holds, as its sheets need to know them.

use rustc_hash::FxHashMap;

use crate::datastream::Use;
use crate::record::Restriction;

pub struct Attachment<'a> {
    pub datastream: &'a str,
    pub usage: Use,
    /// Within `data/files`.
    pub name: &'a str,
    pub media_type: &'a str,
    pub size: u64,
    pub sha256: &'a str,
    pub uploaded_as: Option<&'a str>,
    /// The name of the file that this is a copy of, in UTF-8.
    pub converted_from: Option<&'a str>,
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
