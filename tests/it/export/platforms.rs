//! The CSV that Islandora Workbench and Bulkrax import.

use crate::support::desk::{Desk, RESOURCE_TYPES, Row, Run, column, project};
use crate::support::islandora::{Object, spelled};
use crate::support::triples::desk_with;

const TITLE: &str = "<titleInfo><title>Piers</title></titleInfo>";

#[track_caller]
fn export(desk: &Desk, format: &str) -> Run {
    desk.ok(&["export", "--format", format])
}

/// The export of one record under `full`.
#[track_caller]
fn one(format: &str, elements: &str) -> (Row, Run) {
    let desk = desk_with(elements);
    desk.ok(&["migrate", "maps_1.xml", "--mapping", "full"]);
    let run = export(&desk, format);
    (run.rows().remove(0), run)
}

#[track_caller]
fn assert_cells(row: &Row, expected: &[(&str, &str)]) {
    for (name, value) in expected {
        assert_eq!(row.get(*name).map(String::as_str), Some(*value), "{name} in {row:#?}");
    }
}

fn exported(objects: &[Object]) -> Desk {
    let desk = Desk::new();
    for object in objects {
        for (name, content) in object.datastreams() {
            desk.write(&format!("export/{}/{name}.xml", spelled(&object.pid)), content);
        }
    }
    desk
}

fn migrated(objects: &[Object]) -> Desk {
    let desk = exported(objects);
    desk.ok(&["migrate", "export"]);
    desk
}

/// Its ids sort the other way round from its hierarchy.
fn atlas() -> Vec<Object> {
    vec![
        Object::page("a:1", "b:1", "10"),
        Object::page("a:2", "b:1", "9").without_mods(),
        Object::text("b:1").model("islandora:bookCModel").within("c:1").within("c:2"),
        Object::collection("c:1").within("c:2"),
        Object::collection("c:2").without_mods(),
    ]
}

#[test]
fn workbench_has_parents_before_children_with_their_models_and_weights() {
    let run = export(&migrated(&atlas()), "workbench").says("parent_id takes one value (1 value: b:1 \"c:2\")");
    let rows = run.rows();
    assert_eq!(column(&rows, "id"), ["c:2", "c:1", "b:1", "a:2", "a:1"]);
    assert_eq!(column(&rows, "parent_id"), ["", "c:2", "c:1", "b:1", "b:1"]);
    assert_eq!(column(&rows, "field_weight"), ["", "", "", "9", "10"]);
    assert_eq!(column(&rows, "field_model"), ["Collection", "Collection", "Paged Content", "Page", "Page"]);
    assert_cells(&rows[2], &[("file", ""), ("field_member_of", ""), ("title", "Title of b:1"), ("field_pid", "b:1")]);
}

#[test]
fn bulkrax_keeps_every_parent_in_a_numbered_column() {
    let rows = export(&migrated(&atlas()), "bulkrax").rows();
    assert_eq!(column(&rows, "source_identifier"), ["c:2", "c:1", "b:1", "a:2", "a:1"]);
    assert_eq!(column(&rows, "model"), ["Collection", "Collection", "GenericWork", "GenericWork", "GenericWork"]);
    assert_cells(&rows[2], &[("parents_1", "c:1"), ("parents_2", "c:2")]);
}

#[test]
fn a_circle_of_parents_is_cut_and_reported() {
    let circle = [Object::page("a:1", "a:2", "1"), Object::page("a:2", "a:1", "1"), Object::page("a:3", "a:3", "1")];
    let rows = export(&migrated(&circle), "workbench").says("close a circle (2 values").rows();
    assert_eq!(column(&rows, "id"), ["a:2", "a:3", "a:1"]);
    assert_eq!(column(&rows, "parent_id"), ["", "", "a:2"]);
}

#[test]
fn a_parent_that_is_missing_or_withheld_is_not_named() {
    let hidden = Object::collection("c:hidden").states("islandora:isViewableByRole", "staff");
    let desk = migrated(&[Object::text("a:1").within("c:gone"), Object::text("a:2").within("c:hidden"), hidden]);
    for format in ["workbench", "bulkrax"] {
        let run = export(&desk, format).says("a:1 \"c:gone\"").says("1 record in a restricted collection");
        assert!(run.rows().len() == 2 && !run.stdout.contains("c:"), "{}", run.stdout);
    }
}

