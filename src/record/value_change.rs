//! What a value fix did to the values of one record.

/// What one rule did to one value.
#[derive(Debug, Clone, Default)]
pub struct ValueChange {
    pub fix: u32,
    /// Its place among all the rules.
    pub rule: usize,
    /// The rules of the same fix that fit too, and are less specific.
    pub outranked: Vec<usize>,
    /// The text and the IRI that the value had. No text means that it was added.
    pub was: Option<String>,
    pub iri: Option<String>,
    pub became: Vec<String>,
    /// An earlier pattern of the same fix has changed this value already.
    pub is_chained: bool,
    pub outcome: ChangeOutcome,
}

#[derive(Debug, Clone, Default)]
pub struct ChangeOutcome {
    /// False if the record was as the rule says already, or the rule could not be carried out.
    pub has_changed: bool,
    pub losses: Vec<Loss>,
    /// Why MODS does not allow what the rule asks for.
    pub obstacle: Option<String>,
}

/// What a change could not keep.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Loss {
    TypedParts,
    /// That of this subdivided heading, since one of its parts has changed.
    Iri(String),
    /// The words that its IRI was given for. It keeps the IRI, which may no longer fit.
    WordsOfIri,
    /// The name of a child or an attribute that has no place in the new field, or in any piece of a split value.
    NoPlace(String),
}
