//! The bulk work of a field's page.

use crate::support::browser::{Site, assert_shows, rows, with, within};
use crate::support::desk::{Desk, mods};
use crate::values::{boxed, corrected, shown, topic};

const TOPICS: &str = "/values?field=subject/topic";

#[test]
fn the_records_that_lack_a_field_are_listed_and_filled() {
    let desk = boxed(&["<genre>maps</genre>", "", "<note>a</note>"]);
    let site = Site::of(&desk);
    let page = site.page("/values?field=genre");
    assert_eq!(rows(&site.follow(&page, "2 records")), ["box:2 / / box", "box:3 / / box"]);
    assert!(!site.save(&page, "Fill in", &[("new_value", "letters")]).contains("<i>(missing)"));
    assert_eq!(shown(&desk, &["values", "--field", "genre"], &["value", "records"]), ["letters / 2", "maps / 1"]);
    assert_shows(
        &site.save(&site.page("/values?field=abstract"), "Fill in", &[("new_value", "None")]),
        "changed 3 records",
    );
}

#[test]
fn unread_dates_are_marked_until_all_are_read() {
    let dated = |date: &str| format!("<originInfo><dateIssued>{date}</dateIssued></originInfo>");
    let desk = boxed(&[&dated("1901"), &dated("some spring")]);
    let site = Site::of(&desk);
    let page = site.page("/values?field=originInfo/dateIssued");
    assert_eq!(Vec::from_iter(rows(&page).iter().map(|row| row.contains("unread date"))), [false, true]);
    let unread = site.follow(&page, "1 unread date");
    site.save(&unread, "Edit: some spring", &[("new_value", "1902-21")]);
    assert_shows(&site.page("/values?field=originInfo/dateIssued"), "Every date is read");
}

