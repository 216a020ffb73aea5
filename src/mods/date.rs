//! What a record's date elements mean: ranges joined, qualifiers kept, and the wording where it says more.

use super::date_text::{self, LATEST_YEAR};
use super::{label, punctuation, text};
use crate::finding::Findings;
use crate::text::shorten;
use crate::xml::Element;

/// How many dates away we look for a date's other end, or its other form.
const NEARBY: usize = 32;

/// Which dates are read.
#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Reading {
    /// Only those with an `encoding` or a `point`. All wording is kept as it stands.
    Encoded,
    /// Plain words too, where they have one meaning.
    All,
    /// As `All`, but wording is kept only where it says more than the EDTF.
    Concise,
}

/// What one element says, or the two that are the ends of a range.
pub struct Date<'d> {
    pub element: Element<'d>,
    pub text: String,
    pub is_edtf: bool,
}

pub fn is_date(element: Element<'_>) -> bool {
    element.name().starts_with("date") || matches!(element.name(), "copyrightDate" | "displayDate")
}

/// The EDTF of these elements, and then their wording. They stand in the record's order.
///
/// `is_labelled` says whether a date's wording must tell what it is a date of.
pub fn dates<'d>(
    elements: &[Element<'d>],
    reading: Reading,
    is_labelled: &dyn Fn(Element<'d>) -> bool,
    findings: &mut Findings,
) -> Vec<Date<'d>> {
    let filled: Vec<_> = elements.iter().copied().filter(|date| !date.text().is_empty()).collect();
    let mut open: Vec<_> = filled.iter().copied().map(Some).collect();
    let (mut dates, mut wordings) = (Vec::new(), Vec::new());
    for at in 0..open.len() {
        let Some(date) = open[at] else { continue };
        let nearby = filled[at.saturating_sub(NEARBY)..].iter().take(2 * NEARBY);
        let siblings: Vec<_> = nearby.copied().filter(|other| are_siblings(date, *other)).collect();
        let mut read = |date: Element<'d>| {
            let Meaning { edtf, says_more, lost_qualifier, .. } = meaning(date, &siblings, reading, findings);
            let label = match label(date) {
                Some(label) if reading != Reading::Encoded && is_labelled(date) => Some(label),
                _ => None,
            };
            if says_more || label.is_some() || lost_qualifier.is_some() {
                let doubt = lost_qualifier.map(|qualifier| format!(" ({qualifier})")).unwrap_or_default();
                let text = wording(date, label, &siblings, reading) + &doubt;
                wordings.push(Date { element: date, text, is_edtf: false });
            }
            edtf
        };
        let (count, mut ends) = (dates.len(), vec![date]);
        if let Some(is_start) = point(date) {
            ends.extend(other_end(date, &open[at + 1..]).and_then(|offset| open[at + 1 + offset].take()));
            let (first, second) = (read(date), ends.get(1).copied().and_then(&mut read));
            dates.extend(range(if is_start { [first, second] } else { [second, first] }, date, findings));
        } else {
            dates.extend(read(date).map(|text| Date { element: date, text, is_edtf: true }));
        }
        // EDTF has no mark for a date that is certain, but not found on the item.
        let is_worded = wordings.last().is_some_and(|last| ends.iter().any(|end| end.index() == last.element.index()));
        if let Some(read) = dates.get(count).filter(|_| reading != Reading::Encoded && !is_worded)
            && ends.iter().any(|end| is_inferred(*end, &siblings))
        {
            let words = if point(date).is_none() {
                wording(date, None, &siblings, reading)
            } else {
                format!("{} (inferred)", read.text)
            };
            wordings.push(Date { element: date, text: words, is_edtf: false });
        }
    }
    let written: rustc_hash::FxHashSet<_> = dates.iter().map(|date| date.text.clone()).collect();
    dates.extend(wordings.into_iter().filter(|wording| !written.contains(&wording.text)));
    dates
}

