//! Fixes to real records, and the corrected MODS that they give.

use std::collections::BTreeSet;
use std::process::Command;

use super::apply;
use crate::support::desk::{Desk, Run, column, project, real};

/// The files of a folder that xmllint finds valid.
fn valid(desk: &Desk, folder: &str) -> BTreeSet<String> {
    let script =
        r#"find . -name '*.xml' -print0 | xargs -0 xmllint --nonet --noout --schema "$0" 2>&1 | grep ' validates$'"#;
    let mut command = Command::new("sh");
    command.args(["-c", script, &real("schemas/mods-3-8.xsd")]).current_dir(desk.path(folder));
    // The schema imports two others by their addresses.
    let local = |name: &str| {
        format!(
            r#"<uri name="http://www.loc.gov/mods/{name}" uri="{0}"/><uri name="http://www.loc.gov/standards/xlink/{name}" uri="{0}"/>"#,
            real(&format!("schemas/{name}"))
        )
    };
    let entries = local("xml.xsd") + &local("xlink.xsd");
    desk.write(
        "catalog.xml",
        format!(r#"<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">{entries}</catalog>"#),
    );
    Run::of(command.env("XML_CATALOG_FILES", desk.path("catalog.xml"))).exits(0).lines()
}

fn assert_corrected_mods_is_faithful(source: &str) {
    let desk = Desk::new();
    desk.run(&["migrate", &real(source), "--mapping", "full", "--defaults", &project("mappings/defaults.toml")]);
    desk.ok(&["export", "--format", "mods", "-o", "before", "--include-private"]);
    desk.ok(&["report", "value-suggestions", "-o", "sheet.csv"]);
    desk.ok(&["fix", "apply", "sheet.csv"]).says("Fix 1 changed");
    desk.ok(&["export", "--format", "mods", "-o", "after", "--include-private"]);

    // An OAI set is not part of the MODS.
    let graph = |arguments: &[&str]| {
        let mut triples = desk.ok(&[arguments, &["--format", "ntriples"]].concat()).lines();
        triples.retain(|triple| !triple.contains("pcdm.org/models#memberOf"));
        triples
    };
    let (exported, converted) = (graph(&["export"]), graph(&["convert", "after", "--mapping", "full"]));
    assert_eq!(Vec::from_iter(exported.symmetric_difference(&converted).take(10)), [""; 0]);
    let (before, after) = (valid(&desk, "before"), valid(&desk, "after"));
    assert_eq!(Vec::from_iter(before.difference(&after).take(10)), [""; 0]);
}

#[test]
#[ignore = "needs the real records and xmllint"]
fn the_corrected_mods_of_utk_gives_the_same_graph_and_stays_valid() {
    assert_corrected_mods_is_faithful("utk");
}

#[test]
#[ignore = "needs the real records and xmllint"]
fn the_corrected_mods_of_other_libraries_gives_the_same_graph_and_stays_valid() {
    assert_corrected_mods_is_faithful("libraries");
}

#[test]
#[ignore = "needs the real records"]
fn an_unedited_sheet_of_all_the_fields_of_other_libraries_changes_nothing() {
    let desk = Desk::new();
    desk.run(&["migrate", &real("libraries")]);
    let fields = desk.report("fields");
    for (fields, file) in
        column(&fields, "field").chunks(100).flat_map(|fields| [(fields, "sheet.csv"), (fields, "sheet.xlsx")])
    {
        let flags = fields.iter().flat_map(|field| ["--field", field]);
        desk.ok(&Vec::from_iter(["report", "records", "-o", file].into_iter().chain(flags)));
        desk.ok(&["fix", "apply", file]).says("Nothing changes");
        if file.ends_with("csv") {
            // Without its versions, every cell is compared with its record.
            let (text, mut without) = (desk.read(file), csv::Writer::from_writer(Vec::new()));
            for row in
                csv::ReaderBuilder::new().has_headers(false).from_reader(text.as_bytes()).records().map(Result::unwrap)
            {
                without
                    .write_record(
                        row.iter()
                            .enumerate()
                            .filter(|(at, _)| *at != 2 && fields.get(at.wrapping_sub(3)) != Some(&"typeOfResource"))
                            .map(|(_, cell)| cell),
                    )
                    .unwrap();
            }
            desk.write("own.csv", without.into_inner().unwrap())
                .ok(&["fix", "apply", "own.csv"])
                .says("Nothing changes");
        }
    }
}

/// Moves each kind of value to each other kind of place in turn, and splits, adds and removes besides.
#[test]
#[ignore = "needs the real records and xmllint"]
fn a_valid_record_stays_valid_under_any_rule_and_replays_to_the_same_export() {
    const FIELDS: [&str; 16] = [
        "subject/topic",
        "name",
        "titleInfo",
        "note",
        "genre",
        "subject/name",
        "originInfo/dateIssued",
        "originInfo/place/placeTerm",
        "identifier[@type='local']",
        "location/physicalLocation",
        "physicalDescription/note",
        "subject/cartographics/scale",
        "relatedItem[@type='host']/titleInfo",
        "language/languageTerm",
        "accessCondition",
        "location/holdingSimple/copyInformation/form",
    ];
    let desk = Desk::new();
    desk.run(&["migrate", &real("libraries"), &real("more-libraries"), "--mapping", "full"]);
    desk.ok(&["export", "--format", "mods", "-o", "before", "--include-private"]);
    let (before, mut sheets) = (valid(&desk, "before"), Vec::new());
    for shift in [1, 2, 3, 5, 7, 11] {
        let moves = FIELDS.iter().enumerate().map(|(at, field)| (field, FIELDS[(at + shift) % FIELDS.len()]));
        // Only a value without an IRI has a place everywhere.
        let rows = moves.map(|(field, new_field)| {
            format!(
                "{field},(any),,,{},{new_field}\n",
                if new_field.contains("scale") || new_field.contains("date") || new_field.contains("identifier") {
                    "(remove)"
                } else {
                    ""
                }
            )
        });
        sheets.push(String::from_iter(rows));
    }
    sheets.push(String::from_iter(FIELDS.iter().map(|field| format!("{field},(new),,Added,,\n"))));
    sheets.push(String::from_iter(
        FIELDS
            .iter()
            .filter(|field| !field.contains("scale") && !field.ends_with("form"))
            .map(|field| format!("{field},,[;.] ,|,,\n")),
    ));
    sheets.push(
        "name/namePart,(any),,(remove),,\ntitleInfo/title,(any),,(remove),,\nsubject/geographic,(any),,(remove),,\n"
            .to_owned(),
    );
    for rows in sheets {
        desk.write("sheet.csv", format!("field,value,pattern,new_value,new_iri,new_field\n{rows}"));
        desk.ok(&["fix", "apply", "sheet.csv", "--skip-unmatched", "--make-public"]).says("changed");
        desk.ok(&["export", "--format", "mods", "-o", "after", "--include-private"]);
        assert_eq!(Vec::from_iter(before.difference(&valid(&desk, "after")).take(10)), [""; 0], "{rows}");
    }
    apply(&desk, "field,value,new_value\nabstract,(missing),none\n").exits(0);
    desk.ok(&["save", "job"]);
    desk.run(&["replay", "job", "-w", "again"]).says("on the same records");
    assert!(desk.ok(&["export"]).stdout == desk.ok(&["export", "-w", "again"]).stdout);
}
