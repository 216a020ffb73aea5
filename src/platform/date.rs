//! The part of EDTF that both Workbench and Drupal accept.

use std::sync::LazyLock;

use regex::Regex;

use crate::mods::date_text;

const QUALIFIERS: [char; 3] = ['~', '?', '%'];

/// Dates that stand alone. The calendar has been checked before.
static SINGLE: LazyLock<Option<Regex>> = LazyLock::new(|| {
    let forms = [
        r"-?\d{4}(-[01]\d(-\d\d)?)?[~?%]?",
        r"\d{4}-[234]\d",
        r"[\dX]{4}(-([01][\dX]|XX)(-[\dX]{2})?)?",
        r"-\d\d[\dX]X",
        r"([12](\d\d|\dX|XX)|XXX)X[~?%]",
        r"\d{4}-\d\d-\d\dT[\d:]{8}(Z|[+-]\d\d:\d\d)?",
        r"Y-?\d{5,}",
    ];
    Regex::new(&format!("(?-u)^({})$", forms.join("|"))).ok()
});

fn is_single(date: &str) -> bool {
    SINGLE.as_ref().is_some_and(|forms| forms.is_match(date))
}

/// Valid EDTF in a form that they take and that means the same. None if there is no such form.
pub fn for_drupal(edtf: &str) -> Option<String> {
    let edtf = edtf.replace(' ', "");
    match (edtf.strip_prefix(['[', '{']), edtf.split_once('/')) {
        (Some(members), _) => set(members.strip_suffix([']', '}'])?, &edtf),
        (_, Some((start, end))) => interval(start, end),
        _ => single(&edtf),
    }
}

/// The date, and the qualifier at its end.
fn split_qualifier(date: &str) -> (&str, &str) {
    date.split_at(date.trim_end_matches(QUALIFIERS).len())
}

fn single(date: &str) -> Option<String> {
    if let Some((day, time)) = date.split_once('T')
        && let Some((clock, zone)) = time.split_at_checked(8)
    {
        let zone = match zone.get(1..) {
            Some("00" | "00:00") => "Z".to_owned(),
            Some(hours) if hours.len() == 2 => format!("{zone}:00"),
            _ => zone.to_owned(),
        };
        return Some(format!("{day}T{clock}{zone}")).filter(|date| is_single(date));
    }
    let (bare, mark) = split_qualifier(date);
    let known = format!("{}{mark}", bare.trim_end_matches("-XX"));
    let as_span = || if known.contains('X') { interval(&known, &known) } else { None };
    [date.to_owned(), known.clone()].into_iter().find(|form| is_single(form)).or_else(as_span)
}

fn set(members: &str, whole: &str) -> Option<String> {
    if !members.contains(',') && !members.contains("..") {
        return single(members);
    }
    let is_plain = |date: &str| date.is_empty() || (is_single(date) && !date.contains(QUALIFIERS) && !has_season(date));
    let has_run_after_open_start = members.strip_prefix("..").is_some_and(|rest| rest.contains(".."));
    let are_plain = members.split(',').flat_map(|member| member.split("..")).all(is_plain);
    (are_plain && !has_run_after_open_start).then(|| whole.to_owned())
}

fn has_season(date: &str) -> bool {
    date.trim_start_matches('-').split('-').nth(1).is_some_and(|month| month.starts_with(['2', '3', '4']))
}

fn interval(start: &str, end: &str) -> Option<String> {
    let is_open = |end: &str| matches!(end, "" | "..");
    let [start, end] =
        [start, end].map(split_qualifier).map(|(bare, mark)| format!("{}{mark}", bare.trim_end_matches("-XX")));
    // This spells out the `X`s beside a qualifier or an open end.
    let edtf = date_text::interval(Some(&start), Some(&end))?;
    let (start, end) = edtf.split_once('/')?;
    let (first, last) = (split_qualifier(start).0, split_qualifier(end).0);
    let is_simple = !is_open(start) && !is_open(end) && !edtf.contains(QUALIFIERS);
    let takes_years_bc = first.starts_with('-') && !edtf.contains('X') && !has_season(last);
    let is_sound = |date: &str| match date.strip_prefix('-') {
        _ if is_open(date) => true,
        Some(year) => year.len() == 4 && year.bytes().all(|byte| byte.is_ascii_digit()) && takes_years_bc,
        None if date.contains('X') => is_simple && date.len() == 4 && date.starts_with(['1', '2']),
        None if has_season(date) => is_single(date) && ["21", "22", "23", "24"].iter().any(|end| date.ends_with(end)),
        None => is_single(date) && !date.starts_with("0000"),
    };
    // Workbench compares the first days of the two ends, so it reads `1930-05/1930` as running backwards.
    let is_backwards =
        !is_open(last) && !is_open(first) && !first.starts_with('-') && !last.contains('X') && last < first;
    let shares_year_with_season = has_season(first) != has_season(last) && first.get(..4) == last.get(..4);
    (is_sound(first) && is_sound(last) && !is_backwards && !shares_year_with_season).then_some(edtf)
}

#[cfg(test)]
mod tests {
    use super::for_drupal;

    #[test]
    fn what_drupal_takes_stays_as_it_is() {
        let dates = "1930 1930-05-01? 193X~ 195X/1960 1930/.. ../1930 1930-21 [1921,1922] 1930-XX -0500/-0400 \
            1985-04-12T10:15:00Z 1951~/1954~ [1760..1762]";
        for date in dates.split_whitespace() {
            assert_eq!(for_drupal(date).as_deref(), Some(date));
        }
    }

    #[test]
    fn a_refused_form_becomes_one_that_means_the_same() {
        for (date, mended) in [
            ("[1930]", "1930"),
            ("[1667, 1668]", "[1667,1668]"),
            ("1930-XX~", "1930~"),
            ("1985-04-XX?", "1985-04?"),
            ("195X/..", "1950/.."),
            ("../195X", "../1959"),
            ("1930/194X~", "1930/1949~"),
            ("093X~", "0930~/0939~"),
            ("1985-04-12T10:15:00+00:00", "1985-04-12T10:15:00Z"),
        ] {
            assert_eq!(for_drupal(date).as_deref(), Some(mended));
        }
    }

    #[test]
    fn a_form_with_no_equal_is_refused() {
        for date in
            ["[1930~,1931]", "1930-05/1930", "1950S2", "../-0500", "[..1920,1930..1935]", "2004-?06-11", "1930-X2"]
        {
            assert_eq!(for_drupal(date), None, "{date}");
        }
    }
}
