//! Every selector that we ship must pick the nodes that libxml2's XPath picks, on the real records.

use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

use serde_json::json;

use super::role::RoleSource;
use super::rule::{Action, Source};
use super::{Mapping, MappingSource};
use crate::catalog::Catalog;
use crate::record::{Outcome, Reader, Record};
use crate::selector::Selector;
use crate::source::Files;

/// Each rule's selector, with those of its templates and roles, which start from what it picks.
fn selectors(mapping: &Mapping) -> Vec<(&Selector, Vec<&Selector>)> {
    let of_rules = mapping.rules.iter().filter_map(|rule| {
        let Source::Elements(selector) = &rule.source else { return None };
        let Action::Write(writing) = &rule.action else { return Some((selector, Vec::new())) };
        let inner = writing.templates().flat_map(|template| template.selectors());
        let of_roles = writing.roles.iter().filter_map(|roles| match &roles.source {
            RoleSource::Selector(selector) => Some(selector),
            _ => None,
        });
        Some((selector, inner.chain(of_roles).collect()))
    });
    of_rules.collect()
}

#[test]
#[ignore = "needs the real records, and Python with lxml"]
fn shipped_selectors_pick_the_same_nodes_as_libxml2() {
    let root = std::path::Path::new(env!("CARGO_MANIFEST_DIR"));
    let data = std::env::var_os("MODSGRAPH_TEST_DATA").map_or(root.join("../shared/data"), Into::into);
    let catalog = Catalog::default();
    let mappings =
        ["full", "linked", "utk"].map(|name| MappingSource::read(name, &catalog).unwrap().compile(&catalog).unwrap());
    let selectors: Vec<_> = mappings.iter().flat_map(selectors).collect();
    let sources: Vec<_> = selectors
        .iter()
        .map(|(outer, inner)| json!([outer.source, inner.iter().map(|within| &within.source).collect::<Vec<_>>()]))
        .collect();

    let mut python = Command::new("python3")
        .arg(root.join("tests/python/xpath.py"))
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let (mut questions, mut answers) =
        (python.stdin.take().unwrap(), BufReader::new(python.stdout.take().unwrap()).lines());
    writeln!(questions, "{}", json!(sources)).unwrap();

    let ours = |record: Record<'_>| {
        let top = record.parts?.description.element;
        let picks = |selector: &Selector, start| {
            let pick = |hit: &crate::selector::Hit<'_, '_>| {
                json!([hit.element.index() - top.index(), hit.attribute.map(|_| hit.string_value())])
            };
            selector.select(start, top.index()).iter().map(pick).collect::<Vec<_>>()
        };
        let of_rule = |(outer, inner): &(&Selector, Vec<&Selector>)| {
            let within = |hit: crate::selector::Hit<'_, '_>| {
                inner.iter().map(|selector| picks(selector, top.at(hit.element.index() as u32))).collect::<Vec<_>>()
            };
            json!([picks(outer, top), outer.select(top, top.index()).into_iter().map(within).collect::<Vec<_>>()])
        };
        Some((record.context.id, top.xml().to_owned(), selectors.iter().map(of_rule).collect::<Vec<_>>()))
    };
    let mut compared = 0;
    let folders = ["utk", "mods", "oai", "mets", "sobekcm", "marcxml", "untl"].map(|name| data.join(name));
    Files::new(&folders, &[]).unwrap().read(&mut |item| {
        let mut outcomes = Vec::new();
        Reader::default().read(item, &ours, &mut |outcome| {
            outcomes.push(outcome);
            true
        });
        for outcome in outcomes {
            let Outcome::Record(_, Some((id, xml, picked))) = outcome else { continue };
            writeln!(questions, "{}", json!(xml)).unwrap();
            let theirs: Vec<serde_json::Value> = serde_json::from_str(&answers.next().unwrap().unwrap()).unwrap();
            assert_eq!(theirs.len(), picked.len());
            for ((ours, theirs), source) in picked.iter().zip(&theirs).zip(&sources) {
                assert_eq!(ours, theirs, "{source} in {id}");
            }
            compared += 1;
        }
        true
    });
    drop(questions);
    assert!(python.wait().unwrap().success());
    println!(
        "{} selectors agree on {compared} records",
        selectors.iter().map(|(_, inner)| 1 + inner.len()).sum::<usize>()
    );
    assert!(compared > 9000, "only {compared} records were compared");
}
