//! Reads queries and updates, and refuses those that would reach outside the workspace or overflow the stack.

use oxigraph::sparql::QueryResults;
use oxrdf::{NamedNode, NamedOrBlankNode, Triple};
use spargebra::algebra::{Expression, GraphPattern, QueryDataset};
use spargebra::term::{self, GraphNamePattern, NamedNodePattern};
use spargebra::{GraphUpdateOperation, SparqlParser};

use super::needs::Needs;
use super::syntax::{check_size, syntax_error};
use crate::error::{Error, Result};
use crate::rdf::iri::PREFIXES;
use crate::table::{Cell, Table};
use crate::text::TextFile;

pub struct Query {
    pub(super) file: TextFile,
    pub(super) algebra: spargebra::Query,
    pub(super) needs: Needs,
}

impl Query {
    /// `prefixes` are declared beside the common ones.
    pub fn parse(file: TextFile, prefixes: &[(String, String)]) -> Result<Self> {
        let algebra = parser(&file, prefixes)?.parse_query(&file.text).map_err(|error| {
            match parser(&file, prefixes).map(|parser| parser.parse_update(&file.text)) {
                Ok(Ok(update)) if !update.operations.is_empty() => {
                    Error::input("this is an update, and a query only reads")
                        .in_file(&file.name)
                        .with_help("save it as a .ru file, and apply that with `modsgraph fix apply`")
                }
                _ => syntax_error(&file, &error),
            }
        })?;
        let mut needs = Needs::default();
        needs.add_pattern(pattern_of(&algebra)).map_err(|error| error.in_file(&file.name))?;
        if algebra.dataset().is_some() {
            needs = Needs::everything();
        } else if let spargebra::Query::Describe { pattern, .. } = &algebra {
            match named_alone(pattern) {
                Some(subjects) => subjects.into_iter().for_each(|subject| needs.add_records(Some(subject), None)),
                None => needs.add_records(None, None),
            }
        }
        Ok(Self { file, algebra, needs })
    }

    /// The graphs that a request names, if any, replace those of FROM and FROM NAMED.
    pub fn set_dataset(&mut self, default: &[String], named: &[String]) -> Result<()> {
        use spargebra::Query::{Ask, Construct, Describe, Select};
        if default.is_empty() && named.is_empty() {
            return Ok(());
        }
        let graph = |iri: &String| {
            NamedNode::new(iri).map_err(|error| Error::input(format!("\"{iri}\" is not a graph's IRI: {error}")))
        };
        let graphs = |iris: &[String]| iris.iter().map(graph).collect::<Result<_>>();
        let (Select { dataset, .. } | Construct { dataset, .. } | Describe { dataset, .. } | Ask { dataset, .. }) =
            &mut self.algebra;
        *dataset = Some(QueryDataset { default: graphs(default)?, named: Some(graphs(named)?) });
        self.needs = Needs::everything();
        Ok(())
    }

    /// Leaves the values of all other fields out of the audit graph.
    pub fn of_field(mut self, field: Option<&str>) -> Self {
        self.needs.field = field.map(str::to_owned);
        self
    }

    pub(super) fn with_algebra(&self, algebra: spargebra::Query) -> Self {
        Self { file: self.file.clone(), algebra, needs: self.needs.clone() }
    }

    pub fn reads_records(&self) -> bool {
        self.needs.touches(super::Part::Records)
    }

    pub fn gives_triples(&self) -> bool {
        matches!(self.algebra, spargebra::Query::Construct { .. } | spargebra::Query::Describe { .. })
    }

    /// Whether its result is made for others, and so must hold nothing withheld: RDF is, and rows if the query says so.
    pub fn is_passed_on(&self) -> bool {
        self.gives_triples() || self.file.text.lines().any(|line| line.starts_with("# Made to be passed on"))
    }

    pub(super) fn is_ordered(&self) -> bool {
        let mut pattern = pattern_of(&self.algebra);
        while let GraphPattern::Slice { inner, .. }
        | GraphPattern::Distinct { inner }
        | GraphPattern::Reduced { inner } = pattern
        {
            pattern = inner;
        }
        matches!(pattern, GraphPattern::Project { inner, .. } if matches!(**inner, GraphPattern::OrderBy { .. }))
    }

    pub fn failure(&self, cause: impl std::fmt::Display) -> Error {
        Error::input(cause).in_file(&self.file.name)
    }

    pub fn table(&self, results: QueryResults<'_>) -> Result<Table> {
        match results {
            QueryResults::Boolean(answer) => Ok(Table::new(["answer"], vec![vec![Cell::Boolean(answer)]])),
            QueryResults::Graph(_) => Err(self.failure("this must be a SELECT query")),
            QueryResults::Solutions(solutions) => {
                let columns: Vec<_> =
                    solutions.variables().iter().map(|variable| variable.as_str().to_owned()).collect();
                let rows = solutions.map(|solution| {
                    solution.map(|solution| solution.values().iter().map(|term| Cell::of(term.as_ref())).collect())
                });
                let mut table =
                    Table::new(columns, rows.collect::<Result<_, _>>().map_err(|error| self.failure(error))?);
                // The store's ORDER BY is slow, and puts roth:10 before roth:9.
                if !self.is_ordered() {
                    table.sort();
                }
                Ok(table)
            }
        }
    }

