//! What a package is to hold, and how much of that its folder has already. Nothing here changes the folder.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use super::check::{CheckedBy, usable_digest};
use super::journal::{FileCopy, Freshness, Journal};
use super::request::Request;
use crate::datastream::{Choice, FILES, Use, is_barred, is_withheld};
use crate::error::{Error, Result};
use crate::harvest;
use crate::record::{Audience, CutRecord, File, Restriction, names_datastream, object_id};
use crate::source::profile::{Location, Profile, READ};
use crate::text::did_you_mean;
use crate::workspace::{Audit, Selection, Workspace};

/// A datastream that goes into the package.
pub(super) struct ChosenFile {
    pub id: String,
    pub pid: String,
    pub profile: Profile,
    pub usage: Use,
    /// None if the audience may not hear it.
    pub uploaded_as: Option<String>,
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
    /// What it shares with the records that it may hold: its object's PID, and its path in the source.
    fn holders(&self) -> impl Iterator<Item = &str> {
        let path = if let Location::File(path) = &self.profile.location { Some(path.as_str()) } else { None };
        [self.pid.as_str()].into_iter().chain(path)
    }

    pub fn is_lacking(&self) -> bool {
        !matches!(self.copy, Some((_, Freshness::Current)))
    }
}

/// How many files would be chosen but are withheld, by cause.
#[derive(Clone, Copy, Default)]
pub struct WithheldFiles {
    pub restricted: u64,
    pub from_excluded_parts: u64,
    /// Descriptions with private text or the name of a restricted object.
    pub private: u64,
    /// Descriptions that hold or name an excluded record.
    pub naming_excluded: u64,
}

#[derive(Default)]
pub(super) struct Plan {
    /// In order of id and datastream.
    pub chosen: Vec<ChosenFile>,
    /// Each record's id and its object's, in order.
    pub records: Vec<(String, String)>,
    /// Selected objects that the site has already.
    pub on_site: u64,
    /// Copies that are no longer chosen, are now withheld, or were purged from their source.
    pub unwanted: Vec<FileCopy>,
    /// Files that would be chosen, but for their restrictions.
    pub withheld: u64,
    /// Files that would be chosen, but may show an excluded page or part.
    pub from_excluded_parts: u64,
    /// The id and datastream of the descriptions that would be chosen, but for what they say.
    pub private: BTreeSet<(String, String)>,
    /// How many of those hold or name an excluded record.
    pub naming_excluded: u64,
    pub warnings: Vec<String>,
}

