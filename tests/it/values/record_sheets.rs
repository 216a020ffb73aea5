//! `report records`, and sheets with one row a record.

use super::{apply, assert_becomes, boxed, corrected, shown, topic};
use crate::support::desk::{Desk, mods};

fn written(desk: &Desk, fields: &[&str]) -> String {
    let flags = Vec::from_iter(fields.iter().flat_map(|field| ["--field", field]));
    desk.ok(&[&["report", "records", "--format", "csv"], &flags[..]].concat()).stdout
}

fn name(text: &str, role: &str) -> String {
    format!("<name type='personal'><namePart>{text}</namePart><role><roleTerm>{role}</roleTerm></role></name>")
}

#[test]
fn it_has_a_column_for_each_field_and_names_a_misspelt_one() {
    let desk = boxed(&[&(topic("A|B") + &topic("C"))]);
    let sheet = written(&desk, &["subject/topic", "abstract"]);
    assert!(
        sheet.starts_with("id,collection,version,subject/topic,abstract\nbox:1,box,v")
            && sheet.ends_with(",A\\|B|C,\n"),
        "{sheet}"
    );
    assert_eq!(shown(&desk, &["records"], &["id", "titleInfo"]), ["box:1 / "]);
    desk.run(&["report", "records", "--field", "subject/topc"]).exits(2).says("did you mean \"subject/topic\"?");
}

#[test]
fn changed_values_are_edited_in_place_and_keep_their_roles() {
    let desk = boxed(&[&[name("Reed", "editor"), name("Vale, Oan", "author"), topic("A")].concat(), &topic("A")]);
    let sheet = written(&desk, &["name", "subject/topic"]).replace("Reed|Vale, Oan\",A", "Vale, Ona\",A|B");
    apply(&desk, &sheet).exits(0).says("3 values in 1 record");
    assert_eq!(corrected(&desk, 1), [name("Vale, Ona", "author"), topic("A"), topic("B")].concat());
    apply(&desk, &sheet).exits(0).says("Nothing changes");
}

#[test]
fn one_of_two_equal_values_is_changed_alone() {
    let record = |second: &str| name("Vale", "author") + &name(second, "editor");
    assert_becomes(&record("Vale"), "id,name\nbox:1,Vale|Reed\n", &record("Reed"));
}

#[test]
fn a_cataloguers_own_sheet_sets_removes_and_leaves_alone() {
    assert_becomes(
        "<genre>a</genre><abstract>b</abstract><note>c</note>",
        "PID;Genre;abstract;note;identifier[@type='local']\nbox:1;maps;(remove);;A-1\n",
        r#"<genre>maps</genre><note>c</note><identifier type="local">A-1</identifier>"#,
    );
    let desk = boxed(&["<titleInfo><title>a</title></titleInfo>"]);
    apply(&boxed(&["<note>a b</note>"]), "id,note\nbox:1,a\u{a0}b\n").exits(0).says("Nothing changes");
    apply(&desk, "id,title\nbox:1,b\n")
        .exits(2)
        .says("the heading \"title\" is no field; the nearest is \"titleInfo/title\"");
    apply(&desk, "id,titleInfo,titleInfo/title\nbox:1,b,c\n").exits(2).says("both change the same value");
    apply(&desk, "id,titleInfo\nbox:1,b\nbox:1,c\n").exits(2).says("sheet.csv:3: row 2 changes the same value");
}

#[test]
fn a_cell_that_she_did_not_edit_changes_nothing_and_one_that_both_changed_is_refused() {
    let desk = boxed(&["<genre>old</genre><note>first</note>"]);
    let sheet = written(&desk, &["genre", "note"]);
    desk.write("in/box_1_MODS.xml", mods("<genre>theirs</genre><note>first</note>")).ok(&["migrate", "in"]);
    apply(&desk, &sheet.replace(",old", ",hers"))
        .exits(2)
        .says("the genre of box:1 has changed since the sheet was written");
    let reversed = |line: &str| Vec::from_iter(line.rsplit(',')).join(",") + "\n";
    apply(&desk, &String::from_iter(sheet.replace(",first", ",second").lines().map(reversed))).exits(0);
    assert_eq!(corrected(&desk, 1), "<genre>theirs</genre><note>second</note>");
}

