//! `publish` and `report --endpoint`, against a server that can be made to fail.

use std::collections::{BTreeMap, BTreeSet};
use std::io::BufRead;
use std::sync::{Arc, Mutex};

use crate::support::collections::{boxed, states};
use crate::support::desk::{Desk, Run, column};
use crate::support::islandora::{Object, layout};
use crate::support::scripted_server::{Reply, Request, Server};

const GRAPH: &str = "https://example.edu/graph?of=records#all";

type Graphs = BTreeMap<String, BTreeSet<String>>;

/// A Graph Store at `/store` that keeps lines, and answers no query.
struct Store {
    server: Server,
    graphs: Arc<Mutex<Graphs>>,
}

impl Store {
    fn new() -> Self {
        Self::with(|_, _| None)
    }

    /// `mishap` is given each request with its number, from 1, and may answer in the store's place.
    fn with(mut mishap: impl FnMut(usize, &Request) -> Option<Reply> + Send + 'static) -> Self {
        let (graphs, mut number) = (Arc::new(Mutex::new(Graphs::new())), 0);
        let held = Arc::clone(&graphs);
        let server = Server::start(move |request| {
            number += 1;
            mishap(number, request).unwrap_or_else(|| serve(&mut held.lock().unwrap(), request))
        });
        Self { server, graphs }
    }

    fn graphs(&self) -> Graphs {
        self.graphs.lock().unwrap().clone()
    }

    fn command(&self, desk: &Desk, more: &[&str]) -> std::process::Command {
        desk.command(&[&["publish", &self.server.url("/store"), "--graph", GRAPH], more].concat())
    }

    fn publish(&self, desk: &Desk, more: &[&str]) -> Run {
        Run::of(&mut self.command(desk, more))
    }

    #[track_caller]
    fn assert_holds_the_export(&self, desk: &Desk) {
        assert_eq!(self.graphs()[GRAPH], desk.ok(&["export", "--format", "ntriples"]).lines());
    }
}

fn serve(graphs: &mut Graphs, request: &Request) -> Reply {
    if request.path() != "/store" {
        return Reply::new(404, "");
    }
    let graph = graphs.entry(request.argument("graph").unwrap_or_default()).or_default();
    match request.method.as_str() {
        "GET" => return Reply::ok(Vec::from_iter(graph.iter().cloned()).join("\n")),
        "PUT" => graph.clear(),
        _ => {}
    }
    graph.extend(str::from_utf8(&request.body).unwrap().lines().map(str::to_owned));
    Reply::new(204, "")
}

/// SPARQL results with one column.
fn results(name: &str, values: &[&str]) -> Reply {
    let rows =
        Vec::from_iter(values.iter().map(|value| serde_json::json!({ name: { "type": "literal", "value": value } })));
    Reply::ok(serde_json::json!({ "head": { "vars": [name] }, "results": { "bindings": rows } }).to_string())
}

fn texts(count: usize) -> Desk {
    boxed(&vec![states("text"); count])
}

#[test]
fn the_graph_is_sent_in_bounded_batches_and_counted() {
    let (desk, store) = (texts(8), Store::new());
    store.publish(&desk, &["--batch", "3"]).exits(0).says("Sent 8 triples").says("the server counts 8");
    store.assert_holds_the_export(&desk);
    let writes = store.server.requests().into_iter().filter(|request| request.method != "GET");
    let sizes = writes.map(|request| format!("{} {}", request.method, request.body.lines().count()));
    assert_eq!(Vec::from_iter(sizes), ["PUT 1", "POST 3", "POST 3", "POST 1"]);
}

#[test]
fn only_the_named_graph_is_replaced_however_often_it_is_sent() {
    let (desk, store) = (texts(3), Store::new());
    let old = BTreeSet::from(["<urn:a> <urn:b> <urn:c> .".to_owned()]);
    store.graphs.lock().unwrap().extend(["", "urn:other", GRAPH].map(|name| (name.to_owned(), old.clone())));
    for rows in ["box:1,text", "box:1,text", "box:1,cartographic"] {
        crate::support::collections::fix(&desk, rows);
        store.publish(&desk, &[]).exits(0);
        store.assert_holds_the_export(&desk);
    }
    assert_eq!(store.graphs().into_values().filter(|lines| *lines == old).count(), 2);
    assert_eq!(store.graphs().len(), 3);
}

