//! Which records a command is about, and whom it is for.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Audit, Unused, Workspace, verdicts};
use crate::error::{Error, Result};
use crate::pipeline::Withheld;
use crate::record::Audience;
use crate::source::{canonical_name, pid_namespace};
use crate::table::as_cell;
use crate::text::did_you_mean;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Selection {
    pub audience: Audience,
    /// Any name of each collection. Empty for all records.
    pub collections: Vec<String>,
    /// Also each collection's own object, and all that descends from its members.
    pub with_descendants: bool,
    /// The keys of the only records that count, where the others cannot matter.
    pub only: Option<Arc<[i64]>>,
}

/// The keys of the records in some collections.
pub(super) struct Chosen {
    collections: Vec<String>,
    with_descendants: bool,
    /// The connection's count of changes when they were found.
    changes: u64,
    keys: Arc<FxHashSet<i64>>,
}

impl Selection {
    pub fn all(audience: Audience) -> Self {
        Self { audience, collections: Vec::new(), with_descendants: false, only: None }
    }

    /// One collection or all.
    pub fn of_collection(audience: Audience, name: Option<&str>) -> Self {
        Self { collections: Vec::from_iter(name.map(str::to_owned)), ..Self::all(audience) }
    }

    pub fn narrowed_to(&self, keys: &[i64]) -> Self {
        Self { only: Some(keys.into()), ..self.clone() }
    }

    /// As the `collection` cell of a value sheet has them.
    pub fn collections_in_words(&self) -> Option<String> {
        let cells = Vec::from_iter(self.collections.iter().map(|name| as_cell(name)));
        (!cells.is_empty()).then(|| cells.join(" | "))
    }

    /// Whether a name is one of its collections', or it has none.
    pub fn takes(&self, name: &str) -> bool {
        self.collections.is_empty()
            || self.collections.iter().any(|wanted| canonical_name(wanted) == canonical_name(name))
    }

    /// An input that gave no record belongs to its folders and its PID namespace.
    pub(super) fn covers(&self, unused: &Unused) -> bool {
        unused.file.split(['/', '\\']).chain(unused.id.as_deref().and_then(pid_namespace)).any(|name| self.takes(name))
    }
}

impl Workspace {
    /// None if it names no collection. Fails if nothing belongs to one that it names.
    pub(super) fn chosen(&self, selection: &Selection) -> Result<Option<Arc<FxHashSet<i64>>>> {
        let Selection { collections, with_descendants, .. } = selection;
        if collections.is_empty() {
            return Ok(None);
        }
        let changes = self.connection.total_changes();
        let is_current = |known: &&Chosen| {
            (&known.collections, known.with_descendants, known.changes) == (collections, *with_descendants, changes)
        };
        if let Some(known) = self.chosen.borrow().as_ref().filter(is_current) {
            return Ok(Some(Arc::clone(&known.keys)));
        }
        let keys = Arc::new(self.choose(selection)?);
        let (collections, with_descendants) = (collections.clone(), *with_descendants);
        self.chosen.replace(Some(Chosen { collections, with_descendants, changes, keys: Arc::clone(&keys) }));
        Ok(Some(keys))
    }

    fn choose(&self, selection: &Selection) -> Result<FxHashSet<i64>> {
        const MOST_GUESSES: usize = 10_000;
        let wanted = Vec::from_iter(selection.collections.iter().map(|name| canonical_name(name)));
        let (mut is_known, mut others) = (vec![false; wanted.len()], FxHashSet::default());
        let (mut keys, mut waiting) = (FxHashSet::default(), Vec::new());
        self.each_audit(None, |key, audit: Audit| {
            let own = [&*audit.id, audit.native_id()].into_iter().filter(|_| selection.with_descendants);
            let names = audit.names.iter().map(String::as_str).chain([audit.collection()]).chain(own);
            for name in names.map(canonical_name) {
                for (_, is_known) in wanted.iter().zip(&mut is_known).filter(|(wanted, _)| **wanted == name) {
                    *is_known = true;
                    if keys.insert(key) && selection.with_descendants {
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
        if selection.with_descendants {
            let mut below = self.links_by_parent()?;
            while let Some(parent) = waiting.pop() {
                let children = below.remove(&parent).into_iter().flatten();
                waiting.extend(children.filter(|(key, _)| keys.insert(*key)).map(|(_, child)| child));
            }
        }
        Ok(keys)
    }

    /// The key and the id of each member and part.
    fn links_by_parent(&self) -> Result<FxHashMap<String, Vec<(i64, String)>>> {
        let mut below = FxHashMap::<_, Vec<_>>::default();
        let mut select = self.connection.prepare("SELECT parent, key, child FROM link")?;
        for row in select.query_map([], |row| Ok((row.get(0)?, row.get(1)?, row.get(2)?)))? {
            let (parent, key, child) = row?;
            below.entry(parent).or_default().push((key, child));
        }
        Ok(below)
    }

    /// Fails if the selection names a collection that nothing belongs to, and else says what it withholds.
    pub fn vet(&self, selection: &Selection) -> Result<Withheld> {
        let mut withheld = Withheld::default();
        withheld.judged_by_old_rule = self.judged_by_old_rule()?;
        let (audience, verdicts) = (selection.audience, self.verdicts()?);
        if !audience.sees_private_text() {
            self.stored_audits(&selection.narrowed_to(&self.keys_with_private_text()?), |_, audit| {
                let is_passed_on = audience.sees_restricted() || !audit.is_restricted();
                withheld.private_texts += if is_passed_on { audit.private_texts } else { 0 };
                Ok(())
            })?;
        }
        match self.chosen(selection)? {
            _ if audience.sees_restricted() => {}
            None => verdicts::count_withheld(&self.connection, &verdicts, &mut withheld)?,
            Some(_) => {
                let [members, orphans] = verdicts::doubtful_records(&self.connection, &verdicts)?;
                self.stored_audits(selection, |_, audit| {
                    withheld.count(&audit.restrictions);
                    withheld.public_members += u64::from(members.contains(&audit.id));
                    withheld.orphans += u64::from(orphans.contains(&audit.id));
                    Ok(())
                })?;
            }
        }
        Ok(withheld)
    }
}
