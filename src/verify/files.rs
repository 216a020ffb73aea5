//! Compares the files of a row with the media of its node.

use std::path::Path;

use percent_encoding::percent_decode_str;
use serde_json::Value;

use super::difference::Difference;
use super::json::{first, number};
use super::notes::Notes;
use super::site::{Answer, MediaList, Site};
use crate::error::Result;
use crate::package::{DATA, stays_within};

/// A file that a row names.
pub struct ExpectedFile<'a> {
    pub column: &'a str,
    /// Within `data`.
    pub path: &'a str,
    pub usage: String,
}

pub struct FileCheck<'a> {
    pub folder: &'a Path,
    pub site: &'a Site<'a>,
    pub notes: &'a Notes,
    pub has_checksums: bool,
    pub is_published: bool,
}

/// The file that a media is of. Its field has another name in each type of media.
pub fn file_of(media: &Value) -> &Value {
    let fields = media.as_object().into_iter().flatten().filter(|(name, _)| name.starts_with("field_media_"));
    fields.map(|(_, items)| &items[0]).find(|item| item["target_type"] == "file").unwrap_or(&Value::Null)
}

pub fn name_of(media: &Value) -> &str {
    first(media, "name", "value").as_str().unwrap_or_default()
}

/// Drupal puts `_0` after a name that it has already, and `_` after what looks like a second extension.
fn is_stored_as(media: &Value, name: &str) -> bool {
    let address = file_of(media)["url"].as_str().unwrap_or_default();
    let stored =
        percent_decode_str(address.split('?').next().unwrap_or_default().rsplit('/').next().unwrap_or_default());
    let (stored, (stem, extension)) =
        (stored.decode_utf8_lossy().to_lowercase(), name.rsplit_once('.').unwrap_or((name, "")));
    let added =
        stored.strip_prefix(&stem.to_lowercase()).and_then(|rest| rest.strip_suffix(extension)?.strip_suffix('.'));
    added.is_some_and(|added| {
        added.is_empty() || (added.starts_with('_') && added.bytes().all(|byte| byte == b'_' || byte.is_ascii_digit()))
    })
}

impl FileCheck<'_> {
    /// The site's own derivatives are no difference.
    pub fn compare(
        &self,
        expected: &[ExpectedFile<'_>],
        list: &MediaList,
        differences: &mut Vec<Difference>,
    ) -> Result<()> {
        let mut unmatched = Vec::from_iter(&list.media);
        for file in expected {
            let name = file.path.rsplit('/').next().unwrap_or_default();
            let mut best: Option<(usize, Vec<Difference>)> = None;
            // A derivative may bear the name of its original.
            for (at, media) in
                unmatched.iter().enumerate().filter(|(_, media)| name_of(media) == name || is_stored_as(media, name))
            {
                if best.as_ref().is_none_or(|(_, faults)| !faults.is_empty()) {
                    let faults = self.faults(file, media)?;
                    best = best.filter(|(_, earlier)| earlier.len() <= faults.len()).or(Some((at, faults)));
                }
            }
            match best {
                Some((at, faults)) => {
                    unmatched.remove(at);
                    differences.extend(faults);
                }
                None if list.may_be_cut => {
                    differences.push(Difference::unchecked(
                        file.column,
                        file.path,
                        "the site lists only ten media of a node",
                    ));
                }
                None => differences.push(Difference::new(file.column, file.path, "", "the file is missing")),
            }
        }
        Ok(())
    }

    fn faults(&self, file: &ExpectedFile<'_>, media: &Value) -> Result<Vec<Difference>> {
        let ExpectedFile { column, path, .. } = *file;
        if file_of(media).is_null() {
            return Ok(vec![Difference::new(column, path, "", "the file is missing from its media")]);
        }
        let mut faults = Vec::from_iter(self.wrong_use(file, media)?);
        if self.is_published && first(media, "status", "value") == false {
            faults.push(Difference::new(column, "1", "0", format!("the media of {path} is unpublished")));
        }
        let in_bag = format!("{DATA}/{path}");
        let (measure, expected, found) = if self.has_checksums {
            let expected = self.notes.value("SELECT sha256 FROM file WHERE path = ?", [&in_bag])?;
            ("checksum", expected, self.site.sha256(file_of(media)["target_uuid"].as_str().unwrap_or_default())?)
        } else {
            (
                "size",
                self.size_in_bag(&in_bag)?.map(|size| size.to_string()),
                self.size_on_site(media)?.map(|size| size.to_string()),
            )
        };
        faults.extend(match (expected, found) {
            (Some(expected), Ok(found)) if expected == found => None,
            (Some(expected), Ok(found)) => {
                Some(Difference::new(column, &expected, &found, format!("the {measure} of {path} differs")))
            }
            (None, _) => Some(Difference::unchecked(column, path, format!("the package does not say its {measure}"))),
            (_, Err(why)) => Some(Difference::unchecked(column, path, why)),
        });
        Ok(faults)
    }

    fn wrong_use(&self, file: &ExpectedFile<'_>, media: &Value) -> Result<Option<Difference>> {
        let numbers =
            media["field_media_use"].as_array().into_iter().flatten().filter_map(|item| number(&item["target_id"]));
        Ok(match numbers.map(|term| self.site.term(term)).collect::<Result<Result<Vec<_>, _>>>()? {
            Ok(uses) if file.usage.split('|').all(|usage| uses.iter().any(|term| term.is_named_by(usage))) => None,
            Ok(uses) => {
                let found = Vec::from_iter(uses.iter().map(|term| term.iris.first().unwrap_or(&term.name).as_str()));
                Some(Difference::new(
                    file.column,
                    &file.usage,
                    &found.join("|"),
                    format!("the use of {} differs", file.path),
                ))
            }
            Err(why) => Some(Difference::unchecked(file.column, file.path, why)),
        })
    }

    /// `files.csv` comes first, so that the files themselves may be elsewhere by now.
    fn size_in_bag(&self, path: &str) -> Result<Option<u64>> {
        let listed = self.notes.value::<i64>("SELECT size FROM file WHERE path = ?", [path])?.map(i64::unsigned_abs);
        let on_disk = || stays_within(path).then(|| self.folder.join(path).metadata().ok()).flatten();
        Ok(listed.or_else(|| on_disk().map(|metadata| metadata.len())))
    }

    /// A media of extracted text does not say its size.
    fn size_on_site(&self, media: &Value) -> Result<Result<u64, String>> {
        if let Some(size) = number(first(media, "field_file_size", "value")) {
            return Ok(Ok(size));
        }
        let file = number(&file_of(media)["target_id"]).unwrap_or_default();
        Ok(match self.site.entity(&["entity", "file", &file.to_string()])? {
            Answer::Found(json) => {
                number(first(&json, "filesize", "value")).ok_or("the site does not say its size".to_owned())
            }
            Answer::Absent => Err("the site does not know the media's file".to_owned()),
            Answer::Unknown(why) => Err(why),
        })
    }
}
