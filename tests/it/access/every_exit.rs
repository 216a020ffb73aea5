//! Each element of a rich record is private in turn, by each kind of mark, and its text is sought in every exit.

use crate::support::desk::{BASE, Desk, mods};
use crate::support::exits::{self, assert_none_has};
use crate::support::islandora::{Object, layout, staff_only};

/// `@` stands for a word that tells whether the value is private.
const RICH: &str = r#"<titleInfo><nonSort>The @ </nonSort><title>@ quay</title><subTitle>@ views</subTitle></titleInfo>
<name type="personal" valueURI="http://example.org/@/n1"><namePart type="family">@son</namePart><namePart type="date">@</namePart>
<role><roleTerm>@ maker</roleTerm></role><affiliation>@ college</affiliation></name>
<typeOfResource>@ type</typeOfResource><genre>@ photographs</genre>
<originInfo><place><placeTerm>@ town</placeTerm></place><publisher>@ press</publisher><dateIssued encoding="edtf">@ date</dateIssued></originInfo>
<language><languageTerm type="code">@</languageTerm></language>
<physicalDescription><extent>2 @ maps</extent><form>@ form</form></physicalDescription>
<abstract>An @ abstract</abstract><note>A @ note</note>
<subject><topic>@ tides</topic><geographic valueURI="bad @">@ bay</geographic></subject>
<relatedItem><titleInfo><title>@ series</title></titleInfo><identifier>@-s</identifier></relatedItem>
<identifier>@-1</identifier><location><url>http://example.org/@</url></location>
<accessCondition>@ terms</accessCondition><extension><remark>@ remark</remark></extension>
<recordInfo><recordIdentifier>@-r</recordIdentifier></recordInfo>"#;

/// The last is private only by the mapping's own selector.
const MARKS: [&str; 5] = [
    r#"type="private""#,
    r#"displayLabel="Staff only""#,
    r#"shareable="no""#,
    r#"audience="internal""#,
    r#"lock="on""#,
];

/// The record with one element marked, and `secret` in all that it holds.
fn marked(start: usize, mark: &str, number: usize) -> String {
    let name = RICH[start + 1..].split([' ', '>']).next().unwrap();
    let end = start + RICH[start..].find(&format!("</{name}>")).unwrap();
    let (tag, content) = RICH[start..end].split_once('>').unwrap();
    let tag = if mark.starts_with("type") { tag.split(" type=").next().unwrap() } else { tag };
    let element = format!("{tag} {mark}>{content}").replace('@', &format!("secret{number}x"));
    let public = |text: &str| text.replace('@', &format!("open{number}x"));
    mods(&(public(&RICH[..start]) + &element + &public(&RICH[end..])))
}

fn records(marks: &[&str]) -> Vec<String> {
    let starts = RICH.match_indices('<').map(|(at, _)| at).filter(|at| !RICH[*at..].starts_with("</"));
    let cases = starts.flat_map(|start| marks.iter().map(move |mark| (start, mark)));
    cases.enumerate().map(|(number, (start, mark))| marked(start, mark, number)).collect()
}

/// As objects with a label and files, and again in one file, where the identifiers give the ids.
fn write_sources(desk: &Desk, marks: &[&str]) {
    let object = |(number, record): (usize, &String)| {
        let mut object = Object::new(&format!("t:{number}")).file("OBJ", "II*\0 a scan").within("secret:shelf");
        object.mods = Some(record.clone());
        object
    };
    let records = records(marks);
    let mut objects = Vec::from_iter(records.iter().enumerate().map(object));
    objects
        .extend([Object::collection("secret:shelf").policy(&staff_only()), Object::text("secret:1").state("Inactive")]);
    layout::write(desk, "in", &layout::archive_export(&objects));
    let without_record_ids = records.iter().step_by(2).map(|record| record.replace("recordIdentifier", "recordOrigin"));
    let batch: String = without_record_ids.chain(records.iter().skip(1).step_by(2).cloned()).collect();
    desk.write("in/batch.xml", format!("<modsCollection>{batch}</modsCollection>"));
    // The parser quotes both in its account of the fault.
    desk.write("in/mended.xml", mods(&format!("<note {}>From &secret;</note>", marks[0])));
    desk.write("broken/t_999.xml", mods(&format!("<note {}>From <secret> Ames</note>", marks[0])));
}