#[test]
fn a_field_is_split_by_an_attribute_and_an_edit_stays_within_its_kind() {
    let (owned, plain) = (r#"<note type="ownership">Gift</note>"#, "<note>Gift</note>");
    let desk = boxed(&[&format!("{owned}{plain}"), owned, r#"<note type="it's">Gift</note>"#]);
    let site = Site::of(&desk);
    let page = site.page("/values?field=note&split=type");
    assert_shows(&page, r#"note[not(@type)] 1 value note[@type="it's"] 1 value note[@type='ownership'] 1 value"#);
    for field in ["note[@type='ownership']", "note[starts-with(@type, 'own')]"] {
        let kind = rows(&site.page(&with("/values", &[("field", field)])));
        assert!(kind[0].contains("/ 1 record") && kind[1].contains("/ 2 records"), "{kind:?}");
    }
    site.save(&site.follow(&page, "note[@type='ownership']"), "Edit: Gift", &[("new_value", "Given")]);
    site.save(&page, "Edit: Gift", &[("new_field", "abstract")]);
    assert_eq!(corrected(&desk, 1), r#"<note type="ownership">Given</note><abstract>Gift</abstract>"#);
}

#[test]
fn find_and_replace_shows_what_it_would_change_before_it_does() {
    let desk = boxed(&[&topic("Mills (Ohio); Weirs"), &topic("mills (ohio)"), &topic("Dams")]);
    let site = Site::of(&desk);
    assert_shows(&site.page(&format!("{TOPICS}&search=%3B")), "1 distinct value");
    let form = site.follow(&site.page(TOPICS), "Find and replace");
    let preview = |typed: &[(&str, &str)]| site.submit(&form, "</h1>", typed);
    let page = preview(&[("find", " (Ohio)"), ("with", " $1"), ("any_case", "yes")]).is(200).body;
    assert_eq!(rows(&page), ["Mills (Ohio); Weirs / Mills $1; Weirs / 1 record", "mills (ohio) / mills $1 / 1 record"]);
    preview(&[("find", "(Ohio"), ("is_pattern", "yes")]).is(400).says("is faulty").says(r#"value="(Ohio""#);
    let split = preview(&[("find", r" \(.*\);"), ("with", "|"), ("is_pattern", "yes")]).is(200).body;
    assert_eq!(corrected(&desk, 1), topic("Mills (Ohio); Weirs"));
    assert_shows(&site.press(&split, "Replace all"), "changed 1 record");
    assert_eq!(corrected(&desk, 1), topic("Mills") + &topic("Weirs"));
    site.post(&crate::support::browser::action(&page, "Replace all")).is(409).says("now 1, and not 2");
}

#[test]
fn a_long_text_is_edited_in_a_text_area_and_a_refused_form_keeps_what_was_typed() {
    let long = "All work and no play. ".repeat(4_000);
    let desk = boxed(&[&format!("<abstract>{long}</abstract>{}", topic("Mills"))]);
    let site = Site::of(&desk);
    let page = site.page("/values?field=abstract");
    assert!(within(&page, "textarea")[0].contains(long.trim()));
    assert_eq!(rows(&site.follow(&page, "1 record")).len(), 1);
    site.save(&page, "Edit: All work", &[("new_value", "Shorter")]);
    let refusal = site.submit(&site.page(TOPICS), "Edit: Mills", &[("new_value", "Water mills"), ("new_iri", "sh 1")]);
    site.save(&refusal.is(400).says("is not an IRI").body, "Nothing was changed", &[("new_iri", "")]);
    assert_eq!(corrected(&desk, 1), format!("<abstract>Shorter</abstract>{}", topic("Water mills")));
}

#[test]
fn the_notice_has_the_warnings_of_the_command() {
    let linked = r#"<subject valueURI="http://example.org/1"><topic>Mills</topic><topic>History</topic></subject>"#;
    let desk = boxed(&[linked, &topic("Mills--Ohio")]);
    let site = Site::of(&desk);
    let page = site.save(&site.page(TOPICS), "Edit: Mills\"", &[("new_value", "Weirs")]);
    assert_shows(&page, "the IRI of 1 subdivided heading was removed");
    assert_shows(&page, r#"an old term still stands in 1 heading typed as one text (subject/topic "Mills--Ohio")"#);
    assert_shows(&site.follow(&page, "1 record"), r#"subject/topic "Mills" became "Weirs""#);
    let page = site.save(&page, "Edit: Weirs", &[("new_value", "Dams")]);
    assert_shows(&site.press(&site.follow(&page, "Fixes"), "Undo: fix 1"), "now changes nothing");
}

#[test]
fn suggestions_are_searched_edited_and_accepted_as_found() {
    let common = topic("Water mills") + &topic("Salt pans") + &topic("Öl wells");
    let desk = boxed(&[&common, &common, &(topic("water mills") + &topic("salt pans") + &topic("öl wells"))]);
    let site = Site::of(&desk);
    let page = site.press(&site.page("/value-suggestions?search=ol"), "Accept 1 of high");
    assert_shows(
        &site.save(&site.page("/value-suggestions"), "Edit the suggestion: salt pans", &[("new_value", "Salterns")]),
        "Fix 2",
    );
    assert_eq!(corrected(&desk, 3), topic("water mills") + &topic("Salterns") + &topic("Öl wells"));
    let rejected = site.press(&site.follow(&page, "Values and links"), "Reject: water mills");
    assert_shows(&rejected, "Rejected the suggestion “Water mills” for the subject/topic “water mills”");
}

#[test]
fn a_bar_in_the_name_of_a_collection_does_not_make_two_of_it() {
    let desk = Desk::new();
    for (file, collection) in [("a/box_1_MODS.xml", "Maps|Plans"), ("b/box_2_MODS.xml", "Maps")] {
        desk.write(file, mods(&topic("Mills"))).ok(&["migrate", file, "--collection", collection]);
    }
    let site = Site::of(&desk);
    let page = site.page(&with("/values", &[("field", "subject/topic"), ("collection", "Maps|Plans")]));
    site.save(&page, "Edit: Mills", &[("new_value", "Weirs")]);
    assert_eq!([1, 2].map(|number| corrected(&desk, number)), [topic("Weirs"), topic("Mills")]);
}
