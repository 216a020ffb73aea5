//! A record's page as its editor.

use crate::reports::readiness::unready;
use crate::support::browser::{Site, action, assert_shows, rows, within};
use crate::support::desk::column;
use crate::values::{boxed, corrected, topic};

const FIRST: &str = "/record?id=box:1";

#[test]
fn values_are_changed_added_moved_and_removed_in_that_record_alone() {
    let same = topic("Mils") + &topic("Ohio") + "<note>n/a</note>";
    let desk = boxed(&[&same, &same]);
    let site = Site::of(&desk);
    assert_shows(&site.follow(&site.page(FIRST), "Mils"), "2 records with this subject/topic");
    let page = site.save(&site.page(FIRST), "Edit: Mils", &[("new_value", "Mills")]);
    assert_shows(&page, r#"Fix 1 changed 1 record. It changes subject/topic "Mils" to "Mills" in box:1."#);
    let page = site.save(&page, "Edit: Ohio", &[("new_field", "subject/geographic")]);
    let page = site.save(&page, "Edit: n&#x2f;a", &[("remove", "yes")]);
    let page = site.save(&page, "Add a value", &[("field", "abstract"), ("new_value", "One.\n\nTwo.")]);
    let page = site.save(&page, "Edit: One.", &[("new_value", "One.\n\nThree.")]);
    assert_shows(&page, r#"Fix 2 subject/topic "Ohio" became subject/geographic "Ohio""#);
    assert_eq!(
        corrected(&desk, 1),
        topic("Mills") + "<subject><geographic>Ohio</geographic></subject><abstract>One.\n\nThree.</abstract>"
    );
    assert_eq!(corrected(&desk, 2), same);
}

#[test]
fn one_of_two_equal_values_is_changed_and_a_role_must_name_its_holder() {
    let name = |name: &str, role: &str| {
        format!("<name><namePart>{name}</namePart><role><roleTerm>{role}</roleTerm></role></name>")
    };
    let desk = boxed(&[&(name("Vale", "author") + &name("Fen", "author"))]);
    let site = Site::of(&desk);
    let second = site.page(FIRST).split_once("Edit: Fen").unwrap().1.to_owned();
    let page = site.save(&second, "Edit: author", &[("new_value", "editor")]);
    assert_eq!(corrected(&desk, 1), name("Vale", "author") + &name("Fen", "editor"));
    site.submit(&page, "Add a value", &[("field", "name/affiliation"), ("new_value", "Mill")]).is(400).says("name[2]");
}

#[test]
fn a_stated_type_is_replaced_unless_it_has_changed_meanwhile() {
    let desk = boxed(&["<typeOfResource>text</typeOfResource>"]);
    let site = Site::of(&desk);
    let old = site.page(FIRST);
    assert_shows(
        &site.save(&old, "Set the type…", &[("type", "cartographic")]),
        "the type cartographic in place of text",
    );
    site.submit(&old, "Set the type…", &[("type", "still image")]).is(409).says("another type by now");
    assert_eq!(desk.types()["box:1"], "car");
}

#[test]
fn a_book_shows_its_pages_in_order_and_a_page_its_book_and_its_files() {
    let desk = unready();
    let site = Site::of(&desk);
    let book = site.page("/record?id=book:1");
    let parts = rows(within(book.split_once("Pages and parts").unwrap().1, "table")[0]);
    let gap = "3 / Title of book:3 book:3 number 2 is missing before it";
    assert_eq!(parts, ["1 / Title of book:2 book:2", gap, "4 / Title of book:4 book:4"]);
    let page = site.follow(&book, "Title of book:4");
    assert_shows(&page, "Number 4 in A mill book:1");
    assert!(rows(&page).iter().any(|row| row.starts_with("OBJ /") && row.ends_with("empty")), "{page}");
    assert_shows(&site.page("/record?id=book:5"), "book:404 not harvested");
    let excluded = site.save(&book, "Exclude: book:1", &[("reason", "a copy")]);
    assert_shows(&excluded, "changed 4 records. It excludes book:1 (a copy)");
    assert_eq!(rows(&site.follow(&excluded, "4 records")).len(), 4);
}

#[test]
fn private_text_is_made_public_only_by_a_second_click() {
    let desk = boxed(&[r#"<note type="private">Ask Ona</note>"#]);
    let site = Site::of(&desk);
    let refusal = site
        .submit(&site.page(FIRST), "Edit: private", &[("remove", "yes")])
        .is(409)
        .says("would make 1 private text public");
    assert!(!desk.ok(&["export"]).stdout.contains("Ona"));
    site.save(&refusal.body, "Nothing was changed", &[("make_public", "yes")]);
    assert!(desk.ok(&["export"]).stdout.contains("Ask Ona"));
}

#[test]
fn clicks_that_come_together_make_one_fix_and_each_reports_it() {
    let desk = boxed(&["<genre>cartographic</genre>"; 3]);
    let site = Site::of(&desk);
    for (from, label, expected) in
        [("/suggestions", "Accept all", "Fix 1 changed 3 records"), ("/fixes", "Undo", "Fix 1 is undone")]
    {
        let address = format!("{}{}", site.origin, action(&site.page(from), label));
        let agent = ureq::Agent::config_builder().proxy(None).build().new_agent();
        let click = || agent.post(&address).send_empty().unwrap().body_mut().read_to_string().unwrap();
        std::thread::scope(|scope| {
            for click in [(); 3].map(|()| scope.spawn(click)) {
                assert_shows(&click.join().unwrap(), expected);
            }
        });
    }
    assert_eq!(column(&desk.ok(&["fix", "list", "--format", "csv"]).rows(), "fix"), ["1"]);
}

#[test]
fn search_finds_other_titles_whatever_their_accents_and_apostrophes() {
    let titled = |main: &str, other: &str| {
        format!(
            r#"<titleInfo><title>{main}</title></titleInfo><titleInfo type="alternative"><title>{other}</title></titleInfo>"#
        )
    };
    let desk = boxed(&[&titled("Über Mühlen", "On mills"), &titled("O’Neill’s weir", "Łódź")]);
    let site = Site::of(&desk);
    for (search, id) in [("uber", "box:1"), ("MILLS", "box:1"), ("o'neill's", "box:2"), ("lodz+weir", "box:2")] {
        let found = rows(&site.page(&format!("/records?search={search}")));
        assert!(found.len() == 1 && found[0].starts_with(id), "{search}: {found:?}");
    }
}
