//! The elements around an element, and beside it.

use crate::xml::Element;

/// How many children are searched for an element's siblings, so that a huge record takes no quadratic time.
pub const MOST_SIBLINGS: usize = 2000;

/// The element, and those that it stands in. Each step outwards is taken only when it is asked for.
pub fn around(element: Element<'_>) -> impl Iterator<Item = Element<'_>> {
    let mut inner = element;
    std::iter::once(element).chain(std::iter::from_fn(move || inner.parent().inspect(|parent| inner = *parent)))
}

/// The children of its parent that have its name, itself included.
pub fn same_named_siblings(element: Element<'_>) -> impl Iterator<Item = Element<'_>> {
    let siblings = element.parent().into_iter().flat_map(Element::children).take(MOST_SIBLINGS);
    siblings.filter(move |sibling| sibling.name() == element.name())
}

/// The same thing in each of its scripts or languages, itself among them. Nothing, if it has no `altRepGroup`.
pub fn parallel_forms(element: Element<'_>) -> Vec<Element<'_>> {
    // MARC numbers a field `00` when it has no partner.
    let Some(group) = element.attribute("altRepGroup").filter(|group| group != "00") else { return Vec::new() };
    same_named_siblings(element).filter(|form| form.has_attribute("altRepGroup", &group)).collect()
}
