//! Which objects are withheld, once all that lies above them is known.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{AccessEvidence, RepositoryPolicy, Restriction};
use crate::error::Result;
use crate::source::canonical_name;

#[derive(Debug, Default)]
pub struct Verdicts {
    /// By the id that an object has in its source. At least one restriction of each object holds today.
    restrictions: FxHashMap<String, Vec<Restriction>>,
    collections: FxHashSet<String>,
    /// The ids of the withheld objects in their source, and those that `--id` gave them.
    ids: FxHashSet<String>,
    canonical_names: FxHashSet<String>,
    /// Those among them that a fix excludes.
    excluded: Option<Box<Verdicts>>,
}

impl Verdicts {
    /// Judges an object by itself. One that was rejected and has a record all the same keeps that record's verdict.
    pub fn judge(&mut self, id: &str, evidence: &AccessEvidence, has_record: bool, repository: &[RepositoryPolicy]) {
        let mut restrictions = evidence.of_record(id, repository);
        restrictions.retain(|restriction| !(has_record && *restriction == Restriction::Unread));
        if restrictions.iter().any(Restriction::holds) {
            self.collections.extend(evidence.is_collection().then(|| id.to_owned()));
            self.withhold(id, restrictions);
        }
    }

    pub fn exclude(&mut self, id: &str, fix: u32, reason: String, is_collection: bool) {
        self.collections.extend(is_collection.then(|| id.to_owned()));
        self.withhold(id, vec![Restriction::Excluded(fix, reason)]);
    }

    /// Withholds the excluded objects too. Their exclusion is the first of their restrictions.
    pub fn add_excluded(&mut self, excluded: Self) {
        for (id, exclusion) in &excluded.restrictions {
            self.withhold(id, [exclusion, self.of_object(id)].concat());
        }
        self.ids.extend(excluded.ids.iter().cloned());
        self.excluded = (!excluded.restrictions.is_empty()).then(|| Box::new(excluded));
    }

    /// None if no object is excluded.
    pub fn excluded(&self) -> Option<&Self> {
        self.excluded.as_deref()
    }

    fn withhold(&mut self, id: &str, restrictions: Vec<Restriction>) {
        self.add_id(id);
        self.canonical_names.insert(canonical_name(id));
        self.restrictions.insert(id.to_owned(), restrictions);
    }

    /// Notes another id of a withheld object.
    pub fn add_id(&mut self, id: &str) {
        self.ids.insert(id.to_owned());
    }

    /// Withholds the parts of withheld objects. `below` lists those that name an object; true marks a definite part.
    pub fn pass_down(&mut self, mut below: impl FnMut(&str) -> Result<Vec<(String, bool)>>) -> Result<()> {
        let mut parents: VecDeque<_> = self.restrictions.keys().cloned().collect();
        // The reason names the same parent in every run.
        parents.make_contiguous().sort_unstable();
        while let Some(parent) = parents.pop_front() {
            for (child, is_part) in below(&parent)? {
                if (is_part || !self.collections.contains(&parent)) && !self.restrictions.contains_key(&child) {
                    let restriction = match Restriction::exclusion(self.of_object(&parent)) {
                        Some((fix, _)) => Restriction::Excluded(fix, format!("part of {parent}")),
                        None => Restriction::Inherited(parent.clone()),
                    };
                    self.withhold(&child, vec![restriction]);
                    parents.push_back(child);
                }
            }
        }
        Ok(())
    }

    pub fn objects(&self) -> impl Iterator<Item = &str> {
        self.restrictions.keys().map(String::as_str)
    }

    pub fn of_object(&self, id: &str) -> &[Restriction] {
        self.restrictions.get(id).map_or(&[], Vec::as_slice)
    }

    /// A POLICY that came apart from its MODS goes by the id that the record had before `--id`.
    pub fn of_record(&self, id: &str, native_id: &str) -> &[Restriction] {
        let is_excluded = || self.excluded().is_some_and(|excluded| excluded.withholds(id));
        let restrictions = match self.of_object(native_id) {
            // The exclusion is of another record, which has that id today.
            [Restriction::Excluded(..), others @ ..] if !is_excluded() => others,
            all => all,
        };
        let is_excluded_alone = || self.excluded().is_some_and(|excluded| !excluded.of_object(id).is_empty());
        if restrictions.is_empty() || is_excluded_alone() { self.of_object(id) } else { restrictions }
    }

    /// When the next embargo ends, and so these verdicts.
    pub fn expiry(&self) -> f64 {
        let holding = self.restrictions.values().flatten().filter(|restriction| restriction.holds());
        holding.filter_map(Restriction::end).fold(f64::INFINITY, f64::min)
    }

    pub fn withholds_the_same(&self, other: &Self) -> bool {
        self.ids == other.ids
    }

    pub fn withholds(&self, id: &str) -> bool {
        self.ids.contains(id)
    }

    pub fn withholds_any_spelling(&self, name: &str) -> bool {
        self.canonical_names.contains(&canonical_name(name))
    }
}
