//! An excluded object leaves by no exit and no flag.

use crate::support::desk::{BASE, Desk, mods};
use crate::support::exits::{self, assert_none_has};
use crate::support::generated::files_below;
use crate::support::islandora::{Object, ids, layout, listed};
use crate::values::{apply, boxed, corrected};

fn harvested() -> Desk {
    let mut naming = Object::text("t:1").within("secret:shelf").file("OBJ", "II*\0 a scan");
    naming.mods = Some(mods("<titleInfo><title>Open</title></titleInfo><note>See secret:1</note>"));
    let page = Object::page("secret:2", "secret:1", "1").file("OBJ", "II*\0 a secret page");
    let desk = Desk::new();
    layout::write(
        &desk,
        "in",
        &layout::archive_export(&[naming, Object::collection("secret:shelf"), Object::text("secret:1"), page]),
    );
    desk.ok(&["migrate", "in", "--mapping", "full"]);
    desk
}

const SHEET: &str = "id,exclude\nsecret:1,withdrawn\nsecret:shelf,merged\nt:1,no\n";

#[test]
fn with_its_pages_in_every_harvest_until_the_fix_is_undone() {
    let desk = harvested();
    apply(&desk, SHEET).exits(0).says("excluded 3 records").says("members of an excluded collection stay: 1 record");
    desk.ok(&["migrate", "in"]).says("3 excluded records");
    for flags in [&[][..], &["--include-restricted", "--include-private"]] {
        let outputs = exits::of_workspace(&desk, flags);
        assert_none_has(&outputs, "secret");
        assert!(outputs.iter().filter(|(_, output)| output.contains("Open")).count() > 10);
    }
    let reasons = listed(&desk, "excluded", &["id", "reason"]);
    assert_eq!(
        reasons.iter().map(|row| row.rsplit(' ').next().unwrap()).collect::<Vec<_>>(),
        ["withdrawn", "secret:1", "merged"]
    );
    assert_eq!(ids(&desk, "restricted"), [""; 0]);
    assert!(desk.ok(&["explain", "secret:2"]).stdout.contains("excluded by fix 1 (part of secret:1)"));
    desk.ok(&["export", "--include-restricted"]).says("3 excluded records");
    desk.ok(&["fix", "undo", "1"]);
    assert!(desk.ok(&["export"]).stdout.contains("secret:2"));
}

#[test]
fn a_package_that_had_it_loses_it() {
    let (desk, package) = (harvested(), ["package", "bag", "--for", "workbench", "--include-restricted"]);
    let has_secret = || {
        files_below(&desk.path("bag"))
            .iter()
            .any(|(name, content)| format!("{name:?}{}", String::from_utf8_lossy(content)).contains("secret"))
    };
    desk.ok(&package);
    assert!(has_secret());
    apply(&desk, SHEET).exits(0);
    desk.ok(&package);
    assert!(!has_secret());
}

#[test]
fn it_may_stand_in_a_sheet_of_rules_or_types_but_not_in_a_rules_own_row() {
    let desk = harvested();
    apply(&desk, "id,field,value,new_value,exclude\nt:1,note,(any),a,yes\n")
        .exits(2)
        .says("exclude goes with id alone");
    desk.write("sheet.csv", "id,field,value,new_value,exclude\nt:1,note,(any),a,\nsecret:2,,,,blank\n");
    assert!(desk.ok(&["fix", "apply", "sheet.csv", "--dry-run"]).stdout.contains("# secret:2 is excluded: blank"));
    desk.ok(&["fix", "apply", "sheet.csv"]).says("changed 1 value in 1 record, and excluded 1 record");
    apply(&desk, "id,type,exclude\nt:1,cartographic,\nsecret:1,,old\n").exits(0);
    assert_eq!(ids(&desk, "excluded"), ["secret:1", "secret:2"]);
}

#[test]
fn a_link_to_its_iri_goes_however_the_xml_spells_it() {
    let desk = Desk::new();
    desk.write("in/secret.xml", mods("<note>Closed</note>"));
    desk.write("in/a.xml", mods(&format!("<note>Open</note><relatedItem xlink:href='{BASE}secret'/>")));
    desk.write("in/b.xml", mods(&format!("<note><![CDATA[{BASE}secret]]></note>")));
    desk.ok(&["migrate", "in", "--mapping", "full"]);
    apply(&desk, "id,exclude\nsecret,withdrawn\n").exits(0);
    let triples = desk.ok(&["export", "--format", "ntriples"]).stdout;
    assert!(triples.contains("Open") && !triples.contains("secret"), "{triples}");
}