fn desk_with(mapping: &str) -> Desk {
    let desk = Desk::new();
    desk.write("own.toml", format!("extends = '{mapping}'\nprivate = \"*[@lock] | */*[@lock] | */*/*[@lock]\"\n"));
    desk
}

/// Each fix is made while nothing is private yet, so nothing refuses it.
fn fix_before_the_marks(desk: &Desk) {
    write_sources(desk, &[r#"state="plain""#; MARKS.len()]);
    let empty_marks: String = MARKS.iter().map(|mark| format!("<note {mark}/><abstract {mark}/>")).collect();
    desk.write("in/empty.xml", mods(&empty_marks)).ok(&["migrate", "in", "--mapping", "own.toml"]);
    let unmark = |field: &str| {
        let marks = MARKS.iter().map(|mark| mark.split_once('=').unwrap());
        marks.map(|(name, value)| format!("{field}/@{name},{value},(remove)\n")).collect::<String>()
    };
    desk.write("unmark.csv", format!("field,value,new_value\n{}{}", unmark("note"), unmark("abstract")));
    desk.ok(&["fix", "apply", "unmark.csv"]).says("Fix 1");
    // The new text is one word with the old, so only its having taken the old one's place gives it away.
    let update = format!(
        r#"DELETE {{ ?r ?p ?o }} INSERT {{ ?r skos:note ?new }} WHERE {{ GRAPH mg:audit {{ ?r mg:pid ?any }} ?r ?p ?o
            FILTER (isLiteral(?o) && CONTAINS(?o, "x")) BIND (REPLACE(UCASE(STR(?o)), "\\W", "") AS ?new) }} ;
        INSERT DATA {{ <{BASE}t:0> dcterms:relation <{BASE}secret:1>, "after secret:1" ; pcdm:memberOf <{BASE}secret:1> }}"#
    );
    desk.write("move.ru", update).ok(&["fix", "apply", "move.ru"]).says("Fix 2");
}

fn assert_sealed(mapping: &str) {
    let desk = desk_with(mapping);
    write_sources(&desk, &MARKS);
    assert_none_has(&exits::of_conversion(&desk, &["in", "--mapping", "own.toml"]), "secret");
    desk.ok(&["migrate", "in", "--mapping", "own.toml"]);
    desk.run(&["migrate", "broken"]).exits(1).says("secret");
    let outputs = exits::of_workspace(&desk, &[]);
    assert_none_has(&outputs, "secret");
    assert!(outputs.iter().filter(|(_, output)| output.contains("open7x")).count() > 10);

    let desk = desk_with(mapping);
    fix_before_the_marks(&desk);
    write_sources(&desk, &MARKS);
    desk.ok(&["migrate", "in", "--prune"]);
    assert_none_has(&exits::of_workspace(&desk, &[]), "secret");
}

#[test]
fn under_types() {
    assert_sealed("types");
}

#[test]
fn under_full() {
    assert_sealed("full");
}

#[test]
fn under_linked() {
    assert_sealed("linked");
}

#[test]
fn under_utk() {
    assert_sealed("utk");
}

#[test]
fn under_dc() {
    assert_sealed("dc");
}

#[test]
fn under_dcmi() {
    assert_sealed("dcmi");
}

#[test]
fn the_search_finds_the_text_once_it_is_asked_for() {
    let desk = desk_with("full");
    write_sources(&desk, &MARKS[..1]);
    desk.ok(&["migrate", "in", "--mapping", "own.toml"]);
    let outputs = exits::of_workspace(&desk, &["--include-private"]);
    assert_none_has(&outputs, "secret:");
    let of_records = outputs.iter().filter(|(exit, _)| !exit.starts_with("report") && !exit.starts_with("check"));
    of_records.for_each(|(exit, output)| assert!(output.contains("secret2x"), "{exit}"));
}
