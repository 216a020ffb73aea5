//! The slips that the words and brackets of a query show by themselves.

use super::tokens::{Kind, Token};
use crate::text::{did_you_mean, nearest, shorten};

const KEYWORDS: &str = "SELECT CONSTRUCT DESCRIBE ASK WHERE PREFIX BASE FROM NAMED DISTINCT REDUCED AS OPTIONAL UNION \
    MINUS GRAPH FILTER BIND VALUES UNDEF SERVICE SILENT LATERAL NOT IN EXISTS GROUP BY HAVING ORDER ASC DESC LIMIT OFFSET \
    SEPARATOR INSERT DELETE DATA WITH USING LOAD CLEAR CREATE DROP ADD MOVE COPY INTO TO DEFAULT ALL a true false";
const AGGREGATES: &str = "COUNT SUM MIN MAX AVG SAMPLE GROUP_CONCAT";
const FUNCTIONS: &str = "STR LANG LANGMATCHES DATATYPE BOUND IRI URI BNODE RAND ABS CEIL FLOOR ROUND CONCAT STRLEN UCASE \
    LCASE ENCODE_FOR_URI CONTAINS STRSTARTS STRENDS STRBEFORE STRAFTER YEAR MONTH DAY HOURS MINUTES SECONDS TIMEZONE TZ NOW \
    UUID STRUUID MD5 SHA1 SHA256 SHA384 SHA512 COALESCE IF STRLANG STRDT sameTerm isIRI isURI isBLANK isLITERAL isNUMERIC \
    REGEX SUBSTR REPLACE ADJUST";
/// What SQL and spreadsheets call it, and what SPARQL does.
const OTHER_WORDS: [(&str, &str); 10] = [
    ("AND", "&&"),
    ("OR", "||"),
    ("LIKE", "CONTAINS(…)"),
    ("LOWER LOWERCASE TOLOWER", "LCASE"),
    ("UPPER UPPERCASE TOUPPER", "UCASE"),
    ("LEN LENGTH", "STRLEN"),
    ("STARTSWITH", "STRSTARTS"),
    ("ENDSWITH", "STRENDS"),
    ("SORT ORDERBY", "ORDER BY"),
    ("GROUPBY", "GROUP BY"),
];
const LAST_CLAUSES: [&str; 4] = ["GROUP", "HAVING", "ORDER", "LIMIT OFFSET"];

pub struct Slip {
    pub offset: usize,
    pub what: String,
    pub help: String,
}

impl Slip {
    pub fn new(offset: usize, what: impl Into<String>, help: impl Into<String>) -> Self {
        Self { offset, what: what.into(), help: help.into() }
    }
}

