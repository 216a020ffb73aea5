//! The parsers that take bytes or text.

use std::sync::LazyLock;

use crate::catalog::Catalog;
use crate::graph::{Query, Update};
use crate::mapping::MappingSource;
use crate::mods::date_text;
use crate::pipeline::{Choices, Derived, Rules, Settings};
use crate::record::{AccessEvidence, Audience, Gate, Outcome, Reader, Record, Verdicts, reread};
use crate::resource_type::Defaults;
use crate::selector::Selector;
use crate::source::{Input, Item, Place};
use crate::text::TextFile;
use crate::values::{RuleCells, ValueFixes};

pub(super) const RECORD: &str = r#"<mods xmlns="http://www.loc.gov/mods/v3"><titleInfo lang="eng"><nonSort>The</nonSort><title>ferry</title></titleInfo>
    <name valueURI="http://example.org/n 1"><namePart>Ames</namePart><role><roleTerm>pht</roleTerm></role></name><genre>maps</genre>
    <originInfo><dateCreated point="start" qualifier="approximate">1901</dateCreated><dateCreated point="end">190u</dateCreated></originInfo></mods>"#;

static LINKED: LazyLock<Rules> = LazyLock::new(|| {
    let choices = Choices { mapping: Some("linked".to_owned()), ..Choices::default() };
    Settings::default().with(&choices).and_then(|settings| Rules::new(&settings)).expect("the mapping compiles")
});

