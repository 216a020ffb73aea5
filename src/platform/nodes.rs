//! `--nodes`: a sheet of the objects that the site has already, each with its node.

use std::borrow::Cow;
use std::io::Write;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use crate::disk::Draft;
use crate::error::{Error, Result};
use crate::record::Audience;
use crate::source::{absolute, canonical_name};
use crate::table::io_error;
use crate::table::sheet::{Row, guard_formula, rare_readings, readings, unguard_formula};
use crate::text::{counted, fold, has_extension};
use crate::workspace::{Selection, Workspace};

const ID: &str = "id";
const NODE: &str = "node";
/// The heading of Workbench's rollback file.
const ROLLBACK_NODE: &str = "node_id";
/// Stands in for the separator within a value. Neither platform has a way to escape it.
pub(super) const BROKEN_BAR: &str = "¦";
/// Stands in for a quotation mark in an id that Workbench looks up.
pub(super) const DOUBLE_PRIME: &str = "″";

#[derive(Default)]
pub struct Nodes {
    /// By each id [`without_stand_ins`].
    by_id: FxHashMap<String, String>,
    /// By the canonical form of each id, since a set or folder may be named in any spelling.
    by_name: FxHashMap<String, String>,
}

struct NodeSheet {
    /// A title or remarks above the heading.
    above: Vec<Row>,
    /// The heading comes first.
    rows: Vec<Row>,
    id_column: usize,
    node_column: usize,
}

impl NodeSheet {
    fn read(path: &Path) -> Result<Self> {
        let with_heading = |mut rows: Vec<Row>| {
            let column = |row: &Row, names: &[&str]| {
                row.cells.iter().position(|cell| names.iter().any(|name| fold(cell) == fold(name)))
            };
            let columns = |row: &Row| column(row, &[ID]).zip(column(row, &[NODE, ROLLBACK_NODE]));
            let (at, (id_column, node_column)) =
                rows.iter().enumerate().find_map(|(at, row)| Some((at, columns(row)?)))?;
            let from_heading = rows.split_off(at);
            Some(Self { above: rows, rows: from_heading, id_column, node_column })
        };
        let usual = readings(path)?.into_iter().find_map(with_heading);
        let found = if usual.is_some() { usual } else { rare_readings(path)?.into_iter().find_map(with_heading) };
        found.ok_or_else(|| {
            let help = "its first row is `id,node`, and the others are such as `maps:top,12`";
            Error::input("a sheet of nodes needs the columns id and node").in_file(path.display()).with_help(help)
        })
    }

    /// A workbook cannot be written as it was, and a rollback file says what to delete.
    fn may_gain_rows(&self) -> bool {
        !self.rows[0].is_from_workbook && fold(self.rows[0].cell(self.node_column)) == NODE
    }
}

/// Without the apostrophe that kept it from being a formula or a comment.
pub fn plain_id(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|id| id.starts_with('#')).unwrap_or(unguard_formula(cell))
}

/// A sheet of nodes may spell an id as its record does, or as a package had to.
fn without_stand_ins(id: &str) -> Cow<'_, str> {
    if id.is_ascii() { id.into() } else { id.replace(BROKEN_BAR, "|").replace(DOUBLE_PRIME, "\"").into() }
}

fn name_key(name: &str) -> String {
    canonical_name(&without_stand_ins(name))
}

/// From `12`, `/node/12` or the node's whole address.
fn drupal_number(cell: &str) -> Option<String> {
    let number = cell.rsplit_once("node/").map_or(Some(cell), |(_, rest)| rest.split(['/', '?', '#']).next())?;
    // A column with a gap may have been saved as decimals.
    number.trim_end_matches(".0").parse::<u64>().ok().filter(|number| *number > 0).map(|number| number.to_string())
}

