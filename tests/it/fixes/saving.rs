//! `save` and `replay`

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::support::desk::{Desk, mods, project};
use crate::support::generated::files_below;
use crate::support::islandora::oai::Provider;
use crate::support::islandora::texts;
use crate::support::scripted_server::{Reply, Server};
use crate::values::{apply, boxed, topic};
use crate::workspace::released::unpack;

/// Every export that a fix could show in.
fn exports(desk: &Desk) -> [String; 3] {
    let export = |flags: &[&str]| desk.ok(&[&["export"], flags].concat()).stdout;
    export(&["--format", "mods", "-o", "out", "--include-private"]);
    [
        export(&[]),
        export(&["--format", "workbench"]),
        format!("{:?}", Vec::from_iter(files_below(&desk.path("out")).into_values())),
    ]
}

/// Another folder with copies of these, where the saved job is replayed.
fn colleague(desk: &Desk, folders: &[&str]) -> Desk {
    let other = Desk::new();
    for folder in folders {
        for (name, content) in files_below(&desk.path(folder)) {
            other.write(
                &format!("{folder}/{}", name.strip_prefix(desk.path(folder)).unwrap_or(&name).display()),
                content,
            );
        }
    }
    other
}

#[test]
fn settings_sources_authorities_and_rejections_come_along_as_the_workspace_has_them() {
    let desk = Desk::new();
    desk.write("in/a/x.xml", mods(&(topic("Water mills") + "<identifier>A-1</identifier>")))
        .write("in/b/y.xml", mods("<note>n/a</note>"));
    desk.write("in/b/old/z.xml", mods("<note>z</note>"))
        .write("in/list.csv", std::fs::read(project("examples/subjects.csv")).unwrap());
    desk.write("maps/base.toml", "extends = 'full'\n[[rule]]\nselect = 'note'\npredicate = 'dcterms:source'\n");
    desk.write("maps/own/m.toml", "extends = '../base.toml'").write("defaults.csv", "views,still image\nb,false\n");
    desk.write("mine/queries/reports/all.rq", "SELECT * { ?s ?p ?o }");
    let settings = [
        "--mapping",
        "maps/own/m.toml",
        "--defaults",
        "defaults.csv",
        "--base-iri",
        "https://x.example/",
        "--custom",
        "mine",
    ];
    desk.ok(&[&["migrate", "in/a", "--id", "identifier", "--collection", "views"], &settings[..]].concat());
    desk.ok(&["migrate", "in/b"]);
    desk.ok(&["remove", "in/b/old"]);
    desk.ok(&["authority", "add", "in/list.csv"]);
    let site = crate::support::browser::Site::of(&desk);
    site.press(&site.page("/value-suggestions"), "Reject: n/a");
    desk.write("maps/base.toml", "an edit that was never taken in").ok(&["save", "job"]);
    let other = colleague(&desk, &["in", "job"]);
    other.ok(&["replay", "job"]).says("on the same records as were saved");
    assert_eq!(exports(&other), exports(&desk));
    assert_eq!([other.report("all"), other.report("value-suggestions")], [desk.report("all"), Vec::new()]);
    assert!(other.ok(&["authority", "list"]).stdout.contains("list"));
    other.ok(&["save", "job"]).says("0 files written");
    other.run(&["replay", "job"]).exits(2).says("there is a workspace");
}

#[test]
fn one_more_fix_is_one_more_file_and_no_other_file_in_the_folder_is_touched() {
    let desk = boxed(&[&topic("A")]);
    apply(&desk, "field,value,new_value\nsubject/topic,A,B\n").exits(0);
    desk.write("job/README.md", "ours").ok(&["save", "job"]);
    apply(&desk, "id,type\nbox:1,text\n").exits(0);
    desk.ok(&["save", "job"]).says("1 file written");
    assert_eq!(desk.read("job/fixes/0001-sheet.csv"), "field,value,new_value\nsubject/topic,A,B\n");
    desk.ok(&["fix", "undo", "1"]);
    desk.ok(&["save", "job"]).says("fixes/0001-sheet.csv");
    assert_eq!(files_below(&desk.path("job")).len(), 3);
    desk.write("theirs/fixes/0002-sheet.csv", "theirs")
        .run(&["save", "theirs"])
        .exits(2)
        .says("which `save` did not write");
}

