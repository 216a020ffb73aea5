//! Nothing private goes public by accident.

use crate::support::desk::{Desk, column, types};
use crate::support::islandora::oai::Provider;
use crate::support::islandora::{LOGIN, Object, all_text, ids, layout, listed, policy, staff_only};
use crate::support::scripted_server::{Reply, Server};

const FORMATS: [&str; 8] = ["turtle", "ntriples", "nquads", "trig", "jsonld", "rdfxml", "workbench", "bulkrax"];
const REPORTS: [&str; 21] = [
    "files",
    "missing-type",
    "coverage",
    "types",
    "defaulted",
    "unknown-values",
    "nonstandard-values",
    "multiple-types",
    "collection-records",
    "rejected",
    "skipped",
    "findings",
    "vanished",
    "restricted",
    "no-mods",
    "orphans",
    "models",
    "crosswalk",
    "suggestions",
    "suggested-defaults",
    "doubtful-types",
];

fn public() -> Vec<Object> {
    vec![
        Object::text("open:1"),
        Object::text("open:2")
            .states("islandora:isViewableByUser", LOGIN)
            .states("islandora:isViewableByUser", "anonymous"),
        Object::text("open:3")
            .states("islandora:isViewableByUser", LOGIN)
            .states("islandora:isViewableByRole", "anonymous user"),
        Object::text("open:4").states("scholar:embargo-until", "2001-01-01T00:00:00Z"),
        Object::text("open:5").policy(&policy("api-m", &[LOGIN])),
        Object::text("open:6").policy(&policy("OBJ", &[LOGIN])),
        Object::text("open:7").policy(&policy("api-a", &[LOGIN, "anonymous user"])),
    ]
}

/// Each PID, and so each title, holds `secret`.
fn restricted() -> Vec<Object> {
    vec![
        Object::text("open:secret1").state("Inactive"),
        Object::text("open:secret2").states("scholar:embargo-until", "2999-01-01T00:00:00Z"),
        Object::text("open:secret3").states("scholar:embargo-until", "indefinite"),
        Object::text("open:secret4").states("islandora:isViewableByUser", LOGIN),
        Object::text("open:secret5").states("islandora:isViewableByRole", "curator"),
        Object::text("open:secret6").policy(&staff_only()),
        Object::text("open:secret7").policy(&policy("MODS", &[LOGIN])),
        Object::text("open:secret8").policy(&format!("<Policy><{LOGIN}></Policy>")),
    ]
}

fn migrated(objects: &[Object]) -> Desk {
    let desk = Desk::new();
    layout::write(&desk, "export", &layout::archive_export(objects));
    desk.ok(&["migrate", "export"]);
    desk
}

fn repository() -> Desk {
    migrated(&[public(), restricted(), vec![Object::text("open:gone").state("Deleted")]].concat())
}

/// Restricted objects that each report has cause to list.
fn troubled_repository() -> Desk {
    let troubled = [
        Object::new("open:secret-untyped"),
        Object::new("open:secret-unknown").typed("secret value"),
        Object::new("open:secret-two").typed("Text").typed("cartographic"),
        Object::page("open:secret-page", "open:lost", "1").without_mods(),
    ];
    migrated(&[public(), restricted(), troubled.map(|object| object.state("Inactive")).into()].concat())
}

#[test]
fn report_gives_each_reason() {
    let reasons = [
        "inactive",
        "embargoed (until: 2999-01-01T00:00:00Z)",
        "embargoed (until: indefinite)",
        "view-restricted by RELS-EXT",
        "view-restricted by RELS-EXT",
        "view-restricted by POLICY",
        "view-restricted by POLICY",
        "POLICY cannot be read",
    ];
    let expected: Vec<_> =
        restricted().iter().zip(reasons).map(|(object, why)| format!("{} / {why}", object.pid)).collect();
    assert_eq!(listed(&repository(), "restricted", &["id", "reason"]), expected);
}