#[test]
fn a_restricted_record_that_is_included_is_not_published() {
    let desk = migrated(&[Object::text("a:1"), Object::text("a:2").states("islandora:isViewableByRole", "staff")]);
    let all = |format| desk.ok(&["export", "--format", format, "--include-restricted"]).rows();
    assert_eq!(column(&all("workbench"), "published"), ["1", "0"]);
    assert_eq!(column(&all("bulkrax"), "visibility"), ["", "restricted"]);
}

#[test]
fn children_find_a_parent_that_was_given_another_id() {
    let desk = exported(&[Object::page("a:1", "b:1", "1"), Object::text("b:1")]);
    desk.ok(&["migrate", "export", "--id", "titleInfo/title"]);
    assert_eq!(column(&export(&desk, "workbench").rows(), "parent_id"), ["", "Title of b:1"]);
}

#[test]
fn workbench_takes_the_primary_type_and_reports_the_rest() {
    let types = r#"<typeOfResource manuscript="yes">text</typeOfResource>
        <typeOfResource usage="primary">cartographic</typeOfResource>"#;
    let (row, run) = one("workbench", types);
    assert_eq!(row["field_resource_type"], format!("{RESOURCE_TYPES}car"));
    run.says("field_resource_type takes one value (2 values: maps:1 \"Text\", maps:1 \"Manuscript\")");

    let (row, run) = one("bulkrax", types);
    let codes = [1, 2, 3].map(|number| row[&format!("resource_type_{number}")].replace(RESOURCE_TYPES, ""));
    assert_eq!(codes, ["car", "txt", "man"]);
    assert!(!run.says("related_parents_field_mapping").stderr.contains("parsed"));
}

#[test]
fn a_model_or_title_that_the_record_lacks_is_supplied_and_reported() {
    let (row, run) = one("workbench", "<typeOfResource>moving image</typeOfResource>");
    assert_cells(&row, &[("title", "maps:1"), ("field_model", "Video")]);
    run.says("supplied: the id as the title").says("supplied: a model");
    assert_cells(&one("workbench", TITLE).0, &[("field_model", "Binary"), ("field_resource_type", "")]);
}

#[test]
fn the_primary_title_is_cut_to_255_characters_and_kept_whole_beside_it() {
    let long = "é".repeat(256);
    let (row, run) = one("workbench", &format!("{TITLE}<titleInfo usage='primary'><title>{long}</title></titleInfo>"));
    let cut = format!("{}…", "é".repeat(254));
    assert_cells(&row, &[("title", &cut), ("field_full_title", &long), ("field_alt_title", "Piers")]);
    run.says("title was cut to 255 characters");
    assert!(!one("workbench", TITLE).0.contains_key("field_full_title"));
}

const NAMES: &str = r#"<name type="personal" valueURI="http://example.org/lind"><namePart>Lind, Per</namePart>
      <role><roleTerm>photographer</roleTerm></role></name>
    <name type="corporate"><namePart>Port Trust</namePart></name>
    <name><namePart>Old Tom</namePart><role><roleTerm>aut</roleTerm></role></name>
    <originInfo><place><placeTerm>Digby</placeTerm></place><publisher>Tide Press</publisher></originInfo>"#;

#[test]
fn a_name_is_a_typed_relation_with_its_vocabulary() {
    let (row, run) = one("workbench", NAMES);
    let agents = "relators:pht:person:Lind, Per|relators:ctb:corporate_body:Port Trust|relators:aut:person:Old Tom";
    assert_cells(
        &row,
        &[("field_linked_agent", agents), ("field_place_published", "Digby"), ("field_publisher", "Tide Press")],
    );
    run.says("does not say its type (1 value: maps:1 \"Old Tom\")").says("left out: the IRI of a name or term");
}

#[test]
fn bulkrax_numbers_its_columns_and_reports_the_roles_that_it_has_no_place_for() {
    let (row, run) = one("bulkrax", NAMES);
    assert_cells(&row, &[("creator_1", "Lind, Per"), ("creator_2", "Old Tom"), ("contributor_1", "Port Trust")]);
    run.says("left out: a name's role");
}

