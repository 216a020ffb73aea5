//! Fixes: from a sheet, a SPARQL Update or a list of choices to what they change in each record.

mod keep;
mod refusal;
mod sheet;
mod triples;
mod update;
mod value_sheet;
mod values;

use std::path::Path;

pub use keep::{NewFix, undo_fix};
pub use refusal::makes_public;
pub use triples::{TripleChanges, TripleEffect};
pub use value_sheet::ValueLines;
use value_sheet::ValueSheet;
pub use values::ValueEffect;

use crate::error::{Error, Result};
use crate::table::sheet::Row;
use crate::text::has_extension;
use crate::workspace::Workspace;

/// What a file asks for.
pub enum FixFile {
    Records(TripleChanges),
    Values(ValueLines),
}

impl FixFile {
    pub fn is_update(path: &Path) -> bool {
        has_extension(path, &["ru", "rq", "sparql"])
    }

    /// One fault means no fix, and the error names every one.
    pub fn read(workspace: &Workspace, path: &Path, makes_public: bool) -> Result<Self> {
        if Self::is_update(path) {
            return update::read_changes(workspace, path, makes_public).map(Self::Records);
        }
        let refuse = |message: &str, help: &str| Error::input(message).in_file(path.display()).with_help(help);
        let has_values = |rows: &Vec<Row>| rows.iter().any(ValueSheet::is_header);
        let (of_values, others): (Vec<_>, _) = crate::table::sheet::readings(path)?.into_iter().partition(has_values);
        let sheets = of_values.into_iter().filter_map(ValueSheet::below_header).collect::<Result<Vec<_>, _>>();
        let mut sheets = sheets
            .map_err(|name| refuse(&format!("two columns are called `{name}`"), "rename the one that is not meant"))?;
        sheets.sort_by_key(ValueSheet::is_empty);
        let several = "several tabs have the columns `field` and `value`";
        match &sheets[..] {
            [] => sheet::read_changes(workspace, path, others).map(Self::Records),
            [_, second, ..] if !second.is_empty() => Err(refuse(several, sheet::SAVE_ONE_TAB)),
            [sheet, ..] => Ok(Self::Values(sheet.lines())),
        }
    }
}
