//! How dates are joined: ranges, lists, alternatives, and limits such as "before".
//!
//! ```text
//! wording = [copyright] dates [copyright dates]
//! dates   = limit point | point "or later" | item {("," | "and" | "or") item}
//! item    = point [to [point | "present" | "?"]]
//! ```

use super::edtf::{interval, is_in_order, is_plain, is_valid, qualified};
use super::point::{Point, complete};
use super::tidy::tidied;
use super::words::Token::{self, *};

pub(super) fn reading(tokens: Vec<Token>) -> Option<Reading> {
    let (mut tokens, mut says_more) = tidied(tokens)?;
    let is_copyright = tokens.first() == Some(&Copyright) || (tokens.last() == Some(&Copyright) && tokens.len() == 2);
    // In `1979, c1978` the first is the date, and the copyright a second fact.
    if !is_copyright && let Some(at) = tokens.iter().position(|token| *token == Copyright) {
        let second = tokens.split_off(at);
        if matches!(tokens.last(), Some(To | Circa | Probably)) {
            tokens.extend(second);
        } else {
            reading(second)?;
            tokens.pop_if(|last| matches!(last, Comma | And));
        }
        says_more = true;
    }
    // Of `c1978, 1979` perhaps only the first is a copyright.
    says_more |= is_copyright && tokens.contains(&Comma) && !tokens.iter().any(|token| matches!(token, Month(_)));
    tokens.retain(|token| *token != Copyright);
    let mut grammar = Grammar { says_more };
    let edtf = grammar.dates(&tokens).filter(|edtf| is_valid(edtf))?;
    Some(Reading { edtf, is_copyright, says_more: grammar.says_more })
}

struct Grammar {
    says_more: bool,
}

impl Grammar {
    fn dates(&mut self, tokens: &[Token]) -> Option<String> {
        match tokens {
            [mark @ (Circa | Probably), rest @ ..] if let [Between | From | Since | Before | After, ..] = rest => {
                let edtf = self.dates(rest)?;
                self.says_more |= edtf.starts_with('[');
                Some(qualified(&edtf, if *mark == Circa { '~' } else { '?' }))
            }
            [NotBefore | After, ..]
                if let Some(at) = tokens.iter().position(|token| matches!(token, NotAfter | Before)) =>
            {
                let ([first @ .., Comma | And] | first) = &tokens[1..at];
                Some(format!("[{}..{}]", self.limit(tokens[0], first)?, self.limit(tokens[at], &tokens[at + 1..])?))
            }
            [limit @ (Before | NotAfter), rest @ ..] | [rest @ .., limit @ OrEarlier] => {
                let edtf = format!("[..{}]", self.limit(*limit, rest)?);
                self.with_mark_of(rest, &edtf)
            }
            [limit @ (After | NotBefore), rest @ ..] | [rest @ .., limit @ OrLater] => {
                let edtf = format!("[{}..]", self.limit(*limit, rest)?);
                self.with_mark_of(rest, &edtf)
            }
            [Between, rest @ ..] => {
                let range: Vec<_> = rest.iter().map(|token| if *token == And { To } else { *token }).collect();
                // An interval does not say that it is one date somewhere within.
                self.says_more = true;
                self.list(&range).filter(|edtf| edtf.contains('/'))
            }
            [From | Since, rest @ ..] if rest.contains(&To) => self.list(rest),
            [Since, rest @ ..] | [rest @ .., To, Present] | [rest @ .., To | Present] => self.open(rest, Some("..")),
            [rest @ .., To, QuestionMark | Unknown] => self.open(rest, None),
            [QuestionMark | Unknown, To, rest @ ..] => interval(None, Some(&marked(&self.single(rest)?)?)),
            [To, rest @ ..] => interval(Some(".."), Some(&marked(&self.single(rest)?)?)),
            _ => self.list(tokens),
        }
    }

    fn single(&mut self, tokens: &[Token]) -> Option<Point> {
        let (point, rest) = Point::read(tokens, None)?;
        self.says_more |= point.doubt.is_partial;
        rest.is_empty().then_some(point)
    }

    fn open(&mut self, tokens: &[Token], end: Option<&str>) -> Option<String> {
        let start = self.single(tokens)?;
        self.says_more |= start.unknown_digits > 0;
        interval(Some(&marked(&start)?), end)
    }

    /// A limit that is approximate stays so.
    fn with_mark_of(&mut self, limit: &[Token], edtf: &str) -> Option<String> {
        Some(self.single(limit)?.mark().map_or_else(|| edtf.to_owned(), |mark| qualified(edtf, mark)))
    }

    /// The outermost date that "before", "not after" and the like allow.
    fn limit(&mut self, limit: Token, tokens: &[Token]) -> Option<String> {
        let point = self.single(tokens)?;
        self.says_more |= point.mark().is_some();
        let point = match limit {
            Before | After => point.neighbour(limit == After)?,
            _ => point.outer(matches!(limit, NotAfter | OrEarlier)),
        };
        point.bare()
    }

