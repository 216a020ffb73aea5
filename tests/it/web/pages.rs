//! `serve`: its pages, and fixes made on them.

use crate::support::browser::{
    FORM, HOSTILE, Site, action, assert_shows, hostile_record, rows, samples, text, with, within,
};
use crate::support::desk::{Desk, column, mods};
use crate::support::islandora::{Object, layout};

/// `map:1` to `map:COUNT` without a type, and one untyped record elsewhere with the same genre.
fn maps(count: usize) -> Desk {
    let record = |id: String| mods(&format!(r#"<identifier type="pid">{id}</identifier><genre>cartographic</genre>"#));
    let records: String =
        (1..=count).map(|number| format!("map:{number}")).chain(["other:1".into()]).map(record).collect();
    let desk = Desk::new();
    desk.write("in/all.xml", format!("<modsCollection>{records}</modsCollection>")).ok(&["migrate", "in"]);
    desk
}

fn ids(page: &str) -> Vec<String> {
    rows(page).iter().map(|row| row.split(" /").next().unwrap().to_owned()).collect()
}

#[test]
fn links_lead_from_the_overview_to_a_records_xml_triples_and_reasons() {
    let desk = samples();
    let site = Site::of(&desk);
    let collection = site.follow(&site.page("/"), "roth");
    assert_eq!(ids(&collection), (100..=105).map(|number| format!("roth:{number}")).collect::<Vec<_>>());
    let defaulted = &desk.report("defaulted").into_iter().find(|row| row["collection"] == "roth").unwrap()["id"];
    let record = site.follow(&collection, defaulted);
    assert!(
        rows(&record).iter().any(|row| row.starts_with("dcterms:type / resourceTypes:img / default for \"roth\"")),
        "{record}"
    );
    assert_shows(&record, "<titleInfo>");
}

#[test]
fn records_are_filtered_by_status_type_finding_and_words() {
    let desk = samples();
    desk.write("in/odd_1.xml", mods("<note>a & b</note>")).ok(&["migrate", "in"]);
    let site = Site::of(&desk);
    assert_eq!(ids(&site.page("/records?status=missing")), column(&desk.report("missing-type"), "id"));
    assert_eq!(ids(&site.page("/records?status=needs+a+type")), column(&desk.report("suggestions"), "id"));
    assert_eq!(ids(&site.follow(&site.page("/"), "moving image")).len(), 2);
    assert_eq!(ids(&site.follow(&site.page("/"), &desk.report("findings")[0]["kind"])), ["odd:1"]);
    assert_eq!(ids(&site.page("/records?search=QUILT+star&collection=&type=")), ["volvoices:5"]);
    assert_shows(&site.page("/records?collection=nowhere"), "No record matches");
}

#[test]
fn every_report_runs_and_downloads_what_the_command_writes() {
    let desk = samples();
    let site = Site::of(&desk);
    let names = ids(&site.page("/reports"));
    assert_eq!(names, column(&desk.ok(&["report", "--format", "csv"]).rows(), "report"));
    for name in names {
        let written = desk.ok(&["report", &name, "--format", "csv"]);
        assert_eq!(rows(&site.page(&format!("/reports/{name}"))).len(), written.rows().len().min(100), "{name}");
        let download = site.get(&format!("/reports/{name}?format=csv")).is(200);
        assert_eq!(download.body, written.stdout);
        assert_eq!(download.header("Content-Disposition"), format!("attachment; filename=\"{name}.csv\""));
    }
    assert_eq!(ids(&site.page("/reports/missing-type?collection=mpabaker")), ["mpabaker:2"]);
    site.get("/reports/missing-type?collection=nowhere").is(400).says("no record belongs");
}

#[test]
fn a_download_guards_against_formulas() {
    let desk = Desk::new();
    desk.write("in/a_1.xml", mods("<titleInfo><title>=1+2</title></titleInfo>")).ok(&["migrate", "in"]);
    Site::of(&desk).get("/reports/missing-type?format=csv").is(200).says("a:1,a,'=1+2,");
}

#[test]
fn a_custom_report_is_served_and_no_other_file_is() {
    let desk = samples();
    desk.write("own/queries/reports/one more.rq", "# Ours\nSELECT (6 * 7 AS ?answer) {}").write("loose.rq", "ASK {}");
    let site = Site::start(&mut desk.command(&["serve", "--custom", "own"]));
    assert_eq!(rows(&site.follow(&site.page("/reports"), "one more")), ["42"]);
    for address in ["/reports/loose.rq", "/reports/.%2Floose.rq", "/reports/", "/loose.rq", "/record?id=none"] {
        site.get(address).is(404).says("<h1>Not found</h1>");
    }
}

#[test]
fn an_edited_report_runs_and_a_fault_in_it_is_shown_below_the_text() {
    let desk = samples();
    let site = Site::of(&desk);
    let editor = |page: &str| {
        html_escape::decode_html_entities(within(page, "textarea")[0].split_once(">\n").unwrap().1).into_owned()
    };
    let query = editor(&site.page("/reports/missing-type"));
    let run = |query: &str| site.get(&with("/query", &[("query", &query.replace('\n', "\r\n"))]));
    assert_eq!(
        ids(&run(&query.replace("\"missing\"", "\"default\"")).is(200).body),
        column(&desk.report("defaulted"), "id")
    );
    let broken = query.replace("SELECT ?id", "SELECT ?id,");
    let page = run(&broken).is(400).says("query:3: this is not valid SPARQL").body;
    assert_eq!(editor(&page), broken);
    assert_eq!(rows(&run("ASK { ?s ?p ?o }").is(200).body), ["true"]);
    assert_shows(&run("DESCRIBE <https://example.org/objects/roth:101>").is(200).body, "1 triple");
    assert!(editor(&site.page("/query")).starts_with("SELECT"));
}

#[test]
fn long_lists_are_paged_with_their_filters_and_lose_no_row() {
    let desk = maps(205);
    let site = Site::of(&desk);
    for address in
        ["/records?collection=map", "/reports/missing-type?collection=map", "/records?like=map:7&collection=map"]
    {
        let first = site.page(address);
        let second = site.follow(&first, "Next");
        let last = site.follow(&second, "Next");
        assert_shows(&last, "201–205 of 205");
        assert_eq!(
            [ids(&first), ids(&second), ids(&last)].concat(),
            (1..=205).map(|n| format!("map:{n}")).collect::<Vec<_>>()
        );
        for (number, page) in [("99", &last), ("0", &first), ("-1", &first), ("x", &first)] {
            assert_eq!(ids(&site.page(&format!("{address}&page={number}"))), ids(page));
        }
    }
}

#[test]
fn hostile_text_stays_text_on_every_page_and_its_record_can_be_fixed() {
    let desk = hostile_record();
    let site = Site::of(&desk);
    let collection = site.follow(&site.page("/"), HOSTILE);
    let record = site.follow(&collection, HOSTILE);
    let mut pages = ["/", "/suggestions", "/reports/suggestions"].map(|address| site.page(address)).to_vec();
    pages.push(site.follow(&record, "All records with this evidence"));
    for (path, name) in [("/record", "id"), ("/query", "query"), ("/records", "collection"), ("/records", "finding")] {
        pages.push(site.get(&with(path, &[(name, &format!("{HOSTILE}?"))])).body);
    }
    pages.extend(
        ["/readiness?check=missing-type", "/values?field=genre", "/replace?field=genre&find=alert"]
            .map(|address| site.page(address)),
    );
    pages.extend([site.press(&record, "Accept"), site.page("/fixes"), site.page("/fix?number=1"), collection, record]);
    for page in pages {
        assert_shows(&page, HOSTILE);
        assert!(!page.contains("<script"), "{page}");
    }
    assert!(!site.page(&with("/records", &[("search", HOSTILE)])).contains("<script"));
    assert_eq!(desk.types().into_values().collect::<Vec<_>>(), ["car"]);
}

#[test]
fn restricted_records_are_shown_and_marked() {
    let desk = Desk::new();
    layout::write(&desk, "in", &layout::archive_export(&[Object::new("a:1"), Object::new("a:2").state("Inactive")]));
    desk.ok(&["migrate", "in"]);
    let site = Site::of(&desk);
    for address in ["/records", "/reports/missing-type"] {
        let marks: Vec<_> = rows(&site.page(address)).iter().map(|row| row.contains("restricted: inactive")).collect();
        assert_eq!(marks, [false, true], "{address}");
    }
    assert_shows(&site.page("/record?id=a:2"), "restricted: inactive");
    assert_eq!(ids(&site.page("/records?status=restricted")), ["a:2"]);
}

#[test]
fn one_suggestion_is_accepted_and_undone() {
    let desk = maps(2);
    let site = Site::of(&desk);
    let fixed = site.press(&site.page("/records?status=missing"), "Accept: cartographic for map:2");
    assert_shows(&fixed, "Fix 1 changed 1 record");
    assert_eq!(ids(&fixed), ["map:1", "other:1"]);
    assert_eq!(desk.types(), crate::support::desk::types(&[("map:2", "car")]));
    assert_shows(&site.page("/record?id=map:2"), "fixed, by fix 1");
    let undone = site.press(&fixed, "Undo");
    assert_shows(&undone, "Fix 1 is undone");
    assert_eq!(ids(&undone).len(), 3);
    assert!(desk.types().is_empty());
}

#[test]
fn all_with_the_same_evidence_are_one_fix_within_the_chosen_collection() {
    let desk = maps(120);
    let site = Site::of(&desk);
    assert_shows(&site.page("/suggestions"), "Accept all 121");
    let fixed = site.press(&site.page("/suggestions?collection=map"), "Accept all 120");
    assert_shows(&fixed, "No record in map needs a type");
    assert_eq!(column(&desk.report("missing-type"), "id"), ["other:1"]);
    assert_eq!(column(&desk.ok(&["fix", "list", "--format", "csv"]).rows(), "records"), ["120"]);
    site.press(&site.page("/fixes"), "Undo: fix 1");
    assert_eq!(desk.report("missing-type").len(), 121);
}

#[test]
fn a_group_is_worked_through_one_by_one_though_each_fix_adds_to_its_evidence() {
    let desk = Desk::new();
    for number in 1..=8 {
        let stated = if number > 3 { "<typeOfResource>cartographic</typeOfResource>" } else { "" };
        desk.write(&format!("in/map_{number}.xml"), mods(&format!("<genre>maps</genre>{stated}")));
    }
    desk.ok(&["migrate", "in"]);
    let site = Site::of(&desk);
    let mut page = site.follow(within(&site.page("/suggestions"), "tbody")[0], "3 records");
    for left in [&["map:1", "map:2", "map:3"][..], &["map:2", "map:3"], &["map:3"]] {
        assert_eq!(ids(&page), left);
        page = site.press(&page, "Accept: cartographic for");
    }
    assert_shows(&page, "Fix 3 changed 1 record");
    assert_shows(&page, "No record needs a type");
    assert_eq!(site.get("/records?like=map:1").is(303).header("Location"), "/suggestions");
}

#[test]
fn a_record_without_a_suggestion_takes_a_chosen_type_and_no_unknown_one() {
    let desk = samples();
    let site = Site::of(&desk);
    assert_eq!(within(within(&site.page("/record?id=volvoices:6"), "select")[0], "option").len(), 1 + 11);
    let choose = |value| site.send("POST", "/accept?id=volvoices:6", &[FORM], value);
    choose("type=stil+life").is(400).says("not a resource type");
    choose("type=").is(400);
    site.post("/accept?id=none&type=text").is(404);
    choose("type=mixed+material").is(303);
    assert_eq!(desk.types()["volvoices:6"], "mix");
}

#[test]
fn the_command_line_can_fix_meanwhile_and_an_old_page_overwrites_nothing() {
    let desk = maps(3);
    let site = Site::of(&desk);
    site.press(&site.page("/record?id=map:3"), "Accept");
    let (one, all) =
        (action(&site.page("/record?id=map:1"), "Accept"), action(&site.page("/suggestions"), "Accept all"));
    assert_eq!(ids(&site.page("/reports/missing-type")).len(), 3);

    desk.write("sheet.csv", "id,type\nmap:1,text\n").ok(&["fix", "apply", "sheet.csv"]);
    assert_shows(&site.page("/"), "50% of 4 records");
    assert_eq!(ids(&site.page("/reports/missing-type")), ["map:2", "other:1"]);
    assert!(text(within(&site.page("/fixes"), "tbody")[0]).starts_with("Fix 2 gives map:1 the type text"));
    site.post(&one).is(409).says("map:1 no longer needs a type");
    site.post(&all).is(409).says("now 2, and not 3");
    assert_eq!(desk.types(), crate::support::desk::types(&[("map:1", "txt"), ("map:3", "car")]));

    desk.ok(&["fix", "undo", "2"]);
    site.post("/undo?fix=2").is(409).says("already undone");
    site.post("/undo?fix=two").is(400);
}

#[test]
fn while_another_command_writes_pages_are_shown_and_a_fix_is_turned_away() {
    let desk = maps(1);
    let site = Site::of(&desk);
    let lock = std::fs::File::options().append(true).open(desk.path("modsgraph-workspace/workspace.lock")).unwrap();
    lock.lock().unwrap();
    let accept = action(&site.page("/record?id=map:1"), "Accept");
    site.post(&accept).is(503).says("another modsgraph command is writing");
    lock.unlock().unwrap();
    site.post(&accept).is(303);
}
