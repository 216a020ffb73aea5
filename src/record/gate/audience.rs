//! Whom an output is for.

use crate::record::Restriction;

/// There is no default, so that every output has to say.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Audience {
    /// Sees everything, marked. Nothing that is made for her is meant to be passed on.
    Librarian,
    Public,
    /// `--include-restricted`
    WithRestricted,
    /// `--include-private`
    WithPrivate,
    WithRestrictedAndPrivate,
}

impl Audience {
    pub fn sees_restricted(self) -> bool {
        matches!(self, Self::Librarian | Self::WithRestricted | Self::WithRestrictedAndPrivate)
    }

    pub fn may_see(self, restrictions: &[Restriction]) -> bool {
        self == Self::Librarian
            || (self.sees_restricted() && !restrictions.iter().any(Restriction::is_by_exclusion))
            || !restrictions.iter().any(Restriction::holds)
    }

    pub fn sees_private_text(self) -> bool {
        matches!(self, Self::Librarian | Self::WithPrivate | Self::WithRestrictedAndPrivate)
    }
}