#[test]
fn export_and_convert_say_how_many_they_withhold_and_why() {
    let desk = repository();
    for command in [&["export"][..], &["convert", "export"]] {
        let run = desk.ok(&[command, &["--format", "ntriples"]].concat());
        assert_eq!(run.types(), all_text(&public()));
        run.says("8 restricted").says("1 inactive").says("2 embargoed").says("--include-restricted");
    }
}

#[test]
fn include_restricted_gives_all_but_the_deleted() {
    let desk = repository();
    for command in [&["export"][..], &["convert", "export"]] {
        let run = desk.ok(&[command, &["--format", "ntriples", "--include-restricted"]].concat());
        assert_eq!(run.types(), all_text(&[public(), restricted()].concat()));
    }
}

#[test]
fn every_format_withholds_and_holds_no_login() {
    let desk = repository();
    for format in FORMATS {
        let commands = [&["export"][..], &["export", "--collection", "open"], &["convert", "export"]];
        for command in &commands[..if matches!(format, "workbench" | "bulkrax") { 2 } else { 3 }] {
            let output = desk.ok(&[command, &["--format", format][..]].concat()).stdout;
            assert!(output.contains("open:1") && !output.contains("secret"), "{command:?} {format}: {output}");
        }
        let all = desk.ok(&["export", "--format", format, "--include-restricted"]).stdout;
        assert!(all.contains("secret") && !all.contains(LOGIN), "{format}: {all}");
    }
}

#[test]
fn file_written_by_migrate_withholds() {
    let desk = repository();
    desk.ok(&["migrate", "export", "-o", "out.nt"]);
    assert!(desk.read("out.nt").contains("open:1") && !desk.read("out.nt").contains("secret"));
}

#[test]
fn publish_withholds_from_the_audit_graph_too() {
    let server = Server::start(|_| Reply::new(204, ""));
    troubled_repository().ok(&["publish", &server.url("/data?default"), "--audit"]);
    let sent = String::from_utf8(server.requests().into_iter().flat_map(|request| request.body).collect()).unwrap();
    assert!(sent.contains("open:1") && !sent.contains("secret") && !sent.contains(LOGIN));
}

#[test]
fn rdf_from_a_query_withholds() {
    let desk = troubled_repository();
    for query in [
        "CONSTRUCT WHERE { ?s ?p ?o }",
        "CONSTRUCT { ?s ?p ?o } WHERE { GRAPH ?g { ?s ?p ?o } }",
        "CONSTRUCT { <urn:x> <urn:y> ?o } WHERE { GRAPH ?g { ?s ?p ?o } }",
        "DESCRIBE ?s WHERE { ?s ?p ?o }",
    ] {
        let output = desk.ok(&["query", query]).stdout;
        assert!(output.contains("open:1") && !output.contains("secret"), "{query}");
        let all = desk.ok(&["query", query, "--include-restricted"]).stdout;
        assert!(all.contains("secret") && !all.contains(LOGIN), "{query}");
    }
}

#[test]
fn html_reports_withhold() {
    let desk = troubled_repository();
    for name in REPORTS.iter().map(std::slice::from_ref).chain([&[][..]]) {
        let page = desk.ok(&[&["report", "--format", "html"], name].concat()).stdout;
        assert!(!page.contains("secret") && !page.contains(LOGIN), "{name:?}");
    }
    assert!(desk.ok(&["report", "missing-type", "--format", "html", "--include-restricted"]).stdout.contains("secret"));
}

#[test]
fn operators_own_views_show_them_marked() {
    let desk = migrated(&[Object::new("open:1"), Object::new("open:secret").state("Inactive")]);
    let rows = desk.report("missing-type");
    assert_eq!(column(&rows, "id"), ["open:1", "open:secret"]);
    assert!(rows[0]["restricted"].is_empty() && !rows[1]["restricted"].is_empty());
    assert!(desk.ok(&["explain", "open:secret"]).stdout.contains("inactive"));
}

