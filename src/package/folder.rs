//! The folder of a package: whose it is, and how files enter and leave it.

use std::fs::{self, File};
use std::io::{self, BufWriter, Read, Write};
use std::path::{Path, PathBuf};

use super::check::{Measured, Meter};
use super::journal::{FileCopy, JOURNAL, Line};
use crate::datastream::FILES;
use crate::disk::{self, Draft, Drafts, Lock, cannot};
use crate::error::{Error, Result};
use crate::source::absolute;
use crate::source::own_output::{PACKAGE_MARK as MARK, SET_ASIDE};

const MARK_TEXT: &str = "This folder is a package of modsgraph. It is finished once it has a bagit.txt.\n";
const DRAFTS: &str = "modsgraph-drafts";
pub const DATA: &str = "data";
pub(super) const BUFFER_BYTES: usize = 256 * 1024;

/// Returns the folder's real path, if it is new, empty or one of our packages.
pub(super) fn check_place(given: &Path) -> Result<PathBuf> {
    let folder = absolute(given);
    let refuse = |what: &str| {
        Err(Error::input(format!("cannot make a package in {}: {what}", given.display()))
            .with_help("name a new or empty folder"))
    };
    let is_harmless = |name: &std::ffi::OsStr| {
        name == "lost+found" || name == Lock::FILE_IN_FOLDER || name == Draft::path_for(Path::new(MARK))
    };
    if folder.exists() && !folder.is_dir() {
        refuse("it is a file")
    } else if [DATA, FILES, DRAFTS, MARK, JOURNAL].iter().any(|part| folder.join(part).is_symlink()) {
        refuse("part of it is a link to another place")
    } else if !folder.join(MARK).is_file() && entries(&folder)?.iter().any(|name| !is_harmless(name)) {
        refuse("it holds files that are no package of modsgraph")
    } else {
        Ok(folder)
    }
}

/// None for a folder that does not exist.
pub(super) fn entries(folder: &Path) -> Result<Vec<std::ffi::OsString>> {
    let names = fs::read_dir(folder).and_then(|all| all.map(|entry| Ok(entry?.file_name())).collect());
    disk::unless_absent(names).map_err(cannot("read", folder))
}

pub(super) fn free_space(folder: &Path) -> Option<u64> {
    fs4::available_space(folder.ancestors().find(|ancestor| ancestor.exists())?).ok()
}

pub fn measure(path: &Path) -> Result<Measured> {
    let mut metered = Metered { out: io::sink(), meter: Meter::default() };
    let copy = |file| io::copy(&mut io::BufReader::with_capacity(BUFFER_BYTES, file).by_ref(), &mut metered);
    File::open(path).and_then(copy).map_err(cannot("read", path))?;
    Ok(metered.meter.finish())
}

struct Metered<W> {
    out: W,
    meter: Meter,
}

impl<W: Write> Write for Metered<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.out.write(bytes).inspect(|length| self.meter.add(&bytes[..*length]))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

/// Makes the folder, and marks it as a package.
pub(super) fn lock(path: &Path) -> Result<Lock> {
    fs::create_dir_all(path).map_err(cannot("write", path))?;
    let lock = Lock::take_folder(path)?.ok_or_else(|| Lock::refusal(path))?;
    // Another command may have filled it since it was checked.
    let mark = check_place(path)?.join(MARK);
    if !mark.is_file() {
        let draft = Draft::beside(&mark)?;
        draft.file().write_all(MARK_TEXT.as_bytes()).map_err(cannot("write", &mark))?;
        draft.keep()?;
    }
    Ok(lock)
}

/// A package that this command alone is changing.
pub(super) struct Folder {
    pub path: PathBuf,
    drafts: Drafts,
    _lock: Lock,
}

impl Folder {
    pub fn open(path: &Path, lock: Lock) -> Result<Self> {
        fs::create_dir_all(path.join(FILES)).map_err(cannot("write", &path.join(FILES)))?;
        Ok(Self { path: path.to_owned(), drafts: Drafts::new(path.join(DRAFTS), &lock)?, _lock: lock })
    }

