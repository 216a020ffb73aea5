//! Text that a record marks as private.

use crate::support::desk::{Desk, column};
use crate::support::triples::{assert_built_in, assert_own, desk_with};

const RECORD: &str = r#"<titleInfo><title>Quay</title></titleInfo><note type="internalNote">secret 1</note>
    <tableOfContents shareable="no">secret 2</tableOfContents>
    <relatedItem type="admin"><titleInfo><title>secret 3</title></titleInfo></relatedItem>
    <relatedItem type="host"><titleInfo><title>Tides</title></titleInfo><note displayLabel="Staff only">secret 4</note>
      <originInfo><dateIssued encoding="w3cdtf" type="private">secret 5</dateIssued></originInfo></relatedItem>
    <extension><note type="private">secret that no rule takes</note></extension>"#;

fn migrated(mapping: &str) -> Desk {
    let desk = desk_with(RECORD);
    desk.ok(&["migrate", "maps_1.xml", "--mapping", mapping]);
    desk
}

#[test]
fn it_is_withheld_and_counted_unless_it_is_asked_for() {
    for mapping in ["full", "linked"] {
        let desk = migrated(mapping);
        for command in [
            &["convert", "maps_1.xml", "--mapping", mapping][..],
            &["export"],
            &["export", "--format", "workbench"],
            &["query", "CONSTRUCT WHERE { ?s ?p ?o }"],
            &["query", "SELECT * { ?s ?p ?o }", "--format", "html"],
        ] {
            let run = desk.ok(&[command, &["--include-restricted"]].concat()).says("6 private texts");
            assert!(run.stdout.contains("Tides") && !run.stdout.contains("secret"), "{command:?}: {}", run.stdout);
            let run = desk.ok(&[command, &["--include-private"]].concat());
            assert!(
                (1..=5).all(|number| run.stdout.contains(&format!("secret {number}"))),
                "{command:?}: {}",
                run.stdout
            );
            assert!(!run.stderr.contains("private text"));
        }
    }
}

#[test]
fn the_platforms_withhold_it_under_the_default_mapping_too() {
    assert!(!migrated("types").ok(&["export", "--format", "bulkrax"]).says("private text").stdout.contains("secret"));
}

#[test]
fn no_finding_quotes_it_and_no_update_can_copy_it() {
    let desk = migrated("linked");
    desk.write("copy.ru", "INSERT { ?r dcterms:abstract ?text } WHERE { ?r dcterms:tableOfContents ?text }");
    desk.ok(&["fix", "apply", "copy.ru"]);
    assert!(!desk.ok(&["export"]).stdout.contains("secret"));
    assert!(!desk.ok(&["query", "CONSTRUCT { ?s ?p ?o } { GRAPH mg:audit { ?s ?p ?o } }"]).stdout.contains("secret"));
}

#[test]
fn the_librarian_sees_it_marked() {
    let desk = migrated("full");
    let explained = desk.ok(&["explain", "maps:1"]).stdout;
    assert!(explained.lines().filter(|line| line.contains("secret")).all(|line| line.ends_with("exports withhold it")));
    assert!(explained.contains("secret 2"));
    let query = "SELECT ?text { ?r dcterms:title|dcterms:tableOfContents ?text } ORDER BY ?text";
    assert_eq!(column(&desk.ok(&["query", query, "--format", "csv"]).rows(), "private"), ["", "exports withhold it"]);
    assert!(
        desk.report("unmapped").iter().any(|row| row["path"] == "tableOfContents" && row["reason"].contains("private"))
    );
}

#[test]
fn a_related_item_has_the_same_iri_with_it_and_without() {
    let desk = migrated("linked");
    let [without, with] = ["--quiet", "--include-private"].map(|flag| {
        let triples = desk.ok(&["export", "--format", "ntriples", flag]).lines();
        Vec::from_iter(triples.into_iter().filter(|triple| triple.contains("/terms/isPartOf")))
    });
    assert!(without.len() == 1 && without == with, "{without:?} and {with:?}");
}

