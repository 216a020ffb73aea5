//! A command that is killed, interrupted, out of disk or in another's way leaves the last good state and a way on.
#![cfg(unix)]

use std::collections::BTreeMap;
use std::fs;
use std::io::Write;
use std::os::unix::process::ExitStatusExt;
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::time::Instant;

use crate::support::deadline::{in_time, output_of};
use crate::support::desk::{Desk, Run};
use crate::support::generated::{TEXT, collection, files_below, numbered, run_after};

const RECORDS: usize = 600;
const KILLS: u64 = 8;
const WORKSPACE: &str = "modsgraph-workspace";
/// No file may grow past a few kilobytes, and a write that tries fails as on a full disk.
const FULL_DISK: &str = "trap '' XFSZ && ulimit -f 80";

/// A workspace with one fix, a newer state of its source in `new.xml`, and a sheet that retypes every record.
fn prepared() -> Desk {
    let desk = Desk::new();
    let titled = |number, value: &str| {
        numbered(number, &format!("<titleInfo><title>Letter {number}</title></titleInfo>{value}"))
    };
    desk.write("all.xml", collection(0..RECORDS, |number| titled(number, TEXT))).ok(&["migrate", "all.xml"]);
    desk.write("first.csv", "id,type\nbox:7,cartographic\n").ok(&["fix", "apply", "first.csv"]);
    desk.write(
        "all.xml",
        collection(100..RECORDS + 100, |number| titled(number, "<typeOfResource>still image</typeOfResource>")),
    );
    desk.write(
        "sheet.csv",
        (0..RECORDS).fold("id,type\n".to_owned(), |rows, number| rows + &format!("box:{number},moving image\n")),
    );
    desk.write("defaults.toml", "box = \"text\"");
    desk.write("values.csv", "field,value,new_value\ntypeOfResource,text,cartographic\n");
    desk
}

/// What a user can see of the workspace, from both its records and its store.
fn state(desk: &Desk) -> (String, String, usize) {
    let fixes = desk.ok(&["fix", "list"]).stdout.lines().count();
    (desk.ok(&["export", "--format", "ntriples"]).stdout, desk.ok(&["report", "types"]).stdout, fixes)
}

fn spawn(mut command: Command) -> Child {
    command.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap()
}

/// Kills a command at seeded moments of the time that it takes, and calls `check` after each. `reset` comes before each run.
pub fn kill_throughout(desk: &Desk, arguments: &[&str], reset: impl Fn(), check: impl Fn()) {
    kill_command_throughout(|| desk.command(arguments), reset, check);
}

/// As [`kill_throughout`], for a command that needs more than its arguments.
pub fn kill_command_throughout(command: impl Fn() -> Command, reset: impl Fn(), check: impl Fn()) {
    reset();
    let start = Instant::now();
    Run::of(&mut command()).exits(0);
    let whole = start.elapsed();
    let mut seed = 1_u64;
    for slot in 0..KILLS {
        seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        reset();
        let mut child = spawn(command());
        std::thread::sleep(whole.mul_f64((slot * 100 + (seed >> 33) % 100) as f64 / (KILLS * 100) as f64));
        child.kill().unwrap();
        output_of(child);
        check();
    }
}

/// Makes a folder hold just these files, as [`files_below`] gave them.
pub(super) fn restore(desk: &Desk, folder: &str, files: &BTreeMap<PathBuf, Vec<u8>>) {
    if desk.path(folder).exists() {
        fs::remove_dir_all(desk.path(folder)).unwrap();
    }
    for (name, content) in files {
        desk.write(&format!("{folder}/{}", name.display()), content);
    }
}

/// A killed command has done all of its work or none, and does it when it is given again.
pub(super) fn assert_all_or_nothing(desk: &Desk, arguments: &[&str]) {
    let (saved, before) = (files_below(&desk.path(WORKSPACE)), state(desk));
    desk.ok(arguments);
    let after = state(desk);
    assert!(before != after);
    let reset = || restore(desk, WORKSPACE, &saved);
    kill_throughout(desk, arguments, reset, || {
        let mut left = state(desk);
        if left == before {
            desk.ok(arguments);
            left = state(desk);
        }
        assert!(left == after, "the workspace is in neither state:\n{}", left.1);
    });
}

