//! The attributes whose meaning no rule took up.

use super::{Applied, Mapping};
use crate::mods::link;
use crate::selector::Owner;
use crate::text::fold;
use crate::xml::{Attribute, Element};

/// They steer XML, and say nothing of the resource.
const TECHNICAL: [&str; 9] =
    ["ID", "IDREF", "xml:space", "xml:id", "xlink:type", "xlink:show", "xlink:actuate", "contentType", "generator"];
/// Their `type` and `authority` only say how to read their text.
const TERMS: [&str; 4] = ["roleTerm", "languageTerm", "placeTerm", "scriptTerm"];

/// Types that say no more than their element does in any mapping.
const USUAL_TYPES: [&str; 2] = ["alternative", "useandreproduction"];

pub(super) struct ReadAttributes {
    first: usize,
    /// For each element of the record, a bit for each attribute that a rule read. Any after the 64th counts as unread.
    read: Vec<u64>,
    has_language_tags: bool,
}

impl ReadAttributes {
    pub fn new(mapping: &Mapping, top: Element<'_>, applied: &Applied) -> Self {
        let mut read = vec![0; top.extent().len()];
        let mut note = |element: Element<'_>, is_read: &dyn Fn(&Attribute<'_>) -> bool| {
            for (at, _) in element.attributes().iter().take(64).enumerate().filter(|(_, attribute)| is_read(attribute))
            {
                read[element.index() - top.index()] |= 1 << at;
            }
        };
        for (rule, taken) in
            applied.taken.iter().filter_map(|(rule, index)| Some((&mapping.rules[*rule], top.at((*index)? as u32))))
        {
            if rule.node().is_some_and(|node| mapping.nodes[node].further_class(taken).is_some()) {
                note(taken, &|attribute| attribute.local == "type");
            }
            for element in
                taken.and_above(top.index()).chain(taken.descendants()).filter(|element| element.has_attributes())
            {
                let is_meant = |owner: &Owner| match owner {
                    Owner::Itself => element.index() == taken.index(),
                    Owner::Ancestor => element.index() < taken.index(),
                    Owner::Within => element.index() >= taken.index(),
                    Owner::Named(name) => element.name() == name,
                };
                note(element, &|attribute| {
                    rule.mentions
                        .iter()
                        .any(|mention| attribute.is_named(&mention.attribute) && is_meant(&mention.owner))
                });
            }
        }
        Self { first: top.index(), read, has_language_tags: mapping.language_tags.is_some() }
    }

    /// Those of an element whose content is in a triple.
    pub fn unread<'d>(&self, element: Element<'d>) -> impl Iterator<Item = &'d str> {
        let is_linked = move || {
            let subject = element.parent_named("subject");
            let parts = element.children().filter(|_| element.name() == "subject");
            subject.into_iter().chain(parts).chain([element]).any(|holder| link::in_attributes(holder).next().is_some())
        };
        let is_unread = move |Attribute { name, local, .. }: &&Attribute<'_>| match *local {
            _ if name.starts_with("xmlns") || name.starts_with("xsi:") || TECHNICAL.contains(name) => false,
            "lang" | "script" if self.has_language_tags => false,
            "type" | "authority" | "authorityURI" if TERMS.contains(&element.name()) => false,
            "type" if element.attribute("type").is_some_and(|kind| USUAL_TYPES.contains(&fold(&kind).as_str())) => {
                false
            }
            // An IRI tells its own vocabulary.
            "authority" | "authorityURI" if is_linked() => false,
            local => element.attribute(local).is_some(),
        };
        let read = self.read[element.index() - self.first];
        let others = (0..)
            .zip(element.attributes())
            .filter(move |(at, _)| read.checked_shr(*at).is_none_or(|bits| bits & 1 == 0));
        others.map(|(_, attribute)| attribute).filter(is_unread).map(|attribute| attribute.name)
    }
}
