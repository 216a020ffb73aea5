//! Writes a new heading back into the parts of a name, title or subject.

use std::ops::Range;

use crate::mods::name::PartKind;
use crate::mods::punctuation::trimmed;
use crate::mods::{self, Heading, subject};
use crate::xml::{self, Draft, Element, Scope};

/// The children that make up the heading of a name or title. Roles and the like stay.
pub const PARTS: [&str; 6] = ["namePart", "nonSort", "title", "subTitle", "partNumber", "partName"];
/// These describe one person, and cannot be shared out when a name proves to be several.
pub const PERSONAL: [&str; 5] = ["displayForm", "nameIdentifier", "alternativeName", "affiliation", "description"];

/// Gives an element that has no heading one of a single part.
pub fn fill(draft: &mut Draft, text: &str) {
    draft.push(sole_part(draft, text));
}

fn sole_part(draft: &Draft, text: &str) -> Draft {
    draft.kin(if draft.name() == "titleInfo" { "title" } else { "namePart" }).with_text(text)
}

/// True if the heading has kept its typed parts. `is_piece` says that the old heading is being split.
pub fn rewrite(element: Element<'_>, draft: &mut Draft, text: &str, is_piece: bool) -> bool {
    let old = mods::heading(element).unwrap_or_default();
    if old.text == text {
        return true;
    }
    if element.name() == "subject" {
        return rewrite_subject(element, draft, text);
    }
    if is_piece {
        draft.retain_children(|child| !PERSONAL.contains(&child.name()));
    }
    let spans = spans(&old);
    let attempts = [within_one_part(&old.text, &spans, text), at_the_same_marks(&old.text, &spans, text)];
    let attempts = attempts.into_iter().flatten().map(|texts| {
        let mut attempt = draft.clone();
        for (index, text) in texts {
            attempt.find(index).into_iter().for_each(|part| part.set_text(text));
        }
        attempt
    });
    let kept = with_new_dates(element, draft, &old, text).into_iter().chain(attempts).find(|new| says(new, text));
    if let Some(kept) = kept {
        *draft = kept;
        return true;
    }
    let count = draft.children().filter(|child| PARTS.contains(&child.name())).count();
    let mut is_first = true;
    draft.retain_children(|child| !PARTS.contains(&child.name()) || std::mem::take(&mut is_first));
    let part = sole_part(draft, text);
    let first = draft.children_mut().find(|child| PARTS.contains(&child.name()));
    match first {
        Some(first) => *first = part,
        None => draft.push(part),
    }
    count <= 1
}

/// The heading that a draft's parts make.
pub fn of_draft(draft: &Draft) -> Option<String> {
    let heading = |document: &xml::Document<'_>, _| mods::heading(document.root()).map(|heading| heading.text);
    xml::read(&draft.to_string(), &Scope::default(), heading).ok()?
}

fn says(draft: &Draft, text: &str) -> bool {
    of_draft(draft).as_deref() == Some(trimmed(text))
}

/// The index of each part, and where its words stand in the heading.
type Spans = Vec<(usize, Range<usize>)>;

fn spans(heading: &Heading<'_>) -> Spans {
    let mut from = 0;
    let span = |part: &Element<'_>| {
        let line = mods::text::line(*part);
        let words = trimmed(line.trim_start_matches([',', ':', ';', ' ']));
        let start = from + heading.text[from..].find(words)?;
        from = start + words.len();
        Some((part.index(), start..from))
    };
    heading.parts.iter().filter_map(span).collect()
}

/// A change that leaves all that is before and after one part as it was.
fn within_one_part<'t>(old: &str, spans: &Spans, text: &'t str) -> Option<Vec<(usize, &'t str)>> {
    spans.iter().find_map(|(index, span)| {
        let words = text.strip_prefix(&old[..span.start])?.strip_suffix(&old[span.end..])?;
        // What is added after a mark is another part, and no more of this one.
        let marks = |text: &str| text.matches([',', ':']).count();
        let is_longer = spans.len() > 1 && marks(words) > marks(&old[span.clone()]);
        (!words.trim().is_empty() && !is_longer).then(|| vec![(*index, words)])
    })
}

