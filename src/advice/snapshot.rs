//! What lists and counts need of every record's XML, read once. After a fix, only the records within its reach are read again.

use std::collections::BTreeSet;
use std::sync::{Arc, OnceLock};
use std::time::Instant;

use rustc_hash::{FxHashMap, FxHashSet};

use super::duplicates::{self, Duplicate, Sharing, Signs};
use super::record_facts::{NotedFile, RecordFacts, Traits};
use super::rule_traces::{RecordTraces, RuleTraces};
use crate::datastream::Choice;
use crate::error::Result;
use crate::record::{Audience, CutRecord, Verdicts};
use crate::table::natural_order;
use crate::text::collapse;
use crate::values::{DistinctValue, KeptRule, Marks, NumberedValues, RecordValues, RuleIndex, Sought, typed_parts};
use crate::workspace::{Selection, Workspace};

#[derive(Clone)]
pub struct Snapshot {
    /// In the natural order of their ids.
    pub records: Vec<RecordFacts>,
    pub values: NumberedValues,
    /// Empty unless the audience is the librarian.
    pub traces: RuleTraces,
    pub harvest_state: u64,
    /// Tells it from any other snapshot, whose counts of changes start afresh.
    pub(super) begun: Instant,
    pub(super) audience: Audience,
    reads_field: fn(&str) -> bool,
    places: FxHashMap<String, usize>,
    signs: Signs,
    /// Finding these may mean reading the files, so it waits until it is needed.
    equal_files: Arc<OnceLock<Result<Vec<Sharing>>>>,
    /// What it was read under, to tell what has changed since.
    state: FixedState,
    /// By field, how often a fix has changed its values.
    changes: FxHashMap<String, u64>,
}

#[derive(Clone)]
struct FixedState {
    fixes: BTreeSet<u32>,
    withheld: FxHashSet<String>,
}

impl FixedState {
    fn read(workspace: &Workspace) -> Result<Self> {
        let fixes = workspace.rules.value_fixes.rules.all.iter().map(|kept| kept.fix).collect();
        Ok(Self { fixes, withheld: workspace.restrictions()?.into_keys().collect() })
    }
}

impl Snapshot {
    pub fn read(workspace: &Workspace, audience: Audience, reads_field: fn(&str) -> bool) -> Result<Self> {
        let mut snapshot = Self {
            records: Vec::new(),
            values: NumberedValues::default(),
            traces: RuleTraces::default(),
            harvest_state: workspace.harvest_state()?,
            begun: Instant::now(),
            audience,
            reads_field,
            places: FxHashMap::default(),
            signs: Signs::load(workspace)?,
            equal_files: Arc::default(),
            state: FixedState::read(workspace)?,
            changes: FxHashMap::default(),
        };
        let mut records = snapshot.read_records(workspace, &workspace.all_keys()?)?;
        records.sort_unstable_by(|a, b| natural_order(a.id(), b.id()));
        let places = records.iter().enumerate().map(|(at, record)| (record.id().to_owned(), at)).collect();
        Ok(Self { records, places, ..snapshot })
    }

