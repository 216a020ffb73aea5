//! A platform's file that extends ours.

use super::*;

const MAPPING: &str = r#"
extends = "full"
[prefixes]
local = "https://library.example/ns/"
[[rule]]
select = "note[@type='donor']"
predicate = "local:donor"
"#;

fn with_columns(columns: &str) -> Desk {
    let desk = Desk::new();
    let record = r#"<note type="donor">Gift of a friend</note><note>Torn</note>
        <location><url displayLabel="Catalogue">https://library.example/a|b</url></location>"#;
    layout::write(&desk, "in", &layout::akubra(&[described("lab:1", record)]));
    desk.write("ours.toml", MAPPING).write("site/mappings/platforms/workbench.toml", columns);
    desk.ok(&["migrate", "in", "--mapping", "ours.toml"]);
    desk
}

#[test]
fn a_local_field_is_one_rule_and_one_column_and_comes_before_ours() {
    let desk = with_columns(
        r#"extends = "workbench"
drop = ["field_pid"]
[[column]]
name = "field_donor"
takes = ["local:donor"]
[[column]]
name = "field_condition"
takes = ["skos:note", "dcterms:description"]
[[column]]
name = "field_link"
takes = ["edm:isShownAt", "rdfs:seeAlso"]
form = "link"
[[column]]
name = "field_audience"
takes = ["dcterms:audience"]
"#,
    );
    package(&desk, "workbench", &["--custom", "site"])
        .exits(0)
        .says("workbench.toml:13: the column field_audience got nothing");
    let row = sheet(&desk, "data/metadata.csv").remove(0);
    assert_eq!([&row["field_donor"], &row["field_condition"]], ["Gift of a friend", "Torn"]);
    assert!(row["field_link"].starts_with("https://library.example/a%7Cb"), "{row:?}");
    assert!(row.contains_key("field_model") && !row.contains_key("field_pid"));
}

#[test]
fn a_column_that_an_earlier_one_starves_is_named_with_it() {
    let ours = std::fs::read_to_string(crate::support::desk::project("mappings/platforms/workbench.toml")).unwrap();
    let desk = with_columns(
        &(ours + "[[column]]\nname = \"field_condition\"\ntakes = [\"skos:note\", \"dcterms:description\"]\n"),
    );
    desk.ok(&["export", "--format", "workbench", "--custom", "site"])
        .says("field_condition got nothing: field_note stands before it");
}

#[test]
fn a_wrong_extension_is_refused_with_its_line() {
    for (columns, message) in [
        ("extends = \"bulkrax\"", "workbench.toml:1: this file cannot extend"),
        ("extends = \"workbench\"\ndrop = [\"field_nte\"]", "did you mean \"field_note\""),
        ("extends = \"workbench\"\ndrop = [\"id\", \"field_pid\"]", "no column takes the id"),
    ] {
        package(&with_columns(columns), "workbench", &["--custom", "site"]).exits(2).says(message);
    }
}
