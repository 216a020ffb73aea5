//! The rows of `report readiness`, with which the overview and `status` begin.

use serde::Serialize;

use super::{Scope, Store};
use crate::catalog::Catalog;
use crate::error::{Error, Result};
use crate::table::{Row, Table};
use crate::text::counted;

pub const READINESS: &str = "readiness";

#[derive(Serialize)]
pub struct CheckRow {
    pub check: String,
    pub severity: String,
    pub records: u64,
    /// A command without the program's name.
    pub see: String,
    /// The report that this runs.
    pub report: String,
}

#[derive(Serialize)]
pub struct Verdict {
    pub is_ready: bool,
    pub words: String,
    /// The checks that found something.
    pub open: Vec<CheckRow>,
    pub passed: Vec<CheckRow>,
}

impl Verdict {
    /// None for a server that cannot tell: its counts are of all that was published, and release 0.2 sent none.
    pub fn find(scope: &Scope<'_>, catalog: &Catalog) -> Result<Option<Self>> {
        let is_remote = matches!(scope.store, Store::Endpoint(_));
        if is_remote && !scope.selection.collections.is_empty() {
            return Ok(None);
        }
        let table = scope.table(&super::query(catalog, READINESS, &[])?)?;
        (!is_remote || !table.rows.is_empty()).then(|| Self::from_table(&table)).transpose()
    }

    pub fn from_table(table: &Table) -> Result<Self> {
        let columns = ["check", "severity", "records", "see"].map(|name| table.column(name));
        let unfit =
            || Error::input("the report readiness must give the columns check, severity, records (a number) and see");
        let read = |row: &Row| {
            let [check, severity, records, see] = columns.map(|column| Some(row.text(column?).to_owned()));
            let report = see.as_deref()?.split(' ').nth(1).unwrap_or_default().to_owned();
            Some(CheckRow { check: check?, severity: severity?, records: records?.parse().ok()?, see: see?, report })
        };
        let rows = table.rows.iter().map(read).collect::<Option<Vec<_>>>().ok_or_else(unfit)?;
        let (open, passed): (Vec<_>, Vec<_>) = rows.into_iter().partition(|row| row.records > 0);
        let [errors, warnings] =
            ["error", "warning"].map(|name| open.iter().filter(|row| row.severity == name).count() as u64);
        let words = match (errors, warnings) {
            (0, 0) => "Ready to deliver".to_owned(),
            (0, _) => format!("Ready to deliver, with {}", counted(warnings, "warning")),
            _ => format!("Not ready: {} to mend", counted(errors, "thing")),
        };
        Ok(Self { is_ready: errors == 0, words, open, passed })
    }
}
