//! Reports, and the rows of any query as a page or as a file.

use std::sync::Arc;

use minijinja::value::Serde;
use minijinja::{Value, context};

use super::evaluator::Retention;
use super::job::{Rows, Wanted};
use super::page::paged;
use super::reply::{HttpError, Reply, WebResult};
use super::request::{Request, escaped};
use super::server::Server;
use crate::error::Error;
use crate::report::{self, READINESS, html};
use crate::table::Table;
use crate::workspace::Workspace;
use crate::{fix, graph};

pub const FOLDER: &str = "/reports/";
const XLSX: &str = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet";

pub fn list(server: &Server, request: &Request) -> WebResult {
    let workspace = server.site.open()?;
    let reports = Vec::from_iter(report::list(&workspace.catalog)?.rows.iter().map(crate::table::Row::cells));
    server.page("reports.html", request, &workspace, context! { reports => Serde(reports) })
}

/// Its query. On the command line a name may be a path, and here it must never be.
pub fn text(workspace: &Workspace, name: &str) -> WebResult<String> {
    if !report::list(&workspace.catalog)?.rows.iter().any(|row| row.text(0) == name) {
        return Err(HttpError::new(404, format!("there is no report called \"{name}\"")));
    }
    Ok(report::file(&workspace.catalog, name)?.text)
}

pub fn rows(server: &Server, workspace: &Workspace, name: &str, collection: Option<&str>) -> WebResult<Arc<Rows>> {
    if name == READINESS {
        let query = report::query(&workspace.catalog, name, &workspace.rules.mapping.prefixes)?;
        if let Some(table) = graph::table_of_checks(&*server.readiness(workspace, collection)?, &query)? {
            return Ok(Arc::new(Rows { table, are_triples: false }));
        }
    }
    let retention = if collection.is_none() { Retention::UntilChange } else { Retention::WhileRecent };
    let wanted = Wanted::Rows { collection: collection.map(str::to_owned) };
    server.rows(workspace, &report::file(&workspace.catalog, name)?, wanted, retention)
}

pub fn one(server: &Server, request: &Request) -> WebResult {
    let (workspace, name) = (server.site.open()?, request.path.strip_prefix(FOLDER).unwrap_or_default());
    let text = text(&workspace, name)?;
    let comment = text.lines().map_while(|line| line.strip_prefix('#')).filter(|line| !line.starts_with('+'));
    let variables = context! { report => name, comment => comment.map(str::trim).collect::<Value>(), text => &text };
    show(server, request, &workspace, Some(rows(server, &workspace, name, request.get("collection"))), variables)
}

fn download(table: &Table, name: &str, format: &str) -> WebResult {
    let mut bytes = Vec::new();
    let media_type = match format {
        "csv" => table.write_separated(b',', &mut bytes).map(|()| "text/csv").map_err(Error::from)?,
        "xlsx" => table.write_workbook(&mut bytes).map(|()| XLSX)?,
        _ => return Err(HttpError::new(400, "`format` is xlsx or csv")),
    };
    let disposition = format!("attachment; filename=\"{}.{format}\"", escaped(name));
    Ok(Reply::new(media_type, bytes).with_header("Content-Disposition", &disposition))
}

/// The editor and its rows, or else their download. A fault stands below the editor, so that the query is not lost.
pub fn show(
    server: &Server,
    request: &Request,
    workspace: &Workspace,
    rows: Option<WebResult<Arc<Rows>>>,
    variables: Value,
) -> WebResult {
    let name = request.path.strip_prefix(FOLDER).or(request.get("report")).unwrap_or("query");
    let (status, result) = match (rows, request.get("format")) {
        (Some(Ok(rows)), Some(format)) => match download(&rows.table, name, format) {
            Ok(file) => return Ok(file),
            Err(failure) => (failure.status, context! { failure => Serde(&failure) }),
        },
        (Some(Ok(rows)), None) => {
            let (Table { columns, rows: all }, gives_triples) = (&rows.table, rows.are_triples);
            let (shown, page) = paged(all, request);
            // A sheet of records as we write it has no edit yet.
            let is_sheet =
                !all.is_empty() && fix::are_columns_of_sheet(columns) && rows.table.column("version").is_none();
            (200, context! { table => html::rows(columns, shown), page, gives_triples, is_sheet })
        }
        (Some(Err(failure)), _) => (failure.status, context! { failure => Serde(&failure) }),
        (None, _) => (200, context! {}),
    };
    let shared =
        context! { collection => request.get("collection"), collections => server.collections(workspace)?, ..result };
    Ok(server
        .page("query.html", request, workspace, minijinja::value::merge_maps([shared, variables]))?
        .with_status(status))
}
