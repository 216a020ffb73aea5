//! What holds for any value fix. The seed is fixed, so every run tries the same ones.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed};

use super::{apply, boxed, corrected, shown};
use crate::support::desk::Desk;

/// A field, and its element around `TEXT`.
const FIELDS: [(&str, &str); 5] = [
    ("subject/topic", "<subject authority='lcsh'><topic>TEXT</topic></subject>"),
    ("name", "<name><namePart>TEXT</namePart><role><roleTerm>Author</roleTerm></role></name>"),
    ("titleInfo", "<titleInfo><title>TEXT</title></titleInfo>"),
    ("note/@type", "<note type='TEXT'>a</note>"),
    ("genre", "<genre>TEXT</genre>"),
];
const PIECES: [&str; 12] =
    ["<b x='1'", "</mods>", "&amp;", "]]>", "<!--", "\"", "'", "<?x", "é", "&#0;", "\\", "{{x}}"];

const AWKWARD: [&str; 14] = [
    "|", "\\", "(remove)", "=", "&apos;", "\"", "\n\n", " ", "\u{a0}", "\u{200b}", "\u{feff}", "May-23", "007",
    "e\u{301}",
];

fn sheet(field: &str, value: &str, new_value: &str) -> String {
    format!("field,value,new_value\n{field},{value},\"{}\"\n", new_value.replace('"', "\"\""))
}

/// All that a fix could leave a trace in.
fn outputs(desk: &Desk) -> [String; 3] {
    desk.ok(&["export", "--format", "mods", "-o", "out"]);
    let of = |arguments: &[&str]| desk.ok(arguments).stdout;
    [desk.read("out/box_1_MODS.xml"), of(&["export"]), of(&["report", "missing-type"]) + &of(&["report", "values"])]
}

proptest! {
    #![proptest_config(Config { cases: 10, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn a_fix_and_its_undoing_leave_no_trace(
        elements in vec((select(&FIELDS[..]), select(&["Mills", "Weirs"][..])), 1..6),
        new_value in select(&["Dams", "(remove)", "Mills and weirs"][..]),
    ) {
        let record: String = elements.iter().map(|((_, xml), text)| xml.replace("TEXT", text)).collect();
        let (desk, ((field, _), value)) = (boxed(&[&record]), elements[0]);
        let before = outputs(&desk);
        apply(&desk, &sheet(field, value, new_value)).exits(0);
        prop_assert_ne!(&outputs(&desk), &before);
        desk.ok(&["fix", "undo", "1"]);
        prop_assert_eq!(outputs(&desk), before);
    }

    #[test]
    fn an_unedited_sheet_of_records_changes_nothing(
        elements in vec((select(&FIELDS[..]), vec(select(&AWKWARD[..]), 1..4)), 1..12),
        file in select(&["sheet.csv", "sheet.tsv", "sheet.xlsx"][..]),
    ) {
        let records = Vec::from_iter(elements.chunks(3).map(|elements| {
            String::from_iter(elements.iter().map(|((_, xml), pieces)| xml.replace("TEXT", &pieces.concat())))
        }));
        let desk = boxed(&Vec::from_iter(records.iter().map(String::as_str)));
        let fields = FIELDS.iter().flat_map(|(field, _)| ["--field", field]);
        desk.ok(&Vec::from_iter(["report", "records", "-o", file].into_iter().chain(fields)));
        desk.ok(&["fix", "apply", file]).says("Nothing changes");
    }

    #[test]
    fn a_rule_with_an_id_touches_no_other_record(
        (field, xml) in select(&FIELDS[..]),
        cells in select(&["Mills,,Dams,", "(any),,(remove),", "(new),,Dams,", ",l+,x,", "(any),,,abstract"][..]),
        number in 1..4_usize,
    ) {
        let desk = boxed(&[(xml.replace("TEXT", "Mills") + "<note>b</note>").as_str(); 3]);
        let all = || [1, 2, 3].map(|number| corrected(&desk, number));
        let before = all();
        apply(&desk, &format!("id,field,value,pattern,new_value,new_field\nbox:{number},{field},{cells}\n")).exits(0);
        let changed = Vec::from_iter((1..).zip(before.iter().zip(all())).filter(|(_, (old, new))| *old != new).map(|(at, _)| at));
        prop_assert_eq!(changed, [number]);
    }

    #[test]
    fn new_text_stays_text_in_the_xml((field, xml) in select(&FIELDS[..]), pieces in vec(select(&PIECES[..]), 1..5)) {
        let (desk, text) = (boxed(&[&xml.replace("TEXT", "Mills")]), format!("a{}z", pieces.concat()));
        let fields = shown(&desk, &["fields"], &["field", "values"]);
        apply(&desk, &sheet(field, "Mills", &text)).exits(0);
        desk.ok(&["export", "--format", "mods", "-o", "out"]);
        let again = Desk::new();
        again.write("box_1_MODS.xml", desk.read("out/box_1_MODS.xml")).ok(&["migrate", "box_1_MODS.xml"]);
        prop_assert_eq!(shown(&again, &["fields"], &["field", "values"]), fields);
        let xml = again.read("box_1_MODS.xml");
        prop_assert!(html_escape::decode_html_entities(&xml).contains(&text), "{xml}");
    }
}
