//! Sends graphs to a SPARQL 1.1 Graph Store.
//!
//! The first request replaces the graph and the others add to it. No triple has a blank node, so any request, or the
//! whole run, can be repeated.

use std::io::Read;

use oxigraph::io::{RdfFormat as Syntax, RdfParser};
use oxrdf::{NamedNode, Triple};
use ureq::http::Method;
use url::Url;

use super::{RdfFormat, write_triples};
use crate::error::{Error, Result};
use crate::graph::{Endpoint, GraphPart};
use crate::http::{self, Client, GET, Message, Network};
use crate::machine::limits;
use crate::observer::Observer;
use crate::text::{counted, thousands};
use crate::workspace::{Selection, Workspace};

/// Long texts end a batch before it has all its triples.
const BATCH_TEXT_BYTES: usize = 4 * 1024 * 1024;

pub struct Publication {
    /// The Graph Store's address, without a graph.
    store: Url,
    /// None for the default graph.
    graph: Option<NamedNode>,
    client: Client,
    endpoint: Endpoint,
    batch: usize,
}

/// How one graph fared.
pub struct Arrival {
    pub graph: String,
    pub sent: u64,
    /// Or why they could not be counted.
    pub counted: Result<u64>,
}

impl Publication {
    /// The graph is `graph`, or named in the address. Without one, a PUT could replace all that the server holds.
    pub fn new(
        address: &str,
        graph: Option<&str>,
        query_address: Option<&str>,
        batch: usize,
        network: &Network,
    ) -> Result<Self> {
        let mut store = http::address(address)?;
        let is_about_graph = |(key, _): &(String, String)| ["graph", "graph-uri", "default"].contains(&key.as_str());
        let (named, others): (Vec<_>, Vec<_>) = store.query_pairs().into_owned().partition(is_about_graph);
        let mut graphs =
            named.iter().map(|(key, iri)| (key != "default").then_some(iri.as_str())).chain(graph.map(Some));
        let (Some(graph), None, None) = (graphs.next(), graphs.next(), store.fragment()) else {
            return Err(Error::input("name exactly one graph to replace")
                .with_help("give --graph IRI, or end the address with ?default for the default graph"));
        };
        let not_iri = |iri: &str, error| Error::input(format!("the graph \"{iri}\" is not an IRI: {error}"));
        let graph = graph.map(|iri| NamedNode::new(iri).map_err(|error| not_iri(iri, error))).transpose()?;
        if graph.as_ref().is_some_and(|graph| GraphPart::ALL.iter().any(|part| part.iri() == Some(graph.as_str()))) {
            return Err(Error::input("that graph is the one that --audit sends")
                .with_help("give the records a graph of their own"));
        }
        store.set_query(None);
        if !others.is_empty() {
            store.query_pairs_mut().extend_pairs(others);
        }
        let queries = query_address.map_or_else(|| store.join("sparql").map_err(Error::bad_input), http::address)?;
        // The login is for the store's server alone.
        let credentials = if queries.origin() == store.origin() { network.credentials.clone() } else { None };
        let retries = network.retries.min(1);
        let endpoint = Endpoint::new(queries, &Network { credentials, retries, ..network.clone() });
        Ok(Self { client: Client::new(&store, network), endpoint, store, graph, batch: batch.max(1) })
    }

