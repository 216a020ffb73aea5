//! Points in time, as seconds since 1970.

use oxsdatatypes::{DateTime, TimezoneOffset};

/// Reads a date, or a date with a time. Without a zone it is UTC, as in Fedora and OAI-PMH.
pub fn parse(text: &str) -> Option<f64> {
    let text = text.trim();
    let moment: DateTime = text.parse().or_else(|_| format!("{text}T00:00:00Z").parse()).ok()?;
    since_epoch(moment)
}

fn since_epoch(moment: DateTime) -> Option<f64> {
    let moment = if moment.timezone_offset().is_some() { moment } else { format!("{moment}Z").parse().ok()? };
    let elapsed = moment.checked_sub("1970-01-01T00:00:00Z".parse::<DateTime>().ok()?)?;
    elapsed.as_seconds().to_string().parse().ok()
}

pub fn now() -> f64 {
    since_epoch(DateTime::now()).unwrap_or_default()
}

/// `2024-05-01T09:30:00Z`
pub fn now_as_text() -> String {
    to_the_second(DateTime::now())
}

/// `2024-05-01`
pub fn today() -> String {
    now_as_text().split('T').next().unwrap_or_default().to_owned()
}

/// A date with a time, as [`now_as_text`] writes it.
pub fn in_utc(text: &str) -> Option<String> {
    text.trim().parse::<DateTime>().ok()?.adjust(Some(TimezoneOffset::UTC)).map(to_the_second)
}

fn to_the_second(utc: DateTime) -> String {
    let second = utc.second().to_string();
    let second = second.split('.').next().unwrap_or_default();
    format!("{:04}-{:02}-{:02}T{:02}:{:02}:{second:0>2}Z", utc.year(), utc.month(), utc.day(), utc.hour(), utc.minute())
}

/// With the fraction of its second.
pub fn now_in_full() -> String {
    DateTime::now().to_string()
}
