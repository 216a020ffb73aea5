//! Takes records straight to triples, and keeps nothing.
//!
//! A later input may withhold an earlier record, and what has been passed on cannot be taken back. So files are
//! converted on trial: at the first that is more than MODS, the conversion starts again, and every record waits on disk
//! until the end. A source that can be read only once is judged by how it begins.

mod destination;
mod restart;
mod run;

use std::cell::Cell;
use std::io::{BufWriter, IntoInnerError, Write};

pub use destination::Destination;
use restart::{HeldOutput, Restart};

use super::RdfFormat;
use super::rdf::{Renderer, Writer};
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
    pub fn write_draft(self, format: RdfFormat, draft: Output<'_>) -> Result<Summary> {
        self.write(format, &Cell::new(Restart::Possible), draft)
    }

    /// For an output that cannot be taken back.
    pub fn write_stream(self, format: RdfFormat, out: &mut dyn Write) -> Result<Summary> {
        let (restart, files) = (Cell::new(Restart::Possible), self.harvest.files.clone());
        self.write(format, &restart, &mut |attempt| {
            let mut held = BufWriter::with_capacity(64 * 1024, HeldOutput::new(out, &files, &restart));
            let summary = attempt(&mut held)?;
            Ok(held.into_inner().map_err(IntoInnerError::into_error)?.finish().map(|()| summary)?)
        })
    }

    /// For a taker of single records. None can be taken back, so the files are looked through first.
    pub fn hand_over<T: Send>(mut self, destination: Destination<'_, T>) -> Result<Summary> {
        self.prepare()?;
        let timing = match self.timing() {
            Timing::OnTrial if self.harvest.files.may_affect_others()? => Timing::AtEnd,
            timing => timing,
        };
        self.run(timing, &mut Ledger::new(self.observer), &Cell::new(Restart::Impossible), destination)
    }

    fn write(mut self, format: RdfFormat, restart: &Cell<Restart>, output: Output<'_>) -> Result<Summary> {
        self.prepare()?;
        let (mut ledger, timing) = (Ledger::new(self.observer), self.timing());
        if timing != Timing::OnTrial {
            restart.set(Restart::Impossible);
        }
        let renderer = Renderer::new(format, &self.rules.mapping.prefixes)?;
        let mut attempt = |timing, ledger: &mut _, out: &mut dyn Write| {
            let mut writer = Writer::new(&renderer, out)?;
            let destination = Destination {
                render: &|_, derived| renderer.render(derived),
                write: &mut |rendered| writer.write(rendered),
            };
            let summary = self.run(timing, ledger, restart, destination)?;
            writer.finish().map(|_| summary)
        };
        let outcome = output(&mut |out| attempt(timing, &mut ledger, out));
        if restart.replace(Restart::Impossible) != Restart::Needed {
            return outcome;
        }
        ledger.start_again();
        output(&mut |out| attempt(Timing::AtEnd, &mut ledger, out))
    }

    fn prepare(&mut self) -> Result<()> {
        self.harvest.reader.private_marks = self.rules.mapping.private.clone();
        self.harvest.prepare(self.observer)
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
