//! Could an anonymous visitor read this? Where we cannot tell, the answer is no. No login or role is ever kept.

mod datastreams;
mod evidence;
mod files;
mod policy;
mod restriction;
mod verdicts;
mod xacml;

pub use datastreams::{Datastreams, names_datastream};
pub use evidence::{AccessEvidence, Ancestor};
pub use files::{File, judge_files};
pub use policy::{Policy, RepositoryPolicy};
pub use restriction::{Restriction, Visible};
pub use verdicts::Verdicts;
pub use xacml::compile;

/// Drupal's name for the user, and for the role.
const ANONYMOUS: [&str; 2] = ["anonymous", "anonymous user"];

/// What the viewers and embargoes of RELS-EXT, or of one subject of RELS-INT, amount to.
pub fn stated_restrictions(values: &dyn Fn(&str) -> Vec<String>) -> Vec<Restriction> {
    let viewers = [values("isViewableByUser"), values("isViewableByRole")].concat();
    let is_anonymous = |viewer: &String| ANONYMOUS.iter().any(|name| viewer.eq_ignore_ascii_case(name));
    let is_closed = !viewers.is_empty() && !viewers.iter().any(is_anonymous);
    let embargoes = values("embargo-until").into_iter().map(Restriction::Embargo);
    is_closed.then_some(Restriction::Viewers).into_iter().chain(embargoes).collect()
}
