//! The type that a collection's records get when they state none.

use std::path::Path;

use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};
use toml::de::{DeTable, DeValue};

use super::scheme::Meaning;
use super::{Code, Scheme, Vocabulary};
use crate::error::{Error, Result};
use crate::finding::Findings;
use crate::record::Context;
use crate::source::{canonical_name, pid_namespace};
use crate::table::sheet::{self, Row};
use crate::text::{TextFile, fold, has_extension};

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct DefaultLine {
    pub key: String,
    /// Empty for `false`.
    pub codes: Vec<Code>,
    pub line: u64,
}

/// Workspaces keep this as JSON, so no field may be renamed.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Defaults {
    pub file: String,
    /// By [`canonical_name`].
    entries: std::collections::BTreeMap<String, DefaultLine>,
}

/// What lies directly above each object that RELS-EXT describes.
#[derive(Debug, Default)]
pub struct Lineage(FxHashMap<String, Vec<String>>);

impl Lineage {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn link(&mut self, child: &str, parent: &str) {
        self.0.entry(child.to_owned()).or_default().push(parent.to_owned());
    }
}

impl Defaults {
    /// Reads TOML, or two columns from a spreadsheet.
    pub fn read(path: &Path, scheme: &Scheme) -> Result<Self> {
        if !has_extension(path, &["csv", "tsv", "xlsx", "xls", "ods"]) {
            return Self::of_text(&TextFile::read(path)?, scheme);
        }
        let mut defaults = Self { file: path.display().to_string(), ..Self::default() };
        defaults.add_sheet(sheet::readings(path)?, scheme).map(|()| defaults)
    }

    pub fn of_text(file: &TextFile, scheme: &Scheme) -> Result<Self> {
        let mut defaults = Self { file: file.name.clone(), ..Self::default() };
        let has_assignment = file.text.lines().any(|line| line.contains('=') && !line.starts_with("sep="));
        if has_extension(Path::new(&file.name), &["toml"]) || has_assignment || file.text.trim().is_empty() {
            defaults.add_toml(file, scheme)?;
        } else {
            defaults.add_sheet(sheet::text_readings(file).collect(), scheme)?;
        }
        Ok(defaults)
    }

    fn add_toml(&mut self, file: &TextFile, scheme: &Scheme) -> Result<()> {
        let example = r#"a line reads: roth = "still image", or with a PID: "collections:roth" = "still image""#;
        let syntax = |error: Error| match error.help() {
            Some(help) if help.starts_with("mend") => error.with_more_help(example),
            _ => error,
        };
        file.parse_toml::<toml::Table>().map_err(syntax)?;
        let (table, _) = DeTable::parse_recoverable(&file.text);
        self.add_table(table.get_ref(), "", file, scheme)
    }

    fn add_table(&mut self, table: &DeTable<'_>, above: &str, file: &TextFile, scheme: &Scheme) -> Result<()> {
        for (key, value) in table {
            let (name, line) = (format!("{above}{}", key.get_ref()), file.line_at(key.span().start));
            let wrong = || {
                Error::input(format!("the default for \"{name}\" is not a type"))
                    .with_help("give a type in quotes, a list of them, or false")
                    .at(&file.name, line)
            };
            match value.get_ref() {
                DeValue::String(value) => self.add(&name, &[value], line, scheme)?,
                DeValue::Boolean(false) => self.add(&name, &["false"], line, scheme)?,
                DeValue::Array(values) if !values.is_empty() => {
                    let values: Option<Vec<_>> = values.iter().map(|value| value.get_ref().as_str()).collect();
                    self.add(&name, &values.ok_or_else(wrong)?, line, scheme)?;
                }
                DeValue::Table(within) if name == "defaults" => self.add_table(within, "", file, scheme)?,
                // TOML reads the dot of a namespace such as `1711.dl` as a table.
                DeValue::Table(within) if file.text[key.span().end..].starts_with('.') => {
                    self.add_table(within, &format!("{name}."), file, scheme)?
                }
                _ => return Err(wrong()),
            }
        }
        Ok(())
    }

