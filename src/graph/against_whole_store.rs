//! A store that is loaded for one query, or kept for many, must answer it as the whole store does.

use super::needs::Needs;
use super::store::Store;
use super::{Graph, KeptGraph, Query};
use crate::Migration;
use crate::observer::Silent;
use crate::record::Audience;
use crate::text::TextFile;
use crate::workspace::{Selection, Workspace};

/// Each leans on a place where leaving a quad out could change an answer.
const QUERIES: &[&str] = &[
    "SELECT * { ?r dcterms:type resourceTypes:img ; dcterms:title ?t }",
    "SELECT * { ?r dcterms:title ?t OPTIONAL { ?r dcterms:type resourceTypes:img ; dcterms:type ?k } }",
    "SELECT * { ?r dcterms:title ?t OPTIONAL { ?r dcterms:type ?k } FILTER(!BOUND(?k)) }",
    "SELECT * { { ?r dcterms:title ?t OPTIONAL { ?o dcterms:type resourceTypes:car } } ?o dcterms:type resourceTypes:txt }",
    "SELECT * { ?r dcterms:title ?t MINUS { ?r dcterms:type ?k } }",
    "SELECT * { ?r dcterms:type resourceTypes:txt { ?s dcterms:title ?t MINUS { ?r dcterms:type resourceTypes:img } } }",
    "SELECT * { ?r dcterms:title ?t FILTER NOT EXISTS { ?r dcterms:type resourceTypes:txt } }",
    "SELECT * { ?r dcterms:title ?t BIND(IF(EXISTS { ?r dcterms:type ?k }, 1, 0) AS ?typed) }",
    "SELECT * { ?r dcterms:type resourceTypes:car { SELECT (COUNT(*) AS ?n) { ?r dcterms:title ?t } } }",
    "SELECT * { ?r dcterms:type resourceTypes:txt { SELECT ?r { ?r dcterms:title ?t } ORDER BY ?r LIMIT 3 } }",
    "SELECT * { ?r dcterms:title ?t { ?r dcterms:type resourceTypes:car } UNION { ?r dcterms:type resourceTypes:mov } }",
    "SELECT * { ?r dcterms:type/^dcterms:type <https://example.org/objects/roth:100> }",
    "SELECT (COUNT(*) AS ?n) { ?a dcterms:type? ?b }",
    "SELECT (COUNT(*) AS ?n) { ?a !dcterms:type ?b }",
    "SELECT * { <https://example.org/objects/roth:100> ?p ?o }",
    "SELECT ?g (COUNT(*) AS ?n) { GRAPH ?g { ?s ?p ?o } } GROUP BY ?g",
    "SELECT * { GRAPH ?g { } }",
    "SELECT * { ?r dcterms:type ?k GRAPH mg:vocabulary { ?k skos:broader+ ?b } GRAPH mg:audit { ?r mg:id ?id } }",
    "SELECT * { GRAPH mg:audit { ?r mg:line 03 ; mg:typing ?t . ?t mg:mainTypeCount 2 } }",
    "SELECT * { GRAPH mg:audit { ?r mg:id 'roth:100' ; mg:typing ?t . ?other mg:typing ?t ; mg:id ?id } }",
    "SELECT * { GRAPH mg:audit { ?r mg:id 'volvoices:4' ; ?p ?o OPTIONAL { ?o ?q ?v } } }",
    "SELECT (COUNT(*) AS ?n) FROM mg:audit { ?r a mg:Record }",
    "SELECT * { ?r ?p ?node . ?node rdfs:label ?label }",
    "SELECT * { ?node a dcterms:Agent ; rdfs:label ?label ; skos:inScheme ?scheme }",
    "SELECT * { ?r dcterms:title ?t ; bf:contribution [ bf:agent [ rdfs:label ?name ] ; schema:position 1 ] }",
    "SELECT * { <https://example.org/objects/roth:100> ?p ?o . <https://example.org/objects/hbs:1> ?p ?other }",
    "SELECT * { GRAPH mg:audit { <https://example.org/objects/volvoices:4> ?p ?o } }",
    "SELECT ?id ?kind { GRAPH mg:audit { ?r mg:id ?id OPTIONAL { ?r mg:finding [ mg:kind ?kind ] } } }",
    "SELECT ?id ?other { GRAPH mg:audit { ?r mg:id ?id ; mg:collection ?c . ?other mg:collection ?c } }",
    "SELECT * { <https://example.org/objects/roth:100> dcterms:subject ?s . ?s rdfs:label ?label }",
];

/// Any three of their rows will do, so long as the whole store has them.
const LIMITED: [&str; 7] = [
    "SELECT * { ?s ?p ?o }",
    "SELECT * { ?r dcterms:type resourceTypes:txt OPTIONAL { ?r dcterms:created ?date } }",
    "SELECT * { ?r dcterms:title ?t FILTER NOT EXISTS { ?r dcterms:type ?k } }",
    "SELECT * { ?r dcterms:type ?k FILTER NOT EXISTS { ?other dcterms:type ?k FILTER(STR(?other) > STR(?r)) } }",
    "SELECT * { GRAPH mg:audit { ?r mg:id ?id } OPTIONAL { ?r dcterms:title ?t } }",
    "SELECT * { GRAPH mg:audit { ?leftover mg:count ?count ; mg:sample ?sample } }",
    "SELECT ?k (COUNT(*) AS ?n) { ?r dcterms:type ?k } GROUP BY ?k",
];

