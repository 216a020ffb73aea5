//! The one error type: what went wrong, where, and what to do.

use std::error::Error as StdError;
use std::fmt::{self, Display};
use std::io;
use std::path::Path;
use std::sync::Arc;

/// A result that fails with an [`Error`], which has an example.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Where an [`Error`] comes from. [`Error::kind`] has an example.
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
    /// One input gave no record. The others are not affected.
    Rejected,
}

/// Why something could not be done. It displays as `file:line: what is wrong`.
///
/// The error of a parser or of the system that caused it, if there was one, is its [`source`](StdError::source).
///
/// ```
/// use std::error::Error;
///
/// let error = modsgraph::Migration::new().source("no-such-folder").records().unwrap_err();
/// let cause = error.source().and_then(|cause| cause.downcast_ref::<std::io::Error>());
/// assert_eq!(cause.map(std::io::Error::kind), Some(std::io::ErrorKind::NotFound));
/// ```
#[derive(Debug, Clone)]
pub struct Error {
    kind: ErrorKind,
    /// All that it displays.
    text: String,
    help: Option<String>,
    place: Option<Box<Place>>,
    cause: Option<Arc<dyn StdError + Send + Sync>>,
}

#[derive(Debug, Clone)]
struct Place {
    file: String,
    line: Option<u64>,
    /// How many bytes at the start of the text say where it is.
    prefix: usize,
}

impl Error {
    /// Where the error comes from.
    ///
    /// ```
    /// use modsgraph::{ErrorKind, Workspace};
    ///
    /// assert!(Workspace::open("no-such-folder").is_err_and(|error| error.kind() == ErrorKind::Workspace));
    /// ```
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The file, folder or address at fault, if there is one. [`Self::line`] has an example.
    pub fn file(&self) -> Option<&str> {
        self.place.as_ref().map(|place| place.file.as_str())
    }

    /// The line of that file, or the row of a sheet, counted from 1. Of several at fault it is the first.
    ///
    /// ```
    /// let folder = tempfile::tempdir()?;
    /// let defaults = folder.path().join("defaults.toml");
    /// std::fs::write(&defaults, "maps = 'cartographic'\nphotos = 'stil image'")?;
    ///
    /// let error = modsgraph::Migration::new().defaults(&defaults).records().unwrap_err();
    /// assert_eq!((error.file(), error.line()), (defaults.to_str(), Some(2)));
    /// assert_eq!(error.message(), r#""stil image" is not a resource type"#);
    /// assert!(error.help().is_some_and(|help| help.starts_with(r#"did you mean "still image"?"#)));
    /// # Ok::<_, Box<dyn std::error::Error>>(())
    /// ```
    pub fn line(&self) -> Option<u64> {
        self.place.as_ref()?.line
    }

    /// What is wrong, without the `file:line:` before it. [`Self::line`] has an example.
    pub fn message(&self) -> &str {
        &self.text[self.place.as_ref().map_or(0, |place| place.prefix)..]
    }

    /// What to do about it. [`Self::line`] has an example.
    pub fn help(&self) -> Option<&str> {
        self.help.as_deref()
    }

    pub(crate) fn new(kind: ErrorKind, message: impl Display) -> Self {
        Self { kind, text: message.to_string(), help: None, place: None, cause: None }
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
        Self::of_system(doing, path.display(), error).about(path.display(), None)
    }

    fn of_system(doing: &str, what: impl Display, error: io::Error) -> Self {
        let (kind, message) = (error.kind(), format!("cannot {doing} {what}: {error}"));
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

    pub(crate) fn at(self, file: impl Display, line: impl TryInto<u64> + Display) -> Self {
        let prefix = format!("{file}:{line}: ");
        self.about(file, line.try_into().ok()).starting_with(&prefix)
    }

    pub(crate) fn in_file(self, file: impl Display) -> Self {
        let prefix = format!("{file}: ");
        self.about(file, None).starting_with(&prefix)
    }

    /// For a message that names its place in its own words. The first place that it is given is the most exact.
    pub(crate) fn about(mut self, file: impl Display, line: Option<u64>) -> Self {
        let place = self.place.get_or_insert_with(|| Box::new(Place { file: file.to_string(), line, prefix: 0 }));
        if place.line.is_none() && place.file == file.to_string() {
            place.line = line;
        }
        self
    }

    fn starting_with(mut self, prefix: &str) -> Self {
        self.text.insert_str(0, prefix);
        self.place.iter_mut().for_each(|place| place.prefix += prefix.len());
        self
    }
}

pub(crate) const FREE_SPACE: &str = "free some disk space and run the same command again; nothing was lost";

impl Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.text)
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
        Self::of_system("write", "the output", error)
    }
}
