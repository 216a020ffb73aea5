//! The content of a record that no triple carries.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};

use super::attributes::ReadAttributes;
use super::element_use::ElementUse;
use super::rule::Action;
use super::{Applied, Mapping};
use crate::record::{CutRecord, Description, Format};
use crate::xml::Element;

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Leftover<'a> {
    pub path: String,
    /// The mapping's reason, if it drops the content on purpose.
    pub dropped_because: Option<Cow<'a, str>>,
    pub count: u64,
}

impl Mapping {
    /// In order of path, so that records of one shape give one list.
    pub fn leftovers(&self, record: &CutRecord<'_>, applied: &Applied) -> Vec<Leftover<'_>> {
        let mut leftovers = self.unused_predicates(record.context);
        leftovers.reserve(record.parts.map_or(0, |parts| parts.description.element.extent().len()));
        if let Some(Description { format, element }) = record.parts.map(|parts| parts.description) {
            let type_element = match format {
                Format::Mods => "typeOfResource",
                Format::Marc => "leader",
                Format::Untl => "resourceType",
            };
            // MARC's and UNTL's attributes only name their fields.
            let attributes =
                (format == Format::Mods && self.has_rules()).then(|| ReadAttributes::new(self, element, applied));
            let path = String::with_capacity(128);
            let mut search = Search { mapping: self, record, applied, attributes, path, leftovers: &mut leftovers };
            for child in element.children().filter(|child| !child.name().eq_ignore_ascii_case(type_element)) {
                search.gather(child);
            }
        }
        leftovers.sort_unstable();
        leftovers.dedup_by(|next, kept| {
            let is_same = next.path == kept.path && next.dropped_because == kept.dropped_because;
            kept.count += u64::from(is_same);
            is_same
        });
        leftovers
    }
}

struct Search<'a, 'm> {
    mapping: &'m Mapping,
    record: &'a CutRecord<'a>,
    applied: &'a Applied,
    attributes: Option<ReadAttributes>,
    path: String,
    leftovers: &'a mut Vec<Leftover<'m>>,
}

impl Search<'_, '_> {
    /// Returns whether any of the element's content is in a triple.
    fn gather(&mut self, element: Element<'_>) -> bool {
        let is_private = self.record.has_private_among(element.index()..element.index() + 1);
        let (is_used, dropped_because) = match self.applied.uses.get(element) {
            ElementUse::Used | ElementUse::Shared if is_private => {
                (false, Some("it is private, and is exported only with --include-private"))
            }
            ElementUse::Used | ElementUse::Shared => (true, None),
            ElementUse::Ignored(rule) if let Action::Ignore(reason) = &self.mapping.rules[rule as usize].action => {
                (false, Some(reason.as_str()))
            }
            _ => (false, None),
        };
        let above = self.path.len();
        self.path.push_str(element.name());
        // MARC's elements are all called alike.
        if let Some(tag) = element.name().ends_with("field").then(|| element.attribute("tag")).flatten() {
            self.path.push_str(&format!("[@tag='{tag}']"));
        }
        let has_content = element.has_own_text()
            || (!element.has_children() && ["valueURI", "href"].iter().any(|name| element.attribute(name).is_some()));
        if has_content && !is_used {
            let dropped_because = dropped_because.map(Cow::from);
            self.leftovers.push(Leftover { path: self.path.clone(), dropped_because, count: 1 });
        }
        self.path.push('/');
        let gives_triple = element.children().fold(is_used && has_content, |any, child| self.gather(child) | any);
        if gives_triple
            && element.has_attributes()
            && let Some(attributes) = &self.attributes
        {
            let leftover = |name| Leftover { path: [&self.path, "@", name].concat(), dropped_because: None, count: 1 };
            self.leftovers.extend(attributes.unread(element).map(leftover));
        }
        self.path.truncate(above);
        gives_triple
    }
}
