//! What is left of an XACML policy once the visitor is known to be anonymous: tests of what is asked for.
//! Workspaces keep this as JSON, so nothing may be renamed.

use std::sync::OnceLock;

use regex::{Regex, RegexBuilder};
use serde::{Deserialize, Serialize};

use super::Restriction;

pub(super) const READ_DATASTREAM: &str = "urn:fedora:names:fedora:2.1:action:id-getDatastreamDissemination";
pub(super) const READ_OBJECT: &str = "urn:fedora:names:fedora:2.1:action:id-getObjectProfile";
const PATTERN_BYTES: usize = 1024 * 1024;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Attribute {
    Action,
    Pid,
    Namespace,
    Model,
    Datastream,
    MediaType,
}

/// What a visitor asks for. None stands for what the harvest could not see.
#[derive(Debug, Clone, Copy, Default)]
pub struct Request<'a> {
    pub pid: Option<&'a str>,
    pub models: Option<&'a [String]>,
    /// Empty for the object itself.
    pub datastream: &'a str,
    pub media_type: Option<&'a str>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Pattern {
    text: String,
    #[serde(skip)]
    compiled: OnceLock<Option<Regex>>,
}

impl Pattern {
    /// None if it uses what only Java's regular expressions have.
    pub fn new(text: &str) -> Option<Self> {
        let pattern = Self { text: text.to_owned(), compiled: OnceLock::new() };
        pattern.matches("").map(|_| pattern)
    }

    /// As in Fedora, it may match anywhere unless it has `^` or `$`.
    pub fn matches(&self, value: &str) -> Option<bool> {
        let compile = || RegexBuilder::new(&self.text).size_limit(PATTERN_BYTES).build().ok();
        Some(self.compiled.get_or_init(compile).as_ref()?.is_match(value))
    }
}