/// The first fault of a single word or sign. `prefixes` need no declaring.
pub fn in_words(tokens: &[Token<'_>], prefixes: &[&str]) -> Option<Slip> {
    let declared =
        tokens.windows(2).filter(|pair| pair[0].is("PREFIX")).filter_map(|pair| pair[1].text.strip_suffix(':'));
    let prefixes = Vec::from_iter(declared.chain(prefixes.iter().copied()));
    (0..tokens.len()).find_map(|at| in_word(tokens, at, &prefixes))
}

fn in_word(tokens: &[Token<'_>], at: usize, prefixes: &[&str]) -> Option<Slip> {
    let (token, before) = (&tokens[at], at.checked_sub(1).map(|before| &tokens[before]));
    let (text, next_is) =
        (shorten(token.text, 60), |words| tokens.get(at + 1).is_some_and(|next| next.is_among(words)));
    let (follows, slip) = (
        |words| before.is_some_and(|before| before.is_among(words)),
        |what: &str, help: &str| Some(Slip::new(token.start, what, help)),
    );
    let is_joined = before.is_some_and(|before| before.end() == token.start);
    match token.kind {
        Kind::UnclosedText => {
            slip("this quotation mark is never closed", "end the text with the same mark, on the same line")
        }
        Kind::Sign if token.text.contains(['“', '”', '„', '‘', '’']) => {
            slip("it has curly quotes", "type straight ones: \"")
        }
        Kind::Sign if token.text.contains(char::is_whitespace) => slip("it has a no-break space", "type a plain space"),
        Kind::Sign if token.is("/") && next_is("/ *") => slip("this is no comment", "a comment starts with #"),
        Kind::Sign if token.is("=") && next_is("=") => slip("== is no operator", "compare with a single ="),
        Kind::Language if token.is("@prefix") => {
            slip("@prefix belongs to Turtle", "write PREFIX, with no full stop at the end")
        }
        Kind::Name if tokens.get(at + 1..at + 3).is_some_and(|next| next.iter().all(|sign| sign.is("/"))) => {
            match follows("<") {
                true => slip("the < of this IRI is never closed", "end it with >, and write a space in it as %20"),
                false => slip("this IRI lacks its angle brackets", "write it as <http://…>"),
            }
        }
        Kind::Name | Kind::Word if follows("PREFIX") && !token.text.ends_with(':') => {
            slip("a prefix ends with a colon", "write PREFIX ex: <http://example.org/>")
        }
        Kind::Name => {
            let prefix = token.text.split(':').next().filter(|prefix| *prefix != "_" && !prefixes.contains(prefix))?;
            let guess = did_you_mean(prefix, prefixes.iter().copied());
            slip(
                &format!("the prefix {prefix}: is not declared"),
                &format!("{guess}Check its spelling, or declare the prefix with PREFIX"),
            )
        }
        // The rest of a name such as `ex:a.b`.
        Kind::Word if is_joined && follows(". \\") => None,
        Kind::Word if ![KEYWORDS, AGGREGATES, FUNCTIONS].iter().any(|words| token.is_among(words)) => {
            let what = format!("{text} is no {}", if next_is("(") { "function" } else { "keyword" });
            slip(&what, &advice_on_word(token, next_is("("), tokens))
        }
        Kind::Word if token.is_among("ORDER GROUP") && !next_is("BY") => {
            slip(&format!("BY is missing after {text}"), &format!("write {text} BY"))
        }
        Kind::Word if token.is_among("ASC DESC") && !next_is("(") => {
            slip(&format!("{text} needs round brackets"), &format!("write ORDER BY {text}(?name)"))
        }
        Kind::Word if token.is_among("WHERE OPTIONAL UNION MINUS EXISTS") && !next_is("{") => {
            slip(&format!("{{ is missing after {text}"), "put its patterns in curly brackets")
        }
        Kind::Word if token.is("SELECT") && next_is("WHERE {") => {
            slip("SELECT names no variable", "name some, or write SELECT *")
        }
        Kind::Variable | Kind::Sign if follows("FILTER BIND") && !token.is("(") => {
            slip("round brackets are missing here", "write FILTER(?a = 1), or BIND(1 AS ?a)")
        }
        _ => None,
    }
}

fn advice_on_word(word: &Token<'_>, is_called: bool, tokens: &[Token<'_>]) -> String {
    let functions = [AGGREGATES, FUNCTIONS, "FILTER BIND HAVING VALUES SELECT DESC"];
    let known =
        if is_called { &functions[..] } else { &[KEYWORDS] }.iter().flat_map(|words| words.split_ascii_whitespace());
    let text = shorten(word.text, 60);
    if tokens.iter().any(|other| other.kind == Kind::Variable && other.text[1..] == *word.text) {
        return format!("a variable starts with a question mark: ?{text}");
    } else if let Some((_, ours)) = OTHER_WORDS.iter().find(|(theirs, _)| word.is_among(theirs)) {
        return format!("write {ours}");
    }
    match nearest(word.text, known) {
        Some((near, likeness)) if likeness > 0.75 => format!("did you mean {near}?"),
        _ if is_called => "check its spelling".to_owned(),
        _ => format!("write a variable as ?{text}, a text as \"{text}\", and a term with its prefix"),
    }
}

/// A bracket that is never closed, or that closes nothing.
pub fn in_brackets(text: &str, tokens: &[Token<'_>]) -> Option<Slip> {
    let closer = |opener: &Token<'_>| {
        if opener.is("(") {
            ")"
        } else if opener.is("[") {
            "]"
        } else {
            "}"
        }
    };
    let unclosed = |opener: &Token<'_>| {
        Slip::new(
            opener.start,
            format!("this {} is never closed", opener.text),
            format!("add the missing {}", closer(opener)),
        )
    };
    let line_before = |token: &Token<'_>| text[..token.start].rsplit('\n').next().unwrap_or_default();
    let indent = |token: &Token<'_>| line_before(token).len() - line_before(token).trim_start().len();
    // Counting alone would blame the outermost. One that is closed further left than it was opened is likelier.
    let (mut open, mut suspect) = (Vec::<&Token<'_>>::new(), None);
    for token in tokens.iter().filter(|token| token.kind == Kind::Sign) {
        if token.is_among("( [ {") {
            open.push(token);
        } else if token.is_among(") ] }") {
            match open.pop() {
                Some(opener) if token.is(closer(opener)) => {
                    let starts_line = text[..token.start].trim_end_matches([' ', '\t']).ends_with('\n');
                    suspect = suspect.or_else(|| (starts_line && indent(token) < indent(opener)).then_some(opener));
                }
                Some(opener) if !opener.is("{") => return Some(unclosed(opener)),
                _ => {
                    return Some(Slip::new(
                        token.start,
                        format!("this {} closes nothing", token.text),
                        "delete it, or add its opening bracket",
                    ));
                }
            }
        }
    }
    open.last().map(|last| unclosed(suspect.filter(|_| last.is("{")).unwrap_or(last)))
}

/// The tokens that stand outside all brackets, with those brackets, until a bracket closes that was not opened.
fn outermost<'t, 'a>(tokens: &'t [Token<'a>]) -> impl Iterator<Item = (usize, &'t Token<'a>)> {
    let mut depth = 0_isize;
    let with_depth = tokens.iter().enumerate().map(move |(at, token)| {
        depth -= isize::from(token.is_among(") ] }"));
        let outside = depth;
        depth += isize::from(token.is_among("( [ {"));
        (outside, at, token)
    });
    with_depth.take_while(|(depth, ..)| *depth >= 0).filter(|(depth, ..)| *depth == 0).map(|(_, at, token)| (at, token))
}

