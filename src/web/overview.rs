//! The overview, and the list behind each of its checks.

use minijinja::value::Serde;
use minijinja::{Value, context};

use super::index::RecordRow;
use super::page::paged;
use super::reply::{HttpError, Reply, WebResult};
use super::reports;
use super::request::{Request, escaped};
use super::server::Server;
use super::value_rows::{self, ListedValue};
use crate::advice::{Check, Concern};
use crate::error::{Error, Result};
use crate::machine::parallel;
use crate::record::Audience;
use crate::report::{READINESS, Verdict};
use crate::text::Search;
use crate::vocabulary::rights;
use crate::workspace::{Selection, Workspace};

fn verdict(server: &Server, workspace: &Workspace, collection: Option<&str>) -> WebResult<Verdict> {
    Ok(Verdict::from_table(&reports::rows(server, workspace, READINESS, collection)?.table)?)
}

pub fn show(server: &Server, request: &Request) -> WebResult {
    let workspace = server.site.open()?;
    let (verdict, overview) =
        parallel::both(|| verdict(server, &workspace, None), || server.overview(&server.site.open()?));
    let (overview, verdict) = (overview?, Serde(verdict?));
    let (collections, page) = paged(&overview.collections, request);
    let variables = context! { overview => Serde(&*overview), collections => Serde(collections), page, verdict };
    server.page("overview.html", request, &workspace, variables)
}

pub fn check(server: &Server, request: &Request) -> WebResult {
    let Some(name) = request.get("check") else { return Ok(Reply::redirect("/")) };
    // A library's own copy of the report may name a report of its own.
    let Some(check) = Check::with_report(name) else {
        return Ok(Reply::redirect(&format!("{}{}", reports::FOLDER, escaped(name))));
    };
    let (workspace, collection) = (server.site.open()?, request.get("collection"));
    let (list, verdict) = parallel::both(
        || list(server, request, &workspace, check),
        || verdict(server, &server.site.open()?, collection),
    );
    let (list, Verdict { open, passed, .. }) = (list?, verdict?);
    let row = open.into_iter().chain(passed).find(|row| row.report == name);
    let row = row.ok_or_else(|| HttpError::new(404, format!("the report readiness has no check \"{name}\"")))?;
    let variables = context! {
        check => Serde(row),
        collection,
        collections => server.collections(&workspace)?,
        search => request.get("search"),
        without_excluded => check.is_of_values() && workspace.verdicts()?.excluded().is_some(),
        statements => rights::statements().map(|(name, _)| name).collect::<Value>(),
        ..list
    };
    server.page("readiness.html", request, &workspace, variables)
}

fn list(server: &Server, request: &Request, workspace: &Workspace, check: Check) -> Result<Value> {
    let collection = request.get("collection");
    let snapshot = server.snapshot(workspace)?;
    let selection =
        Selection { leaves_out_excluded: true, ..Selection::of_collection(Audience::Librarian, collection) };
    Ok(if check.is_of_values() {
        let inventory = check.values(&snapshot, &snapshot.chosen(workspace, &selection)?);
        let search = Search::new(request.get("search"));
        let mut values = Vec::from_iter(ListedValue::all_of(&inventory).filter(|listed| listed.is_found_by(&search)));
        values.sort_by_key(|listed| std::cmp::Reverse(listed.value.records));
        let (shown, page) = paged(&values, request);
        context! { page, is_of_values => true, ..value_rows::table(server, workspace, shown)? }
    } else {
        let readiness = server.readiness(workspace, collection)?;
        let (shown, page) = paged(readiness.concerns(check), request);
        let concern = |concern: &Concern| {
            Ok::<_, Error>(
                context! { record => Serde(RecordRow::read(&concern.id, workspace)?), ..Value::from(Serde(concern)) },
            )
        };
        context! { page, concerns => shown.iter().map(concern).collect::<Result<Value>>()? }
    })
}