#[test]
fn no_staff_login_reaches_the_operators_views_either() {
    let desk = troubled_repository();
    let broken_relations = Object::text("open:broken").states(LOGIN, "<open>");
    let broken_mods = Object::text("open:rejected").typed("<open>");
    layout::write(&desk, "export", &layout::inline_export(&[broken_relations, broken_mods]));
    let mut runs = vec![desk.run(&["migrate", "export"]).exits(1), desk.run(&["check"])];
    runs.extend(REPORTS.map(|name| desk.ok(&["report", name, "--format", "csv"])));
    runs.extend(
        ["open:2", "open:secret4", "open:secret6", "open:secret8", "open:broken"].map(|id| desk.ok(&["explain", id])),
    );
    runs.push(desk.ok(&["query", "SELECT * { GRAPH ?g { ?s ?p ?o } }", "--format", "csv"]));
    for run in runs {
        assert!(!run.stdout.contains(LOGIN) && !run.stderr.contains(LOGIN), "{run:?}");
    }
}

#[test]
fn policy_that_the_export_only_points_at_cannot_be_read() {
    let (desk, object) = (Desk::new(), Object::text("open:1").policy(&staff_only()));
    let content = |id: &str, xml: &str| {
        if id == "POLICY" { layout::location("open:1+POLICY+POLICY.0") } else { layout::inline(xml) }
    };
    desk.write("object.xml", layout::foxml(&object, content)).ok(&["migrate", "object.xml"]);
    assert_eq!(listed(&desk, "restricted", &["reason"]), ["POLICY cannot be read"]);
}

#[test]
fn restriction_comes_and_goes_with_the_object() {
    let desk = migrated(&[Object::text("open:1")]);
    for (object, expected) in [
        (Object::text("open:1").policy(&staff_only()), types(&[])),
        (Object::text("open:1"), types(&[("open:1", "txt")])),
    ] {
        layout::write(&desk, "export", &layout::archive_export(&[object]));
        desk.ok(&["migrate", "export"]);
        assert_eq!(desk.types(), expected);
    }
}

#[test]
fn mapping_again_or_harvesting_by_oai_lifts_no_restriction() {
    let desk = repository();
    desk.ok(&["migrate"]);
    let server = Server::start(Provider::of(&restricted()).script());
    desk.ok(&["migrate", "--oai", &server.url("/oai2")]);
    assert_eq!(desk.types(), all_text(&public()));
}

#[test]
fn files_lift_no_restriction_that_they_cannot_know_of() {
    let desk = repository();
    let mut files = layout::crud(&restricted());
    files.retain(|(name, _)| !name.contains("POLICY"));
    layout::write(&desk, "crud", &files);
    desk.ok(&["migrate", "crud"]);
    assert_eq!(desk.types(), all_text(&public()));
}

#[test]
fn policy_exported_to_a_folder_of_its_own_still_restricts() {
    let (desk, objects) = (Desk::new(), [Object::text("open:1"), Object::text("open:2").policy(&staff_only())]);
    let mut files = layout::exported(&objects, |pid, file| {
        format!("{}/{}_{file}", &file[..2], crate::support::islandora::spelled(pid))
    });
    files.retain(|(name, _)| name.contains("MODS") || name.contains("POLICY"));
    layout::write(&desk, "export", &files);
    desk.run(&["migrate", "export"]);
    assert_eq!(desk.types(), all_text(&objects[..1]));
}

#[test]
fn restricted_copy_restricts_the_record_that_came_first() {
    let (desk, object) = (Desk::new(), Object::text("open:1").state("Inactive"));
    desk.write("export/a/open_1_MODS.xml", object.mods.as_ref().unwrap());
    layout::write(&desk, "export/b", &layout::archive_export(&[object]));
    desk.run(&["migrate", "export"]);
    assert_eq!(ids(&desk, "restricted"), ["open:1"]);
}