/// A fault in the columns or the last clauses of a SELECT. The brackets must be sound.
pub fn in_clauses(tokens: &[Token<'_>]) -> Option<Slip> {
    (0..tokens.len()).filter(|at| tokens[*at].is("SELECT")).find_map(|at| in_select(&tokens[at + 1..]))
}

fn in_select(tokens: &[Token<'_>]) -> Option<Slip> {
    let outer = Vec::from_iter(outermost(tokens));
    let [body, end] = ["{", "}"].map(|sign| outer.iter().position(|(_, token)| token.is(sign)));
    let (columns, last) = (&outer[..body?], &outer[end?..]);
    if let Some((_, comma)) = columns.iter().find(|(_, token)| token.is(",")) {
        return Some(Slip::new(
            comma.start,
            "this comma does not belong here",
            "separate the columns with spaces alone",
        ));
    }
    let is_formula = |token: &Token<'_>| token.is_among(AGGREGATES) || token.is_among(FUNCTIONS) || token.is("AS");
    if let Some((_, token)) = columns.iter().find(|(_, token)| is_formula(token)) {
        let help = "put it in round brackets with a name, as in (COUNT(?record) AS ?records)";
        return Some(Slip::new(token.start, "a column that is worked out needs its own brackets and AS", help));
    }
    let rank = |token: &Token<'_>| LAST_CLAUSES.iter().position(|words| token.is_among(words));
    let inner = &tokens[outer[body?].0 + 1..];
    if let Some((_, token)) =
        outermost(inner).find(|(_, token)| rank(token).is_some()).filter(|_| !inner[0].is("SELECT"))
    {
        return Some(Slip::new(
            token.start,
            format!("{} stands within the curly brackets", token.text),
            "move it after the last }",
        ));
    }
    let clauses = Vec::from_iter(last.iter().filter_map(|(at, token)| Some((rank(token)?, *at))));
    if let Some(pair) = clauses.windows(2).find(|pair| pair[0].0 > pair[1].0) {
        let token = tokens[pair[1].1];
        return Some(Slip::new(
            token.start,
            format!("{} comes too late", token.text),
            "the order is GROUP BY, HAVING, ORDER BY, LIMIT",
        ));
    }
    let grouped = match clauses[..] {
        [(0, start), (_, end), ..] => &tokens[start..end],
        [(0, start)] => &tokens[start..=last.last()?.0],
        _ if tokens[..outer[body?].0].iter().any(|token| token.is_among(AGGREGATES)) => &[],
        _ => return None,
    };
    let is_loose = |token: &Token<'_>| {
        token.is("*") || (token.kind == Kind::Variable && grouped.iter().all(|other| other.text != token.text))
    };
    let (_, token) = columns.iter().find(|(_, token)| is_loose(token))?;
    let name = token.text;
    Some(match name {
        "*" => Slip::new(token.start, "SELECT * does not go with GROUP BY", "name the variables that you group by"),
        _ => Slip::new(
            token.start,
            format!("{name} is not grouped"),
            format!("name it in GROUP BY, or take any one of its values with (SAMPLE({name}) AS {name}1)"),
        ),
    })
}
