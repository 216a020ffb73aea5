//! Finds ordered datastreams in zip, tar and gzip files, however they are nested.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, BufReader, Cursor, Read, Seek};
use std::path::Path;

use super::inline;
use super::order::{Order, Recipient};
use super::search::{Search, spooled};
use crate::machine::limits;
use crate::source::Place;
use crate::source::files::kind::{FileKind, kind, read_head};
use crate::source::files::{member_path, zip_members};
use crate::source::profile::Location;
use crate::text::decode_mixed;
use crate::xml::{Scanner, Utf16Reader};

pub fn deliver<'a, T>(file: &Path, orders: BTreeMap<&'a str, Vec<Order<'a, T>>>, recipient: &mut dyn Recipient<T>) {
    let mut search = Search { file, orders, recipient };
    let outcome = search.file();
    search.give_up("", outcome);
}

impl<T> Search<'_, '_, T> {
    fn file(&mut self) -> io::Result<()> {
        let mut file = File::open(self.file)?;
        let head = read_head(&mut file)?;
        file.rewind()?;
        match kind(&head, &Place::default()) {
            FileKind::Zip => self.zip("", BufReader::new(file), 0),
            FileKind::Tar => self.tar("", tar::Archive::new(file).entries_with_seek()?, 0),
            _ => self.unpack("", &mut file, 0),
        }
    }

    fn member(&mut self, path: &str, content: &mut dyn Read, depth: usize) {
        let whole = self.claim(path, |order| matches!(order.profile.location, Location::File(_)));
        if whole.is_empty() {
            let outcome = self.unpack(path, content, depth + 1);
            self.give_up(path, outcome);
        } else {
            self.hand_over(path, &whole, content);
        }
    }

    fn unpack(&mut self, path: &str, content: &mut dyn Read, depth: usize) -> io::Result<()> {
        // The last level is a member's own XML, perhaps in UTF-16.
        if depth > limits::ARCHIVE_NESTING + 2 {
            return Err(io::Error::other("archives are nested too deeply"));
        }
        let head = read_head(content)?;
        let kind = kind(&head, &Place::default());
        let mut whole = Cursor::new(head).chain(content);
        match kind {
            FileKind::Gzip => self.unpack(path, &mut flate2::read::MultiGzDecoder::new(whole), depth + 1),
            FileKind::Utf16(form) => self.unpack(path, &mut Utf16Reader::new(BufReader::new(whole), form), depth + 1),
            FileKind::Zip => self.zip(path, spooled(&mut whole)?, depth),
            FileKind::Tar => self.tar(path, tar::Archive::new(&mut whole as &mut dyn Read).entries()?, depth),
            _ => inline::deliver(self, path, &mut Scanner::new(Vec::new(), Some(&mut whole))),
        }
    }

    fn zip(&mut self, path: &str, content: impl Read + Seek, depth: usize) -> io::Result<()> {
        let mut archive = zip::ZipArchive::new(content)?;
        for (name, index) in zip_members(&archive).into_iter().filter(|(name, _)| !name.ends_with('/')) {
            let path = format!("{path}/{}", member_path(&name));
            if self.wants(&path) {
                match archive.by_index(index) {
                    Ok(mut member) => self.member(&path, &mut member, depth),
                    Err(error) => self.give_up(&path, Err(error.into())),
                }
            }
        }
        Ok(())
    }

    fn tar(&mut self, path: &str, mut entries: tar::Entries<'_, impl Read>, depth: usize) -> io::Result<()> {
        while self.wants(path)
            && let Some(mut entry) = entries.next().transpose()?
        {
            let path = format!("{path}/{}", member_path(&decode_mixed(&entry.path_bytes())));
            let is_file = matches!(entry.header().entry_type(), tar::EntryType::Regular | tar::EntryType::Continuous);
            if is_file && self.wants(&path) {
                self.member(&path, &mut entry, depth);
            }
        }
        Ok(())
    }
}
