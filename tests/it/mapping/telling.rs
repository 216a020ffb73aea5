//! What a librarian is told about a mapping: warnings, findings, and what was left behind.

use crate::support::desk::{Desk, column, mods};
use crate::support::triples::{convert, desk_with, findings};

#[test]
fn a_term_that_its_vocabulary_lacks_is_a_warning_with_its_line() {
    let desk = desk_with("<note>a</note>");
    let rule = |predicate: &str| format!("[[rule]]\nselect = 'note'\nalso = true\npredicate = '{predicate}'\n");
    desk.write(
        "own.toml",
        ["dcterms:titel", "relators:zzz", "dcterms:title", "http://example.org/any"].map(rule).concat(),
    );
    let run =
        convert(&desk, "own.toml").exits(0).says("own.toml:4: dcterms:titel").says("\"title\"").says("relators:zzz");
    assert_eq!(run.stderr.matches("warning").count(), 2);
}

#[test]
fn an_own_rule_that_matched_nothing_is_a_warning() {
    let desk = desk_with("<note>a</note>");
    let rule = |name: &str| format!("[[rule]]\nname = '{name}'\nselect = '{name}'\npredicate = 'skos:note'\n");
    desk.write("own.toml", format!("extends = 'full'\n{}{}", rule("note"), rule("nite")));
    for command in ["convert", "migrate"] {
        let run = desk
            .ok(&[command, "maps_1.xml", "--mapping", "own.toml"])
            .says("own.toml:6: the rule \"nite\" matched nothing");
        assert_eq!(run.stderr.matches("warning").count(), 1);
    }
}

#[test]
fn copies_of_our_mappings_get_no_warning() {
    let desk = desk_with("<note>a</note>");
    desk.ok(&["init", "."]);
    for name in ["full", "linked", "utk"] {
        let run = convert(&desk, &format!("mappings/{name}.toml")).exits(0);
        assert!(!run.stderr.contains("warning"), "{}", run.stderr);
    }
}

#[test]
fn attributes_whose_meaning_no_rule_used_are_listed() {
    let desk = desk_with(
        r#"<titleInfo supplied="yes" lang="eng"><title>a</title></titleInfo><note type="verso" ID="n1">b</note>
           <abstract type="review">c</abstract><genre authority="aat" valueURI="http://example.org/d">d</genre>
           <subject authority="lcsh"><topic>e</topic></subject><identifier type="isbn" displayLabel="">1</identifier>
           <originInfo><dateIssued encoding="marc" qualifier="inferred">1931</dateIssued></originInfo><genre type="blank"/>"#,
    );
    desk.ok(&["migrate", "maps_1.xml", "--mapping", "full"]);
    assert_eq!(
        column(&desk.report("unmapped"), "path"),
        ["abstract[@type='review']", "subject/@authority", "titleInfo/@supplied"]
    );
    desk.ok(&["migrate", "--mapping", "linked"]);
    assert_eq!(column(&desk.report("unmapped"), "path"), ["abstract[@type='review']", "titleInfo/@supplied"]);
}

#[test]
fn findings_past_the_limit_are_not_cut_in_silence() {
    let bad =
        |count: usize| String::from_iter((0..count).map(|number| format!("<genre valueURI='x{number}'>a</genre>")));
    assert_eq!(findings("iri", &bad(30)).len(), 30);
    let many = findings("iri", &bad(300));
    assert_eq!(many.len(), 101);
    assert!(many.iter().any(|message| message.contains("more findings")));
}

#[test]
fn a_harmless_spelling_is_one_row_for_all_its_records() {
    let desk = Desk::new();
    for code in ["aut", "edt", "pht"] {
        let role = format!("<role><roleTerm valueURI='http://id.loc.gov/vocabulary/relators/{code}.html'/></role>");
        desk.write(&format!("in/{code}.xml"), mods(&format!("<name><namePart>A</namePart>{role}</name>")));
    }
    assert!(!desk.ok(&["migrate", "in", "--mapping", "full"]).stderr.contains("with findings"));
    let rows = desk.report("findings");
    assert_eq!(column(&rows, "id"), ["aut"]);
    assert!(rows[0]["message"].ends_with("in 3 records"));
}
