//! Which records and values a rule reaches, and what an edit leaves behind.

use super::{apply, assert_becomes, boxed, corrected, shown, topic};
use crate::support::desk::{Desk, column, mods};
use crate::support::islandora::{Object, layout};

#[test]
fn a_row_with_ids_changes_only_those_records() {
    let desk = boxed(&[topic("Mills").as_str(); 3]);
    let sheet = "PID,field,value,new_value\nbox:1 | https://example.org/objects/box:3,subject/topic,Mills,Tide mills\n";
    apply(&desk, sheet).exits(0).says("2 values in 2 records");
    assert_eq!([1, 2, 3].map(|number| corrected(&desk, number)), ["Tide mills", "Mills", "Tide mills"].map(topic));
    apply(&desk, "id,field,value,new_value\nbox_2,subject/topic,Mills,Dams\n").exits(2).says("did you mean \"box:2\"?");
    apply(&desk, "id,field,value,new_value\nbox:1,subject/topic,Mills,Dams\n").exits(2).says("no record in box:1 has");
}

#[test]
fn where_chooses_records_by_their_tidied_text() {
    let desk = boxed(&[&(topic("Mills") + "<genre>\n maps </genre>"), &topic("Mills")]);
    apply(
        &desk,
        "where,field,value,new_value\ngenre[.=‘maps’],subject/topic,Mills,Maps\nnot(genre),genre,(new),views\n",
    )
    .exits(0);
    assert_eq!(corrected(&desk, 1), topic("Maps") + "<genre>\n maps </genre>");
    assert_eq!(corrected(&desk, 2), topic("Mills") + "<genre>views</genre>");
    apply(&desk, "where,field,value,new_value\ngenre[,genre,(any),x\n").exits(2).says("sheet.csv:2: in the selector");
}

#[test]
fn a_fields_tests_narrow_a_rule_and_a_report() {
    let notes = |owner: &str| format!("<note type='ownership'>{owner}</note><note>Gift</note>");
    let desk = boxed(&[&notes("Gift")]);
    let field = "note[@type='ownership']";
    assert_eq!(shown(&desk, &["values", "--field", field], &["field", "value"]), [format!("{field} / Gift")]);
    assert_eq!(shown(&desk, &["fields", "--field", field], &["values"]), ["1"]);
    apply(&desk, &format!("field,value,new_value\n{field},(any),Bought\n")).exits(0);
    assert_eq!(corrected(&desk, 1), notes("Bought"));
}

#[test]
fn new_adds_what_the_record_lacks_with_all_that_the_tests_ask_for() {
    let sheet = "field,value,new_value\nsubject/topic,(new),Mills | Weirs\n";
    assert_becomes(&topic("Mills"), sheet, &(topic("Mills") + &topic("Weirs")));
    assert_becomes(
        "<titleInfo><title>A</title></titleInfo>",
        "field,value,new_value\ntitleInfo/title,(new),B\nname[role/roleTerm='photographer'],(new),Vale\n",
        "<titleInfo><title>A</title></titleInfo><titleInfo><title>B</title></titleInfo>\
         <name><namePart>Vale</namePart><role><roleTerm>photographer</roleTerm></role></name>",
    );
    apply(&boxed(&["<note>a</note>"]), "field,value,new_value\nnote[2],(new),b\n")
        .exits(2)
        .says("do not say what a new one");
}

#[test]
fn the_narrowest_rule_wins() {
    let desk = boxed(&[&topic("Mills"), &topic("Mills"), &topic("Millers"), &topic("Weirs")]);
    let rows = ",(any),,any\n,,^Mill.*,pattern\n,Mills,,exact\nbox:1,(any),,id\n".lines();
    let rows: String = rows.map(|row| format!("subject/topic,{row}\n")).collect();
    apply(&desk, &format!("field,id,value,pattern,new_value\n{rows}")).exits(0);
    assert_eq!([1, 2, 3, 4].map(|number| corrected(&desk, number)), ["id", "exact", "pattern", "any"].map(topic));
}

