//! The advice on a snapshot's values. A field's is worked out again only when something that it rests on has changed.

use std::hash::BuildHasher;
use std::sync::Arc;
use std::time::Instant;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{Advice, Snapshot, Survey};
use crate::authority::{self, AuthorityMemory};
use crate::error::Result;
use crate::machine::parallel;
use crate::table::{Confidence, Proposal};
use crate::values::suggest::has_headings;
use crate::values::{Marks, NumberedValue};
use crate::workspace::Workspace;

#[derive(Default)]
pub struct FieldAdvice {
    /// For each value, its link or its other suggestion, whichever is surer.
    pub suggestions: Advice,
    pub doubts: Advice,
}

pub type AdviceByField = FxHashMap<String, Arc<FieldAdvice>>;

#[derive(Default)]
pub struct KeptAdvice {
    /// The snapshot, and the revision of the authorities.
    basis: Option<(Instant, String)>,
    authority_memory: Arc<AuthorityMemory>,
    /// Each with a digest of what it rests on.
    fields: FxHashMap<String, (u64, Arc<FieldAdvice>)>,
}

impl KeptAdvice {
    pub fn of_fields(&mut self, workspace: &Workspace, snapshot: &Snapshot, fields: &[&str]) -> Result<AdviceByField> {
        let basis = Some((snapshot.begun, authority::revision(workspace.folder())?));
        if self.basis != basis {
            *self = Self { basis, ..Self::default() };
        }
        let rejections = workspace.rejections()?;
        let grounds = |field: &str| {
            let changes = snapshot.changes_to(|other| other == field || (has_headings(field) && has_headings(other)));
            FxBuildHasher.hash_one((changes, Vec::from_iter(rejections.iter().filter(|[name, ..]| name == field))))
        };
        let is_due = |field: &&str| self.fields.get(*field).is_none_or(|(known, _)| *known != grounds(field));
        let due = Vec::from_iter(fields.iter().copied().filter(is_due));
        if !due.is_empty() {
            let mut advice = self.work_out(workspace, snapshot, &due)?;
            let entry =
                |field: &str| (field.to_owned(), (grounds(field), Arc::new(advice.remove(field).unwrap_or_default())));
            self.fields.extend(due.into_iter().map(entry));
        }
        Ok(fields.iter().map(|field| ((*field).to_owned(), Arc::clone(&self.fields[*field].1))).collect())
    }

    fn work_out<'s>(
        &self,
        workspace: &Workspace,
        snapshot: &'s Snapshot,
        fields: &[&str],
    ) -> Result<FxHashMap<&'s str, FieldAdvice>> {
        let (values, needs_headings) = (&snapshot.values, fields.iter().any(|field| has_headings(field)));
        let evidence =
            values.select(|field| fields.contains(&field) || (needs_headings && has_headings(field)), |_| true);
        let is_public = |value: &NumberedValue| values.usage(value).0.has(Marks::PUBLIC);
        let inventory = |counts: &dyn Fn(&NumberedValue) -> bool| {
            values.inventory(
                snapshot
                    .records
                    .iter()
                    .map(|record| record.values.iter().filter(|value| evidence.has(value) && counts(value))),
            )
        };
        let mut all = snapshot.records.iter().flat_map(|record| &record.values);
        let public = || all.any(|value| evidence.has(value) && !is_public(value)).then(|| inventory(&is_public));
        let (whole, public) = parallel::both(|| inventory(&|_| true), public);
        let names = fields.iter().map(|field| (*field).to_owned()).collect();
        let survey = Survey::of_inventories(names, whole, public, Arc::clone(&self.authority_memory));
        let mut suggestions = survey.suggestions(workspace)?;
        for (key, link) in survey.links(workspace, &[])? {
            let is_better = |old: &Proposal| link.confidence == Confidence::High || link.confidence > old.confidence;
            if suggestions.get(&key).is_none_or(is_better) {
                suggestions.insert(key, link);
            }
        }
        let (mut advice, field_of) =
            (FxHashMap::<_, FieldAdvice>::default(), |key| values.with_identity(key).map_or("", |value| value.field));
        for (key, suggestion) in suggestions {
            advice.entry(field_of(key)).or_default().suggestions.insert(key, suggestion);
        }
        for (key, doubt) in survey.doubts(workspace)? {
            advice.entry(field_of(key)).or_default().doubts.insert(key, doubt);
        }
        Ok(advice)
    }
}
