//! What would spoil or shame a delivery. `queries/reports/readiness.rq` says how much each thing matters.

use std::collections::{BTreeMap, BTreeSet};

use serde::Serialize;

use super::duplicates::expect_comparable_files;
use super::record_facts::Traits;
use super::{FixUse, RuleTraces, Snapshot, Structure, SurveyFor};
use crate::error::{Error, Result};
use crate::harvest::{self, SourceState};
use crate::record::{Audience, Restriction};
use crate::resource_type::Status;
use crate::table::natural_order;
use crate::values::{Inventory, Marks, NumberedValue};
use crate::workspace::{Selection, Workspace};

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Check {
    Rejected,
    FaultyFiles,
    Orphans,
    PageOrder,
    MissingType,
    MissingTitle,
    MissingRights,
    UnreadDates,
    UnlinkedHeadings,
    Duplicates,
    StaleFixes,
    ChangedSources,
    Vanished,
    Restricted,
    WithheldFiles,
    PrivateText,
    Excluded,
}

impl Check {
    /// Each with the report that lists what it finds.
    pub const ALL: [(Self, &'static str); 17] = [
        (Self::Rejected, "rejected"),
        (Self::FaultyFiles, "faulty-files"),
        (Self::Orphans, "orphans"),
        (Self::PageOrder, "page-order"),
        (Self::MissingType, "missing-type"),
        (Self::MissingTitle, "missing-title"),
        (Self::MissingRights, "missing-rights"),
        (Self::UnreadDates, "unread-dates"),
        (Self::UnlinkedHeadings, "unlinked-headings"),
        (Self::Duplicates, "duplicates"),
        (Self::StaleFixes, "stale-fixes"),
        (Self::ChangedSources, "changed-sources"),
        (Self::Vanished, "vanished"),
        (Self::Restricted, "restricted"),
        (Self::WithheldFiles, "withheld-files"),
        (Self::PrivateText, "private-text"),
        (Self::Excluded, "excluded"),
    ];

    pub fn report(self) -> &'static str {
        Self::ALL[self as usize].1
    }

    pub fn with_report(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find_map(|(check, report)| (report == name).then_some(check))
    }

    /// True if its report also lists excluded records, which no delivery has.
    fn lists_excluded(self) -> bool {
        use Check::{MissingType, Orphans, StaleFixes, UnlinkedHeadings, UnreadDates, Vanished};
        matches!(self, Orphans | MissingType | UnreadDates | UnlinkedHeadings | StaleFixes | Vanished)
    }

    pub fn is_of_values(self) -> bool {
        matches!(self, Self::UnreadDates | Self::UnlinkedHeadings)
    }

    /// What a check of values finds.
    pub fn values(self, snapshot: &Snapshot, chosen: &[bool]) -> Inventory {
        let purpose = if self == Self::UnreadDates { SurveyFor::Dates } else { SurveyFor::Links };
        let values = &snapshot.values;
        let possible = values.select(
            |field| purpose.reads(field),
            |value| purpose == SurveyFor::Links || value.marks.has(Marks::UNREAD_DATE),
        );
        let is_possible = |value: &&NumberedValue| possible.has(value);
        let mut inventory =
            values.inventory(snapshot.records_among(chosen).map(|record| record.values.iter().filter(is_possible)));
        inventory.retain(|value| {
            if self == Self::UnreadDates { value.marks.has(Marks::UNREAD_DATE) } else { value.usage.needs_link() }
        });
        inventory
    }
}

/// One row of a check's list.
#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
pub struct Concern {
    /// Of its record, if it has one.
    pub id: String,
    /// The datastream, parent, group, file or source that it is about.
    pub about: String,
    pub detail: String,
    pub fix: Option<u32>,
}

/// The sources that are no longer as they were harvested. It looks at every file of theirs.
pub fn changed_sources(workspace: &Workspace) -> Result<Vec<Concern>> {
    let concern = |source: harvest::Source| {
        let detail = match source.since(workspace.folder()) {
            SourceState::Changed => "changed since its harvest".to_owned(),
            SourceState::Gone => "gone".to_owned(),
            SourceState::Unreadable(cause) => format!("cannot be read: {cause}"),
            SourceState::Unchanged | SourceState::Unknown => return None,
        };
        Some(Concern { about: source.name(), detail, ..Concern::default() })
    };
    Ok(harvest::noted_sources(workspace)?.into_iter().filter_map(concern).collect())
}