#[test]
fn a_killed_migrate_changes_everything_or_nothing() {
    assert_all_or_nothing(&prepared(), &["migrate", "all.xml", "--prune"]);
}

#[test]
fn a_killed_change_of_mapping_changes_everything_or_nothing() {
    assert_all_or_nothing(&prepared(), &["migrate", "--mapping", "dc", "--base-iri", "https://example.org/other/"]);
}

#[test]
fn a_killed_fix_is_applied_whole_or_not_at_all() {
    assert_all_or_nothing(&prepared(), &["fix", "apply", "sheet.csv"]);
}

#[test]
fn a_killed_value_fix_is_applied_whole_or_not_at_all() {
    assert_all_or_nothing(&prepared(), &["fix", "apply", "values.csv"]);
}

#[test]
fn a_killed_remove_takes_out_everything_or_nothing() {
    assert_all_or_nothing(&prepared(), &["remove", "all.xml"]);
}

#[test]
fn a_killed_export_of_mods_can_be_given_again() {
    let (desk, arguments) = (prepared(), ["export", "--format", "mods", "-o", "out"]);
    kill_throughout(
        &desk,
        &arguments,
        || (),
        || {
            desk.ok(&arguments);
            // One is the list of them.
            assert_eq!(files_below(&desk.path("out")).len(), RECORDS + 1);
        },
    );
}

#[test]
fn a_killed_first_migrate_can_be_given_again() {
    let desk = prepared();
    let expected = desk.ok(&["convert", "all.xml", "--format", "ntriples"]).types();
    let reset = || fs::remove_dir_all(desk.path(WORKSPACE)).unwrap();
    kill_throughout(&desk, &["migrate", "all.xml"], reset, || {
        desk.ok(&["migrate", "all.xml"]);
        assert!(desk.types() == expected);
    });
}

#[test]
fn a_first_migrate_that_has_not_ended_is_named_by_other_commands() {
    let desk = Desk::new();
    desk.write("w/workspace.new.drafts/workspace.sqlite", "half")
        .write("maps_1.xml", crate::support::desk::typed("text"));
    desk.run(&["status", "-w", "w"]).exits(2).says("its first `migrate` is still running, or was stopped");
    desk.ok(&["migrate", "maps_1.xml", "-w", "w"]).says("1 migrated");
    assert!(!desk.path("w/workspace.new.drafts").exists());
}

#[test]
fn a_killed_export_leaves_the_old_file_or_the_whole_new_one() {
    let desk = prepared();
    let whole = desk.ok(&["export"]).stdout;
    let reset = || fs::write(desk.path("out.ttl"), "# old").unwrap();
    kill_throughout(&desk, &["export", "-o", "out.ttl"], reset, || {
        let left = desk.read("out.ttl");
        assert!(left == "# old" || left == whole, "{} of {} bytes", left.len(), whole.len());
    });
}

