//! Datastream CRUD folders and BagIt bags.

use crate::support::desk::{Desk, typed, types};
use crate::support::islandora::layout::{self, Files};
use crate::support::islandora::{Object, ids, listed, spelled, staff_only};

/// The PID has a hyphen, a dot and an underscore, each of which some module's file names blur.
fn objects() -> [Object; 2] {
    [Object::new("old-maps:1.a_b").within("sets:east"), Object::text("old-maps:2").policy(&staff_only())]
}

/// As a folder, a zip file and a tar file.
#[track_caller]
fn gives_the_objects(files: &Files) {
    let desk = Desk::new();
    layout::write(&desk, "export", files);
    let backwards = files.iter().rev().cloned().collect();
    desk.write("export.zip", layout::zip(files)).write("export.tar.gz", layout::tar_gz(&backwards));
    for source in ["export", "export.zip", "export.tar.gz"] {
        std::fs::remove_dir_all(desk.path("modsgraph-workspace")).ok();
        desk.ok(&["migrate", source]);
        assert_eq!(listed(&desk, "missing-type", &["id", "collection"]), ["old-maps:1.a_b / sets:east"], "{source}");
        assert_eq!(ids(&desk, "restricted"), ["old-maps:2"], "{source}");
        assert_eq!(ids(&desk, "no-mods"), [""; 0], "{source}");
    }
}

#[test]
fn crud_names_with_underscores() {
    gives_the_objects(&layout::crud(&objects()));
}

#[cfg(unix)]
#[test]
fn crud_names_with_a_colon_and_a_caret() {
    gives_the_objects(&layout::exported(&objects(), |pid, file| format!("{pid}^{file}")));
}

#[test]
fn rels_ext_is_trusted_over_a_name_that_lost_its_hyphens() {
    gives_the_objects(&layout::exported(&objects(), |pid, file| format!("{}_{file}", spelled(pid)).replace('-', "_")));
}

#[test]
fn datastreams_named_bin_are_known_by_content() {
    let name =
        |pid: &str, file: &str| format!("{}_{}", spelled(pid), file.replace(".xml", ".bin").replace(".rdf", ".bin"));
    gives_the_objects(&layout::exported(&objects(), name));
}

#[test]
fn bag_for_each_object() {
    gives_the_objects(&layout::bags(&objects()));
}

#[test]
fn bag_for_a_whole_collection() {
    gives_the_objects(&layout::exported(&objects(), |pid, file| format!("Bag-sets_east/data/{}/{file}", spelled(pid))));
    let parity = |pid: &str| if pid.ends_with('2') { "even" } else { "odd" };
    gives_the_objects(&layout::exported(&objects(), |pid, file| {
        format!("data/{}/{}/{file}", parity(pid), spelled(pid))
    }));
}

#[test]
fn packed_bags_within_a_folder_or_another_archive() {
    let [first, second] = objects().map(|object| layout::bags(&[object]));
    gives_the_objects(&vec![
        ("Bag-old_maps_1.a_b.tgz".to_owned(), layout::tar_gz(&first)),
        ("Bag-old_maps_2.zip".to_owned(), layout::zip(&second)),
    ]);
}

#[test]
fn collection_policy_is_neither_a_policy_nor_an_object() {
    let rules = b"<collection_policy xmlns='http://www.islandora.ca'><content_models/></collection_policy>";
    for (mut files, start) in
        [(layout::crud(&objects()), "old-maps_1.a_b_"), (layout::bags(&objects()), "Bag-old_maps_1.a_b/data/")]
    {
        files.push((format!("{start}COLLECTION_POLICY.xml"), rules.into()));
        gives_the_objects(&files);
    }
}

#[test]
fn record_about_policy_is_a_record() {
    let desk = Desk::new();
    desk.write("papers/foreign_policy.xml", typed("text")).ok(&["migrate", "papers"]);
    assert_eq!(desk.types(), types(&[("foreign_policy", "txt")]));
}

#[test]
fn without_rels_ext_the_name_gives_the_pid() {
    let desk = Desk::new();
    desk.write("export/maps_1.5_MODS.xml", typed("text"));
    desk.write("export/Bag-maps_2.tgz", layout::tar_gz(&vec![("data/MODS.xml".to_owned(), typed("text").into())]));
    desk.write("export/Bag-sets_east/data/odd/maps_3/MODS.xml", typed("text")).ok(&["migrate", "export"]);
    assert_eq!(desk.types(), types(&[("maps:1.5", "txt"), ("maps:2", "txt"), ("maps:3", "txt")]));
}

#[test]
fn mods_named_on_its_own_is_read_with_the_policy_beside_it() {
    let desk = Desk::new();
    layout::write(&desk, "export", &layout::crud(&objects()));
    desk.ok(&["migrate", "export/old-maps_2_MODS.xml"]);
    assert_eq!(ids(&desk, "restricted"), ["old-maps:2"]);
}

