//! What a run did, in numbers.

use std::collections::{BTreeMap, BTreeSet};

use super::Rules;
use crate::error::Error;
use crate::rdf::iri::DEFAULT_BASE;
use crate::record::Restriction;
use crate::resource_type::{Code, Status, Typing};
use crate::source::Skip;
use crate::text::{counted, thousands};

/// seen = migrated + copies + skipped + rejected
#[derive(Debug, Clone, Default)]
pub struct Accounts {
    pub migrated: u64,
    pub copies: u64,
    pub skipped: BTreeMap<Skip, u64>,
    pub rejected: u64,
    /// Records in files were rejected for having the id of another.
    pub has_name_clash: bool,
    /// The copies that have only their MODS and the name of their file in common with a record in another folder.
    pub namesake_copies: u64,
    pub ids_by_position: u64,
    pub first_id_by_position: Option<String>,
}

impl Accounts {
    pub fn seen(&self) -> u64 {
        self.migrated + self.copies + self.skipped.values().sum::<u64>() + self.rejected
    }

    pub fn add(&mut self, other: Self) {
        other.skipped.into_iter().for_each(|(skip, count)| *self.skipped.entry(skip).or_default() += count);
        self.migrated += other.migrated;
        self.copies += other.copies;
        self.rejected += other.rejected;
        self.has_name_clash |= other.has_name_clash;
        self.namesake_copies += other.namesake_copies;
        self.ids_by_position += other.ids_by_position;
        self.first_id_by_position = self.first_id_by_position.take().or(other.first_id_by_position);
    }

    /// `3 not a record, 1 deleted`
    pub fn skipped_in_words(&self) -> String {
        let counts = self.skipped.iter().map(|(skip, count)| format!("{} {}", thousands(*count), skip.reason()));
        Vec::from_iter(counts).join(", ")
    }

    /// The error for a run that met no record, whole or broken.
    pub fn emptiness(&self) -> Option<Error> {
        let skipped =
            if self.skipped.is_empty() { String::new() } else { format!(" (skipped: {})", self.skipped_in_words()) };
        (self.migrated + self.rejected == 0).then(|| {
            Error::input(format!("the source holds no record{skipped}"))
                .with_help("modsgraph reads MODS, METS, FOXML, OAI-PMH, UNTL and MARC; check the path, or the set")
        })
    }
}

/// What a harvest did to the workspace.
#[derive(Debug, Clone, Default)]
pub struct HarvestCounts {
    pub new: u64,
    /// They had another id before.
    pub renamed: u64,
    pub changed: u64,
    pub unchanged: u64,
    pub deleted: u64,
    pub pruned: u64,
    /// In the whole workspace.
    pub vanished: u64,
}

/// What is left out of an output, and what is passed on although there is room for doubt.
#[derive(Debug, Clone, Default)]
pub struct Withheld {
    /// The restricted records, by their first reason.
    by_reason: BTreeMap<&'static str, u64>,
    pub excluded: u64,
    pub members_of_excluded: u64,
    /// Of a restricted collection.
    pub public_members: u64,
    /// Public parts whose parent was not harvested.
    pub orphans: u64,
    pub judged_by_old_rule: u64,
    /// Within the records that are passed on.
    pub private_texts: u64,
}

impl Withheld {
    /// Counts the record if it is restricted, and says whether it is.
    pub fn count(&mut self, restrictions: &[Restriction]) -> bool {
        let Some(first) = restrictions.iter().find(|restriction| restriction.holds()) else { return false };
        match first {
            Restriction::Excluded(..) => self.excluded += 1,
            _ => *self.by_reason.entry(first.reason()).or_default() += 1,
        }
        true
    }

    /// For an audience that gets the restricted records.
    pub fn without_restricted(self) -> Self {
        Self { by_reason: BTreeMap::new(), public_members: 0, orphans: 0, ..self }
    }

    /// `2 excluded records`, unless there are none.
    pub fn excluded_in_words(&self) -> Option<String> {
        (self.excluded > 0).then(|| counted(self.excluded, "excluded record"))
    }

    pub fn total(&self) -> u64 {
        self.by_reason.values().sum()
    }

    pub fn warnings(&self) -> Vec<String> {
        let doubts = [
            (self.public_members, "in a restricted collection, and public all the same, as in Fedora"),
            (self.members_of_excluded, "in an excluded collection, and not excluded with it"),
            (self.orphans, "whose parent was not harvested, and may be restricted; see `report orphans`"),
            (
                self.judged_by_old_rule,
                "whose restrictions were judged by the old rule of version 0.1, which missed some; harvest the sources \
                 again (a server with --full) before you pass anything on",
            ),
        ];
        let present = doubts.into_iter().filter(|(count, _)| *count > 0);
        present.map(|(count, what)| format!("{} {what}", counted(count, "record"))).collect()
    }

    /// `3 restricted records (1 embargoed, 2 inactive)`, unless there are none.
    pub fn in_words(&self) -> Option<String> {
        let reasons = self.by_reason.iter().map(|(reason, count)| format!("{} {reason}", thousands(*count)));
        let reasons = Vec::from_iter(reasons).join(", ");
        (!reasons.is_empty()).then(|| format!("{} ({reasons})", counted(self.total(), "restricted record")))
    }
}

#[derive(Debug, Clone, Default)]
pub struct Tally {
    pub records: u64,
    by_type: BTreeMap<Code, u64>,
    pub by_status: BTreeMap<Status, u64>,
    /// Of a workspace only.
    pub untyped_by_collection: BTreeMap<String, u64>,
    pub unknown: u64,
    pub nonstandard: u64,
    pub with_findings: u64,
    pub stale: u64,
    pub restricted: Withheld,
    /// Of a conversion only: the records that lost an element for naming a withheld object.
    pub ids_naming_withheld: Vec<String>,
    /// By their index in the mapping.
    pub own_rules_used: BTreeSet<u32>,
    /// The lines of the defaults file whose key named something.
    matched_lines: BTreeSet<u64>,
}

