//! Which of an object's datastreams a visitor could read.

use super::{AccessEvidence, RepositoryPolicy, Restriction};
use crate::source::profile::{POLICY, Profile, RELS_EXT, RELS_INT, State};

const WITH_LOGINS: [&str; 5] = [RELS_EXT, RELS_INT, POLICY, "AUDIT", "WORKFLOW"];

pub struct File {
    pub profile: Profile,
    pub restrictions: Vec<Restriction>,
}

impl File {
    pub fn is_withheld(&self) -> bool {
        self.restrictions.iter().any(Restriction::holds)
    }

    /// A deleted original hides nothing that was made from it.
    pub(super) fn is_closed(&self) -> bool {
        self.profile.state != State::Deleted && self.is_withheld()
    }
}

/// Judges each file without regard to the others. `of_object` are the record's restrictions, which its files share.
pub fn judge_files(
    id: &str,
    profiles: Vec<Profile>,
    evidence: &AccessEvidence,
    of_object: &[Restriction],
    repository: &[RepositoryPolicy],
) -> Vec<File> {
    let judge = |profile: Profile| {
        let restrictions = match profile.state {
            State::Deleted => vec![Restriction::Deleted],
            _ if WITH_LOGINS.contains(&profile.id.as_str()) => vec![Restriction::Logins],
            _ if !of_object.is_empty() => of_object.to_vec(),
            State::Inactive => vec![Restriction::Inactive],
            State::Active => evidence.of_file(id, &profile, repository),
        };
        File { profile, restrictions }
    };
    profiles.into_iter().map(judge).collect()
}
