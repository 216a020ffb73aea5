//! The way from the wording of a date to its reading.

use super::edtf::{LATEST_YEAR, has_season, interval, is_plain, is_valid};
use super::encoded::timestamp;
use super::grammar::{self, Reading};
use super::numeral::Assumption;
use super::token::{starts_with_digit, tokens};
use super::words::{folded, roman};

/// No date is longer, in bytes, and the limit bounds the work.
const LONGEST: usize = 400;

/// What to add to a Hebrew, Iranian, Ottoman fiscal or Buddhist year to get the Gregorian one.
const OFFSETS: [i32; 4] = [-3760, 621, 584, -543];

/// The eras of Japan, the Republic of China and the French Republic, each with the year before its first.
const ERAS: [(&str, i32); 7] = [
    ("meiji 明治", 1867),
    ("taisho taishō 大正", 1911),
    ("showa shōwa 昭和", 1925),
    ("heisei 平成", 1988),
    ("reiwa 令和", 2018),
    ("minguo 民國 民国", 1911),
    ("an", 1791),
];

/// Reads a date that has only one meaning. `03/04/1930` and `1900s` have several, and `31 June 1930` has none.
pub(crate) fn from_prose(text: &str) -> Option<Reading> {
    let text = text.trim();
    let exact = |edtf| Reading { edtf, is_copyright: false, says_more: false };
    let bare = text.strip_suffix('.').unwrap_or(text);
    if matches!(bare.len(), 4 | 10) && has_likely_years(bare) && !bare.starts_with('-') && is_plain(bare) {
        return Some(exact(bare.to_owned()));
    }
    if text.len() > LONGEST || is_one_year_twice(text) || is_code(text) {
        return None;
    }
    if is_meant_as_edtf(text) {
        return Some(exact(text.to_owned()));
    }
    if let Some(edtf) = timestamp(bare) {
        return has_likely_years(&edtf).then(|| exact(edtf));
    }
    let side = |side: &str| timestamp(side).or_else(|| is_plain(side).then(|| side.to_owned()));
    if let Some((start, end)) = bare.split_once('/')
        && bare.contains(':')
        && let Some(edtf) = side(start).zip(side(end)).and_then(|(start, end)| interval(Some(&start), Some(&end)))
    {
        return has_likely_years(&edtf).then_some(Reading { edtf, is_copyright: false, says_more: true });
    }
    let text = folded(text);
    // Archives give the years of most of a collection after those of all of it.
    if let Some((whole, _)) = text.split_once("bulk") {
        return read(whole, None).map(|reading| Reading { says_more: true, ..reading });
    }
    // `-1920` may be before the era, or the end of a range.
    if text.strip_prefix('-').is_some_and(starts_with_digit) {
        return None;
    }
    read(&text, None).or_else(|| equivalent(&text))
}

/// Reads an ambiguous date by making one assumption.
pub(super) fn assuming(text: &str, assumption: Assumption) -> Option<Reading> {
    if text.len() > LONGEST { None } else { read(&folded(text), Some(assumption)) }
}

fn read(folded: &str, assumption: Option<Assumption>) -> Option<Reading> {
    grammar::reading(tokens(folded, assumption)?)
}

fn numbers(text: &str) -> impl Iterator<Item = &str> {
    text.split(|character: char| !character.is_ascii_digit()).filter(|digits| !digits.is_empty())
}

fn has_likely_years(text: &str) -> bool {
    let mut years = numbers(text).filter(|digits| digits.len() == 4);
    years.all(|year| year.parse().is_ok_and(|year| (1000..=LATEST_YEAR).contains(&year)))
}

/// True if it is EDTF and can mean nothing else. `1920-21`, `-1920` and `[1920]` can.
fn is_meant_as_edtf(text: &str) -> bool {
    let has_edtf_sign = match text.as_bytes() {
        [b'[', ..] => text.contains([',', '.']),
        [b'-', b'0', ..] => return is_valid(text),
        [b'-', ..] | [b'~' | b'?', _, _, _, _] => false,
        _ => text.contains(['~', '%', 'X', 'Y', 'S', '{', '/', '.']) || text.trim_end_matches('?').contains('?'),
    };
    let has_year =
        text.starts_with('Y') || numbers(text).any(|digits| digits.len() == 4) || text.starts_with(['1', '2']);
    let is_candidate = has_edtf_sign && has_year && !text.contains(' ');
    is_candidate && is_valid(text) && !has_season(text) && (text.starts_with('Y') || has_likely_years(text))
}

/// The Gregorian date in `1328-10-01 [1910-10-06]` or `printed in MDCCX [1710]`, if the two years agree.
fn equivalent(text: &str) -> Option<Reading> {
    let (stated, supplied) =
        text.trim_end_matches(['.', ',', ' ']).strip_suffix([']', ')'])?.rsplit_once(['[', '('])?;
    let reading = read(supplied.trim_start_matches(['=', ' ']).trim_start_matches("i.e."), None)?;
    let year: i32 = numbers(&reading.edtf).next()?.parse().ok()?;
    let words = || stated.split(|character: char| !character.is_alphabetic()).filter(|word| !word.is_empty());
    let era = ERAS.iter().find(|(names, _)| words().any(|word| names.split(' ').any(|name| name == word)));
    let agrees = |number: i32| match era {
        Some((_, offset)) => (number + offset - year).abs() <= 1,
        None => is_same_year(number, year),
    };
    let is_other_calendar =
        numbers(stated).filter_map(|digits| digits.parse::<u16>().ok()).any(|number| agrees(number.into()));
    let numeral: String = words().filter(|word| roman(word).is_some()).collect();
    let is_roman = roman(&numeral).is_some_and(|number| number == year || (era.is_some() && agrees(number)));
    (is_other_calendar || is_roman).then_some(Reading { says_more: true, ..reading })
}

/// `ad17` is likelier a cataloguer's initials and number than a year of the first century.
fn is_code(text: &str) -> bool {
    let number = text.trim_start_matches(|letter: char| letter.is_ascii_lowercase());
    number.len() < text.len() && (1..=3).contains(&number.len()) && number.bytes().all(|byte| byte.is_ascii_digit())
}

/// `1422 - 2001` looks like a range, but is more likely one year in two calendars.
fn is_one_year_twice(text: &str) -> bool {
    let mut years = numbers(text).map(|digits| digits.parse::<u16>().map_or(0, i32::from));
    let (Some(first), Some(second @ 1800..), None) = (years.next(), years.next(), years.next()) else { return false };
    !text.contains(['[', '(']) && is_same_year(first, second)
}

/// Whether a year of another calendar overlaps a Gregorian one.
fn is_same_year(other: i32, gregorian: i32) -> bool {
    // The Islamic year is lunar, and so shorter.
    let islamic = 622 + other * 9702 / 10_000;
    let mut years = OFFSETS.iter().map(|offset| other + offset).chain([islamic]);
    other > 600 && years.any(|year| (year - gregorian).abs() <= 1)
}
