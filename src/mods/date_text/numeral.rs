//! What starts with a digit: a year, a decade, an ordinal, or a whole date in figures.

use super::words;
use super::words::Token::{self, *};

/// A way to settle what the figures leave open. Only a suggestion makes one.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Assumption {
    /// `03/04/1930` is in March, and `03.04.1930` in April.
    UsualOrder,
    /// `1901-02` is February.
    Month,
    /// `1800s` is a century, and `2000s` a decade.
    Hundreds,
    /// `3/14/51` is in 1951.
    TwentiethCentury,
}

/// Reads the number that the text starts with, and gives what follows it.
pub(super) fn read<'t>(text: &'t str, assumption: Option<Assumption>, tokens: &mut Vec<Token>) -> Option<&'t str> {
    let (value, digits, rest) = number(text)?;
    let is_alone = tokens.iter().all(|token| !matches!(token, Month(_) | Number { .. }));
    let is_after_month = matches!(tokens.last(), Some(Month(_)));
    let ordinal_endings = ["st", "nd", "rd", "th", "d", "er", "e", "eme", "de", "ste", "º", "o"];
    let (token, rest) = match digits {
        1 | 2 if let Some(rest) = after_time(rest) => (Remark, rest),
        8 => (figures(value / 10000, value / 100 % 100, value % 100), rest),
        4 if let Some(date) = year_first(value, rest) => date,
        1 | 2 if let Some((token, rest)) = year_last(value, rest, assumption) => (token?, rest),
        1 | 2 if is_alone && let Some((year, 4, rest)) = rest.strip_prefix(['-', '/', '.']).and_then(number) => {
            (Figures { year, month: Some(month(value)?), day: None }, rest)
        }
        _ if let Some(rest) = after_ending(rest, &["'s", "s", "er jahre"]) => {
            (plural(value, digits, assumption, tokens)?, rest)
        }
        _ if let Some(years) = masked(value, digits, rest, is_after_month) => years,
        1 | 2 if let Some(rest) = after_ending(rest, &ordinal_endings) => (Ordinal(value), rest),
        2 if let Some(rest) = after_ending(rest, &["c"]) => {
            tokens.push(Ordinal(value));
            (Century, rest)
        }
        1 | 2 if let Some(rest) = rest.strip_prefix(['月', '월']) => (Month(month(value)?), rest),
        1 | 2 => (Number { value, digits }, rest.strip_prefix(['日', '일']).unwrap_or(rest)),
        4 if let Some(next @ (_, 1..=2, after)) = rest.strip_prefix(['-', '/']).and_then(number)
            && !after.starts_with(['s', '\''])
            && !matches!(next_word(after), Some(Month(_)))
            && !tokens.iter().any(|token| matches!(token, Month(_) | Season(_))) =>
        {
            return year_and_more(value, next, assumption, tokens).then_some(after);
        }
        // MARC's way to say that it goes on.
        4 if value == 9999 && tokens.last() == Some(&To) => (Present, rest),
        // A spreadsheet leaves `1915.0` of a year.
        4 if rest == ".0" => (Year(value), ""),
        4 => (Year(value), rest.strip_prefix(['年', '년']).unwrap_or(rest)),
        _ => (Number { value, digits }, rest),
    };
    tokens.push(token);
    Some(rest)
}

/// A number's value, the count of its digits, and the text that follows.
type Digits<'t> = (i32, usize, &'t str);

fn number(text: &str) -> Option<Digits<'_>> {
    let digits = text.bytes().take_while(u8::is_ascii_digit).count();
    Some((text[..digits].parse().ok()?, digits, &text[digits..]))
}

/// What follows a time of day whose hour has been read.
fn after_time(text: &str) -> Option<&str> {
    let sixtieths =
        |text| number(str::strip_prefix(text, ':')?).filter(|part| matches!(part, (0..60, 2, _))).map(|part| part.2);
    let rest = sixtieths(text)?;
    let rest = sixtieths(rest).unwrap_or(rest).trim_start();
    Some(after_ending(rest, &["am", "pm", "a.m", "p.m"]).unwrap_or(rest))
}

/// What follows the first of these endings that finishes a word at the start of the text.
fn after_ending<'t>(text: &'t str, endings: &[&str]) -> Option<&'t str> {
    endings.iter().filter_map(|ending| text.strip_prefix(ending)).find(|rest| !rest.starts_with(char::is_alphanumeric))
}

fn next_word(text: &str) -> Option<Token> {
    words::meaning(text.trim_start_matches([' ', '.']).split(|next: char| !next.is_alphabetic()).next()?)
}

fn month(value: i32) -> Option<u32> {
    (1..=12).contains(&value).then_some(value.unsigned_abs())
}

/// Databases write `00` for a part that is not known.
fn figures(year: i32, month: i32, day: i32) -> Token {
    let known = |part: i32| (part > 0).then_some(part.unsigned_abs());
    Figures { year, month: known(month), day: known(day) }
}

