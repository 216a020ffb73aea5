//! Finds the records of a selection, and what is withheld of them.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::selection::Selection;
use super::{Audit, Workspace, verdicts};
use crate::error::{Error, Result};
use crate::pipeline::Withheld;
use crate::record::Restriction;
use crate::source::canonical_name;
use crate::text::did_you_mean;

impl Workspace {
    /// The keys of the selected records, or None for all. Fails if nothing belongs to a collection that it names.
    pub fn chosen(&self, selection: &Selection) -> Result<Option<Arc<FxHashSet<i64>>>> {
        let drops_excluded = selection.leaves_out_excluded && self.verdicts()?.excluded().is_some();
        if selection.collections.is_empty() && !drops_excluded {
            return Ok(None);
        }
        let asked = (selection.collections.clone(), drops_excluded, self.connection.total_changes());
        if let Some((_, keys)) = self.chosen.borrow().as_ref().filter(|(known, _)| *known == asked) {
            return Ok(Some(Arc::clone(keys)));
        }
        let mut keys = match selection.collections.is_empty() {
            true => self.all_keys()?.into_iter().collect(),
            false => self.keys_in_collections(selection)?,
        };
        if drops_excluded {
            for (id, _) in self.restrictions()?.iter().filter(|(_, all)| Restriction::exclusion(all).is_some()) {
                self.key(id)?.map(|key| keys.remove(&key));
            }
        }
        let keys = Arc::new(keys);
        self.chosen.replace(Some((asked, Arc::clone(&keys))));
        Ok(Some(keys))
    }

    fn keys_in_collections(&self, selection: &Selection) -> Result<FxHashSet<i64>> {
        const MOST_GUESSES: usize = 10_000;
        let wanted = Vec::from_iter(selection.collections.iter().map(|name| canonical_name(name)));
        let (mut is_known, mut others) = (vec![false; wanted.len()], FxHashSet::default());
        let (mut keys, mut waiting) = (FxHashSet::default(), Vec::new());
        self.each_audit(None, |key, audit: Audit| {
            let names =
                audit.names.iter().map(String::as_str).chain([audit.collection(), &audit.id, audit.native_id()]);
            for name in names.map(canonical_name) {
                for (_, is_known) in wanted.iter().zip(&mut is_known).filter(|(wanted, _)| **wanted == name) {
                    *is_known = true;
                    if keys.insert(key) {
                        waiting.push(audit.native_id().to_owned());
                    }
                }
            }
            if others.len() < MOST_GUESSES {
                others.extend(audit.names.into_iter().take(1));
            }
            Ok(())
        })?;
        if let Some((unknown, _)) = selection.collections.iter().zip(is_known).find(|(_, is_known)| !is_known) {
            let guess = did_you_mean(unknown, others.iter().map(String::as_str));
            return Err(Error::input(format!("no record belongs to a collection \"{unknown}\""))
                .with_help(format!("{guess}`modsgraph report coverage` lists the collections")));
        }
        let mut below = self.links_by_parent()?;
        while let Some(parent) = waiting.pop() {
            let children = below.remove(&parent).into_iter().flatten();
            waiting.extend(children.filter(|(key, _)| keys.insert(*key)).map(|(_, child)| child));
        }
        Ok(keys)
    }

    /// The key and the id of each member and part.
    fn links_by_parent(&self) -> Result<FxHashMap<String, Vec<(i64, String)>>> {
        let mut below = FxHashMap::<_, Vec<_>>::default();
        let mut select = self.connection.prepare("SELECT parent, key, child FROM link")?;
        for row in select.query_map([], |row| row.try_into())? {
            let (parent, key, child) = row?;
            below.entry(parent).or_default().push((key, child));
        }
        Ok(below)
    }

    /// Fails if the selection names a collection that nothing belongs to, and else says what it withholds.
    pub fn count_withheld(&self, selection: &Selection) -> Result<Withheld> {
        let mut withheld = Withheld::default();
        withheld.judged_by_old_rule = self.judged_by_old_rule()?;
        let (audience, verdicts) = (selection.audience, self.verdicts()?);
        if !audience.sees_private_text() {
            self.stored_audits(&selection.narrowed_to(&self.keys_with_private_text()?), |_, audit| {
                let is_passed_on = audience.may_see(&audit.restrictions);
                withheld.private_texts += if is_passed_on { audit.private_texts } else { 0 };
                Ok(())
            })?;
        }
        match self.chosen(selection)? {
            _ if audience.sees_restricted() && verdicts.excluded().is_none() => {}
            None => verdicts::count_withheld(&self.connection, &verdicts, &mut withheld)?,
            Some(_) => {
                let [members, of_excluded, orphans] = verdicts::doubtful_records(&self.connection, &verdicts)?;
                self.stored_audits(selection, |_, audit| {
                    withheld.count(&audit.restrictions);
                    withheld.public_members += u64::from(members.contains(&audit.id));
                    withheld.members_of_excluded += u64::from(of_excluded.contains(&audit.id));
                    withheld.orphans += u64::from(orphans.contains(&audit.id));
                    Ok(())
                })?;
            }
        }
        Ok(if audience.sees_restricted() { withheld.without_restricted() } else { withheld })
    }
}
