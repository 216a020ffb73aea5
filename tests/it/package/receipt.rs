//! `values.csv` and `summary.html`

use super::*;
use crate::support::islandora::staff_only;

const RECORD: &str = r#"<titleInfo><title>Harbour</title></titleInfo>
    <typeOfResource>text</typeOfResource><typeOfResource>cartographic</typeOfResource>
    <genre>charts</genre><genre>junk</genre>
    <subject><topic>Fog</topic><geographic>Digby</geographic></subject>
    <note>Torn</note><note>Box 7</note><note type="admin">Donor is Quince Aldine</note>
    <extension><shelf>=A1</shelf></extension>"#;

#[test]
fn each_value_is_counted_once_from_the_source_to_the_package() {
    let desk =
        stored(&[described("lab:1", RECORD), described("lab:2", "<note>Ward nine</note>").policy(&staff_only())]);
    desk.write(
        "fixes.csv",
        "id,field,value,new_value,new_field\nlab:1,genre,junk,(remove),\nlab:1,genre,charts,Charts of the sea,\n\
         lab:1,note,Box 7,,identifier\nlab:1,abstract,(new),A view,\n",
    );
    desk.ok(&["fix", "apply", "fixes.csv"]);
    package(&desk, "workbench", &[]).exits(0).says("Values: 8 delivered, 2 left out, 2 withheld");
    let expected = [
        ("Total", [12, 2, 2, 2, 2, 8]),
        ("abstract", [0, 1, 0, 0, 0, 1]),
        ("extension", [1, 0, 0, 0, 1, 0]),
        ("genre", [2, 0, 1, 0, 0, 1]),
        ("identifier", [0, 1, 0, 0, 0, 1]),
        ("note", [4, 0, 1, 2, 0, 1]),
        ("subject", [2, 0, 0, 0, 0, 2]),
        ("titleInfo", [1, 0, 0, 0, 0, 1]),
        ("typeOfResource", [2, 0, 0, 0, 1, 1]),
    ];
    assert_eq!(
        summary(&desk, "values"),
        BTreeMap::from(expected.map(|(name, figures)| (name.to_owned(), figures.to_vec())))
    );
    let rows = [
        "typeOfResource / cartographic / left-out / type, since field_resource_type takes one value",
        "extension/shelf / '=A1 / left-out / the mapping drops it: its meaning is local; a mapping of your own can take it",
    ];
    assert_eq!(receipt_of(&desk, "lab:1"), rows);
    assert_nowhere(&desk, &["Quince", "Ward nine", "lab:2"]);
    assert_valid_bag(&desk);
    assert!(["values.csv", "summary.html"].iter().all(|name| desk.read("out/tagmanifest-sha256.txt").contains(name)));
}

#[test]
fn a_graph_of_types_alone_says_that_it_leaves_the_rest_out() {
    let desk = Desk::new();
    desk.write("a.xml", mods(RECORD)).ok(&["migrate", "a.xml"]);
    package(&desk, "rdf", &[]).exits(0);
    assert_eq!(summary(&desk, "values")["Total"], [11, 0, 0, 1, 8, 2]);
    assert_accounted(&desk, "a", "titleInfo/title / Harbour / left-out");
}

#[test]
fn a_default_is_supplied_and_a_page_counts_with_the_collection_of_its_book() {
    let desk = Desk::new();
    let mut collection = Object::collection("lab:books");
    collection.mods = Some(mods("<titleInfo><title>&lt;b&gt;Books</title></titleInfo>"));
    let book = Object::new("lab:1").model("islandora:bookCModel").within("lab:books");
    layout::write(
        &desk,
        "in",
        &layout::akubra(&[collection, book, Object::page("lab:2", "lab:1", "1").file("OBJ", TIFF), scan("sea:1")]),
    );
    desk.write("defaults.toml", "\"lab:books\" = \"text\"\n");
    desk.ok(&["migrate", "in", "--mapping", "full", "--defaults", "defaults.toml"]);
    package(&desk, "workbench", &[]).exits(0);
    assert_accounted(&desk, "lab:1", "(type) / Text / supplied / it is the default");
    let (collections, size) = (summary(&desk, "collections"), TIFF.len() as u64);
    assert_eq!(collections["&lt;b&gt;Books"], [2, 1, size]);
    assert_eq!(collections["Total"], [4, 2, 2 * size]);
}

#[test]
fn an_iri_that_is_only_respelt_is_delivered_and_one_that_no_triple_has_is_not() {
    let record = r#"<subject><geographic valueURI="http://sws.geonames.org/4159786/about.rdf">Digby</geographic></subject>
        <name type="personal"><namePart>Lind, Per</namePart><nameIdentifier>https://id.loc.gov/authorities/names/n2011</nameIdentifier></name>
        <note xlink:href="not an address">Torn</note><titleInfo><title>Harbour</title></titleInfo>"#;
    let desk = stored(&[described("lab:1", record)]);
    package(&desk, "workbench", &[]).exits(0);
    assert_eq!(
        receipt_of(&desk, "lab:1"),
        ["note/@href / not an address / left-out / the mapping makes no link of it"]
    );
    package(&desk, "bulkrax", &[]).exits(0);
    assert_accounted(&desk, "lab:1", "name/nameIdentifier / https://id.loc.gov/authorities/names/n2011 / left-out");
}

#[test]
fn a_link_beside_a_value_uri_is_accounted_for_too() {
    let genre = r#"<genre valueURI="http://example.org/charts" xlink:href="http://example.org/about">charts</genre>"#;
    let desk = stored(&[described("lab:1", genre)]);
    package(&desk, "rdf", &[]).exits(0);
    assert_accounted(&desk, "lab:1", "genre/@href / http://example.org/about / left-out");
}
