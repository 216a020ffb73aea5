//! What each cell of a value sheet means, and how a faulty one is refused.

use super::{apply, assert_becomes, boxed, corrected, shown, topic};
use crate::support::desk::{Desk, column, mods};

const LCSH: &str = "http://id.loc.gov/authorities/subjects";

#[test]
fn a_row_is_a_rule_for_later_harvests_and_every_mapping_until_it_is_undone() {
    let desk = boxed(&[&topic("Mils")]);
    apply(&desk, "field,value,new_value,checked\nsubject/topic,Mils,Mills,yes\n")
        .exits(0)
        .says("Ignored the columns checked")
        .says("1 value in 1 record");
    desk.write("in/box_2_MODS.xml", mods(&topic("Mils"))).ok(&["migrate", "in", "--mapping", "linked"]);
    let triples = || desk.ok(&["export", "--format", "ntriples"]).stdout;
    assert_eq!(triples().matches("/mills-").count(), 4);
    let explained = desk.ok(&["explain", "box:2"]).stdout;
    assert!(explained.contains("subject/topic \"Mils\" became \"Mills\""), "{explained}");
    desk.ok(&["fix", "undo", "1"]).says("2 records");
    assert_eq!(triples().matches("/mils-").count(), 4);
}

#[test]
fn the_rows_of_a_sheet_apply_at_once_and_fixes_in_their_order() {
    let desk = boxed(&[&(topic("A") + &topic("B"))]);
    apply(&desk, "field,value,new_value\nsubject/topic,A,B\nsubject/topic,B,C\n").exits(0);
    assert_eq!(corrected(&desk, 1), topic("B") + &topic("C"));
    apply(&desk, "field,value,new_value\nsubject/topic,B,D\n").exits(0);
    assert_eq!(corrected(&desk, 1), topic("D") + &topic("C"));
    apply(&desk, "field,value,new_value\nsubject/topic,B,D\n").exits(0).says("an earlier fix has carried out");
}

#[test]
fn a_value_is_removed_with_the_element_that_held_nothing_else() {
    let sheet = "field,value,new_value\nsubject/topic,n/a,(remove)\n";
    assert_becomes(&(topic("n/a") + &topic("Mills")), sheet, &topic("Mills"));
}

