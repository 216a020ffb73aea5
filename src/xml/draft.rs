//! An element that can be changed. What is not changed is written back byte for byte.

use std::borrow::Cow;
use std::fmt::{self, Display};

use quick_xml::escape::{escape, partial_escape};

use super::document::{is_type_of_xml, local_name, text_of_markup, tidy};
use super::{Element, unescape};

#[derive(Debug, Clone)]
pub enum Piece {
    /// Text, comments, or whole elements, as XML.
    Raw(String),
    Element(Draft),
}

#[derive(Debug, Clone)]
struct Attribute {
    name: String,
    /// With the space before it and its quotes.
    written: String,
}

impl Attribute {
    /// In any case and with any prefix.
    fn is_like(&self, name: &str) -> bool {
        !self.name.starts_with("xmlns") && local_name(&self.name).eq_ignore_ascii_case(name)
    }
}

#[derive(Debug, Clone, Default)]
pub struct Draft {
    /// Of the element that it was made from, if any.
    pub index: Option<usize>,
    /// With its prefix.
    name: String,
    attributes: Vec<Attribute>,
    /// What stands between the last attribute and `>` or `/>`.
    padding: String,
    pub content: Vec<Piece>,
    /// Empty for an element that closes itself.
    end_tag: String,
    /// It is new, or its name, attributes, text or list of children is.
    is_changed: bool,
}

impl Draft {
    /// `child` gives what stands in place of each child: nothing, itself, or several.
    pub fn from_element<'d>(element: Element<'d>, mut child: impl FnMut(Element<'d>) -> Vec<Piece>) -> Self {
        let (text, node) = (element.document().text, &element.document().nodes[element.index()]);
        let [start, inner_start, inner_end, end] =
            [node.outer.start, node.inner.start, node.inner.end, node.outer.end].map(|offset| offset as usize);
        let mut draft = Self { index: Some(element.index()), ..Self::of_start_tag(&text[start..inner_start]) };
        let mut copied = inner_start;
        for inner in element.children() {
            let outer = &element.document().nodes[inner.index()].outer;
            let gap = &text[copied..outer.start as usize];
            copied = outer.end as usize;
            let (before, indent) = gap.split_at(gap.trim_end().len());
            let pieces = child(inner);
            draft.is_changed |= pieces.len() != 1;
            // An element that goes takes its line along, and a copy gets one of its own.
            draft.content.push(Piece::Raw(before.to_owned()));
            draft.content.extend(pieces.into_iter().flat_map(|piece| [Piece::Raw(indent.to_owned()), piece]));
        }
        draft.content.push(Piece::Raw(text[copied..inner_end].to_owned()));
        text[inner_end..end].clone_into(&mut draft.end_tag);
        draft
    }

    /// An empty element with the same name and prefix.
    pub fn named_like(element: Element<'_>) -> Self {
        let name =
            element.xml()[1..].split(|letter: char| letter.is_ascii_whitespace() || "/>".contains(letter)).next();
        Self { name: name.unwrap_or_default().to_owned(), ..Self::default() }
    }

    /// `tag` has been parsed before.
    fn of_start_tag(tag: &str) -> Self {
        let tag = tag.trim_start_matches('<').strip_suffix('>').unwrap_or(tag);
        let tag = tag.strip_suffix('/').unwrap_or(tag);
        let (name, mut rest) = tag.split_at(tag.find(|letter: char| letter.is_ascii_whitespace()).unwrap_or(tag.len()));
        let mut attributes = Vec::new();
        while let Some(opening) = rest.find(['"', '\''])
            && let Some(length) = rest[opening + 1..].find(&rest[opening..=opening])
        {
            let (written, after) = rest.split_at(opening + length + 2);
            let name = written.split('=').next().unwrap_or_default().trim().to_owned();
            attributes.push(Attribute { name, written: written.to_owned() });
            rest = after;
        }
        Self { name: name.to_owned(), attributes, padding: rest.to_owned(), ..Self::default() }
    }

    /// A new, empty element with this one's prefix.
    pub fn kin(&self, name: &str) -> Self {
        let prefix = &self.name[..self.name.len() - self.name().len()];
        Self { name: format!("{prefix}{name}"), is_changed: true, ..Self::default() }
    }

    pub fn rename(&mut self, name: &str) {
        (self.name, self.is_changed) = (self.kin(name).name, true);
        self.end_tag.clear();
    }

    /// True if anything in it was set, added or removed.
    pub fn has_change(&self) -> bool {
        self.is_changed || self.children().any(Self::has_change)
    }

    /// As they are written, with their prefixes. Declarations of namespaces are among them.
    pub fn attribute_names(&self) -> impl Iterator<Item = &str> {
        self.attributes.iter().map(|attribute| attribute.name.as_str())
    }

    /// The text directly within, on one line.
    pub fn own_text(&self) -> String {
        tidy(text_of_markup(&String::from_iter(self.content.iter().map(Piece::raw)))).into_owned()
    }

    /// Without its prefix.
    pub fn name(&self) -> &str {
        local_name(&self.name)
    }

