//! A collection holds the same records for every command, and for a rule.

use crate::support::browser::{Site, rows};
use crate::support::desk::{Desk, column};
use crate::support::islandora::{Object, layout, staff_only};
use crate::values::{apply, shown};

const HELD: [&str; 5] = ["set:books", "set:rare", "t:1", "t:2", "t:3"];
const RULE: &str = "field,value,collection,new_value\nnote,(new),set:books,Shelved\n";

fn shelf() -> Desk {
    let objects = [
        Object::collection("set:books"),
        Object::collection("set:rare").within("set:books"),
        Object::new("t:1").model("islandora:bookCModel").within("set:books"),
        Object::page("t:2", "t:1", "1"),
        Object::new("t:3").within("set:rare"),
        Object::new("t:4"),
    ];
    let desk = Desk::new();
    layout::write(&desk, "in", &layout::archive_export(&objects));
    desk.ok(&["migrate", "in", "--mapping", "full"]);
    desk
}

fn noted(desk: &Desk, more: &[&str]) -> Vec<String> {
    let rows = shown(desk, &[&["records", "--field", "note"], more].concat(), &["id", "note"]);
    rows.iter().filter_map(|row| row.strip_suffix(" / Shelved")).map(str::to_owned).collect()
}

#[test]
fn reports_the_site_and_rules_take_what_an_export_takes() {
    let desk = shelf();
    let exported = desk.ok(&["export", "--collection", "set:books", "--format", "ntriples"]).lines();
    let subjects =
        exported.iter().filter_map(|line| line.strip_prefix("<https://example.org/objects/")?.split('>').next());
    assert_eq!(Vec::from_iter(std::collections::BTreeSet::from_iter(subjects)), HELD);
    assert_eq!(shown(&desk, &["missing-type", "--collection", "set:books"], &["id"]), HELD);
    let listed = rows(&Site::of(&desk).page("/records?collection=set:books"));
    assert_eq!(Vec::from_iter(listed.iter().map(|row| row.split(' ').next().unwrap())), HELD);
    assert_eq!(
        shown(&desk, &["coverage"], &["collection", "records"]),
        ["set / 1", "set:books / 3", "set:rare / 1", "t / 1"]
    );
    apply(&desk, RULE).exits(0);
    assert_eq!(noted(&desk, &[]), HELD);
}

#[test]
fn a_rule_reaches_a_page_that_is_harvested_before_its_book() {
    let desk = shelf();
    apply(&desk, "field,value,collection,new_value\ntypeOfResource,(missing),set:books,text\n").exits(0);
    for (folder, object) in
        [("pages", Object::page("t:6", "t:5", "1")), ("books", Object::new("t:5").within("set:rare"))]
    {
        layout::write(&desk, folder, &layout::archive_export(&[object]));
        desk.ok(&["migrate", folder]);
    }
    assert_eq!(column(&desk.report("missing-type"), "id"), ["t:4"]);
}

#[test]
fn a_rule_of_an_earlier_release_keeps_its_reach_through_save_and_replay() {
    let desk = shelf();
    apply(&desk, RULE).exits(0);
    let database = rusqlite::Connection::open(desk.path("modsgraph-workspace/workspace.sqlite")).unwrap();
    database.execute("UPDATE value_fix SET rules = json_remove(rules, '$[0].reaches_descendants')", []).unwrap();
    assert_eq!(noted(&desk, &[]), ["set:rare", "t:1"]);
    desk.ok(&["save", "job"]);
    desk.ok(&["replay", "job", "-w", "again"]);
    assert_eq!(noted(&desk, &["-w", "again"]), ["set:rare", "t:1"]);
}

#[test]
fn a_page_does_not_name_the_withheld_collection_of_its_book() {
    let objects = [
        Object::collection("set:hushed").policy(&staff_only()),
        Object::new("t:1").within("set:hushed"),
        Object::page("t:2", "t:1", "1"),
    ];
    let desk = Desk::new();
    layout::write(&desk, "in", &layout::archive_export(&objects));
    desk.ok(&["migrate", "in"]);
    let page = desk.ok(&["report", "missing-type", "--format", "html"]).stdout;
    assert!(page.contains("t:2") && !page.contains("hushed"), "{page}");
}
