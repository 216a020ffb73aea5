//! A package: a bag with a workspace's files, and what a platform needs to take them in. `docs/packages.md` describes it.

mod account;
mod bag;
mod check;
mod contents;
mod destination;
mod folder;
mod graph;
mod journal;
mod outcome;
mod plan;
mod request;
mod settle;
mod summary;
mod sweep;
mod tasks;
mod transfer;
mod utf8;

use std::collections::BTreeMap;
use std::path::PathBuf;

pub use account::ACCOUNT;
pub use bag::{DECLARATION, INFO, MANIFEST, TAG_MANIFEST};
pub use check::CheckedBy;
pub use destination::BY_HAND;
use destination::Destination;
use folder::Folder;
pub use folder::{DATA, measure};
pub use journal::stays_within;
use journal::{Freshness, JOURNAL, Journal, Line};
pub use outcome::{Amount, Forecast, PackageOutcome};
pub use plan::WithheldFiles;
use plan::{ChosenFile, Plan};
pub use request::{Login, Request, Target};
pub use summary::{SUMMARY, VALUES};
use sweep::{Sweep, Swept};

use crate::datastream::Choice;
use crate::disk::{self, Lock};
use crate::error::Result;
use crate::http::Network;
use crate::observer::Observer;
use crate::source::delivery::Downloads;
use crate::workspace::Workspace;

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
        let destination = Destination::new(workspace, request, &path)?;
        let choice = Choice::read(&workspace.catalog, request.datastreams)?;
        let is_begun = !request.is_dry_run && !folder::entries(&path)?.is_empty();
        let lock = is_begun.then(|| folder::lock(&path)).transpose()?;
        let mut journal = Journal::read(&path)?;
        destination.expect_no_row_on_site(&journal)?;
        let sheets = std::mem::take(&mut journal.sheets);
        let plan = Plan::new(workspace, &request, &choice, &path, journal)?;
        Ok(Self { workspace, request, path, lock, destination, choice, plan, sheets })
    }

    pub fn forecast(&self) -> Forecast {
        let plan = &self.plan;
        let mut forecast = Forecast {
            objects: plan.records.len() as u64,
            on_site: plan.on_site,
            leaving: plan.unwanted.len() as u64,
            withheld: plan.withheld_files(),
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
        [ACCOUNT, VALUES, SUMMARY].iter().try_for_each(|name| disk::remove(&self.path.join(name)))?;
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
        sweep.descriptions(&mut self.plan, self.request.selection.audience, &downloads)?;
        outcome.withheld = self.plan.withheld_files();
        outcome.swept = sweep.swept;
        self.finish(folder, observer, &mut outcome).map(|()| outcome)
    }

    fn write_journal(&self, folder: &Folder) -> Result<check::Measured> {
        let copies = self.plan.chosen.iter().filter_map(|file| Some(Line::File(&file.copy.as_ref()?.0)));
        let sheets =
            self.sheets.iter().map(|(name, sha256)| Line::Sheet { name: name.clone(), sha256: sha256.clone() });
        folder.write(JOURNAL, |out| Ok(copies.chain(sheets).try_for_each(|line| line.write(out))?))
    }
}
