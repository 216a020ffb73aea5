//! Dates in the encodings that MODS names: `w3cdtf`, `iso8601`, `marc`, `edtf` and `temper`.

use super::edtf::{
    LATEST_YEAR, days_in_month, interval, is_digits, is_edtf_by_accident, is_plain, is_timestamp, is_valid,
};

/// The EDTF for a date in a stated encoding. None if it is not valid there, or only stands in for an unknown date.
pub(crate) fn from_encoded(text: &str, encoding: &str) -> Option<String> {
    let text = text.trim();
    let is = |name: &str| encoding.eq_ignore_ascii_case(name);
    // Forms and catalogues write these for a date that is not known.
    if text.starts_with("0000") || text.starts_with("9999") {
        return None;
    }
    // MARC's fixed fields often hold the year of another calendar.
    if is("marc") && text.get(..4).and_then(|year| year.parse::<i32>().ok()).is_some_and(|year| year > LATEST_YEAR) {
        return None;
    }
    if is("temper") {
        return temper(text).or_else(|| is_plain(text).then(|| text.to_owned()));
    }
    let edtf = match text.split_once('/') {
        _ if is_valid(text) && !text.contains(['T', ' ']) => text.to_owned(),
        _ if text.starts_with(['[', '{']) => Some(text.replace(", ", ",")).filter(|set| is_valid(set))?,
        Some((start, end)) => {
            let start = side(start, encoding)?;
            let full_end = if is("iso8601") { completed(&start, end) } else { None };
            let end = full_end.or_else(|| side(end, encoding)).filter(|end| !end.contains('/'))?;
            interval(Some(&start), Some(&end))?
        }
        None => date(text, encoding)?,
    };
    (is("edtf") || !is_edtf_by_accident(&edtf)).then_some(edtf)
}

/// One end of an interval. Early drafts of EDTF have words for those that are missing.
fn side(text: &str, encoding: &str) -> Option<String> {
    match text {
        "" | "unknown" | "uuuu" => Some(String::new()),
        ".." | "open" | "9999" => Some("..".to_owned()),
        _ => date(text, encoding),
    }
}

/// ISO 8601 lets an end leave out what it shares with its start: `2008-02-15/03-14`.
fn completed(start: &str, end: &str) -> Option<String> {
    let is_short = matches!((start.len(), end.len()), (7 | 10, 2) | (10, 5));
    let shared = if is_short { start.get(..start.len() - end.len())? } else { return None };
    Some(format!("{shared}{end}")).filter(|end| is_plain(end))
}

fn date(text: &str, encoding: &str) -> Option<String> {
    if let Some(edtf) = timestamp(text) {
        return Some(edtf);
    }
    let is = |name: &str| encoding.eq_ignore_ascii_case(name);
    let day_by_number = if is("iso8601") { ordinal_day(text) } else { None };
    let edtf = match day_by_number {
        Some(day) => day,
        _ if text.len() == 8 && is_digits(text) => extended(text),
        // MARC and early drafts of EDTF write an unknown digit as `u`.
        _ if text.starts_with(|first: char| first.is_ascii_digit()) && !is("w3cdtf") => {
            text.replace(['u', 'x'], "X").replace("?~", "%")
        }
        _ => text.to_owned(),
    };
    is_valid(&edtf).then_some(edtf)
}

/// `1985-102` is the 102nd day of 1985.
fn ordinal_day(text: &str) -> Option<String> {
    let (year, day) = text.split_at_checked(4)?;
    let day = day.strip_prefix('-').unwrap_or(day);
    if day.len() != 3 || !is_digits(year) || !is_digits(day) {
        return None;
    }
    let (year, mut day) = (year.parse().ok()?, day.parse::<u32>().ok()?);
    for month in 1..=12 {
        if day <= days_in_month(year, month) {
            return Some(format!("{year:04}-{month:02}-{day:02}"));
        }
        day -= days_in_month(year, month);
    }
    None
}

/// A day and time in ISO 8601's basic or extended form. EDTF wants whole seconds, and writes no shift of zero.
pub(super) fn timestamp(text: &str) -> Option<String> {
    if text.len() < 11 || !text.is_ascii() {
        return None;
    }
    let (day, time) = match text.split_once(['T', ' ']) {
        Some((day, time)) if time.contains(':') || text.contains('T') => (day, time),
        None if text.get(..12).is_some_and(is_digits) => text.split_at(8),
        _ => return None,
    };
    let day = if day.len() == 8 && is_digits(day) { extended(day) } else { day.to_owned() };
    let (clock, zone) = time.split_at(time.find(['Z', '+', '-', ' ']).unwrap_or(time.len()));
    let clock = match clock.split_once(['.', ',']) {
        Some((whole, fraction)) if whole.len() >= 6 && is_digits(fraction) => whole,
        _ => clock,
    };
    let clock = match clock.len() {
        2 => format!("{clock}:00:00"),
        4 => format!("{}:{}:00", &clock[..2], &clock[2..]),
        5 => format!("{clock}:00"),
        6 => format!("{}:{}:{}", &clock[..2], &clock[2..4], &clock[4..]),
        _ => clock.to_owned(),
    };
    let zone = match zone.trim_start() {
        "UTC" | "GMT" | "+00" | "+0000" | "+00:00" | "-00" | "-0000" | "-00:00" => "Z".to_owned(),
        zone if zone.len() == 5 => format!("{}:{}", &zone[..3], &zone[3..]),
        zone => zone.to_owned(),
    };
    Some(format!("{day}T{clock}{zone}")).filter(|edtf| is_timestamp(edtf))
}

/// TEMPER writes a range with a hyphen, a list with commas, and `bce0044` for a year before the era.
fn temper(text: &str) -> Option<String> {
    let point = |text: &str| match text.trim().to_ascii_lowercase().strip_prefix("bce") {
        Some(year) if year.len() == 4 && is_digits(year) => match year.parse::<u32>().ok()? {
            0 => None,
            1 => Some("0000".to_owned()),
            year => Some(format!("-{:04}", year - 1)),
        },
        _ => {
            let (bare, mark) = text.trim().split_at(text.trim().trim_end_matches(['~', '?']).len());
            if is_digits(bare) { Some(date(bare, "temper")? + mark).filter(|edtf| is_valid(edtf)) } else { None }
        }
    };
    let end = |text: &str| if text.trim().is_empty() { Some("..".to_owned()) } else { point(text) };
    let item = |text: &str| match text.split_once('-') {
        Some((first, last)) => interval(Some(&end(first)?), Some(&end(last)?)),
        None => point(text),
    };
    if !text.contains(',') {
        return item(text);
    }
    let members: Vec<_> = text.split(',').map(item).collect::<Option<_>>()?;
    Some(format!("{{{}}}", members.join(",").replace("../", "..").replace("/..", "..").replace('/', "..")))
        .filter(|set| is_valid(set))
}

/// Eight digits with their hyphens.
fn extended(digits: &str) -> String {
    format!("{}-{}-{}", &digits[..4], &digits[4..6], &digits[6..])
}
