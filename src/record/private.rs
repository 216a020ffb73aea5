//! Which of a record's elements are private, and what they say.

use std::ops::Range;

use super::{Description, Format};
use crate::mods::{self, private::is_private};
use crate::selector::Selector;
use crate::xml::Element;

/// A private text with fewer characters is revealed only by an equal text, not by a longer one that has it as a word.
const SHORTEST_QUOTED: usize = 4;
/// A text of at least this many words reveals a private text that contains it.
const FEWEST_TELLING_WORDS: usize = 3;
/// This many words in a row from a private text reveal it, whatever stands around them.
const FEWEST_QUOTED_WORDS: usize = 6;

/// What makes an element private: the built-in marks, and the selectors of a mapping's `private`.
#[derive(Debug, Clone, Default)]
pub struct PrivateMarks {
    pub selectors: Vec<Selector>,
}

impl PrivateMarks {
    /// The outermost, in the record's order.
    pub fn elements<'d>(&self, description: Description<'d>) -> Vec<Element<'d>> {
        let top = description.element;
        let mut elements = Vec::new();
        if description.format == Format::Mods {
            elements.extend(top.descendants().filter(|element| element.has_attributes() && is_private(*element)));
        }
        let selected = self.selectors.iter().flat_map(|selector| selector.select(top, top.index()));
        elements.extend(selected.map(|hit| hit.element).filter(|element| element.index() != top.index()));
        outermost(elements)
    }

    /// True if an element of the description is private, lies in one that is, or holds one.
    pub fn touch(&self, description: Description<'_>, element: Element<'_>) -> bool {
        let within_record = mods::around(element).take_while(|above| above.index() > description.element.index());
        let may_be = !self.selectors.is_empty() || within_record.chain(element.descendants()).any(is_private);
        let overlaps = |private: &Element<'_>| {
            private.extent().contains(&element.index()) || element.extent().contains(&private.index())
        };
        may_be && self.elements(description).iter().any(overlaps)
    }
}

