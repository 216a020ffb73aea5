//! What a genre, form, extent, media type or content model says of a record's type, by `mappings/evidence.toml`.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use serde::Deserialize;

use super::{Code, Scheme};
use crate::catalog::Catalog;
use crate::error::Result;
use crate::record::{Clue, ClueKind};

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Strength {
    /// A media type or content model, which describes the scan.
    Weak,
    /// A genre or form that is nearly always of the type.
    Term,
    /// Another vocabulary's name for the type.
    Name,
    /// A genre that is itself a MODS value.
    Decisive,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct EvidenceFile {
    #[serde(default)]
    ambiguous: Vec<String>,
    #[serde(rename = "type")]
    types: BTreeMap<toml::Spanned<String>, Lists>,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Lists {
    names: Vec<String>,
    terms: Vec<String>,
    uris: Vec<String>,
    media_types: Vec<String>,
    models: Vec<String>,
}

#[derive(Default)]
pub struct Evidence {
    /// None for an ambiguous term.
    terms: FxHashMap<String, Option<(Code, Strength)>>,
    uris: FxHashMap<String, Code>,
    weak: FxHashMap<String, Code>,
}

/// Lower case, no punctuation, each word singular.
pub(super) fn normal_form(term: &str) -> String {
    let lower = term.to_lowercase().replace(['\'', '’'], "");

    fn without_s(word: &str) -> &str {
        word.strip_suffix('s').filter(|stem| stem.len() > 2 && !stem.ends_with('s')).unwrap_or(word)
    }
    // `diaries` and `movies`, `sketches` and `fiches` end alike, so singular and plural are cut to one stem.
    let stem = |word: &str| {
        let word = without_s(word);
        let without_e = word.strip_suffix('e').filter(|stem| stem.len() > 2 && stem.ends_with(['i', 'h', 'x', 's']));
        let word = without_s(without_e.unwrap_or(word));
        word.strip_suffix('y').map_or_else(|| word.to_owned(), |stem| format!("{stem}i"))
    };
    let words = lower.split(|character: char| !character.is_alphanumeric()).filter(|word| !word.is_empty());
    words.map(stem).collect::<Vec<_>>().join(" ")
}

fn bare_uri(uri: &str) -> String {
    let path = uri.split_once("://").map_or(uri, |(_, rest)| rest);
    path.trim_end_matches('/').trim_end_matches(".html").replace("/page/", "/").to_lowercase()
}

impl Evidence {
    pub fn load(catalog: &Catalog, scheme: &Scheme) -> Result<Self> {
        let file = catalog.file("mappings/evidence.toml")?;
        let EvidenceFile { ambiguous, types } = file.parse_toml()?;
        let mut evidence = Self::default();
        for (value, lists) in types {
            let code = scheme.resolve(value.get_ref()).map_err(|error| file.locate(value.span().start, error))?;
            for (terms, strength) in [(lists.terms, Strength::Term), (lists.names, Strength::Name)] {
                evidence.terms.extend(terms.iter().map(|term| (normal_form(term), Some((code, strength)))));
            }
            evidence.uris.extend(lists.uris.iter().map(|uri| (bare_uri(uri), code)));
            evidence.weak.extend(lists.media_types.iter().chain(&lists.models).map(|name| (name.to_lowercase(), code)));
        }
        evidence.terms.extend(ambiguous.iter().map(|term| (normal_form(term), None)));
        Ok(evidence)
    }

    pub fn meaning(&self, clue: &Clue, scheme: &Scheme) -> Option<(Code, Strength)> {
        if clue.kind() == ClueKind::Scan {
            let name = clue.term.to_lowercase();
            let family = || self.weak.get(&format!("{}/*", name.split_once('/')?.0));
            return self.weak.get(&name).or_else(family).map(|code| (*code, Strength::Weak));
        }
        let stated = scheme.likeliest(&clue.term, super::Vocabulary::Mods);
        if let Some(code) = stated.filter(|code| clue.element == "genre" && !scheme.is_qualifier(*code)) {
            return Some((code, Strength::Decisive));
        }
        let named = scheme.code_of_iri(&clue.uri).map(|code| scheme.main(code));
        let named = named.filter(|code| scheme.mods_value(*code).is_some());
        let listed = || self.uris.get(&bare_uri(&clue.uri)).map(|code| (*code, Strength::Term));
        let worded = self.term_meaning(&clue.term);
        let name = worded.filter(|(_, strength)| *strength == Strength::Name);
        named.map(|code| (code, Strength::Name)).or(name).or_else(listed).or(worded)
    }

    /// The whole term, then without its qualifier, then its last words.
    fn term_meaning(&self, term: &str) -> Option<(Code, Strength)> {
        if let Some(whole) = self.terms.get(&normal_form(term)) {
            return *whole;
        }
        let head = normal_form(term.split("--").next().unwrap_or(term).split('(').next().unwrap_or(term));
        let starts = std::iter::once(0).chain(head.match_indices(' ').map(|(at, _)| at + 1));
        let (code, _) = (*starts.filter_map(|start| self.terms.get(&head[start..])).next()?)?;
        Some((code, Strength::Term))
    }
}
