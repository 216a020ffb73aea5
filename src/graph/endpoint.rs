//! Runs a SELECT on another server, and notices when that cuts the answer short.

use std::cmp::Ordering;

use oxigraph::sparql::results::{QueryResultsFormat, QueryResultsParser, ReaderQueryResultsParserOutput};
use spargebra::algebra::{Expression, GraphPattern, OrderExpression};
use ureq::http::Method;
use url::Url;

use super::Query;
use super::syntax::tokens::tokens;
use crate::error::Result;
use crate::http::{self, Client, FailedTry, GET, Message, Network, Reply};
use crate::rdf::iri::PREFIXES;
use crate::table::{Cell, Row, Table};
use crate::text::{TextFile, read_at_most};

/// A GET changes nothing even at a wrong address, but servers refuse a long one.
const LONGEST_GET: usize = 1500;

pub struct Endpoint {
    url: Url,
    client: Client,
}

impl Endpoint {
    pub fn new(url: Url, network: &Network) -> Self {
        Self { client: Client::new(&url, network), url }
    }

    pub fn select(&self, text: &str) -> Result<Table> {
        self.table(&Query::parse(TextFile { name: self.url.to_string(), text: text.to_owned() }, &[])?)
    }

    pub fn table(&self, query: &Query) -> Result<Table> {
        let (prologue, body) = prologue_and_body(&query.file.text);
        let (mut table, is_cut) = self.ask(&format!("{prologue}\n{body}"))?;
        if is_cut {
            let size = table.rows.len().max(1);
            let keys: String = table.columns.iter().map(|column| format!(" ?{column}")).collect();
            // Sorting within a subquery is the way past Virtuoso's limit on sorted rows.
            let sorted = if query.is_ordered() {
                body.to_owned()
            } else {
                format!("SELECT{keys} {{ {{\n{body}\n}} }} ORDER BY{keys}")
            };
            let sorted = format!("{prologue}\nSELECT{keys} {{ {{\n{sorted}\n}} }}");
            table.rows.clear();
            loop {
                let (page, _) = self.ask(&format!("{sorted} LIMIT {size} OFFSET {}", table.rows.len()))?;
                let is_last = page.rows.len() < size;
                table.rows.extend(page.rows);
                if is_last {
                    break;
                }
            }
        }
        if !query.is_ordered() {
            table.sort();
        } else if let Some(keys) = sort_keys(query, &table) {
            // Servers collate text in their own ways.
            table.rows.sort_by(|a, b| {
                let (a, b) = (a.cells(), b.cells());
                let by_key = |&(column, descends): &(usize, bool)| {
                    if descends { compare(&b[column], &a[column]) } else { compare(&a[column], &b[column]) }
                };
                keys.iter().map(by_key).find(|order| order.is_ne()).unwrap_or(Ordering::Equal)
            });
        }
        Ok(table)
    }

    /// The rows, and whether the server says that it left some out.
    fn ask(&self, query: &str) -> Result<(Table, bool)> {
        let form = url::form_urlencoded::Serializer::new(String::new()).append_pair("query", query).finish();
        let (mut url, mut message) = (self.url.clone(), Message { accept: "application/sparql-results+json", ..GET });
        if form.len() <= LONGEST_GET {
            url.query_pairs_mut().append_pair("query", query);
        } else {
            message.method = &Method::POST;
            message.body = Some(("application/x-www-form-urlencoded", form.as_bytes()));
        }
        let refuse = |cause: &str, help: &str| FailedTry::Final(self.client.failure(cause.to_owned()).with_help(help));
        self.client.persist(|| {
            let response = self.client.open(&url, message)?;
            let (status, is_cut) = (response.status(), http::header(&response, "x-sparql-maxrows").is_some());
            if http::header(&response, "x-sql-state") == Some("S1TAT") {
                let help = "raise its time limit for queries";
                return Err(refuse("the server ran out of time, and gave a part of the answer", help));
            }
            let reader = response.into_body().into_reader();
            if !status.is_success() {
                let body = read_at_most(reader, 1 << 20).unwrap_or_default();
                let said = Reply { status: status.as_u16(), body }.describe();
                return Err(match status.as_u16() {
                    502 | 504 => FailedTry::Temporary(said, None),
                    400 | 500 => refuse(&said, QUERY_HELP),
                    _ => refuse(&said, ADDRESS_HELP),
                });
            }
            let limited = std::io::Read::take(reader, crate::machine::limits::RESULTS_BYTES);
            let parsed = QueryResultsParser::from_format(QueryResultsFormat::Json).for_reader(limited);
            let solutions = match parsed {
                Ok(ReaderQueryResultsParserOutput::Solutions(solutions)) => solutions,
                Ok(ReaderQueryResultsParserOutput::Boolean(answer)) => {
                    return Ok((Table::new(["answer"], vec![vec![Cell::Boolean(answer)]]), false));
                }
                Err(_) => return Err(refuse("the reply is not a table of SPARQL results", ADDRESS_HELP)),
            };
            let columns: Vec<_> = solutions.variables().iter().map(|variable| variable.as_str().to_owned()).collect();
            let rows = solutions.map(|solution| solution.map(|solution| Row::from_solution(&solution)));
            let broke_off = |error| FailedTry::Temporary(format!("the reply broke off ({error})"), None);
            Ok((Table { columns, rows: rows.collect::<Result<_, _>>().map_err(broke_off)? }, is_cut))
        })
    }
}

/// The prologue gains the common prefixes that the query uses and does not declare.
fn prologue_and_body(text: &str) -> (String, &str) {
    let form = tokens(text).find(|token| token.is_among("SELECT ASK CONSTRUCT DESCRIBE"));
    let (declared, body) = text.split_at(form.map_or(0, |token| token.start));
    let is_missing = |name: &str| body.contains(name) && tokens(declared).all(|token| token.text != name);
    let missing = PREFIXES.iter().filter(|(prefix, _)| is_missing(&format!("{prefix}:")));
    (String::from_iter(missing.map(|(prefix, iri)| format!("PREFIX {prefix}: <{iri}>\n"))) + declared, body)
}

/// The column of each key of ORDER BY and whether it descends, if all of them are columns.
fn sort_keys(query: &Query, table: &Table) -> Option<Vec<(usize, bool)>> {
    let spargebra::Query::Select { pattern: GraphPattern::Project { inner, .. }, .. } = &query.algebra else {
        return None;
    };
    let GraphPattern::OrderBy { expression: keys, .. } = &**inner else { return None };
    let key = |key: &OrderExpression| match key {
        OrderExpression::Asc(Expression::Variable(name)) => Some((table.column(name.as_str())?, false)),
        OrderExpression::Desc(Expression::Variable(name)) => Some((table.column(name.as_str())?, true)),
        _ => None,
    };
    keys.iter().map(key).collect()
}

/// Empty cells, then numbers by value, then text by code point.
fn compare(a: &Cell, b: &Cell) -> Ordering {
    let rank = |cell: &Cell| match cell {
        Cell::Empty => (0, 0.0),
        Cell::Number(number) => (1, number.parse().unwrap_or_default()),
        _ => (2, 0.0),
    };
    let ((kind, number), (other_kind, other_number)) = (rank(a), rank(b));
    kind.cmp(&other_kind).then(f64::total_cmp(&number, &other_number)).then_with(|| a.text().cmp(b.text()))
}

const QUERY_HELP: &str = "the server could not run the query; without --endpoint it runs on the workspace";
const ADDRESS_HELP: &str = "give the address for SPARQL queries, which often ends in /sparql or /query; a login goes in MODSGRAPH_USER and MODSGRAPH_PASSWORD";
