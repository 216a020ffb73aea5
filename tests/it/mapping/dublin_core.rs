//! Objects that have Dublin Core and no MODS.

use crate::support::desk::{Desk, column, typed, types};
use crate::support::islandora::Object;
use crate::support::triples::assert_statements;

fn object(pid: &str, dublin_core: &str, state: &str) -> String {
    format!(
        r#"<digitalObject xmlns="info:fedora/fedora-system:def/foxml#" PID="{pid}"><objectProperties>
        <property NAME="info:fedora/fedora-system:def/model#label" VALUE="Weir"/></objectProperties>
        <datastream ID="DC" STATE="{state}" CONTROL_GROUP="X"><datastreamVersion ID="DC.0" MIMETYPE="text/xml"><xmlContent>
        <dc xmlns="http://purl.org/dc/elements/1.1/"><title>Weir</title><identifier>{pid}</identifier>{dublin_core}</dc>
        </xmlContent></datastreamVersion></datastream></digitalObject>"#
    )
}

const DESCRIBED: &str = "<creator>Moor &amp; Sons</creator><date>1902</date><type>Text</type><type>Ledgers</type>
    <coverage>Lorn</coverage><rights>Ask &lt;first&gt;</rights>";

#[test]
fn it_describes_an_object_only_if_it_says_more_than_the_label_and_no_mods_still_lists_it() {
    let desk = Desk::new();
    desk.write("in/1.xml", object("dc:1", DESCRIBED, "A")).write("in/2.xml", object("dc:2", "", "A"));
    desk.write("in/3.xml", object("dc:3", DESCRIBED, "I"));
    desk.ok(&["migrate", "in", "--mapping", "full"]);
    let title = r#"dcterms:title "Weir""#;
    assert_statements(
        &desk.ok(&["export", "--format", "ntriples"]),
        &[
            title,
            title,
            title,
            r#"dcterms:identifier "dc:1""#,
            r#"relators:cre "Moor & Sons""#,
            r#"dcterms:date "1902"^^edtf:EDTF"#,
            "dcterms:type resourceTypes:txt",
            r#"edm:hasType "Ledgers""#,
            r#"dcterms:description "Coverage: Lorn""#,
            r#"dcterms:rights "Ask <first>""#,
        ],
    );
    assert_eq!(column(&desk.report("no-mods"), "id"), ["dc:1", "dc:2", "dc:3"]);
}

#[test]
fn mods_for_the_same_object_wins_whichever_comes_first() {
    let desk = Desk::new();
    desk.write("a/1.xml", object("dc:1", DESCRIBED, "A")).write("b/dc_1_MODS.xml", typed("cartographic"));
    for (at, [first, second]) in [["a", "b"], ["b", "a"]].into_iter().enumerate() {
        let workspace = format!("--workspace={at}");
        assert_eq!(desk.ok(&["convert", first, second, "--format", "ntriples"]).types()["dc:1"], "car");
        desk.ok(&["migrate", first, second, &workspace]).says("1 migrated");
        assert_eq!(desk.ok(&["export", "--format", "ntriples", &workspace]).types()["dc:1"], "car");
    }
}

#[test]
fn a_rule_changes_it_as_it_does_any_record_and_can_be_undone() {
    let desk = Desk::new();
    desk.write("in/1.xml", object("dc:1", DESCRIBED, "A")).ok(&["migrate", "in"]);
    desk.write("sheet.csv", "field,value,new_value\ntitleInfo,Weir,Dam\n")
        .ok(&["fix", "apply", "sheet.csv"])
        .says("1 value in 1 record");
    assert_eq!(column(&desk.report("no-mods"), "title"), ["Dam"]);
    desk.ok(&["fix", "undo", "1"]);
    assert_eq!(column(&desk.report("no-mods"), "title"), ["Weir"]);
}

#[test]
fn any_value_of_mods_is_a_type_and_a_slash_makes_no_media_type() {
    let desk = Desk::new();
    let elements = "<type>sound recording-musical</type><format>audio/mpeg</format><format>1/4in.</format>";
    desk.write("in/1.xml", object("dc:1", elements, "A")).ok(&["migrate", "in"]);
    desk.ok(&["export", "--format", "mods", "-o", "out"]);
    let written = desk.read("out/dc_1_MODS.xml");
    for element in [
        "<typeOfResource>sound recording-musical</typeOfResource>",
        "<internetMediaType>audio/mpeg</internetMediaType>",
        r#"<note displayLabel="Format">1/4in.</note>"#,
    ] {
        assert!(written.contains(element), "{written}");
    }
}