pub(super) fn outermost(mut elements: Vec<Element<'_>>) -> Vec<Element<'_>> {
    elements.sort_by_key(|element| element.index());
    elements.dedup_by(|inner, outer| outer.extent().contains(&inner.index()));
    elements
}

/// The private part of one record.
#[derive(Debug, Clone, Default)]
pub struct PrivateText {
    /// Of the outermost private elements, in the record's order.
    extents: Vec<Range<usize>>,
    /// The indexes of those that a mark makes private. The others have lost theirs to a fix.
    marked: Vec<usize>,
    /// In [`words`], all that they say or said before a fix, and the public part does not.
    secrets: Vec<String>,
    /// In [`words`], a line for each value of the public part.
    public: String,
    /// The record as it was harvested has a private element.
    pub is_in_original: bool,
    pub is_in_title: bool,
    pub is_in_type: bool,
    /// How many of the elements have text or a link, and how many of those are types.
    pub count: u64,
    pub count_of_types: u64,
    /// Each fix that would have made private text public, and how many elements that was.
    pub kept_from_fixes: Vec<(u32, u64)>,
}

/// What a value fix did to a record's elements.
pub struct FixTrace {
    pub fix: u32,
    pub makes_public: bool,
    /// For the description and each element in it, the index of the one that it was made from.
    pub made_from: Vec<Option<usize>>,
}

/// In lower case, with a space around each word, so that punctuation and case hide nothing.
fn words(text: &str) -> String {
    let text = crate::text::composed(text.into()).to_lowercase();
    let words = text.split(|letter: char| !letter.is_alphanumeric()).filter(|word| !word.is_empty());
    words.fold(" ".to_owned(), |all, word| all + word + " ")
}

fn has_content(element: Element<'_>) -> bool {
    let mut within = std::iter::once(element).chain(element.descendants());
    within.any(|part| part.has_own_text() || mods::link::in_attributes(part).next().is_some())
}

/// Its own text, and the values of its attributes.
fn values(element: Element<'_>) -> impl Iterator<Item = String> {
    let attributes = element.attribute_names().filter_map(move |name| element.exact_attribute(name));
    attributes.map(String::from).chain(element.has_own_text().then(|| element.own_text()))
}

impl PrivateText {
    /// The private text of a record that no fix has touched.
    pub fn find(description: Option<Description<'_>>, marks: &PrivateMarks) -> Self {
        let mut private = Self::default();
        if let Some(description) = description {
            let marked = marks.elements(description);
            private.is_in_original = !marked.is_empty();
            private.note_elements(description.element, &marked, marked.clone());
        }
        private
    }

    /// What was private stays so, whatever the fix did to its mark, and so is a new value that holds private text.
    pub fn after_fix(mut self, description: Description<'_>, marks: &PrivateMarks, trace: &FixTrace) -> Self {
        let (top, marked) = (description.element, marks.elements(description));
        let made_from = |element: Element<'_>| trace.made_from.get(element.index() - top.index()).copied().flatten();
        let (mut elements, mut unmarked) = (marked.clone(), Vec::new());
        for element in top.descendants() {
            if self.is_empty() {
                break;
            }
            let earlier = made_from(element).and_then(|index| self.extent_around(index));
            let was_kept_before = earlier.is_some_and(|extent| !self.marked.contains(&extent.start));
            if was_kept_before {
                elements.push(element);
            } else if marked.iter().any(|mark| mark.extent().contains(&element.index())) || trace.makes_public {
                continue;
            } else if earlier.is_some() || self.has_moved_into(element, top, trace) {
                unmarked.push(element);
            }
        }
        let count = outermost(unmarked.clone()).into_iter().filter(|element| has_content(*element)).count() as u64;
        self.kept_from_fixes.extend((count > 0).then_some((trace.fix, count)));
        self.note_elements(top, &marked, outermost([elements, unmarked].concat()));
        self
    }

    /// A heading that is rewritten may put one private word into any of its parts.
    fn has_moved_into(&self, element: Element<'_>, top: Element<'_>, trace: &FixTrace) -> bool {
        let has_private_word = |text: &str| {
            let text = words(text);
            let mut single = text.split_whitespace().map(|word| format!(" {word} "));
            single.any(|word| !self.public.contains(&word) && self.secrets.iter().any(|secret| secret.contains(&word)))
        };
        let is_in_mixed_heading = || {
            let is_top = |parent: Element<'_>| parent.index() == top.index();
            let outer = mods::around(element).find(|above| above.parent().is_some_and(is_top));
            let earlier = outer.and_then(|outer| trace.made_from.get(outer.index() - top.index()).copied().flatten());
            let next_outer = trace.made_from.iter().skip(outer.map_or(0, |outer| outer.extent().end) - top.index());
            let end = next_outer.flatten().find(|index| Some(**index) > earlier).copied().unwrap_or(usize::MAX);
            earlier.is_some_and(|start| self.extents.iter().any(|extent| (start..end).contains(&extent.start)))
        };
        values(element).any(|value| self.is_revealed_by(&value))
            || (element.has_own_text() && has_private_word(&element.own_text()) && is_in_mixed_heading())
    }

    fn note_elements(&mut self, top: Element<'_>, marked: &[Element<'_>], elements: Vec<Element<'_>>) {
        self.extents = elements.iter().map(|element| element.extent()).collect();
        self.marked = marked.iter().map(|element| element.index()).collect();
        if self.is_empty() {
            return;
        }
        self.public.clear();
        for element in top.descendants() {
            if self.extent_around(element.index()).is_none() {
                values(element).for_each(|value| self.public.extend([words(&value), "\n".to_owned()]));
            } else {
                let links = mods::link::in_attributes(element).map(|link| words(&link.written));
                self.secrets.extend(links.chain(element.has_own_text().then(|| words(&element.own_text()))));
            }
        }
        self.secrets.retain(|secret| secret.len() > 1 && !self.public.contains(secret));
        self.secrets.sort_unstable();
        self.secrets.dedup();
        let is_in =
            |name, element: &Element<'_>| mods::around(*element).any(|above| above.name().eq_ignore_ascii_case(name));
        self.is_in_title |= elements.iter().any(|element| is_in("titleInfo", element));
        self.is_in_type |= elements.iter().any(|element| is_in("typeOfResource", element));
        let counted = Vec::from_iter(elements.into_iter().filter(|element| has_content(*element)));
        self.count = counted.len() as u64;
        self.count_of_types = counted.iter().filter(|element| is_in("typeOfResource", element)).count() as u64;
    }

    /// The index of a private element among these.
    pub fn first_among(&self, indexes: Range<usize>) -> Option<usize> {
        self.extents.iter().map(|extent| extent.start).find(|start| indexes.contains(start))
    }

    fn extent_around(&self, index: usize) -> Option<&Range<usize>> {
        let last = self.extents.partition_point(|extent| extent.start <= index).checked_sub(1)?;
        Some(&self.extents[last]).filter(|extent| extent.contains(&index))
    }

    /// True if the record has no private text, and had none before its fixes.
    pub fn is_empty(&self) -> bool {
        self.extents.is_empty() && self.secrets.is_empty() && !self.is_in_original
    }

    pub(super) fn extents(&self) -> &[Range<usize>] {
        &self.extents
    }

    pub(super) fn elements_in<'d>(&self, top: Element<'d>) -> impl Iterator<Item = Element<'d>> {
        let starts = self.extents.iter().map(|extent| extent.start);
        starts.filter_map(move |index| top.document().element(index))
    }

    /// True if the public part of the record says it too.
    pub fn is_public_anyway(&self, text: &str) -> bool {
        self.public.contains(&words(text))
    }

    /// True if a private value has these words in it.
    pub(super) fn mentions(&self, text: &str) -> bool {
        let text = words(text);
        self.secrets.iter().any(|secret| secret.contains(&text))
    }

    /// True if it holds a private value, or a telling part of one.
    pub fn is_revealed_by(&self, text: &str) -> bool {
        let text = words(text);
        let spaces = Vec::from_iter(text.match_indices(' ').map(|(at, _)| at));
        let is_telling = spaces.len() > FEWEST_TELLING_WORDS;
        let runs = spaces.windows(FEWEST_QUOTED_WORDS + 1).map(|run| &text[run[0]..=run[FEWEST_QUOTED_WORDS]]);
        let reveals = |secret: &String| {
            *secret == text
                || (secret.trim().chars().count() >= SHORTEST_QUOTED && holds(&text, secret))
                || (is_telling && secret.contains(&text))
                || runs.clone().any(|run| secret.contains(run) && !self.public.contains(run))
        };
        self.secrets.iter().any(reveals) && !self.public.contains(&text)
    }
}

/// A short text counts only as whole words, unless its script may have no spaces, as Chinese and Japanese have none.
fn holds(text: &str, secret: &str) -> bool {
    const LONGEST_WITHIN_OTHER_WORDS: usize = 10;
    let letters = secret.replace(' ', "");
    let is_short = secret.is_ascii() && letters.len() <= LONGEST_WITHIN_OTHER_WORDS;
    if is_short { text.contains(secret) } else { text.replace(' ', "").contains(&letters) }
}
