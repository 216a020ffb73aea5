//! What has become of each element while the rules run.

use crate::xml::Element;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Fate {
    #[default]
    Open,
    /// A rule took it, and may have left its text or some of its children.
    Taken,
    /// It went into a triple of an `also` rule, and is open to others.
    Shared,
    Used,
    /// By the rule with this index.
    Ignored(u32),
}

/// For one element and all within it. Any other counts as open.
#[derive(Default)]
pub(super) struct Fates {
    first: usize,
    fates: Vec<Fate>,
}

impl Fates {
    pub fn get(&self, element: Element<'_>) -> Fate {
        self.fates.get(element.index().wrapping_sub(self.first)).copied().unwrap_or_default()
    }

    /// For the rules about a node, which start afresh but for what has been ignored.
    pub fn afresh(&self, element: Element<'_>) -> Self {
        let kept = |own| Some(self.get(own)).filter(|fate| matches!(fate, Fate::Ignored(_))).unwrap_or_default();
        Self {
            first: element.index(),
            fates: std::iter::once(element).chain(element.descendants()).map(kept).collect(),
        }
    }

    /// Whether a rule may take it.
    pub fn is_open(&self, element: Element<'_>, also: bool) -> bool {
        match self.get(element) {
            Fate::Open | Fate::Shared => true,
            Fate::Taken | Fate::Used => also,
            Fate::Ignored(_) => false,
        }
    }

    /// A rule made something of `element`, from the content of `used`.
    pub fn take(&mut self, also: bool, element: Element<'_>, used: &[Element<'_>]) {
        let fate = if also { Fate::Shared } else { Fate::Used };
        for used in used {
            // A neighbour that a template quotes is still there for its own rule.
            self.settle(*used, if element.extent().contains(&used.index()) { fate } else { Fate::Shared });
        }
        let Some(own) = self.fates.get_mut(element.index().wrapping_sub(self.first)) else { return };
        *own = match *own {
            Fate::Open if !element.has_children() && !element.has_own_text() => fate,
            Fate::Open if !also => Fate::Taken,
            Fate::Shared => fate,
            settled => settled,
        };
    }

    /// Takes the elements between `element` and those that were used, such as the name within a subject's heading.
    pub fn take_wrappers(&mut self, element: Element<'_>, used: &[Element<'_>]) {
        let is_within = |own: &Element<'_>| own.index() > element.index() && own.index() < element.extent().end;
        for wrapper in used.iter().flat_map(|used| crate::mods::around(*used).take_while(is_within)) {
            if let Some(own @ Fate::Open) = self.fates.get_mut(wrapper.index().wrapping_sub(self.first)) {
                *own = Fate::Taken;
            }
        }
    }

    /// Gives an element and all within it their fate. What has been used stays so.
    pub fn settle(&mut self, element: Element<'_>, fate: Fate) {
        let [start, end] = [element.extent().start, element.extent().end].map(|at| at.saturating_sub(self.first));
        self.fates.iter_mut().take(end).skip(start).for_each(|own| *own = own.then(fate));
    }

    /// Takes over what the rules about a node did with the elements.
    pub fn absorb(&mut self, also: bool, inner: &Self) {
        for (index, fate) in (inner.first..).zip(&inner.fates) {
            let Some(own) = self.fates.get_mut(index.wrapping_sub(self.first)) else { continue };
            match fate {
                Fate::Open | Fate::Taken => {}
                Fate::Used | Fate::Shared => *own = own.then(if also { Fate::Shared } else { Fate::Used }),
                Fate::Ignored(_) => *own = own.then(*fate),
            }
        }
    }
}

impl Fate {
    fn then(self, next: Self) -> Self {
        match (self, next) {
            (Self::Used, _) | (Self::Shared, Self::Ignored(_)) | (Self::Taken | Self::Ignored(_), Self::Shared) => {
                Self::Used
            }
            (Self::Ignored(earlier), Self::Ignored(_)) => Self::Ignored(earlier),
            _ => next,
        }
    }
}
