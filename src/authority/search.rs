//! Finds entries by their words, for a librarian who picks one by hand.

use super::index::{Key, WORD_START};
use super::{Authorities, Entry, distinct, key};
use crate::error::Result;

/// A common word is in so many labels that reading them all would take seconds.
const MOST_RANKED: usize = 2000;

fn is_found_by(word: &str, asked: &str) -> bool {
    let asked = key::singular(asked);
    key::singular(word) == asked || asked.chars().count() >= WORD_START && word.starts_with(asked)
}

impl Authorities {
    /// The best `most` current entries that have all the words in one label, or that have this IRI.
    pub fn search(&self, text: &str, most: usize) -> Result<Vec<Entry>> {
        if let Some(entry) = self.entry(text.trim())? {
            return Ok(if entry.is_deprecated { self.replacements(&entry)?.0 } else { vec![entry] });
        }
        let asked = key::words(text);
        let words: Vec<_> = asked.split_whitespace().collect();
        // The label itself first, then those that begin so, and the short before the long.
        let rank = |entry: &Entry| {
            let ranks = entry.labels().enumerate().filter_map(|(position, label)| {
                let found = key::words(label);
                let has_all = words.iter().all(|asked| found.split(' ').any(|word| is_found_by(word, asked)));
                has_all.then(|| (found != asked, position > 0, !found.starts_with(key::singular(&asked)), found.len()))
            });
            if entry.is_deprecated { None } else { ranks.min() }
        };
        let mut found = self.under(Key::Whole(&asked), most)?.0;
        found.extend(self.under(Key::Shortened(key::singular(&asked)), most)?.0);
        if words.is_empty() {
            return Ok(Vec::new());
        }
        for index in &self.indexes {
            let enough = found.len() + MOST_RANKED;
            index.scan(&words, |entry| {
                found.extend(rank(&entry).map(|_| entry));
                found.len() < enough
            })?;
        }
        let mut ranked: Vec<_> = distinct(found).into_iter().filter_map(|entry| Some((rank(&entry)?, entry))).collect();
        ranked.sort_by(|(rank_a, a), (rank_b, b)| (rank_a, a.standing, &a.label).cmp(&(rank_b, b.standing, &b.label)));
        Ok(ranked.into_iter().take(most).map(|(_, entry)| entry).collect())
    }
}
