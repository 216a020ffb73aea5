//! Knows our own exports and packages. Their copies would be taken for newer versions of the records that they were
//! made from, so they are read only where one is itself named as the source.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use crate::disk::unless_absent;
use crate::source::{Place, enclosing};

/// The file that shows a folder to be one of our packages.
pub const PACKAGE_MARK: &str = "modsgraph-package.txt";
/// Added to a package's name, it names the folder for the files that had to leave the package.
pub const SET_ASIDE: &str = "-set-aside";
/// In a folder of corrected MODS: the digest and the name of each file, a line for each.
pub const EXPORT_LIST: &str = ".modsgraph-export";
pub const EXPORT_ZIP_COMMENT: &str = "Corrected MODS, written by modsgraph";

pub fn is_package(folder: &Path) -> bool {
    let package = || Some(folder.with_file_name(folder.file_name()?.to_str()?.strip_suffix(SET_ASIDE)?));
    folder.join(PACKAGE_MARK).is_file() || package().is_some_and(|package| package.join(PACKAGE_MARK).is_file())
}

/// Where release 0.2 kept the list.
pub fn export_list_beside(folder: &Path) -> PathBuf {
    folder.with_file_name(format!(".{}.modsgraph", folder.file_name().unwrap_or_default().to_string_lossy()))
}

/// Empty for a folder that is no export.
pub fn export_list(folder: &Path) -> io::Result<String> {
    let beside = export_list_beside(folder);
    // The folder above may be unreadable, and then nothing of ours is there.
    let earlier = if beside.is_file() { fs::read_to_string(beside)? } else { String::new() };
    Ok(earlier + &unless_absent(fs::read_to_string(folder.join(EXPORT_LIST)))?)
}

/// An earlier export may be replaced, and a zip file of originals may not.
pub fn is_export_zip(path: &Path) -> bool {
    let archive = fs::File::open(path).ok().and_then(|file| zip::ZipArchive::new(io::BufReader::new(file)).ok());
    archive.is_some_and(|archive| archive.comment() == EXPORT_ZIP_COMMENT.as_bytes())
}

/// True if `origin` lies in one of our exports within the source that `place` is of. Release 0.2 harvested those.
/// If the file is gone, the source may have moved since, so any end of its path counts.
pub fn is_export_within_source(origin: &str, place: &Place) -> bool {
    let Some(source) = place.origin.strip_suffix(&place.below) else { return false };
    let is_export =
        |path: &Path| is_export_zip(path) || path.join(EXPORT_LIST).is_file() || export_list_beside(path).is_file();
    let lies_in_export = |origin: &str| {
        enclosing(origin).skip(1).take_while(|above| above.starts_with(source)).any(|above| is_export(Path::new(above)))
    };
    let is_gone = || !enclosing(origin).any(|path| Path::new(path).is_file());
    let mut ends = origin.match_indices('/').map(|(at, _)| &origin[at + 1..]);
    lies_in_export(origin) || (is_gone() && ends.any(|end| lies_in_export(&format!("{source}{end}"))))
}

pub fn names_in_export_list(list: &str) -> impl Iterator<Item = &str> {
    list.lines().filter_map(|line| Some(line.split_once(' ')?.1))
}

/// The folder, with its `/`, that a member of an archive shows to be ours.
pub fn marked_folder(member: &str) -> Option<&str> {
    let folder = [PACKAGE_MARK, EXPORT_LIST].into_iter().find_map(|mark| member.strip_suffix(mark))?;
    (folder.is_empty() || folder.ends_with('/')).then_some(folder)
}
