//! Which files a package takes, from where, and how it checks them.

use md5::{Digest, Md5};

use super::*;
use crate::support::islandora::fedora::{Fedora, datastream_of};
use crate::support::scripted_server::{Reply, Request, Server};

#[test]
fn every_route_gives_the_same_files() {
    let objects = [scan("lab:1").file("OCR", "words").file("JP2", "<small/>"), scan("lab:2")];
    let nested = layout::zip(&vec![("foxml.tgz".to_owned(), layout::tar_gz(&layout::archive_export(&objects)))]);
    for files in layout::every_route(&objects).into_iter().chain([vec![("outer.zip".to_owned(), nested)]]) {
        let desk = migrated(&files);
        let source = files_below(&desk.path("in"));
        package(&desk, "workbench", &[]).exits(0);
        assert_eq!(names_of_files(&desk), ["lab_1_OBJ.tif", "lab_1_OCR.txt", "lab_2_OBJ.tif"], "{}", files[0].0);
        assert_eq!(desk.read("out/data/files/lab_2_OBJ.tif"), TIFF);
        assert_eq!(account(&desk, "lab:1", "JP2", &["status"]), "not-chosen");
        assert_eq!(files_below(&desk.path("in")), source);
        assert_valid_bag(&desk);
    }
}

#[test]
fn an_original_of_any_kind_belongs_to_the_mods_beside_it() {
    let files = [
        ("lab_1_MODS.xml", mods("")),
        ("lab_1_OBJ.bin", PDF.into()),
        ("lab_2_MODS.xml", mods("")),
        ("lab_2_OCR.txt", "words".into()),
    ];
    let files = files.map(|(name, content)| (name.to_owned(), content.into_bytes())).to_vec();
    for desk in [migrated(&files), migrated(&vec![("all.zip".into(), layout::zip(&files))])] {
        package(&desk, "rdf", &[]).exits(0);
        assert_eq!(names_of_files(&desk), ["lab_1_OBJ.pdf", "lab_2_OCR.txt"]);
    }
}

#[test]
fn the_account_has_the_columns_that_are_promised() {
    let desk = stored(&[scan("lab:1")]);
    package(&desk, "rdf", &[]).exits(0);
    let account = desk.read("out/files.csv");
    assert!(account.starts_with("id,datastream,path,size,sha256,checked_by,status,uploaded_as\n"));
    assert!(
        account.contains(&format!("lab:1,OBJ,data/files/lab_1_OBJ.tif,15,{},size,copied,\n", sha256(TIFF))),
        "{account}"
    );
}

/// Fedora's REST API, with digests that fit nothing left out.
pub fn fedora(objects: &[Object]) -> impl FnMut(&Request) -> Reply + Send + use<> {
    let mut fedora = Fedora::of(objects);
    move |request| fedora.answer(request).edited(|text| text.replace("c0ffee", "none"))
}

pub fn is_for_original(request: &Request, pid: &str) -> bool {
    datastream_of(request).is_some_and(|(asked, id)| asked == pid && id == "OBJ")
}

#[test]
fn a_download_that_breaks_off_is_made_again_and_one_that_is_refused_is_missing() {
    let objects = [scan("lab:1"), scan("lab:2")];
    let (desk, server) = (Desk::new(), Server::start(fedora(&objects)));
    desk.ok(&["migrate", "--fedora", &server.url("/fedora")]);
    let (mut script, mut has_failed) = (fedora(&objects), false);
    server.play(move |request| match script(request) {
        _ if is_for_original(request, "lab:2") => Reply::new(401, ""),
        reply if is_for_original(request, "lab:1") && !std::mem::replace(&mut has_failed, true) => reply.broken_off(),
        reply => reply,
    });
    package(&desk, "rdf", &[]).exits(1).says("missing: lab:2 OBJ: Fedora refused it").says("--user");
    assert_eq!(desk.read("out/data/files/lab_1_OBJ.tif"), TIFF);
    assert_eq!(account(&desk, "lab:2", "OBJ", &["status"]), "missing");
    assert_valid_bag(&desk);
}

/// One object in FOXML. Each datastream has an id, the attributes of its version, and what is in that.
fn of_foxml(datastreams: &[(&str, &str, String)]) -> Desk {
    let one = |(id, attributes, content): &(&str, &str, String)| {
        let text = layout::datastream(id, content);
        let created = format!("CREATED=\"{}\"", layout::CREATED);
        text.replace(
            &created,
            &if attributes.contains("CREATED") { attributes.to_string() } else { format!("{created} {attributes}") },
        )
    };
    let all = layout::datastream("MODS", &layout::inline(&mods(""))) + &datastreams.iter().map(one).collect::<String>();
    migrated(&vec![("lab_1.xml".into(), layout::digital_object("lab:1", "A", &all).into())])
}