#[derive(Default)]
pub struct Readiness {
    concerns: BTreeMap<Check, Vec<Concern>>,
    /// For the checks of values.
    counts: BTreeMap<Check, usize>,
    has_excluded: bool,
}

impl Readiness {
    pub fn read(workspace: &Workspace, selection: &Selection) -> Result<Self> {
        let is_checked = |field: &str| SurveyFor::Dates.reads(field) || SurveyFor::Links.reads(field);
        let snapshot = Snapshot::read(workspace, selection.audience, is_checked)?;
        Self::find(workspace, selection, &snapshot, &Structure::read(workspace)?, changed_sources(workspace)?)
    }

    /// Only the checks that judge each record by itself, which need no look at any file.
    pub fn of_single_records(workspace: &Workspace, selection: &Selection) -> Result<Self> {
        let (mut readiness, snapshot) = (Self::default(), Snapshot::read(workspace, selection.audience, |_| false)?);
        let selection = &Selection { leaves_out_excluded: true, ..selection.clone() };
        readiness.check_audits(workspace, selection, &Structure::read(workspace)?)?;
        readiness.check_records(&snapshot, &snapshot.chosen(workspace, selection)?);
        Ok(readiness)
    }

    /// Only the check of the sources.
    pub fn of_sources(workspace: &Workspace, audience: Audience) -> Result<Self> {
        let mut readiness = Self::default();
        readiness.concerns.insert(Check::ChangedSources, changed_sources(workspace)?);
        if let Err(error) = expect_comparable_files(workspace, audience) {
            readiness.note_unreadable_file(&error);
        }
        Ok(readiness)
    }

    pub fn find(
        workspace: &Workspace,
        selection: &Selection,
        snapshot: &Snapshot,
        structure: &Structure,
        changed_sources: Vec<Concern>,
    ) -> Result<Self> {
        let mut readiness = Self { has_excluded: workspace.verdicts()?.excluded().is_some(), ..Self::default() };
        readiness.concerns.insert(Check::ChangedSources, changed_sources);
        readiness.check_withheld(workspace, selection)?;
        let selection = &Selection { leaves_out_excluded: true, ..selection.clone() };
        readiness.check_audits(workspace, selection, structure)?;
        let chosen = snapshot.chosen(workspace, selection)?;
        readiness.check_records(snapshot, &chosen);
        readiness.check_duplicates(workspace, snapshot, &chosen)?;
        let of_values = Check::ALL.into_iter().filter(|(check, _)| check.is_of_values());
        readiness.counts = of_values.map(|(check, _)| (check, check.values(snapshot, &chosen).count())).collect();
        if selection.collections.is_empty() {
            let read = (snapshot.audience != Audience::Librarian).then(|| RuleTraces::read(workspace)).transpose()?;
            for (id, fix, detail) in
                FixUse::of_rules(workspace, read.as_ref().unwrap_or(&snapshot.traces)).stale_fixes(workspace)?
            {
                readiness.note(Check::StaleFixes, Concern { id, detail, fix: Some(fix), ..Concern::default() });
            }
        }
        workspace.unused(selection, |_, input| {
            let about = if input.line > 0 { format!("{}:{}", input.file, input.line) } else { input.file };
            if input.is_rejected {
                readiness.add(Check::Rejected, "", about, input.cause);
            }
            Ok(())
        })?;
        for (check, concerns) in &mut readiness.concerns {
            if *check != Check::Rejected {
                let group = |concern: &Concern| {
                    if *check == Check::Duplicates { concern.about.parse().unwrap_or(0) } else { 0 }
                };
                concerns.sort_by(|a, b| {
                    group(a).cmp(&group(b)).then_with(|| natural_order(&a.id, &b.id)).then_with(|| a.cmp(b))
                });
                concerns.dedup();
            }
        }
        Ok(readiness)
    }

    fn note(&mut self, check: Check, concern: Concern) {
        self.concerns.entry(check).or_default().push(concern);
    }