impl PartialEq for Pattern {
    fn eq(&self, other: &Self) -> bool {
        self.text == other.text
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub enum Test {
    Is(bool),
    /// What it depends on.
    Unknown(String),
    Not(Box<Test>),
    All(Vec<Test>),
    Any(Vec<Test>),
    Equals(Attribute, String),
    Matches(Attribute, Pattern),
}

/// True, false, or what it would take to tell.
type Truth<'a> = Result<bool, &'a str>;

impl Test {
    fn truth_for(&self, request: &Request<'_>) -> Truth<'_> {
        match self {
            Self::Is(truth) => Ok(*truth),
            Self::Unknown(obstacle) => Err(obstacle),
            Self::Not(test) => test.truth_for(request).map(|truth| !truth),
            Self::All(tests) => settled_by(false, tests, request),
            Self::Any(tests) => settled_by(true, tests, request),
            Self::Equals(attribute, wanted) => request.has(*attribute, |value| value == wanted),
            Self::Matches(attribute, pattern) => {
                pattern.matches("").ok_or("a pattern that cannot be read")?;
                request.has(*attribute, |value| pattern.matches(value) == Some(true))
            }
        }
    }
}

/// One test that comes out as `decisive` settles them all, whatever is unknown of the others.
fn settled_by<'a>(decisive: bool, tests: &'a [Test], request: &Request<'_>) -> Truth<'a> {
    let mut truth = Ok(!decisive);
    for test in tests {
        match test.truth_for(request) {
            Ok(value) if value == decisive => return Ok(decisive),
            other => truth = truth.and(other),
        }
    }
    truth
}

impl Request<'_> {
    fn has(&self, attribute: Attribute, passes: impl Fn(&str) -> bool) -> Truth<'static> {
        let pid = self.pid.ok_or("the object's PID, which this source does not give");
        Ok(match attribute {
            Attribute::Action => passes(if self.datastream.is_empty() { READ_OBJECT } else { READ_DATASTREAM }),
            Attribute::Pid => passes(pid?),
            Attribute::Namespace => pid?.split(':').next().is_some_and(passes),
            Attribute::Model => {
                let models = self.models.ok_or("the content model, which this source does not give")?;
                models.iter().any(|model| passes(&format!("info:fedora/{model}")) || passes(model))
            }
            Attribute::Datastream | Attribute::MediaType if self.datastream.is_empty() => false,
            Attribute::Datastream => passes(self.datastream),
            Attribute::MediaType => passes(self.media_type.ok_or("the media type, which this source does not give")?),
        })
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Algorithm {
    FirstApplicable,
    DenyOverrides,
    PermitOverrides,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub enum Policy {
    Permit(Test),
    Deny(Test),
    Group(Test, Algorithm, Vec<Policy>),
}

/// The decisions that are possible. There is only one, unless something is unknown.
#[derive(Clone, Copy, Default)]
struct Decisions<'a> {
    permit: bool,
    deny: bool,
    silent: bool,
    obstacle: Option<&'a str>,
}

impl<'a> Decisions<'a> {
    fn only_if(self, applies: Truth<'a>) -> Self {
        match applies {
            Ok(true) => self,
            Ok(false) => Self { silent: true, ..Self::default() },
            Err(obstacle) => Self { silent: true, obstacle: Some(obstacle), ..self },
        }
    }

    fn then(self, next: Self, algorithm: Algorithm) -> Self {
        // Either may decide, as long as the other can be outranked or silent.
        let weaker = |first: bool, second: bool| (first && (second || next.silent)) || (second && self.silent);
        let (permit, deny) = match algorithm {
            Algorithm::FirstApplicable => {
                (self.permit || (self.silent && next.permit), self.deny || (self.silent && next.deny))
            }
            Algorithm::DenyOverrides => (weaker(self.permit, next.permit), self.deny || next.deny),
            Algorithm::PermitOverrides => (self.permit || next.permit, weaker(self.deny, next.deny)),
        };
        let obstacle =
            if next.deny && !self.deny { next.obstacle.or(self.obstacle) } else { self.obstacle.or(next.obstacle) };
        Self { permit, deny, silent: self.silent && next.silent, obstacle }
    }
}

/// A visitor is turned away, or may be.
pub enum Denial {
    Certain,
    /// What it depends on.
    Possible(String),
}

impl Policy {
    fn decisions(&self, request: &Request<'_>) -> Decisions<'_> {
        let none = Decisions::default();
        match self {
            Self::Permit(test) => Decisions { permit: true, ..none }.only_if(test.truth_for(request)),
            Self::Deny(test) => Decisions { deny: true, ..none }.only_if(test.truth_for(request)),
            Self::Group(target, algorithm, members) => {
                let members = members.iter().map(|member| member.decisions(request));
                let combined = members.fold(Decisions { silent: true, ..none }, |all, next| all.then(next, *algorithm));
                combined.only_if(target.truth_for(request))
            }
        }
    }

    /// Where no policy says anything, Fedora as it is shipped lets a visitor read. One request that is denied is enough.
    pub fn denial<'a>(&self, requests: impl IntoIterator<Item = Request<'a>>) -> Option<Denial> {
        let denied = requests.into_iter().map(|request| self.decisions(&request)).filter(|decisions| decisions.deny);
        let doubts =
            denied.map(|decisions| if decisions.permit || decisions.silent { decisions.obstacle } else { None });
        doubts.min().map(|doubt| doubt.map_or(Denial::Certain, |obstacle| Denial::Possible(obstacle.to_owned())))
    }

    /// False for a policy that guards only editing.
    pub fn can_deny(&self) -> bool {
        match self {
            Self::Permit(_) | Self::Deny(Test::Is(false)) | Self::Group(Test::Is(false), ..) => false,
            Self::Deny(_) => true,
            Self::Group(_, _, members) => members.iter().any(Self::can_deny),
        }
    }
}

/// A policy for all objects.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct RepositoryPolicy {
    pub file: String,
    /// None if it cannot be read.
    pub policy: Option<Policy>,
}

impl RepositoryPolicy {
    pub(super) fn restriction<'a>(&self, requests: impl IntoIterator<Item = Request<'a>>) -> Option<Restriction> {
        let obstacle = match self.policy.as_ref().map(|policy| policy.denial(requests)) {
            Some(None) => return None,
            Some(Some(Denial::Certain)) => None,
            Some(Some(Denial::Possible(obstacle))) => Some(format!("a Deny rule depends on {obstacle}")),
            None => Some("it cannot be read".to_owned()),
        };
        Some(Restriction::RepositoryPolicy(self.file.clone(), obstacle))
    }
}
