//! What a package is to hold, and how much of that its folder has already. Nothing here changes the folder.

use std::collections::BTreeSet;
use std::path::Path;

use super::check::{CheckedBy, usable_digest};
use super::choice::Choice;
use super::folder::FILES;
use super::journal::{FileCopy, Freshness, Journal, Version};
use crate::error::{Error, Result};
use crate::harvest;
use crate::platform::Use;
use crate::record::{CutRecord, File, Restriction, names_datastream, object_id};
use crate::source::profile::{Profile, READ};
use crate::text::did_you_mean;
use crate::workspace::{Audit, Selection, Workspace};

/// A datastream that goes into the package.
pub(super) struct ChosenFile {
    pub id: String,
    pub pid: String,
    pub profile: Profile,
    pub usage: Use,
    /// The FITS to check it by, where Fedora has no digest.
    pub fits: Option<Box<Profile>>,
    /// Why it is withheld beside its record, if it is taken all the same.
    pub restrictions: Vec<Restriction>,
    pub copy: Option<(FileCopy, Freshness)>,
    pub fault: Option<Fault>,
}

/// Why a chosen file is left out.
pub(super) enum Fault {
    Missing(String),
    Corrupt(CheckedBy, String),
}

impl ChosenFile {
    pub fn is_lacking(&self) -> bool {
        !matches!(self.copy, Some((_, Freshness::Current)))
    }
}

#[derive(Default)]
pub(super) struct Plan {
    /// In order of id and datastream.
    pub chosen: Vec<ChosenFile>,
    /// Each record's id and its object's, in order.
    pub records: Vec<(String, String)>,
    /// Copies that are no longer chosen, are now withheld, or were purged from their source.
    pub unwanted: Vec<FileCopy>,
    /// Files that would be chosen, but for their restrictions.
    pub withheld: u64,
    /// The id and datastream of the descriptions that would be chosen, but for what they say.
    pub private: BTreeSet<(String, String)>,
    pub warnings: Vec<String>,
}

/// These stay out whatever is asked for, and however an export spells them. A whole FOXML has all the others in it.
fn is_barred(file: &File) -> bool {
    const BARRED: [&str; 5] = ["POLICY", "AUDIT", "RELS*", "FOXML", "PREMIS"];
    file.restrictions.iter().any(|restriction| matches!(restriction, Restriction::Logins | Restriction::Deleted))
        || BARRED.iter().any(|pattern| names_datastream(pattern, &file.profile.id))
}

pub(super) fn is_withheld(file: &File, selection: &Selection) -> bool {
    is_barred(file) || (!selection.audience.sees_restricted() && file.is_withheld())
}

impl Plan {
    pub fn new(
        workspace: &Workspace,
        selection: &Selection,
        choice: &Choice,
        folder: &Path,
        mut journal: Journal,
    ) -> Result<Self> {
        let (judge, mut plan, mut ids) = (workspace.file_judge()?, Self::default(), BTreeSet::new());
        journal.copies.retain(|_, copy| folder.join(FILES).join(&copy.name).is_file());
        let (system_objects, mut without_files) = (workspace.system_objects()?, 0);
        workspace.audits(selection, |audit| {
            if system_objects.contains(&audit.id) {
                return Ok(());
            }
            let pid = object_id(&audit.id, audit.native_id());
            let files = judge.files_by_themselves(pid)?;
            if let Some(file) = files.iter().find(|file| file.profile.location.lies_in(folder)) {
                let (folder, id, datastream) = (folder.display(), &audit.id, &file.profile.id);
                let message = format!("cannot make a package in {folder}: it holds the source of {id}'s {datastream}");
                return Err(Error::input(message).with_help("name a new or empty folder"));
            }
            without_files += u64::from(files.iter().all(|file| READ.contains(&file.profile.id.as_str())));
            if !choice.named.is_empty() {
                ids.extend(files.iter().map(|file| file.profile.id.clone()));
            }
            plan.choose(&audit, pid, &files, choice, selection);
            plan.records.push((audit.id.clone(), pid.to_owned()));
            Ok(())
        })?;
        plan.vet_names(choice, &ids)?;
        if without_files > 0 && without_files == plan.records.len() as u64 {
            plan.warnings.push("the source gave records but no files, so the package holds metadata alone".to_owned());
        }
        for source in harvest::changed_sources(workspace)? {
            plan.warnings.push(format!(
                "{source} has changed since its harvest, so the package may lack a new restriction or file; run `migrate` on it first"
            ));
        }
        plan.withhold_private(workspace, selection)?;
        plan.records.sort_unstable();
        plan.chosen.sort_unstable_by(|a, b| (&a.id, &a.profile.id).cmp(&(&b.id, &b.profile.id)));
        for chosen in &mut plan.chosen {
            let Some(copy) = journal.copies.remove(&(chosen.id.clone(), chosen.profile.id.clone())) else { continue };
            let freshness = copy.version.freshness(&Version::from_profile(&chosen.profile));
            chosen.copy = Some((copy, freshness));
        }
        plan.unwanted = journal.copies.into_values().collect();
        Ok(plan)
    }