/// True for a date of an `originInfo`, or a subject's encoded one, that gives no EDTF and so stays text.
pub fn is_unread(date: Element<'_>) -> bool {
    let is_of_subject = date.name() == "temporal" && (is_encoded(date) || point(date).is_some());
    let Some(holder) = date.parent_named(if is_of_subject { "subject" } else { "originInfo" }) else { return false };
    if !(is_of_subject || is_date(date)) || date.text().is_empty() {
        return false;
    }
    let siblings = Vec::from_iter(holder.children().take(2 * NEARBY).filter(|other| are_siblings(date, *other)));
    let read = |date| meaning(date, &siblings, Reading::Concise, &mut Findings::default());
    let later = Vec::from_iter(siblings.iter().filter(|other| other.index() > date.index()).map(|other| Some(*other)));
    let end =
        (point(date) == Some(true)).then(|| later[other_end(date, &later)?]).flatten().and_then(|end| read(end).edtf);
    let meant = read(date);
    meant.is_unread
        || meant.edtf.zip(end).is_some_and(|(start, end)| date_text::interval(Some(&start), Some(&end)).is_none())
}

#[derive(Default)]
struct Meaning {
    edtf: Option<String>,
    is_unread: bool,
    /// The wording says something that the EDTF does not.
    says_more: bool,
    /// A doubt that the EDTF cannot give to all its dates, such as to a range within a set.
    lost_qualifier: Option<String>,
}

fn meaning(date: Element<'_>, siblings: &[Element<'_>], reading: Reading, findings: &mut Findings) -> Meaning {
    let text = date.text();
    let unread = Meaning { says_more: true, is_unread: true, ..Meaning::default() };
    let marked = |edtf: String, says_more: bool| {
        let marked = qualified(edtf.clone(), date, siblings, reading);
        let is_lost = |qualifier: &String| {
            reading != Reading::Encoded
                && matches!(qualifier.as_str(), "approximate" | "questionable")
                && marked
                    .split([',', '/'])
                    .any(|part| part.contains(char::is_numeric) && !part.contains(['~', '?', '%']))
        };
        let lost_qualifier = qualifier(date, siblings).filter(is_lost);
        Meaning {
            says_more: says_more || marked.len() < edtf.len(),
            edtf: Some(marked),
            is_unread: false,
            lost_qualifier,
        }
    };
    let exact = |edtf| marked(edtf, false);
    let mut note = |fault: &str| findings.add("date", format!("\"{}\" {fault}", shorten(&text, 80)));
    if calendar(date).is_some() {
        return unread;
    }
    // MARC's way to say that it goes on.
    if is_encoded(date) && text == "9999" && point(date) == Some(false) {
        return Meaning { edtf: Some("..".to_owned()), ..Meaning::default() };
    }
    // And its way to say that an end is not known.
    if text == "uuuu" && point(date).is_some() && reading != Reading::Encoded {
        return Meaning::default();
    }
    if let Some(edtf) = encoded(date) {
        return exact(edtf);
    }
    if reading == Reading::Encoded {
        if is_encoded(date) {
            note("is not a valid encoded date, and stays text");
        } else if point(date).is_some() && date_text::is_valid(&text) {
            return exact(text.to_string());
        }
        return unread;
    }
    // Beside the other end of its range, a short number can only be a year.
    let is_early_year = text.len() == 3 && text.bytes().all(|byte| byte.is_ascii_digit());
    let is_other_end = |other: &Element<'_>| {
        point(*other).is_some_and(|end| Some(!end) == point(date))
            && other.text().parse().is_ok_and(|year: u16| (100..1500).contains(&year))
    };
    if is_early_year && siblings.iter().any(is_other_end) {
        return exact(format!("0{text}"));
    }
    let encodings = encodings_beside(date, siblings);
    // `1920-21` is a season in EDTF and two years in prose, and its encoding allows neither.
    let is_certain =
        |prose: &date_text::Reading| !is_encoded(date) || prose.edtf == text || !date_text::is_valid(&text);
    let Some(prose) = date_text::from_prose(&text).filter(is_certain) else {
        if is_encoded(date) {
            note("is not a valid encoded date, and stays text");
        } else if encodings.is_empty() && text.contains(char::is_numeric) {
            note("could not be read as one date for certain, and stays text");
        }
        return unread;
    };
    if is_encoded(date) {
        note(&format!("is not valid in its encoding, and was read as {}", prose.edtf));
    }
    let says_more =
        reading == Reading::All || prose.says_more || (prose.is_copyright && date.name() != "copyrightDate");
    // The cataloguer's own encoding of the same date outranks our reading of its display form.
    if (prose.edtf != punctuation::trimmed(&text) || encodings.contains(&prose.edtf))
        && encodings.iter().any(|edtf| share_a_year(edtf, &prose.edtf))
    {
        let is_same =
            encodings.contains(&qualified(prose.edtf.clone(), date, &[], reading)) || encodings.contains(&prose.edtf);
        return Meaning { says_more: says_more || !is_same, ..Meaning::default() };
    }
    marked(prose.edtf, says_more)
}

