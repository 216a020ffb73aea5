//! `--for workbench`

use super::*;
use crate::support::desk::column;
use crate::support::islandora::staff_only;

#[test]
fn a_page_has_its_parent_weight_address_and_media() {
    let page = |pid, number| Object::page(pid, "lab:book", number).without_mods().file("OBJ", TIFF);
    let desk = stored(&[
        page("lab:1", "1").file("OCR", "words").file("HOCR", "<html/>"),
        page("lab:2", "0"),
        Object::text("lab:book").model("islandora:bookCModel").within("lab:all").within("lab:new"),
        Object::collection("lab:all"),
        Object::collection("lab:new").without_mods(),
        Object::new("lab:model").model("fedora-system:ContentModel-3.0").without_mods(),
    ]);
    package(&desk, "workbench", &[]).exits(0);
    let rows = sheet(&desk, "data/metadata.csv");
    assert_eq!(column(&rows, "id"), ["lab:all", "lab:new", "lab:book", "lab:2", "lab:1"]);
    assert_eq!(column(&rows, "field_weight"), ["", "", "", "1", "2"]);
    let cells = ["parent_id", "url_alias", "published", "file", "checksum", "extracted_text_1", "hocr_1"];
    let files = ["files/lab_1_OBJ.tif", &sha256(TIFF), "files/lab_1_OCR.txt", "files/lab_1_HOCR.hocr"];
    assert_eq!(
        cells.map(|name| rows[4][name].as_str())[..],
        [&["lab:book", "/islandora/object/lab:1", "1"][..], &files].concat()
    );
    let task = desk.read("out/data/1-create.yml");
    for line in
        ["input_dir: data", "extracted_text_1: http://pcdm.org/use#ExtractedText", "log_file_path: ../workbench.log"]
    {
        assert!(task.replace('"', "").contains(line), "{task}");
    }
    assert!(desk.read("out/data/add-by-hand.txt").contains("lab:book: member of lab:new"));
}

#[test]
fn a_collection_comes_with_its_own_row_and_the_pages_of_its_books() {
    let page = Object::page("lab:2", "lab:1", "1").without_mods().file("OBJ", TIFF);
    let book = Object::text("lab:1").model("islandora:bookCModel").within("lab:books");
    let desk = stored(&[Object::collection("lab:books"), book, page, scan("lab:3")]);
    package(&desk, "workbench", &["--collection", "lab:books"]).exits(0);
    assert_eq!(column(&sheet(&desk, "data/metadata.csv"), "id"), ["lab:books", "lab:1", "lab:2"]);
    assert_eq!(names_of_files(&desk), ["lab_2_OBJ.tif"]);
    assert_nowhere(&desk, &["lab:3"]);
    assert_eq!(desk.ok(&["report", "redirects", "--collection", "lab:books", "--format", "csv"]).rows().len(), 6);
}

#[test]
fn a_term_has_one_row_with_all_its_links_and_its_task_comes_first() {
    let (lcsh, fast) = ("http://id.loc.gov/authorities/subjects/sh85000001", "http://id.worldcat.org/fast/7");
    let name =
        r#"<name valueURI="http://id.loc.gov/authorities/names/n2"><namePart>Digby Boat Company</namePart></name>"#;
    let first = topic("Fog", lcsh) + &topic("#tides | surf", "http://example.org/a?b&amp;c") + name;
    let desk = stored(&[described("lab:1", &first), described("lab:2", &topic("FOG", fast))]);
    let run = package(&desk, "workbench", &["--site", "https://new.example/", "--site-user", "no: #1"]).exits(0);
    assert!(!run.stderr.contains("left out:"), "{}", run.stderr);
    let subjects = sheet(&desk, "data/terms-subject.csv");
    assert_eq!(column(&subjects, "term_name"), ["#tides ¦ surf", "Fog"]);
    assert_eq!(subjects[1]["field_authority_link"], format!("lcsh%%{lcsh}%%Fog|fast%%{fast}%%Fog"));
    assert!(!desk.read("out/data/terms-subject.csv").contains("\n#"));
    assert!(sheet(&desk, "data/terms-corporate_body.csv")[0]["field_authority_link"].starts_with("naf%%"));
    assert_eq!(sheet(&desk, "data/metadata.csv")[0]["field_subject"], "Fog|#tides ¦ surf");
    let readme = desk.read("out/data/README.txt");
    let places =
        ["1-terms-corporate_body.yml", "2-terms-subject.yml", "3-create.yml"].map(|task| readme.find(task).unwrap());
    assert!(places.is_sorted());
    assert!(desk.read("out/data/3-create.yml").contains("username: \"no: #1\""));
}

#[test]
fn a_file_that_the_site_would_refuse_is_kept_and_reported_but_not_in_the_sheet() {
    let desk = stored(&[Object::text("lab:1").file("OBJ", "fLaC\0\0\0\x22 sound")]);
    package(&desk, "workbench", &[]).exits(0).says("the site takes no .flac file");
    assert_eq!(column(&sheet(&desk, "data/metadata.csv"), "file"), [""]);
    assert!(desk.read("out/data/add-by-hand.txt").contains("lab:1: files/lab_1_OBJ.flac"));
    assert_eq!(names_of_files(&desk), ["lab_1_OBJ.flac"]);
}

