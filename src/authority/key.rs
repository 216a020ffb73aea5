//! The forms under which a heading is filed and compared.

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use crate::text::plain_spelling;

/// The words of a heading by NACO's rules, without any comma or subdivision mark.
///
/// Unlike NACO, a curly apostrophe counts as a straight one, since word processors change one into the other.
pub fn words(heading: &str) -> String {
    let mut key = String::with_capacity(heading.len());
    if heading.is_ascii() {
        heading.bytes().for_each(|byte| push_ascii(&mut key, byte));
    } else {
        // NFKD would make a space of the accent that stands for an apostrophe.
        let letters = heading.chars().filter(|character| *character != '´').nfkd();
        letters.flat_map(char::to_lowercase).for_each(|character| push(&mut key, character));
    }
    if key.ends_with(' ') {
        key.pop();
    }
    key
}

#[inline(always)]
fn push_ascii(key: &mut String, byte: u8) {
    match byte {
        b'a'..=b'z' | b'0'..=b'9' | b'&' | b'#' | b'+' | b'@' | b'$' => key.push(char::from(byte)),
        b'A'..=b'Z' => key.push(char::from(byte.to_ascii_lowercase())),
        b'\'' | b'[' | b']' => {}
        _ => end_word(key),
    }
}

fn push(key: &mut String, character: char) {
    match character {
        '\0'..='\x7f' => push_ascii(key, character as u8),
        _ if let Some(spelling) = plain_spelling(character) => key.push_str(spelling),
        // Modifier letters, accents and what cannot be seen. The marks of other scripts are their vowels, and stay.
        '’' | '‘' | '\u{ad}' | '\u{2b0}'..='\u{36f}' | '\u{1dc0}'..='\u{1dff}' | '\u{fe20}'..='\u{fe2f}' => {}
        '\u{80}'..='\u{9f}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}' | '\u{feff}' => {}
        '♯' | '♭' | '¢'..='¥' | '\u{20a0}'..='\u{20cf}' => key.push(character),
        _ if character.is_alphanumeric() || is_combining_mark(character) => key.push(character),
        _ => end_word(key),
    }
}

fn end_word(key: &mut String) {
    if key.as_bytes().last().is_some_and(|last| *last != b' ') {
        key.push(' ');
    }
}

/// The words of each part of a subdivided heading. Word processors make a long dash of `--`.
pub fn parts(heading: &str) -> Vec<String> {
    heading.split("--").flat_map(|part| part.split('—')).map(words).filter(|part| !part.is_empty()).collect()
}

/// The NACO form: the parts stay apart, and so does what stands before the first comma.
pub fn naco(heading: &str) -> (Vec<String>, String) {
    let first = heading.split("--").next().unwrap_or_default();
    (parts(heading), words(first.split([',', '—']).next().unwrap_or_default()))
}

/// For each of these marks, which may be meant as `--`, the number of words before it. The total comes last.
pub fn breaks(heading: &str, marks: &[char]) -> Vec<usize> {
    let mut counts: Vec<_> = heading.split(marks).map(|piece| words(piece).split_whitespace().count()).collect();
    (1..counts.len()).for_each(|at| counts[at] += counts[at - 1]);
    counts
}

/// True if a name has a year or a century in it.
pub fn has_dates(name: &str) -> bool {
    let has_year = name.as_bytes().split(|byte| !byte.is_ascii_digit()).any(|digits| matches!(digits.len(), 3 | 4));
    has_year || name.contains(is_digit) && ["cent", "B.C", "A.D"].iter().any(|mark| name.contains(mark))
}

fn is_digit(character: char) -> bool {
    character.is_ascii_digit()
}

/// Whether a span of years lacks its start, and its end. NACO would take `1850-` for `-1850`.
pub fn open_ends(heading: &str) -> (bool, bool) {
    let (dash, last) = (['-', '–'], heading.trim_end_matches(['.', ' ', ')', ',']));
    let has_no_start = |(name, year): (&str, &str)| name.trim_end().ends_with(',') && year.starts_with(is_digit);
    let has_no_end = |rest: &str| rest.trim_end().ends_with(is_digit);
    (last.rsplit_once(dash).is_some_and(has_no_start), last.strip_suffix(dash).is_some_and(has_no_end))
}

/// Without the `s` of an English plural.
pub fn singular(words: &str) -> &str {
    words.strip_suffix('s').filter(|stem| stem.len() > 2 && !stem.ends_with(['s', ' '])).unwrap_or(words)
}

/// The words without qualifiers, closing dates and plural. `key` is `words(heading)`.
pub fn bare(heading: &str, key: &str) -> String {
    let has_closing_dates = |dates: &str| has_dates(dates) && !dates.contains([')', '(']) && !heading.contains("--");
    let name = heading.rsplit_once(',').filter(|(_, dates)| has_closing_dates(dates)).map_or(heading, |(name, _)| name);
    if name.len() == heading.len() && !name.contains('(') {
        return singular(key).to_owned();
    }
    let mut depth = 0_usize;
    let is_outside = |character: &char| {
        depth += usize::from(*character == '(');
        let is_outside = depth == 0;
        depth = depth.saturating_sub(usize::from(*character == ')'));
        is_outside
    };
    let mut bare =
        if name.contains('(') { words(&name.chars().filter(is_outside).collect::<String>()) } else { words(name) };
    bare.truncate(singular(&bare).len());
    bare
}

/// The words of a name as they were before the year of death was added. `key` is `words(heading)`.
pub fn while_living<'w>(heading: &str, key: &'w str) -> Option<&'w str> {
    let (born, died) = heading.rsplit_once(',')?.1.trim_matches([' ', '.']).split_once('-')?;
    let is_year = |year: &str| year.len() == 4 && year.bytes().all(|byte| byte.is_ascii_digit());
    (is_year(born) && is_year(died)).then(|| key.strip_suffix(died).map(str::trim_end))?
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn case_accents_and_punctuation_do_not_count() {
        for (a, b) in [
            ("Łódź (Poland)", "LODZ, poland."),
            ("Children’s art", "Children's art"),
            ("Æsop", "Aesop"),
            ("Qurʼan", "Qur'an"),
            ("Dvor\u{30c}a\u{301}k", "Dvořák"),
        ] {
            assert_eq!(words(a), words(b));
        }
    }

    #[test]
    fn signs_word_order_and_the_vowels_of_other_scripts_count() {
        for (a, b) in
            [("C", "C++"), ("C", "C#"), ("Art in music", "Music in art"), ("Protein S", "Proteins"), ("कुल", "कल")]
        {
            assert_ne!(words(a), words(b));
        }
    }

    #[test]
    fn naco_keeps_subdivisions_and_the_first_comma() {
        assert_eq!(naco("Girls -- Societies, etc."), naco("girls—Societies etc"));
        assert_ne!(naco("Taiwan--Languages"), naco("Taiwan languages"));
        assert_ne!(naco("Paris, Matthew"), naco("Paris Matthew"));
    }

    #[test]
    fn bare_form_has_no_qualifier_dates_or_plural() {
        let bare = |heading| bare(heading, &words(heading));
        assert_eq!(bare("Seals (Animals)"), "seal");
        assert_eq!(bare("Vale, O. (Ona), 1901-1980"), "vale o");
        assert_eq!(bare("Ohio--History--Civil War, 1861-1865"), "ohio history civil war 1861 1865");
    }
}
