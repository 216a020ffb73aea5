//! All that the earlier releases published is still there.

use modsgraph::{Error, ErrorKind, Migration, RdfFormat, Rows, Summary, Workspace};

use crate::support::browser::{Site, samples};
use crate::support::desk::{Desk, project};

#[test]
fn every_command_flag_column_and_route_is_still_there() {
    for release in ["0.1", "0.2", "0.3"] {
        let interface = std::fs::read_to_string(project(&format!("tests/fixtures/interface-{release}.txt"))).unwrap();
        let desk = samples();
        interface.lines().skip(1).for_each(|line| assert_still_there(&desk, line));
    }
}

/// A line has its kind and some arguments, a colon, and the items to look for.
fn assert_still_there(desk: &Desk, line: &str) {
    let (head, items) = line.split_once(':').unwrap();
    let (words, items) = (Vec::from_iter(head.split(' ')), Vec::from_iter(items.split_whitespace()));
    let (kind, arguments) = (words[0], &words[1..]);
    match kind {
        "command" => {
            let help = desk.ok(&[arguments, &["--help"]].concat()).stdout;
            let is_lacking = |flag: &&str| !help.split_whitespace().any(|word| word == *flag);
            assert_eq!(items.into_iter().find(is_lacking), None, "{head}");
        }
        // An unknown value is refused before the help is shown.
        "values" => items.into_iter().for_each(|value| drop(desk.ok(&[arguments, &[value, "--help"]].concat()))),
        // The name of a built-in file is looked up only when the command runs.
        "names" => {
            for name in items {
                let run = desk.run(&[arguments, &[name]].concat());
                assert!(matches!(run.code, Some(0 | 1)), "{head} {name}: {}", run.stderr);
            }
        }
        // A later release may add columns, but only at the end.
        "report" | "columns" => {
            let command = if kind == "report" { &words[..] } else { arguments };
            let csv = desk.ok(&[command, &["--format", "csv"]].concat()).stdout;
            let heading = format!("{},", csv.lines().next().unwrap());
            assert!(heading.starts_with(&format!("{},", items.concat())), "{head}: {heading}");
        }
        "route" => {
            let site = Site::of(desk);
            items.into_iter().for_each(|route| drop(site.page(route)));
        }
        // An empty form is a bad request. A route that had gone would give 404 or 405.
        "form" => {
            let site = Site::of(desk);
            items.into_iter().for_each(|route| assert_eq!(site.post(route).status, 400, "{route}"));
        }
        _ => panic!("no such kind of line: {line}"),
    }
}

#[test]
fn a_program_that_uses_every_public_item_still_runs() -> modsgraph::Result<()> {
    let folder = tempfile::tempdir().unwrap();
    let migration = Migration::new().source(project("examples/repository")).defaults(project("mappings/defaults.toml"));
    let migration = migration.mapping("dc").base_iri("urn:library:");
    use RdfFormat::{JsonLd, NQuads, NTriples, RdfXml, TriG, Turtle};
    for format in [Turtle, NTriples, NQuads, TriG, JsonLd, RdfXml] {
        assert_eq!(migration.convert(format, std::io::sink())?.migrated(), 40);
    }
    let summary: Summary = migration.migrate(&folder)?;
    assert_eq!([summary.migrated(), summary.rejected(), summary.restricted(), summary.untyped()], [40, 0, 0, 8]);
    let workspace = Workspace::open(&folder)?;
    let rows: Rows = workspace.report("missing-type")?;
    assert_eq!((rows.columns()[0].as_str(), rows.iter().count()), ("id", 8));
    assert_eq!(workspace.export(Turtle, std::io::sink())?, 0);
    let error: Error = workspace.query("SELECT").unwrap_err();
    assert_eq!((error.kind(), error.help().is_some()), (ErrorKind::Input, true));
    Ok(())
}
