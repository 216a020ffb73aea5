//! A SELECT as a fix, and what an update does to a value.

use super::{apply, boxed, corrected, topic};
use crate::support::collections::update;
use crate::support::desk::{column, project};

#[test]
fn each_shipped_query_does_its_chore_once() {
    let place = "<subject><geographic>Fen</geographic></subject>";
    let title = "<titleInfo><title>A mill</title></titleInfo>";
    let others = "<identifier type='local'>10.1234/a</identifier><identifier>7</identifier>";
    let name = |kind: &str| {
        format!("<name{kind}><namePart>Reed Company</namePart></name><name><namePart>Vale</namePart></name>")
    };
    let chores = [
        ("topics-to-places", topic("Fen") + place + &topic("Mills"), place.to_owned() + &topic("Mills")),
        ("split-topics", topic("A; B") + &topic("C (a; b)"), ["A", "B", "C (a; b)"].map(topic).concat()),
        (
            "remove-title-as-abstract",
            format!("{title}<abstract>A Mill.</abstract><abstract>b</abstract>"),
            format!("{title}<abstract>b</abstract>"),
        ),
        (
            "type-identifiers",
            format!("{others}<identifier>10.1234/a</identifier>"),
            format!("{others}<identifier type=\"doi\">10.1234/a</identifier>"),
        ),
        ("mark-corporate-names", name(""), name(" type=\"corporate\"")),
    ];
    for (query, before, after) in chores {
        let (desk, query) = (boxed(&[&before]), project(&format!("queries/fixes/{query}.rq")));
        desk.ok(&["fix", "apply", &query]).says("Fix 1 changed 1 value");
        assert_eq!(corrected(&desk, 1), after);
        desk.ok(&["fix", "apply", &query]).says("Nothing changes");
    }
}

#[test]
fn a_query_sees_the_attributes_of_a_value_and_of_its_wrapper_and_may_give_any_sheet() {
    let desk = boxed(&["<subject authority='local'><topic lang='ger'>Wehr</topic></subject>", &topic("Wehr")]);
    let select = |columns: &str| {
        let pattern = "?r mg:id ?id ; mg:occurrence [ mg:inField 'subject/topic' ; mg:attribute:lang 'ger' ; mg:outerAttribute:authority 'local' ; mg:exactField ?at ]";
        desk.write("fix.rq", format!("SELECT ?id {columns} {{ GRAPH mg:audit {{ {pattern} }} }}"))
            .run(&["fix", "apply", "fix.rq"])
    };
    select("(?at AS ?field) ('(any)' AS ?value) ('May-23' AS ?new_value)").exits(0).says("1 value in 1 record");
    select("('text' AS ?type)").exits(0).says("1 added");
    select("('maps' AS ?genre)").exits(0).says("1 value in 1 record");
    select("('test' AS ?exclude)").exits(0).says("excluded 1 record");
    assert_eq!(corrected(&desk, 2), topic("Wehr"));
    desk.write("fix.rq", "SELECT ?id {")
        .run(&["fix", "apply", "fix.rq"])
        .exits(2)
        .says("fix.rq:1: this is not valid SPARQL");
}

#[test]
fn a_query_sees_private_text_only_on_request() {
    let desk = boxed(&["<note type='private'>Ames</note>"]);
    let pattern = "?r mg:id ?id ; mg:occurrence [ mg:inField 'note' ; mg:hasText ?text ]";
    desk.write("fix.rq", format!("SELECT ?id (SUBSTR(?text, 2) AS ?abstract) {{ GRAPH mg:audit {{ {pattern} }} }}"));
    desk.ok(&["fix", "apply", "fix.rq"]).says("does not see private text");
    desk.ok(&["fix", "apply", "fix.rq", "--make-public"]);
    assert_eq!(corrected(&desk, 1), "<abstract>mes</abstract>");
}

#[test]
fn an_update_that_moves_a_value_keeps_its_label_and_its_kind() {
    let desk = boxed(&[
        "<subject><topic valueURI='http://example.org/t'>Fen</topic></subject><name type='corporate'><namePart>Reed Mills</namePart></name>",
    ]);
    let moved =
        |from: &str, to: &str| format!("DELETE {{ ?r {from} ?o }} INSERT {{ ?r {to} ?o }} WHERE {{ ?r {from} ?o }}");
    update(
        &desk,
        &(moved("dcterms:subject", "dcterms:spatial") + " ; " + &moved("dcterms:contributor", "relators:pht")),
    )
    .exits(0);
    let label = desk.ok(&["query", "SELECT ?label { ?r dcterms:spatial/rdfs:label ?label }", "--format", "csv"]).rows();
    assert_eq!(column(&label, "label"), ["Fen"]);
    let sheet = desk.ok(&["export", "--format", "workbench"]).stdout;
    assert!(sheet.contains("relators:pht:corporate_body:Reed Mills"), "{sheet}");
}

#[test]
fn a_rule_that_brings_back_what_an_update_moved_says_so_and_gives_the_sheet_that_holds() {
    let desk = boxed(&[&topic("about 1930")]);
    update(
        &desk,
        "DELETE { ?r dcterms:subject ?o } INSERT { ?r dcterms:temporal '1930' } WHERE { ?r dcterms:subject ?o }",
    )
    .exits(0);
    let sheet = "field,value,new_value,new_field\nsubject/topic,About 1930,1930,subject/temporal\n";
    apply(&desk, "field,value,new_value\nsubject/topic,about 1930,About 1930\n")
        .exits(0)
        .says("brings back")
        .says(sheet);
    desk.ok(&["fix", "undo", "1"]);
    apply(&desk, sheet).exits(0);
    assert_eq!(corrected(&desk, 1), "<subject><temporal>1930</temporal></subject>");
}
