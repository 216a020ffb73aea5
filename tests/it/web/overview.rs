//! The overview's checks, and that what the site keeps in memory follows every change.

use crate::reports::readiness::unready;
use crate::support::browser::{Site, assert_shows, attribute, rows, samples, text, within};
use crate::values::apply;

/// Follows each link that starts with a number, and gives how many those were.
fn assert_counts_are_lengths(site: &Site, address: &str) -> usize {
    let page = site.page(address);
    let counted = within(within(&page, "main")[0], "a").into_iter().filter_map(|link| {
        let words = text(link);
        let (count, noun) = words.split_once(' ').unwrap_or((&words, ""));
        Some((count.parse::<usize>().ok()?, attribute(link, "href")))
            .filter(|_| noun.is_empty() || noun.starts_with(['r', 's', 'u']))
    });
    let check =
        |(count, link): (usize, String)| assert_eq!(rows(&site.page(&link)).len(), count, "{link} from {address}");
    counted.map(check).count()
}

#[test]
fn every_count_is_the_length_of_the_list_that_it_links_to() {
    for desk in [unready(), samples()] {
        let site = Site::of(&desk);
        assert!(assert_counts_are_lengths(&site, "/") > 15);
        let others = [
            "/values?field=genre",
            "/readiness?check=unlinked-headings",
            "/suggestions",
            "/value-suggestions",
            "/fixes",
        ];
        assert!(others.iter().map(|address| assert_counts_are_lengths(&site, address)).sum::<usize>() > 5);
        let report = desk.ok(&["report", "readiness", "--format", "csv"]).stdout;
        assert_eq!(site.page("/reports/readiness?format=csv"), report);
    }
}

#[test]
fn each_check_leads_to_where_it_is_mended() {
    let desk = unready();
    let site = Site::of(&desk);
    let list = |check| site.follow(&site.page("/"), check);
    assert_shows(&site.page("/"), "Not ready: 6 things to mend");
    site.save(&list("missing or empty files"), "Exclude: book:4", &[]);
    site.save(&list("orphans"), "Exclude: book:5", &[]);
    site.save(&list("possible duplicates"), "Exclude: box:4", &[]);
    site.save(&list("records without a title"), "row-1", &[("new_value", "A note")]);
    site.save(&list("unread dates"), "Edit: some spring", &[("new_value", "1901-21")]);
    site.press(&list("stale fixes"), "Undo");
    let given = site.save(&list("records without a rights statement"), ">Show<", &[("new_value", "in copyright")]);
    assert_shows(&given, "http://rightsstatements.org/vocab/InC/1.0/");
    site.save(&site.follow(&list("records without a type"), "A note"), "Set the type…", &[("type", "text")]);
    assert_shows(&site.page("/"), "Not ready: 2 things to mend");
    std::fs::remove_file(desk.path("in/broken.xml")).unwrap();
    desk.ok(&["migrate", "in", "--prune"]);
    assert_shows(&site.page("/"), "Ready to deliver, with 2 warnings");
    desk.ok(&["package", "out", "--for", "workbench"]);
}

#[test]
fn after_any_change_a_page_is_as_a_new_server_shows_it() {
    let desk = samples();
    let site = Site::of(&desk);
    let pages = [
        "/",
        "/fields",
        "/value-suggestions",
        "/values?field=subject/topic",
        "/values?field=genre&collection=roth",
        "/readiness?check=stale-fixes",
        "/fixes",
        "/records?search=ridge",
    ];
    let changes: [&dyn Fn(); 9] = [
        &|| drop(site.press(&site.page("/value-suggestions"), "Reject")),
        &|| drop(apply(&desk, "field,value,new_value\nsubject/topic,Hiking,hiking\n").exits(0)),
        &|| drop(apply(&desk, "field,value,new_field\nsubject/topic,hiking,genre\n").exits(0)),
        &|| drop(site.press(&site.page("/fixes"), "Undo: fix 1")),
        &|| drop(apply(&desk, "id,exclude\nroth:100,a copy\n").exits(0)),
        &|| drop(apply(&desk, "field,pattern,new_value\ntitleInfo,[Tt]he,ridge\n").exits(0)),
        &|| drop(apply(&desk, "field,value,collection,new_value\ngenre,(missing),roth,Hiking\n").exits(0)),
        &|| drop(desk.ok(&["authority", "add", &crate::support::desk::project("examples/subjects.csv")])),
        &|| {
            drop(
                desk.write("more/roth_900.xml", crate::support::desk::mods("<genre>hiking</genre>"))
                    .ok(&["migrate", "more"]),
            )
        },
    ];
    for (step, change) in changes.iter().enumerate() {
        change();
        let new = Site::of(&desk);
        pages
            .iter()
            .for_each(|address| assert_eq!(site.page(address), new.page(address), "{address} after step {step}"));
    }
    let fields = rows(&site.page("/fields"));
    for row in desk.report("fields") {
        let counts = ["field", "records", "values", "distinct", "linked"].map(|name| row[name].as_str()).join(" / ");
        assert!(fields.iter().any(|shown| shown.starts_with(&counts)), "{counts}");
    }
}
