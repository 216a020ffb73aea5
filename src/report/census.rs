//! Counts the records that match patterns of the audit graph.

use std::collections::BTreeMap;

use super::{Scope, Store};
use crate::error::{Error, Result};
use crate::graph::{CondensedGraph, Endpoint, Query};
use crate::record::Audience;
use crate::text::TextFile;
use crate::workspace::Selection;

const RESTRICTED: &str = "?record mg:restriction ?reason";

#[derive(Clone, Copy)]
pub struct Question {
    /// The variables to count by.
    pub keys: &'static str,
    /// A variable whose first value in the alphabet is wanted.
    pub example: Option<&'static str>,
    /// What each `?record` has.
    pub pattern: &'static str,
}

pub struct Count {
    pub keys: Vec<String>,
    pub records: u64,
    pub example: String,
}

impl Question {
    pub const fn new(keys: &'static str, pattern: &'static str) -> Self {
        Self { keys, example: None, pattern }
    }

    /// Each row has a count, the variable `by`, an example and the keys.
    fn sparql(self, by: &str, more: &str) -> String {
        let Self { keys, example, pattern } = self;
        let example = format!("(MIN(STR({})) AS ?example)", example.unwrap_or("?record"));
        format!(
            "SELECT (COUNT(DISTINCT ?record) AS ?count) {by} {example} {keys}
             {{ GRAPH mg:audit {{ {pattern} {more} }} }} GROUP BY {by} {keys}"
        )
    }
}

/// In the order of their keys. `weight` says how often a row counts, by its second cell.
fn gathered(rows: Vec<crate::table::Row>, weight: impl Fn(&str) -> u64) -> Result<Vec<Count>> {
    let mut counts = BTreeMap::<Vec<String>, Count>::new();
    for row in rows.iter().map(crate::table::Row::cells) {
        let [count, by, example, keys @ ..] = &row[..] else {
            return Err(Error::remote("a row of counts lacks a column"));
        };
        let count: u64 =
            count.text().parse().map_err(|error| Error::remote(format!("a count is no number: {error}")))?;
        let (records, keys) = (count * weight(by.text()), Vec::from_iter(keys.iter().map(|key| key.text().to_owned())));
        if records > 0 {
            let example = example.text();
            let total = counts.entry(keys.clone()).or_insert(Count { keys, records: 0, example: example.to_owned() });
            total.records += records;
            total.example = example.min(&total.example).to_owned();
        }
    }
    Ok(counts.into_values().collect())
}

impl Scope<'_> {
    /// The counts for each question. Counts of zero are left out.
    pub(super) fn census(&self, questions: &[Question]) -> Result<Vec<Vec<Count>>> {
        let workspace = match self.store {
            Store::Workspace(workspace) => workspace,
            Store::Endpoint(server) => return self.census_of_server(server, questions),
        };
        let file = |question: &Question| TextFile { name: "overview".to_owned(), text: question.sparql("?record", "") };
        let queries = questions.iter().map(|question| Query::parse(file(question), &[])).collect::<Result<Vec<_>>>()?;
        let condensed = CondensedGraph::load(workspace, &self.selection, &queries)?;
        queries.iter().map(|query| gathered(condensed.graph.table(query)?.rows, |iri| condensed.weight(iri))).collect()
    }

    /// A server has all its records in one graph, so they are counted by collection. An input that gave no record has none.
    fn census_of_server(&self, server: &Endpoint, questions: &[Question]) -> Result<Vec<Vec<Count>>> {
        let Selection { collections, audience, .. } = &self.selection;
        let ask = |question: Question, is_public: bool| {
            let filter = if is_public { format!("FILTER NOT EXISTS {{ {RESTRICTED} }}") } else { String::new() };
            server.select(&question.sparql("?in", &format!("OPTIONAL {{ ?record mg:collection ?in }} {filter}")))
        };
        let known = ask(Question::new("", "?record mg:id ?id"), false)?.rows;
        let is_known =
            |name: &&String| known.iter().any(|row| Selection::of_collection(*audience, Some(name)).takes(row.text(1)));
        if let Some(unknown) = collections.iter().find(|name| !is_known(name)) {
            return Err(Error::input(format!("no record on the server belongs to a collection \"{unknown}\""))
                .with_help("`modsgraph report coverage --endpoint URL` lists the collections"));
        }
        let answer = |question: &Question| {
            gathered(ask(*question, !audience.sees_restricted())?.rows, |name| self.selection.takes(name).into())
        };
        questions.iter().map(answer).collect()
    }

    /// How many restricted records the counts leave out.
    pub(super) fn withheld_records(&self) -> Result<u64> {
        match self.store {
            Store::Workspace(workspace) => Ok(workspace.count_withheld(&self.selection)?.total()),
            Store::Endpoint(..) if !self.selection.audience.sees_restricted() => {
                let selection = Selection { audience: Audience::Librarian, ..self.selection.clone() };
                let all = Scope { store: self.store, selection };
                Ok(all.census(&[Question::new("", RESTRICTED)])?.iter().flatten().map(|count| count.records).sum())
            }
            Store::Endpoint(..) => Ok(0),
        }
    }
}
