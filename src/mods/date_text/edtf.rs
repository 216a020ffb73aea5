//! The Extended Date/Time Format itself: what is valid, and how qualifiers and intervals are written.

const QUALIFIERS: [char; 3] = ['~', '?', '%'];

/// A later year is from another calendar, or a mistake.
pub const LATEST_YEAR: i32 = 2100;

/// A year, a month and a day.
type Day = (i64, u32, u32);

/// True if the text is EDTF, of any level, and names only days that the calendar has.
pub(crate) fn is_valid(edtf: &str) -> bool {
    if let Some(members) = set_members(edtf) {
        return is_set(members);
    }
    match edtf.split_once('/') {
        Some((start, end)) if is_open(start) => bounds(end).is_some(),
        Some((start, end)) if is_open(end) => bounds(start).is_some(),
        Some((start, end)) => is_in_order(start, end),
        None => bounds(edtf).is_some() || is_timestamp(edtf) || is_long_year(edtf),
    }
}

/// Adds `~` or `?` to each date within, and a date that gets both has `%`.
///
/// Parsers accept none on a season alone or a range in a set. So a season gives its year, and a set of one range an
/// interval. EDTF has none on a timestamp either, which so gives its day.
pub(crate) fn qualified(edtf: &str, mark: char) -> String {
    if !QUALIFIERS.contains(&mark) {
        return edtf.to_owned();
    }
    let date = |date: &str| match date.strip_suffix(QUALIFIERS) {
        _ if date.ends_with(mark) || !takes_qualifier(date) => date.to_owned(),
        Some(bare) => format!("{bare}%"),
        None => format!("{date}{mark}"),
    };
    if let Some((start, end)) = set_members(edtf).filter(|set| !set.contains(',')).and_then(|set| set.split_once(".."))
    {
        let [start, end] = [start, end].map(|side| if side.is_empty() { "..".to_owned() } else { date(side) });
        return format!("{start}/{end}");
    } else if let Some(members) = set_members(edtf) {
        let members: Vec<_> = members.split(',').map(date).collect();
        return format!("{}{}{}", &edtf[..1], members.join(","), &edtf[edtf.len() - 1..]);
    }
    match edtf.split_once('/') {
        Some((start, end)) => format!("{}/{}", date(&spelled_out(start, false)), date(&spelled_out(end, true))),
        None if has_season(edtf) => date(edtf.rsplit_once('-').map_or(edtf, |(year, _)| year)),
        None if is_timestamp(edtf) => date(&edtf[..10]),
        None => date(edtf),
    }
}

/// Joins two EDTF dates. An absent end is unknown, and `..` is open. None if it ends before it starts.
///
/// EDTF has no times in an interval, so a timestamp gives its day. An end that is an interval gives its outer end.
pub(crate) fn interval(start: Option<&str>, end: Option<&str>) -> Option<String> {
    let start = start.map_or("", |start| start.split_once('/').map_or(start, |(first, _)| first));
    let end = end.map_or("", |end| end.split_once('/').map_or(end, |(_, last)| last));
    if is_timestamp(start) && is_timestamp(end) && start[..10] == end[..10] {
        let is_reversed = start[19..] == end[19..] && start > end;
        return (!is_reversed).then(|| start[..10].to_owned());
    }
    let is_simple = [start, end].iter().all(|date| !is_open(date) && !date.contains(QUALIFIERS));
    let [start, end] = [(start, false), (end, true)].map(|(date, is_end)| match date {
        _ if is_timestamp(date) => date[..10].to_owned(),
        _ if is_simple => date.to_owned(),
        _ => spelled_out(date, is_end),
    });
    Some(format!("{start}/{end}")).filter(|edtf| is_valid(edtf))
}

/// An end without its `X`s, which parsers refuse beside a qualifier or an open end: `192X` is 1920 or 1929.
fn spelled_out(date: &str, is_end: bool) -> String {
    let bare = date.trim_end_matches(QUALIFIERS);
    let (known, mark) = (bare.trim_end_matches("-XX"), &date[bare.len()..]);
    let digits = known.trim_end_matches('X');
    match known.len() {
        _ if digits.is_empty() || digits.contains('X') => date.to_owned(),
        4 => known.replace('X', if is_end { "9" } else { "0" }) + mark,
        _ => format!("{known}{mark}"),
    }
}

pub(super) fn days_in_month(year: i64, month: u32) -> u32 {
    match month {
        2 => 28 + u32::from(year % 4 == 0 && (year % 100 != 0 || year % 400 == 0)),
        4 | 6 | 9 | 11 => 30,
        _ => 31,
    }
}

pub(super) fn is_in_order(start: &str, end: &str) -> bool {
    bounds(start).zip(bounds(end)).is_some_and(|((earliest, _), (_, latest))| earliest <= latest)
}

/// Whether it is a year, month or day with nothing unspecified or qualified.
pub(super) fn is_plain(date: &str) -> bool {
    date.bytes().all(|byte| byte.is_ascii_digit() || byte == b'-') && !has_season(date) && bounds(date).is_some()
}

pub(super) fn has_season(edtf: &str) -> bool {
    edtf.split('/').any(|date| {
        let month = date.trim_start_matches('-').split('-').nth(1);
        month.is_some_and(|month| month.trim_start_matches(QUALIFIERS).starts_with(['2', '3', '4']))
    })
}

