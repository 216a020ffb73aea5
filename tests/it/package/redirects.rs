//! `report redirects`

use super::*;
use crate::support::desk::{BASE, column};
use crate::support::islandora::staff_only;

#[test]
fn each_old_address_is_listed_in_both_spellings() {
    let model = Object::new("lab:model").model("fedora-system:ContentModel-3.0").without_mods();
    let mut files = layout::archive_export(&[scan("lab:1").without_mods(), scan("lab:a%20b"), model]);
    files.push(("never in Islandora.xml".into(), mods("").into()));
    let rows = migrated(&files).report("redirects");
    let mut lines: Vec<_> = rows.iter().map(|row| format!("{} {}", row["old"], row["new"]).replace(BASE, "")).collect();
    lines.sort();
    let expected = ["lab%3A1 lab:1", "lab%3Aa%2520b lab:a%2520b", "lab:1 lab:1", "lab:a%2520b lab:a%2520b"];
    assert_eq!(lines, expected.map(|line| format!("/islandora/object/{line}")));
}

#[test]
fn a_withheld_object_is_listed_only_on_request() {
    let desk = stored(&[scan("lab:1"), scan("lab:2").policy(&staff_only()), Object::page("lab:3", "lab:2", "1")]);
    let listed = |flags: &[&str]| desk.ok(&[&["report", "redirects", "--format", "csv"], flags].concat());
    assert_eq!(column(&listed(&[]).says("withheld: ").rows(), "new"), [&format!("{BASE}lab:1"); 2]);
    assert_eq!(listed(&["--include-restricted"]).rows().len(), 6);
    assert_eq!(
        modsgraph::Workspace::open(desk.path("modsgraph-workspace"))
            .unwrap()
            .report("redirects")
            .unwrap()
            .iter()
            .count(),
        2
    );
}

#[test]
fn each_public_file_has_its_old_addresses_and_its_path_in_a_package() {
    let desk = stored(&[
        scan("lab:1").file("JP2", TIFF),
        scan("lab:2").policy(&crate::support::islandora::staff_only()),
        with_file_embargo(scan("lab:3"), "OBJ", "2999-01-01"),
    ]);
    let rows = desk.report("file-redirects");
    let lines =
        Vec::from_iter(rows.iter().map(|row| ["id", "datastream", "old", "path"].map(|name| &*row[name]).join(" ")));
    assert_eq!(lines.len(), 8, "{lines:#?}");
    assert!(
        lines.contains(&"lab:1 OBJ /islandora/object/lab%3A1/datastream/OBJ/view data/files/lab_1_OBJ.tif".to_owned())
    );
    assert!(lines.contains(&"lab:1 JP2 /islandora/object/lab:1/datastream/JP2/download ".to_owned()));
}
