//! `/sparql`: the query operation of the SPARQL 1.1 Protocol.

use super::job::{Answer, Wanted};
use super::reply::{HttpError, Reply, WebResult};
use super::request::{FORM, Request};
use super::server::Server;
use crate::error::Error;
use crate::text::TextFile;

const QUERY: &str = "application/sparql-query";
const UPDATE: &str = "application/sparql-update";

pub fn answer(server: &Server, request: &Request) -> WebResult {
    let media_type = request.media_type();
    if media_type == UPDATE || request.get("update").is_some() {
        return Err(HttpError::new(403, "this endpoint only reads")
            .with_help("save the update as a .ru file, and apply that with `modsgraph fix apply`"));
    }
    let mut queries: Vec<_> = request.all("query").collect();
    let not_utf8 = |error| Error::input("the query is not UTF-8").caused_by(error);
    match media_type.as_str() {
        _ if request.method != "POST" => {}
        FORM => {}
        QUERY => queries.push(str::from_utf8(&request.body).map_err(not_utf8)?),
        _ => return Err(HttpError::new(415, format!("the Content-Type must be {QUERY} or {FORM}"))),
    }
    let [text] = queries[..] else {
        return Err(HttpError::new(400, "give exactly one query")
            .with_help("send it as the parameter `query`; the page /query has an editor"));
    };
    let graphs = |name| request.all(name).map(str::to_owned).collect();
    let wanted = Wanted::Document {
        accept: request.headers("Accept").collect::<Vec<_>>().join(","),
        default_graphs: graphs("default-graph-uri"),
        named_graphs: graphs("named-graph-uri"),
    };
    let file = TextFile { name: "query".to_owned(), text: text.trim_start_matches('\u{feff}').to_owned() };
    let (Answer::Document { media_type, body }, is_kept) = server.evaluator.run(file, wanted)? else {
        return Err(HttpError::new(500, "no document came back"));
    };
    let store = if is_kept { "store;desc=kept" } else { "store;desc=loaded" };
    Ok(Reply::new(&media_type, body).with_header("Vary", "Accept").with_header("Server-Timing", store))
}
