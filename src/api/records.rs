//! A conversion pushes its records, and an iterator is pulled, so the conversion runs on a thread of its own. The
//! caller's reader stays with the caller, who is asked for its bytes. So it may be borrowed, and need not be `Send`.

use std::fmt;
use std::io::{self, Cursor, Read};
use std::iter::FusedIterator;
use std::path::Path;
use std::thread::{self, JoinHandle};

use crossbeam_channel::{Receiver, Sender, TryRecvError, bounded};

use super::record::Record;
use crate::error::{Error, ErrorKind, Result};
use crate::export::{Conversion, Destination};
use crate::observer::Observer;
use crate::pipeline::{Harvest, Rules, Summary};
use crate::record::Audience;

/// What errors call the caller's reader.
const READER: &str = "input";
const BYTES_A_READ: usize = 64 * 1024;
/// How far the conversion may run ahead of the caller.
const MESSAGES_AHEAD: usize = 64;

/// The records of a [`Migration`](crate::Migration), one at a time.
///
/// An input that gives no record is an error of the kind [`ErrorKind::Rejected`], and the iterator goes on. It ends
/// after any other error.
///
/// ```
/// use modsgraph::{ErrorKind, Migration};
///
/// let xml = r#"<modsCollection xmlns="http://www.loc.gov/mods/v3">
///   <mods><identifier type="pid">maps:1</identifier><note></mods>
///   <mods><identifier type="pid">maps:2</identifier></mods>
/// </modsCollection>"#;
/// let (mut ids, mut broken_lines) = (Vec::new(), Vec::new());
/// for record in Migration::new().for_reader(xml.as_bytes())? {
///     match record {
///         Ok(record) => ids.push(record.id().to_owned()),
///         Err(error) if error.kind() == ErrorKind::Rejected => broken_lines.extend(error.line()),
///         Err(error) => return Err(error),
///     }
/// }
/// assert_eq!((ids, broken_lines), (vec!["maps:2".to_owned()], vec![2]));
/// # Ok::<_, modsgraph::Error>(())
/// ```
#[must_use]
pub struct Records<R = io::Empty> {
    reader: R,
    /// None once it has ended.
    conversion: Option<RunningConversion>,
    rejections: Vec<Error>,
    summary: Option<Summary>,
}

enum Message {
    Record(Record),
    Rejected(Error),
    /// The answer is empty at the end of the input.
    WantsBytes(Sender<Vec<u8>>),
}

struct RunningConversion {
    messages: Receiver<Message>,
    /// Nothing is sent. The conversion stops when this is dropped.
    wanted: Sender<()>,
    thread: JoinHandle<Result<Summary>>,
}

impl RunningConversion {
    /// Waits for the thread, so that none of its temporary files stay.
    fn end(self) -> Result<Summary> {
        drop(self.wanted);
        // A queued request for bytes keeps the thread waiting until it is dropped.
        self.messages.iter().for_each(drop);
        self.thread.join().unwrap_or_else(|_| Err(Error::internal("the conversion panicked")))
    }
}

impl<R> Records<R> {
    pub(super) fn start(
        mut harvest: Harvest,
        rules: Rules,
        audience: Audience,
        reader: R,
        reads: Reads,
    ) -> Result<Self> {
        let ((sender, messages), (wanted, is_wanted)) = (bounded(MESSAGES_AHEAD), bounded(0));
        if reads == Reads::SourcesAndReader {
            harvest.files.set_stream(READER, AskingReader { messages: sender.clone(), bytes: Cursor::default() });
        }
        let caller = Caller { messages: sender, is_wanted };
        let convert = move || {
            let write = &mut |record: Option<Record>| record.map_or(Ok(()), |record| caller.give(record));
            Conversion { harvest, rules, audience, observer: &caller }
                .hand_over(Destination { render: &Record::new, write })
        };
        let thread = thread::Builder::new().spawn(convert).map_err(Error::internal)?;
        let conversion = Some(RunningConversion { messages, wanted, thread });
        Ok(Self { reader, conversion, rejections: Vec::new(), summary: None })
    }

