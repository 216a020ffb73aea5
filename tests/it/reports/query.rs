//! A user's own SPARQL.

use std::fs::File;

use crate::support::desk::{Desk, Run, column, mods, typed, types};

fn migrated() -> Desk {
    let desk = Desk::new();
    desk.write("in/a_1.xml", typed("text")).write("in/a_2.xml", typed("still image")).write("in/a_3.xml", mods(""));
    desk.ok(&["migrate", "in"]);
    desk
}

const TEXTS: &str = "SELECT ?record { ?record dcterms:type resourceTypes:txt }";

#[test]
fn a_query_is_given_as_text_or_a_file_or_on_standard_input_with_the_common_prefixes() {
    let desk = migrated();
    desk.write("texts.rq", format!("\u{feff}# Saved on Windows\r\n{TEXTS}"));
    let piped =
        Run::of(desk.command(&["query", "-", "--format", "csv"]).stdin(File::open(desk.path("texts.rq")).unwrap()));
    for run in
        [desk.ok(&["query", TEXTS, "--format", "csv"]), desk.ok(&["query", "texts.rq", "--format", "csv"]), piped]
    {
        assert_eq!(column(&run.rows(), "record"), ["https://example.org/objects/a:1"]);
    }
    desk.run(&["query", "typo.rq"]).exits(2).says("typo.rq");
}

#[test]
fn a_query_may_declare_a_common_prefix_as_something_else() {
    let query = format!("PREFIX dcterms: <urn:example:> {TEXTS}");
    assert_eq!(migrated().ok(&["query", &query, "--format", "csv"]).rows(), []);
}

#[test]
fn ask_answers_true_or_false() {
    let desk = migrated();
    let answer = |code| desk.ok(&["query", &format!("ASK {{ ?record dcterms:type resourceTypes:{code} }}")]).stdout;
    assert!(answer("txt").contains("true") && answer("car").contains("false"));
}

#[test]
fn construct_and_describe_give_rdf() {
    let desk = migrated();
    let run = |query| desk.ok(&["query", query, "--format", "ntriples"]).types();
    assert_eq!(run("CONSTRUCT WHERE { ?record dcterms:type resourceTypes:img }"), types(&[("a:2", "img")]));
    assert_eq!(run("DESCRIBE <https://example.org/objects/a:1>"), types(&[("a:1", "txt")]));
    assert!(desk.ok(&["query", "CONSTRUCT WHERE { ?s ?p ?o }"]).stdout.contains("@prefix dcterms:"));
    desk.run(&["query", TEXTS, "--format", "turtle"]).exits(2);
}

#[test]
fn the_default_graph_is_exactly_what_export_writes() {
    let desk = Desk::new();
    desk.ok(&["migrate", &crate::support::desk::project("examples/repository"), "--mapping", "full"]);
    let constructed = desk.ok(&["query", "CONSTRUCT WHERE { ?s ?p ?o }", "--format", "ntriples"]);
    assert_eq!(constructed.lines(), desk.ok(&["export", "--format", "ntriples"]).lines());
}

#[test]
fn the_vocabulary_graph_holds_the_scheme_as_skos() {
    let query = "SELECT ?label { GRAPH mg:vocabulary { ?term skos:broader resourceTypes:img ; skos:prefLabel ?label } } ORDER BY ?label";
    assert_eq!(
        column(&migrated().ok(&["query", query, "--format", "csv"]).rows(), "label"),
        ["Drawing", "Photograph", "Print"]
    );
}

#[test]
fn an_unbound_variable_is_an_empty_cell() {
    let rows = migrated().ok(&["query", "SELECT ?one ?none { BIND(-1 AS ?one) }", "--format", "csv"]).rows();
    assert_eq!((rows[0]["one"].as_str(), rows[0]["none"].as_str()), ("-1", ""));
}

#[test]
fn a_syntax_error_is_shown_where_it_is() {
    let desk = migrated();
    desk.write("bad.rq", "SELECT ?s\nWHERE {\n  ?s dcterms:type ) .\n}\n");
    desk.run(&["query", "bad.rq", "-o", "out.csv"]).exits(2).says("bad.rq:3").says("?s dcterms:type ) .").says("^");
    assert!(!desk.path("out.csv").exists());
}

#[test]
fn a_query_cannot_change_the_store() {
    let desk = migrated();
    desk.run(&["query", "DELETE WHERE { ?s ?p ?o }"]).exits(2);
    assert_eq!(desk.types().len(), 2);
}

#[test]
fn an_empty_query_is_called_that() {
    let desk = Desk::new();
    desk.write("a.xml", crate::support::desk::typed("text")).write("empty.rq", "# To do\n").ok(&["migrate", "a.xml"]);
    desk.run(&["query", "empty.rq"]).exits(2).says("empty.rq: it holds no SPARQL");
}

#[test]
fn a_rule_that_matches_nothing_is_stale_whatever_is_asked_of_it() {
    let desk = migrated();
    desk.write("sheet.csv", "field,value,new_value\ngenre,globes,maps\n");
    desk.ok(&["fix", "apply", "sheet.csv", "--skip-unmatched"]);
    for more in ["", "?stale mg:fix 1"] {
        let query = format!("SELECT ?stale {{ GRAPH mg:audit {{ ?whole mg:staleFix ?stale . {more} }} }}");
        assert_eq!(desk.ok(&["query", &query, "--format", "csv"]).rows().len(), 1, "{query}");
    }
}
