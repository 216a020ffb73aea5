//! One query of `serve`, and the form in which its answer is wanted.

use oxigraph::io::{RdfFormat, RdfSerializer};
use oxigraph::sparql::results::{QueryResultsFormat, QueryResultsSerializer};
use oxigraph::sparql::{CancellationToken, QueryResults};
use oxrdf::{Term, Triple};
use serde::{Deserialize, Serialize};

use super::negotiate::{RDF_TYPES, RESULT_TYPES, negotiate};
use super::reply::WebResult;
use super::site::Site;
use crate::error::Result;
use crate::fix;
use crate::graph::{Graph, Probes, Query};
use crate::record::Audience;
use crate::report;
use crate::table::{Cell, Table};
use crate::text::TextFile;
use crate::workspace::Selection;

#[derive(Serialize, Deserialize)]
pub struct Job {
    pub file: TextFile,
    pub wanted: Wanted,
}

#[derive(Clone, PartialEq, Eq, Serialize, Deserialize)]
pub enum Wanted {
    /// For a page.
    Rows { collection: Option<String> },
    /// A row for each of its terms that the graph lacks.
    Hints { collection: Option<String> },
    /// Its rows as `fix apply` would see them.
    Sheet { collection: Option<String> },
    /// For a client of the protocol.
    Document { accept: String, default_graphs: Vec<String>, named_graphs: Vec<String> },
}

#[derive(Serialize, Deserialize)]
pub enum Answer {
    Rows(Rows),
    Document { media_type: String, body: Vec<u8> },
}

#[derive(Serialize, Deserialize)]
pub struct Rows {
    pub table: Table,
    pub are_triples: bool,
}

impl Job {
    pub fn answer(
        &self,
        query: &Query,
        results: QueryResults<'_>,
        media_type: Option<&str>,
        site: &Site,
    ) -> WebResult<Answer> {
        let table = match (&self.wanted, media_type) {
            (_, Some(media_type)) => {
                return Ok(Answer::Document {
                    media_type: media_type.to_owned(),
                    body: document(query, results, media_type)?,
                });
            }
            (Wanted::Sheet { .. }, _) => query.table(results)?,
            (Wanted::Hints { .. }, _) => {
                let workspace = site.open()?;
                let asked = Query::parse(self.file.clone(), &workspace.rules.mapping.prefixes)?;
                let hints = Probes::new(&asked).hints(&query.table(results)?, &workspace)?;
                Table::new(["hint"], hints.into_iter().map(|hint| [hint.into()]))
            }
            _ if query.gives_triples() => of_triples(query.triples(results)?),
            _ => report::completed(query.table(results)?, query, &[], self.audience(query), &site.open()?)?,
        };
        Ok(Answer::Rows(Rows { table, are_triples: query.gives_triples() }))
    }

    fn collection(&self) -> Option<&str> {
        match &self.wanted {
            Wanted::Rows { collection } | Wanted::Hints { collection } | Wanted::Sheet { collection } => {
                collection.as_deref()
            }
            Wanted::Document { .. } => None,
        }
    }

    /// True if it is about other records than the kept store has.
    pub fn needs_its_own_store(&self) -> bool {
        self.collection().is_some() || matches!(self.wanted, Wanted::Sheet { .. })
    }

    /// Rows are the librarian's own view, unless their query says otherwise.
    fn audience(&self, query: &Query) -> Audience {
        match self.wanted {
            Wanted::Sheet { .. } => fix::audience_of_sparql(false),
            _ if query.is_passed_on() => Audience::Public,
            _ => Audience::Librarian,
        }
    }

    /// The parsed query, and the media type of the answer if a document is wanted.
    pub fn query(&self, prefixes: &[(String, String)]) -> WebResult<(Query, Option<&'static str>)> {
        let mut query = Query::parse(self.file.clone(), prefixes)?;
        if matches!(self.wanted, Wanted::Hints { .. }) {
            query = Probes::new(&query).query()?;
        }
        let Wanted::Document { accept, default_graphs, named_graphs } = &self.wanted else { return Ok((query, None)) };
        query.set_dataset(default_graphs, named_graphs)?;
        let media_type = negotiate(accept, if query.gives_triples() { &RDF_TYPES } else { &RESULT_TYPES })?;
        Ok((query, Some(media_type)))
    }

    /// Loads a store for it alone, and calls `loaded` when that is done.
    pub fn on_its_own_store(&self, site: &Site, stop: CancellationToken, loaded: impl FnOnce()) -> WebResult<Answer> {
        let workspace = site.open()?;
        let (query, media_type) = self.query(&workspace.rules.mapping.prefixes)?;
        let selection = Selection::of_collection(self.audience(&query), self.collection());
        workspace.count_withheld(&selection)?;
        let graph = Graph::load(&workspace, &selection, [&query])?;
        loaded();
        self.answer(&query, graph.run(&query, stop)?, media_type, site)
    }
}

fn of_triples(triples: Vec<Triple>) -> Table {
    let row = |Triple { subject, predicate, object }| {
        [Term::from(subject), predicate.into(), object].map(|term| Cell::from_term(Some(&term)))
    };
    Table::new(["subject", "predicate", "object"], triples.into_iter().map(row))
}

/// It is written whole before any is sent, so that a client never takes a part for all.
fn document(query: &Query, results: QueryResults<'_>, media_type: &str) -> Result<Vec<u8>> {
    let format = QueryResultsFormat::from_media_type(media_type).unwrap_or(QueryResultsFormat::Json);
    let serializer = QueryResultsSerializer::from_format(format);
    match results {
        QueryResults::Boolean(answer) => Ok(serializer.serialize_boolean_to_writer(Vec::new(), answer)?),
        QueryResults::Solutions(solutions) => {
            let mut writer = serializer.serialize_solutions_to_writer(Vec::new(), solutions.variables().to_vec())?;
            for solution in solutions {
                writer.serialize(&solution.map_err(|error| query.failure(error))?)?;
            }
            Ok(writer.finish()?)
        }
        triples @ QueryResults::Graph(_) => {
            let format = RdfFormat::from_media_type(media_type).unwrap_or(RdfFormat::Turtle);
            let mut writer = RdfSerializer::from_format(format).for_writer(Vec::new());
            query.triples(triples)?.iter().try_for_each(|triple| writer.serialize_triple(triple))?;
            Ok(writer.finish()?)
        }
    }
}