#[test]
fn patterns_chain_in_their_order_with_groups_spaces_and_bars() {
    let header = "field,pattern,new_value\n";
    let chain = format!("{header}note,[\\[\\]],(nothing)\nnote,^ca\\. (\\d+)$,$1s for $$5\n");
    assert_becomes("<note>[ca. 1920]</note>", &chain, "<note>1920s for $5</note>");
    assert_becomes("<note>Sandy and wet</note>", &format!("{header}note, and ,\", \"\n"), "<note>Sandy, wet</note>");
    assert_becomes(
        &topic("Mills; Weirs"),
        &format!("{header}subject/topic,;,|\n"),
        &(topic("Mills") + &topic("Weirs")),
    );
    assert_becomes("<note>see x</note><note>a</note>", &format!("{header}note,^see,(remove)\n"), "<note>a</note>");
}

#[test]
fn a_pattern_that_is_faulty_or_too_large_is_refused_by_its_line() {
    let sheet = "field,pattern,new_value\nnote,(a,b\nnote,(\\w{900}){900},b\nnote,a,$2\nnote,(a),\\1\nnote,z,b\n";
    apply(&boxed(&["<note>a</note>"]), sheet)
        .exits(2)
        .says("sheet.csv:2: the pattern (a is faulty: unclosed group")
        .says("sheet.csv:3: the pattern is too large")
        .says("sheet.csv:4: new_value has $2")
        .says("sheet.csv:5: new_value has \\1; write $1")
        .says("sheet.csv:6: no record has a value in note that matches z");
}

#[test]
fn a_merge_or_split_leaves_no_element_twice_and_keeps_the_fuller_one() {
    let linked = r#"<subject authority="lcsh"><topic valueURI="http://example.org/1">Mills</topic></subject>"#;
    assert_becomes(&(topic("Mils") + linked), "field,value,new_value\nsubject/topic,Mils,Mills\n", linked);
    let split = "field,value,new_value\nsubject/topic,A; B,A|B\n";
    assert_becomes(
        &[topic("A; B"), topic("A"), topic("C"), topic("C")].concat(),
        split,
        &["A", "B", "C", "C"].map(topic).concat(),
    );
    let name = |text: &str, role: &str| {
        format!("<name><namePart>{text}</namePart><role><roleTerm>{role}</roleTerm></role></name>")
    };
    let sheet = "field,value,new_value\nname,Vael,Vale\n";
    assert_becomes(
        &(name("Vael", "author") + &name("Vale", "editor")),
        sheet,
        &(name("Vale", "author") + &name("Vale", "editor")),
    );
    assert_becomes(&(name("Vael", "author") + &name("Vale", "author")), sheet, &name("Vale", "author"));
    assert_becomes(
        &(name("Vael", "author") + "<note>a</note>"),
        "field,value,new_value\nname/namePart,Vael,(remove)\n",
        "<note>a</note>",
    );
}

#[test]
fn the_empty_elements_that_forms_leave_keep_no_wrapper_alive_and_hide_no_repeat() {
    let form = |text: &str| format!("<subject authority=''><topic>{text}</topic><geographic/></subject>");
    assert_becomes(&form("maps"), "field,value,new_field\nsubject/topic,maps,note\n", "<note>maps</note>");
    assert_becomes(&(topic("A") + &form("B")), "field,value,new_value\nsubject/topic,B,A\n", &topic("A"));
}

#[test]
fn a_heading_whose_part_changes_loses_its_iri_and_one_typed_as_a_text_is_named() {
    let heading = |iri: &str, term: &str| {
        format!("<subject authority='lcsh'{iri}><topic>{term}</topic><geographic>Fen</geographic></subject>")
    };
    let desk = boxed(&[&heading(" valueURI='http://example.org/1'", "Eelers"), &topic("Eelers--History")]);
    apply(&desk, "field,value,new_value\nsubject/topic,Eelers,Eel fishers\n")
        .exits(0)
        .says("box:1 \"Eelers--Fen\"")
        .says("subject/topic \"Eelers--History\"");
    assert_eq!(corrected(&desk, 1), heading("", "Eel fishers"));
}

#[test]
fn a_paragraph_break_is_a_change_and_one_that_a_row_does_not_show_stays() {
    let sheet = |old: &str, new: &str| format!("field,value,new_value\nabstract,\"{old}\",\"{new}\"\n");
    let (joined, parted) = ("<abstract>One. Two.</abstract>", "<abstract>One.\n\nTwo.</abstract>");
    assert_becomes(joined, &sheet("One. Two.", "One.\n\nTwo."), parted);
    assert_becomes(parted, &sheet("One.\n\nTwo.", "One. Two."), joined);
    assert_becomes(parted, &sheet("One. Two.", "One. Too."), "<abstract>One.\n\nToo.</abstract>");
}

