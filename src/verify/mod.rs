//! `verify`: compares a package with its own manifests, or with the site that took it in. `docs/verify.md` describes it.

mod bag;
mod fields;
mod files;
mod node;
mod notes;
mod run;
mod site;
mod tasks;
mod term;
mod visitor;

pub use bag::check_bag;
pub use notes::{COLUMNS, Notes};
pub use run::{SiteCheck, SiteOutcome};

/// How the problem of a row begins that is neither sound nor known to be wrong.
const UNCHECKED: &str = "could not be checked";

/// What differs, without the object that it is about.
#[derive(Default)]
struct Difference {
    field: String,
    expected: String,
    found: String,
    problem: String,
}

impl Difference {
    fn new(field: &str, expected: &str, found: &str, problem: impl Into<String>) -> Self {
        Self {
            field: field.to_owned(),
            expected: expected.to_owned(),
            found: found.to_owned(),
            problem: problem.into(),
        }
    }

    fn unchecked(field: &str, expected: &str, why: impl std::fmt::Display) -> Self {
        Self::new(field, expected, "", format!("{UNCHECKED}: {why}"))
    }
}