#[test]
fn on_a_changed_source_it_names_what_no_longer_fits_and_goes_on() {
    let desk = boxed(&[&(topic("Mils") + &topic("Wiers")), "<note>a</note>"]);
    apply(&desk, "field,value,new_value\nsubject/topic,Mils,Mills\nsubject/topic,Wiers,Weirs\n").exits(0);
    apply(&desk, "id,type\nbox:2,text\n").exits(0);
    desk.ok(&["save", "job"]);
    let other = colleague(&desk, &["job"]);
    other.run(&["replay", "job"]).exits(2).says("the source in is not there");
    other.write("final/box_1_MODS.xml", mods(&(topic("Mills") + &topic("Wiers"))));
    other
        .ok(&["replay", "job", "final", "--quiet"])
        .says("fixes/0001-sheet.csv: this rule matches nothing: changes subject/topic \"Mils\" to \"Mills\"")
        .says("fixes/0002-sheet.csv: box:2: the record is no longer in the workspace")
        .says("2 records then, and 1 now");
    assert!(other.ok(&["export"]).stdout.contains("Weirs"));
    assert_eq!(other.ok(&["fix", "list", "--format", "csv"]).rows()[0]["records"], "1");
}

#[test]
fn a_server_is_harvested_again_and_its_password_is_not_saved() {
    let (desk, server) = (Desk::new(), Server::start(Provider::of(&texts(3)).script()));
    let mut migrate = desk.command(&["migrate", "--oai", &server.url("/oai2"), "--user", "ona"]);
    crate::support::desk::Run::of(migrate.env("MODSGRAPH_PASSWORD", "hunter2")).exits(0);
    desk.ok(&["save", "job"]);
    assert!(!desk.read("job/modsgraph.toml").contains("hunter2"));
    let other = colleague(&desk, &["job"]);
    other.ok(&["replay", "job"]);
    assert_eq!(exports(&other), exports(&desk));
}

#[test]
fn make_public_is_remembered_and_so_is_a_rule_that_made_an_id_private() {
    let desk = Desk::new();
    desk.write("in/a.xml", mods("<identifier>secret-1</identifier><note type='private'>Ames</note>"));
    desk.ok(&["migrate", "in", "--mapping", "full", "--id", "identifier"]);
    desk.write("open.csv", "field,value,new_value\nnote/@type,private,(remove)\n").ok(&[
        "fix",
        "apply",
        "open.csv",
        "--make-public",
    ]);
    apply(&desk, "id,field,value,new_value\nsecret-1,identifier/@type,(new),private\n").exits(0);
    desk.ok(&["save", "job"]).says("keep this folder within the library");
    let other = colleague(&desk, &["in", "job"]);
    other.ok(&["replay", "job"]);
    assert_eq!(exports(&other), exports(&desk));
    assert!(exports(&other)[0].contains("Ames") && !exports(&other)[0].contains("secret"));
    assert_eq!(other.report("stale-fixes").len(), 0);
    other.ok(&["save", "job"]).says("0 files written");
    other.ok(&["migrate", "in", "--id", "identifier", "--full"]);
    assert_eq!(exports(&other), exports(&desk));
}

#[test]
fn the_rules_of_format_2_keep_their_literal_text() {
    let desk = boxed(&[
        "<note>(any)</note><note>\\a</note><note>b</note><name type='personal'><namePart>Al</namePart></name>",
    ]);
    apply(&desk, "field,value,new_value\nnote,b,c\n").exits(0);
    let rule = |field: &str, value: &str, new: &str| serde_json::json!({"field": field, "value": value, "iri": null, "collections": [], "new_value": {"Texts": [new]}, "new_iri": "Keep", "new_kind": null});
    let rules = serde_json::json!([
        rule("note", "(any)", "May-23"),
        rule("note", "\\a", "\\(new)"),
        rule("name/@type", "personal", "person")
    ]);
    let database = rusqlite::Connection::open(desk.path("modsgraph-workspace/workspace.sqlite")).unwrap();
    database.execute("UPDATE value_fix SET rules = ?", [rules.to_string()]).unwrap();
    desk.ok(&["save", "job"]);
    let other = colleague(&desk, &["in", "job"]);
    other.ok(&["replay", "job"]);
    let expected =
        "<note>May-23</note><note>\\(new)</note><note>b</note><name type=\"person\"><namePart>Al</namePart></name>";
    assert_eq!([&desk, &other].map(|desk| crate::values::corrected(desk, 1)), [expected; 2]);
}

#[test]
fn the_workspaces_of_both_releases_can_be_saved() {
    for fixture in ["format-1", "format-2"] {
        let desk = Desk::new();
        unpack(&desk, fixture);
        desk.ok(&["save", "job"]).says("2 fixes");
    }
}