#[test]
fn a_private_value_is_marked_and_stays_unless_the_sheet_showed_it() {
    let private = "<note type='private'>Ames</note>";
    let desk = boxed(&[&format!("{private}<note>a</note>")]);
    let whole = |desk: &Desk| {
        desk.ok(&["export", "--format", "mods", "-o", "out", "--include-private"]);
        desk.read("out/box_1_MODS.xml")
    };
    apply(&desk, "id,note\nbox:1,b\n").exits(0);
    assert!(whole(&desk).contains(&format!("{private}<note>b</note>")));
    let sheet = written(&desk, &["note"]);
    assert!(sheet.contains("Ames|b,exports withhold some of note"), "{sheet}");
    apply(&desk, &sheet.replace("Ames|", "")).exits(0);
    assert!(!whole(&desk).contains("Ames"));
}

#[test]
fn the_type_is_a_field_like_any_other_in_a_sheet_that_we_wrote() {
    let desk = boxed(&["<typeOfResource>Text</typeOfResource><genre>a</genre>"]);
    apply(&desk, &written(&desk, &["typeOfResource", "genre"]).replace(",a\n", ",b\n")).exits(0);
    assert_eq!(corrected(&desk, 1), "<typeOfResource>Text</typeOfResource><genre>b</genre>");
}

#[test]
fn a_role_is_not_given_to_every_name() {
    let desk = boxed(&[&(name("Vale", "author") + "<name><namePart>Reed</namePart></name>")]);
    apply(&desk, "id,name/role/roleTerm\nbox:1,author|editor\n").exits(2).says("not clear which element");
    apply(&desk, "id,name[2]/role/roleTerm\nbox:1,editor\n").exits(0);
    assert!(corrected(&desk, 1).ends_with("Reed</namePart><role><roleTerm>editor</roleTerm></role></name>"));
}

#[test]
fn a_rule_that_goes_by_position_is_stale_rather_than_change_another_element() {
    let names = [name("Roe", "author"), name("Roe", "editor")].concat();
    for sheet in ["id,name\nbox:1,Roe|Rowe\n", "id,name[2]/role/roleTerm\nbox:1,editor|printer\n"] {
        let desk = boxed(&[&names]);
        apply(&desk, sheet).exits(0).says("1 value");
        let shifted = name("Vale", "donor") + &names;
        desk.write("in/box_1_MODS.xml", mods(&shifted)).ok(&["migrate", "in"]);
        assert_eq!(corrected(&desk, 1), shifted);
        assert_eq!(desk.report("stale-fixes").len(), 1);
    }
}

#[test]
fn the_ends_of_a_span_and_the_roles_of_names_go_by_their_places() {
    let span = |start: u32, end: u32| {
        let date =
            |point: &str, year: u32| format!(r#"<dateCreated point="{point}" encoding="edtf">{year}</dateCreated>"#);
        format!("<originInfo>{}{}</originInfo>", date("start", start), date("end", end))
    };
    assert_becomes(&span(1900, 1901), "id,originInfo/dateCreated\nbox:1,1901|1902\n", &span(1901, 1902));
    let names = |first: &str, second: &str| name("Vale", first) + &name("Roe", second);
    assert_becomes(&names("author", "donor"), "id,name/role/roleTerm\nbox:1,donor|editor\n", &names("donor", "editor"));
}

#[test]
fn an_edited_private_value_stays_private_or_is_refused() {
    let (old, new) = ("Donor Ames, 12 Elm Street, 555-0101", "Donor Ames, 14 Oak Street, 555-0199");
    let desk = boxed(&[&format!("<note>Gift</note><note type='private'>{old}</note>")]);
    apply(&desk, &format!("id,note\nbox:1,\"Gift|{new}\"\n")).exits(2).says("may be a private one in other words");
    let sheet = |cell: &str| written(&desk, &["note"]).replace(&format!("Gift|{old}"), cell);
    apply(&desk, &sheet("He has moved|Gift")).exits(2).says("may be a private one in other words");
    apply(&desk, &sheet(&format!("{new}|Gift"))).exits(0).says("1 value");
    assert_eq!(corrected(&desk, 1), "<note>Gift</note>");
}

#[test]
fn a_lone_bar_changes_nothing_and_an_iri_that_stays_on_other_words_is_named() {
    let desk = boxed(&["<genre valueURI='http://example.org/1'>maps</genre>"]);
    apply(&desk, "id,genre\nbox:1,|\n").exits(0).says("Nothing changes");
    apply(&desk, "id,genre\nbox:1,letters\n")
        .exits(0)
        .says("check the IRI of 1 value")
        .says("\"maps\" became \"letters\"");
}
