//! Reports, checks and explanations: what a librarian is told of a workspace.

mod census;
mod check;
mod explain;
pub mod html;
mod overview;
mod private;
mod readiness;
mod records;

use rustc_hash::{FxHashMap, FxHashSet};

pub use check::{Profile, Severity};
pub use explain::{Explanation, changes_in_words, explain};
pub use overview::Overview;
pub use readiness::{READINESS, Verdict};

use crate::advice;
use crate::catalog::Catalog;
use crate::error::{Error, Result};
use crate::graph::{Endpoint, Query};
use crate::record::{Audience, Restriction};
use crate::table::{Cell, Row, Table};
use crate::text::TextFile;
use crate::values::Field;
use crate::workspace::{Selection, Workspace};

const FOLDER: &str = "queries/reports";
const RESTRICTED: &str = "restricted";

/// Each report's name, and the first line of its comment.
pub fn list(catalog: &Catalog) -> Result<Table> {
    let mut rows = Vec::new();
    for name in catalog.names(FOLDER, ".rq") {
        let text = file(catalog, &name)?.text;
        let comment = text.lines().next().and_then(|line| line.strip_prefix('#')).unwrap_or_default();
        rows.push([name.into(), comment.trim().into()]);
    }
    Ok(Table::new(["report", "shows"], rows))
}

/// A report's query, by its name or its path.
pub fn file(catalog: &Catalog, name: &str) -> Result<TextFile> {
    catalog.named("report", name, FOLDER, ".rq")
}

/// A report's query. It knows only the common prefixes, and `prefixes`.
pub fn query(catalog: &Catalog, name: &str, prefixes: &[(String, String)]) -> Result<Query> {
    Query::parse(file(catalog, name)?, prefixes)
}

/// Where queries run, and on which records.
pub struct Scope<'a> {
    pub store: Store<'a>,
    pub selection: Selection,
}

