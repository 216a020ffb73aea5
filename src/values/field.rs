//! The values of one record.

use std::borrow::Cow;

use crate::mods::{self, link, subject};
use crate::record::is_own;
use crate::xml::Element;

/// What suggestions must know of the places where a value stands.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Marks(u8);

impl Marks {
    pub const PRIVATE: Self = Self(1);
    /// It is one part of a subject of several, or else it stands alone.
    pub const SUBDIVIDED: Self = Self(2);
    pub const ALONE: Self = Self(4);
    /// New text would replace elements within it.
    pub const HAS_MARKUP: Self = Self(8);
    /// A name of a body or a meeting.
    pub const CORPORATE: Self = Self(16);
    /// A date of another calendar, or a language's name beside its code.
    pub const SETTLED: Self = Self(32);
    /// It is no private text, and its record is not restricted.
    pub const PUBLIC: Self = Self(64);

    pub fn has(self, mark: Self) -> bool {
        self.0 & mark.0 != 0
    }

    pub fn add(&mut self, marks: Self) {
        self.0 |= marks.0;
    }
}

pub struct Occurrence<'a, 'd> {
    pub field: &'a str,
    pub text: Cow<'d, str>,
    pub iri: Option<Cow<'d, str>>,
    pub element: Element<'d>,
    /// The name of the attribute, if the value is one.
    pub attribute: Option<&'d str>,
}

impl Occurrence<'_, '_> {
    pub fn marks(&self) -> Marks {
        let (element, parent) = (self.element, self.element.parent());
        let is_subdivided = parent.is_some_and(|own| own.name() == "subject" && subject::parts(own).nth(1).is_some());
        let has_code =
            || parent.is_some_and(|own| own.all("languageTerm").any(|term| term.has_attribute("type", "code")));
        let calendar = element.attribute("calendar").filter(|own| !own.eq_ignore_ascii_case("gregorian"));
        let tests = [
            (if is_subdivided { Marks::SUBDIVIDED } else { Marks::ALONE }, true),
            (Marks::HAS_MARKUP, self.attribute.is_none() && element.has_children() && !is_heading(element)),
            (Marks::CORPORATE, ["corporate", "conference"].iter().any(|kind| element.has_attribute("type", kind))),
            (
                Marks::SETTLED,
                calendar.is_some()
                    || (element.name() == "languageTerm" && !element.has_attribute("type", "code") && has_code()),
            ),
        ];
        Marks(tests.into_iter().filter(|(_, is_so)| *is_so).fold(0, |all, (mark, _)| all | mark.0))
    }
}

/// Whether its value is the heading that its parts make.
pub(super) fn is_heading(element: Element<'_>) -> bool {
    element.has_children()
        && match element.name() {
            "titleInfo" | "name" | "agent" => true,
            "subject" => subject::parts(element).nth(1).is_some(),
            _ => false,
        }
}

/// The subject whose only part it is.
pub(super) fn sole_subject(element: Element<'_>) -> Option<Element<'_>> {
    element.parent().filter(|parent| parent.name() == "subject").filter(|parent| {
        let mut parts = subject::parts(*parent);
        parts.next().is_some_and(|part| part.index() == element.index()) && parts.next().is_none()
    })
}

fn iri_of(element: Element<'_>) -> Option<Cow<'_, str>> {
    let own = |element| link::own(element).next().map(|link| link.written);
    own(element).or_else(|| {
        element
            .parent()
            .filter(|parent| parent.name() == "subject")
            .and_then(own)
            .filter(|_| sole_subject(element).is_some())
    })
}

/// Shows `visit` each value of the fields that are `wanted`, in the record's order.
pub fn each_value<'d>(top: Element<'d>, wanted: &dyn Fn(&str) -> bool, visit: &mut dyn FnMut(Occurrence<'_, 'd>)) {
    let mut path = String::with_capacity(64);
    top.children().filter(|child| is_own(*child, top)).for_each(|child| walk(child, &mut path, wanted, visit));
}

fn walk<'d>(
    element: Element<'d>,
    path: &mut String,
    wanted: &dyn Fn(&str) -> bool,
    visit: &mut dyn FnMut(Occurrence<'_, 'd>),
) {
    let above = path.len();
    path.push_str(element.name());
    let is_leaf = !element.has_children() || element.has_own_text();
    let is_value = is_leaf || is_heading(element);
    if is_value && wanted(path) {
        let text = match is_heading(element) {
            true => mods::heading(element).map(|heading| heading.text).unwrap_or_default().into(),
            false => mods::text::composed(element.text()),
        };
        let iri = iri_of(element);
        if !text.is_empty() || iri.is_some() {
            visit(Occurrence { field: path, text, iri, element, attribute: None });
        }
    }
    path.push('/');
    for name in element.attribute_names().map(crate::xml::local_name) {
        // These are the IRI of a value, and no values of their own.
        if matches!(name, "valueURI" | "href")
            && (is_value || element.children().any(|part| sole_subject(part).is_some()))
        {
            continue;
        }
        let length = path.len();
        path.extend(["@", name]);
        if wanted(path)
            && let Some(text) = element.attribute(name)
        {
            visit(Occurrence {
                field: path,
                text: mods::text::composed(text),
                iri: None,
                element,
                attribute: Some(name),
            });
        }
        path.truncate(length);
    }
    if !is_leaf || is_heading(element) {
        element.children().for_each(|child| walk(child, path, wanted, visit));
    }
    path.truncate(above);
}

/// A field as people write it: perhaps from `mods` on, with prefixes or stray spaces.
pub fn normal_field(written: &str) -> String {
    let step = |step: &str| match step.strip_prefix('@') {
        Some(attribute) => format!("@{}", crate::xml::local_name(attribute)),
        None => crate::xml::local_name(step).to_owned(),
    };
    let steps = written.split('/').map(str::trim).filter(|step| !step.is_empty()).map(step);
    steps.skip_while(|step| step == "mods").collect::<Vec<_>>().join("/")
}
