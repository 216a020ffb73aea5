//! Finds a slip of punctuation by trying small changes until the parser is content.

use super::slips::Slip;
use super::tokens::{Kind, Token};

/// The parser notices a slip only some tokens later.
const TOKENS_BACK: usize = 12;
/// A change that does not mend the whole query counts if the parser then gets so many tokens further.
const TOKENS_FURTHER: usize = 6;

const END_WITH_STOP: &str = "end each pattern with a full stop";
const SEMICOLON: &str = "a semicolon goes on with the same subject, and a full stop ends the pattern";
/// A sign, what it is replaced with, and what to say.
const REPLACEMENTS: [(&str, &str, &str, &str); 8] = [
    (",", "", "this comma does not belong here", "delete it; variables are separated by spaces"),
    (";", ".", "this semicolon should be a full stop", SEMICOLON),
    (".", ";", "this full stop should be a semicolon", SEMICOLON),
    (",", ".", "this comma should be a full stop", END_WITH_STOP),
    (",", ";", "this comma should be a semicolon", SEMICOLON),
    (".", "", "this full stop does not belong here", "delete it"),
    (";", "", "this semicolon does not belong here", "delete it"),
    ("<>", "!=", "<> is no operator", "write !="),
];
/// What is put after a token, and what to say.
const INSERTIONS: [(&str, &str, &str); 6] = [
    (".", "a full stop is missing here", END_WITH_STOP),
    (";", "a semicolon is missing here", SEMICOLON),
    ("?any", "a term is missing here", "a pattern has a subject, a predicate and an object"),
    (",", "a comma is missing here", "separate the arguments of a function with commas"),
    ("AS ?any", "AS and a name are missing here", "write (COUNT(?record) AS ?records)"),
    ("AS", "AS is missing here", "write (COUNT(?record) AS ?records)"),
];

/// `failure` says at which offset the parser refuses a text, if it does.
pub fn by_trying(
    text: &str,
    tokens: &[Token<'_>],
    refused_at: usize,
    failure: &dyn Fn(&str) -> Option<usize>,
) -> Option<Slip> {
    let end = (tokens.partition_point(|token| token.start < refused_at) + 1).min(tokens.len());
    let near = &tokens[end.saturating_sub(TOKENS_BACK)..end];
    let replacements = REPLACEMENTS.iter().flat_map(|(sign, new, what, help)| {
        near.iter().rev().filter(|token| token.is(sign)).map(|token| (token.start..token.end(), *new, *what, *help))
    });
    // The end of a line is the likeliest place.
    let mut ends = Vec::from_iter(
        near.iter().rev().filter(|token| token.kind != Kind::Sign || token.is_among(") ]")).map(Token::end),
    );
    ends.sort_by_key(|end| !text[*end..].trim_start_matches([' ', '\t']).starts_with(['\n', '\r', '#']));
    let insertions =
        INSERTIONS.iter().flat_map(|(new, what, help)| ends.iter().map(|end| (*end..*end, *new, *what, *help)));
    let (far_enough, mut next_best) = (tokens.get(end + TOKENS_FURTHER).map(|token| token.start), None);
    for (range, new, what, help) in replacements.chain(insertions) {
        let slip = Slip::new(range.start, what, help);
        match failure(&format!("{} {new} {}", &text[..range.start], &text[range.end..])) {
            None => return Some(slip),
            Some(offset) if far_enough.is_some_and(|far| offset > far) => next_best = next_best.or(Some(slip)),
            Some(_) => {}
        }
    }
    next_best
}
