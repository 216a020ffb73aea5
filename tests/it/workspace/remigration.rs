//! What a workspace keeps, and what a later `migrate` changes in it.

use std::fs;

use crate::support::desk::{Desk, Run, column, mods, typed, types};

const EVERYTHING: &str = "SELECT * { { ?s ?p ?o } UNION { GRAPH ?g { ?s ?p ?o } } }";

fn two_records() -> Desk {
    let desk = Desk::new();
    desk.write("in/a_1.xml", typed("text")).write("in/a_2.xml", mods("")).write("d.toml", "a = 'still image'");
    desk
}

#[test]
fn migrating_again_changes_nothing() {
    let desk = two_records();
    desk.write("in/broken.xml", "<mods><note></mods>").write("in/notes.txt", "To do");
    let state = || {
        desk.run(&["migrate", "in", "--defaults", "d.toml"]).exits(1);
        (desk.ok(&["export"]).stdout, desk.ok(&["query", EVERYTHING, "--format", "csv"]).lines())
    };
    assert_eq!(state(), state());
}

#[test]
fn a_changed_record_leaves_no_old_triple() {
    let desk = Desk::new();
    let old =
        r#"<titleInfo><title>Old title</title></titleInfo><typeOfResource collection="yes">Video</typeOfResource>"#;
    desk.write("in/a_1.xml", mods(old)).ok(&["migrate", "in", "--mapping", "full"]);
    desk.write("in/a_1.xml", typed("text")).ok(&["migrate", "in"]);
    desk.ok(&["migrate", "in", "--mapping", "full", "-w", "fresh"]);
    let everything = |workspace| desk.ok(&["query", EVERYTHING, "--format", "csv", "-w", workspace]).lines();
    assert_eq!(everything("modsgraph-workspace"), everything("fresh"));
    assert_eq!(desk.types(), types(&[("a:1", "txt")]));
}

#[test]
fn new_defaults_apply_without_the_source_files() {
    let desk = two_records();
    desk.write("in/letters/b.xml", mods("")).ok(&["migrate", "in", "--defaults", "d.toml"]);
    fs::remove_dir_all(desk.path("in")).unwrap();
    desk.write("d.toml", "letters = 'text'").ok(&["migrate", "--defaults", "d.toml"]);
    assert_eq!(desk.types(), types(&[("a:1", "txt"), ("b", "txt")]));
    assert_eq!(desk.report("vanished"), []);
}

#[test]
fn new_defaults_apply_to_the_records_of_earlier_sources_too() {
    let desk = two_records();
    desk.write("more/a_3.xml", mods("")).ok(&["migrate", "in"]);
    desk.ok(&["migrate", "more", "--defaults", "d.toml"]);
    assert_eq!(desk.types(), types(&[("a:1", "txt"), ("a:2", "img"), ("a:3", "img")]));
}

#[test]
fn base_iri_mapping_and_defaults_are_remembered_by_content() {
    let desk = two_records();
    desk.write("m.toml", fs::read(crate::support::desk::project("mappings/dc.toml")).unwrap());
    desk.ok(&["migrate", "in", "--defaults", "d.toml", "--mapping", "m.toml", "--base-iri", "urn:library:"]);
    fs::remove_file(desk.path("m.toml")).unwrap();
    desk.write("d.toml", "a = 'cartographic'").write("more/a_3.xml", mods("")).ok(&["migrate", "more"]);
    let triple = |(id, value)| format!("<urn:library:{id}> <http://purl.org/dc/elements/1.1/type> \"{value}\" .");
    let expected = [("a:1", "text"), ("a:2", "still image"), ("a:3", "still image")].map(triple);
    assert_eq!(desk.ok(&["export", "--format", "ntriples"]).lines(), expected.into());
}

#[test]
fn a_run_that_cannot_start_leaves_the_settings_as_they_were() {
    let desk = two_records();
    desk.ok(&["migrate", "in", "--defaults", "d.toml"]);
    desk.write("other.toml", "a = 'cartographic'").run(&["migrate", "typo", "--defaults", "other.toml"]).exits(2);
    desk.run(&["migrate", "--defaults", "other.toml", "--mapping", "typo"]).exits(2);
    desk.ok(&["migrate"]);
    assert_eq!(desk.types()["a:2"], "img");
}

#[test]
fn a_record_not_seen_again_is_listed_as_vanished_and_only_prune_removes_it() {
    let desk = two_records();
    desk.write("in-other/b_1.xml", typed("text")).ok(&["migrate", "in", "in-other"]);
    fs::remove_file(desk.path("in/a_1.xml")).unwrap();
    desk.ok(&["migrate", "in"]).says("vanished");
    let vanished = desk.report("vanished");
    assert_eq!((column(&vanished, "id"), column(&vanished, "source")), (vec!["a:1"], vec!["in/a_1.xml"]));
    assert_eq!(desk.types(), types(&[("a:1", "txt"), ("b:1", "txt")]));
    desk.ok(&["migrate", "in", "--prune"]);
    assert_eq!((desk.types(), desk.report("vanished")), (types(&[("b:1", "txt")]), vec![]));
}

