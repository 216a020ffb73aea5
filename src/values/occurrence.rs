//! The values of one record.

use std::borrow::Cow;
use std::ops::Range;

use crate::mods::{self, link, subject};
use crate::record::is_own;
use crate::xml::Element;

bitflags::bitflags! {
    /// What suggestions must know of the places where a value stands.
    #[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
    pub struct Marks: u16 {
        const PRIVATE = 1;
        /// It is one part of a subject of several, or else it stands alone.
        const SUBDIVIDED = 1 << 1;
        const ALONE = 1 << 2;
        /// New text would replace elements within it.
        const HAS_MARKUP = 1 << 3;
        /// A name of a body or a meeting.
        const CORPORATE = 1 << 4;
        /// It needs no suggestion: a date of another calendar, or a language's name beside its code.
        const SETTLED = 1 << 5;
        /// It is no private text, and its record is not restricted.
        const PUBLIC = 1 << 6;
        const UNREAD_DATE = 1 << 7;
        /// A pattern meets it in another form than lists show.
        const HAS_PARAGRAPHS = 1 << 8;
    }
}

impl Marks {
    pub fn has(self, mark: Self) -> bool {
        self.intersects(mark)
    }
}

/// One value where it stands.
pub struct Occurrence<'a, 'd> {
    pub field: &'a str,
    pub text: Cow<'d, str>,
    pub iri: Option<Cow<'d, str>>,
    pub element: Element<'d>,
    /// The name of the attribute, if the value is one.
    pub attribute: Option<&'d str>,
}

impl Occurrence<'_, '_> {
    /// Its text with a blank line between paragraphs.
    pub fn paragraphs(&self) -> Cow<'_, str> {
        if self.attribute.is_some() || is_heading(self.element) {
            Cow::from(&*self.text)
        } else {
            paragraphs(self.element)
        }
    }

    /// The indexes of the elements that give it its text.
    pub fn extent(&self) -> Range<usize> {
        let index = self.element.index();
        if self.attribute.is_some() { index..index + 1 } else { self.element.extent() }
    }

    /// The field that has this value alone, such as `subject[2]/topic[1]`.
    pub fn exact_field(&self, top: Element<'_>) -> String {
        let attribute = self.attribute.map(|name| format!("@{name}"));
        let mut steps =
            Vec::from_iter(attribute.into_iter().chain(self.element.and_above(top.index()).map(step_with_position)));
        steps.reverse();
        steps.join("/")
    }

    pub fn marks(&self) -> Marks {
        let (element, parent) = (self.element, self.element.parent());
        let is_subdivided = parent.is_some_and(|parent| parent.name() == "subject" && is_heading(parent));
        let is_code = |term: Element<'_>| term.has_attribute("type", "code");
        let has_code = || parent.is_some_and(|parent| parent.all("languageTerm").any(is_code));
        let is_beside_code = element.name() == "languageTerm" && !is_code(element) && has_code();
        let calendar = element.attribute("calendar").filter(|name| !name.eq_ignore_ascii_case("gregorian"));
        let mut marks = if is_subdivided { Marks::SUBDIVIDED } else { Marks::ALONE };
        marks.set(Marks::HAS_MARKUP, self.attribute.is_none() && element.has_children() && !is_heading(element));
        marks.set(Marks::CORPORATE, ["corporate", "conference"].iter().any(|kind| element.has_attribute("type", kind)));
        marks.set(Marks::SETTLED, calendar.is_some() || is_beside_code);
        marks.set(Marks::UNREAD_DATE, self.attribute.is_none() && mods::date::is_unread(element));
        marks.set(Marks::HAS_PARAGRAPHS, self.paragraphs() != self.text);
        marks
    }
}

/// The parts of a subdivided heading that was typed as one text. None for any other text.
pub fn typed_parts(text: &str) -> impl Iterator<Item = &str> {
    text.contains("--").then(|| text.split("--")).into_iter().flatten().map(|part| part.trim_matches([' ', '.']))
}

/// `subject[2]`
pub(super) fn step_with_position(element: Element<'_>) -> String {
    let namesakes = element.parent().into_iter().flat_map(|parent| parent.all(element.name()));
    format!("{}[{}]", element.name(), namesakes.take_while(|other| other.index() <= element.index()).count())
}

pub(super) fn paragraphs(element: Element<'_>) -> Cow<'_, str> {
    element.plain_text().map_or_else(|| mods::text::in_paragraphs(element.text_in_blocks()), Cow::from)
}

/// True if its value is the heading that its parts make.
pub(super) fn is_heading(element: Element<'_>) -> bool {
    match element.name() {
        "titleInfo" | "name" | "agent" => element.has_children(),
        "subject" => subject::parts(element).nth(1).is_some(),
        _ => false,
    }
}

/// The subject whose only part it is.
pub(super) fn sole_subject(element: Element<'_>) -> Option<Element<'_>> {
    let parent = element.parent().filter(|parent| parent.name() == "subject")?;
    let mut parts = subject::parts(parent);
    (parts.next()?.index() == element.index() && parts.next().is_none()).then_some(parent)
}

fn iri_of(element: Element<'_>) -> Option<Cow<'_, str>> {
    let written = |element| link::in_attributes(element).next().map(|link| link.written);
    written(element).or_else(|| {
        // The subject's IRI counts only for its sole part.
        let iri = written(element.parent().filter(|parent| parent.name() == "subject")?)?;
        sole_subject(element).and(Some(iri))
    })
}

pub type FieldFilter<'a> = &'a dyn Fn(&str) -> bool;
type Visit<'a, 'd> = &'a mut dyn FnMut(Occurrence<'_, 'd>);

/// Shows `visit` each value of the fields that are `wanted`, in the record's order.
pub fn each_value<'d>(top: Element<'d>, wanted: FieldFilter<'_>, visit: Visit<'_, 'd>) {
    let mut path = String::with_capacity(64);
    top.children().filter(|child| is_own(*child, top)).for_each(|child| walk(child, &mut path, wanted, visit));
}

fn walk<'d>(element: Element<'d>, path: &mut String, wanted: FieldFilter<'_>, visit: Visit<'_, 'd>) {
    let above = path.len();
    path.push_str(element.name());
    let is_leaf = !element.has_children() || element.has_own_text();
    let is_value = is_leaf || is_heading(element);
    if is_value && wanted(path) {
        let text = match is_heading(element) {
            true => mods::heading(element).map(|heading| heading.text).unwrap_or_default().into(),
            false => crate::text::composed(element.text()),
        };
        let iri = iri_of(element);
        if !text.is_empty() || iri.is_some() {
            visit(Occurrence { field: path, text, iri, element, attribute: None });
        }
    }
    path.push('/');
    for name in element.attribute_names().map(crate::xml::local_name) {
        // These are the IRI of a value, and no values of their own.
        let is_link = matches!(name, "valueURI" | "href");
        if is_link && (is_value || element.children().any(|part| sole_subject(part).is_some())) {
            continue;
        }
        let length = path.len();
        path.extend(["@", name]);
        if wanted(path)
            && let Some(text) = element.attribute(name).map(crate::text::composed)
        {
            visit(Occurrence { field: path, text, iri: None, element, attribute: Some(name) });
        }
        path.truncate(length);
    }
    if !is_leaf || is_heading(element) {
        element.children().for_each(|child| walk(child, path, wanted, visit));
    }
    path.truncate(above);
}