/// The encoded dates and whole ranges that this date may be the display form of.
fn encodings_beside(date: Element<'_>, siblings: &[Element<'_>]) -> Vec<String> {
    let at = |wanted| siblings.iter().filter(move |other| point(**other) == wanted).filter_map(|other| encoded(*other));
    let mut encodings: Vec<_> = at(point(date)).collect();
    if point(date).is_none() {
        let ranges = at(Some(true)).zip(at(Some(false)));
        encodings.extend(ranges.filter_map(|(start, end)| date_text::interval(Some(&start), Some(&end))));
    }
    encodings
}

/// Its EDTF, if it is valid in the encoding that it states.
fn encoded(date: Element<'_>) -> Option<String> {
    let edtf = date_text::from_encoded(&date.text(), &date.attribute("encoding")?)?;
    let is_gregorian =
        edtf.starts_with(['Y', '-']) || years(&edtf).all(|year| year.parse().unwrap_or(0) <= LATEST_YEAR);
    (is_gregorian && calendar(date).is_none()).then_some(edtf)
}

fn years(edtf: &str) -> impl Iterator<Item = &str> {
    edtf.split(|letter| !matches!(letter, '0'..='9' | 'X')).filter(|digits| digits.len() == 4)
}

/// Whether the years of two dates overlap. `192X` holds 1925.
fn share_a_year(one: &str, other: &str) -> bool {
    let earliest = |edtf| years(edtf).map(|year| year.replace('X', "0")).min();
    let latest = |edtf| years(edtf).map(|year| year.replace('X', "9")).max();
    let starts_by_end_of = |one, other| earliest(one).zip(latest(other)).is_some_and(|(start, end)| start <= end);
    starts_by_end_of(one, other) && starts_by_end_of(other, one)
}

/// In small letters. A record may give it only on the display form of the same date.
fn qualifier(date: Element<'_>, siblings: &[Element<'_>]) -> Option<String> {
    let is_twin =
        |other: &&Element<'_>| !is_encoded(**other) && point(**other) == point(date) && other.text() == date.text();
    let of_twin = || siblings.iter().filter(is_twin).find_map(|other| other.attribute("qualifier"));
    date.attribute("qualifier").or_else(of_twin).map(|qualifier| qualifier.to_lowercase())
}

fn is_inferred(date: Element<'_>, siblings: &[Element<'_>]) -> bool {
    qualifier(date, siblings).as_deref() == Some("inferred")
}