    /// Fails if the server's count then differs from what was sent.
    pub fn send(
        &self,
        part: GraphPart,
        workspace: &Workspace,
        selection: &Selection,
        observer: &dyn Observer,
    ) -> Result<Arrival> {
        let graph = part.iri().map(NamedNode::new_unchecked).or_else(|| self.graph.clone());
        let name = graph.as_ref().map_or("the default graph".to_owned(), NamedNode::to_string);
        let mut url = self.store.clone();
        match &graph {
            Some(graph) => url.query_pairs_mut().append_pair("graph", graph.as_str()),
            None => url.query_pairs_mut().append_key_only("default"),
        };
        observer.begin(&format!("Sending {name}"), None);
        let (mut batch, mut bytes, mut sent) = (Vec::new(), 0, 0);
        let mut flush = |batch: &mut Vec<Triple>| {
            self.request(&url, batch, sent)?;
            observer.advance(batch.len() as u64);
            sent += std::mem::take(batch).len() as u64;
            Ok(())
        };
        // A server that wants a login says so at the first request, which is therefore short.
        let mut is_first = true;
        part.triples(workspace, selection, &mut |triple| {
            bytes += if let oxrdf::Term::Literal(literal) = &triple.object { literal.value().len() } else { 0 };
            batch.push(triple);
            if !std::mem::take(&mut is_first) && batch.len() < self.batch && bytes < BATCH_TEXT_BYTES {
                return Ok(());
            }
            bytes = 0;
            flush(&mut batch)
        })?;
        if is_first || !batch.is_empty() {
            flush(&mut batch)?;
        }
        let counted = match self.count_by_query(graph.as_ref()) {
            // The address for queries may be a guess, and belong to another dataset.
            Ok(held) if held < sent => Ok(self.count_by_fetching(&url).map_or(held, |fetched| fetched.max(held))),
            counted => counted.or_else(|error| self.count_by_fetching(&url).ok_or(error)),
        };
        // Some servers answer for their default graph with all their graphs together.
        match counted {
            Ok(held) if held < sent || (held > sent && graph.is_some()) => {
                let (sent, held) = (self::counted(sent, "triple"), thousands(held));
                let message = format!("{sent} were sent to {name}, and the server holds {held}");
                Err(self.client.failure(message).with_help("look in the server's log, and publish again"))
            }
            counted => Ok(Arrival { graph: name, sent, counted }),
        }
    }

    fn request(&self, url: &Url, triples: &[Triple], sent: u64) -> Result<()> {
        let mut body = Vec::new();
        // N-Triples is Turtle too, and every server knows that media type.
        write_triples(triples, RdfFormat::NTriples, &mut body)?;
        let method = if sent == 0 { &Method::PUT } else { &Method::POST };
        let reply = self.client.fetch(url, Message { method, accept: "*/*", body: Some(("text/turtle", &body)) });
        let refusal = |reply: http::Reply| {
            self.client.failure(reply.describe()).with_help(match reply.status {
                401 | 403 => "set MODSGRAPH_USER and MODSGRAPH_PASSWORD to a login that may write",
                413 => "send less at a time with --batch",
                _ => "give the address of the Graph Store, not that for queries; it often ends in /store or /data",
            })
        };
        reply.and_then(|reply| if reply.is_success() { Ok(()) } else { Err(refusal(reply)) }).map_err(|error| {
            let kept = counted(sent, "triple");
            let state = format!("the graph now holds only the first {kept}; the same command replaces it whole");
            if sent == 0 { error } else { error.with_more_help(state) }
        })
    }

    fn count_by_query(&self, graph: Option<&NamedNode>) -> Result<u64> {
        let within = graph.map_or(String::new(), |graph| format!("GRAPH {graph}"));
        let table = self.endpoint.select(&format!("SELECT (COUNT(*) AS ?triples) {{ {within} {{ ?s ?p ?o }} }}"))?;
        let count = table.rows.first().and_then(|row| row.text(0).parse().ok());
        count.ok_or_else(|| self.client.failure("the count is not a number"))
    }

    /// Slower than a query, and Virtuoso cuts it short, but every Graph Store can do it.
    fn count_by_fetching(&self, url: &Url) -> Option<u64> {
        let message = Message { accept: "application/n-triples, text/turtle", ..GET };
        let response = self.client.open(url, message).ok().filter(|response| response.status() == 200)?;
        let reader = response.into_body().into_reader().take(limits::RESULTS_BYTES * 16);
        let mut triples = RdfParser::from_format(Syntax::Turtle).for_reader(reader);
        triples.try_fold(0, |count, triple| triple.ok().map(|_| count + 1))
    }
}
