//! Advice that a cataloguer would take: one form for each group, and nothing left to change once it is applied.

use super::{apply, boxed, corrected, shown, topic};
use crate::support::desk::Desk;

const TERMS: &str = "https://fen.example/terms";

fn with_list(records: &[&str], list: &str) -> Desk {
    let desk = boxed(records);
    desk.write("terms.csv", format!("id,label,kind\n{}", list.replace('#', TERMS))).ok(&[
        "authority",
        "add",
        "terms.csv",
    ]);
    desk
}

#[track_caller]
fn advice(desk: &Desk, arguments: &[&str]) -> Vec<String> {
    let rows = shown(desk, arguments, &["value", "new_value", "new_iri", "new_kind", "new_field", "confidence"]);
    let mut rows = Vec::from_iter(
        rows.iter().map(|row| Vec::from_iter(row.split(" / ").filter(|cell| !cell.is_empty())).join(" / ")),
    );
    rows.sort();
    rows
}

#[track_caller]
fn suggested(desk: &Desk) -> Vec<String> {
    advice(desk, &["value-suggestions"])
}

#[test]
fn an_authority_outranks_a_link_which_outranks_a_good_form_which_outranks_a_count() {
    let linked = |text: &str| format!("<subject><topic valueURI='{TERMS}/2'>{text}</topic></subject>");
    let common = [topic("Fishing, commercial"), linked("Eel Traps"), topic("Weirs Lorn"), topic("Strasse")].concat();
    let rare = [topic("Fishing, Commercial"), linked("Eel traps"), topic("Weirs--Lorn"), topic("Straße")].concat();
    let desk = with_list(&[&common, &common, &rare], "#/1,\"Fishing, Commercial\",topic\n#/2,Eel traps,topic");
    assert_eq!(
        suggested(&desk),
        [
            "Eel Traps / Eel traps / high",
            "Fishing, commercial / Fishing, Commercial / high",
            "Strasse / Straße / medium",
            "Weirs Lorn / Weirs--Lorn / medium"
        ]
    );
}

#[test]
fn applying_all_advice_leaves_none() {
    let linked =
        "<subject><topic valueURI='http://id.loc.gov/authorities/subjects/sh1'>Café terraces</topic></subject>";
    let others = ["cafÃ© terraces.", "Terraces, Café", "eels; WEIRS AND DAMS", "Weirs and dams", "Eels", "LORN (FEN)"]
        .map(topic)
        .concat();
    let desk =
        boxed(&[linked, &others, "<subject><geographic>Lorn (Fen)</geographic></subject>", &topic("Lorn (Fen)")]);
    let sheet = desk.ok(&["report", "value-suggestions", "--format", "csv"]);
    assert_eq!(sheet.rows().len(), 5, "{}", sheet.stdout);
    apply(&desk, &sheet.stdout).exits(0);
    assert_eq!(suggested(&desk), [""; 0]);
}

#[test]
fn another_vocabulary_a_code_and_a_supplied_form_are_no_spellings() {
    let common = "<genre authority='lctgm'>Posters</genre><genre>Book review</genre><originInfo><place><placeTerm>Lorn</placeTerm></place></originInfo>";
    let rare = "<genre authority='aat'>posters</genre><genre>bookReview</genre><originInfo><place><placeTerm>[Lorn]</placeTerm></place></originInfo>
        <language><languageTerm>Dutch; Flemish</languageTerm><languageTerm type='code'>dut</languageTerm></language>";
    assert_eq!(suggested(&boxed(&[common, common, rare])), [""; 0]);
}

#[test]
fn a_licence_is_read_with_the_words_around_it() {
    let texts = ["CC BY-SA 2.5 Canada", "cc-by-3.0-nl", "This is not under CC BY 4.0", "The catalogue record is CC0"];
    let desk = boxed(&[&texts.map(|text| format!("<accessCondition>{text}</accessCondition>")).concat()]);
    assert_eq!(
        suggested(&desk),
        [
            "CC BY-SA 2.5 Canada / http://creativecommons.org/licenses/by-sa/2.5/ca/ / high",
            "cc-by-3.0-nl / http://creativecommons.org/licenses/by/3.0/nl/ / high"
        ]
    );
}

