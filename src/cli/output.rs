//! Standard output, or a file that appears whole or not at all.

use std::fs::File;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};

use flate2::Compression;
use flate2::write::GzEncoder;

use crate::disk::{self, Draft};
use crate::error::{Error, ErrorKind, Result};
use crate::source::own_output::is_export_zip;
use crate::source::{absolute, holds_records};
use crate::text::has_extension;
use crate::workspace::Workspace;

const BUFFER_BYTES: usize = 128 * 1024;
/// What a shell reports for Ctrl-C.
const INTERRUPTED: i32 = 130;
/// Formats that only we write. RELS-EXT is `.rdf` too, and known by its name.
const NEVER_A_SOURCE: [&str; 6] = ["ttl", "nt", "nq", "trig", "jsonld", "rdf"];

pub struct Output(Option<PathBuf>);

impl Output {
    pub const STANDARD: Self = Self(None);

    /// Refuses, before any work is done, a path that would destroy an input: a record, a file of the workspace, or one of `inputs`.
    pub fn new(path: Option<&Path>, workspace: &Path, inputs: &[&Path]) -> Result<Self> {
        let Some(path) = path.filter(|path| path.as_os_str() != "-") else { return Ok(Self::STANDARD) };
        let refuse = |what: &str| {
            Err(Error::input(format!("cannot write {}: it is {what}", path.display()))
                .with_help("name another file with -o"))
        };
        let real = absolute(path);
        let name = real.file_name().unwrap_or_default().to_string_lossy();
        let is_ours =
            NEVER_A_SOURCE.iter().any(|extension| name.trim_end_matches(".gz").ends_with(&format!(".{extension}")));
        let is_input = |input: &&Path| real == absolute(input) || (real.starts_with(absolute(input)) && !is_ours);
        let is_workspace = |folder: &Path| folder == absolute(workspace) || folder.join("workspace.sqlite").exists();
        if real.is_dir() {
            refuse("a folder")
        } else if name.starts_with("workspace.") && real.parent().is_some_and(is_workspace) {
            refuse("a file of a workspace")
        } else if real.is_file() && (inputs.iter().any(is_input) || (holds_records(&real) && !is_export_zip(&real))) {
            refuse("an input, which is never overwritten")
        } else if !real.parent().is_some_and(Path::is_dir) {
            refuse("in a folder that does not exist")
        } else {
            remove_drafts_on_interrupt();
            Ok(Self(Some(path.to_owned())))
        }
    }

    /// As [`Self::new`]; the files that the workspace's settings came from are inputs too.
    pub fn beside(path: Option<&Path>, workspace: &Workspace, inputs: &[&Path]) -> Result<Self> {
        let remembered: Vec<&Path> = workspace.settings.files().map(Path::new).collect();
        Self::new(path, workspace.folder(), &[inputs, &remembered].concat())
    }

    pub fn path(&self) -> Option<&Path> {
        self.0.as_deref()
    }

    pub fn is_screen(&self) -> bool {
        self.0.is_none() && io::stdout().is_terminal()
    }

    /// The file and its draft, which a harvest of their folder must pass over.
    pub fn files(&self) -> Vec<PathBuf> {
        self.0.iter().flat_map(|path| [path.clone(), Draft::path_for(&absolute(path))]).collect()
    }

    /// False for standard output, a pipe or a device, where what is written cannot be taken back.
    pub fn is_drafted(&self) -> bool {
        self.0.as_ref().is_some_and(|path| path.is_file() || !path.exists())
    }

    pub fn write<T>(&self, write: impl FnOnce(&mut dyn Write) -> Result<T>) -> Result<T> {
        let Some(path) = &self.0 else { return buffered(&mut io::stdout().lock(), write) };
        let unwritable = |error| Error::io("write", path, error);
        // A pipe or a device cannot be replaced.
        if !self.is_drafted() {
            return encoded(path, &File::options().append(true).open(path).map_err(unwritable)?, write);
        }
        let draft = Draft::beside(&absolute(path))?;
        let value = encoded(path, draft.file(), write)?;
        draft.keep().map(|()| value)
    }
}

/// For a command whose exit status is its verdict: `check | head` must not pass for a clean result.
pub fn despite_closed_pipe(written: Result<()>) -> Result<()> {
    written.or_else(|error| if error.kind() == ErrorKind::ClosedPipe { Ok(()) } else { Err(error) })
}

/// From here on Ctrl-C has one effect, whether the writing has begun or not.
pub fn remove_drafts_on_interrupt() {
    let handler = || {
        disk::remove_unfinished();
        std::process::exit(INTERRUPTED);
    };
    // Only the first call sets it. Without it a draft stays, and the next run uses that again.
    ctrlc::set_handler(handler).ok();
}

fn encoded<T>(path: &Path, file: &File, write: impl FnOnce(&mut dyn Write) -> Result<T>) -> Result<T> {
    let mut named = NamedFile { path, file };
    if !has_extension(path, &["gz"]) {
        return buffered(&mut named, write);
    }
    let mut compressed = GzEncoder::new(named, Compression::new(4));
    let value = buffered(&mut compressed, write)?;
    compressed.finish()?;
    Ok(value)
}

/// What is still in the buffer when `write` fails is dropped: a failed run should not look like the start of a good one.
fn buffered<T>(out: &mut dyn Write, write: impl FnOnce(&mut dyn Write) -> Result<T>) -> Result<T> {
    let mut buffer = BufWriter::with_capacity(BUFFER_BYTES, out);
    let written = write(&mut buffer).and_then(|value| Ok(buffer.flush().map(|()| value)?));
    drop(buffer.into_parts());
    written
}

/// Puts the file's name into its errors.
struct NamedFile<'a> {
    path: &'a Path,
    file: &'a File,
}

impl Write for NamedFile<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let with_name = |error: io::Error| io::Error::new(error.kind(), format!("{}: {error}", self.path.display()));
        self.file.write(bytes).map_err(with_name)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
