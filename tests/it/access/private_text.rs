//! What a fix may make of private text, and what else could give that text away.

use crate::support::desk::{BASE, Desk, column, mods, types};
use crate::support::islandora::{Object, ids, layout, staff_only};

fn migrated(elements: &str) -> Desk {
    let desk = Desk::new();
    desk.write("in/t_1.xml", mods(elements)).ok(&["migrate", "in", "--mapping", "full"]);
    desk
}

fn exported(desk: &Desk) -> String {
    desk.ok(&["export", "--format", "ntriples"]).stdout
}

#[test]
fn a_fix_that_unmarks_is_refused_with_the_count_until_it_has_leave_and_it_remembers_that() {
    let record =
        r#"<note displayLabel="Staff note">Bought cheaply</note><abstract shareable="no">A forgery</abstract>"#;
    let desk = migrated(record);
    desk.write(
        "fix.csv",
        "field,value,new_value\nnote/@displayLabel,Staff note,Note\nabstract/@shareable,no,(remove)\n",
    );
    desk.run(&["fix", "apply", "fix.csv"]).exits(2).says("2 private texts public (in t:1)").says("--make-public");
    assert!(desk.ok(&["fix", "list", "--format", "csv"]).rows().is_empty());
    desk.ok(&["fix", "apply", "fix.csv", "--make-public"]);
    desk.write("in/t_2.xml", mods(&record.replace("cheaply", "dearly"))).ok(&["migrate", "in"]);
    assert!(["cheaply", "dearly", "forgery"].iter().all(|word| exported(&desk).contains(word)));
    desk.ok(&["fix", "undo", "1"]);
    assert!(!exported(&desk).contains("Bought"));
}

