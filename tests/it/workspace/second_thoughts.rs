//! The second run: `status`, `remove`, changed settings and moved sources.

use std::fs;
use std::time::{Duration, SystemTime};

use crate::support::collections::{fix, update};
use crate::support::desk::{Desk, mods, typed, types};
use crate::support::islandora::{Object, ids, layout, staff_only};

/// `maps:1` to `maps:3` with no type, and `songs:1`.
fn two_sources() -> Desk {
    let desk = Desk::new();
    (1..=3)
        .for_each(|number| _ = desk.write(&format!("maps/maps_{number}.xml"), mods(&format!("<note>{number}</note>"))));
    desk.write("songs/songs_1.xml", typed("notated music")).write("defaults.toml", "maps = 'cartographic'\n");
    desk.ok(&["migrate", "maps", "songs", "--defaults", "defaults.toml"]);
    desk
}

/// The words of the line of `status` that starts so.
#[track_caller]
fn status(desk: &Desk, start: &str) -> String {
    let shown = desk.ok(&["status"]).stdout;
    let line = shown
        .lines()
        .find(|line| line.trim().starts_with(start))
        .unwrap_or_else(|| panic!("{start} is not in:\n{shown}"));
    line.split_whitespace().collect::<Vec<_>>().join(" ")
}

#[test]
fn status_shows_sources_settings_and_fixes_and_what_has_changed_or_gone() {
    let desk = two_sources();
    fix(&desk, "maps:1,text\n").exits(0);
    assert!(
        status(&desk, "maps").starts_with("maps 3 objects harvested 20")
            && status(&desk, "maps").ends_with("unchanged")
    );
    assert_eq!(status(&desk, "defaults"), "defaults defaults.toml unchanged");
    assert_eq!(status(&desk, "4 records"), "4 records (types: 1 stated, 2 default, 1 fixed)");
    assert!(status(&desk, "1 applied").contains("fix 1") && status(&desk, "modsgraph package").contains("files"));

    let edited = fs::File::options().append(true).open(desk.path("maps/maps_2.xml")).unwrap();
    edited.set_modified(SystemTime::now() + Duration::from_secs(5)).unwrap();
    fs::remove_dir_all(desk.path("songs")).unwrap();
    fs::remove_file(desk.path("defaults.toml")).unwrap();
    assert!(status(&desk, "maps").ends_with("changed since") && status(&desk, "songs").ends_with("gone"));
    assert_eq!(status(&desk, "defaults"), "defaults defaults.toml gone");
}

#[test]
fn remove_takes_a_source_out_and_keeps_its_fixes_for_its_return() {
    let desk = two_sources();
    desk.write("maps2/maps_9.xml", typed("text"))
        .write("maps/broken.xml", "<mods>")
        .run(&["migrate", "maps", "maps2"])
        .exits(1);
    fix(&desk, "maps:1,text\n").exits(0);
    let before = desk.types();
    desk.ok(&["remove", "maps", "--dry-run"]).says("Would remove 3 records, which leaves 2");
    desk.run(&["remove", "songs", "mapps"]).exits(2).says("did you mean \"maps\"");
    assert_eq!(desk.types(), before);

    desk.ok(&["remove", "maps/"]).says("Removed 3 records").says("The fixes to 1 record are kept");
    assert_eq!(desk.types(), types(&[("maps:9", "txt"), ("songs:1", "not")]));
    assert_eq!((ids(&desk, "stale-fixes"), desk.report("rejected")), (vec!["maps:1".to_owned()], vec![]));
    desk.run(&["migrate", "maps"]).exits(1);
    assert_eq!(desk.types(), before);
}

#[test]
fn removing_a_restricted_book_leaves_its_pages_restricted() {
    let desk = Desk::new();
    layout::write(&desk, "books", &layout::inline_export(&[Object::text("a:1").policy(&staff_only())]));
    layout::write(&desk, "pages", &layout::inline_export(&[Object::page("a:2", "a:1", "1")]));
    desk.ok(&["migrate", "books", "pages"]);
    desk.ok(&["remove", "books"]);
    assert_eq!(ids(&desk, "restricted"), ["a:2"]);
}