    /// What the conversion did, once the iterator has come to its end. It says how many records were withheld.
    ///
    /// ```
    /// let mut records = modsgraph::Migration::new().source("examples/repository").records()?;
    /// assert!(records.summary().is_none());
    /// assert_eq!(records.by_ref().count(), 40);
    /// assert_eq!(records.summary().map(|summary| summary.restricted()), Some(0));
    /// # Ok::<_, modsgraph::Error>(())
    /// ```
    pub fn summary(&self) -> Option<&Summary> {
        self.summary.as_ref()
    }

    fn stop(&mut self) {
        // Whatever it has to say is of its being stopped.
        drop(self.conversion.take().map(RunningConversion::end));
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reads {
    Sources,
    SourcesAndReader,
}

impl<R: Read> Iterator for Records<R> {
    type Item = Result<Record>;

    fn next(&mut self) -> Option<Result<Record>> {
        while let Ok(message) = self.conversion.as_ref()?.messages.recv() {
            match message {
                Message::Record(record) => return Some(Ok(record)),
                Message::Rejected(error) => {
                    self.rejections.push(error.clone());
                    return Some(Err(error));
                }
                Message::WantsBytes(answer) => match read_some(&mut self.reader) {
                    // If the conversion has failed meanwhile, its thread says why.
                    Ok(bytes) => drop(answer.send(bytes)),
                    Err(error) => {
                        drop(answer);
                        self.stop();
                        return Some(Err(Error::io("read", Path::new(READER), error)));
                    }
                },
            }
        }
        let rejections = std::mem::take(&mut self.rejections);
        self.conversion
            .take()?
            .end()
            .map(|summary| self.summary = Some(Summary { rejections, ..summary }))
            .err()
            .map(Err)
    }
}

impl<R: Read> FusedIterator for Records<R> {}

impl<R> Drop for Records<R> {
    fn drop(&mut self) {
        self.stop();
    }
}

impl<R> fmt::Debug for Records<R> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Records").field("summary", &self.summary).finish_non_exhaustive()
    }
}

fn read_some(reader: &mut dyn Read) -> io::Result<Vec<u8>> {
    let mut bytes = vec![0; BYTES_A_READ];
    loop {
        match reader.read(&mut bytes) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            length => {
                bytes.truncate(length?);
                return Ok(bytes);
            }
        }
    }
}

/// The caller, as the conversion sees her.
struct Caller {
    messages: Sender<Message>,
    is_wanted: Receiver<()>,
}

impl Caller {
    fn give(&self, record: Record) -> Result<()> {
        self.expect_wanted()?;
        self.messages.send(Message::Record(record)).map_err(|error| Error::new(ErrorKind::ClosedPipe, error))
    }
}

impl Observer for Caller {
    fn reject(&self, rejection: Error) {
        // The receiver is kept until this thread has ended.
        drop(self.messages.send(Message::Rejected(rejection)));
    }

    fn expect_wanted(&self) -> Result<()> {
        match self.is_wanted.try_recv() {
            Err(TryRecvError::Disconnected) => Err(Error::new(ErrorKind::ClosedPipe, "no more records are wanted")),
            Ok(()) | Err(TryRecvError::Empty) => Ok(()),
        }
    }
}

/// The caller's reader, as the conversion sees it.
struct AskingReader {
    messages: Sender<Message>,
    bytes: Cursor<Vec<u8>>,
}

impl Read for AskingReader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.bytes.position() == self.bytes.get_ref().len() as u64 {
            let (answer, answered) = bounded(1);
            self.messages.send(Message::WantsBytes(answer)).map_err(|error| io::Error::other(error.to_string()))?;
            self.bytes = Cursor::new(answered.recv().map_err(io::Error::other)?);
        }
        self.bytes.read(buffer)
    }
}
