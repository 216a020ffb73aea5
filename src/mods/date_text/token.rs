//! Cuts the wording of a date into tokens.

use super::numeral::{self, Assumption};
use super::words::Token::{self, *};
use super::words::{self, LONGEST_PHRASE};

/// The tokens of folded text. None if any word of it is not known, for that word may change the meaning.
pub(super) fn tokens(text: &str, assumption: Option<Assumption>) -> Option<Vec<Token>> {
    let mut tokens = Vec::with_capacity(12);
    let text = if text.contains(['[', ']', '<', '>']) {
        tokens.push(Remark);
        &without_brackets(text)
    } else {
        text
    };
    let mut rest = text;
    while let Some(first) = rest.chars().next() {
        if let Some(after) = rest.strip_prefix("(c)") {
            tokens.push(Copyright);
            rest = after;
        } else if let Some(after) = word(rest, &mut tokens) {
            rest = after;
        } else if first.is_ascii_digit() {
            rest = numeral::read(rest, assumption, &mut tokens)?;
        } else {
            rest = &rest[first.len_utf8()..];
            match first {
                '-' if tokens.last() == Some(&To) => {}
                '-' => tokens.push(To),
                '/' => tokens.push(Slash),
                ',' => tokens.push(Comma),
                '&' | ';' | '|' => tokens.push(And),
                '?' => tokens.push(QuestionMark),
                // Between two dates, a tilde is East Asia's dash.
                '~' if starts_with_digit(rest.trim_start()) && tokens.iter().any(|token| *token != Remark) => {
                    tokens.push(To)
                }
                '~' => tokens.push(Circa),
                '©' => tokens.push(Copyright),
                '℗' => tokens.extend([Copyright, Remark]),
                ' ' | '.' | ':' | '(' | ')' | '"' | '\'' => {}
                _ => return None,
            }
        }
    }
    Some(tokens)
}

/// Brackets separate words, except within a year, as in `186[5]` and `[19]22`, and after the `c` of `c[1916]`.
fn without_brackets(text: &str) -> String {
    let mut plain = String::with_capacity(text.len());
    let mut pieces = text.split(['[', ']', '<', '>']).peekable();
    while let Some(piece) = pieces.next() {
        plain += piece;
        let next = pieces.peek().copied().unwrap_or_default();
        let before = plain.bytes().rev().take_while(u8::is_ascii_digit).count();
        let after = next.bytes().take_while(u8::is_ascii_digit).count();
        let is_within_year = before > 0 && after > 0 && before + after == 4;
        let is_masked = matches!(before, 2 | 3) && next.starts_with(['-', '?']);
        if !is_within_year && !is_masked && plain != "c" {
            plain.push(' ');
        }
    }
    plain
}

/// Reads the word or phrase that the text starts with, and gives what follows it.
fn word<'t>(text: &'t str, tokens: &mut Vec<Token>) -> Option<&'t str> {
    if let Some((token, rest)) = phrase(text) {
        tokens.push(token);
        return Some(rest);
    }
    let (word, rest) = letters(text);
    let is_before_number = starts_with_digit(rest.trim_start_matches([' ', '.']));
    let is_joined = starts_with_digit(rest);
    let is_decade = rest.get(4..).is_some_and(|ending| ending.starts_with(['s', '\'']));
    let follows_ordinal = matches!(tokens[..], [.., Ordinal(_) | Roman(_)] | [.., Ordinal(_), To]);
    let follows_something = tokens.iter().any(|token| !matches!(token, Remark | Filler));
    match word {
        "" => return None,
        "c" | "s" if follows_ordinal && !is_before_number => tokens.push(Century),
        // Catalogues write `c1916` for a copyright, and `c.1916` for circa.
        "c" if is_joined && !is_decade => tokens.push(Copyright),
        "p" if is_joined => tokens.extend([Copyright, Remark]),
        "c" if rest.starts_with(' ') => tokens.extend([Circa, Remark]),
        "c" => tokens.push(Circa),
        // Between dates it is "to" in the Romance languages.
        "a" | "au" | "al" if follows_something && is_before_number => tokens.push(To),
        "s" if tokens.is_empty() && rest.starts_with('.') => tokens.push(Century),
        _ => {
            let (token, rest) = roman(text)?;
            tokens.push(token);
            return Some(rest);
        }
    }
    Some(rest)
}

pub(super) fn starts_with_digit(text: &str) -> bool {
    text.starts_with(|first: char| first.is_ascii_digit())
}

fn letters(text: &str) -> (&str, &str) {
    text.split_at(text.find(|character: char| !character.is_alphabetic()).unwrap_or(text.len()))
}

/// The longest known phrase at the start of the text.
fn phrase(text: &str) -> Option<(Token, &str)> {
    // `1st half` is the only kind that starts with a digit.
    let digits = usize::from(matches!(text.as_bytes(), [b'1'..=b'4', b's' | b'n' | b'r' | b't', ..]));
    let (first, mut rest) = letters(&text[digits..]);
    if first.is_empty() {
        return None;
    }
    let mut phrase = text[..digits + first.len()].to_owned();
    let mut longest = words::meaning(&phrase).map(|token| (token, rest));
    for _ in 1..LONGEST_PHRASE {
        let (word, after) = letters(rest.trim_start_matches([' ', '.', '-']));
        if word.is_empty() {
            break;
        }
        phrase.extend(["_", word]);
        rest = after;
        longest = words::meaning(&phrase).map(|token| (token, rest)).or(longest);
    }
    longest
}

/// A year, which printers break up as `M. DCC. XLVIII`, or a smaller numeral such as the `XIXe` of a century.
fn roman(text: &str) -> Option<(Token, &str)> {
    let (word, mut rest) = letters(text);
    if let Some(nth) = ["eme", "e", "th"].iter().find_map(|ending| words::roman(word.strip_suffix(ending)?)) {
        return Some((Ordinal(nth), rest));
    }
    let (mut numeral, mut value) = (word.to_owned(), words::roman(word)?);
    while value >= 1000 {
        let (more, after) = letters(rest.trim_start_matches([' ', '.', ',']));
        numeral += more;
        match words::roman(&numeral) {
            Some(longer) if !more.is_empty() => (value, rest) = (longer, after),
            _ => break,
        }
    }
    // Letters such as `MD` and `mix` are more often something else.
    let is_year = value >= 1400 && (numeral.len() > 2 || value == 2000) && numeral != "mmm";
    Some((if is_year { Year(value) } else { Roman(value) }, rest))
}