#[test]
fn a_body_gets_its_kind_and_a_topic_the_field_of_what_it_names() {
    let names = ["Lorn. Parliament", "Moor &amp; Abel", "Church, Ada", "Vale, Ona (Fen College)"];
    let names = names.map(|name| format!("<name><namePart>{name}</namePart></name>")).concat();
    let topics = ["Vale, Ona, 1801-1870", "Eel Marsh", "circa 1920s", "Eels"].map(topic).concat();
    let desk =
        with_list(&[&names, &topics], "#/1,\"Vale, Ona, 1801-1870\",personal\n#/2,Eel Marsh,place\n#/3,Eels,topic");
    assert_eq!(
        suggested(&desk),
        [
            "Eel Marsh / subject/geographic / medium",
            "Lorn. Parliament / corporate / medium",
            "Moor & Abel / corporate / medium",
            "Vale, Ona, 1801-1870 / personal / subject/name / medium",
            "circa 1920s / subject/temporal / medium"
        ]
    );
    let sheet = desk.ok(&["export", "--format", "workbench"]).rows();
    assert_eq!(sheet[0]["field_linked_agent"].matches("corporate_body").count(), 2);
}

#[test]
fn invisible_characters_go_and_a_bare_iri_gets_its_label() {
    let desk = with_list(
        &[&[topic("Eel&#xA0;traps&#xFEFF;"), topic("&#x200B;"), format!("<subject valueURI='{TERMS}/1'/>")].concat()],
        "#/1,Weirs,topic",
    );
    apply(&desk, &desk.ok(&["report", "value-suggestions", "--format", "csv"]).stdout).exits(0);
    assert_eq!(
        corrected(&desk, 1),
        format!("{}<subject><topic valueURI='{TERMS}/1'>Weirs</topic></subject>", topic("Eel traps"))
    );
}

#[test]
fn a_keyword_of_one_word_is_a_sure_link_only_among_headings_of_that_vocabulary() {
    let list = "#/1,Weirs,topic\n#/2,Eel traps,topic\n#/3,Sap,topic";
    let links = |other: &str| advice(&with_list(&[&["Weirs", "SAP", other].map(topic).concat()], list), &["links"]);
    let (sap, weirs) = (format!("SAP / Sap / {TERMS}/3 / medium"), format!("Weirs / {TERMS}/1"));
    assert_eq!(links("Party lists"), [sap.clone(), format!("{weirs} / medium")]);
    assert_eq!(links("Eel traps"), [format!("Eel traps / {TERMS}/2 / high"), sap, format!("{weirs} / high")]);
}

#[test]
fn one_authority_can_be_chosen_where_two_have_a_heading() {
    let desk = with_list(&[&topic("Eel traps")], "#/1,Eel traps,topic");
    desk.write("subjects.csv", "id,label\nhttp://id.loc.gov/authorities/subjects/sh1,Eel traps").ok(&[
        "authority",
        "add",
        "subjects.csv",
    ]);
    assert_eq!(advice(&desk, &["links"]), ["Eel traps / low"]);
    assert_eq!(advice(&desk, &["links", "--authority", "terms"]), [format!("Eel traps / {TERMS}/1 / high")]);
    assert_eq!(
        advice(&desk, &["links", "--authority", "LCSH"]),
        ["Eel traps / http://id.loc.gov/authorities/subjects/sh1 / high"]
    );
    let links = std::fs::read_to_string(crate::support::desk::project("queries/reports/links.rq")).unwrap();
    desk.write("sorted.rq", links + "ORDER BY ?value");
    assert_eq!(advice(&desk, &["sorted.rq", "--authority", "terms"]), [format!("Eel traps / {TERMS}/1 / high")]);
    let preferred = |first, second| advice(&desk, &["links", "--authority", first, "--authority", second]);
    assert_eq!(preferred("terms", "lcsh"), [format!("Eel traps / {TERMS}/1 / high")]);
    assert_eq!(preferred("lcsh", "terms"), ["Eel traps / http://id.loc.gov/authorities/subjects/sh1 / high"]);
    desk.run(&["report", "links", "--authority", "term"]).exits(2).says("did you mean \"terms\"");
    desk.run(&["report", "types", "--authority", "terms"]).exits(2).says("report links");
}

