//! Follows paths through a record.

use std::borrow::Cow;
use std::collections::BTreeMap;

use super::path::{Axis, MOST_TESTS, Operand, Path, Step, Test};
use crate::text::{collapse, composed};
use crate::xml::Element;

/// An element, or one of its attributes.
#[derive(Clone, Copy)]
pub struct Hit<'d, 's> {
    pub element: Element<'d>,
    pub attribute: Option<&'s str>,
}

impl<'d> Hit<'d, '_> {
    pub fn string_value(self) -> Cow<'d, str> {
        match self.attribute {
            Some(name) => self.element.exact_attribute(name).unwrap_or_default(),
            None => self.element.string_value(),
        }
    }

    pub fn text(self) -> Cow<'d, str> {
        crate::xml::tidy(self.string_value())
    }
}

#[derive(Clone, Copy)]
pub(super) struct Walk {
    /// The index of the element that no path leaves.
    pub record: usize,
    /// It compares texts without their stray white space, which XPath does not.
    pub tidies: bool,
}

impl Walk {
    pub(super) fn within(record: usize) -> Self {
        Self { record, tidies: false }
    }

    fn text<'d>(self, hit: Hit<'d, '_>) -> Cow<'d, str> {
        if self.tidies { composed(hit.text()) } else { hit.string_value() }
    }

    pub(super) fn hits<'d, 's>(self, paths: &'s [Path], start: Element<'d>) -> Vec<Hit<'d, 's>> {
        let mut hits = Vec::new();
        self.any(paths, start, &mut |hit| {
            hits.push(hit);
            false
        });
        if paths.len() > 1 {
            hits.sort_by_key(|hit| {
                (hit.element.index(), hit.attribute.map(|name| hit.element.attribute_position(name)))
            });
            hits.dedup_by_key(|hit| (hit.element.index(), hit.attribute));
        }
        hits
    }

    /// Shows `found` each hit, until it says true.
    pub(super) fn any<'d, 's>(
        self,
        paths: &'s [Path],
        start: Element<'d>,
        found: &mut dyn FnMut(Hit<'d, 's>) -> bool,
    ) -> bool {
        paths.iter().any(|path| match path.attribute.as_deref() {
            attribute if path.is_direct => self.follow(&path.steps, attribute, start, found),
            attribute => self.reach(&path.steps, start).into_iter().any(|end| self.follow(&[], attribute, end, found)),
        })
    }

    /// Step by step, since `*/../*/..` would come back to one element by ever more ways.
    pub(super) fn reach<'d>(self, steps: &[Step], start: Element<'d>) -> Vec<Element<'d>> {
        steps.chunks(1).fold(vec![start], |reached, step| {
            let mut next = BTreeMap::new();
            for element in reached {
                self.follow(step, None, element, &mut |hit| {
                    next.insert(hit.element.index(), hit.element);
                    false
                });
            }
            next.into_values().collect()
        })
    }

    pub(super) fn first<'d, 's>(self, paths: &'s [Path], start: Element<'d>) -> Option<Hit<'d, 's>> {
        if paths.len() > 1 {
            return self.hits(paths, start).first().copied();
        }
        let mut first = None;
        self.any(paths, start, &mut |hit| {
            first = Some(hit);
            true
        });
        first
    }

    pub(super) fn follow<'d, 's>(
        self,
        steps: &[Step],
        attribute: Option<&'s str>,
        element: Element<'d>,
        found: &mut dyn FnMut(Hit<'d, 's>) -> bool,
    ) -> bool {
        let Some((step, rest)) = steps.split_first() else {
            return attribute.is_none_or(|name| element.attribute_position(name).is_some())
                && found(Hit { element, attribute });
        };
        // Each test counts, for `[2]`, the candidates that passed those before it.
        let mut positions = [0; MOST_TESTS];
        let mut try_one = |candidate: Element<'d>| {
            step.tests.iter().zip(&mut positions).all(|(test, position)| {
                *position += 1;
                self.holds(test, candidate, *position)
            }) && self.follow(rest, attribute, candidate, found)
        };
        let is_named = |candidate: &Element<'d>| step.name.as_ref().is_none_or(|name| candidate.name() == name);
        let parent = || if element.index() == self.record { None } else { element.parent() };
        let siblings = || parent().into_iter().flat_map(Element::children).filter(is_named);
        match step.axis {
            Axis::Child => element.children().filter(is_named).any(try_one),
            Axis::Itself => is_named(&element) && try_one(element),
            Axis::Parent => parent().filter(is_named).is_some_and(try_one),
            Axis::FollowingSibling => siblings().filter(|sibling| sibling.index() > element.index()).any(try_one),
            Axis::PrecedingSibling => {
                let earlier = Vec::from_iter(siblings().take_while(|sibling| sibling.index() < element.index()));
                earlier.into_iter().rev().any(try_one)
            }
        }
    }

    pub(super) fn holds(self, test: &Test, element: Element<'_>, position: usize) -> bool {
        let compare = |left, right, wanted: bool| {
            self.any_value(left, element, &mut |left| {
                self.any_value(right, element, &mut |right| (left == right) == wanted)
            })
        };
        match test {
            Test::Named(names) => names.iter().any(|name| element.name() == name),
            Test::Position(wanted) => position == *wanted,
            Test::Exists(operand) if let Some(name) = operand.as_attribute() => {
                element.attribute_position(name).is_some()
            }
            Test::Equal(left, Operand::Literal(text)) if let Some(name) = left.as_attribute() => element
                .exact_attribute(name)
                .is_some_and(|value| value == *text || (self.tidies && composed(collapse(&value)) == *text)),
            Test::Exists(Operand::Nodes(paths)) => self.any(paths, element, &mut |_| true),
            Test::Exists(Operand::NormalizeSpace(text)) => !self.string(text, element).trim_ascii().is_empty(),
            Test::Exists(text) => !self.string(text, element).is_empty(),
            Test::Not(test) => !self.holds(test, element, position),
            Test::All(tests) => tests.iter().all(|test| self.holds(test, element, position)),
            Test::Any(tests) => tests.iter().any(|test| self.holds(test, element, position)),
            Test::Equal(left, right) => compare(left, right, true),
            Test::Unequal(left, right) => compare(left, right, false),
            Test::Contains(whole, part) => self.string(whole, element).contains(&*self.string(part, element)),
            Test::StartsWith(whole, part) => self.string(whole, element).starts_with(&*self.string(part, element)),
        }
    }

    /// A comparison holds if it does for any one node.
    fn any_value(self, operand: &Operand, element: Element<'_>, holds: &mut dyn FnMut(&str) -> bool) -> bool {
        match operand {
            Operand::Nodes(paths) => self.any(paths, element, &mut |hit| holds(&self.text(hit))),
            text => holds(&self.string(text, element)),
        }
    }

    /// A function sees only the first node.
    pub(super) fn string<'a>(self, operand: &'a Operand, element: Element<'a>) -> Cow<'a, str> {
        match operand {
            Operand::Literal(text) => text.into(),
            Operand::Nodes(paths) => self.first(paths, element).map(|hit| self.text(hit)).unwrap_or_default(),
            Operand::NormalizeSpace(inner) => {
                self.string(inner, element).split_ascii_whitespace().collect::<Vec<_>>().join(" ").into()
            }
        }
    }
}
