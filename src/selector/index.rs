//! Goes from the elements that a record has to the selectors that can pick them, so that the others are never tried.

use rustc_hash::FxHashMap;

use super::Selector;
use super::path::Path;
use super::walk::Walk;
use crate::xml::Element;

/// Paths, each with the number of its selector.
type Paths = Vec<(usize, Path)>;

#[derive(Default)]
pub struct SelectorIndex {
    by_child: FxHashMap<String, Paths>,
    for_any_child: Paths,
    /// These must see all the children together, or start elsewhere.
    for_parent: Paths,
}

impl SelectorIndex {
    pub fn add(&mut self, number: usize, selector: &Selector) {
        for path in &selector.paths {
            let numbered = || (number, path.clone());
            match path.first_names() {
                None => self.for_parent.push(numbered()),
                Some([]) => self.for_any_child.push(numbered()),
                Some(names) => {
                    names.iter().for_each(|name| self.by_child.entry(name.clone()).or_default().push(numbered()))
                }
            }
        }
    }

    /// Shows `found` each element that a selector picks by way of this child of its start, in no order.
    pub fn select_through<'d>(&self, child: Element<'d>, record: usize, found: &mut dyn FnMut(usize, Element<'d>)) {
        let walk = Walk::within(record);
        for (number, path) in self.by_child.get(child.name()).into_iter().flatten().chain(&self.for_any_child) {
            if let [first, rest @ ..] = &path.steps[..]
                && rest.first().is_none_or(|next| next.may_start_at(child))
                && first.tests.iter().all(|test| walk.holds(test, child, 0))
            {
                walk.follow(rest, None, child, &mut |hit| {
                    found(*number, hit.element);
                    false
                });
            }
        }
    }

    /// Shows `found` what [`Self::select_through`] does not, for any child.
    pub fn select_rest<'d>(&self, start: Element<'d>, record: usize, found: &mut dyn FnMut(usize, Element<'d>)) {
        for (number, path) in &self.for_parent {
            Walk::within(record).any(std::slice::from_ref(path), start, &mut |hit| {
                found(*number, hit.element);
                false
            });
        }
    }
}
