//! A bag's own files against its manifests.

use std::path::Path;

use super::difference::Difference;
use super::notes::Notes;
use crate::disk::{cannot, unless_absent};
use crate::error::Result;
use crate::machine::parallel;
use crate::observer::Observer;
use crate::package::{DATA, INFO, TAG_MANIFEST, measure};

/// More would only make a disk seek.
const MOST_THREADS: usize = 4;

/// Returns how many files the manifests list.
pub fn check_bag(folder: &Path, notes: &Notes, observer: &dyn Observer) -> Result<u64> {
    if folder.join(TAG_MANIFEST).is_file() {
        notes.read_manifest(folder, TAG_MANIFEST)?;
    } else {
        notes.add("", None, &Difference::new(TAG_MANIFEST, "", "", "the file is missing"))?;
    }
    observer.begin_bytes("Checking", notes.count("SELECT sum(size) FROM file", [])?);
    let next = |after: &str| notes.value::<String>("SELECT min(path) FROM file WHERE path > ?", [after]);
    let (mut count, mut payload) = (0, (0, 0));
    parallel::ordered(
        parallel::threads().min(MOST_THREADS),
        |feed| {
            let mut last = String::new();
            while let Some(path) = next(&last)?.filter(|path| feed.push(path.clone(), usize::MAX)) {
                last = path;
            }
            Ok(())
        },
        |path: String, measured| {
            measured.push((folder.join(&path).is_file().then(|| measure(&folder.join(&path))), path))
        },
        |(measured, path)| {
            let stated: String = notes.value("SELECT sha256 FROM file WHERE path = ?", [&path])?.unwrap_or_default();
            let id: String = notes.value("SELECT id FROM file WHERE path = ?", [&path])?.unwrap_or_default();
            count += 1;
            if let Some(Ok(measured)) = measured.as_ref().filter(|_| path.starts_with(&format!("{DATA}/"))) {
                payload = (payload.0 + measured.size, payload.1 + 1);
                observer.advance(measured.size);
            }
            let difference = match measured {
                Some(Ok(measured)) if measured.sha256 == stated => return Ok(()),
                Some(Ok(measured)) => {
                    Difference::new(&path, &stated, &measured.sha256, "the file has changed: its checksum differs")
                }
                Some(Err(error)) => Difference::unchecked(&path, &stated, error),
                None => Difference::new(&path, &stated, "", "the file is missing"),
            };
            notes.add(&id, None, &difference)
        },
    )?;
    find_unlisted(folder, DATA, notes)?;
    if notes.totals()? == (0, 0) {
        check_total(folder, payload, notes)?;
    }
    Ok(count)
}

fn find_unlisted(folder: &Path, within: &str, notes: &Notes) -> Result<()> {
    let path = folder.join(within);
    let entries = unless_absent(std::fs::read_dir(&path).map(Some)).map_err(cannot("read", &path))?;
    for entry in entries.into_iter().flatten() {
        let entry = entry.map_err(cannot("read", &path))?;
        let name = format!("{within}/{}", entry.file_name().display());
        if entry.file_type().map_err(cannot("read", &entry.path()))?.is_dir() {
            find_unlisted(folder, &name, notes)?;
        } else if notes.count("SELECT count(*) FROM file WHERE path = ?", [&name])? == 0 {
            notes.add("", None, &Difference::new(&name, "", "", "the file is not in the manifest"))?;
        }
    }
    Ok(())
}

/// Shows a file that was taken out together with its line in the manifest.
fn check_total(folder: &Path, (bytes, files): (u64, u64), notes: &Notes) -> Result<()> {
    let (path, found) = (folder.join(INFO), format!("{bytes}.{files}"));
    let info = unless_absent(std::fs::read_to_string(&path)).map_err(cannot("read", &path))?;
    match info.lines().find_map(|line| line.strip_prefix("Payload-Oxum:")).map(str::trim) {
        Some(stated) if stated != found => {
            notes.add("", None, &Difference::new(INFO, stated, &found, "the bytes and the number of the files differ"))
        }
        _ => Ok(()),
    }
}
