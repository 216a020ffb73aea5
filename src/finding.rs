//! Something a librarian should know about a record that was migrated all the same.

use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Finding {
    /// A short name to group by. `docs/audit-graph.md` lists them.
    pub kind: String,
    pub message: String,
}

/// A record gone wrong throughout would otherwise repeat itself thousands of times.
const MOST_OF_A_KIND: usize = 100;
const RESPELLING: &str = "respelling";

#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Findings(Vec<Finding>);

impl Findings {
    pub fn add(&mut self, kind: &str, message: impl Into<String>) {
        let message = match self.0.iter().filter(|finding| finding.kind == kind).count() {
            0..MOST_OF_A_KIND => message.into(),
            MOST_OF_A_KIND => format!("it has more findings of this kind than the {MOST_OF_A_KIND} that are listed"),
            _ => return,
        };
        crate::text::push_new(&mut self.0, Finding { kind: kind.to_owned(), message });
    }

    /// A harmless spelling that was mended for certain. Reports give one line to all records with the same message.
    pub fn add_respelling(&mut self, message: impl Into<String>) {
        self.add(RESPELLING, message);
    }

    pub fn has(&self, kind: &str) -> bool {
        self.0.iter().any(|finding| finding.kind == kind)
    }

    pub fn merge(&mut self, others: &Self) {
        for finding in &others.0 {
            self.add(&finding.kind, &finding.message);
        }
    }

    pub fn retain(&mut self, keep: impl FnMut(&Finding) -> bool) {
        self.0.retain(keep);
    }

    /// Keeps only their kinds.
    pub fn reword(&mut self, message: &str) {
        for finding in std::mem::take(&mut self.0) {
            self.add(&finding.kind, message);
        }
    }

    /// All but the respellings.
    pub fn iter(&self) -> impl Iterator<Item = &Finding> {
        self.0.iter().filter(|finding| finding.kind != RESPELLING)
    }

    pub fn respellings(&self) -> impl Iterator<Item = &str> {
        self.0.iter().filter(|finding| finding.kind == RESPELLING).map(|finding| finding.message.as_str())
    }

    /// Whether there is nothing but respellings.
    pub fn is_empty(&self) -> bool {
        self.iter().next().is_none()
    }
}
