//! What RELS-EXT gives: collections, parents, order and models, and the defaults that pass down them.

use crate::support::desk::{Desk, Run, types};
use crate::support::islandora::fedora::Fedora;
use crate::support::islandora::oai::Provider;
use crate::support::islandora::{Object, ids, layout, listed};
use crate::support::scripted_server::Server;

fn migrated(objects: &[Object], defaults: &str) -> Desk {
    let desk = Desk::new();
    layout::write(&desk, "export", &layout::crud(objects));
    desk.write("defaults.toml", defaults).ok(&["migrate", "export", "--defaults", "defaults.toml"]);
    desk
}

/// `convert` keeps nothing, and must still agree with `migrate`.
#[track_caller]
fn gives(objects: &[Object], defaults: &str, expected: &[(&str, &str)]) -> Desk {
    let desk = migrated(objects, defaults);
    assert_eq!(desk.types(), types(expected));
    let converted = desk.ok(&["convert", "export", "--defaults", "defaults.toml", "--format", "ntriples"]);
    assert_eq!(converted.types(), types(expected));
    desk
}

#[test]
fn default_passes_down_through_collections_without_typing_them() {
    let objects = [
        Object::new("a:1").within("z:inner"),
        Object::collection("z:inner").within("z:middle"),
        Object::collection("z:middle").within("z:outer").without_mods(),
        Object::collection("z:outer"),
    ];
    let desk = gives(&objects, "'z:outer' = 'cartographic'", &[("a:1", "car")]);
    assert_eq!(listed(&desk, "defaulted", &["id", "key"]), ["a:1 / z:outer"]);
}

#[test]
fn default_passes_from_a_book_to_its_pages_and_to_the_parts_of_a_compound() {
    let objects = [
        Object::page("a:1", "b:book", "001"),
        Object::page("a:2", "b:book", "002").without_mods(),
        Object::new("a:3").links("fedora:isConstituentOf", "b:compound"),
        Object::new("b:book").model("islandora:bookCModel").within("z:letters"),
        Object::new("b:compound").typed("mixed material").links("fedora:isMemberOf", "z:letters"),
    ];
    gives(&objects, "z_letters = 'text'", &[("a:1", "txt"), ("a:3", "txt"), ("b:book", "txt"), ("b:compound", "mix")]);
}

#[test]
fn nearest_collection_decides_and_false_stops_a_default() {
    let objects = [
        Object::new("a:1").within("z:maps"),
        Object::new("a:2").within("z:mixed"),
        Object::collection("z:maps").within("z:all"),
        Object::collection("z:mixed").within("z:all"),
    ];
    gives(&objects, "'z:all' = 'text'\n'z:maps' = 'cartographic'\n'z:mixed' = false\na = 'text'", &[("a:1", "car")]);
}

#[test]
fn cycle_of_collections_does_not_hang() {
    let objects = [
        Object::new("a:1").within("z:one"),
        Object::new("a:2").within("z:self"),
        Object::page("a:3", "a:3", "1"),
        Object::collection("z:one").within("z:two"),
        Object::collection("z:two").within("z:one").within("z:top"),
        Object::collection("z:self").within("z:self"),
    ];
    let desk = gives(&objects, "'z:top' = 'text'", &[("a:1", "txt")]);
    assert_eq!(ids(&desk, "defaulted"), ["a:1"]);
}

#[test]
fn memberships_that_disagree_give_no_default_and_a_finding() {
    let objects =
        [Object::new("a:1").within("z:maps").within("z:books"), Object::new("a:2").within("z:maps").within("z:other")];
    let desk = gives(&objects, "'z:maps' = 'cartographic'\n'z:books' = 'text'", &[("a:2", "car")]);
    assert_eq!(listed(&desk, "findings", &["id", "kind"]), ["a:1 / default-conflict"]);
}

#[test]
fn parent_harvested_later_passes_its_default_to_pages_harvested_before() {
    let desk = migrated(&[Object::page("a:1", "b:book", "1")], "'z:letters' = 'text'");
    assert_eq!(listed(&desk, "orphans", &["id", "parent"]), ["a:1 / b:book"]);
    layout::write(&desk, "later", &layout::crud(&[Object::new("b:book").within("z:letters")]));
    desk.ok(&["migrate", "later"]);
    assert_eq!(desk.types(), types(&[("a:1", "txt"), ("b:book", "txt")]));
    assert!(!ids(&desk, "orphans").contains(&"a:1".to_owned()));
}

#[test]
fn parent_without_mods_is_harvested_all_the_same() {
    let desk = migrated(&[Object::page("a:1", "b:book", "1"), Object::new("b:book").without_mods()], "");
    assert_eq!(ids(&desk, "orphans"), [""; 0]);
}

#[test]
fn content_model_is_no_resource_type() {
    let objects =
        [Object::text("a:1"), Object::text("a:2"), Object::new("a:3"), Object::text("a:4").model("ir:thesisCModel")];
    let desk = gives(&objects, "", &[("a:1", "txt"), ("a:2", "txt"), ("a:4", "txt")]);
    let image = "islandora:sp_large_image_cmodel";
    let expected = ["ir:thesisCModel / txt / 1".to_owned(), format!("{image} /  / 1"), format!("{image} / txt / 2")];
    assert_eq!(listed(&desk, "models", &["model", "type", "records"]), expected);
}

