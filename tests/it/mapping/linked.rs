//! Labels and nodes: what `linked` makes, what a mapping of one's own can, and who sees them.

use crate::support::desk::{Desk, Run, column, mods};
use crate::support::triples::{abbreviated, convert, desk_with};

/// Each triple, without the digest that ends the IRI of a node.
fn triples(run: &Run) -> Vec<String> {
    let is_digest = |end: &str| end.len() == 16 && end.bytes().all(|byte| byte.is_ascii_hexdigit());
    let step = |step: &str| match step.rsplit_once('-') {
        Some((slug, end)) if is_digest(end) => slug.to_owned(),
        _ => step.replace(|_| is_digest(step), ""),
    };
    let word = |word: &str| Vec::from_iter(word.split('/').map(step)).join("/");
    let line = |line: &str| Vec::from_iter(abbreviated(line.trim_end_matches(" .")).split(' ').map(word)).join(" ");
    run.stdout.lines().map(line).map(|line| line.replace("objects:", "")).collect()
}

#[track_caller]
fn assert_has(run: &Run, expected: &[&str]) {
    let all = triples(run);
    for triple in expected {
        assert_eq!(all.iter().filter(|written| written == triple).count(), 1, "{triple} in {all:#?}");
    }
}

fn linked(elements: &str) -> Run {
    convert(&desk_with(elements), "linked").exits(0)
}

/// How many different nodes have this predicate from a record.
fn distinct(run: &Run, predicate: &str) -> usize {
    let objects =
        run.stdout.lines().filter_map(|line| line.split_once(&format!("{predicate}> "))).map(|(_, object)| object);
    objects.collect::<std::collections::BTreeSet<_>>().len()
}

const LIND: &str = "<name type='personal' authority='naf'><namePart>Lind, Per</namePart></name>";

#[test]
fn a_name_is_a_node_and_its_role_is_of_its_contribution() {
    let okafor = "<name><namePart>Okafor</namePart><affiliation>Port Trust</affiliation><role><roleTerm>Tea maker</roleTerm></role></name>";
    assert_has(
        &linked(&format!("{LIND}{okafor}")),
        &[
            "maps:1 rdf:type pcdm:Object",
            "maps:1 dcterms:contributor agent/lind-per",
            r#"agent/lind-per rdfs:label "Lind, Per""#,
            "agent/lind-per rdf:type schema:Person",
            "agent/lind-per bf:source <http://id.loc.gov/authorities/names>",
            "maps:1/contribution/2 bf:agent agent/okafor",
            r#"maps:1/contribution/2 schema:position "2"^^xsd:integer"#,
            "maps:1/contribution/2 bf:role role/tea-maker",
            "agent/okafor schema:affiliation agent/port-trust",
        ],
    );
}

#[test]
fn the_iri_of_a_node_is_the_same_in_every_release() {
    assert!(linked(LIND).stdout.contains("<https://example.org/objects/agent/lind-per-b123e3d231de14b9>"));
}

#[test]
fn a_heading_is_one_node_unless_its_kind_or_its_orcid_differs() {
    let name = |kind: &str, more: &str| format!("<name type='{kind}'><namePart>Bath</namePart>{more}</name>");
    let orcid =
        |last: u8| name("personal", &format!("<nameIdentifier type='orcid'>0000-0000-0000-000{last}</nameIdentifier>"));
    let names = [name("personal", ""), name("personal", ""), name("corporate", ""), orcid(1), orcid(2)];
    assert_eq!(distinct(&linked(&names.concat()), "terms/contributor"), 4);
    let topics = ["C++", "C#", "C#."].map(|topic| format!("<subject><topic>{topic}</topic></subject>"));
    assert_eq!(distinct(&linked(&topics.concat()), "terms/subject"), 2);
}

