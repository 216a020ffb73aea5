//! `report links`: a wrong link is worse than none.

use super::vocabularies::*;
use crate::support::collections::{cells, shelve};
use crate::support::desk::{Desk, project};

fn of_topics(headings: &[Heading], topics: &[&str]) -> Desk {
    with_lc(headings, &Vec::from_iter(topics.iter().map(|text| topic(text))))
}

fn stating(authority: &str, text: &str) -> String {
    format!(r#"<subject authority="{authority}"><topic>{text}</topic></subject>"#)
}

fn subdivided(parts: &[&str]) -> String {
    format!(r#"<subject authority="lcsh"><topic>{}</topic></subject>"#, parts.join("</topic><topic>"))
}

#[test]
fn exact_heading_comes_before_a_normalised_one_and_that_before_a_variant() {
    let headings = [
        heading("sh1", "Topic", "Turkey red"),
        heading("sh2", "Topic", "Turkey Red"),
        heading("sh3", "Topic", "Café music"),
        heading("sh4", "Topic", "Salon music").variant("cafe music").variant("Parlour music"),
    ];
    assert_eq!(
        links(&of_topics(&headings, &["Turkey Red", "TURKEY RED", "cafe music", "parlour music."])),
        [
            "TURKEY RED /  /  / low",
            "Turkey Red /  / sh2 / high",
            "cafe music / Café music / sh3 / high",
            "parlour music. / Salon music / sh4 / high"
        ]
    );
}

#[test]
fn signs_order_spaces_and_subdivisions_tell_headings_apart() {
    let headings = [
        heading("sh1", "Topic", "C++"),
        heading("sh2", "Topic", "Music in art"),
        heading("sh3", "Topic", "Proteins"),
        heading("sh4", "ComplexSubject", "Taiwan--Languages"),
    ];
    let desk = of_topics(&headings, &["C", "C#", "Art in music", "Protein S", "Taiwan languages", "?"]);
    assert_eq!(links(&desk), ["Taiwan languages /  /  / low"]);
}

#[test]
fn near_miss_is_listed_and_not_linked() {
    let headings =
        [heading("sh1", "Topic", "Pool (Game)"), heading("sh2", "Topic", "Mercury"), heading("sh3", "Topic", "Barns")];
    let rows = of_topics(&headings, &["Pool", "Mercury (Planet)", "Barn"]).report("links");
    assert_eq!(brief(&rows), ["Barn /  /  / low", "Mercury (Planet) /  /  / low", "Pool /  /  / low"]);
    assert_evidence(&rows, "Pool", &["Pool (Game)", &lc("sh1")]);
}

#[test]
fn short_term_that_matches_only_without_its_case_or_accents_is_not_sure() {
    let desk = of_topics(&[heading("sh1", "Topic", "AIDS"), heading("sh2", "Topic", "Pâté")], &["Aids", "Pate"]);
    assert_eq!(links(&desk), ["Aids / AIDS / sh1 / medium", "Pate / Pâté / sh2 / medium"]);
}

#[test]
fn where_several_fit_the_evidence_lists_them() {
    let headings = [
        heading("sh1", "Topic", "Seals (Animals)").variant("Seals"),
        heading("sh2", "Topic", "Seals (Numismatics)").variant("Seals"),
        deprecated("sh3", "Sealing", &["sh1", "sh2"]),
    ];
    let rows = of_topics(&headings, &["Seals", "Sealing"]).report("links");
    assert_eq!(brief(&rows), ["Sealing /  /  / low", "Seals /  /  / low"]);
    for value in ["Seals", "Sealing"] {
        assert_evidence(&rows, value, &["Seals (Animals)", &lc("sh1"), "Seals (Numismatics)", &lc("sh2")]);
    }
}

#[test]
fn deprecated_heading_leads_to_its_last_replacement_and_never_to_itself() {
    let headings = [
        heading("sh1", "Topic", "Cats"),
        deprecated("sh2", "Mousers", &["sh3"]),
        deprecated("sh3", "Tabbies", &["sh1"]),
        deprecated("sh4", "Loops", &["sh4"]),
        deprecated("sh5", "Toms", &[]).noted("This record has been deleted because it is covered by {Cats} (DLC)sh 1"),
    ];
    assert_eq!(
        links(&of_topics(&headings, &["Mousers", "Loops", "Toms"])),
        ["Loops /  /  / low", "Mousers / Cats / sh1 / medium", "Toms / Cats / sh1 / medium"]
    );
}

#[test]
fn main_heading_comes_before_a_subdivision_or_a_childrens_heading() {
    let headings = [
        heading("sh1", "Topic", "History").among("Subdivisions"),
        heading("sh2", "Topic", "History"),
        heading("sj3", "Topic", "Cats"),
        heading("sh4", "Topic", "Cats"),
        heading("sj5", "Topic", "Dogs"),
        heading("sh6", "Topic", "Dogs"),
        heading("sh7", "Topic", "Planning").among("Subdivisions"),
    ];
    let desk = with_lc(&headings, &[topic("History"), topic("Cats"), stating("lcshac", "Dogs"), topic("Planning")]);
    assert_eq!(
        links(&desk),
        ["Cats /  / sh4 / medium", "Dogs /  / sj5 / high", "History /  / sh2 / medium", "Planning /  / sh7 / medium"]
    );
}

#[test]
fn authority_attribute_chooses_the_vocabulary() {
    let by_address = r#"<subject><topic authorityURI="http://id.worldcat.org/fast/">Hats</topic></subject>"#;
    let records = [
        stating("fast", "Cats"),
        stating("LCSH", "Dogs"),
        stating("local", "Maps"),
        by_address.to_owned(),
        topic("Mills"),
        stating("lcsh", "Barns"),
        stating("local", "Barns"),
    ];
    let labels =
        [("sh1", "Cats"), ("sh2", "Dogs"), ("sh3", "Maps"), ("sh4", "Hats"), ("sh5", "Mills"), ("sh6", "Barns")];
    let desk = with_lc(&labels.map(|(id, label)| heading(id, "Topic", label)), &records);
    let rows = labels.map(|(id, label)| format!("http://id.worldcat.org/fast/{},{label}\n", &id[2..]));
    add(&desk, "fast.csv", format!("id,label\n{}", rows.concat())).exits(0);
    assert_eq!(
        links(&desk),
        [
            "Barns /  / sh6 / medium",
            "Cats /  / fast:1 / high",
            "Dogs /  / sh2 / high",
            "Hats /  / fast:4 / high",
            "Maps /  /  / low",
            "Mills /  /  / low"
        ]
    );
}

#[test]
fn heading_of_another_kind_is_not_linked() {
    let headings = [
        heading("n1", "PersonalName", "Prince"),
        heading("sh2", "Topic", "Reading"),
        heading("n3", "CorporateName", "Vale, Ona, 1901-1980"),
        heading("n4", "Geographic", "Lorn"),
    ];
    let records = [
        topic("Prince"),
        "<subject><geographic>Reading</geographic></subject><note>Reading</note>".to_owned(),
        name("personal", "Vale, Ona, 1901-1980"),
        name("corporate", "Lorn"),
    ];
    assert_eq!(
        links(&with_lc(&headings, &records)),
        ["Lorn /  / n4 / high", "Prince /  /  / low", "Reading /  /  / low", "Vale, Ona, 1901-1980 /  /  / low"]
    );
}

#[test]
fn genre_is_linked_to_a_topic_only_if_its_record_says_lcsh() {
    let headings = [heading("sh1", "Topic", "Parole"), heading("sh2", "Topic", "Posters")];
    let desk = with_lc(&headings, &[r#"<genre>Parole</genre><genre authority="lcsh">Posters</genre>"#]);
    assert_eq!(links(&desk), ["Parole /  /  / low", "Posters /  / sh2 / medium"]);
}

#[test]
fn place_is_not_sure_if_it_is_one_word_or_a_guess() {
    let desk = with_lc(
        &[heading("n1", "Geographic", "Grenada"), heading("n2", "Geographic", "Lowmarsh (Lorn)")],
        &["Grenada", "Lowmarsh (Lorn)", "Lowmarsh (Lorn)?", "Boston", "Reading"]
            .map(|place| format!("<subject><geographic>{place}</geographic></subject>")),
    );
    add(&desk, "lcsh.csv", format!("id,label\n{},Boston (Dance)\n{},Reading\n", lc("sh3"), lc("sh4"))).exits(0);
    assert_eq!(
        links(&desk),
        [
            "Grenada /  / n1 / medium",
            "Lowmarsh (Lorn) /  / n2 / high",
            "Lowmarsh (Lorn)? /  / n2 / medium",
            "Reading /  /  / low"
        ]
    );
}

#[test]
fn report_has_the_rows_that_its_query_gives_on_the_store() {
    let headings = [
        heading("sh1", "Topic", "Cats").variant("Felines"),
        heading("sh2", "Topic", "Pool (Game)"),
        heading("n3", "CorporateName", "Reed Press"),
    ];
    let desk = with_lc(
        &headings,
        &[topic("Felines"), topic("Pool"), "<name><namePart>Reed Press</namePart></name>".to_owned()],
    );
    shelve(&desk, "crate", &[topic("Cats"), topic("Felines")]);
    desk.ok(&["migrate", "records"]);
    desk.write("copy.rq", std::fs::read_to_string(project("queries/reports/links.rq")).unwrap() + "# changed\n");
    for flags in [&[][..], &["--collection", "crate"], &["--field", "subject/topic"]] {
        let [built_in, copy] =
            ["links", "copy.rq"].map(|name| desk.ok(&[&["report", name, "--format", "json"], flags].concat()).stdout);
        assert!(built_in.contains("Felines") && built_in == copy, "{built_in}{copy}");
    }
}

#[test]
fn person_is_sure_only_with_dates() {
    let person = |id, label| heading(id, "PersonalName", label);
    let headings = [
        person("n1", "Vale, Ona, 1901-1980"),
        person("n2", "Moor, Kai"),
        person("n3", "Abel, Tor"),
        person("n4", "Abel, Tor, 1850-1920"),
        person("n5", "Reed, Ann").among("NamesUndifferentiated"),
    ];
    let names = [
        "Vale, Ona, 1901-1980",
        "Vale, Ona, 1901-",
        "Vale, Ona",
        "Vale, Ona, 1902-1980",
        "Moor, Kai",
        "Abel, Tor",
        "Reed, Ann",
    ];
    assert_eq!(
        links(&with_lc(&headings, &names.map(|text| name("personal", text)))),
        [
            "Abel, Tor /  /  / low",
            "Moor, Kai /  / n2 / medium",
            "Reed, Ann /  /  / low",
            "Vale, Ona /  /  / low",
            "Vale, Ona, 1901- / Vale, Ona, 1901-1980 / n1 / medium",
            "Vale, Ona, 1901-1980 /  / n1 / high"
        ]
    );
}

#[test]
fn name_without_a_type_is_given_the_kind_of_its_heading() {
    let headings = [heading("n1", "CorporateName", "Reed Press"), heading("n2", "CorporateName", "Mill Trust")];
    let records = ["<name><namePart>Reed Press</namePart></name>".to_owned(), name("corporate", "Mill Trust")];
    let rows = with_lc(&headings, &records).report("links");
    assert_eq!(
        cells(&rows, &["field", "value", "new_kind"]),
        ["name / Mill Trust / ", "name / Reed Press / corporate"]
    );
}

#[test]
fn subdivided_heading_is_matched_whole_and_never_gets_the_iri_of_its_first_part() {
    let headings = [heading("sh1", "Topic", "Cats"), heading("sh2", "ComplexSubject", "Cats--Behavior")];
    let records = [
        subdivided(&["Cats", "Behavior"]),
        subdivided(&["Cats", "Diseases"]),
        topic("Cats -- Behavior"),
        topic("Cats--Food"),
    ];
    let desk = with_lc(&headings, &records);
    let of = |field| brief(&desk.ok(&["report", "links", "--field", field, "--format", "csv"]).rows());
    assert_eq!(of("subject"), ["Cats--Behavior /  / sh2 / high"]);
    assert_eq!(of("subject/topic"), ["Cats -- Behavior / Cats--Behavior / sh2 / high", "Cats /  / sh1 / medium"]);
    assert_evidence(&desk.report("links"), "Cats", &["the part alone"]);
}

#[test]
fn subdivision_is_not_linked_to_the_main_heading_of_its_words() {
    let headings = [
        heading("sh1", "Topic", "History"),
        heading("sh2", "Topic", "History").among("Subdivisions"),
        heading("sh3", "Topic", "Food"),
        heading("sh4", "Topic", "Cats"),
    ];
    let linked_whole =
        subdivided(&["Cats", "Food"]).replace("<subject", &format!("<subject valueURI=\"{}\"", lc("sh5")));
    let desk = with_lc(&headings, &[subdivided(&["Mills", "Food", "History"]), linked_whole]);
    assert_eq!(links(&desk), ["Food /  /  / low", "History /  / sh2 / medium"]);
}

#[test]
fn heading_that_is_also_a_subdivision_in_some_records_is_not_sure() {
    let desk = with_lc(&[heading("sh1", "Topic", "History")], &[topic("History"), subdivided(&["Mills", "History"])]);
    assert_eq!(links(&desk), ["History /  / sh1 / medium"]);
}

#[test]
fn sheet_applies_as_it_is_and_leaves_only_what_needs_a_choice() {
    let headings = [heading("sh1", "Topic", "Cats").variant("Felines"), heading("sh2", "Topic", "Pool (Game)")];
    let desk = with_lc(&headings, &[topic("Felines"), topic("Pool"), linked_topic("Cats", &format!("{OWN}1"))]);
    desk.ok(&["report", "links", "-o", "links.xlsx"]);
    desk.ok(&["fix", "apply", "links.xlsx"]);
    assert_eq!(links(&desk), ["Pool /  /  / low"]);
    let values = desk.ok(&["report", "values", "--field", "subject/topic", "--format", "csv"]).rows();
    assert_eq!(
        cells(&values, &["value", "iri"]),
        [format!("Cats / {}", lc("sh1")), format!("Cats / {OWN}1"), "Pool / ".to_owned()]
    );
}
