//! Text as people type it: white space, spelling, numbers and times.

mod file;
pub mod scan;
mod search;
pub mod time;

use std::borrow::Cow;

use unicode_normalization::{IsNormalized, UnicodeNormalization, is_nfc_quick};

pub use file::{TextFile, count_lines, decode_mixed, has_extension, read_at_most, read_bytes, utf16};
pub use search::Search;

/// Trims, and makes each run of spaces, tabs and line ends one space.
pub fn collapse(text: &str) -> Cow<'_, str> {
    if scan::is_tidy(text, |block| scan::one_of(block, [])) {
        return text.into();
    }
    let text = text.trim();
    let is_untidy = scan::any_byte(text, |block| scan::among(block, 0, 0x1f)) || text.contains("  ");
    if is_untidy { text.split_ascii_whitespace().collect::<Vec<_>>().join(" ").into() } else { text.into() }
}

/// True for a character that shows nothing, and does not steer the joining or direction of letters either.
pub fn is_invisible(sign: char) -> bool {
    matches!(sign, '\u{ad}' | '\u{200b}' | '\u{2060}' | '\u{feff}')
}

/// What people type for a small letter that Unicode does not take apart into a plain letter and an accent.
pub fn plain_spelling(letter: char) -> Option<&'static str> {
    Some(match letter {
        'æ' => "ae",
        'œ' => "oe",
        'þ' => "th",
        'ß' => "ss",
        'ø' => "o",
        'đ' | 'ð' => "d",
        'ł' => "l",
        'ı' => "i",
        'ς' => "σ",
        _ => return None,
    })
}

/// True if nothing of it can be seen.
pub fn is_blank(text: &str) -> bool {
    text.chars().all(|sign| sign.is_whitespace() || is_invisible(sign) || ('\u{200c}'..='\u{200f}').contains(&sign))
}

/// In Unicode's composed form, NFC.
pub fn composed(text: Cow<'_, str>) -> Cow<'_, str> {
    if text.is_ascii() || is_nfc_quick(text.chars()) == IsNormalized::Yes { text } else { text.nfc().collect() }
}

/// The first few, and how many more there are.
pub fn listed(items: &[String]) -> String {
    const MOST_NAMED: usize = 5;
    let (named, others) = items.split_at(items.len().min(MOST_NAMED));
    named.join("; ") + &if others.is_empty() { String::new() } else { format!("; and {} more", others.len()) }
}

/// What is left of a term when case, spacing and punctuation are set aside.
pub fn fold(term: &str) -> String {
    folded(term).into_owned()
}

/// As [`fold`], without a copy of a word that is folded already.
pub fn folded(term: &str) -> Cow<'_, str> {
    if !scan::any_byte(term, |block| !scan::among(block, b'a', b'z')) {
        return term.into();
    } else if term.is_ascii() {
        let mut folded = term.to_ascii_lowercase();
        folded.retain(|character| character.is_ascii_alphanumeric());
        return folded.into();
    }
    term.chars().filter(|character| character.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// The candidate spelled most like `word`, with a likeness from 0 to 1.
pub fn nearest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<(&'a str, f64)> {
    let word = fold(&shorten(word, 80));
    let mut best: Option<(&str, f64)> = None;
    for candidate in candidates {
        let folded = fold(candidate);
        let resemblance = strsim::jaro_winkler(&word, &folded);
        let beats_best = |closeness: f64| best.is_none_or(|best| (resemblance + closeness) / 2.0 > best.1);
        // The edit distance is slow, and each letter that the candidate lacks costs an edit.
        let shared = word.chars().filter(|letter| folded.contains(*letter)).count();
        let longest = word.chars().count().max(folded.chars().count());
        if longest == 0 || beats_best(shared as f64 / longest as f64) {
            let closeness = strsim::normalized_damerau_levenshtein(&word, &folded);
            if beats_best(closeness) {
                best = Some((candidate, (resemblance + closeness) / 2.0));
            }
        }
    }
    best
}

/// The opening of a help line, or nothing when no candidate is close.
pub fn did_you_mean<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> String {
    match nearest(word, candidates) {
        Some((candidate, likeness)) if likeness > 0.6 => format!("did you mean \"{candidate}\"? "),
        _ => String::new(),
    }
}

/// `*` in the pattern stands for any text.
pub fn fits(pattern: &str, text: &str) -> bool {
    let Some((start, rest)) = pattern.split_once('*') else { return pattern == text };
    let (middle, end) = rest.rsplit_once('*').unwrap_or(("", rest));
    let within = text.strip_prefix(start).and_then(|text| text.strip_suffix(end));
    within.and_then(|text| middle.split('*').try_fold(text, |text, part| Some(text.split_once(part)?.1))).is_some()
}

/// `date issued` for `dateIssued`
pub fn in_words(name: &str) -> String {
    let (mut words, mut follows_small) = (String::new(), false);
    for letter in name.chars() {
        if letter.is_uppercase() && follows_small {
            words.push(' ');
            words.extend(letter.to_lowercase());
        } else {
            words.push(letter);
        }
        follows_small = letter.is_lowercase();
    }
    words
}

pub fn capitalised(words: &str) -> String {
    let mut letters = words.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

pub fn shorten(text: &str, characters: usize) -> Cow<'_, str> {
    match text.char_indices().nth(characters) {
        Some((end, _)) => format!("{}…", &text[..end]).into(),
        None => text.into(),
    }
}

/// `8764` as `8,764`.
pub fn thousands(number: u64) -> String {
    match number {
        0..1000 => number.to_string(),
        _ => format!("{},{:03}", thousands(number / 1000), number % 1000),
    }
}

/// `1 record`, `2 records`.
pub fn counted(number: u64, noun: &str) -> String {
    format!("{} {noun}{}", thousands(number), if number == 1 { "" } else { "s" })
}

pub fn push_new<T: PartialEq>(list: &mut Vec<T>, item: T) {
    if !list.contains(&item) {
        list.push(item);
    }
}

#[cfg(test)]
proptest::proptest! {
    #[test]
    fn collapsing_in_blocks_misses_no_place(text in "[a-c]{0,20}[ \n\u{a0}é]{0,2}[a-c]{0,20} ?") {
        assert_eq!(collapse(&text), Vec::from_iter(text.trim().split_ascii_whitespace()).join(" "));
    }
}