/// Returns how many records it held.
fn each_record(bytes: &[u8], visit: &dyn Fn(Record<'_>)) -> usize {
    let mut records = 0;
    let file = Item::File(Input::from_bytes(Place::unfiled("input", ""), bytes.to_vec()));
    Reader::default().read(file, visit, &mut |outcome| {
        records += usize::from(matches!(outcome, Outcome::Record(..)));
        true
    });
    records
}

/// As the public gets it, through `fixes` and the gate.
fn derive(record: Record<'_>, fixes: &ValueFixes, rules: &Rules) -> Derived {
    let verdicts = Verdicts::default();
    let gate = Gate::new(Audience::Public, &verdicts, &rules.base);
    let passed = fixes.apply(record, &rules.mapping.private, &|fixed| gate.pass(&fixed, |cut| rules.derive(cut)));
    passed.expect("the fixed record is read").expect("the cut record is read").expect("it is not restricted")
}

fn assert_valid(derived: &Derived) {
    for statement in derived.statements() {
        let line = format!("{} .", statement);
        let mut parsed = oxigraph::io::RdfParser::from_format(oxigraph::io::RdfFormat::NTriples).for_slice(&line);
        assert!(matches!(parsed.next(), Some(Ok(_))), "{line}");
    }
}

/// A record must also give the same triples when it is read again from a workspace.
pub fn source(bytes: &[u8]) -> usize {
    each_record(bytes, &|record| {
        let (context, original) = (record.context.clone(), record.original);
        let derived = derive(record, &LINKED.value_fixes, &LINKED);
        assert_valid(&derived);
        let again = reread(context, original, |record| derive(record, &LINKED.value_fixes, &LINKED));
        assert!(again.is_ok_and(|again| again.statements().eq(derived.statements())));
    })
}

pub fn selector(bytes: &[u8]) -> bool {
    let Ok(selector) = Selector::parse(&String::from_utf8_lossy(bytes)) else { return false };
    each_record(RECORD.as_bytes(), &|record| {
        if let Some(top) = record.parts.map(|parts| parts.description.element) {
            selector.select(top, top.index()).into_iter().for_each(|hit| drop(hit.text()));
        }
    }) > 0
}

pub fn mapping(bytes: &[u8]) -> bool {
    let compiled = TextFile::from_bytes("own.toml", bytes)
        .and_then(|file| MappingSource::of_text(file).compile(&Catalog::default()));
    let Ok(rules) = compiled.and_then(|mapping| Ok(Rules { mapping, ..Rules::new(&Settings::default())? })) else {
        return false;
    };
    each_record(RECORD.as_bytes(), &|record| assert_valid(&derive(record, &rules.value_fixes, &rules))) > 0
}

pub fn defaults(bytes: &[u8]) -> bool {
    TextFile::from_bytes("defaults", bytes).and_then(|file| Defaults::of_text(&file, &LINKED.scheme)).is_ok()
}

pub fn sparql(bytes: &[u8]) -> bool {
    TextFile::from_bytes("query", bytes)
        .is_ok_and(|file| Update::parse(&file, &[]).is_ok() | Query::parse(file, &[]).is_ok())
}

/// What is read from a date must be valid EDTF.
pub fn date(bytes: &[u8]) -> bool {
    let text = String::from_utf8_lossy(bytes);
    let encoded =
        ["w3cdtf", "iso8601", "marc", "edtf", "temper"].map(|encoding| date_text::from_encoded(&text, encoding));
    let (read, suggested) = (date_text::from_prose(&text), date_text::suggestion(&text));
    for edtf in read
        .iter()
        .map(|date| &date.edtf)
        .chain(suggested.iter().map(|date| &date.edtf))
        .chain(encoded.iter().flatten())
    {
        assert!(date_text::is_valid(edtf), "{text:?} gave {edtf}");
    }
    read.is_some()
}

/// Returns whether it withholds a public record.
pub fn policy(bytes: &[u8]) -> bool {
    let mut withholds = false;
    Reader::default().read(
        Item::RepositoryPolicy(Place::unfiled("policy", ""), bytes.to_vec()),
        &|_| (),
        &mut |outcome| {
            if let Outcome::RepositoryPolicy(_, policy) = outcome {
                withholds = !AccessEvidence::default().of_record("ns:1", &[policy]).is_empty();
            }
            true
        },
    );
    withholds
}

/// Lines of a field, a value, a new value and a new IRI, and then a record. What a fix leaves must still be XML.
/// After a tab, the field may have a new field and a `where`, and the value a pattern.
pub fn value_fix(bytes: &[u8]) -> bool {
    let text = String::from_utf8_lossy(bytes);
    let [field, value, new_value, new_iri, record] = text.splitn(5, '\n').collect::<Vec<_>>()[..] else { return false };
    let [(field, rest), (value, pattern)] = [field, value].map(|line| line.split_once('\t').unwrap_or((line, "")));
    let (new_field, condition) = rest.split_once('\t').unwrap_or((rest, ""));
    let cells = RuleCells { field, value, pattern, condition, new_value, new_iri, new_field, ..RuleCells::default() };
    let (Ok(rule), mut fixes) = (cells.rule(), ValueFixes::default()) else { return false };
    assert_eq!(fixes.rules.add(1, rule, false), Ok(()));
    each_record(record.as_bytes(), &|record| assert_valid(&derive(record, &fixes, &LINKED))) > 0
}

pub fn authority(bytes: &[u8]) -> bool {
    ["list", "list.ttl", "list.jsonl"].into_iter().filter(|name| crate::authority::reads(name, bytes)).count() > 0
}

#[test]
fn each_target_takes_a_sound_input_and_refuses_a_broken_one() {
    assert_eq!([source(RECORD.as_bytes()), source(b"<mods><note></mods>")], [1, 0]);
    assert!(selector(b"name[role]/namePart") && !selector(b"name["));
    assert!(mapping(b"[[rule]]\nselect = 'genre'\npredicate = 'edm:hasType'") && !mapping(b"[[rule]]"));
    assert!(defaults(b"maps = 'cartographic'") && !defaults(b"maps = 'hologram'"));
    assert!(date(b"ca. 1920") && !date(b"31 June 1920"));
    assert!(policy(b"<Policy") && !policy(include_bytes!("../../fuzz/seeds/policy/editing.xml")));
    assert!(value_fix(include_bytes!("../../fuzz/seeds/value_fix/name")) && !value_fix(b"name"));
    assert!(authority(b"id,label\nhttp://example.org/1,Mills\n") && !authority(b"\0\x01"));
    assert!(sparql(b"ASK {}") && !sparql(b"ASK {"));
}
