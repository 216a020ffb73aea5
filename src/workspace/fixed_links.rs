//! Keeps the links that fixes have made pointing at their records, when those get other IRIs.

use rustc_hash::FxHashSet;

use super::Workspace;
use super::database::{execute, from_json, rows, to_json};
use super::positions::NewIds;
use crate::error::Result;
use crate::pipeline::TripleFix;
use crate::values::{NewIri, ValueRule};

impl Workspace {
    /// The rules still have the old base. Another address that merely starts with it stays as it is.
    pub fn rebase_fixes(&self, new: &str) -> Result<()> {
        let old = &self.rules.base;
        if old.as_str() == new || self.next_fix()? == 1 {
            return Ok(());
        }
        let ids =
            self.texts("SELECT id FROM record UNION SELECT parent FROM link UNION SELECT id FROM amendment", [])?;
        let subjects: FxHashSet<_> = ids.iter().map(|id| old.subject(id).into_string()).collect();
        let rebased = |iri: &str| {
            let rest = iri.strip_prefix(old.as_str())?;
            let is_ours = crate::source::enclosing(iri).any(|prefix| subjects.contains(prefix))
                || crate::source::pid_namespace(rest).is_some()
                || self.rules.mapping.names_node(rest);
            is_ours.then(|| format!("{new}{rest}"))
        };
        self.change_links(&rebased).map(drop)
    }

    /// The caller must [`Self::remap`] before it commits.
    pub fn point_links_at(&mut self, new_ids: &NewIds) -> Result<()> {
        let base = &self.rules.base;
        let moved = |iri: &str| Some(base.subject(new_ids.get(&base.id_of(iri)?)?).into_string());
        if !new_ids.is_empty() && self.change_links(&moved)? {
            self.forget_audits()?;
        }
        self.load_fixes()
    }

    /// Rewrites each link for which `moved` has another IRI. True if there was one.
    fn change_links(&self, moved: &dyn Fn(&str) -> Option<String>) -> Result<bool> {
        let rows_of = |query| rows::<(i64, String), Vec<_>>(&self.connection, query, []);
        let has_changed = std::cell::Cell::new(false);
        let moved = |iri: &str| moved(iri).inspect(|_| has_changed.set(true));
        for (row, json) in rows_of("SELECT rowid, changes FROM amendment WHERE changes IS NOT NULL")? {
            let triple_fix = from_json::<TripleFix>(&json)?.with_moved_links(&moved);
            let update = "UPDATE amendment SET changes = ?1 WHERE rowid = ?2 AND changes != ?1";
            execute(&self.connection, update, (to_json(&triple_fix), row))?;
        }
        // A rule that looks for an IRI follows only if an earlier fix, and not the source, gave that IRI.
        let mut given = FxHashSet::default();
        for (fix, json) in rows_of("SELECT fix, rules FROM value_fix ORDER BY fix")? {
            let mut rules: Vec<ValueRule> = from_json(&json)?;
            let sought = rules.iter_mut().filter_map(|rule| rule.iri.as_mut()).filter(|iri| given.contains(*iri));
            sought.for_each(|iri| *iri = moved(iri).unwrap_or_else(|| iri.clone()));
            for rule in &mut rules {
                let NewIri::Iris(iris) = &mut rule.new_iri else { continue };
                for iri in iris {
                    given.extend(moved(iri).map(|new| std::mem::replace(iri, new)));
                }
            }
            self.connection.execute("UPDATE value_fix SET rules = ? WHERE fix = ?", (to_json(&rules), fix))?;
        }
        Ok(has_changed.get())
    }
}
