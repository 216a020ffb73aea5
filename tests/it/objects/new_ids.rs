//! Ids that were wrong, and what happens when a record gets another.

use crate::support::desk::{Desk, mods, typed, types};
use crate::support::islandora::{Object, ids, layout, staff_only};

#[test]
fn a_fedora_identifier_or_a_padded_exported_name_gives_the_pid() {
    let desk = Desk::new();
    desk.write("in/batch-7.xml", mods(r#"<identifier type="fedora">info:fedora/lab:7</identifier>"#));
    desk.write("in/other.xml", mods(r#"<identifier type="fedora">see the old site</identifier>"#));
    desk.write("in/lab_0042_MODS.xml", mods("")).write("in/0012_0001_MODS.xml", mods(""));
    desk.write("in/vol_1-a.MODS.xml", mods("")).ok(&["migrate", "in"]);
    assert_eq!(ids(&desk, "missing-type"), ["0012_0001_MODS", "lab:0042", "lab:7", "other", "vol_1-a.MODS"]);
}

#[test]
fn files_of_one_name_get_one_hint() {
    let desk = Desk::new();
    for (folder, value) in [("a", "text"), ("b", "cartographic"), ("c", "still image")] {
        desk.write(&format!("in/{folder}/top.xml"), typed(value));
    }
    assert_eq!(desk.run(&["migrate", "in"]).exits(1).stderr.matches("--id path keeps both").count(), 1);
    desk.ok(&["migrate", "in", "--id", "path"]);
    assert_eq!(desk.types(), types(&[("a/top", "txt"), ("b/top", "car"), ("c/top", "img")]));
}

#[test]
fn fixes_follow_each_change_of_id_and_no_twin_stays() {
    let desk = Desk::new();
    let record = |extra: &str| mods(&format!(r#"<identifier type="local">L-1</identifier>{extra}"#));
    desk.write("in/box/first.xml", record("")).ok(&["migrate", "in"]);
    desk.write("sheet.csv", "id,type\nfirst,text\n").ok(&["fix", "apply", "sheet.csv"]);
    for (rule, id) in [("path", "box/first"), ("identifier[@type='local']", "L-1")] {
        desk.ok(&["migrate", "in", "--id", rule]).says("1 with a new id");
        assert_eq!(desk.types(), types(&[(id, "txt")]));
    }
    desk.write("in/box/first.xml", record(r#"<identifier type="fedora">lab:1</identifier>"#));
    desk.ok(&["migrate", "in", "--id", "usual"]);
    assert_eq!(desk.types(), types(&[("lab:1", "txt")]));
    assert!(ids(&desk, "vanished").is_empty() && ids(&desk, "stale-fixes").is_empty());
    desk.ok(&["fix", "undo", "1"]);
    assert_eq!(ids(&desk, "missing-type"), ["lab:1"]);
}

#[test]
fn a_restriction_follows_the_new_id() {
    let desk = Desk::new();
    layout::write(&desk, "fedora", &layout::inline_export(&[Object::text("lab:1").policy(&staff_only())]));
    desk.write("loose/lab_1_MODS.xml", typed("text")).ok(&["migrate", "fedora"]);
    desk.ok(&["migrate", "loose", "--id", "path"]);
    assert_eq!(ids(&desk, "restricted"), ["lab_1_MODS"]);
}

#[test]
fn another_record_in_the_same_file_is_not_taken_for_the_old_one() {
    let desk = Desk::new();
    desk.write("in/a.xml", mods(r#"<identifier type="pid">lab:1</identifier>"#)).ok(&["migrate", "in"]);
    desk.write("in/a.xml", mods(r#"<identifier type="pid">lab:2</identifier>"#)).ok(&["migrate", "in"]);
    assert_eq!(ids(&desk, "vanished"), ["lab:1"]);
}

#[test]
fn an_equal_file_in_another_batch_is_not_the_one_that_is_gone() {
    let desk = Desk::new();
    desk.write("in/a/box/1.xml", mods("")).ok(&["migrate", "in", "--id", "path"]);
    desk.write("sheet.csv", "id,type\na/box/1,text\n").ok(&["fix", "apply", "sheet.csv"]);
    std::fs::remove_dir_all(desk.path("in/a")).unwrap();
    desk.write("in/b/box/1.xml", mods("")).ok(&["migrate", "in"]);
    assert_eq!((desk.types(), ids(&desk, "vanished")), (types(&[("a/box/1", "txt")]), vec!["a/box/1".into()]));
}

#[test]
fn a_record_that_its_source_named_is_not_taken_for_an_equal_one_without_a_name() {
    let desk = Desk::new();
    let all = |id| format!("<r><e {id}>{}</e><e id='a:2'>{}</e></r>", mods(""), typed("text"));
    desk.write("in/all.xml", all("id='a:1'")).ok(&["migrate", "in"]);
    desk.write("in/all.xml", all("")).ok(&["migrate", "in"]);
    assert_eq!(ids(&desk, "vanished"), ["a:1"]);
}

#[test]
fn equal_pages_of_two_books_are_never_one_object() {
    let desk = Desk::new();
    for book in ["atlas", "diary"] {
        desk.write(&format!("in/{book}/front_MODS.xml"), typed("text"));
        desk.write(&format!("in/{book}/front_OBJ.txt"), book);
    }
    for command in ["convert", "migrate"] {
        desk.run(&[command, "in"]).exits(1).says("0 copies").says("--id path keeps both");
    }
    desk.run(&["migrate", "in/diary"]).exits(1).says("the workspace has another record with the id front_MODS");
    desk.ok(&["package", "out", "--for", "rdf"]);
    assert_eq!(desk.read("out/data/files/front_MODS_OBJ.txt"), "atlas");
    desk.ok(&["migrate", "in", "--id", "path"]);
    assert_eq!(desk.types(), types(&[("atlas/front_MODS", "txt"), ("diary/front_MODS", "txt")]));
}

#[test]
fn a_copy_that_only_the_name_of_its_file_shows_is_warned_of() {
    let desk = Desk::new();
    for name in ["a/front.xml", "b/front.xml", "a/lab_1.xml", "b/lab_1.xml"] {
        desk.write(&format!("in/{name}"), typed("text"));
    }
    desk.ok(&["migrate", "in"]).says("2 copies").says("1 record had the same MODS and file name");
}
