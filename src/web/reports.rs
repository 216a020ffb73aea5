//! Reports and a librarian's own queries, as pages and as CSV.

use minijinja::context;
use minijinja::value::Serde;

use super::page::paged;
use super::reply::{HttpError, Reply, WebResult};
use super::request::{Request, escaped};
use super::server::Server;
use crate::error::Error;
use crate::report::{self, html};
use crate::text::TextFile;
use crate::workspace::Workspace;

pub const FOLDER: &str = "/reports/";
const FIRST_QUERY: &str = "SELECT ?type (COUNT(*) AS ?records)\nWHERE { ?record dcterms:type ?type }\nGROUP BY ?type\n";

pub fn list(server: &Server, request: &Request) -> WebResult {
    let workspace = server.site.open()?;
    let reports = Vec::from_iter(report::list(&workspace.catalog)?.rows.iter().map(crate::table::Row::cells));
    server.page("reports.html", request, &workspace, context! { reports => Serde(reports) })
}

pub fn one(server: &Server, request: &Request) -> WebResult {
    let (workspace, name) = (server.site.open()?, request.path.strip_prefix(FOLDER).unwrap_or_default());
    // On the command line a name may be a path, and here it must never be.
    if !report::list(&workspace.catalog)?.rows.iter().any(|row| row.text(0) == name) {
        return Err(HttpError::new(404, format!("there is no report called \"{name}\"")));
    }
    show(server, request, &workspace, Some(name), Some(report::file(&workspace.catalog, name)?))
}

pub fn query(server: &Server, request: &Request) -> WebResult {
    let file = request.get("query").map(|text| TextFile { name: "query".to_owned(), text: text.replace("\r\n", "\n") });
    show(server, request, &server.site.open()?, None, file)
}

/// A fault stands below the editor, so that the query is not lost.
fn show(
    server: &Server,
    request: &Request,
    workspace: &Workspace,
    report: Option<&str>,
    file: Option<TextFile>,
) -> WebResult {
    let collection = request.get("collection");
    let rows = file.as_ref().map(|file| server.evaluator.rows(workspace, file, collection));
    let (status, result) = match rows {
        Some(Ok(rows)) if request.get("format") == Some("csv") => {
            let mut csv = Vec::new();
            rows.table.write_separated(b',', &mut csv).map_err(Error::from)?;
            let disposition = format!("attachment; filename=\"{}.csv\"", escaped(report.unwrap_or("query")));
            return Ok(Reply::new("text/csv", csv).with_header("Content-Disposition", &disposition));
        }
        Some(Ok(rows)) => {
            let (shown, page) = paged(&rows.table.rows, request);
            (200, context! { table => html::rows(&rows.table.columns, shown), page, gives_triples => rows.are_triples })
        }
        Some(Err(failure)) => (failure.status, context! { failure => Serde(&failure) }),
        None => (200, context! {}),
    };
    let text = file.as_ref().map_or(FIRST_QUERY, |file| &file.text);
    let comment = text.lines().map_while(|line| line.strip_prefix('#'));
    let comment: Vec<_> = comment.filter(|line| !line.starts_with('+')).map(str::trim).collect();
    let variables = context! {
        report,
        text,
        comment => Serde(comment),
        path => report.map_or("/query".to_owned(), |name| format!("{FOLDER}{}", escaped(name))),
        collection,
        collections => server.index(workspace)?.collections.clone(),
        ..result
    };
    Ok(server.page("query.html", request, workspace, variables)?.with_status(status))
}