    pub fn triples(&self, results: QueryResults<'_>) -> Result<Vec<Triple>> {
        let QueryResults::Graph(triples) = results else {
            return Err(self.failure("this must be a CONSTRUCT or DESCRIBE query"));
        };
        let mut triples: Vec<_> = triples.collect::<Result<_, _>>().map_err(|error| self.failure(error))?;
        let subject = |subject: &NamedOrBlankNode| match subject {
            NamedOrBlankNode::NamedNode(iri) => iri.as_str().to_owned(),
            blank => blank.to_string(),
        };
        triples.sort_by_cached_key(|triple| {
            (subject(&triple.subject), triple.predicate.clone(), triple.object.to_string())
        });
        triples.dedup();
        Ok(triples)
    }
}

pub(super) fn pattern_of(query: &spargebra::Query) -> &GraphPattern {
    use spargebra::Query::{Ask, Construct, Describe, Select};
    let (Select { pattern, .. } | Construct { pattern, .. } | Describe { pattern, .. } | Ask { pattern, .. }) = query;
    pattern
}

/// The subjects of a DESCRIBE that has no WHERE.
fn named_alone(pattern: &GraphPattern) -> Option<Vec<&NamedNode>> {
    match pattern {
        GraphPattern::Project { inner, .. } => named_alone(inner),
        GraphPattern::Extend { inner, expression: Expression::NamedNode(subject), .. } => {
            Some([named_alone(inner)?, vec![subject]].concat())
        }
        GraphPattern::Bgp { patterns } if patterns.is_empty() => Some(Vec::new()),
        _ => None,
    }
}

/// A SPARQL Update that only inserts into and deletes from the default graph.
pub struct Update {
    pub(super) name: String,
    pub(super) algebra: spargebra::Update,
    pub(super) needs: Needs,
}

impl Update {
    pub fn parse(file: &TextFile, prefixes: &[(String, String)]) -> Result<Self> {
        let algebra = parser(file, prefixes)?.parse_update(&file.text).map_err(|error| syntax_error(file, &error))?;
        let mut needs = Needs::default();
        // The predicates that it writes, where they are known, and whether that is in the default graph.
        let mut written: Vec<(Option<&NamedNode>, bool)> = Vec::new();
        fn in_template<'a>(predicate: &'a NamedNodePattern, graph: &GraphNamePattern) -> (Option<&'a NamedNode>, bool) {
            (
                if let NamedNodePattern::NamedNode(predicate) = predicate { Some(predicate) } else { None },
                *graph == GraphNamePattern::DefaultGraph,
            )
        }
        for operation in &algebra.operations {
            let is_default = |graph: &term::GraphName| *graph == term::GraphName::DefaultGraph;
            match operation {
                GraphUpdateOperation::InsertData { data } => {
                    written.extend(data.iter().map(|quad| (Some(&quad.predicate), is_default(&quad.graph_name))))
                }
                GraphUpdateOperation::DeleteData { data } => {
                    written.extend(data.iter().map(|quad| (Some(&quad.predicate), is_default(&quad.graph_name))))
                }
                GraphUpdateOperation::DeleteInsert { delete, insert, using, pattern } => {
                    written.extend(delete.iter().map(|quad| in_template(&quad.predicate, &quad.graph_name)));
                    written.extend(insert.iter().map(|quad| in_template(&quad.predicate, &quad.graph_name)));
                    needs.add_pattern(pattern).map_err(|error| error.in_file(&file.name))?;
                    if using.is_some() {
                        needs = Needs::everything();
                    }
                }
                _ => {
                    return Err(Error::input("a fix may only INSERT and DELETE")
                        .in_file(&file.name)
                        .with_help("LOAD, CLEAR, CREATE and DROP are not allowed"));
                }
            }
        }
        if written.iter().any(|(_, is_default)| !is_default) {
            return Err(Error::input("a fix changes only the default graph")
                .in_file(&file.name)
                .with_help("the other graphs follow from it, and may stand in WHERE"));
        }
        // What one operation writes may meet the conditions of the next.
        if algebra.operations.len() > 1 {
            needs.drop_conditions();
        }
        written.sort_unstable();
        written.dedup();
        written.into_iter().for_each(|(predicate, _)| needs.add_records(None, predicate));
        Ok(Self { name: file.name.clone(), algebra, needs })
    }
}

fn parser(file: &TextFile, prefixes: &[(String, String)]) -> Result<SparqlParser> {
    check_size(&file.text).map_err(|(offset, error)| file.locate(offset, error))?;
    let own = prefixes.iter().map(|(prefix, namespace)| (prefix.as_str(), namespace.as_str()));
    own.chain(PREFIXES).try_fold(SparqlParser::new(), |parser, (prefix, namespace)| {
        parser.with_prefix(prefix, namespace).map_err(Error::input)
    })
}
