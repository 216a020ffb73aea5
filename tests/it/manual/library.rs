//! The library, as a program uses it. The doc tests show each item; these hold it to its promises.

use std::collections::BTreeSet;
use std::io::{self, Read};

use modsgraph::{Audience, Error, ErrorKind, Migration, RdfFormat, Record, Workspace};

use crate::support::desk::{Desk, mods, project};

fn record(id: &str, elements: &str) -> String {
    mods(&format!(r#"<identifier type="pid">{id}</identifier>{elements}"#))
}

fn many(count: usize) -> String {
    let records = (0..count).map(|number| record(&format!("maps:{number}"), "<note>A long enough note</note>"));
    format!("<modsCollection>{}</modsCollection>", String::from_iter(records))
}

fn inactive(id: &str) -> String {
    format!(
        r#"<digitalObject xmlns="info:fedora/fedora-system:def/foxml#" PID="{id}"><objectProperties>
        <property NAME="info:fedora/fedora-system:def/model#state" VALUE="Inactive"/></objectProperties></digitalObject>"#
    )
}

fn ids(records: impl Iterator<Item = Result<Record, Error>>) -> Vec<String> {
    records.map(|record| record.unwrap().id().to_owned()).collect()
}

fn text_of(write: impl FnOnce(&mut Vec<u8>)) -> String {
    let mut bytes = Vec::new();
    write(&mut bytes);
    String::from_utf8(bytes).unwrap()
}

/// `maps:1` is public but for a note, `maps:2` is restricted by a later file, and `songs:1` is plain.
fn desk_with_secrets() -> (Desk, Migration) {
    let desk = Desk::new();
    desk.write("in/maps/a.xml", record("maps:1", r#"<genre>plans</genre><note type="admin">Donor Ames</note>"#))
        .write("in/maps/b.xml", record("maps:2", "<genre>charts</genre>"))
        .write("in/songs/c.xml", record("songs:1", "<genre>hymns</genre>"))
        .write("in/z.xml", inactive("maps:2"));
    let migration = Migration::new().source(desk.path("in")).mapping("full");
    (desk, migration)
}

#[test]
fn the_records_hold_the_triples_that_a_conversion_writes() {
    for mapping in ["types", "full", "linked"] {
        let migration = Migration::new().source(project("examples/repository")).mapping(mapping);
        let migration = migration.defaults(project("mappings/defaults.toml"));
        let written = text_of(|out| drop(migration.convert(RdfFormat::NTriples, out).unwrap()));
        let parser = oxigraph::io::RdfParser::from_format(oxigraph::io::RdfFormat::NTriples);
        let written = BTreeSet::from_iter(parser.for_slice(&written).map(|quad| quad.unwrap().to_string()));
        let records = Vec::from_iter(migration.records().unwrap().map(Result::unwrap));
        assert!(written.len() >= 37);
        assert_eq!(BTreeSet::from_iter(records.iter().flat_map(Record::triples).map(ToString::to_string)), written);
    }
}

#[test]
fn a_later_input_withholds_an_earlier_record_and_the_summary_says_so() {
    let (desk, migration) = desk_with_secrets();
    let mut records = migration.records().unwrap();
    assert_eq!(ids(records.by_ref()), ["maps:1", "songs:1"]);
    assert_eq!(records.summary().unwrap().restricted(), 1);
    assert_eq!(ids(migration.audience(Audience::WithRestricted).records().unwrap()), ["maps:1", "maps:2", "songs:1"]);
    let (files, later) = (Migration::new().source(desk.path("in/maps")), inactive("maps:1"));
    assert_eq!(ids(files.for_reader(later.as_bytes()).unwrap()), ["maps:2"]);
}

#[test]
fn each_audience_gets_the_same_from_every_exit() {
    let (desk, migration) = desk_with_secrets();
    migration.migrate(desk.path("workspace")).unwrap();
    let workspace = Workspace::open(desk.path("workspace")).unwrap();
    for (audience, sees) in [
        (Audience::Public, [false, false]),
        (Audience::WithRestricted, [true, false]),
        (Audience::WithPrivate, [false, true]),
        (Audience::WithRestrictedAndPrivate, [true, true]),
    ] {
        let (selection, migration) = (workspace.for_audience(audience), migration.clone().audience(audience));
        for output in [
            text_of(|out| assert_eq!(selection.export(RdfFormat::Turtle, out).unwrap(), u64::from(!sees[0]))),
            format!("{:?}", selection.construct("CONSTRUCT WHERE { ?s ?p ?o }").unwrap()),
            text_of(|out| drop(migration.convert(RdfFormat::Turtle, out).unwrap())),
            format!("{:?}", Vec::from_iter(migration.records().unwrap())),
        ] {
            assert!(output.contains("plans"), "{output}");
            assert_eq!([output.contains("charts"), output.contains("Ames")], sees, "{audience:?}: {output}");
        }
    }
}

#[test]
fn a_collection_narrows_an_export_and_a_misspelt_one_is_refused() {
    let (desk, migration) = desk_with_secrets();
    migration.migrate(desk.path("workspace")).unwrap();
    let workspace = Workspace::open(desk.path("workspace")).unwrap();
    let public = workspace.for_audience(Audience::Public);
    let songs =
        text_of(|out| assert_eq!(public.clone().collection("songs").export(RdfFormat::Turtle, out).unwrap(), 0));
    assert!(songs.contains("hymns") && !songs.contains("plans"));
    let misspelt = public.collection("sogns");
    assert_eq!(misspelt.export(RdfFormat::Turtle, io::sink()).unwrap_err().kind(), ErrorKind::Input);
    assert_eq!(misspelt.construct("CONSTRUCT {} {}").unwrap_err().kind(), ErrorKind::Input);
}

#[test]
fn a_rejected_input_is_named_once_by_each_way_in() {
    let (desk, migration) = desk_with_secrets();
    desk.write("in/maps/0.xml", mods("\n\n<note>"));
    let mut records = migration.records().unwrap();
    assert_eq!(records.by_ref().filter(Result::is_err).count(), 1);
    for summary in [
        records.summary().unwrap().clone(),
        migration.convert(RdfFormat::Turtle, io::sink()).unwrap(),
        migration.migrate(desk.path("workspace")).unwrap(),
    ] {
        let [rejection] = summary.rejections() else { panic!("{:?}", summary.rejections()) };
        assert_eq!((rejection.kind(), rejection.line()), (ErrorKind::Rejected, Some(3)));
        assert_eq!(rejection.to_string(), format!("{}:3: {}", rejection.file().unwrap(), rejection.message()));
        assert!(rejection.file().unwrap().ends_with("0.xml"));
    }
}

struct Failing;

impl Read for Failing {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        Err(io::Error::new(io::ErrorKind::TimedOut, "the share is gone"))
    }
}

#[test]
fn a_reader_that_fails_ends_the_records_with_its_own_error() {
    let start = &many(3000).into_bytes()[..300_000];
    let mut records = Migration::new().for_reader(start.chain(Failing)).unwrap();
    let error = records.find_map(Result::err).unwrap();
    let cause = std::error::Error::source(&error).and_then(|cause| cause.downcast_ref::<io::Error>());
    assert_eq!((error.kind(), cause.map(io::Error::kind)), (ErrorKind::Io, Some(io::ErrorKind::TimedOut)));
    assert!(records.next().is_none() && records.summary().is_none());
    let nothing = Vec::from_iter(Migration::new().for_reader(io::empty()).unwrap());
    assert!(matches!(&nothing[..], [Err(_)]), "{nothing:?}");
}

#[test]
fn records_come_before_a_long_input_is_read_and_the_rest_can_be_left() {
    let xml = many(100_000);
    for wanted in [0, 1, 2000] {
        let mut rest = xml.as_bytes();
        assert_eq!(ids(Migration::new().for_reader(&mut rest).unwrap().take(wanted)).len(), wanted);
        assert!(rest.len() > xml.len() / 2);
    }
}

#[test]
fn a_faulty_sheet_changes_nothing_and_a_sound_one_outlasts_the_program() {
    let (desk, migration) = desk_with_secrets();
    migration.migrate(desk.path("modsgraph-workspace")).unwrap();
    let mut workspace = Workspace::open(desk.path("modsgraph-workspace")).unwrap();
    desk.write("faulty.csv", "field,value,new_value\ngenre,plans,maps\ngenre,absent,songs\n")
        .write("telling.csv", "field,value,new_value\nnote/@type,admin,(remove)\n")
        .write("sound.csv", "field,value,new_value\ngenre,plans,maps\ngenre,hymns,\n");
    let error = workspace.apply(desk.path("faulty.csv")).unwrap_err();
    assert_eq!((error.file(), error.line()), (desk.path("faulty.csv").to_str(), Some(3)));
    assert!(workspace.apply(desk.path("telling.csv")).unwrap_err().message().contains("private text"));
    let fix = workspace.apply(desk.path("sound.csv")).unwrap().unwrap();
    assert_eq!((fix.number(), fix.warnings()), (1, &["Skipped 1 row with nothing new".to_owned()][..]));
    let exported = text_of(|out| assert_eq!(workspace.export(RdfFormat::NTriples, out).unwrap(), 1));
    assert!(exported.contains("\"maps\"") && !exported.contains("plans"));
    assert_eq!(desk.ok(&["export", "--format", "ntriples"]).stdout, exported);
}

#[test]
fn a_query_at_the_limits_runs_on_a_thread_with_a_small_stack() {
    let (desk, migration) = desk_with_secrets();
    migration.migrate(desk.path("workspace")).unwrap();
    let sum = format!("{}1{}", "(".repeat(60), format!("{})", "+1".repeat(14)).repeat(60));
    let pattern = format!("{{ BIND({sum} AS ?sum) }}");
    desk.write("sum.rq", format!("SELECT ?sum {pattern}")).write(
        "sum.ru",
        format!("INSERT {{ <https://example.org/objects/maps:1> dcterms:extent ?sum }} WHERE {pattern}"),
    );
    let mut workspace = Workspace::open(desk.path("workspace")).unwrap();
    let run = move || {
        assert_eq!(Vec::from_iter(workspace.query(&desk.read("sum.rq")).unwrap().iter()), [["841"]]);
        assert_eq!(Vec::from_iter(workspace.report(desk.path("sum.rq").to_str().unwrap()).unwrap().iter()), [["841"]]);
        let query = format!("CONSTRUCT {{ <urn:a> <urn:b> ?sum }} {pattern}");
        assert_eq!(workspace.for_audience(Audience::Public).construct(&query).unwrap().len(), 1);
        assert!(workspace.apply(desk.path("sum.ru")).unwrap().is_some());
        let error = workspace.query("SELECT * {\n?s ?p }").unwrap_err();
        assert_eq!((error.file(), error.line()), (Some("query"), Some(2)));
    };
    std::thread::Builder::new().stack_size(256 * 1024).spawn(run).unwrap().join().unwrap();
}
