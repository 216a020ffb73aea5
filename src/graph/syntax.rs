//! SPARQL as text: where a fault lies, and whether it is safe to parse at all.

use spargebra::SparqlSyntaxError;

use crate::error::Error;
use crate::machine::limits;
use crate::text::{TextFile, shorten};

/// The parser says `error at LINE:COLUMN: expected …`.
pub fn syntax_error(file: &TextFile, error: &SparqlSyntaxError) -> Error {
    if file.text.lines().map(str::trim).all(|line| line.is_empty() || line.starts_with('#')) {
        return Error::input("it holds no SPARQL").in_file(&file.name).with_help("was it saved whole?");
    }
    let said = error.to_string();
    let located = || {
        let (place, expected) = said.strip_prefix("error at ")?.split_once(": ")?;
        let (line, column) = place.split_once(':')?;
        let (line, column) = (line.parse::<usize>().ok()?, column.parse::<usize>().ok()?.checked_sub(1)?);
        let text = file.text.lines().nth(line.checked_sub(1)?).unwrap_or_default();
        let start = column.saturating_sub(60);
        let shown = text.chars().skip(start).take(120).collect::<String>().replace(char::is_control, " ");
        let help = if expected.contains("Prefix not found") {
            "declare the prefix with PREFIX, or check its spelling".to_owned()
        } else if text.contains(['“', '”', '‘', '’', '\u{a0}']) {
            "the line has curly quotes or a no-break space; type plain ones".to_owned()
        } else {
            format!("the fault is at or just before the mark; {}", shorten(&crate::text::collapse(expected), 120))
        };
        let message = format!("this is not valid SPARQL\n  {shown}\n  {}^", " ".repeat(column - start));
        Some(Error::input(message).at(&file.name, line).with_help(help))
    };
    located().unwrap_or_else(|| Error::input(&said).in_file(&file.name))
}

/// True if its first keyword after the prefixes is that of a query, and not of an update.
pub fn starts_a_query(text: &str) -> bool {
    let lines = text.lines().filter(|line| !line.trim_start().starts_with('#'));
    let mut words = lines.flat_map(|line| line.split(|letter: char| letter.is_whitespace() || "{(*?".contains(letter)));
    let is_query = |word: &str| match word.to_ascii_uppercase().as_str() {
        "SELECT" | "ASK" | "CONSTRUCT" | "DESCRIBE" => Some(true),
        "INSERT" | "DELETE" | "WITH" => Some(false),
        _ => None,
    };
    words.find_map(is_query).unwrap_or(false)
}

/// The parser and the optimiser recurse once for each bracket within a bracket, and for each operator of a chain.
pub fn check_size(text: &str) -> Result<(), (usize, Error)> {
    let (mut depth, mut operators, mut at) = (0_usize, 0, 0);
    while let Some(first) = text[at..].chars().next() {
        let rest = &text[at..];
        let until = |ends: &dyn Fn(char) -> bool| {
            rest[first.len_utf8()..].find(ends).map_or(rest.len(), |end| end + first.len_utf8())
        };
        let mut length = first.len_utf8();
        match first {
            '#' => length = until(&|next| next == '\n'),
            '"' | '\'' => length = quoted_length(rest),
            '<' => {
                let end = until(&|next| next <= ' ' || "<>\"{}|^`".contains(next));
                let is_iri = rest[end..].starts_with('>') && end < 2048 && rest[..end].matches('(').count() < 8;
                length = if is_iri { end + 1 } else { 1 };
            }
            '?' | '$' => length = until(&|next| !(next.is_alphanumeric() || next == '_')),
            _ if first.is_alphabetic() || first == ':' => {
                length = until(&|next| !(next.is_alphanumeric() || "_-:%".contains(next)));
                let word = &rest[..length];
                let is_clause = ["FILTER", "BIND", "AS"].iter().any(|keyword| word.eq_ignore_ascii_case(keyword));
                operators += usize::from(is_clause) + if word.contains(':') { 0 } else { word.matches('-').count() };
            }
            '{' => (depth, operators) = (depth + 1, operators + 1),
            '(' | '[' => depth += 1,
            ')' | ']' | '}' => depth = depth.saturating_sub(1),
            '+' | '-' | '*' | '/' | '!' | '&' | '|' => operators += 1,
            _ => {}
        }
        let help = "give long lists with VALUES, or many changes in one INSERT DATA";
        let refuse = |message: String| Err((at, Error::input(message).with_help(help)));
        if depth > limits::EXPRESSION_NESTING {
            return refuse(format!("brackets are nested past the limit of {} levels", limits::EXPRESSION_NESTING));
        }
        if operators > limits::QUERY_OPERATORS {
            return refuse(format!("it has more than the limit of {} operators and groups", limits::QUERY_OPERATORS));
        }
        // The operations of an update stand side by side.
        operators = if first == ';' && depth == 0 { 0 } else { operators };
        at += length;
    }
    Ok(())
}

fn quoted_length(text: &str) -> usize {
    let bytes = text.as_bytes();
    let quotes = &bytes[..if bytes.starts_with(&[bytes[0]; 3]) { 3 } else { 1 }];
    let mut at = quotes.len();
    while at < bytes.len() && !bytes[at..].starts_with(quotes) {
        at += if bytes[at] == b'\\' { 2 } else { 1 };
    }
    (at + quotes.len()).min(bytes.len())
}
