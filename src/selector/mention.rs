//! Which attributes a selector reads, so that those which no rule reads can be reported.

use super::Selector;
use super::path::{Axis, Operand, Path, Step, Test};

/// The element that has an attribute, seen from the one that a rule took.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Owner {
    Itself,
    Ancestor,
    /// Itself, or any element within it.
    Within,
    /// An element of this name around or within it.
    Named(String),
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Mention {
    pub owner: Owner,
    pub attribute: String,
}

impl Selector {
    /// Seen from the element that it starts at.
    pub fn mentions_from_start(&self) -> Vec<Mention> {
        let mut mentions = Vec::new();
        self.paths.iter().for_each(|path| path.mention(&Owner::Itself, &mut mentions));
        mentions
    }

    /// Seen from an element that it picks.
    pub fn mentions_from_end(&self) -> Vec<Mention> {
        let mut mentions = Vec::new();
        for (at, step) in self.paths.iter().flat_map(|path| path.steps.iter().rev().enumerate()) {
            let owner = if at == 0 { Owner::Itself } else { Owner::Ancestor };
            step.tests.iter().for_each(|test| test.mention(&owner, &mut mentions));
        }
        mentions
    }
}

impl Step {
    fn leads_to(&self, from: Owner) -> Owner {
        match (self.axis, &self.name) {
            (Axis::Itself, _) => from,
            (_, Some(name)) => Owner::Named(name.clone()),
            (Axis::Parent, None) => Owner::Ancestor,
            (_, None) => Owner::Within,
        }
    }
}

impl Path {
    fn mention(&self, start: &Owner, mentions: &mut Vec<Mention>) {
        let mut owner = start.clone();
        for step in &self.steps {
            owner = step.leads_to(owner);
            step.tests.iter().for_each(|test| test.mention(&owner, mentions));
        }
        mentions.extend(self.attribute.clone().map(|attribute| Mention { owner, attribute }));
    }
}

impl Test {
    fn mention(&self, owner: &Owner, mentions: &mut Vec<Mention>) {
        match self {
            Self::Position(_) | Self::Named(_) => {}
            Self::Exists(operand) => operand.mention(owner, mentions),
            Self::Not(test) => test.mention(owner, mentions),
            Self::All(tests) | Self::Any(tests) => tests.iter().for_each(|test| test.mention(owner, mentions)),
            Self::Equal(left, right)
            | Self::Unequal(left, right)
            | Self::Contains(left, right)
            | Self::StartsWith(left, right) => [left, right].iter().for_each(|side| side.mention(owner, mentions)),
        }
    }
}

impl Operand {
    fn mention(&self, owner: &Owner, mentions: &mut Vec<Mention>) {
        match self {
            Self::Literal(_) => {}
            Self::Nodes(paths) => paths.iter().for_each(|path| path.mention(owner, mentions)),
            Self::NormalizeSpace(inner) => inner.mention(owner, mentions),
        }
    }
}
