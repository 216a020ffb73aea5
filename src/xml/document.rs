//! A parsed element as a flat list of nodes that borrow from its text.

use std::borrow::Cow;
use std::cell::Cell;
use std::ops::Range;

use quick_xml::events::Event;

use super::unescape;
use crate::text::collapse;
use crate::text::scan::{among, any_byte, is_tidy, one_of};

pub struct Document<'a> {
    pub(super) text: &'a str,
    /// In document order, so that a node's descendants follow it directly.
    pub(super) nodes: Vec<Node<'a>>,
    pub(super) attributes: Vec<Attribute<'a>>,
    /// The lowest index that a step outwards has led to. See [`Element::watch`].
    pub(super) outermost_reached: Cell<u32>,
}

#[derive(Clone, Copy)]
pub struct Attribute<'a> {
    /// As written, with its prefix.
    pub name: &'a str,
    pub local: &'a str,
    /// Still escaped.
    pub(super) value: &'a str,
}

/// True for the two attributes called `type` that say what kind of XML it is, and nothing of its content.
#[inline]
pub(super) fn is_type_of_xml(name: &str) -> bool {
    matches!(name, "xsi:type" | "xlink:type")
}

impl<'a> Attribute<'a> {
    /// A prefix is ignored, but `xml:` is part of the name.
    #[inline]
    pub fn is_named(&self, name: &str) -> bool {
        (self.local == name && !self.name.starts_with("xml:")) || self.name == name
    }

    fn tidy_value(&self) -> Option<Cow<'a, str>> {
        let value =
            if is_tidy(self.value, |block| one_of(block, *b"&")) { self.value.into() } else { tidy(self.value()) };
        (!value.is_empty()).then_some(value)
    }

    pub fn value(self) -> Cow<'a, str> {
        if !any_byte(self.value, |block| among(block, 0, 0x1f) | one_of(block, *b"&")) {
            return self.value.into();
        }
        unescape(&self.value.replace("\r\n", " ").replace(['\t', '\n', '\r'], " ")).into_owned().into()
    }
}

pub(super) struct Node<'a> {
    pub name: &'a str,
    /// Empty for no namespace, and for a prefix that nothing declares.
    pub namespace: &'a str,
    pub parent: u32,
    /// The index after the last descendant.
    pub after: u32,
    pub first_attribute: u32,
    /// Two bytes, so that a node takes 64.
    pub attribute_count: u16,
    pub outer: Range<u32>,
    pub inner: Range<u32>,
    /// Kept once it is known, since a mapping asks several times.
    pub is_plain: Cell<Option<bool>>,
}

impl Document<'_> {
    pub fn root(&self) -> Element<'_> {
        Element { document: self, index: 0 }
    }

    /// By its place in document order.
    pub fn element(&self, index: usize) -> Option<Element<'_>> {
        (index < self.nodes.len()).then_some(Element { document: self, index: index as u32 })
    }
}

#[derive(Clone, Copy)]
pub struct Element<'d> {
    document: &'d Document<'d>,
    index: u32,
}

fn wide(range: &Range<u32>) -> Range<usize> {
    range.start as usize..range.end as usize
}

impl<'d> Element<'d> {
    #[inline]
    fn node(self) -> &'d Node<'d> {
        &self.document.nodes[self.index as usize]
    }

    /// The element of its document with this index. To [`Self::watch`] it is no step outwards.
    #[inline]
    pub fn at(self, index: u32) -> Self {
        Self { index, ..self }
    }

    pub fn document(self) -> &'d Document<'d> {
        self.document.outermost_reached.set(0);
        self.document
    }

    /// Runs `read`, and says whether that never went from within this element to anything around it. If so, it would
    /// give the same for an element with the same XML in any other record.
    pub fn watch<T>(self, read: impl FnOnce() -> T) -> (T, bool) {
        let reached = &self.document.outermost_reached;
        let earlier = reached.replace(u32::MAX);
        let outcome = read();
        (outcome, reached.replace(reached.get().min(earlier)) >= self.index)
    }

    /// The place in document order.
    #[inline]
    pub fn index(self) -> usize {
        self.index as usize
    }

    /// The indexes of this element and all within it.
    #[inline]
    pub fn extent(self) -> Range<usize> {
        self.index()..self.node().after as usize
    }

