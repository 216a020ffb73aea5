//! The fixes that are kept, and the suggestions that were rejected. An undone fix stays listed, so that its number is never given again.

use rusqlite::Connection;
use rustc_hash::{FxHashMap, FxHashSet};
use serde::Serialize;

use super::Workspace;
use super::database::{damaged, execute, from_json, rows, texts, to_json, value};
use crate::error::Result;
use crate::pipeline::{TripleFix, TripleFixes};
use crate::values::{ValueFixes, ValueRule};

const UNPLACED: &str = "the id came from a position in a file, and the record that had it has changed, or cannot be told \
    from its equals; the fix is not applied";

#[derive(Debug, Clone, Serialize)]
pub struct ListedFix {
    pub number: u32,
    pub file: String,
    pub applied: String,
    pub undone: Option<String>,
    pub makes_public: bool,
    pub records: i64,
}

/// The rules of a value fix with the ids that their records have today. True marks one whose records are all lost.
pub fn stored_rules(connection: &Connection, fix: u32) -> Result<Vec<(ValueRule, bool)>> {
    let Some(json) = texts(connection, "SELECT rules FROM value_fix WHERE fix = ?", [fix])?.pop() else {
        return Ok(Vec::new());
    };
    let query = "SELECT named_as, iif(is_unplaced OR suspended_for IS NOT NULL, NULL, id) AS now FROM amendment
        WHERE fix = ? AND named_as IS NOT now AND named_as IS NOT NULL";
    let moved: FxHashMap<String, Option<String>> = rows(connection, query, [fix])?;
    let follow = |mut rule: ValueRule| {
        if !rule.ids.iter().any(|id| moved.contains_key(id)) {
            return (rule, false);
        }
        let ids =
            Vec::from_iter(rule.ids.iter().filter_map(|id| moved.get(id).cloned().unwrap_or_else(|| Some(id.clone()))));
        let is_suspended = ids.is_empty();
        rule.ids = if is_suspended { rule.ids } else { ids };
        (rule, is_suspended)
    };
    Ok(from_json::<Vec<ValueRule>>(&json)?.into_iter().map(follow).collect())
}

impl Workspace {
    /// Takes in what has changed in the tables of fixes. The audits are left as they are.
    pub fn load_fixes(&mut self) -> Result<()> {
        (self.rules.triple_fixes, self.rules.value_fixes) = (self.triple_fixes()?, self.value_fixes()?);
        Ok(())
    }

    pub fn triple_fixes(&self) -> Result<TripleFixes> {
        // A harvest that was cut short has not yet followed the records whose ids come from positions.
        let query = "SELECT fix, id, changes, makes_public FROM amendment JOIN fix ON fix = number
            WHERE changes IS NOT NULL AND undone IS NULL AND NOT is_unplaced AND suspended_for IS NULL
            AND NOT EXISTS (SELECT 1 FROM record WHERE id = amendment.id AND digest != amendment.digest) ORDER BY fix";
        let mut triple_fixes = TripleFixes::default();
        for row in self.connection.prepare(query)?.query_map([], |row| row.try_into())? {
            let (fix, id, changes, makes_public): (_, _, String, _) = row?;
            let mut triple_fix: TripleFix = from_json(&changes)?;
            (triple_fix.fix, triple_fix.makes_public) = (fix, makes_public);
            triple_fixes.entry(id).or_default().push(triple_fix);
        }
        Ok(triple_fixes)
    }

    pub fn value_fixes(&self) -> Result<ValueFixes> {
        let query =
            "SELECT fix, makes_public FROM value_fix JOIN fix ON fix = number WHERE undone IS NULL ORDER BY fix";
        let mut fixes = ValueFixes::default();
        for (fix, makes_public) in rows::<(u32, bool), Vec<_>>(&self.connection, query, [])? {
            fixes.making_public.extend(makes_public.then_some(fix));
            for (rule, is_suspended) in stored_rules(&self.connection, fix)? {
                fixes.rules.add(fix, rule, is_suspended).map_err(damaged)?;
            }
        }
        fixes.rules.holders = self.holders(fixes.rules.collections_with_descendants())?;
        Ok(fixes)
    }

    pub fn ids_of_lost_fixes(&self) -> Result<FxHashSet<String>> {
        Ok(self.fixes_without_record()?.into_iter().map(|(id, ..)| id).collect())
    }

    pub fn fixes(&self) -> Result<Vec<ListedFix>> {
        let mut select = self.connection.prepare(
            "SELECT number, file, applied, undone, makes_public, coalesce((SELECT records FROM value_fix WHERE fix = number), 0)
                + (SELECT count(DISTINCT id) FROM amendment WHERE fix = number AND named_as IS NULL) FROM fix ORDER BY number",
        )?;
        let entries = select.query_map([], |row| {
            let (number, file, applied, undone, makes_public, records) = row.try_into()?;
            Ok(ListedFix { number, file, applied, undone, makes_public, records })
        })?;
        Ok(entries.collect::<Result<_, _>>()?)
    }

    /// The id and number of each fix that has lost its record or is suspended, and why.
    pub fn fixes_without_record(&self) -> Result<Vec<(String, u32, String)>> {
        let query =
            "SELECT DISTINCT id, fix, coalesce(suspended_for, iif(is_unplaced, ?, 'the record is no longer in the workspace'))
            FROM amendment JOIN fix ON fix = number
            WHERE undone IS NULL AND (is_unplaced OR suspended_for IS NOT NULL OR id NOT IN (SELECT id FROM record))";
        rows(&self.connection, query, [UNPLACED])
    }

    pub fn rejections(&self) -> Result<Vec<RejectedSuggestion>> {
        let rows = self.texts("SELECT suggestion FROM rejected_suggestion ORDER BY rowid DESC", [])?;
        rows.iter().map(|json| from_json(json)).collect()
    }

    /// Nothing is kept until [`Self::commit`].
    pub fn set_rejected(&self, suggestion: &RejectedSuggestion, is_rejected: bool) -> Result<()> {
        let change = match is_rejected {
            true => "INSERT OR IGNORE INTO rejected_suggestion VALUES (?)",
            false => "DELETE FROM rejected_suggestion WHERE suggestion = ?",
        };
        execute(&self.connection, change, [to_json(suggestion)])
    }

    pub fn next_fix(&self) -> Result<u32> {
        Ok(value(&self.connection, "SELECT coalesce(max(number), 0) + 1 FROM fix", [])?)
    }
}

/// The field, value, IRI, new value and new IRI of a suggestion.
pub type RejectedSuggestion = [String; 5];