#[test]
fn a_term_goes_by_a_name_that_cannot_be_taken_for_an_id_or_an_iri() {
    let (row, _) = one(
        "workbench",
        r#"<subject><temporal>1931</temporal></subject><subject><topic>http servers</topic></subject>
           <subject><topic>Fog</topic></subject><subject valueURI="http://example.org/nameless"/>
           <subject><name type="family"><namePart>Linds</namePart></name></subject>
           <language><languageTerm>fre</languageTerm><languageTerm>french</languageTerm></language>"#,
    );
    assert_cells(
        &row,
        &[
            ("field_temporal_subject", "temporal_subjects:1931"),
            ("field_subject", "subject:http servers|Fog"),
            ("field_subjects_name", "family:Linds"),
            ("field_language", "http://id.loc.gov/vocabulary/iso639-2/fra"),
            ("field_note", "Subject: http://example.org/nameless"),
        ],
    );
}

#[test]
fn what_a_field_would_refuse_goes_to_one_that_takes_it() {
    let (row, _) = one(
        "workbench",
        "<originInfo><dateCreated>ca. 1931</dateCreated><dateIssued>1901-02</dateIssued></originInfo>
         <abstract>a</abstract><abstract>b</abstract>
         <subject><cartographics><coordinates>43.6, -70.2</coordinates><coordinates>W 70°</coordinates>
         </cartographics></subject>",
    );
    assert_cells(
        &row,
        &[
            ("field_edtf_date_created", "1931~"),
            ("field_abstract", "a"),
            ("field_note", "Date issued: 1901-02|Abstract: b"),
            ("field_coordinates", "43.6,-70.2"),
            ("field_coordinates_text", "W 70°"),
        ],
    );
    assert!(!row.contains_key("field_edtf_date_issued"));
}

