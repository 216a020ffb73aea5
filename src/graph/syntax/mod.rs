//! SPARQL as text: what is wrong with it, and whether it is safe to parse at all.

mod repair;
mod slips;
pub(super) mod tokens;

use spargebra::SparqlSyntaxError;

use crate::error::Error;
use crate::machine::limits;
use crate::text::{TextFile, collapse, shorten};
use slips::Slip;
use tokens::{Kind, tokens};

/// Trying repairs parses a text up to a hundred times, and nested brackets are slow to parse.
const LONGEST_REPAIRED: usize = 20_000;
const DEEPEST_REPAIRED: usize = 6;

/// The parser says `error at LINE:COLUMN: expected …`. Gives that as an offset, and what it expected.
fn place_of(error: &SparqlSyntaxError, text: &str) -> Option<(usize, String)> {
    let said = error.to_string();
    let (place, expected) = said.strip_prefix("error at ")?.split_once(": ")?;
    let (line, column) = place.split_once(':')?;
    let (line, column) = (line.parse::<usize>().ok()?.checked_sub(1)?, column.parse::<usize>().ok()?.checked_sub(1)?);
    let start: usize = text.split_inclusive('\n').take(line).map(str::len).sum();
    Some((text[start..].char_indices().nth(column).map_or(text.len(), |(at, _)| start + at), expected.to_owned()))
}

/// Names the slip that made the parser refuse a file. `parse` is that parser, and `prefixes` need no declaring.
pub fn syntax_error(
    file: &TextFile,
    error: &SparqlSyntaxError,
    prefixes: &[&str],
    parse: &dyn Fn(&str) -> Option<SparqlSyntaxError>,
) -> Error {
    let (text, tokens) = (&file.text, Vec::from_iter(tokens(&file.text)));
    if tokens.is_empty() {
        return Error::input("it holds no SPARQL").in_file(&file.name).with_help("was it saved whole?");
    }
    let Some((offset, expected)) = place_of(error, text) else { return Error::input(error).in_file(&file.name) };
    let depths = tokens.iter().scan(0_usize, |depth, token| {
        *depth = (*depth + usize::from(token.is_among("( ["))).saturating_sub(usize::from(token.is_among(") ]")));
        Some(*depth)
    });
    let (is_short, is_shallow) =
        (text.len() <= LONGEST_REPAIRED, depths.max().is_none_or(|most| most <= DEEPEST_REPAIRED));
    let failure = |text: &str| parse(text).map(|error| place_of(&error, text).map_or(0, |(offset, _)| offset));
    let diagnose = || {
        slips::in_words(&tokens, prefixes)
            .or_else(|| slips::in_brackets(text, &tokens))
            .or_else(|| slips::in_clauses(&tokens))
            .or_else(|| is_shallow.then(|| repair::by_trying(text, &tokens, offset, &failure))?)
    };
    let slip = if is_short {
        diagnose()
    } else {
        slips::in_words(&tokens[..tokens.partition_point(|token| token.start <= offset)], prefixes)
    };
    let Slip { offset, what, help } = slip.unwrap_or_else(|| {
        let is_bound_twice = expected.contains("overrides") || expected.contains("overriding");
        let help = if is_bound_twice {
            "AS must name a variable that is not used yet".to_owned()
        } else {
            shorten(&collapse(&expected), 120).into_owned()
        };
        Slip::new(offset, "the fault is at or before the mark", help)
    });
    let before = text[..offset].rsplit('\n').next().unwrap_or_default();
    let (column, line) = (before.chars().count(), text[offset - before.len()..].lines().next().unwrap_or_default());
    let start = column.saturating_sub(60);
    let shown = line.chars().skip(start).take(120).collect::<String>().replace(char::is_control, " ");
    let message = format!("this is not valid SPARQL: {what}\n  {shown}\n  {}^", " ".repeat(column - start));
    file.locate(offset, Error::input(message).with_help(help))
}

/// True if its first keyword after the prefixes is that of a query, and not of an update.
pub fn starts_a_query(text: &str) -> bool {
    const OF_QUERIES: &str = "SELECT ASK CONSTRUCT DESCRIBE";
    let first = tokens(text).find(|token| token.is_among(OF_QUERIES) || token.is_among("INSERT DELETE WITH"));
    first.is_some_and(|token| token.is_among(OF_QUERIES))
}

/// The parser and the optimiser recurse once for each bracket within a bracket, and for each operator of a chain.
pub fn check_size(text: &str) -> Result<(), (usize, Error)> {
    let (mut depth, mut operators) = (0_usize, 0);
    for token in tokens(text) {
        match (token.kind, token.text) {
            (Kind::Word, word) => {
                operators += usize::from(token.is_among("FILTER BIND AS")) + word.matches('-').count()
            }
            (Kind::Sign, "{") => (depth, operators) = (depth + 1, operators + 1),
            (Kind::Sign, "(" | "[") => depth += 1,
            (Kind::Sign, ")" | "]" | "}") => depth = depth.saturating_sub(1),
            (Kind::Sign, "+" | "-" | "*" | "/" | "!" | "&" | "|") => operators += 1,
            // The operations of an update stand side by side.
            (Kind::Sign, ";") if depth == 0 => operators = 0,
            _ => {}
        }
        let help = "give long lists with VALUES, or many changes in one INSERT DATA";
        let refuse = |message: String| Err((token.start, Error::input(message).with_help(help)));
        if depth > limits::EXPRESSION_NESTING {
            return refuse(format!("brackets are nested past the limit of {} levels", limits::EXPRESSION_NESTING));
        }
        if operators > limits::QUERY_OPERATORS {
            return refuse(format!("it has more than the limit of {} operators and groups", limits::QUERY_OPERATORS));
        }
    }
    Ok(())
}
