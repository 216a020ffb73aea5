//! All that one fix consists of: keeping it, reading it back, and saying what it does.

use std::collections::{BTreeMap, BTreeSet};

use super::keep::NewFix;
use crate::error::Result;
use crate::pipeline::{TripleChange, TripleFix};
use crate::rdf::iri::abbreviate;
use crate::resource_type::Scheme;
use crate::table::escape::{ANY, as_list};
use crate::table::{Cell, Table};
use crate::text::time::now_as_text;
use crate::text::{counted, listed, shorten};
use crate::values::{NewValue, ValueRule};
use crate::workspace::database::{execute, from_json, rows, to_json};
use crate::workspace::{Workspace, positions, stored_rules};

#[derive(Debug, Clone)]
pub struct Exclusion {
    pub id: String,
    pub reason: String,
}

/// It has rules or changes of triples, never both.
#[derive(Debug, Default)]
pub struct FixContent {
    pub rules: Vec<ValueRule>,
    /// By id.
    pub triple_fixes: Vec<(String, TripleFix)>,
    pub exclusions: Vec<Exclusion>,
}

impl FixContent {
    /// With the ids of today, and without what is suspended.
    pub fn read(workspace: &Workspace, number: u32) -> Result<Self> {
        let rules = stored_rules(&workspace.connection, number)?.into_iter();
        let rules = rules.filter_map(|(rule, is_suspended)| (!is_suspended).then_some(rule)).collect();
        let query = "SELECT id, iif(suspended_for IS NULL, changes, NULL), exclusion FROM amendment
            WHERE fix = ? AND named_as IS NULL AND NOT is_unplaced ORDER BY id";
        let mut content = Self { rules, ..Self::default() };
        for (id, changes, exclusion) in
            rows::<(String, Option<String>, Option<String>), Vec<_>>(&workspace.connection, query, [number])?
        {
            content
                .triple_fixes
                .extend(changes.as_deref().map(from_json).transpose()?.map(|changes| (id.clone(), changes)));
            content.exclusions.extend(exclusion.map(|reason| Exclusion { id, reason }));
        }
        Ok(content)
    }

    /// The caller loads the fixes, and audits the records that it changes. Nothing is kept until [`Workspace::commit`].
    pub fn store(&self, workspace: &Workspace, number: u32, fix: NewFix<'_>) -> Result<()> {
        let connection = &workspace.connection;
        execute(
            connection,
            "INSERT INTO fix VALUES (?, ?, ?, NULL, ?)",
            (number, fix.name, now_as_text(), fix.makes_public),
        )?;
        for (id, triple_fix) in &self.triple_fixes {
            execute(
                connection,
                "INSERT INTO amendment (fix, id, changes) VALUES (?, ?, ?)",
                (number, id, to_json(triple_fix)),
            )?;
        }
        for Exclusion { id, reason } in &self.exclusions {
            execute(connection, "INSERT INTO amendment (fix, id, exclusion) VALUES (?, ?, ?)", (number, id, reason))?;
        }
        if !self.rules.is_empty() {
            execute(connection, "INSERT INTO value_fix VALUES (?, ?, 0)", (number, to_json(&self.rules)))?;
        }
        let mut insert = connection.prepare("INSERT INTO amendment (fix, id, named_as) VALUES (?1, ?2, ?2)")?;
        for id in BTreeSet::from_iter(self.rules.iter().flat_map(|rule| &rule.ids)) {
            insert.execute((number, id))?;
        }
        positions::note_fixed_records(connection)
    }

    pub fn changes_only_types(&self, scheme: &Scheme) -> bool {
        !self.triple_fixes.iter().any(|(_, fix)| fix.changes_triples(scheme))
    }

    /// What it does, in one line.
    pub fn in_words(&self, scheme: &Scheme) -> String {
        let mut parts = match &self.rules[..] {
            [] | [_] | [_, _] => self.rules.iter().map(|rule| shorten(&rule.in_words(), 200).into_owned()).collect(),
            rules => rules_in_words(rules),
        };
        let records = match &self.triple_fixes[..] {
            [(id, _)] => id.clone(),
            all => counted(all.len() as u64, "record"),
        };
        let changes = || self.triple_fixes.iter().flat_map(|(_, fix)| &fix.changes);
        if !self.changes_only_types(scheme) {
            let predicates = BTreeSet::from_iter(changes().map(|change| abbreviate(&change.predicate)));
            parts.push(format!("changes {} in {records}", Vec::from_iter(predicates).join(", ")));
        } else if !self.triple_fixes.is_empty() {
            let [old, types] = [false, true].map(|is_added| {
                let codes =
                    changes().filter(|change| change.is_added == is_added).filter_map(|change| change.code(scheme));
                Vec::from_iter(BTreeSet::from_iter(codes.map(|code| scheme.name(code))))
            });
            let old = if old.is_empty() { String::new() } else { format!(" in place of {}", old.join(" or ")) };
            parts.push(match types.len() {
                1..=3 => format!("gives {records} the type {}{old}", types.join(" or ")),
                _ => format!("sets the types of {records}"),
            });
        }
        parts.extend(match &self.exclusions[..] {
            [] => None,
            [Exclusion { id, reason }] => Some(format!("excludes {id} ({reason})")),
            all => Some(format!("excludes {}", counted(all.len() as u64, "record"))),
        });
        listed(&parts)
    }

