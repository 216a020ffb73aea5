//! `check`: each rule of each profile, what counts as resolved, and profiles of one's own.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;

use crate::support::collections::{boxed, cells, fix, genre, set_defaults, states, update};
use crate::support::desk::{Desk, Row, mods, project, typed};
use crate::support::islandora::{Object, layout};

/// As the guidelines have them: the errors, and the warnings.
const PROFILES: [(&str, &str, &str); 6] = [
    ("aquifer", "invalid-value illegal-attribute several-primaries no-mods-value", ""),
    ("loc", "invalid-value illegal-attribute several-primaries", "no-type empty-element uncontrolled-value"),
    ("nypl", "no-type not-a-mods-value no-single-primary no-sound-recording manuscript", "unmarked-collection"),
    ("sobekcm", "not-one-type outside-sobekcm sobekcm-disagrees", "unused-by-sobekcm"),
    ("untl", "no-type outside-untl", "text-as-image"),
    ("utk", "no-type outside-utk", "manuscript"),
];

fn element(attributes: &str, value: &str) -> String {
    format!("<typeOfResource {attributes}>{value}</typeOfResource>")
}

fn with(attributes: &str, value: &str) -> String {
    mods(&element(attributes, value))
}

fn pair([first, second]: [&str; 2], values: [&str; 2]) -> String {
    mods(&(element(first, values[0]) + &element(second, values[1])))
}

