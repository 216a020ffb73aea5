//! The lists of words in `mappings/tables` that are part of the program.

use std::sync::LazyLock;

use rustc_hash::FxHashSet;

type Words = LazyLock<FxHashSet<&'static str>>;

const HEADINGS: &str = include_str!("../../mappings/tables/heading-words.txt");

pub static ABBREVIATIONS: Words = LazyLock::new(|| list(HEADINGS, "abbreviations").collect());
pub static WHOLE_WORDS: Words = LazyLock::new(|| list(HEADINGS, "whole-words").collect());
pub static SUBDIVIDING_VOCABULARIES: Words = LazyLock::new(|| list(HEADINGS, "subdividing-vocabularies").collect());
pub static VOCABULARIES_OF_SINGLE_TERMS: Words =
    LazyLock::new(|| list(HEADINGS, "vocabularies-of-single-terms").collect());

/// The words between the line `[name]` and the next such line.
pub fn list(file: &'static str, name: &str) -> impl Iterator<Item = &'static str> + use<> {
    let rest = file.split_once(&format!("\n[{name}]")).map_or("", |(_, rest)| rest);
    let lines = rest.lines().take_while(|line| !line.starts_with('['));
    lines.filter(|line| !line.starts_with('#')).flat_map(str::split_whitespace)
}
