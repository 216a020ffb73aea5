//! One row of the result.

/// How the problem of a row begins that is neither sound nor known to be wrong.
pub const UNCHECKED: &str = "could not be checked";

/// What differs, without the object that it is about.
pub struct Difference {
    pub field: String,
    pub expected: String,
    pub found: String,
    pub problem: String,
}

impl Difference {
    pub fn new(field: &str, expected: &str, found: &str, problem: impl Into<String>) -> Self {
        Self {
            field: field.to_owned(),
            expected: expected.to_owned(),
            found: found.to_owned(),
            problem: problem.into(),
        }
    }

    pub fn unchecked(field: &str, expected: &str, why: impl std::fmt::Display) -> Self {
        Self::new(field, expected, "", format!("{UNCHECKED}: {why}"))
    }
}
