//! Ids that were wrong, and what happens when a record gets another.

use crate::support::desk::{BASE, Desk, column, mods, typed, types};
use crate::support::generated::files_below;
use crate::support::islandora::oai::{self, Provider};
use crate::support::islandora::{Object, ids, layout, staff_only};
use crate::support::scripted_server::{Reply, Server};

#[test]
fn a_fedora_identifier_or_a_padded_exported_name_gives_the_pid() {
    let desk = Desk::new();
    desk.write("in/batch-7.xml", mods(r#"<identifier type="fedora">info:fedora/lab:7</identifier>"#));
    desk.write("in/other.xml", mods(r#"<identifier type="fedora">see the old site</identifier>"#));
    desk.write("in/lab_0042_MODS.xml", mods("")).write("in/0012_0001_MODS.xml", mods(""));
    desk.write("in/vol_1-a.MODS.xml", mods("")).ok(&["migrate", "in"]);
    assert_eq!(ids(&desk, "missing-type"), ["0012_0001_MODS", "lab:0042", "lab:7", "other", "vol_1-a.MODS"]);
}

#[test]
fn files_of_one_name_get_one_hint() {
    let desk = Desk::new();
    for (folder, value) in [("a", "text"), ("b", "cartographic"), ("c", "still image")] {
        desk.write(&format!("in/{folder}/top.xml"), typed(value));
    }
    assert_eq!(desk.run(&["migrate", "in"]).exits(1).stderr.matches("--id path keeps both").count(), 1);
    desk.ok(&["migrate", "in", "--id", "path"]);
    assert_eq!(desk.types(), types(&[("a/top", "txt"), ("b/top", "car"), ("c/top", "img")]));
}

#[test]
fn fixes_follow_each_change_of_id_and_no_twin_stays() {
    let desk = Desk::new();
    let record = |extra: &str| mods(&format!(r#"<identifier type="local">L-1</identifier>{extra}"#));
    desk.write("in/box/first.xml", record("")).ok(&["migrate", "in"]);
    desk.write("sheet.csv", "id,type\nfirst,text\n").ok(&["fix", "apply", "sheet.csv"]);
    for (rule, id) in [("path", "box/first"), ("identifier[@type='local']", "L-1")] {
        desk.ok(&["migrate", "in", "--id", rule]).says("1 with a new id");
        assert_eq!(desk.types(), types(&[(id, "txt")]));
    }
    desk.write("in/box/first.xml", record(r#"<identifier type="fedora">lab:1</identifier>"#));
    desk.ok(&["migrate", "in", "--id", "usual"]);
    assert_eq!(desk.types(), types(&[("lab:1", "txt")]));
    assert!(ids(&desk, "vanished").is_empty() && ids(&desk, "stale-fixes").is_empty());
    desk.ok(&["fix", "undo", "1"]);
    assert_eq!(ids(&desk, "missing-type"), ["lab:1"]);
}

#[test]
fn a_restriction_follows_the_new_id() {
    let desk = Desk::new();
    layout::write(&desk, "fedora", &layout::inline_export(&[Object::text("lab:1").policy(&staff_only())]));
    desk.write("loose/lab_1_MODS.xml", typed("text")).ok(&["migrate", "fedora"]);
    desk.ok(&["migrate", "loose", "--id", "path"]);
    assert_eq!(ids(&desk, "restricted"), ["lab_1_MODS"]);
}

#[test]
fn another_record_in_the_same_file_is_not_taken_for_the_old_one() {
    let desk = Desk::new();
    desk.write("in/a.xml", mods(r#"<identifier type="pid">lab:1</identifier>"#)).ok(&["migrate", "in"]);
    desk.write("in/a.xml", mods(r#"<identifier type="pid">lab:2</identifier>"#)).ok(&["migrate", "in"]);
    assert_eq!(ids(&desk, "vanished"), ["lab:1"]);
}

#[test]
fn an_equal_file_in_another_batch_is_not_the_one_that_is_gone() {
    let desk = Desk::new();
    desk.write("in/a/box/1.xml", mods("")).ok(&["migrate", "in", "--id", "path"]);
    desk.write("sheet.csv", "id,type\na/box/1,text\n").ok(&["fix", "apply", "sheet.csv"]);
    std::fs::remove_dir_all(desk.path("in/a")).unwrap();
    desk.write("in/b/box/1.xml", mods("")).ok(&["migrate", "in"]);
    assert_eq!((desk.types(), ids(&desk, "vanished")), (types(&[("a/box/1", "txt")]), vec!["a/box/1".into()]));
}

#[test]
fn a_record_that_its_source_named_is_not_taken_for_an_equal_one_without_a_name() {
    let desk = Desk::new();
    let all = |id| format!("<r><e {id}>{}</e><e id='a:2'>{}</e></r>", mods(""), typed("text"));
    desk.write("in/all.xml", all("id='a:1'")).ok(&["migrate", "in"]);
    desk.write("in/all.xml", all("")).ok(&["migrate", "in"]);
    assert_eq!(ids(&desk, "vanished"), ["a:1"]);
}

#[test]
fn equal_pages_of_two_books_are_never_one_object() {
    let desk = Desk::new();
    for book in ["atlas", "diary"] {
        desk.write(&format!("in/{book}/front_MODS.xml"), typed("text"));
        desk.write(&format!("in/{book}/front_OBJ.txt"), book);
    }
    for command in ["convert", "migrate"] {
        desk.run(&[command, "in"]).exits(1).says("0 copies").says("--id path keeps both");
    }
    desk.run(&["migrate", "in/diary"]).exits(1).says("the workspace has another record with the id front_MODS");
    desk.ok(&["package", "out", "--for", "rdf"]);
    assert_eq!(Vec::from_iter(files_below(&desk.path("out/data/files")).into_values()), [b"atlas"]);
    desk.ok(&["migrate", "in", "--id", "path"]);
    assert_eq!(desk.types(), types(&[("atlas/front_MODS", "txt"), ("diary/front_MODS", "txt")]));
}

#[test]
fn a_copy_that_only_the_name_of_its_file_shows_is_warned_of() {
    let desk = Desk::new();
    for name in ["a/front.xml", "b/front.xml", "a/lab_1.xml", "b/lab_1.xml"] {
        desk.write(&format!("in/{name}"), typed("text"));
    }
    desk.ok(&["migrate", "in"]).says("2 copies").says("1 record had the same MODS and file name");
}

#[test]
fn a_small_number_replaces_no_record_of_another_file_that_is_still_there() {
    let desk = Desk::new();
    let numbered = |value| {
        [1, 2]
            .map(|number| mods(&format!("<identifier>{number}</identifier><typeOfResource>{value}</typeOfResource>")))
            .concat()
    };
    desk.write("in/maps.xml", numbered("cartographic")).write("in/letters.xml", numbered("text"));
    desk.ok(&["migrate", "in/maps.xml"]);
    desk.run(&["migrate", "in/letters.xml"]).exits(1).says("the workspace has another record with the id 1");
    assert_eq!(desk.types(), types(&[("1", "car"), ("2", "car")]));
}

#[test]
fn a_link_that_a_fix_made_follows_its_target_or_is_suspended() {
    let desk = Desk::new();
    let titled = |title: &str| mods(&format!("<titleInfo><title>{title}</title></titleInfo>"));
    let links_after = |records: String| {
        desk.write("in/all.xml", records).ok(&["migrate", "in", "--mapping", "full", "--prune"]);
        let lines = desk.ok(&["export", "--format", "ntriples"]).lines().into_iter();
        Vec::from_iter(
            lines
                .filter(|line| line.contains("relation"))
                .map(|line| line.replace(BASE, "").replace("<http://purl.org/dc/terms/relation> ", "")),
        )
    };
    links_after(["Weir", "Song"].map(titled).concat());
    desk.write("link.ru", format!("INSERT DATA {{ <{BASE}all-1> dcterms:relation <{BASE}all-2> }}"));
    desk.ok(&["fix", "apply", "link.ru"]);
    assert_eq!(links_after(["Diary", "Weir", "Song"].map(titled).concat()), ["<all-2> <all-3> ."]);
    assert!(links_after(["Diary", "Weir", "Chart"].map(titled).concat()).is_empty());
    assert_eq!(column(&desk.report("stale-fixes"), "id"), ["all-2"]);

    desk.write("link.ru", format!("INSERT DATA {{ <{BASE}all-1> dcterms:relation <{BASE}all-3> }}"));
    desk.ok(&["fix", "apply", "link.ru"]);
    let wrapped = |title| format!("<e id='a:{title}'>{}</e>", titled(title));
    assert_eq!(links_after(["Diary", "Weir", "Chart"].map(wrapped).concat()), ["<a:Diary> <a:Chart> ."]);
}

#[test]
fn a_server_deletes_no_record_of_another() {
    let (desk, servers) = (Desk::new(), [(); 2].map(|()| Server::start(|_| Reply::new(404, ""))));
    let harvest = |server: &Server, records: Vec<String>| {
        server.play(Provider { records, ..Provider::of(&[]) }.script());
        desk.ok(&["migrate", "--oai", &server.url("/oai2"), "--full"])
    };
    let deletion =
        "<record><header status='deleted'><identifier>oai:other:a_1</identifier><datestamp>2024-01-01</datestamp></header></record>".to_owned();
    harvest(&servers[0], vec![oai::changed(&Object::text("a:1"))]);
    harvest(&servers[1], vec![deletion.clone(), oai::changed(&Object::text("b:1"))]).says("and stays");
    assert_eq!(desk.types().len(), 2);
    harvest(&servers[0], vec![deletion]);
    assert_eq!(desk.types(), types(&[("b:1", "txt")]));
}
