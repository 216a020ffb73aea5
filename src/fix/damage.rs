//! Knows a new value that a spreadsheet has made of something else.

use super::sheet::FORMAT_AS_TEXT;
use crate::mods::date_text;
use crate::table::escape::plain_damage;
use crate::table::sheet::Typed;
use crate::text::time::{now_as_text, parse};

pub struct NewCell<'a> {
    pub column: &'a str,
    pub text: &'a str,
    pub typed: Option<Typed>,
    /// The value that it takes the place of, or nothing.
    pub old: &'a str,
    pub is_of_date: bool,
}

impl NewCell<'_> {
    /// What is wrong with it, and what to do.
    pub fn damage(&self) -> Option<String> {
        let Self { column, text, .. } = self;
        let advice = format!("{FORMAT_AS_TEXT}; if it is meant, write \\{text}");
        let made = self.typed.filter(|typed| !self.is_meant(*typed)).map(Typed::name);
        if let Some(what) = made.or_else(|| plain_damage(text)).or_else(|| self.made_of_old()) {
            Some(format!("the spreadsheet has made {what} of {column} ({text}); {advice}"))
        } else if self.has_lost_letters() {
            Some(format!(
                "the spreadsheet has damaged the letters of {column} ({text}); save the sheet as .xlsx, or as CSV in UTF-8"
            ))
        } else if self.is_of_date && is_uncertain_date(text) {
            Some(format!(
                "{column} ({text}) is no certain date, and a spreadsheet may have made it of one; write it like 1936-02-14, and {advice}"
            ))
        } else {
            None
        }
    }

    fn is_meant(&self, typed: Typed) -> bool {
        let text = self.text;
        match typed {
            // `1947-02` and `1-2` become dates too, on the first of a month or in the year that they were typed.
            Typed::Date => {
                let is_a_year =
                    day_count(text).is_some_and(|days| (1000..2200).contains(&days) && !self.old.contains(&text[..4]));
                self.is_of_date
                    && text.len() == 10
                    && !text.ends_with("-01")
                    && text.get(..4) < now_as_text().get(..4)
                    && !is_a_year
            }
            Typed::Number => text.len() < 16 && !text.contains('.') && !self.old.starts_with('0'),
            Typed::Other => false,
        }
    }

    /// What it is, if it is only the old value as a spreadsheet shows that.
    fn made_of_old(&self) -> Option<&'static str> {
        let (old, new) = (self.old, self.text);
        let number =
            |text: &str| text.parse::<f64>().ok().filter(|_| text.bytes().all(|byte| b"0123456789.+".contains(&byte)));
        let is_rounded =
            old.len() > 15 && old.len() == new.len() && old.get(..14) == new.get(..14) && new.ends_with('0');
        let is_old_a_date = numbers(old, &['-']).is_some_and(|parts| matches!(parts.len(), 2 | 3) && parts[1] <= 31);
        let is_year_as_day = day_count(new).is_some_and(|days| {
            (1000..2200).contains(&days) && old.contains(&days.to_string()) && !old.contains("190")
        });
        match (number(old), number(new)) {
            _ if old == new => None,
            (Some(old), Some(new)) if old == new || is_rounded => Some("a number"),
            _ if is_year_as_day
                || (is_old_a_date && numbers(new, &['/', '.']).is_some_and(|parts| parts.len() == 3)) =>
            {
                Some("a date")
            }
            _ => (matches!(new, "TRUE" | "FALSE") && old.eq_ignore_ascii_case(new)).then_some(Typed::Other.name()),
        }
    }

    /// True if it was saved in a code page that lacks its letters, or opened in the wrong one.
    fn has_lost_letters(&self) -> bool {
        let (old, new) = (self.old, self.text);
        let misread = |letter: char| encoding_rs::WINDOWS_1252.decode(letter.to_string().as_bytes()).0.into_owned();
        let differing = || old.chars().zip(new.chars()).filter(|(old, new)| old != new);
        let is_replaced = old.chars().count() == new.chars().count()
            && differing().all(|(old, _)| !old.is_ascii())
            && differing().any(|(old, new)| new == '?' && old.is_alphabetic());
        let foreign = || old.chars().filter(|letter| !letter.is_ascii());
        (new.contains('\u{fffd}') && !old.contains('\u{fffd}'))
            || is_replaced
            || foreign().map(misread).any(|garbled| new.contains(&garbled) && !old.contains(&garbled))
    }
}

fn numbers(text: &str, separators: &[char]) -> Option<Vec<u32>> {
    text.split(separators).map(|number| number.parse().ok()).collect()
}

/// The number that a spreadsheet keeps for this date. A year in a cell that is formatted as a date shows as a day of 1905.
fn day_count(text: &str) -> Option<i64> {
    const DAYS_BEFORE_1970: i64 = 25_569;
    let (year, month, day) = match numbers(text, &['-', '/', '.'])?[..] {
        [year @ 1900..=1906, month, day] => (year, month, day),
        [day @ 13..=31, month, year @ 1900..=1906] | [month, day, year @ 1900..=1906] => (year, month, day),
        _ => return None,
    };
    Some((parse(&format!("{year}-{month:02}-{day:02}T00:00:00Z"))? / 86_400.0) as i64 + DAYS_BEFORE_1970)
}

/// As a spreadsheet saves a date in CSV: a count of days, or a day and a month that may stand in either order.
fn is_uncertain_date(text: &str) -> bool {
    numbers(text, &['/', '.']).is_some_and(|numbers| numbers.len() == 3 || (numbers.len() == 1 && text.len() == 5))
        && date_text::from_prose(text).is_none()
}
