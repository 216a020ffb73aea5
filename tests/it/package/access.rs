//! A package holds nothing withheld or private.

use super::*;
use crate::support::islandora::{LOGIN, policy, staff_only};

const TARGETS: [&str; 3] = ["workbench", "bulkrax", "rdf"];

#[test]
fn nothing_withheld_or_private_is_named_or_held() {
    let noted = described("lab:1", r#"<note shareable="no">a donor's address</note>"#);
    let subject = r#"<subject valueURI="http://example.org/s"><topic>a closed topic</topic></subject>"#;
    let desk = stored(&[
        noted.within("closed:set").policy(&policy("api-m", &[LOGIN])),
        Object::collection("closed:set").policy(&staff_only()),
        described("closed:book", subject).policy(&staff_only()),
        Object::page("closed:page", "closed:book", "1").file("OBJ", "a closed scan"),
        with_file_embargo(
            Object::text("lab:2").file("OBJ", "a closed thesis").file("OCR", "closed words"),
            "OBJ",
            "2999-01-01",
        ),
    ]);
    for target in TARGETS {
        for flags in [&[][..], &["--datastream", "*"]] {
            package(&desk, target, flags).exits(0).says("withheld: 2 files of public objects");
            assert_nowhere(&desk, &["closed", "donor", LOGIN, desk.path("in").to_str().unwrap()]);
        }
        assert_eq!(account(&desk, "lab:2", "OCR", &["status"]), "withheld");
        assert_eq!(account(&desk, "lab:1", "MODS", &["status"]), "withheld");
        assert_eq!(account(&desk, "lab:2", "MODS", &["status"]), "copied");
    }
}

#[test]
fn private_text_stays_out_in_a_description_of_any_name_and_after_a_fix_has_removed_it() {
    let record = layout::encoded(mods(r#"<genre>maps</genre><note shareable="no">a donor's address</note>"#));
    let datastream = layout::datastream("BIB0", &record)
        .replace(" CREATED", r#" MIMETYPE="text/xml" FORMAT_URI="http://www.loc.gov/mods/v3" CREATED"#);
    let desk = migrated(&vec![("lab_1.xml".into(), layout::digital_object("lab:1", "A", &datastream).into())]);
    desk.write("fix.csv", "field,value,new_value\nnote,a donor's address,(remove)\n").ok(&["fix", "apply", "fix.csv"]);
    package(&desk, "rdf", &["--datastream", "BIB0"]).exits(0).says("1 metadata file with private text");
    assert_nowhere(&desk, &["donor"]);
    package(&desk, "rdf", &["--datastream", "BIB0", "--include-private"]).exits(0);
    assert_eq!(names_of_files(&desk), ["lab_1_BIB0.xml"]);
}

#[test]
fn logins_stay_out_whatever_is_asked_for() {
    let desk = stored(&[scan("lab:1").policy(&staff_only())]);
    for target in TARGETS {
        package(&desk, target, &["--datastream", "*", "--include-restricted", "--include-private"]).exits(0);
        assert_eq!(names_of_files(&desk), ["lab_1_DC.xml", "lab_1_MODS.xml", "lab_1_OBJ.tif"]);
        assert!(desk.read("out/data/README.txt").contains("NOT FOR THE PUBLIC"));
        assert_nowhere(&desk, &[LOGIN]);
    }
}

#[test]
fn columns_that_could_not_hide_a_record_are_refused() {
    let desk = stored(&[scan("lab:1")]);
    desk.write("own/mappings/platforms/bulkrax-package.toml", "");
    package(&desk, "bulkrax", &["--custom", "own"]).exits(2).says("would be published");
    assert!(!desk.path("out").exists());
}

#[test]
fn what_is_made_from_any_withheld_original_stays_out() {
    use crate::support::islandora::xacml::{datastream, denying, unless};

    let closing = |id| denying(&datastream(id), &unless(&["administrator"]));
    let page = Object::page("lab:1", "lab:9", "1").file("JP2", "closed scan").file("OCR", "closed words");
    let talk = Object::text("lab:2").model("islandora:oralhistoriesCModel").file("MP4", "closed film");
    let manuscript = Object::text("lab:3").model("islandora:manuscriptCModel").file("TEI", "<TEI>closed words</TEI>");
    let film = Object::text("lab:5").model("islandora:sp_videoCModel").file("OBJ", TIFF).file("MP4", "closed copy");
    let desk = stored(&[
        page.policy(&closing("JP2")),
        talk.file("TRANSCRIPT", "closed words").policy(&closing("MP4")),
        manuscript,
        with_file_embargo(
            Object::text("lab:6").file("TRANSCRIPT", "closed words"),
            "TRANSCRIPT",
            "2099-01-01T00:00:00Z",
        )
        .file("MEDIATRACK", "closed words"),
        Object::page("lab:4", "lab:3", "1").state("Inactive"),
        film.file("TRANSCRIPT", "open words").policy(&closing("MP4")),
    ]);
    package(&desk, "rdf", &[]).exits(0);
    assert_eq!(names_of_files(&desk), ["lab_5_OBJ.tif", "lab_5_TRANSCRIPT.txt"]);
}

#[test]
fn a_description_beside_the_record_stays_out_if_it_names_a_withheld_object() {
    let finding_aid = |pid| scan(pid).file("EAD", &format!("<ead>Goes with {pid}9</ead>"));
    let desk = stored(&[finding_aid("lab:1"), finding_aid("lab:2"), scan("lab:19").state("Inactive")]);
    for _ in 0..2 {
        package(&desk, "rdf", &["--datastream", "EAD"])
            .exits(0)
            .says("1 metadata file with private text or the name of a restricted");
        assert_eq!(names_of_files(&desk), ["lab_2_EAD.xml"]);
        assert_eq!(account(&desk, "lab:1", "EAD", &["status"]), "withheld");
        assert_valid_bag(&desk);
    }
}

/// A file export of `lab:1`, whose MODS file holds a second record after an open one.
fn with_second_record(elements: &str) -> Desk {
    let (desk, records) = (Desk::new(), [mods("<genre>maps</genre>"), mods(elements)].concat());
    desk.write("in/lab_1_MODS.xml", format!("<modsCollection>{records}</modsCollection>"));
    desk.write("in/lab_1_OBJ.tif", TIFF).run(&["migrate", "in", "--mapping", "full"]);
    desk
}

#[test]
fn a_description_stays_out_if_any_record_in_it_is_private_or_excluded() {
    let desk = with_second_record(r#"<note shareable="no">a donor's address</note>"#);
    package(&desk, "rdf", &["--datastream", "MODS"]).exits(0).says("2 metadata files with private text");
    assert_nowhere(&desk, &["donor"]);

    let desk = with_second_record("<note>a donor's address</note>");
    package(&desk, "rdf", &["--datastream", "MODS"]).exits(0);
    assert_eq!(names_of_files(&desk).len(), 2);
    desk.write("fix.csv", "id,exclude\nlab_1_MODS-2,withdrawn\n").ok(&["fix", "apply", "fix.csv"]);
    package(&desk, "rdf", &["--datastream", "MODS", "--include-restricted", "--include-private"]).exits(0);
    assert_nowhere(&desk, &["donor"]);
}

#[test]
fn a_description_stays_out_if_it_marks_text_as_private_that_no_record_has() {
    let note = r#"<note shareable="no">a donor's address</note>"#;
    let with_rejected = with_second_record(&format!("<titleInfo><title>Torn</titleInfo>{note}"));
    let with_draft = stored(&[scan("lab:1").file("EAD", &format!("<ead>{note}</ead>"))]);
    for (desk, datastream) in [(with_rejected, "MODS"), (with_draft, "EAD")] {
        package(&desk, "rdf", &["--datastream", datastream]).exits(0).says("1 metadata file with private text");
        assert_nowhere(&desk, &["donor"]);
        assert_valid_bag(&desk);
        package(&desk, "rdf", &["--datastream", datastream, "--include-private"]).exits(0);
        assert_eq!(names_of_files(&desk).len(), 1);
    }
}

#[test]
fn a_description_in_utf16_stays_out_if_it_names_a_withheld_object() {
    let desk = Desk::new();
    let finding_aid = "\u{feff}<ead>Goes with lab:2</ead>".encode_utf16().flat_map(u16::to_le_bytes);
    desk.write("in/lab_1_EAD.xml", Vec::from_iter(finding_aid)).write("in/lab_1_OBJ.tif", TIFF);
    desk.write("in/lab_1_MODS.xml", mods("<genre>maps</genre>"))
        .write("in/lab_2_MODS.xml", mods("<genre>charts</genre>"));
    desk.ok(&["migrate", "in"]);
    desk.write("fix.csv", "id,exclude\nlab:2,withdrawn\n").ok(&["fix", "apply", "fix.csv"]);
    package(&desk, "rdf", &["--datastream", "EAD"]).exits(0);
    assert_eq!(account(&desk, "lab:1", "EAD", &["status"]), "withheld");
}

#[test]
fn mets_under_an_unlisted_id_is_a_description_and_no_original() {
    let object = Object::new("lab:1").model("lab:unknown");
    let record = mods(r#"<genre>maps</genre><note shareable="no">a donor's address</note>"#);
    let desk = migrated(&vec![
        ("lab_1_MODS.xml".to_owned(), record.clone().into_bytes()),
        ("lab_1_RELS-EXT.rdf".to_owned(), object.rels_ext().into_bytes()),
        ("lab_1_SIP.mets".to_owned(), format!("<mets>{record}</mets>").into_bytes()),
    ]);
    for flags in [&[][..], &["--datastream", "*"]] {
        package(&desk, "rdf", flags).exits(0);
        assert_nowhere(&desk, &["donor"]);
    }
}

#[test]
fn what_may_show_an_excluded_page_stays_out_whatever_is_asked_for() {
    let book = |pid| {
        Object::text(pid).model("islandora:bookCModel").file("PDF", "%PDF-1.4 every page").file("OCR", "every page")
    };
    let desk = stored(&[
        book("lab:1"),
        Object::page("lab:2", "lab:1", "1"),
        book("lab:3").state("Inactive"),
        Object::page("lab:4", "lab:3", "1"),
        with_file_embargo(book("lab:5"), "PDF", "2999-01-01"),
        Object::page("lab:6", "lab:5", "1"),
    ]);
    let flags = ["--include-restricted", "--include-private"];
    package(&desk, "rdf", &flags).exits(0);
    assert_eq!(names_of_files(&desk).len(), 6);

    desk.write("fix.csv", "id,exclude\nlab:2,torn\nlab:4,torn\nlab:6,torn\n").ok(&["fix", "apply", "fix.csv"]);
    package(&desk, "rdf", &flags).exits(0).says("withheld: 6 files made from an excluded page or part");
    assert_nowhere(&desk, &["every page"]);
    assert_eq!(account(&desk, "lab:1", "PDF", &["status"]), "withheld");
    let redirects = desk.ok(&["report", "file-redirects", "--format", "csv", "--include-restricted"]).stdout;
    assert!(!redirects.contains("PDF") && !redirects.contains("OCR"), "{redirects}");
    let files = desk.report("files");
    let pdf = files.iter().find(|row| row["id"] == "lab:1" && row["datastream"] == "PDF").unwrap();
    assert_eq!(pdf["withheld"], "made from an excluded page or part, so no flag includes it");
}

#[test]
fn withheld_descriptions_are_counted_by_cause_and_no_flag_is_offered_for_an_exclusion() {
    let note = r#"<note shareable="no">a donor's address</note>"#;
    let desk = stored(&[
        described("lab:1", "<note>See lab:9</note>"),
        scan("lab:2").file("EAD", "<ead>Goes with lab:9</ead>"),
        described("lab:3", note),
        scan("lab:4").file("EAD", &format!("<ead>{note}</ead>")),
        scan("lab:9"),
    ]);
    desk.write("fix.csv", "id,exclude\nlab:9,withdrawn\n").ok(&["fix", "apply", "fix.csv"]);
    let run = package(&desk, "rdf", &["--datastream", "MODS", "--datastream", "EAD"])
        .exits(0)
        .says("withheld: 2 metadata files with private text")
        .says("withheld: 2 metadata files with an excluded record or its name, which no flag includes");
    assert_eq!(run.stderr.matches("metadata file").count(), 2, "{}", run.stderr);
}

#[test]
fn a_book_that_is_whole_in_its_original_is_withheld_with_a_page_and_a_compound_is_not() {
    let desk = stored(&[
        Object::text("lab:1").model("islandora:bookCModel").file("OBJ", "%PDF-1.4 every page"),
        Object::page("lab:2", "lab:1", "1").state("Inactive"),
        Object::text("lab:3").model("islandora:compoundCModel").file("OBJ", "%PDF-1.4 a cover"),
        Object::page("lab:4", "lab:3", "1").state("Inactive"),
    ]);
    package(&desk, "rdf", &[]).exits(0);
    assert_nowhere(&desk, &["every page"]);
    assert_eq!(account(&desk, "lab:1", "OBJ", &["status"]), "withheld");
    assert_eq!(names_of_files(&desk).len(), 1);
}