fn takes_qualifier(date: &str) -> bool {
    let bare = date.trim_end_matches(QUALIFIERS);
    let is_unspecified_within = bare.trim_end_matches(['X', '-']).contains('X');
    !bare.contains(QUALIFIERS) && !is_unspecified_within && bounds(date).is_some()
}

fn is_open(end: &str) -> bool {
    matches!(end, "" | "..")
}

fn set_members(edtf: &str) -> Option<&str> {
    let within = |open, close| edtf.strip_prefix(open)?.strip_suffix(close);
    within('[', ']').or_else(|| within('{', '}'))
}

fn is_set(members: &str) -> bool {
    let last = members.matches(',').count();
    members.split(',').map(str::trim).enumerate().all(|(at, member)| match member.split_once("..") {
        Some(("", end)) => at == 0 && is_plain(end),
        Some((start, "")) => at == last && is_plain(start),
        Some((start, end)) => {
            let parts = |date: &str| date.trim_start_matches('-').len();
            is_plain(start) && is_plain(end) && parts(start) == parts(end) && is_in_order(start, end)
        }
        None => bounds(member).is_some(),
    })
}

/// The lowest and the highest number that digits and `X`s may stand for.
fn limits(part: &str, width: usize) -> Option<(u32, u32)> {
    let digit = |(low, high), byte: u8| match byte {
        b'0'..=b'9' => Some((low * 10 + u32::from(byte - b'0'), high * 10 + u32::from(byte - b'0'))),
        b'X' => Some((low * 10, high * 10 + 9)),
        _ => None,
    };
    if part.len() == width { part.bytes().try_fold((0, 0), digit) } else { None }
}

/// The earliest and the latest day that a date may stand for.
fn bounds(date: &str) -> Option<(Day, Day)> {
    fn bare(part: &str) -> &str {
        part.strip_prefix(QUALIFIERS).or_else(|| part.strip_suffix(QUALIFIERS)).unwrap_or(part)
    }
    let is_negative = date.starts_with('-');
    let mut parts = date[usize::from(is_negative)..].split('-').map(bare);
    let (low, high) = limits(parts.next()?, 4).map(|(low, high)| (i64::from(low), i64::from(high)))?;
    let (first_year, last_year) = if is_negative { (-high, -low) } else { (low, high) };
    let (month, day) = (parts.next(), parts.next());
    if parts.next().is_some() || (is_negative && high == 0) {
        return None;
    }
    let (first_month, last_month) = match month.map_or(Some((1, 12)), |month| limits(month, 2))? {
        // Seasons differ by hemisphere, so they have no order within their year.
        (low @ 21..=41, high) if low == high && day.is_none() && first_year == last_year => (1, 12),
        (low, high) if low <= 12 && high >= 1 => (low.max(1), high.min(12)),
        _ => return None,
    };
    let leap_if_unknown = if first_year == last_year { first_year } else { 0 };
    let days = if first_month == last_month { days_in_month(leap_if_unknown, first_month) } else { 31 };
    let (first_day, last_day) = day.map_or(Some((1, days)), |day| limits(day, 2))?;
    let (earliest, latest) = ((first_year, first_month, first_day.max(1)), (last_year, last_month, last_day.min(days)));
    (first_day <= days && last_day >= 1).then_some((earliest, latest))
}

pub(super) fn is_timestamp(text: &str) -> bool {
    let is_clock = |clock: &str, highest: &[u32]| {
        let is_within =
            |(part, highest): (&str, &u32)| limits(part, 2).is_some_and(|(low, high)| low == high && low <= *highest);
        clock.split(':').count() == highest.len() && clock.split(':').zip(highest).all(is_within)
    };
    let Some((day, time)) = text.split_once('T') else { return false };
    let Some((clock, zone)) = time.split_at_checked(8) else { return false };
    let is_zone = match zone.strip_prefix(['+', '-']) {
        Some(shift) => is_clock(shift, &[14]) || is_clock(shift, &[13, 59]) || shift == "14:00",
        None => matches!(zone, "" | "Z"),
    };
    day.len() == 10 && is_plain(day) && (is_clock(clock, &[23, 59, 59]) || clock == "24:00:00") && is_zone
}

/// `Y170000002`, `Y-17E7`, and a year with its significant digits, as `1950S2`.
fn is_long_year(text: &str) -> bool {
    let is_positive = |digits: &str| is_digits(digits) && !digits.starts_with('0');
    let (year, significant) = text.split_once('S').map_or((text, None), |(year, digits)| (year, Some(digits)));
    let is_year = match year.strip_prefix('Y').map(|year| year.strip_prefix('-').unwrap_or(year)) {
        Some(long) => match long.split_once('E') {
            Some((base, exponent)) => is_positive(base) && is_positive(exponent),
            None => long.len() > 4 && is_positive(long),
        },
        None => year.len() == 4 && is_digits(year),
    };
    is_year && significant.is_none_or(is_positive)
}

pub(super) fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// True for `1920-21` (two years) and `[1916]` (a supplied year), which EDTF reads as a season and a set.
pub(super) fn is_edtf_by_accident(text: &str) -> bool {
    has_season(text) || (text.starts_with('[') && !text.contains([',', '.']))
}
