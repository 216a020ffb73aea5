//! The trace that a value fix leaves in a record's context.

/// What one rule did to one value.
#[derive(Debug, Clone)]
pub struct ValueChange {
    pub fix: u32,
    /// Its place among all the rules.
    pub rule: usize,
    /// The rules of the same fix that fit too, and are less specific.
    pub outranked: Vec<usize>,
    /// The IRI that the value had.
    pub iri: Option<String>,
    /// The heading's parts could not be kept.
    pub is_flattened: bool,
    /// The record was as the rule says already.
    pub is_idle: bool,
}
