//! Every release must open these whole. A fixture is never made again, and no expectation here is weakened.
//!
//! Format 1 holds files, a CRUD export, FOXML, MARC and an unfinished OAI-PMH harvest; defaults, a mapping and a report of
//! its owner's; two fixes and an undone one; and restricted, rejected, skipped and vanished inputs.
//! Format 2 adds files, policies, a source with its own `--id`, value fixes and a rejected suggestion.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::Read;

use crate::support::desk::{Desk, column, project};

pub(super) const FILE: &str = "modsgraph-workspace/workspace.sqlite";

pub fn unpack(desk: &Desk, fixture: &str) {
    let mut content = Vec::new();
    let packed = File::open(project(&format!("tests/fixtures/{fixture}/workspace.sqlite.gz"))).unwrap();
    flate2::read::GzDecoder::new(packed).read_to_end(&mut content).unwrap();
    desk.write(FILE, content);
}

fn format_1() -> Desk {
    let desk = Desk::new();
    unpack(&desk, "format-1");
    desk
}

fn export(desk: &Desk) -> BTreeSet<String> {
    desk.ok(&["export", "--format", "ntriples", "--include-restricted"]).lines()
}

#[track_caller]
fn assert_whole(desk: &Desk) {
    let expected = fs::read_to_string(project("tests/fixtures/format-1/export.nt")).unwrap();
    assert_eq!(export(desk), expected.lines().map(str::to_owned).collect());
    desk.ok(&["export"]).says("2 restricted records").says("did not finish");
    let reports: [(&str, &str, &[&str]); 9] = [
        ("restricted", "id", &["book:3", "film:1"]),
        ("rejected", "file", &["in/maps/broken.xml"]),
        ("skipped", "file", &["in/notes.xml"]),
        ("vanished", "id", &["maps:3"]),
        ("no-mods", "id", &["book:1"]),
        ("missing-type", "id", &["letter-2"]),
        ("defaulted", "key", &["shelf:books", "maps"]),
        ("coverage", "collection", &["book", "coins", "film", "in", "maps", "shelf:books", "shelf:songs"]),
        ("titled", "records", &["10"]),
    ];
    for (report, name, cells) in reports {
        assert_eq!(column(&desk.report(report), name), cells, "{report}");
    }
    let fixes = desk.ok(&["fix", "list", "--format", "csv"]).rows();
    assert_eq!(column(&fixes, "file"), ["sheet.csv", "retitle.ru", "slip.csv"]);
    assert_eq!(column(&fixes, "undone"), ["", "", "2026-12-21T15:34:13Z"]);
    assert!(desk.ok(&["explain", "letter-1", "--xml"]).stdout.contains("Letter 1 from &town;"));
}

#[test]
fn format_1_opens_whole() {
    assert_whole(&format_1());
}

#[test]
#[cfg(unix)]
fn format_1_opens_whole_after_a_kill_at_any_moment_of_its_upgrade() {
    let desk = format_1();
    let reset = || {
        fs::remove_dir_all(desk.path("modsgraph-workspace")).unwrap();
        unpack(&desk, "format-1");
    };
    super::interruptions::kill_throughout(&desk, &["fix", "list"], reset, || assert_whole(&desk));
}

#[test]
fn format_1_shows_its_sources_and_lets_one_be_removed() {
    let desk = format_1();
    let status = desk.ok(&["status"]).stdout;
    let maps = status.split_whitespace().find(|word| word.ends_with("/maps")).expect(&status);
    desk.ok(&["remove", maps]);
    assert!(!export(&desk).iter().any(|triple| triple.starts_with("<urn:library:maps:")));
}

