//! `fix list`, `fix show`, and what an undo does to later fixes.

use crate::support::browser::{Site, with};
use crate::support::collections::{cells, update};
use crate::support::desk::{Desk, column, mods};
use crate::values::{apply, boxed, corrected, topic};

fn listed(desk: &Desk) -> Vec<String> {
    cells(&desk.ok(&["fix", "list", "--format", "csv"]).rows(), &["does", "records", "records_now"])
}

#[test]
fn each_fix_says_what_it_does_and_how_many_records_it_changes_now() {
    let desk = boxed(&[&topic("A"), "<note>a</note>"]);
    apply(&desk, "field,value,new_field\nsubject/topic,A,genre\n").exits(0);
    apply(&desk, "id,type\nbox:1,text\n").exits(0);
    apply(&desk, "id,exclude\nbox:2,a test\n").exits(0);
    update(&desk, "INSERT { ?r dcterms:rights 'x' } WHERE { ?r dcterms:type ?t }").exits(0);
    desk.write("in/box_1_MODS.xml", mods(&(topic("A") + "<typeOfResource>text</typeOfResource>")));
    desk.write("in/box_3_MODS.xml", mods(&topic("A"))).ok(&["migrate", "in"]);
    let expected = [
        ["moves subject/topic \"A\" to genre", "1", "2"],
        ["gives box:1 the type text", "1", "0"],
        ["excludes box:2 (a test)", "1", "1"],
        ["changes dcterms:rights in box:1", "1", "1"],
    ];
    let rows = desk.ok(&["fix", "list", "--format", "csv"]).rows();
    assert_eq!(
        Vec::from_iter(rows.iter().map(|row| ["does", "records", "records_now"].map(|name| row[name].as_str()))),
        expected
    );
    let show = |number: &str| desk.ok(&["fix", "show", number, "--format", "csv"]).stdout;
    assert_eq!(show("1"), "field,value,new_value,new_field,records_now\nsubject/topic,A,,genre,2\n");
    assert_eq!(show("2"), "id,type,records_now\nbox:1,text,0\n");
    assert_eq!(show("3"), "id,exclude,records_now\nbox:2,a test,1\n");
    desk.run(&["fix", "show", "3", "--format", "html"]).exits(2).says("not written as a page");
    assert!(!desk.ok(&["fix", "list", "--format", "html"]).stdout.contains("box:2"));
    desk.run(&["fix", "show", "5"]).exits(2).says("there is no fix 5");
}

#[test]
fn the_sheet_of_a_fix_is_that_fix_again() {
    let desk = boxed(&["<note>(any)</note><genre>a b</genre><abstract>-x</abstract>"]);
    apply(&desk, "field,value,pattern,new_value\nnote,\\(any),,| \\#N/A | a\\|b\ngenre,, ,-\nabstract,-x,,'=y\n")
        .exits(0);
    let (fixed, sheet) = (corrected(&desk, 1), desk.ok(&["fix", "show", "1", "--format", "csv"]).stdout);
    assert_eq!(fixed, "<note>#N/A</note><note>a|b</note><genre>a-b</genre><abstract>=y</abstract>");
    desk.ok(&["fix", "undo", "1"]);
    assert!(!apply(&desk, &sheet).exits(0).stderr.contains("Ignored"));
    assert_eq!(corrected(&desk, 1), fixed);
}

#[test]
fn an_undo_that_leaves_a_later_fix_with_nothing_to_do_says_so() {
    let desk = boxed(&[&topic("Dms")]);
    apply(&desk, "field,value,new_value\nsubject/topic,Dms,Dams\n").exits(0);
    apply(&desk, "field,value,new_iri\nsubject/topic,Dams,http://example.org/1\n").exits(0);
    desk.ok(&["fix", "undo", "1", "--quiet"]).says("fix 2 (sheet.csv) now changes nothing");
    assert!(listed(&desk)[1].ends_with('0'));
    let stale = desk.report("stale-fixes");
    assert_eq!(column(&stale, "fix"), ["2"]);
    assert!(stale[0]["reason"].contains("matches nothing: links subject/topic \"Dams\""), "{stale:?}");
}

#[test]
fn the_list_as_a_page_does_not_quote_private_text_in_the_name_of_a_fix() {
    let desk = boxed(&["<note type='private'>Ames paid</note>"]);
    let edit = with("/edit-value", &[("field", "note"), ("value", "Ames paid"), ("new_value", "Paid")]);
    Site::of(&desk).post(&edit).is(303);
    assert!(desk.ok(&["fix", "list", "--format", "csv"]).rows()[0]["file"].contains("Ames"));
    assert!(!desk.ok(&["fix", "list", "--format", "html"]).stdout.contains("Ames"));
}