#[test]
fn splitting_a_subjects_only_part_makes_two_subjects_without_the_old_iri() {
    let linked = format!(r#"<subject valueURI="{LCSH}/sh1"><topic>Mills; Weirs</topic></subject>"#);
    let sheet = "field,value,new_value\nsubject/topic,Mills; Weirs,Mills | Weirs\n";
    assert_becomes(&linked, sheet, &(topic("Mills") + &topic("Weirs")));
}

#[test]
fn a_new_iri_brings_its_authority_and_a_removed_one_takes_it_along() {
    let attributes = format!(r#"valueURI="{LCSH}/sh1" authority="lcsh" authorityURI="{LCSH}""#);
    let linked = format!("<subject><topic {attributes}>Mills</topic></subject>");
    assert_becomes(&topic("Mills"), &format!("field,value,new_iri\nsubject/topic,Mills,{LCSH}/sh1\n"), &linked);
    assert_becomes(&linked, "field,value,new_iri\nsubject/topic,Mills,(remove)\n", &topic("Mills"));
}

#[test]
fn the_iri_cell_narrows_a_row_and_an_empty_one_means_unlinked() {
    let linked = format!(r#"<subject><topic valueURI="{LCSH}/sh1">Mils</topic></subject>"#);
    let sheet = "field,value,iri,new_value\nsubject/topic,Mils,,Mills\n";
    assert_becomes(&(topic("Mils") + &linked), sheet, &(topic("Mills") + &linked));
}

#[test]
fn a_new_heading_keeps_roles_and_typed_parts_or_is_counted() {
    let name = |given: &str| {
        format!(
            r#"<name type="personal"><namePart type="family">Vale</namePart><namePart type="given">{given}</namePart><role><roleTerm>Author</roleTerm></role></name>"#
        )
    };
    assert_becomes(&name("Oan"), "field,value,new_value\nname,\"Vale, Oan\",\"Vale, Ona\"\n", &name("Ona"));
    let desk = boxed(&[&name("Ona")]);
    apply(&desk, "field,value,new_value,new_kind\nname,\"Vale, Ona\",Reed Press,corporate\n")
        .exits(0)
        .says("1 heading");
    let whole =
        r#"<name type="corporate"><namePart>Reed Press</namePart><role><roleTerm>Author</roleTerm></role></name>"#;
    assert_eq!(corrected(&desk, 1), whole);
}

#[test]
fn a_date_in_edtf_gets_its_encoding() {
    assert_becomes(
        "<originInfo><dateCreated>03/04/1930</dateCreated></originInfo>",
        "field,value,new_value\noriginInfo/dateCreated,03/04/1930,1930-03-04\n",
        r#"<originInfo><dateCreated encoding="edtf">1930-03-04</dateCreated></originInfo>"#,
    );
}

#[test]
fn missing_is_a_default_for_any_field_in_one_collection_or_all() {
    let desk = Desk::new();
    desk.write("in/maps/a.xml", mods("<note>a</note>")).write("in/songs/b.xml", mods("<note>b</note>"));
    desk.write("in/maps/c.xml", mods("<genre>plans</genre>")).ok(&["migrate", "in"]);
    apply(&desk, "field,value,collection,new_value\ngenre,(missing),maps,maps\n").exits(0).says("1 value in 1 record");
    assert_eq!(shown(&desk, &["values", "--field", "genre"], &["value", "records"]), ["maps / 1", "plans / 1"]);
}

#[test]
fn one_faulty_row_stops_the_sheet_and_each_is_named_with_the_nearest_value() {
    let desk = boxed(&[&(topic("Mills") + &topic("Weirs"))]);
    let sheet = "field,value,new_value,new_iri\nsubject/topic,Weirs,Dams,\nsubject/topic,Milsl,Mill,\nsubject/topic,Mills,,sh1\n";
    apply(&desk, sheet)
        .exits(2)
        .says("sheet.csv:3: no record has the subject/topic \"Milsl\"; the nearest is \"Mills\"")
        .says("sheet.csv:4: \"sh1\" is not an IRI");
    assert_eq!(desk.ok(&["fix", "list", "--format", "csv"]).rows().len(), 0);
    assert_eq!(corrected(&desk, 1), topic("Mills") + &topic("Weirs"));
}

#[test]
fn a_dry_run_shows_the_triples_and_changes_nothing() {
    let desk = boxed(&[&topic("Mils")]);
    desk.write("sheet.csv", "field,value,new_value\nsubject/topic,Mils,Mills\n");
    let shown = desk.ok(&["fix", "apply", "sheet.csv", "--dry-run"]).stdout;
    let signs = |text: &str| Vec::from_iter(shown.lines().filter(|line| line.ends_with(text)).map(|line| &line[..1]));
    assert_eq!((signs("\"Mils\" ."), signs("\"Mills\" .")), (vec!["-"], vec!["+"]));
    assert_eq!(corrected(&desk, 1), topic("Mils"));
}

#[test]
fn a_cell_that_became_a_number_or_a_date_is_read_as_it_was_meant_or_refused() {
    use rust_xlsxwriter::{ExcelDateTime, Format, Workbook, Worksheet};
    let desk = boxed(&["<identifier>0012</identifier><note>see</note>"]);
    let with_cells = |field: &str, fill: &dyn Fn(&mut Worksheet)| {
        let mut workbook = Workbook::new();
        let sheet = workbook.add_worksheet();
        fill(sheet.write_row(0, 0, ["field", "value", "new_value"]).unwrap().write(1, 0, field).unwrap());
        desk.write("sheet.xlsx", workbook.save_to_buffer().unwrap()).run(&["fix", "apply", "sheet.xlsx"])
    };
    with_cells("identifier", &|sheet| _ = sheet.write(1, 1, 12).unwrap().write(1, 2, "A-12").unwrap()).exits(0);
    assert_eq!(corrected(&desk, 1), "<identifier>A-12</identifier><note>see</note>");
    let (date, format) = (ExcelDateTime::from_ymd(2020, 1, 2).unwrap(), Format::new().set_num_format("d-mmm"));
    with_cells("note", &|sheet| _ = sheet.write(1, 1, "see").unwrap().write_with_format(1, 2, &date, &format).unwrap())
        .exits(2)
        .says("sheet.xlsx:2: the spreadsheet has made a date of new_value");
}

#[test]
fn a_sparql_fix_is_stale_under_another_mapping_and_points_to_value_sheets() {
    let desk = boxed(&[&topic("Mils")]);
    desk.write("fix.ru", "DELETE { ?record ?p 'Mils' } INSERT { ?record ?p 'Mills' } WHERE { ?record ?p 'Mils' }");
    desk.ok(&["fix", "apply", "fix.ru"]);
    desk.ok(&["migrate", "--mapping", "linked"]);
    let stale = desk.report("stale-fixes");
    assert!(column(&stale, "reason").concat().contains("value sheet"), "{stale:?}");
}

#[test]
fn a_date_that_a_spreadsheet_has_saved_in_its_own_way_is_refused_unless_it_is_certain() {
    let desk = boxed(&["<originInfo><dateCreated>Feburary 3, 1936</dateCreated></originInfo>"]);
    let sheet = |new: &str| format!("field,value,new_value\noriginInfo/dateCreated,\"Feburary 3, 1936\",{new}\n");
    for mangled in ["13183", "2/3/1936", "03.02.1936", "2/3/36"] {
        apply(&desk, &sheet(mangled)).exits(2).says("sheet.csv:2").says("no certain date");
    }
    apply(&desk, &sheet("2/13/1936")).exits(0);
}
