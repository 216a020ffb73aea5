//! `modsgraph package`, `verify`, and the reports of old addresses.

mod access;
mod again;
mod bulkrax;
mod files;
mod fit;
mod graph;
mod nodes;
mod own_columns;
mod real_bags;
mod real_receipts;
mod receipt;
mod redirects;
mod verify;
mod workbench;

use std::collections::BTreeMap;

use sha2::{Digest, Sha256};

use crate::support::desk::{Desk, Row, Run, mods};
use crate::support::generated::files_below;
use crate::support::islandora::{Object, layout};

const TIFF: &str = "II*\0\x08\0\0\0 a scan";
const PDF: &str = "%PDF-1.4 a thesis";

fn scan(pid: &str) -> Object {
    Object::text(pid).file("OBJ", TIFF)
}

fn described(pid: &str, elements: &str) -> Object {
    let mut object = scan(pid);
    object.mods = Some(mods(elements));
    object
}

fn migrated(files: &layout::Files) -> Desk {
    let desk = Desk::new();
    layout::write(&desk, "in", files);
    desk.ok(&["migrate", "in", "--mapping", "full"]);
    desk
}

fn stored(objects: &[Object]) -> Desk {
    migrated(&layout::akubra(objects))
}

/// Into the folder `out`.
fn package(desk: &Desk, target: &str, flags: &[&str]) -> Run {
    desk.run(&[&["package", "out", "--for", target], flags].concat())
}

/// A sheet of the package.
fn sheet(desk: &Desk, name: &str) -> Vec<Row> {
    csv::Reader::from_path(desk.path("out").join(name)).unwrap().deserialize().map(Result::unwrap).collect()
}

/// What `files.csv` says of a datastream, in some of its columns.
#[track_caller]
fn account(desk: &Desk, id: &str, datastream: &str, columns: &[&str]) -> String {
    let row = sheet(desk, "files.csv").into_iter().find(|row| row["id"] == id && row["datastream"] == datastream);
    let row = row.unwrap_or_else(|| panic!("files.csv has no {id} {datastream}"));
    columns.iter().map(|name| row[*name].as_str()).collect::<Vec<_>>().join(" ")
}

fn names_of_files(desk: &Desk) -> Vec<String> {
    files_below(&desk.path("out/data/files")).keys().map(|name| name.display().to_string()).collect()
}

fn sha256(bytes: impl AsRef<[u8]>) -> String {
    hex::encode(Sha256::digest(bytes))
}

/// The manifests must list exactly what is there.
#[track_caller]
fn assert_valid_bag(desk: &Desk) {
    let listed = |manifest: &str| -> BTreeMap<String, String> {
        let text = desk.read(&format!("out/{manifest}-sha256.txt"));
        text.lines().map(|line| line.split_once("  ").unwrap()).map(|(sum, path)| (path.into(), sum.into())).collect()
    };
    let payload = files_below(&desk.path("out/data"));
    let path = |file: &std::path::Path| format!("data/{}", file.display()).replace('\\', "/");
    assert_eq!(listed("manifest"), payload.iter().map(|(file, bytes)| (path(file), sha256(bytes))).collect());
    for (name, sum) in listed("tagmanifest") {
        assert_eq!(sha256(desk.read(&format!("out/{name}"))), sum, "{name}");
    }
    let oxum = format!("Payload-Oxum: {}.{}\n", payload.values().map(Vec::len).sum::<usize>(), payload.len());
    assert!(desk.read("out/bag-info.txt").contains(&oxum));
    assert_eq!(desk.read("out/bagit.txt"), "BagIt-Version: 1.0\nTag-File-Character-Encoding: UTF-8\n");
}

/// In the names and the contents of all its files.
#[track_caller]
fn assert_nowhere(desk: &Desk, texts: &[&str]) {
    for (path, bytes) in files_below(&desk.path("out")) {
        let all = format!("{} {}", path.display(), String::from_utf8_lossy(&bytes));
        texts.iter().for_each(|text| assert!(!all.contains(text), "{text} is in {}", path.display()));
    }
}

/// RELS-INT with an embargo on one file.
fn with_file_embargo(object: Object, datastream: &str, until: &str) -> Object {
    let about = format!("info:fedora/{}/{datastream}", object.pid);
    object.file(
        "RELS-INT",
        &format!(r#"<RDF><Description about="{about}"><embargo-until>{until}</embargo-until></Description></RDF>"#),
    )
}

/// The rows of `values.csv` for one record, without the id.
fn receipt_of(desk: &Desk, id: &str) -> Vec<String> {
    let rows = sheet(desk, "values.csv").into_iter().filter(|row| row["id"] == id);
    rows.map(|row| ["field", "value", "fate", "reason"].map(|name| row[name].as_str()).join(" / ")).collect()
}

/// Fails unless `values.csv` has a row for the record that starts so.
#[track_caller]
fn assert_accounted(desk: &Desk, id: &str, start: &str) {
    let rows = receipt_of(desk, id);
    assert!(rows.iter().any(|row| row.starts_with(start)), "{start} is not among {rows:#?}");
}

/// The figures of a table of `summary.html`, by the heading of their row.
fn summary(desk: &Desk, table: &str) -> BTreeMap<String, Vec<u64>> {
    let page = desk.read("out/summary.html");
    let table = page.split_once(&format!("<table id=\"{table}\"")).unwrap().1.split_once("</table>").unwrap().0;
    let row = |row: &str| {
        let (name, cells) = row.split_once("</th>").unwrap();
        let figures = cells.split("<td").skip(1).map(|cell| cell.split(['>', '<']).nth(1).unwrap().replace(',', ""));
        (name.split(" <").next().unwrap().to_owned(), figures.map(|figure| figure.parse().unwrap()).collect())
    };
    table.split("<th scope=\"row\">").skip(1).map(row).collect()
}

fn topic(name: &str, iri: &str) -> String {
    let iri = if iri.is_empty() { String::new() } else { format!(r#" valueURI="{iri}""#) };
    format!("<subject{iri}><topic>{name}</topic></subject>")
}
