//! A platform's file of columns, and how one record's values are dealt out to them.

use std::collections::BTreeMap;

use serde::Deserialize;
use toml::Spanned;

use super::column::{CellText, Column};
use super::model::Models;
use super::remarks::Remarks;
use super::repeats::is_repeat;
use super::site::Site;
use super::term::Link;
use super::value::{OPTIONAL_FACTS, Value};
use crate::catalog::Catalog;
use crate::error::{Error, Result};
use crate::mapping::Names;
use crate::rdf::iri::abbreviate;
use crate::table::sheet::guard_formula;
use crate::text::{TextFile, shorten, thousands};
use crate::workspace::Workspace;

/// Every row pays for the numbered columns of the longest.
const MOST_NUMBERED: usize = 250;
/// Stands in for the separator within a value. Neither platform has a way to escape it.
const BROKEN_BAR: &str = "¦";
/// In characters. A longer one stops Workbench, whose limit is 131,072.
const LONGEST_CELL: usize = 131_000;

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct LayoutText {
    separator: String,
    reminder: Option<String>,
    prefixes: BTreeMap<String, Spanned<String>>,
    models: BTreeMap<String, String>,
    models_by_type: BTreeMap<String, Spanned<String>>,
    other_model: Option<String>,
    column: Vec<Spanned<Column>>,
}

/// What a package adds. It is a file of its own, so that it also serves with a user's own columns.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct PackageText {
    models_by_file: BTreeMap<String, String>,
    settings: toml::Table,
    column: Vec<Spanned<Column>>,
}

pub struct Layout {
    pub platform: Platform,
    pub is_package: bool,
    pub reminder: Option<String>,
    pub models: Models,
    pub site: Site,
    /// For the configuration of Workbench's tasks.
    pub settings: toml::Table,
    pub headings: Vec<Heading>,
    separator: String,
    /// Each with its place among the headings, since several may share a name.
    columns: Vec<(usize, Column)>,
}

pub struct Heading {
    pub name: String,
    /// Between the values of one cell. With none, each value has a numbered column.
    pub separator: Option<String>,
    pub is_single: bool,
    /// It is written even if no row has a value for it.
    pub always: bool,
    pub blank: String,
    /// What the files that it names are for.
    pub media_use: Option<String>,
}

pub struct FilledRow {
    /// The values, by heading.
    pub cells: Vec<Vec<String>>,
    pub links: Vec<Link>,
}

impl Layout {
    pub fn read(workspace: &Workspace, platform: Platform) -> Result<Self> {
        let file = workspace.catalog.file(&format!("mappings/platforms/{}.toml", platform.name()))?;
        let text: LayoutText = file.parse_toml()?;
        let mut names = Names::default();
        names.declare_prefixes(&file, &text.prefixes)?;
        let typed = |(name, model): (String, Spanned<String>)| {
            let code = workspace.rules.scheme.resolve(&name).map_err(|error| file.locate(model.span().start, error))?;
            Ok((code, model.into_inner()))
        };
        let by_type = text.models_by_type.into_iter().map(typed).collect::<Result<_>>()?;
        let (by_content_model, other) = (text.models, text.other_model);
        let mut layout = Self {
            platform,
            is_package: false,
            reminder: text.reminder,
            models: Models { by_content_model, by_file: BTreeMap::new(), by_type, other },
            site: if platform == Platform::Workbench { Site::read(&workspace.catalog)? } else { Site::default() },
            settings: toml::Table::new(),
            headings: Vec::new(),
            separator: text.separator,
            columns: Vec::new(),
        };
        layout.columns = layout.compile(text.column, &file, &names)?;
        if layout.name_of_column("id").is_none() {
            let help = "add a [[column]] with a name and takes = [\"id\"]";
            return Err(Error::input("no column takes the id").in_file(&file.name).with_help(help));
        }
        Ok(layout)
    }

    /// A package's own columns stand last in the sheet, and are offered each value first.
    pub fn of_package(mut self, catalog: &Catalog) -> Result<Self> {
        let file = catalog.file(&format!("mappings/platforms/{}-package.toml", self.platform.name()))?;
        let text: PackageText = file.parse_toml()?;
        let columns = self.compile(text.column, &file, &Names::default())?;
        self.columns.splice(..0, columns);
        self.site.gets_term_sheets = true;
        (self.is_package, self.models.by_file, self.settings) = (true, text.models_by_file, text.settings);
        let access = if self.platform == Platform::Workbench { "restricted" } else { "visibility" };
        if self.name_of_column(access).is_none() {
            let message = format!("no column takes \"{access}\", so a withheld object would be published");
            let help = "`modsgraph init` writes our copy of this file, which has that column";
            return Err(Error::input(message).in_file(&file.name).with_help(help));
        }
        Ok(self)
    }

    fn compile(&mut self, all: Vec<Spanned<Column>>, file: &TextFile, names: &Names) -> Result<Vec<(usize, Column)>> {
        let mut columns = Vec::new();
        for written in all {
            let start = written.span().start;
            let column = written.into_inner().compile(file, start, names)?;
            let at = self.headings.iter().position(|heading| heading.name == column.name).unwrap_or_else(|| {
                let separator = column.separator.as_ref().unwrap_or(&self.separator);
                self.headings.push(Heading {
                    name: column.name.clone(),
                    separator: Some(separator.clone()).filter(|text| !text.is_empty()),
                    is_single: true,
                    always: false,
                    blank: column.blank.clone(),
                    media_use: column.media_use.clone(),
                });
                self.headings.len() - 1
            });
            self.headings[at].is_single &= column.most == Some(1);
            self.headings[at].always |= column.always;
            columns.push((at, column));
        }
        Ok(columns)
    }

