//! `--format html` writes one page that needs nothing else.

use crate::support::browser::{HOSTILE, assert_shows, hostile_record, rows, samples, text, within};
use crate::support::desk::{Desk, mods, project, typed};
use crate::support::islandora::{Object, layout};
use crate::support::sparql_server::RealStore;

fn overview(desk: &Desk, more: &[&str]) -> String {
    desk.ok(&[&["report", "--format", "html"], more].concat()).stdout
}

/// The samples, and something for each of the other things that the overview counts.
fn troubled() -> Desk {
    let desk = Desk::new();
    let objects = [Object::new("shut:1").state("Inactive"), Object::page("shut:2", "shut:1", "1").without_mods()];
    layout::write(&desk, "in", &layout::archive_export(&objects));
    desk.write("in/odd_1.xml", mods("<titleInfo><title>Salt & pepper</title></titleInfo>"));
    desk.write("in/odd_2.xml", mods("<open>"))
        .write("in/odd_3.xml", typed("text"))
        .write("in/odd_4.xml", mods("<note>a</note>"));
    for (name, answer) in [("in/odd_5.xml", "Yes"), ("in/odd_6.xml", "perhaps")] {
        desk.write(name, mods(&format!(r#"<typeOfResource collection="{answer}">text</typeOfResource>"#)));
    }
    let migrate = ["migrate", "in", &project("examples/repository"), "--defaults", &project("mappings/defaults.toml")];
    desk.run(&migrate).exits(1);
    desk.write("sheet.csv", "id,type\nodd:4,text\nvolvoices:2,text\n").ok(&["fix", "apply", "sheet.csv"]);
    std::fs::remove_file(desk.path("in/odd_3.xml")).unwrap();
    desk.write("in/odd_4.xml", typed("cartographic")).run(&migrate).exits(1);
    desk
}

#[test]
fn the_overview_has_the_figures_of_the_reports() {
    let desk = troubled();
    let page = overview(&desk, &["--include-restricted"]);
    let [checks, coverage, types, concerns, findings] =
        within(&page, "table").into_iter().map(rows).collect::<Vec<_>>().try_into().unwrap();
    assert_eq!(coverage.len(), desk.report("coverage").len());
    for row in desk.report("coverage") {
        let start = format!("{} / {} / ", row["collection"], row["records"]);
        let end = format!(
            "{}% / {}",
            row["percent"],
            ["stated", "default", "fixed", "missing"].map(|name| &*row[name]).join(" / ")
        );
        assert!(coverage.iter().any(|own| own.starts_with(&start) && own.ends_with(&end)), "{row:?} {coverage:?}");
    }
    assert_eq!(types.len(), desk.report("types").len());
    for row in desk.report("types") {
        assert!(
            types.iter().any(|own| own.starts_with(&format!("{} / {} / ", row["label"], row["records"]))),
            "{row:?}"
        );
    }
    let open = desk.report("readiness").into_iter().filter(|row| row["records"] != "0");
    let shown = open
        .map(|row| format!("{} / {} / {} / modsgraph {}", row["severity"], row["records"], row["check"], row["see"]));
    assert_eq!(checks, Vec::from_iter(shown));
    assert_eq!(concerns.len(), 4, "{concerns:?}");
    for concern in concerns {
        let [_, report, count] = concern.split(" / ").collect::<Vec<_>>()[..] else { panic!("{concern}") };
        assert_eq!(desk.report(report).len().to_string(), count, "{report}");
    }
    for row in desk.report("findings") {
        assert!(findings.iter().any(|own| own.starts_with(&row["kind"])), "{row:?}");
    }
}

#[test]
fn the_collection_that_lacks_most_comes_first_and_its_bar_is_told_in_words() {
    let page = overview(&samples(), &[]);
    assert_shows(&page, "80% of 40 records have a type");
    let first = within(within(&page, "tbody")[1], "tr")[0];
    assert!(text(first).starts_with("volvoices") && first.contains(r#"aria-label="4 stated, 7 missing""#), "{first}");
    assert!(first.contains(r#"x="36.36%" width="63.64%""#), "{first}");
}

#[test]
fn one_missing_type_among_thousands_is_not_rounded_away() {
    let desk = Desk::new();
    let records = (1..=2500).map(|number| {
        let stated = if number == 1 { "" } else { "<typeOfResource>text</typeOfResource>" };
        mods(&format!(r#"<identifier type="pid">big:{number}</identifier>{stated}"#))
    });
    desk.write("in/all.xml", format!("<modsCollection>{}</modsCollection>", records.collect::<String>()))
        .ok(&["migrate", "in"]);
    let page = overview(&desk, &[]);
    assert_shows(&page, "99.9% of 2,500 records");
    assert!(page.contains(r#"width="1.41%" height="100%" fill="url(#missing)""#), "{page}");
}

#[test]
fn a_page_refers_to_nothing_outside_itself_and_is_the_same_each_time() {
    let desk = samples();
    for name in [&[][..], &["missing-type"]] {
        let page = overview(&desk, name);
        assert_eq!(page, overview(&desk, name));
        for reference in ["<script", "<link", "href=", "src=", "@import", "<form"] {
            assert!(!page.replace("url(#", "").contains("url(") && !page.contains(reference), "{reference}");
        }
    }
}

#[test]
fn collection_narrows_every_figure() {
    let page = overview(&troubled(), &["--collection", "roth"]);
    assert_shows(&page, "Ready to deliver, with 3 warnings 6 records in roth.");
    assert_shows(&page, "100% of 6 records");
    assert!(!page.contains("volvoices") && !page.contains("missing-type") && !page.contains("leaves out"));
}

#[test]
fn the_overview_says_how_many_it_withholds() {
    let desk = Desk::new();
    layout::write(&desk, "in", &layout::archive_export(&[Object::text("secret:1").state("Inactive")]));
    desk.ok(&["migrate", "in"]);
    let page = overview(&desk, &[]);
    assert_shows(&page, "There is no record to show. This page leaves out 1 restricted record.");
    assert!(!page.contains("secret"));
}

#[test]
fn reports_queries_and_checks_keep_a_records_text_as_text() {
    let desk = hostile_record();
    let query = "SELECT ?title { GRAPH mg:audit { ?record mg:title ?title } }";
    for command in [&["report"][..], &["report", "suggestions"], &["query", query], &["check"]] {
        let page = desk.run(&[command, &["--format", "html", "--collection", HOSTILE]].concat()).stdout;
        assert_shows(&page, HOSTILE);
        assert!(!page.contains("<script"), "{command:?}");
    }
}

#[test]
#[ignore = "needs oxigraph and Virtuoso"]
fn a_server_gives_the_same_overview_as_the_workspace() {
    let desk = troubled();
    for server in [RealStore::oxigraph(), RealStore::virtuoso(10_000)] {
        let mut publish = desk.command(&["publish", &server.store, "--graph", "urn:test:records", "--audit"]);
        publish.args(["--include-restricted", "--endpoint", &server.query]);
        publish.envs(
            server.login.iter().flat_map(|(user, word)| [("MODSGRAPH_USER", user), ("MODSGRAPH_PASSWORD", word)]),
        );
        crate::support::desk::Run::of(&mut publish).exits(0);
        for flags in [&[][..], &["--include-restricted"], &["--collection", "volvoices"]] {
            let remote = overview(&desk, &[flags, &["--endpoint", &server.query]].concat());
            // A server's checks are of all that was published.
            let start = if flags == ["--include-restricted"] { "<h1>" } else { "<h2>Resource types" };
            let main = |page: &str| text(within(page, "main")[0].split_once(start).unwrap().1);
            assert_eq!(main(&remote), main(&overview(&desk, flags)), "{flags:?}");
        }
        let unknown = ["report", "--format", "html", "--collection", "nowhere", "--endpoint", &server.query];
        desk.run(&unknown).exits(2).says("\"nowhere\"");
    }
}
