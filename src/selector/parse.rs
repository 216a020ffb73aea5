//! Reads a selector, and refuses by name whatever lies beyond our part of XPath.

use super::path::{Axis, MOST_TESTS, Operand, Path, Step, Test};
use crate::error::{Error, Result};
use crate::machine::limits;
use crate::text::shorten;

const MOST_STEPS: usize = 32;
/// Each test within a test that looks at parents or siblings multiplies the work by their number.
const MOST_OUTWARD_TESTS: usize = 3;

const WHAT_THERE_IS: &str = "a selector has child paths, @attributes, ., .., *, |, [1], parent::, self::, preceding-sibling::, \
     following-sibling::, and in square brackets =, !=, and, or, not(), contains(), starts-with() and normalize-space()";

pub(super) fn paths(source: &str) -> Result<Vec<Path>> {
    let mut parser = Parser { rest: source, depth: 0, outward: 0 };
    let paths = parser
        .union()
        .and_then(|paths| if parser.rest.trim().is_empty() { Ok(paths) } else { Err(parser.unexpected("its end")) });
    paths.map_err(|cause| {
        Error::input(format!("in the selector \"{}\": {cause}", shorten(source, 200))).with_help(WHAT_THERE_IS)
    })
}

type Parsed<T> = Result<T, String>;

struct Parser<'a> {
    rest: &'a str,
    depth: usize,
    /// How many of the tests around this place have left their own element.
    outward: usize,
}

impl<'a> Parser<'a> {
    fn eat(&mut self, token: &str) -> bool {
        self.rest = self.rest.trim_start();
        self.rest.strip_prefix(token).map(|rest| self.rest = rest).is_some()
    }

    fn expect(&mut self, token: &str) -> Parsed<()> {
        if self.eat(token) { Ok(()) } else { Err(self.unexpected(&format!("\"{token}\""))) }
    }

    fn unexpected(&self, wanted: &str) -> String {
        let rest = self.rest.trim_start();
        match rest.chars().next() {
            None => format!("it ends where {wanted} should follow"),
            Some('$') => "variables ($) are not supported".to_owned(),
            Some(operator @ ('<' | '>' | '+' | '-')) => format!("the operator {operator} is not supported"),
            Some('“' | '”' | '‘' | '’') => "curly quotes are not supported; use straight ones".to_owned(),
            Some(_) => format!("\"{}\" stands where {wanted} should", shorten(rest, 20)),
        }
    }

    /// The name that comes next, without a prefix, and what follows it.
    fn peek_word(&self) -> (&'a str, &'a str) {
        let rest = self.rest.trim_start();
        let in_name = |character: char| character.is_alphanumeric() || "-_.".contains(character);
        let starts_well = rest.starts_with(|first: char| first.is_alphabetic() || first == '_');
        rest.split_at(if starts_well { rest.find(|character| !in_name(character)).unwrap_or(rest.len()) } else { 0 })
    }

    /// Takes `word` if it comes next, with `then` after it.
    fn eat_word(&mut self, word: &str, then: &str) -> bool {
        let (found, after) = self.peek_word();
        after.trim_start().strip_prefix(then).filter(|_| found == word).map(|rest| self.rest = rest).is_some()
    }

    /// A prefix is dropped, but for `xml:`, since MODS has both `lang` and `xml:lang`.
    fn name(&mut self) -> Parsed<String> {
        let (word, after) = self.peek_word();
        if word.is_empty() {
            return Err(self.unexpected("a name"));
        }
        self.rest = after;
        match after.strip_prefix(':') {
            _ if after.trim_start().starts_with('(') => Err(format!("{word}() is not supported here")),
            _ if after.trim_start().starts_with("::") => Err(format!("the axis {word}:: is not supported")),
            Some(rest) => {
                self.rest = rest;
                let (local, after) = self.peek_word();
                self.rest = after;
                match (word, local) {
                    (_, "") => Err(self.unexpected("a name")),
                    ("xml", _) => Ok(format!("xml:{local}")),
                    _ => Ok(local.to_owned()),
                }
            }
            None => Ok(word.to_owned()),
        }
    }

    fn union(&mut self) -> Parsed<Vec<Path>> {
        let mut paths = vec![self.path()?];
        while self.eat("|") {
            paths.push(self.path()?);
        }
        Ok(paths)
    }

    fn path(&mut self) -> Parsed<Path> {
        let outward = self.outward;
        self.steps().inspect(|_| self.outward = outward)
    }