#[test]
fn closed_files_are_unpublished_and_wait_in_a_task_of_their_own() {
    let desk = stored(&[
        scan("lab:1"),
        scan("lab:2").policy(&staff_only()),
        with_file_embargo(scan("lab:3"), "OBJ", "2999-01-01"),
        Object::text("lab:4").policy(&staff_only()),
        Object::text("lab:5").links("fedora:isConstituentOf", "lab:3"),
        Object::text("lab:6").policy(&staff_only()),
        Object::page("lab:7", "lab:6", "1").file("OBJ", TIFF),
    ]);
    package(&desk, "workbench", &["--include-restricted"])
        .exits(0)
        .says("cannot hide one file")
        .says("a task of their own");
    let rows =
        |name| Vec::from_iter(sheet(&desk, name).iter().map(|row| format!("{} {}", row["id"], row["published"])));
    assert_eq!(rows("data/metadata.csv"), ["lab:1 1", "lab:4 0"]);
    assert_eq!(rows("data/closed.csv"), ["lab:2 0", "lab:3 0", "lab:6 0", "lab:5 1", "lab:7 0"]);
    assert!(desk.read("out/data/2-create-closed.yml").contains("query_csv_id_to_node_id_map_for_parents: true"));
    assert!(desk.read("out/data/README.txt").lines().nth(3).unwrap().starts_with("FIRST, KEEP CLOSED FILES CLOSED"));
    package(&desk, "workbench", &[]).exits(0);
    assert!(!desk.path("out/data/closed.csv").exists() && !desk.read("out/data/README.txt").contains("CLOSED"));
    assert_valid_bag(&desk);
}

#[test]
fn each_package_has_a_temporary_folder_of_its_own_outside_the_bag() {
    let desk = stored(&[described("lab:1", &topic("Fog", "http://example.org/fog"))]);
    let folder = |package: &str, task: &str| {
        desk.ok(&["package", package, "--for", "workbench"]);
        desk.read(&format!("{package}/data/{task}.yml"))
            .lines()
            .find_map(|line| line.strip_prefix("temp_dir: "))
            .unwrap()
            .to_owned()
    };
    assert!(folder("a/out", "2-create").starts_with("../out-workbench-"));
    assert_eq!(folder("a/out", "2-create"), folder("a/out", "1-terms-subject"));
    assert_ne!(folder("a/out", "2-create"), folder("b/out", "2-create"));
}

#[test]
fn an_unknown_content_model_goes_by_its_file_and_another_id_keeps_the_pid() {
    let desk = Desk::new();
    layout::write(&desk, "in", &layout::akubra(&[scan("lab:1").model("own:posterCModel")]));
    desk.ok(&["migrate", "in", "--id", "titleInfo/title"]);
    package(&desk, "workbench", &[]).exits(0);
    let row = sheet(&desk, "data/metadata.csv").remove(0);
    let cells = ["id", "field_model", "field_pid", "url_alias"].map(|name| row[name].as_str());
    assert_eq!(cells, ["Title of lab:1", "Image", "lab:1", "/islandora/object/lab:1"]);
}

#[test]
fn records_without_files_make_nodes_alone() {
    let desk = migrated(&vec![("a.xml".into(), mods("").into())]);
    package(&desk, "workbench", &[]).exits(0).says("metadata alone");
    assert!(desk.read("out/data/1-create.yml").contains("nodes_only: true"));
    package(&desk, "workbench", &["--site", "https://me:secret@new.example"]).exits(2).says("holds a login");
    package(&desk, "rdf", &["--site", "https://new.example"]).exits(2).says("--for workbench");
}

#[test]
fn a_package_says_that_it_lacks_what_was_rejected() {
    let desk = stored(&[scan("lab:1")]);
    desk.write("more/lab_2.xml", "<mods><note>").write("more/lab_3.xml", crate::support::desk::mods(""));
    desk.run(&["migrate", "more"]).exits(1);
    package(&desk, "workbench", &[]).exits(0).says("1 rejected input");
}

#[test]
fn an_identifier_or_class_number_that_is_also_the_id_of_its_row_gets_its_field() {
    let desk = Desk::new();
    desk.write("ms12.xml", mods("<identifier>ms12</identifier><classification>ms12</classification>"));
    desk.ok(&["migrate", "ms12.xml", "--mapping", "full"]);
    package(&desk, "workbench", &[]).exits(0);
    let rows = sheet(&desk, "data/metadata.csv");
    assert_eq!(["id", "field_identifier", "field_classification"].map(|name| rows[0][name].as_str()), ["ms12"; 3]);
    package(&desk, "bulkrax", &[]).exits(0);
    assert_eq!(column(&sheet(&desk, "data/metadata.csv"), "identifier_1"), ["ms12"]);
}
