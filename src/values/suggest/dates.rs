//! Dates that a person can read, and that a mapping will not guess.

use crate::mods::date_text;
use crate::table::{Confidence, Proposal};
use crate::values::{Marks, Value, schema};

const WORDS: &str =
    "january february march april june july august september october november december circa century between";

pub fn reading(name: &str, value: &Value) -> Option<Proposal> {
    let text = &*value.text;
    let is_read = || date_text::from_prose(text).is_some() || date_text::is_valid(text);
    if !schema::is_date(name) || value.marks.has(Marks::SETTLED) || !text.contains(char::is_numeric) || is_read() {
        return None;
    }
    if let Some((respelt, slip, word)) = respelt(text)
        && let Some(reading) = date_text::from_prose(&respelt)
    {
        let is_certain = slip.len() > 4 && !reading.says_more && !reading.is_copyright;
        let evidence = format!("\"{slip}\" is a slip for \"{word}\"");
        return Some(Proposal::new(Confidence::high_if(is_certain), evidence).with_text(&reading.edtf));
    }
    let likely = date_text::suggestion(text)?;
    let confidence = if likely.is_certain { Confidence::High } else { Confidence::Low };
    Some(Proposal::new(confidence, likely.evidence).with_text(&likely.edtf))
}

/// The text with its first misspelt word mended, that word, and the right one.
fn respelt(text: &str) -> Option<(String, &str, String)> {
    text.split(|letter: char| !letter.is_alphabetic()).filter(|word| word.len() > 3).find_map(|slip| {
        let (lower, allowed) = (slip.to_lowercase(), if slip.len() > 6 { 2 } else { 1 });
        let mut near = WORDS.split(' ').filter(|word| strsim::damerau_levenshtein(word, &lower) <= allowed);
        let word = near.next().filter(|word| *word != lower && near.next().is_none())?;
        let is_capitalised = slip.starts_with(char::is_uppercase);
        let word = if is_capitalised { word[..1].to_uppercase() + &word[1..] } else { word.to_owned() };
        Some((text.replacen(slip, &word, 1), slip, word))
    })
}