    fn position(&self, name: &str) -> Option<usize> {
        let is_it = |attribute: &Attribute| attribute.is_like(name) && !is_type_of_xml(&attribute.name);
        self.attributes
            .iter()
            .position(|attribute| attribute.name == name)
            .or_else(|| self.attributes.iter().position(is_it))
    }

    pub fn attribute(&self, name: &str) -> Option<Cow<'_, str>> {
        let written = &self.attributes[self.position(name)?].written;
        Some(unescape(written[written.find(['"', '\''])? + 1..written.len() - 1].trim()))
    }

    /// An attribute that is there keeps its place and its prefix.
    pub fn set_attribute(&mut self, name: &str, value: &str) {
        if self.attribute(name).as_deref() == Some(value) {
            return;
        }
        self.is_changed = true;
        match self.position(name).map(|at| &mut self.attributes[at]) {
            Some(attribute) => {
                attribute.written.truncate(attribute.written.find(['"', '\'']).unwrap_or(attribute.written.len()));
                attribute.written.extend(["\"", &escape(value), "\""]);
            }
            None => self
                .attributes
                .push(Attribute { name: name.to_owned(), written: format!(" {name}=\"{}\"", escape(value)) }),
        }
    }

    pub fn remove_attribute(&mut self, name: &str) {
        let count = self.attributes.len();
        self.attributes.retain(|attribute| attribute.name != name && !attribute.is_like(name));
        self.is_changed |= self.attributes.len() < count;
    }

    pub fn children(&self) -> impl Iterator<Item = &Self> {
        self.content.iter().filter_map(|piece| if let Piece::Element(child) = piece { Some(child) } else { None })
    }

    pub fn children_mut(&mut self) -> impl Iterator<Item = &mut Self> {
        self.content.iter_mut().filter_map(|piece| if let Piece::Element(child) = piece { Some(child) } else { None })
    }

    /// Itself or the descendant that was made from the element with this index.
    pub fn find(&mut self, index: usize) -> Option<&mut Self> {
        if self.index == Some(index) { Some(self) } else { self.children_mut().find_map(|child| child.find(index)) }
    }

    /// For itself and each draft within it, in document order, the index of the element that it was made from.
    pub fn made_from(&self) -> Vec<Option<usize>> {
        std::iter::once(self.index).chain(self.children().flat_map(Self::made_from)).collect()
    }

    pub fn retain_children(&mut self, mut keeps: impl FnMut(&Self) -> bool) {
        let mut kept: Vec<Piece> = Vec::new();
        for piece in std::mem::take(&mut self.content) {
            match piece {
                Piece::Element(child) if !keeps(&child) => {
                    kept.pop_if(|last| last.is_space());
                    self.is_changed = true;
                }
                piece => kept.push(piece),
            }
        }
        self.content = kept;
    }

    /// The text between them stays where it is.
    pub fn sort_children(&mut self, rank: impl Fn(&Self) -> usize) {
        let mut children = Vec::from_iter(self.children_mut().map(std::mem::take));
        children.sort_by_key(rank);
        self.children_mut().zip(children).for_each(|(place, child)| *place = child);
    }

    /// Adds it after the other children, on a line like theirs.
    pub fn push(&mut self, child: Self) {
        let is_element = |piece: &Piece| matches!(piece, Piece::Element(_)) || piece.raw().starts_with('<');
        let last = self.content.iter().rposition(is_element);
        let indent = last.and_then(|at| self.content.get(at.checked_sub(1)?)).filter(|piece| piece.is_space()).cloned();
        let at = last.map_or(0, |at| at + 1);
        self.is_changed = true;
        self.content.splice(at..at, indent.into_iter().chain([Piece::Element(child)]));
    }

    /// Replaces all that is in it but comments. The words that stay at its start and end keep their line breaks.
    pub fn set_text(&mut self, text: &str) {
        self.replace_text(text, text.contains('\n'));
    }

    /// As [`Self::set_text`], but it has a blank line only where `text` has one.
    pub fn set_paragraphs(&mut self, text: &str) {
        self.replace_text(text, true);
    }

    fn replace_text(&mut self, text: &str, sets_paragraphs: bool) {
        let (mut comments, mut old) = (String::new(), String::new());
        for raw in self.content.iter().map(Piece::raw) {
            let mut rest = raw;
            while let Some((before, (comment, after))) = rest
                .split_once("<!--")
                .filter(|_| !raw.contains("<![CDATA["))
                .and_then(|(before, rest)| Some((before, rest.split_once("-->")?)))
            {
                old.push_str(before);
                comments.extend(["<!--", comment, "-->"]);
                rest = after;
            }
            old.push_str(rest);
        }
        let escaped = partial_escape(text);
        let spaced = if old.contains('<') || self.children().next().is_some() {
            escaped.into_owned()
        } else {
            spaced_like(&old, &escaped, sets_paragraphs)
        };
        (self.content, self.is_changed) = (vec![Piece::Raw(spaced + &comments)], true);
    }

    pub fn with_text(mut self, text: &str) -> Self {
        self.set_text(text);
        self
    }
}

