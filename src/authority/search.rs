//! Finds entries by their words or their id, for a librarian who picks one by hand.

use super::index::{Key, WORD_START};
use super::{Authorities, Entry, distinct, key};
use crate::error::Result;

/// A common word is in so many labels that reading them all would take seconds.
const MOST_RANKED: usize = 20_000;
/// Each letter is some fifty lookups.
const LONGEST_RESPELT: usize = 60;
const MOST_WORDS_LEFT_OUT: usize = 5;

fn is_same_word(word: &str, asked: &str) -> bool {
    key::singular(word) == key::singular(asked)
}

fn is_found_by(word: &str, asked: &str) -> bool {
    is_same_word(word, asked)
        || key::singular(asked).chars().count() >= WORD_START && word.starts_with(key::singular(asked))
}

/// The least is the nearest: the label itself, then one with the whole words, and with few others. None if a word is in no label.
fn distance(entry: &Entry, words: &[&str], asked: &str) -> Option<impl Ord + use<>> {
    let distances = entry.labels().enumerate().filter_map(|(position, label)| {
        let found = key::words(label);
        let has_all =
            |fits: fn(&str, &str) -> bool| words.iter().all(|asked| found.split(' ').any(|word| fits(word, asked)));
        has_all(is_found_by).then(|| {
            let is_same_when_bare = key::bare(label, &found) == key::singular(asked);
            let (others, starts_so) = (found.split(' ').count(), found.starts_with(key::singular(asked)));
            (found != asked, !is_same_when_bare, !has_all(is_same_word), others, !starts_so, position > 0, found.len())
        })
    });
    if entry.is_deprecated { None } else { distances.min() }
}

/// All that one slip of typing makes of some words.
fn respellings(words: &str) -> Vec<String> {
    let (letters, mut all) = (Vec::from_iter(words.chars()), Vec::new());
    for at in 0..=letters.len() {
        let mut add = |new: &[char], skipped: usize| {
            all.extend(letters.get(at + skipped..).map(|rest| letters[..at].iter().chain(new).chain(rest).collect()));
        };
        add(&[], 1);
        letters.get(at..at + 2).into_iter().for_each(|pair| add(&[pair[1], pair[0]], 2));
        for letter in ('a'..='z').chain([' ']) {
            add(&[letter], 0);
            add(&[letter], 1);
        }
    }
    all
}

impl Authorities {
    /// The current entry with this IRI or id, or else the `most` that are nearest to these words.
    pub fn search(&self, text: &str, most: usize) -> Result<Vec<Entry>> {
        let (mut found, asked) = (self.with_id(text.trim())?, key::words(text));
        let words = Vec::from_iter(asked.split_whitespace());
        // A year may also be the number of a heading.
        if !words.is_empty() && (found.is_empty() || text.trim().len() <= 4) {
            found.extend(self.with_words(&words, most)?);
        }
        if found.is_empty() {
            found = self.with_most_of(&words, most)?;
        }
        let mut seen = std::collections::BTreeSet::new();
        Ok(found.into_iter().filter(|entry| seen.insert(entry.iri.clone())).take(most).collect())
    }

    /// For `sh 85145720`, `(OCoLC)fst01172345` or a whole IRI.
    fn with_id(&self, text: &str) -> Result<Vec<Entry>> {
        let id = text.rsplit(')').next().unwrap_or_default().replace(' ', "");
        let ids = [id.clone(), id.to_lowercase(), id.trim_start_matches("fst").trim_start_matches('0').to_owned()];
        let namespaces =
            self.indexes.iter().flat_map(|index| &index.about.namespaces).filter(|_| id.contains(char::is_numeric));
        let iris = namespaces.flat_map(|namespace| ids.iter().map(move |id| format!("{namespace}{id}")));
        let mut found = Vec::new();
        for iri in iris.chain([text.trim_matches(['<', '>']).to_owned()]) {
            let Some(entry) = self.entry(&iri)? else { continue };
            found.extend(if entry.is_deprecated { self.replacements(&entry)?.0 } else { vec![entry] });
        }
        Ok(found)
    }

    /// Those that have all the words in one label.
    fn with_words(&self, words: &[&str], most: usize) -> Result<Vec<Entry>> {
        let asked = &words.join(" ");
        let mut found = self.under(Key::Whole(asked), most)?.0;
        found.extend(self.under(Key::Shortened(key::singular(asked)), most)?.0);
        for index in &self.indexes {
            let enough = found.len() + MOST_RANKED;
            index.scan(words, |entry| {
                found.extend(distance(&entry, words, asked).map(|_| entry));
                found.len() < enough
            })?;
        }
        let ranked = distinct(found).into_iter().filter_map(|entry| Some((distance(&entry, words, asked)?, entry)));
        let mut ranked = Vec::from_iter(ranked);
        ranked.sort_by(|(near_a, a), (near_b, b)| (near_a, a.standing, &a.label).cmp(&(near_b, b.standing, &b.label)));
        Ok(ranked.into_iter().take(most).map(|(_, entry)| entry).collect())
    }

    /// Those that differ by one slip of typing, then those that are the first of the words, and else those that lack one.
    fn with_most_of(&self, words: &[&str], most: usize) -> Result<Vec<Entry>> {
        let (asked, mut found) = (words.join(" "), Vec::new());
        if asked.len() > LONGEST_RESPELT * 4 {
            return Ok(found);
        }
        let respelt = if (4..=LONGEST_RESPELT).contains(&asked.len()) { respellings(&asked) } else { Vec::new() };
        for label in respelt.into_iter().chain((1..words.len()).rev().map(|count| words[..count].join(" "))) {
            let has_it = |entry: &Entry| !entry.is_deprecated && entry.labels().any(|other| key::words(other) == label);
            found.extend(self.under(Key::Whole(&label), most)?.0.into_iter().filter(has_it));
        }
        for left_out in (0..words.len()).rev().filter(|_| (2..=MOST_WORDS_LEFT_OUT).contains(&words.len())) {
            if found.is_empty() {
                found = self.with_words(&[&words[..left_out], &words[left_out + 1..]].concat(), most)?;
            }
        }
        Ok(found)
    }
}