impl Nodes {
    /// Drupal's nodes are numbers. Hyrax's are any text.
    pub fn read(paths: &[PathBuf], are_numbers: bool) -> Result<Self> {
        let mut nodes = Self::default();
        for path in paths {
            let NodeSheet { rows, id_column, node_column, .. } = NodeSheet::read(path)?;
            for row in &rows[1..] {
                let (id, cell) = (row.cell(id_column), row.cell(node_column));
                let id = &*without_stand_ins(plain_id(id));
                let node = if are_numbers { drupal_number(cell) } else { Some(unguard_formula(cell).to_owned()) };
                let is_comment = row.cell(0).starts_with('#') && (node.is_none() || id.is_empty());
                // An object with no node is not on the site yet.
                if is_comment || cell.is_empty() {
                    continue;
                }
                let wrong = |message: String, help: &str| {
                    Err(Error::input(message).at(path.display(), row.number).with_help(help))
                };
                match (node, nodes.by_id.get(id)) {
                    _ if id.is_empty() => {
                        return wrong(format!("node {cell} has no id"), "give its id, or delete the row");
                    }
                    (None, _) => {
                        let help = "give its number: 12 for the page that is edited at /node/12/edit";
                        return wrong(format!("\"{cell}\" is not a node"), help);
                    }
                    (Some(node), Some(earlier)) if node != *earlier => {
                        return wrong(format!("{id} has two nodes, {earlier} and {node}"), "delete the wrong row");
                    }
                    (Some(node), _) => {
                        nodes.by_name.entry(name_key(id)).or_insert_with(|| node.clone());
                        nodes.by_id.insert(id.to_owned(), node);
                    }
                }
            }
        }
        Ok(nodes)
    }

    pub fn is_empty(&self) -> bool {
        self.by_id.is_empty()
    }

    pub fn of_id(&self, id: &str) -> Option<&str> {
        self.by_id.get(&*without_stand_ins(id)).map(String::as_str)
    }

    pub fn of_record(&self, id: &str, native_id: &str) -> Option<&str> {
        self.of_id(id).or_else(|| self.of_id(native_id))
    }

    /// For a collection that is no record: one that was not harvested, a set or a folder.
    pub fn of_name(&self, name: &str) -> Option<&str> {
        if self.is_empty() {
            return None;
        }
        self.of_id(name).or_else(|| self.by_name.get(&name_key(name)).map(String::as_str))
    }

    /// A misspelt id would attach nothing, and leave its object to be made twice.
    pub fn warning_of_unknown(&self, workspace: &Workspace) -> Result<Option<String>> {
        let mut unknown = FxHashMap::default();
        for id in self.by_id.keys() {
            unknown.extend(workspace.key(id)?.is_none().then(|| (name_key(id), id.as_str())));
        }
        if !unknown.is_empty() {
            workspace.stored_audits(&Selection::all(Audience::Librarian), |_, audit| {
                let with_stand_in = (without_stand_ins(&audit.id) != audit.id.as_str()).then_some(&audit.id);
                for name in audit.names.iter().chain(&audit.native_id).chain(with_stand_in) {
                    unknown.remove(&name_key(name));
                }
                Ok(())
            })?;
        }
        let mut ids = Vec::from_iter(unknown.into_values());
        ids.sort_unstable();
        let (count, more) = (counted(ids.len() as u64, "id"), if ids.len() > 3 { ", …" } else { "" });
        ids.truncate(3);
        let samples = ids.join(", ");
        Ok((!ids.is_empty()).then(|| format!("--nodes has {count} of no object or collection here: {samples}{more}")))
    }

    /// Adds rows to the first sheet that can take them, or makes it. Returns that sheet.
    pub fn add_to(paths: &[PathBuf], found: impl Iterator<Item = Result<(String, u64)>>) -> Result<Option<&Path>> {
        for path in paths {
            let new =
                || NodeSheet { above: Vec::new(), rows: vec![Row::new(1, [ID, NODE])], id_column: 0, node_column: 1 };
            let sheet = if Self::has_content(path) { NodeSheet::read(path)? } else { new() };
            if sheet.may_gain_rows() {
                let draft = Draft::beside(&absolute(path))?;
                let separator = if has_extension(path, &["tsv"]) { b'\t' } else { b',' };
                sheet.write_with(found, separator, &mut draft.file())?;
                return draft.keep().map(|()| Some(path.as_path()));
            }
        }
        Ok(None)
    }

    /// False for a sheet that `verify` is to begin.
    pub fn has_content(path: &Path) -> bool {
        path.metadata().is_ok_and(|metadata| metadata.len() > 0)
    }
}

impl NodeSheet {
    fn write_with(
        &self,
        found: impl Iterator<Item = Result<(String, u64)>>,
        separator: u8,
        out: &mut dyn Write,
    ) -> Result<()> {
        let mut writer = csv::WriterBuilder::new().delimiter(separator).flexible(true).from_writer(out);
        self.above.iter().chain(&self.rows).try_for_each(|row| writer.write_record(&row.cells)).map_err(io_error)?;
        for row in found {
            let ((id, node), mut cells) = (row?, vec![String::new(); self.rows[0].cells.len()]);
            (cells[self.id_column], cells[self.node_column]) = (guard_formula(&id).into_owned(), node.to_string());
            writer.write_record(cells).map_err(io_error)?;
        }
        Ok(writer.flush()?)
    }
}