#[test]
fn a_report_writes_a_real_missing_so_that_its_row_changes_that_value_alone() {
    let desk = boxed(&["<note>(missing)</note>", "<genre>a</genre>"]);
    assert_eq!(shown(&desk, &["values", "--field", "note"], &["value"]), ["\\(missing)"]);
    apply(&desk, "field,value,new_value\nnote,\\(missing),\\(remove)\n").exits(0).says("in 1 record");
    assert_eq!([corrected(&desk, 1), corrected(&desk, 2)], ["<note>(remove)</note>", "<genre>a</genre>"]);
}

#[test]
fn a_no_break_space_on_either_side_does_not_keep_a_row_from_applying() {
    assert_becomes(&topic("Tide mils"), "field,value,new_value\nsubject/topic,Tide\u{a0}mils,Mills\n", &topic("Mills"));
    assert_becomes(&topic("Tide\u{a0}mils"), "field,value,new_value\nsubject/topic,Tide mils,Mills\n", &topic("Mills"));
}

#[test]
fn only_columns_that_are_not_ours_are_named_even_when_quiet_and_an_unknown_new_one_is_refused() {
    let desk = boxed(&[&(topic("A") + &topic("B"))]);
    let quietly = |sheet: &str| desk.write("sheet.csv", sheet).run(&["fix", "apply", "sheet.csv", "--quiet"]);
    assert_eq!(
        quietly("field,value,records,new_value,confidence,evidence\nsubject/topic,A,1,C,,\n").exits(0).stderr,
        ""
    );
    quietly("field,value,new_value,record\nsubject/topic,B,D,box:9\n").exits(0).says("Ignored the columns record");
    quietly("field,value,new_value,new_feild\nsubject/topic,C,E,genre\n").exits(2).says("did you mean \"new_field\"?");
    quietly("id,type,genre\nbox:1,text,maps\n").exits(0).says("Ignored the columns genre");
}

#[test]
fn unmatched_rows_are_named_and_kept_for_later_harvests_on_request() {
    let desk = boxed(&[&topic("A")]);
    desk.write(
        "sheet.csv",
        "id,field,value,new_value\n,subject/topic,A,B\n,subject/topic,Z,Y\nbox:2,note,(new),late\n",
    );
    desk.ok(&["fix", "apply", "sheet.csv", "--skip-unmatched", "-q"])
        .says("sheet.csv:3: no record has")
        .says("sheet.csv:4:");
    desk.write("in/box_2_MODS.xml", mods(&topic("Z"))).ok(&["migrate", "in"]);
    assert_eq!(corrected(&desk, 2), topic("Y") + "<note>late</note>");
    assert_eq!(desk.report("stale-fixes").len(), 0);
}

#[test]
fn several_files_are_a_fix_each_and_one_fault_stops_them_all() {
    let desk = boxed(&[&topic("A")]);
    desk.write("1.csv", "field,value,new_value\nsubject/topic,A,B\n")
        .write("2.csv", "field,value,new_value\nsubject/topic,B,C\n");
    desk.write("3.csv", "field,value,new_value\nsubject/topic,Z,Y\n");
    desk.run(&["fix", "apply", "1.csv", "3.csv"]).exits(2).says("were not applied either");
    let shown = desk.ok(&["fix", "apply", "1.csv", "2.csv", "--dry-run"]).stdout;
    assert!(shown.contains("# 1 value: subject/topic \"B\" became \"C\""), "{shown}");
    desk.ok(&["fix", "apply", "1.csv", "2.csv"]).says("Fix 1").says("Fix 2");
    assert_eq!(corrected(&desk, 1), topic("C"));
}