#[test]
fn a_workspace_with_no_triple_empties_the_graph() {
    let store = Store::new();
    store.publish(&texts(2), &[]).exits(0);
    store.publish(&boxed(&[""]), &[]).exits(0).says("Sent 0 triples");
    assert!(store.graphs()[GRAPH].is_empty());
}

#[test]
fn the_graph_must_be_named_once_in_the_address_or_beside_it() {
    let (desk, store) = (texts(1), Store::new());
    let publish = |path: &str, more: &[&str]| desk.run(&[&["publish", &store.server.url(path)], more].concat());
    publish("/store", &[]).exits(2).says("name exactly one graph");
    publish("/store?default", &["--graph", GRAPH]).exits(2).says("name exactly one graph");
    publish("/store?graph=https://example.edu/a#b", &[]).exits(2).says("name exactly one graph");
    publish("/store", &["--graph", "records"]).exits(2).says("is not an IRI");
    publish("/store", &["--graph", "urn:modsgraph:audit"]).exits(2).says("a graph of their own");
    assert!(store.server.requests().is_empty());
    publish("/store?default", &[]).exits(0);
    publish("/store?db=main&graph=urn:x:records", &[]).exits(0);
    assert_eq!(Vec::from_iter(store.graphs().into_keys()), ["", "urn:x:records"]);
    assert_eq!(store.server.requests().last().unwrap().argument("db").unwrap(), "main");
}

#[test]
fn a_request_that_fails_in_passing_is_sent_again() {
    let store = Store::with(|number, _| match number {
        1 => Some(Reply::new(503, "").header("Retry-After", "0")),
        3 => Some(Reply::hang_up()),
        5 => Some(Reply::new(500, "deadlock")),
        _ => None,
    });
    let desk = texts(5);
    store.publish(&desk, &["--batch", "2"]).exits(0).says("deadlock; trying again");
    store.assert_holds_the_export(&desk);
}

#[test]
fn a_failure_midway_says_what_the_graph_holds_and_the_same_command_mends_it() {
    let (desk, more) = (texts(5), ["--batch", "2", "--retries", "1"]);
    let store = Store::with(|number, _| [3, 4].contains(&number).then(|| Reply::new(500, "disk full")));
    store.publish(&desk, &more).exits(2).says("disk full (tried 2 times)").says("only the first 3 triples");
    assert_eq!(store.graphs()[GRAPH].len(), 3);
    store.publish(&desk, &more).exits(0);
    store.assert_holds_the_export(&desk);
}

#[test]
fn a_refusal_is_not_tried_again_and_says_what_to_do() {
    let desk = texts(2);
    for (status, help) in [(401, "MODSGRAPH_PASSWORD"), (413, "--batch"), (405, "the address of the Graph Store")] {
        let store = Store::with(move |_, _| Some(Reply::new(status, "")));
        store.publish(&desk, &[]).exits(2).says(help);
        assert_eq!(store.server.requests().len(), 1);
    }
}

#[test]
fn triples_that_the_server_took_and_lost_are_an_error() {
    let (desk, store) = (texts(5), Store::with(|number, _| (number == 2).then(|| Reply::new(204, ""))));
    store.publish(&desk, &["--batch", "2"]).exits(2).says("5 triples were sent").says("the server holds 3");
}

#[test]
fn the_count_is_asked_for_with_a_query_and_else_made_by_fetching() {
    let desk = texts(2);
    let counting =
        |count| Store::with(move |_, request| (request.path() == "/sparql").then(|| results("triples", &[count])));
    let store = counting("2");
    store.publish(&desk, &[]).exits(0).says("the server counts 2");
    assert!(store.server.requests().last().unwrap().argument("query").unwrap().contains(GRAPH));
    counting("7").publish(&desk, &[]).exits(2).says("the server holds 7");
    // `/sparql` is another dataset's.
    counting("0").publish(&desk, &[]).exits(0).says("the server counts 2");
    let write_only = Store::with(|_, request| (request.method == "GET").then(|| Reply::new(405, "")));
    write_only.publish(&desk, &["--quiet"]).exits(0).says("could not be counted");
}