    /// Of the first that takes this fact.
    pub fn name_of_column(&self, fact: &str) -> Option<&str> {
        self.columns.iter().find(|(_, column)| column.asks_for(fact)).map(|(_, column)| column.name.as_str())
    }

    /// A value goes to the first column that can hold it.
    pub fn fill(&self, id: &str, values: &[Value<'_>], remarks: &mut Remarks) -> FilledRow {
        let mut row = FilledRow { cells: vec![Vec::new(); self.headings.len()], links: Vec::new() };
        let column_of = |value: &Value<'_>| {
            let mut columns = self.columns.iter().map(|(_, column)| column);
            columns.find(|column| column.asks_for(value.source) && column.write(value, &self.site).is_ok())
        };
        for (_, value) in values.iter().enumerate().filter(|(at, _)| !is_repeat(values, *at, &column_of)) {
            let (mut is_held, mut refusal) = (OPTIONAL_FACTS.contains(&value.source), None);
            for (at, column) in self.columns.iter().filter(|(_, column)| column.asks_for(value.source)) {
                match self.put(column, value, *at, &mut row) {
                    Ok(written) => {
                        written.remarks.into_iter().for_each(|change| remarks.add(change, id, value.text_or_iri()));
                        row.links.extend(written.link);
                        is_held = true;
                        if !column.also && !written.is_cut {
                            break;
                        }
                    }
                    Err(takes) => refusal = refusal.or(Some((&column.name, takes))),
                }
            }
            if !is_held {
                let source = if value.source.contains(':') { abbreviate(value.source) } else { value.source.into() };
                let cause = match refusal {
                    Some((name, takes)) => format!("left out: {source}, since {name} takes {takes}"),
                    None => format!("left out: {source}, which no column takes"),
                };
                remarks.add(cause, id, value.text_or_iri());
            }
        }
        row
    }

    /// Fails with what the column takes instead.
    fn put(&self, column: &Column, value: &Value<'_>, at: usize, row: &mut FilledRow) -> Result<CellText, String> {
        let (between, cell) = (self.headings[at].separator.as_deref(), &mut row.cells[at]);
        let mut written = column.write(value, &self.site)?;
        let is_id = matches!(value.source, "id" | "parent" | "child");
        // Bulkrax's mapping splits links at a bar, so an id has none in any column.
        let separator = if is_id && self.platform == Platform::Bulkrax { Some("|") } else { between };
        if let Some(separator) = separator.filter(|text| !column.verbatim && written.text.contains(*text)) {
            let other = if separator == "|" { BROKEN_BAR } else { " " };
            written.text = written.text.replace(separator, other);
            written.link.iter_mut().for_each(|link| link.name = link.name.replace(separator, other));
            written.remarks.push(format!("changed: \"{separator}\" parts values, and became \"{other}\" within one"));
        }
        let is_comment = self.platform == Platform::Workbench && written.text.trim_start().starts_with('#');
        // A space would not do: Bulkrax does not trim an id, and Workbench trims before it looks for a comment.
        if is_id && (is_comment || guard_formula(&written.text) != written.text) {
            written.text.insert(0, '\'');
        }
        // Each child comes once, and there may be thousands.
        if value.source != "child" && cell.contains(&written.text) {
            return Ok(written);
        }
        let most = column.most.unwrap_or(if between.is_some() { usize::MAX } else { MOST_NUMBERED });
        if cell.len() >= most {
            return Err(if most == 1 { "one value".to_owned() } else { format!("{most} values") });
        }
        if self.platform == Platform::Workbench {
            fit_into(cell, column, &mut written)?;
        }
        cell.push(std::mem::take(&mut written.text));
        Ok(written)
    }
}

/// Running text is cut to the room that is left in its cell, and anything else is refused.
fn fit_into(cell: &[String], column: &Column, written: &mut CellText) -> Result<(), String> {
    let texts = || cell.iter().chain([&written.text]);
    if texts().map(|text| text.len() + 1).sum::<usize>() <= LONGEST_CELL {
        return Ok(());
    }
    let excess = texts().map(|text| text.chars().count() + 1).sum::<usize>().saturating_sub(LONGEST_CELL);
    let limit = format!("at most {} characters in one cell", thousands(LONGEST_CELL as u64));
    match written.text.chars().count().saturating_sub(excess) {
        _ if excess == 0 => {}
        room if room > 0 && column.is_running_text() => {
            written.text = shorten(&written.text, room).into_owned();
            written.remarks.push(format!("changed: {} was cut, since Workbench reads {limit}", column.name));
        }
        _ => return Err(limit),
    }
    Ok(())
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Platform {
    Workbench,
    Bulkrax,
}

impl Platform {
    /// How its files in `mappings/platforms` begin.
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Workbench => "workbench",
            Self::Bulkrax => "bulkrax",
        }
    }
}
