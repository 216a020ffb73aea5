//! The content of a record that no triple carries.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};

use super::attributes::ReadAttributes;
use super::element_use::ElementUse;
use super::rule::Action;
use super::{Applied, Mapping};
use crate::mods::{self, Qualifier, Sense};
use crate::record::{CutRecord, Description, Format};
use crate::text::shorten;
use crate::xml::Element;

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Leftover<'a> {
    pub path: String,
    pub fate: Fate,
    pub reason: Option<Cow<'a, str>>,
    pub count: u64,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Fate {
    Unmapped,
    /// On purpose.
    Dropped,
    /// Its words have a weaker predicate, since no list has its qualifier.
    Unsure,
}

impl Fate {
    pub fn name(self) -> &'static str {
        ["unmapped", "dropped", "unsure"][self as usize]
    }
}

impl<'a> Leftover<'a> {
    pub(super) fn new(path: String, dropped_because: Option<&'a str>) -> Self {
        let fate = if dropped_because.is_some() { Fate::Dropped } else { Fate::Unmapped };
        Self { path, fate, reason: dropped_because.map(Cow::from), count: 1 }
    }

    /// Its path is a selector, and its reason has the line that would settle it.
    fn unsure(qualifier: Qualifier<'_>, top: Element<'_>) -> Self {
        let mut steps = Vec::from_iter(qualifier.element.and_above(top.index()).map(Element::name));
        steps.reverse();
        let (text, Qualifier { attribute, group, .. }) = (qualifier.text(), qualifier);
        let (text, quote) = (shorten(&text, 100), if text.contains('\'') { '"' } else { '\'' });
        let entry = text.replace([',', '"', '*', '\\'], "").replace('…', "*");
        let reason =
            format!("if this says no more than its element, add to your mapping: words.{group}.plain = \"{entry}\"");
        let path = format!("{}[@{attribute}={quote}{text}{quote}]", steps.join("/"));
        Self { path, fate: Fate::Unsure, reason: Some(reason.into()), count: 1 }
    }
}

impl Mapping {
    /// None if a triple has the element's content.
    pub fn why_unused(&self, applied: &Applied, element: Element<'_>) -> Option<String> {
        match applied.uses.get(element) {
            ElementUse::Used | ElementUse::Shared => None,
            ElementUse::Ignored(rule) if let Action::Ignore(reason) = &self.rules[rule as usize].action => {
                Some(format!("the mapping drops it: {reason}"))
            }
            _ => Some("no rule of the mapping takes it".to_owned()),
        }
    }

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
            let unsure = applied.unsure.iter().map(|index| element.at(*index as u32));
            let unsure = unsure.filter(|unsure| {
                applied.uses.get(*unsure) != ElementUse::Open && !record.has_private_among(unsure.extent())
            });
            let mut qualifiers = Vec::from_iter(unsure.filter_map(|unsure| match mods::sense(unsure, &self.words) {
                Sense::Unknown(qualifier) => Some(qualifier),
                _ => None,
            }));
            qualifiers.sort_by_key(|qualifier| qualifier.element.index());
            qualifiers.dedup_by_key(|qualifier| qualifier.element.index());
            leftovers.extend(qualifiers.into_iter().map(|qualifier| Leftover::unsure(qualifier, element)));
        }
        leftovers.sort_unstable();
        leftovers.dedup_by(|next, kept| {
            let is_same = next.path == kept.path && next.reason == kept.reason;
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
            self.leftovers.push(Leftover::new(self.path.clone(), dropped_because));
        }
        self.path.push('/');
        let gives_triple = element.children().fold(is_used && has_content, |any, child| self.gather(child) | any);
        if gives_triple
            && element.has_attributes()
            && let Some(attributes) = &self.attributes
        {
            let leftover = |name| Leftover::new([&self.path, "@", name].concat(), None);
            self.leftovers.extend(attributes.unread(element).map(leftover));
        }
        self.path.truncate(above);
        gives_triple
    }
}
