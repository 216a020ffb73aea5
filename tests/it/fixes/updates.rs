//! What a fix changes, how it is kept, and how it is taken back.

use crate::support::collections::{boxed, cells, fix, sample, set_defaults, shelve, states, update};
use crate::support::desk::{BASE, Desk, RESOURCE_TYPES, column, project, types};
use crate::support::islandora::{Object, layout};

fn codes(desk: &Desk) -> String {
    desk.types().remove("box:1").unwrap_or_default()
}

fn undo(desk: &Desk, number: usize) {
    desk.ok(&["fix", "undo", &number.to_string()]);
}

fn harvest_again(desk: &Desk, elements: &str) {
    shelve(desk, "box", &[elements]);
    desk.ok(&["migrate", "records"]);
}

#[test]
fn a_row_replaces_the_types_and_keeps_collection_manuscript_and_a_narrower_term() {
    let marked = r#"<typeOfResource collection="yes" manuscript="yes">text</typeOfResource>"#;
    let desk = boxed(&[marked, &states("Photograph"), &states("Photograph"), &states("text"), ""]);
    fix(&desk, "box:1,cartographic\nbox:2,still image|text\nbox:3,text\nbox:4,collection\nbox:5,Map");
    let expected = [
        ("box:1", "car col man"),
        ("box:2", "img pho txt"),
        ("box:3", "txt"),
        ("box:4", "col txt"),
        ("box:5", "car map"),
    ];
    assert_eq!(desk.types(), types(&expected));
}

#[test]
fn a_dry_run_shows_the_triples_and_changes_nothing() {
    let desk = boxed(&[states("text")]);
    desk.write("fix.csv", "id,type\nbox:1,still image");
    desk.write("fix.ru", "DELETE { ?s ?p ?o } INSERT { ?s ?p resourceTypes:img } WHERE { ?s ?p ?o }");
    let line =
        |sign, code| format!("{sign} <{BASE}box:1> <http://purl.org/dc/terms/type> <{RESOURCE_TYPES}{code}> .\n");
    for file in ["fix.csv", "fix.ru"] {
        let run = desk.ok(&["fix", "apply", file, "--dry-run"]).says("Nothing was applied");
        assert_eq!(run.stdout, line('-', "txt") + &line('+', "img"));
        assert_eq!(codes(&desk), "txt");
    }
    desk.ok(&["fix", "apply", "fix.csv"]).says("Fix 1 changed 1 record: 1 triple removed, 1 added");
}

#[test]
fn a_fix_shows_in_explain_and_as_the_origin_fixed() {
    let desk = boxed(&[states("text"), states("photo")]);
    fix(&desk, "box:1,still image\nbox:2,still image");
    let explanation = desk.ok(&["explain", "box:1"]).stdout;
    assert!(explanation.contains("fixed, by fix 1") && explanation.contains("removed dcterms:type resourceTypes:txt"));
    assert_eq!(cells(&desk.report("types"), &["type", "stated", "fixed"]), ["img / 0 / 2"]);
    assert_eq!(cells(&desk.report("coverage"), &["fixed", "missing"]), ["2 / 0"]);
    assert!(desk.report("unknown-values").is_empty() && desk.report("suggestions").is_empty());
}

#[test]
fn a_fix_survives_a_new_harvest_mapping_and_base_iri_without_its_file() {
    let desk = boxed(&[states("text")]);
    fix(&desk, "box:1,still image");
    std::fs::remove_file(desk.path("fix.csv")).unwrap();
    harvest_again(&desk, &(states("Text") + "<note>New</note>"));
    assert_eq!(codes(&desk), "img");
    desk.ok(&["migrate", "--mapping", "full"]);
    assert_eq!(codes(&desk), "img");
    desk.ok(&["migrate", "--mapping", "dc", "--base-iri", "https://example.edu/"]);
    let expected = "<https://example.edu/box:1> <http://purl.org/dc/elements/1.1/type> \"still image\" .\n";
    assert_eq!(desk.ok(&["export", "--format", "ntriples"]).stdout, expected);
    assert!(desk.report("stale-fixes").is_empty());
}

#[test]
fn no_default_joins_or_replaces_a_type_that_a_fix_gave_or_confirmed() {
    let desk = boxed(&["", "", "", ""]);
    fix(&desk, "box:1,cartographic");
    set_defaults(&desk, "box = 'text'");
    fix(&desk, "box:2,text\nbox:3,moving image");
    set_defaults(&desk, "box = 'still image'");
    assert_eq!(desk.types(), types(&[("box:1", "car"), ("box:2", "txt"), ("box:3", "mov"), ("box:4", "img")]));
}

#[test]
fn fixes_are_listed_and_a_number_is_never_given_again() {
    let desk = boxed(&["", ""]);
    fix(&desk, "box:1,text\nbox:2,text");
    undo(&desk, 1);
    fix(&desk, "box:1,cartographic").says("fix undo 2");
    let rows = desk.ok(&["fix", "list", "--format", "csv"]).rows();
    assert_eq!(cells(&rows, &["fix", "file", "records"]), ["1 / fix.csv / 2", "2 / fix.csv / 1"]);
    assert!(!rows[0]["undone"].is_empty() && rows[1]["undone"].is_empty());
    desk.run(&["fix", "undo", "1"]).exits(2).says("already undone");
    desk.run(&["fix", "undo", "3"]).exits(2).says("there is no fix 3");
}