#[test]
fn a_file_is_checked_by_fedoras_digest_or_else_its_fits_or_else_its_size() {
    let (right, wrong) = (hex::encode(Md5::digest(TIFF)), "0".repeat(32));
    let digest = |kind: &str, value: &str| format!(r#"<foxml:contentDigest TYPE="{kind}" DIGEST="{value}"/>"#);
    for (attributes, stated, in_fits, expected) in [
        ("", digest("MD5", &right), &wrong, "fedora copied"),
        ("", digest("SHA-256", &sha256(TIFF)), &wrong, "fedora copied"),
        ("", digest("SHA-1", "ab12"), &right, "fedora corrupt"),
        ("", digest("DISABLED", "none"), &right, "fits copied"),
        ("", String::new(), &wrong, "fits corrupt"),
        (r#"CREATED="2020-01-01T00:00:00Z" SIZE="15""#, String::new(), &wrong, "size copied"),
        (r#"CREATED="2020-01-01T00:00:00Z" SIZE="99""#, String::new(), &right, "size corrupt"),
    ] {
        let fits = layout::encoded(format!("<fits><fileinfo><md5checksum>{in_fits}</md5checksum></fileinfo></fits>"));
        let desk = of_foxml(&[("OBJ", attributes, stated + &layout::encoded(TIFF)), ("TECHMD", "", fits)]);
        let is_corrupt = expected.ends_with("corrupt");
        let run = package(&desk, "bulkrax", &[]).exits(is_corrupt.into());
        assert_eq!(account(&desk, "lab:1", "OBJ", &["checked_by", "status"]), expected);
        assert_eq!(run.stderr.contains("corrupt: lab:1 OBJ"), is_corrupt);
        assert_eq!(desk.read("out/data/metadata.csv").contains("lab_1_OBJ"), !is_corrupt);
        assert_valid_bag(&desk);
    }
}

#[test]
fn the_extension_is_that_of_the_content_and_else_of_the_media_type() {
    let cut_zip = b"PK\x03\x04\x14\0\0\0\0\0cut".as_slice();
    for (content, media_type, name) in [
        (b"\xff\xd8\xff\xe0\0\x10JFIF\0".as_slice(), "image/jp2", "lab_1_OBJ.jpg"),
        (PDF.as_bytes(), "application/octet-stream", "lab_1_OBJ.pdf"),
        (b"BMW owners' club", "text/plain", "lab_1_OBJ.txt"),
        (b"a,b\n1,2\n", "text/csv", "lab_1_OBJ.csv"),
        (cut_zip, "", "lab_1_OBJ.bin"),
        (b"\x01\x02\x03\x04\x05", "", "lab_1_OBJ.bin"),
    ] {
        let desk = of_foxml(&[("OBJ", &format!("MIMETYPE=\"{media_type}\""), layout::encoded(content))]);
        package(&desk, "rdf", &[]).exits(0);
        assert_eq!(names_of_files(&desk), [name]);
    }
}

#[test]
fn names_are_safe_and_differ_on_a_disk_that_ignores_case() {
    let desk = migrated(&layout::archive_export(&[
        scan("lab:a"),
        scan("Lab:B"),
        scan("lab:a%2Fb"),
        scan("lab:a.b"),
        scan("lab:a_b"),
    ]));
    package(&desk, "bulkrax", &[]).exits(0);
    let names: std::collections::BTreeSet<_> = names_of_files(&desk).iter().map(|name| name.to_lowercase()).collect();
    assert_eq!(names.len(), 5);
    assert!(names.iter().all(|name| name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_.".contains(&byte))));
}

#[test]
fn the_content_model_chooses_the_original_and_the_flag_chooses_otherwise() {
    let thesis = Object::text("lab:1").model("ir:thesisCModel").file("PDF", PDF).file("PREVIEW", "small");
    let desk = stored(&[thesis, scan("lab:2").file("PDF", PDF)]);
    package(&desk, "rdf", &[]).exits(0);
    assert_eq!(names_of_files(&desk), ["lab_1_PDF.pdf", "lab_2_OBJ.tif"]);
    package(&desk, "rdf", &["--datastream", "preview"]).exits(0);
    assert_eq!(names_of_files(&desk), ["lab_1_PREVIEW.txt"]);
    package(&desk, "rdf", &["--datastream", "OBJJ"]).exits(2).says("did you mean \"OBJ\"");
    assert_valid_bag(&desk);
}

#[test]
fn a_dry_run_counts_and_writes_nothing() {
    let desk = stored(&[scan("lab:1"), scan("lab:2")]);
    package(&desk, "workbench", &["--dry-run"]).exits(0).says("2 files (30 B)").says("Free space:");
    assert!(!desk.path("out").exists());
}

#[test]
fn a_folder_that_is_no_package_of_ours_is_never_written_over() {
    let desk = stored(&[scan("lab:1")]);
    desk.write("out/bagit.txt", "another's").write("out/data/thesis.pdf", PDF);
    let before = files_below(&desk.path("out"));
    package(&desk, "rdf", &[]).exits(2).says("no package of modsgraph");
    assert_eq!(files_below(&desk.path("out")), before);
}

#[test]
fn a_package_within_the_source_is_not_harvested() {
    let desk = migrated(&layout::crud(&[scan("lab:1")]));
    desk.ok(&["package", "in/out", "--for", "rdf"]);
    desk.ok(&["migrate", "in"]);
    assert!(desk.report("skipped").iter().any(|row| row["reason"] == "package made by modsgraph"));
    desk.ok(&["package", "in/out", "--for", "rdf"]).says("copied 0 files");
}

#[cfg(unix)]
#[test]
fn a_link_shares_the_sources_file_and_is_checked_all_the_same() {
    use std::os::unix::fs::MetadataExt;
    let desk = migrated(&layout::crud(&[scan("lab:1")]));
    package(&desk, "rdf", &["--link"]).exits(0).says("linked 1 file");
    let inode = |name| desk.path(name).metadata().unwrap().ino();
    assert_eq!(inode("in/lab_1_OBJ.tiff"), inode("out/data/files/lab_1_OBJ.tif"));
    assert_valid_bag(&desk);
}
