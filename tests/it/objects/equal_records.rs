//! Records with equal content come by every route, in pieces, with interruptions and moves. None is lost, and none gets
//! another's fix. The seed is fixed.

use std::collections::{BTreeMap, BTreeSet};

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::support::desk::{Desk, Types, mods};
use crate::support::islandora::fedora::{Fedora, object_of};
use crate::support::islandora::oai::{self, Provider};
use crate::support::islandora::{Object, ids, layout};
use crate::support::scripted_server::{Reply, Server};

const OBJECTS: usize = 7;
const TYPES: [(&str, &str); 3] = [("text", "txt"), ("still image", "img"), ("cartographic", "car")];

#[derive(Debug, Clone)]
enum Step {
    /// The objects that the source now holds, whether a server fails on the way, and whether all is asked for.
    Harvest {
        holds: Vec<bool>,
        breaks_at: Option<usize>,
        is_full: bool,
    },
    Fix {
        object: usize,
        kind: usize,
    },
    Move,
}

fn step() -> impl Strategy<Value = Step> {
    prop_oneof![
        4 => (vec(prop::bool::weighted(0.6), OBJECTS), prop::option::weighted(0.4, 1..3_usize), any::<bool>())
            .prop_map(|(holds, breaks_at, is_full)| Step::Harvest { holds, breaks_at, is_full }),
        3 => (0..OBJECTS, 0..TYPES.len()).prop_map(|(object, kind)| Step::Fix { object, kind }),
        1 => Just(Step::Move),
    ]
}

fn untitled(number: usize) -> Object {
    let mut object = Object::new(&format!("p:{}", number + 1));
    object.mods = Some(mods("<titleInfo><title>Untitled</title></titleInfo>"));
    object
}

#[derive(Debug, Clone, Copy)]
enum Route {
    Oai,
    Fedora,
    Files(fn(&[Object]) -> layout::Files),
}

fn one_file(content: String) -> layout::Files {
    vec![("all.xml".to_owned(), format!("<all>{content}</all>").into_bytes())]
}

const ROUTES: [Route; 11] = [
    Route::Oai,
    Route::Fedora,
    Route::Files(layout::archive_export),
    Route::Files(layout::akubra),
    Route::Files(layout::crud),
    Route::Files(layout::bags),
    Route::Files(|objects| vec![("bags.zip".to_owned(), layout::zip(&layout::bags(objects)))]),
    Route::Files(|objects| vec![("store.tgz".to_owned(), layout::tar_gz(&layout::akubra(objects)))]),
    Route::Files(|objects| one_file(objects.iter().map(oai::record).collect())),
    Route::Files(|objects| {
        one_file(objects.iter().map(|object| layout::foxml(object, |_, xml| layout::inline(xml))).collect())
    }),
    Route::Files(|objects| {
        one_file(
            objects
                .iter()
                .map(|object| format!("<item id='{}'>{}</item>", object.pid, object.mods.as_ref().unwrap()))
                .collect(),
        )
    }),
];

fn stored(desk: &Desk) -> BTreeSet<String> {
    let rows = desk.ok(&["query", "SELECT ?id { GRAPH mg:audit { ?record mg:id ?id } }", "--format", "csv"]).rows();
    rows.into_iter().map(|row| row["id"].clone()).collect()
}

/// Returns whether it ran to its end.
fn harvest(
    desk: &Desk,
    server: &Server,
    route: Route,
    folder: &str,
    objects: &[Object],
    step: (Option<usize>, bool),
) -> bool {
    let (breaks_at, is_full) = step;
    let source = match route {
        Route::Oai => {
            let provider = Provider { records: objects.iter().map(oai::changed).collect(), ..Provider::of(&[]) };
            server.play(provider.failing(breaks_at.unwrap_or(usize::MAX), 1, |_| Reply::new(500, "")));
            vec!["--oai".to_owned(), server.url("/oai2")]
        }
        Route::Fedora => {
            let (mut fedora, broken) =
                (Fedora::of(objects), breaks_at.and_then(|at| Some(objects.get(at)?.pid.clone())));
            server.play(move |request| match broken.is_some() && object_of(request) == broken {
                true => Reply::hang_up(),
                false => fedora.answer(request),
            });
            vec!["--fedora".to_owned(), server.url("/fedora")]
        }
        Route::Files(files) => {
            std::fs::remove_dir_all(desk.path(folder)).ok();
            layout::write(desk, folder, &files(objects));
            vec![folder.to_owned()]
        }
    };
    let mut arguments = vec!["migrate", "--retries", "0"];
    arguments.extend(source.iter().map(String::as_str).chain(is_full.then_some("--full")));
    let run = desk.run(&arguments);
    assert!(!run.stderr.contains("with a new id"), "{}", run.stderr);
    run.code == Some(0) && (is_full || matches!(route, Route::Files(_)))
}

