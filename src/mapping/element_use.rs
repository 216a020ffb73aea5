//! What the rules have done with each element so far.

use crate::xml::Element;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum ElementUse {
    #[default]
    Open,
    /// A rule took it, and may have left its text or some of its children.
    Taken,
    /// It went into a triple of an `also` rule, and is open to others.
    Shared,
    Used,
    /// It stands within a node's element, but is no part of that node.
    Elsewhere,
    /// By the rule with this index.
    Ignored(u32),
}

/// For one element and all within it. Any other counts as open.
#[derive(Default)]
pub(super) struct ElementUses {
    first: usize,
    uses: Vec<ElementUse>,
}

impl ElementUses {
    pub fn get(&self, element: Element<'_>) -> ElementUse {
        self.uses.get(element.index().wrapping_sub(self.first)).copied().unwrap_or_default()
    }

    /// Of an element and all within it, as far as they are kept here.
    pub fn within(&mut self, element: Element<'_>) -> &mut [ElementUse] {
        let place = |index: usize| index.saturating_sub(self.first).min(self.uses.len());
        let places = place(element.extent().start)..place(element.extent().end);
        &mut self.uses[places]
    }

    /// For the rules about a node, which start afresh but for what has been ignored.
    pub fn afresh(&self, element: Element<'_>) -> Self {
        let mut uses = vec![ElementUse::Open; element.extent().len()];
        for (inner, outer) in uses.iter_mut().zip(self.uses.iter().skip(element.index().wrapping_sub(self.first))) {
            if matches!(outer, ElementUse::Ignored(_)) {
                *inner = *outer;
            }
        }
        Self { first: element.index(), uses }
    }

    /// True if its content needs no further triple.
    pub fn is_done(&self, element: Element<'_>) -> bool {
        matches!(self.get(element), ElementUse::Used | ElementUse::Elsewhere | ElementUse::Ignored(_))
    }

    /// Whether a rule may take it.
    pub fn is_open(&self, element: Element<'_>, also: bool) -> bool {
        match self.get(element) {
            ElementUse::Open | ElementUse::Shared => true,
            ElementUse::Taken | ElementUse::Used => also,
            ElementUse::Elsewhere | ElementUse::Ignored(_) => false,
        }
    }

    /// A rule made something of `element`, from the content of `used`.
    pub fn take(&mut self, also: bool, element: Element<'_>, used: &[Element<'_>]) {
        let next = if also { ElementUse::Shared } else { ElementUse::Used };
        for used in used {
            // A neighbour that a template quotes is still there for its own rule.
            self.settle(*used, if element.extent().contains(&used.index()) { next } else { ElementUse::Shared });
        }
        let Some(current) = self.uses.get_mut(element.index().wrapping_sub(self.first)) else { return };
        *current = match *current {
            ElementUse::Open if !element.has_children() && !element.has_own_text() => next,
            ElementUse::Open if !also => ElementUse::Taken,
            ElementUse::Shared => next,
            settled => settled,
        };
    }

    /// Takes the elements between `element` and those that were used, such as the name within a subject's heading.
    pub fn take_wrappers(&mut self, element: Element<'_>, used: &[Element<'_>]) {
        let within = used.iter().filter(|used| element.extent().contains(&used.index()));
        for wrapper in within.flat_map(|used| used.and_above(element.index())) {
            if let Some(current @ ElementUse::Open) = self.uses.get_mut(wrapper.index().wrapping_sub(self.first)) {
                *current = ElementUse::Taken;
            }
        }
    }

    /// For an element and all within it. What has been used stays so.
    pub fn settle(&mut self, element: Element<'_>, next: ElementUse) {
        self.within(element).iter_mut().for_each(|current| *current = current.then(next));
    }

    /// Takes over what the rules about a node did with the elements.
    pub fn absorb(&mut self, also: bool, inner: &Self) {
        for (current, next) in self.uses.iter_mut().skip(inner.first.wrapping_sub(self.first)).zip(&inner.uses) {
            *current = match next {
                ElementUse::Open | ElementUse::Taken | ElementUse::Elsewhere => continue,
                ElementUse::Used | ElementUse::Shared => {
                    current.then(if also { ElementUse::Shared } else { ElementUse::Used })
                }
                ElementUse::Ignored(_) => current.then(*next),
            };
        }
    }
}

impl ElementUse {
    fn then(self, next: Self) -> Self {
        match (self, next) {
            (Self::Elsewhere, _) => Self::Elsewhere,
            (Self::Used, _) | (Self::Shared, Self::Ignored(_)) | (Self::Taken | Self::Ignored(_), Self::Shared) => {
                Self::Used
            }
            (Self::Ignored(earlier), Self::Ignored(_)) => Self::Ignored(earlier),
            _ => next,
        }
    }
}
