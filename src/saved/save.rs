//! Writes the folder. It touches no file there but its own, so the folder may be a git repository.

use std::fs;
use std::path::{Component, Path};

use super::fixes::{self, as_csv};
use super::former_ids;
use super::job_file::{
    DRAFTS, FILE, FIXES, FORMAT, JobFile, POSITIONS, REJECTED, RecordsSeen, SAVING, SETTINGS, path_from,
};
use super::settings::{self, Files};
use super::unfinished::is_unfinished;
use crate::disk::{self, Drafts, Lock, cannot};
use crate::error::{Error, Result};
use crate::fix::FixContent;
use crate::source::STREAM;
use crate::table::{Cell, Table};
use crate::text::counted;
use crate::workspace::Workspace;
use crate::workspace::database::rows;
use crate::{authority, harvest};

pub struct Saved {
    pub fixes: u64,
    /// The files that are new or changed, and those that went.
    pub written: Vec<String>,
    pub removed: Vec<String>,
    pub warnings: Vec<String>,
}

pub fn save(workspace: &Workspace, folder: &Path) -> Result<Saved> {
    if is_unfinished(workspace)? && folder.join(FILE).exists() {
        let message = format!("cannot write {}: the replay that made this workspace did not finish", folder.display());
        return Err(Error::input(message).with_help("run the same `replay` again first, or name a new folder"));
    }
    let (mut job, mut warnings) = (JobFile { format: FORMAT, ..JobFile::default() }, Vec::new());
    let mut files = settings::copies(workspace, &mut job)?;
    note_sources(workspace, folder, &mut job, &mut warnings)?;
    let count = add_fixes(workspace, &mut job, &mut files, &mut warnings)?;
    let mut rejections = workspace.rejections()?;
    rejections.sort();
    if !rejections.is_empty() {
        let rows = rejections.into_iter().map(|cells| cells.map(Cell::from));
        files
            .insert(REJECTED.to_owned(), as_csv(&Table::new(["field", "value", "iri", "new_value", "new_iri"], rows))?);
    }
    if (count > 0 || files.contains_key(REJECTED)) && workspace.withholds_anything()? {
        warnings.push(
            "the fixes may quote private text or name withheld records, so keep this folder within the library"
                .to_owned(),
        );
    }
    let (written, removed) = write(folder, &files, &job.text()?)?;
    Ok(Saved { fixes: count, written, removed, warnings })
}

fn note_sources(workspace: &Workspace, folder: &Path, job: &mut JobFile, warnings: &mut Vec<String>) -> Result<()> {
    (job.harvest, job.removed) = (harvest::past_runs(workspace)?, harvest::removed_parts(workspace)?);
    job.records = Some(RecordsSeen::in_workspace(workspace)?);
    for (name, about) in authority::list(workspace.folder())? {
        let about = about?;
        job.authorities.insert(
            name,
            about.files.iter().map(|file| Path::new(&about.given_in).join(file).display().to_string()).collect(),
        );
    }
    job.paths().for_each(|path| *path = path_from(folder, path));
    if job.harvest.iter().flat_map(|run| &run.paths).any(|path| path == STREAM) {
        warnings.push("some records came from standard input, so `replay` must be given their source".to_owned());
    }
    let vanished = workspace.keys("SELECT key FROM record WHERE vanished")?.len() as u64;
    warnings.extend(
        (vanished > 0)
            .then(|| format!("a replay will lack what has vanished from the source: {}", counted(vanished, "record"))),
    );
    let changed = harvest::names_of_changed_sources(workspace)?;
    warnings.extend(
        changed
            .into_iter()
            .map(|source| format!("{source} has changed since it was harvested, and a replay reads it as it is then")),
    );
    Ok(())
}

/// Returns how many are in force.
fn add_fixes(workspace: &Workspace, job: &mut JobFile, files: &mut Files, warnings: &mut Vec<String>) -> Result<u64> {
    let mut count = 0;
    for fix in workspace.fixes()?.into_iter().filter(|fix| fix.undone.is_none()) {
        let (name, mut content) = (fixes::file_name(&fix), FixContent::read(workspace, fix.number)?);
        former_ids::add(workspace, fix.number, &mut content, &mut job.former_ids)?;
        files.insert(format!("{FIXES}/{name}"), as_csv(&fixes::table(&content, workspace))?);
        job.make_public.extend(fix.makes_public.then_some(name));
        count += 1;
    }
    const IN_FORCE: &str = "FROM amendment JOIN fix ON fix = number WHERE undone IS NULL";
    let query = format!(
        "SELECT DISTINCT fix, id, digest, equals, equals_digest {IN_FORCE} AND digest IS NOT NULL AND NOT is_unplaced ORDER BY fix, id"
    );
    let positions: Vec<(u32, String, i64, u32, i64)> = rows(&workspace.connection, &query, [])?;
    if !positions.is_empty() {
        let row = |(fix, id, digest, equals, ids): (u32, String, i64, u32, i64)| {
            [
                u64::from(fix).into(),
                Cell::from(id),
                format!("x{digest:016x}").into(),
                u64::from(equals).into(),
                format!("x{ids:016x}").into(),
            ]
        };
        files.insert(
            POSITIONS.to_owned(),
            as_csv(&Table::new(["fix", "id", "digest", "equals", "equals_digest"], positions.into_iter().map(row)))?,
        );
    }
    let suspended =
        workspace.keys(&format!("SELECT fix {IN_FORCE} AND (is_unplaced OR suspended_for IS NOT NULL)"))?.len() as u64;
    warnings.extend((suspended > 0).then(|| {
        format!("left out: the suspended fixes to {}; `report stale-fixes` lists them", counted(suspended, "record"))
    }));
    Ok(count)
}

