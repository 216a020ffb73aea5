//! Dates, IRIs and language tags under `--mapping full`, sound and faulty.

use crate::support::triples::{assert_built_in, findings};

fn origin(dates: &[(&str, &str)]) -> String {
    let date = |(attributes, text): &(&str, &str)| format!("<dateCreated {attributes}>{text}</dateCreated>");
    format!("<originInfo>{}</originInfo>", dates.iter().map(date).collect::<String>())
}

/// `dates` are the attributes and text of each `dateCreated`.
#[track_caller]
fn assert_dates(dates: &[(&str, &str)], edtf: &[&str], plain: &[&str]) {
    let edtf = edtf.iter().map(|date| format!("dcterms:created \"{date}\"^^edtf:EDTF"));
    let expected: Vec<_> = edtf.chain(plain.iter().map(|date| format!("dcterms:created \"{date}\""))).collect();
    assert_built_in("full", &origin(dates), &expected.iter().map(String::as_str).collect::<Vec<_>>());
}

#[test]
fn each_kind_of_date_has_its_predicate() {
    for (element, predicate) in [
        ("dateIssued", "issued"),
        ("copyrightDate", "dateCopyrighted"),
        ("dateModified", "modified"),
        ("dateValid", "valid"),
        ("dateOther", "date"),
    ] {
        let record = format!("<originInfo><{element}>1931</{element}></originInfo>");
        assert_built_in("full", &record, &[&format!("dcterms:{predicate} \"1931\"^^edtf:EDTF")]);
    }
}

#[test]
fn each_encoding_becomes_edtf() {
    assert_dates(
        &[
            ("encoding='w3cdtf'", "1932-02-29"),
            ("encoding='iso8601'", "19310504"),
            ("encoding='iso8601'", "19310504120130"),
            ("encoding='marc'", "19uu"),
            ("encoding='edtf'", "1931-21"),
        ],
        &["1932-02-29", "1931-05-04", "1931-05-04T12:01:30", "19XX", "1931-21"],
        &[],
    );
}

#[test]
fn a_range_is_one_value_with_the_qualifier_of_each_end() {
    let (start, end) = ("encoding='edtf' point='start'", "encoding='edtf' point='end'");
    assert_dates(
        &[(&format!("{start} qualifier='approximate'"), "1930"), (&format!("{end} qualifier='questionable'"), "1935")],
        &["1930~/1935?"],
        &[],
    );
    assert_dates(&[(start, "1930"), (end, "1931"), (start, "1940"), (end, "1941")], &["1930/1931", "1940/1941"], &[]);
    assert_dates(&[(start, "1930")], &["1930/"], &[]);
    assert_dates(&[(end, "1935")], &["/1935"], &[]);
    assert_dates(
        &[("encoding='marc' point='start'", "1930"), ("encoding='marc' point='end'", "9999")],
        &["1930/.."],
        &[],
    );
}

#[test]
fn the_ends_of_a_range_find_each_other_in_any_order() {
    let (start, end) = ("encoding='w3cdtf' point='start'", "encoding='w3cdtf' point='end'");
    assert_dates(&[(end, "1935"), (start, "1930")], &["1930/1935"], &[]);
    assert_dates(&[(start, "1920"), (start, "1940"), (end, "1950")], &["1920/", "1940/1950"], &[]);
    assert_dates(&[(end, "1920"), (start, "1940"), (end, "1950")], &["/1920", "1940/1950"], &[]);
    assert_dates(&[(start, "1920"), (start, "1940"), (end, "1930"), (end, "1950")], &["1920/1930", "1940/1950"], &[]);
    assert_dates(&[("encoding='iso8601'", "19300101/19351231")], &["1930-01-01/1935-12-31"], &[]);
}

#[test]
fn no_date_is_made_of_a_placeholder_and_no_season_of_two_years() {
    for date in
        [("encoding='w3cdtf'", "0000"), ("encoding='marc'", "9999"), ("encoding='w3cdtf'", "1920-21"), ("", "1922-22")]
    {
        assert_dates(&[date], &[], &[date.1]);
    }
}

#[test]
fn the_display_form_is_kept_beside_the_encoded_date() {
    assert_dates(&[("", "Spring of '31"), ("encoding='edtf'", "1931-21")], &["1931-21"], &["Spring of '31"]);
    assert_dates(&[("", "1931"), ("encoding='edtf'", "1931")], &["1931"], &[]);
}