#[test]
fn a_vanished_record_that_returns_is_no_longer_listed() {
    let desk = two_records();
    desk.ok(&["migrate", "in"]);
    fs::rename(desk.path("in/a_1.xml"), desk.path("a_1.xml")).unwrap();
    desk.ok(&["migrate", "in"]);
    desk.ok(&["migrate", "a_1.xml"]);
    assert_eq!(desk.report("vanished"), []);
}

#[test]
fn reading_a_part_of_a_source_makes_nothing_vanish() {
    let desk = two_records();
    desk.ok(&["migrate", "in"]);
    desk.ok(&["migrate", "in/a_2.xml", "--prune"]);
    assert_eq!((desk.types(), desk.report("vanished")), (types(&[("a:1", "txt")]), vec![]));
}

#[test]
fn a_source_that_has_become_empty_prunes_nothing() {
    let desk = two_records();
    desk.ok(&["migrate", "in"]);
    fs::remove_dir_all(desk.path("in")).unwrap();
    fs::create_dir(desk.path("in")).unwrap();
    desk.run(&["migrate", "in", "--prune"]).exits(2);
    assert_eq!(desk.types(), types(&[("a:1", "txt")]));
}

#[test]
fn a_record_whose_file_breaks_is_kept_and_its_rejection_ends_when_it_is_mended() {
    let desk = two_records();
    desk.ok(&["migrate", "in"]);
    desk.write("in/a_1.xml", "<mods><note></mods>").run(&["migrate", "in", "--prune"]).exits(1);
    assert_eq!((desk.types(), desk.report("rejected").len()), (types(&[("a:1", "txt")]), 1));
    desk.write("in/a_1.xml", typed("cartographic")).ok(&["migrate", "in"]);
    assert_eq!((desk.types(), desk.report("rejected")), (types(&[("a:1", "car")]), vec![]));
}

#[test]
fn the_workspace_is_named_before_or_after_the_command_or_by_the_environment() {
    let desk = two_records();
    desk.ok(&["-w", "ours", "migrate", "in"]);
    let after = desk.ok(&["export", "--format", "ntriples", "--workspace", "ours"]);
    let by_environment = Run::of(desk.command(&["export", "--format", "ntriples"]).env("MODSGRAPH_WORKSPACE", "ours"));
    assert_eq!([after.types(), by_environment.types()], [types(&[("a:1", "txt")]), types(&[("a:1", "txt")])]);
    assert!(!desk.path("modsgraph-workspace").exists());
}

#[test]
fn without_a_workspace_a_command_says_to_migrate_and_makes_none() {
    let desk = Desk::new();
    for command in
        [&["migrate"][..], &["export"], &["report", "types"], &["query", "ASK {}"], &["check"], &["explain", "a"]]
    {
        desk.run(command).exits(2).says("migrate");
        assert!(!desk.path("modsgraph-workspace").exists(), "{command:?}");
    }
}

#[test]
fn a_workspace_can_be_moved() {
    let desk = two_records();
    desk.ok(&["migrate", "in", "-w", "old"]);
    fs::rename(desk.path("old"), desk.path("modsgraph-workspace")).unwrap();
    assert_eq!(desk.types(), types(&[("a:1", "txt")]));
}

#[test]
fn saved_pages_apply_their_deletions_in_order() {
    let page = |status: &str, content: &str| {
        format!("<record><header {status}><identifier>oai:site:a_1</identifier></header>{content}</record>")
    };
    let (desk, present) = (Desk::new(), page("", &format!("<metadata>{}</metadata>", typed("text"))));
    desk.write("in/1.xml", &present).write("in/2.xml", page("status='deleted'", ""));
    assert_eq!(desk.ok(&["convert", "in", "--format", "ntriples"]).says("1 deleted").types(), types(&[]));
    desk.write("in/3.xml", &present).ok(&["migrate", "in"]);
    assert_eq!(desk.types(), types(&[("a:1", "txt")]));
}

#[test]
fn an_object_counts_once_as_new_whatever_describes_it_and_in_whichever_order() {
    let object = |pid: &str, dublin_core: &str| {
        format!(
            r#"<digitalObject xmlns="info:fedora/fedora-system:def/foxml#" PID="{pid}"><datastream ID="DC" CONTROL_GROUP="X">
            <datastreamVersion ID="DC.0" MIMETYPE="text/xml"><xmlContent><dc xmlns="http://www.openarchives.org/OAI/2.0/oai_dc/"
            xmlns:dc="http://purl.org/dc/elements/1.1/">{dublin_core}</dc></xmlContent></datastreamVersion></datastream></digitalObject>"#
        )
    };
    let (desk, creator) = (Desk::new(), "<dc:creator>Lind, Per</dc:creator>");
    for (number, dublin_core) in [(1, ""), (2, creator), (3, creator)] {
        desk.write(&format!("in/a{number}.xml"), object(&format!("maps:{number}"), dublin_core));
    }
    for id in ["maps:1", "maps:2"] {
        let record = crate::support::desk::mods(&format!(r#"<identifier type="pid">{id}</identifier>"#));
        desk.write(&format!("in/{}.xml", id.replace(':', "_")), record);
    }
    desk.ok(&["migrate", "in"]).says("3 records in modsgraph-workspace (3 new)");
    desk.write("in/a3.xml", object("maps:3", "<dc:creator>Vale, Ona</dc:creator>"));
    desk.ok(&["migrate", "in/a3.xml"]).says("(1 changed)");
}