#[test]
fn what_closes_the_mods_holds_though_another_datastream_described_the_object_first() {
    let text = crate::support::desk::typed("text");
    let viewers = r#"<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">
        <rdf:Description rdf:about="info:fedora/n:1/MODS"><isViewableByRole>staff</isViewableByRole></rdf:Description></rdf:RDF>"#;
    for (described, description) in [("DC", crate::support::islandora::DUBLIN_CORE), ("descMetadata", text.as_str())] {
        for (closing, content) in [("POLICY", policy("MODS", &[LOGIN])), ("RELS-INT", viewers.to_owned())] {
            let desk = Desk::new();
            desk.write(&format!("a/n_1_{described}.xml"), description);
            desk.write(&format!("a/n_1_{closing}.xml"), content).write("b/n_1_MODS.xml", &text);
            assert_eq!(desk.ok(&["convert", "a", "b", "--format", "ntriples"]).types(), types(&[]));
            desk.ok(&["migrate", "a"]);
            desk.ok(&["migrate", "b"]);
            assert_eq!(ids(&desk, "restricted"), ["n:1"], "{described} {closing}");
        }
    }
}

#[test]
fn policy_in_a_folder_of_its_own_restricts_whatever_id_is_chosen() {
    for folder in ["earlier", "later"] {
        let desk = Desk::new();
        desk.write("in/f/a_1_MODS.xml", crate::support::desk::typed("text"));
        desk.write(&format!("in/{folder}/a_1_POLICY.xml"), staff_only());
        assert_eq!(desk.ok(&["convert", "in", "--id", "path", "--format", "ntriples"]).types(), types(&[]));
        desk.ok(&["migrate", "in", "--id", "path"]);
        assert_eq!(desk.ok(&["export", "--format", "ntriples"]).says("by POLICY").types(), types(&[]));
    }
}

#[test]
fn restriction_is_seen_after_a_broken_attribute_and_as_an_attribute() {
    let stream = |id, xml: &str| layout::datastream(id, &layout::inline(xml));
    let viewers = r#"<RDF><Description about="info:fedora/a:1" isViewableByRole="staff"/></RDF>"#;
    for sign in [stream("POLICY", &staff_only()).replacen(" ID=", " LABEL=x ID=", 1), stream("RELS-EXT", viewers)] {
        let desk = Desk::new();
        desk.write(
            "a.xml",
            layout::digital_object("a:1", "Active", &(stream("MODS", &crate::support::desk::typed("text")) + &sign)),
        );
        desk.ok(&["convert", "a.xml"]).says("view-restricted");
    }
}

#[test]
fn datastream_that_is_read_apart_from_its_object_keeps_its_id_and_obeys_the_policy_beside_it() {
    let text = crate::support::desk::typed("text");
    let sources = [
        ("in/a_1_descMetadata.xml", "a_1_descMetadata"),
        ("in/a_1_METS.xml", "a_1_METS"),
        ("in.zip", "a_1_OLD"),
        ("in.tgz", "a_1_OLD"),
    ];
    for (source, id) in sources {
        let (desk, name) = (Desk::new(), format!("{id}.xml"));
        let of_this_datastream = policy(id.trim_start_matches("a_1_"), &[LOGIN]);
        for (policy, is_public) in [(staff_only(), false), (policy("OBJ", &[LOGIN]), true), (of_this_datastream, false)]
        {
            let files =
                vec![(name.clone(), text.clone().into_bytes()), ("a_1_POLICY.xml".to_owned(), policy.into_bytes())];
            layout::write(&desk, "in", &files);
            desk.write("in.zip", layout::zip(&files)).write("in.tgz", layout::tar_gz(&files));
            let expected = if is_public { types(&[(id, "txt")]) } else { types(&[]) };
            assert_eq!(desk.ok(&["convert", source, "--format", "ntriples"]).types(), expected, "{source}");
            desk.ok(&["migrate", source]);
            assert_eq!(desk.types(), expected, "{source}");
        }
    }
}