#[test]
fn prose_is_read_only_where_it_has_one_meaning() {
    for (prose, edtf) in [
        ("May 4, 1931", "1931-05-04"),
        ("ca. 1931", "1931~"),
        ("1931-1935", "1931/1935"),
        ("c. 1931", "1931~"),
        ("1930s", "193X"),
        ("August 4th, 1931", "1931-08-04"),
        ("1931-1935?", "1931/1935?"),
    ] {
        assert_dates(&[("", prose)], &[edtf], &[]);
    }
    for (prose, edtf) in [("[193-?]", "193X?"), ("©1931", "1931"), ("4 May [1931]", "1931-05-04")] {
        assert_dates(&[("", prose)], &[edtf], &[prose]);
    }
    assert_dates(&[("", "1931-05-04T12:01:30")], &["1931-05-04T12:01:30"], &[]);
    for prose in ["4/5/31", "1900s", "1901-02", "undated"] {
        assert_dates(&[("", prose)], &[], &[prose]);
    }
}

#[test]
fn an_impossible_date_has_no_datatype_and_is_a_finding() {
    let impossible = [("encoding='w3cdtf'", "1931-02-29")];
    assert_dates(&impossible, &[], &["1931-02-29"]);
    assert!(findings("date", &origin(&impossible))[0].contains("1931-02-29"));
}

#[test]
fn a_range_that_ends_before_it_starts_has_no_datatype_and_is_a_finding() {
    let backwards = [("encoding='edtf' point='start'", "1950"), ("encoding='edtf' point='end'", "1940")];
    assert_dates(&backwards, &[], &["1950/1940"]);
    assert_eq!(findings("date", &origin(&backwards)).len(), 1);
}

#[test]
fn a_date_in_another_calendar_says_so_and_is_never_edtf() {
    assert_dates(&[("calendar='hebrew'", "5691")], &[], &["5691 (hebrew calendar)"]);
    assert_dates(&[("calendar='julian' encoding='w3cdtf'", "1700")], &[], &["1700 (julian calendar)"]);
    assert_dates(&[("", "5691"), ("encoding='marc'", "2510")], &[], &["5691", "2510"]);
}

#[test]
fn a_date_with_two_meanings_or_none_stays_text_with_a_finding() {
    for prose in ["05/06/1931", "31 April 1931"] {
        assert_dates(&[("", prose)], &[], &[prose]);
        assert!(findings("date", &origin(&[("", prose)]))[0].contains(prose));
    }
}

#[test]
fn words_under_an_encoding_are_read_with_a_finding() {
    let mislabelled = [("encoding='w3cdtf'", "circa 1931")];
    assert_dates(&mislabelled, &["1931~"], &[]);
    assert!(findings("date", &origin(&mislabelled))[0].contains("1931~"));
}

#[test]
fn a_display_form_is_one_date_with_its_encoding_but_another_year_is_a_date_of_its_own() {
    let (start, end) = ("encoding='marc' point='start'", "encoding='marc' point='end'");
    assert_dates(&[("", "4 May 1931."), ("encoding='w3cdtf'", "1931-05-04")], &["1931-05-04"], &[]);
    assert_dates(&[("", "1931-35"), (start, "1931"), (end, "1935")], &["1931/1935"], &[]);
    assert_dates(&[("", "May 1931"), ("encoding='marc'", "1931")], &["1931"], &["May 1931"]);
    assert_dates(&[("", "May 1890"), ("encoding='marc'", "1931")], &["1931", "1890-05"], &[]);
    assert_dates(&[(start, "uuuu"), (end, "1935")], &["/1935"], &[]);
}

#[test]
fn timestamps_are_the_ends_of_a_range_by_their_days() {
    let (start, end) = ("encoding='w3cdtf' point='start'", "encoding='w3cdtf' point='end'");
    assert_dates(&[(start, "2001-02-03T10:00:00Z"), (end, "2001-02-05T09:30:00Z")], &["2001-02-03/2001-02-05"], &[]);
}

#[test]
fn another_date_has_a_predicate_or_says_what_it_is_and_an_embargo_is_no_date_of_the_item() {
    assert_built_in(
        "full",
        r#"<originInfo><dateOther type="accepted">2001</dateOther><dateOther displayLabel="Recorded:">2002</dateOther>
             <dateOther type="Embargo until">2040</dateOther></originInfo>"#,
        &[
            r#"dcterms:dateAccepted "2001"^^edtf:EDTF"#,
            r#"skos:note "Recorded: 2002""#,
            r#"skos:note "Date (Embargo until): 2040""#,
        ],
    );
}

