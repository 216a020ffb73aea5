//! What a mapping makes of one record, in a form short enough to read.

use crate::support::desk::{Desk, Run, mods};

const PREFIXES: [(&str, &str); 20] = [
    ("bf", "http://id.loc.gov/ontologies/bibframe/"),
    ("bibo", "http://purl.org/ontology/bibo/"),
    ("classSchemes", "http://id.loc.gov/vocabulary/classSchemes/"),
    ("dc", "http://purl.org/dc/elements/1.1/"),
    ("dcterms", "http://purl.org/dc/terms/"),
    ("dwc", "http://rs.tdwg.org/dwc/terms/"),
    ("edm", "http://www.europeana.eu/schemas/edm/"),
    ("edtf", "http://id.loc.gov/datatypes/edtf/"),
    ("identifiers", "http://id.loc.gov/vocabulary/identifiers/"),
    ("iso639-2", "http://id.loc.gov/vocabulary/iso639-2/"),
    ("objects", "https://example.org/objects/"),
    ("ore", "http://www.openarchives.org/ore/terms/"),
    ("pcdm", "http://pcdm.org/models#"),
    ("rdf", "http://www.w3.org/1999/02/22-rdf-syntax-ns#"),
    ("rdfs", "http://www.w3.org/2000/01/rdf-schema#"),
    ("relators", "http://id.loc.gov/vocabulary/relators/"),
    ("resourceTypes", "http://id.loc.gov/vocabulary/resourceTypes/"),
    ("schema", "http://schema.org/"),
    ("skos", "http://www.w3.org/2004/02/skos/core#"),
    ("xsd", "http://www.w3.org/2001/XMLSchema#"),
];

pub fn abbreviated(statement: &str) -> String {
    PREFIXES.iter().fold(statement.to_owned(), |mut text, (prefix, namespace)| {
        while let Some((before, rest)) = text.split_once(&format!("<{namespace}")) {
            text = format!("{before}{prefix}:{}", rest.replacen('>', "", 1));
        }
        text
    })
}

/// The predicate and object of each line of N-Triples, sorted, and with any repeats left in.
pub fn statements(run: &Run) -> Vec<String> {
    let statement = |line: &str| abbreviated(line.split_once(' ').unwrap().1.strip_suffix(" .").unwrap());
    let mut statements: Vec<_> = run.stdout.lines().map(statement).collect();
    statements.sort();
    statements
}

#[track_caller]
pub fn assert_statements(run: &Run, expected: &[&str]) {
    let mut expected = expected.to_vec();
    expected.sort_unstable();
    assert_eq!(statements(run), expected);
}

/// A desk with one record, `maps:1`.
pub fn desk_with(elements: &str) -> Desk {
    let desk = Desk::new();
    desk.write("maps_1.xml", mods(elements));
    desk
}

pub fn convert(desk: &Desk, mapping: &str) -> Run {
    desk.run(&["convert", "maps_1.xml", "--mapping", mapping, "--format", "ntriples"])
}

/// Asserts all that a built-in mapping makes of a record.
#[track_caller]
pub fn assert_built_in(mapping: &str, elements: &str, expected: &[&str]) {
    assert_statements(&convert(&desk_with(elements), mapping).exits(0), expected);
}

/// Asserts all that a mapping file with this text makes of a record.
#[track_caller]
pub fn assert_own(mapping: &str, elements: &str, expected: &[&str]) {
    assert_statements(&convert(desk_with(elements).write("own.toml", mapping), "own.toml").exits(0), expected);
}

/// The findings of one kind that `full` has about a record.
#[track_caller]
pub fn findings(kind: &str, elements: &str) -> Vec<String> {
    let desk = desk_with(elements);
    desk.ok(&["migrate", "maps_1.xml", "--mapping", "full"]);
    desk.report("findings").iter().filter(|row| row["kind"] == kind).map(|row| row["message"].clone()).collect()
}