#[test]
fn object_without_mods_is_counted_and_listed_and_has_no_type() {
    let objects = [Object::new("a:1").within("z:maps"), Object::new("a:2").within("z:maps").without_mods()];
    let desk = gives(&objects, "'z:maps' = 'cartographic'", &[("a:1", "car")]);
    desk.ok(&["migrate", "export"]).says("1 without MODS");
    assert_eq!(
        listed(&desk, "no-mods", &["id", "collection", "model"]),
        ["a:2 / z:maps / islandora:sp_large_image_cmodel"]
    );
    assert_eq!(ids(&desk, "missing-type"), [""; 0]);
}

#[test]
fn audit_graph_has_each_parent_with_its_own_order() {
    let part = Object::new("a:part").links("fedora:isConstituentOf", "b:one").links("fedora:isConstituentOf", "b:two");
    let part = part.states("islandora:isSequenceNumberOfb_two", "7").states("islandora:isSequenceNumberOfb_one", "2");
    let issue = Object::new("a:issue").model("islandora:newspaperIssueCModel").links("fedora:isMemberOf", "b:paper");
    let desk =
        migrated(&[Object::page("a:page", "b:book", "010"), part, issue.states("islandora:isSequenceNumber", "3")], "");
    let query = "SELECT ?id ?parent ?order { GRAPH mg:audit { ?s mg:id ?id; mg:parent [ mg:parentId ?parent; mg:order ?order ] } }
        ORDER BY ?order";
    let rows = desk.ok(&["query", query, "--format", "csv"]).stdout;
    assert_eq!(
        rows.lines().skip(1).collect::<Vec<_>>(),
        ["a:part,b:one,2", "a:issue,b:paper,3", "a:part,b:two,7", "a:page,b:book,10"]
    );
}

fn repository() -> Vec<Object> {
    vec![
        Object::collection("sets:all"),
        Object::collection("sets:old-maps").within("sets:all"),
        Object::collection("sets:letters").within("sets:all"),
        Object::new("old-maps:1").within("sets:old-maps"),
        Object::new("old-maps:sheet_2.a").within("sets:old-maps").typed("still image").typed("text"),
        Object::new("old-maps:3").within("sets:old-maps").without_mods(),
        Object::new("letters:1").within("sets:letters").model("islandora:bookCModel"),
        Object::page("letters:2", "letters:1", "001").typed("text"),
        Object::new("letters:3").within("sets:letters").within("sets:old-maps").typed("manuscript map"),
    ]
}

/// The triples, and the collections that reports show.
fn graph(desk: &Desk, source: &[&str]) -> (Run, Vec<String>) {
    std::fs::remove_dir_all(desk.path("modsgraph-workspace")).ok();
    let flags = ["--defaults", "defaults.toml"];
    desk.ok(&[&["migrate"], source, &flags].concat());
    let exported = desk.ok(&["export", "--format", "ntriples"]);
    assert_eq!(
        desk.ok(&[&["convert", "--format", "ntriples"], source, &flags].concat()).lines(),
        exported.lines(),
        "{source:?}"
    );
    (exported, listed(desk, "crosswalk", &["id", "collection", "loc"]))
}

#[test]
fn one_repository_in_every_layout_gives_one_graph() {
    let (desk, objects) = (Desk::new(), repository());
    desk.write("defaults.toml", "'sets:old-maps' = 'cartographic'\n'sets:letters' = 'text'");
    let fedora = Server::start(Fedora::of(&objects).script());
    let (expected, collections) = graph(&desk, &["--fedora", &fedora.url("/fedora")]);
    let typed = [("letters:1", "txt"), ("letters:2", "txt"), ("old-maps:1", "car"), ("old-maps:sheet_2.a", "img txt")];
    assert_eq!(expected.types(), types(&typed));
    let audit = || {
        let query = "SELECT ?s ?p ?o { GRAPH mg:audit { ?s ?p ?o FILTER(!isBlank(?s) && !isBlank(?o)) }
            FILTER(?p IN (mg:id, mg:collection, mg:model, mg:parent)) }";
        desk.ok(&["query", query, "--format", "csv"]).lines()
    };
    let structure = audit();

    let agrees = |source: &[&str]| {
        let (triples, own_collections) = graph(&desk, source);
        assert_eq!(triples.lines(), expected.lines(), "{source:?}");
        // OAI-PMH does not say which book a page is of.
        let is_told = |row: &&String| source[0] != "--oai" || !row.starts_with("letters:2 ");
        assert!(
            own_collections.iter().filter(is_told).eq(collections.iter().filter(is_told)),
            "{source:?} {own_collections:?}"
        );
    };
    let provider = Server::start(Provider::of(&objects).script());
    agrees(&["--oai", &provider.url("/oai2")]);
    desk.write("store.tar.gz", layout::tar_gz(&layout::akubra(&objects)))
        .write("bags.zip", layout::zip(&layout::bags(&objects)));
    let layouts = [
        ("inline", layout::inline_export(&objects)),
        ("archive", layout::archive_export(&objects)),
        ("akubra", layout::akubra(&objects)),
        ("legacy", layout::legacy_store(&objects)),
        ("crud", layout::crud(&objects)),
        ("bags", layout::bags(&objects)),
    ];
    for (folder, files) in &layouts {
        layout::write(&desk, folder, files);
    }
    for source in layouts.iter().map(|(folder, _)| *folder).chain(["store.tar.gz", "bags.zip"]) {
        agrees(&[source]);
        assert_eq!(audit(), structure, "{source}");
    }
}
