//! `publish` and `report --endpoint`, against oxigraph and Virtuoso.

use crate::support::desk::{Desk, Run, column, project, real};
use crate::support::islandora::{Object, layout, policy};
use crate::support::sparql_server::RealStore;

const GRAPH: &str = "https://example.edu/records";

fn publish(desk: &Desk, store: &RealStore, more: &[&str]) -> Run {
    let mut command = desk.command(&[&["publish", &store.store], more].concat());
    if let Some((user, password)) = store.login {
        command.env("MODSGRAPH_USER", user).env("MODSGRAPH_PASSWORD", password);
    }
    Run::of(&mut command).exits(0)
}

/// Returns the number of rows of each report.
fn assert_same_there(desk: &Desk, store: &RealStore) -> Vec<(String, usize)> {
    let run = publish(desk, store, &["--graph", GRAPH, "--audit", "--include-restricted"]);
    assert_eq!(run.stderr.matches("the server counts").count(), 3, "{}", run.stderr);
    let export = desk.ok(&["export", "--format", "ntriples", "--include-restricted"]);
    assert_eq!(store.count(GRAPH), export.lines().len());
    let compare = |name: &str| {
        let report = |more: &[&str]| desk.ok(&[&["report", name, "--format", "json"], more].concat()).stdout;
        let (here, there) = (report(&[]), report(&["--endpoint", &store.query]));
        assert_eq!(here.lines().zip(there.lines()).find(|(here, there)| here != there), None, "{name}");
        (name.to_owned(), here.lines().count().saturating_sub(2))
    };
    let (reports, only_here) =
        (desk.ok(&["report", "--format", "csv"]).rows(), ["changed-sources", "excluded", "private-text", "records"]);
    for name in only_here {
        desk.run(&["report", name, "--endpoint", &store.query]).exits(2).says("only the workspace has");
    }
    column(&reports, "report").into_iter().filter(|name| !only_here.contains(name)).map(compare).collect()
}

/// A workspace in which every report has something to show.
fn troubled() -> Desk {
    let desk = crate::support::collections::sample();
    let objects = [
        Object::text("top:1").state("Inactive"),
        Object::page("top:2", "top:lost", "2").without_mods(),
        Object::text("top:3").state("Deleted"),
    ];
    layout::write(&desk, "records", &layout::inline_export(&objects));
    let with_closed_file = Object::text("top:4").file("OBJ", "").policy(&policy("OBJ", &["staff"]));
    layout::write(&desk, "records", &layout::archive_export(&[with_closed_file]));
    crate::support::collections::shelve(
        &desk,
        "box",
        &["", "", &crate::support::collections::states("\"Bild\" \\ é 図 &amp; 🗺")],
    );
    let linked =
        |topic| format!("<subject valueURI='https://example.edu/topics/mills'><topic>{topic}</topic></subject>");
    let undated = "<originInfo><dateCreated>undated</dateCreated></originInfo>";
    desk.write("records/mills_1.xml", crate::support::desk::mods(&(linked("Mills") + &linked("Weirs") + undated)));
    for copy in ["records/copy_1.xml", "records/copy_2.xml"] {
        desk.write(copy, crate::support::desk::mods("<identifier type='doi'>10.5555/weir</identifier>"));
    }
    desk.ok(&["authority", "add", &project("examples/subjects.csv")]);
    desk.write("records/broken.xml", "<mods><titleInfo>");
    desk.run(&["migrate", "records", &project("examples/formats")]).exits(1);
    crate::support::collections::fix(&desk, "box:1,text");
    crate::support::collections::shelve(&desk, "box", &[crate::support::collections::states("cartographic")]);
    std::fs::remove_file(desk.path("records/box/box_2.xml")).unwrap();
    desk.run(&["migrate", "records"]).exits(1);
    desk
}

fn assert_serves_every_report_and_is_replaced(store: &RealStore) {
    let (desk, other) = (troubled(), "https://example.edu/other");
    publish(&desk, store, &["--graph", other, "--collection", "roth"]);
    let in_other = store.count(other);
    let rows = assert_same_there(&desk, store);
    assert!(rows.iter().all(|(_, count)| *count > 0), "{rows:?}");

    let fewer = crate::support::collections::boxed(&[crate::support::collections::states("text")]);
    for _ in 0..2 {
        publish(&fewer, store, &["--graph", GRAPH, "--audit"]);
        assert_eq!(store.count(GRAPH), 1);
    }
    assert_eq!(store.select("SELECT ?id { GRAPH <urn:modsgraph:audit> { ?s <urn:modsgraph:id> ?id } }"), [["box:1"]]);
    publish(&crate::support::collections::boxed(&[""]), store, &["--graph", GRAPH]);
    assert!(store.count(GRAPH) == 0 && store.count(other) == in_other && in_other > 0);
}

#[test]
#[ignore = "needs oxigraph"]
fn oxigraph_serves_every_report_and_has_its_graphs_replaced() {
    assert_serves_every_report_and_is_replaced(&RealStore::oxigraph());
}

#[test]
#[ignore = "needs Virtuoso"]
fn virtuoso_serves_every_report_a_few_rows_at_a_time_and_has_its_graphs_replaced() {
    assert_serves_every_report_and_is_replaced(&RealStore::virtuoso(7));
}

#[test]
#[ignore = "needs oxigraph, Virtuoso and the real records"]
fn both_serve_every_report_on_the_real_records() {
    let desk = Desk::new();
    desk.ok(&["migrate", &real("utk"), "--mapping", "full"]);
    // More records than Virtuoso gives rows.
    desk.ok(&["migrate", &real("utk/volvoices"), "--id", "path"]);
    for start in [RealStore::oxigraph, || RealStore::virtuoso(10_000)] {
        assert!(assert_same_there(&desk, &start()).iter().any(|(_, count)| *count > 10_000));
    }
}