    fn add(&mut self, check: Check, id: &str, about: impl Into<String>, detail: impl Into<String>) {
        self.note(check, Concern { id: id.to_owned(), about: about.into(), detail: detail.into(), fix: None });
    }

    fn note_unreadable_file(&mut self, error: &Error) {
        self.add(Check::ChangedSources, "", "a file of an object", error.to_string());
    }

    /// These are counted for every audience.
    fn check_withheld(&mut self, workspace: &Workspace, selection: &Selection) -> Result<()> {
        let chosen = workspace.chosen(selection)?;
        for (id, restrictions) in workspace.restrictions()? {
            if let Some(chosen) = &chosen
                && !workspace.key(&id)?.is_some_and(|key| chosen.contains(&key))
            {
                continue;
            }
            if let Some((fix, reason)) = Restriction::exclusion(&restrictions) {
                self.note(
                    Check::Excluded,
                    Concern { id, detail: reason.to_owned(), fix: Some(fix), ..Concern::default() },
                );
            } else if let Some(reason) = Restriction::in_words(&restrictions) {
                self.add(Check::Restricted, &id, "", reason);
            }
        }
        Ok(())
    }

    fn check_audits(&mut self, workspace: &Workspace, selection: &Selection, structure: &Structure) -> Result<()> {
        let (unharvested, scheme) = (workspace.unharvested()?, &workspace.rules.scheme);
        workspace.audits(selection, |audit| {
            if audit.format.is_some() && audit.typing.status(scheme) == Status::Missing {
                self.add(Check::MissingType, &audit.id, "", "");
            }
            for parent in &audit.parents {
                if unharvested.contains(&parent.id) {
                    self.add(Check::Orphans, &audit.id, &parent.id, "was not harvested");
                }
                if let Some(problem) = structure.position(&audit.id, parent).problem {
                    self.add(Check::PageOrder, &audit.id, &parent.id, problem);
                }
            }
            if audit.has_vanished {
                self.add(Check::Vanished, &audit.id, audit.file, "");
            }
            for (fix, detail) in BTreeSet::from_iter(audit.stale) {
                self.note(
                    Check::StaleFixes,
                    Concern { id: audit.id.clone(), detail, fix: Some(fix), ..Concern::default() },
                );
            }
            Ok(())
        })
    }

    fn check_duplicates(&mut self, workspace: &Workspace, snapshot: &Snapshot, chosen: &[bool]) -> Result<()> {
        let equal_files = snapshot.equal_files(workspace).clone().unwrap_or_else(|error| {
            self.note_unreadable_file(&error);
            Vec::new()
        });
        for (id, duplicate) in snapshot.duplicates(equal_files, &*workspace.verdicts()?) {
            if snapshot.place(&id).is_some_and(|at| chosen[at]) {
                self.add(Check::Duplicates, &id, duplicate.group.to_string(), duplicate.evidence);
            }
        }
        Ok(())
    }

    fn check_records(&mut self, snapshot: &Snapshot, chosen: &[bool]) {
        let by_trait = [
            (Check::MissingTitle, Traits::LACKS_TITLE),
            (Check::MissingRights, Traits::LACKS_RIGHTS),
            (Check::PrivateText, Traits::HAS_PRIVATE_TEXT),
        ];
        for record in snapshot.records_among(chosen) {
            for (check, _) in by_trait.iter().filter(|(_, wanted)| record.traits.contains(*wanted)) {
                self.add(*check, record.id(), "", "");
            }
            for file in &record.files {
                for (check, detail) in [(Check::FaultyFiles, &file.fault), (Check::WithheldFiles, &file.restriction)] {
                    detail.iter().for_each(|detail| self.add(check, record.id(), &file.datastream, detail));
                }
            }
        }
    }

    /// Empty for a check of values.
    pub fn concerns(&self, check: Check) -> &[Concern] {
        self.concerns.get(&check).map_or(&[], Vec::as_slice)
    }

    pub fn count(&self, check: Check) -> usize {
        self.counts.get(&check).copied().unwrap_or_else(|| self.concerns(check).len())
    }

    /// The command whose rows are as many as [`Self::count`] says.
    pub fn command(&self, check: Check) -> String {
        let flag = if self.has_excluded && check.lists_excluded() { " --without-excluded" } else { "" };
        format!("report {}{flag}", check.report())
    }
}
