//! One date within a wording, which may leave its year and month to its neighbours: the `12` of `12-14 March 1880`.

use std::fmt::Write;

use super::edtf::{days_in_month, is_valid, qualified};
use super::words::Token::{self, *};

#[derive(Clone, Copy, Default)]
pub(super) struct Point {
    pub(super) year: Option<i32>,
    /// How many digits of the year are not known: 1 for a decade, 2 for a century.
    pub(super) unknown_digits: usize,
    /// A month, or a season from 21 on.
    pub(super) month: Option<u32>,
    pub(super) day: Option<u32>,
    /// Its year is written before its month, and so also serves the dates that follow.
    is_year_first: bool,
    /// Its month is written before its day, and so also serves the days that follow.
    is_month_first: bool,
    pub(super) has_borrowed_year: bool,
    pub(super) doubt: Doubt,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Doubt {
    pub(super) is_approximate: bool,
    pub(super) is_uncertain: bool,
    /// Only the day or month is in doubt, though the EDTF marks the whole date.
    pub(super) is_partial: bool,
}

impl Point {
    /// Reads the date that the tokens start with, and gives those that follow it.
    pub(super) fn read<'t>(mut tokens: &'t [Token], previous: Option<&Point>) -> Option<(Point, &'t [Token])> {
        let is_year_first = previous.is_some_and(|previous| previous.is_year_first);
        let mut point = Point { is_year_first, ..Point::default() };
        while let [token, rest @ ..] = tokens {
            let was_doubted = point.doubt.is_uncertain && !point.is_empty();
            match token {
                Comma if point.goes_on_after_comma(rest, previous) => {}
                Circa => point.doubt.is_approximate = true,
                Probably | QuestionMark => point.doubt.is_uncertain = true,
                _ if point.take(*token) => point.doubt.is_partial |= was_doubted,
                _ => break,
            }
            tokens = rest;
        }
        (!point.is_empty()).then_some((point, tokens))
    }

    fn is_empty(&self) -> bool {
        self.year.is_none() && self.month.is_none() && self.day.is_none()
    }

    /// Adds the token to this date. False if it does not fit.
    fn take(&mut self, token: Token) -> bool {
        let is_closed = self.year.is_some() && !self.is_year_first;
        match token {
            Figures { year, month, day } if self.is_empty() => {
                (self.year, self.month, self.day) = (Some(year), month, day);
                (self.is_year_first, self.is_month_first) = (false, false);
                // No neighbour can supply the month of `1910-00-15`.
                return month.is_none_or(|month| month <= 12) && (month.is_some() || day.is_none());
            }
            Year(year) | Years { first: year, .. } if self.year.is_none() => {
                self.is_year_first = self.is_empty();
                self.year = Some(year);
                if let Years { count, .. } = token {
                    self.unknown_digits = count.ilog10() as usize;
                }
            }
            Month(month) | Season(month) if self.month.is_none() && !is_closed => self.month = Some(month),
            Number { value: day @ 1..=31, digits: 1 | 2 } | Ordinal(day @ 1..=31)
                if self.day.is_none() && !is_closed =>
            {
                self.is_month_first = self.month.is_some();
                self.day = Some(day.unsigned_abs());
            }
            _ => return false,
        }
        true
    }

    /// Whether a comma is within this date, as in `June 1, 2012`, and not between two, as in `11, 17 June 2012`.
    fn goes_on_after_comma(&self, after: &[Token], previous: Option<&Point>) -> bool {
        let mut after = after.iter().filter(|token| !matches!(token, Circa | Probably | QuestionMark));
        match (after.next(), after.next(), after.clone().next()) {
            _ if self.is_empty() => true,
            (Some(Year(_) | Years { .. }), ..) => self.year.is_none() && !self.is_year_first,
            (Some(Number { .. } | Ordinal(_)), Some(Month(_)), _) => false,
            (Some(Number { .. } | Ordinal(_)), ..) => {
                self.month.is_some() && self.day.is_none() && (self.year.is_none() || self.is_year_first)
            }
            // In `1850, March 3, 1851` the month has a year of its own.
            (Some(Month(_) | Season(_)), Some(Year(_)), _) => {
                self.year.is_none() && self.month.is_none() && previous.is_none()
            }
            (Some(Month(_) | Season(_)), _, third) => {
                let fourth = after.nth(1);
                let has_own_year = matches!((third, fourth), (Some(Year(_)), _) | (Some(Comma), Some(Year(_))));
                self.year.is_some() && self.is_year_first && self.month.is_none() && self.day.is_none() && !has_own_year
            }
            _ => false,
        }
    }