    fn read_records(&mut self, workspace: &Workspace, keys: &[i64]) -> Result<Vec<RecordFacts>> {
        let (signs, reads_field, rules) = (&self.signs, self.reads_field, &workspace.rules.value_fixes.rules);
        let extract = |record: &CutRecord<'_>| {
            let traces = RecordTraces::new(&record.context.id, record.value_changes(), rules);
            (
                signs.candidate(record),
                Traits::from_record(record),
                RecordValues::from_record(record, &reads_field, None),
                traces,
            )
        };
        let (judge, choice) = (workspace.file_judge()?, Choice::read(&workspace.catalog, &[])?);
        let (has_files, mut records) = (workspace.has_files()?, Vec::with_capacity(keys.len()));
        workspace.through_gate(keys, self.audience, &extract, &mut |key, (candidate, traits, values, traces)| {
            let files = if has_files { NotedFile::all_of(&candidate, &judge, &choice)? } else { Vec::new() };
            self.traces.set(key, traces);
            records.push(RecordFacts { key, values: self.values.add(values), candidate, traits, files });
            Ok(())
        })?;
        Ok(records)
    }

    /// Takes in the fixes that were made or undone. The workspace must have the same `harvest_state`.
    pub fn follow_fixes(&mut self, workspace: &Workspace) -> Result<()> {
        let (now, mut keys) = (FixedState::read(workspace)?, BTreeSet::new());
        for fix in now.fixes.difference(&self.state.fixes) {
            keys.extend(self.keys_within_reach(&workspace.rules.value_fixes.rules, *fix));
        }
        let has_undone = |record: &RecordTraces| record.traces.iter().any(|trace| !now.fixes.contains(&trace.fix));
        keys.extend(self.traces.records().filter(|(_, record)| has_undone(record)).map(|(key, _)| key));
        // A withheld page also withholds the files that hold the whole book.
        for record in now.withheld.symmetric_difference(&self.state.withheld).filter_map(|id| self.record(id)) {
            let parents = record.candidate.parents.iter().filter_map(|id| self.record(id));
            keys.extend(parents.chain([record]).map(|record| record.key));
        }
        for record in self.read_records(workspace, &Vec::from_iter(keys))? {
            let Some(old) = self.places.get(record.id()).map(|at| &mut self.records[*at]) else { continue };
            for field in self.values.differing_fields(&old.values, &record.values) {
                *self.changes.entry(field.to_owned()).or_default() += 1;
            }
            *old = record;
        }
        self.state = now;
        Ok(())
    }

    pub fn place(&self, id: &str) -> Option<usize> {
        self.places.get(id).copied()
    }

    pub fn record(&self, id: &str) -> Option<&RecordFacts> {
        self.place(id).map(|at| &self.records[at])
    }

    /// For each record, whether it is selected.
    pub fn chosen(&self, workspace: &Workspace, selection: &Selection) -> Result<Vec<bool>> {
        let keys = workspace.chosen(selection)?;
        Ok(self.records.iter().map(|record| keys.as_ref().is_none_or(|keys| keys.contains(&record.key))).collect())
    }

    pub fn records_among<'a>(&'a self, chosen: &'a [bool]) -> impl Iterator<Item = &'a RecordFacts> {
        self.records.iter().zip(chosen).filter_map(|(record, is_chosen)| is_chosen.then_some(record))
    }

    /// It grows with each change to the values of these fields.
    pub(super) fn changes_to(&self, is_meant: impl Fn(&str) -> bool) -> u64 {
        self.changes.iter().filter(|(field, _)| is_meant(field)).map(|(_, count)| count).sum()
    }

    /// The records that a fix's rules may match, and those with a heading that has one of its texts as a part.
    pub fn keys_within_reach(&self, rules: &RuleIndex, fix: u32) -> Vec<i64> {
        let (mut keys, mut texts, mut open) = (BTreeSet::new(), FxHashSet::default(), Vec::new());
        for kept @ KeptRule { rule, .. } in &rules.all[rules.of_fix(fix)] {
            match &rule.value {
                _ if !rule.ids.is_empty() => keys.extend(rule.ids.iter().filter_map(|id| Some(self.record(id)?.key))),
                Sought::Text(text) => _ = texts.insert(collapse(text).into_owned()),
                Sought::Pattern(_) | Sought::Any => open.push(kept),
                Sought::Missing | Sought::New => {
                    let is_in_field = |field: &str| field == kept.field.path && !kept.field.has_tests();
                    let settled = self.values.select(is_in_field, |_| rule.value == Sought::Missing);
                    let lacking =
                        self.records.iter().filter(|record| !record.values.iter().any(|value| settled.has(value)));
                    keys.extend(lacking.filter(|record| record.has_mods()).map(|record| record.key));
                }
            }
        }
        let may_match = |value: DistinctValue<'_>| {
            let fits = |kept: &&KeptRule| {
                let is_unsure = value.marks.has(Marks::HAS_PARAGRAPHS);
                kept.field.path == value.field
                    && kept.pattern.as_ref().is_none_or(|pattern| is_unsure || pattern.is_match(value.text))
            };
            texts.contains(value.text)
                || typed_parts(value.text).any(|part| texts.contains(part))
                || open.iter().any(fits)
        };
        if !texts.is_empty() || !open.is_empty() {
            let matching = self.values.select(|_| true, may_match);
            let records = self.records.iter().filter(|record| record.values.iter().any(|value| matching.has(value)));
            keys.extend(records.map(|record| record.key));
        }
        Vec::from_iter(keys)
    }

    /// Fails if the files cannot be compared.
    pub(super) fn equal_files(&self, workspace: &Workspace) -> &Result<Vec<Sharing>> {
        let records = || Vec::from_iter(self.records.iter().map(|record| &record.candidate));
        self.equal_files.get_or_init(|| duplicates::by_file(workspace, &records(), self.audience))
    }

    pub(super) fn duplicates(&self, equal_files: Vec<Sharing>, verdicts: &Verdicts) -> FxHashMap<String, Duplicate> {
        let records = Vec::from_iter(self.records.iter().map(|record| &record.candidate));
        duplicates::among(&records, equal_files, &self.signs, verdicts)
    }
}