    /// A row for each rule, and then for each exclusion, with only the columns that they need.
    pub fn rule_sheet(&self) -> Table {
        const COLUMNS: [&str; 13] = [
            "id",
            "collection",
            "direct_members",
            "where",
            "field",
            "value",
            "pattern",
            "iri",
            "new_value",
            "new_iri",
            "new_kind",
            "new_field",
            "exclude",
        ];
        let has_iris = self.rules.iter().any(|rule| rule.iri.is_some());
        let of_rule = |rule: &ValueRule| {
            let cells = rule.cells();
            let iri = cells.iri.unwrap_or_else(|| if has_iris { ANY } else { "" }.to_owned());
            let sought = [
                cells.id,
                cells.collection,
                cells.direct_members,
                cells.condition,
                cells.field,
                cells.value,
                cells.pattern,
                iri,
            ];
            let new = [cells.new_value, cells.new_iri, cells.new_kind, cells.new_field, String::new()];
            Vec::from_iter(sought.into_iter().chain(new))
        };
        let of_exclusion = |Exclusion { id, reason }: &Exclusion| {
            [vec![as_list(&[id])], vec![String::new(); COLUMNS.len() - 2], vec![reason.clone()]].concat()
        };
        let rows = Vec::from_iter(self.rules.iter().map(of_rule).chain(self.exclusions.iter().map(of_exclusion)));
        let is_needed = |at: &usize| match COLUMNS[*at] {
            "field" | "value" | "new_value" => !self.rules.is_empty() || self.exclusions.is_empty(),
            "iri" => has_iris,
            _ => rows.iter().any(|row| !row[*at].is_empty()),
        };
        let needed = Vec::from_iter((0..COLUMNS.len()).filter(is_needed));
        Table::new(
            needed.iter().map(|at| COLUMNS[*at]),
            rows.iter().map(|row| needed.iter().map(|at| Cell::from(row[*at].as_str()))),
        )
    }

    /// A row for each record with the types that it was given, and then for each exclusion.
    pub fn type_sheet(&self, scheme: &Scheme) -> Table {
        let of_record = |(id, fix): &(String, TripleFix)| {
            let changed = |is_added| {
                fix.changes
                    .iter()
                    .filter(move |change| change.is_added == is_added)
                    .filter_map(|change| change.code(scheme))
            };
            let kept = fix
                .types
                .iter()
                .copied()
                .filter(|code| !changed(false).chain(changed(true)).any(|other| other == *code));
            vec![id.as_str().into(), scheme.names(kept.chain(changed(true))).into(), Cell::Empty]
        };
        let excluded = self
            .exclusions
            .iter()
            .map(|Exclusion { id, reason }| vec![id.as_str().into(), Cell::Empty, reason.as_str().into()]);
        let width = if self.exclusions.is_empty() { 2 } else { 3 };
        let rows = self.triple_fixes.iter().map(of_record).chain(excluded);
        Table::new(["id", "type", "exclude"].into_iter().take(width), rows.map(|row| row.into_iter().take(width)))
    }

    /// A row for each triple that it removes or adds.
    pub fn triple_sheet(&self) -> Table {
        let row = |id: &str, change: &TripleChange| {
            [id, if change.is_added { "add" } else { "remove" }, &change.predicate, &change.object].map(Cell::from)
        };
        let rows = self.triple_fixes.iter().flat_map(|(id, fix)| fix.changes.iter().map(move |change| row(id, change)));
        Table::new(["id", "change", "predicate", "object"], rows)
    }
}

/// `changes subject/topic (376 rules)`, the commonest first.
fn rules_in_words(rules: &[ValueRule]) -> Vec<String> {
    let mut counts = BTreeMap::<_, u64>::new();
    for rule in rules {
        let words = match (&rule.new_value, &rule.new_field) {
            (_, Some(new_field)) => format!("moves {} to {new_field}", rule.field),
            _ if rule.is_exception() => format!("keeps {}", rule.field),
            _ if rule.value.adds() => format!("adds {}", rule.field),
            (NewValue::Remove, _) => format!("removes {}", rule.field),
            (NewValue::Keep, _) if !rule.new_iri.iris().is_empty() => format!("links {}", rule.field),
            _ => format!("changes {}", rule.field),
        };
        *counts.entry(words).or_default() += 1;
    }
    let mut counts = Vec::from_iter(counts);
    counts.sort_by_key(|(_, count)| std::cmp::Reverse(*count));
    counts.into_iter().map(|(words, count)| format!("{words} ({})", counted(count, "rule"))).collect()
}
