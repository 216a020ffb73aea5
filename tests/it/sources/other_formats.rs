//! METS, SobekCM METS, UNTL, MARCXML and binary MARC 21.

use crate::support::desk::{Desk, Types, column, mods, project, typed, types};

fn section(id: &str, content: &str) -> String {
    format!(r#"<dmdSec ID="{id}"><mdWrap><xmlData>{content}</xmlData></mdWrap></dmdSec>"#)
}

fn mets(sections: &str, top: &str) -> String {
    format!(r#"<mets xmlns="http://www.loc.gov/METS/">{sections}<structMap><div DMDID="{top}"/></structMap></mets>"#)
}

fn sobekcm(record: &str, term: &str) -> String {
    let wrapped = format!(
        r#"<s:procParam xmlns:s="{SOBEKCM}"><s:Aggregation>MAPS</s:Aggregation><s:Aggregation>ALL</s:Aggregation>
        </s:procParam><s:bibDesc xmlns:s="{SOBEKCM}"><s:Type>{term}</s:Type></s:bibDesc>"#
    );
    mets(&(section("A", record) + &section("B", &wrapped)), "A B")
}

const SOBEKCM: &str = "http://sobekrepository.org/schemas/sobekcm/";

fn untl(term: &str) -> String {
    format!("<metadata><title>A title</title><resourceType>{term}</resourceType><format>video</format></metadata>")
}

/// `codes` is Leader/06 and Leader/07.
fn marcxml(codes: &str, visual_material: char) -> String {
    format!(
        r#"<record xmlns="http://www.loc.gov/MARC21/slim"><leader>00000n{codes} a2200000 a 4500</leader>
        <controlfield tag="008">{visual_material:>34}eng d </controlfield></record>"#
    )
}

fn binary_marc(codes: &str, encoding: char, id: &str, title: &[u8]) -> Vec<u8> {
    let (id, title) = ([id.as_bytes(), b"\x1e"].concat(), [b"00\x1fa", title, b"\x1e"].concat());
    let directory = format!("001{:04}00000245{:04}{:05}\x1e", id.len(), title.len(), id.len());
    let base = 24 + directory.len();
    let leader = format!("{:05}n{codes} {encoding}22{base:05} a 4500", base + id.len() + title.len() + 1);
    [leader.as_bytes(), directory.as_bytes(), &id, &title, b"\x1d"].concat()
}

/// Migrates one file for each case, named by its position, and checks the codes that each gets.
#[track_caller]
fn migrated(cases: impl IntoIterator<Item = (String, &'static str)>) -> Desk {
    let (desk, cases) = (Desk::new(), Vec::from_iter(cases));
    for (position, (content, _)) in cases.iter().enumerate() {
        desk.write(&format!("in/{position:02}.xml"), content);
    }
    desk.ok(&["migrate", "in"]);
    let found = desk.types();
    for (position, (content, codes)) in cases.iter().enumerate() {
        assert_eq!(found.get(&format!("{position:02}")).map_or("", String::as_str), *codes, "{content}");
    }
    desk
}

fn example_types() -> Types {
    types(&[
        ("atlas:1", "car"),
        ("EX00000001_00001", "img"),
        ("ark:/99999/example1", "txt"),
        ("(Example)ex0001", "img"),
        ("(Example)ex0002", "man not"),
    ])
}

#[test]
fn each_format_is_recognised_by_content_in_a_mixed_folder() {
    let desk = Desk::new();
    for (number, entry) in std::fs::read_dir(project("examples/formats")).unwrap().enumerate() {
        desk.write(&format!("in/{number}.dat"), std::fs::read(entry.unwrap().path()).unwrap());
    }
    desk.ok(&["migrate", "in"]);
    assert_eq!(desk.types(), example_types());
    assert_eq!(desk.ok(&["convert", "in", "--format", "ntriples"]).types(), example_types());
}

#[test]
fn each_format_gives_title_collection_origin_and_its_own_term() {
    let desk = Desk::new();
    desk.ok(&["migrate", &project("examples/formats")]);
    let cases = [
        ("atlas:1", ["Atlas of the river counties", "atlas", "stated", "cartographic"]),
        ("EX00000001_00001", ["Orange groves from the air", "AERIALS", "crosswalked", "Aerial"]),
        ("ark:/99999/example1", ["Letter from a cattle drive", "RANCH", "crosswalked", "text_letter"]),
        ("(Example)ex0001", ["Lantern slides of the glaciers", "formats", "crosswalked", "00000ngm a2200000 a 4500"]),
        ("(Example)ex0002", ["Fiddle tunes of the plateau", "formats", "crosswalked", "ndm a22"]),
    ];
    let audit = desk.ok(&["query", "SELECT ?o { GRAPH mg:audit { ?s ?p ?o } }", "--format", "csv"]).stdout;
    for (id, facts) in cases {
        let explanation = desk.ok(&["explain", id]).stdout;
        for fact in facts {
            assert!(explanation.contains(fact), "{fact} is not in:\n{explanation}");
        }
        assert!(audit.contains(facts[3]), "{} is not in the audit graph", facts[3]);
    }
}

#[test]
fn the_mods_of_a_mets_object_is_the_one_that_its_top_division_names() {
    let sections = section("PART", &typed("still image")) + &section("WHOLE", &typed("text"));
    let named_itself =
        section("A", &typed("still image")) + &section("B", &typed("text").replace("<mods ", "<mods ID='M' "));
    let desk =
        migrated([(mets(&sections, "WHOLE"), "txt"), (mets(&named_itself, "M"), "txt"), (mets(&sections, ""), "img")]);
    assert_eq!(desk.types().len(), 3);
    assert_eq!(column(&desk.report("findings"), "kind"), ["extra-record"; 3]);
}

#[test]
fn each_sobekcm_type_gives_its_code() {
    let cases = [
        ("Book", "txt"),
        ("Newspaper", "txt"),
        ("Serial", "txt"),
        ("Map", "car"),
        ("Audio", "aud"),
        ("Photograph", "img"),
        ("Aerial", "img"),
        ("AERIAL", "img"),
        ("Video", "mov"),
        ("Artifact", "art"),
        ("Mixed Material", "mix"),
        ("Archival", "mix"),
        ("Project", ""),
    ];
    let desk = migrated(cases.map(|(term, codes)| (sobekcm(&mods(""), term), codes)));
    assert_eq!(column(&desk.report("unknown-values"), "value"), ["Project"]);
    assert!(desk.report("types").iter().all(|row| row["crosswalked"] == row["records"]));
}

#[test]
fn sobekcm_is_read_in_each_of_its_namespaces() {
    let namespaces = [
        (SOBEKCM, "img"),
        ("http://digital.uflib.ufl.edu/metadata/sobekcm/", "img"),
        ("http://www.uflib.ufl.edu/digital/metadata/ufdc2/", "img"),
        ("urn:example:other", ""),
    ];
    migrated(namespaces.map(|(namespace, codes)| (sobekcm(&mods(""), "Aerial").replace(SOBEKCM, namespace), codes)));
}

#[test]
fn sobekcm_adds_nothing_where_it_repeats_mods_and_a_finding_where_it_disagrees() {
    let refined = |value, genre| {
        let elements = format!(r#"<typeOfResource>{value}</typeOfResource><genre authority="sobekcm">{genre}</genre>"#);
        mets(&section("A", &mods(&elements)), "A")
    };
    let desk = migrated([
        (sobekcm(&typed("text"), "Map"), "car txt"),
        (sobekcm(&typed("sound recording-musical"), "Audio"), "aum"),
        (refined("text", "newspaper"), "txt"),
        (refined("text", "serial"), "txt"),
        (refined("still image", "aerial photography"), "img"),
        (refined("software, multimedia", "dataset"), "dat mul"),
    ]);
    let findings = desk.report("findings");
    assert_eq!((column(&findings, "id"), column(&findings, "kind")), (vec!["00"], vec!["sobekcm-conflict"]));
    assert!(desk.ok(&["explain", "04"]).stdout.contains("aerial photography"));
}

#[test]
fn aggregations_and_untl_collections_take_defaults() {
    let desk = Desk::new();
    desk.write("in/a.mets", sobekcm(&mods(""), ""))
        .write(
            "in/b.xml",
            "<metadata><collection>ONE</collection><collection>TWO</collection><resourceType/></metadata>",
        )
        .write("d.toml", "all = 'cartographic'\ntwo = 'text'");
    desk.ok(&["migrate", "in", "--defaults", "d.toml"]);
    assert_eq!(desk.types(), types(&[("a", "car"), ("b", "txt")]));
}

#[test]
fn each_untl_code_and_older_label_gives_its_code() {
    let texts = "article book chapter clipping etd journal legal leg letter newspaper pamphlet paper patent poem prose \
                 report review script yearbook";
    let texts = texts.split(' ').map(|kind| (untl(&format!("text_{kind}")), "txt"));
    let images = "artwork drawing photo postcard poster presentation"
        .split(' ')
        .map(|kind| (untl(&format!("image_{kind}")), "img"));
    let others = [
        ("txt", "text,Text-Letters,Text-Newspapers,Text-Other"),
        ("img", "image,Image-Artwork,Image-Photographs,Image-Other Still Image"),
        ("car", "image_map,Image-Map"),
        ("not", "image_score"),
        ("mov", "video,Image-Moving Images"),
        ("aud", "sound,Sound"),
        ("art", "physical-object,specimen,Physical Object"),
        ("dat", "dataset,Dataset"),
        ("mul", "software,interactive-resource,website,Interactive Resource,Software"),
        ("col", "collection,Collection"),
        ("", "event"),
    ];
    let others = others.into_iter().flat_map(|(codes, terms)| terms.split(',').map(move |term| (untl(term), codes)));
    let desk = migrated(texts.chain(images).chain(others));
    assert_eq!(column(&desk.report("unknown-values"), "value"), ["event"]);
    assert_eq!(desk.report("nonstandard-values"), []);
}

#[test]
fn untl_is_read_from_an_oai_response() {
    let response = r#"<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/"><ListRecords><record>
        <header><identifier>info:ark/99999/a1</identifier><setSpec>access_rights:public</setSpec></header>
        <metadata><untl:metadata xmlns:untl="http://digital2.library.unt.edu/untl/">
          <untl:collection>MAPS</untl:collection><untl:resourceType>image_map</untl:resourceType>
          <untl:meta qualifier="ark">ark:/99999/a1</untl:meta>
        </untl:metadata></metadata></record></ListRecords></OAI-PMH>"#;
    let desk = Desk::new();
    desk.write("page.xml", response).ok(&["migrate", "page.xml"]);
    assert_eq!(desk.types(), types(&[("ark:/99999/a1", "car")]));
    assert_eq!(column(&desk.report("coverage"), "collection"), ["MAPS"]);
}

const LEADERS: [(&str, &str); 17] = [
    ("am", "txt"),
    ("tm", "man txt"),
    ("em", "car"),
    ("fm", "car man"),
    ("cm", "not"),
    ("dm", "man not"),
    ("jm", "aum"),
    ("im", "aun"),
    ("km", "img"),
    ("gm", "mov"),
    ("rm", "art"),
    ("mm", "mul"),
    ("pm", "man mix"),
    ("om", "mix"),
    ("kc", "col img"),
    ("pc", "col man mix"),
    ("as", "txt"),
];

#[test]
fn each_marc_leader_gives_its_codes_in_xml_and_in_binary() {
    migrated(LEADERS.map(|(leader, codes)| (marcxml(leader, ' '), codes)));
    let records = LEADERS.map(|(leader, _)| binary_marc(leader, 'a', leader, b"A title")).concat();
    let run = Desk::new().write("all.mrc", records).ok(&["convert", "all.mrc", "--format", "ntriples"]);
    assert_eq!(run.types(), types(&LEADERS));
}

#[test]
fn slides_and_transparencies_are_still_images_and_a_filmstrip_is_worth_a_look() {
    let cases = [("gm", 'f', "mov"), ("gm", 's', "img"), ("gm", 't', "img"), ("gm", 'v', "mov"), ("am", 's', "txt")];
    let findings =
        migrated(cases.map(|(leader, material, codes)| (marcxml(leader, material), codes))).report("findings");
    assert_eq!(column(&findings, "id"), ["00"]);
    assert!(findings[0]["message"].contains("filmstrip"));
}

#[test]
fn a_marc_record_that_describes_no_resource_gets_no_type() {
    assert_eq!(column(&migrated([(marcxml("z ", ' '), "")]).report("unknown-values"), "id"), ["00"]);
}

#[test]
fn binary_marc_is_read_whichever_encoding_its_leader_claims() {
    let (utf8, marc8) = ("Café".as_bytes(), b"Caf\xe2e".as_slice());
    let records = [('a', "1", utf8), (' ', "2", marc8), ('a', "3", marc8), (' ', "4", utf8)];
    let desk = Desk::new();
    desk.write("all.mrc", records.map(|(encoding, id, title)| binary_marc("kc", encoding, id, title)).concat());
    desk.ok(&["migrate", "all.mrc"]);
    let rows = desk.report("collection-records");
    assert_eq!(Vec::from_iter(rows.iter().map(|row| row["title"].replace("e\u{301}", "é"))), ["Café"; 4]);
    assert_eq!(column(&desk.report("findings"), "id"), ["3", "4"]);
}

#[test]
fn a_binary_marc_record_that_is_cut_short_is_rejected_alone() {
    let desk = Desk::new();
    let records = [binary_marc("am", 'a', "1", b"Whole"), binary_marc("am", 'a', "2", b"Cut")[..40].to_vec()];
    desk.write("all.mrc", records.concat()).run(&["migrate", "all.mrc"]).exits(1);
    assert_eq!((desk.types(), desk.report("rejected").len()), (types(&[("1", "txt")]), 1));
}

#[test]
fn sole_mods_that_no_division_names_is_the_objects() {
    let desk = Desk::new();
    desk.write("a.xml", mets(&(section("DC", "<dc/>") + &section("M", &typed("text"))), "DC"))
        .ok(&["migrate", "a.xml"]);
    assert_eq!(desk.types(), types(&[("a", "txt")]));
}

#[test]
fn untl_may_start_with_its_identifier() {
    let desk = Desk::new();
    desk.write("a.xml", "<metadata><identifier>7</identifier><resourceType>image_map</resourceType></metadata>");
    desk.ok(&["migrate", "a.xml"]);
    assert_eq!(desk.types(), types(&[("a", "car")]));
}

fn title_of_marc(encoding: char, title: &[u8]) -> String {
    let desk = Desk::new();
    desk.write("a.mrc", binary_marc("am", encoding, "1", title)).ok(&["migrate", "a.mrc"]);
    let query = "SELECT ?title { GRAPH mg:audit { ?record mg:title ?title } }";
    desk.ok(&["query", query, "--format", "csv"]).rows()[0]["title"].clone()
}

#[test]
fn one_stray_byte_does_not_make_marc_8_of_utf_8() {
    assert_eq!(title_of_marc('a', b"\xc3\x89t\xc3\xa9 \xff"), "Été \u{fffd}");
    assert_eq!(title_of_marc('a', b"\xc3\x89t\xc3\xa9\x1b(B!"), "Été!");
}

#[test]
fn marc_8_has_references_subscripts_and_superscripts() {
    assert_eq!(
        title_of_marc(' ', b"Mill&#x2019;s CO\x1bb2\x1bs per m\x1bp3\x1bs &#xZ; x"),
        "Mill’s CO₂ per m³ &#xZ; x"
    );
}

#[test]
fn a_marc_record_that_is_marked_deleted_is_left_out_and_takes_its_earlier_self_along() {
    let (desk, mut record) = (Desk::new(), binary_marc("am", 'a', "1", b"Tides"));
    desk.write("a.mrc", [record.clone(), binary_marc("am", 'a', "2", b"Weirs")].concat()).ok(&["migrate", "a.mrc"]);
    record[5] = b'd';
    desk.write("b.mrc", record).ok(&["migrate", "b.mrc"]).says("1 deleted");
    assert_eq!(desk.types().len(), 1);
}

#[test]
fn a_mets_division_with_a_pointer_stands_for_another_document() {
    let sections =
        [("SET", "cartographic"), ("OWN", "text")].map(|(id, value)| section(id, &crate::support::desk::typed(value)));
    let map = r#"<structMap><div DMDID="SET"><mptr href="set.xml"/><div DMDID="OWN"/></div></structMap>"#;
    let desk = Desk::new();
    desk.write("a.xml", format!("<mets>{}{map}</mets>", sections.concat())).ok(&["migrate", "a.xml"]);
    assert_eq!(desk.types()["a"], "txt");
}
