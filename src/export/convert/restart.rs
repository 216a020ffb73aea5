//! Keeps it possible to start a conversion again, where its output is no file that could be discarded.

use std::cell::Cell;
use std::io::{self, BufReader, Seek, Write};

use tempfile::SpooledTempFile;

use crate::source::Files;

/// An output that is no longer than this needs no second reading of the files.
const HELD_BYTES: usize = 64 * 1024 * 1024;
const HELD_IN_MEMORY: usize = 256 * 1024;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Restart {
    Possible,
    Needed,
    Impossible,
}

/// Holds the start of an output in a temporary file. Before it writes that out, it looks through all the files.
pub(super) struct HeldOutput<'a> {
    out: &'a mut dyn Write,
    held: SpooledTempFile,
    length: usize,
    files: &'a Files,
    restart: &'a Cell<Restart>,
}

impl<'a> HeldOutput<'a> {
    pub fn new(out: &'a mut dyn Write, files: &'a Files, restart: &'a Cell<Restart>) -> Self {
        Self { out, held: SpooledTempFile::new(HELD_IN_MEMORY), length: 0, files, restart }
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.release().and_then(|()| self.out.flush())
    }

    fn release(&mut self) -> io::Result<()> {
        self.restart.set(Restart::Impossible);
        let mut held = std::mem::replace(&mut self.held, SpooledTempFile::new(0));
        held.rewind()?;
        io::copy(&mut BufReader::with_capacity(HELD_IN_MEMORY, held), self.out).map(drop)
    }
}

impl Write for HeldOutput<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.restart.get() == Restart::Possible {
            // Where no more can be held, a look through the files does as well.
            if self.length < HELD_BYTES
                && let Ok(written) = self.held.write(bytes)
            {
                self.length += written;
                return Ok(written);
            } else if self.files.may_affect_others().map_err(io::Error::other)? {
                self.restart.set(Restart::Needed);
            } else {
                self.release()?;
            }
        }
        match self.restart.get() {
            Restart::Needed => Err(io::Error::other("the conversion must start again")),
            Restart::Possible | Restart::Impossible => self.out.write(bytes),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}