/// `new` with the white space that `old` has between the words that the two share at either end.
fn spaced_like(old: &str, new: &str, sets_paragraphs: bool) -> String {
    fn words_and_gaps(text: &str) -> (Vec<&str>, Vec<&str>) {
        let gaps = text.trim_ascii().split(|letter: char| !letter.is_ascii_whitespace()).filter(|gap| !gap.is_empty());
        (text.split_ascii_whitespace().collect(), gaps.collect())
    }
    let ((old_words, gaps), (words, new_gaps)) = (words_and_gaps(old), words_and_gaps(new));
    let is_blank_line = |gap: &str| gap.matches('\n').count() > 1;
    let same = |pairs: &mut dyn Iterator<Item = (&&str, &&str)>| pairs.take_while(|(a, b)| a == b).count();
    let head = if old_words.len() == words.len() { words.len() } else { same(&mut old_words.iter().zip(&words)) };
    let tail = same(&mut old_words.iter().rev().zip(words.iter().rev()));
    let mut spaced = String::new();
    for (at, word) in words.iter().enumerate() {
        let from_end = words.len() - at;
        let gap = match at.checked_sub(1) {
            None => Some(&""),
            Some(before) if at <= head => gaps.get(before),
            Some(_) => gaps.len().checked_sub(from_end).filter(|_| from_end <= tail).and_then(|at| gaps.get(at)),
        };
        let new_gap = at.checked_sub(1).and_then(|before| new_gaps.get(before)).unwrap_or(&"");
        let gap = gap.filter(|gap| !sets_paragraphs || is_blank_line(gap) == is_blank_line(new_gap));
        spaced.extend([gap.unwrap_or(new_gap), *word]);
    }
    spaced
}

impl Piece {
    pub fn unchanged(element: Element<'_>) -> Vec<Self> {
        vec![Self::Raw(element.xml().to_owned())]
    }

    fn raw(&self) -> &str {
        if let Self::Raw(raw) = self { raw } else { "" }
    }

    fn is_space(&self) -> bool {
        matches!(self, Self::Raw(raw) if raw.trim().is_empty())
    }
}

impl Display for Draft {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "<{}", self.name)?;
        self.attributes.iter().try_for_each(|attribute| out.write_str(&attribute.written))?;
        let is_empty = self.content.iter().all(|piece| matches!(piece, Piece::Raw(raw) if raw.is_empty()));
        if is_empty && self.end_tag.is_empty() {
            return write!(out, "{}/>", self.padding);
        }
        write!(out, "{}>", self.padding)?;
        self.content.iter().try_for_each(|piece| match piece {
            Piece::Raw(raw) => out.write_str(raw),
            Piece::Element(child) => child.fmt(out),
        })?;
        if self.end_tag.is_empty() { write!(out, "</{}>", self.name) } else { out.write_str(&self.end_tag) }
    }
}

/// The text of the whole document that `element` is in, with `draft` in its place.
pub fn replaced(element: Element<'_>, draft: &Draft) -> String {
    let (text, outer) = (element.document().text, &element.document().nodes[element.index()].outer);
    format!("{}{draft}{}", &text[..outer.start as usize], &text[outer.end as usize..])
}

/// Declares on `draft` the namespaces of the elements between `top` and `element`, so that it can leave them.
pub fn declare_from_wrappers(element: Element<'_>, top: Element<'_>, draft: &mut Draft) {
    for wrapper in element.and_above(top.index()).skip(1).map(|above| Draft::from_element(above, |_| Vec::new())) {
        let declared = wrapper.attributes.into_iter().filter(|attribute| attribute.name.starts_with("xmlns"));
        let new =
            Vec::from_iter(declared.filter(|attribute| draft.attribute_names().all(|name| name != attribute.name)));
        draft.attributes.extend(new);
    }
}

/// Declares on `draft` the namespaces that `element` only inherits and `draft` uses, so that it can stand alone.
pub fn declare_inherited(element: Element<'_>, inherited: &[(String, String)], draft: &mut Draft) {
    let xml = draft.to_string();
    let around = std::iter::successors(element.parent(), |above| above.parent())
        .map(|above| Draft::from_element(above, |_| Vec::new()));
    let declared = around.flat_map(|above| {
        let names = above.attributes.iter().filter(|attribute| attribute.name.starts_with("xmlns"));
        Vec::from_iter(names.filter_map(|name| Some((name.name.clone(), above.attribute(&name.name)?.into_owned()))))
    });
    let outside = inherited.iter().rev().map(|(prefix, namespace)| {
        (if prefix.is_empty() { "xmlns".to_owned() } else { format!("xmlns:{prefix}") }, namespace.clone())
    });
    for (name, namespace) in declared.chain(outside) {
        let is_used = match name.strip_prefix("xmlns:") {
            Some(prefix) => xml.contains(&format!("{prefix}:")),
            None => !draft.name.contains(':') && !namespace.contains("openarchives.org/OAI"),
        };
        if is_used && draft.attributes.iter().all(|attribute| attribute.name != name) {
            draft.set_attribute(&name, &namespace);
        }
    }
}