#[test]
fn the_login_goes_to_the_store_alone_and_is_never_printed() {
    let (desk, password) = (texts(2), "correct horse");
    let store = Store::with(|_, request| {
        let login = request.login().unwrap_or_default();
        (login != "editor:correct horse").then(|| Reply::new(401, format!("no such login: {login}")))
    });
    let queries = Server::start(|_| results("triples", &["2"]));
    let publish = |user| {
        let mut command = store.command(&desk, &["--endpoint", &queries.url("/query")]);
        Run::of(command.env("MODSGRAPH_USER", user).env("MODSGRAPH_PASSWORD", password))
    };
    let in_address = store.server.url("/store?default").replace("//", "//editor:horse@");
    for run in [publish("editor").exits(0), publish("guest").exits(2), desk.run(&["publish", &in_address]).exits(2)] {
        assert!(!(run.stdout + &run.stderr).contains("horse"));
    }
    assert_eq!(Vec::from_iter(queries.requests().iter().map(Request::login)), [None]);
}

#[test]
fn restricted_records_are_withheld_from_every_graph_unless_they_are_asked_for() {
    let (desk, store) = (Desk::new(), Store::new());
    let objects = [Object::text("box:open"), Object::text("box:secret").state("Inactive")];
    layout::write(&desk, "export", &layout::inline_export(&objects));
    desk.ok(&["migrate", "export"]);
    let naming = |id| store.graphs().values().filter(|lines| lines.iter().any(|line| line.contains(id))).count();
    store.publish(&desk, &["--audit", "--include-restricted"]).exits(0);
    assert_eq!(naming("box:secret"), 2);
    store.publish(&desk, &["--audit"]).exits(0).says("withheld: 1");
    assert_eq!((naming("box:open"), naming("secret")), (2, 0));
    assert_eq!(Vec::from_iter(store.graphs().into_keys()), [GRAPH, "urn:modsgraph:audit", "urn:modsgraph:vocabulary"]);
}

fn query_of(request: &Request) -> String {
    let posted = || url::form_urlencoded::parse(&request.body).next().unwrap().1.into_owned();
    request.argument("query").unwrap_or_else(posted)
}

fn report(server: &Server) -> Run {
    Desk::new().run(&["report", "missing-type", "--format", "csv", "--endpoint", &server.url("/sparql")])
}

#[test]
fn an_answer_that_the_server_cuts_short_is_fetched_page_by_page() {
    let ids = ["a:1", "a:10", "a:2", "a:3", "a:4"];
    let server = Server::start(move |request| {
        let query = query_of(request);
        let offset = query.rsplit_once("OFFSET ").map_or(0, |(_, offset)| offset.parse().unwrap());
        let page = results("id", &ids[offset..ids.len().min(offset + 2)]);
        if query.contains("mg:status") { page.header("X-SPARQL-MaxRows", "2") } else { page }
    });
    assert_eq!(column(&report(&server).exits(0).rows(), "id"), ["a:1", "a:2", "a:3", "a:4", "a:10"]);
}

#[test]
fn a_server_that_cannot_give_the_whole_answer_gives_an_error_and_no_rows() {
    for (reply, complaint) in [
        (results("id", &[]), "the server has no audit graph"),
        (results("id", &["a:1"]).header("X-SQL-State", "S1TAT"), "ran out of time"),
        (Reply::ok("<html>Welcome</html>"), "not a table of SPARQL results"),
        (Reply::new(404, ""), "give the address for SPARQL queries"),
        (Reply::new(500, "out of memory"), "could not run the query"),
    ] {
        let server = Server::start(move |_| reply.clone());
        assert_eq!(report(&server).exits(2).says(complaint).stdout, "");
    }
}

#[test]
fn a_query_on_one_line_gets_the_common_prefixes_and_is_fetched_page_by_page() {
    let server = Server::start(|request| {
        let query = query_of(request);
        if !query.contains("ex:shelf") {
            return results("id", &["a:1"]);
        }
        let page = results("id", if query.ends_with("OFFSET 2") { &["a:3"][..] } else { &["a:1", "a:2"][..] });
        page.header("X-SPARQL-MaxRows", "2")
    });
    let (desk, select) = (Desk::new(), "SELECT ?id { ?record ex:shelf ?shelf ; mg:id ?id }");
    desk.write("shelved.rq", format!("PREFIX ex: <http://example.org/terms#> {select}"));
    let run = desk.ok(&["report", "shelved.rq", "--format", "csv", "--endpoint", &server.url("/sparql")]);
    assert_eq!(column(&run.rows(), "id"), ["a:1", "a:2", "a:3"]);
    let last = server.requests().iter().map(query_of).rfind(|query| query.contains("ex:shelf")).unwrap();
    assert!(last.starts_with("PREFIX mg: ") && last.contains(&format!("{{\n{select}\n}}")), "{last}");
}
