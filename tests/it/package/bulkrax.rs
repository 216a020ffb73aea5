//! `--for bulkrax`

use super::*;
use crate::support::desk::column;
use crate::support::islandora::staff_only;

/// Each row's id, visibility and embargo.
fn visibilities(objects: &[Object]) -> Vec<String> {
    let desk = stored(objects);
    package(&desk, "bulkrax", &["--include-restricted"]).exits(0);
    let columns = [
        "source_identifier",
        "visibility",
        "embargo_release_date",
        "visibility_during_embargo",
        "visibility_after_embargo",
    ];
    let line = |row: &Row| columns.map(|name| row[name].as_str()).join(" ").trim_end().to_owned();
    sheet(&desk, "data/metadata.csv").iter().map(line).collect()
}

fn embargoed(object: Object, until: &str) -> Object {
    object.states("scholar:embargo-until", until)
}

#[test]
fn a_work_names_its_pages_in_order_and_its_collections_as_parents() {
    let desk = stored(&[
        Object::page("lab:1", "lab:book", "10").file("OCR", "words").file("OBJ", TIFF),
        Object::page("lab:2", "lab:book", "9").file("OBJ", TIFF),
        Object::text("lab:book").model("islandora:bookCModel").within("lab:all"),
        Object::collection("lab:all"),
        Object::collection("lab:odd").links("fedora:isConstituentOf", "lab:book"),
    ]);
    package(&desk, "bulkrax", &[]).exits(0).says("from a collection to a work");
    let rows = sheet(&desk, "data/metadata.csv");
    assert_eq!(column(&rows, "source_identifier"), ["lab:all", "lab:book", "lab:2", "lab:1", "lab:odd"]);
    assert_eq!(column(&rows, "parents_1"), ["", "lab:all", "", "", ""]);
    assert_eq!(column(&rows, "children"), ["", "lab:2|lab:1", "", "", ""]);
    assert_eq!(column(&rows, "visibility"), ["open"; 5]);
    assert_eq!([&rows[3]["file_1"], &rows[3]["file_2"]], ["lab_1_OBJ.tif", "lab_1_OCR.txt"]);
    assert!(desk.read("out/data/field-mapping.rb").contains(r"split: '\|', related_children_field_mapping: true"));
}

#[test]
fn an_embargo_opens_only_what_nothing_else_withholds() {
    let expected = [
        "lab:1 embargo 2999-01-01 restricted open",
        "lab:2 embargo 2999-01-02 restricted open",
        "lab:3 restricted",
        "lab:4 embargo 2999-01-01 restricted restricted",
        "lab:5 open",
        "lab:6 embargo 2999-01-03 restricted open",
    ];
    let objects = [
        embargoed(scan("lab:1"), "2999-01-01T00:00:00Z"),
        embargoed(scan("lab:2"), "2999-01-01T18:00:00Z"),
        embargoed(scan("lab:3"), "indefinite"),
        embargoed(scan("lab:4"), "2999-01-01").policy(&staff_only()),
        embargoed(scan("lab:5"), "2001-01-01"),
        embargoed(scan("lab:6"), "2999-01-01T23:00:00-05:00"),
    ];
    assert_eq!(visibilities(&objects), expected);
}

#[test]
fn a_page_opens_with_its_book_and_no_earlier() {
    let page = |pid, book| Object::page(pid, book, "1").file("OBJ", TIFF);
    let objects = [
        embargoed(scan("lab:1"), "2999-01-01"),
        scan("lab:2").policy(&staff_only()),
        page("lab:3", "lab:1"),
        embargoed(page("lab:4", "lab:2"), "2888-01-01"),
    ];
    let expected = ["lab:3 embargo 2999-01-01 restricted open", "lab:4 embargo 2888-01-01 restricted restricted"];
    assert_eq!(visibilities(&objects)[2..], expected);
}

#[test]
fn a_file_that_is_closed_longer_than_its_work_is_never_attached() {
    let desk = stored(&[
        with_file_embargo(scan("lab:1"), "OBJ", "2999-01-01"),
        with_file_embargo(embargoed(scan("lab:2"), "2888-01-01"), "OBJ", "indefinite"),
        with_file_embargo(embargoed(scan("lab:3"), "2999-01-01"), "OBJ", "2888-01-01"),
        with_file_embargo(scan("lab:4").policy(&staff_only()), "OBJ", "2999-01-01"),
    ]);
    package(&desk, "bulkrax", &["--include-restricted"]).exits(0).says("Hyrax would open it");
    assert_eq!(column(&sheet(&desk, "data/metadata.csv"), "file_1"), ["", "", "lab_3_OBJ.tif", "lab_4_OBJ.tif"]);
    assert_eq!(desk.read("out/data/add-by-hand.txt").lines().count(), 2);
    assert_accounted(&desk, "lab:1", "(file) / lab_1_OBJ.tif / left-out");
}

#[test]
fn no_collection_stands_in_a_sheet_with_embargo_columns() {
    let desk = stored(&[
        embargoed(Object::collection("lab:all"), "2999-01-01"),
        embargoed(scan("lab:1").within("lab:all"), "2999-01-01"),
    ]);
    for _ in 0..2 {
        package(&desk, "bulkrax", &["--include-restricted"]).exits(0);
    }
    let (works, collections) = (sheet(&desk, "data/metadata.csv"), sheet(&desk, "data/collections/collections.csv"));
    assert_eq!([column(&works, "source_identifier"), column(&works, "parents_1")], [["lab:1"], ["lab:all"]]);
    assert_eq!(column(&collections, "visibility"), ["restricted"]);
    assert!(!collections[0].keys().any(|name| name.contains("embargo")));
    assert_valid_bag(&desk);
    package(&desk, "bulkrax", &[]).exits(0);
    assert!(!desk.path("out/data/collections").exists() && !desk.path("out-set-aside").exists());
}

#[test]
fn every_work_has_a_creator_and_hyku_gets_a_mapping_that_it_reads() {
    let author = "<name><namePart>Lind, Per</namePart><role><roleTerm>photographer</roleTerm></role></name>";
    let desk = stored(&[scan("lab:1"), described("lab:2", author)]);
    package(&desk, "bulkrax", &[]).exits(0);
    assert_eq!(column(&sheet(&desk, "data/metadata.csv"), "creator_1"), ["Not stated", "Lind, Per"]);
    assert_accounted(&desk, "lab:1", "(required) / Not stated / supplied");
    assert_accounted(&desk, "lab:2", "name/role/roleTerm / photographer / left-out");
    let mapping: serde_json::Value = serde_json::from_str(&desk.read("out/data/field-mapping.json")).unwrap();
    assert_eq!(mapping["Bulkrax::CsvParser"]["children"]["split"], r"\|");
    assert_eq!(mapping["Bulkrax::CsvParser"]["bulkrax_identifier"]["source_identifier"], true);
}
