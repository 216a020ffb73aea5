//! Counts the values of real records without modsgraph's own reader, and holds the receipt against that.

use quick_xml::events::Event;
use unicode_normalization::UnicodeNormalization;

use super::*;
use crate::support::desk::real;

/// The text of each element that has its own, with the name of its top-level element.
fn leaves(xml: &[u8]) -> Vec<(String, String)> {
    let xml = String::from_utf8_lossy(xml);
    let (mut reader, mut open, mut leaves) =
        (quick_xml::Reader::from_str(&xml), Vec::<(String, String)>::new(), Vec::new());
    reader.config_mut().allow_dangling_amp = true;
    loop {
        let text = match reader.read_event().unwrap() {
            Event::Start(tag) => {
                open.push((tag.local_name().as_ref().to_owned(), String::new()));
                continue;
            }
            Event::End(_) => {
                let top = open.iter().position(|(name, _)| name == "mods").and_then(|record| open.get(record + 1));
                let (top, (_, text)) = (top.map(|(name, _)| name.clone()), open.pop().unwrap());
                leaves.extend(top.filter(|_| !text.trim().is_empty()).map(|top| (top, text)));
                continue;
            }
            Event::Text(text) => text.as_ref().to_owned(),
            Event::CData(text) => text.as_ref().to_owned(),
            Event::GeneralRef(name) => html_escape::decode_html_entities(&format!("&{};", name.as_ref())).into_owned(),
            Event::Eof => return leaves,
            _ => continue,
        };
        open.last_mut().into_iter().for_each(|(_, so_far)| *so_far += &text);
    }
}

/// Without markup, accents, capitals and punctuation.
fn letters(text: &str) -> String {
    let text = text.replace("<p>", "").replace("</p>", "").replace("<br>", "").replace("%20", "");
    // Some records have escaped their text twice.
    html_escape::decode_html_entities(&html_escape::decode_html_entities(&text))
        .nfd()
        .filter(char::is_ascii_alphanumeric)
        .map(|letter| letter.to_ascii_lowercase())
        .collect()
}

fn assert_receipt_agrees(source: &str, target: &str) {
    let (desk, source) = (Desk::new(), real(source));
    desk.run(&["migrate", &source, "--mapping", "full", "--id", "path"]);
    package(&desk, target, &[]).exits(0);
    let ids = desk
        .ok(&[
            "query",
            "SELECT ?file ?id { GRAPH mg:audit { ?record mg:source ?file ; mg:id ?id } }",
            "--format",
            "csv",
        ])
        .rows();
    // All that the package says of each record: its row, and what `values.csv` admits.
    let (rows, values, mut said) =
        (sheet(&desk, "data/metadata.csv"), sheet(&desk, "values.csv"), BTreeMap::<_, String>::new());
    for row in rows.iter().chain(&values) {
        let id = row.get("id").unwrap_or_else(|| &row["source_identifier"]);
        said.entry(id.as_str()).or_default().extend(row.values().map(|cell| letters(cell)));
    }
    let mut by_file = BTreeMap::<_, String>::new();
    ids.iter()
        .for_each(|row| *by_file.entry(&row["file"]).or_default() += said.get(&*row["id"]).map_or("", String::as_str));

    let (figures, mut counted, mut untraced) = (summary(&desk, "values"), BTreeMap::<_, u64>::new(), Vec::new());
    for (file, said) in by_file {
        for (top, text) in leaves(&std::fs::read(file).unwrap()) {
            let top = figures.keys().find(|name| name.eq_ignore_ascii_case(&top)).map_or("(other)", String::as_str);
            [top, "Total"].into_iter().for_each(|name| *counted.entry(name).or_default() += 1);
            // A code or a role arrives as a term's IRI or a relator.
            let is_free_text =
                !["name", "language", "typeOfResource", "originInfo", "subject", "relatedItem", "Total"].contains(&top);
            untraced
                .extend((is_free_text && !said.contains(&letters(&text))).then(|| format!("{file}: {top}: {text}")));
        }
    }
    assert_eq!(counted, figures.iter().map(|(name, row)| (name.as_str(), row[0])).collect());
    for (name, row) in &figures {
        assert_eq!(row[0] + row[1] - row[2], row[3] + row[4] + row[5], "{name}");
    }
    let is_leaf = |row: &&Row| row["fate"] == "left-out" && !row["field"].contains(['(', '@']);
    assert_eq!(values.iter().filter(is_leaf).count() as u64, figures["Total"][4]);
    // Only what is withheld leaves no trace.
    assert!(
        untraced.len() as u64 <= figures["Total"][3],
        "{} of {:?}: {:#?}",
        untraced.len(),
        figures["Total"],
        &untraced[..untraced.len().min(40)]
    );
}

#[test]
#[ignore = "needs the real records"]
fn the_receipt_of_tennessees_records_agrees_with_their_xml() {
    assert_receipt_agrees("utk", "workbench");
}

#[test]
#[ignore = "needs the real records"]
fn the_receipts_of_other_libraries_agree_with_their_xml() {
    ["workbench", "bulkrax"].into_iter().for_each(|target| assert_receipt_agrees("libraries", target));
}
