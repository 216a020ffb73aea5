//! Choosing a heading in `serve`.

use super::vocabularies::*;
use crate::support::browser::{HOSTILE, Site, assert_shows, rows, with};
use crate::support::collections::cells;
use crate::support::desk::Desk;

const SUGGESTIONS: &str = "/value-suggestions?field=subject/topic";

fn seals() -> Desk {
    let headings = [
        heading("sh1", "Topic", "Seals (Animals)").variant("Pinnipeds"),
        heading("sh2", "Topic", "Seals (Numismatics)").variant("Signets"),
        heading("sh3", "Topic", "Cats"),
        heading("sh4", "Topic", "Harbor seal"),
        deprecated("sh5", "Harbor mousers", &["sh3"]),
    ];
    with_lc(&headings, &[topic("Seals"), topic("Cats"), linked_topic("Signets", &lc("sh1"))])
}

fn topics(desk: &Desk) -> Vec<String> {
    cells(&desk.ok(&["report", "values", "--field", "subject/topic", "--format", "csv"]).rows(), &["value", "iri"])
}

#[test]
fn candidates_are_shown_with_their_variants_and_one_can_be_chosen() {
    let desk = seals();
    let site = Site::of(&desk);
    let page = site.page(SUGGESTIONS);
    assert_shows(&page, "Seals (Animals) LCSH, a topic Also: Pinnipeds");
    site.press(&page, "Link: Seals to Seals (Numismatics)");
    assert!(topics(&desk).contains(&format!("Seals (Numismatics) / {}", lc("sh2"))));
}

#[test]
fn accepting_all_passes_over_what_needs_a_choice() {
    let desk = seals();
    let site = Site::of(&desk);
    let page = site.page(SUGGESTIONS);
    assert!(!page.contains("of any confidence"));
    site.post("/accept-values?field=subject/topic&confidence=low&count=1").is(303);
    assert_eq!(topics(&desk)[..2], [format!("Cats / {}", lc("sh3")), "Seals / ".to_owned()]);
}

#[test]
fn rejected_link_is_not_suggested_again() {
    let desk = seals();
    let site = Site::of(&desk);
    site.press(&site.page(SUGGESTIONS), "Reject: Cats");
    assert_eq!(links(&desk), ["Seals /  /  / low"]);
}

#[test]
fn doubtful_link_can_be_changed_to_the_heading_of_its_label() {
    let desk = seals();
    let site = Site::of(&desk);
    site.press(&site.page("/values?field=subject/topic"), "Link: Signets to Seals (Numismatics)");
    assert_eq!(desk.report("doubtful-links"), []);
}

#[test]
fn search_finds_another_heading_and_leads_back_to_the_suggestions() {
    let desk = seals();
    let site = Site::of(&desk);
    let page = site.follow(&site.page(&format!("{SUGGESTIONS}&page=1")), "Search the authorities");
    assert_shows(&page, "Choose a heading for “Cats”");
    let address = |search| {
        with(
            "/authorities",
            &[("field", "subject/topic"), ("value", "Seals"), ("back", SUGGESTIONS), ("search", search)],
        )
    };
    let found = |search| {
        Vec::from_iter(
            rows(&site.page(&address(search))).iter().map(|row| row.split(" LCSH").next().unwrap().to_owned()),
        )
    };
    assert_eq!(found("seal"), ["Seals (Animals)", "Seals (Numismatics)", "Harbor seal"]);
    assert_eq!(found("pinnip"), ["Seals (Animals)"]);
    assert_eq!(found("harbor"), ["Harbor seal"]);
    assert_eq!(found("https://id.loc.gov/authorities/subjects/sh5"), ["Cats"]);
    assert_shows(&site.page(&address("\"*% OR")), "No heading is near these words");
    for (search, nearest) in [
        ("sh5", "Cats"),
        ("(DLC)SH 5", "Cats"),
        ("Catts", "Cats"),
        ("Cats--Ohio--History", "Cats"),
        ("grey harbor seal", "Harbor seal"),
    ] {
        assert_eq!(found(search)[0], nearest, "{search}");
    }
    assert_shows(
        &site.press(&site.page(&address("harbor")), "Link: Seals to Harbor seal"),
        "Suggestions for subject/topic",
    );
    assert!(topics(&desk).contains(&format!("Harbor seal / {}", lc("sh4"))));
}

#[test]
fn authority_that_is_added_while_serving_is_seen() {
    let desk = with_topics(&["Cats"]);
    let site = Site::of(&desk);
    assert!(rows(&site.page(SUGGESTIONS)).is_empty());
    assert_shows(&site.page("/authorities"), "modsgraph authority add");
    add(&desk, "lc.jsonld", heading("sh1", "Topic", "Cats").line()).exits(0);
    assert_shows(&site.page(SUGGESTIONS), "the same heading in LCSH");
}

#[test]
fn labels_and_searches_stay_text() {
    let desk = with_lc(&[heading("sh1", "Topic", HOSTILE).variant(&format!("x {HOSTILE}"))], &[topic(HOSTILE)]);
    let site = Site::of(&desk);
    let search =
        with("/authorities", &[("field", "subject/topic"), ("value", HOSTILE), ("search", HOSTILE), ("back", HOSTILE)]);
    for address in [SUGGESTIONS, "/values?field=subject/topic", &search] {
        let page = site.page(address);
        assert!(!page.contains("<script"), "{address}");
        assert_shows(&page, &format!("Also: x {HOSTILE}"));
    }
}