    /// Moves one last draft into place beside `data`, once all else is on disk.
    pub fn finish_with(self, name: &str) -> Result<()> {
        disk::sync_folder(&self.path.join(FILES))?;
        self.drafts.sync_names()?;
        self.admit(&self.draft(name), &self.path.join(name))?;
        self.drafts.finish()
    }

    pub fn file(&self, name: &str) -> PathBuf {
        self.path.join(FILES).join(name)
    }

    /// Everything is written here and then renamed, so no file is half there, and no hard link is written through.
    pub fn draft(&self, name: impl std::fmt::Display) -> PathBuf {
        self.drafts.path(name)
    }

    pub fn admit(&self, draft: &Path, target: &Path) -> Result<()> {
        self.drafts.admit(draft, target)
    }

    pub fn write_draft(&self, name: &str, write: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<Measured> {
        let draft = self.draft(name);
        let file = File::create(&draft).map_err(cannot("write", &draft))?;
        let mut out = BufWriter::with_capacity(BUFFER_BYTES, Metered { out: file, meter: Meter::default() });
        write(&mut out)?;
        let metered = out.into_inner().map_err(|error| Error::io("write", &draft, error.into_error()))?;
        Ok(metered.meter.finish())
    }

    /// Writes a file beside `data`.
    pub fn write(&self, name: &str, write: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<Measured> {
        let measured = self.write_draft(name, write)?;
        self.admit(&self.draft(name), &self.path.join(name)).map(|()| measured)
    }

    /// Writes a file of `data` that every run writes anew. `name` may lead into a folder.
    pub fn write_sheet(&self, name: &str, write: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<Measured> {
        let (draft, target) = (name.replace('/', "-"), self.path.join(DATA).join(name));
        let measured = self.write_draft(&draft, write)?;
        self.note(&Line::Sheet { name: name.to_owned(), sha256: measured.sha256.clone() })?;
        target.parent().map(fs::create_dir_all).transpose().map_err(cannot("write", &target))?;
        self.admit(&self.draft(draft), &target).map(|()| measured)
    }

    /// Adds a line to the journal. Call it before the file is moved into place.
    pub fn note(&self, line: &Line<&FileCopy>) -> Result<()> {
        let path = self.path.join(JOURNAL);
        let file = File::options().create(true).append(true).open(&path);
        file.and_then(|mut file| line.write(&mut file)).map_err(cannot("write", &path))
    }

    /// Beside the package, so that what is there is not passed on with it.
    pub fn aside(&self) -> PathBuf {
        let mut name = self.path.file_name().unwrap_or_default().to_owned();
        name.push(SET_ASIDE);
        self.path.with_file_name(name)
    }

    /// For a file that must leave the package, and may be the only copy.
    pub fn set_aside(&self, path: &Path) -> Result<()> {
        let (aside, name) = (self.aside(), path.file_name().unwrap_or_default());
        let (mut target, mut number) = (aside.join(name), 1);
        while target.symlink_metadata().is_ok() {
            number += 1;
            target = aside.join(format!("{number}-{}", name.display()));
        }
        let help =
            "it has no place in the package, and may be the only copy: move it out, and run the same command again";
        let refusal = |error| Error::input(format!("cannot set aside {}: {error}", path.display())).with_help(help);
        self.move_out(path, &target).map_err(refusal)
    }

    fn move_out(&self, path: &Path, target: &Path) -> Result<()> {
        let aside = self.aside();
        if !aside.exists() {
            // It may hold what is withheld, so it is as closed as the package.
            let permissions = fs::metadata(&self.path).map_err(cannot("read", &self.path))?.permissions();
            fs::create_dir(&aside).map_err(cannot("write", &aside))?;
            fs::set_permissions(&aside, permissions).map_err(cannot("write", &aside))?;
        }
        match fs::rename(path, target) {
            Err(error) if error.kind() == io::ErrorKind::CrossesDevices && path.is_file() => {
                let draft = Draft::beside(target)?;
                let mut file = File::open(path).map_err(cannot("write", target))?;
                io::copy(&mut file, &mut draft.file()).map_err(cannot("write", target))?;
                draft.keep().and_then(|()| disk::remove(path))
            }
            renamed => renamed.map_err(cannot("write", target)),
        }
    }
}
