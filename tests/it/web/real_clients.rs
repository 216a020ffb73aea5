//! A real browser and a real SPARQL client against `serve`.

use std::process::Command;

use crate::support::browser::{Site, samples};
use crate::support::desk::{Desk, Run, column, project, real};

fn python(script: &str, site: &Site) -> String {
    let mut command = Command::new("python3");
    command.args([&project(&format!("tests/python/{script}")), &site.origin]).env("no_proxy", "127.0.0.1,localhost");
    Run::of(&mut command).exits(0).stdout
}

#[test]
#[ignore = "needs real records, Chromium and Selenium"]
fn chromium_goes_by_keyboard_from_the_overview_to_no_missing_type_and_clean_values_and_back() {
    let desk = Desk::new();
    desk.ok(&["migrate", &real("utk"), "--defaults", &project("mappings/defaults.toml")]);
    let before = desk.types();
    python("browse.py", &Site::of(&desk));
    let fixes = desk.ok(&["fix", "list", "--format", "csv"]).rows();
    assert_eq!((&column(&fixes, "records")[..4], fixes.len()), (&["1", "171", "6", "2"][..], 6));
    assert!(!column(&fixes, "undone").contains(&""));
    assert_eq!(desk.types(), before);
}

#[track_caller]
fn assert_chromium_gets_ready(source: &str) {
    let desk = Desk::new();
    desk.ok(&["migrate", source, "--mapping", "full", "--defaults", &project("mappings/defaults.toml")]);
    python("get_ready.py", &Site::of(&desk));
    assert!(!column(&desk.report("readiness"), "severity").contains(&"error"));
    let package = desk.ok(&["package", "delivery", "--for", "rdf"]);
    assert!(!package.stderr.contains("missing:"), "{}", package.stderr);
    assert!(desk.ok(&["export"]).stdout.contains("\"Mills\""));
}

#[test]
#[ignore = "needs Chromium and Selenium"]
fn chromium_takes_the_samples_from_harvest_to_ready() {
    assert_chromium_gets_ready(&project("examples/repository"));
}

#[test]
#[ignore = "needs real records, Chromium and Selenium"]
fn chromium_takes_real_records_from_harvest_to_ready() {
    assert_chromium_gets_ready(&real("utk"));
}

#[test]
#[ignore = "needs SPARQLWrapper"]
fn sparqlwrapper_gets_the_triples_of_export_by_every_method() {
    let desk = samples();
    let triples = python("sparql_client.py", &Site::of(&desk)).lines().map(str::to_owned).collect();
    assert_eq!(desk.ok(&["export", "--format", "ntriples"]).lines(), triples);
}
