//! The words that `full` makes of names, titles, subjects and the rest.

use crate::support::desk::Desk;
use crate::support::triples::{assert_built_in, assert_statements, findings};

#[track_caller]
fn assert_texts(predicate: &str, elements: &str, expected: &[&str]) {
    let expected: Vec<_> = expected.iter().map(|text| format!("{predicate} \"{text}\"")).collect();
    assert_built_in("full", elements, &expected.iter().map(String::as_str).collect::<Vec<_>>());
}

/// `parts` are the type and text of each `namePart`.
fn name(kind: &str, parts: &[(&str, &str)]) -> String {
    let parts = parts.iter().map(|(kind, text)| format!("<namePart type='{kind}'>{text}</namePart>"));
    format!("<name type='{kind}'>{}</name>", parts.collect::<String>())
}

#[test]
fn a_name_has_any_number_of_parts_with_the_marks_that_each_takes() {
    for (kind, parts, heading) in [
        ("personal", &[("", "Eirik"), ("termsOfAddress", "IV, Earl of Skye")][..], "Eirik IV, Earl of Skye"),
        ("personal", &[("", "Lind, Per,"), ("termsOfAddress", "III,"), ("date", "1901-")], "Lind, Per, III, 1901-"),
        ("personal", &[("termsOfAddress", "(Pilot)"), ("", "Tam.")], "Tam (Pilot)"),
        ("personal", &[("", "Lind, P. J."), ("date", "1850-1920.")], "Lind, P. J., 1850-1920"),
        ("personal", &[("", "Lind, Per, 1850-1920"), ("date", "1850-1920")], "Lind, Per, 1850-1920"),
        ("personal", &[("given", "Per"), ("family", "Lind"), ("", "Per Lind")], "Lind, Per"),
        ("", &[("", "Lind, Per"), ("date", "1850-1920"), ("", "Swedish")], "Lind, Per, 1850-1920, Swedish"),
        (
            "corporate",
            &[("", "Skye."), ("", "Navy."), ("", "Fleet, 2nd."), ("", "Band, Inc.")],
            "Skye. Navy. Fleet, 2nd. Band, Inc.",
        ),
    ] {
        assert_texts("dcterms:contributor", &name(kind, parts), &[heading]);
    }
}

#[test]
fn a_title_or_a_role_alone_names_nobody() {
    let leftovers =
        "<name><namePart type='termsOfAddress'>Prof.</namePart><role><roleTerm>Editor</roleTerm></role></name>
        <part><detail type='issue'><caption>no.</caption><number/></detail></part>";
    assert_built_in("full", leftovers, &[]);
}

