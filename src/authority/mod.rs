//! Authorities: vocabularies that were downloaded, their indexes, and the matching of headings against them.
//!
//! `read` turns files into descriptions, `build` gathers those into entries, and `index` keeps the entries.
//! `link`, `doubt` and `search` ask the indexes about one heading, and read no records.

mod answers;
mod build;
mod candidate;
mod doubt;
mod entry;
mod folder;
mod index;
mod key;
mod likeness;
mod link;
mod question;
mod read;
mod search;
mod sorter;

use std::path::Path;
use std::sync::Arc;

pub use answers::{AuthorityMemory, Match};
pub use doubt::LinkCheck;
pub use entry::Entry;
pub use folder::{Added, FOLDER, add, indexes, list, remove, revision};
pub use index::IndexSummary;
pub use key::words;
pub use link::reworded;
pub use question::{Question, Uses};
#[cfg(any(fuzzing, test))]
pub use read::reads;

use crate::error::{Error, Result};
use crate::text::{did_you_mean, fold};
use crate::vocabulary;
use index::{Index, Key};

/// All that was added to one workspace.
pub struct Authorities {
    indexes: Vec<Index>,
    memory: Option<Arc<AuthorityMemory>>,
}

/// Where to find the authorities. Each thread opens them for itself.
#[derive(Clone, Copy)]
pub struct AuthoritySource<'a> {
    pub workspace: &'a Path,
    pub memory: Option<&'a Arc<AuthorityMemory>>,
}

impl AuthoritySource<'_> {
    pub fn open(self) -> Result<Authorities> {
        Ok(Authorities { memory: self.memory.cloned(), ..Authorities::open(self.workspace)? })
    }
}

impl Authorities {
    pub fn open(workspace: &Path) -> Result<Self> {
        let indexes = folder::indexes(workspace)?.iter().map(|path| Index::open(path)).collect::<Result<_>>()?;
        Ok(Self { indexes, memory: None })
    }

    /// The one with this name, or else those that have the vocabulary of this code, such as `lcsh`. All for None.
    pub fn only(mut self, name: Option<&str>) -> Result<Self> {
        let Some(name) = name else { return Ok(self) };
        let is_named = |index: &Index| fold(&index.name) == fold(name);
        let has_vocabulary = |index: &Index| {
            let is_it = |known: &vocabulary::Vocabulary| fold(known.title) == fold(name);
            index.about.namespaces.iter().filter_map(|namespace| vocabulary::with_headings(namespace)).any(is_it)
        };
        let is_meant: &dyn Fn(&Index) -> bool =
            if self.indexes.iter().any(is_named) { &is_named } else { &has_vocabulary };
        if !self.indexes.iter().any(is_meant) {
            let help = format!("{}`modsgraph authority list` names them", did_you_mean(name, self.names()));
            return Err(Error::input(format!("there is no authority called \"{name}\"")).with_help(help));
        }
        self.indexes.retain(is_meant);
        Ok(Self { memory: None, ..self })
    }

    pub fn names(&self) -> Vec<&str> {
        self.indexes.iter().map(|index| index.name.as_str()).collect()
    }

    pub fn is_empty(&self) -> bool {
        self.indexes.is_empty()
    }

    /// The entry with this IRI, however the IRI is spelt.
    pub fn entry(&self, iri: &str) -> Result<Option<Entry>> {
        let read = || {
            let iri = vocabulary::spelling(iri);
            let found = self.indexes.iter().filter_map(|index| index.entry(&iri).transpose());
            Ok(distinct(found.collect::<Result<_>>()?).pop())
        };
        self.memory.as_ref().map_or_else(read, |memory| memory.entries.get_or_ask(iri, read))
    }

    /// The entries under a key, at most `most` from each index, and whether there are more.
    fn under(&self, key: Key<'_>, most: usize) -> Result<(Vec<Entry>, bool)> {
        let (mut entries, mut has_more) = (Vec::new(), false);
        for index in &self.indexes {
            has_more |= index.under(key, most, &mut entries)?;
        }
        Ok((distinct(entries), has_more))
    }

    /// The current entries that stand for a deprecated one, and the IRIs of those that no index has.
    fn replacements(&self, deprecated: &Entry) -> Result<(Vec<Entry>, Vec<String>)> {
        const LONGEST_CHAIN: usize = 32;
        let (mut current, mut unknown, mut seen) = (Vec::new(), Vec::new(), vec![deprecated.iri.clone()]);
        let mut waiting = deprecated.replacements.clone();
        while seen.len() <= LONGEST_CHAIN
            && let Some(iri) = waiting.pop()
        {
            if seen.contains(&iri) {
                continue;
            }
            match self.entry(&iri)? {
                Some(entry) if entry.is_deprecated => waiting.extend(entry.replacements),
                Some(entry) => current.push(entry),
                None => unknown.push(iri.clone()),
            }
            seen.push(iri);
        }
        Ok((distinct(current), unknown))
    }
}

/// One entry for each IRI. Where two files describe it, the one that knows more is kept.
fn distinct(mut entries: Vec<Entry>) -> Vec<Entry> {
    let gaps = |entry: &Entry| (!entry.is_deprecated, entry.kinds.bits().count_ones(), entry.variants.is_empty());
    entries.sort_by(|a, b| a.iri.cmp(&b.iri).then_with(|| gaps(a).cmp(&gaps(b))));
    entries.dedup_by(|later, earlier| {
        if later.iri != earlier.iri {
            return false;
        }
        for (label, form) in later.forms() {
            if !earlier.labels().any(|known| known == label) {
                let variants = if form.is_foreign() { &mut earlier.foreign_variants } else { &mut earlier.variants };
                variants.push(label.clone());
            }
        }
        true
    });
    entries
}
