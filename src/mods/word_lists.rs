//! The lists that say what the words in attributes mean: those of `words.toml`, and those that a mapping adds.

use std::collections::BTreeMap;

use memchr::memmem::Finder;
use rustc_hash::FxHashMap;
use toml::Spanned;

use crate::catalog::Catalog;
use crate::error::{Error, Result};
use crate::text::scan::{among, any_byte};
use crate::text::{TextFile, did_you_mean, fold, folded, in_words};

const FILE: &str = "mappings/tables/words.toml";

/// The meaning of a word that says no more than its element does.
pub const PLAIN: &str = "plain";
/// The meaning of a word that makes its element something else.
pub const OTHER: &str = "other";

/// By group, and then by meaning.
pub type WordsText = BTreeMap<String, BTreeMap<String, Spanned<String>>>;

#[derive(Default)]
pub struct WordLists {
    groups: FxHashMap<String, Group>,
}

/// The words of one place in a record.
#[derive(Default)]
struct Group {
    meanings: Vec<String>,
    /// Folded, each with the index of its meaning.
    exact: FxHashMap<String, usize>,
    patterns: Vec<(Pattern, usize)>,
}

/// An entry with `*`, in its folded pieces.
struct Pattern {
    start: String,
    middle: Vec<Finder<'static>>,
    end: String,
}

impl Pattern {
    fn new(entry: &str) -> Self {
        let mut pieces = entry.split('*').map(fold);
        let (start, end) = (pieces.next().unwrap_or_default(), pieces.next_back().unwrap_or_default());
        Self { start, middle: pieces.map(|piece| Finder::new(&piece).into_owned()).collect(), end }
    }

    fn fits(&self, key: &[u8]) -> bool {
        // The first and last bytes rule out nearly all.
        let (start, end) = (self.start.as_bytes(), self.end.as_bytes());
        if start.first().is_some_and(|byte| key.first() != Some(byte))
            || end.last().is_some_and(|byte| key.last() != Some(byte))
        {
            return false;
        }
        let within = key.strip_prefix(start).and_then(|rest| rest.strip_suffix(end));
        within.is_some_and(|within| {
            self.middle
                .iter()
                .try_fold(within, |rest, piece| Some(&rest[piece.find(rest)? + piece.needle().len()..]))
                .is_some()
        })
    }
}

impl WordLists {
    pub fn read(catalog: &Catalog) -> Result<Self> {
        let (file, mut lists) = (catalog.file(FILE)?, Self::default());
        let text: WordsText = file.parse_toml()?;
        for (name, meanings) in &text {
            let meanings = [PLAIN, OTHER].map(str::to_owned).into_iter().chain(meanings.keys().cloned());
            lists.groups.insert(name.clone(), Group { meanings: meanings.collect(), ..Group::default() });
        }
        lists.add(&file, &text)?;
        Ok(lists)
    }

    /// These win over the words that it has already.
    pub fn add(&mut self, file: &TextFile, text: &WordsText) -> Result<()> {
        let lists = text.iter().flat_map(|(group, lists)| lists.iter().map(move |(name, list)| (group, name, list)));
        let mut lists = Vec::from_iter(lists);
        lists.sort_by_key(|(.., list)| std::cmp::Reverse(list.span().start));
        for (name, meaning, list) in lists {
            let refusal = |what: String, given: &str, known: Vec<&str>| {
                let help = format!("{}Choose from: {}", did_you_mean(given, known.iter().copied()), known.join(", "));
                file.locate(list.span().start, Error::input(what).with_help(help))
            };
            let Some(group) = self.groups.get_mut(name) else {
                let mut names = Vec::from_iter(self.groups.keys().map(String::as_str));
                names.sort_unstable();
                return Err(refusal(format!("there are no words for \"{name}\""), name, names));
            };
            let Some(at) = group.meanings.iter().position(|known| known == meaning) else {
                let known = std::collections::BTreeSet::from_iter(group.meanings.iter().map(String::as_str));
                let what = format!("the words for \"{name}\" have no meaning \"{meaning}\"");
                return Err(refusal(what, meaning, Vec::from_iter(known)));
            };
            group.add(list.get_ref(), at);
        }
        Ok(())
    }

    /// What a type or label means. One of nothing but fillers is plain.
    pub fn of_qualifier(&self, group: &str, written: &str) -> Option<&str> {
        let (words, key) = (self.groups.get(group)?, folded(written));
        words.exactly(&key).or_else(|| {
            let spelt_out = in_words(written);
            let telling = spelt_out.split(|sign: char| !sign.is_alphanumeric());
            let telling = String::from_iter(telling.filter(|word| !self.has("filler", word)).map(fold));
            let exact = if telling.is_empty() { Some(PLAIN) } else { words.exactly(&telling) };
            exact.or_else(|| words.by_pattern(&key))
        })
    }

    /// What a whole text means, or one word.
    pub fn of_text(&self, group: &str, text: &str) -> Option<&str> {
        let (words, key) = (self.groups.get(group)?, folded(text));
        words.exactly(&key).or_else(|| words.by_pattern(&key))
    }

    pub fn has(&self, group: &str, text: &str) -> bool {
        self.of_text(group, text).is_some()
    }

    /// For a code, which no pattern is meant for.
    pub fn is_exactly_other(&self, group: &str, code: &str) -> bool {
        self.groups.get(group).and_then(|words| words.exactly(&fold(code))) == Some(OTHER)
    }

    /// True for `[s.n.]` or `Unknown`.
    pub fn is_placeholder(&self, text: &str) -> bool {
        const LONGEST: usize = 60;
        text.len() <= LONGEST
            && !any_byte(text, |block| among(block, b'0', b'9'))
            && self.of_text("placeholder", text) == Some(OTHER)
    }
}

impl Group {
    fn add(&mut self, list: &str, meaning: usize) {
        let mut patterns = Vec::new();
        for entry in list.split(',').filter(|entry| entry.contains(char::is_alphanumeric)) {
            if entry.contains('*') {
                patterns.push((Pattern::new(entry), meaning));
            } else {
                self.exact.insert(fold(entry), meaning);
            }
        }
        self.patterns.splice(..0, patterns);
    }

    fn exactly(&self, key: &str) -> Option<&str> {
        self.exact.get(key).map(|at| self.meanings[*at].as_str())
    }

    fn by_pattern(&self, key: &str) -> Option<&str> {
        self.patterns
            .iter()
            .find(|(pattern, _)| pattern.fits(key.as_bytes()))
            .map(|(_, at)| self.meanings[*at].as_str())
    }
}
