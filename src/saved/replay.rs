//! Makes a new workspace of a saved folder. The fixes go in before any record, so no state of it lacks an exclusion.

use std::path::{Path, PathBuf};

use super::fixes::{self, cells, read_rows};
use super::former_ids;
use super::job_file::{DRAFTS, FIXES, JobFile, POSITIONS, REJECTED, RecordsSeen, SAVING, plain_path};
use super::save::fix_files;
use super::unfinished::UNFINISHED;
use crate::error::{Error, Result};
use crate::fix::NewFix;
use crate::harvest::{self, Migrate, PastRun};
use crate::http::Network;
use crate::observer::Observer;
use crate::pipeline::{Choices, Harvest, Settings, Sources, Summary};
use crate::record::Audience;
use crate::resource_type::Scheme;
use crate::source::STREAM;
use crate::text::counted;
use crate::workspace::database::{self, execute};
use crate::workspace::{Selection, Workspace, folder};
use crate::{advice, authority};

pub struct Replay<'a> {
    folder: &'a Path,
    job: JobFile,
}

pub struct Replayed {
    pub workspace: Workspace,
    pub summary: Summary,
    pub fixes: u64,
    /// Each fix, and what of it no longer fits.
    pub misfits: Vec<String>,
    pub warnings: Vec<String>,
    pub has_same_records: bool,
}

impl<'a> Replay<'a> {
    /// `sources` take the place of the saved ones.
    pub fn read(folder: &'a Path, sources: &[PathBuf]) -> Result<Self> {
        let marks = Vec::from_iter([SAVING, DRAFTS].into_iter().filter(|name| folder.join(name).exists()));
        if !marks.is_empty() {
            let marks = marks.join(" and ");
            let help = format!("run the same `save` again; to replay the folder as it is, delete {marks} in it");
            return Err(Error::input("a save did not finish here, so fixes may be missing")
                .in_file(folder.display())
                .with_help(help));
        }
        let mut job = JobFile::read(folder)?;
        job.paths().filter(|path| *path != STREAM).for_each(|path| *path = from_here(folder, path));
        let mut replay = Self { folder, job };
        if !sources.is_empty() {
            replay.replace_sources(sources.iter().map(|path| path.display().to_string()).collect())?;
        }
        let is_missing = |path: &&String| if *path == STREAM { sources.is_empty() } else { !Path::new(path).exists() };
        if let Some(path) = replay.job.harvest.iter().flat_map(|run| &run.paths).find(is_missing) {
            let message = if path == STREAM {
                "some records came from standard input".to_owned()
            } else {
                format!("the source {path} is not there")
            };
            return Err(Error::input(message).with_help(format!(
                "name the sources after the folder: `modsgraph replay {} SOURCE`",
                folder.display()
            )));
        }
        Ok(replay)
    }

    /// As many as were saved take their places in turn. Any other number are one harvest.
    fn replace_sources(&mut self, sources: Vec<String>) -> Result<()> {
        let runs = &mut self.job.harvest;
        let has_only_paths = runs.iter().all(|run| run.oai.is_none() && run.fedora.is_none());
        if has_only_paths && runs.iter().map(|run| run.paths.len()).sum::<usize>() == sources.len() {
            for (path, new) in runs.iter_mut().flat_map(|run| &mut run.paths).zip(sources) {
                for removed in &mut self.job.removed {
                    *removed = Path::new(removed)
                        .strip_prefix(&*path)
                        .map_or(removed.clone(), |below| Path::new(&new).join(below).display().to_string());
                }
                *path = new;
            }
            return Ok(());
        }
        let PastRun { id, collection, .. } = runs.first().cloned().unwrap_or_default();
        if runs.iter().any(|run| (&run.id, &run.collection) != (&id, &collection)) {
            return Err(Error::input(
                "the saved harvests differ in --id or --collection, so it is not clear which go with these sources",
            )
            .with_help("name one source for each path in modsgraph.toml, in that order, or edit the file"));
        }
        *runs = vec![PastRun { paths: sources, id, collection, ..PastRun::default() }];
        Ok(())
    }