#[test]
fn text_is_never_read_as_two_values_a_formula_or_markup() {
    let record = r#"<titleInfo><title>=A | "B"</title></titleInfo><genre>a|b; c</genre><note>1 &lt;b> 2</note>"#;
    let (row, run) = one("workbench", record);
    assert_cells(&row, &[("title", r#" =A | "B""#), ("field_genre", "a¦b; c"), ("field_note", "1 &lt;b&gt; 2")]);
    run.says("became \"¦\" within one (1 value: maps:1 \"a|b; c\")");
    assert_cells(&one("bulkrax", record).0, &[("title", r#" =A | "B""#), ("keyword_1", "a|b; c")]);
}

#[test]
fn bulkrax_gets_only_standard_rights_in_its_controlled_columns() {
    let (statement, licence) =
        ("http://rightsstatements.org/vocab/InC/1.0/", "https://creativecommons.org/licenses/by/4.0/");
    let links =
        [statement, licence, "http://example.org/terms"].map(|iri| format!("<accessCondition xlink:href='{iri}'/>"));
    assert_cells(
        &one("bulkrax", &links.concat()).0,
        &[("rights_statement_1", statement), ("license_1", licence), ("rights_notes_1", "http://example.org/terms")],
    );
}

#[test]
fn bulkrax_gets_a_licence_as_hyrax_spells_it_and_an_older_one_as_a_note() {
    let iris = [
        "https://rightsstatements.org/page/InC/1.0/?language=en",
        "http://creativecommons.org/licenses/by/4.0",
        "http://creativecommons.org/licenses/by/3.0/us/",
        "http://rightsstatements.org/vocab/Unheard/1.0/",
    ];
    let desk = desk_with(
        &iris.map(|iri| format!("<accessCondition type='use and reproduction' xlink:href='{iri}'/>")).concat(),
    );
    for mapping in ["full", "utk"] {
        desk.ok(&["migrate", "maps_1.xml", "--mapping", mapping]);
        let row = export(&desk, "bulkrax").rows().remove(0);
        let listed = row.iter().filter(|(name, _)| name.starts_with("license") || name.starts_with("rights_statement"));
        let expected = ["https://creativecommons.org/licenses/by/4.0/", "http://rightsstatements.org/vocab/InC/1.0/"];
        assert_eq!(listed.map(|(_, iri)| iri).collect::<Vec<_>>(), expected);
        assert!(row["rights_notes_1"].starts_with(iris[2]) && row["rights_notes_2"] == iris[3], "{row:?}");
    }
}

#[test]
fn the_sites_own_terms_go_by_their_iris() {
    let (row, _) = one(
        "workbench",
        r#"<originInfo><place><placeTerm type="code" authority="marccountry">nsc</placeTerm></place>
           <place><placeTerm>Digby</placeTerm></place><issuance>serial</issuance><frequency>Three times a year.</frequency>
           <frequency>At each tide</frequency></originInfo><language><languageTerm>Tidal</languageTerm></language>"#,
    );
    assert_cells(
        &row,
        &[
            ("field_place_published_country", "http://id.loc.gov/vocabulary/countries/nsc"),
            ("field_place_published", "Digby"),
            ("field_mode_of_issuance", "http://id.loc.gov/vocabulary/issuance/serl"),
            ("field_frequency", "http://id.loc.gov/vocabulary/frequencies/tty|At each tide"),
            ("field_language", "Tidal"),
        ],
    );
}

#[test]
fn a_name_with_no_type_goes_by_its_words_also_as_a_subject() {
    let names = ["Church, Ona", "Digby Baptist Church", "Lind family"];
    let (row, _) = one(
        "workbench",
        &names.map(|name| format!("<subject><name><namePart>{name}</namePart></name></subject>")).concat(),
    );
    assert_eq!(row["field_subjects_name"], "person:Church, Ona|corporate_body:Digby Baptist Church|family:Lind family");
}

#[test]
fn what_workbench_would_refuse_or_misread_is_mended() {
    let (long, endless) = ("n".repeat(250), "word ".repeat(30_000));
    let (row, run) = one(
        "workbench",
        &format!(
            "<name><namePart>{long}</namePart></name><subject><topic>三十</topic></subject><subject><topic>War:1914</topic></subject>
             <originInfo><dateIssued encoding='edtf'>[1931]</dateIssued></originInfo><abstract>{endless}</abstract>
             <subject><cartographics><coordinates>.5, 044.10</coordinates></cartographics></subject>"
        ),
    );
    assert_cells(
        &row,
        &[
            ("field_linked_agent", &format!("relators:ctb:person:{}…", &long[..247])),
            ("field_note", &format!("Contributor: {long}")),
            ("field_subject", "subject:三十|subject: War:1914"),
            ("field_edtf_date_issued", "1931"),
            ("field_coordinates", "0.5,44.1"),
        ],
    );
    assert!((130_000..131_072).contains(&row["field_abstract"].len()));
    run.says("field_abstract was cut");
}

#[test]
fn a_role_that_the_site_lacks_becomes_one_that_it_has() {
    let desk = desk_with(NAMES);
    desk.ok(&["migrate", "maps_1.xml", "--mapping", "full"]);
    desk.write("own/mappings/platforms/starter-site.toml", "relators = 'aut ctb oth'\nother_relator = 'relators:oth'");
    let run = desk.ok(&["export", "--format", "workbench", "--custom", "own"]).says("relators:pht became relators:oth");
    assert!(run.rows()[0]["field_linked_agent"].starts_with("relators:oth:person:Lind, Per|relators:ctb:"));
}

#[test]
fn an_id_is_never_taken_for_a_comment() {
    let desk = Desk::new();
    desk.write("#7.xml", crate::support::desk::mods(TITLE)).ok(&["migrate", "#7.xml"]);
    assert_eq!(column(&export(&desk, "workbench").rows(), "id"), ["'#7"]);
}

#[test]
fn weights_start_at_one_and_fit_drupals_field_and_an_object_without_mods_has_a_row() {
    let pages =
        [("a:1", "b:1", "0"), ("a:2", "b:1", "1"), ("a:3", "b:2", "19010304120000"), ("a:4", "b:2", "19010203120000")];
    let others = ["b:1", "b:2", "b:3"].map(|pid| Object::new(pid).without_mods());
    let objects = [&pages.map(|(pid, book, number)| Object::page(pid, book, number))[..], &others].concat();
    let rows = export(&migrated(&objects), "workbench").rows();
    assert_eq!(column(&rows, "id"), ["b:1", "b:2", "b:3", "a:1", "a:2", "a:4", "a:3"]);
    assert_eq!(column(&rows, "field_weight")[3..], ["1", "2", "1", "2"]);
}

#[test]
fn a_workspace_of_types_alone_gives_whole_records_with_its_defaults_and_fixes() {
    let desk = desk_with(&format!("{TITLE}<abstract>a</abstract>"));
    desk.write("maps_2.xml", crate::support::desk::mods(TITLE)).write("defaults.toml", "maps = 'cartographic'");
    desk.ok(&["migrate", "maps_1.xml", "maps_2.xml", "--defaults", "defaults.toml"]);
    desk.write("fix.csv", "id,type\nmaps:2,text\n").ok(&["fix", "apply", "fix.csv"]);
    let rows = export(&desk, "workbench").says("the other columns come from \"full\"").rows();
    assert_eq!(column(&rows, "field_resource_type"), ["car", "txt"].map(|code| format!("{RESOURCE_TYPES}{code}")));
    assert_cells(&rows[0], &[("title", "Piers"), ("field_abstract", "a")]);
}

#[test]
fn a_fix_can_move_a_record_to_another_collection() {
    let desk = migrated(&[Object::text("a:1").within("c:1"), Object::collection("c:1"), Object::collection("c:2")]);
    desk.ok(&["migrate", "--mapping", "full"]);
    let link = |parent: &str| format!("{{ <{0}a:1> pcdm:memberOf <{0}{parent}> }}", crate::support::desk::BASE);
    desk.write("move.ru", format!("DELETE DATA {}; INSERT DATA {}", link("c:1"), link("c:2")));
    desk.ok(&["fix", "apply", "move.ru"]);
    assert_eq!(column(&export(&desk, "workbench").rows(), "parent_id"), ["", "", "c:2"]);
}

fn with_columns(columns: &str) -> Run {
    let desk = desk_with(&format!("{TITLE}<genre>a</genre><genre>b</genre><abstract>c</abstract>"));
    desk.ok(&["migrate", "maps_1.xml", "--mapping", "full"]);
    desk.write("own/mappings/platforms/workbench.toml", columns);
    desk.run(&["export", "--format", "workbench", "--custom", "own"])
}

const ID: &str = "[[column]]\nname = 'id'\ntakes = ['id']\n";

#[test]
fn columns_of_your_own_replace_ours_and_what_they_leave_out_is_reported() {
    let run = with_columns(&format!("separator = ';'\n{ID}[[column]]\nname = 'kind'\ntakes = ['edm:*']")).exits(0);
    assert_eq!(run.stdout, "id,kind\nmaps:1,a;b\n");
    run.says("left out: dcterms:abstract, which no column takes (1 value: maps:1 \"c\")");
}

#[test]
fn a_fault_in_the_columns_is_refused_at_its_line() {
    for (keys, line, words) in [
        ("takes = ['dcterm:title']", 6, "did you mean \"dcterms\""),
        ("takes = ['titel']", 6, "did you mean \"title\""),
        ("form = 'date'", 6, "edtf"),
        ("longets = 3", 6, "longest"),
        ("cut = true", 4, "`cut` needs `longest`"),
    ] {
        let run = with_columns(&format!("{ID}[[column]]\nname = 'a'\n{keys}")).exits(2);
        assert_eq!(run.says(&format!("workbench.toml:{line}: ")).says(words).stdout, "");
    }
    with_columns("").exits(2).says("no column takes the id");
}

#[test]
fn every_value_of_the_sample_repository_has_a_column_under_both_mappings() {
    let desk = Desk::new();
    for mapping in ["full", "utk"] {
        desk.run(&["migrate", &project("examples/repository"), "--mapping", mapping]);
        for format in ["workbench", "bulkrax"] {
            let run = export(&desk, format);
            assert!(run.rows().len() > 30 && !run.stderr.contains("no column"), "{mapping}: {}", run.stderr);
        }
    }
}