    fn list(&mut self, tokens: &[Token]) -> Option<String> {
        let (mut points, separators) = points_and_separators(tokens)?;
        complete(&mut points);
        let has_alternatives = separators.contains(&Or);
        for at in 1..points.len() {
            let (previous, separator, point) = (points[at - 1], separators[at - 1], &mut points[at]);
            let shares_year = previous.has_borrowed_year || point.has_borrowed_year;
            // "Circa" covers a whole range or choice, but only one year of a list.
            if separator != Comma || shares_year || has_alternatives {
                point.doubt.is_approximate |= previous.doubt.is_approximate;
            }
            point.doubt.is_uncertain |= tokens[0] == Probably;
            // In `14 October or November 1865` the day may be that of both months.
            if separator == Or && previous.has_borrowed_year && previous.day.is_some() != point.day.is_some() {
                return None;
            }
            // In `December 30, January 2, 1950` the year is not that of both.
            if shares_year && !is_in_order(&previous.bare()?, &point.bare()?) {
                return None;
            }
        }
        self.says_more |= points.iter().any(|point| point.doubt.is_partial);
        match (&points[..], &separators[..]) {
            ([point], []) => self.alone(point),
            ([start, end], [separator @ (To | Slash)]) => self.range(start, end, *separator),
            _ if has_alternatives && separators.contains(&And) => None,
            _ => self.set(&points, &separators, has_alternatives),
        }
    }

    fn alone(&mut self, point: &Point) -> Option<String> {
        let edtf = point.edtf()?;
        self.says_more |= point.mark().is_some_and(|mark| point.is_season() || !edtf.ends_with(mark));
        // Parsers know no season of an unspecified year.
        (!point.is_season() || point.unknown_digits == 0).then_some(edtf)
    }

    fn range(&mut self, start: &Point, end: &Point, separator: Token) -> Option<String> {
        if start.is_season() && end.is_year_alone() {
            // `Winter 1919-1920` is one winter, and `Summer 1919-1920` is anyone's guess.
            self.says_more = true;
            let is_one_winter = start.month == Some(24) && end.year == start.year.map(|year| year + 1);
            return if is_one_winter { self.alone(start) } else { None };
        }
        // `12 February 1721/1722` is one day in the old style and the new.
        if separator == Slash && start.month.is_some() && end.is_year_alone() {
            return None;
        }
        // `Winter-Spring 1920` may start in 1919.
        if start.is_season() && end.is_season() && start.year == end.year && start.month > end.month {
            return None;
        }
        // With a slash, `May/June 1920` is as likely one issue, or a choice.
        self.says_more |= separator == Slash && start.has_borrowed_year;
        let is_qualified = start.mark().or(end.mark()).is_some();
        let has_month_of_vague_year = |point: &Point| point.unknown_digits > 0 && point.month.is_some();
        if [start, end].iter().any(|point| has_month_of_vague_year(point) && (is_qualified || point.is_season())) {
            return None;
        }
        interval(Some(&marked(start)?), Some(&marked(end)?))
    }

    fn set(&mut self, points: &[Point], separators: &[Token], is_choice: bool) -> Option<String> {
        if points.iter().any(Point::is_season) {
            // Parsers take no seasons in a set, but their year still holds.
            self.says_more = true;
            let mut year = points[0];
            (year.month, year.day) = (None, None);
            let is_in_year =
                |point: &Point| point.year == year.year && point.month != Some(24) && point.bare().is_some();
            return if points.iter().all(is_in_year) { year.edtf() } else { None };
        }
        let mut members = Vec::new();
        let mut at = 0;
        let starts_range = |at: usize| matches!(separators.get(at), Some(To | Slash));
        while let Some(point) = points.get(at) {
            if starts_range(at) {
                let end = if starts_range(at + 1) { return None } else { points.get(at + 1)? };
                self.says_more |= is_choice || point.mark().or(end.mark()).is_some();
                members.push(range_in_set(point, end)?);
                at += 2;
            } else {
                members.push(self.alone(point)?);
                at += 1;
            }
        }
        members.dedup();
        Some(match &members[..] {
            [only] => only.replace("..", "/"),
            _ if is_choice => format!("[{}]", members.join(",")),
            _ => format!("{{{}}}", members.join(",")),
        })
    }
}

fn points_and_separators(mut tokens: &[Token]) -> Option<(Vec<Point>, Vec<Token>)> {
    let (mut points, mut separators) = (Vec::<Point>::new(), Vec::new());
    loop {
        let (point, rest) = match (points.last(), separators.last(), tokens) {
            (Some(previous), Some(separator @ (To | Or | Slash)), [Number { value, digits: 2 }, rest @ ..])
                if let Some(point) = short_year(previous, *value)
                    && if *separator == Slash { previous.is_season() } else { !matches!(rest, [Month(_), ..]) } =>
            {
                (point, rest)
            }
            (previous, ..) => Point::read(tokens, previous)?,
        };
        points.push(point);
        let [separator @ (To | Slash | Comma | And | Or), after @ ..] = rest else {
            return rest.is_empty().then_some((points, separators));
        };
        separators.push(*separator);
        tokens = after;
    }
}

/// The `38` of `1931 to 38`.
fn short_year(previous: &Point, value: i32) -> Option<Point> {
    let year = previous.year.filter(|year| *year >= 1000 && value > year % 100)?;
    let is_year = previous.is_season() || (previous.is_year_alone() && value > 12);
    let mut point = Point::default();
    point.year = Some(year - year % 100 + value);
    is_year.then_some(point)
}

/// An end of an interval, where a season too may have a qualifier.
fn marked(point: &Point) -> Option<String> {
    let mut edtf = point.bare()?;
    edtf.extend(point.mark());
    Some(edtf)
}

/// A range within a set, where it has no qualifiers.
fn range_in_set(start: &Point, end: &Point) -> Option<String> {
    let (start, end) = (start.outer(false).bare()?, end.outer(true).bare()?);
    (is_plain(&start) && is_plain(&end)).then(|| format!("{start}..{end}"))
}

/// What the wording of a date means.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Reading {
    pub(crate) edtf: String,
    /// The wording calls it a date of copyright.
    pub(crate) is_copyright: bool,
    /// The wording holds something that the EDTF does not, such as "early" or a cataloguer's brackets.
    pub(crate) says_more: bool,
}
