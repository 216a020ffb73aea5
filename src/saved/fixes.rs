//! One fix as a file: a sheet of rules, or the triples that it changed beside what the record was like then.

use std::collections::BTreeMap;
use std::path::Path;

use crate::error::{Error, Result};
use crate::fix::{self, Exclusion, FixContent};
use crate::pipeline::{TripleChange, TripleFix};
use crate::table::sheet::{self, Row, unguard_formula};
use crate::table::{Cell, Table};
use crate::text::{TextFile, read_bytes};
use crate::workspace::{ListedFix, Workspace};

const TRIPLE_COLUMNS: [&str; 4] = ["id", "change", "predicate", "object"];

/// `0003-topics.csv`
pub fn file_name(fix: &ListedFix) -> String {
    let stem = match fix.file.strip_prefix("browser: ") {
        Some(what) => what,
        None => {
            let name = fix.file.rsplit(['/', '\\']).next().unwrap_or_default();
            let name = name.split_once('-').filter(|_| number_of(name).is_some()).map_or(name, |(_, rest)| rest);
            name.rsplit_once('.').map_or(name, |(stem, _)| stem)
        }
    };
    let words = stem.split(|letter: char| !letter.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    let slug = String::from_iter(Vec::from_iter(words).join("-").to_lowercase().chars().take(48));
    format!(
        "{:04}-{}.csv",
        fix.number,
        Some(slug.trim_end_matches('-')).filter(|slug| !slug.is_empty()).unwrap_or("fix")
    )
}

/// None for a name that no fix has.
pub fn number_of(name: &str) -> Option<u32> {
    let (digits, _) = name.strip_suffix(".csv")?.split_once('-')?;
    digits.parse().ok().filter(|number| digits.len() >= 4 && (1..1_000_000_000).contains(number))
}

pub fn as_csv(table: &Table) -> Result<String> {
    let mut csv = Vec::new();
    table.write_separated(b',', &mut csv)?;
    String::from_utf8(csv).map_err(Error::internal)
}

/// Exactly as [`as_csv`] wrote them, the header too.
pub fn read_rows(path: &Path) -> Result<Vec<Row>> {
    let name = path.display().to_string();
    let not_utf8 = |error| {
        Error::input("this is not UTF-8")
            .in_file(&name)
            .with_help("take it from version control again")
            .caused_by(error)
    };
    let text =
        String::from_utf8(read_bytes(path)?).map_err(not_utf8)?.trim_start_matches('\u{feff}').replace("\r\n", "\n");
    Ok(sheet::separated(&TextFile { name, text }, b','))
}

pub fn cells<const N: usize>(row: &Row) -> [&str; N] {
    std::array::from_fn(|at| unguard_formula(row.untrimmed(at)))
}

pub fn table(content: &FixContent, workspace: &Workspace) -> Table {
    if content.triple_fixes.is_empty() {
        return content.rule_sheet();
    }
    let mut rows = Vec::new();
    for (id, fix) in &content.triple_fixes {
        let mut add =
            |change: &str, predicate: &str, object: &str| rows.push([id, change, predicate, object].map(Cell::from));
        fix.changes
            .iter()
            .for_each(|change| add(if change.is_added { "add" } else { "remove" }, &change.predicate, &change.object));
        fix.said.iter().for_each(|said| add("stated", "", said));
        fix.types.iter().for_each(|code| add("had-type", "", code.as_str()));
        for (predicate, objects) in &fix.objects {
            objects.iter().for_each(|object| add("had", predicate, object));
        }
        if fix.mapping != workspace.rules.mapping.name {
            add("under-mapping", "", &fix.mapping);
        }
    }
    rows.extend(content.exclusions.iter().map(|Exclusion { id, reason }| [id, "exclude", "", reason].map(Cell::from)));
    Table::new(TRIPLE_COLUMNS, rows)
}

/// `mapping` is the name that the new workspace has for the saved mapping.
pub fn read(path: &Path, mapping: &str, scheme: &crate::resource_type::Scheme) -> Result<FixContent> {
    let rows = read_rows(path)?;
    if rows.first().is_none_or(|header| header.cells != TRIPLE_COLUMNS) {
        return fix::read_rule_sheet(&path.display().to_string(), rows);
    }
    let (mut fixes, mut exclusions) = (BTreeMap::<String, TripleFix>::new(), Vec::new());
    for row in &rows[1..] {
        let [id, change, predicate, object] = cells(row).map(str::to_owned);
        let refuse = |what: String| {
            Error::input(what).at(path.display(), row.number).with_help("take the file from version control again")
        };
        if change == "exclude" {
            exclusions.push(Exclusion { id, reason: object });
            continue;
        }
        let fix = fixes.entry(id).or_insert_with(|| TripleFix { mapping: mapping.to_owned(), ..TripleFix::default() });
        match change.as_str() {
            "add" | "remove"
                if oxrdf::NamedNode::new(&predicate).is_err() || object.parse::<oxrdf::Term>().is_err() =>
            {
                return Err(refuse(format!("<{predicate}> {object} is no triple")));
            }
            "add" | "remove" => {
                let change = TripleChange { is_added: change == "add", predicate, object };
                if change.code(scheme).is_none() {
                    fix.objects.entry(change.predicate.clone()).or_default();
                }
                fix.changes.push(change);
            }
            "stated" => fix.said.push(object),
            "had-type" => fix
                .types
                .push(scheme.code(&object).ok_or_else(|| refuse(format!("\"{object}\" is not a resource type")))?),
            "had" => fix.objects.entry(predicate).or_default().push(object),
            "under-mapping" => fix.mapping = object,
            other => return Err(refuse(format!("\"{other}\" is no kind of change"))),
        }
    }
    Ok(FixContent { triple_fixes: fixes.into_iter().collect(), exclusions, ..FixContent::default() })
}
