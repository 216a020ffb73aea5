//! Cuts a stream into chunks of whole lines, which are read on several threads.

use std::io::Read;

use super::Batch;
use super::batch::{Sink, Stream, WHAT_IS_READ, unreadable};
use crate::authority::sorter::threads;
use crate::error::{Error, Result};
use crate::machine::{limits, parallel};
use crate::text::count_lines;

pub const CHUNK_BYTES: usize = 1024 * 1024;

pub struct Chunk {
    pub bytes: Vec<u8>,
    pub first_line: u64,
    pub is_last: bool,
}

/// Each line with its number, without its end.
pub fn numbered(bytes: &[u8], first: u64) -> impl Iterator<Item = (u64, &[u8])> {
    let mut start = 0;
    let line = move |end: usize| &bytes[std::mem::replace(&mut start, end + 1)..end];
    (first..).zip(memchr::memchr_iter(b'\n', bytes).chain([bytes.len()]).map(line))
}

impl Chunk {
    /// The number of the file's last line, if that has no end.
    pub fn open_line(&self) -> Option<u64> {
        (self.is_last && !self.bytes.ends_with(b"\n")).then(|| self.first_line + count_lines(&self.bytes))
    }
}

pub fn after_last_line(bytes: &[u8]) -> Option<usize> {
    memchr::memrchr(b'\n', bytes).or_else(|| memchr::memrchr(b'\r', bytes)).map(|end| end + 1)
}

/// `cut` says where a chunk may end. Until it finds a place, the chunk grows.
pub fn read(
    name: &str,
    reader: Stream<'_>,
    cut: impl Fn(&[u8]) -> Option<usize> + Send,
    work: impl Fn(&Chunk) -> Result<Batch> + Sync,
    sink: Sink<'_>,
) -> Result<()> {
    let produce = move |feed: &mut parallel::Feed<'_, Chunk>| {
        let (mut bytes, mut first_line) = (Vec::new(), 1);
        loop {
            bytes.reserve(CHUNK_BYTES);
            let length = (&mut *reader).take(CHUNK_BYTES as u64).read_to_end(&mut bytes);
            let is_last = length.map_err(|error| unreadable(name, error))? < CHUNK_BYTES;
            let end = match cut(&bytes) {
                _ if is_last => bytes.len(),
                Some(end) => end,
                None if bytes.len() <= limits::RECORD_BYTES => continue,
                None => {
                    let limit = limits::megabytes(limits::RECORD_BYTES);
                    let error = Error::input(format!("this line or record is longer than the limit of {limit}"));
                    return Err(error.at(name, first_line).with_help(WHAT_IS_READ));
                }
            };
            let rest = bytes.split_off(end);
            let chunk = Chunk { bytes: std::mem::replace(&mut bytes, rest), first_line, is_last };
            first_line += count_lines(&chunk.bytes);
            if !feed.push(chunk, CHUNK_BYTES) || is_last {
                return Ok(());
            }
        }
    };
    parallel::ordered(threads(), produce, |chunk, batches| batches.push(work(&chunk)), |batch| sink(batch?))
}