/// `1877-4-9`, `1877/04/09` and `1877.04.09`, with `uu` or `??` for a part that is not known.
fn year_first(year: i32, text: &str) -> Option<(Token, &str)> {
    let separator = text.chars().next().filter(|first| matches!(first, '-' | '/' | '.'))?;
    let part = |text| {
        let text = str::strip_prefix(text, separator)?;
        let unknown = ["xx", "uu", "??"].iter().find_map(|mask| text.strip_prefix(mask));
        unknown.map(|rest| (0, rest)).or_else(|| number(text).filter(|part| part.1 <= 2).map(|part| (part.0, part.2)))
    };
    let (month, rest) = part(text)?;
    let (day, rest) = part(rest)?;
    Some((figures(year, month, day), rest))
}

/// `25/12/1930` and `4.IV.1930`. The token is None where the figures have two meanings.
fn year_last(first: i32, text: &str, assumption: Option<Assumption>) -> Option<(Option<Token>, &str)> {
    let separator = text.chars().next().filter(|first| matches!(first, '-' | '/' | '.'))?;
    let text = &text[1..];
    let year = |text| match number(str::strip_prefix(text, separator)?.trim_start_matches(' '))? {
        (year, 4, rest) => Some((year, rest)),
        (year, 2, rest) if assumption == Some(Assumption::TwentiethCentury) => Some((1900 + year, rest)),
        _ => None,
    };
    let (name, after_name) = text.split_at(text.bytes().take_while(u8::is_ascii_alphabetic).count());
    let named = match words::meaning(name) {
        Some(Month(month)) => i32::try_from(month).ok(),
        _ => words::roman(name),
    };
    if let Some(month) = named {
        return year(after_name).map(|(year, rest)| (Some(figures(year, month, first)), rest));
    }
    let (second, 1 | 2, rest) = number(text)? else { return None };
    let (year, rest) = year(rest)?;
    let is_day_first = match assumption {
        _ if first > 12 || first == second => true,
        _ if second > 12 => false,
        Some(Assumption::UsualOrder | Assumption::TwentiethCentury) => separator == '.',
        _ => return Some((None, rest)),
    };
    Some((Some(if is_day_first { figures(year, second, first) } else { figures(year, first, second) }), rest))
}

/// `1920s`, and the `80s` of `1970-80s`. `1800s` may be a decade or a century, but any part of it is in the century.
fn plural(value: i32, digits: usize, assumption: Option<Assumption>, before: &[Token]) -> Option<Token> {
    let is_part = before.iter().rev().take(2).any(|token| *token == Part);
    let earlier = match before {
        [.., Year(year) | Years { first: year, .. }, To | Slash | And | Or] => Some(*year),
        _ => None,
    };
    let (first, count) = match digits {
        _ if value % 10 != 0 => return None,
        2 => (earlier? / 100 * 100 + value, 10),
        4 if value % 100 != 0 => (value, 10),
        4 if matches!(before, [.., Years { count: 10, .. }, _]) && earlier.is_some() => (value, 10),
        4 if value < 2000 && is_part => (value, 100),
        4 if assumption == Some(Assumption::Hundreds) => (value, if value < 2000 { 100 } else { 10 }),
        _ => return None,
    };
    Some(Years { first, count })
}

/// A year whose last digits are not known: `192-`, `192?`, `19--`, `19uu`.
fn masked(value: i32, digits: usize, text: &str, is_after_month: bool) -> Option<(Token, &str)> {
    let (mask, rest) = text.split_at_checked(4_usize.checked_sub(digits).filter(|unknown| *unknown > 0)?)?;
    let is_mask = mask.bytes().all(|byte| b"-?ux_*".contains(&byte));
    // In `192-195` and `March 12--14` the hyphens are a dash.
    let is_dash = mask.ends_with('-')
        && (is_after_month
            || rest.trim_start().starts_with(char::is_alphanumeric) && !matches!(next_word(rest), Some(Or | And)));
    let count = mask.bytes().fold(1, |count, _| count * 10);
    (is_mask && !is_dash && !rest.starts_with(char::is_alphanumeric))
        .then_some((Years { first: value * count, count }, rest))
}

/// `1931-38` is a range and `1931-08` a month, but `1901-02` may be either.
fn year_and_more(year: i32, next: Digits<'_>, assumption: Option<Assumption>, tokens: &mut Vec<Token>) -> bool {
    let (more, digits, rest) = next;
    let size = if digits == 1 { 10 } else { 100 };
    let may_be_year = more > year % size;
    // EDTF's seasons, in the years when they are also a near year.
    let may_be_season = year >= 2000 && (21..=24).contains(&more) && more - year % 100 > 3;
    let may_be_month = !may_be_year || assumption == Some(Assumption::Month) || is_among_months(rest, tokens);
    match month(more) {
        Some(month) if may_be_month => tokens.push(Figures { year, month: Some(month), day: None }),
        _ if more == 0 && digits == 2 && year % 100 < 90 => tokens.push(Year(year)),
        _ if may_be_year && more > 12 && !may_be_season => {
            tokens.extend([Year(year), To, Year(year - year % size + more)])
        }
        _ => return false,
    }
    true
}

/// A range has only two ends, so in `1901-02/1901-05` each is a month.
fn is_among_months(rest: &str, before: &[Token]) -> bool {
    let is_start =
        rest.strip_prefix('/').and_then(number).is_some_and(|(_, digits, after)| digits == 4 && after.starts_with('-'));
    is_start || matches!(before, [.., Figures { month: Some(_), .. }, Slash | To])
}
