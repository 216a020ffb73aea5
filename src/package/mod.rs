//! A package: a bag with a workspace's files, and what a platform needs to take them in. `docs/packages.md` describes it.

mod account;
mod bag;
mod check;
mod choice;
mod destination;
mod folder;
mod graph;
mod journal;
mod kind;
mod outcome;
mod plan;
mod settle;
mod sweep;
mod tasks;
mod transfer;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use account::ACCOUNT;
use bag::Bag;
pub use check::CheckedBy;
use choice::Choice;
use destination::Destination;
pub use destination::Target;
use folder::{DATA, FILES, Folder};
use journal::{Freshness, JOURNAL, Journal, Line};
pub use outcome::{Amount, Forecast, PackageOutcome};
use plan::{ChosenFile, Fault, Plan};
use sweep::{Sweep, Swept};
pub use tasks::Login;

use crate::disk::{self, Lock};
use crate::error::Result;
use crate::http::Network;
use crate::observer::Observer;
use crate::platform::{Attachment, Attachments};
use crate::source::delivery::Downloads;
use crate::workspace::{Selection, Workspace};

pub struct Request<'a> {
    pub folder: &'a Path,
    pub target: Target,
    pub login: Login<'a>,
    pub selection: &'a Selection,
    pub datastreams: &'a [String],
    pub links: bool,
    /// Only a look: no folder is made or locked.
    pub is_dry_run: bool,
}

pub struct Package<'a> {
    workspace: &'a Workspace,
    request: Request<'a>,
    path: PathBuf,
    /// Held from before the journal is read, if the folder exists.
    lock: Option<Lock>,
    destination: Destination<'a>,
    choice: Choice,
    plan: Plan,
    sheets: BTreeMap<String, String>,
}

fn in_words(chosen: &ChosenFile, cause: &str) -> String {
    format!("{} {}: {cause}", chosen.id, chosen.profile.id)
}

impl<'a> Package<'a> {
    /// All that can be wrong with the request shows here, before the folder is touched.
    pub fn plan(workspace: &'a Workspace, request: Request<'a>) -> Result<Self> {
        let path = folder::check_place(request.folder)?;
        let destination = Destination::new(workspace, request.selection, request.target, request.login)?;
        let choice = Choice::read(&workspace.catalog, request.datastreams)?;
        let is_begun = !request.is_dry_run && !folder::entries(&path)?.is_empty();
        let lock = is_begun.then(|| folder::lock(&path)).transpose()?;
        let mut journal = Journal::read(&path)?;
        let sheets = std::mem::take(&mut journal.sheets);
        let plan = Plan::new(workspace, request.selection, &choice, &path, journal)?;
        Ok(Self { workspace, request, path, lock, destination, choice, plan, sheets })
    }

    pub fn forecast(&self) -> Forecast {
        let plan = &self.plan;
        let mut forecast = Forecast {
            objects: plan.records.len() as u64,
            leaving: plan.unwanted.len() as u64,
            withheld: plan.withheld,
            private: plan.private.len() as u64,
            free_bytes: folder::free_space(&self.path),
            warnings: plan.warnings.clone(),
            ..Forecast::default()
        };
        for chosen in &plan.chosen {
            let obstacle = if chosen.is_lacking() { chosen.profile.location.obstacle() } else { None };
            match (&chosen.copy, obstacle) {
                (Some((copy, Freshness::Current)), _) => forecast.present.add(copy.size),
                (Some((copy, Freshness::Doubtful)), Some(_)) => forecast.present.add(copy.size),
                (_, Some(obstacle)) => forecast.missing.push(in_words(chosen, &obstacle)),
                (_, None) => {
                    forecast.lacking.add(chosen.profile.size.unwrap_or(0));
                    forecast.unmeasured += u64::from(chosen.profile.size.is_none());
                }
            }
        }
        forecast
    }

    /// True if a server may be asked, so that a login is of use.
    pub fn needs_server(&self) -> bool {
        !self.plan.unwanted.is_empty() || self.plan.chosen.iter().any(|file| file.profile.location.address().is_some())
    }