#[test]
fn the_main_entry_is_the_creator_and_no_contributor_as_well() {
    assert_built_in(
        "full",
        "<name usage='primary'><namePart>Lind</namePart></name><name><namePart>Lind.</namePart></name>
         <name>Okafor<role><roleTerm>Editor</roleTerm></role></name>",
        &[r#"dcterms:creator "Lind""#, r#"relators:edt "Okafor""#],
    );
}

#[test]
fn a_name_in_a_second_script_has_the_roles_of_the_first() {
    assert_built_in(
        "full",
        "<name altRepGroup='1'><namePart>Sofia</namePart><role><roleTerm>editor</roleTerm></role></name>
         <name altRepGroup='1' script='Grek'><namePart>Σοφία</namePart></name>",
        &[r#"relators:edt "Sofia""#, r#"relators:edt "Σοφία"@und-Grek"#],
    );
}

#[test]
fn an_orcid_is_the_iri_of_a_name_that_has_no_other() {
    let orcid = "<namePart>Lind</namePart><nameIdentifier type='ORCID'>0000-0000-0000-001x</nameIdentifier>";
    let (iri, label) = ("<https://orcid.org/0000-0000-0000-001X>", r#"rdfs:label "Lind""#);
    assert_built_in("full", &format!("<name>{orcid}</name>"), &[&format!("dcterms:contributor {iri}"), label]);
    assert_built_in(
        "full",
        &format!("<name valueURI='http://example.org/lind'>{orcid}</name>"),
        &["dcterms:contributor <http://example.org/lind>", label, &format!("schema:sameAs {iri}")],
    );
}

#[test]
fn a_record_with_any_title_has_a_main_one() {
    assert_built_in(
        "full",
        "<titleInfo><title/></titleInfo><titleInfo type='abbreviated'><title>Tid. tab</title></titleInfo>
         <titleInfo type='uniform'><title>Tide tables.</title></titleInfo>",
        &[r#"dcterms:title "Tide tables""#, r#"dcterms:alternative "Tid. tab""#],
    );
}

#[test]
fn a_title_has_its_parts_in_the_records_order_and_no_isbd_marks() {
    for (parts, title) in [
        (
            "<title>Log.</title><partName>Fog.</partName><partNumber>2,</partNumber><partName>Night /</partName>",
            "Log. Fog. 2, Night",
        ),
        ("<subTitle>a log /</subTitle><title>Fog :</title><nonSort>The </nonSort>", "The Fog: a log"),
        ("<title>Fog =</title><subTitle>Brume.</subTitle>", "Fog = Brume"),
        ("<nonSort>The</nonSort><title>The pier at Bath, Me.</title>", "The pier at Bath, Me."),
        ("<title>And then...</title>", "And then..."),
        ("<nonSort>ال</nonSort><title>ميناء</title>", "الميناء"),
        ("<nonSort>ה</nonSort><title>נמל</title>", "הנמל"),
        ("<title>Cafe\u{301}</title>", "Caf\u{e9}"),
    ] {
        assert_texts("dcterms:title", &format!("<titleInfo>{parts}</titleInfo>"), &[title]);
    }
}

#[test]
fn tags_and_sorting_marks_are_taken_out_with_a_finding() {
    for written in ["&lt;&lt;Der&gt;&gt; Kai", "&#x98;Der &#x9C;Kai", "Der &lt;i&gt;Kai&lt;/i&gt;", "Der <i>Kai</i>"] {
        let title = format!("<titleInfo><title>{written}</title></titleInfo>");
        assert_texts("dcterms:title", &title, &["Der Kai"]);
        assert_eq!(findings("text", &title).len(), 1);
    }
    let plain = "a < b, <b> and <ada@example.org>";
    assert_texts("dcterms:abstract", &format!("<abstract><![CDATA[{plain}]]></abstract>"), &[plain]);
}

#[test]
fn paragraphs_stay_and_so_does_the_address_of_a_link() {
    assert_texts("dcterms:abstract", "<abstract>a\n  b\n  \n  c</abstract>", &["a b\\n\\nc"]);
    assert_built_in(
        "full",
        "<note>&lt;p&gt;a &amp;amp; b&lt;/p&gt;&lt;p&gt;&lt;a href='http://example.org/c'&gt;c&lt;/a&gt;&lt;/p&gt;</note>",
        &[r#"dcterms:description "a & b\n\nc""#, "rdfs:seeAlso <http://example.org/c>"],
    );
}

#[test]
fn a_marc_title_is_kept_in_its_own_script_too() {
    let marc = r#"<record xmlns="http://www.loc.gov/MARC21/slim"><leader>00000nam a2200000 a 4500</leader>
        <controlfield tag="001">1</controlfield><datafield tag="245"><subfield code="a">Prichal.</subfield></datafield>
        <datafield tag="880"><subfield code="6">245-01/(N</subfield><subfield code="a">Причал /</subfield></datafield>
        <datafield tag="880"><subfield code="6">100-02/(N</subfield><subfield code="a">Линд</subfield></datafield></record>"#;
    let run = Desk::new().write("a.xml", marc).ok(&["convert", "a.xml", "--mapping", "full", "--format", "ntriples"]);
    assert_statements(
        &run,
        &[r#"dcterms:title "Prichal""#, r#"dcterms:title "Причал""#, "dcterms:type resourceTypes:txt"],
    );
}

#[test]
fn a_subject_is_one_heading_unless_each_part_ends_a_sentence() {
    let subject = |parts: &str| format!("<subject authority='lcsh'>{parts}</subject>");
    for (parts, headings) in [
        ("<topic>Piers.</topic><topic>Fog.</topic><topic>Lind, P.</topic>", &["Piers", "Fog", "Lind, P."][..]),
        ("<topic>Piers, etc.</topic><topic>History.</topic>", &["Piers, etc.--History"]),
        ("<topic>Piers--Maine</topic><topic>Fog--Maine</topic>", &["Piers--Maine", "Fog--Maine"]),
        (
            "<topic>Pilots</topic><name><namePart type='given'>Per</namePart><namePart type='family'>Lind</namePart></name>",
            &["Pilots--Lind, Per"],
        ),
        (
            "<name><namePart>Lind.</namePart></name><titleInfo><title>Logs.</title><partName>Fog.</partName></titleInfo>",
            &["Lind. Logs. Fog"],
        ),
    ] {
        assert_texts("dcterms:subject", &subject(parts), headings);
    }
}

#[test]
fn origin_and_extent_lose_their_isbd_marks_and_only_a_number_takes_a_unit() {
    assert_built_in(
        "full",
        "<originInfo><place><placeTerm>[Bath :</placeTerm></place><publisher>Tide Co.],</publisher></originInfo>
         <physicalDescription><extent>8 leaves ;</extent><extent unit='cm'>folio</extent></physicalDescription>
         <part><extent unit='lines'><total>14</total></extent></part>",
        &[
            r#"relators:pup "[Bath]""#,
            r#"dcterms:publisher "[Tide Co.]""#,
            r#"dcterms:extent "8 leaves""#,
            r#"dcterms:extent "folio""#,
            r#"dcterms:extent "14 lines""#,
        ],
    );
}

#[test]
fn a_code_that_marc_lacks_is_no_country() {
    let place =
        "<originInfo><place><placeTerm type='code' authority='marccountry'>zz9</placeTerm></place></originInfo>";
    assert_texts("skos:note", place, &["Place (marccountry): zz9"]);
    assert_eq!(findings("lookup", place).len(), 1);
}

#[test]
fn each_event_has_its_own_agents_and_the_scan_is_not_the_item() {
    assert_built_in(
        "full",
        "<originInfo eventType='manufacture'><publisher>Quay Print</publisher></originInfo>
         <originInfo eventType='distribution'><publisher>Quay Books</publisher></originInfo>
         <originInfo eventType='digitisation'><publisher>Port Library</publisher><dateIssued>2019</dateIssued></originInfo>",
        &[
            r#"relators:mfr "Quay Print""#,
            r#"relators:dst "Quay Books""#,
            r#"skos:note "Digitisation. Publisher: Port Library; Date issued: 2019""#,
        ],
    );
}

#[test]
fn the_language_of_a_summary_is_not_the_records() {
    assert_built_in(
        "full",
        "<language objectPart='text'><languageTerm>swe</languageTerm></language>
         <language objectPart='summary'><languageTerm>fin</languageTerm></language>",
        &["dcterms:language iso639-2:swe", r#"rdfs:label "Swedish""#, r#"skos:note "Language of summary: Finnish""#],
    );
}

#[test]
fn a_number_has_a_predicate_for_its_type_or_says_it_in_words() {
    assert_built_in(
        "full",
        "<identifier type='OCLC'>7</identifier><identifier type='barcode'>8</identifier>
         <classification authority='sudocs'>C 4</classification>",
        &[
            r#"bibo:oclcnum "7""#,
            r#"dcterms:identifier "7""#,
            r#"dcterms:identifier "barcode: 8""#,
            r#"bf:classification "sudocs: C 4""#,
        ],
    );
}

#[test]
fn a_related_item_has_one_note_that_names_each_detail() {
    assert_built_in(
        "full",
        "<relatedItem type='isPartOf'><titleInfo><title>Tides</title></titleInfo><language><languageTerm>swe</languageTerm></language>
           <identifier type='issn' invalid='yes'>1</identifier><identifier type='uri'>none</identifier>
           <relatedItem type='series'><titleInfo><title>Sea</title></titleInfo></relatedItem></relatedItem>",
        &[
            r#"dcterms:isPartOf "Tides""#,
            r#"skos:note "Is part of \"Tides\". Language: Swedish; Cancelled or invalid identifier (issn): 1; Identifier (uri): none; [Series \"Sea\"]""#,
        ],
    );
}

#[test]
fn a_thesis_has_its_degree_and_its_grantor() {
    assert_built_in(
        "full",
        "<extension><thesis><degree><name>Ph.D.</name><discipline>Tides</discipline><grantor>Port College</grantor></degree></thesis></extension>",
        &[r#"schema:inSupportOf "Ph.D.""#, r#"relators:dgg "Port College""#, r#"skos:note "Degree discipline: Tides""#],
    );
}

#[test]
fn one_page_is_not_pages() {
    assert_texts(
        "dcterms:extent",
        "<physicalDescription><extent unit='leaves'>1</extent></physicalDescription>",
        &["1 leaf"],
    );
    let part = "<part><extent unit='pages'><start>48</start><end>48</end></extent></part>";
    assert_texts("skos:note", part, &["Part: page 48"]);
}

#[test]
fn a_call_number_is_no_repository() {
    let location = "<location><physicalLocation displayLabel='Call number'>PC 65</physicalLocation></location>";
    assert_texts("bibo:locator", location, &["PC 65"]);
}

#[test]
fn several_addresses_in_one_link_and_a_viaf_link_with_a_bar_all_arrive() {
    assert_built_in(
        "full",
        "<abstract xlink:href='http://example.org/a.pdf; http://example.org/b.pdf'/>
         <name xlink:href='http://viaf.org/processed/DNB|1023'><role><roleTerm>attributed author</roleTerm></role></name>",
        &[
            "rdfs:seeAlso <http://example.org/a.pdf>",
            "rdfs:seeAlso <http://example.org/b.pdf>",
            "relators:att <http://viaf.org/processed/DNB%7C1023>",
        ],
    );
}

#[test]
fn a_whole_date_beside_its_encoded_year_is_a_date_with_or_without_a_full_stop() {
    assert_built_in(
        "full",
        "<originInfo><dateIssued encoding='marc'>1931</dateIssued><dateIssued>1931-01-25.</dateIssued></originInfo>",
        &[r#"dcterms:issued "1931"^^edtf:EDTF"#, r#"dcterms:issued "1931-01-25"^^edtf:EDTF"#],
    );
}

#[test]
fn a_name_that_is_repeated_without_its_role_keeps_its_orcid() {
    let name = |more: &str| format!("<name valueURI='http://example.org/lind'><namePart>Lind</namePart>{more}</name>");
    let names = [
        "<role><roleTerm>editor</roleTerm></role>",
        "<nameIdentifier type='orcid'>0000-0000-0000-001X</nameIdentifier>",
    ];
    assert_built_in(
        "full",
        &names.map(name).concat(),
        &[
            "relators:edt <http://example.org/lind>",
            r#"rdfs:label "Lind""#,
            "schema:sameAs <https://orcid.org/0000-0000-0000-001X>",
        ],
    );
}
