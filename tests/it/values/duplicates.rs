//! `report duplicates`

use super::{apply, boxed, shown};
use crate::support::desk::Desk;
use crate::support::islandora::{Object, layout};

fn described(title: &str, date: &str) -> String {
    format!("<titleInfo><title>{title}</title></titleInfo><originInfo><dateCreated>{date}</dateCreated></originInfo>")
}

fn identifier(kind: &str, text: &str) -> String {
    format!("<identifier type='{kind}'>{text}</identifier>")
}

fn groups(desk: &Desk) -> Vec<String> {
    shown(desk, &["duplicates"], &["group", "id", "evidence"])
}

#[test]
fn records_are_grouped_by_an_identifier_or_their_description_until_one_is_excluded() {
    let (page, serial) = (described("Page 1", "1920") + &identifier("issn", "0000-0019"), identifier("local", "A-1"));
    let mill = described("A mill", "1920");
    let desk =
        boxed(&[&mill, &(described("A Mill.", "1920") + &serial), &serial, &described("A mill", "1921"), &page, &page]);
    let expected = [
        "1 / box:1 / shares title, date and names",
        "1 / box:2 / shares the local identifier A-1; title, date and names",
        "1 / box:3 / shares the local identifier A-1",
    ];
    assert_eq!(groups(&desk), expected);
    apply(&desk, "group,id,title,exclude\n1,box:1,A mill,\n1,box:2,A Mill.,a second scan\n").exits(0);
    assert_eq!(groups(&desk), [""; 0]);
}

#[test]
fn an_identifier_that_a_whole_box_shares_is_none() {
    assert_eq!(groups(&boxed(&[identifier("local", "MS-1").as_str(); 11])), [""; 0]);
    assert_eq!(groups(&boxed(&[identifier("doi", "10.1/1").as_str(); 11])).len(), 11);
}

#[test]
fn equal_originals_count_by_every_route_and_equal_thumbnails_do_not() {
    let object = |pid, scan| Object::text(pid).file("OBJ", scan).file("TN", "an icon");
    let objects = [object("t:1", "scan a"), object("t:2", "scan b"), object("t:3", "scan a")];
    for files in [layout::archive_export(&objects), layout::crud(&objects)] {
        let desk = Desk::new();
        layout::write(&desk, "in", &files);
        desk.ok(&["migrate", "in"]);
        assert_eq!(shown(&desk, &["duplicates"], &["group", "id"]), ["1 / t:1", "1 / t:3"]);
    }
}
