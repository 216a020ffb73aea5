//! Suggestions, suggested defaults and doubtful types.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use crate::support::collections::{boxed, cells, fix, genre, set_defaults, shelve, states};
use crate::support::desk::{Desk, column, project, real};

fn physical(element: &str, term: &str) -> String {
    format!("<physicalDescription><{element}>{term}</{element}></physicalDescription>")
}

fn typed_as(count: usize, value: &str, elements: &str) -> Vec<String> {
    vec![states(value) + elements; count]
}

/// `type / confidence` for an untyped record in a collection of these others.
fn among(others: &[Vec<String>], elements: &str) -> String {
    let desk = boxed(&[others.concat(), vec![elements.to_owned()]].concat());
    cells(&desk.report("suggestions"), &["type", "confidence"]).concat()
}

const NOTHING: &str = " / ";

#[test]
fn each_record_without_a_type_or_with_an_unknown_value_has_a_row_and_nothing_is_applied() {
    let desk = boxed(&[
        genre("diaries"),
        states("text"),
        states("stil image"),
        states("text") + &states("maps"),
        String::new(),
    ]);
    let before = desk.types();
    let sheet = desk.ok(&["report", "suggestions", "--format", "csv"]).stdout;
    let expected = [
        "id,collection,title,type,confidence,evidence",
        r#"box:1,box,Item 1,text,medium,"genre ""diaries""""#,
        r#"box:3,box,Item 3,still image,medium,"the stated value ""stil image""""#,
        r#"box:4,box,Item 4,text|cartographic,medium,"the stated value ""maps""""#,
        "box:5,box,Item 5,,,",
    ];
    assert_eq!(Vec::from_iter(sheet.lines()), expected);
    assert_eq!(desk.types(), before);
    assert!(desk.ok(&["explain", "box:1"]).stdout.contains("text (medium confidence)"));
}

