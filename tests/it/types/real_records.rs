//! Other libraries' records. The expected values were read from the files, not from this program's output.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use crate::support::desk::{Desk, column, project, real, types};

#[test]
#[ignore = "needs the real records"]
fn the_utk_repository_gives_exactly_the_expected_triples() {
    let (desk, source, defaults) = (Desk::new(), real("utk"), project("mappings/defaults.toml"));
    let sorted = |text: &str| {
        let mut lines = Vec::from_iter(text.lines().map(str::to_owned));
        lines.sort();
        lines
    };
    let expected = sorted(&fs::read_to_string(real("utk-expected-types.nt")).unwrap());
    desk.ok(&["migrate", &source, "--defaults", &defaults]);
    for command in [&["export"][..], &["convert", &source, "--defaults", &defaults]] {
        let found = sorted(&desk.ok(&[command, &["--format", "ntriples"]].concat()).stdout);
        assert_eq!(found.iter().zip(&expected).find(|(found, expected)| found != expected), None);
        assert_eq!(found.len(), expected.len());
    }
    assert_eq!(column(&desk.report("missing-type"), "collection"), ["volvoices"; 179]);
    assert_eq!(desk.report("defaulted").len(), 5707);
}

/// Migrates a folder, and checks the id and codes of each record, and that each file is one of those listed.
#[track_caller]
fn migrated(folder: &str, files: &[(&str, &[(&str, &str)])]) -> Desk {
    let source = real(folder);
    let names = fs::read_dir(&source).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
    assert_eq!(BTreeSet::from_iter(names), files.iter().map(|(name, _)| (*name).to_owned()).collect());
    let desk = Desk::new();
    desk.ok(&["migrate", &source]);
    let (mut found, missing) = (desk.types(), desk.report("missing-type"));
    found.extend(missing.iter().map(|row| (row["id"].clone(), String::new())));
    assert_eq!(found, types(&Vec::from_iter(files.iter().flat_map(|(_, records)| *records).copied())));
    desk
}

#[test]
#[ignore = "needs the real records"]
fn every_mods_file_gives_the_types_that_it_states() {
    let esdn = "oai:repox.ist.utl.pt:bklynsheetmusic_collection:oai:dcmny.org:bklynsheetmusic_55";
    let fsu =
        [("FSU_2010002_J1232_SR5-02", "img"), ("FSU_MSS0204_B01_F10_09", "txt"), ("FSU_MSS2008003_B18_F01_004", "txt")];
    let harvard =
        [("001763319", "col not"), ("001763319_fhcl.loeb:10356603", "not"), ("001763319_fhcl.loeb:9961581", "not")];
    let desk = migrated(
        "mods",
        &[
            ("brown-cdi.xml", &[("brown-cdi", "txt")]),
            ("dpla-bhl.xml", &[("oai:biodiversitylibrary.org:item/7", "txt")]),
            ("dpla-esdn.xml", &[(esdn, "img txt")]),
            ("dpla-ma-creator.xml", &[("oai:digitalcommonwealth.org:commonwealth:nc581732x", "img man txt")]),
            ("dpla-ma.xml", &[("oai:digitalcommonwealth.org:commonwealth-oai:0k225b90r", "img")]),
            ("dpla-northwest-heritage.xml", &[("oai:nwdh:densho:ddr.densho.org:ddr-densho-101-1", "img")]),
            ("fsu-example.xml", &fsu),
            ("harvard-001763319.xml", &harvard),
            ("icg-compound", &[("Child_01", "txt"), ("Parent", "txt")]),
            ("islandora-mig-salk.xml", &[("islandora-mig-salk", "img")]),
            ("nist-991000073139708106.xml", &[("nist-991000073139708106", "txt")]),
            ("nypl.xml", &[("nypl", "img")]),
            // Each of Stanford's has an empty collection="yes" in a relatedItem.
            ("stanford-hp566jq8781.xml", &[("stanford-hp566jq8781", "man mix")]),
            ("stanford-shpc1.xml", &[("stanford-shpc1", "img")]),
            ("stanford-wm135gp2721.xml", &[("druid:wm135gp2721", "car dat img")]),
            ("valid.mods.xml", &[("valid.mods", "")]),
        ],
    );
    assert_eq!(column(&desk.report("nonstandard-values"), "value"), ["Image"]);
}

