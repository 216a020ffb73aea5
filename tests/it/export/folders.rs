//! Writing into a folder that the user made.
#![cfg(unix)]

use std::fs::{self, File, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt};

use crate::support::desk::{Desk, Run};
use crate::support::islandora::{Object, layout};

const COMMANDS: [&[&str]; 2] = [&["export", "--format", "mods", "-o"], &["package", "--for", "rdf"]];

fn migrated() -> Desk {
    let desk = Desk::new();
    layout::write(&desk, "in", &layout::crud(&[Object::text("a:1")]));
    desk.ok(&["migrate", "in"]);
    fs::create_dir(desk.path("out")).unwrap();
    desk
}

#[test]
fn the_folder_stays_the_same_one_with_its_permissions_also_as_the_working_folder() {
    for command in COMMANDS {
        let desk = migrated();
        fs::set_permissions(desk.path("out"), Permissions::from_mode(0o700)).unwrap();
        let before = fs::metadata(desk.path("out")).unwrap();
        desk.ok(&[command, &["out"]].concat());
        let mut within = desk.command(&[command, &[".", "-w", "../modsgraph-workspace"]].concat());
        Run::of(within.current_dir(desk.path("out"))).exits(0);
        let after = fs::metadata(desk.path("out")).unwrap();
        // A mount point cannot be replaced by another folder.
        assert_eq!((after.ino(), after.mode() & 0o777), (before.ino(), 0o700));
        assert!(desk.path("out/a_1_MODS.xml").exists() || desk.path("out/bagit.txt").exists());
    }
}

#[test]
fn a_second_run_into_the_same_folder_is_refused() {
    for command in COMMANDS {
        let desk = migrated();
        desk.ok(&[command, &["out"]].concat());
        let lock = File::open(desk.path("out")).unwrap();
        lock.lock().unwrap();
        desk.run(&[command, &["out"]].concat()).exits(2).says("another command is writing");
    }
}

#[test]
fn an_export_of_release_0_2_is_known_by_the_list_beside_it() {
    let desk = migrated();
    desk.ok(&["export", "--format", "mods", "-o", "in/corrected"]);
    fs::rename(desk.path("in/corrected/.modsgraph-export"), desk.path("in/.corrected.modsgraph")).unwrap();
    desk.ok(&["migrate", "in"]).says("1 migrated, 0 copies");
    desk.ok(&["export", "--format", "mods", "-o", "in/corrected"]);
    assert!(!desk.path("in/.corrected.modsgraph").exists());
}
