//! Authorities have names, can be replaced and removed, and are no part of the workspace's own state.

use std::fs;

use super::vocabularies::*;
use crate::support::desk::Desk;

fn list(id: &str, label: &str) -> String {
    format!("id,label\n{id},{label}\n")
}

#[test]
fn each_file_is_an_authority_unless_they_are_given_one_name() {
    let desk = Desk::new();
    desk.write("Our Cats.csv", list(&lc("sh1"), "Cats")).write("dogs.csv", list(&lc("sh2"), "Dogs"));
    desk.ok(&["authority", "add", "Our Cats.csv", "dogs.csv"]);
    desk.ok(&["authority", "add", "Our Cats.csv", "dogs.csv", "--name", "LCSH"]);
    assert_eq!(listed(&desk), ["dogs / 1 / 0 / 0 / 0", "lcsh / 2 / 0 / 0 / 0", "our-cats / 1 / 0 / 0 / 0"]);
}

#[test]
fn heading_that_two_authorities_have_is_one_candidate() {
    let desk = with_topics(&["Cats"]);
    add(&desk, "a.csv", list("https://id.loc.gov/authorities/subjects/sh1", "Cats")).exits(0);
    add(&desk, "b.jsonld", heading("sh1", "Topic", "Cats").line()).exits(0);
    assert_eq!(links(&desk), ["Cats /  / sh1 / medium"]);
}

#[test]
fn newer_download_replaces_the_last_but_another_vocabulary_does_not() {
    let desk = with_topics(&["Cats", "Dogs"]);
    add(&desk, "explicit.csv", list(&lc("sh1"), "Cats")).exits(0);
    add(&desk, "explicit.csv", list(&lc("sh2"), "Dogs")).exits(0).says("Replaced \"explicit\"");
    add(&desk, "explicit.csv", list(&lc("n1"), "Cats")).exits(2).says("holds another vocabulary: LCSH").says("--name");
    assert_eq!(links(&desk), ["Dogs /  / sh2 / medium"]);
}

#[test]
fn name_cannot_lead_out_of_the_folder() {
    let desk = Desk::new();
    desk.write("cats.csv", list(&lc("sh1"), "Cats")).ok(&["authority", "add", "cats.csv"]);
    for name in ["../cats", "a/b", "", ".hidden"] {
        desk.run(&["authority", "add", "cats.csv", "--name", name]).exits(2).says("cannot be the name");
        desk.run(&["authority", "remove", name]).exits(2).says("there is no authority called");
    }
    desk.run(&["authority", "remove", "catts"]).exits(2).says("did you mean \"cats\"");
}

#[test]
fn links_stay_when_their_authority_is_removed() {
    let desk = with_lc(&[heading("sh1", "Topic", "Cats")], &[topic("Cats")]);
    desk.ok(&["report", "links", "-o", "links.csv"]);
    desk.ok(&["fix", "apply", "links.csv"]);
    desk.ok(&["authority", "remove", "lc"]);
    assert!(listed(&desk).is_empty());
    assert!(desk.ok(&["report", "values", "--field", "subject/topic"]).stdout.contains(&lc("sh1")));
    assert!(desk.ok(&["report", "links", "--format", "csv"]).says("authority add").rows().is_empty());
}

#[test]
fn damaged_index_is_named_and_can_be_made_again() {
    let desk = with_lc(&[heading("sh1", "Topic", "Cats")], &[topic("Cats")]);
    let path = desk.path("modsgraph-workspace/authorities/lc.index");
    let whole = fs::read(&path).unwrap();
    for damaged in [&b""[..], b"no index at all", &whole[..whole.len() / 2]] {
        fs::write(&path, damaged).unwrap();
        desk.run(&["report", "links"]).exits(2).says("\"lc\" cannot be read").says("authority add FILE --name lc");
        desk.run(&["authority", "list"]).exits(1).says("\"lc\" cannot be read");
        desk.ok(&["report", "values"]);
        desk.ok(&["authority", "add", "lc.jsonld"]);
        assert_eq!(links(&desk), ["Cats /  / sh1 / medium"]);
    }
    fs::remove_dir_all(path.parent().unwrap()).unwrap();
    assert!(links(&desk).is_empty());
}
