//! Every release must open these whole. A fixture is never made again, and no expectation here is weakened.
//!
//! Format 1 holds files, a CRUD export, FOXML, MARC and an unfinished OAI-PMH harvest; defaults, a mapping and a report of
//! its owner's; two fixes and an undone one; and restricted, rejected, skipped and vanished inputs.
//! Format 2 adds files, policies, a source with its own `--id`, value fixes and a rejected suggestion.
//! Format 3 adds every kind of rule, a sheet of records, exclusions, `--make-public`, fixes of ids that are positions, an
//! object with only Dublin Core, and an authority's index.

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

fn format_3() -> Desk {
    let desk = Desk::new();
    unpack(&desk, "format-3");
    let index = fs::read(project("tests/fixtures/format-3/subjects.index")).unwrap();
    desk.write("modsgraph-workspace/authorities/subjects.index", index);
    desk
}

#[test]
fn format_3_opens_whole_also_when_all_that_is_derived_is_made_again() {
    let (desk, expected) = (format_3(), fs::read_to_string(project("tests/fixtures/format-3/export.nt")).unwrap());
    for _ in 0..2 {
        assert_eq!(export(&desk), expected.lines().map(str::to_owned).collect());
        desk.ok(&["export"]).says("1 restricted record").says("3 excluded records").says("2 private texts");
        let reports: [(&str, &str, &[&str]); 4] = [
            ("excluded", "id", &["gsmrc:8", "gsmrc:81", "gsmrc:82"]),
            ("rejected", "file", &["in/maps/broken.xml"]),
            ("stale-fixes", "id", &["maps:9"]),
            ("links", "value", &["Footbridges", "Hiking", "Trail huts", "hiking"]),
        ];
        for (report, name, cells) in reports {
            assert_eq!(column(&desk.report(report), name), cells, "{report}");
        }
        let fixes = desk.ok(&["fix", "list", "--format", "csv"]).rows();
        assert_eq!(column(&fixes, "records_now"), ["2", "1", "3", "1", "1", "1", "0"]);
        assert!(desk.ok(&["export", "--format", "workbench"]).stdout.contains("field_maker"));
        let connection = rusqlite::Connection::open(desk.path(FILE)).unwrap();
        connection.execute("DELETE FROM setting WHERE name = 'audits'", []).unwrap();
    }
}

#[test]
fn format_3_keeps_its_waiting_rule_and_gives_back_its_fixes() {
    let desk = format_3();
    let has = |text: &str| export(&desk).iter().any(|triple| triple.contains(text));
    desk.write("later.xml", crate::support::desk::mods(r#"<identifier type="pid">maps:9</identifier>"#));
    desk.ok(&["migrate", "later.xml"]);
    assert!(has("Of a later harvest"));
    (1..=6).for_each(|fix| drop(desk.ok(&["fix", "undo", &fix.to_string()])));
    assert!(["plans", "Marsh [scan]", "\"Ford\"", "gsmrc:81"].into_iter().all(has));
    assert!(!["Of a later harvest", "Surveyed twice", "1 sheet"].into_iter().any(has));
}
