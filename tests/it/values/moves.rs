//! `new_field`, and that no rule makes a record invalid.

use super::{apply, assert_becomes, boxed, corrected, topic};
use crate::support::desk::{Desk, column, mods};

fn moving(field: &str, new_field: &str) -> String {
    format!("field,value,new_field\n{field},(any),{new_field}\n")
}

#[test]
fn a_value_that_stays_in_its_wrapper_keeps_its_place_and_attributes() {
    assert_becomes(
        "<subject><topic>Fen</topic><topic>History</topic></subject>",
        "field,value,new_field,new_value\nsubject/topic,Fen,subject/geographic,Fen (Ohio)\n",
        "<subject><geographic>Fen (Ohio)</geographic><topic>History</topic></subject>",
    );
    let date = |name: &str| format!("<originInfo><{name} keyDate='yes'>1920</{name}></originInfo>");
    assert_becomes(
        &date("dateIssued"),
        &moving("originInfo/dateIssued", "originInfo/dateCreated"),
        &date("dateCreated"),
    );
    assert_becomes(
        "<identifier>7</identifier>",
        &moving("identifier", "identifier[@type='local']"),
        r#"<identifier type="local">7</identifier>"#,
    );
    assert_becomes(
        "<note displayLabel='x'>a</note>",
        &moving("note/@displayLabel", "note/@type"),
        r#"<note type="x">a</note>"#,
    );
}

#[test]
fn a_value_takes_its_iri_along_and_its_empty_wrapper_goes() {
    let linked = r#"<subject authority="naf" valueURI="http://example.org/1"><topic>Vale, Ona</topic></subject>"#;
    assert_becomes(
        linked,
        "field,value,new_field,new_kind\nsubject/topic,(any),name,personal\n",
        r#"<name authority="naf" valueURI="http://example.org/1" type="personal"><namePart>Vale, Ona</namePart></name>"#,
    );
    assert_becomes(
        linked,
        &moving("subject/topic", "subject/name"),
        r#"<subject authority="naf" valueURI="http://example.org/1"><name><namePart>Vale, Ona</namePart></name></subject>"#,
    );
    apply(&boxed(&[linked]), &moving("subject/topic", "identifier")).exits(2).says("no place for its IRI");
}

#[test]
fn a_value_joins_the_records_own_wrapper_in_the_schemas_order() {
    assert_becomes(
        "<note>2 maps</note><physicalDescription><form>ink</form></physicalDescription>",
        &moving("note", "physicalDescription/extent"),
        "<physicalDescription><form>ink</form><extent>2 maps</extent></physicalDescription>",
    );
    assert_becomes(
        "<location><shelfLocator>Box 1</shelfLocator><shelfLocator>Annex</shelfLocator></location>",
        "field,value,new_field\nlocation/shelfLocator,Annex,location/physicalLocation\n",
        "<location><physicalLocation>Annex</physicalLocation><shelfLocator>Box 1</shelfLocator></location>",
    );
}

#[test]
fn what_the_new_field_has_no_place_for_is_named() {
    let desk = boxed(&[
        "<name><namePart type='family'>Reed</namePart><namePart type='given'>Al</namePart><role><roleTerm>printer</roleTerm></role></name>",
    ]);
    apply(&desk, &moving("name", "originInfo/publisher"))
        .exits(0)
        .says("the typed parts of 1 heading")
        .says("no place for the role of 1 value:\n  box:1 \"Reed, Al\"");
    assert_eq!(corrected(&desk, 1), "<originInfo><publisher>Reed, Al</publisher></originInfo>");
    let explained = desk.ok(&["explain", "box:1"]).stdout;
    assert!(explained.contains("name \"Reed, Al\" became originInfo/publisher \"Reed, Al\""), "{explained}");
}

