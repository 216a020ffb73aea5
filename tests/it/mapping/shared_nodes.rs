//! One thing is one node under `linked`, and two things are two.

use crate::support::desk::{Desk, mods};

/// The rows of a query over these records, each with its cells parted by ` / `.
fn answer(records: &[&str], query: &str) -> Vec<String> {
    let desk = Desk::new();
    for (at, elements) in records.iter().enumerate() {
        desk.write(&format!("in/box_{at}_MODS.xml"), mods(elements));
    }
    desk.ok(&["migrate", "in", "--mapping", "linked"]);
    let rows = desk.ok(&["query", query, "--format", "csv"]).rows();
    let mut rows = Vec::from_iter(rows.into_iter().map(|row| Vec::from_iter(row.into_values()).join(" / ")));
    rows.sort();
    rows
}

fn item(kind: &str, title: &str, rest: &str) -> String {
    format!("<relatedItem type='{kind}'><titleInfo><title>{title}</title></titleInfo>{rest}</relatedItem>")
}

const SHARING: &str = "SELECT (MIN(?label) AS ?a) (COUNT(DISTINCT ?record) AS ?b) \
    { ?record a pcdm:Object ; ?related ?item . ?item a schema:CreativeWork ; rdfs:label ?label } GROUP BY ?item";

#[test]
fn a_journal_is_one_node_and_each_article_has_its_own_volume_pages_and_date() {
    let issue = |title, numbers: &str, volume| {
        let part = format!("<part><detail type='volume'><number>{volume}</number></detail></part>");
        item("host", title, &format!("{numbers}<originInfo><dateIssued>190{volume}</dateIssued></originInfo>{part}"))
    };
    let (issn, local) = ("<identifier type='issn'>0000-0019</identifier>", "<identifier type='local'>er</identifier>");
    let records =
        [&*issue("Eel Review", &format!("{issn}{local}"), 1), &issue("Eel rev.", &format!("{local}{issn}"), 2)];
    assert_eq!(answer(&records, SHARING), ["Eel Review / 2"]);
    assert_eq!(
        answer(&records, "SELECT ?a { ?any dcterms:bibliographicCitation|dcterms:issued ?a }"),
        ["1901", "1902", "Eel Review, volume 1, 1901", "Eel rev., volume 2, 1902"]
    );
    assert_eq!(
        answer(&records, "SELECT ?a ?b { ?item bf:identifiedBy [ rdf:value ?a ; a ?b ] FILTER(?b != bf:Identifier) }"),
        ["0000-0019 / http://id.loc.gov/ontologies/bibframe/Issn", "er / http://id.loc.gov/ontologies/bibframe/Local"]
    );
}

#[test]
fn an_item_is_shared_by_its_address_or_as_a_host_or_series_by_its_words_and_by_nothing_less() {
    let address = |scheme| format!("<location><url>{scheme}://fen.example/weir</url></location>");
    let numbered = |number| {
        format!(
            "<relatedItem type='series'><titleInfo><title>Reports</title><partNumber>{number}</partNumber></titleInfo></relatedItem>"
        )
    };
    let local = "<identifier type='local'>7</identifier>";
    let record = |scheme, number, title| {
        [
            item("original", "Weir", &address(scheme)),
            numbered(number),
            item("constituent", "Preface", ""),
            item("host", title, local),
        ]
        .concat()
    };
    assert_eq!(
        answer(&[&record("http", 1, "Moor papers"), &record("https", 2, "Vale papers")], SHARING),
        ["Moor papers / 1", "Preface / 1", "Preface / 1", "Reports / 2", "Vale papers / 1", "Weir / 2"]
    );
}

#[test]
fn namesakes_with_local_ids_are_two_persons_and_each_role_is_a_contribution() {
    let name = |id| {
        let roles = "<role><roleTerm>author</roleTerm></role><role><roleTerm>engraver</roleTerm></role>";
        format!("<name authority='staff' xlink:href='{id}'><namePart>Moor, Kai</namePart>{roles}</name>")
    };
    let query = "SELECT (MIN(?id) AS ?a) (COUNT(DISTINCT ?made) AS ?b) (COUNT(*) AS ?c) \
        { ?made bf:agent ?agent ; bf:role ?role . ?agent dcterms:identifier ?id } GROUP BY ?agent";
    assert_eq!(
        answer(&[&name("km1"), &name("km2"), &name("km1")], query),
        ["staff: km1 / 4 / 4", "staff: km2 / 2 / 2"]
    );
}

#[test]
fn a_scheme_has_one_iri_and_holds_only_the_terms_that_have_its_iris() {
    let subjects = "<subject authorityURI='https://id.loc.gov/authorities/subjects.html' valueURI='http://id.loc.gov/authorities/subjects/sh1'>
        <topic>Eels</topic></subject><subject authority='LCSH'><topic>Weirs</topic></subject>";
    let query = "SELECT ?a ?b ?c { ?term rdfs:label ?a ; ?b ?c . ?c a skos:ConceptScheme }";
    assert_eq!(
        answer(&[subjects], query),
        [
            "Eels / http://www.w3.org/2004/02/skos/core#inScheme / http://id.loc.gov/authorities/subjects",
            "Weirs / http://id.loc.gov/ontologies/bibframe/source / http://id.loc.gov/authorities/subjects"
        ]
    );
}

#[test]
fn every_node_has_a_label() {
    let record = "<name><namePart>Moor, Kai</namePart></name><identifier type='isbn'>0-00-000000-0</identifier>
        <relatedItem type='original'><location><shelfLocator>MS 4</shelfLocator></location></relatedItem>
        <accessCondition xlink:href='http://rightsstatements.org/vocab/InC/1.0/'/>";
    let query = "SELECT (COUNT(*) AS ?a) (COUNT(?label) AS ?b) \
        { { SELECT DISTINCT ?node { ?any ?to ?node . ?node a ?class } } OPTIONAL { ?node rdfs:label ?label } }";
    assert_eq!(answer(&[record], query), ["6 / 6"]);
}
