//! How a library settles a qualifier, and keeps its rules in one file for two mappings.

use crate::support::triples::{assert_own, convert, desk_with, statements};

const VIVA: &str = "<originInfo><dateOther type='viva'>1999</dateOther></originInfo>";

#[test]
fn the_report_shows_an_unknown_qualifier_with_a_line_that_settles_it() {
    let desk = desk_with(&format!("{VIVA}<genre shareable='no' type='secret kind'>Diaries</genre>"));
    desk.ok(&["migrate", "maps_1.xml", "--mapping", "full"]);
    let rows = desk.report("unmapped");
    assert_eq!([&rows[0]["path"], &rows[0]["status"]], ["originInfo/dateOther[@type='viva']", "unsure"]);
    assert!(rows.iter().all(|row| !row["path"].contains("secret")), "{rows:?}");

    let line = rows[0]["reason"].split_once("mapping: ").unwrap().1;
    assert_own(
        &format!("extends = 'full'\n{line}"),
        VIVA,
        &[r#"dcterms:date "1999"^^edtf:EDTF"#, r#"dcterms:date "viva: 1999""#],
    );
}

#[test]
fn a_word_a_table_or_a_rule_gives_a_qualifier_its_meaning() {
    for settling in [
        "words.date.accepted = 'Viva'",
        "[table.dates]\nfile = 'tables/dates.csv'\niri = 'dcterms:'\nvalues = { viva = 'dateAccepted' }",
        "[[rule]]\nselect = \"originInfo/dateOther[@type='viva']\"\npredicate = 'dcterms:dateAccepted'\ndatatype = 'edtf:EDTF'",
    ] {
        assert_own(&format!("extends = 'full'\n{settling}"), VIVA, &[r#"dcterms:dateAccepted "1999"^^edtf:EDTF"#]);
    }
}

#[test]
fn a_meaning_that_does_not_exist_is_refused_with_those_that_do() {
    let desk = desk_with(VIVA);
    convert(desk.write("own.toml", "extends = 'full'\nwords.date.acepted = 'viva'"), "own.toml")
        .exits(2)
        .says("own.toml:2")
        .says("did you mean \"accepted\"");
}

#[test]
fn one_file_of_local_rules_serves_full_and_linked() {
    let desk = desk_with(&format!("{VIVA}<genre>Diaries</genre><extension><gift>Port Trust</gift></extension>"));
    let local = "extends = 'full'\ndrop = ['related-url']\nwords.date.accepted = 'viva'\n\
        [[rule]]\nselect = 'extension/gift'\npredicate = 'schema:funder'\n[[rule]]\nname = 'genre'\npredicate = 'schema:genre'";
    desk.write("local.toml", local);
    for (base, genre) in [("full", r#"schema:genre "Diaries""#), ("linked", "schema:genre objects:genre/diaries-")] {
        desk.write("own.toml", format!("extends = ['{base}', 'local.toml']"));
        let said = statements(&convert(&desk, "own.toml").exits(0));
        for start in [genre, r#"schema:funder "Port Trust""#, "dcterms:dateAccepted"] {
            assert!(said.iter().any(|statement| statement.starts_with(start)), "{start} under {base}: {said:?}");
        }
    }
}
