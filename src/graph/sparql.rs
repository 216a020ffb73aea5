//! Reads queries, and refuses those that would reach outside the workspace or overflow the stack.

use oxigraph::sparql::{CancellationToken, QueryResults, SparqlEvaluator};
use oxrdf::{NamedNode, NamedOrBlankNode, Triple};
use spargebra::SparqlParser;
use spargebra::algebra::{Expression, GraphPattern, QueryDataset};

use super::declarations::Declarations;
use super::needs::Needs;
use super::part::GraphPart;
use super::syntax::{check_size, syntax_error};
use crate::error::{Error, Result};
use crate::rdf::iri::PREFIXES;
use crate::table::{Cell, Row, Table};
use crate::text::TextFile;
use crate::values::Field;

#[derive(Clone)]
pub struct Query {
    pub(super) file: TextFile,
    pub(super) algebra: spargebra::Query,
    pub(super) needs: Needs,
    pub declared: Declarations,
}

impl Query {
    /// `prefixes` are declared beside the common ones.
    pub fn parse(file: TextFile, prefixes: &[(String, String)]) -> Result<Self> {
        let parser = parser(&file, prefixes)?;
        let parse = |text: &str| parser.clone().parse_query(text);
        let algebra = parse(&file.text).map_err(|error| match parser.clone().parse_update(&file.text) {
            Ok(update) if !update.operations.is_empty() => {
                let help = "save it as a .ru file, and apply that with `modsgraph fix apply`";
                Error::input("this is an update, and a query only reads").in_file(&file.name).with_help(help)
            }
            _ => syntax_error(&file, &error, &prefix_names(prefixes), &|text| parse(text).err()),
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
        Ok(Self { declared: Declarations::read(&file)?, file, algebra, needs })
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
    pub fn of_field(mut self, field: Option<&Field>) -> Self {
        self.needs.field = field.cloned();
        self
    }

    /// Leaves the links of all other authorities out of the audit graph.
    pub fn of_authorities(mut self, names: &[String]) -> Self {
        self.needs.authorities = names.to_vec();
        self
    }

    pub fn reads_records(&self) -> bool {
        self.needs.touches(GraphPart::Records)
    }

    pub fn gives_triples(&self) -> bool {
        matches!(self.algebra, spargebra::Query::Construct { .. } | spargebra::Query::Describe { .. })
    }

    /// True if its result is made for others, and so must hold nothing withheld: RDF is, and rows if the query says so.
    pub fn is_passed_on(&self) -> bool {
        self.gives_triples() || self.declared.is_public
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

    pub fn failure(&self, cause: impl Into<Box<dyn std::error::Error + Send + Sync>>) -> Error {
        Error::bad_input(cause).in_file(&self.file.name)
    }

    pub(super) fn run(&self, store: &oxigraph::store::Store, stop: CancellationToken) -> Result<QueryResults<'static>> {
        let prepared = SparqlEvaluator::new().with_cancellation_token(stop).for_query(self.algebra.clone());
        prepared.on_store(store).execute().map_err(|error| self.failure(error))
    }

    pub fn table(&self, results: QueryResults<'_>) -> Result<Table> {
        let mut table = self.rows(results)?;
        // The store's ORDER BY is slow, and puts roth:10 before roth:9.
        if !self.is_ordered() {
            table.sort();
        }
        Ok(table)
    }

    pub(super) fn rows(&self, results: QueryResults<'_>) -> Result<Table> {
        match results {
            QueryResults::Boolean(answer) => Ok(Table::new(["answer"], [[Cell::Boolean(answer)]])),
            QueryResults::Graph(_) => Err(self.failure("this must be a SELECT query")),
            QueryResults::Solutions(solutions) => {
                let columns = solutions.variables().iter().map(|variable| variable.as_str().to_owned()).collect();
                let rows = solutions.map(|solution| solution.map(|solution| Row::from_solution(&solution)));
                Ok(Table { columns, rows: rows.collect::<Result<_, _>>().map_err(|error| self.failure(error))? })
            }
        }
    }

    pub fn triples(&self, results: QueryResults<'_>) -> Result<Vec<Triple>> {
        let QueryResults::Graph(triples) = results else {
            return Err(self.failure("this must be a CONSTRUCT or DESCRIBE query"));
        };
        let mut triples: Vec<_> = triples.collect::<Result<_, _>>().map_err(|error| self.failure(error))?;
        let text = |subject: &NamedOrBlankNode| match subject {
            NamedOrBlankNode::NamedNode(iri) => iri.as_str().to_owned(),
            blank => blank.to_string(),
        };
        let key = |triple: &Triple| (text(&triple.subject), triple.predicate.clone(), triple.object.to_string());
        triples.sort_by_cached_key(key);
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

pub(super) fn parser(file: &TextFile, prefixes: &[(String, String)]) -> Result<SparqlParser> {
    check_size(&file.text).map_err(|(offset, error)| file.locate(offset, error))?;
    let prefixes = prefixes.iter().map(|(prefix, namespace)| (prefix.as_str(), namespace.as_str()));
    prefixes.chain(PREFIXES).try_fold(SparqlParser::new(), |parser, (prefix, namespace)| {
        parser.with_prefix(prefix, namespace).map_err(Error::bad_input)
    })
}

pub(super) fn prefix_names(prefixes: &[(String, String)]) -> Vec<&str> {
    prefixes.iter().map(|(name, _)| name.as_str()).chain(PREFIXES.map(|(name, _)| name)).collect()
}
