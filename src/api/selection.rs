use std::io::{BufWriter, Write};

use oxrdf::Triple;

use super::audience::Audience;
use crate::error::Result;
use crate::export::{self, RdfFormat};
use crate::graph::{Graph, Query};
use crate::machine::stack::with_query_stack;
use crate::observer::Silent;
use crate::text::TextFile;
use crate::workspace::{self, Workspace};

/// Some records of a workspace, as one audience may see them.
///
/// ```
/// use modsgraph::{Audience, Migration, RdfFormat, Workspace};
///
/// let folder = tempfile::tempdir()?;
/// Migration::new().source("examples/repository").migrate(&folder)?;
/// let workspace = Workspace::open(&folder)?;
/// let scores = workspace.for_audience(Audience::Public).collection("vanvactor");
///
/// let mut lines = Vec::new();
/// scores.export(RdfFormat::NTriples, &mut lines)?;
/// assert!(String::from_utf8(lines)?.lines().all(|line| line.contains("vanvactor")));
///
/// let triples = scores.construct("CONSTRUCT { ?record a <urn:Score> } { ?record dcterms:type resourceTypes:not }")?;
/// assert_eq!(triples[0].subject.to_string(), "<https://example.org/objects/vanvactor:1>");
/// # Ok::<_, Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Selection<'a> {
    workspace: &'a Workspace,
    records: workspace::Selection,
}

impl<'a> Selection<'a> {
    pub(super) fn new(workspace: &'a Workspace, audience: Audience) -> Self {
        Self { workspace, records: workspace::Selection::all(audience.at_gate()) }
    }

    /// Only this collection, with its pages, parts and sub-collections. Call it again to add another.
    pub fn collection(mut self, name: impl Into<String>) -> Self {
        self.records.collections.push(name.into());
        self
    }

    /// Writes their triples, and returns how many restricted records it withheld.
    pub fn export(&self, format: RdfFormat, writer: impl Write) -> Result<u64> {
        let withheld = self.workspace.count_withheld(&self.records)?;
        export::write_records(self.workspace, &self.records, &Silent, format, &mut BufWriter::new(writer))?;
        Ok(withheld.total())
    }

    /// Runs a SPARQL CONSTRUCT or DESCRIBE on them, with the common prefixes declared.
    pub fn construct(&self, sparql: &str) -> Result<Vec<Triple>> {
        // A misspelt collection is an error, also for a query that reads no record.
        self.workspace.chosen(&self.records)?;
        with_query_stack(|| {
            let file = TextFile { name: "query".to_owned(), text: sparql.to_owned() };
            let query = Query::parse(file, &self.workspace.rules.mapping.prefixes)?;
            Graph::load(self.workspace, &self.records, [&query])?.triples(&query)
        })
    }
}