#[test]
fn archive_cut_before_a_policy_publishes_nothing() {
    let mut files = layout::crud(&objects()[1..]);
    let filler = (0..20_000_u32).flat_map(|number| number.wrapping_mul(2_654_435_761).to_le_bytes());
    files.insert(2, ("old-maps_2_TN.jpg".to_owned(), filler.collect()));
    let (desk, packed) = (Desk::new(), layout::tar_gz(&files));
    desk.write("export.tgz", &packed[..packed.len() / 2]);
    assert_eq!(desk.run(&["convert", "export.tgz", "--format", "ntriples"]).exits(1).types(), types(&[]));
}

#[test]
fn mods_of_an_object_whose_pid_goes_on_is_no_datastream_of_the_shorter() {
    let desk = Desk::new();
    desk.write("in/ms_1_MODS.xml", typed("text")).write("in/ms_1_RELS-EXT.rdf", Object::new("ms:1").rels_ext());
    desk.write("in/ms_1_A_MODS.xml", typed("cartographic")).ok(&["migrate", "in"]);
    assert_eq!(desk.types(), types(&[("ms:1", "txt"), ("ms:1_A", "car")]));
}

#[test]
fn datastreams_may_each_be_compressed() {
    let (desk, packed) = (Desk::new(), |text| crate::support::generated::gzip(text, flate2::Compression::fast()));
    desk.write("in/a_1_MODS.xml.gz", packed(typed("text")));
    desk.write("in/a_1_RELS-EXT.rdf.gz", packed(Object::new("a-b:1").rels_ext()));
    for source in ["in", "in/a_1_MODS.xml.gz"] {
        assert_eq!(crate::support::generated::convert(&desk, source).types(), types(&[("a-b:1", "txt")]));
    }
}

#[test]
fn policy_beside_its_mods_restricts_in_any_case_and_with_any_extension() {
    for name in ["a_1_POLICY.XML", "a_1_POLICY.xsl", "a_1_POLICY", "a_1_policy.xml"] {
        let desk = Desk::new();
        desk.write("in/a_1_MODS.xml", typed("text")).write(&format!("in/{name}"), staff_only());
        for source in ["in", "in/a_1_MODS.xml"] {
            assert_eq!(
                crate::support::generated::convert(&desk, source).says("view-restricted by POLICY").types(),
                types(&[]),
                "{name}"
            );
        }
    }
}

#[test]
fn policy_that_is_a_hard_link_in_a_tar_file_cannot_be_read() {
    let mut archive = tar::Builder::new(Vec::new());
    let (mut header, record) = (tar::Header::new_gnu(), typed("text"));
    header.set_size(record.len() as u64);
    archive.append_data(&mut header, "a_2_MODS.xml", record.as_bytes()).unwrap();
    header.set_size(0);
    header.set_entry_type(tar::EntryType::Link);
    archive.append_link(&mut header, "a_2_POLICY.xml", "a_1_POLICY.xml").unwrap();
    let run =
        crate::support::generated::convert(Desk::new().write("all.tar", archive.into_inner().unwrap()), "all.tar");
    assert_eq!(run.says("POLICY cannot be read").types(), types(&[]));
}

/// As Datastream CRUD names them: RELS-EXT, and one more datastream.
fn described_by(pid: &str, id: &str, content: &str) -> Files {
    let file = |name: &str, content: String| (format!("{}_{name}", spelled(pid)), content.into_bytes());
    vec![file(&format!("{id}.xml"), content.to_owned()), file("RELS-EXT.rdf", Object::new(pid).rels_ext())]
}

const DUBLIN_CORE: &str =
    r#"<dc xmlns="http://purl.org/dc/elements/1.1/"><title>Weir</title><creator>Moor</creator><type>Text</type></dc>"#;

#[test]
fn description_of_another_name_stays_with_its_object_in_an_archive_too() {
    let files = [
        described_by("a:1", "DC", DUBLIN_CORE),
        described_by("a:2", "MODSXML", &typed("cartographic")),
        described_by("a:3", "MODSXML", &typed("cartographic")),
        vec![("a_3_POLICY.xml".to_owned(), staff_only().into_bytes())],
    ]
    .concat();
    let desk = Desk::new();
    layout::write(&desk, "in", &files);
    desk.write("in.zip", layout::zip(&files)).write("in.tgz", layout::tar_gz(&files));
    for source in ["in", "in.zip", "in.tgz"] {
        let run = desk.ok(&["convert", source, "--format", "ntriples"]);
        assert_eq!(run.types(), types(&[("a:1", "txt"), ("a:2", "car")]), "{source}");
    }
}

#[test]
fn object_without_mods_whose_files_are_named_is_read_with_the_policy_beside_them() {
    let desk = Desk::new();
    layout::write(&desk, "in", &described_by("a:1", "DC", DUBLIN_CORE));
    let convert = ["convert", "in/a_1_DC.xml", "in/a_1_RELS-EXT.rdf", "--format", "ntriples"];
    let run = desk.ok(&convert);
    assert_eq!(run.types(), types(&[("a:1", "txt")]));
    assert!(!run.stderr.contains("no record was found"), "{}", run.stderr);
    desk.write("in/a_1_POLICY.xml", staff_only());
    assert_eq!(desk.ok(&convert).says("view-restricted by POLICY").stdout, "");
}
