//! A folder of MODS files, which never takes the place of anything but an earlier export.
//!
//! Its files have the names that a library's originals have. So a hidden list in it says which are ours.

use std::path::Path;
use std::{fs, io};

use rustc_hash::FxHashSet;
use xxhash_rust::xxh3::xxh3_64;

use super::{ModsExport, each_file};
use crate::disk::{self, Drafts, Lock, cannot};
use crate::error::{Error, Result};
use crate::observer::Observer;
use crate::source::absolute;
use crate::source::own_output::{EXPORT_LIST, export_list, export_list_beside, names_in_export_list};
use crate::workspace::{Selection, Workspace};

const DRAFTS: &str = ".modsgraph-drafts";
const HARMLESS: [&str; 5] = [EXPORT_LIST, DRAFTS, Lock::FILE_IN_FOLDER, ".DS_Store", "lost+found"];

fn line(name: &str, content: &[u8]) -> String {
    format!("{:016x} {name}\n", xxh3_64(content))
}

/// The names of the files of an earlier export. Fails at the first thing that is not a file as we wrote it.
fn earlier_files(folder: &Path, list: &str, given: &Path) -> Result<Vec<String>> {
    let ours: FxHashSet<_> = list.split_inclusive('\n').collect();
    let name = |entry: io::Result<fs::DirEntry>| Ok(entry?.file_name().to_string_lossy().into_owned());
    let names = fs::read_dir(folder).and_then(|entries| entries.map(name).collect::<io::Result<Vec<_>>>());
    let mut names = names.map_err(cannot("write", given))?;
    names.retain(|name| !HARMLESS.contains(&name.as_str()));
    let is_ours = |name: &str| fs::read(folder.join(name)).is_ok_and(|content| ours.contains(&*line(name, &content)));
    let Some(name) = names.iter().find(|name| ours.is_empty() || !is_ours(name)) else { return Ok(names) };
    let message =
        format!("cannot write {}: it holds {name}, which is not as an earlier export left it", given.display());
    Err(Error::input(message).with_help("name a new or empty folder with -o"))
}

pub fn write_folder(
    workspace: &Workspace,
    selection: &Selection,
    observer: &dyn Observer,
    given: &Path,
) -> Result<ModsExport> {
    let (folder, is_new) = (absolute(given), !given.exists());
    fs::create_dir_all(&folder).map_err(cannot("write", given))?;
    let lock = Lock::take_folder(&folder)?.ok_or_else(|| Lock::refusal(given))?;
    let written = replace_files(&folder, given, &lock, |store| each_file(workspace, selection, observer, store));
    written.map_err(|error| match is_new.then(|| fs::remove_dir(&folder)) {
        Some(Err(_)) => error.with_more_help(format!("{} is unfinished", given.display())),
        _ => error,
    })
}

/// Nothing in the folder changes until `make` has given all the files.
fn replace_files(
    folder: &Path,
    given: &Path,
    lock: &Lock,
    make: impl FnOnce(&mut dyn FnMut(&str, &str) -> Result<()>) -> Result<ModsExport>,
) -> Result<ModsExport> {
    let earlier_list = export_list(folder).map_err(cannot("write", given))?;
    let earlier_files = earlier_files(folder, &earlier_list, given)?;
    let (drafts, mut list) = (Drafts::new(folder.join(DRAFTS), lock)?, String::new());
    let written = make(&mut |name, xml| {
        list += &line(name, xml.as_bytes());
        fs::write(drafts.path(name), xml).map_err(cannot("write", given))
    })?;
    let put_list = |list: &str| {
        fs::write(drafts.path(EXPORT_LIST), list).map_err(cannot("write", given))?;
        drafts.admit(&drafts.path(EXPORT_LIST), &folder.join(EXPORT_LIST)).and_then(|()| drafts.sync_names())
    };
    // Wherever this is cut short, the list knows every file that is in the folder.
    put_list(&(earlier_list + &list))?;
    let names: FxHashSet<_> = names_in_export_list(&list).collect();
    let mut outdated = earlier_files.iter().filter(|name| !names.contains(name.as_str()));
    outdated.try_for_each(|name| disk::remove(&folder.join(name)))?;
    drafts.admit_all(names.iter().copied(), folder)?;
    put_list(&list)?;
    if export_list_beside(folder).is_file() {
        disk::remove(&export_list_beside(folder))?;
    }
    drafts.finish().map(|()| written)
}