#[test]
fn the_term_list_reads_genres_forms_and_authority_uris_in_any_spelling() {
    let cases = [
        (genre("Diary"), "text"),
        (genre("Group portraits."), "still image"),
        (genre("Maps--Tennessee"), "cartographic"),
        (genre("motion pictures (visual works)"), "moving image"),
        (physical("form", "sheet music"), "notated music"),
        (r#"<genre valueURI="https://vocab.getty.edu/aat/300046300">Lichtbilder</genre>"#.to_owned(), "still image"),
        (genre("audiocassettes") + &genre("spoken word"), "sound recording-nonmusical"),
        (genre("letters") + &physical("internetMediaType", "image/tiff"), "text"),
        (genre("posters"), ""),
        (genre("letters") + &genre("photographs"), ""),
        (genre("letters") + &physical("internetMediaType", "audio/mpeg"), ""),
        (physical("internetMediaType", "image/tiff"), ""),
        (format!("<relatedItem>{}</relatedItem>", genre("letters")), ""),
    ];
    let (records, expected): (Vec<_>, Vec<_>) = cases.into_iter().unzip();
    assert_eq!(column(&boxed(&records).report("suggestions"), "type"), expected);
}

#[test]
fn a_genre_that_is_a_mods_value_decides_whatever_like_records_say() {
    let music = genre("notated music");
    assert_eq!(among(&[typed_as(30, "still image", &music)], &music), "notated music / high");
    assert_eq!(
        among(&[], &(genre("text") + &genre("cartographic") + &genre("photographs"))),
        "text|cartographic / high"
    );
}

#[test]
fn like_records_tell_what_the_term_list_does_not_and_overrule_it() {
    let (local, cards) = (genre("Zettel"), genre("postcards"));
    assert_eq!(among(&[typed_as(10, "text", &local)], &local), "text / high");
    assert_eq!(among(&[typed_as(3, "text", &cards)], &cards), "text / medium");
    assert_eq!(among(&[typed_as(3, "text", &local)], &(local + &genre("Varia"))), "text / medium");
}

#[test]
fn thin_or_split_evidence_gives_no_suggestion() {
    let (local, cards) = (genre("Zettel"), genre("postcards"));
    assert_eq!(among(&[typed_as(2, "text", &local)], &local), NOTHING);
    assert_eq!(among(&[typed_as(1, "text", &cards)], &cards), NOTHING);
    assert_eq!(among(&[typed_as(4, "text", &cards), typed_as(12, "still image", &cards)], &cards), NOTHING);
    assert_eq!(among(&[typed_as(9, "text", "")], ""), NOTHING);
    assert_eq!(among(&[typed_as(20, "text", ""), typed_as(1, "cartographic", "")], ""), NOTHING);
    assert_eq!(among(&[typed_as(60, "text", ""), typed_as(1, "cartographic", &local)], &local), NOTHING);
}

#[test]
fn with_no_telling_genre_only_a_uniform_collection_or_kind_of_scan_gives_a_weak_suggestion() {
    let (tiff, sound) = (physical("internetMediaType", "image/tiff"), physical("internetMediaType", "audio/mpeg"));
    let mixed = [typed_as(10, "text", &(genre("letters") + &tiff)), typed_as(10, "sound recording", &sound)];
    assert_eq!(among(&mixed, &tiff), "text / low");
    assert_eq!(among(&mixed, &(genre("Varia") + &sound)), "sound recording / low");
    assert_eq!(among(&mixed, ""), NOTHING);
    assert_eq!(among(&[typed_as(10, "cartographic", "")], ""), "cartographic / low");
}

#[test]
fn where_no_genre_tells_an_extent_or_the_genre_in_a_subject_gives_a_weak_suggestion() {
    let extent = |text| physical("extent", text);
    assert_eq!(among(&[], &extent("1 online resource (2 maps)")), "cartographic / low");
    assert_eq!(among(&[], &extent("1 score (42 pages) ; 31 cm")), "notated music / low");
    assert_eq!(among(&[], "<subject><topic>Piers</topic><genre>Maps</genre></subject>"), "cartographic / low");
    assert_eq!(among(&[], &(extent("2 maps") + &genre("photographs"))), "still image / medium");
    assert_eq!(among(&[], &(extent("2 maps") + &extent("1 photograph"))), NOTHING);
    assert_eq!(among(&[], &extent("3 letters and 2 maps")), NOTHING);
    // Music has pages too, so they tell only by like records.
    assert_eq!(among(&[], &extent("2 pages")), NOTHING);
    let mixed = [typed_as(10, "notated music", &extent("xii, 4 pages")), typed_as(10, "still image", &extent("9 cm"))];
    assert_eq!(among(&mixed, &extent("2 pages")), "notated music / low");
}

#[test]
fn a_new_term_follows_what_its_collection_does_with_kindred_terms() {
    let (letters, diaries) = (genre("letters"), genre("diaries"));
    assert_eq!(among(&[typed_as(3, "still image", &letters)], &diaries), "still image / medium");
    assert_eq!(among(&[typed_as(3, "still image", &letters), typed_as(2, "text", &letters)], &diaries), NOTHING);
    assert_eq!(
        among(&[typed_as(1, "still image", &letters), typed_as(4, "text", &letters)], &diaries),
        "text / medium"
    );
}

#[test]
fn a_records_own_collection_counts_before_the_others() {
    let (desk, posters) = (Desk::new(), genre("posters"));
    for (collection, value) in [("art", "still image"), ("law", "text")] {
        shelve(&desk, collection, &[typed_as(3, value, &posters), vec![posters.clone()]].concat());
    }
    shelve(&desk, "new", &[&posters]);
    desk.ok(&["migrate", "records"]);
    assert_eq!(column(&desk.report("suggestions"), "type"), ["still image", "text", ""]);
}

#[test]
fn a_fix_is_a_precedent_and_a_default_is_none() {
    let desk = boxed(&vec![genre("Zettel"); 4]);
    shelve(&desk, "new", &[genre("Zettel")]);
    desk.ok(&["migrate", "records"]);
    set_defaults(&desk, "box = 'text'");
    assert_eq!(cells(&desk.report("suggestions"), &["id", "type"]), ["new:1 / "]);
    fix(&desk, "box:1,text\nbox:2,text\nbox:3,text");
    assert_eq!(cells(&desk.report("suggestions"), &["id", "type"]), ["new:1 / text"]);
}

#[test]
fn the_term_list_can_be_replaced() {
    let desk = boxed(&[genre("Zettel")]);
    desk.write("own/mappings/evidence.toml", "[type.text]\nterms = ['zettel']");
    let rows = desk.ok(&["report", "suggestions", "--custom", "own", "--format", "csv"]).rows();
    assert_eq!(column(&rows, "type"), ["text"]);
}

#[test]
fn each_term_of_the_list_gives_the_type_that_it_stands_under() {
    let list: toml::Table = std::fs::read_to_string(project("mappings/evidence.toml")).unwrap().parse().unwrap();
    let mut terms = Vec::new();
    for (value, lists) in list["type"].as_table().unwrap() {
        let own = ["names", "terms"].into_iter().flat_map(|key| lists[key].as_array().unwrap());
        terms.extend(own.map(|term| (term.as_str().unwrap(), value.as_str())));
    }
    let record =
        |at: usize| crate::support::generated::numbered(at, &physical("form", &terms[at].0.replace('&', "&amp;")));
    let desk = Desk::new();
    desk.write("all.xml", crate::support::generated::collection(0..terms.len(), record)).ok(&["migrate", "all.xml"]);
    let rows = desk.report("suggestions");
    let wrong: Vec<_> = terms.iter().zip(&rows).filter(|((_, value), row)| row["type"] != *value).collect();
    assert!(rows.len() == terms.len() && wrong.is_empty(), "{wrong:?}");
}

#[test]
fn a_default_is_proposed_only_for_a_uniform_collection_and_its_line_works() {
    let (desk, blank) = (Desk::new(), String::new());
    shelve(&desk, "photos", &[states("still image"), genre("negatives"), blank.clone()]);
    shelve(&desk, "two.kinds", &[states("text") + &states("still image"), blank.clone()]);
    shelve(&desk, "mixed", &[states("text"), states("text"), genre("maps")]);
    shelve(&desk, "thin", &[states("text"), blank.clone(), blank.clone()]);
    shelve(&desk, "whole", &[states("text")]);
    shelve(&desk, "refused", &[states("text"), blank]);
    desk.write("defaults.toml", "refused = false").ok(&["migrate", "records", "--defaults", "defaults.toml"]);
    let rows = desk.report("suggested-defaults");
    let lines = column(&rows, "line");
    assert_eq!(lines, [r#"photos = "still image""#, r#""two.kinds" = ["text", "still image"]"#]);
    set_defaults(&desk, &format!("refused = false\n{}", lines.join("\n")));
    assert_eq!(desk.report("defaulted").len(), 3);
    assert!(desk.report("suggested-defaults").is_empty());
}

#[test]
fn a_stated_type_is_doubtful_where_the_evidence_contradicts_it_until_it_is_fixed() {
    let desk = boxed(&[
        states("still image") + &genre("letters"),
        states("text") + &genre("letters") + &genre("cartographic"),
        states("text") + &genre("letters") + &genre("photographs"),
        states("text") + &physical("internetMediaType", "image/tiff"),
        states("sound recording-musical") + &genre("audiocassettes"),
        states("mixed material") + &genre("letters"),
    ]);
    let expected = [
        r#"box:1 / still image / genre "letters" points to text"#,
        r#"box:2 / text / genre "cartographic" points to cartographic"#,
    ];
    assert_eq!(cells(&desk.report("doubtful-types"), &["id", "type", "evidence"]), expected);
    fix(&desk, "box:1,text\nbox:2,text|cartographic");
    assert!(desk.report("doubtful-types").is_empty());
}

#[test]
#[ignore = "needs the real records"]
fn three_commands_take_the_real_repository_from_179_untyped_records_to_none() {
    let desk = Desk::new();
    desk.ok(&["migrate", &real("utk"), "--defaults", &project("mappings/defaults.toml")]);
    let before = desk.types();
    desk.ok(&["report", "suggestions", "-o", "sheet.csv"]).says("179 rows");
    desk.ok(&["fix", "apply", "sheet.csv"]).says("179 records");
    assert!(desk.report("missing-type").is_empty());
    let mut counts = BTreeMap::new();
    for (_, codes) in desk.types().into_iter().filter(|(id, codes)| before.get(id) != Some(codes)) {
        *counts.entry(codes).or_insert(0) += 1;
    }
    assert_eq!(counts, [("not", 171), ("car", 6), ("art", 2)].map(|(code, count)| (code.to_owned(), count)).into());
}

/// Hides the types of every fifth typed record, in path order, once for each of the five places to start from.
/// Gives how many were hidden, how many of them got a suggestion, and how many suggestions equal what was stated.
fn hold_out(folders: &[&str]) -> [usize; 3] {
    let files = Vec::from_iter(
        folders.iter().map(|folder| (folder, crate::support::generated::files_below(Path::new(&real(folder))))),
    );
    let migrated = |start: Option<usize>| {
        let (desk, mut number) = (Desk::new(), 0);
        for (folder, (path, content)) in
            files.iter().flat_map(|(folder, contents)| contents.iter().map(move |file| (folder, file)))
        {
            let hide = |record: &str| {
                number += usize::from(record.contains("typeOfResource"));
                if start == Some(number % 5) { record.replace("typeOfResource", "hidden") } else { record.to_owned() }
            };
            let text: String = String::from_utf8_lossy(content).split_inclusive("mods>").map(hide).collect();
            desk.write(&format!("records/{folder}/{}", path.display()), text);
        }
        assert!(matches!(desk.run(&["migrate", "records"]).code, Some(0 | 1)));
        desk
    };
    let query = "SELECT ?id ?type { GRAPH mg:audit { ?record mg:id ?id ; mg:typing/mg:mainTypes ?type } }";
    let set = |cell: &str| cell.split_terminator('|').map(str::to_owned).collect::<BTreeSet<_>>();
    let rows = migrated(None).ok(&["query", query, "--format", "csv"]).rows();
    let stated: BTreeMap<_, _> = rows.iter().map(|row| (&row["id"], set(&row["type"]))).collect();
    let mut counts = [0; 3];
    for row in (0..5).flat_map(|start| migrated(Some(start)).report("suggestions")) {
        let (stated, suggested) = (&stated[&row["id"]], set(&row["type"]));
        if !stated.is_empty() {
            counts[0] += 1;
            counts[1] += usize::from(!suggested.is_empty());
            counts[2] += usize::from(suggested == *stated);
        }
    }
    println!("{folders:?}: {} hidden, {} suggested, {} equal", counts[0], counts[1], counts[2]);
    counts
}

#[test]
#[ignore = "needs the real records"]
fn hidden_types_of_the_real_repository_are_suggested_again() {
    // No record of `roth` states a type.
    let [hidden, suggested, equal] = hold_out(&["utk/collections", "utk/mpabaker", "utk/vanvactor", "utk/volvoices"]);
    assert_eq!(hidden, 2878);
    assert!(100 * suggested >= 98 * hidden && 100 * equal >= 99 * suggested);
}

#[test]
#[ignore = "needs the real records"]
fn hidden_types_of_other_libraries_are_seldom_suggested_wrongly() {
    for (folders, percent) in [(&["libraries"][..], 97), (&["oai"], 97), (&["mods", "mets", "sobekcm"], 75)] {
        let [_, suggested, equal] = hold_out(folders);
        assert!(suggested > 0 && 100 * equal >= percent * suggested);
    }
}
