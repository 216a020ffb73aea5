//! The same command again: after a kill, a full disk, or a change.

use std::fs;

use super::files::{fedora, is_for_original};
use super::*;
use crate::support::islandora::staff_only;
use crate::support::scripted_server::Server;

fn two_scans() -> Desk {
    let desk = migrated(&layout::crud(&[scan("lab:1"), scan("lab:2")]));
    package(&desk, "workbench", &[]).exits(0).says("copied 2 files");
    desk
}

#[test]
fn after_a_kill_the_folder_is_no_bag_and_only_what_is_lacking_is_fetched() {
    let objects = [scan("lab:1"), scan("lab:2")];
    let (desk, server) = (Desk::new(), Server::start(fedora(&objects)));
    desk.ok(&["migrate", "--fedora", &server.url("/fedora")]);
    let mut script = fedora(&objects);
    server.play(
        move |request| if is_for_original(request, "lab:2") { script(request).stalled() } else { script(request) },
    );
    let mut child = desk.command(&["package", "out", "--for", "bulkrax", "--quiet"]).spawn().unwrap();
    let first = desk.path("out/data/files/lab_1_OBJ.tif");
    crate::support::deadline::in_time(move || {
        while !first.exists() {
            std::thread::sleep(std::time::Duration::from_millis(20));
        }
    });
    package(&desk, "bulkrax", &[]).exits(2).says("another command is writing");
    child.kill().unwrap();
    child.wait().unwrap();
    assert!(!desk.path("out/bagit.txt").exists());

    server.play(fedora(&objects));
    package(&desk, "bulkrax", &[]).exits(0).says("copied 1 file");
    assert!(!server.requests().iter().any(|request| is_for_original(request, "lab:1")));
    assert_eq!(names_of_files(&desk).len(), 2);
    assert_valid_bag(&desk);
}

#[cfg(unix)]
#[test]
fn a_disk_that_takes_no_more_stops_the_run_and_the_next_finishes_it() {
    let large = Object::text("lab:2").file("OBJ", &TIFF.repeat(200_000));
    let desk = migrated(&layout::crud(&[scan("lab:1"), large]));
    let arguments = ["package", "out", "--for", "rdf", "--threads", "1"];
    crate::support::generated::run_after(&desk, "trap '' XFSZ && ulimit -f 1000", &arguments)
        .exits(2)
        .says("cannot write");
    assert!(!desk.path("out/bagit.txt").exists());
    desk.ok(&arguments).says("copied 1 file");
    assert_valid_bag(&desk);
}

#[test]
fn a_fix_changes_the_sheet_and_copies_nothing() {
    let desk = two_scans();
    desk.write("fix.csv", "id,type\nlab:2,cartographic\n").ok(&["fix", "apply", "fix.csv"]);
    package(&desk, "workbench", &[]).exits(0).says("copied 0 files");
    assert!(sheet(&desk, "data/metadata.csv")[1]["field_resource_type"].ends_with("/car"));
    assert_valid_bag(&desk);
}

#[test]
fn another_platform_keeps_the_files_and_none_of_the_old_sheets() {
    let desk = two_scans();
    package(&desk, "rdf", &[]).exits(0).says("copied 0 files");
    assert!(!desk.path("out/data/metadata.csv").exists() && !desk.path("out-set-aside").exists());
    assert_valid_bag(&desk);
}

#[test]
fn what_has_since_been_withheld_leaves_without_a_trace() {
    let desk = two_scans();
    desk.write("in/lab_2_POLICY.xml", staff_only()).ok(&["migrate", "in"]);
    package(&desk, "workbench", &[]).exits(0).says("removed 1 file");
    assert_nowhere(&desk, &["lab:2", "lab_2"]);
    assert_valid_bag(&desk);
}

#[test]
fn a_sound_copy_outlives_its_source() {
    let desk = two_scans();
    fs::remove_file(desk.path("in/lab_2_OBJ.tiff")).unwrap();
    package(&desk, "workbench", &[]).exits(0);
    fs::remove_dir_all(desk.path("in")).unwrap();
    package(&desk, "workbench", &[]).exits(0);
    assert_eq!(account(&desk, "lab:2", "OBJ", &["status"]), "copied");
    assert_eq!(names_of_files(&desk).len(), 2);
    assert_valid_bag(&desk);
}

#[test]
fn a_copy_leaves_once_a_harvest_has_seen_its_datastream_purged() {
    let desk = two_scans();
    fs::remove_file(desk.path("in/lab_2_OBJ.tiff")).unwrap();
    package(&desk, "workbench", &["--dry-run"]).says("in has changed since its harvest");
    desk.ok(&["migrate", "in"]);
    let run = package(&desk, "workbench", &[]).exits(0).says("moved 1 file");
    assert!(!run.stderr.contains("has changed"), "{}", run.stderr);
    assert_eq!(names_of_files(&desk), ["lab_1_OBJ.tif"]);
    assert_valid_bag(&desk);
}

#[test]
fn a_withheld_copy_whose_source_has_gone_is_set_aside_with_whatever_is_not_ours() {
    let desk = two_scans();
    fs::remove_file(desk.path("in/lab_2_OBJ.tiff")).unwrap();
    desk.write("in/lab_2_POLICY.xml", staff_only()).write("out/data/notes.txt", "mine").ok(&["migrate", "in"]);
    package(&desk, "workbench", &[]).exits(0).says("moved 2 files");
    assert_eq!([desk.read("out-set-aside/lab_2_OBJ.tif"), desk.read("out-set-aside/notes.txt")], [TIFF, "mine"]);
    assert_nowhere(&desk, &["lab:2", "lab_2"]);
    assert_valid_bag(&desk);
}

#[test]
fn a_copy_that_was_damaged_or_has_a_newer_source_is_made_again() {
    let (desk, newer) = (two_scans(), format!("{TIFF}, made again"));
    desk.write("out/data/files/lab_1_OBJ.tif", "damaged").write("in/lab_2_OBJ.tiff", &newer).ok(&["migrate", "in"]);
    package(&desk, "workbench", &[]).exits(0).says("copied 2 files");
    assert_eq!(["1", "2"].map(|own| desk.read(&format!("out/data/files/lab_{own}_OBJ.tif"))), [TIFF, &newer]);
    assert_valid_bag(&desk);
}

#[test]
fn a_copy_leaves_when_only_the_mods_of_its_object_is_left() {
    let (desk, record) = (Desk::new(), mods(""));
    desk.write("in/lab_1_MODS.xml", &record).write("in/lab_1_OBJ.tif", TIFF);
    desk.ok(&["migrate", "in"]);
    package(&desk, "rdf", &[]).exits(0);
    // MODS from elsewhere says nothing of these files.
    desk.write("mended/lab_1_MODS.xml", &record).ok(&["migrate", "mended"]);
    package(&desk, "rdf", &[]).exits(0);
    assert_eq!(names_of_files(&desk), ["lab_1_OBJ.tif"]);
    fs::remove_file(desk.path("in/lab_1_OBJ.tif")).unwrap();
    desk.ok(&["migrate", "in"]);
    package(&desk, "rdf", &[]).exits(0).says("moved 1 file");
    assert!(names_of_files(&desk).is_empty());
    assert_valid_bag(&desk);
}
