//! What a qualifier, a neighbour or a wrapper makes of an element, and what is said where nobody knows.

use crate::support::triples::{assert_built_in, findings};

#[track_caller]
fn assert_full(elements: &str, expected: &[&str]) {
    assert_built_in("full", elements, expected);
}

fn place(name: &str) -> String {
    format!("<place><placeTerm>{name}</placeTerm></place>")
}

#[test]
fn the_origin_of_a_scan_is_known_by_its_edition_its_capture_or_its_late_issue() {
    let book = "<originInfo><publisher>Reed</publisher><dateIssued>1790</dateIssued></originInfo>";
    for (scan, note) in [
        ("<publisher>Orm</publisher><edition>Digitale Ausg.</edition>", "Publisher: Orm; Edition: Digitale Ausg."),
        ("<publisher>Orm</publisher><dateCaptured>2011</dateCaptured>", "Publisher: Orm; Date captured: 2011"),
        (
            "<publisher>Fen Library</publisher><dateIssued>2011</dateIssued>",
            "Publisher: Fen Library; Date issued: 2011",
        ),
    ] {
        assert_full(
            &format!("{book}<originInfo>{scan}</originInfo>"),
            &[
                r#"dcterms:publisher "Reed""#,
                r#"dcterms:issued "1790"^^edtf:EDTF"#,
                &format!(r#"skos:note "Digitization. {note}""#),
            ],
        );
    }
    assert_full(
        "<originInfo><edition>Electronic edition</edition><dateIssued>2011</dateIssued></originInfo>",
        &[r#"bf:editionStatement "Electronic edition""#, r#"dcterms:issued "2011"^^edtf:EDTF"#],
    );
}

#[test]
fn a_library_is_the_publisher_only_of_what_it_can_have_published() {
    let origin = |dates: &str| format!("<originInfo><publisher>Fen College Library</publisher>{dates}</originInfo>");
    let (created, note) = (
        r#"dcterms:created "1890"^^edtf:EDTF"#,
        r#"skos:note "Publisher (perhaps only of the digital copy): Fen College Library""#,
    );
    assert_full(&origin("<dateCreated>1890</dateCreated>"), &[created, note]);
    assert_full(
        &origin("<dateCreated>1890</dateCreated><dateIssued>2014</dateIssued>"),
        &[created, note, r#"skos:note "Date issued: 2014""#],
    );
    assert_full(
        &origin("<dateIssued>1931</dateIssued>"),
        &[r#"dcterms:issued "1931"^^edtf:EDTF"#, r#"dcterms:publisher "Fen College Library""#],
    );
}

#[test]
fn a_place_is_that_of_the_event_beside_it_or_else_a_note() {
    let (lorn, created) = (place("Lorn"), r#"dcterms:created "1890"^^edtf:EDTF"#);
    assert_full(
        &format!("<originInfo>{lorn}<dateCreated>1890</dateCreated></originInfo>"),
        &[r#"relators:prp "Lorn""#, created],
    );
    assert_full(
        &format!("<originInfo>{lorn}</originInfo><originInfo><dateCreated>1890</dateCreated></originInfo>"),
        &[r#"relators:prp "Lorn""#, created],
    );
    assert_full(
        &format!("<originInfo>{lorn}<dateOther>1890</dateOther></originInfo>"),
        &[r#"skos:note "Place: Lorn""#, r#"dcterms:date "1890"^^edtf:EDTF"#],
    );
    assert_full(
        &format!("<originInfo eventType='excavation'>{lorn}</originInfo>"),
        &[r#"skos:note "Place (excavation): Lorn""#],
    );
    assert_full(
        &format!("<originInfo displayLabel='Printer'>{lorn}<publisher>Thole</publisher></originInfo>"),
        &[r#"relators:mfp "Lorn""#, r#"relators:prt "Thole""#],
    );
}

#[test]
fn a_date_with_a_type_is_never_a_bare_date() {
    assert_full(
        "<originInfo><dateOther type='available_from'>2015</dateOther><dateOther displayLabel='Date of creation'>1901</dateOther>
           <dateOther type='viva'>1999</dateOther><dateCreated displayLabel='Date digitized'>2012</dateCreated>
           <dateCaptured>2013</dateCaptured></originInfo>",
        &[
            r#"dcterms:available "2015"^^edtf:EDTF"#,
            r#"dcterms:created "1901"^^edtf:EDTF"#,
            r#"skos:note "Date (viva): 1999""#,
            r#"skos:note "Date digitized: 2012""#,
            r#"skos:note "Date captured: 2013""#,
        ],
    );
}

#[test]
fn a_date_is_no_surer_and_no_vaguer_than_its_record() {
    for (dates, expected) in [
        ("<dateIssued>bc12</dateIssued>", &[r#""bc12""#][..]),
        (
            "<dateIssued point='start'>850</dateIssued><dateIssued point='end'>901</dateIssued>",
            &[r#""0850/0901"^^edtf:EDTF"#],
        ),
        ("<dateIssued qualifier='inferred'>1803</dateIssued>", &[r#""1803"^^edtf:EDTF"#, r#""1803 (inferred)""#]),
        ("<dateIssued>after ca. 1900</dateIssued>", &[r#""1901~/.."^^edtf:EDTF"#, r#""after ca. 1900""#]),
        ("<dateIssued>circa Spring 1920</dateIssued>", &[r#""1920~"^^edtf:EDTF"#, r#""circa Spring 1920""#]),
    ] {
        let expected = Vec::from_iter(expected.iter().map(|object| format!("dcterms:issued {object}")));
        assert_full(&format!("<originInfo>{dates}</originInfo>"), &Vec::from_iter(expected.iter().map(String::as_str)));
    }
}

#[test]
fn a_placeholder_is_no_term() {
    assert_full(
        "<name><namePart>Unknown</namePart><role><roleTerm>photographer</roleTerm></role></name>
         <originInfo><place><placeTerm type='code' authority='marccountry'>xx</placeTerm></place><publisher>[s.n.]</publisher></originInfo>
         <subject><topic>n/a</topic></subject><subject><topic>&#x200B;</topic></subject>",
        &[r#"skos:note "Photographer: Unknown""#, r#"skos:note "Publisher: [s.n.]""#, r#"skos:note "Subject: n/a""#],
    );
}

#[test]
fn a_name_is_said_once_with_all_that_tells_who_it_is() {
    assert_full(
        "<name><namePart>Moor, Kai</namePart><displayForm>Kai Moor</displayForm>
           <role><roleTerm type='text'>Kirjoittaja</roleTerm></role><role><roleTerm type='code'>aut</roleTerm></role></name>
         <name><affiliation>Fen News</affiliation><role><roleTerm>photographer</roleTerm></role></name>
         <name displayLabel='Editor'><namePart>Abel, Tor</namePart><description>ORCID: 0000-0002-1694-233X</description></name>",
        &[
            r#"relators:aut "Moor, Kai""#,
            r#"relators:pht "Fen News""#,
            "relators:edt <https://orcid.org/0000-0002-1694-233X>",
            r#"rdfs:label "Abel, Tor""#,
        ],
    );
    let local = "<name authority='staff' xlink:href='km4'><namePart>Moor, Kai</namePart></name>";
    assert_full(local, &[r#"dcterms:contributor "Moor, Kai""#, r#"skos:note "Identifier (staff) of Moor, Kai: km4""#]);
    assert_eq!(findings("iri", local), [""; 0]);
}

#[test]
fn a_genre_in_a_subject_is_a_subdivision_or_a_note_and_never_a_subject() {
    assert_full(
        "<subject authority='campus'><topic>Eel farming</topic><genre>Degree programme</genre></subject>
         <subject><name authority='naf'><namePart>Moor, Kai</namePart></name><genre>Drama</genre></subject>
         <subject authority='lcsh'><topic>Weirs.</topic><topic>Moor Hall (Lorn)</topic><topic>Eels.</topic></subject>
         <subject><geographic>The Gilded Age (1870-1900)</geographic></subject>",
        &[
            r#"dcterms:subject "Eel farming""#,
            r#"skos:note "Degree programme: Eel farming""#,
            r#"dcterms:subject "Moor, Kai--Drama""#,
            r#"dcterms:subject "Weirs""#,
            r#"dcterms:subject "Moor Hall (Lorn)""#,
            r#"dcterms:subject "Eels""#,
            r#"dcterms:subject "The Gilded Age (1870-1900)""#,
        ],
    );
}

#[test]
fn only_the_items_own_address_shows_it() {
    assert_full(
        "<location><url displayLabel='Full text'>http://fen.example/1</url><url displayLabel='Rehearsal'>http://fen.example/2</url>
           <url>http://fen.example/1/manifest.json</url></location>
         <relatedItem type='constituent'><location><url note='Thumbnail'>http://fen.example/1.jpg</url></location></relatedItem>",
        &[
            "edm:isShownAt <http://fen.example/1>",
            "rdfs:seeAlso <http://fen.example/2>",
            r#"rdfs:label "Rehearsal""#,
            "rdfs:seeAlso <http://fen.example/1/manifest.json>",
            "edm:preview <http://fen.example/1.jpg>",
            r#"rdfs:label "Thumbnail""#,
        ],
    );
}

#[test]
fn a_location_is_a_repository_only_if_nothing_says_otherwise() {
    assert_full(
        "<location><physicalLocation>Fen Library</physicalLocation><physicalLocation authority='marcorg'>XxFL</physicalLocation></location>
         <location><physicalLocation>Box 4</physicalLocation><physicalLocation displayLabel='Findspot'>Lorn</physicalLocation></location>",
        &[
            r#"relators:rps "Fen Library""#,
            r#"skos:note "Code (marcorg) of Fen Library: XxFL""#,
            r#"bibo:locator "Box 4""#,
            r#"skos:note "Findspot: Lorn""#,
        ],
    );
}

#[test]
fn words_are_the_label_of_a_rights_link_only_if_they_name_it() {
    let licence = "http://creativecommons.org/licenses/by/4.0/";
    assert_full(
        "<accessCondition type='restrictionOnAccess' xlink:href='http://fen.example/open'>Open to all</accessCondition>",
        &["dcterms:accessRights <http://fen.example/open>", r#"rdfs:label "Open to all""#],
    );
    assert_full(
        &format!(
            "<accessCondition xlink:type='simple' xlink:href='{licence}'>© 2019 Kai Moor, CC BY 4.0</accessCondition>"
        ),
        &[&format!("dcterms:rights <{licence}>"), r#"dcterms:rights "© 2019 Kai Moor, CC BY 4.0""#],
    );
    assert_full(
        &format!("<accessCondition type='metadata' xlink:href='{licence}'>CC BY</accessCondition>"),
        &[&format!(r#"dcterms:rights "Rights (metadata): CC BY <{licence}>""#)],
    );
}

#[test]
fn an_edition_or_extent_keeps_the_full_stop_of_any_abbreviation() {
    assert_full(
        "<originInfo><edition>3. kiad.</edition></originInfo><physicalDescription><extent>88s.</extent><extent>2 maps.</extent></physicalDescription>",
        &[r#"bf:editionStatement "3. kiad.""#, r#"dcterms:extent "88s.""#, r#"dcterms:extent "2 maps""#],
    );
}

#[test]
fn an_lc_number_has_one_iri_and_must_fit_its_scheme() {
    let name = |iri: &str| format!("<name valueURI='{iri}'/>");
    assert_full(
        &["https://lccn.loc.gov/no2000001", "info:lc/authorities/names/no2000001"].map(name).concat(),
        &["dcterms:contributor <http://id.loc.gov/authorities/names/no2000001>"],
    );
    let subject = "<subject valueURI='http://id.loc.gov/authorities/subjects/gf2000001'><topic>Eels</topic></subject>";
    assert_full(subject, &[r#"dcterms:subject "Eels""#]);
    assert_eq!(findings("iri", subject).len(), 1);
}

#[test]
fn a_part_borrows_the_title_of_its_host_and_leaves_the_host_its_place() {
    assert_full(
        "<part><detail type='volume'><number>4</number></detail></part>
         <relatedItem type='host'><titleInfo><title>Tides</title></titleInfo></relatedItem>",
        &[r#"dcterms:bibliographicCitation "Tides, volume 4""#, r#"dcterms:isPartOf "Tides""#],
    );
}

#[test]
fn a_key_of_the_article_or_its_issue_is_not_the_journals() {
    assert_full(
        "<relatedItem type='host'><titleInfo><title>Tides</title></titleInfo><part><text>no. 4</text></part>
         <identifier type='bibtex'>vale1931</identifier><identifier type='oclc'>99000011</identifier>
         <identifier type='local'>99000011-4</identifier></relatedItem>",
        &[
            r#"dcterms:bibliographicCitation "Tides, no. 4""#,
            r#"dcterms:isPartOf "Tides""#,
            r#"skos:note "Identifier of a part of its host (bibtex): vale1931""#,
            r#"skos:note "Identifier of a part of its host (local): 99000011-4""#,
            r#"skos:note "Host \"Tides\". Identifier (oclc): 99000011""#,
        ],
    );
}

#[test]
fn a_code_a_town_and_a_front_page_beside_a_repository_are_no_second_one_and_not_the_item() {
    assert_full(
        "<location><physicalLocation>FnL</physicalLocation><physicalLocation>Lowmarsh</physicalLocation>
         <physicalLocation>Fen Library</physicalLocation><url>https://fen.example/</url></location>",
        &[
            r#"relators:rps "Fen Library""#,
            r#"skos:note "Code of Fen Library: FnL""#,
            r#"skos:note "Location: Lowmarsh""#,
            "rdfs:seeAlso <https://fen.example/>",
        ],
    );
    assert_full("<location><url>https://weir.example/</url></location>", &["edm:isShownAt <https://weir.example/>"]);
}

#[test]
fn an_article_without_a_date_has_that_of_its_issue_and_a_part_without_a_host_is_no_citation() {
    let host = "<relatedItem type='host'><titleInfo><title>Tides</title></titleInfo>
        <originInfo><dateIssued>1931</dateIssued></originInfo><part><detail type='issue'><number>4</number></detail></part></relatedItem>";
    let cited = [r#"dcterms:bibliographicCitation "Tides, issue 4, 1931""#, r#"dcterms:isPartOf "Tides""#];
    assert_full(host, &[cited[0], cited[1], r#"dcterms:issued "1931"^^edtf:EDTF"#]);
    assert_full(
        &format!("{host}<originInfo><dateIssued>1932</dateIssued></originInfo>"),
        &[cited[0], cited[1], r#"dcterms:issued "1932"^^edtf:EDTF"#],
    );
    assert_full("<part><text>No. 6</text></part>", &[r#"skos:note "Part: No. 6""#]);
}

#[test]
fn a_heading_gives_no_place_of_keeping_and_takes_no_link_that_another_has_too() {
    assert_full(
        "<subject authority='lcsh'><topic>Manuscripts, Latin</topic><geographic>Lorn</geographic></subject>",
        &[r#"dcterms:subject "Manuscripts, Latin--Lorn""#],
    );
    let linked = |topic| {
        format!("<subject xlink:href='https://fen.example/7'><topic>{topic}</topic><topic>Models</topic></subject>")
    };
    assert_full(
        &(linked("Winds") + &linked("Tides")),
        &[r#"dcterms:subject "Winds--Models""#, r#"dcterms:subject "Tides--Models""#],
    );
}

#[test]
fn an_extent_names_its_part_a_reference_is_its_note_and_a_query_may_have_a_space() {
    let part = |what, size| {
        format!("<physicalDescription><note type='content'>{what}</note><extent>{size}</extent></physicalDescription>")
    };
    assert_full(
        &(part("Tape", "1 hour") + &part("Transcript", "9 leaves")),
        &[r#"dcterms:extent "Tape: 1 hour""#, r#"dcterms:extent "Transcript: 9 leaves""#],
    );
    assert_full(
        "<relatedItem type='isReferencedBy'><note>Orm B-52</note></relatedItem>",
        &[r#"dcterms:isReferencedBy "Orm B-52""#],
    );
    assert_full(
        "<location><url>https://fen.example/read?book=II Tides</url></location>",
        &["edm:isShownAt <https://fen.example/read?book=II%20Tides>"],
    );
}