#[test]
fn a_rule_follows_a_record_whose_id_is_a_position_and_is_suspended_when_that_changes() {
    let (desk, file) = (Desk::new(), |notes: &[&str]| {
        format!(
            "<modsCollection>{}</modsCollection>",
            String::from_iter(notes.iter().map(|note| mods(&format!("<note>{note}</note>"))))
        )
    });
    let genres = || shown(&desk, &["records", "--field", "genre"], &["genre"]);
    desk.write("all.xml", file(&["a", "b"])).ok(&["migrate", "all.xml"]);
    apply(&desk, "id,field,value,new_value\nall-2,genre,(new),maps\n").exits(0);
    desk.ok(&["save", "job"]);
    desk.write("all.xml", file(&["new", "a", "b"])).ok(&["migrate", "all.xml"]);
    assert_eq!(genres(), ["", "", "maps"]);
    desk.ok(&["replay", "job", "-w", "again"]);
    assert_eq!(shown(&desk, &["records", "--field", "genre", "-w", "again"], &["genre"]), ["", "", "maps"]);
    desk.write("all.xml", file(&["new", "a", "c"])).ok(&["migrate", "all.xml"]);
    assert_eq!(genres(), ["", "", ""]);
    assert_eq!(column(&desk.report("stale-fixes"), "id"), ["all-3"]);
}

#[test]
fn an_object_without_mods_can_only_be_typed_or_excluded() {
    let desk = Desk::new();
    layout::write(&desk, "in", &layout::inline_export(&[Object::text("t:1"), Object::new("t:2").without_mods()]));
    desk.ok(&["migrate", "in"]);
    apply(&desk, "id,field,value,new_value\nt:2,note,(new),a\n").exits(2).says("t:2 has no MODS");
    apply(&desk, "id,note\nt:2,a\n").exits(2).says("t:2 has no MODS");
    apply(&desk, "id,exclude\nt:2,empty\n").exits(0).says("excluded 1 record");
}

#[test]
fn where_finds_an_attribute_as_reports_show_it_however_its_accents_are_stored() {
    let desk = boxed(&[&(topic("Mills") + "<note type='re\u{301}sume\u{301}'>a</note>")]);
    apply(&desk, "where,field,value,new_value\nnote[@type='r\u{e9}sum\u{e9}'],subject/topic,Mills,Dams\n").exits(0);
    assert!(corrected(&desk, 1).starts_with(&topic("Dams")));
}

#[test]
fn a_polygon_keeps_the_point_that_closes_it() {
    let polygon = |mark: &str| {
        let points = [(1, 1), (2, 2), (3, 1), (1, 1)].map(|(x, y)| format!("<coordinates>{x}{mark}{y}</coordinates>"));
        format!("<subject><cartographics>{}</cartographics></subject>", points.concat())
    };
    assert_becomes(
        &polygon(";"),
        "field,pattern,new_value\nsubject/cartographics/coordinates,;,\",\"\n",
        &polygon(","),
    );
}

#[test]
fn a_row_whose_ids_or_collections_are_only_a_bar_is_refused() {
    apply(
        &boxed(&["<note>a</note>"]),
        "id,collection,field,value,new_value,exclude\n|,,note,a,b,\n,|,note,a,c,\n|,,,,,test\n",
    )
    .exits(2)
    .says("sheet.csv:2: id names nothing")
    .says("sheet.csv:3: collection names nothing")
    .says("sheet.csv:4: it has exclude and no id");
}