fn qualified(edtf: String, date: Element<'_>, siblings: &[Element<'_>], reading: Reading) -> String {
    match qualifier(date, siblings).as_deref() {
        Some("approximate") => date_text::qualified(&edtf, '~'),
        // This reading gives no wording that could say so.
        Some("inferred") if reading == Reading::Encoded => date_text::qualified(&edtf, '~'),
        Some("questionable") => date_text::qualified(&edtf, '?'),
        _ => edtf,
    }
}

/// `Date of interview: 1325 (hijri calendar)`
fn wording(date: Element<'_>, label: Option<String>, siblings: &[Element<'_>], reading: Reading) -> String {
    let text = text::line(date);
    if reading == Reading::Encoded {
        return text.into_owned();
    }
    let label = label.map(|label| format!("{label}: ")).unwrap_or_default();
    let calendar = calendar(date).map(|calendar| format!(" ({calendar} calendar)")).unwrap_or_default();
    let words = Some(punctuation::trimmed(&text)).filter(|words| !words.is_empty()).unwrap_or(&text);
    let inferred = if is_inferred(date, siblings) { " (inferred)" } else { "" };
    format!("{label}{words}{calendar}{inferred}")
}

/// An end that is absent or cannot be read is unknown, which EDTF writes as nothing.
fn range<'d>(ends: [Option<String>; 2], element: Element<'d>, findings: &mut Findings) -> Option<Date<'d>> {
    let [start, end] = ends;
    // With no start, "it goes on" is no date.
    start.as_deref().or(end.as_deref().filter(|end| *end != ".."))?;
    if let Some(text) = date_text::interval(start.as_deref(), end.as_deref()) {
        return Some(Date { element, text, is_edtf: true });
    }
    let text = format!("{}/{}", start.unwrap_or_default(), end.unwrap_or_default());
    findings.add("date", format!("the range \"{}\" is not valid, and stays text", shorten(&text, 80)));
    Some(Date { element, text, is_edtf: false })
}

/// True for the start of a range, and false for its end.
fn point(date: Element<'_>) -> Option<bool> {
    let is_start = date.has_attribute("point", "start");
    (is_start || date.has_attribute("point", "end")).then_some(is_start)
}

/// Finds the other end of its range among the later dates. It prefers one that is likewise encoded, or likewise not.
fn other_end(date: Element<'_>, later: &[Option<Element<'_>>]) -> Option<usize> {
    let points = later.iter().take(NEARBY).enumerate().filter_map(|(at, other)| Some((at, (*other)?)));
    let points = points.filter(|(_, other)| are_siblings(date, *other) && point(*other).is_some());
    let (rivals, ends): (Vec<_>, Vec<_>) = points.partition(|(_, other)| point(*other) == point(date));
    let is_alike = |(_, other): &&(usize, Element<'_>)| is_encoded(*other) == is_encoded(date);
    let (end, _) = *ends.iter().find(is_alike).or(ends.first())?;
    // With too few ends to go round, each belongs to the start that is nearest before it.
    let is_contested = rivals.iter().filter(is_alike).count() >= ends.len()
        && (point(date) == Some(false) || rivals.iter().find(is_alike).is_some_and(|(at, _)| *at < end));
    (!is_contested).then_some(end)
}

/// A record from MARC has the encoded date in one `originInfo` and its wording in another.
fn are_siblings(date: Element<'_>, other: Element<'_>) -> bool {
    let holder = |date: Element<'_>| match date.parent_named("originInfo") {
        Some(origin) if point(date).is_none() => origin.parent_index(),
        _ => date.parent_index(),
    };
    date.name() == other.name()
        && date.attribute("type") == other.attribute("type")
        && (holder(date) == holder(other) || date.parent_index() == other.parent_index())
}

fn is_encoded(date: Element<'_>) -> bool {
    date.attribute("encoding").is_some()
}

/// None for the Gregorian one.
fn calendar(date: Element<'_>) -> Option<std::borrow::Cow<'_, str>> {
    date.attribute("calendar").filter(|calendar| !calendar.eq_ignore_ascii_case("gregorian"))
}
