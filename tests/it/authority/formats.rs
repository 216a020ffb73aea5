//! Each publisher's files give the same headings, variants, kinds and replacements.

use flate2::Compression;

use super::vocabularies::*;
use crate::support::collections::boxed;
use crate::support::desk::Desk;
use crate::support::generated::{gzip, zip};

const CATS: [&str; 2] = ["Cats /  / own:1 / medium", "Felines / Cats / own:1 / medium"];

#[test]
fn lc_json_lines_give_their_own_subject_and_not_its_neighbours() {
    let desk = with_topics(&["Cats", "Felines", "Neighbours", "Mousers"]);
    let lines = download(&[heading("sh1", "Topic", "Cats").variant("Felines"), deprecated("sh2", "Mousers", &["sh1"])]);
    add(&desk, "subjects.madsrdf.jsonld.gz", gzip(lines, Compression::fast()))
        .exits(0)
        .says("Added \"subjects\" (LCSH): 1 heading, 1 variant, 1 deprecated heading");
    assert_eq!(
        links(&desk),
        ["Cats /  / sh1 / medium", "Felines / Cats / sh1 / medium", "Mousers / Cats / sh1 / medium"]
    );
}

#[test]
fn lc_record_that_was_fetched_singly_is_read_too() {
    let record: serde_json::Value = serde_json::from_str(&heading("sh1", "Topic", "Cats").line()).unwrap();
    let desk = with_topics(&["Cats"]);
    add(&desk, "sh1.json", format!("{record:#}")).exits(0);
    assert_eq!(links(&desk), ["Cats /  / sh1 / medium"]);
}

#[test]
fn blank_nodes_of_lc_triples_are_resolved_within_their_record() {
    let desk = with_topics(&["Felines", "Hounds", "Pets"]);
    let records = triples(
        r#"# BEGIN /authorities/subjects/sh1
        _:b1 mads:variantLabel "Felines"@en
        sh3 mads:authoritativeLabel "Pets"@en
        sh1 mads:hasVariant _:b1
        sh1 mads:authoritativeLabel "Cats"@en
        # END /authorities/subjects/sh1
        # BEGIN /authorities/subjects/sh2
        sh2 mads:authoritativeLabel "Dogs"@en
        sh2 mads:hasEarlierEstablishedForm _:b1
        _:b1 mads:variantLabel "Hounds"@en
        # END /authorities/subjects/sh2"#,
    );
    add(&desk, "subjects.madsrdf.nt", records).exits(0);
    assert_eq!(links(&desk), ["Felines / Cats / sh1 / medium", "Hounds / Dogs / sh2 / medium"]);
}

#[test]
fn lc_skos_without_comments_has_its_deleted_headings_and_not_its_neighbours() {
    let desk = Desk::new();
    let records = triples(
        r#"sh1 skos:prefLabel "Cats"@en
        sh3 skos:prefLabel "Pets"@en
        sh2 a xl:Label
        sh2 xl:literalForm "Mousers"@en
        sh1 skos:inScheme <http://id.loc.gov/authorities/subjects>
        sh1 skos:altLabel "Felines"@en
        sh1 xl:altLabel _:b1
        _:b1 xl:literalForm "Felines"@en"#,
    );
    add(&desk, "subjects.skosrdf.nt", records).exits(0);
    assert_eq!(listed(&desk), ["subjects / 1 / 1 / 1 / 0"]);
}

#[test]
fn lc_name_in_another_script_is_a_variant() {
    let desk = boxed(&[name("personal", "Вале, Она, 1901-1980")]);
    let record =
        triples("n1 skos:prefLabel \"Вале, Она, 1901-1980\"@und-Cyrl\nn1 skos:prefLabel \"Vale, Ona, 1901-1980\"");
    add(&desk, "names.nt", record).exits(0);
    assert_eq!(links(&desk), ["Вале, Она, 1901-1980 / Vale, Ona, 1901-1980 / n1 / high"]);
}

#[test]
fn fast_gives_kinds_by_facet_and_replacements() {
    let desk = boxed(&[topic("Maps"), "<genre>Charts</genre>".to_owned(), topic("Plats")]);
    let facets = triples(
        r#"fast:1 skos:prefLabel "Maps"
        fast:2 skos:prefLabel "Maps"
        sh1 <http://www.w3.org/2000/01/rdf-schema#label> "Maps"
        fast:1 skos:inScheme <http://id.worldcat.org/fast/ontology/1.0/#facet-Topical>
        fast:2 skos:inScheme <http://id.worldcat.org/fast/ontology/1.0/#facet-FormGenre>
        fast:2 skos:altLabel "Charts"
        fast:3 <http://schema.org/name> "Plats"
        fast:3 <http://www.w3.org/2002/07/owl#deprecated> "true"
        fast:3 <http://purl.org/dc/terms/isReplacedBy> fast:1"#,
    );
    add(&desk, "FASTAll.nt.zip", zip(&[("License.txt", b"ODC-By"), ("FASTAll.nt", facets.as_bytes())])).exits(0);
    assert_eq!(
        links(&desk),
        ["Charts / Maps / fast:2 / high", "Maps /  / fast:1 / medium", "Plats / Maps / fast:1 / medium"]
    );
}

