//! Keeps it possible to start a conversion again, where its output is no file that could be discarded.

use std::cell::Cell;
use std::io::{self, Write};

use crate::source::Files;

/// An output that is no longer than this needs no second reading of the files.
const HELD_BYTES: usize = 8 * 1024 * 1024;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Restart {
    Possible,
    Needed,
    Impossible,
}

/// Holds the start of an output in memory. Before it writes that out, it looks through all the files.
pub(super) struct HeldOutput<'a> {
    out: &'a mut dyn Write,
    held: Vec<u8>,
    files: &'a Files,
    restart: &'a Cell<Restart>,
}

impl<'a> HeldOutput<'a> {
    pub fn new(out: &'a mut dyn Write, files: &'a Files, restart: &'a Cell<Restart>) -> Self {
        Self { out, held: Vec::with_capacity(HELD_BYTES + HELD_BYTES / 8), files, restart }
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.release().and_then(|()| self.out.flush())
    }

    fn release(&mut self) -> io::Result<()> {
        self.restart.set(Restart::Impossible);
        self.out.write_all(&std::mem::take(&mut self.held))
    }
}

impl Write for HeldOutput<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.restart.get() == Restart::Possible && self.held.len() >= HELD_BYTES {
            match self.files.may_bear_on_others().map_err(io::Error::other)? {
                true => self.restart.set(Restart::Needed),
                false => self.release()?,
            }
        }
        match self.restart.get() {
            Restart::Possible => self.held.write(bytes),
            Restart::Needed => Err(io::Error::other("the conversion must start again")),
            Restart::Impossible => self.out.write(bytes),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}
