//! `report readiness`, and `status`.

use crate::support::desk::{Desk, column, mods};
use crate::support::islandora::{Object, layout, policy, staff_only};
use crate::values::{apply, boxed, shown};

const TITLED: &str = "<titleInfo><title>A mill</title></titleInfo><typeOfResource>text</typeOfResource>";
const RIGHTS: &str = "<accessCondition>Public domain</accessCondition>";

fn described(mut object: Object, elements: &str) -> Object {
    object.mods = Some(mods(elements));
    object
}

/// Something for every check.
pub fn unready() -> Desk {
    let (desk, sound) =
        (Desk::new(), |pid, more: &str| described(Object::new(pid), &format!("{TITLED}{RIGHTS}{more}")));
    let page = |pid, book, number| Object::page(pid, book, number).typed("text");
    let objects = [
        Object::collection("set:books").typed("text"),
        sound("book:1", "").model("islandora:bookCModel").within("set:books"),
        page("book:2", "book:1", "1").file("OBJ", "one").file("OCR", ""),
        page("book:3", "book:1", "3").file("OBJ", "three"),
        page("book:4", "book:1", "4").file("OBJ", ""),
        page("book:5", "book:404", "1"),
        described(Object::new("box:1"), "<note>Only this</note>"),
        sound("box:2", "<originInfo><dateIssued>some spring</dateIssued></originInfo><genre>maps</genre>"),
        sound("box:3", r#"<identifier type="local">A-17</identifier><note type="private">Ask Ona</note>"#),
        sound("box:4", r#"<identifier type="local">A-17</identifier>"#)
            .file("OBJ", "closed")
            .policy(&policy("OBJ", &["staff"])),
        sound("box:5", "").policy(&staff_only()),
        described(Object::new("box:6"), "<genre>copies</genre>"),
        sound("box:7", ""),
    ];
    layout::write(&desk, "in", &layout::archive_export(&objects));
    desk.write("in/broken.xml", mods("<open>")).run(&["migrate", "in", "--mapping", "full"]).exits(1);
    apply(&desk, "id,exclude\nbox:6,a copy\n").exits(0);
    desk.write("sheet.csv", "field,value,new_value\ngenre,globes,maps\n").ok(&[
        "fix",
        "apply",
        "sheet.csv",
        "--skip-unmatched",
    ]);
    let named = layout::archive_export(&objects[12..]);
    named.iter().for_each(|(name, _)| std::fs::remove_file(desk.path(&format!("in/{name}"))).unwrap());
    desk.run(&["migrate", "in"]).exits(1);
    let later = std::time::SystemTime::now() + std::time::Duration::from_secs(3600);
    std::fs::File::options().append(true).open(desk.path("in/broken.xml")).unwrap().set_modified(later).unwrap();
    desk
}

#[test]
fn each_check_counts_the_rows_of_the_command_that_it_names() {
    let desk = unready();
    assert_eq!(
        shown(&desk, &["readiness"], &["check", "severity", "records"]),
        [
            "rejected inputs / error / 1",
            "changed sources / error / 1",
            "missing or empty files / error / 1",
            "orphans / error / 1",
            "records without a title / error / 1",
            "records without a type / error / 1",
            "records without a rights statement / warning / 1",
            "gaps in page order / warning / 1",
            "unread dates / warning / 1",
            "unlinked headings / warning / 1",
            "possible duplicates / warning / 2",
            "stale fixes / warning / 1",
            "vanished records / warning / 1",
            "withheld records / note / 1",
            "withheld files / note / 1",
            "records with private text / note / 1",
            "excluded records / note / 1",
        ]
    );
    for narrowed in [&[][..], &["--collection", "set:books"], &["--collection", "box"]] {
        for row in desk.ok(&[&["report", "readiness", "--format", "csv"], narrowed].concat()).rows() {
            let command = [&Vec::from_iter(row["see"].split(' ')), narrowed, &["--format", "csv"]].concat();
            assert_eq!(desk.ok(&command).rows().len().to_string(), row["records"], "{command:?}");
        }
    }
    assert_eq!(shown(&desk, &["faulty-files"], &["id", "datastream", "problem"]), ["book:4 / OBJ / empty"]);
    assert_eq!(column(&desk.report("missing-type"), "id"), ["box:1", "box:6"]);
    assert!(desk.ok(&["status"]).stdout.contains("\n\nNot ready: 6 things to mend\n  error "));
}

#[test]
fn a_title_or_rights_statement_that_the_public_does_not_get_is_none() {
    let desk = boxed(&[
        &format!(r#"{TITLED}<accessCondition xlink:href="http://rightsstatements.org/vocab/InC/1.0/"/>"#),
        r#"<titleInfo displayLabel="Private"><title>A</title></titleInfo><accessCondition type="restriction on access">Ask</accessCondition>"#,
        "<relatedItem><titleInfo><title>Host</title></titleInfo><accessCondition>Free</accessCondition></relatedItem>",
    ]);
    for report in ["missing-title", "missing-rights"] {
        assert_eq!(column(&desk.report(report), "id"), ["box:2", "box:3"], "{report}");
    }
}

#[test]
fn a_library_can_weigh_a_check_otherwise() {
    let desk = boxed(&[TITLED]);
    assert!(desk.ok(&["status"]).stdout.contains("Ready to deliver, with 1 warning\n"));
    let ours = std::fs::read_to_string(crate::support::desk::project("queries/reports/readiness.rq")).unwrap();
    desk.write("own/queries/reports/readiness.rq", ours.replace(r#"statement" "warning""#, r#"statement" "error""#));
    assert!(desk.ok(&["status", "--custom", "own"]).stdout.contains("Not ready: 1 thing to mend"));
}

#[test]
fn excluding_a_page_ends_its_tie_and_leaves_no_gap() {
    let (desk, page) = (Desk::new(), |pid, number| Object::page(pid, "book:1", number));
    let objects =
        [Object::new("book:1"), page("book:2", "1"), page("book:3", "1"), page("book:4", "2"), page("book:5", "3")];
    layout::write(&desk, "in", &layout::archive_export(&objects));
    desk.ok(&["migrate", "in"]);
    assert_eq!(shown(&desk, &["page-order"], &["id"]), ["book:2", "book:3"]);
    apply(&desk, "id,exclude\nbook:3,a copy\nbook:4,blank\n").exits(0);
    assert_eq!(shown(&desk, &["page-order"], &["id"]), [""; 0]);
}

#[test]
fn a_file_that_can_no_longer_be_compared_is_counted_and_listed_with_the_changed_sources() {
    let (desk, objects) = (Desk::new(), ["box:1", "box:2"].map(|pid| Object::text(pid).file("OBJ", "a scan")));
    desk.write("in.zip", layout::zip(&layout::crud(&objects))).ok(&["migrate", "in.zip"]);
    desk.write("in.zip", "damaged");
    assert_eq!(shown(&desk, &["changed-sources"], &["source"]), ["a file of an object", "in.zip"]);
    assert!(shown(&desk, &["readiness"], &["check", "records"]).contains(&"changed sources / 2".to_owned()));
}