fn of_version(version: &str, record: String) -> String {
    record.replacen("<mods ", &format!(r#"<mods version="{version}" "#), 1)
}

/// FOXML; `PID` stands for the id that the case will get.
fn object(model: &'static str, record: String) -> String {
    let mut object = Object::new("PID").model(model);
    object.mods = Some(record);
    layout::foxml(&object, |_, content| layout::inline(content))
}

fn sobekcm(elements: &str, term: &str) -> String {
    let sample = fs::read_to_string(project("examples/formats/sobekcm.mets")).unwrap();
    let elements = elements.replace("typeOfResource", "mods:typeOfResource");
    let record = sample.replace("</mods:mods>", &(elements + "</mods:mods>")).replace(">Aerial<", &format!(">{term}<"));
    record.replace("EX00000001_00001", "PID")
}

fn untl(term: &str) -> String {
    format!(r#"<metadata><title qualifier="officialtitle">A</title><resourceType>{term}</resourceType></metadata>"#)
}

/// For each rule, the records that break it and those that keep it.
#[expect(clippy::too_many_lines, reason = "one table, with a row for each rule")]
fn cases() -> BTreeMap<&'static str, [Vec<String>; 2]> {
    let (primary, none) = (r#"usage="primary""#, "");
    let (group, primary_of_group) = (r#"altRepGroup="1""#, r#"usage="primary" altRepGroup="1""#);
    let (two, translated) = (["text", "still image"], pair([group, group], ["text", "texte"]));
    let all = |values: &str| values.split('|').map(typed).collect::<Vec<_>>();
    let of_image = |genre: String| mods(&(genre + &states("still image")));
    let (book, collection) = ("islandora:bookCModel", "islandora:collectionCModel");
    let mut cases = BTreeMap::new();
    let mut rule = |name, breaking, keeping| assert!(cases.insert(name, [breaking, keeping]).is_none());
    let versions =
        |cases: &[(&str, &str)]| cases.iter().map(|(version, value)| of_version(version, typed(value))).collect();
    rule(
        "invalid-value",
        versions(&[("3.6", "Still Image"), ("3.0", "photo"), ("3.5", "Photograph"), ("3.2", "")]),
        versions(&[("3.6", "still image"), ("3.7", "photo"), ("3.8", "photo"), ("3.10", "photo"), ("3.3", "")]),
    );
    rule(
        "illegal-attribute",
        [r#"collection="no""#, r#"collection="Yes""#, r#"manuscript="""#, r#"usage="main""#]
            .map(|attributes| with(attributes, "text"))
            .into(),
        vec![with(r#"collection="yes" manuscript="yes" usage="primary""#, "text")],
    );
    rule(
        "several-primaries",
        vec![pair([primary; 2], two)],
        vec![pair([primary, none], two), pair([none; 2], two), pair([primary_of_group; 2], ["text", "texte"])],
    );
    let of_host = mods(&format!("<relatedItem>{}</relatedItem>", states("text")));
    rule(
        "no-type",
        vec![mods(""), typed(""), typed("photo"), with(r#"collection="yes""#, ""), of_host, untl("other")],
        vec![typed("text"), typed("Video"), untl("text_letter")],
    );
    rule("empty-element", vec![typed(" "), pair([none; 2], ["text", ""])], vec![typed("text"), mods("")]);
    rule(
        "uncontrolled-value",
        vec![typed("photo"), of_version("3.7", typed("Video"))],
        vec![
            typed("Photograph"),
            with(r#"authority="local""#, "photo"),
            of_version("3.6", typed("photo")),
            translated.clone(),
        ],
    );
    rule(
        "no-mods-value",
        vec![mods(""), typed(""), typed("Photograph"), typed("Text")],
        vec![typed("text"), pair([none; 2], ["photo", "still image"]), untl("text")],
    );
    rule("not-a-mods-value", all("photo|Photograph|Still Image"), vec![typed("text"), translated.clone()]);
    rule(
        "no-single-primary",
        vec![pair([none; 2], two), pair([primary; 2], two)],
        vec![pair([none, primary], two), with(r#"collection="yes""#, "text"), translated.clone()],
    );
    rule(
        "no-sound-recording",
        all("sound recording-musical|sound recording-nonmusical"),
        vec![typed("sound recording"), pair([primary, none], ["sound recording", "sound recording-musical"])],
    );
    rule("manuscript", vec![with(r#"manuscript="yes""#, "text"), with(r#"manuscript="no""#, "text")], all("text"));
    rule(
        "unmarked-collection",
        vec![object(collection, typed("text")), object(collection, mods(""))],
        vec![object(collection, with(r#"collection="yes""#, "text")), object(book, typed("text"))],
    );
    rule(
        "not-one-type",
        vec![mods(""), pair([primary, none], two)],
        vec![with(r#"collection="yes""#, "text"), typed("Photograph"), sobekcm(&states("text"), "Newspaper")],
    );
    rule(
        "outside-sobekcm",
        vec![typed("photo"), typed("Tactile"), sobekcm("", "Project"), sobekcm("", "still image")],
        vec![typed("mixed material"), typed("notated music"), sobekcm("", "Archival")],
    );
    rule(
        "sobekcm-disagrees",
        vec![sobekcm(&states("text"), "Map")],
        vec![sobekcm(&states("sound recording-musical"), "Audio"), sobekcm("", "Map")],
    );
    rule("unused-by-sobekcm", all("notated music|software, multimedia"), all("text|mixed material"));
    rule(
        "outside-untl",
        vec![typed("mixed material"), typed("photo"), untl("other")],
        vec![typed("notated music"), with(r#"manuscript="yes""#, "text"), untl("dataset"), translated],
    );
    let image_of = |model| object(model, typed("still image"));
    rule(
        "text-as-image",
        vec![
            of_image(genre("Letters")),
            image_of(book),
            image_of("islandora:newspaperCModel"),
            image_of("islandora:pageCModel"),
        ],
        vec![of_image(genre("photographs")), object(book, pair([none; 2], two)), image_of("islandora:sp_basic_image")],
    );
    rule(
        "outside-utk",
        all("sound recording-musical|software, multimedia|mixed material|photo"),
        all(
            "text|cartographic|notated music|sound recording|sound recording-nonmusical|still image|moving image|three dimensional object",
        ),
    );
    cases
}

fn check(desk: &Desk, profile: &str) -> Vec<Row> {
    let run = desk.run(&["check", "--profile", profile, "--format", "csv"]);
    let rows = run.rows();
    run.exits(rows.iter().any(|row| row["severity"] == "error").into());
    rows
}

fn verdicts(desk: &Desk, profile: &str) -> Vec<String> {
    cells(&check(desk, profile), &["id", "severity", "rule"])
}

#[test]
fn the_profiles_have_the_rules_of_their_guidelines_and_each_rule_has_cases() {
    let names = |folder: &str| {
        let files = fs::read_dir(project(folder)).unwrap().map(|entry| entry.unwrap().path());
        files.map(|path| path.file_stem().unwrap().to_str().unwrap().to_owned()).collect::<BTreeSet<_>>()
    };
    assert!(names("mappings/profiles").iter().eq(PROFILES.iter().map(|(name, ..)| name)));
    assert!(names("queries/checks").iter().eq(cases().keys()));
    for (name, errors, warnings) in PROFILES {
        let file = fs::read_to_string(project(&format!("mappings/profiles/{name}.toml"))).unwrap();
        let found: BTreeMap<String, String> = toml::from_str(&file).unwrap();
        let expected = rules(errors, warnings).map(|(rule, severity)| (rule.to_owned(), severity.to_owned()));
        assert_eq!(found, expected.collect(), "{name}");
    }
}

fn rules(errors: &'static str, warnings: &'static str) -> impl Iterator<Item = (&'static str, &'static str)> {
    errors
        .split_whitespace()
        .map(|rule| (rule, "error"))
        .chain(warnings.split_whitespace().map(|rule| (rule, "warning")))
}

#[test]
fn each_rule_of_each_profile_finds_the_records_that_break_it_and_none_that_keep_it() {
    let (desk, cases) = (Desk::new(), cases());
    let mut count = 0;
    for (rule, [breaking, keeping]) in &cases {
        assert!(!breaking.is_empty() && !keeping.is_empty());
        for (at, record) in breaking.iter().chain(keeping).enumerate() {
            desk.write(&format!("records/{rule}.{at}.xml"), record.replace("PID", &format!("case:{rule}.{at}")));
            count += 1;
        }
    }
    desk.ok(&["migrate", "records", "--id", "path"]).says(&format!("{count} migrated"));
    for (profile, errors, warnings) in PROFILES {
        let rows = check(&desk, profile);
        for (rule, severity) in rules(errors, warnings) {
            let own = rows.iter().filter(|row| row["rule"] == rule && row["id"].starts_with(&format!("{rule}.")));
            let expected = (0..cases[rule][0].len()).map(|at| format!("{rule}.{at} / {severity}"));
            assert_eq!(
                cells(&Vec::from_iter(own.cloned()), &["id", "severity"]),
                Vec::from_iter(expected),
                "{profile}"
            );
        }
        assert!(rows.iter().all(|row| row["message"].len() > 20), "{profile}");
    }
}

#[test]
fn only_an_error_fails_and_loc_is_the_default() {
    let desk = boxed(&["", &states("text")]);
    desk.ok(&["check"]).says("loc: 0 errors, 1 warning, 0 resolved");
    desk.run(&["check", "--profile", "UTK"]).exits(1).says("1 error,");
    desk.run(&["check", "--profile", "nypll"]).exits(2).says("did you mean \"nypl\"?");
    assert_eq!(boxed(&[states("text")]).ok(&["check", "--format", "csv"]).stdout, "id,severity,rule,message\n");
}

#[test]
fn a_default_resolves_a_missing_type_under_every_profile() {
    let desk = boxed(&[states("")]);
    set_defaults(&desk, r#"box = "text""#);
    for (profile, ..) in PROFILES {
        let rows = check(&desk, profile);
        assert!(!rows.is_empty() && rows.iter().all(|row| row["severity"] == "resolved"), "{profile}: {rows:?}");
    }
}

#[test]
fn a_fix_resolves_a_fault_until_it_is_undone() {
    let primary = r#"usage="primary""#;
    let faults = [
        ("loc", of_version("3.5", typed("Still Image")), "still image"),
        ("loc", typed("photo"), "still image"),
        ("loc", pair([primary; 2], ["text", "still image"]), "text"),
        ("loc", with(r#"collection="maybe""#, "text"), "collection"),
        ("aquifer", typed("Photograph"), "still image"),
        ("nypl", typed("sound recording-musical"), "sound recording|sound recording-musical"),
        ("nypl", pair([""; 2], ["text", "still image"]), "text"),
        ("nypl", object("islandora:collectionCModel", typed("text")), "collection"),
        ("sobekcm", sobekcm(&states("text"), "Map"), "cartographic"),
        ("sobekcm", typed("notated music"), "text"),
        ("untl", mods(&(genre("diaries") + &states("still image"))), "text"),
        ("untl", typed("mixed material"), "text"),
        ("utk", typed("sound recording-musical"), "sound recording"),
    ];
    for (profile, record, mended) in faults {
        let desk = Desk::new();
        desk.write("records/one.xml", record.replace("PID", "box:1")).ok(&["migrate", "records", "--id", "path"]);
        let before = check(&desk, profile);
        assert!(!before.is_empty() && before.iter().all(|row| row["severity"] != "resolved"), "{record}");
        fix(&desk, &format!("one,{mended}"));
        let after = check(&desk, profile);
        assert!(after.len() == before.len() && after.iter().all(|row| row["severity"] == "resolved"), "{after:?}");
        desk.ok(&["fix", "undo", "1"]);
        assert_eq!(check(&desk, profile), before);
    }
}

#[test]
fn a_fix_to_something_else_resolves_nothing() {
    let desk = boxed(&[states("photo")]);
    fix(&desk, "box:1,collection");
    assert_eq!(verdicts(&desk, "utk"), ["box:1 / error / no-type", "box:1 / error / outside-utk"]);
}

#[test]
fn a_fault_that_a_default_or_a_fix_brings_is_found_too() {
    let desk = boxed(&[states("text"), states("text"), states("text"), genre("letters")]);
    set_defaults(&desk, r#"box = "still image""#);
    fix(&desk, "box:1,sound recording-musical|manuscript\nbox:2,text|cartographic");
    update(&desk, "DELETE WHERE { <https://example.org/objects/box:3> dcterms:type ?type }").exits(0);
    let open = |profile| Vec::from_iter(verdicts(&desk, profile).into_iter().filter(|row| !row.contains("resolved")));
    assert_eq!(
        open("nypl"),
        ["box:3 / error / no-type", "box:1 / error / no-sound-recording", "box:1 / error / manuscript"]
    );
    assert_eq!(open("sobekcm"), ["box:2 / error / not-one-type", "box:3 / error / not-one-type"]);
    assert_eq!(open("untl"), ["box:3 / error / no-type", "box:4 / warning / text-as-image"]);
}

#[test]
fn removing_manuscript_resolves_it() {
    let desk = boxed(&[element(r#"manuscript="yes""#, "text")]);
    update(&desk, "DELETE WHERE { ?record dcterms:type resourceTypes:man }").exits(0);
    assert_eq!(verdicts(&desk, "nypl"), ["box:1 / resolved / manuscript"]);
}

#[test]
fn a_default_is_not_advised_where_it_cannot_apply() {
    let rows = check(&boxed(&["", &states("photo")]), "untl");
    assert!(rows[0]["message"].contains("default"));
    assert_eq!(rows[1]["message"], "\"photo\" gives it no type; correct that, or apply a fix");
}

#[test]
fn the_table_groups_rows_by_rule_with_counts_and_errors_first() {
    let desk = boxed(&[vec![String::new(); 12], vec![element(r#"collection="no""#, "text")]].concat());
    let table = desk.run(&["check"]).exits(1).stdout;
    let headings: Vec<_> = table.lines().filter(|line| line.starts_with(char::is_alphabetic)).collect();
    assert_eq!(headings, ["error: illegal-attribute (1)", "warning: no-type (12)"]);
    assert!(table.contains("box:10 ") && !table.contains("box:11") && table.contains("and 2 more"), "{table}");
    assert_eq!(check(&desk, "loc").len(), 13);
}

#[test]
fn one_collection_can_be_checked_alone() {
    let desk = crate::support::collections::sample();
    desk.ok(&["check", "--profile", "utk", "--collection", "roth"]);
    desk.run(&["check", "--profile", "utk", "--collection", "volvoices"]).exits(1);
}

#[test]
fn a_profile_of_ones_own_takes_our_rules_and_queries_beside_it() {
    let desk = boxed(&["", &states("text")]);
    let rule = r#"SELECT ?id ("name it" AS ?message) { GRAPH mg:audit { ?record mg:id ?id ; mg:title "Item 2" } }"#;
    desk.write("house/vague.rq", rule).write("house/ours.toml", "no-type = 'Warning'\n'vague.rq' = 'error'");
    assert_eq!(verdicts(&desk, "house/ours.toml"), ["box:2 / error / vague", "box:1 / warning / no-type"]);
    desk.write("own/queries/checks/vague.rq", rule).write("own/mappings/profiles/house.toml", "vague = 'error'");
    desk.run(&["check", "--custom", "own", "--profile", "house"]).exits(1).says("house: 1 error");
}

#[test]
fn a_faulty_profile_is_refused_with_its_line() {
    let desk = boxed(&[""]);
    desk.write("bare.rq", "SELECT ?id { GRAPH mg:audit { ?record mg:id ?id } }");
    for (profile, complaint) in [
        ("\nno-typ = 'error'", "ours.toml:2: there is no rule called \"no-typ\""),
        ("no-type = 'fatal'", "ours.toml:1: \"fatal\" is not a severity"),
        ("no-type = error", "a line of a profile reads"),
        ("'lost.rq' = 'error'", "cannot read lost.rq"),
        ("'bare.rq' = 'error'", "bare.rq: a rule must select ?id and ?message"),
        ("# nothing", "the profile has no rule"),
    ] {
        desk.write("ours.toml", profile).run(&["check", "--profile", "ours.toml"]).exits(2).says(complaint);
    }
}
