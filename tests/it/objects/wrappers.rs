//! Ids that wrappers state, ids that are none, and our own outputs within a source.

use crate::support::desk::{Desk, column, mods, typed, types};
use crate::support::generated::files_below;
use crate::support::islandora::{Object, ids, layout};

fn ids_in(content: &str) -> Vec<String> {
    let desk = Desk::new();
    desk.write("in/all.xml", content.replace('@', &mods("<note>Equal</note>"))).ok(&["migrate", "in"]);
    ids(&desk, "missing-type")
}

#[test]
fn any_wrapper_of_one_record_may_state_its_id() {
    let cases: [(&str, &[&str]); 15] = [
        ("<r><e id='row1'>@</e><e id='c2'>@</e></r>", &["all-1", "all-2"]),
        ("<r><e id='5001'><part id='mods3'>@</part></e></r>", &["5001"]),
        ("<r><thesis id='etd41'>@</thesis><asset uuid='4003'>@</asset></r>", &["4003", "etd41"]),
        ("<folder id='ms 17'>@</folder>", &["all"]),
        ("<r><e id='oai:hub.example.org.lib:oai:lib.example.edu:a_1'>@</e></r>", &["a:1"]),
        ("<object><section id='DMD_0001'>@</section></object>", &["all"]),
        ("<r><e id='oai:lib.example.edu:a_1'><m>@</m></e><e about='info:fedora/a:2'>@</e></r>", &["a:1", "a:2"]),
        ("<r><e><id> a:1 </id><m>@</m></e><e><m>@</m><x:PID xmlns:x='urn:x'>a:2</x:PID></e></r>", &["a:1", "a:2"]),
        ("<r><e><date/><header><identifier>oai:h:b-1</identifier></header>@</e><e>@</e></r>", &["all-2", "oai:h:b-1"]),
        ("<r><e id='ms 17'>@</e><e id='40213'>@</e></r>", &["40213", "ms 17"]),
        (
            "<r><e id='a:1'><part id='MODS.0'>@</part></e><e id='a:2'><part id='MODS.0'>@</part></e></r>",
            &["a:1", "a:2"],
        ),
        (
            "<r><e id='1'>@</e><e id='null'>@</e><e id='MODS'>@</e><e id='${id1}'>@</e></r>",
            &["all-1", "all-2", "all-3", "all-4"],
        ),
        ("<r id='a:1'>@@</r>", &["all-1", "all-2"]),
        ("<modsCollection id='a:1'>@</modsCollection>", &["all"]),
        ("<r><identifier>never closed<e id='a:1'>@</e></identifier></r>", &["a:1"]),
    ];
    for (content, expected) in cases {
        assert_eq!(ids_in(content), expected, "{content}");
    }
}

#[test]
fn a_pid_in_the_record_outranks_a_wrapper_that_has_none() {
    let record = mods("<identifier type='fedora'>a:1</identifier>");
    assert_eq!(
        ids_in(&format!("<r><e id='oai:hub:77-x'>{record}</e><e id='oai:hub:78-x'>@</e></r>")),
        ["a:1", "oai:hub:78-x"]
    );
}

#[test]
fn a_small_number_or_a_placeholder_is_no_objid() {
    let mets = |id| {
        format!("<mets OBJID='{id}'><dmdSec><mdWrap><xmlData>{}</xmlData></mdWrap></dmdSec></mets>", typed("text"))
    };
    let desk = Desk::new();
    for (name, id) in [("a", "2"), ("b", "2"), ("c", "TBD"), ("d", "00000002")] {
        desk.write(&format!("in/{name}.xml"), mets(id));
    }
    desk.ok(&["migrate", "in"]);
    assert_eq!(Vec::from_iter(desk.types().into_keys()), ["00000002", "a", "b", "c"]);
}

#[test]
fn ids_from_positions_are_warned_of_and_their_fixes_follow_the_records_to_lasting_ids() {
    let titled = |title| mods(&format!("<titleInfo><title>{title}</title></titleInfo>"));
    let desk = Desk::new();
    desk.write("in/all.xml", titled("Weir") + &titled("Song"));
    desk.ok(&["migrate", "in"]).says("2 records got an id from a position in a file, such as all-1");
    desk.write("fix.csv", "id,type\nall-1,still image\nall-2,sound recording\n").ok(&["fix", "apply", "fix.csv"]);
    desk.write("in/all.xml", titled("Diary") + &titled("Weir") + &titled("Song, mended")).ok(&["migrate", "in"]);
    assert_eq!(desk.types(), types(&[("all-2", "img")]));
    assert_eq!(column(&desk.report("stale-fixes"), "id"), ["all-2"]);
    let wrapped = format!("<r><e id='a:7'>{}</e><e id='a:8'>{}</e></r>", titled("Weir"), titled("Diary"));
    desk.write("in/all.xml", wrapped).ok(&["migrate", "in"]).says("2 with a new id");
    assert_eq!(desk.types(), types(&[("a:7", "img")]));
}

#[test]
fn our_own_outputs_within_a_source_are_not_its_records() {
    let desk = Desk::new();
    layout::write(&desk, "in/originals", &layout::crud(&[Object::text("a:1")]));
    desk.write("in/originals/letter.xml", typed("text")).ok(&["migrate", "in"]);
    desk.write("fix.csv", "id,type\na:1,still image\nletter,still image\n").ok(&["fix", "apply", "fix.csv"]);
    desk.ok(&["export", "--format", "mods", "-o", "in/corrected"]);
    desk.ok(&["export", "--format", "mods", "-o", "in/corrected.zip"]);
    desk.ok(&["package", "in/bag", "--for", "rdf", "--datastream", "MODS"]);
    let packed = |folder: &str| {
        let files = files_below(&desk.path(&format!("in/{folder}"))).into_iter();
        Vec::from_iter(files.map(|(name, content)| (format!("{folder}/{}", name.display()), content)))
    };
    desk.write("in/by-hand.zip", layout::zip(&[packed("corrected"), packed("bag")].concat()));
    desk.write("in/by-hand.tgz", layout::tar_gz(&packed("bag")));
    std::fs::rename(desk.path("in/corrected"), desk.path("in/a-new-name")).unwrap();
    desk.ok(&["migrate", "in"]).says("2 migrated, 0 copies").says("(2 unchanged)");
    desk.ok(&["fix", "undo", "1"]);
    assert_eq!(desk.types(), types(&[("a:1", "txt"), ("letter", "txt")]));
    for source in ["in/a-new-name", "in/corrected.zip"] {
        let converted = desk.ok(&["convert", source, "--format", "ntriples"]).types();
        assert_eq!(converted, types(&[("a:1", "img"), ("letter", "img")]));
    }
}
