//! Text as people type it: white space, spelling, numbers and times.

mod file;
pub mod time;

use std::borrow::Cow;

pub use file::{TextFile, count_lines, decode_mixed, has_extension, read_at_most, read_bytes, utf16};

/// True if `test` holds for any two bytes at the same place. In blocks, which the compiler tests all at once; the last
/// block overlaps, since the few bytes left over would take longer one by one than all the rest.
#[inline(always)]
fn any_pair(left: &[u8], right: &[u8], test: impl Fn(u8, u8) -> bool + Copy) -> bool {
    #[inline(always)]
    fn in_blocks<const N: usize>(left: &[u8], right: &[u8], test: impl Fn(u8, u8) -> bool) -> Option<bool> {
        let in_block = |(a, b): (&[u8; N], &[u8; N])| (0..N).fold(false, |any, at| any | test(a[at], b[at]));
        Some(
            in_block((left.last_chunk()?, right.last_chunk()?))
                || left.as_chunks().0.iter().zip(right.as_chunks().0).any(in_block),
        )
    }
    in_blocks::<16>(left, right, test)
        .or_else(|| in_blocks::<8>(left, right, test))
        .unwrap_or_else(|| left.iter().zip(right).any(|(a, b)| test(*a, *b)))
}

#[inline(always)]
pub fn any_byte(text: &str, test: impl Fn(u8) -> bool + Copy) -> bool {
    any_pair(text.as_bytes(), text.as_bytes(), |byte, _| test(byte))
}

/// True if it is one trimmed line with single spaces, and has no byte that `is_special`.
#[inline(always)]
pub fn is_tidy(text: &str, is_special: impl Fn(u8) -> bool + Copy) -> bool {
    let ([first, rest @ ..], [start @ .., last]) = (text.as_bytes(), text.as_bytes()) else { return true };
    let is_untidy = |byte, next| (byte < b' ') | is_special(byte) | ((byte == b' ') & (next == b' '));
    first.is_ascii_graphic() && last.is_ascii_graphic() && !is_special(*last) && !any_pair(start, rest, is_untidy)
}

/// Trims, and makes each run of spaces, tabs and line ends one space.
pub fn collapse(text: &str) -> Cow<'_, str> {
    if is_tidy(text, |_| false) {
        return text.into();
    }
    let text = text.trim();
    let is_untidy = any_byte(text, |byte| byte < b' ') || text.contains("  ");
    if is_untidy { text.split_ascii_whitespace().collect::<Vec<_>>().join(" ").into() } else { text.into() }
}

/// The first few, and how many more there are.
pub fn listed(items: &[String]) -> String {
    const MOST_NAMED: usize = 5;
    let (named, others) = items.split_at(items.len().min(MOST_NAMED));
    named.join("; ") + &if others.is_empty() { String::new() } else { format!("; and {} more", others.len()) }
}

/// What is left of a term when case, spacing and punctuation are set aside.
pub fn fold(term: &str) -> String {
    if !any_byte(term, |byte| !byte.is_ascii_lowercase()) {
        return term.to_owned();
    } else if term.is_ascii() {
        let mut folded = term.to_ascii_lowercase();
        folded.retain(|character| character.is_ascii_alphanumeric());
        return folded;
    }
    term.chars().filter(|character| character.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// The candidate spelled most like `word`, with a likeness from 0 to 1.
pub fn nearest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<(&'a str, f64)> {
    let word = fold(&shorten(word, 80));
    let likeness = |candidate: &str| {
        let candidate = fold(candidate);
        (strsim::jaro_winkler(&word, &candidate) + strsim::normalized_damerau_levenshtein(&word, &candidate)) / 2.0
    };
    candidates
        .into_iter()
        .map(|candidate| (candidate, likeness(candidate)))
        .reduce(|best, other| if other.1 > best.1 { other } else { best })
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
