//! What `--mapping full` makes of each MODS element.

use crate::support::desk::{Desk, project};
use crate::support::islandora::Object;
use crate::support::triples::{assert_built_in, assert_statements, statements};

#[track_caller]
fn assert_full(elements: &str, expected: &[&str]) {
    assert_built_in("full", elements, expected);
}

#[test]
fn a_title_is_joined_from_its_parts() {
    assert_full(
        r#"<titleInfo><nonSort>The</nonSort><title>harbour</title><subTitle>a survey</subTitle>
             <partNumber>Part 2</partNumber><partName>Piers</partName></titleInfo>
           <titleInfo type="translated"><nonSort>L'</nonSort><title>estuaire</title></titleInfo>"#,
        &[r#"dcterms:title "The harbour: a survey. Part 2. Piers""#, r#"dcterms:alternative "L'estuaire""#],
    );
}

#[test]
fn marc_and_untl_records_give_their_titles() {
    let desk = Desk::new();
    let marc = r#"<record xmlns="http://www.loc.gov/MARC21/slim"><leader>00000nam a2200000 a 4500</leader>
        <controlfield tag="001">1</controlfield><datafield tag="245"><subfield code="a">Tides :</subfield>
        <subfield code="b">a table /</subfield><subfield code="c">by Ada Okafor.</subfield></datafield></record>"#;
    let untl = r#"<metadata><title qualifier="officialtitle">Piers</title><title qualifier="addedtitle">Jetties</title>
        <resourceType>text</resourceType></metadata>"#;
    let convert = |record| {
        desk.write("record.xml", record).ok(&["convert", "record.xml", "--mapping", "full", "--format", "ntriples"])
    };
    let text = "dcterms:type resourceTypes:txt";
    assert_statements(&convert(marc), &[r#"dcterms:title "Tides : a table""#, text]);
    assert_statements(&convert(untl), &[r#"dcterms:title "Piers""#, r#"dcterms:alternative "Jetties""#, text]);
}

#[test]
fn a_role_is_found_by_uri_code_or_text() {
    assert_full(
        r#"<name><namePart>A</namePart><role><roleTerm valueURI="http://id.loc.gov/vocabulary/relators/pht"/></role></name>
           <name><namePart>B</namePart><role><roleTerm type="code">aut</roleTerm></role>
             <role><roleTerm type="text">illustrator.</roleTerm></role></name>
           <name valueURI="http://example.org/c"><namePart>C</namePart></name>"#,
        &[
            r#"relators:pht "A""#,
            r#"relators:aut "B""#,
            r#"relators:ill "B""#,
            "dcterms:contributor <http://example.org/c>",
            r#"rdfs:label "C""#,
        ],
    );
}

#[test]
fn a_local_role_makes_a_contributor_and_is_kept_in_a_note() {
    assert_full(
        "<name><namePart>A</namePart><role><roleTerm>Tea maker</roleTerm></role></name>",
        &[r#"dcterms:contributor "A""#, r#"skos:note "Role of A: Tea maker""#],
    );
}

#[test]
fn a_name_is_joined_as_a_heading() {
    assert_full(
        r#"<name><namePart type="given">Ada</namePart><namePart type="given">N.</namePart>
             <namePart type="family">Okafor</namePart><namePart type="date">1901-1980</namePart></name>
           <name type="corporate"><namePart>Port Trust.</namePart><namePart>Survey Office</namePart></name>
           <name><namePart>Ames</namePart><namePart type="given">Jo</namePart><role>Author</role></name>
           <name><displayForm>Old Tom</displayForm></name>
           <name><namePart>Lind, Per</namePart><affiliation>Pilots' Guild</affiliation></name>"#,
        &[
            r#"dcterms:contributor "Okafor, Ada N., 1901-1980""#,
            r#"dcterms:contributor "Port Trust. Survey Office""#,
            r#"relators:aut "Ames, Jo""#,
            r#"dcterms:contributor "Old Tom""#,
            r#"dcterms:contributor "Lind, Per""#,
            r#"skos:note "Affiliation of Lind, Per: Pilots' Guild""#,
        ],
    );
}

#[test]
fn origin_gives_places_publishers_and_agents() {
    assert_full(
        r#"<originInfo><place><placeTerm type="code" authority="marccountry">meu</placeTerm>
             <placeTerm type="text">Portland</placeTerm></place><publisher>Tide Press</publisher>
             <edition>2nd ed.</edition><issuance>serial</issuance><frequency>Annual</frequency></originInfo>
           <originInfo eventType="manufacture"><place><placeTerm>Bath</placeTerm></place>
             <agent><namePart>Lind</namePart><role><roleTerm>printer</roleTerm></role></agent></originInfo>"#,
        &[
            "relators:pup <http://id.loc.gov/vocabulary/countries/meu>",
            r#"relators:pup "Portland""#,
            r#"rdfs:label "Maine""#,
            r#"dcterms:publisher "Tide Press""#,
            r#"bf:editionStatement "2nd ed.""#,
            r#"bf:issuance "serial""#,
            r#"bf:frequency "Annual""#,
            r#"relators:mfp "Bath""#,
            r#"relators:prt "Lind""#,
        ],
    );
}

#[test]
fn a_language_is_an_iso_639_2_iri_from_any_code_or_its_name() {
    let terms =
        ["fra", "de", "Welsh", "wel", "Dockside cant"].map(|term| format!("<languageTerm>{term}</languageTerm>"));
    assert_full(
        &format!("<language>{}</language>", terms.concat()),
        &[
            "dcterms:language iso639-2:fre",
            "dcterms:language iso639-2:ger",
            "dcterms:language iso639-2:wel",
            r#"rdfs:label "French""#,
            r#"rdfs:label "German""#,
            r#"rdfs:label "Welsh""#,
            r#"dcterms:language "Dockside cant""#,
        ],
    );
}

#[test]
fn genre_and_physical_description_leave_the_resource_type_alone() {
    assert_full(
        r#"<typeOfResource>cartographic</typeOfResource><genre>text</genre>
           <physicalDescription><form valueURI="http://example.org/ink">ink</form><extent unit="sheets">4</extent>
             <internetMediaType>image/tiff</internetMediaType><digitalOrigin>born digital</digitalOrigin>
             <note type="condition">Torn</note></physicalDescription>"#,
        &[
            "dcterms:type resourceTypes:car",
            r#"edm:hasType "text""#,
            "dcterms:medium <http://example.org/ink>",
            r#"rdfs:label "ink""#,
            r#"dcterms:extent "4 sheets""#,
            r#"dcterms:format "image/tiff""#,
            r#"skos:note "Digital origin: born digital""#,
            r#"dcterms:description "condition: Torn""#,
        ],
    );
}

#[test]
fn abstracts_and_notes_keep_their_text() {
    assert_full(
        r#"<abstract xlink:href="http://example.org/more">A  "short"
             one</abstract><tableOfContents>a -- b</tableOfContents><targetAudience>adult</targetAudience>
           <note>c</note><note type="x" displayLabel="Verso">d</note><note type="ownership">e</note>"#,
        &[
            r#"dcterms:abstract "A \"short\" one""#,
            "rdfs:seeAlso <http://example.org/more>",
            r#"dcterms:tableOfContents "a -- b""#,
            r#"dcterms:audience "adult""#,
            r#"dcterms:description "c""#,
            r#"dcterms:description "Verso: d""#,
            r#"dcterms:provenance "e""#,
        ],
    );
}

#[test]
fn a_subject_of_one_part_has_its_uri_wherever_that_stands() {
    assert_full(
        r#"<subject valueURI="http://example.org/1"><topic>a</topic><geographic/><temporal> </temporal></subject>
           <subject><name valueURI="http://example.org/2"><namePart>b</namePart></name></subject>
           <subject valueURI="http://example.org/3"><topic/><geographic>c</geographic>
             <cartographics><coordinates>43.6, -70.2</coordinates><scale>1:500</scale></cartographics></subject>
           <subject valueURI="http://example.org/4"/>"#,
        &[
            "dcterms:subject <http://example.org/1>",
            "dcterms:subject <http://example.org/2>",
            "dcterms:spatial <http://example.org/3>",
            r#"dwc:verbatimCoordinates "43.6, -70.2""#,
            r#"skos:note "Scale: 1:500""#,
            "dcterms:subject <http://example.org/4>",
            r#"rdfs:label "a""#,
            r#"rdfs:label "b""#,
            r#"rdfs:label "c""#,
        ],
    );
}

#[test]
fn the_uri_of_a_heading_is_never_given_to_one_of_its_parts() {
    assert_full(
        r#"<subject valueURI="http://example.org/whole"><geographic>Maine</geographic>
             <topic valueURI="http://example.org/part">History</topic><temporal>19th century</temporal></subject>"#,
        &[
            "dcterms:subject <http://example.org/whole>",
            "dcterms:subject <http://example.org/part>",
            r#"rdfs:label "History""#,
            r#"rdfs:label "Maine--History--19th century""#,
            r#"dcterms:spatial "Maine""#,
            r#"dcterms:temporal "19th century""#,
        ],
    );
}

#[test]
fn parts_under_an_authority_are_one_heading_and_others_are_separate_terms() {
    assert_full(
        r#"<subject authority="lcsh"><topic>Piers</topic><geographic>Maine</geographic><genre>Maps</genre></subject>
           <subject authority="lcsh"><name><namePart>Lind, Per</namePart><namePart type="date">1850-1920</namePart></name>
             <topic>Travel</topic></subject>
           <subject><topic>fog</topic><occupation>pilots</occupation><name><namePart>Old Tom</namePart></name></subject>"#,
        &[
            r#"dcterms:subject "Piers--Maine--Maps""#,
            r#"dcterms:spatial "Maine""#,
            r#"dcterms:subject "Lind, Per, 1850-1920--Travel""#,
            r#"dcterms:subject "fog""#,
            r#"dcterms:subject "pilots""#,
            r#"dcterms:subject "Old Tom""#,
        ],
    );
}

#[test]
fn a_name_in_a_heading_is_joined_and_two_names_are_never_one_heading() {
    assert_full(
        r#"<subject authority="lcsh"><name><namePart>Port Trust</namePart><namePart>Survey Office</namePart></name>
             <titleInfo><nonSort>The</nonSort><title>log</title></titleInfo><topic>Indexes</topic></subject>
           <subject authority="naf"><name><namePart>Lind</namePart></name><name><namePart>Okafor</namePart></name></subject>"#,
        &[
            r#"dcterms:subject "Port Trust. Survey Office. The log--Indexes""#,
            r#"dcterms:subject "Lind""#,
            r#"dcterms:subject "Okafor""#,
        ],
    );
}

#[test]
fn a_title_in_a_heading_is_joined_as_a_title() {
    assert_full(
        r#"<subject authority="lcsh"><titleInfo><nonSort>The</nonSort><title>log</title><partName>Fog</partName></titleInfo>
             <topic>Indexes</topic></subject>"#,
        &[r#"dcterms:subject "The log. Fog--Indexes""#],
    );
}

#[test]
fn a_span_of_time_is_no_heading_and_a_city_keeps_its_uri() {
    assert_full(
        r#"<subject authority="local"><temporal point="start">1900</temporal><temporal point="end">1910</temporal></subject>
           <subject><hierarchicalGeographic><country>Canada</country><city valueURI="http://example.org/digby">Digby</city>
             </hierarchicalGeographic></subject>"#,
        &[
            r#"dcterms:temporal "1900/1910"^^edtf:EDTF"#,
            r#"dcterms:spatial "Canada--Digby""#,
            "dcterms:spatial <http://example.org/digby>",
            r#"rdfs:label "Digby""#,
        ],
    );
}

#[test]
fn what_a_record_says_twice_is_not_doubled_within_one_value() {
    assert_full(
        r#"<name><namePart>Lind, Per</namePart><namePart type="given">Per</namePart></name>
           <physicalDescription><extent unit="pages">12 pages</extent></physicalDescription>"#,
        &[r#"dcterms:contributor "Lind, Per""#, r#"dcterms:extent "12 pages""#],
    );
}

#[test]
fn a_link_is_kept_beside_a_text_that_it_cannot_replace() {
    assert_full(
        r#"<titleInfo valueURI="http://example.org/work"><title>Why?</title><partName>Fog</partName></titleInfo>
           <abstract altFormat="http://example.org/a.html">a</abstract>
           <originInfo><place><placeIdentifier>http://example.org/digby</placeIdentifier></place></originInfo>"#,
        &[
            r#"dcterms:title "Why? Fog""#,
            "rdfs:seeAlso <http://example.org/work>",
            r#"dcterms:abstract "a""#,
            "rdfs:seeAlso <http://example.org/a.html>",
            "relators:pup <http://example.org/digby>",
        ],
    );
}

#[test]
fn a_hierarchy_of_places_is_one_place() {
    assert_full(
        "<subject><hierarchicalGeographic><country>Canada</country><province/><city>Digby</city>
         </hierarchicalGeographic></subject>",
        &[r#"dcterms:spatial "Canada--Digby""#],
    );
}

#[test]
fn an_identifier_keeps_its_scheme_and_an_invalid_one_is_only_a_note() {
    assert_full(
        r#"<identifier type="local">m-1</identifier><identifier type="ISBN">0000000019</identifier>
           <identifier type="isbn" invalid="yes">12</identifier><classification authority="lcc">G3730</classification>"#,
        &[
            r#"dcterms:identifier "m-1""#,
            r#"dcterms:identifier "0000000019""#,
            r#"identifiers:isbn "0000000019""#,
            r#"skos:note "Cancelled or invalid identifier (isbn): 12""#,
            r#"identifiers:local "m-1""#,
            r#"classSchemes:lcc "G3730""#,
            r#"bf:classification "G3730""#,
        ],
    );
}

#[test]
fn the_type_of_a_related_item_picks_its_predicate() {
    assert_full(
        r#"<relatedItem type="host"><titleInfo><title>Port papers</title></titleInfo><identifier>MS 4</identifier>
             <location><url>http://example.org/ms4</url></location></relatedItem>
           <relatedItem type="otherFormat" xlink:href="http://example.org/film"/>
           <relatedItem><titleInfo><title>Tides</title></titleInfo></relatedItem>"#,
        &[
            r#"rdfs:label "Port papers""#,
            r#"skos:note "Host \"Port papers\" (http://example.org/ms4). Identifier: MS 4""#,
            "dcterms:isPartOf <http://example.org/ms4>",
            "dcterms:hasFormat <http://example.org/film>",
            r#"dcterms:relation "Tides""#,
        ],
    );
}

#[test]
fn what_describes_a_related_item_is_never_said_of_the_record() {
    assert_full(
        r#"<relatedItem type="constituent"><titleInfo><title>Shanty</title></titleInfo>
             <name><namePart>Lind</namePart><role><roleTerm>composer</roleTerm></role></name>
             <typeOfResource>notated music</typeOfResource></relatedItem>"#,
        &[
            r#"dcterms:hasPart "Shanty""#,
            r#"skos:note "Constituent \"Shanty\". Composer: Lind; Type of resource: notated music""#,
        ],
    );
}

#[test]
fn the_place_within_a_host_is_a_citation() {
    assert_full(
        r#"<relatedItem type="host"><titleInfo><title>Harbour Notes</title></titleInfo><part>
             <detail type="volume"><number>4</number></detail>
             <detail type="issue"><number>2</number><caption>no.</caption></detail>
             <extent unit="pages"><start>17</start><end>21</end></extent><date>1931</date></part></relatedItem>"#,
        &[
            r#"dcterms:isPartOf "Harbour Notes""#,
            r#"dcterms:bibliographicCitation "Harbour Notes, volume 4, no. 2, pages 17-21, 1931""#,
        ],
    );
}

#[test]
fn locations_and_holdings_are_kept_with_their_foreign_xml() {
    assert_full(
        r#"<location><physicalLocation>Port Library</physicalLocation>
             <url>http://example.org/1</url><url access="preview">http://example.org/1.jpg</url>
             <holdingSimple><copyInformation><subLocation>Vault</subLocation><shelfLocator>Box 2</shelfLocator>
               <note>Lacks cover</note></copyInformation></holdingSimple>
             <holdingExternal><h:holding xmlns:h="urn:example:holdings"><h:address><h:text>Quay 1</h:text>
               <h:text>Digby</h:text></h:address></h:holding></holdingExternal></location>"#,
        &[
            r#"relators:rps "Port Library""#,
            "edm:isShownAt <http://example.org/1>",
            "edm:preview <http://example.org/1.jpg>",
            r#"schema:itemLocation "Vault""#,
            r#"bibo:locator "Box 2""#,
            r#"skos:note "Holdings: Lacks cover""#,
            r#"skos:note "Holdings: Quay 1; Digby""#,
        ],
    );
}

#[test]
fn rights_keep_both_their_link_and_their_wording() {
    assert_full(
        r#"<accessCondition xlink:href="http://rightsstatements.org/vocab/InC/1.0/">Ask the Trust</accessCondition>
           <accessCondition> http://example.org/terms </accessCondition>
           <accessCondition type="restriction on access">Reading room only</accessCondition>"#,
        &[
            "dcterms:rights <http://rightsstatements.org/vocab/InC/1.0/>",
            r#"dcterms:rights "Ask the Trust""#,
            "dcterms:rights <http://example.org/terms>",
            r#"dcterms:accessRights "Reading room only""#,
        ],
    );
}

#[test]
fn a_blank_ingest_form_gives_nothing() {
    assert_full(
        r#"<titleInfo><title/><subTitle> </subTitle></titleInfo>
           <name type="personal" valueURI=""><namePart/><role><roleTerm>creator</roleTerm></role><affiliation/></name>
           <originInfo><dateIssued encoding="w3cdtf" point="start"/><publisher/>
             <place><placeTerm type="code" authority="marccountry"/></place></originInfo>
           <language><languageTerm type="code"/></language><genre valueURI=""/><note type="admin"/><abstract/>
           <physicalDescription><extent unit="pages"/><digitalOrigin/></physicalDescription>
           <subject authority="lcsh"><topic/><geographic/><name><namePart/></name>
             <hierarchicalGeographic><city/></hierarchicalGeographic><cartographics><scale/></cartographics></subject>
           <identifier type="isbn" invalid="yes"/><identifier type="doi"/><accessCondition xlink:href=""/>
           <relatedItem type="host"><titleInfo><title/></titleInfo><note/>
             <part><detail type="volume"><number/></detail><extent unit="pages"><start/></extent></part></relatedItem>
           <location><url/><holdingSimple><copyInformation><note/></copyInformation></holdingSimple></location>"#,
        &[],
    );
}

#[test]
fn blank_fields_beside_filled_ones_give_nothing() {
    assert_full(
        r#"<name><namePart>Lind</namePart><affiliation/><role><roleTerm/></role></name>
           <relatedItem type="host"><titleInfo><title>Tides</title></titleInfo><note/><location><url/></location>
             <part><detail type="volume"><number/></detail><date/></part></relatedItem>"#,
        &[r#"dcterms:contributor "Lind""#, r#"dcterms:isPartOf "Tides""#],
    );
}

#[test]
fn rels_ext_gives_membership_parents_and_order() {
    let desk = Desk::new();
    let convert = |object: Object| {
        let folder = crate::support::islandora::spelled(&object.pid);
        desk.write(&format!("{folder}/MODS.xml"), object.mods.as_ref().unwrap());
        desk.write(&format!("{folder}/RELS-EXT.rdf"), object.rels_ext());
        desk.ok(&["convert", &folder, "--mapping", "full", "--format", "ntriples"])
    };
    assert_statements(
        &convert(Object::new("maps:1").within("maps:all")),
        &[r#"dcterms:title "Title of maps:1""#, "pcdm:memberOf objects:maps:all"],
    );
    assert_statements(
        &convert(Object::page("maps:2", "maps:1", "7")),
        &[r#"dcterms:title "Title of maps:2""#, "pcdm:memberOf objects:maps:1", r#"schema:position "7"^^xsd:integer"#],
    );
}

#[test]
fn full_gives_the_same_resource_types_as_the_default_mapping() {
    let repository = project("examples/repository");
    let convert = |mapping| Desk::new().run(&["convert", &repository, "--mapping", mapping, "--format", "ntriples"]);
    let (types, mut full) = (statements(&convert("types")), statements(&convert("full")));
    full.retain(|statement| statement.starts_with("dcterms:type "));
    assert!(!types.is_empty());
    assert_eq!(full, types);
}

#[test]
fn paragraphs_of_pasted_html_are_not_glued_together() {
    assert_full(
        "<abstract>Two<p>old <b>m</b>aps</p><p>of<br/>harbours</p></abstract>",
        &[r#"dcterms:abstract "Two\n\nold maps\n\nof harbours""#],
    );
}
