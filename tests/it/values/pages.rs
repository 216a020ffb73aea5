//! Values in the browser.

use super::{apply, boxed, corrected, topic};
use crate::support::browser::{FORM, HOSTILE, Site, assert_shows, encoded, rows, with};

#[test]
fn fields_lead_to_values_and_values_to_their_records() {
    let desk = boxed(&[&topic("Mills"), &(topic("Mills") + &topic("Weirs"))]);
    let site = Site::of(&desk);
    let values = site.follow(&site.page("/fields"), "subject/topic");
    assert_shows(&values, "2 distinct values");
    assert_eq!(rows(&site.follow(&values, "2 records")), ["box:1 / / box", "box:2 / / box"]);
    assert_shows(&site.page("/values?field=subject/topic&search=WEIR"), "1 distinct value");
    apply(&desk, "field,value,new_value\nsubject/topic,Weirs,Mills\n").exits(0);
    assert_shows(&site.page("/values?field=subject/topic"), "1 distinct value");
}

#[test]
fn a_value_is_edited_in_place_and_stays_text() {
    let desk = boxed(&[&topic("Mils")]);
    let site = Site::of(&desk);
    let address =
        with("/edit-value", &[("field", "subject/topic"), ("value", "Mils"), ("back", "/values?field=subject/topic")]);
    let edit = || site.send("POST", &address, &[FORM, ("Origin", &site.origin)], &encoded(&[("new_value", HOSTILE)]));
    let page = site.page(edit().is(303).header("Location"));
    assert!(!page.contains("<script") && page.contains("alert(1)"), "{page}");
    assert_shows(&site.page(edit().is(303).header("Location")), "Fix 1 changed 1 record");
    site.press(&page, "Undo");
    assert_eq!(corrected(&desk, 1), topic("Mils"));
}

#[test]
fn suggestions_are_rejected_one_by_one_and_accepted_above_a_confidence() {
    let common = topic("Water mills") + &topic("Salt pans");
    let desk = boxed(&[&common, &common, &(topic("water mills") + &topic("salt pans") + &topic("Watermills"))]);
    let site = Site::of(&desk);
    let page = site.press(&site.page("/value-suggestions"), "Reject: salt pans");
    assert_shows(&page, "1 rejected suggestion");
    assert_shows(&site.press(&page, "Accept 1 of high confidence"), "changed 1 record");
    assert_eq!(corrected(&desk, 3), topic("Water mills") + &topic("salt pans") + &topic("Watermills"));
    assert_eq!(desk.report("value-suggestions").len(), 1);
}

#[test]
fn a_rejection_holds_when_the_same_target_comes_back_with_a_link() {
    let desk = boxed(&[
        &topic("Salt pans"),
        &topic("Salt pans"),
        &topic("salt pans"),
        "<name><namePart>Fen Club</namePart></name>",
    ]);
    let site = Site::of(&desk);
    let page = site.press(&site.page("/value-suggestions"), "Reject: salt pans");
    site.press(&page, "Reject: Fen Club");
    let sheet = "field,value,new_iri\nsubject/topic,Salt pans,http://id.loc.gov/authorities/subjects/sh1";
    super::apply(&desk, sheet).exits(0);
    assert_eq!(desk.report("value-suggestions"), []);
}