    pub(super) fn is_year_alone(&self) -> bool {
        self.month.is_none() && self.day.is_none()
    }

    pub(super) fn is_season(&self) -> bool {
        self.month.is_some_and(|month| month > 12)
    }

    /// The date without its qualifiers. None if the calendar has no such day.
    pub(super) fn bare(&self) -> Option<String> {
        let year = self.year?;
        let mut edtf = format!("{}{:04}", if year < 0 { "-" } else { "" }, year.abs());
        edtf.truncate(edtf.len() - self.unknown_digits);
        edtf.extend(std::iter::repeat_n('X', self.unknown_digits));
        match (self.month, self.day) {
            (None, Some(_)) => return None,
            (month, day) => month.into_iter().chain(day).try_for_each(|part| write!(edtf, "-{part:02}")).ok()?,
        }
        is_valid(&edtf).then_some(edtf)
    }

    pub(super) fn mark(&self) -> Option<char> {
        match (self.doubt.is_approximate, self.doubt.is_uncertain) {
            (true, true) => Some('%'),
            (true, false) => Some('~'),
            (false, true) => Some('?'),
            (false, false) => None,
        }
    }

    /// The date alone, with its qualifier if it can have one.
    pub(super) fn edtf(&self) -> Option<String> {
        let bare = self.bare()?;
        Some(self.mark().map(|mark| qualified(&bare, mark)).unwrap_or(bare))
    }

    /// Of a decade or century, its first or last year.
    pub(super) fn outer(&self, is_last: bool) -> Point {
        let span = (0..self.unknown_digits).fold(1, |span, _| span * 10);
        let year = self.year.map(|year| if is_last { year + span - 1 } else { year });
        if year.is_some() && self.is_year_alone() { Point { year, unknown_digits: 0, ..*self } } else { *self }
    }

    /// The next or the previous year, month or day, whichever this is.
    pub(super) fn neighbour(&self, is_next: bool) -> Option<Point> {
        let point = self.outer(is_next);
        if point.is_season() || point.bare().is_none() {
            return None;
        }
        let (year, step) = (point.year?, if is_next { 1 } else { -1 });
        let Some(month) = point.month else { return Some(Point { year: Some(year + step), ..point }) };
        let days = |year: i32, month| days_in_month(year.into(), month);
        if let Some(day) = point.day.and_then(|day| day.checked_add_signed(step))
            && (1..=days(year, month)).contains(&day)
        {
            return Some(Point { day: Some(day), ..point });
        }
        let (year, month) = match month.checked_add_signed(step)? {
            0 => (year - 1, 12),
            13 => (year + 1, 1),
            month => (year, month),
        };
        let day = point.day.map(|_| if is_next { 1 } else { days(year, month) });
        Some(Point { year: Some(year), month: Some(month), day, ..point })
    }

    fn borrow_year(&mut self, lender: &Point) {
        (self.year, self.unknown_digits, self.has_borrowed_year) = (lender.year, lender.unknown_digits, true);
    }
}

/// Gives each date the year and month that it shares with a neighbour.
pub(super) fn complete(points: &mut [Point]) {
    for at in 1..points.len() {
        let (previous, point) = (points[at - 1], &mut points[at]);
        let is_previous_open = previous.year.is_none() || previous.is_year_first;
        let is_in_its_month =
            previous.is_month_first && is_previous_open && !(point.year.is_some() && point.is_year_first);
        if point.month.is_none() && point.day.is_some() && is_in_its_month {
            (point.month, point.is_month_first) = (previous.month, true);
        }
        if point.year.is_none() && previous.is_year_first && previous.month.is_some() {
            point.borrow_year(&previous);
        }
    }
    for at in (1..points.len()).rev() {
        let (next, point) = (points[at], &mut points[at - 1]);
        if point.year.is_some() || next.is_year_first || next.month.is_none() {
            continue;
        }
        if point.month.is_none() && next.day.is_some() && !next.is_month_first {
            point.month = next.month;
        }
        point.borrow_year(&next);
        // A doubt that follows the year is about all the dates of that year.
        point.doubt.is_uncertain |= next.doubt.is_uncertain && !next.doubt.is_partial;
    }
}
