//! What a real Islandora site refuses, merges, exposes or cannot make again.

use super::*;
use crate::support::desk::column;
use crate::support::islandora::{listed, staff_only};

fn cells(desk: &Desk, name: &str) -> Vec<String> {
    sheet(desk, "data/metadata.csv").iter().map(|row| row[name].clone()).collect()
}

/// An object whose `OBJ` has this media type and label in Fedora.
fn uploaded(pid: &str, media_type: &str, label: &str, content: &str) -> (String, Vec<u8>) {
    let created =
        r#"<foxml:property NAME="info:fedora/fedora-system:def/model#createdDate" VALUE="2013-04-05T10:00:00.5Z"/>"#;
    let file = format!(
        r#"<foxml:datastream ID="OBJ" STATE="A" CONTROL_GROUP="M"><foxml:datastreamVersion ID="OBJ.0" LABEL="{label}" MIMETYPE="{media_type}">{}</foxml:datastreamVersion></foxml:datastream>"#,
        layout::encoded(content)
    );
    let record =
        mods(r#"<titleInfo><title>Minutes</title></titleInfo><note type="admin">Donor is Quince Aldine</note>"#);
    let object = layout::digital_object(pid, "Active", &(layout::datastream("MODS", &layout::inline(&record)) + &file));
    let object = object.replace("</foxml:objectProperties>", &format!("{created}</foxml:objectProperties>"));
    (format!("{}.xml", pid.replace(':', "_")), object.into())
}

#[test]
fn the_site_gets_text_in_utf_8_and_the_bag_keeps_the_original() {
    let utf16 = Vec::from_iter("\u{feff}Café".encode_utf16().flat_map(u16::to_le_bytes));
    let mut files = layout::crud(&[scan("lab:1"), scan("lab:2"), scan("lab:3").file("OCR", "Café")]);
    files.extend([("lab_1_OCR.txt".into(), b"Caf\xe9".to_vec()), ("lab_2_OCR.txt".into(), utf16)]);
    let desk = migrated(&files);
    for _ in 0..2 {
        package(&desk, "workbench", &[]).exits(0);
        assert_valid_bag(&desk);
    }
    let texts = cells(&desk, "extracted_text_1");
    assert_eq!(texts, ["files/lab_1_OCR.utf8.txt", "files/lab_2_OCR.utf8.txt", "files/lab_3_OCR.txt"]);
    assert!(texts.iter().all(|path| desk.read(&format!("out/data/{path}")).trim_start_matches('\u{feff}') == "Café"));
    assert_eq!(std::fs::read(desk.path("out/data/files/lab_1_OCR.txt")).unwrap(), b"Caf\xe9");
    assert_accounted(&desk, "lab:1", "(file) / lab_1_OCR.txt / changed");
    package(&desk, "rdf", &[]).exits(0);
    assert!(!names_of_files(&desk).iter().any(|name| name.contains("utf8")) && !desk.path("out-set-aside").exists());
}

#[test]
fn what_would_end_the_ingest_or_find_a_wrong_term_is_changed_and_accounted_for() {
    let long = format!("http://example.org/{}", "a".repeat(2048));
    let date = r#"<originInfo><dateCreated encoding="edtf">1985-X2</dateCreated></originInfo>"#;
    let desk = stored(&[described("lab:1", &(topic("Fog", &long) + &topic("all", "") + date))]);
    package(&desk, "workbench", &[]).exits(0);
    assert_eq!(cells(&desk, "field_subject"), ["Fog|All"]);
    assert_eq!(cells(&desk, "field_note"), ["Date created: 1985-X2"]);
    assert!(!desk.path("out/data/terms-subject.csv").exists());
    assert_accounted(&desk, "lab:1", &format!("subject/topic/@valueURI / {long} / left-out"));
    assert_accounted(&desk, "lab:1", "subject/topic / all / changed");
    assert_accounted(&desk, "lab:1", "originInfo/dateCreated / 1985-X2 / changed");
}

#[test]
fn headings_that_the_site_would_merge_get_names_of_their_own_in_every_batch() {
    let iri = |name| format!("http://id.loc.gov/authorities/subjects/{name}");
    let desk = stored(&[
        described("a:1", &(topic("Muller", &iri("sh1")) + &topic("Mercury", &iri("sh3")) + &topic("Resume", ""))),
        described("b:1", &(topic("Müller", &iri("sh2")) + &topic("Mercury", &iri("sh4")) + &topic("Résumé", ""))),
    ]);
    let second = "Müller (sh2)|Mercury (sh4)|Résumé (variant 2)";
    package(&desk, "workbench", &[]).exits(0).says("a term got a qualifier");
    assert_eq!(cells(&desk, "field_subject"), ["Muller|Mercury|Resume", second]);
    assert_eq!(
        column(&sheet(&desk, "data/terms-subject.csv"), "term_name"),
        ["Mercury", "Mercury (sh4)", "Muller", "Müller (sh2)"]
    );
    assert_accounted(&desk, "b:1", "subject/topic / Müller / changed / it is written as \"Müller (sh2)\"");
    package(&desk, "workbench", &["--collection", "b"]).exits(0);
    assert_eq!(cells(&desk, "field_subject"), [second]);
}

#[test]
fn a_heading_that_only_closed_records_have_is_no_term() {
    let patient = r#"<name type="personal" valueURI="http://example.org/p"><namePart>Aldine, Quince</namePart></name>"#;
    let closed = described("lab:2", &(topic("Fog", "") + &topic("Asylums", "") + patient)).policy(&staff_only());
    let desk = stored(&[described("lab:1", &topic("Fog", "")), closed]);
    package(&desk, "workbench", &["--include-restricted"]).exits(0);
    let row = sheet(&desk, "data/closed.csv").remove(0);
    assert_eq!(row["field_subject"], "Fog");
    assert_eq!(row["field_note"], "Subject: Asylums|Contributor: Aldine, Quince (http://example.org/p)");
    assert!(!row.contains_key("field_linked_agent") && !desk.path("out/data/terms-person.csv").exists());
}

#[test]
fn formatted_text_shows_as_it_was_typed() {
    let desk =
        stored(&[described("lab:1", "<abstract>One.\n\nTwo &amp;copy; 3.</abstract><note>Salt &amp; fog</note>")]);
    package(&desk, "workbench", &[]).exits(0);
    assert_eq!(cells(&desk, "field_abstract"), ["<p>One.</p><p>Two &amp;copy; 3.</p>"]);
    assert_eq!(cells(&desk, "field_note"), ["Salt & fog"]);
}

#[test]
fn a_thumbnail_is_taken_where_the_site_cannot_make_one_and_plus_adds_to_the_choice() {
    let jpeg = b"\xff\xd8\xff\xe0 small";
    let sound = Object::text("lab:2").model("islandora:sp-audioCModel");
    let mut files = layout::crud(&[Object::collection("lab:1"), sound, Object::text("lab:3")]);
    files.extend((1..=3).map(|number| (format!("lab_{number}_TN.jpg"), jpeg.to_vec())));
    files.extend([("lab_2_OBJ.mp3".into(), b"ID3\x03\0\0\0\0\0\0".to_vec()), ("lab_3_OBJ.tif".into(), TIFF.into())]);
    let desk = migrated(&files);
    package(&desk, "workbench", &[]).exits(0);
    let usual = ["lab_1_TN.jpg", "lab_2_OBJ.mp3", "lab_2_TN.jpg", "lab_3_OBJ.tif"];
    assert_eq!(names_of_files(&desk), usual);
    package(&desk, "workbench", &["--datastream", "+TN", "--datastream", "+TECH"])
        .exits(0)
        .says("no object has a datastream \"TECH\"");
    assert_eq!(names_of_files(&desk), [&usual[..], &["lab_3_TN.jpg"]].concat());
}

#[test]
fn a_text_keeps_the_type_that_fedora_states() {
    let desk = migrated(&vec![
        uploaded("lab:1", "application/warc", "", "WARC/1.0\r\n"),
        uploaded("lab:2", "message/rfc822", "", "From: a@example.org\n"),
        uploaded("lab:3", "text/csv", "", "a,b\n"),
        uploaded("lab:4", "text/vtt", "", "WEBVTT\n"),
    ]);
    package(&desk, "rdf", &[]).exits(0);
    assert_eq!(names_of_files(&desk), ["lab_1_OBJ.warc", "lab_2_OBJ.eml", "lab_3_OBJ.csv", "lab_4_OBJ.vtt"]);
    assert!(desk.read("out/data/graph.ttl").contains("\"message/rfc822\""));
}

#[test]
fn captions_are_listed_for_the_player() {
    let desk = stored(&[scan("lab:1").file("MEDIATRACK", "WEBVTT\n\n00:01.000 --> 00:02.000\nHello\n")]);
    package(&desk, "workbench", &[]).exits(0);
    assert!(desk.read("out/data/add-by-hand.txt").starts_with("lab:1: files/lab_1_MEDIATRACK.vtt (captions"));
}

#[test]
fn the_uploaded_name_and_the_date_of_deposit_are_kept_unless_the_name_is_private() {
    let desk = migrated(&vec![
        uploaded("lab:1", "application/pdf", "=minutes 1931.pdf", PDF),
        uploaded("lab:2", "application/pdf", "Donor is Quince Aldine.pdf", PDF),
    ]);
    package(&desk, "workbench", &[]).exits(0);
    assert_eq!(account(&desk, "lab:1", "OBJ", &["uploaded_as"]), "'=minutes 1931.pdf");
    assert_eq!(cells(&desk, "field_note"), ["File name: =minutes 1931.pdf", ""]);
    assert_eq!(cells(&desk, "created"), ["2013-04-05T10:00:00+00:00"; 2]);
    assert_nowhere(&desk, &["Quince"]);
    package(&desk, "rdf", &[]).exits(0);
    let graph = desk.read("out/data/graph.ttl");
    assert!(graph.contains("\"=minutes 1931.pdf\"") && graph.contains("\"2013-04-05T10:00:00Z\""), "{graph}");
    assert_nowhere(&desk, &["Quince"]);
}

#[test]
fn issues_go_by_date_a_direction_is_carried_and_a_tie_or_gap_is_a_finding() {
    let issue = |pid, date| {
        let issue = Object::new(pid).model("islandora:newspaperIssueCModel").links("fedora:isMemberOf", "lab:paper");
        issue.states("islandora:isSequenceNumber", "1").states("islandora:dateIssued", date)
    };
    let desk = stored(&[
        Object::new("lab:paper").model("islandora:newspaperCModel"),
        issue("lab:1", "1931-03-01"),
        issue("lab:2", "1930-12-24").states("islandora:hasPageProgression", "rl"),
        Object::page("lab:3", "lab:1", "1"),
        Object::page("lab:4", "lab:1", "1"),
        Object::page("lab:5", "lab:1", "4"),
    ]);
    package(&desk, "workbench", &[]).exits(0).says("the order of 3 objects is in doubt");
    assert_eq!(cells(&desk, "id")[1..3], ["lab:2", "lab:1"]);
    assert_eq!(cells(&desk, "field_weight")[1..3], ["1", "2"]);
    assert!(cells(&desk, "field_note")[1].contains("Reading direction: right to left"));
    assert_accounted(&desk, "lab:1", "(order) / 1 / changed");
    let expected = [
        "lab:1 / lab:paper / 2 / ",
        "lab:2 / lab:paper / 1 / ",
        "lab:3 / lab:1 / 1 / it shares number 1 with 1 other",
        "lab:4 / lab:1 / 1 / it shares number 1 with 1 other",
        "lab:5 / lab:1 / 4 / numbers 2 to 3 are missing before it",
    ];
    assert_eq!(listed(&desk, "structure", &["id", "parent", "order", "problem"])[..5], expected);
    assert_eq!(listed(&desk, "findings", &["kind"]).iter().filter(|kind| *kind == "order").count(), 3);
}
