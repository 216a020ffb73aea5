//! The marks that ISBD puts between the parts of a description, and the full stops that are not among them.

use super::built_in::{ABBREVIATIONS, WHOLE_WORDS};

/// Without the marks at its end. An abbreviation keeps its full stop.
pub fn trimmed(mut text: &str) -> &str {
    loop {
        let Some((at, mark)) = text.char_indices().next_back() else { return text };
        let before = &text[..at];
        let is_mark = match mark {
            ' ' | ',' | ':' | '،' | '؛' => true,
            ';' => !ends_in_entity(before),
            '/' | '=' | '+' => before.is_empty() || before.ends_with(' '),
            '.' => is_full_stop(before),
            _ => false,
        };
        if !is_mark {
            return text;
        }
        text = before;
    }
}

/// For an edition or an extent, which are full of abbreviations in every language.
pub fn trimmed_sparingly(text: &str) -> &str {
    const LONGEST_ABBREVIATION: usize = 5;
    let bare = trimmed(text);
    let word = bare.rsplit(|sign: char| !sign.is_alphabetic()).next().unwrap_or_default();
    let is_short = (1..=LONGEST_ABBREVIATION).contains(&word.chars().count());
    let keeps_stop = is_short && text[bare.len()..].starts_with('.') && !WHOLE_WORDS.contains(&*word.to_lowercase());
    &text[..bare.len() + usize::from(keeps_stop)]
}

/// Whether it ends as a sentence does, and not in an abbreviation.
pub fn ends_in_full_stop(text: &str) -> bool {
    text.strip_suffix('.').is_some_and(is_full_stop)
}

/// True if a dot after this text ends a sentence, and not an abbreviation.
fn is_full_stop(before: &str) -> bool {
    let is_edge = |letter: char| letter.is_whitespace() || "-/([,;:\"“".contains(letter);
    let word = before.rsplit(is_edge).next().unwrap_or(before);
    if !word.ends_with(char::is_alphabetic) {
        return !word.ends_with('.');
    }
    // `1st.` and `1920s.` are whole words, and `12p.` is not.
    let letters = word.trim_start_matches(|digit: char| digit.is_ascii_digit());
    if letters.len() < word.len() && ["st", "nd", "rd", "th", "s"].contains(&letters) {
        return true;
    }
    let is_capitalised = letters.starts_with(char::is_uppercase) && letters.ends_with(char::is_lowercase);
    let is_abbreviation = match letters.chars().count() {
        1 => letters.starts_with(|letter: char| letter.is_uppercase() || letter.is_lowercase()),
        2 if is_capitalised => true,
        _ if letters.contains('.') => true,
        length => {
            let has_no_vowel = letters.is_ascii() && !letters.contains(|letter| "aeiouyAEIOUY".contains(letter));
            let is_listed = || ABBREVIATIONS.contains(letters) || ABBREVIATIONS.contains(&*letters.to_lowercase());
            (has_no_vowel && letters.ends_with(char::is_lowercase)) || (length <= 8 && is_listed())
        }
    };
    !is_abbreviation
}

/// As in text that was escaped twice: `&amp;`.
fn ends_in_entity(before: &str) -> bool {
    let name = before.trim_end_matches(|letter: char| letter.is_ascii_alphanumeric() || letter == '#');
    name.len() < before.len() && name.ends_with('&')
}

/// ISBD opens a bracket in one element and closes it in another: `[London :` and `s.n.]`.
pub fn with_both_brackets(text: String) -> String {
    match (text.contains('['), text.contains(']')) {
        (true, false) => text + "]",
        (false, true) => format!("[{text}"),
        _ => text,
    }
}

/// Puts a separator such as `, ` after the text, unless it is empty or has a mark of its own there.
pub fn push_separator(text: &mut String, separator: &str) {
    let is_typed = match separator.chars().next() {
        _ if text.is_empty() => return,
        Some('.') => text.ends_with(['.', '?', '!', ',', ':', ';', '=']),
        Some(':') => text.ends_with([':', ';', '=', '?', '!']),
        Some(',') => text.ends_with([',', '،']),
        _ => false,
    };
    text.push_str(if is_typed { &separator[1..] } else { separator });
}
