//! Applies changes to the types and triples of records as one fix.

use std::collections::BTreeMap;

use oxrdf::Triple;
use rustc_hash::FxHashSet;

use super::content::{Exclusion, FixContent};
use super::keep::{NewFix, audit_triple_fix};
use super::refusal::makes_public;
use crate::error::Result;
use crate::pipeline::{Derived, TripleChange, TripleFix};
use crate::record::Audience;
use crate::resource_type::{Code, Origin, Scheme, Statement, Typing};
use crate::text::push_new;
use crate::workspace::Workspace;

/// What a fix would change, by id.
#[derive(Debug, Default)]
pub struct TripleChanges {
    pub(super) changes: BTreeMap<String, Vec<TripleChange>>,
    pub(super) exclusions: Vec<Exclusion>,
    /// The rows of a sheet with no type, and those whose record already has it.
    pub blank: u64,
    pub unchanged: u64,
    pub warnings: Vec<String>,
}

impl TripleChanges {
    /// Gives a record these types in place of its own. It stays a collection or a manuscript if it was one.
    pub fn set_types(&mut self, id: &str, typing: &Typing, codes: &[Code], scheme: &Scheme) {
        let wanted: Vec<_> = codes.iter().flat_map(|code| scheme.implied(*code)).collect();
        let gives_type = wanted.iter().any(|code| !scheme.is_qualifier(*code));
        // `still image` does not contradict `Photograph`.
        let stays = |code: &Code| {
            !gives_type || scheme.is_qualifier(*code) || wanted.contains(code) || codes.contains(&scheme.main(*code))
        };
        let removed: Vec<_> = typing.codes().filter(|code| !stays(code)).collect();
        let origin = |code: &Code| typing.types.iter().find(|typed| typed.code == *code).map(|typed| &typed.origin);
        // Naming the types that it has settles a value that is not one of MODS, and makes a default the record's own.
        let settles = gives_type && typing.fixed_by.is_none() && typing.statements.iter().any(Statement::is_irregular);
        let is_new = |code: &Code| settles || matches!(origin(code), None | Some(Origin::Default { .. }));
        if removed.is_empty() && !wanted.iter().any(is_new) {
            self.unchanged += 1;
            return;
        }
        // What an earlier fix gave is given again, since that one may be undone.
        let added = wanted.iter().filter(|code| is_new(code) || matches!(origin(code), Some(Origin::Fixed { .. })));
        let mut changes: Vec<_> = removed.into_iter().map(|code| TripleChange::of_type(code, false)).collect();
        added.for_each(|code| push_new(&mut changes, TripleChange::of_type(*code, true)));
        self.changes.insert(id.to_owned(), changes);
    }

    /// Makes it the next fix, unless it changes nothing. Nothing is kept until the workspace commits.
    pub fn apply(&self, workspace: &mut Workspace, fix: NewFix<'_>) -> Result<Option<TripleEffect>> {
        if self.changes.is_empty() && self.exclusions.is_empty() {
            return Ok(None);
        }
        let (number, before) = (workspace.next_fix()?, derive(workspace, self.changes.keys())?);
        let (mapping, scheme) = (&workspace.rules.mapping, &workspace.rules.scheme);
        let triple_fix = |((id, changes), before): ((&String, &Vec<TripleChange>), &Derived)| {
            (id.clone(), TripleFix::new(number, changes.clone(), before, mapping, scheme))
        };
        let triple_fixes = self.changes.iter().zip(&before).map(triple_fix).collect();
        FixContent { triple_fixes, exclusions: self.exclusions.clone(), ..FixContent::default() }
            .store(workspace, number, fix)?;
        let exposure = audit_triple_fix(workspace, number)?;
        if exposure.count > 0 {
            return Err(makes_public(fix.name, &exposure));
        }
        Ok(Some(TripleEffect::between(self.changes.len(), &before, &derive(workspace, self.changes.keys())?)))
    }
}

/// What a fix did to the default graph.
#[derive(Debug, Default)]
pub struct TripleEffect {
    pub records: u64,
    pub removed: Vec<Triple>,
    pub added: Vec<Triple>,
}

impl TripleEffect {
    pub(super) fn between(records: usize, before: &[Derived], after: &[Derived]) -> Self {
        let pairs = || before.iter().zip(after);
        let removed = pairs().flat_map(|(before, after)| only_in(before, after)).collect();
        let added = pairs().flat_map(|(before, after)| only_in(after, before)).collect();
        Self { records: records as u64, removed, added }
    }
}

/// What the mapping makes of these records, private text included.
pub fn derive<'a>(workspace: &Workspace, ids: impl IntoIterator<Item = &'a String>) -> Result<Vec<Derived>> {
    let rules = &workspace.rules;
    workspace.records_by_id(ids.into_iter().map(String::as_str), Audience::Librarian, &|record| rules.derive(record))
}

fn only_in(one: &Derived, other: &Derived) -> Vec<Triple> {
    let others: FxHashSet<_> = other.statements().collect();
    one.statements().filter(|triple| !others.contains(triple)).map(Triple::from).collect()
}
