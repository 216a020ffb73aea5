use oxrdf::{NamedNode, Triple};
use rustc_hash::FxHashSet;

use crate::pipeline::Derived;
use crate::record::CutRecord;

/// One record, as its audience may see it.
///
/// ```
/// let xml = r#"<mods xmlns="http://www.loc.gov/mods/v3">
///   <identifier type="pid">maps:1</identifier><typeOfResource>cartographic</typeOfResource>
/// </mods>"#;
/// let record = modsgraph::Migration::new().for_reader(xml.as_bytes())?.next().expect("there is one")?;
///
/// assert_eq!(record.id(), "maps:1");
/// assert_eq!(record.types(), ["http://id.loc.gov/vocabulary/resourceTypes/car"]);
/// assert_eq!(record.triples()[0].subject.to_string(), "<https://example.org/objects/maps:1>");
/// assert!(record.findings().is_empty());
/// # Ok::<_, modsgraph::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Record {
    id: String,
    types: Vec<NamedNode>,
    findings: Vec<Finding>,
    triples: Vec<Triple>,
}

impl Record {
    /// None for an object that has no description, and of which the mapping says nothing.
    pub(super) fn new(record: &CutRecord<'_>, derived: &Derived) -> Option<Self> {
        if record.parts.is_none() && derived.triples.is_empty() {
            return None;
        }
        let unknown_types = derived.typing.statements.iter().flat_map(|statement| statement.unknown_values());
        let unknown_types = unknown_types.map(|value| Finding {
            kind: "unknown-type".to_owned(),
            message: format!("unknown, and so gave no type: {value}"),
        });
        let findings = derived.findings.iter();
        let findings = findings.map(|finding| Finding { kind: finding.kind.clone(), message: finding.message.clone() });
        // Two of its triples may lead to one node.
        let mut seen = FxHashSet::default();
        Some(Self {
            id: record.context.id.clone(),
            types: derived.typing.codes().map(|code| code.iri()).collect(),
            findings: findings.chain(unknown_types).collect(),
            triples: derived.statements().filter(|triple| seen.insert(*triple)).map(Triple::from).collect(),
        })
    }

    /// What its subject ends in, before that is made safe for an IRI.
    pub fn id(&self) -> &str {
        &self.id
    }

    /// Its resource types as id.loc.gov has them, whatever the mapping. The main one comes first.
    pub fn types(&self) -> &[NamedNode] {
        &self.types
    }

    /// What a librarian should know about it.
    pub fn findings(&self) -> &[Finding] {
        &self.findings
    }

    /// Its own triples, and then those of the labels and nodes that they lead to, which other records may repeat.
    pub fn triples(&self) -> &[Triple] {
        &self.triples
    }
}

/// Something that was noticed about a record, which was converted all the same.
///
/// ```
/// let xml = r#"<mods xmlns="http://www.loc.gov/mods/v3">
///   <identifier type="pid">art:1</identifier><typeOfResource>hologram</typeOfResource>
/// </mods>"#;
/// let record = modsgraph::Migration::new().for_reader(xml.as_bytes())?.next().expect("there is one")?;
///
/// let finding = &record.findings()[0];
/// assert_eq!(finding.kind(), "unknown-type");
/// assert_eq!(finding.message(), "unknown, and so gave no type: hologram");
/// # Ok::<_, modsgraph::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Finding {
    kind: String,
    message: String,
}

impl Finding {
    /// A short name to group by: a kind of `report findings`, or `unknown-type` for a row of `report unknown-values`.
    pub fn kind(&self) -> &str {
        &self.kind
    }

    /// What was noticed, in words that may change between releases.
    pub fn message(&self) -> &str {
        &self.message
    }
}