#[test]
fn a_fix_without_leave_keeps_private_what_it_unmarks_later_and_is_listed() {
    let desk = migrated(r#"<note displayLabel="Staff note"/>"#);
    desk.write("fix.csv", "field,value,new_value\nnote/@displayLabel,Staff note,Note\n")
        .ok(&["fix", "apply", "fix.csv"]);
    desk.write("in/t_2.xml", mods(r#"<note displayLabel="Staff note">Bought cheaply</note>"#)).ok(&["migrate", "in"]);
    assert!(!exported(&desk).contains("cheaply"));
    assert_eq!(column(&desk.report("stale-fixes"), "id"), ["t:2"]);
}

#[test]
fn a_fix_may_mend_private_text_and_mark_more() {
    let desk = migrated(r#"<note type="private">Bought cheeply</note><note type="gift">From Ames</note>"#);
    desk.write("fix.csv", "field,value,new_value\nnote,Bought cheeply,Bought cheaply\nnote/@type,gift,internal\n");
    desk.ok(&["fix", "apply", "fix.csv"]);
    assert!(!exported(&desk).contains("Bought") && !exported(&desk).contains("Ames"));
    assert!(desk.ok(&["export", "--include-private"]).stdout.contains("Bought cheaply"));
}

#[test]
fn a_new_value_that_holds_private_text_is_refused() {
    let desk = migrated(
        r#"<note type="private">Given by Ida Ames</note><abstract>A quay</abstract>
        <name><namePart>Roe, Al</namePart><namePart type="termsOfAddress" displayLabel="private">Prisoner 12</namePart></name>"#,
    );
    desk.write("copy.csv", "field,value,new_value\nabstract,A quay,A quay; given by Ida Ames.\n");
    desk.write("insert.ru", format!(r#"INSERT DATA {{ <{BASE}t:1> skos:note "GIVEN BY IDA AMES" }}"#));
    for file in ["copy.csv", "insert.ru"] {
        desk.run(&["fix", "apply", file]).exits(2).says("1 private text");
    }
    let heading = desk.ok(&["report", "values", "--field", "name", "--format", "csv"]).rows()[0]["value"].clone();
    desk.write("heading.csv", format!("field,value,new_value\nname,\"{heading}\",\"Prisoner Roe\"\n"));
    desk.run(&["fix", "apply", "heading.csv"]);
    assert!(!exported(&desk).contains("Prisoner"));
}

#[test]
fn an_update_sees_private_text_only_with_leave() {
    let desk = migrated(r#"<note type="private">Given by Ames</note>"#);
    desk.write("copy.ru", "INSERT { ?r dcterms:provenance ?text } WHERE { ?r ?p ?text FILTER isLiteral(?text) }");
    desk.ok(&["fix", "apply", "copy.ru"]).says("SPARQL does not see private text");
    desk.ok(&["fix", "apply", "copy.ru", "--make-public"]);
    assert!(exported(&desk).contains("Given by Ames"));
}

#[test]
fn a_moved_value_is_withheld_when_its_source_is_marked_and_its_neighbour_is_not() {
    let desk = migrated("<abstract>Owned by Ames</abstract><abstract>A quay</abstract>");
    desk.write(
        "move.ru",
        "DELETE { ?r dcterms:abstract ?a } INSERT { ?r skos:note ?a } WHERE { ?r dcterms:abstract ?a }",
    );
    desk.ok(&["fix", "apply", "move.ru"]).says("2 added");
    desk.write("in/t_1.xml", mods(r#"<abstract shareable="no">Owned by Ames</abstract><abstract>A quay</abstract>"#));
    desk.ok(&["migrate", "in"]);
    assert!(exported(&desk).contains("#note> \"A quay\"") && !exported(&desk).contains("Ames"));
}

#[test]
fn a_private_type_is_withheld_and_no_default_covers_it() {
    let desk = Desk::new();
    desk.write("in/t_1.xml", mods(r#"<typeOfResource displayLabel="internal">text</typeOfResource>"#));
    desk.write("in/t_2.xml", mods("<note type='private'>Torn</note>")).write("defaults.toml", "t = 'still image'");
    let run =
        desk.ok(&["migrate", "in", "--defaults", "defaults.toml", "--format", "ntriples"]).says("1 private text;");
    assert_eq!(run.types(), types(&[("t:2", "img")]));
}

#[test]
fn an_id_that_becomes_private_is_replaced_and_keeps_its_fix() {
    let record = |donor| mods(&format!(r#"<identifier type="donor">gift-of-{donor}</identifier>"#));
    let desk = Desk::new();
    desk.write("in/batch.xml", record("ames") + &record("roe")).ok(&["migrate", "in", "--mapping", "full"]);
    desk.write("types.csv", "id,type\ngift-of-roe,text\n").ok(&["fix", "apply", "types.csv"]);
    desk.write("mark.csv", "field,value,new_value\nidentifier/@type,donor,internal\n")
        .ok(&["fix", "apply", "mark.csv"]);
    desk.ok(&["export"]).says("2 records got a new id");
    for _ in 0..2 {
        assert!(!exported(&desk).contains("gift"));
        assert_eq!((desk.types(), ids(&desk, "missing-type")), (types(&[("batch-2", "txt")]), vec!["batch-1".into()]));
        desk.ok(&["migrate", "in"]);
    }
}

#[test]
fn a_suggestion_that_rests_on_what_is_withheld_says_so_and_is_never_high() {
    let described = |pid: &str, elements: &str| {
        let mut object = Object::new(pid);
        object.mods = Some(mods(elements));
        object
    };
    let like = "<genre>glass slides</genre><typeOfResource>cartographic</typeOfResource>";
    let mut objects =
        Vec::from_iter((10..22).map(|number| described(&format!("a:{number}"), like).policy(&staff_only())));
    objects.push(described("a:1", "<genre>glass slides</genre>"));
    objects.push(described(
        "b:1",
        r#"<genre displayLabel="private">maps</genre><subject><topic shareable="no">Quays; Weirs</topic></subject>"#,
    ));
    objects.push(described("c:1", "<genre>maps</genre>"));
    let desk = Desk::new();
    layout::write(&desk, "in", &layout::crud(&objects));
    desk.ok(&["migrate", "in"]);
    let rows = [desk.report("suggestions"), desk.report("value-suggestions")].concat();
    let is_said = Vec::from_iter(rows.iter().map(|row| row["evidence"].contains("rests on private text")));
    assert_eq!(is_said, [true, true, false, true], "{rows:?}");
    assert!(rows.iter().zip(is_said).all(|(row, is_said)| !is_said || row["confidence"] != "high"));
    assert!(!desk.ok(&["report", "suggestions", "--format", "html"]).stdout.contains("12 like"));
}

#[test]
fn a_related_item_or_a_note_that_names_a_withheld_object_is_cut_out() {
    let desk = Desk::new();
    layout::write(&desk, "in", &layout::crud(&[Object::text("lab:closed").policy(&staff_only())]));
    desk.write(
        "in/t_1.xml",
        mods(
            r#"<relatedItem><titleInfo><title>Sealed file</title></titleInfo>
            <location><url>https://old.example.edu/islandora/object/lab%3Aclosed</url></location></relatedItem>
            <note>Goes with lab:closed.</note><note>Goes with lab:closed2.</note>
            <note>See lab&#58;closed</note><note>See lab%253Aclosed</note><note>See lab_closed_OBJ.tif</note>"#,
        ),
    );
    for command in ["migrate", "convert"] {
        let output = desk
            .ok(&[command, "in", "--mapping", "full", "--format", "ntriples"])
            .says("names a restricted or excluded object, in 1 record (t:1)")
            .stdout;
        assert!(output.matches("closed").count() == 1 && output.contains("closed2") && !output.contains("Sealed"));
    }
    assert!(desk.ok(&["export", "--include-restricted"]).stdout.contains("Sealed file"));
    assert!(desk.ok(&["explain", "t:1"]).stdout.contains("restricted"));
}

#[test]
fn a_mended_public_value_stays_when_another_that_the_update_changed_becomes_private() {
    let record =
        |mark| format!("<titleInfo><title>Harbur at dawn</title></titleInfo><abstract {mark}>Sold by Ames</abstract>");
    let desk = migrated(&record(""));
    desk.write(
        "mend.ru",
        r#"DELETE { ?r dcterms:title ?t ; dcterms:abstract ?a } INSERT { ?r dcterms:title "Harbour at dawn", ?coded }
        WHERE { ?r dcterms:title ?t ; dcterms:abstract ?a BIND (CONCAT("coded ", MD5(?a)) AS ?coded) }"#,
    );
    desk.ok(&["fix", "apply", "mend.ru"]).says("2 added");
    desk.write("in/t_1.xml", mods(&record("shareable='no'"))).ok(&["migrate", "in"]);
    assert!(exported(&desk).contains("Harbour at dawn") && !exported(&desk).contains("coded"));
    assert_eq!(column(&desk.report("stale-fixes"), "id"), ["t:1"]);
}

#[test]
fn a_copy_without_spaces_is_withheld_when_its_source_becomes_private() {
    let desk = migrated("<abstract>Given by Ida Ames</abstract>");
    desk.write(
        "copy.ru",
        r#"INSERT { ?r skos:note ?slug } WHERE { ?r dcterms:abstract ?a BIND (REPLACE(?a, " ", "") AS ?slug) }"#,
    );
    desk.ok(&["fix", "apply", "copy.ru"]).says("1 added");
    desk.write("in/t_1.xml", mods("<abstract shareable='no'>Given by Ida Ames</abstract>")).ok(&["migrate", "in"]);
    assert!(!exported(&desk).contains("Ames"));
}

#[test]
fn a_near_copy_is_withheld_when_its_source_is_marked_and_stays_so_when_that_is_deleted() {
    let text = "Given by Ida Ames of 12 Elm Street in 1990";
    let desk = migrated(&format!("<abstract>{text}</abstract>"));
    let update =
        r#"INSERT { ?r skos:note ?n } WHERE { ?r dcterms:abstract ?a BIND (REPLACE(?a, "Street", "St") AS ?n) }"#;
    desk.write("copy.ru", update).ok(&["fix", "apply", "copy.ru"]).says("1 added");
    for elements in [format!("<abstract shareable='no'>{text}</abstract>"), String::new(), String::new()] {
        desk.write("in/t_1.xml", mods(&elements)).ok(&["migrate", "in"]);
        assert!(!exported(&desk).contains("Ames"));
        assert!(desk.report("stale-fixes").iter().any(|row| row["reason"].contains("private")));
    }
}

#[test]
fn a_heading_with_a_private_part_loses_its_iri_and_one_with_a_private_affiliation_does_not() {
    let desk = migrated(
        r#"<subject valueURI="http://example.org/closed1"><topic shareable="no">Asylums</topic></subject>
        <subject valueURI="http://example.org/closed2"><name xlink:href="http://example.org/closed3">
        <namePart shareable="no">Ames</namePart><nameIdentifier>http://example.org/closed4</nameIdentifier></name></subject>
        <name valueURI="http://example.org/open"><namePart>Roe</namePart><affiliation shareable="no">Mill</affiliation></name>"#,
    );
    desk.ok(&["export", "--format", "mods", "-o", "out"]);
    for output in [exported(&desk), desk.read("out/t_1_MODS.xml")] {
        assert!(output.contains("example.org/open") && !output.contains("closed"), "{output}");
    }
}

#[test]
fn a_label_that_begins_with_a_mark_is_one_unless_it_names_something_else() {
    let note = |(label, text)| format!("<note displayLabel='{label}'>{text}</note>");
    let closed = ["Private donor note", "Confidential - donor", "Private: address", "Provenance: internal"];
    let open = ["Private collection", "Private-press edition", "Internal structure"];
    let notes = closed.map(|label| (label, "secret")).into_iter().chain(open.map(|label| (label, "open")));
    let output = exported(&migrated(&notes.map(note).collect::<String>()));
    assert!(!output.contains("secret") && output.matches(": open").count() == open.len(), "{output}");
}

#[test]
fn leaving_a_mapping_with_marks_of_its_own_is_warned_of() {
    let desk = migrated("<note type='donor'>Ames</note>");
    desk.write("own.toml", "extends = 'full'\nprivate = \"note[@type='donor']\"");
    assert!(!desk.ok(&["migrate", "--mapping", "own.toml"]).stderr.contains("marked more"));
    desk.write("own.toml", "extends = 'full'\nprivate = \"abstract | note[@type='donor']\"");
    assert!(!desk.ok(&["migrate", "--mapping", "own.toml"]).stderr.contains("marked more"));
    desk.write("own.toml", "extends = 'full'\nprivate = \"abstract | note[@type='gift']\"");
    desk.ok(&["migrate", "--mapping", "own.toml"]).says("marked more text as `private`");
    desk.ok(&["migrate", "--mapping", "linked"]).says("marked more text as `private`");
}

#[test]
fn a_rejection_is_quoted_on_a_page_only_if_the_record_has_no_mark() {
    let desk = Desk::new();
    desk.write("in/a.xml", mods("<note type='internal'>From <Ames></note>"));
    desk.write("in/b.xml", mods("<note type='gift'>From <Roe></note>")).run(&["migrate", "in"]).exits(1);
    let page = desk.ok(&["report", "rejected", "--format", "html"]).stdout;
    assert!(page.contains("Roe") && !page.contains("Ames") && desk.report("rejected")[0]["cause"].contains("Ames"));
}