impl Tally {
    pub fn count(&mut self, typing: &Typing, has_findings: bool, rules: &Rules) {
        self.records += 1;
        typing.codes().for_each(|code| *self.by_type.entry(code).or_default() += 1);
        *self.by_status.entry(typing.status(&rules.scheme)).or_default() += 1;
        self.unknown += u64::from(typing.reports_unknown());
        self.nonstandard += u64::from(typing.reports_nonstandard());
        self.with_findings += u64::from(has_findings);
    }

    pub fn note_names<'a>(&mut self, names: impl Iterator<Item = &'a str>, rules: &Rules) {
        self.matched_lines.extend(names.filter_map(|name| rules.defaults.entry(name)).map(|entry| entry.line));
    }
}

/// What a conversion or migration did.
///
/// ```
/// use modsgraph::{Migration, RdfFormat};
///
/// let summary = Migration::new().source("examples/repository").convert(RdfFormat::Turtle, std::io::sink())?;
/// assert_eq!((summary.migrated(), summary.untyped()), (40, 20));
/// assert_eq!((summary.rejected(), summary.restricted()), (0, 0));
/// # Ok::<_, modsgraph::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
pub struct Summary {
    pub(crate) accounts: Accounts,
    pub(crate) tally: Tally,
    /// Names and counts, the commonest first.
    pub(crate) types: Vec<(String, u64)>,
    pub(crate) changes: Option<HarvestCounts>,
    /// What each was, and is.
    pub(crate) changed_settings: Vec<String>,
    pub(crate) warnings: Vec<String>,
    pub(crate) has_default_base: bool,
    /// Only the library keeps them. The command shows them as they come.
    pub(crate) rejections: Vec<Error>,
}

impl Summary {
    pub(crate) fn new(accounts: Accounts, tally: Tally, rules: &Rules) -> Self {
        let mut types: Vec<_> =
            tally.by_type.iter().map(|(code, count)| (rules.scheme.name(*code).to_owned(), *count)).collect();
        types.sort_by_key(|(_, count)| std::cmp::Reverse(*count));
        let mut unmatched: Vec<_> =
            rules.defaults.entries().filter(|entry| !tally.matched_lines.contains(&entry.line)).collect();
        unmatched.sort_by_key(|entry| entry.line);
        let keys: Vec<_> = unmatched.iter().map(|entry| format!("{} (line {})", entry.key, entry.line)).collect();
        let mut warnings = rules.mapping.warnings(|rule| tally.records == 0 || tally.own_rules_used.contains(&rule));
        if accounts.has_name_clash {
            warnings.push("records in different files have the same id; give one of them another. --id path keeps both, but names every record by its file".to_owned());
        }
        if accounts.namesake_copies > 0 {
            let copies = counted(accounts.namesake_copies, "record");
            warnings.push(format!("{copies} had the same MODS and file name as one in another folder, and counted as a copy; if they describe different objects, --id path keeps them apart"));
        }
        if let Some(first) = &accounts.first_id_by_position {
            let records = counted(accounts.ids_by_position, "record");
            warnings.push(format!("{records} got an id from a position in a file, such as {first}, which the next export may give to another; --id names an element that holds a lasting one"));
        }
        if !keys.is_empty() {
            warnings.push(format!("{}: no record matched {}", rules.defaults.file, keys.join(", ")));
        }
        if rules.defaults.is_empty() && !rules.defaults.file.is_empty() {
            warnings.push(format!("{}: it has no entry, so no record gets a default", rules.defaults.file));
        }
        if !rules.base.as_str().ends_with(['/', '#', ':', '=', '-', '_']) {
            let example = rules.base.subject("maps:1");
            warnings.push(format!("the base IRI does not end in \"/\", so subjects read like {example}"));
        }
        let has_default_base = rules.base.as_str() == DEFAULT_BASE;
        Self { accounts, tally, types, warnings, has_default_base, ..Self::default() }
    }

    /// How many records this run read and kept.
    pub fn migrated(&self) -> u64 {
        self.accounts.migrated
    }

    /// How many inputs this run could not use.
    pub fn rejected(&self) -> u64 {
        self.accounts.rejected
    }

    /// Each of those inputs, with its place and what is wrong. The message may quote private text.
    ///
    /// ```
    /// let folder = tempfile::tempdir()?;
    /// let file = folder.path().join("torn.xml");
    /// std::fs::write(&file, "<mods xmlns='http://www.loc.gov/mods/v3'>\n<note></mods>")?;
    ///
    /// let summary = modsgraph::Migration::new().source(&file).migrate(folder.path().join("workspace"))?;
    /// let [rejection] = summary.rejections() else { panic!("one input is broken") };
    /// assert_eq!((rejection.file(), rejection.line()), (file.to_str(), Some(2)));
    /// # Ok::<_, Box<dyn std::error::Error>>(())
    /// ```
    pub fn rejections(&self) -> &[Error] {
        &self.rejections
    }

    /// How many of the records are restricted, and so left out of any RDF that was not asked to include them.
    pub fn restricted(&self) -> u64 {
        self.tally.restricted.total()
    }

    /// How many records still lack a type: of this run after a conversion, of the workspace after a migration.
    pub fn untyped(&self) -> u64 {
        self.tally.by_status.get(&Status::Missing).copied().unwrap_or_default()
    }
}
