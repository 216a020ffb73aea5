//! The one error type: what went wrong, where, and what to do.

use std::error::Error as StdError;
use std::fmt::{self, Display};
use std::io;
use std::path::Path;
use std::sync::Arc;

/// A result that fails with an [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Where an [`Error`] comes from.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A file, query or setting does not say what it must.
    Input,
    /// A file could not be read or written.
    Io,
    /// Whoever read the output has stopped reading.
    ClosedPipe,
    /// The workspace is missing, busy, damaged or too new.
    Workspace,
    /// A server failed or refused.
    Remote,
    /// modsgraph itself is at fault, whatever it was given.
    Internal,
}

/// Why something could not be done. It displays as `file:line: what is wrong`.
#[derive(Debug, Clone)]
pub struct Error {
    kind: ErrorKind,
    message: String,
    help: Option<String>,
    cause: Option<Arc<dyn StdError + Send + Sync>>,
}

impl Error {
    /// Where the error comes from.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// What to do about it.
    pub fn help(&self) -> Option<&str> {
        self.help.as_deref()
    }

    pub(crate) fn new(kind: ErrorKind, message: impl Display) -> Self {
        Self { kind, message: message.to_string(), help: None, cause: None }
    }

    pub(crate) fn input(message: impl Display) -> Self {
        Self::new(ErrorKind::Input, message)
    }

    /// Input that a parser refused, in the parser's words.
    pub(crate) fn bad_input(cause: impl Into<Box<dyn StdError + Send + Sync>>) -> Self {
        let cause = cause.into();
        Self::input(&cause).caused_by(cause)
    }

    pub(crate) fn internal(cause: impl Into<Box<dyn StdError + Send + Sync>>) -> Self {
        let cause = cause.into();
        Self::new(ErrorKind::Internal, &cause)
            .with_help("this is a fault of modsgraph; please report it")
            .caused_by(cause)
    }

    pub(crate) fn caused_by(self, cause: impl Into<Box<dyn StdError + Send + Sync>>) -> Self {
        Self { cause: Some(cause.into().into()), ..self }
    }

    pub(crate) fn with_help(mut self, help: impl Display) -> Self {
        self.help = Some(help.to_string());
        self
    }

    /// Adds a line to any help that it has.
    pub(crate) fn with_more_help(self, more: impl Display) -> Self {
        let help = self.help.as_ref().map_or_else(|| more.to_string(), |help| format!("{help}\n{more}"));
        self.with_help(help)
    }

    /// `doing` is a verb: "read", "write".
    pub(crate) fn io(doing: &str, path: &Path, error: io::Error) -> Self {
        let (kind, message) = (error.kind(), format!("cannot {doing} {}: {error}", path.display()));
        let failure = Self::new(ErrorKind::Io, message).caused_by(error);
        match kind {
            io::ErrorKind::NotFound => failure.with_help("check the spelling of the path"),
            io::ErrorKind::BrokenPipe => Self { kind: ErrorKind::ClosedPipe, ..failure },
            io::ErrorKind::StorageFull | io::ErrorKind::FileTooLarge => failure.with_help(FREE_SPACE),
            _ => failure,
        }
    }

    pub(crate) fn remote(message: impl Display) -> Self {
        Self::new(ErrorKind::Remote, message)
    }

    pub(crate) fn at(mut self, file: impl Display, line: impl Display) -> Self {
        self.message = format!("{file}:{line}: {}", self.message);
        self
    }

    pub(crate) fn in_file(mut self, file: impl Display) -> Self {
        self.message = format!("{file}: {}", self.message);
        self
    }
}

pub(crate) const FREE_SPACE: &str = "free some disk space and run the same command again; nothing was lost";

impl Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.message)
    }
}

impl StdError for Error {
    fn source(&self) -> Option<&(dyn StdError + 'static)> {
        self.cause.as_deref().map(|cause| cause as _)
    }
}

/// Released programs may hold an error across `catch_unwind`. A cause is only ever read.
impl std::panic::UnwindSafe for Error {}
impl std::panic::RefUnwindSafe for Error {}

/// Errors of input name their file, so what arrives here is from the output.
impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        Self::io("write", Path::new("the output"), error)
    }
}