#[test]
fn getty_labels_are_joined_across_the_files_of_its_zip() {
    let desk = with_topics(&["Hats", "headgear", "Hut", "Kappe", "hats by form"]);
    let subjects = triples("aat:1 a gvp:Concept\naat:2 a gvp:GuideTerm\naat:3 a gvp:ObsoleteSubject");
    let terms = triples(
        r#"aat:term/2-de xl:literalForm "Hut"@de
        aat:1 xl:prefLabel aat:term/2-de
        aat:1 gvp:prefLabelGVP aat:term/1-en
        aat:1 xl:altLabel aat:term/3-en
        aat:1 xl:altLabel aat:term/5-de
        aat:2 gvp:prefLabelGVP aat:term/4-en
        aat:term/1-en xl:literalForm "hats"@en
        aat:term/3-en xl:literalForm "headgear"@en
        aat:term/5-de xl:literalForm "Kappe"@de
        aat:term/4-en xl:literalForm "<hats by form>"@en"#,
    );
    let archive = zip(&[("AATOut_2Terms.nt", terms.as_bytes()), ("AATOut_1Subjects.nt", subjects.as_bytes())]);
    add(&desk, "explicit.zip", archive).exits(0).says("(AAT): 2 headings, 3 variants, 1 deprecated heading");
    assert_eq!(
        links(&desk),
        [
            "Hats / hats / aat:1 / medium",
            "Hut /  / aat:1 / medium",
            "Kappe / hats / aat:1 / medium",
            "hats by form /  /  / low",
            "headgear / hats / aat:1 / medium"
        ]
    );
}

#[test]
fn skos_is_read_in_every_syntax_whatever_its_file_is_called() {
    let turtle = format!(
        "@prefix s: <{SKOS}> .\n<{OWN}> a s:ConceptScheme ; s:prefLabel \"Felines\" .\n\
         <{OWN}1> a s:Concept ; s:prefLabel \"Cats\"@en ; s:altLabel \"Felines\"@en .\n"
    );
    let xml = format!(
        r#"<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:s="{SKOS}">
        <s:Concept rdf:about="{OWN}1"><s:prefLabel>Cats</s:prefLabel><s:altLabel>Felines</s:altLabel></s:Concept></rdf:RDF>"#
    );
    let node = format!(r#""@id": "{OWN}1", "s:prefLabel": "Cats", "s:altLabel": "Felines""#);
    let json = format!(r#"{{"@context": {{"s": "{SKOS}"}}, "@graph": [{{{node}}}]}}"#);
    let json_lines = format!("{{\"@context\": {{\"s\": \"{SKOS}\"}}, {node}}}\n").repeat(2);
    let lines = triples("own:1 skos:prefLabel \"Cats\"\nown:1 skos:altLabel \"Felines\"");
    let quads = lines.replace(" .\n", &format!(" <{OWN}> .\n"));
    let trig = format!("<{OWN}> {{\n{lines}}}\n");
    let desk = with_topics(&["Cats", "Felines"]);
    for (file, content) in [
        ("pets.ttl", &turtle),
        ("pets.txt", &turtle),
        ("pets.n3", &turtle),
        ("pets.rdf", &xml),
        ("pets", &xml),
        ("pets.jsonld", &json),
        ("pets.ndjson", &json_lines),
        ("pets.nt", &lines),
        ("pets.skosrdf", &lines),
        ("pets.nq", &quads),
        ("pets.trig", &trig),
    ] {
        add(&desk, file, content).exits(0);
        assert_eq!(links(&desk), CATS, "{file}");
    }
}

#[test]
fn iris_are_written_as_their_publishers_spell_them() {
    let desk = with_topics(&["Cats", "Dogs", "hats"]);
    let list = "id,label\nhttps://id.loc.gov/authorities/subjects/sh1.html,Cats\n\
        https://id.worldcat.org/fast/fst0002,Dogs\nhttps://vocab.getty.edu/page/aat/3,hats\n";
    add(&desk, "list.csv", list).exits(0);
    assert_eq!(links(&desk), ["Cats /  / sh1 / medium", "Dogs /  / fast:2 / medium", "hats /  / aat:3 / medium"]);
}
