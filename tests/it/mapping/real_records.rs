//! The mappings `full`, `linked` and `utk`, and the platforms' CSV, on real records.

use std::collections::BTreeSet;
use std::process::{Command, Stdio};

use crate::support::desk::{BASE, Desk, Run, project, real};
use serde::Deserialize;

#[derive(Deserialize)]
struct Example {
    name: String,
    mods: String,
    expected: BTreeSet<String>,
}

#[test]
#[ignore = "needs the real records"]
fn utk_gives_what_tennessee_publishes_for_each_of_its_examples() {
    let examples = std::fs::read_to_string(real("utk-mapping-examples.json")).unwrap();
    let examples: Vec<Example> = serde_json::from_str(&examples).unwrap();
    let desk = Desk::new();
    for example in &examples {
        desk.write(&format!("examples/{}.xml", example.name), &example.mods);
    }
    let run = desk.ok(&["convert", "examples", "--id", "path", "--mapping", "utk", "--format", "ntriples"]);
    for Example { name, expected, .. } in &examples {
        let subject = format!("<{BASE}{name}> ");
        let statements = run.stdout.lines().filter_map(|line| line.strip_prefix(&subject)?.strip_suffix(" ."));
        assert_eq!(&statements.map(str::to_owned).collect::<BTreeSet<_>>(), expected, "{name}");
    }
    assert_eq!(examples.len(), 101);
}

/// What `tests/python/whole_record.py` counts.
#[derive(Debug, Deserialize)]
struct Counts {
    leaves: u64,
    leaves_kept: u64,
    linked: u64,
    linked_kept: u64,
    with_title: u64,
    titled: u64,
    with_host: u64,
    hosted: u64,
    dates: u64,
    dates_read: u64,
    full_triples: u64,
    full_notes: u64,
    linked_triples: u64,
    linked_notes: u64,
    refused_edtf: Vec<String>,
    mixed_predicates: Vec<String>,
}

#[test]
#[ignore = "needs the real records, and Python with lxml and edtf"]
fn the_whole_record_arrives_with_its_words_its_title_and_sound_dates() {
    let [utk, libraries, _] = ["utk", "libraries", "more-libraries"].map(|folder| {
        let arguments = [&project("tests/python/whole_record.py"), env!("CARGO_BIN_EXE_modsgraph"), &real(folder)];
        let printed = Command::new("python3").args(arguments).stderr(Stdio::inherit()).output().unwrap().stdout;
        println!("{folder}: {}", String::from_utf8_lossy(&printed));
        let counts: Counts = serde_json::from_slice(&printed).unwrap();
        assert!(100 * counts.leaves_kept >= 99 * counts.leaves && 1000 * counts.linked_kept >= 998 * counts.linked);
        assert_eq!((counts.titled, counts.hosted), (counts.with_title, counts.with_host));
        // In the last set most authors have affiliations, for which `full` has only a note.
        let most_notes = if folder == "more-libraries" { 22 } else { 15 };
        assert!(100 * counts.full_notes <= most_notes * counts.full_triples);
        assert!(20 * counts.linked_notes <= counts.linked_triples);
        assert!(counts.refused_edtf.is_empty() && counts.mixed_predicates.is_empty());
        counts
    });
    assert!(100 * (utk.dates_read + libraries.dates_read) >= 97 * (utk.dates + libraries.dates));
}

/// Whether pySHACL finds that the graph has the shapes of `linked`, and its report.
fn conforms(desk: &Desk, file: &str) -> (bool, String) {
    let mut pyshacl = Command::new("pyshacl");
    let output =
        pyshacl.args(["--shacl", &project("mappings/linked.shacl.ttl")]).arg(desk.path(file)).output().unwrap();
    let report = String::from_utf8(output.stdout).unwrap();
    assert!(report.contains("Conforms: "), "{}", String::from_utf8_lossy(&output.stderr));
    (output.status.success(), report)
}

#[test]
#[ignore = "needs the real records, and pySHACL"]
fn linked_has_its_shapes_on_the_real_records() {
    let desk = Desk::new();
    for folder in ["libraries", "more-libraries", "utk"] {
        desk.run(&["convert", &real(folder), "--id", "path", "--mapping", "linked", "-o", "graph.nt"]);
        assert!(desk.read("graph.nt").lines().count() > if folder == "more-libraries" { 20_000 } else { 100_000 });
        let (is_sound, report) = conforms(&desk, "graph.nt");
        assert!(is_sound, "{folder}: {}", report.lines().take(40).collect::<Vec<_>>().join("\n"));
    }
}

#[test]
#[ignore = "needs pySHACL"]
fn a_broken_graph_does_not_have_the_shapes_of_linked() {
    let desk = Desk::new();
    let convert = |mapping| {
        desk.ok(&["convert", &project("examples/repository/roth"), "--mapping", mapping, "--format", "ntriples"]).stdout
    };
    let sound = convert("linked");
    assert!(conforms(desk.write("graph.nt", &sound), "graph.nt").0);
    let without = |text: &str| Vec::from_iter(sound.lines().filter(|line| !line.contains(text))).join("\n");
    let untyped_dates = sound.replace("^^<http://id.loc.gov/datatypes/edtf/EDTF>", "");
    for broken in
        [without("#label>"), without("models#Object>"), without("bibframe/agent>"), untyped_dates, convert("full")]
    {
        assert!(!conforms(desk.write("graph.nt", broken), "graph.nt").0);
    }
}

fn migrated(mapping: &str) -> Desk {
    let desk = Desk::new();
    desk.ok(&["migrate", &real("utk"), &real("mods"), "--mapping", mapping]);
    desk
}

#[test]
#[ignore = "needs the real records, and rapper"]
fn full_leaves_only_what_it_drops_on_purpose_and_rapper_reads_every_triple() {
    let desk = migrated("full");
    let rows = desk.report("unmapped");
    assert!(!rows.is_empty());
    for row in rows.iter().filter(|row| !row["path"].contains('@')) {
        assert_eq!(row["status"], "dropped", "{row:?}");
    }
    let triples = desk.ok(&["export", "--format", "ntriples"]).stdout.lines().count();
    desk.ok(&["export", "-o", "all.ttl"]);
    Run::of(Command::new("rapper").args(["--count", "--input", "turtle"]).arg(desk.path("all.ttl")))
        .exits(0)
        .says(&format!("returned {triples} triples"));
}

#[test]
#[ignore = "needs the real records"]
fn every_record_has_a_row_and_every_predicate_a_column() {
    for mapping in ["full", "linked", "utk"] {
        let desk = migrated(mapping);
        for (format, id) in [("workbench", "id"), ("bulkrax", "source_identifier")] {
            let run = desk.ok(&["export", "--format", format]);
            assert!(!run.stderr.contains("no column"), "{mapping}: {}", run.stderr);
            let rows = run.rows();
            assert_eq!(rows.iter().map(|row| &row[id]).collect::<BTreeSet<_>>().len(), 8764 + 21);
            assert!(rows.iter().all(|row| !row["title"].is_empty()));
        }
    }
}
