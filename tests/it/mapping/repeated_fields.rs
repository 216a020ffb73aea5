//! A field that many records share is mapped once. That must never show in the triples.

use std::collections::BTreeSet;

use crate::support::desk::{Desk, mods};

/// What each means depends on what stands around it.
const FIELDS: [&str; 10] = [
    r#"<titleInfo type="alternative"><title>The quay</title></titleInfo>"#,
    r#"<titleInfo><title>Harbour views</title></titleInfo>"#,
    r#"<name altRepGroup="1"><namePart>Tolstoy, Leo</namePart><role><roleTerm>author</roleTerm></role></name>"#,
    r#"<name altRepGroup="1" lang="rus"><namePart>Толстой, Лев</namePart></name>"#,
    r#"<name><namePart>Tolstoy, Leo</namePart></name>"#,
    r#"<originInfo><dateIssued>[1925?]</dateIssued><publisher>Ames</publisher></originInfo>"#,
    r#"<originInfo><dateIssued encoding="marc" qualifier="inferred">1925</dateIssued></originInfo>"#,
    r#"<subject valueURI="ttp://broken"><topic>Piers</topic><geographic>Kent</geographic></subject>"#,
    r#"<relatedItem type="host"><titleInfo><title>Coast</title></titleInfo><part><text>3</text></part></relatedItem>"#,
    r#"<note type="private">Bought cheaply</note>"#,
];

#[test]
fn a_record_gives_the_same_triples_alone_as_after_others_with_its_fields() {
    let desk = Desk::new();
    // Each has another choice of the fields, in another order, and some state a language for all of them.
    let record = |number: usize| {
        let mut fields =
            Vec::from_iter((0..).zip(FIELDS).filter(|(at, _)| !(at + number).is_multiple_of(2 + number % 3)));
        fields.rotate_left(number % 4);
        let xml = mods(&String::from_iter(fields.into_iter().map(|(_, field)| field)));
        xml.replacen("<mods ", ["<mods ", r#"<mods lang="fre" "#, r#"<mods xml:lang="de" "#][number % 5 % 3], 1)
    };
    let files = Vec::from_iter((0..12).map(|number| format!("in/box_{}.xml", number * 9)));
    files.iter().enumerate().for_each(|(number, file)| _ = desk.write(file, record(number)));
    for mapping in ["full", "linked", "utk"] {
        let convert = |source: &str| {
            desk.ok(&["convert", source, "--mapping", mapping, "--format", "ntriples", "--threads", "1"]).lines()
        };
        let alone: BTreeSet<_> = files.iter().flat_map(|file| convert(file)).collect();
        assert!(alone.len() > 50);
        assert_eq!(convert("in"), alone, "{mapping}");
    }
}
