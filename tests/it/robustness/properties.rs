//! What holds for any repository. The seed is fixed, so every run tries the same ones.

use std::collections::BTreeSet;

use crate::support::desk::{Desk, Types, column};
use crate::support::generated::{collection, numbered};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed};

const KNOWN: [&str; 8] = [
    "text",
    "still image",
    "cartographic",
    "sound recording-musical",
    "software, multimedia",
    "Still Image",
    " notated\n music ",
    "Video",
];
const FOLDERS: [&str; 3] = ["maps", "letters", "mixed"];
const DEFAULTS: &str = "maps = \"cartographic\"\nletters = [\"text\", \"mixed material\"]\nmixed = false\n";

#[derive(Debug, Clone)]
struct Statement {
    value: &'static str,
    is_collection: bool,
    is_manuscript: bool,
}

#[derive(Debug, Clone)]
struct Record {
    folder: &'static str,
    title: String,
    statements: Vec<Statement>,
    /// These stand in a `relatedItem`, and must count for nothing.
    related: Vec<Statement>,
}

impl Statement {
    fn xml(&self) -> String {
        let flag = |is_set, name| if is_set { format!(r#" {name}="yes""#) } else { String::new() };
        let flags = flag(self.is_collection, "collection") + &flag(self.is_manuscript, "manuscript");
        format!("<typeOfResource{flags}>{}</typeOfResource>", self.value)
    }
}

impl Record {
    fn xml(&self, number: usize) -> String {
        let [of_record, related] =
            [&self.statements, &self.related].map(|all| all.iter().map(Statement::xml).collect::<String>());
        numbered(
            number,
            &format!(
                "<titleInfo><title>{}</title></titleInfo>{of_record}<relatedItem>{related}</relatedItem>",
                self.title
            ),
        )
    }

    fn states_a_value(&self) -> bool {
        self.statements.iter().any(|statement| !statement.value.trim().is_empty())
    }
}

fn statement() -> impl Strategy<Value = Statement> {
    let value = prop_oneof![3 => select(&KNOWN[..]), 1 => select(&["", " ", "hologram"][..])];
    (value, prop::bool::weighted(0.4), prop::bool::weighted(0.2))
        .prop_map(|(value, is_collection, is_manuscript)| Statement { value, is_collection, is_manuscript })
}

fn records() -> impl Strategy<Value = Vec<Record>> {
    let record = (select(&FOLDERS[..]), "[a-cé地𝄞 \"'\\\\&=,\n]{0,12}", vec(statement(), 0..4), vec(statement(), 0..2));
    vec(record.prop_map(|(folder, title, statements, related)| Record { folder, title, statements, related }), 1..60)
}

fn desk_with(records: &[Record]) -> Desk {
    let desk = Desk::new();
    desk.write("defaults.toml", DEFAULTS);
    for (number, record) in records.iter().enumerate() {
        desk.write(&format!("in/{}/{number}.xml", record.folder), record.xml(number));
    }
    desk
}

fn codes(types: &Types, number: usize) -> Vec<&str> {
    types.get(&format!("box:{number}")).map_or(Vec::new(), |codes| codes.split(' ').collect())
}

/// The number that the summary puts before a word, or 0 if it leaves the word out.
fn count_in(summary: &str, word: &str) -> usize {
    let words: Vec<_> = summary.split_whitespace().collect();
    words.windows(2).filter(|pair| pair[1].starts_with(word)).find_map(|pair| pair[0].parse().ok()).unwrap_or(0)
}

proptest! {
    #![proptest_config(Config {
        cases: 6,
        max_shrink_iters: 60,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    })]

    #[test]
    fn a_record_has_at_most_one_col_and_no_triple_twice(records in records()) {
        let run = desk_with(&records).ok(&["convert", "in", "--defaults", "defaults.toml", "--format", "ntriples"]);
        prop_assert_eq!(run.stdout.lines().count(), run.lines().len());
        let types = run.types();
        for (number, record) in records.iter().enumerate() {
            let is_collection = record.statements.iter().any(|statement| statement.is_collection);
            prop_assert_eq!(codes(&types, number).contains(&"col"), is_collection, "record {}", number);
        }
    }

    #[test]
    fn a_default_fills_a_gap_and_never_changes_a_stated_type(records in records()) {
        let desk = desk_with(&records);
        let without = desk.ok(&["convert", "in", "--format", "ntriples"]).types();
        let with = desk.ok(&["convert", "in", "--format", "ntriples", "--defaults", "defaults.toml"]).types();
        for (number, record) in records.iter().enumerate() {
            let mut expected = codes(&without, number);
            match record.folder {
                _ if record.states_a_value() => {}
                "maps" => expected.push("car"),
                "letters" => expected.extend(["mix", "txt"]),
                _ => {}
            }
            expected.sort_unstable();
            prop_assert_eq!(codes(&with, number), expected, "record {}", number);
        }
    }

    #[test]
    fn every_input_is_accounted_for(records in records(), fates in vec(0..5, 60)) {
        let desk = desk_with(&records);
        let (mut copies, mut skipped, mut rejected) = (0, BTreeSet::new(), BTreeSet::new());
        for (number, (record, fate)) in records.iter().zip(fates).enumerate() {
            let name = format!("in/others/{number}.xml");
            match fate {
                0 => {
                    desk.write(&name, record.xml(number));
                    copies += 1;
                }
                1 => {
                    desk.write(&name, "<settings/>");
                    skipped.insert(name);
                }
                2 => {
                    desk.write(&name, numbered(1000 + number, "<note>"));
                    rejected.insert(name);
                }
                3 => {
                    desk.write(&name, numbered(number, "<note>another record with this id</note>"));
                    rejected.insert(name);
                }
                _ => {}
            }
        }
        let summary = desk.run(&["migrate", "in"]).exits(i32::from(!rejected.is_empty())).stderr;
        let files = |report| column(&desk.report(report), "file").into_iter().map(str::to_owned).collect::<BTreeSet<_>>();
        prop_assert_eq!(&files("skipped"), &skipped);
        prop_assert_eq!(&files("rejected"), &rejected);
        let counted = ["input", "migrated", "cop", "skipped", "rejected"].map(|word| count_in(&summary, word));
        let seen = records.len() + copies + skipped.len() + rejected.len();
        prop_assert_eq!(counted, [seen, records.len(), copies, skipped.len(), rejected.len()], "{}", summary);
    }

    #[test]
    fn convert_equals_migrate_and_export(records in records(), mapping in select(&["types", "full", "dc"][..])) {
        let desk = desk_with(&records);
        let options = ["in", "--defaults", "defaults.toml", "--mapping", mapping, "-o"];
        desk.ok(&[&["convert"], &options[..], &["converted.nt"]].concat());
        desk.ok(&[&["migrate"], &options[..], &["migrated.nt"]].concat());
        let exported = desk.ok(&["export", "--format", "ntriples"]);
        prop_assert_eq!(&desk.read("migrated.nt"), &exported.stdout);
        prop_assert_eq!(desk.read("converted.nt").lines().map(str::to_owned).collect::<BTreeSet<_>>(), exported.lines());
    }

    #[test]
    fn the_order_of_harvests_changes_no_byte_of_the_export(records in records()) {
        let desk = desk_with(&records);
        let folders: BTreeSet<_> = records.iter().map(|record| format!("in/{}", record.folder)).collect();
        desk.ok(&["-w", "at-once", "migrate", "in", "--defaults", "defaults.toml", "--mapping", "full"]);
        for folder in folders.iter().rev() {
            desk.ok(&["migrate", folder]);
        }
        desk.ok(&["migrate", "--defaults", "defaults.toml", "--mapping", "full"]);
        prop_assert_eq!(desk.ok(&["export"]).stdout, desk.ok(&["-w", "at-once", "export"]).stdout);
    }

    #[test]
    fn the_order_of_records_in_a_file_changes_no_triple(records in records()) {
        let desk = Desk::new();
        let last = records.len() - 1;
        desk.write("a.xml", collection(0..last + 1, |number| records[number].xml(number)));
        desk.write("b.xml", collection(0..last + 1, |number| records[last - number].xml(last - number)));
        let triples = |file| desk.ok(&["convert", file, "--mapping", "full", "--format", "ntriples"]).lines();
        prop_assert_eq!(triples("a.xml"), triples("b.xml"));
    }

    #[test]
    fn the_number_of_threads_changes_no_byte(records in records()) {
        // Enough for several batches, so that threads can overtake each other.
        let desk = desk_with(&records);
        desk.write("in/all.xml", collection(100..1_200, |number| records[number % records.len()].xml(number)));
        let turtle = |threads| desk.ok(&["convert", "in", "--threads", threads]).stdout;
        prop_assert_eq!(turtle("1"), turtle("7"));
    }

    #[test]
    fn fixes_and_their_undoing_leave_no_trace(records in records(), first_undone in 1..=2_u8) {
        let desk = desk_with(&records);
        desk.ok(&["migrate", "in", "--defaults", "defaults.toml", "--mapping", "full"]);
        let before = desk.ok(&["export"]).stdout;
        let rows: String = (0..records.len()).step_by(2).map(|number| format!("box:{number},three dimensional object\n")).collect();
        desk.write("sheet.csv", format!("id,type\n{rows}")).ok(&["fix", "apply", "sheet.csv"]);
        desk.write("update.ru", "DELETE { ?s dcterms:title ?t } INSERT { ?s dcterms:type resourceTypes:dat } WHERE { ?s dcterms:type ?type OPTIONAL { ?s dcterms:title ?t } }");
        desk.ok(&["fix", "apply", "update.ru"]);
        prop_assert_ne!(&desk.ok(&["export"]).stdout, &before);
        for number in [first_undone, 3 - first_undone] {
            desk.ok(&["fix", "undo", &number.to_string()]);
        }
        prop_assert_eq!(desk.ok(&["export"]).stdout, before);
    }
}