#[test]
fn private_text_does_not_move_into_the_open_unasked() {
    for (record, field) in [
        ("<note type='private'>Ames</note>", "note"),
        ("<subject displayLabel='Staff only'><topic>Ames</topic></subject>", "subject/topic"),
        ("<name><namePart>Al</namePart><namePart shareable='no'>Ng</namePart></name>", "name"),
    ] {
        apply(&boxed(&[record]), &moving(field, "originInfo/edition"))
            .exits(2)
            .says("would make 1 private text public");
    }
}

#[test]
fn a_row_that_the_schema_does_not_allow_is_refused() {
    let desk = boxed(&[
        "<name><namePart>Al</namePart></name><note>a</note><note>b</note><subject><cartographics><scale>1</scale></cartographics></subject>",
    ]);
    let sheet = "field,value,new_value,new_field\nname/@type,(missing),person,\nnote/@colour,(new),red,\nnote,a,,originInfo/issuance\n\
                 note,b,,subject/topc\nsubject/cartographics/scale,1,2|3,\n";
    apply(&desk, sheet)
        .exits(2)
        .says("sheet.csv:2: in box:1, MODS does not allow \"person\" in name/@type; give one of personal")
        .says("sheet.csv:3: in box:1, MODS has no attribute colour on note")
        .says("sheet.csv:4: in box:1, MODS does not allow \"a\" in issuance")
        .says("sheet.csv:5: a fix cannot add topc to subject; did you mean \"topic\"?")
        .says("sheet.csv:6: in box:1, MODS allows only one scale");
}

#[test]
fn a_later_record_that_cannot_take_a_rule_stays_as_it_is_and_is_listed() {
    let desk = boxed(&["<note>serial</note>"]);
    apply(&desk, &moving("note", "originInfo/issuance")).exits(0);
    desk.write("in/box_2_MODS.xml", mods(&("<note>weekly</note>".to_owned() + &topic("a")))).ok(&["migrate", "in"]);
    assert_eq!(corrected(&desk, 2), "<note>weekly</note>".to_owned() + &topic("a"));
    assert_eq!(column(&desk.report("stale-fixes"), "id"), ["box:2"]);
}

#[test]
fn the_corrected_mods_declares_a_version_that_allows_what_was_added() {
    let record = |version: u8, elements: &str| {
        format!(
            r#"<mods version="3.{version}" xmlns:xsi="x:i" xsi:schemaLocation="x:m x:mods-3-{version}.xsd">{elements}</mods>"#
        )
    };
    let (desk, name) = (Desk::new(), "<name><namePart>Vale</namePart></name>");
    desk.write("in/t_1.xml", record(3, name))
        .write("in/t_2.xml", record(5, name))
        .write("in/t_4.xml", record(3, "<note>a</note>"));
    desk.write("in/t_3.xml", record(5, "<originInfo><publisher>Reed</publisher></originInfo>")).ok(&["migrate", "in"]);
    let sheet = "field,value,new_iri,new_value\nname,Vale,http://example.org/1,\noriginInfo/publisher,Reed,http://example.org/2,\nnote,a,,b\n";
    apply(&desk, sheet).exits(0);
    desk.ok(&["export", "--format", "mods", "-o", "out"]);
    for (number, version) in [(1, 4), (2, 5), (3, 7), (4, 3)] {
        let xml = desk.read(&format!("out/t_{number}_MODS.xml"));
        assert!(xml.contains(record(version, "").trim_end_matches("</mods>")), "{xml}");
    }
}

#[test]
fn a_value_that_is_moved_or_added_joins_no_private_wrapper_unasked() {
    let record = "<originInfo displayLabel='Staff only'><publisher>Ames</publisher></originInfo><note>Second</note>";
    assert_becomes(
        record,
        "field,value,new_value,new_field\nnote,(any),,originInfo/edition\noriginInfo/frequency,(new),Weekly,\n",
        "<originInfo><edition>Second</edition><frequency>Weekly</frequency></originInfo>",
    );
    assert_becomes(record, &moving("note", "originInfo[@displayLabel='Staff only']/edition"), "");
}