#[test]
fn in_whatever_order_fixes_are_undone_the_last_one_left_decides() {
    let chosen = [("still image", "img"), ("cartographic", "car"), ("cartographic|moving image", "car mov")];
    for order in [[1, 2, 3], [1, 3, 2], [2, 1, 3], [2, 3, 1], [3, 1, 2], [3, 2, 1]] {
        let desk = boxed(&[states("text")]);
        for (value, _) in chosen {
            fix(&desk, &format!("box:1,{value}"));
        }
        for (at, number) in order.into_iter().enumerate() {
            undo(&desk, number);
            let expected = order[at + 1..].iter().max().map_or("txt", |last| chosen[last - 1].1);
            assert_eq!(codes(&desk), expected, "{order:?}, after {number}");
        }
    }
}

#[test]
fn a_fix_is_stale_once_the_source_changes_the_same_thing() {
    let desk = boxed(&[""]);
    fix(&desk, "box:1,cartographic");
    harvest_again(&desk, &states("text"));
    let expected = r#"box:1 / 1 / the source stated no type when the fix was made, and now states "text""#;
    assert_eq!(cells(&desk.report("stale-fixes"), &["id", "fix", "reason"]), [expected]);
    assert_eq!(codes(&desk), "car txt");
    assert!(desk.ok(&["explain", "box:1"]).stdout.contains("is stale"));
    undo(&desk, 1);
    assert!(desk.report("stale-fixes").is_empty());
}

#[test]
fn a_fix_waits_for_a_record_that_has_gone() {
    let desk = boxed(&["", ""]);
    fix(&desk, "box:1,cartographic");
    std::fs::remove_file(desk.path("records/box/box_1.xml")).unwrap();
    desk.ok(&["migrate", "records", "--prune"]);
    assert_eq!(column(&desk.report("stale-fixes"), "reason"), ["the record is no longer in the workspace"]);
    harvest_again(&desk, "");
    assert_eq!(codes(&desk), "car");
}

#[test]
fn an_update_may_change_any_triple_and_is_stale_when_the_source_changes_that() {
    let desk = boxed(&["<abstract>Teh mill</abstract>"]);
    desk.ok(&["migrate", "--mapping", "full"]);
    let respell = r#"DELETE { ?s ?p ?o } INSERT { ?s ?p "The mill" } WHERE { ?s ?p ?o FILTER(STR(?o) = "Teh mill") }"#;
    update(&desk, respell).exits(0).says("1 triple removed, 1 added");
    harvest_again(&desk, "<abstract>Teh mill</abstract><note>New</note>");
    let export = desk.ok(&["export"]).stdout;
    assert!(export.contains("The mill") && !export.contains("Teh") && desk.report("stale-fixes").is_empty());
    harvest_again(&desk, "<abstract>A mill</abstract>");
    assert_eq!(column(&desk.report("stale-fixes"), "id"), ["box:1"]);
}

#[test]
fn an_update_is_kept_as_what_it_changed_and_not_run_again() {
    let desk = boxed(&[""]);
    update(&desk, "INSERT { ?s dcterms:type resourceTypes:txt } WHERE { GRAPH mg:audit { ?s a mg:Record } }").exits(0);
    shelve(&desk, "new", &[""]);
    desk.ok(&["migrate", "records"]);
    assert_eq!(desk.types(), types(&[("box:1", "txt")]));
}

#[test]
fn a_faulty_update_changes_nothing() {
    let desk = boxed(&[""]);
    for (faulty, complaint) in [
        ("INSERT DATA { :box:9 dcterms:title 'A' }", "box:9> is not a record of the workspace"),
        ("INSERT DATA { :box:1 dcterms:type resourceTypes:imj }", "which is not a resource type"),
        ("INSERT DATA { :box:1 dcterms:creator [] }", "a blank node"),
        ("INSERT DATA { GRAPH mg:audit { :box:1 mg:title 'A' } }", "only the default graph"),
        ("CLEAR ALL", "may only INSERT and DELETE"),
        ("INSERT DATA { :box:1 }", "fix.ru:3: this is not valid SPARQL"),
    ] {
        let sparql = format!("PREFIX : <{BASE}>\nINSERT DATA {{ :box:1 dcterms:type resourceTypes:txt }} ;\n{faulty}");
        update(&desk, &sparql).exits(2).says(complaint);
    }
    assert_eq!(codes(&desk), "");
}

#[test]
fn each_sample_update_does_what_it_says() {
    let desk = sample();
    layout::write(&desk, "export", &layout::inline_export(&[Object::collection("top:1"), Object::new("top:2")]));
    desk.ok(&["migrate", "export"]);
    let expected = [
        ("mark-collections.ru", ("top:1", "col")),
        ("retype.ru", ("vanvactor:3", "aud")),
        ("type-by-title.ru", ("volvoices:4", "car")),
    ];
    let samples = std::fs::read_dir(project("queries/fixes")).unwrap().map(|entry| entry.unwrap().path());
    assert_eq!(samples.filter(|path| path.extension().unwrap() == "ru").count(), expected.len());
    for (name, change) in expected {
        let mut after = desk.types();
        after.extend(types(&[change]));
        desk.ok(&["fix", "apply", &project(&format!("queries/fixes/{name}"))]).says("changed 1 record");
        assert_eq!(desk.types(), after);
    }
}
