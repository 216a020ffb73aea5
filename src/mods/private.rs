//! Text that a record marks as not for the public.

use crate::xml::{Attribute, Element};

/// A label marks any element as private if it has one of these words, and otherwise only [`FILLERS`].
const MARKS: [&str; 6] = ["private", "internal", "nonpublic", "confidential", "hidden", "suppressed"];
/// These mark only a note or a related item, since a name or a subject may well be labelled "Staff".
const NOTE_MARKS: [&str; 4] = ["staff", "admin", "administrative", "administration"];
/// These mark a note where they are set apart in its label. "History (administrative)" is public.
const APART_MARKS: [&str; 2] = ["staff", "admin"];
const FILLERS: &str = "note notes comment comments remark remarks info information metadata only use for library \
                       local general processing cataloging cataloguing cataloger and";
/// These mark an element whatever else its label says.
const PHRASES: [&str; 13] = [
    "staff only",
    "staff use",
    "internal use",
    "internal only",
    "internal note",
    "private note",
    "staff note",
    "non public",
    "nonpublic",
    "not public",
    "not for public",
    "do not display",
    "do not publish",
];

pub fn is_private(element: Element<'_>) -> bool {
    marking_attribute(element).is_some()
}

/// The first attribute that marks an element as private.
pub fn marking_attribute(element: Element<'_>) -> Option<&Attribute<'_>> {
    element.attributes().iter().find(|attribute| {
        let is = |name: &str| attribute.local.eq_ignore_ascii_case(name);
        if is("shareable") {
            ["no", "false"].iter().any(|no| attribute.value().trim().eq_ignore_ascii_case(no))
        } else {
            (is("type") || is("displayLabel") || is("otherType") || is("audience"))
                && is_mark(&attribute.value(), element)
        }
    })
}

/// For XML that cannot be parsed: false only if none of its attributes can be a mark.
pub fn may_have_mark(xml: &str) -> bool {
    let mut values = xml.split('=').skip(1).filter_map(|rest| rest.split('<').next());
    xml.to_ascii_lowercase().contains("shareable") || values.any(has_stem_of_mark)
}

/// A quick first test: nearly every element has a type, and few types contain any of these stems.
fn has_stem_of_mark(label: &str) -> bool {
    const STEMS: [&[u8; 4]; 9] = [b"priv", b"nter", b"publ", b"conf", b"hidd", b"supp", b"staf", b"admi", b"disp"];
    let is_stem = |run: u32| STEMS.iter().fold(false, |any, stem| any | (run == u32::from_ne_bytes(**stem)));
    label.as_bytes().array_windows().any(|run| is_stem(u32::from_ne_bytes(*run) | 0x2020_2020))
}

fn is_mark(label: &str, element: Element<'_>) -> bool {
    if !has_stem_of_mark(label) {
        return false;
    }
    let label = &*crate::text::collapse(label);
    let spaced = crate::text::in_words(label).to_lowercase();
    let words: Vec<_> =
        spaced.split(|letter: char| !letter.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
    let is_note = matches!(element.name(), "note" | "relatedItem" | "abstract" | "extension" | "recordInfoNote");
    let is_mark = |word: &&str| MARKS.contains(word) || (is_note && NOTE_MARKS.contains(word));
    let phrase = words.join(" ");
    // "Private donor note" is a mark, and "private collection" is none.
    let is_filler = |word: &str| FILLERS.split(' ').any(|filler| filler == word);
    let is_marked_note = matches!(words[..], [first, .., "note" | "notes"] if MARKS.contains(&first));
    // `staffonly` and `internalnotes`, as a form's list of types may have them.
    let is_run_together = |word: &str| PHRASES.iter().any(|mark| mark.replace(' ', "") == word.trim_end_matches('s'));
    has_mark_set_apart(label, element)
        || is_marked_note
        || (words.iter().any(is_mark) && words.iter().all(|word| is_mark(word) || is_filler(word)))
        || PHRASES.iter().any(|mark| phrase.contains(mark))
        || words.iter().copied().any(is_run_together)
}

/// As in "Confidential: donor" and "Donor (private)", and on a note in "Staff: donor" and "Donor, private".
fn has_mark_set_apart(label: &str, element: Element<'_>) -> bool {
    let label = label.to_lowercase().replace(" - ", ":");
    let is_note = matches!(element.name(), "note" | "recordInfoNote");
    let in_brackets = label.split(['(', '[']).skip(1).filter_map(|rest| Some(rest.split_once([')', ']'])?.0));
    let mut parts = label.split([':', '\u{2013}', '\u{2014}']).chain(in_brackets).map(str::trim);
    // "Faculty, staff" and "Public, private, and parochial" are lists, and "Collection, private" is a provenance.
    let is_beside_comma = match Vec::from_iter(label.split(',').map(str::trim))[..] {
        ["collection" | "collections", "private"] => false,
        [first, second] => MARKS.contains(&first) || MARKS.contains(&second),
        _ => false,
    };
    parts.any(|part| MARKS.contains(&part) || (is_note && APART_MARKS.contains(&part))) || (is_note && is_beside_comma)
}
