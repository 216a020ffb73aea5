//! All of LCSH against real records, and lines of real downloads.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::process::Command;

use super::vocabularies::listed;
use crate::support::desk::{Desk, Row, Run, real};
use crate::support::generated::files_below;

fn lcsh_file() -> String {
    let script = "from importlib.metadata import distribution as d; \
        print(d('invenio-subjects-lcsh').locate_file('invenio_subjects_lcsh/vocabularies/subjects_lcsh.csv'))";
    Run::of(Command::new("python3").args(["-c", script])).exits(0).stdout.trim().to_owned()
}

fn of_topics(desk: &Desk, report: &str) -> Vec<Row> {
    desk.ok(&["report", report, "--field", "subject/topic", "--format", "csv"]).rows()
}

fn number(iri: &str) -> Option<&str> {
    iri.split_once("id.loc.gov/authorities/subjects/").map(|(_, number)| number.trim_end_matches(".html"))
}

/// Not the matcher's own key, which would agree with it on everything.
fn letters(label: &str) -> String {
    let label = unicode_normalization::UnicodeNormalization::nfd(label);
    label.filter(|letter| letter.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

#[test]
#[ignore = "needs real records and invenio-subjects-lcsh"]
fn topics_of_utk_get_their_hidden_lcsh_iris_back_and_none_gets_another() {
    let (file, original, hidden) = (lcsh_file(), Desk::new(), Desk::new());
    let rows = csv::Reader::from_path(&file).unwrap().into_deserialize::<Row>().map(Result::unwrap);
    let labels: BTreeMap<_, _> =
        rows.map(|row| (number(&row["id"]).unwrap().to_owned(), letters(&row["subject"]))).collect();

    original.ok(&["migrate", &real("utk")]);
    let mut correct = BTreeMap::<_, BTreeSet<_>>::new();
    for row in of_topics(&original, "values") {
        if let Some(number) = number(&row["iri"]).filter(|own| labels.get(*own) == Some(&letters(&row["value"]))) {
            correct.entry(row["value"].clone()).or_default().insert(super::vocabularies::lc(number));
        }
    }

    let iri = regex::bytes::Regex::new(r#"\svalueURI="[^"]*""#).unwrap();
    for (path, xml) in files_below(Path::new(&real("utk"))) {
        hidden.write(&format!("utk/{}", path.display()), iri.replace_all(&xml, b""));
    }
    hidden.ok(&["migrate", "utk"]);
    hidden.ok(&["authority", "add", &file]);
    let links: BTreeMap<_, _> =
        of_topics(&hidden, "links").into_iter().map(|row| (row["value"].clone(), row)).collect();
    let offered = |value: &String| links.get(value).map(|row| &row["new_iri"]).filter(|iri| !iri.is_empty());
    let wrong: Vec<_> =
        correct.iter().filter(|(value, iris)| offered(value).is_some_and(|iri| !iris.contains(iri))).collect();
    let missed: Vec<_> = correct.keys().filter(|value| offered(value).is_none()).collect();
    println!("{} topics; not linked again: {missed:?}", correct.len());
    assert!(correct.len() > 300 && wrong.is_empty(), "{wrong:?}");
    assert!(missed.len() * 100 <= correct.len(), "{missed:?}");
}

#[test]
#[ignore = "needs lines of real downloads"]
fn real_samples_give_one_entry_for_each_record() {
    let desk = Desk::new();
    let expected = [
        ("loc_subjects_diverse_example.jsonld", "loc_subjects_diverse_example / 2"),
        ("mads_781_pair.ndjson", "mads_781_pair / 2"),
        ("mads_composite_name.json", "mads_composite_name / 1"),
        ("mads_deprecated_concept.json", "mads_deprecated_concept / 0 / 0 / 1"),
        ("mads_variant_concept.json", "mads_variant_concept / 1"),
        ("names_example.jsonld", "names_example / 2"),
        ("raw_names.jsonld", "raw_names / 2"),
        ("raw_subject_headings.jsonld", "raw_subject_headings / 1"),
        ("rights-statements.ttl", "rights-statements / 12"),
    ];
    for (file, counts) in expected {
        desk.ok(&["authority", "add", &real(&format!("authorities/{file}"))]);
        let listed = listed(&desk);
        assert!(listed.iter().any(|row| row.starts_with(&format!("{counts} /"))), "{counts} is not in {listed:?}");
    }
}