#[test]
fn a_migrate_says_what_each_changed_setting_was_and_is() {
    let desk = two_sources();
    desk.write("other.toml", "maps = 'text'\n");
    desk.ok(&["migrate", "--base-iri", "urn:lib:", "--mapping", "full", "--defaults", "other.toml"])
        .says("the base IRI was https://example.org/objects/, and is now urn:lib:")
        .says("the mapping was types, and is now full")
        .says("the defaults file was defaults.toml, and is now other.toml (maps: from cartographic to text)");
    assert!(!desk.ok(&["migrate", "--mapping", "full"]).stderr.contains("changed:"));
}

#[test]
fn an_edited_file_is_named_with_the_command_that_takes_it_in() {
    let desk = two_sources();
    desk.write("own.toml", "extends = 'full'\n").ok(&["migrate", "--mapping", "own.toml"]);
    desk.write("defaults.toml", "maps = 'text'\n").write("own.toml", "extends = 'linked'\n");
    let mut elsewhere = desk.command(&["migrate", "-w", "../modsgraph-workspace"]);
    crate::support::desk::Run::of(elsewhere.current_dir(desk.path("maps"))).says("defaults.toml has been edited");
    desk.ok(&["migrate"])
        .says("`modsgraph migrate --defaults defaults.toml`")
        .says("`modsgraph migrate --mapping own.toml`");
    assert_eq!(desk.types()["maps:1"], "car");
    let taken =
        desk.ok(&["migrate", "--defaults", "defaults.toml", "--mapping", "own.toml"]).says("its edits were taken in");
    assert!(!taken.stderr.contains("has been edited"));
}

#[test]
fn the_id_rule_is_remembered_for_its_source_alone_wherever_that_moves() {
    let desk = Desk::new();
    desk.write("loose/box/a.xml", typed("text")).write("plain/b.xml", typed("text"));
    desk.ok(&["migrate", "loose", "--id", "path"]);
    desk.ok(&["migrate", "loose", "plain"]).says("--id path");
    let expected = types(&[("box/a", "txt"), ("b", "txt")]);
    assert_eq!(desk.types(), expected);
    fs::rename(desk.path("loose"), desk.path("moved")).unwrap();
    for _ in 0..2 {
        desk.ok(&["migrate", "moved"]);
        assert_eq!(desk.types(), expected);
    }
    desk.ok(&["migrate", "moved", "--id", "usual"]);
    desk.ok(&["migrate", "moved"]);
    assert_eq!(desk.types(), types(&[("a", "txt"), ("b", "txt")]));
}

#[test]
fn a_moved_source_is_known_by_its_records_and_still_shows_what_has_vanished() {
    let desk = two_sources();
    fs::rename(desk.path("maps"), desk.path("atlas")).unwrap();
    fs::remove_file(desk.path("atlas/maps_3.xml")).unwrap();
    desk.ok(&["migrate", "atlas"]).says("maps is gone, and atlas has its records");
    assert_eq!(ids(&desk, "vanished"), ["maps:3"]);
    desk.ok(&["migrate", "atlas", "--prune"]).says("1 pruned");
    assert!(!desk.ok(&["status"]).stdout.contains("gone"));
}

#[test]
fn a_copy_of_a_few_records_is_no_move() {
    let desk = two_sources();
    desk.write("sample/maps_1.xml", desk.read("maps/maps_1.xml"));
    fs::rename(desk.path("maps"), desk.path("unmounted")).unwrap();
    desk.ok(&["migrate", "sample", "--prune"]);
    assert_eq!(desk.types().len(), 4);
}

#[test]
fn a_new_base_iri_reaches_the_links_inside_fixes_and_no_other_address() {
    let desk = two_sources();
    let base = "https://example.org/objects/";
    update(&desk, &format!("INSERT DATA {{ <{base}maps:1> dcterms:relation <{base}songs:1>, <{base}about> }}"))
        .exits(0);
    desk.write("links.csv", format!("field,value,new_iri\nnote,2,{base}songs:1\n")).ok(&["fix", "apply", "links.csv"]);
    desk.ok(&["migrate", "--base-iri", "urn:lib:", "--mapping", "full"]);
    let triples = desk.ok(&["export", "--format", "nt"]).stdout;
    assert_eq!((triples.matches("> <urn:lib:songs:1> .").count(), triples.matches(base).count()), (2, 1), "{triples}");
}

