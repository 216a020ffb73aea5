//! A kill at any moment of `fix`, `save`, `replay` or `package` loses nothing, and the same command then does the work.
#![cfg(unix)]

use std::collections::BTreeMap;
use std::path::PathBuf;

use super::interruptions::{assert_all_or_nothing, kill_throughout, restore};
use crate::support::desk::{Desk, mods};
use crate::support::generated::files_below;

const RECORDS: usize = 120;
const FIXES: [&str; 4] = ["rules.csv", "records.csv", "abstracts.rq", "exclusions.csv"];

type Files = BTreeMap<PathBuf, Vec<u8>>;

/// A workspace of records that have a file each, and a fix of each kind that is yet to be applied.
fn harvested() -> Desk {
    let desk = Desk::new();
    for number in 0..RECORDS {
        let title = format!("<titleInfo><title>Letter {number}</title></titleInfo>");
        let record = mods(&format!("{title}<subject><topic>Mils</topic></subject><note>old</note>"));
        desk.write(&format!("in/box_{number}_MODS.xml"), record);
        desk.write(&format!("in/box_{number}_OBJ.pdf"), format!("%PDF-1.4 letter {number}"));
    }
    desk.ok(&["migrate", "in", "--mapping", "full"]);
    let sheet = |heading: &str, step: usize, cell: &str| {
        (0..RECORDS).step_by(step).fold(format!("{heading}\n"), |rows, number| rows + &format!("box:{number},{cell}\n"))
    };
    let query = "SELECT ?id (?collection AS ?abstract) { GRAPH mg:audit { ?r mg:id ?id ; mg:collection ?collection } }";
    desk.write("rules.csv", "field,value,new_value\nsubject/topic,Mils,Mills\n");
    desk.write("records.csv", sheet("id,note", 2, "new"));
    desk.write("abstracts.rq", query);
    desk.write("exclusions.csv", sheet("id,exclude", 7, "a test"));
    desk
}

fn fixed() -> Desk {
    let desk = harvested();
    desk.ok(&[&["fix", "apply"][..], &FIXES[..]].concat());
    desk
}

#[test]
fn a_killed_sheet_of_records_is_applied_whole_or_not_at_all() {
    assert_all_or_nothing(&harvested(), &["fix", "apply", "records.csv"]);
}

#[test]
fn a_killed_query_is_applied_whole_or_not_at_all() {
    assert_all_or_nothing(&harvested(), &["fix", "apply", "abstracts.rq"]);
}

#[test]
fn a_killed_exclusion_takes_all_its_records_or_none() {
    assert_all_or_nothing(&harvested(), &["fix", "apply", "exclusions.csv"]);
}

#[test]
fn of_several_files_a_kill_leaves_all_applied_or_none() {
    assert_all_or_nothing(&harvested(), &[&["fix", "apply"][..], &FIXES[..]].concat());
}

#[test]
fn a_killed_fix_show_leaves_the_old_file_or_the_whole_new_one() {
    let (desk, arguments) = (fixed(), ["fix", "show", "2", "-o", "shown.csv"]);
    let whole = desk.ok(&["fix", "show", "2", "--format", "csv"]).stdout;
    let reset = || _ = desk.write("shown.csv", "old");
    kill_throughout(&desk, &arguments, reset, || {
        let left = desk.read("shown.csv");
        assert!(left == "old" || left == whole, "{left}");
        desk.ok(&arguments);
        assert_eq!(desk.read("shown.csv"), whole);
    });
}

/// The folder is as it was, or as it should be, or else `replay` refuses it.
fn assert_save_survives_kills(desk: &Desk) {
    let job = || files_below(&desk.path("job"));
    let before = job();
    desk.ok(&["save", "job"]);
    let after = job();
    assert!(before != after && after[&PathBuf::from("README.md")] == b"ours");
    let reset = || restore(desk, "job", &before);
    kill_throughout(desk, &["save", "job"], reset, || {
        if job() != before && job() != after {
            desk.run(&["replay", "job", "-w", "new"]).exits(2).says("a save did not finish");
        }
        desk.ok(&["save", "job"]);
        assert!(job() == after && !desk.path("job/.modsgraph-drafts").exists());
    });
}