    pub fn write(mut self, network: &Network, observer: &dyn Observer) -> Result<PackageOutcome> {
        let profiles = self.plan.chosen.iter().flat_map(|file| [&file.profile].into_iter().chain(file.fits.as_deref()));
        let downloads = Downloads::new(profiles.filter_map(|profile| profile.location.address()), network)?;
        let lock = self.lock.take().map_or_else(|| folder::lock(&self.path), Ok)?;
        bag::unseal(&self.path)?;
        disk::remove(&self.path.join(ACCOUNT))?;
        let folder = Folder::open(&self.path, lock)?;

        let mut sweep = Sweep { folder: &folder, workspace: self.workspace, swept: Swept::default() };
        sweep.foreign_files(&self.plan, &self.sheets)?;
        sweep.unwanted(&self.plan.unwanted, network)?;
        sweep.damaged(&mut self.plan.chosen, &downloads, observer)?;
        self.sheets.clear();
        self.write_journal(&folder)?;

        let lacking = self.plan.chosen.iter().filter(|file| file.is_lacking());
        observer.begin_bytes("Copying", lacking.filter_map(|file| file.profile.size).fold(0, u64::saturating_add));
        let (chosen, kinds, links) = (&self.plan.chosen, &self.choice.kinds, self.request.links);
        let transfer = transfer::Transfer { chosen, folder: &folder, kinds, downloads: &downloads, links, observer };
        let (mut outcome, mut settled) =
            (PackageOutcome { aside: folder.aside(), ..PackageOutcome::default() }, Vec::new());
        transfer.run(|at, arrival| {
            settled.push((at, settle::settle(&chosen[at], arrival, &mut sweep, &mut outcome)?));
            Ok(())
        })?;
        for (at, result) in settled {
            let chosen = &mut self.plan.chosen[at];
            (chosen.copy, chosen.fault) = match result {
                Ok(copy) => (Some((copy, Freshness::Current)), None),
                Err(fault) => (None, Some(fault)),
            };
        }
        outcome.naming_withheld = sweep.naming_withheld(&mut self.plan, self.request.selection, &downloads)?;
        outcome.swept = sweep.swept;
        self.finish(folder, observer, &mut outcome).map(|()| outcome)
    }

    fn write_journal(&self, folder: &Folder) -> Result<check::Measured> {
        let copies = self.plan.chosen.iter().filter_map(|file| Some(Line::File(&file.copy.as_ref()?.0)));
        let sheets =
            self.sheets.iter().map(|(name, sha256)| Line::Sheet { name: name.clone(), sha256: sha256.clone() });
        folder.write(JOURNAL, |out| Ok(copies.chain(sheets).try_for_each(|line| line.write(out))?))
    }

    fn finish(&mut self, folder: Folder, observer: &dyn Observer, outcome: &mut PackageOutcome) -> Result<()> {
        let (mut bag, mut attachments) = (Bag::default(), Attachments::default());
        for chosen in &self.plan.chosen {
            match (&chosen.copy, &chosen.fault) {
                (Some((copy, _)), _) => {
                    outcome.held.add(copy.size);
                    *outcome.checked_by.entry(copy.checked_by).or_default() += 1;
                    bag.add_payload(format!("{FILES}/{}", copy.name), copy.size, &copy.sha256);
                    let attachment = Attachment {
                        datastream: &chosen.profile.id,
                        usage: chosen.usage,
                        name: &copy.name,
                        media_type: &copy.media_type,
                        size: copy.size,
                        sha256: &copy.sha256,
                        is_text_in_another_encoding: copy.is_text_in_another_encoding,
                        restrictions: &chosen.restrictions,
                    };
                    attachments.add(&chosen.id, attachment);
                }
                (_, Some(Fault::Missing(cause))) => outcome.missing.push(in_words(chosen, cause)),
                (_, Some(Fault::Corrupt(_, cause))) => outcome.corrupt.push(in_words(chosen, cause)),
                (None, None) => outcome.missing.push(in_words(chosen, "it did not arrive")),
            }
        }
        let warnings = self.destination.write(&attachments, observer, &mut |name, write| {
            let measured = folder.write_draft(name, write)?;
            folder.note(&Line::Sheet { name: name.to_owned(), sha256: measured.sha256.clone() })?;
            folder.admit(&folder.draft(name), &folder.path.join(DATA).join(name))?;
            bag.add_payload(format!("{DATA}/{name}"), measured.size, &measured.sha256);
            self.sheets.insert(name.to_owned(), measured.sha256);
            Ok(())
        })?;
        outcome.warnings.extend(warnings);
        bag.add_tag(JOURNAL, self.write_journal(&folder)?);
        let account =
            folder.write(ACCOUNT, |out| account::write(&self.plan, self.workspace, self.request.selection, out))?;
        bag.add_tag(ACCOUNT, account);
        bag.seal(folder)
    }
}
