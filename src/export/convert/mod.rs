//! Takes records straight to triples, and keeps nothing.
//!
//! A later input may withhold an earlier record, and what has been passed on cannot be taken back. So files are
//! converted on trial: at the first that is more than MODS, the conversion starts again, and every record waits on disk
//! until the end. A source that can be read only once is judged by how it begins.

mod restart;
mod run;

use std::cell::Cell;
use std::io::{BufWriter, IntoInnerError, Write};

use restart::{HeldOutput, Restart};

use super::RdfFormat;
use crate::error::Result;
use crate::observer::Observer;
use crate::pipeline::{Harvest, Ledger, Rules, Summary};
use crate::record::Audience;

/// Writes the whole conversion, or fails.
type Attempt<'a> = &'a mut dyn FnMut(&mut dyn Write) -> Result<Summary>;
/// Gives an attempt somewhere to write.
type Output<'a> = &'a mut dyn FnMut(Attempt<'_>) -> Result<Summary>;

pub struct Conversion<'a> {
    pub harvest: Harvest,
    pub rules: Rules,
    pub audience: Audience,
    pub format: RdfFormat,
    pub observer: &'a dyn Observer,
}

/// When a record is written.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Timing {
    /// At once, from files that can be read again.
    OnTrial,
    /// Once the start of a pipe, or of a server's list, has been nothing but MODS.
    AfterPlainStart,
    AtEnd,
}

impl Conversion<'_> {
    /// `draft` lends each attempt an empty file, and keeps that only if the attempt succeeds.
    pub fn write_draft(self, draft: Output<'_>) -> Result<Summary> {
        self.write(&Cell::new(Restart::Possible), draft)
    }

    /// For an output that cannot be taken back.
    pub fn write_stream(self, out: &mut dyn Write) -> Result<Summary> {
        let (restart, files) = (Cell::new(Restart::Possible), self.harvest.files.clone());
        self.write(&restart, &mut |attempt| {
            let mut held = BufWriter::with_capacity(64 * 1024, HeldOutput::new(out, &files, &restart));
            let summary = attempt(&mut held)?;
            Ok(held.into_inner().map_err(IntoInnerError::into_error)?.finish().map(|()| summary)?)
        })
    }

    fn write(mut self, restart: &Cell<Restart>, output: Output<'_>) -> Result<Summary> {
        self.harvest.prepare(self.observer)?;
        self.harvest.reader.private_marks = self.rules.mapping.private.clone();
        let (mut ledger, timing) = (Ledger::new(self.observer), self.timing());
        if timing != Timing::OnTrial {
            restart.set(Restart::Impossible);
        }
        let outcome = output(&mut |out| self.run(timing, &mut ledger, restart, out));
        if restart.replace(Restart::Impossible) != Restart::Needed {
            return outcome;
        }
        ledger.start_again();
        output(&mut |out| self.run(Timing::AtEnd, &mut ledger, restart, out))
    }

    fn timing(&self) -> Timing {
        let Harvest { files, oai, fedora, .. } = &self.harvest;
        let sources = files.count() + usize::from(oai.is_some());
        match files.has_pipe() || oai.is_some() {
            _ if fedora.is_some() => Timing::AtEnd,
            true if sources > 1 => Timing::AtEnd,
            true => Timing::AfterPlainStart,
            false => Timing::OnTrial,
        }
    }
}
