//! Fixes: from a sheet, a query, a SPARQL Update or a list of choices to what they change in each record.

mod apply;
mod brought_back;
mod content;
mod damage;
mod ids;
mod keep;
mod lines;
mod list;
mod pairing;
mod record_cell;
mod record_sheet;
mod refusal;
mod rule_sheet;
mod sheet;
mod trial;
mod triples;
mod type_sheet;
mod unmatched;
mod update;
mod values;

use std::path::Path;

pub use apply::{Applied, Applier, FixRequest, Remark};
pub use content::{Exclusion, FixContent};
use ids::IdFinder;
pub use keep::{NewFix, UndoneFix, find, undo_fix};
pub use lines::RuleLines;
pub use list::{list, show};
pub use record_cell::Current;
pub use refusal::would_make_public;
use sheet::{Maker, Sheet, SheetKind};
pub use triples::{TripleChanges, TripleEffect};

use crate::error::{Error, Result};
use crate::graph::{self, Query, Update};
use crate::record::Audience;
use crate::table::Table;
use crate::table::sheet::Row;
use crate::text::{TextFile, has_extension};
use crate::workspace::{Selection, Workspace};

pub fn is_sparql(path: &Path) -> bool {
    has_extension(path, &["ru", "rq", "sparql"])
}

/// SPARQL can reshape private text until no check would know it. So it sees that only with `--make-public`.
pub fn audience_of_sparql(makes_public: bool) -> Audience {
    if makes_public { Audience::Librarian } else { Audience::WithRestricted }
}

/// One fault means no fix, and the error names every one.
pub fn read_file(workspace: &Workspace, path: &Path, fix: NewFix<'_>) -> Result<FixRequest> {
    if !is_sparql(path) {
        return read_sheet(workspace, &Sheet::read(path)?, fix);
    }
    let (file, prefixes, audience) =
        (TextFile::read(path)?, &workspace.rules.mapping.prefixes, audience_of_sparql(fix.makes_public));
    let query = match Update::parse(&file, prefixes) {
        Ok(update) => return update::read_changes(workspace, &update, path, audience).map(FixRequest::Triples),
        Err(_) if graph::starts_a_query(&file.text) => Query::parse(file, prefixes)?,
        Err(error) => return Err(error),
    };
    if query.gives_triples() {
        let help = "a fix is a SELECT whose columns are those of a sheet, or an update";
        return Err(Error::input("this query gives triples").in_file(fix.name).with_help(help));
    }
    read_table(workspace, &graph::table(workspace, &Selection::all(audience), &query)?, fix)
}

/// For the rows of a query.
pub fn read_table(workspace: &Workspace, table: &Table, fix: NewFix<'_>) -> Result<FixRequest> {
    read_sheet(workspace, &Sheet::from_table(fix.name, table)?, fix)
}

/// True if a table with these columns is surely meant as a sheet. Most with `id` and other columns are only lists.
pub fn are_columns_of_sheet(columns: &[String]) -> bool {
    Sheet::from_table("", &Table { columns: columns.to_vec(), rows: Vec::new() })
        .is_ok_and(|sheet| sheet.kind != SheetKind::Records || record_sheet::has_only_fields(&sheet))
}

fn read_sheet(workspace: &Workspace, sheet: &Sheet, fix: NewFix<'_>) -> Result<FixRequest> {
    let ids = IdFinder::new(workspace);
    match sheet.kind {
        SheetKind::Types => type_sheet::read_changes(workspace, sheet, fix).map(FixRequest::Triples),
        SheetKind::Rules | SheetKind::Exclusions => rule_sheet::read_lines(sheet, Some(&ids)).map(FixRequest::Rules),
        SheetKind::Records => record_sheet::read_lines(sheet, &ids, fix).map(FixRequest::Rules),
    }
}

/// The rules and exclusions of a sheet that [`FixContent::rule_sheet`] made, with no regard to any records.
pub fn read_rule_sheet(name: &str, rows: Vec<Row>) -> Result<FixContent> {
    let sheet = Sheet::among(name, vec![rows], Maker::Program)?;
    if !matches!(sheet.kind, SheetKind::Rules | SheetKind::Exclusions) {
        return Err(
            sheet.refuse("this is no sheet of rules", "take it out of the folder, and `fix apply` it afterwards")
        );
    }
    rule_sheet::read_lines(&sheet, None)?.into_content(name)
}