fn follow(route: Route, steps: &[Step]) {
    let (desk, server) = (Desk::new(), Server::start(|_| Reply::new(404, "")));
    let (mut folder, mut fixed) = ("in".to_owned(), Types::new());
    assert!(harvest(&desk, &server, route, &folder, &[untitled(0), untitled(1)], (None, true)));
    let mut known = stored(&desk);
    for step in steps {
        match step {
            Step::Harvest { holds, breaks_at, is_full } => {
                let objects = Vec::from_iter((0..OBJECTS).filter(|number| holds[*number]).map(untitled));
                if harvest(&desk, &server, route, &folder, &objects, (*breaks_at, *is_full)) {
                    known.extend(objects.into_iter().map(|object| object.pid));
                }
            }
            Step::Fix { object, kind } => {
                let (id, (value, code)) = (known.iter().nth(object % known.len()).unwrap(), TYPES[*kind]);
                desk.write("fix.csv", format!("id,type\n{id},{value}\n")).ok(&["fix", "apply", "fix.csv"]);
                fixed.insert(id.clone(), code.to_owned());
            }
            Step::Move => {
                std::fs::rename(desk.path(&folder), desk.path(&format!("{folder}2"))).ok();
                folder.push('2');
            }
        }
        let now = stored(&desk);
        assert!(now.is_superset(&known), "{:?} was lost", known.difference(&now));
        assert_eq!(desk.types(), fixed);
        known = now;
    }
}

proptest! {
    #![proptest_config(Config { cases: 4, rng_seed: RngSeed::Fixed(3), failure_persistence: None, ..Config::default() })]

    #[test]
    fn with_ids_of_their_own(steps in vec(step(), 5..8)) {
        ROUTES.into_iter().for_each(|route| follow(route, &steps));
    }
}

proptest! {
    #![proptest_config(Config { cases: 24, rng_seed: RngSeed::Fixed(3), failure_persistence: None, ..Config::default() })]

    /// Each export holds some of the same photographs in some order. Those above 2 have one title.
    #[test]
    fn with_ids_from_their_positions(exports in vec(prop::sample::subsequence(Vec::from_iter(0..6_usize), 2..6).prop_shuffle(), 2..4)) {
        let desk = Desk::new();
        let title = |photograph: &usize| format!("Photograph {}", photograph.min(&3));
        let migrate = |export: &[usize]| {
            let record = |photograph| mods(&format!("<titleInfo><title>{}</title></titleInfo>", title(photograph)));
            desk.write("in/all.xml", export.iter().map(record).collect::<String>()).ok(&["migrate", "in", "--prune"]);
        };
        let code = |photograph: &usize| TYPES[photograph.min(&3) % 3];
        let untitled = |export: &[usize]| Vec::from_iter(export.iter().map(|photograph| *photograph > 2));
        let first = &exports[0];
        migrate(first);
        let rows = first.iter().enumerate().map(|(at, photograph)| format!("all-{},{}\n", at + 1, code(photograph).0));
        desk.write("fix.csv", format!("id,type\n{}", rows.collect::<String>())).ok(&["fix", "apply", "fix.csv"]);
        for export in exports[1..].iter().chain([first]) {
            migrate(export);
            let (types, mut lost) = (desk.types(), BTreeMap::new());
            for (at, photograph) in export.iter().enumerate() {
                match types.get(&format!("all-{}", at + 1)) {
                    Some(given) => {
                        prop_assert_eq!(given, code(photograph).1);
                        prop_assert!(first.iter().any(|fixed| title(fixed) == title(photograph)));
                    }
                    None if first.contains(photograph) => drop(lost.insert(at, photograph)),
                    None => {}
                }
            }
            // Only one that cannot be told from its equals may lose its fix, and then that is reported.
            prop_assert!(lost.values().all(|photograph| **photograph > 2 && untitled(export) != untitled(first)));
            prop_assert!(lost.is_empty() || !ids(&desk, "stale-fixes").is_empty());
        }
    }
}