#[test]
fn a_save_that_did_not_finish_is_not_replayed() {
    let desk = boxed(&[&topic("A")]);
    desk.ok(&["save", "job"]);
    desk.write("job/.modsgraph-drafts/0", "id,exclude\nbox:1,a test\n");
    desk.run(&["replay", "job", "-w", "new"]).exits(2).says("a save did not finish");
    assert!(!desk.path("new").exists());
    desk.ok(&["save", "job"]);
    desk.ok(&["replay", "job", "-w", "new"]);
}

#[test]
fn a_save_that_failed_half_way_is_not_replayed() {
    let desk = boxed(&[&topic("A")]);
    desk.ok(&["save", "job"]);
    apply(&desk, "field,value,new_value\nsubject/topic,A,B\n").exits(0);
    apply(&desk, "id,exclude\nbox:1,a test\n").exits(0);
    let in_the_way = desk.path("job/fixes/0002-sheet.csv");
    std::fs::create_dir_all(&in_the_way).unwrap();
    assert_ne!(desk.run(&["save", "job"]).says("cannot write").code, Some(0));
    std::fs::remove_dir(in_the_way).unwrap();
    desk.run(&["replay", "job", "-w", "new"]).exits(2).says("a save did not finish");
    desk.ok(&["save", "job"]);
    desk.ok(&["replay", "job", "-w", "new"]).says("2 fixes");
}

#[test]
fn a_replay_that_did_not_finish_is_not_saved_over_its_job() {
    let (desk, server) = (Desk::new(), Server::start(Provider::of(&texts(3)).script()));
    desk.ok(&["migrate", "--oai", &server.url("/oai2")]);
    desk.ok(&["save", "job"]);
    server.play(|_| Reply::new(404, "moved away"));
    let before = files_below(&desk.path("job"));
    desk.run(&["replay", "job", "-w", "new"]).exits(2);
    desk.run(&["save", "job", "-w", "new"]).exits(2).says("run the same `replay` again first");
    assert!(files_below(&desk.path("job")) == before);
    desk.ok(&["save", "elsewhere", "-w", "new"]).says("did not finish");
}

/// Each may be refused, or change nothing, by the time that its turn comes.
const FIXES: [(&str, &str); 12] = [
    ("a.csv", "field,value,new_value\nsubject/topic,A,B\n"),
    ("a.csv", "field,value,iri,new_iri\nsubject/topic,B,,http://example.org/b\n"),
    ("a.csv", "id,field,value,new_field\nbox:1,subject/topic,(any),genre\n"),
    ("a.csv", "field,pattern,new_value\nsubject/topic,(.)$, $1|'-x\n"),
    ("a.csv", "where,field,value,new_value\ngenre,note,(new),\"One.\n\nTwo.\"\n"),
    ("a.csv", "id,subject/topic\nbox:2,C|\\(missing)\n"),
    ("a.csv", "id,type\nbox:1,cartographic\nbox:2,text\n"),
    ("a.csv", "id,type\nbox:1,still image|manuscript\n"),
    ("a.csv", "id,exclude\nbox:3,a test\n"),
    ("a.csv", "field,value,new_value\ntypeOfResource,(any),moving image\n"),
    ("a.ru", "DELETE { ?r dcterms:subject ?o } INSERT { ?r dcterms:spatial ?o } WHERE { ?r dcterms:subject ?o }"),
    ("a.rq", "SELECT ?id (?collection AS ?abstract) { GRAPH mg:audit { ?r mg:id ?id ; mg:collection ?collection } }"),
];

proptest! {
    #![proptest_config(Config { cases: 16, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn any_run_of_fixes_and_undos_replays_to_the_same_export(steps in vec(0..FIXES.len() + 4, 4..12)) {
        let desk = boxed(&[&(topic("A") + "<typeOfResource>text</typeOfResource>"), &(topic("A") + &topic("B")), &topic("B")]);
        for step in steps {
            match FIXES.get(step) {
                Some((name, text)) => desk.write(name, text).run(&["fix", "apply", name, "--skip-unmatched"]).exits(0),
                None => desk.run(&["fix", "undo", &(step + 1 - FIXES.len()).to_string()]),
            };
        }
        desk.ok(&["save", "job"]);
        let other = colleague(&desk, &["in", "job"]);
        other.ok(&["replay", "job"]);
        prop_assert_eq!(exports(&other), exports(&desk));
        prop_assert_eq!(other.report("stale-fixes"), desk.report("stale-fixes"));
    }
}
