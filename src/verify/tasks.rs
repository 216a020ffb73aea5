//! What a Workbench package tells the site to make, read as Workbench reads it.

use std::fs::File;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::Deserialize;
use serde_json::{Map, Value};

use crate::disk::cannot;
use crate::error::{Error, Result};
use crate::package::{DATA, stays_within};
use crate::table::natural_order;
use crate::text::{TextFile, has_extension};

const ORIGINAL: &str = "http://pcdm.org/use#OriginalFile";

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Task {
    /// Of its file.
    #[serde(skip)]
    pub name: String,
    #[serde(skip)]
    pub sheet: PathBuf,
    task: String,
    input_csv: Option<String>,
    id_field: Option<String>,
    subdelimiter: Option<String>,
    pub vocab_id: String,
    nodes_only: bool,
    media_use_tid: Option<Value>,
    additional_files: Vec<Map<String, Value>>,
    clean_csv_values_skip: Vec<String>,
}

impl Task {
    /// In the order in which they are run.
    pub fn read_all(folder: &Path) -> Result<Vec<Self>> {
        let (data, mut tasks) = (folder.join(DATA), Vec::new());
        for entry in std::fs::read_dir(&data).map_err(cannot("read", &data))? {
            let path = entry.map_err(cannot("read", &data))?.path();
            if has_extension(&path, &["yml"]) {
                tasks.push(Self::read(&path)?);
            }
        }
        tasks.sort_by(|a, b| natural_order(&a.name, &b.name));
        if tasks.iter().any(Self::makes_nodes) {
            return Ok(tasks);
        }
        Err(Error::input(format!("{} has no task for Workbench, so no site can be compared with it", folder.display()))
            .with_help("leave out --site to check the package's own files"))
    }

    fn read(path: &Path) -> Result<Self> {
        let wrong = |cause: String| Error::input(cause).in_file(path.display()).with_help("make the package again");
        let task: Self =
            serde_saphyr::from_str(&TextFile::read(path)?.text).map_err(|error| wrong(error.to_string()))?;
        let sheet = task.input_csv.as_deref().unwrap_or("metadata.csv");
        if !stays_within(sheet) {
            return Err(wrong(format!("its sheet, {sheet}, is not in the package")));
        }
        let name = path.file_name().unwrap_or_default().display().to_string();
        Ok(Self { name, sheet: path.with_file_name(sheet), ..task })
    }

    pub fn makes_nodes(&self) -> bool {
        self.task == "create"
    }

    pub fn makes_terms(&self) -> bool {
        self.task == "create_terms"
    }

    pub fn id_column(&self) -> &str {
        self.id_field.as_deref().unwrap_or("id")
    }

    /// Each column of files, with their use.
    pub fn file_columns(&self) -> Vec<(&str, String)> {
        let text = |usage: &Value| usage.as_str().map_or_else(|| usage.to_string(), str::to_owned);
        let first = ("file", self.media_use_tid.as_ref().map_or(ORIGINAL.to_owned(), text));
        let more = self.additional_files.iter().flatten().map(|(column, usage)| (column.as_str(), text(usage)));
        [first].into_iter().chain(more).collect()
    }

    pub fn makes_media(&self) -> bool {
        !self.nodes_only
    }

    /// The values of a cell, as they reach the site.
    pub fn values(&self, column: &str, cell: &str) -> Vec<String> {
        let keeps_quotes = self.clean_csv_values_skip.iter().any(|step| step == "smart_quotes");
        let cell = if keeps_quotes {
            cell.to_owned()
        } else {
            cell.replace(['“', '”'], "\"").replace(['‘', '’'], "'")
        };
        let separator = self.subdelimiter.as_deref().filter(|text| !text.is_empty()).unwrap_or("|");
        let parts = if column == "title" {
            vec![cell.trim().trim_matches(|sign| separator.contains(sign))]
        } else {
            cell.split(separator).collect()
        };
        let mut values = Vec::new();
        parts
            .into_iter()
            .map(tidy)
            .filter(|value| !value.is_empty())
            .for_each(|value| crate::text::push_new(&mut values, value));
        values
    }
}

/// Without the white space that Workbench or Drupal may change.
pub fn tidy(text: &str) -> String {
    let text = text.trim().replace("\r\n", "\n");
    Vec::from_iter(text.split(' ').filter(|word| !word.is_empty())).join(" ")
}

pub struct SheetRow {
    heading: Arc<csv::StringRecord>,
    cells: csv::StringRecord,
}

impl SheetRow {
    /// Each with the name of its column.
    pub fn cells(&self) -> impl Iterator<Item = (&str, &str)> {
        self.heading.iter().zip(self.cells.iter().map(str::trim))
    }

    pub fn cell(&self, column: &str) -> &str {
        self.cells().find(|(name, _)| *name == column).map_or("", |(_, cell)| cell)
    }
}

/// Goes on while `visit` returns true.
pub fn each_row(path: &Path, visit: &mut dyn FnMut(SheetRow) -> Result<bool>) -> Result<()> {
    let damaged = |error: csv::Error| Error::input(error).in_file(path.display()).with_help("make the package again");
    let file = File::open(path).map_err(cannot("read", path))?;
    let mut reader = csv::ReaderBuilder::new().flexible(true).from_reader(file);
    let heading = Arc::new(reader.headers().map_err(damaged)?.clone());
    for cells in reader.into_records() {
        if !visit(SheetRow { heading: Arc::clone(&heading), cells: cells.map_err(damaged)? })? {
            break;
        }
    }
    Ok(())
}
