//! Why a record or a file is not public.

use serde::{Deserialize, Serialize};

/// Workspaces keep this as JSON, so no variant may be renamed.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub enum Restriction {
    Inactive,
    /// A date, or `indefinite`.
    Embargo(String),
    Viewers,
    Policy,
    /// What a Deny rule of its POLICY depends on.
    UndecidedPolicy(String),
    UnreadablePolicy,
    UnreadableRelations,
    Hidden,
    /// The policy's file, and what keeps it from being evaluated.
    RepositoryPolicy(String, Option<String>),
    /// The withheld parent.
    Inherited(String),
    /// The object was rejected before its POLICY could be read.
    Unread,
    /// By this fix and for this reason. No flag lets it out.
    Excluded(u32, String),
    // The rest are of files alone.
    Deleted,
    Logins,
    FileViewers,
    UnreadableFileRelations,
    /// The withheld original.
    Derived(String),
    /// It may show a page or part that a fix excludes, so no flag lets it out.
    FromExcludedPart,
}

/// What a harvest could see of an object. OAI-PMH shows none of it, and loose files never the state.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
#[expect(clippy::struct_excessive_bools, reason = "workspaces keep these fields as JSON")]
pub struct Visible {
    pub state: bool,
    pub relations: bool,
    pub file_relations: bool,
    pub policy: bool,
    /// UNTL's own mark.
    pub hiding: bool,
}

impl Visible {
    pub fn combine(self, other: Self, by: fn(bool, bool) -> bool) -> Self {
        Self {
            state: by(self.state, other.state),
            relations: by(self.relations, other.relations),
            file_relations: by(self.file_relations, other.file_relations),
            policy: by(self.policy, other.policy),
            hiding: by(self.hiding, other.hiding),
        }
    }
}

impl Restriction {
    /// A harvest that could not have seen a restriction does not lift it.
    pub(super) fn is_visible_to(&self, knows: Visible) -> bool {
        match self {
            Self::Embargo(_) | Self::Viewers | Self::UnreadableRelations => knows.relations,
            Self::Policy | Self::UndecidedPolicy(_) | Self::UnreadablePolicy => knows.policy,
            Self::Hidden => knows.hiding,
            _ => knows.state,
        }
    }

    /// An embargo ends by itself; one whose date cannot be read does not.
    pub fn holds(&self) -> bool {
        self.end().is_none_or(|end| end >= crate::text::time::now())
    }

    pub(super) fn end(&self) -> Option<f64> {
        if let Self::Embargo(until) = self { crate::text::time::parse(until) } else { None }
    }

    /// Its kind, to count by.
    pub fn reason(&self) -> &'static str {
        match self {
            Self::Inactive => "inactive",
            Self::Embargo(_) => "embargoed",
            Self::Viewers => "view-restricted by RELS-EXT",
            Self::Policy => "view-restricted by POLICY",
            Self::UndecidedPolicy(_) => "POLICY has a Deny rule that cannot be evaluated",
            Self::UnreadablePolicy => "POLICY cannot be read",
            Self::UnreadableRelations => "RELS-EXT cannot be read",
            Self::Hidden => "hidden",
            Self::RepositoryPolicy(_, None) => "view-restricted by a repository policy",
            Self::RepositoryPolicy(_, Some(_)) => "a repository policy cannot be evaluated",
            Self::Inherited(_) => "part of a restricted object",
            Self::Unread => "rejected before its POLICY was read",
            Self::Excluded(..) => "excluded",
            Self::Deleted => "deleted",
            Self::Logins => "it may hold staff logins",
            Self::FileViewers => "view-restricted by RELS-INT",
            Self::UnreadableFileRelations => "RELS-INT cannot be read",
            Self::Derived(_) => "made from a withheld original",
            Self::FromExcludedPart => "made from an excluded page or part, so no flag includes it",
        }
    }

    fn in_full(&self) -> String {
        let reason = self.reason();
        match self {
            Self::Embargo(until) => format!("{reason} (until: {until})"),
            Self::Excluded(fix, why) => format!("{reason} by fix {fix} ({why})"),
            Self::RepositoryPolicy(file, Some(obstacle)) => format!("{reason} ({file}: {obstacle})"),
            Self::UndecidedPolicy(detail)
            | Self::RepositoryPolicy(detail, None)
            | Self::Inherited(detail)
            | Self::Derived(detail) => format!("{reason} ({detail})"),
            _ => reason.to_owned(),
        }
    }

    /// True if it comes from an exclusion, which no flag lifts.
    pub fn is_by_exclusion(&self) -> bool {
        matches!(self, Self::Excluded(..) | Self::FromExcludedPart)
    }

    /// The fix that excludes a record with these restrictions, and its reason.
    pub fn exclusion(restrictions: &[Self]) -> Option<(u32, &str)> {
        if let Some(Self::Excluded(fix, reason)) = restrictions.first() { Some((*fix, reason)) } else { None }
    }

    /// The reasons that hold today. None if there are none.
    pub fn in_words(restrictions: &[Self]) -> Option<String> {
        let mut reasons: Vec<_> = restrictions.iter().filter(|reason| reason.holds()).map(Self::in_full).collect();
        let ended = restrictions.iter().find(|restriction| !restriction.holds());
        // Setting an embargo also writes a Deny rule, which only the live site's cron removes.
        if restrictions.contains(&Self::Policy)
            && let Some(Self::Embargo(until)) = ended
        {
            reasons.push(format!("its embargo has ended ({until}), but the POLICY was not lifted"));
        }
        (!reasons.is_empty()).then(|| reasons.join("; "))
    }
}