    fn steps(&mut self) -> Parsed<Path> {
        let (mut steps, outward) = (Vec::new(), self.outward);
        while steps.len() < MOST_STEPS {
            if self.eat("/") {
                let is_double = !steps.is_empty() || self.rest.starts_with('/');
                let what = if is_double { "// (descendants)" } else { "a path from the root (/)" };
                return Err(format!(
                    "{what} is not supported; name each step, starting below <mods>, as in titleInfo/title"
                ));
            }
            if self.eat("@") {
                return Ok(Path::new(steps, Some(self.name()?)));
            }
            let mut step = self.step()?;
            if self.depth > 0 && !step.stays_within() {
                self.outward = outward + 1;
            }
            if self.outward > MOST_OUTWARD_TESTS {
                return Err(format!(
                    "tests on parents or siblings are nested past the limit of {MOST_OUTWARD_TESTS} levels"
                ));
            }
            step.tests = self.tests()?;
            if steps.is_empty() && step.axis == Axis::Child && step.name.as_deref() == Some("mods") {
                return Err("a path starts below <mods>; leave that step out".to_owned());
            }
            steps.push(step);
            if !self.eat("/") {
                return Ok(Path::new(steps, None));
            }
        }
        Err(format!("a path has more than the limit of {MOST_STEPS} steps"))
    }

    fn step(&mut self) -> Parsed<Step> {
        for (token, axis) in [("..", Axis::Parent), (".", Axis::Itself)] {
            if self.eat(token) {
                return Ok(Step { axis, name: None, tests: Vec::new() });
            }
        }
        let axes = [
            ("child", Axis::Child),
            ("self", Axis::Itself),
            ("parent", Axis::Parent),
            ("preceding-sibling", Axis::PrecedingSibling),
            ("following-sibling", Axis::FollowingSibling),
        ];
        let axis = axes.into_iter().find(|(word, _)| self.eat_word(word, "::")).map_or(Axis::Child, |(_, axis)| axis);
        let name = if self.eat("*") { None } else { Some(self.name()?) };
        Ok(Step { axis, name, tests: Vec::new() })
    }

    fn tests(&mut self) -> Parsed<Vec<Test>> {
        let mut tests = Vec::new();
        while self.eat("[") {
            if tests.len() == MOST_TESTS {
                return Err(format!("a step has more than the limit of {MOST_TESTS} tests; join them with \"and\""));
            }
            tests.push(match self.number() {
                Some(position) => Test::Position(position),
                None => self.or()?,
            });
            self.expect("]")?;
        }
        Ok(tests)
    }

    fn number(&mut self) -> Option<usize> {
        let rest = self.rest.trim_start();
        let (digits, after) = rest.split_at(rest.find(|character: char| !character.is_ascii_digit())?);
        digits.parse().ok().inspect(|_| self.rest = after)
    }

    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.depth == limits::EXPRESSION_NESTING / 4 {
            return Err(format!("brackets are nested past the limit of {} levels", self.depth));
        }
        self.depth += 1;
        let parsed = parse(self);
        self.depth -= 1;
        parsed
    }

    fn or(&mut self) -> Parsed<Test> {
        self.nested(|parser| parser.joined("or", Test::Any, |parser| parser.joined("and", Test::All, Self::condition)))
            .map(Test::simplified)
    }

    fn joined(&mut self, word: &str, join: fn(Vec<Test>) -> Test, part: fn(&mut Self) -> Parsed<Test>) -> Parsed<Test> {
        let mut tests = vec![part(self)?];
        while self.eat_word(word, "") {
            tests.push(part(self)?);
        }
        Ok(if tests.len() == 1 { tests.remove(0) } else { join(tests) })
    }

    fn condition(&mut self) -> Parsed<Test> {
        let test = if self.eat("(") {
            self.or()?
        } else if self.eat_word("not", "(") {
            Test::Not(Box::new(self.or()?))
        } else if self.eat_word("contains", "(") {
            self.arguments(Test::Contains)?
        } else if self.eat_word("starts-with", "(") {
            self.arguments(Test::StartsWith)?
        } else {
            return self.comparison();
        };
        self.expect(")").map(|()| test)
    }

    fn arguments(&mut self, function: fn(Operand, Operand) -> Test) -> Parsed<Test> {
        let first = self.operand()?;
        self.expect(",")?;
        Ok(function(first, self.operand()?))
    }

    fn comparison(&mut self) -> Parsed<Test> {
        let left = self.operand()?;
        Ok(if self.eat("=") {
            Test::Equal(left, self.operand()?)
        } else if self.eat("!=") {
            Test::Unequal(left, self.operand()?)
        } else {
            Test::Exists(left)
        })
    }

    fn operand(&mut self) -> Parsed<Operand> {
        if let Some(quote) = ["'", "\""].into_iter().find(|quote| self.eat(quote)) {
            let (text, rest) = self.rest.split_once(quote).ok_or("a quote is never closed")?;
            self.rest = rest;
            return Ok(Operand::Literal(text.to_owned()));
        }
        if self.eat_word("normalize-space", "(") {
            let itself = || Operand::Nodes(vec![Path::new(Vec::new(), None)]);
            let inner = if self.rest.trim_start().starts_with(')') { itself() } else { self.nested(Self::operand)? };
            return self.expect(")").map(|()| Operand::NormalizeSpace(Box::new(inner)));
        }
        if self.number().is_some() {
            return Err("numbers are not supported in a comparison; put the value in quotes".to_owned());
        }
        self.union().map(Operand::Nodes)
    }
}