#[derive(Clone, Copy)]
pub enum Store<'a> {
    Workspace(&'a Workspace),
    /// A server with the graphs of `publish --audit`.
    Endpoint(&'a Endpoint),
}

impl<'a> Scope<'a> {
    /// All the records of a workspace, as its operator sees them.
    pub fn whole(workspace: &'a Workspace) -> Self {
        Self { store: Store::Workspace(workspace), selection: Selection::all(Audience::Librarian) }
    }

    /// `fields` are those of `--field`.
    pub fn report(&self, name: &str, query: Query, fields: &[String]) -> Result<Table> {
        let fields = records::parse_fields(fields)?;
        if fields.is_empty() || !query.declared.fields.is_empty() {
            return self.table_with(&query, &fields);
        }
        let mut all = Table::default();
        for field in &fields {
            let mut table = self.table(&query.clone().of_field(Some(field)))?;
            let column = table.column("field").ok_or_else(|| {
                Error::input(format!("--field needs a report with a column `field`, and {name} has none"))
                    .with_help("it goes with `records`, `values`, `value-suggestions` and the like")
            })?;
            table.rows.retain(|row| row.text(column) == field.written);
            if let Store::Workspace(workspace) = self.store
                && table.rows.is_empty()
            {
                advice::expect_field(workspace, &field.path)?;
            }
            all.append(table);
        }
        Ok(all)
    }

    pub fn select(&self, sparql: &str) -> Result<Table> {
        let file = TextFile { name: "query".to_owned(), text: sparql.to_owned() };
        let prefixes =
            if let Store::Workspace(workspace) = self.store { &workspace.rules.mapping.prefixes[..] } else { &[] };
        self.table(&Query::parse(file, prefixes)?)
    }

    /// Rows about restricted records are marked in a last column, unless they are withheld.
    pub fn table(&self, query: &Query) -> Result<Table> {
        self.table_with(query, &[])
    }

    fn table_with(&self, query: &Query, fields: &[Field]) -> Result<Table> {
        match self.store {
            Store::Workspace(workspace) => completed(
                crate::graph::table(workspace, &self.selection, query)?,
                query,
                fields,
                self.selection.audience,
                workspace,
            ),
            Store::Endpoint(_) if query.declared.needs_workspace || !query.declared.fields.is_empty() => {
                Err(Error::input("this report needs what only the workspace has").with_help("leave out --endpoint"))
            }
            Store::Endpoint(endpoint) => self.remote_table(endpoint, query),
        }
    }

    /// A server holds all its records in one graph, so the selection is made among the rows.
    fn remote_table(&self, endpoint: &Endpoint, query: &Query) -> Result<Table> {
        if endpoint.select("SELECT ?id { GRAPH mg:audit { ?record mg:id ?id } } LIMIT 1")?.rows.is_empty() {
            return Err(Error::remote("the server has no audit graph")
                .with_help("send it with `modsgraph publish URL --audit`"));
        }
        let mut table = endpoint.table(query)?;
        if !self.selection.collections.is_empty() {
            let no_column = || Error::input("on a server, --collection needs a report with a column `collection`");
            let column = table.column("collection").ok_or_else(no_column)?;
            table.rows.retain(|row| self.selection.takes(row.text(column)));
        }
        let restricted =
            endpoint.select("SELECT ?id ?reason { GRAPH mg:audit { { ?record mg:restriction ?reason ; mg:id ?id } UNION { ?id mg:restriction ?reason } } }")?;
        let reasons: FxHashMap<_, _> =
            restricted.rows.iter().map(|row| (row.text(0).to_owned(), row.text(1).to_owned())).collect();
        if !self.selection.audience.sees_restricted() {
            table.rows.retain(|row| !row.texts().any(|text| reasons.contains_key(text)));
            if query.is_passed_on() {
                drop_withheld_files(&mut table, endpoint)?;
            }
        }
        mark(&mut table, &reasons);
        Ok(table)
    }
}

/// A public record may have a closed file, which a server has if it was sent the restricted records.
fn drop_withheld_files(table: &mut Table, endpoint: &Endpoint) -> Result<()> {
    let Some((id, datastream)) = table.column("id").zip(table.column("datastream")) else { return Ok(()) };
    let withheld = endpoint.select(
        "SELECT ?id ?datastream { GRAPH mg:audit { ?record mg:id ?id ; mg:datastream [ mg:datastreamId ?datastream ; mg:withheld ?reason ] } }",
    )?;
    let withheld = FxHashSet::from_iter(withheld.rows.iter().map(|row| (row.text(0), row.text(1))));
    table.rows.retain(|row| !withheld.contains(&(row.text(id), row.text(datastream))));
    Ok(())
}

/// A query's rows with the columns of a sheet of records if it is one, and with marks on what is withheld.
pub fn completed(
    mut table: Table,
    query: &Query,
    fields: &[Field],
    audience: Audience,
    workspace: &Workspace,
) -> Result<Table> {
    if !query.declared.fields.is_empty() {
        let declared = records::parse_fields(&query.declared.fields)?;
        records::add_fields(&mut table, if fields.is_empty() { &declared } else { fields }, audience, workspace)?;
    }
    let mut table = marked(table, workspace)?;
    private::mark_private(&mut table, query, audience, workspace).map(|()| table)
}

/// With a last column that says why a row's record is restricted, if any is.
fn marked(mut table: Table, workspace: &Workspace) -> Result<Table> {
    // By the record's id and by its IRI.
    let mut reasons = FxHashMap::default();
    for (id, restrictions) in workspace.restrictions()? {
        if let Some(reason) = Restriction::in_words(&restrictions) {
            reasons.extend([(workspace.rules.base.subject(&id).into_string(), reason.clone()), (id, reason)]);
        }
    }
    mark(&mut table, &reasons);
    Ok(table)
}

/// Looks in the column `id`, or else in every column.
fn mark(table: &mut Table, reasons: &FxHashMap<String, String>) {
    let columns = table.column("id").map_or(0..table.columns.len(), |id| id..id + 1);
    let reason = |row: &Row| {
        let cells = row.cells().into_iter().take(columns.end).skip(columns.start);
        cells.filter(|cell| matches!(cell, Cell::Text(_))).find_map(|cell| reasons.get(cell.text()))
    };
    let says_so = |row: &Row, reason: &str| {
        row.texts().last().is_some_and(|last| {
            last == reason || (reason.starts_with("excluded") && reason.contains(&format!("({last})")))
        })
    };
    if reasons.is_empty()
        || table.column(RESTRICTED).or(table.column("withheld")).is_some()
        || !table.rows.iter().any(|row| reason(row).is_some_and(|reason| !says_so(row, reason)))
    {
        return;
    }
    table.columns.push(RESTRICTED.to_owned());
    for row in &mut table.rows {
        row.push(reason(row).map_or(Cell::Empty, |reason| reason.as_str().into()));
    }
}