#[test]
fn a_heading_that_a_file_only_mentions_is_none_of_its_own() {
    let desk = boxed(&[&topic("Eel traps")]);
    let fast = "@prefix skos: <http://www.w3.org/2004/02/skos/core#> .
        <http://id.worldcat.org/fast/7> skos:inScheme <http://id.worldcat.org/fast/ontology/1.0/#fast> ; skos:prefLabel 'Eel traps' .
        <http://id.loc.gov/authorities/subjects/sh7> a skos:Concept ; <http://www.w3.org/2000/01/rdf-schema#label> 'Eel traps' .";
    desk.write("fast.ttl", fast).ok(&["authority", "add", "fast.ttl"]);
    assert_eq!(advice(&desk, &["links"]), ["Eel traps / http://id.worldcat.org/fast/7 / high"]);
}

#[test]
fn every_date_that_stays_text_is_listed_until_it_is_mended() {
    let dates = "<originInfo><dateCreated>undated</dateCreated><dateIssued>May 1901</dateIssued><dateOther>31 June 1930</dateOther>
        <dateValid point='start'>1950</dateValid><dateValid point='end'>1940</dateValid></originInfo>";
    let desk = boxed(&[dates]);
    let mut unread = shown(&desk, &["unread-dates"], &["value"]);
    unread.sort();
    assert_eq!(unread, ["1950", "31 June 1930", "undated"]);
    let sheet = "field,value,new_value\noriginInfo/dateCreated,undated,(remove)\noriginInfo/dateOther,31 June 1930,1930-06\noriginInfo/dateValid,1950,1930";
    apply(&desk, sheet).exits(0);
    assert_eq!(shown(&desk, &["unread-dates"], &["value"]), [""; 0]);
}

#[test]
fn an_iri_that_the_authority_has_for_another_heading_is_lent_to_nobody() {
    let linked = |text: &str| format!("<subject><topic valueURI='{TERMS}/1'>{text}</topic></subject>");
    let records = [linked("Eel traps"), topic("Eel traps")];
    let lent = |list| suggested(&with_list(&[&records[0], &records[1]], list));
    assert_eq!(lent("#/1,Eel traps,topic"), [format!("Eel traps / {TERMS}/1 / high")]);
    assert_eq!(lent("#/1,Tide mills,topic"), [""; 0]);
}

#[test]
fn an_invisible_character_at_the_end_of_a_cell_is_taken_off_too() {
    let desk = with_list(&[&topic("Eel traps&#x200B;")], "#/1,Weirs,topic");
    apply(&desk, &desk.ok(&["report", "value-suggestions", "--format", "csv"]).stdout).exits(0);
    assert_eq!(corrected(&desk, 1), topic("Eel traps"));
}

#[test]
fn a_licence_keeps_each_term_that_its_text_names_and_gains_no_country() {
    for (text, licence, confidence) in [
        ("Creative Commons Attribution-NC-ND 4.0 International", "by-nc-nd/4.0", "high"),
        ("Creative Commons Attribution No Derivative 4.0", "by-nd/4.0", "high"),
        ("Creative Commons Attribution 3.0 No Derivatives", "by-nd/3.0", "medium"),
        ("CC BY 3.0 at the request of the donor", "by/3.0", "medium"),
        ("CC BY 3.0 AT license", "by/3.0/at", "high"),
    ] {
        let desk = boxed(&[&format!("<accessCondition>{text}</accessCondition>")]);
        assert_eq!(
            suggested(&desk),
            [format!("{text} / http://creativecommons.org/licenses/{licence}/ / {confidence}")]
        );
    }
}