#[test]
fn moves_and_sheets_of_records_change_it_too_and_are_replayed() {
    let desk = Desk::new();
    desk.write("in/1.xml", object("dc:1", DESCRIBED, "A")).ok(&["migrate", "in", "--mapping", "full"]);
    desk.write("move.csv", "id,field,value,new_field\ndc:1,originInfo/dateOther,(any),originInfo/dateCreated\n");
    desk.write("records.csv", "id,name\ndc:1,Moor Brothers\n").ok(&["fix", "apply", "move.csv", "records.csv"]);
    let exported = desk.ok(&["export", "--format", "ntriples"]).stdout;
    assert!(exported.contains("/created> \"1902\"") && exported.contains("/cre> \"Moor Brothers\""), "{exported}");
    desk.ok(&["save", "job"]);
    desk.ok(&["replay", "job", "-w", "new"]);
    assert_eq!(desk.ok(&["export", "--format", "ntriples", "-w", "new"]).stdout, exported);
}

#[test]
fn image_is_a_still_image_unless_a_narrower_type_says_otherwise() {
    let desk = Desk::new();
    desk.write("in/1.xml", object("dc:1", "<type>Image</type>", "A"));
    desk.write("in/2.xml", object("dc:2", "<type>Image</type><type>MovingImage</type>", "A"));
    desk.write("in/3.xml", object("dc:3", "<type>MovingImage</type><type>Image</type><type>StillImage</type>", "A"));
    let expected = types(&[("dc:1", "img"), ("dc:2", "mov"), ("dc:3", "img mov")]);
    assert_eq!(desk.ok(&["convert", "in", "--format", "ntriples"]).types(), expected);
}

/// A saved OAI-PMH response with the Dublin Core of `dc:1`.
fn listed_as(kind: &str) -> String {
    format!(
        r#"<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/"><ListRecords><record>
        <header><identifier>oai:example.org:dc_1</identifier></header>
        <metadata><dc xmlns="http://purl.org/dc/elements/1.1/"><type>{kind}</type></dc></metadata>
        </record></ListRecords></OAI-PMH>"#
    )
}

/// Each letter is an input for `dc:1`: bare, Dublin Core that says text or sound, or MODS.
fn inputs_in_order(letters: &str) -> Desk {
    let desk = Desk::new();
    for (at, letter) in letters.chars().enumerate() {
        let (name, content) = match letter {
            'b' => ("dc_1_RELS-EXT.rdf", Object::new("dc:1").rels_ext()),
            't' => ("list.xml", listed_as("Text")),
            's' => ("list.xml", listed_as("Sound")),
            _ => ("dc_1_MODS.xml", typed("cartographic")),
        };
        desk.write(&format!("in/{at}/{name}"), content);
    }
    desk
}

#[test]
fn mods_outranks_it_and_it_outranks_a_bare_object_in_any_order() {
    let of_dublin_core = ["bt", "tb", "tt"].map(|letters| (letters, "txt"));
    let of_mods = ["tm", "mt", "tsm", "tms", "mts", "btm", "mtb"].map(|letters| (letters, "car"));
    for (letters, code) in of_dublin_core.into_iter().chain(of_mods) {
        let (desk, expected) = (inputs_in_order(letters), types(&[("dc:1", code)]));
        let converted = desk.ok(&["convert", "in", "--format", "ntriples"]).says("1 migrated");
        assert_eq!(converted.types(), expected, "{letters}");
        desk.ok(&["migrate", "in"]).says("1 migrated");
        assert_eq!(desk.types(), expected, "{letters}");
    }
}

#[test]
fn a_later_harvest_of_the_bare_object_leaves_it() {
    let desk = inputs_in_order("tb");
    desk.ok(&["migrate", "in/0"]);
    desk.run(&["migrate", "in/1"]).says("without MODS");
    assert_eq!(desk.types(), types(&[("dc:1", "txt")]));
}

#[test]
fn a_second_one_that_differs_is_rejected_by_both_commands() {
    let (desk, expected) = (inputs_in_order("ts"), types(&[("dc:1", "txt")]));
    let converted = desk.run(&["convert", "in", "--format", "ntriples"]).exits(1).says("already has the id dc:1");
    assert_eq!(converted.types(), expected);
    desk.run(&["migrate", "in"]).exits(1).says("already has the id dc:1");
    assert_eq!(desk.types(), expected);
}