    fn choose(&mut self, audit: &Audit, pid: &str, files: &[File], choice: &Choice, selection: &Selection) {
        let profiles: Vec<_> = files.iter().map(|file| &file.profile).collect();
        let first = self.chosen.len();
        for (file, usage) in files.iter().zip(choice.uses(&audit.models, &profiles)) {
            let Some(usage) = usage else { continue };
            if is_barred(file) {
                continue;
            }
            if is_withheld(file, selection) {
                self.withheld += 1;
                continue;
            }
            let mut profile = file.profile.clone();
            // An export may hold `OBJ.tif` beside `OBJ.jpg`.
            let before = files.iter().take_while(|other| !std::ptr::eq(*other, file));
            if let earlier @ 1.. = before.filter(|other| other.profile.id == profile.id).count() {
                profile.id = format!("{}~{}", profile.id, earlier + 1);
            }
            let fits = if usable_digest(&profile).is_none() { choice.fits_of(&profile, &profiles) } else { None };
            self.chosen.push(ChosenFile {
                id: audit.id.clone(),
                pid: pid.to_owned(),
                fits: fits.cloned().map(Box::new),
                profile,
                usage,
                restrictions: file.restrictions.iter().filter(|restriction| restriction.holds()).cloned().collect(),
                copy: None,
                fault: None,
            });
        }
        // What is made from an original is open when that is, so it has the original's reasons.
        for chosen in &mut self.chosen[first..] {
            if let [Restriction::Derived(original)] = &chosen.restrictions[..]
                && let Some(original) = files.iter().find(|file| file.profile.id == *original && file.is_withheld())
            {
                chosen.restrictions = original.restrictions.clone();
            }
        }
    }

    /// A misspelt `--datastream` must not empty a package.
    fn vet_names(&mut self, choice: &Choice, ids: &BTreeSet<String>) -> Result<()> {
        let unknown: Vec<_> =
            choice.named.iter().filter(|pattern| !ids.iter().any(|id| names_datastream(pattern, id))).collect();
        for pattern in &unknown {
            let message = format!("no object has a datastream \"{pattern}\"");
            if unknown.len() == choice.named.len() {
                let guess = did_you_mean(pattern, ids.iter().map(String::as_str));
                return Err(Error::input(message).with_help(format!("{guess}`modsgraph report files` lists them")));
            }
            self.warnings.push(message);
        }
        Ok(())
    }

    /// A description is copied as it is, so one with text that may not be passed on stays out whole.
    fn withhold_private(&mut self, workspace: &Workspace, selection: &Selection) -> Result<()> {
        let described = self.chosen.iter().filter(|file| file.usage == Use::Description);
        let described: BTreeSet<_> = described.map(|file| file.id.as_str()).collect();
        // A fix that removed a private note has not removed it from the file.
        let closed_id = |record: &CutRecord<'_>| {
            (!record.is_whole() || record.hidden_text().is_some()).then(|| record.context.id.clone())
        };
        let closed = workspace.records_by_id(described, selection.audience, &closed_id)?;
        let closed = BTreeSet::from_iter(closed.into_iter().flatten());
        let private = self.chosen.extract_if(.., |file| file.usage == Use::Description && closed.contains(&file.id));
        self.private = private.map(|file| (file.id, file.profile.id)).collect();
        Ok(())
    }

    pub fn of_record(&self, id: &str) -> &[ChosenFile] {
        let rest = &self.chosen[self.chosen.partition_point(|file| file.id.as_str() < id)..];
        &rest[..rest.partition_point(|file| file.id == id)]
    }
}
