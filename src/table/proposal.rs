//! What a suggestion fills in, in the sheet of values.

use serde::Serialize;

use super::escape::{REMOVE, as_new_value};

pub const WITHHELD_EVIDENCE: &str = "this rests on private text or a restricted record";

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Confidence {
    Low,
    Medium,
    High,
}

impl Confidence {
    pub const ALL: [Self; 3] = [Self::High, Self::Medium, Self::Low];

    pub fn name(self) -> &'static str {
        ["low", "medium", "high"][self as usize]
    }

    pub fn high_if(is_certain: bool) -> Self {
        if is_certain { Self::High } else { Self::Medium }
    }
}

/// The cells that fill in a value's row of a sheet.
#[derive(Debug, Clone, Serialize)]
pub struct Proposal {
    pub new_value: String,
    pub new_iri: String,
    pub new_kind: String,
    pub confidence: Confidence,
    pub evidence: String,
}

impl Proposal {
    /// A remark that changes nothing, until it is given a new value or IRI.
    pub fn new(confidence: Confidence, evidence: impl Into<String>) -> Self {
        let (new_value, new_iri, new_kind) = Default::default();
        Self { new_value, new_iri, new_kind, confidence, evidence: evidence.into() }
    }

    /// True if it is only a remark.
    pub fn is_idle(&self) -> bool {
        self.new_value.is_empty() && self.new_iri.is_empty() && self.new_kind.is_empty()
    }

    pub fn proposes_the_same(&self, other: &Self) -> bool {
        (&self.new_value, &self.new_iri, &self.new_kind) == (&other.new_value, &other.new_iri, &other.new_kind)
    }

    /// For a proposal with no public evidence: accepting it may give away what is withheld.
    pub fn on_withheld_evidence(self) -> Self {
        let evidence = format!("{}; {WITHHELD_EVIDENCE}", self.evidence);
        Self { confidence: self.confidence.min(Confidence::Medium), evidence, ..self }
    }

    pub fn with_text(self, text: &str) -> Self {
        Self { new_value: as_new_value(&[text]), ..self }
    }

    pub fn with_removal(self) -> Self {
        Self { new_value: REMOVE.to_owned(), ..self }
    }

    pub fn with_iri(self, iri: &str) -> Self {
        Self { new_iri: iri.to_owned(), ..self }
    }
}
