//! What a package is to hold, and how much of that its folder has already. Nothing here changes the folder.

use std::collections::BTreeSet;
use std::path::Path;

use super::check::{CheckedBy, usable_digest};
use super::choice::Choice;
use super::folder::FILES;
use super::journal::{Copy, Journal, Standing, Version};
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
    pub copy: Option<(Copy, Standing)>,
    pub fault: Option<Fault>,
}

/// Why a chosen file is left out.
pub(super) enum Fault {
    Missing(String),
    Corrupt(CheckedBy, String),
}

impl ChosenFile {
    pub fn is_lacking(&self) -> bool {
        !matches!(self.copy, Some((_, Standing::Current)))
    }
}

#[derive(Default)]
pub(super) struct Plan {
    /// In order of id and datastream.
    pub chosen: Vec<ChosenFile>,
    /// Each record's id and its object's, in order.
    pub records: Vec<(String, String)>,
    /// Copies that are no longer chosen, are now withheld, or were purged from their source.
    pub unwanted: Vec<Copy>,
    /// Files that would be chosen, but for their restrictions.
    pub withheld: u64,
    /// The id and datastream of the descriptions that would be chosen, but for what they say.
    pub private: BTreeSet<(String, String)>,
    pub warnings: Vec<String>,
}

/// These stay out whatever is asked for, and however an export spells them. A whole FOXML has all the others in it.
fn is_barred(file: &File) -> bool {
    file.restrictions.iter().any(|own| matches!(own, Restriction::Logins | Restriction::Deleted))
        || ["POLICY", "AUDIT", "RELS*", "FOXML", "PREMIS"]
            .iter()
            .any(|pattern| names_datastream(pattern, &file.profile.id))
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
                return Err(Error::input(format!(
                    "cannot make a package in {}: it holds the source of {}'s {}",
                    folder.display(),
                    audit.id,
                    file.profile.id
                ))
                .with_help("name a new or empty folder"));
            }
            without_files += u64::from(files.iter().all(|file| READ.contains(&file.profile.id.as_str())));
            ids.extend(files.iter().filter(|_| !choice.named.is_empty()).map(|file| file.profile.id.clone()));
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
            chosen.copy = journal.copies.remove(&(chosen.id.clone(), chosen.profile.id.clone())).map(|copy| {
                let standing = copy.version.standing(&Version::from_profile(&chosen.profile));
                (copy, standing)
            });
        }
        plan.unwanted = journal.copies.into_values().collect();
        Ok(plan)
    }

    fn choose(&mut self, audit: &Audit, pid: &str, files: &[File], choice: &Choice, selection: &Selection) {
        let profiles: Vec<_> = files.iter().map(|file| &file.profile).collect();
        let first = self.chosen.len();
        for (file, usage) in files.iter().zip(choice.uses(&audit.models, &profiles)) {
            let Some(usage) = usage.filter(|_| !is_barred(file)) else { continue };
            if is_withheld(file, selection) {
                self.withheld += 1;
                continue;
            }
            let mut profile = file.profile.clone();
            // An export may hold `OBJ.tif` beside `OBJ.jpg`.
            let namesakes =
                files.iter().take_while(|own| !std::ptr::eq(*own, file)).filter(|own| own.profile.id == profile.id);
            if let earlier @ 1.. = namesakes.count() {
                profile.id = format!("{}~{}", profile.id, earlier + 1);
            }
            let fits = choice.fits_of(&profile, &profiles).filter(|_| usable_digest(&profile).is_none());
            self.chosen.push(ChosenFile {
                id: audit.id.clone(),
                pid: pid.to_owned(),
                fits: fits.cloned().map(Box::new),
                profile,
                usage,
                restrictions: file.restrictions.iter().filter(|own| own.holds()).cloned().collect(),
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

    /// A slip of the pen must not empty a package.
    fn vet_names(&mut self, choice: &Choice, ids: &BTreeSet<String>) -> Result<()> {
        let unknown: Vec<_> =
            choice.named.iter().filter(|pattern| !ids.iter().any(|id| names_datastream(pattern, id))).collect();
        for pattern in &unknown {
            let (message, guess) = (
                format!("no object has a datastream \"{pattern}\""),
                did_you_mean(pattern, ids.iter().map(String::as_str)),
            );
            if unknown.len() == choice.named.len() {
                return Err(Error::input(message).with_help(format!("{guess}`modsgraph report files` lists them")));
            }
            self.warnings.push(message);
        }
        Ok(())
    }

    /// A description is copied as it is, so one with text that may not be passed on stays out whole.
    fn withhold_private(&mut self, workspace: &Workspace, selection: &Selection) -> Result<()> {
        let described: BTreeSet<_> =
            self.chosen.iter().filter(|own| own.usage == Use::Description).map(|own| own.id.as_str()).collect();
        // A fix that removed a private note has not removed it from the file.
        let closed_id = |record: &CutRecord<'_>| {
            (!record.is_whole() || record.hidden_text().is_some()).then(|| record.context.id.clone())
        };
        let closed = workspace.records_by_id(described, selection.audience, &closed_id)?;
        let closed = BTreeSet::from_iter(closed.into_iter().flatten());
        let private = self.chosen.extract_if(.., |own| own.usage == Use::Description && closed.contains(&own.id));
        self.private = private.map(|own| (own.id, own.profile.id)).collect();
        Ok(())
    }

    pub fn of_record(&self, id: &str) -> &[ChosenFile] {
        let rest = &self.chosen[self.chosen.partition_point(|own| own.id.as_str() < id)..];
        &rest[..rest.partition_point(|own| own.id == id)]
    }
}