/// Splits the new heading at the marks that stood between the old parts.
fn at_the_same_marks<'t>(old: &str, spans: &Spans, text: &'t str) -> Option<Vec<(usize, &'t str)>> {
    let (mut rest, mut texts) = (text, Vec::new());
    for pair in spans.windows(2) {
        let ((index, span), mark) = (&pair[0], &old[pair[0].1.end..pair[1].1.start]);
        if mark.is_empty() {
            return None;
        }
        let (at, _) = rest.match_indices(mark).nth(old[span.clone()].matches(mark).count())?;
        texts.push((*index, &rest[..at]));
        rest = &rest[at + mark.len()..];
    }
    let (index, span) = spans.last()?;
    texts.push((*index, rest));
    // A year in a forename, or a word in a date, shows that the marks have moved.
    let has_digit = |text: &str| text.contains(char::is_numeric);
    let keeps_kinds =
        spans.iter().zip(&texts).all(|((_, span), (_, new))| has_digit(&old[span.clone()]) == has_digit(new));
    (keeps_kinds && rest.matches(',').count() <= old[span.clone()].matches(',').count()).then_some(texts)
}

/// A name that gains or loses its dates, and is otherwise the same.
fn with_new_dates(element: Element<'_>, draft: &Draft, old: &Heading<'_>, text: &str) -> Option<Draft> {
    let is_date =
        |part: &&Element<'_>| part.name() == "namePart" && PartKind::from_element(**part) == Some(PartKind::Date);
    let mut draft = draft.clone();
    match old.parts.iter().find(is_date) {
        Some(date) => draft.retain_children(|child| child.index != Some(date.index())),
        None if element.name() != "titleInfo" && old.parts.len() > 1 => {
            let dates =
                text.strip_prefix(&old.text)?.strip_prefix(", ").filter(|dates| dates.contains(char::is_numeric))?;
            let mut part = draft.kin("namePart").with_text(dates);
            part.set_attribute("type", "date");
            draft.push(part);
        }
        None => return None,
    }
    Some(draft)
}

fn rewrite_subject(element: Element<'_>, draft: &mut Draft, text: &str) -> bool {
    let old: Vec<_> = subject::parts(element).filter_map(|part| Some((part, mods::heading(part)?.text))).collect();
    let texts: Vec<_> = text.split("--").map(str::trim).filter(|text| !text.is_empty()).collect();
    if old.len() == texts.len() && old.iter().all(|(_, words)| !words.contains("--")) {
        let mut keeps_parts = true;
        for ((part, _), text) in old.iter().zip(texts).filter(|((_, words), text)| words != text) {
            match draft.find(part.index()) {
                Some(child) if super::occurrence::is_heading(*part) => {
                    keeps_parts &= rewrite(*part, child, text, false)
                }
                Some(child) if !part.has_children() => child.set_text(text),
                Some(child) => (*child, keeps_parts) = (child.kin("topic").with_text(text), false),
                None => {}
            }
        }
        return keeps_parts;
    }
    // A part whose words stay keeps its kind, and a new one is a topic.
    let known = |text: &str| {
        let (part, _) = old.iter().find(|(_, words)| words == text)?;
        draft.children().find(|child| child.index == Some(part.index())).cloned()
    };
    let parts: Vec<_> =
        texts.iter().map(|text| known(text).unwrap_or_else(|| draft.kin("topic").with_text(text))).collect();
    let keeps_parts = parts.iter().all(|part| part.index.is_some());
    parts.into_iter().for_each(|mut part| {
        part.index = None;
        draft.push(part);
    });
    draft.retain_children(|child| old.iter().all(|(part, _)| child.index != Some(part.index())));
    keeps_parts
}
