//! The figures of the overview. The same queries count them in a workspace and on a server.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use serde::Serialize;

use super::Scope;
use super::census::{Count, Question};
use crate::error::{Error, Result};
use crate::resource_type::Status;
use crate::table::natural_order;
use crate::workspace::Selection;

/// A report that is worth a look and no check of readiness: its name, its label, and a pattern with an `?any` for each row.
const CONCERNS: [(&str, &str, &str); 4] = [
    (
        "unknown-values",
        "Types that are unknown",
        "?record mg:typing ?typing . ?typing mg:unknown ?any FILTER NOT EXISTS { ?typing mg:fixedBy ?fix }",
    ),
    ("doubtful-types", "Types that are doubtful", "?record mg:doubt ?any"),
    (
        "nonstandard-values",
        "Types in a non-standard spelling",
        "?record mg:typing ?typing . ?typing mg:nonstandard ?any",
    ),
    ("no-mods", "Objects without MODS", "?record a mg:ObjectWithoutMods OPTIONAL { ?record mg:model ?any }"),
];

const BY_COLLECTION: Question =
    Question::new("?collection ?status", "?record mg:collection ?collection ; mg:status ?status");
const BY_TYPE: Question = Question::new(
    "?term ?origin",
    "?record mg:typing ?typing . ?typing mg:assignment [ mg:term ?term ; mg:origin ?origin ]",
);
const BY_FINDING: Question = Question {
    keys: "?kind",
    example: Some("?message"),
    pattern: "?record mg:finding [ mg:kind ?kind ; mg:message ?message ]",
};

#[derive(Serialize)]
pub struct Overview {
    total: Share,
    /// Those that lack the most types come first.
    pub collections: Vec<Share>,
    types: Vec<Share>,
    /// Each report's name and label, and how many rows it has.
    concerns: Vec<(&'static str, &'static str, u64)>,
    /// Each kind, how many records have it, and one of its messages.
    findings: Vec<(String, u64, String)>,
    /// Restricted records that no other figure counts.
    withheld: u64,
}

/// The records of a collection or a type, by where their type came from.
#[derive(Default, Serialize)]
pub struct Share {
    pub name: String,
    records: u64,
    stated: u64,
    default: u64,
    fixed: u64,
    missing: u64,
}

impl Share {
    /// A crosswalked type counts as stated, as in `report coverage`.
    fn add(&mut self, status: Status, count: u64) {
        self.records += count;
        *match status {
            Status::Stated | Status::Crosswalked => &mut self.stated,
            Status::Default => &mut self.default,
            Status::Fixed => &mut self.fixed,
            Status::Missing => &mut self.missing,
        } += count;
    }
}

impl Overview {
    pub fn count(scope: &Scope<'_>) -> Result<Self> {
        let concerns = CONCERNS.map(|(.., pattern)| Question::new("?any", pattern));
        let answers = scope.census(&[&[BY_COLLECTION, BY_TYPE, BY_FINDING], &concerns[..]].concat())?;
        let (mut total, mut collections, mut types) = (Share::default(), Shares::new(), Shares::new());
        for count in &answers[0] {
            total.add(status(count)?, count.records);
            collections.entry(count.keys[0].clone()).or_default().add(status(count)?, count.records);
        }
        let names = Scope { store: scope.store, selection: Selection::all(scope.selection.audience) };
        let names = names.select("SELECT ?term ?name { GRAPH mg:vocabulary { ?term mg:name ?name } }")?.rows;
        for count in &answers[1] {
            let named = names.iter().find(|row| row.text(0) == count.keys[0]);
            let name = named.map_or(count.keys[0].as_str(), |row| row.text(1));
            types.entry(name.to_owned()).or_default().add(status(count)?, count.records);
        }
        let findings = answers[2].iter().map(|count| (count.keys[0].clone(), count.records, count.example.clone()));
        let mut findings: Vec<_> = findings.collect();
        findings.sort_by_key(|(_, records, _)| Reverse(*records));
        let concerns = CONCERNS.iter().zip(&answers[3..]);
        let concerns = concerns.filter(|(_, counts)| !counts.is_empty());
        let concerns =
            concerns.map(|(&(name, label, _), counts)| (name, label, counts.iter().map(|count| count.records).sum()));
        let (collections, types, withheld) = (sorted(collections), sorted(types), scope.withheld_records()?);
        Ok(Self { total, collections, types, concerns: concerns.collect(), findings, withheld })
    }
}

fn status(count: &Count) -> Result<Status> {
    let name = &count.keys[1];
    Status::named(name).ok_or_else(|| Error::remote(format!("the audit graph has the unknown status \"{name}\"")))
}

/// By name.
type Shares = BTreeMap<String, Share>;

fn sorted(shares: Shares) -> Vec<Share> {
    let mut shares: Vec<_> = shares.into_iter().map(|(name, share)| Share { name, ..share }).collect();
    let size = |share: &Share| (share.missing, share.records);
    shares.sort_by(|a, b| size(b).cmp(&size(a)).then_with(|| natural_order(&a.name, &b.name)));
    shares
}