/// The names of the files in the folder of fixes, whoever wrote them, in order.
pub(super) fn fix_files(folder: &Path) -> Result<Vec<String>> {
    let list = || {
        fs::read_dir(folder.join(FIXES))?.map(|entry| Ok(entry?.file_name().to_string_lossy().into_owned())).collect()
    };
    let mut names: Vec<String> = disk::unless_absent(list()).map_err(cannot("read", folder))?;
    names.retain(|name| !name.starts_with('.'));
    names.sort_by(|a, b| (fixes::number_of(a), a).cmp(&(fixes::number_of(b), b)));
    Ok(names)
}

/// The paths within the folder of those that are named like a fix.
fn numbered_fix_files(folder: &Path) -> Result<Vec<String>> {
    let numbered = fix_files(folder)?.into_iter().filter(|name| fixes::number_of(name).is_some());
    Ok(numbered.map(|name| format!("{FIXES}/{name}")).collect())
}

/// The files of an earlier save.
fn earlier_files(folder: &Path) -> Result<Vec<String>> {
    if !folder.join(FILE).exists() {
        return Ok(Vec::new());
    }
    let is_copy = |path: &String| {
        Path::new(path).starts_with(SETTINGS)
            && Path::new(path).components().all(|step| matches!(step, Component::Normal(_)))
    };
    let fixes = numbered_fix_files(folder)?;
    let mut files = Vec::from_iter(JobFile::read(folder)?.copies.into_iter().filter(is_copy).chain(fixes));
    files.extend([REJECTED, POSITIONS, FILE].map(str::to_owned));
    files.retain(|name| folder.join(name).exists());
    Ok(files)
}

/// Returns the files that it wrote, and those that it removed. Wherever it is cut short, a second run finishes it.
fn write(folder: &Path, files: &Files, job: &str) -> Result<(Vec<String>, Vec<String>)> {
    fs::create_dir_all(folder).map_err(cannot("write", folder))?;
    let lock = Lock::take_folder(folder)?.ok_or_else(|| Lock::refusal(folder))?;
    let mut earlier = earlier_files(folder)?;
    let all = files.iter().map(|(name, text)| (name.as_str(), text.as_str())).chain([(FILE, job)]);
    let differs = |(name, text): &(&str, &str)| {
        !fs::read_to_string(folder.join(name)).is_ok_and(|old| old.replace("\r\n", "\n") == *text)
    };
    let changed = Vec::from_iter(all.filter(differs));
    let strangers = numbered_fix_files(folder)?.into_iter();
    let mut in_the_way = changed
        .iter()
        .map(|(name, _)| (*name).to_owned())
        .filter(|name| folder.join(name).exists())
        .chain(strangers.filter(|name| !files.contains_key(name)));
    if let Some(name) = in_the_way.find(|name| !earlier.contains(name)) {
        let message = format!("cannot write {}: it holds {name}, which `save` did not write", folder.display());
        return Err(Error::input(message).with_help("name a new folder, or move that file away"));
    }
    let drafts = Drafts::new(folder.join(DRAFTS), &lock)?;
    for (at, (_, text)) in changed.iter().enumerate() {
        fs::write(drafts.path(at), text).map_err(cannot("write", folder))?;
    }
    let mark = folder.join(SAVING);
    fs::write(&mark, "A `modsgraph save` into this folder did not finish.\n").map_err(cannot("write", &mark))?;
    disk::sync(folder)?;
    // Only the old job file tells which copies are ours, so they go before it is replaced.
    earlier.retain(|name| name != FILE && !files.contains_key(name));
    earlier.iter().try_for_each(|name| disk::remove(&folder.join(name)))?;
    for (at, (name, _)) in changed.iter().enumerate() {
        let path = folder.join(name);
        path.parent().map(fs::create_dir_all).transpose().map_err(cannot("write", &path))?;
        drafts.admit(&drafts.path(at), &path)?;
    }
    drafts.finish()?;
    disk::remove(&mark).map(|()| (changed.into_iter().map(|(name, _)| name.to_owned()).collect(), earlier))
}