#[test]
fn an_empty_source_beside_a_good_one_is_named() {
    let desk = two_sources();
    desk.write("scans/notes.txt", "none").write("songs/songs_1_OBJ.tif", "II*");
    for command in ["migrate", "convert"] {
        desk.ok(&[command, "maps", "scans", "songs/songs_1_OBJ.tif"]).says("no record was found in scans\n");
    }
}

#[test]
fn a_format_has_its_usual_short_names() {
    let desk = two_sources();
    for (short, long) in [("ttl", "turtle"), ("NT", "ntriples"), ("json-ld", "jsonld"), ("xml", "rdfxml")] {
        assert_eq!(desk.ok(&["export", "--format", short]).stdout, desk.ok(&["export", "--format", long]).stdout);
    }
    assert!(desk.ok(&["query", "ASK {}", "--format", "json"]).stdout.contains("\"answer\""));
}

#[test]
fn a_copy_that_takes_records_over_says_so() {
    let desk = two_sources();
    desk.write("sample/maps_1.xml", desk.read("maps/maps_1.xml"));
    desk.ok(&["migrate", "sample"]).says("sample has taken over 1 record from maps");
}

#[test]
fn a_copy_of_private_text_stays_withheld_when_the_record_comes_back_without_it_or_under_a_new_id() {
    let record = |elements: &str| mods(&format!("<identifier type='local'>x9</identifier>{elements}"));
    let ways: [&[&[&str]]; 2] = [&[&["remove", "in"], &["migrate", "in"]], &[&["migrate", "in", "--id", "identifier"]]];
    for commands in ways {
        let desk = Desk::new();
        desk.write("in/t_1.xml", record("<abstract>Given by Ida Ames</abstract>"));
        desk.ok(&["migrate", "in", "--mapping", "full"]);
        desk.write("copy.ru", "INSERT { ?r skos:note ?a } WHERE { ?r dcterms:abstract ?a }");
        desk.ok(&["fix", "apply", "copy.ru"]).says("1 added");
        desk.write("in/t_1.xml", record("<abstract shareable='no'>Given by Ida Ames</abstract>"));
        desk.ok(&["migrate", "in"]);
        desk.write("in/t_1.xml", record(""));
        for command in commands {
            desk.ok(command);
        }
        let triples = desk.ok(&["export", "--format", "ntriples"]).stdout;
        assert!(triples.contains("x9") && !triples.contains("Ames"), "{commands:?}");
    }
}

#[test]
fn a_removed_record_whose_id_was_chosen_takes_its_policy_along() {
    let desk = Desk::new();
    desk.write("in/x_MODS.xml", mods("<identifier>k7</identifier>")).write("in/x_POLICY.xml", staff_only());
    desk.ok(&["migrate", "in", "--id", "identifier"]);
    assert_eq!(ids(&desk, "restricted"), ["k7"]);
    desk.ok(&["remove", "in"]);
    fs::remove_file(desk.path("in/x_POLICY.xml")).unwrap();
    desk.ok(&["migrate", "in", "--id", "identifier"]);
    assert_eq!(ids(&desk, "restricted"), [""; 0]);
}

#[test]
fn what_was_removed_from_a_source_is_not_saved_once_that_has_moved_and_brought_it_back() {
    let desk = Desk::new();
    desk.write("in/a_1.xml", typed("text")).write("in/part/a_2.xml", typed("text")).ok(&["migrate", "in"]);
    desk.ok(&["remove", "in/part"]);
    fs::rename(desk.path("in"), desk.path("moved")).unwrap();
    desk.ok(&["migrate", "moved"]).says("in is gone");
    desk.ok(&["save", "saved"]);
    assert!(!desk.read("saved/modsgraph.toml").contains("in/part"));
}
