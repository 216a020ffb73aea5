//! Fields and values: seeing them, mending them, and getting the corrected MODS back.

mod advice;
mod corrected_mods;
mod damage;
mod duplicates;
mod moves;
mod pages;
mod properties;
mod queries;
mod reach;
mod real_records;
mod record_sheets;
mod reports;
mod sheets;
mod suggestions;

use crate::support::desk::{Desk, Run, mods};

/// A workspace under `full` with the records `box:1`, `box:2`…, each made of some elements.
pub fn boxed(records: &[&str]) -> Desk {
    let desk = Desk::new();
    for (at, elements) in records.iter().enumerate() {
        desk.write(&format!("in/box_{}_MODS.xml", at + 1), mods(elements));
    }
    desk.ok(&["migrate", "in", "--mapping", "full"]);
    desk
}

pub fn topic(text: &str) -> String {
    format!("<subject><topic>{text}</topic></subject>")
}

pub fn apply(desk: &Desk, sheet: &str) -> Run {
    desk.write("sheet.csv", sheet).run(&["fix", "apply", "sheet.csv"])
}

/// Some columns of each row of a report, parted by ` / `.
#[track_caller]
pub fn shown(desk: &Desk, arguments: &[&str], columns: &[&str]) -> Vec<String> {
    let rows = desk.ok(&[&["report"], arguments, &["--format", "csv"]].concat()).rows();
    rows.iter().map(|row| Vec::from_iter(columns.iter().map(|name| row[*name].as_str())).join(" / ")).collect()
}

/// What `export --format mods` makes of `box:N`, within its `mods` element.
#[track_caller]
pub fn corrected(desk: &Desk, number: u32) -> String {
    desk.ok(&["export", "--format", "mods", "-o", "out"]);
    let xml = desk.read(&format!("out/box_{number}_MODS.xml"));
    xml.split_once("xlink\">").unwrap().1.trim_end().strip_suffix("</mods>").unwrap().to_owned()
}

#[track_caller]
fn assert_becomes(elements: &str, sheet: &str, expected: &str) {
    let desk = boxed(&[elements]);
    apply(&desk, sheet).exits(0);
    assert_eq!(corrected(&desk, 1), expected);
}