impl Plan {
    pub fn new(
        workspace: &Workspace,
        request: &Request<'_>,
        choice: &Choice,
        folder: &Path,
        mut journal: Journal,
    ) -> Result<Self> {
        let Request { selection, nodes, .. } = *request;
        let (judge, mut plan, mut ids) = (workspace.file_judge()?, Self::default(), BTreeSet::new());
        journal.copies.retain(|_, copy| folder.join(FILES).join(&copy.name).is_file());
        let (system_objects, mut without_files) = (workspace.system_objects()?, 0);
        workspace.audits(selection, |audit| {
            if system_objects.contains(&audit.id) {
                return Ok(());
            }
            if nodes.of_record(&audit.id, audit.native_id()).is_some() {
                plan.on_site += 1;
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
            if !choice.named.is_empty() || !choice.added.is_empty() {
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
        for source in harvest::names_of_changed_sources(workspace)? {
            plan.warnings.push(format!(
                "{source} has changed since its harvest, so the package may lack a new restriction or file; run `migrate` on it first"
            ));
        }
        plan.warnings.extend(nodes.warning_of_unknown(workspace)?);
        plan.records.sort_unstable();
        plan.chosen.sort_unstable_by(|a, b| (&a.id, &a.profile.id).cmp(&(&b.id, &b.profile.id)));
        plan.withhold_descriptions(workspace, selection.audience)?;
        plan.withhold_uploaded_names(workspace, selection.audience)?;
        for chosen in &mut plan.chosen {
            let Some(copy) = journal.copies.remove(&(chosen.id.clone(), chosen.profile.id.clone())) else { continue };
            let freshness = copy.freshness(&chosen.profile);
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
            if is_withheld(file, selection.audience) {
                let is_by_exclusion = file.restrictions.iter().any(Restriction::is_by_exclusion);
                let count = if is_by_exclusion { &mut self.from_excluded_parts } else { &mut self.withheld };
                *count += 1;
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
                uploaded_as: profile.uploaded_as.clone(),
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
        let is_unknown = |pattern: &&String| !ids.iter().any(|id| names_datastream(pattern, id));
        let takes_nothing =
            !choice.named.is_empty() && choice.named.iter().chain(&choice.added).all(|id| is_unknown(&id));
        for pattern in choice.named.iter().chain(&choice.added).filter(is_unknown) {
            let message = format!("no object has a datastream \"{pattern}\"");
            let help =
                format!("{}`modsgraph report files` lists them", did_you_mean(pattern, ids.iter().map(String::as_str)));
            if takes_nothing {
                return Err(Error::input(message).with_help(help));
            }
            self.warnings.push(format!("{message}; {help}"));
        }
        Ok(())
    }

    /// A description is copied as it is, so one with text that may not be passed on stays out whole. One file may hold
    /// several records, and each of them counts, selected or not.
    fn withhold_descriptions(&mut self, workspace: &Workspace, audience: Audience) -> Result<()> {
        let descriptions = self.chosen.iter().filter(|file| file.usage == Use::Description);
        let described = BTreeSet::from_iter(descriptions.flat_map(ChosenFile::holders));
        if described.is_empty() {
            return Ok(());
        }
        let mut holders_by_id = BTreeMap::<String, Vec<String>>::new();
        workspace.each_origin(&mut |id, native_id, origin| {
            for holder in [object_id(id, native_id), origin].into_iter().filter(|name| described.contains(name)) {
                holders_by_id.entry(id.to_owned()).or_default().push(holder.to_owned());
            }
        })?;
        // A fix that removed a private note has not removed it from the file.
        let id_if_open = |record: &CutRecord<'_>| {
            (record.is_whole() && record.hidden_text().is_none()).then(|| record.context.id.clone())
        };
        let mut closed_to = |audience: Audience| -> Result<BTreeSet<String>> {
            let open = workspace.records_by_id(holders_by_id.keys().map(String::as_str), audience, &id_if_open)?;
            for id in open.into_iter().flatten() {
                holders_by_id.remove(&id);
            }
            Ok(holders_by_id.values().flatten().cloned().collect())
        };
        let closed = closed_to(audience)?;
        let closed_to_all = closed_to(Audience::WithRestrictedAndPrivate)?;
        let is_among = |file: &ChosenFile, closed: &BTreeSet<String>| file.holders().any(|name| closed.contains(name));
        for file in self.chosen.extract_if(.., |file| file.usage == Use::Description && is_among(file, &closed)) {
            self.naming_excluded += u64::from(is_among(&file, &closed_to_all));
            self.private.insert((file.id, file.profile.id));
        }
        Ok(())
    }

    /// The name that a file was uploaded with may give away what is withheld.
    fn withhold_uploaded_names(&mut self, workspace: &Workspace, audience: Audience) -> Result<()> {
        let named = self.chosen.iter().filter(|file| file.uploaded_as.is_some());
        let ids = BTreeSet::from_iter(named.map(|file| file.id.as_str()));
        let telling_files = |record: &CutRecord<'_>| {
            let is_telling =
                |name: &str| !record.may_show(name) || !record.may_show(name.rsplit_once('.').unwrap_or_default().0);
            let files = self.of_record(&record.context.id).iter();
            let files = files.filter(|file| file.uploaded_as.as_deref().is_some_and(is_telling));
            Vec::from_iter(files.map(|file| (file.id.clone(), file.profile.id.clone())))
        };
        let telling =
            BTreeSet::from_iter(workspace.records_by_id(ids, audience, &telling_files)?.into_iter().flatten());
        for file in &mut self.chosen {
            if telling.contains(&(file.id.clone(), file.profile.id.clone())) {
                file.uploaded_as = None;
            }
        }
        Ok(())
    }

    pub fn withheld_files(&self) -> WithheldFiles {
        WithheldFiles {
            restricted: self.withheld,
            from_excluded_parts: self.from_excluded_parts,
            private: (self.private.len() as u64).saturating_sub(self.naming_excluded),
            naming_excluded: self.naming_excluded,
        }
    }

    pub fn of_record(&self, id: &str) -> &[ChosenFile] {
        let rest = &self.chosen[self.chosen.partition_point(|file| file.id.as_str() < id)..];
        &rest[..rest.partition_point(|file| file.id == id)]
    }
}