#[test]
fn a_heading_moves_with_what_the_same_sheet_has_changed_in_its_parts() {
    assert_becomes(
        "<name><namePart>Reed Pres</namePart></name>",
        "field,value,new_value,new_field\nname/namePart,Reed Pres,Reed Press,\nname,(any),,originInfo/publisher\n",
        "<originInfo><publisher>Reed Press</publisher></originInfo>",
    );
}

#[test]
fn what_goes_with_a_moved_part_a_moved_subject_or_a_split_name_is_named() {
    let name = "<name><namePart>Al; Jo</namePart><affiliation>Fen College</affiliation></name>";
    apply(&boxed(&[name]), &moving("name/namePart", "note")).exits(0).says("no place for the affiliation of 1 value");
    apply(&boxed(&[name]), "field,value,new_value\nname,(any),Al|Jo\n")
        .exits(0)
        .says("no place for the affiliation of 1 value");
    let subject = "<subject><geographic>Fen</geographic><topic>Maps</topic><cartographics><scale>1</scale></cartographics></subject>";
    apply(&boxed(&[subject]), &moving("subject", "genre")).exits(0).says("no place for the cartographics of 1 value");
}

#[test]
fn a_move_that_would_take_the_value_away_with_its_wrapper_is_refused() {
    let desk = boxed(&["<language><languageTerm>Latn</languageTerm></language>"]);
    apply(&desk, &moving("language/languageTerm", "language/scriptTerm"))
        .exits(2)
        .says("its language would have no languageTerm left");
}

#[test]
fn a_new_type_does_not_overwrite_an_xlink_type() {
    assert_becomes(
        r#"<note xlink:type="simple">Gift</note>"#,
        &moving("note", "note[@type='ownership']"),
        r#"<note xlink:type="simple" type="ownership">Gift</note>"#,
    );
}

#[test]
fn the_xlink_type_of_a_name_is_no_type_of_its_moved_part() {
    assert_becomes(
        r#"<name xlink:type="simple"><namePart>Al</namePart></name>"#,
        &moving("name/namePart", "note"),
        "<note>Al</note>",
    );
}

#[test]
fn an_only_part_takes_along_the_attributes_that_the_same_sheet_leaves_its_subject() {
    for (attributes, cells, expected) in [
        (" authority='lcsh'", "lcsh,aat", r#"<genre authority="aat">Maps</genre>"#),
        (" authority='lcsh'", "lcsh,(remove)", "<genre>Maps</genre>"),
        ("", "(missing),aat", r#"<genre authority="aat">Maps</genre>"#),
    ] {
        assert_becomes(
            &format!("<subject{attributes}><topic>Maps</topic></subject>"),
            &format!("field,value,new_value,new_field\nsubject/@authority,{cells},\nsubject/topic,Maps,,genre\n"),
            expected,
        );
    }
}

#[test]
fn a_subtitle_joins_the_main_title_unless_tests_or_a_plain_rule_say_otherwise() {
    let titles = |other: &str, main: &str| {
        format!(
            "<titleInfo type='alternative'><title>A</title>{other}</titleInfo><titleInfo><title>M</title>{main}</titleInfo>"
        )
    };
    let (bare, part) = (titles("", ""), "<subTitle>s</subTitle>");
    let noted = format!("{bare}<note>s</note>");
    assert_becomes(&noted, &moving("note", "titleInfo/subTitle"), &titles("", part));
    assert_becomes(&bare, "field,value,new_value\ntitleInfo/subTitle,(new),s\n", &titles("", part));
    assert_becomes(&noted, &moving("note", "titleInfo[@type='alternative']/subTitle"), &titles(part, ""));
    assert_becomes(&bare, "field,value,new_value\ntitleInfo/subTitle,(missing),s\n", &titles(part, ""));
}
