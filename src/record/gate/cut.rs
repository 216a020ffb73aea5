//! Takes elements out of a record's XML.

use std::ops::Range;

use crate::record::Description;
use crate::xml::Element;

/// The elements to take out, in the record's order, and none within another.
pub(super) struct Cuts<'d>(Vec<Element<'d>>);

/// An empty element stays in its place, so that the nodes which are named by position keep their names for every
/// audience. An empty type would be reported as a fault of the record.
fn leaves_placeholder(element: Element<'_>) -> bool {
    !element.name().eq_ignore_ascii_case("typeOfResource")
}

impl<'d> Cuts<'d> {
    pub fn new(elements: Vec<Element<'d>>) -> Self {
        Self(crate::record::private::outermost(elements))
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The whole document that `description` is in, without these elements.
    pub fn xml(&self, description: Description<'d>) -> String {
        let root = crate::mods::around(description.element).last().unwrap_or(description.element);
        let (xml, start) = (root.xml(), root.span().start);
        let (mut rest, mut copied) = (String::with_capacity(xml.len()), 0);
        for element in &self.0 {
            rest.push_str(&xml[copied..element.span().start - start]);
            if leaves_placeholder(*element) {
                rest.extend(["<", element.name(), "/>"]);
            }
            copied = element.span().end - start;
        }
        rest + &xml[copied..]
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