#[track_caller]
fn assert_format_2_whole(desk: &Desk) {
    let expected = fs::read_to_string(project("tests/fixtures/format-2/export.nt")).unwrap();
    // Words that only name a rights statement have become the label of its IRI.
    let expected = expected.replace(
        "<urn:library:roth:100> <http://purl.org/dc/terms/rights> \"",
        "<http://rightsstatements.org/vocab/NoC-US/1.0/> <http://www.w3.org/2000/01/rdf-schema#label> \"",
    );
    assert_eq!(export(desk), expected.lines().map(str::to_owned).collect());
    assert_eq!(column(&desk.report("restricted"), "id"), ["gsmrc:8", "gsmrc:81", "gsmrc:82", "secret:1"]);
    assert_eq!(desk.report("files").iter().filter(|row| row["checksum"].starts_with("md5:")).count(), 4);
    assert_eq!(column(&desk.report("value-suggestions"), "value"), ["Footbridges; Hiking", "hiking"]);
    assert_eq!(
        column(&desk.ok(&["fix", "list", "--format", "csv"]).rows(), "file"),
        ["values.csv", "types.csv", "slip.csv"]
    );
    assert!(desk.ok(&["status"]).stdout.contains("--id path"));
}

#[test]
#[cfg(unix)]
fn format_2_opens_whole_after_a_kill_at_any_moment_of_its_upgrade() {
    let desk = Desk::new();
    unpack(&desk, "format-2");
    let reset = || {
        fs::remove_dir_all(desk.path("modsgraph-workspace")).unwrap();
        unpack(&desk, "format-2");
    };
    super::interruptions::kill_throughout(&desk, &["fix", "list"], reset, || assert_format_2_whole(&desk));
}

#[test]
fn format_2_opens_whole_also_when_all_that_is_derived_is_made_again() {
    let desk = Desk::new();
    unpack(&desk, "format-2");
    for _ in 0..2 {
        assert_format_2_whole(&desk);
        rusqlite::Connection::open(desk.path(FILE))
            .unwrap()
            .execute("DELETE FROM setting WHERE name = 'audits'", [])
            .unwrap();
    }
    desk.ok(&["fix", "undo", "1"]);
    assert!(export(&desk).iter().any(|triple| triple.contains("Feburary")));
}

#[test]
fn format_1_is_still_whole_when_all_that_is_derived_is_made_again() {
    let desk = format_1();
    let connection = rusqlite::Connection::open(desk.path(FILE)).unwrap();
    connection.execute("DELETE FROM setting WHERE name = 'audits'", []).unwrap();
    drop(connection);
    desk.ok(&["migrate"]);
    assert_whole(&desk);
}

#[test]
fn format_1_takes_new_fixes_and_gives_back_its_old_ones() {
    let desk = format_1();
    desk.write("more.csv", "id,type\nletter-2,text\n").ok(&["fix", "apply", "more.csv"]).says("Fix 4");
    desk.ok(&["fix", "undo", "1"]);
    desk.ok(&["fix", "undo", "2"]);
    assert_eq!(column(&desk.report("missing-type"), "id"), ["letter-1", "maps:2"]);
    assert!(export(&desk).contains(r#"<urn:library:maps:1> <http://purl.org/dc/terms/title> "Harbour" ."#));
}

#[test]
fn format_1_says_that_it_judged_by_the_old_rule_until_its_records_are_harvested_again() {
    let desk = format_1();
    for command in [&["export"][..], &["export", "--format", "workbench"], &["report", "--format", "html"]] {
        desk.ok(command).says("were judged by the old rule");
    }
    let connection = rusqlite::Connection::open(desk.path(FILE)).unwrap();
    let mut select = connection.prepare("SELECT id FROM record").unwrap();
    for (number, id) in select.query_map([], |row| row.get::<_, String>(0)).unwrap().map(Result::unwrap).enumerate() {
        let record = crate::support::desk::mods(&format!(r#"<identifier type="pid">{id}</identifier>"#));
        desk.write(&format!("again/{number}.xml"), record);
    }
    desk.ok(&["migrate", "again"]);
    assert!(!desk.ok(&["export"]).says("2 restricted records").stderr.contains("old rule"));
}
