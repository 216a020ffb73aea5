//! What reports show of a record, in each format: its title, and the terms that hint at its type.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};

use super::{Description, Format};
use crate::mods::{self, title};
use crate::xml::Element;

/// Something that a record says, from which its type may be suggested.
#[derive(Debug, Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Clue {
    /// `genre`, `form`, `extent`, `subject/genre`, `internetMediaType` or `model`.
    pub element: String,
    pub term: String,
    pub uri: String,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum ClueKind {
    /// A genre or form.
    Term,
    /// What an extent counts, or a genre within a subject: weaker evidence than a term.
    Hint,
    /// A media type or content model, which describes the scan rather than the original.
    Scan,
}

impl Clue {
    pub fn of_model(model: &str) -> Self {
        Self { element: "model".to_owned(), term: model.to_owned(), uri: String::new() }
    }

    pub fn kind(&self) -> ClueKind {
        match self.element.as_str() {
            "genre" | "form" => ClueKind::Term,
            "extent" | "subject/genre" => ClueKind::Hint,
            _ => ClueKind::Scan,
        }
    }

    pub fn describe(&self) -> String {
        format!("{} \"{}\"", self.element, if self.term.is_empty() { &self.uri } else { &self.term })
    }
}

const MOST_CLUES: usize = 64;
const PAGES: [&str; 11] = ["p", "pp", "page", "pages", "leaf", "leaves", "v", "vol", "vols", "volume", "volumes"];
const TIMES: [&str; 12] =
    ["hour", "hours", "hr", "hrs", "minute", "minutes", "min", "mins", "second", "seconds", "sec", "secs"];

impl<'d> Description<'d> {
    pub fn title(self) -> String {
        let record = self.element;
        let is_unofficial = |title: &Element<'_>| !title.has_attribute("qualifier", "officialtitle");
        match self.format {
            Format::Mods => title::main(record).and_then(title::heading).map(|heading| heading.text),
            Format::Marc => self.field("datafield", "245").and_then(title::from_marc_field).map(|heading| heading.text),
            Format::Untl => {
                record.all("title").min_by_key(is_unofficial).map(|title| mods::text::line(title).into_owned())
            }
        }
        .unwrap_or_default()
    }

    /// The first MARC field with a tag.
    pub fn field(self, kind: &str, tag: &str) -> Option<Element<'d>> {
        self.element.all(kind).find(|field| field.has_attribute("tag", tag))
    }

    /// A `meta` of UNTL.
    pub fn meta(self, qualifier: &str) -> Option<Cow<'d, str>> {
        let metas = self.element.all("meta").filter(|meta| meta.has_attribute("qualifier", qualifier));
        metas.map(Element::text).find(|text| !text.is_empty())
    }

    pub fn clues(self) -> Vec<Clue> {
        let physical = || self.element.all("physicalDescription").flat_map(Element::children);
        let forms = physical().filter(|child| matches!(child.name(), "form" | "internetMediaType"));
        let elements = self.element.all("genre").chain(forms);
        let clue = |element: Element<'_>| Clue {
            element: element.name().to_owned(),
            term: element.text().into_owned(),
            uri: element.attribute("valueURI").unwrap_or_default().into_owned(),
        };
        // A medium of performance says what a work is for, not what this copy of it is.
        let elements = elements.filter(|element| !element.has_attribute("authority", "lcmpt"));
        let extents = physical().filter(|child| child.name() == "extent").flat_map(units);
        let extents = extents.map(|term| Clue { element: "extent".to_owned(), term, uri: String::new() });
        let subdivisions = self.element.all("subject").flat_map(|subject| subject.all("genre"));
        let subdivisions = subdivisions.map(|genre| Clue { element: "subject/genre".to_owned(), ..clue(genre) });
        let clues = elements.map(clue).chain(extents).chain(subdivisions);
        clues.filter(|clue| !(clue.term.is_empty() && clue.uri.is_empty())).take(MOST_CLUES).collect()
    }
}

/// What an extent counts: `maps` in `2 maps : col. ; 40 cm`, and both in `1 online resource (3 letters and 1 map)`.
fn units(extent: Element<'_>) -> Vec<String> {
    let text = extent.attribute("unit").unwrap_or_else(|| extent.text());
    let counted = text.split([':', ';', '(']).find(|phrase| !phrase.contains("online resource")).unwrap_or_default();
    // Front matter is counted in Roman numerals.
    let is_word = |word: &&str| {
        (*word == "v" && !counted.starts_with("v,")) || !word.chars().all(|letter| "ivxl".contains(letter))
    };
    let mut units = Vec::new();
    for phrase in counted.split([',', '+']).flat_map(|phrase| phrase.split(" and ")).take(MOST_CLUES) {
        let words = phrase.split(|letter: char| !letter.is_alphabetic()).filter(is_word);
        let words = Vec::from_iter(words.take(4)).join(" ");
        let is_one_of = |list: &[&str], word: &str| list.iter().any(|listed| listed.eq_ignore_ascii_case(word));
        match words.split(' ').next().unwrap_or_default() {
            // What follows the pages of a book is in the book: `310 p. maps`.
            first if is_one_of(&PAGES, first) => {
                units.push(first.to_owned());
                break;
            }
            first if is_one_of(&TIMES, first) => units.push("playing time".to_owned()),
            _ => units.push(words),
        }
    }
    units
}