    fn add_sheet(&mut self, readings: Vec<Vec<Row>>, scheme: &Scheme) -> Result<()> {
        let is_value =
            |cell: &str| is_false(cell) || types_in_cell(cell).iter().all(|value| scheme.resolve(value).is_ok());
        let headings =
            ["type", "types", "resourcetype", "typeofresource", "default", "defaulttype", "defaultvalue", "value"];
        let is_heading = |cell: &String| headings.contains(&fold(cell).as_str());
        let has_value = |row: &&Row| row.cells.iter().skip(1).any(|cell| !cell.is_empty() && is_value(cell));
        let score = |rows: &Vec<Row>| {
            rows.iter().filter(has_value).count() * 2 + rows.iter().filter(|row| row.cells.len() > 1).count()
        };
        let mut rows = readings.into_iter().rev().max_by_key(score).unwrap_or_default();
        rows.retain(|row| !row.cell(0).starts_with('#'));
        let filled = |row: &Row| row.cells.iter().filter(|cell| !cell.is_empty()).count();
        // A collection may be called `default` or `types`, and then its row has a type in it.
        let is_main_type = |meaning: &Meaning| !meaning.codes.iter().any(|code| scheme.is_qualifier(*code));
        let is_type = |cell: &String| is_false(cell) || scheme.read(cell, Vocabulary::Mods).is_some_and(is_main_type);
        let is_header =
            |row: &Row| filled(row) > 1 && row.cells.iter().any(is_heading) && !row.cells.iter().any(is_type);
        let header = rows.iter().position(is_header);
        let (key_column, value_column, first) = if let Some(at) = header {
            let cells = &rows[at].cells;
            let value = cells.iter().position(is_heading).unwrap_or(1);
            let key_headings = ["collection", "key", "name", "namespace", "folder"];
            let named = cells.iter().position(|cell| key_headings.contains(&fold(cell).as_str()));
            let first_other = (0..cells.len()).find(|&column| column != value && !cells[column].is_empty());
            (named.or(first_other).unwrap_or(0), value, at + 1)
        } else {
            let starts = rows.iter().filter_map(|row| row.cells.iter().position(|cell| !cell.is_empty()));
            let key = starts.min().unwrap_or(0);
            (key, key + 1, rows.iter().position(|row| filled(row) > 1).unwrap_or(0))
        };
        for row in &rows[first..] {
            // Typed by hand, `software, multimedia` has no quotes around it.
            let joined = format!("{}, {}", row.cell(value_column), row.cell(value_column + 1));
            let is_split = !row.cell(value_column + 1).is_empty() && scheme.read_any(&joined).is_some();
            let cell = if is_split { &joined } else { row.cell(value_column) };
            if cell.is_empty() || row.cell(key_column).is_empty() {
                return Err(Error::input("this row needs both a collection and its type")
                    .with_help("write false for a collection with no default")
                    .at(&self.file, row.number));
            }
            let mut all = types_in_cell(cell);
            if header.is_none() && !is_split {
                let further = row.cells.iter().skip(value_column + 1).map(String::as_str);
                all.extend(further.filter(|cell| scheme.code_of_mods_value(cell).is_some()));
            }
            self.add(row.cell(key_column), &all, row.number, scheme)?;
        }
        Ok(())
    }

    fn add(&mut self, key: &str, values: &[&str], line: u64, scheme: &Scheme) -> Result<()> {
        let mut codes = Vec::new();
        for value in values.iter().filter(|value| values.len() > 1 || !is_false(value)) {
            codes.extend(scheme.implied(scheme.resolve(value).map_err(|error| error.at(&self.file, line))?));
        }
        let entry = DefaultLine { key: key.trim().to_owned(), codes, line };
        let earlier = self.entries.entry(canonical_name(key)).or_insert_with(|| entry.clone());
        if !earlier.agrees_with(&entry) {
            let message = format!("\"{key}\" has another default in line {}", earlier.line);
            return Err(Error::input(message).with_help("keep one; keys match in any case").at(&self.file, line));
        }
        Ok(())
    }

    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    pub fn entries(&self) -> impl Iterator<Item = &DefaultLine> {
        self.entries.values()
    }

    /// `maps: text to cartographic`, for each collection whose default differs.
    pub fn changes_to(&self, new: &Self, scheme: &Scheme) -> Vec<String> {
        let said = |defaults: &Self, key: &str| match defaults.entries.get(key) {
            None => "no default".to_owned(),
            Some(entry) if entry.codes.is_empty() => "false".to_owned(),
            Some(entry) => scheme.names(entry.codes.iter().copied()),
        };
        let keys: std::collections::BTreeMap<_, _> = self.entries.iter().chain(&new.entries).collect();
        let changes = keys.into_iter().map(|(key, entry)| (&entry.key, said(self, key), said(new, key)));
        let changes = changes.filter(|(_, old, new)| old != new);
        changes.map(|(key, old, new)| format!("{key}: from {old} to {new}")).collect()
    }

    pub fn entry(&self, name: &str) -> Option<&DefaultLine> {
        if self.is_empty() { None } else { self.entries.get(&canonical_name(name)) }
    }

    /// The first entry that names one of the record's collections, the nearest first.
    pub fn decide(&self, context: &Context, lineage: &Lineage, findings: &mut Findings) -> Option<&DefaultLine> {
        if let Some(entry) = context.harvested_as.as_ref().and_then(|name| self.entry(name)) {
            return Some(entry);
        }
        let mut level: Vec<&str> = context.links().collect();
        let mut visited: FxHashSet<&str> = level.iter().copied().collect();
        while !level.is_empty() {
            let mut entries = level.iter().filter_map(|name| self.entry(name));
            if let Some(first) = entries.next() {
                let Some(other) = entries.find(|other| !other.agrees_with(first)) else { return Some(first) };
                let both = format!("{} and {}", first.key, other.key);
                let message = format!("it belongs to {both}, whose defaults disagree, so it got neither");
                findings.add("default-conflict", message);
                return None;
            }
            let parents = level.iter().filter_map(|name| lineage.0.get(*name)).flatten();
            level = parents.map(String::as_str).filter(|name| visited.insert(name)).collect();
        }
        let namespace = pid_namespace(context.native_id());
        let folders = context.folders.iter().map(String::as_str);
        context.within.as_deref().into_iter().chain(namespace).chain(folders).find_map(|name| self.entry(name))
    }
}

impl DefaultLine {
    fn agrees_with(&self, other: &Self) -> bool {
        self.codes.iter().all(|code| other.codes.contains(code))
            && other.codes.iter().all(|code| self.codes.contains(code))
    }
}

/// A spreadsheet writes FALSE in its own language.
fn is_false(value: &str) -> bool {
    ["false", "falsch", "faux", "falso", "onwaar"].contains(&value.trim().to_lowercase().as_str())
}

/// Several types in one cell.
pub fn types_in_cell(cell: &str) -> Vec<&str> {
    cell.split(['|', ';', '\n']).map(str::trim).filter(|part| !part.is_empty()).collect()
}
