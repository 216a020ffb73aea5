//! Settles the tokens whose meaning depends on their neighbours, so the grammar meets only dates and separators.

use super::edtf::LATEST_YEAR;
use super::words::Token::{self, *};

/// The tokens with corrections made and asides taken out, and true if an aside or corrected wording was left out.
pub(super) fn tidied(mut tokens: Vec<Token>) -> Option<(Vec<Token>, bool)> {
    let mut says_more = tokens.iter().any(|token| matches!(token, Remark | Part | ThatIs));
    tokens.retain(|token| !matches!(token, Remark | Filler));
    // `undated, circa 1920` says that the date is the cataloguer's.
    if let [Unknown, next, ..] = tokens[..]
        && !matches!(next, To | Slash)
    {
        tokens.remove(0);
        says_more = true;
    }
    if let [.., Comma | And, Unknown] = tokens[..] {
        tokens.pop();
        says_more = true;
    }
    while tokens.pop_if(|last| matches!(last, Comma | And | Slash)).is_some() {}
    while let Some(Comma) = tokens.first() {
        tokens.remove(0);
    }
    remove_parts(&mut tokens)?;
    remove_false_separators(&mut tokens);
    apply_corrections(&mut tokens)?;
    read_centuries(&mut tokens)?;
    read_eras(&mut tokens)?;
    Some((tokens, says_more))
}

/// `early to mid-1920s` is read as the whole decade.
fn remove_parts(tokens: &mut Vec<Token>) -> Option<()> {
    while let Some(at) = tokens.iter().position(|token| *token == Part) {
        match tokens[at..] {
            // When "after the early 1920s" begins is anyone's guess.
            _ if tokens.iter().any(|token| matches!(token, Before | After)) => return None,
            [Part, To | Slash | Or | And, Part, ..] | [Part, To, _, ..] => drop(tokens.drain(at..at + 2)),
            _ => drop(tokens.remove(at)),
        }
    }
    Some(())
}

/// The hyphens of `pre-1750`, `19th-century` and `1968-Mar` make no range, and `, and` is only one separator.
fn remove_false_separators(tokens: &mut Vec<Token>) {
    if let [Year(_), To | Slash, Month(_)] | [Month(_), To | Slash, Year(_)] = tokens[..] {
        tokens.remove(1);
    } else if let [Year(_), To | Slash, Month(_), To | Slash, Number { .. }]
    | [Month(_), To | Slash, Number { .. }, To | Slash, Year(_)] = tokens[..]
    {
        tokens.retain(|token| !matches!(token, To | Slash));
    }
    for at in (0..tokens.len()).rev() {
        match tokens[at..] {
            [Before | After | Circa, To, ..] if at == 0 || tokens[at] != Circa => drop(tokens.remove(at + 1)),
            [To, Century, ..]
            | [Comma, Comma | And | Or | ThatIs | OrLater | OrEarlier, ..]
            | [Comma, Circa | Probably] => drop(tokens.remove(at)),
            _ => {}
        }
    }
}

/// `1893 [i.e. 1894]` corrects one part, and `3 May 1893 [i.e. 4 May 1893]` the whole.
fn apply_corrections(tokens: &mut Vec<Token>) -> Option<()> {
    while let Some(at) = tokens.iter().position(|token| *token == ThatIs) {
        let start = tokens[..at].iter().rposition(|token| matches!(token, To | And | Or)).map_or(0, |last| last + 1);
        let is_one_part = matches!(
            tokens[at + 1..],
            [_] | [_, To | Comma | QuestionMark, ..]
                | [Number { .. } | Month(_), Year(_)]
                | [Number { .. }, Month(_), Year(_)]
        );
        let from = match (tokens[..at].last()?, tokens.get(at + 1)?) {
            (Year(_), Year(_)) | (Month(_), Month(_)) | (Number { .. }, Number { .. }) if is_one_part => at - 1,
            _ => start,
        };
        // Of a whole range that is corrected, nothing stays.
        let is_range_for_range = start > 0 && tokens[at..].contains(&To);
        tokens.drain(if is_range_for_range { 0 } else { from }..=at);
    }
    Some(())
}

/// `19th century`, `siglo XIX`, and both ordinals of `17th or 18th century`.
fn read_centuries(tokens: &mut Vec<Token>) -> Option<()> {
    if !tokens.contains(&Century) {
        return Some(());
    }
    for token in tokens.iter_mut() {
        match *token {
            Month(_) | BeforeEra => return None,
            Ordinal(nth @ 1..=21) | Roman(nth @ 1..=21) | Number { value: nth @ 1..=21, .. } => {
                *token = Years { first: (nth - 1) * 100, count: 100 }
            }
            _ => {}
        }
    }
    let is_century = |token: &Token| matches!(token, Years { count: 100, .. });
    let is_named = |at: usize| tokens[at.saturating_sub(1)..].iter().take(3).any(is_century);
    if (0..tokens.len()).any(|at| tokens[at] == Century && !is_named(at)) {
        return None;
    }
    tokens.retain(|token| !matches!(token, Century | CommonEra));
    Some(())
}

/// Turns numbers that have an era into years. Fails on an unlikely year that has no era.
fn read_eras(tokens: &mut Vec<Token>) -> Option<()> {
    // `A.D. 79` as `79 A.D.`
    for at in (1..tokens.len()).rev() {
        if let [CommonEra | BeforeEra, Year(_) | Number { .. }] = tokens[at - 1..=at] {
            tokens.swap(at - 1, at);
        }
    }
    let has_month = tokens.iter().any(|token| matches!(token, Month(_)));
    let mut era = None;
    for at in (0..tokens.len()).rev() {
        let is_beside_era = matches!(tokens.get(at + 1), Some(CommonEra | BeforeEra));
        match (tokens[at], era) {
            (token @ (CommonEra | BeforeEra), _) => era = Some(token),
            (Number { .. }, _) if has_month && !is_beside_era => {}
            (Year(0) | Number { value: 0, .. }, _) => return None,
            // EDTF has a year 0, which is 1 BC.
            (Year(year) | Number { value: year @ ..=9999, .. }, Some(BeforeEra)) => tokens[at] = Year(1 - year),
            (Year(year @ ..=LATEST_YEAR) | Number { value: year @ ..=999, .. }, Some(_)) => tokens[at] = Year(year),
            (Years { .. } | Figures { .. }, Some(BeforeEra)) => return None,
            (Year(year) | Figures { year, .. }, _) if !(1000..=LATEST_YEAR).contains(&year) => return None,
            (Years { first, count }, _) if first >= LATEST_YEAR || (first < 1000 && count == 10) => return None,
            _ => {}
        }
    }
    tokens.retain(|token| !matches!(token, CommonEra | BeforeEra));
    Some(())
}
