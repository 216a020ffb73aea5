//! Finds or makes the place in a record for a value that is added or moved.

use super::field::Field;
use super::iri;
use crate::mods::title;
use crate::record::PrivateText;
use crate::selector::Shape;
use crate::xml::{Draft, Element};

/// A value goes into the record's own element of these names, if that has room for it.
const REUSED: [&str; 9] = [
    "originInfo",
    "physicalDescription",
    "recordInfo",
    "titleInfo",
    "name",
    "relatedItem",
    "holdingSimple",
    "part",
    "agent",
];
/// A second of these would name another thing, and so needs a wrapper of its own.
const NAMING: [&str; 3] = ["title", "namePart", "titleInfo"];

pub fn is_reused(name: &str) -> bool {
    REUSED.contains(&name)
}

pub struct Placer<'a, 'd> {
    pub field: &'a Field,
    pub top: Element<'d>,
    /// New elements get its prefix.
    pub model: &'a Draft,
    pub private: &'a PrivateText,
    /// Otherwise a part of a title joins the first that has room for it.
    pub joins_main_title: bool,
}

impl Placer<'_, '_> {
    /// Gives an element the attributes and children that the tests of its step ask for.
    pub fn shape(&self, draft: &mut Draft, shape: &Shape) {
        for (name, value) in &shape.attributes {
            match value {
                Some(value) => iri::set_attribute(draft, name, value),
                None => draft.remove_attribute(name),
            }
        }
        for inner in &shape.children {
            let mut child = self.model.kin(&inner.name);
            inner.text.iter().for_each(|text| child.set_text(text));
            self.shape(&mut child, inner);
            draft.push(child);
        }
    }

    /// The value within new elements for the field's steps from `depth` on.
    pub fn wrapped(&self, mut value: Draft, depth: usize) -> Draft {
        let Some((last, wrappers)) = self.field.steps[depth..].split_last() else { return value };
        self.shape(&mut value, last);
        wrappers.iter().rev().fold(value, |inner, step| {
            let mut wrapper = self.model.kin(&step.name);
            wrapper.push(inner);
            self.shape(&mut wrapper, step);
            wrapper
        })
    }

    /// Puts the value below `outer`, which stands for the field's first `depth` steps. False if it has no element that
    /// the value could be about.
    pub fn add(&self, outer: &mut Draft, depth: usize, value: &Draft) -> bool {
        match self.field.steps_to_holder().filter(|steps| *steps > depth) {
            Some(steps) => self.each_holder(outer, steps, |holder| self.add(holder, steps, value)),
            None => {
                self.add_once(outer, depth, value.clone());
                true
            }
        }
    }

    /// Sets the field's attribute on each of its elements that lacks it.
    pub fn add_attribute(&self, record: &mut Draft, name: &str, text: &str) -> bool {
        self.each_holder(record, self.field.steps.len(), |holder| {
            let lacks_it = holder.attribute(name).is_none_or(|value| value.is_empty());
            if lacks_it {
                iri::set_attribute(holder, name, text);
            }
            lacks_it
        })
    }

    fn each_holder(&self, outer: &mut Draft, steps: usize, give: impl Fn(&mut Draft) -> bool) -> bool {
        let name = &self.field.steps[steps - 1].name;
        let mut give_to = |index| outer.find(index).filter(|holder| holder.name() == name).is_some_and(&give);
        self.field.reached_by(steps, self.top).into_iter().fold(false, |any, index| give_to(index) | any)
    }

    /// The index of the main title that a record or related item had before the fix.
    fn main_title(&self, outer: &Draft) -> Option<usize> {
        title::main(self.top.document().element(outer.index?)?).map(Element::index)
    }

    fn add_once(&self, outer: &mut Draft, depth: usize, value: Draft) {
        if let [step, next, ..] = &self.field.steps[depth..]
            && is_reused(&step.name)
        {
            let passing = self.field.reached_by(depth + 1, self.top);
            // A private wrapper would hide the value, so it is taken only where the field's tests choose it.
            let has_tests = step.is_vague || !step.attributes.is_empty() || !step.children.is_empty();
            let is_public = |index: usize| self.private.first_among(index..index + 1).is_none();
            let passes = |child: &Draft| match child.index {
                Some(index) => passing.contains(&index) && (has_tests || is_public(index)),
                None => {
                    step.children.is_empty()
                        && step
                            .attributes
                            .iter()
                            .all(|(name, value)| child.attribute(name).as_deref() == value.as_deref())
                }
            };
            let is_taken = |child: &Draft| {
                NAMING.contains(&next.name.as_str()) && child.children().any(|named| named.name() == next.name)
            };
            let seeks_main = self.joins_main_title && step.name == "titleInfo";
            let main = if seeks_main { self.main_title(outer) } else { None };
            // Where the main title is not among them, one without a type comes closest.
            let rank = |child: &Draft| {
                seeks_main.then(|| (main.is_none() || child.index != main, child.attribute("type").is_some()))
            };
            let wrappers = outer.children_mut().filter(|child| child.name() == step.name);
            if let Some(wrapper) =
                wrappers.filter(|child| passes(child) && !is_taken(child)).min_by_key(|child| rank(child))
            {
                return self.add_once(wrapper, depth + 1, value);
            }
        }
        outer.push(self.wrapped(value, depth));
    }
}
