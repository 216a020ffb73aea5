//! Takes elements out of a record's XML.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::naming::WithheldNames;
use crate::mods;
use crate::record::Description;
use crate::xml::{self, Draft, Element, Piece};

/// The elements to take out, in the record's order, and none within another.
pub(super) struct Cuts<'d>(Vec<Element<'d>>);

/// The names, titles and subjects whose wording includes this element. Their IRIs would reveal its text.
fn headings_around(element: Element<'_>) -> impl Iterator<Item = Element<'_>> {
    const HEADINGS: [&str; 6] = ["subject", "name", "agent", "titleInfo", "hierarchicalGeographic", "place"];
    const BESIDE_THE_WORDS: [&str; 6] =
        ["role", "affiliation", "description", "nameIdentifier", "alternativeName", "cartographics"];
    mods::around(element).map_while(|part| {
        let heading = part.parent()?;
        (HEADINGS.contains(&heading.name()) && !BESIDE_THE_WORDS.contains(&part.name())).then_some(heading)
    })
}

/// An empty element stays in its place, so that the nodes which are named by position keep their names for every
/// audience. An empty type would be reported as a fault of the record.
fn leaves_placeholder(element: Element<'_>) -> bool {
    !element.name().eq_ignore_ascii_case("typeOfResource")
}

impl<'d> Cuts<'d> {
    pub fn new(mut elements: Vec<Element<'d>>) -> Self {
        let headings = Vec::from_iter(elements.iter().copied().flat_map(headings_around));
        elements.extend(headings.into_iter().flat_map(|heading| heading.all("nameIdentifier")));
        Self(crate::record::private::outermost(elements))
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The whole document that `description` is in, without these elements, and without `names` beside its elements.
    pub fn xml(&self, description: Description<'d>, names: Option<WithheldNames<'_>>) -> String {
        let headings = self.0.iter().copied().flat_map(headings_around).map(Element::index).collect();
        let mut draft = self.draft(description.element, &headings);
        let Some(names) = names else { return xml::replaced(description.element, &draft) };
        names.take_out_of_top(&mut draft);
        names.without_comments(&xml::replaced(description.element, &draft))
    }

    fn draft(&self, element: Element<'_>, headings: &FxHashSet<usize>) -> Draft {
        let mut draft = Draft::from_element(element, |child| {
            match self.0.get(self.0.partition_point(|cut| cut.index() < child.index())).map(|cut| cut.index()) {
                Some(cut) if cut == child.index() => {
                    Vec::from_iter(leaves_placeholder(child).then(|| Piece::Raw(format!("<{}/>", child.name()))))
                }
                Some(cut) if child.extent().contains(&cut) => vec![Piece::Element(self.draft(child, headings))],
                _ => Piece::unchanged(child),
            }
        });
        if headings.contains(&element.index()) {
            ["valueURI", "href"].into_iter().for_each(|name| draft.remove_attribute(name));
        }
        draft
    }

    /// The index that each placeholder has in [`Self::xml`].
    pub fn placeholders(&self) -> Vec<usize> {
        let (mut placeholders, mut gone) = (Vec::new(), 0);
        for element in &self.0 {
            if leaves_placeholder(*element) {
                placeholders.push(element.index() - gone);
            }
            gone += element.extent().len() - usize::from(leaves_placeholder(*element));
        }
        placeholders
    }

    /// Where an element and all within it stand in [`Self::xml`]. None if it is cut out.
    pub fn extent_after(&self, extent: &Range<usize>) -> Option<Range<usize>> {
        let moved = |index: usize| {
            let earlier = self.0.iter().take_while(|cut| cut.index() < index);
            index - earlier.map(|cut| cut.extent().len() - usize::from(leaves_placeholder(*cut))).sum::<usize>()
        };
        let is_cut = self.0.iter().any(|cut| cut.extent().contains(&extent.start));
        (!is_cut).then(|| moved(extent.start)..moved(extent.end))
    }
}
