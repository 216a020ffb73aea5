//! The heading of a title, and which of a record's titles is its main one.

use super::punctuation::trimmed;
use super::relatives::{MOST_SIBLINGS, same_named_siblings};
use super::{Heading, parallel_forms, text};
use crate::xml::Element;

/// `The harbour: a survey. Part 2. Piers`. The title comes first, and its other parts follow in the record's order.
pub fn heading(info: Element<'_>) -> Option<Heading<'_>> {
    heading_without(info, &|_| false)
}

pub fn heading_without<'d>(info: Element<'d>, is_left_out: &dyn Fn(Element<'d>) -> bool) -> Option<Heading<'d>> {
    let is = |part: Element<'_>, name: &str| part.name().eq_ignore_ascii_case(name);
    let mut parts = info.children().map(|part| (part, text::line(part))).filter(|(_, text)| !text.is_empty());
    let mut heading = match parts.find(|(part, _)| is(*part, "title")) {
        Some((title, text)) => Heading::from_text(text, title)?,
        None if info.has_own_text() => return Heading::from_text(text::line(info), info)?.finished(),
        None => Heading::default(),
    };
    let (title, mut non_sort) = (heading.parts.first().map(|title| title.index()), None);
    for part in info.children().filter(|part| Some(part.index()) != title && !is_left_out(*part)) {
        let separator = match part {
            _ if is(part, "subTitle") => ": ",
            _ if is(part, "title") || is(part, "partNumber") || is(part, "partName") => ". ",
            _ => {
                non_sort = non_sort.or(Some(part).filter(|part| is(*part, "nonSort") && part.has_own_text()));
                continue;
            }
        };
        let text = text::line(part);
        let words = text.trim_start_matches([':', ';', ',', ' ']);
        if words.is_empty() {
            continue;
        }
        // A parallel title, a series' number and a part's name keep the mark that introduces them.
        if !heading.text.ends_with(['=', ';']) && (separator == ": " || !heading.text.ends_with(',')) {
            heading.text.truncate(trimmed(&heading.text).len());
        }
        heading.push(separator, words, part);
    }
    let mut heading = heading.finished()?;
    if let Some(non_sort) = non_sort {
        let opening = article(&text::line(non_sort));
        // Some forms have the article in the title as well.
        if opening.ends_with(' ') && heading.text.starts_with(&opening) {
            heading.parts.push(non_sort);
        } else {
            heading.text.insert_str(0, &opening);
            heading.parts.insert(0, non_sort);
        }
    }
    Some(heading)
}

/// A `nonSort` as it goes before its title: with a space, unless it is written as one word with it.
pub fn article(non_sort: &str) -> String {
    const PREFIXES: [&str; 8] = ["ال", "وال", "بال", "لل", "ٱل", "ה", "הַ", "וה"];
    let is_joined = non_sort.is_empty()
        || non_sort.ends_with(['\'', '’', 'ʼ', '-', '‐', '־', '"', '“', '[', '(', '¿', '¡', '「', '『'])
        || PREFIXES.contains(&non_sort);
    if is_joined { non_sort.to_owned() } else { format!("{non_sort} ") }
}

/// The title in a MARC field such as 245: its subfields a, b, k, n and p.
pub fn from_marc_field(field: Element<'_>) -> Option<Heading<'_>> {
    let is_of_title = |part: &Element<'_>| part.attribute("code").is_some_and(|code| "abknp".contains(&*code));
    let mut heading = Heading::default();
    for part in field.all("subfield").filter(is_of_title).filter(|part| part.has_own_text()) {
        heading.push(" ", &text::line(part), part);
    }
    heading.finished()
}

/// The lower, the better it serves as the record's title.
fn rank(info: Element<'_>) -> u8 {
    let kind = info.attribute("type").or_else(|| info.attribute("otherType")).map(|kind| kind.to_lowercase());
    match kind.as_deref() {
        _ if info.has_attribute("usage", "primary") => 0,
        // It may be that of a series or a caption.
        None if info.attribute("displayLabel").is_some() => 2,
        None | Some("primary" | "main") => 1,
        Some("uniform") => 3,
        Some("abbreviated") => 5,
        Some(_) => 4,
    }
}

fn best<'d>(titles: impl Iterator<Item = Element<'d>>) -> Option<Element<'d>> {
    let has_words = |info: &Element<'d>| info.has_own_text() || info.leaves().any(|part| part.name() != "nonSort");
    titles.filter(has_words).min_by_key(|info| rank(*info))
}

/// The one title by which a record or related item goes.
pub fn main(record: Element<'_>) -> Option<Element<'_>> {
    best(record.all("titleInfo").take(MOST_SIBLINGS))
}

/// Whether it is a title proper, in any script. Where a record has none, the best of its other titles is.
pub fn is_main(info: Element<'_>) -> bool {
    rank(info) <= 1
        || best(same_named_siblings(info)).is_some_and(|main| {
            let is_parallel = || parallel_forms(main).iter().any(|form| form.index() == info.index());
            main.index() == info.index() || (rank(main) == rank(info) && is_parallel())
        })
}