fn samples(mapping: &str) -> (tempfile::TempDir, Workspace, Graph) {
    let folder = tempfile::tempdir().unwrap();
    let sources = Migration::new().source("examples/repository").source("examples/formats");
    sources.defaults("mappings/defaults.toml").mapping(mapping).migrate(&folder).unwrap();
    let workspace = Workspace::open(folder.path(), &Silent).unwrap();
    let whole =
        Graph(Store::in_memory(&workspace, &Selection::all(Audience::Librarian), &Needs::everything()).unwrap());
    (folder, workspace, whole)
}

fn query(text: &str) -> Query {
    Query::parse(TextFile { name: text.to_owned(), text: text.to_owned() }, &[]).unwrap()
}

#[test]
fn a_limit_is_filled_from_a_few_records_with_rows_of_the_whole_store() {
    let (_folder, workspace, whole) = samples("linked");
    let mut sizes = Vec::new();
    for text in LIMITED {
        let (limited, all) = (query(&format!("{text} LIMIT 3")), whole.table(&query(text)).unwrap().rows);
        let narrow = Graph::load(&workspace, &Selection::all(Audience::Librarian), [&limited]).unwrap();
        let rows = narrow.table(&limited).unwrap().rows;
        assert!(rows.len() == 3 && rows.iter().all(|row| all.contains(row)), "{text}: {rows:?}");
        sizes.push((narrow.0.len().unwrap(), all.len()));
    }
    assert!(sizes[0].0 * 10 < sizes[0].1, "{sizes:?}");
}

#[test]
fn the_rules_of_one_predicate_and_the_records_of_one_subject_give_all_its_triples() {
    for mapping in ["full", "linked", "utk"] {
        let (_folder, workspace, whole) = samples(mapping);
        let distinct = |text| whole.table(&query(text)).unwrap().rows.into_iter().map(|row| row.text(0).to_owned());
        let of_predicates =
            distinct("SELECT DISTINCT ?p { ?s ?p ?o }").map(|iri| format!("SELECT * {{ ?s <{iri}> ?o }}"));
        let of_parents = distinct("SELECT DISTINCT ?o { ?s pcdm:memberOf ?o FILTER(isIRI(?o)) }");
        for query in
            of_predicates.chain(of_parents.map(|iri| format!("SELECT * {{ <{iri}> ?p ?o }}"))).map(|text| query(&text))
        {
            let narrow = Graph::load(&workspace, &Selection::all(Audience::Librarian), [&query]).unwrap();
            assert_eq!(narrow.table(&query).unwrap().rows, whole.table(&query).unwrap().rows, "{}", query.file.name);
        }
    }
}

#[test]
fn reports_rules_and_awkward_queries_give_the_same_rows() {
    let ((folder, workspace, whole), selection) = (samples("linked"), Selection::all(Audience::Librarian));
    let kept = KeptGraph::load(folder.path()).unwrap();
    let catalog = &workspace.catalog;
    let built_in = ["queries/reports", "queries/checks"].into_iter().flat_map(|folder| {
        catalog.names(folder, ".rq").into_iter().map(move |name| catalog.file(&format!("{folder}/{name}.rq")).unwrap())
    });
    let written = QUERIES.iter().map(|text| query(text).file);
    let (mut with_rows, mut batched) = (0, 0);
    for file in built_in.chain(written) {
        let query = Query::parse(file, &[]).unwrap();
        let pruned = Graph::load(&workspace, &selection, [&query]).unwrap();
        assert_eq!(pruned.table(&query).unwrap().rows, whole.table(&query).unwrap().rows, "{}", query.file.name);
        let in_batches = super::table(&workspace, &selection, &query).unwrap();
        assert_eq!(in_batches.rows, whole.table(&query).unwrap().rows, "{}", query.file.name);
        batched += usize::from(super::narrow::has_rows_of_one_node(&query));
        if KeptGraph::answers(&query) {
            let results = kept.prepare(&query, Default::default()).run(&query).unwrap();
            assert_eq!(query.table(results).unwrap().rows, whole.table(&query).unwrap().rows, "{}", query.file.name);
        }
        with_rows += usize::from(!whole.table(&query).unwrap().rows.is_empty());
    }
    assert!(with_rows > 40 && batched > 8, "{with_rows} {batched}");

    let one_record = query(QUERIES[14]);
    let pruned = Graph::load(&workspace, &selection, [&one_record]).unwrap();
    assert_eq!(pruned.0.len().unwrap(), whole.table(&one_record).unwrap().rows.len());
}