#[test]
fn a_name_in_two_scripts_is_one_node_with_two_labels() {
    let run = linked(
        "<name altRepGroup='1'><namePart>Sofia</namePart></name><name altRepGroup='1'><namePart>Σοφία</namePart></name>",
    );
    assert_has(&run, &[r#"agent/sofia rdfs:label "Sofia""#, r#"agent/sofia rdfs:label "Σοφία""#]);
    assert_eq!([distinct(&run, "terms/contributor"), distinct(&run, "bibframe/contribution")], [1, 1]);
}

#[test]
fn a_related_item_is_described_by_the_rules_of_a_record() {
    let host = "<relatedItem type='host' xlink:href='http://example.org/tides'><titleInfo><title>Tides</title></titleInfo>
        <typeOfResource>text</typeOfResource><originInfo><dateIssued>[May 1931]</dateIssued></originInfo>
        <identifier type='issn' invalid='yes'>1</identifier><relatedItem type='series'><note>Sea</note></relatedItem></relatedItem>";
    let run = linked(&format!("<relatedItem type='host'><titleInfo><title/></titleInfo></relatedItem>{host}"));
    assert_has(
        &run,
        &[
            "maps:1 dcterms:isPartOf related/uri-example-org-tides",
            r#"related/uri-example-org-tides dcterms:title "Tides""#,
            "related/uri-example-org-tides schema:sameAs <http://example.org/tides>",
            "related/uri-example-org-tides dcterms:type resourceTypes:txt",
            r#"related/uri-example-org-tides dcterms:issued "1931-05"^^edtf:EDTF"#,
            r#"related/uri-example-org-tides dc:date "[May 1931]""#,
            "related/uri-example-org-tides/identifier/ bf:status status/cancelled-or-invalid",
            r#"related/sea dcterms:description "Sea""#,
        ],
    );
    assert_eq!(triples(&run).iter().filter(|triple| triple.starts_with("maps:1 ")).count(), 2);
}

#[test]
fn blank_fields_give_no_node() {
    let blanks =
        "<name><namePart/><role><roleTerm>Author</roleTerm></role></name><identifier type='isbn'/><note type='a'/>
        <classification authority='lcc'/><relatedItem displayLabel='b'><note/></relatedItem><genre authority='aat'/>";
    assert_eq!(triples(&linked(blanks)), ["maps:1 rdf:type pcdm:Object"]);
}

#[test]
fn a_note_an_identifier_and_a_class_number_keep_their_type() {
    assert_has(
        &linked(
            "<note type='verso'>a</note><identifier type='barcode'>7</identifier><classification authority='udc'>9</classification>",
        ),
        &[
            r#"maps:1/note/1 rdfs:label "a""#,
            r#"maps:1/note/1 bf:noteType "verso""#,
            r#"maps:1 dcterms:identifier "7""#,
            "maps:1/identifier/1 bf:source source/barcode",
            "maps:1/classification/1 bf:source classSchemes:udc",
        ],
    );
    let local = linked("<classification authority='local'>9</classification>");
    assert_has(&local, &["maps:1/classification/1 bf:source source/local"]);
}

fn rels_ext(statements: &str) -> String {
    format!(
        r#"<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns="http://islandora.ca/ontology/relsext#">
           <rdf:Description rdf:about="info:fedora/maps:1">{statements}</rdf:Description></rdf:RDF>"#
    )
}

#[test]
fn the_order_in_each_parent_is_on_a_proxy() {
    let parents = r#"<isConstituentOf rdf:resource="info:fedora/maps:a"/><isSequenceNumberOfmaps_a>4</isSequenceNumberOfmaps_a>
        <isConstituentOf rdf:resource="info:fedora/maps:b"/><isSequenceNumberOfmaps_b>9</isSequenceNumberOfmaps_b>"#;
    let desk = Desk::new();
    desk.write("in/maps_1/MODS.xml", mods(LIND)).write("in/maps_1/RELS-EXT.rdf", rels_ext(parents));
    assert_has(
        &desk.ok(&["convert", "in", "--mapping", "linked", "--format", "ntriples"]),
        &[
            "maps:1/proxy/2 ore:proxyFor maps:1",
            "maps:1/proxy/2 ore:proxyIn maps:b",
            r#"maps:1/proxy/2 schema:position "9"^^xsd:integer"#,
        ],
    );
}

/// Two records that give one IRI to two people, and share a subject.
fn two_records(mapping: &str) -> Desk {
    let record = |name: &str| {
        mods(&format!(
            "<name valueURI='http://example.org/n'><namePart>{name}</namePart></name><subject><topic valueURI='http://example.org/s'>Fog</topic></subject>"
        ))
    };
    let desk = Desk::new();
    desk.write("in/maps_1.xml", record("Lind")).write("in/maps_2.xml", record("Okafor"));
    desk.ok(&["migrate", "in", "--mapping", mapping]);
    desk
}

#[test]
fn a_label_is_written_once_and_one_iri_keeps_both_its_headings() {
    for mapping in ["full", "linked"] {
        let desk = two_records(mapping);
        let exported = desk.ok(&["export", "--format", "ntriples"]);
        assert_has(
            &exported,
            &[
                r#"<http://example.org/s> rdfs:label "Fog""#,
                r#"<http://example.org/n> rdfs:label "Lind""#,
                r#"<http://example.org/n> rdfs:label "Okafor""#,
            ],
        );
        assert_eq!(desk.ok(&["convert", "in", "--mapping", mapping, "--format", "ntriples"]).stdout, exported.stdout);
        assert_eq!(desk.ok(&["export"]).stdout.matches("\"Fog\"").count(), 1);
    }
}

#[test]
fn queries_explain_and_the_platforms_see_labels_and_nodes() {
    let desk = two_records("linked");
    let query = "SELECT ?label { ?node rdfs:label 'Lind', ?label } ORDER BY ?label";
    assert_eq!(column(&desk.ok(&["query", query, "--format", "csv"]).rows(), "label"), ["Lind", "Okafor"]);
    assert!(desk.ok(&["explain", "maps:2"]).stdout.contains("→ rdfs:label \"Okafor\""));
    let rows = desk.ok(&["export", "--format", "bulkrax"]).rows();
    assert_eq!([column(&rows, "contributor_1"), column(&rows, "subject_1")], [["Lind", "Okafor"], ["Fog", "Fog"]]);
    assert!(!rows[0].contains_key("description_1"));
}

#[test]
fn the_platforms_get_both_headings_of_one_iri() {
    let name = |words: &str| format!("<name valueURI='http://example.org/n'><namePart>{words}</namePart></name>");
    let desk = desk_with(&[name("Lind"), name("Okafor")].concat());
    let rows = desk.ok(&["migrate", "maps_1.xml", "--mapping", "full", "--format", "bulkrax"]).rows();
    assert_eq!([&rows[0]["contributor_1"], &rows[0]["contributor_2"]], ["Lind", "Okafor"]);
}

#[test]
fn a_fix_that_removes_a_link_leaves_no_label_behind() {
    let desk = two_records("full");
    desk.write("fix.ru", "DELETE WHERE { ?record dcterms:subject ?subject }").ok(&["fix", "apply", "fix.ru"]);
    assert!(!desk.ok(&["export"]).stdout.contains("Fog"));
}

#[test]
fn a_withheld_record_gives_no_label_and_no_node() {
    let desk = Desk::new();
    desk.write("in/maps_1/MODS.xml", mods(LIND)).write("in/maps_2.xml", mods("<note>a</note>"));
    desk.write("in/maps_1/RELS-EXT.rdf", rels_ext("<isViewableByRole>staff</isViewableByRole>"));
    for command in ["convert", "migrate"] {
        let written = desk.ok(&[command, "in", "--mapping", "linked", "--format", "turtle"]).stdout;
        assert!(written.contains("maps:2") && !written.to_lowercase().contains("lind"), "{written}");
    }
}

#[test]
fn a_mapping_of_ones_own_makes_nodes() {
    let mapping = "[node.donor]\nclass = 'schema:Person'\n[node.gift]\nclass = 'schema:DonateAction'\nby = 'position'
        [[rule]]\nselect = 'extension/gift'\npredicate = 'dcterms:provenance'\ntext = ''\nnode = 'gift'
        [[rule]]\nabout = 'gift'\nselect = 'from'\npredicate = 'schema:agent'\nnode = 'donor'";
    let desk = desk_with("<extension><gift><from>Lind</from></gift></extension>");
    assert_eq!(
        triples(&convert(desk.write("own.toml", mapping), "own.toml").exits(0)),
        [
            "maps:1 dcterms:provenance maps:1/gift/1",
            "maps:1/gift/1 schema:agent donor/lind",
            "maps:1/gift/1 rdf:type schema:DonateAction",
            r#"maps:1/gift/1 rdfs:label "Gift: Lind""#,
            "donor/lind rdf:type schema:Person",
            r#"donor/lind rdfs:label "Lind""#,
        ]
    );
}

#[test]
fn a_node_that_describes_itself_without_end_meets_a_limit() {
    let rule = |about: &str, select: &str| {
        format!("[[rule]]\n{about}select = '{select}'\npredicate = 'skos:related'\nnode = 'a'\n")
    };
    let desk = desk_with("<note>a</note>");
    desk.write(
        "own.toml",
        format!("[node.a]\nclass = 'skos:Concept'\n{}{}", rule("", "note"), rule("about = 'a'\n", ".")),
    );
    desk.ok(&["migrate", "maps_1.xml", "--mapping", "own.toml"]);
    assert_eq!(column(&desk.report("findings"), "kind"), ["limit"]);
}

#[test]
fn what_a_rule_ignores_is_in_no_node() {
    let desk =
        desk_with("<identifier type='safe'>77</identifier><relatedItem><note>a</note><genre>b</genre></relatedItem>");
    desk.write("own.toml", "extends = 'linked'\n[[rule]]\nselect = 'identifier | relatedItem/genre'\nignore = 'local'");
    let written = convert(&desk, "own.toml").exits(0).stdout;
    assert!(written.contains("\"a\"") && !written.contains("\"77\"") && !written.contains("\"b\""), "{written}");
}

#[test]
fn a_main_entry_that_stands_twice_is_one_contribution() {
    let okafor = "<name><namePart>Okafor</namePart><description>A pilot</description></name>";
    let run = linked(&format!("{}{LIND}{okafor}", LIND.replace("<name ", "<name usage='primary' ")));
    assert_eq!(distinct(&run, "bibframe/contribution"), 2);
    assert_has(&run, &[r#"agent/okafor dcterms:description "A pilot""#]);
    assert!(!run.stdout.contains(r#"position> "3""#));
}

#[test]
fn an_invalid_identifier_of_a_name_is_only_said_to_be_so() {
    let name = "<name><namePart>Lind</namePart>
        <nameIdentifier type='orcid' invalid='yes'>0000-0000-0000-001X</nameIdentifier></name>";
    for mapping in ["full", "linked"] {
        let run = convert(&desk_with(name), mapping).exits(0);
        let words = "\"Cancelled or invalid identifier (orcid) of Lind: 0000-0000-0000-001X\"";
        assert!(run.stdout.contains(words), "{}", run.stdout);
        assert!(!run.stdout.contains("orcid.org") && !run.stdout.contains("terms/identifier"), "{}", run.stdout);
    }
}

#[test]
fn a_name_whose_first_script_is_left_blank_has_its_contribution() {
    let run = linked("<name altRepGroup='1'><namePart/></name><name altRepGroup='1'><namePart>Σοφία</namePart></name>");
    assert_eq!([distinct(&run, "terms/contributor"), distinct(&run, "bibframe/contribution")], [1, 1]);
}
