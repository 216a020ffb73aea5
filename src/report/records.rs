//! Makes a sheet of records of a table of ids: a `version`, and a column for each field.

use crate::advice;
use crate::error::{Error, Result};
use crate::record::{Audience, CutRecord};
use crate::table::{Cell, Table};
use crate::values::Field;
use crate::values::record_cells::{cell, digest, shown_values, version};
use crate::workspace::Workspace;

/// The fields that `--field` or a report names, each once.
pub fn parse_fields(written: &[String]) -> Result<Vec<Field>> {
    let mut fields = Vec::<Field>::new();
    for written in written {
        let field = Field::parse(written)
            .map_err(|fault| Error::input(fault).with_help("`modsgraph report fields` lists the fields"))?;
        fields.extend(fields.iter().all(|other| other.written != field.written).then_some(field));
    }
    Ok(fields)
}

/// A last column names the fields that show private text, if any row has some.
pub fn add_fields(table: &mut Table, fields: &[Field], audience: Audience, workspace: &Workspace) -> Result<()> {
    let id = table.column("id").ok_or_else(|| Error::input("a report that declares `#+ field` needs a column `id`"))?;
    let cells = |record: &CutRecord<'_>| {
        let (id, values) = (&record.context.id, Vec::from_iter(fields.iter().map(|field| shown_values(record, field))));
        let texts = |at: usize| Vec::from_iter(values[at].iter().map(|value| value.text.as_str()));
        let version = version(fields.iter().enumerate().map(|(at, field)| (field, digest(id, texts(at)))));
        let private = fields.iter().zip(&values).filter(|(_, values)| values.iter().any(|value| value.is_private));
        let private = Vec::from_iter(private.map(|(field, _)| field.written.as_str())).join(", ");
        (
            id.clone(),
            (Vec::from_iter([version].into_iter().chain((0..fields.len()).map(|at| cell(&texts(at))))), private),
        )
    };
    let by_id = workspace.records_by_id(table.rows.iter().map(|row| row.text(id)), audience, &cells)?;
    let by_id = rustc_hash::FxHashMap::from_iter(by_id);
    // An empty column is there to be filled, unless its field is misspelt.
    for (at, field) in fields.iter().enumerate().filter(|(_, field)| field.obstacle_to_adding().is_some()) {
        if by_id.values().all(|(cells, _)| cells[at + 1].is_empty()) {
            advice::expect_field(workspace, &field.path)?;
        }
    }
    let has_private = by_id.values().any(|(_, private)| !private.is_empty());
    table.columns.extend(["version".to_owned()].into_iter().chain(fields.iter().map(|field| field.written.clone())));
    table.columns.extend(has_private.then(|| "private".to_owned()));
    for row in &mut table.rows {
        let (cells, private) =
            by_id.get(row.text(id)).cloned().unwrap_or_else(|| (vec![String::new(); fields.len() + 1], String::new()));
        let private = has_private
            .then(|| if private.is_empty() { private } else { format!("exports withhold some of {private}") });
        *row = row.cells().into_iter().chain(cells.into_iter().chain(private).map(Cell::from)).collect();
    }
    Ok(())
}