const LABEL: &str = r#"rdfs:label "maps""#;

fn genre(uri: &str) -> String {
    format!(r#"<genre valueURI="{uri}">maps</genre>"#)
}

#[test]
fn a_bad_iri_falls_back_to_text_with_a_finding() {
    for uri in ["http://example.org/a b", "sh85080", "ttp://example.org/a", "http://", "http://id.loc.gov/authorities/"]
    {
        assert_built_in("full", &genre(uri), &[r#"edm:hasType "maps""#]);
        assert!(findings("iri", &genre(uri))[0].contains(uri));
    }
}

#[test]
fn the_address_of_a_vocabulary_never_takes_the_place_of_a_term() {
    for uri in [
        "http://id.loc.gov/authorities/subjects",
        "http://vocab.getty.edu/aat",
        "https://www.wikidata.org/wiki/",
        "http://viaf.org",
    ] {
        assert_built_in("full", &genre(uri), &[r#"edm:hasType "maps""#]);
        assert!(findings("iri", &genre(uri))[0].contains(uri));
    }
}

#[test]
fn the_old_form_of_a_subject_headings_iri_is_kept() {
    let uri = "http://id.loc.gov/authorities/sh85080858#concept";
    assert_built_in("full", &genre(uri), &[&format!("edm:hasType <{uri}>"), LABEL]);
}

#[test]
fn a_role_may_be_a_list_or_an_address_and_an_unknown_address_is_a_finding() {
    let name = |term: &str| format!("<name><namePart>A</namePart><role>{term}</role></name>");
    let (list, address) = ("author, illustrator.", "http://id.loc.gov/vocabulary/relators/pht");
    assert_built_in(
        "full",
        &name(&format!("<roleTerm>{list}</roleTerm><roleTerm>{address}</roleTerm>")),
        &[r#"relators:aut "A""#, r#"relators:ill "A""#, r#"relators:pht "A""#],
    );
    assert!(findings("role", &name("<roleTerm valueURI='http://example.org/tea'/>"))[0].contains("example.org/tea"));
}

#[test]
fn not_applicable_is_not_the_language_of_nauru() {
    assert_built_in("full", "<language><languageTerm>N/A</languageTerm></language>", &[r#"skos:note "Language: N/A""#]);
}

#[test]
fn an_iri_is_trimmed_of_brackets_and_of_an_authoritys_html() {
    for uri in ["&lt;http://id.loc.gov/authorities/names/n1&gt;", "http://id.loc.gov/authorities/names/n1.html"] {
        assert_built_in("full", &genre(uri), &["edm:hasType <http://id.loc.gov/authorities/names/n1>", LABEL]);
        assert_eq!(findings("iri", &genre(uri)).len(), 1);
    }
    assert_built_in("full", &genre(" http://example.org/a.html "), &["edm:hasType <http://example.org/a.html>", LABEL]);
}

#[test]
fn an_iri_is_written_as_its_owner_spells_it() {
    for (written, spelt) in [
        ("https://id.loc.gov/authorities/genreForms/gf7/", "http://id.loc.gov/authorities/genreForms/gf7"),
        ("https://vocab.getty.edu/page/tgn/7", "http://vocab.getty.edu/tgn/7"),
        ("https://id.worldcat.org/fast/fst0007/", "http://id.worldcat.org/fast/7"),
        ("(OCoLC)fst00007", "http://id.worldcat.org/fast/7"),
        ("http://sws.geonames.org/7/about.rdf", "https://sws.geonames.org/7/"),
        ("https://www.wikidata.org/wiki/Q7", "http://www.wikidata.org/entity/Q7"),
        ("http://viaf.org/viaf/7/#Lind,_Per", "https://viaf.org/viaf/7"),
        ("http://orcid.org/000000000000001x", "https://orcid.org/0000-0000-0000-001X"),
        ("https://rightsstatements.org/page/InC/1.0/?language=en", "http://rightsstatements.org/vocab/InC/1.0/"),
        (
            "https://creativecommons.org/licenses/by/2.5/scotland/deed.en",
            "http://creativecommons.org/licenses/by/2.5/scotland/",
        ),
    ] {
        assert_built_in("full", &genre(written), &[&format!("edm:hasType <{spelt}>"), LABEL]);
    }
    let page = "https://vocab.getty.edu/page/tgn/7";
    assert_built_in("utk", &genre(page), &[&format!("edm:hasType <{page}>")]);
}

#[test]
fn a_tag_has_the_script_unless_that_goes_without_saying() {
    assert_built_in(
        "full",
        r#"<note lang="ukr" script="Latn">a</note><note lang="ukr" script="Cyrl">b</note><note script="Arabic">c</note>
           <note xml:lang="por_BR">d</note><note lang="French">e</note><note lang="scc">f</note><note script="Latn">g</note>"#,
        &[
            r#"dcterms:description "a"@uk-Latn"#,
            r#"dcterms:description "b"@uk"#,
            r#"dcterms:description "c"@und-Arab"#,
            r#"dcterms:description "d"@pt-BR"#,
            r#"dcterms:description "e"@fr"#,
            r#"dcterms:description "f"@sr"#,
            r#"dcterms:description "g""#,
        ],
    );
}

#[test]
fn an_empty_value_uri_is_no_iri() {
    assert_built_in("full", &genre(""), &[r#"edm:hasType "maps""#]);
}

#[test]
fn a_faulty_relator_uri_still_gives_the_role() {
    for (ending, text) in [("pht.html", ""), ("", "Photographer")] {
        let name = format!(
            r#"<name><namePart>A</namePart>
               <role><roleTerm valueURI="http://id.loc.gov/vocabulary/relators/{ending}">{text}</roleTerm></role></name>"#
        );
        assert_built_in("full", &name, &[r#"relators:pht "A""#]);
        assert_eq!(findings("iri", &name).len(), 1);
    }
}

#[test]
fn a_language_tag_comes_from_the_element_or_the_one_around_it() {
    assert_built_in(
        "full",
        r#"<titleInfo lang="ger"><title>Hafen</title></titleInfo><titleInfo><title xml:lang="pt-BR">Porto</title></titleInfo>
           <subject lang="haw"><topic>awa</topic></subject><abstract xml:lang="">none</abstract>"#,
        &[
            r#"dcterms:title "Hafen"@de"#,
            r#"dcterms:title "Porto"@pt-BR"#,
            r#"dcterms:subject "awa"@haw"#,
            r#"dcterms:abstract "none""#,
        ],
    );
}

#[test]
fn a_language_that_is_no_code_gives_no_tag_and_a_finding() {
    let record = r#"<abstract lang="mostly French">a</abstract>"#;
    assert_built_in("full", record, &[r#"dcterms:abstract "a""#]);
    assert!(findings("language", record)[0].contains("mostly French"));
}

#[test]
fn an_open_end_without_a_start_is_no_date() {
    let end = ("encoding='marc' point='end'", "9999");
    assert_dates(&[("encoding='marc' point='start'", "uuuu"), end], &[], &[]);
    assert_dates(&[("point='start'", "long ago"), end], &[], &["long ago"]);
}

#[test]
fn a_timestamp_in_doubt_is_its_day_with_that_doubt() {
    let date = ("encoding='w3cdtf' qualifier='questionable'", "2001-02-03T10:00:00Z");
    assert_dates(&[date], &["2001-02-03?"], &["2001-02-03T10:00:00Z"]);
}

#[test]
fn marcs_prefix_of_an_iri_is_taken_off_once() {
    let iri = "http://vocab.getty.edu/tgn/7";
    assert_built_in("full", &genre(&format!("(uri) {iri}")), &[&format!("edm:hasType <{iri}>"), LABEL]);
    assert_built_in("full", &genre(&("(uri)".repeat(400_000) + iri)), &[r#"edm:hasType "maps""#]);
}

#[test]
fn a_doubt_that_a_range_in_a_set_cannot_take_is_kept_in_words() {
    let (approximate, questionable) = ("qualifier='approximate'", "qualifier='questionable'");
    assert_dates(&[(approximate, "1764, 1770-1772")], &["{1764~,1770..1772}"], &["1764, 1770-1772 (approximate)"]);
    assert_dates(&[(questionable, "1764, 1770-1772")], &["{1764?,1770..1772}"], &["1764, 1770-1772 (questionable)"]);
    assert_dates(&[(approximate, "1770-1772")], &["1770~/1772~"], &[]);
}
