//! Sorts more items than memory holds by a hash, so that those of one subject come together.

use std::fs::File;
use std::io::{self, BufWriter, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use serde::Serialize;

use crate::disk::cannot;
use crate::error::{Error, Result};
use crate::machine::parallel;

/// LC's name file then gives parts of a few megabytes.
const PART_BITS: u32 = 10;
const BUFFER_BYTES: usize = 32 * 1024;
/// More threads would only hold more parts in memory.
const MOST_THREADS: usize = 8;

pub fn hash(text: &str, seed: u64) -> u32 {
    xxhash_rust::xxh3::xxh3_64_with_seed(text.as_bytes(), seed) as u32
}

pub fn threads() -> usize {
    parallel::threads().min(MOST_THREADS)
}

/// Items end to end, each after its hash and its length.
#[derive(Default)]
pub struct Packed(pub Vec<u8>);

impl Packed {
    pub fn push(&mut self, hash: u32, item: &impl Serialize) -> Result<()> {
        let start = self.0.len();
        self.push_bytes(hash, &[]);
        postcard::to_io(item, &mut self.0).map_err(Error::internal)?;
        let length = u32::try_from(self.0.len() - start - 8).map_err(Error::internal)?;
        self.0[start + 4..start + 8].copy_from_slice(&length.to_le_bytes());
        Ok(())
    }

    pub fn push_bytes(&mut self, hash: u32, item: &[u8]) {
        self.0.extend_from_slice(&hash.to_le_bytes());
        self.0.extend_from_slice(&(item.len() as u32).to_le_bytes());
        self.0.extend_from_slice(item);
    }

    pub fn items(&self) -> impl Iterator<Item = (u32, &[u8])> {
        let mut rest = &self.0[..];
        std::iter::from_fn(move || {
            let (hash, after) = rest.split_first_chunk()?;
            let (length, after) = after.split_first_chunk()?;
            let (item, after) = after.split_at_checked(u32::from_le_bytes(*length) as usize)?;
            rest = after;
            Some((u32::from_le_bytes(*hash), item))
        })
    }

    /// Items of one hash keep their order.
    pub fn sorted(&self) -> Vec<(u32, &[u8])> {
        let mut items: Vec<_> = self.items().collect();
        items.sort_by_key(|(hash, _)| *hash);
        items
    }
}

#[derive(Default)]
struct Bucket {
    /// The place and length of what is on disk.
    spilt: Vec<(u64, usize)>,
    held: Packed,
}

pub struct DiskSorter {
    parts: Vec<Bucket>,
    /// Has no name, so that nothing is left after a kill.
    file: BufWriter<File>,
    length: u64,
    folder: PathBuf,
}

impl DiskSorter {
    pub const PARTS: u64 = 1 << PART_BITS;

    /// Not in the system's temporary folder, which is often in memory.
    pub fn new(folder: &Path) -> Result<Self> {
        let file = tempfile::tempfile_in(folder).map_err(cannot("write in", folder))?;
        let parts = (0..Self::PARTS).map(|_| Bucket::default()).collect();
        Ok(Self { parts, file: BufWriter::with_capacity(32 * BUFFER_BYTES, file), length: 0, folder: folder.into() })
    }

    pub fn extend(&mut self, items: &Packed) -> Result<()> {
        for (hash, item) in items.items() {
            let Bucket { spilt, held } = &mut self.parts[(hash >> (32 - PART_BITS)) as usize];
            if held.0.len() + item.len() + 8 > BUFFER_BYTES {
                self.file.write_all(&held.0).map_err(cannot("write in", &self.folder))?;
                spilt.push((self.length, held.0.len()));
                self.length += held.0.len() as u64;
                held.0.clear();
            }
            held.push_bytes(hash, item);
        }
        Ok(())
    }

    /// Gives each part to `work` on several threads, and the results to `consume` in the order of their hashes.
    pub fn drain<O: Send>(
        self,
        work: impl Fn(&Packed) -> Result<O> + Sync,
        mut consume: impl FnMut(O) -> Result<()>,
    ) -> Result<()> {
        let Self { parts, file, folder, .. } = self;
        let mut file = file.into_inner().map_err(|error| Error::io("write in", &folder, error.into_error()))?;
        let load = |part: Bucket| part.load(&mut file).map_err(cannot("read in", &folder));
        parallel::ordered(
            threads(),
            |feed| feed.push_all(parts.into_iter().map(load), |part| part.0.len()),
            |part, results| results.push(work(&part)),
            |result| consume(result?),
        )
    }
}

impl Bucket {
    fn load(self, file: &mut File) -> io::Result<Packed> {
        let spilt = self.spilt.iter().map(|(_, length)| length).sum::<usize>();
        let mut bytes = Vec::with_capacity(spilt + self.held.0.len());
        for (place, length) in self.spilt {
            let start = bytes.len();
            bytes.resize(start + length, 0);
            file.seek(SeekFrom::Start(place))?;
            file.read_exact(&mut bytes[start..])?;
        }
        bytes.extend_from_slice(&self.held.0);
        Ok(Packed(bytes))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn items_that_went_to_disk_come_back_sorted_and_in_their_order() {
        let folder = tempfile::tempdir().unwrap();
        let (mut sorter, mut items) = (DiskSorter::new(folder.path()).unwrap(), Packed::default());
        let mut expected: Vec<_> = (0..40_000_u32).map(|n| (hash(&(n % 3).to_string(), 0), n.to_le_bytes())).collect();
        expected.iter().for_each(|(hash, item)| items.push_bytes(*hash, item));
        sorter.extend(&items).unwrap();
        assert!(sorter.length > 0);

        let mut found = Vec::new();
        let copy = |(hash, item): (u32, &[u8])| (hash, <[u8; 4]>::try_from(item).unwrap());
        let work = |part: &Packed| Ok(part.sorted().into_iter().map(copy).collect::<Vec<_>>());
        let keep = |part| {
            found.extend(part);
            Ok(())
        };
        sorter.drain(work, keep).unwrap();
        expected.sort_by_key(|(hash, _)| *hash);
        assert_eq!(found, expected);
    }
}