#[test]
fn it_spares_a_record_of_another_batch_whose_file_has_the_same_name() {
    for (excluded, stays) in [("001", "Second"), ("box/001", "First")] {
        let desk = Desk::new();
        desk.write("a/001.xml", mods("<note>First</note>")).write("b/box/001.xml", mods("<note>Second</note>"));
        desk.ok(&["migrate", "a", "--mapping", "full"]);
        desk.ok(&["migrate", "b", "--id", "path"]);
        apply(&desk, &format!("id,exclude\n{excluded},withdrawn\n")).exits(0).says("excluded 1 record");
        assert_eq!(ids(&desk, "excluded"), [excluded]);
        assert!(desk.ok(&["export"]).stdout.contains(stays));
    }
}

#[test]
fn one_in_a_sheet_of_types_waits_for_its_record_on_request() {
    let desk = boxed(&["<note>a</note>"]);
    apply(&desk, "id,type,exclude\nbox:1,text,\nbox:2,,test\n").exits(2).says("no record \"box:2\"");
    desk.ok(&["fix", "apply", "sheet.csv", "--skip-unmatched"]).says("kept for later harvests");
    desk.write("in/box_2_MODS.xml", mods("<note>b</note>")).ok(&["migrate", "in"]);
    assert_eq!(ids(&desk, "excluded"), ["box:2"]);
}

#[test]
fn a_record_that_two_sheets_exclude_stays_out_when_the_first_is_undone() {
    for second in ["id,exclude\nbox:1,test\nbox:2,test\n", "id,type,exclude\nbox:1,,test\nbox:2,,test\n"] {
        let desk = boxed(&["<note>a</note>", "<note>b</note>"]);
        apply(&desk, "id,exclude\nbox:1,test\n").exits(0);
        apply(&desk, second).exits(0).says("excluded 1 record");
        apply(&desk, second).exits(0).says("no fix was made");
        desk.ok(&["fix", "undo", "1"]);
        assert_eq!(ids(&desk, "excluded"), ["box:1", "box:2"]);
    }
}

#[test]
fn its_name_goes_from_comments_and_from_the_outermost_element() {
    let kept = "<!-- box:10 --><note><![CDATA[<!-- a -->]]></note>";
    let desk = boxed(&[
        "<note>Closed</note>",
        &format!("<!--box:1--><?see box:1?>{kept}<titleInfo><title>Qu<!-- see box:1 -->ay</title></titleInfo>"),
    ]);
    desk.write("in/box_3_MODS.xml", mods("see box:1<note>Open</note>").replace("<mods ", "<mods ID='box:1' "));
    desk.ok(&["migrate", "in"]);
    apply(&desk, "id,exclude\nbox:1,withdrawn\n").exits(0);
    assert_eq!(corrected(&desk, 2), format!("{kept}<titleInfo><title>Quay</title></titleInfo>"));
    let written = desk.read("out/box_3_MODS.xml");
    assert!(written.contains("<note>Open</note>") && !written.contains("box:1"), "{written}");
}

#[test]
fn its_pid_is_found_beside_punctuation_but_not_within_another_pid() {
    let notes = |texts: &[&str]| String::from_iter(texts.iter().map(|text| format!("<note>{text}</note>")));
    let naming = notes(&["etc...box:1", "box:1-", "-box:1", "a--box:1--b", "box:1.pdf", "oai:example.org:box_1."]);
    let others = notes(&["box:10", "box:1-2", "box:1.2", "box:1_a", "my-box:1", "my.box:1"]);
    let desk = boxed(&["<note>Closed</note>", &format!("{naming}{others}")]);
    apply(&desk, "id,exclude\nbox:1,withdrawn\n").exits(0);
    assert_eq!(corrected(&desk, 2), others);
    let triples = desk.ok(&["export", "--format", "ntriples"]).stdout;
    assert!(triples.contains("box:1-2") && !triples.contains("etc..."), "{triples}");
}
