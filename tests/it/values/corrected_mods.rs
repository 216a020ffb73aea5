//! `export --format mods`

use super::{apply, boxed, corrected, topic};
use crate::support::desk::{Desk, mods, typed};

#[test]
fn all_but_the_fix_stays_byte_for_byte() {
    let record = |text: &str| {
        format!(
            "<m:mods xmlns:m='http://www.loc.gov/mods/v3'>\r\n\t<!-- kept -->\r\n\t<m:note  type = 'a'>&#233;<![CDATA[<b>]]></m:note>\
             <m:subject><m:topic>{text}</m:topic></m:subject><?keep it?></m:mods>"
        )
    };
    let desk = Desk::new();
    desk.write("in/box_1_MODS.xml", record("Mils")).ok(&["migrate", "in"]);
    apply(&desk, "field,value,new_value\nsubject/topic,Mils,Mills & <weirs>\n").exits(0);
    desk.ok(&["export", "--format", "mods", "-o", "out"]);
    let written = desk.read("out/box_1_MODS.xml");
    assert_eq!(written.split_once('\n').unwrap().1.trim_end(), record("Mills &amp; &lt;weirs&gt;"));
}

#[test]
fn a_type_that_a_fix_leaves_keeps_its_attributes_its_translation_and_its_private_mark() {
    let kept = concat!(
        r#"<typeOfResource usage="primary" altRepGroup="1">text</typeOfResource>"#,
        r#"<typeOfResource altRepGroup="1" xml:lang="cy">testun</typeOfResource>"#,
        r#"<typeOfResource shareable="no">still image</typeOfResource>"#
    );
    let desk = boxed(&[&format!("<typeOfResource>cartographic</typeOfResource>{kept}")]);
    apply(&desk, "id,type\nbox:1,text|still image|moving image\n").exits(0);
    desk.ok(&["export", "--format", "mods", "-o", "out", "--include-private"]);
    let written = desk.read("out/box_1_MODS.xml");
    assert!(written.contains(&format!("{kept}<typeOfResource>moving image</typeOfResource></mods>")), "{written}");
    assert!(!written.contains("cartographic"), "{written}");
}

#[test]
fn type_fixes_and_defaults_are_written_and_any_id_is_read_back() {
    let desk = Desk::new();
    let identified = |id: &str, rest: &str| mods(&format!("<identifier>{id}</identifier>{rest}"));
    desk.write("in/maps/a.xml", identified("a/b c", "")).write("in/maps/b.xml", identified("con", ""));
    desk.write("in/maps/c.xml", identified("ns:1", "<typeOfResource>txet</typeOfResource>"));
    desk.write("defaults.toml", "maps = 'cartographic'");
    desk.ok(&["migrate", "in", "--id", "identifier", "--defaults", "defaults.toml"]);
    apply(&desk, "id,type\nns:1,text\n").exits(0);
    for output in ["out", "out.zip"] {
        desk.ok(&["export", "--format", "mods", "-o", output]).says("3 MODS files");
        assert_eq!(desk.ok(&["convert", output, "--format", "ntriples"]).types(), desk.types());
    }
    assert!(desk.read("out/ns_1_MODS.xml").contains("</identifier><typeOfResource>text</typeOfResource></mods>"));
}

#[test]
fn private_text_is_left_out_with_a_warning() {
    let private = r#"<note type="private">Donor at 4 Weir Lane</note>"#;
    let desk = boxed(&[&(topic("Mills") + private)]);
    desk.ok(&["export", "--format", "mods", "-o", "out"]).says("must not replace the originals");
    assert_eq!(corrected(&desk, 1), topic("Mills"));
    let whole = desk.ok(&["export", "--format", "mods", "-o", "out", "--include-private"]);
    assert!(desk.read("out/box_1_MODS.xml").contains(private) && !whole.stderr.contains("must not replace"));
}

#[test]
fn sparql_fixes_and_other_formats_are_counted_as_left_out() {
    let desk = boxed(&[&topic("Mils")]);
    let marc = r#"<record xmlns="http://www.loc.gov/MARC21/slim"><leader>00000nam a2200000 a 4500</leader><controlfield tag="001">7</controlfield></record>"#;
    desk.write("marc.xml", marc).ok(&["migrate", "marc.xml"]);
    desk.write("fix.ru", "DELETE WHERE { ?record ?p 'Mils' }").ok(&["fix", "apply", "fix.ru"]);
    desk.ok(&["export", "--format", "mods", "-o", "out"]).says("1 SPARQL fix").says("1 record in MARC");
}

#[test]
fn a_folder_of_originals_is_never_written_over() {
    let desk = boxed(&["<note>a</note>"]);
    desk.write("theirs/box_1_MODS.xml", typed("text"));
    desk.run(&["export", "--format", "mods", "-o", "theirs"]).exits(2).says("new or empty folder");
    assert_eq!(desk.read("theirs/box_1_MODS.xml"), typed("text"));
}

#[test]
fn a_type_that_takes_the_place_of_a_private_one_gets_its_mark() {
    let desk = boxed(&[
        r#"<typeOfResource shareable="no">text</typeOfResource>"#,
        r#"<typeOfResource displayLabel="Internal">text</typeOfResource><typeOfResource>Still Image</typeOfResource>"#,
    ]);
    apply(&desk, "id,type\nbox:1,cartographic\nbox:2,cartographic|still image\n").exits(0);
    desk.ok(&["export", "--format", "mods", "-o", "out", "--include-private"]);
    let (first, second) = (desk.read("out/box_1_MODS.xml"), desk.read("out/box_2_MODS.xml"));
    assert!(first.contains(r#"<typeOfResource shareable="no">cartographic<"#), "{first}");
    assert!(second.contains(r#"<typeOfResource displayLabel="Internal">cartographic<"#), "{second}");
    assert!(second.contains("<typeOfResource>still image<"), "{second}");
}
