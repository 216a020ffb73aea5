//! What is left of a heading when its spelling is set aside. The keys are those of OpenRefine, and one stricter.

use crate::authority;

/// The words under which an authority would file it.
pub fn words(text: &str) -> Vec<String> {
    authority::words(text).split_whitespace().map(str::to_owned).collect()
}

/// The same words in any order.
pub fn fingerprint(words: &[String]) -> String {
    let mut words: Vec<_> = words.iter().map(String::as_str).collect();
    words.sort_unstable();
    words.join(" ")
}

/// The same pairs of letters, wherever the spaces are.
pub fn letter_pairs(words: &[String]) -> String {
    let letters: Vec<_> = words.concat().chars().collect();
    let mut pairs: Vec<_> = letters.windows(2).collect();
    pairs.sort_unstable();
    pairs.dedup();
    if pairs.is_empty() { words.concat() } else { pairs.concat().into_iter().collect() }
}

/// What two spellings of one thing must share: numbers, numerals, initials, signs, and marks of doubt or of an open date.
pub fn particulars(text: &str, words: &[String]) -> String {
    let is_numeral = |word: &str| word.len() <= 5 && word.bytes().all(|byte| b"ivx".contains(&byte));
    let is_initial = |word: &str| word.chars().count() == 1 && !word.contains(char::is_numeric);
    let mut numerals: Vec<_> =
        words.iter().map(String::as_str).filter(|word| is_numeral(word) || is_initial(word)).collect();
    numerals.sort_unstable();
    let runs =
        text.split(|sign: char| !sign.is_numeric() && sign != '-' && sign != '–').flat_map(|run| run.split("--"));
    let numbers: Vec<_> = runs.filter(|run| run.contains(char::is_numeric)).map(|run| run.replace('–', "-")).collect();
    // Square brackets say that the cataloguer supplied it, and ISBD may close them in the next element.
    let supplied = if text.contains(['[', ']']) { "[" } else { "" };
    format!(
        "{} {} {}{supplied}",
        numerals.concat(),
        numbers.join(" "),
        String::from_iter(text.matches(['?', '%', '=', '*']))
    )
}

/// The words in its brackets.
pub fn qualifier(text: &str) -> String {
    let bracketed = text.split('(').skip(1).map(|rest| rest.split(')').next().unwrap_or(rest));
    fingerprint(&bracketed.flat_map(words).collect::<Vec<_>>())
}
