//! The editor of queries.

use calamine::Reader;

use crate::support::browser::{Site, assert_shows, rows, samples};
use crate::values::{apply, boxed, corrected, topic};

const SHEET: &str = "SELECT ?id ('note' AS ?field) ?value (UCASE(?value) AS ?new_value)
    { GRAPH mg:audit { ?record mg:id ?id ; mg:occurrence [ mg:inField 'note' ; mg:hasCell ?value ] } }";

#[test]
fn run_the_collection_and_the_downloads_act_on_a_report_as_edited() {
    let desk = samples();
    let site = Site::of(&desk);
    let report = site.page("/reports/missing-type");
    let unedited = site.submit(&report, "</h1>", &[("collection", "mpabaker")]).is(303);
    assert_eq!(unedited.header("Location"), "/reports/missing-type?collection=mpabaker");
    let edited = [
        ("query", "SELECT ('Über' AS ?word) (COUNT(*) AS ?n) { GRAPH mg:audit { ?r mg:id ?id } }"),
        ("collection", "roth"),
    ];
    assert_eq!(rows(&site.save(&report, "</h1>", &edited)), ["Über / 6"]);
    let download = |format| site.submit(&report, "</h1>", &[edited[0], edited[1], ("format", format)]).is(200);
    assert_eq!(download("csv").body, "word,n\nÜber,6\n");
    let mut workbook = calamine::Xlsx::new(std::io::Cursor::new(download("xlsx").bytes)).unwrap();
    assert_eq!(workbook.worksheet_range_at(0).unwrap().unwrap().get((1, 0)).unwrap().to_string(), "Über");
}

#[test]
fn a_query_too_long_for_an_address_is_run_and_paged() {
    let desk = boxed(&[""]);
    let site = Site::of(&desk);
    let numbers = Vec::from_iter((100_001..=115_000).map(|number| number.to_string())).join(" ");
    let page =
        site.save(&site.page("/query"), "</h1>", &[("query", &format!("SELECT ?n {{ VALUES ?n {{ {numbers} }} }}"))]);
    assert_eq!(rows(&site.follow(&page, "Next"))[0], "100101");
    site.get("/query?saved=0").is(404).says("no longer kept");
}

#[test]
fn no_rows_come_with_the_term_that_the_graph_lacks() {
    let desk = boxed(&["<titleInfo><title>Mill</title></titleInfo>"]);
    let site = Site::of(&desk);
    let page = site.save(&site.page("/query"), "</h1>", &[("query", "SELECT * { ?r dcterms:titel ?t }")]);
    assert_shows(&page, "did you mean dcterms:title?");
}

#[test]
fn a_query_that_is_a_sheet_is_previewed_and_applied_and_sees_no_private_text() {
    let private = r#"<note type="private">ask Ona</note>"#;
    let desk = boxed(&[&format!("<note>torn</note>{private}"), &topic("Mills")]);
    let site = Site::of(&desk);
    assert!(!site.page("/reports/missing-type").contains("Preview as a fix"));
    let page = site.save(&site.page("/query"), "</h1>", &[("query", SHEET)]);
    assert_shows(&page, "Preview as a fix");
    let preview = || site.submit(&page, "</h1>", &[("preview", "yes")]).is(200).body;
    let first = preview();
    assert_shows(&first, "This would change 1 value in 1 record");
    assert_shows(&first, r#"note "torn" became "TORN""#);
    apply(&desk, "field,value,new_value\nsubject/topic,Mills,Weirs\n").exits(0).says("Fix 1");
    site.post(&crate::support::browser::action(&first, "Apply")).is(409).says("out of date");
    assert_shows(&site.press(&preview(), "Apply"), "Fix 2 changed 1 record");
    assert_eq!(desk.ok(&["explain", "box:1"]).stdout.matches("ask Ona").count(), 1);
    assert_eq!(corrected(&desk, 1), "<note>TORN</note>");
}