    /// The addresses of the servers that it will ask.
    pub fn servers(&self) -> Vec<&str> {
        let mut servers = Vec::from_iter(
            self.job.harvest.iter().flat_map(|run| run.fedora.iter().chain(&run.oai)).map(String::as_str),
        );
        servers.sort_unstable();
        servers.dedup();
        servers
    }

    fn choices(&self) -> Choices {
        let JobFile { base_iri, mapping, defaults, custom, .. } = &self.job;
        let placed = |path: &String| from_here(self.folder, path);
        let mapping = mapping.as_ref().map(|name| if name.contains(['/', '.']) { placed(name) } else { name.clone() });
        Choices {
            base_iri: base_iri.clone(),
            mapping,
            defaults: defaults.as_ref().map(|path| placed(path).into()),
            custom: custom.as_ref().map(|path| placed(path).into()),
        }
    }

    pub fn run(&self, path: &Path, network: &Network, observer: &dyn Observer) -> Result<Replayed> {
        let (choices, mut warnings) = (self.choices(), Vec::new());
        let harvest_of = |run: &PastRun| {
            let PastRun { paths, oai, sets, prefix, fedora, namespaces, collection, id } = run.clone();
            let (paths, network) = (paths.into_iter().map(PathBuf::from).collect(), network.clone());
            Harvest::new(&Sources { paths, oai, sets, prefix, fedora, namespaces, network, collection, id }, &[path])
        };
        let harvests = self.job.harvest.iter().map(harvest_of).collect::<Result<Vec<_>>>()?;
        let fixes = self.prepare(path, &Settings::default().with(&choices)?, &mut warnings)?;
        let mut accounts = crate::pipeline::Accounts::default();
        for harvest in harvests {
            let (_, summary) =
                harvest::migrate(path, Migrate { choices: &choices, harvest, full: false, prune: false }, observer)?;
            accounts.add(summary.accounts);
        }
        for (name, files) in &self.job.authorities {
            let files = Vec::from_iter(files.iter().map(PathBuf::from));
            match files.iter().find(|file| !file.is_file()) {
                Some(file) => warnings.push(format!("the authority \"{name}\" was not added, since {} is not there; the links that were made with it stay", file.display())),
                None => drop(authority::add(path, &files, Some(name), observer)?),
            }
        }
        let mut workspace = Workspace::open_to_write(path, observer)?;
        for removed in &self.job.removed {
            match harvest::remove(&mut workspace, std::slice::from_ref(removed), observer) {
                Err(error) if error.kind() == crate::ErrorKind::Input => warnings.push(error.to_string()),
                outcome => _ = outcome?,
            }
        }
        former_ids::merge(&mut workspace, &self.job.former_ids)?;
        let used = advice::FixUse::of_rules(&workspace, &advice::RuleTraces::read(&workspace)?);
        for fix in workspace.fixes()? {
            let update = "UPDATE value_fix SET records = ? WHERE fix = ?";
            execute(&workspace.connection, update, (used.records_of_fix(fix.number) as u32, fix.number))?;
        }
        let misfits = misfits(&workspace, used)?;
        execute(&workspace.connection, "DELETE FROM setting WHERE name = ?", [UNFINISHED])?;
        workspace.commit()?;
        let seen = RecordsSeen::in_workspace(&workspace)?;
        let has_same_records = self.job.records.as_ref() == Some(&seen);
        if let Some(saved) = self.job.records.as_ref().filter(|_| !has_same_records) {
            warnings.push(format!(
                "the records are not the same as when this was saved: {} then, and {} now",
                counted(saved.count, "record"),
                seen.count
            ));
        }
        let summary = Summary::new(accounts, workspace.tally()?, &workspace.rules);
        Ok(Replayed { workspace, summary, fixes, misfits, warnings, has_same_records })
    }