#[test]
#[ignore = "needs the real records"]
fn every_mets_file_gives_the_type_of_its_object() {
    // A METS profile, whose appendices hold one whole example and skeletons without a type. Three have no MODS.
    let skeletons =
        [3, 4, 5, 6, 7, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18].map(|at| format!("loc-profile-recordedEvent-{at}"));
    let mut profile = vec![("loc.natlib.ihas.200031103", "mov")];
    profile.extend(skeletons.iter().map(|id| (id.as_str(), "")));
    let desk = migrated(
        "mets",
        &[
            ("brown-cdi_mets.xml", &[("1227191038718750", "txt")]),
            ("florida-Cedar_Key.xml", &[("Cedar_Key", "img")]),
            ("florida-FI04122903.xml", &[("SN04238648", "txt")]),
            ("loc-newspaper-sample1.xml", &[("loc-newspaper-sample1", "")]),
            ("loc-profile-recordedEvent.xml", &profile),
        ],
    );
    assert_eq!(BTreeSet::from_iter(column(&desk.report("skipped"), "reason")), ["without MODS"].into());
}

#[test]
#[ignore = "needs the real records"]
fn every_sobekcm_file_gives_its_type_or_the_reason_why_it_has_none() {
    let desk = migrated(
        "sobekcm",
        &[
            ("EVERGLADES.pmets", &[("EVERGLADES", "")]),
            ("opennj-_00001.mets", &[("opennj-_00001", "txt")]),
            ("ufdc-UF00027829_00118.xml", &[("UF00027829_00118", "txt")]),
        ],
    );
    let unknown = desk.report("unknown-values");
    assert_eq!((column(&unknown, "value"), column(&unknown, "collection")), (vec!["Project"], vec!["EDL"]));
}

#[test]
#[ignore = "needs the real records"]
fn every_untl_file_gives_its_type_or_the_reason_why_it_has_none() {
    let desk = migrated(
        "untl",
        &[
            ("metadc_complete.untl.xml", &[("ark:/67531/metadc2182", "txt")]),
            ("metadc_empty.untl.xml", &[]),
            ("metadc_utf8.untl.xml", &[("ark:/67531/metadc39257", "txt")]),
            ("metapth12434.untl.xml", &[("ark:/67531/metapth12434", "img")]),
            ("oai-metapth2355.xml", &[("ark:/67531/metapth2355", "txt")]),
            ("schema-example.untl.xml", &[("ark:/67531/metapth104835", "txt")]),
        ],
    );
    assert_eq!(column(&desk.report("skipped"), "reason"), ["not a record"]);
    assert_eq!(
        BTreeSet::from_iter(column(&desk.report("coverage"), "collection")),
        ["AD", "DG06", "HDCC", "UNTETD", "VRBR"].into()
    );
}

#[test]
#[ignore = "needs the real records"]
fn every_binary_marc_record_is_a_text() {
    // The leader of one more, 00314247, says that it is deleted.
    let numbers = "00282214 00282371 00313831 43037890 53029833 77826928 78908283 79930185 85910001 86207417 \
        87931798 90142413 92117465 92828023 94120425 96933325 2001417245 2003546302 2004310986 2005461726 2005553155 \
        2007020969 2008305903 2008308175 2008308201 2008308202 2008308478 2008543486 2009373513";
    let ids = Vec::from_iter(numbers.split(' ').map(|number| format!("(DLC){number}")));
    migrated(
        "marc21",
        &[
            ("blacklight-test_data.utf8.mrc", &Vec::from_iter(ids.iter().map(|id| (id.as_str(), "txt")))),
            ("marc8_accented_chars.marc", &[("(MiU)000004951", "txt")]),
            ("one.dat", &[("(IMchF)fol05731351", "txt")]),
        ],
    );
}

#[test]
#[ignore = "needs the real records"]
fn every_marcxml_record_agrees_with_the_library_of_congress_stylesheet() {
    let desk = Desk::new();
    desk.ok(&["migrate", &real("marcxml")]).says("201 migrated").says("2 copies");
    let found = desk.types();
    let mut table =
        csv::ReaderBuilder::new().delimiter(b'\t').from_path(Path::new(&real("marcxml-expected.tsv"))).unwrap();
    let rows: Vec<crate::support::desk::Row> = table.deserialize().map(Result::unwrap).collect();
    assert_eq!((rows.len(), found.len()), (203, 201));
    for row in rows {
        let mut codes = vec![match row["typeOfResource"].as_str() {
            "text" => "txt",
            "cartographic" => "car",
            "notated music" => "not",
            "sound recording-musical" => "aum",
            "sound recording-nonmusical" => "aun",
            "still image" => "img",
            "moving image" => "mov",
            "software, multimedia" => "mul",
            "mixed material" => "mix",
            other => panic!("{other} is new to the table"),
        }];
        codes.extend(
            [("collection", "col"), ("manuscript", "man")]
                .iter()
                .filter(|(name, _)| row[*name] == "yes")
                .map(|(_, code)| code),
        );
        codes.sort_unstable();
        let own = found.get(&row["001"]).or_else(|| found.get(&format!("(DLC){}", row["001"])));
        assert_eq!(own, Some(&codes.join(" ")), "{row:?}");
    }
}