#[test]
fn a_label_that_only_has_such_a_word_in_it_marks_nothing() {
    assert_built_in(
        "full",
        r#"<note displayLabel="Administrative history">a</note><note type="private collection">b</note>
           <subject displayLabel="Staff"><topic>c</topic></subject><abstract shareable="yes">d</abstract>"#,
        &[
            r#"dcterms:description "Administrative history: a""#,
            r#"dcterms:description "private collection: b""#,
            r#"skos:note "Subject (Staff): c""#,
            r#"dcterms:abstract "d""#,
        ],
    );
}

#[test]
fn no_template_reaches_it_and_a_mapping_can_name_more() {
    assert_own(
        "private = \"relatedItem/note[@type='donor']\"\n[[rule]]\nselect = 'relatedItem'\npredicate = 'skos:note'",
        "<relatedItem><note>a</note><note type='private'>b</note><note type='donor'>c</note></relatedItem>",
        &[r#"skos:note "a""#],
    );
}

#[test]
fn a_mark_counts_after_another_attribute_of_the_same_name() {
    let desk = desk_with(r#"<note xlink:type="simple" type="private">secret</note><note>Gift</note>"#);
    let triples = desk.ok(&["convert", "maps_1.xml", "--mapping", "full"]).says("1 private text").stdout;
    assert!(triples.contains("Gift") && !triples.contains("secret"));
}

#[test]
fn a_query_declares_that_its_rows_are_passed_on_in_the_new_way_or_the_old() {
    let desk = migrated("full");
    let run = |comment: &str| {
        desk.write("all.rq", format!("{comment}\nSELECT ?o {{ ?s ?p ?o }}"));
        desk.run(&["report", "all.rq", "--format", "csv"])
    };
    for comment in ["#+ audience: public", " # + Audience = Public ", "# Made to be passed on to the web team"] {
        let rows = run(comment).exits(0).stdout;
        assert!(rows.contains("Quay") && !rows.contains("secret"), "{comment}");
    }
    assert!(run("#+ audience: librarian\n#+ summary: All").exits(0).stdout.contains("secret"));
    run("#+ audience: pubic").exits(2).says("all.rq:1").says("is not an audience");
}

#[test]
fn a_mark_counts_as_one_word_in_any_brackets_and_after_any_dash() {
    let labels =
        ["STAFFONLY", "internalnotes", "privatenote", "Donor [private]", "Donor ( private )", "Donor — confidential"];
    let notes = labels.map(|label| format!("<note displayLabel='{label}'>a</note>")).concat();
    assert_built_in("full", &(notes + "<note>b</note>"), &[r#"dcterms:description "b""#]);
}

#[test]
fn a_selector_finds_the_type_that_stands_after_an_xlink_type() {
    assert_own(
        "private = \"note[@type='donor']\"\n[[rule]]\nselect = 'note'\npredicate = 'skos:note'",
        "<note>a</note><note xlink:type='simple' type='donor'>b</note>",
        &[r#"skos:note "a""#],
    );
}

#[test]
fn a_note_is_private_if_its_label_sets_staff_apart_or_has_a_mark_beside_a_comma() {
    let note = |label: &str| format!("<note displayLabel='{label}'>a</note>");
    let private = ["Staff: donor", "Donor (staff)", "Donor - admin", "Donor, private", "Confidential, donor"];
    let notes = private.map(note).concat();
    assert_built_in("full", &(notes + "<note>b</note>"), &[r#"dcterms:description "b""#]);
    for label in ["Yearbook staff", "Faculty, staff", "Collection, private", "History (administrative)"] {
        assert_built_in("full", &note(label), &[&format!(r#"dcterms:description "{label}: a""#)]);
    }
}

#[test]
fn the_next_steps_name_the_report_that_lists_it() {
    let status = migrated("full").ok(&["status"]).stdout;
    let step = status.lines().find(|line| line.contains("private texts withheld from exports"));
    assert!(step.is_some_and(|step| step.contains("report private-text")), "{status}");
}
