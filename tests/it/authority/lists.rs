//! A library's own list, as people save it.

use super::vocabularies::*;
use crate::support::collections::boxed;
use crate::support::desk::Desk;

const MILLS: [&str; 2] = ["Cafés, Riverside /  / own:1 / high", "Mills / Watermills / own:2 / high"];

#[test]
fn list_is_read_however_it_was_saved() {
    let desk = with_topics(&["Cafés, Riverside", "Mills"]);
    let plain = format!("id,label,variants\n{OWN}1,\"Cafés, Riverside\",\n{OWN}2,Watermills,Mills | Grist mills\n");
    let semicolons =
        format!("Our terms\r\n\r\nNo.;Heading;URI;Use for\r\n1;Cafés, Riverside;{OWN}1\r\n2;Watermills;{OWN}2;Mills");
    let tabs = format!("ID\tLabel\tVariants\n{OWN}1\tCafe\u{301}s,  Riverside\n{OWN}2\tWatermills\tMills\n");
    let rows = [
        format!(r#"{{"id": "{OWN}1", "subject": "Cafés, Riverside"}}"#),
        format!(r#"{{"id": "{OWN}2", "label": {{"en": "Watermills"}}, "variants": ["Mills"]}}"#),
    ];
    let mut workbook = rust_xlsxwriter::Workbook::new();
    let cells = [
        ["id", "label", "variants"],
        [&format!("{OWN}1"), "Cafés, Riverside", ""],
        [&format!("{OWN}2"), "Watermills", "Mills"],
    ];
    workbook.add_worksheet().write_row_matrix(0, 0, cells).unwrap();
    for (file, content) in [
        ("own.csv", format!("\u{feff}{plain}").into_bytes()),
        ("own.csv", plain.replace('\n', "\r").into_bytes()),
        ("own.csv", encoding_rs::WINDOWS_1252.encode(&semicolons).0.into_owned()),
        ("own.txt", format!("\u{feff}{tabs}").encode_utf16().flat_map(u16::to_le_bytes).collect()),
        ("own.jsonl", rows.join("\n").into_bytes()),
        ("own.json", format!("[\n{}\n]", rows.join(",\n")).into_bytes()),
        ("own.xlsx", workbook.save_to_buffer().unwrap()),
    ] {
        add(&desk, file, &content).exits(0);
        assert_eq!(links(&desk), MILLS, "{}", String::from_utf8_lossy(&content));
    }
}

#[test]
fn list_may_give_kinds_and_replacements() {
    let desk = boxed(&[topic("Reed Press"), name("corporate", "Reed Press"), topic("Mills")]);
    let list = format!(
        "id,label,kind,replaced_by\n{OWN}1,Reed Press,corporate,\n{OWN}2,Mills,topic,{OWN}3\n{OWN}3,Watermills,topic,\n"
    );
    add(&desk, "own.csv", list).exits(0);
    assert_eq!(
        links(&desk),
        ["Mills / Watermills / own:3 / medium", "Reed Press /  /  / low", "Reed Press /  / own:1 / high"]
    );
}

#[test]
fn bad_rows_are_named_and_cost_no_other_row() {
    let desk = Desk::new();
    let list = format!(
        "id,label\n{OWN}1,Cats\n17,Dogs\n{OWN}3,\n{OWN}4,Vale, Ona\n{OWN}5,\"Hats\n{OWN}6,Mills\nlcsh:7,Maps\n"
    );
    add(&desk, "own.csv", list)
        .exits(1)
        .says("own.csv:3: the id \"17\" is not a whole IRI")
        .says("own.csv:4: it has no label")
        .says("own.csv:5: it has more cells than the header")
        .says("own.csv:6: a quote is not closed");
    assert_eq!(listed(&desk), ["own / 2 / 0 / 0 / 5"]);
}

#[test]
fn long_list_keeps_every_row_and_its_line_numbers() {
    let rows: String = (0..30_000).map(|number| format!("{OWN}{number},\"Term,\nnumber {number}\"\n")).collect();
    let desk = with_topics(&["Term, number 0", "Term, number 29999"]);
    add(&desk, "own.csv", format!("id,label\n{rows}x,y\n")).exits(1).says("own.csv:60002:");
    assert_eq!(listed(&desk), ["own / 30000 / 0 / 0 / 1"]);
    assert_eq!(links(&desk), ["Term, number 0 /  / own:0 / high", "Term, number 29999 /  / own:29999 / high"]);
}

#[test]
fn label_is_never_read_as_a_command_of_the_sheet() {
    let desk = with_topics(&["Remove", "Either or", "Bells"]);
    let list = format!("id,label,variants\n{OWN}1,(remove),\n{OWN}2,Either | or,\n{OWN}3,Hand\u{7}bells,Bells\n");
    add(&desk, "own.csv", list).exits(0);
    desk.ok(&["report", "links", "-o", "links.csv"]);
    desk.ok(&["fix", "apply", "links.csv"]);
    let values = desk.ok(&["report", "values", "--field", "subject/topic", "--format", "csv"]).rows();
    let mut values = crate::support::desk::column(&values, "value");
    values.sort_unstable();
    assert_eq!(values, ["Either | or", "Hand bells", "Remove"]);
}

#[test]
fn heading_is_not_deprecated_by_any_way_to_say_no() {
    let desk = Desk::new();
    let list = format!("id;label;deprecated\n{OWN}1;Cats;FALSCH\n{OWN}2;Dogs;-\n{OWN}3;Hats;no\n{OWN}4;Mills;WAHR\n");
    add(&desk, "own.csv", list).exits(0);
    assert_eq!(listed(&desk), ["own / 3 / 0 / 1 / 0"]);
}
