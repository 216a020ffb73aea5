//! What is suggested for a value, and what never is.

use super::{boxed, shown, topic};

const NAMES: &str = "http://id.loc.gov/authorities/names";

#[track_caller]
fn suggested(records: &[&str]) -> Vec<String> {
    let mut rows = shown(&boxed(records), &["value-suggestions"], &["value", "new_value", "new_iri", "confidence"]);
    rows.sort();
    rows
}

fn name(text: &str, number: Option<u32>) -> String {
    let link = number.map(|number| format!(r#" valueURI="{NAMES}/n{number}""#)).unwrap_or_default();
    format!(r#"<name type="personal"{link}><namePart>{text}</namePart></name>"#)
}

#[test]
fn spellings_lead_to_the_commonest_form() {
    let common = topic("Water mills");
    assert_eq!(
        suggested(&[&common, &common, &topic("water Mills"), &topic("Mills, Water"), &topic("Watermills")]),
        [
            "Mills, Water / Water mills /  / medium",
            "Watermills / Water mills /  / medium",
            "water Mills / Water mills /  / high"
        ]
    );
}

#[test]
fn a_blemished_form_is_no_goal_however_common() {
    let common = ["Lorn .", "Mcvale County", "Mills And Weirs"].map(topic).concat();
    let rare = ["Lorn.", "McVale County", "Mills and Weirs"].map(topic).concat();
    assert_eq!(
        suggested(&[&common, &common, &rare]),
        [
            "Lorn . / Lorn. /  / high",
            "Mcvale County / McVale County /  / high",
            "Mills And Weirs / Mills and Weirs /  / high"
        ]
    );
}

#[test]
fn a_number_a_date_or_a_qualifier_makes_another_thing() {
    let names =
        ["Smith, John, 1850-1910", "Smith, John, 1851-1910", "Smith, John, 1910-1850"].map(|text| name(text, None));
    let topics = ["Mercury (Planet)", "Mercury (God)", "Route 16", "Route 61", "C", "C++"].map(topic);
    assert_eq!(suggested(&[&names.concat(), &topics.concat(), &names[0], &topics[0]]), [""; 0]);
}

#[test]
fn a_heading_gets_the_iri_that_it_has_elsewhere_and_a_bare_name_never_surely() {
    let (dated, bare) = ("Vale, Ona, 1801-1870", "Moor, Kai");
    assert_eq!(
        suggested(&[&(name(dated, Some(1)) + &name(bare, Some(2))), &(name(dated, None) + &name(bare, None))]),
        [format!("{bare} /  / {NAMES}/n2 / medium"), format!("{dated} /  / {NAMES}/n1 / high")]
    );
}

#[test]
fn slips_of_many_kinds_are_suggested_and_apply_as_they_stand() {
    let record = "<titleInfo><title>The millerâ€™s cafÃ©</title></titleInfo>\
        <originInfo><dateCreated>Feburary 2, 1947</dateCreated><publisher>n/a</publisher></originInfo>\
        <note>&amp;copy; Reed &amp;amp; Sons</note><language><languageTerm>German</languageTerm></language>\
        <accessCondition>No Copyright - United States</accessCondition><genre>maps; plans</genre>";
    assert_eq!(
        suggested(&[record]),
        [
            "&copy; Reed &amp; Sons / © Reed & Sons /  / high",
            "Feburary 2, 1947 / 1947-02-02 /  / high",
            "German / ger /  / high",
            "No Copyright - United States /  / http://rightsstatements.org/vocab/NoC-US/1.0/ / high",
            "The millerâ€™s cafÃ© / The miller’s café /  / high",
            "maps; plans / maps | plans /  / medium",
            "n/a / (remove) /  / high",
        ]
    );
    let desk = boxed(&[record]);
    desk.ok(&["report", "value-suggestions", "-o", "sheet.xlsx"]);
    desk.ok(&["fix", "apply", "sheet.xlsx"]).says("7 values in 1 record");
    assert_eq!(desk.report("value-suggestions"), []);
}

#[test]
fn one_iri_with_two_headings_and_one_heading_with_two_iris_are_doubtful() {
    let vale = name("Vale, Ona", Some(1));
    let desk =
        boxed(&[&vale, &vale, &name("Moor, Kai", Some(1)), &name("Moor, Kai", Some(2)), &name("Abel, Tor", Some(3))]);
    let mut rows = shown(&desk, &["doubtful-links"], &["value", "iri", "new_iri"]);
    rows.sort();
    assert_eq!(
        rows,
        [
            format!("Moor, Kai / {NAMES}/n1 / {NAMES}/n2"),
            format!("Moor, Kai / {NAMES}/n2 / "),
            format!("Vale, Ona / {NAMES}/n1 / ")
        ]
    );
}

#[test]
fn a_playing_time_suggests_no_text_and_a_book_with_maps_no_map() {
    let extents = ["45 minutes", "1 hour, 5 minutes", "xii, 310 p. maps.", "2 v. maps.", "310 pages, 2 maps", "2 maps"];
    let records = extents.map(|text| format!("<physicalDescription><extent>{text}</extent></physicalDescription>"));
    let rows = shown(&boxed(&records.each_ref().map(String::as_str)), &["suggestions"], &["id", "type"]);
    let wrong =
        ["box:1 / text", "box:2 / text", "box:3 / cartographic", "box:4 / cartographic", "box:5 / cartographic"];
    assert!(!rows.iter().any(|row| wrong.contains(&row.as_str())), "{rows:?}");
    assert!(rows.contains(&"box:6 / cartographic".to_owned()), "{rows:?}");
}

#[test]
fn a_commoner_form_that_may_be_the_worse_one_is_never_sure() {
    let publisher = |text: &str| format!("<originInfo><publisher>{text}</publisher></originInfo>");
    let common = [topic("Lock Keepers"), topic("Weirs -- Lorn ."), publisher("Reed's sons"), publisher("Quay Press;")];
    let rare = [topic("Lock keepers"), topic("Weirs--Lorn ."), publisher("Reed's Sons"), publisher("Quay Press,")];
    let common = common.concat() + &name("Vale, Ian J. Jr.", None) + &topic("Tides; Neaps");
    let rare = rare.concat() + &name("Vale, Ian J., Jr.", None) + &topic("Tides neaps");
    assert_eq!(
        suggested(&[&common, &common, &rare]),
        [
            "Lock keepers / Lock Keepers /  / low",
            "Quay Press, / Quay Press; /  / low",
            "Reed's Sons / Reed's sons /  / low",
            "Tides; Neaps / Tides | Neaps /  / medium",
            "Vale, Ian J. Jr. / Vale, Ian J., Jr. /  / high",
            "Weirs -- Lorn . / Weirs--Lorn . /  / medium",
        ]
    );
}

#[test]
fn a_split_leaves_no_closing_mark_and_a_half_mended_text_is_not_sure() {
    assert_eq!(
        suggested(&[&topic("Lorn; Skye."), "<note>SysteÌ⁰me cafÃ©</note>"]),
        ["Lorn; Skye. / Lorn | Skye /  / medium", "SysteÌ⁰me cafÃ© / SysteÌ⁰me café /  / medium"]
    );
}

#[test]
fn rows_that_are_not_sure_are_counted_when_they_are_applied() {
    let sheet =
        "field,value,new_value,confidence\nsubject/topic,A,B,low\nsubject/topic,C,D,high\nsubject/topic,E,,medium\n";
    let desk = boxed(&[&["A", "C", "E"].map(topic).concat()]);
    super::apply(&desk, sheet).exits(0).says("the sheet has 1 row of low or medium confidence");
}