fn names(desk: &Desk) -> Vec<String> {
    let mut names: Vec<_> =
        fs::read_dir(desk.path("")).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

#[test]
fn a_full_disk_leaves_the_workspace_as_it_was_and_says_what_to_do() {
    for arguments in [&["migrate", "all.xml", "--mapping", "full"][..], &["fix", "apply", "sheet.csv"]] {
        let desk = prepared();
        let before = state(&desk);
        run_after(&desk, FULL_DISK, arguments).exits(2).says("disk space");
        assert!(state(&desk) == before, "{arguments:?}");
        desk.ok(arguments);
    }
}

#[test]
fn a_first_migrate_on_a_full_disk_can_be_given_again() {
    let desk = prepared();
    for blocks in [0, 8, 80] {
        fs::remove_dir_all(desk.path(WORKSPACE)).unwrap();
        run_after(&desk, &format!("trap '' XFSZ && ulimit -f {blocks}"), &["migrate", "all.xml"]).exits(2);
        desk.ok(&["migrate", "all.xml"]);
        assert_eq!(desk.types().len(), RECORDS);
    }
}

#[test]
fn a_full_disk_leaves_the_old_output_and_no_litter() {
    let desk = prepared();
    let before = names(desk.write("out.nt", "# old"));
    for arguments in [
        &["export", "-o", "out.nt"][..],
        &["convert", "all.xml", "-o", "out.nt"],
        &["query", "CONSTRUCT WHERE { ?s ?p ?o }", "-o", "out.nt"],
    ] {
        let unwritten = if cfg!(feature = "rocksdb") && arguments[0] == "query" { "the store" } else { "out.nt" };
        run_after(&desk, FULL_DISK, arguments).exits(2).says(unwritten).says("disk space");
        assert_eq!((desk.read("out.nt").as_str(), &names(&desk)), ("# old", &before), "{arguments:?}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn standard_output_on_a_full_disk_is_an_error_however_short_the_output() {
    let desk = prepared();
    let commands: [&[&str]; 9] = [
        &["export"],
        &["convert", "all.xml"],
        &["report", "types"],
        &["query", "ASK {}"],
        &["explain", "box:7"],
        &["fix", "list"],
        &["crosswalk", "text", "--from", "mods", "--to", "loc"],
        &["completions", "bash"],
        &["man"],
    ];
    for arguments in commands {
        let full = fs::File::options().write(true).open("/dev/full").unwrap();
        let run = Run::of(desk.command(arguments).stdout(full));
        assert!(run.code == Some(2) && run.stderr.contains("disk space"), "{arguments:?} {run:?}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_log_on_a_full_disk_does_not_stop_the_work() {
    let desk = prepared();
    let full = fs::File::options().write(true).open("/dev/full").unwrap();
    Run::of(desk.command(&["migrate", "all.xml"]).stderr(full)).exits(0);
    assert_eq!(desk.types().len(), RECORDS + 100);
}

/// Starts a command that reads standard input, and returns once it is in the middle of that: more has been
/// written than any pipe holds, and the end has not come.
fn start_reading(desk: &Desk, arguments: &[&str]) -> Child {
    let mut child = spawn(desk.command(arguments));
    let padded = |number| numbered(number, TEXT) + &" ".repeat(2_000);
    in_time(move || {
        child.stdin.as_mut().unwrap().write_all((5_000..6_000).map(padded).collect::<String>().as_bytes()).unwrap();
        child
    })
}

#[test]
fn ctrl_c_leaves_the_workspace_the_old_output_and_no_litter() {
    let desk = prepared();
    let before = (state(&desk), names(desk.write("out.nt", "# old")));
    for command in ["migrate", "convert"] {
        let mut child = start_reading(&desk, &[command, "-", "-o", "out.nt"]);
        let _held_open = child.stdin.take();
        assert!(Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap().success());
        let status = output_of(child).status;
        assert!(status.code() == Some(130) || status.signal() == Some(2), "{status}");
        assert_eq!((desk.read("out.nt").as_str(), &names(&desk)), ("# old", &before.1), "{command}");
        assert!(state(&desk) == before.0);
    }
}

#[test]
fn while_one_command_writes_a_second_writer_is_refused_and_a_reader_sees_the_last_good_state() {
    let desk = prepared();
    let before = state(&desk);
    let first = start_reading(&desk, &["migrate", "-"]);
    for arguments in [&["migrate", "all.xml"][..], &["fix", "apply", "sheet.csv"], &["fix", "undo", "1"]] {
        desk.run(arguments).exits(2).says("another");
    }
    assert!(state(&desk) == before);
    assert!(output_of(first).status.success());
    assert_eq!(desk.types().len(), RECORDS + 1_000);
}

#[test]
fn of_commands_that_start_together_on_a_new_workspace_each_does_all_its_work_or_none() {
    let desk = Desk::new();
    for part in 0..4 {
        desk.write(&format!("{part}.xml"), collection(part * 50..part * 50 + 50, |number| numbered(number, TEXT)));
    }
    let children: Vec<_> = (0..4).map(|part| spawn(desk.command(&["migrate", &format!("{part}.xml")]))).collect();
    let outputs: Vec<_> = children.into_iter().map(output_of).collect();
    let (done, refused): (Vec<_>, Vec<_>) = outputs.iter().partition(|output| output.status.success());
    for output in refused {
        assert!(
            output.status.code() == Some(2) && String::from_utf8_lossy(&output.stderr).contains("another"),
            "{output:?}"
        );
    }
    assert!(!done.is_empty());
    assert_eq!(desk.types().len(), 50 * done.len());
}