    /// The name without its prefix.
    #[inline]
    pub fn name(self) -> &'d str {
        self.node().name
    }

    pub fn namespace(self) -> &'d str {
        self.document().nodes[self.index()].namespace
    }

    #[inline]
    pub fn parent(self) -> Option<Self> {
        self.document.outermost_reached.update(|reached| reached.min(self.node().parent));
        (self.index > 0).then(|| self.at(self.node().parent))
    }

    /// Any other parent does not count as reached, so this must not ask for a record's own root.
    #[inline]
    pub fn parent_named(self, name: &str) -> Option<Self> {
        if self.at(self.node().parent).name() == name { self.parent() } else { None }
    }

    /// Only for telling whether two elements have one parent.
    #[inline]
    pub fn parent_index(self) -> usize {
        self.node().parent as usize
    }

    /// The element and those around it, as far as they lie within the one with this index.
    pub fn and_above(self, outer: usize) -> impl Iterator<Item = Self> {
        let first = (self.index() > outer).then_some(self);
        std::iter::successors(first, move |inner| if inner.parent_index() > outer { inner.parent() } else { None })
    }

    #[inline]
    pub fn has_children(self) -> bool {
        self.node().after > self.index + 1
    }

    #[inline]
    pub fn children(self) -> impl Iterator<Item = Self> {
        let (mut next, after) = (self.index + 1, self.node().after);
        std::iter::from_fn(move || {
            let child = (next < after).then(|| self.at(next))?;
            next = child.node().after;
            Some(child)
        })
    }

    #[inline]
    pub fn descendants(self) -> impl Iterator<Item = Self> {
        (self.index + 1..self.node().after).map(move |index| self.at(index))
    }

    /// The outermost descendants that hold text of their own.
    pub fn leaves(self) -> impl Iterator<Item = Self> {
        let mut passed = 0;
        self.descendants().filter(move |element| {
            let is_leaf = element.index() >= passed && element.has_own_text();
            passed = if is_leaf { element.extent().end } else { passed };
            is_leaf
        })
    }

    pub fn all(self, name: &str) -> impl Iterator<Item = Self> {
        self.children().filter(move |child| child.name() == name)
    }

    pub fn first(self, name: &str) -> Option<Self> {
        self.all(name).next()
    }

    /// The texts of the children of that name, less the empty ones.
    pub fn texts(self, name: &str) -> impl Iterator<Item = Cow<'d, str>> {
        self.all(name).map(Self::text).filter(|text| !text.is_empty())
    }

    pub fn text_of(self, name: &str) -> Option<Cow<'d, str>> {
        self.texts(name).next()
    }

    #[inline]
    pub fn attributes(self) -> &'d [Attribute<'d>] {
        let first = self.node().first_attribute as usize;
        &self.document.attributes[first..first + usize::from(self.node().attribute_count)]
    }

    /// Where the attribute with this name stands, with any prefix. `xlink:type` and `xsi:type` give way to another `type`.
    pub fn attribute_position(self, name: &str) -> Option<usize> {
        let attributes = self.attributes();
        let first = attributes.iter().position(|attribute| attribute.is_named(name))?;
        if !is_type_of_xml(attributes[first].name) {
            return Some(first);
        }
        attributes
            .iter()
            .position(|attribute| attribute.is_named(name) && !is_type_of_xml(attribute.name))
            .or(Some(first))
    }

    pub fn exact_attribute(self, name: &str) -> Option<Cow<'d, str>> {
        Some(self.attributes()[self.attribute_position(name)?].value())
    }

    /// The trimmed value of an attribute with this name in any case and with any prefix, unless it is empty.
    #[inline(always)]
    pub fn attribute(self, name: &str) -> Option<Cow<'d, str>> {
        let is_it = |local: &str| local.len() == name.len() && (local == name || local.eq_ignore_ascii_case(name));
        let is_technical = |attribute: &Attribute<'_>| name == "type" && is_type_of_xml(attribute.name);
        if !self.has_attributes() {
            return None;
        }
        self.attributes().iter().find(|attribute| is_it(attribute.local) && !is_technical(attribute))?.tidy_value()
    }

    #[inline]
    pub fn has_attribute(self, name: &str, value: &str) -> bool {
        self.attribute(name).is_some_and(|actual| actual.eq_ignore_ascii_case(value))
    }

    #[inline]
    pub fn has_attributes(self) -> bool {
        self.node().attribute_count > 0
    }

    /// As they are written, with their prefixes.
    pub fn attribute_names(self) -> impl Iterator<Item = &'d str> {
        self.attributes().iter().map(|attribute| attribute.name)
    }

    /// All the text within, trimmed, with white space collapsed. Paragraphs of pasted HTML are separated by a space.
    pub fn text(self) -> Cow<'d, str> {
        self.plain_text().map_or_else(|| tidy(self.text_in_blocks()), Cow::from)
    }

    /// Its text, if that is one tidy line of ASCII without any markup, as most is. No cleaning would change it.
    #[inline]
    pub fn plain_text(self) -> Option<&'d str> {
        let inner = &self.document.text[wide(&self.node().inner)];
        let known = &self.node().is_plain;
        let is_plain =
            known.get().unwrap_or_else(|| is_tidy(inner, |block| one_of(block, *b"<&") | among(block, 0x80, u8::MAX)));
        known.set(Some(is_plain));
        is_plain.then_some(inner)
    }

    /// All the text within, with a blank line around each paragraph of pasted HTML.
    pub fn text_in_blocks(self) -> Cow<'d, str> {
        let is_block =
            |element: &Self| ["p", "br", "li", "div"].iter().any(|block| block.eq_ignore_ascii_case(element.name()));
        if !self.has_children() || !self.descendants().any(|element| is_block(&element)) {
            return self.string_value();
        }
        let edges = self.descendants().filter(is_block).flat_map(|block| match block.span() {
            span if block.name().eq_ignore_ascii_case("br") => [(span.start, ""), (span.end, "\n")],
            span => [(span.start, "\n\n"), (span.end, "\n\n")],
        });
        let (inner, mut spaced) = (wide(&self.node().inner), String::new());
        let mut cuts: Vec<_> = edges.chain([(inner.start, ""), (inner.end, "")]).collect();
        cuts.sort_unstable();
        cuts.windows(2).for_each(|cut| spaced.extend([&self.document.text[cut[0].0..cut[1].0], cut[1].1]));
        text_of_markup(&spaced).into_owned().into()
    }

    /// All the text within, as it stands: XPath's string value.
    pub fn string_value(self) -> Cow<'d, str> {
        text_of_markup(&self.document.text[wide(&self.node().inner)])
    }

    /// The XML before, between and after its children.
    fn gaps(self) -> impl Iterator<Item = &'d str> {
        let inner = wide(&self.node().inner);
        let mut start = inner.start;
        let children = self.children().map(Self::span).chain(Some(inner.end..inner.end));
        children.map(move |child| &self.document.text[std::mem::replace(&mut start, child.end)..child.start])
    }

    /// Whether there is text directly within, beside any children.
    pub fn has_own_text(self) -> bool {
        let is_text = |gap: &str| match gap.as_bytes().iter().find(|byte| **byte > b' ') {
            None => false,
            Some(b'<' | b'&' | 0x80..) => !text_of_markup(gap).trim().is_empty(),
            Some(_) => true,
        };
        if self.has_children() {
            self.gaps().any(is_text)
        } else {
            is_text(&self.document.text[wide(&self.node().inner)])
        }
    }

    /// The text directly within, without that of its children.
    pub fn own_text(self) -> String {
        collapse(&Vec::from_iter(self.gaps().map(text_of_markup)).join(" ")).into_owned()
    }

    /// Where it stands in the document's text, tags and all.
    pub fn span(self) -> Range<usize> {
        wide(&self.node().outer)
    }

    /// The element as XML, tags and all.
    pub fn xml(self) -> &'d str {
        &self.document.text[self.span()]
    }
}

/// Trims, and collapses white space.
pub fn tidy(text: Cow<'_, str>) -> Cow<'_, str> {
    match text {
        Cow::Borrowed(text) => collapse(text),
        Cow::Owned(text) => collapse(&text).into_owned().into(),
    }
}

/// The text of a run of XML that has already been parsed once.
pub(super) fn text_of_markup(markup: &str) -> Cow<'_, str> {
    if !any_byte(markup, |block| one_of(block, *b"<&\r")) {
        return markup.into();
    }
    let mut reader = quick_xml::Reader::from_str(markup);
    let mut text = String::with_capacity(markup.len());
    loop {
        match reader.read_event() {
            Ok(Event::Text(piece)) => text.push_str(&piece.xml10_content()),
            Ok(Event::CData(piece)) => text.push_str(&piece.xml10_content()),
            Ok(Event::GeneralRef(name)) => text.push_str(&unescape(&format!("&{};", &*name))),
            Ok(Event::Eof) | Err(_) => return text.into(),
            Ok(_) => {}
        }
    }
}

pub fn local_name(name: &str) -> &str {
    name.bytes().position(|byte| byte == b':').map_or(name, |colon| &name[colon + 1..])
}
