//! What makes a folder a BagIt 1.0 bag (RFC 8493).

use std::collections::BTreeMap;
use std::path::Path;

use super::check::Measured;
use super::folder::Folder;
use crate::disk;
use crate::error::Result;

pub const DECLARATION: &str = "bagit.txt";
const DECLARATION_TEXT: &str = "BagIt-Version: 1.0\nTag-File-Character-Encoding: UTF-8\n";
pub const INFO: &str = "bag-info.txt";
pub const MANIFEST: &str = "manifest-sha256.txt";
pub const TAG_MANIFEST: &str = "tagmanifest-sha256.txt";

/// From here until [`Bag::seal`] no validator takes the folder for a bag.
pub(super) fn unseal(folder: &Path) -> Result<()> {
    [DECLARATION, MANIFEST, TAG_MANIFEST, INFO].iter().try_for_each(|name| disk::remove(&folder.join(name)))?;
    disk::sync_folder(folder)
}

/// The SHA-256 of each file, by its path below the bag. Our names hold nothing that a manifest would escape.
#[derive(Default)]
pub(super) struct Bag {
    payload: BTreeMap<String, String>,
    tags: BTreeMap<String, String>,
    bytes: u64,
}

impl Bag {
    pub fn add_payload(&mut self, path: String, size: u64, sha256: &str) {
        self.bytes += size;
        self.payload.insert(path, sha256.to_owned());
    }

    pub fn add_tag(&mut self, name: &str, measured: Measured) {
        self.tags.insert(name.to_owned(), measured.sha256);
    }

    pub fn seal(mut self, folder: Folder) -> Result<()> {
        let manifest = |name, files: &BTreeMap<String, String>| {
            folder.write(name, |out| Ok(files.iter().try_for_each(|(path, sum)| writeln!(out, "{sum}  {path}"))?))
        };
        self.add_tag(MANIFEST, manifest(MANIFEST, &self.payload)?);
        let (version, day) = (env!("CARGO_PKG_VERSION"), crate::text::time::today());
        let oxum = format!("{}.{}", self.bytes, self.payload.len());
        let info = format!("Bag-Software-Agent: modsgraph {version}\nBagging-Date: {day}\nPayload-Oxum: {oxum}\n");
        self.add_tag(INFO, folder.write(INFO, |out| Ok(out.write_all(info.as_bytes())?))?);
        let declaration = folder.write_draft(DECLARATION, |out| Ok(out.write_all(DECLARATION_TEXT.as_bytes())?))?;
        self.add_tag(DECLARATION, declaration);
        manifest(TAG_MANIFEST, &self.tags)?;
        folder.finish_with(DECLARATION)
    }
}
