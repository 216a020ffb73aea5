//! A workspace in which release 0.2 made its known mistakes, and what the upgrade and the next harvest make of them.
//!
//! The fixture's folder `in` is its source. Fix 1 gave four records their types, and fix 2 took the mark off a staff note.

use std::path::Path;

use super::released::{FILE, unpack};
use crate::support::desk::{Desk, project, types};
use crate::support::generated::files_below;
use crate::support::islandora::ids;

const FIXTURE: &str = "format-2-faults";

/// With its source, which has moved to this desk.
fn lay_out_moved(desk: &Desk) {
    unpack(desk, FIXTURE);
    for (name, content) in files_below(Path::new(&project(&format!("tests/fixtures/{FIXTURE}/in")))) {
        desk.write(&format!("in/{}", name.display()), content);
    }
}

/// As if it had been made on this desk.
fn lay_out(desk: &Desk) {
    lay_out_moved(desk);
    let here = desk.path("").canonicalize().unwrap().to_string_lossy().replace('\\', "/");
    let connection = rusqlite::Connection::open(desk.path(FILE)).unwrap();
    for table in ["record", "unused", "source"] {
        let update = format!("UPDATE {table} SET origin = replace(origin, '/srv/library', ?)");
        assert!(connection.execute(&update, [&here]).unwrap() > 0);
    }
}

fn as_left_by_0_2() -> Desk {
    let desk = Desk::new();
    lay_out(&desk);
    desk
}

#[track_caller]
fn assert_upgraded(desk: &Desk) {
    let run = desk.ok(&["export", "--format", "ntriples"]);
    assert!(!run.stdout.contains("cheaply") && !run.stdout.contains("gift-of"), "{}", run.stdout);
    assert_eq!(run.types(), types(&[("7", "txt"), ("gifts-2", "car"), ("list-1", "img"), ("wrapped-2", "img")]));
    assert_eq!(ids(desk, "missing-type"), ["gifts-1", "lab:3", "letter", "list-2", "wrapped-1"]);
}

#[test]
fn the_upgrade_closes_what_was_private_and_names_the_fix_that_had_opened_it() {
    let desk = as_left_by_0_2();
    desk.ok(&["export"]).says("fix 2 (labels.csv) made private text public").says("2 records got a new id");
    assert_upgraded(&desk);
    assert!(!desk.ok(&["export"]).stderr.contains("fix 2"));
}

#[test]
#[cfg(unix)]
fn a_kill_at_any_moment_of_the_upgrade_loses_nothing() {
    let desk = as_left_by_0_2();
    let reset = || {
        std::fs::remove_dir_all(desk.path("modsgraph-workspace")).unwrap();
        lay_out(&desk);
    };
    super::interruptions::kill_throughout(&desk, &["fix", "list"], reset, || assert_upgraded(&desk));
}

#[test]
fn the_next_harvest_corrects_the_ids_with_their_fixes_and_brings_the_original_back() {
    let desk = as_left_by_0_2();
    let titled = |title| {
        format!(r#"<mods xmlns="http://www.loc.gov/mods/v3"><titleInfo><title>{title}</title></titleInfo></mods>"#)
    };
    desk.write("in/list.xml", ["Sketch", "Ballad", "Ferry"].map(titled).concat());
    desk.ok(&["migrate", "in"]).says("5 with a new id");
    assert_eq!(desk.types(), types(&[("almanac", "txt"), ("gifts-2", "car"), ("lab:2", "img"), ("list-3", "img")]));
    assert_eq!(ids(&desk, "missing-type"), ["gifts-1", "lab:1", "lab:3", "letter", "list-1", "list-2"]);
    assert!(ids(&desk, "vanished").is_empty());
    assert!(desk.ok(&["explain", "letter", "--xml"]).stdout.contains("<title>Letter<"));
}

#[test]
fn a_source_that_has_moved_is_recognised_and_gives_the_original_back_whichever_command_comes_first() {
    for is_status_first in [false, true] {
        let desk = Desk::new();
        lay_out_moved(&desk);
        if is_status_first {
            desk.ok(&["status"]);
        }
        desk.ok(&["migrate", "in"]).says("it is taken to have moved there").says("12 records in");
        assert!(desk.ok(&["explain", "letter", "--xml"]).stdout.contains("<title>Letter<"));
    }
}