#[test]
fn a_killed_first_save_can_be_given_again() {
    assert_save_survives_kills(fixed().write("job/README.md", "ours"));
}

#[test]
fn a_killed_save_over_an_earlier_one_is_never_taken_for_a_whole_one() {
    let desk = harvested();
    desk.write("ours.toml", "extends = 'full'").ok(&["migrate", "--mapping", "ours.toml"]);
    desk.ok(&["fix", "apply", "rules.csv"]);
    desk.write("job/README.md", "ours").ok(&["save", "job"]);
    desk.ok(&["fix", "undo", "1"]);
    desk.ok(&["migrate", "--mapping", "full"]);
    desk.ok(&[&["fix", "apply"][..], &FIXES[1..]].concat());
    assert_save_survives_kills(&desk);
}

#[test]
fn a_killed_replay_never_lacks_an_exclusion_and_says_that_it_did_not_finish() {
    let (desk, arguments) = (fixed(), ["replay", "job", "-w", "new"]);
    desk.ok(&["save", "job"]);
    let (job, whole) = (files_below(&desk.path("job")), desk.ok(&["export", "--format", "ntriples"]).stdout);
    assert!(whole.contains("box:8>") && !whole.contains("box:7>"));
    let export = || desk.run(&["export", "--format", "ntriples", "-w", "new"]);
    let reset = || restore(&desk, "new", &Files::new());
    kill_throughout(&desk, &arguments, reset, || {
        let left = export();
        assert!(!left.stdout.contains("box:7>"));
        if left.code != Some(0) || left.stderr.contains("the replay did not finish") {
            desk.ok(&arguments);
        }
        assert!(export().exits(0).stdout == whole);
        assert!(files_below(&desk.path("job")) == job);
    });
}

/// The files of a package that do not tell when it was made.
fn timeless_files(desk: &Desk) -> Files {
    let mut files = files_below(&desk.path("out"));
    files.retain(|name, _| name.starts_with("data") || name.extension().is_some_and(|end| end == "csv"));
    files
}

/// The folder is a whole package, the old or the new, or else `verify` refuses it.
fn assert_package_survives_kills(desk: &Desk, arguments: &[&str], before: &Files) {
    let (nodes, old) = (desk.read("nodes.csv"), (!before.is_empty()).then(|| timeless_files(desk)));
    desk.ok(arguments);
    let after = timeless_files(desk);
    assert!(after.contains_key(&PathBuf::from("values.csv")) && old.as_ref() != Some(&after));
    let reset = || restore(desk, "out", before);
    kill_throughout(desk, arguments, reset, || {
        if desk.path("out/bagit.txt").exists() {
            desk.ok(&["verify", "out"]);
            assert!(timeless_files(desk) == after || Some(timeless_files(desk)) == old);
        } else {
            desk.run(&["verify", "out"]).exits(2);
        }
        desk.ok(arguments);
        desk.ok(&["verify", "out"]);
        assert!(timeless_files(desk) == after && desk.read("out/summary.html").contains("</html>"));
        assert_eq!(desk.read("nodes.csv"), nodes);
    });
}

#[test]
fn a_killed_batch_is_finished_with_its_receipt_whether_it_is_new_or_brought_up_to_date() {
    let (desk, arguments) = (harvested(), ["package", "out", "--for", "workbench", "--nodes", "nodes.csv"]);
    desk.write("nodes.csv", "id,node\nbox:1,11\nbox:2,12\n");
    assert_package_survives_kills(&desk, &arguments, &Files::new());
    desk.ok(&["fix", "apply", "rules.csv", "exclusions.csv"]);
    assert_package_survives_kills(&desk, &arguments, &files_below(&desk.path("out")));
}
