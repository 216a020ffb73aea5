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
    pub new_field: String,
    pub confidence: Confidence,
    pub evidence: String,
}

impl Proposal {
    /// A remark that changes nothing, until it is given a new value or IRI.
    pub fn new(confidence: Confidence, evidence: impl Into<String>) -> Self {
        let (new_value, new_iri, new_kind, new_field) = Default::default();
        Self { new_value, new_iri, new_kind, new_field, confidence, evidence: evidence.into() }
    }

    /// True if it is only a remark.
    pub fn is_idle(&self) -> bool {
        self.cells().iter().all(|cell| cell.is_empty())
    }

    pub fn cells(&self) -> [&str; 4] {
        [&self.new_value, &self.new_iri, &self.new_kind, &self.new_field]
    }

    /// One proposal that does both, and is as sure as the less sure.
    pub fn after(first: Option<Self>, next: Self) -> Option<Self> {
        let Some(first) = first else { return Some(next) };
        let either = |next: String, first: String| if next.is_empty() { first } else { next };
        Some(Self {
            confidence: first.confidence.min(next.confidence),
            evidence: if first.evidence.contains(&next.evidence) {
                first.evidence
            } else {
                format!("{}; {}", first.evidence, next.evidence)
            },
            new_value: either(next.new_value, first.new_value),
            new_iri: either(next.new_iri, first.new_iri),
            new_kind: either(next.new_kind, first.new_kind),
            new_field: either(next.new_field, first.new_field),
        })
    }

    /// What a rejection keeps as its new value. One that only moves or retypes has that in brackets.
    pub fn target(&self) -> String {
        let other =
            [&self.new_field, &self.new_kind].into_iter().find(|cell| !cell.is_empty() && self.new_iri.is_empty());
        other.filter(|_| self.new_value.is_empty()).map_or_else(|| self.new_value.clone(), |cell| format!("({cell})"))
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
