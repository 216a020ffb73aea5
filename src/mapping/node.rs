//! The kinds of node that a mapping declares, and how a node gets its IRI.

use std::collections::BTreeMap;
use std::sync::Arc;

use oxrdf::{NamedNode, NamedNodeRef};
use serde::Deserialize;
use unicode_normalization::UnicodeNormalization;
use xxhash_rust::xxh3::xxh3_64;

use super::Names;
use super::rule_set::RuleSet;
use super::rule_text::OneOrMore;
use super::triple::Object;
use crate::error::{Error, Result};
use crate::rdf::iri::{BaseIri, text_of};
use crate::text::fold;
use crate::xml::Element;

/// How much of a heading can be read in its node's IRI.
const LONGEST_SLUG: usize = 48;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct NodeText {
    class: OneOrMore,
    /// A further class, by the element's `type` or else its name.
    #[serde(default)]
    classes: BTreeMap<String, String>,
    #[serde(default)]
    by: Naming,
    #[serde(default)]
    like_record: bool,
    one_for_each: Option<String>,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Naming {
    /// Its authority's IRI, or else one made from its heading.
    #[default]
    Heading,
    Position,
    /// From what tells a related item from others, or else by position.
    Identity,
}

pub(super) struct NodeKind {
    pub name: String,
    pub classes: Vec<Arc<Object>>,
    further_classes: BTreeMap<String, Arc<Object>>,
    pub naming: Naming,
    /// The rules for a record's elements describe it too.
    pub is_like_record: bool,
    /// A node has at most one object of this predicate. For each further one there is another node.
    pub one_for_each: Option<NamedNodeRef<'static>>,
    pub rules: RuleSet,
}

impl NodeKind {
    pub fn new(name: &str, text: &NodeText, names: &Names) -> Result<Self> {
        if name.is_empty() || !name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_".contains(&byte)) {
            return Err(Error::input(format!("\"{name}\" cannot be the name of a node, since it goes into IRIs"))
                .with_help("use letters, digits and hyphens, as in [node.agent]"));
        }
        if text.one_for_each.is_some() && text.by != Naming::Position {
            return Err(
                Error::input("`one_for_each` is only for the nodes of one record").with_help("add by = \"position\"")
            );
        }
        let object = |class: &String| names.iri(class).map(|iri| Arc::new(Object::new(iri)));
        let further = text.classes.iter().map(|(kind, class)| Ok((fold(kind), object(class)?)));
        Ok(Self {
            name: name.to_owned(),
            classes: text.class.all().iter().map(object).collect::<Result<_>>()?,
            further_classes: further.collect::<Result<_>>()?,
            naming: text.by,
            is_like_record: text.like_record,
            one_for_each: text.one_for_each.as_deref().map(|name| names.predicate(name)).transpose()?,
            rules: RuleSet::default(),
        })
    }

    pub fn iris(&self) -> impl Iterator<Item = &str> {
        self.classes.iter().chain(self.further_classes.values()).map(|class| text_of(&class.term))
    }

    pub fn further_class(&self, element: Element<'_>) -> Option<&Arc<Object>> {
        if self.further_classes.is_empty() {
            return None;
        }
        let class = |kind: &str| self.further_classes.get(&fold(kind));
        element.attribute("type").and_then(|kind| class(&kind)).or_else(|| class(element.name()))
    }

    /// The digest keeps apart the headings that have one slug, and a person from a body of the same name.
    ///
    /// Published graphs rely on these IRIs, so no release may make them another way.
    pub fn by_heading(&self, base: &BaseIri, heading: &str, class: Option<&Arc<Object>>) -> NamedNode {
        let mut iri = String::with_capacity(base.as_str().len() + self.name.len() + LONGEST_SLUG + 20);
        iri.extend([base.as_str(), &self.name, "/"]);
        let start = iri.len();
        let mut push = |letter: char| {
            if letter.is_ascii_alphanumeric() {
                iri.push(letter.to_ascii_lowercase());
            } else if iri.len() > start && !iri.ends_with('-') {
                iri.push('-');
            }
            iri.len() - start < LONGEST_SLUG
        };
        match heading.is_ascii() {
            true => heading.chars().all(&mut push),
            false => {
                heading.nfd().filter(|letter| !unicode_normalization::char::is_combining_mark(*letter)).all(&mut push)
            }
        };
        push('-');
        let digest = xxh3_64([class.map_or("", |class| text_of(&class.term)), "\n", heading].concat().as_bytes());
        iri.extend((0..16).rev().filter_map(|place| char::from_digit((digest >> (4 * place)) as u32 & 0xf, 16)));
        NamedNode::new_unchecked(iri)
    }

    /// `position` counts from 1.
    pub fn by_position(&self, owner: &NamedNode, position: usize) -> NamedNode {
        NamedNode::new_unchecked([owner.as_str(), &self.name, &position.to_string()].join("/"))
    }

    /// Within a node that records share, where the first identifier of one record may be the second of another.
    pub fn by_content(&self, owner: &NamedNode, element: Element<'_>, position: usize) -> NamedNode {
        let mut content = position.to_string();
        for part in std::iter::once(element).chain(element.descendants()) {
            let attributes = part.attributes().iter().filter(|attribute| !attribute.name.starts_with("xmlns"));
            attributes.for_each(|attribute| content.extend(["\n", attribute.local, "=", &attribute.value()]));
            content.extend(["\n", part.name(), " ", &part.own_text()]);
        }
        NamedNode::new_unchecked(format!("{}/{}/{:016x}", owner.as_str(), self.name, xxh3_64(content.as_bytes())))
    }
}