#[test]
fn a_subject_follows_its_only_part_when_a_code_before_that_changes_too() {
    let place =
        |code: &str, name: &str| format!("<geographicCode>{code}</geographicCode><geographic>{name}</geographic>");
    let header = "field,value,new_value,new_iri\nsubject/geographicCode,n-us,n-us---,\n";
    assert_becomes(
        &format!("<subject>{}</subject>", place("n-us", "Ohio; Iowa")),
        &format!("{header}subject/geographic,Ohio; Iowa,Ohio|Iowa,\n"),
        &format!("<subject>{}</subject><subject><geographic>Iowa</geographic></subject>", place("n-us---", "Ohio")),
    );
    assert_becomes(
        &format!("<subject authority='local'>{}</subject>", place("n-us", "Ohio")),
        &format!("{header}subject/geographic,Ohio,,http://example.org/1\n"),
        &format!(r#"<subject valueURI="http://example.org/1">{}</subject>"#, place("n-us---", "Ohio")),
    );
}

#[test]
fn new_adds_a_value_that_another_row_of_the_sheet_takes_away() {
    let desk = boxed(&["<genre>X</genre><genre>b</genre>", "<genre>b</genre>", "<note>a</note>"]);
    apply(&desk, "field,value,new_value\ngenre,(any),(remove)\ngenre,(new),X\n").exits(0);
    assert_eq!(
        [1, 2, 3].map(|number| corrected(&desk, number)),
        ["<genre>X</genre>", "<genre>X</genre>", "<note>a</note><genre>X</genre>"]
    );
    let name = "<name><namePart>X</namePart></name>";
    for (record, rows, expected) in [
        ("<genre>X</genre>", "genre,X,Y,\ngenre,(new),X,", "<genre>Y</genre><genre>X</genre>"),
        ("<genre>X</genre>", "genre,X,,note\ngenre,(new),X,", "<note>X</note><genre>X</genre>"),
        (name, "name,(any),(remove),\nname/namePart,(new),X,", name),
        (name, "name/namePart,(any),(remove),\nname,(new),X,", name),
    ] {
        assert_becomes(record, &format!("field,value,new_value,new_field\n{rows}\n"), expected);
    }
}

#[test]
fn a_row_that_gives_a_value_again_exempts_it_from_a_wider_row_for_good() {
    let (kept, both) = ("<genre>a</genre>", "<genre>a</genre><genre>b</genre><note>c</note>");
    for wider in ["(any),", ",^[ab]$"] {
        let desk = boxed(&[both]);
        let sheet = format!("field,value,pattern,new_value\ngenre,a,,a\ngenre,{wider},(remove)\ngenre,b,,\n");
        apply(&desk, &sheet).exits(0).says("Skipped 1 row").says("1 value in 1 record");
        assert!(desk.ok(&["fix", "list", "--format", "csv"]).rows()[0]["does"].contains("keeps genre \"a\""));
        desk.write("in/box_2_MODS.xml", mods(both)).ok(&["migrate", "in"]);
        desk.ok(&["save", "job"]);
        assert_eq!([corrected(&desk, 1), corrected(&desk, 2)], [format!("{kept}<note>c</note>").as_str(); 2]);
        desk.ok(&["replay", "job", "-w", "again"]);
        assert_eq!(shown(&desk, &["records", "--field", "genre", "-w", "again"], &["genre"]), ["a", "a"]);
    }
    let desk = boxed(&[kept, kept]);
    apply(&desk, "id,field,value,new_value\n,genre,a,b\nbox:2,genre,a,a\n").exits(0);
    assert_eq!([corrected(&desk, 1), corrected(&desk, 2)], ["<genre>b</genre>", kept]);
}

#[test]
fn an_exception_leaves_the_attributes_of_its_value_alone() {
    let language = |term: &str| format!("<language><languageTerm>{term}</languageTerm></language>");
    let sheet = "field,value,new_value\nlanguage/languageTerm,(any),(remove)\nlanguage/languageTerm,eng,eng\n";
    assert_becomes(&(language("eng") + &language("n/a")), sheet, &language("eng"));
}

#[test]
fn a_row_that_gives_a_value_again_is_skipped_without_a_wider_row_or_among_plain_rules() {
    let desk = boxed(&["<genre>a</genre>"]);
    apply(&desk, "field,value,collection,new_value\ngenre,a,,b\ngenre,a,box,a\n").exits(0).says("Skipped 1 row");
    assert_eq!(corrected(&desk, 1), "<genre>b</genre>");
    apply(&desk, "field,value,pattern,new_value\ngenre,,^b,c\ngenre,z,,z\n").exits(0).says("Skipped 1 row");
}

#[test]
fn the_coordinates_and_codes_of_a_split_heading_stay_with_its_first_piece() {
    let heading = |place: &str, beside: &str| {
        format!("<subject><geographic>{place}</geographic><topic>Maps</topic>{beside}</subject>")
    };
    let fen = heading(
        "Fen",
        "<cartographics><coordinates>1,2</coordinates></cartographics><geographicCode>e-uk</geographicCode>",
    );
    assert_becomes(
        &fen,
        "field,value,new_value\nsubject,Fen--Maps,Fen--Maps|Ohio--Maps\n",
        &format!("{fen}{}", heading("Ohio", "")),
    );
}