    /// Makes a workspace with the settings and the fixes, and no records. Returns how many fixes it has.
    fn prepare(&self, path: &Path, settings: &Settings, warnings: &mut Vec<String>) -> Result<u64> {
        let (scheme, mut contents) = (Scheme::load(&settings.catalog)?, Vec::new());
        for name in fix_files(self.folder)? {
            let file = self.folder.join(FIXES).join(&name);
            match fixes::number_of(&name) {
                Some(number) => contents.push((number, fixes::read(&file, &settings.mapping.name, &scheme)?, name)),
                None => warnings
                    .push(format!("{} was not applied, since its name is not like 0007-topics.csv", file.display())),
            }
        }
        let digest = format!(
            "{:016x}",
            xxhash_rust::xxh3::xxh3_64(format!("{contents:?} {:?}", self.job.make_public).as_bytes())
        );
        if folder::exists(path) {
            let begun = database::setting::<String>(&Workspace::load(path, None)?.connection, UNFINISHED)?;
            let refusal = Error::input(format!("there is a workspace at {} already", path.display()))
                .with_help("`replay` makes a new one; name another folder with --workspace");
            return if begun == Some(digest) { Ok(contents.len() as u64) } else { Err(refusal) };
        }
        let below_header = |name: &str| match self.folder.join(name) {
            file if file.exists() => read_rows(&file).map(|rows| rows.into_iter().skip(1).collect()),
            _ => Ok(Vec::new()),
        };
        let (positions, rejected) = (below_header(POSITIONS)?, below_header(REJECTED)?);
        let workspace = Workspace::draft(path, folder::lock_new(path)?)?;
        database::set(&workspace.connection, "settings", settings)?;
        database::set(&workspace.connection, UNFINISHED, &digest)?;
        for (saved_number, content, name) in &contents {
            // Two people may each have saved a fix of one number.
            let number = workspace.next_fix()?.max(*saved_number);
            let fix = NewFix {
                name: &format!("{FIXES}/{name}"),
                makes_public: self.job.make_public.contains(name),
                ..NewFix::default()
            };
            content.store(&workspace, number, fix)?;
            for row in positions.iter().filter(|row| row.cell(0).parse() == Ok(*saved_number)) {
                let [_, id, digest, equals, ids] = cells(row);
                let number_in =
                    |cell: &str| u64::from_str_radix(cell.strip_prefix('x')?, 16).ok().map(u64::cast_signed);
                let (Some(digest), Ok(equals), Some(ids)) = (number_in(digest), equals.parse::<u32>(), number_in(ids))
                else {
                    return Err(Error::input("this row is damaged")
                        .at(self.folder.join(POSITIONS).display(), row.number)
                        .with_help("take the file from version control again"));
                };
                let update = "UPDATE amendment SET digest = ?, equals = ?, equals_digest = ? WHERE id = ? AND fix = ?";
                execute(&workspace.connection, update, (digest, equals, ids, id, number))?;
            }
        }
        rejected.iter().try_for_each(|row| workspace.set_rejected(&cells(row).map(str::to_owned), true))?;
        workspace.forget_audits()?;
        workspace.commit()?;
        workspace.admit().map(|_| contents.len() as u64)
    }
}

/// A path of the saved folder's, as it must be written in the current one.
fn from_here(folder: &Path, path: &str) -> String {
    // A `..` after a link leads elsewhere than it seems to.
    let (plain, real) = (plain_path(&folder.join(path)), plain_path(&crate::source::absolute(folder).join(path)));
    let is_same = crate::source::absolute(&plain) == crate::source::absolute(&real) && !plain.as_os_str().is_empty();
    if is_same { plain } else { real }.display().to_string()
}

fn misfits(workspace: &Workspace, used: advice::FixUse) -> Result<Vec<String>> {
    let mut stale = used.stale_fixes(workspace)?;
    workspace.audits(&Selection::all(Audience::Librarian), |audit| {
        stale.extend(audit.stale.into_iter().map(|(fix, reason)| (audit.id.clone(), fix, reason)));
        Ok(())
    })?;
    stale.sort_by_key(|(_, fix, _)| *fix);
    let files = rustc_hash::FxHashMap::from_iter(workspace.fixes()?.into_iter().map(|fix| (fix.number, fix.file)));
    let line = |(id, fix, reason): (String, u32, String)| {
        let record = if id.is_empty() || reason.contains(&id) { String::new() } else { format!("{id}: ") };
        format!("{}: {record}{reason}", files.get(&fix).map_or("", String::as_str))
    };
    Ok(stale.into_iter().map(line).collect())
}
