//! Bytes that have not been read yet, wherever they lie.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};

use tempfile::SpooledTempFile;

use crate::machine::limits;
use crate::text::read_at_most;

/// A file up to this size is read at one go, by a worker.
pub const SMALL: usize = 256 * 1024;
const SPOOL_IN_MEMORY: usize = 16 * 1024 * 1024;

#[derive(Clone)]
pub enum Content {
    /// A path and the file's size.
    Disk(PathBuf, u64),
    /// An offset in the spool, and a size.
    Spooled(Spool, u64, usize),
    Bytes(Vec<u8>),
    /// The size of a file that was not read.
    Skipped(u64),
    /// Why it cannot be read. It still joins its object, which an unreadable POLICY restricts.
    Unreadable(String),
}

impl Content {
    pub fn size(&self) -> usize {
        match self {
            Self::Disk(_, size) | Self::Skipped(size) => usize::try_from(*size).unwrap_or(usize::MAX),
            Self::Spooled(_, _, size) => *size,
            Self::Bytes(bytes) => bytes.len(),
            Self::Unreadable(_) => 0,
        }
    }

    /// The whole content, which may be no larger than a record.
    pub fn read(self) -> io::Result<Vec<u8>> {
        match self {
            Self::Disk(path, size) if size < SMALL as u64 => {
                // The size is known, and asking again would be one system call in five.
                let (mut file, mut bytes) = (File::open(path)?, vec![0; size as usize + 1]);
                let length = file.read(&mut bytes)?;
                bytes.truncate(length);
                if length as u64 != size {
                    bytes.extend(read_at_most(file, limits::RECORD_BYTES)?);
                }
                Ok(bytes)
            }
            Self::Disk(path, _) => read_at_most(File::open(path)?, limits::RECORD_BYTES),
            Self::Spooled(spool, offset, size) => spool.read(offset, size),
            Self::Bytes(bytes) => Ok(bytes),
            Self::Skipped(_) => Err(io::Error::other("it was passed over within its archive; unpack that first")),
            Self::Unreadable(cause) => Err(io::Error::other(cause)),
        }
    }
}

/// Where members of an archive wait until the rest of their object has been read.
#[derive(Clone)]
pub struct Spool(Arc<Mutex<SpooledTempFile>>);

impl Default for Spool {
    fn default() -> Self {
        Self(Arc::new(Mutex::new(tempfile::spooled_tempfile(SPOOL_IN_MEMORY))))
    }
}

impl Spool {
    pub fn hold(&self, bytes: &[u8]) -> io::Result<Content> {
        let mut file = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let offset = file.seek(SeekFrom::End(0))?;
        file.write_all(bytes)?;
        Ok(Content::Spooled(self.clone(), offset, bytes.len()))
    }

    fn read(&self, offset: u64, size: usize) -> io::Result<Vec<u8>> {
        let mut file = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let mut bytes = vec![0; size];
        file.seek(SeekFrom::Start(offset))?;
        file.read_exact(&mut bytes)?;
        Ok(bytes)
    }
}
