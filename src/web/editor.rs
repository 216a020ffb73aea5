//! The editor of queries: running one, and previewing and applying one whose rows are a sheet.

use minijinja::value::Serde;
use minijinja::{Value, context};
use url::form_urlencoded;

use super::evaluator::Retention;
use super::job::Wanted;
use super::reply::{HttpError, Reply, WebResult};
use super::reports;
use super::request::{Request, escaped};
use super::server::{Server, locked};
use crate::fix::{self, Applier, FixRequest, NewFix, Remark};
use crate::rdf::iri::{abbreviate, text_of};
use crate::text::TextFile;
use crate::workspace::Workspace;

const FIRST_QUERY: &str = "SELECT ?type (COUNT(*) AS ?records)\nWHERE { ?record dcterms:type ?type }\nGROUP BY ?type\n";
const NAME: &str = "query";
const LONGEST_IN_ADDRESS: usize = 2_000;
const MOST_SAVED: usize = 50;
const MOST_PREVIEWED: usize = 500;

/// The query that was sent, or that `saved` names.
fn asked_query(server: &Server, request: &Request) -> WebResult<Option<TextFile>> {
    let saved = |digest| {
        let text =
            locked(&server.saved_queries).iter().find(|(known, _)| known == digest).map(|(_, text)| text.clone());
        text.ok_or_else(|| {
            HttpError::new(404, "this query is no longer kept")
                .with_help("A long query is kept only while `serve` runs. Paste it again.")
        })
    };
    let text =
        request.get("query").map(|text| Ok(text.replace("\r\n", "\n"))).or_else(|| request.get("saved").map(saved));
    Ok(text.transpose()?.map(|text| TextFile { name: NAME.to_owned(), text }))
}

/// Gives the digest under which it is kept.
fn save(server: &Server, text: &str) -> String {
    let (digest, mut saved) =
        (format!("{:016x}", xxhash_rust::xxh3::xxh3_64(text.as_bytes())), locked(&server.saved_queries));
    saved.retain(|(known, _)| *known != digest);
    saved.push_front((digest.clone(), text.to_owned()));
    saved.truncate(MOST_SAVED);
    digest
}

/// Where its rows are shown, so that the browser can page through them and come back to them.
fn address(server: &Server, request: &Request, workspace: &Workspace, text: &str) -> WebResult<String> {
    let mut parameters = form_urlencoded::Serializer::new(String::new());
    parameters.extend_pairs(request.get("collection").map(|name| ("collection", name)));
    let path = match request.get("report") {
        Some(name) if reports::text(workspace, name)?.replace("\r\n", "\n").trim() == text.trim() => {
            format!("{}{}", reports::FOLDER, escaped(name))
        }
        _ => {
            let (name, value) = if text.len() > LONGEST_IN_ADDRESS {
                ("saved", save(server, text))
            } else {
                ("query", text.to_owned())
            };
            parameters.append_pair(name, &value);
            "/query".to_owned()
        }
    };
    Ok(format!("{path}?{}", parameters.finish()).trim_end_matches('?').to_owned())
}

pub fn answer(server: &Server, request: &Request) -> WebResult {
    let workspace = server.site.open()?;
    let Some(file) = asked_query(server, request)? else {
        return reports::show(server, request, &workspace, None, context! { text => FIRST_QUERY });
    };
    if request.method == "POST" && request.get("format").is_none() {
        let back = address(server, request, &workspace, &file.text)?;
        if request.get("preview").is_none() {
            return Ok(Reply::redirect(&back));
        }
        let (rows, preview) = match preview(server, request, &file) {
            Ok(preview) => (None, Some(preview)),
            Err(failure) => (Some(Err(failure)), None),
        };
        return reports::show(
            server,
            request,
            &workspace,
            rows,
            context! { text => &file.text, preview, back, is_sheet => true },
        );
    }
    let collection = request.get("collection").map(str::to_owned);
    let rows = server.rows(&workspace, &file, Wanted::Rows { collection: collection.clone() }, Retention::WhileRecent);
    let is_empty = rows.as_ref().is_ok_and(|rows| rows.table.rows.is_empty()) && request.get("format").is_none();
    let hints =
        match is_empty.then(|| server.rows(&workspace, &file, Wanted::Hints { collection }, Retention::WhileRecent)) {
            Some(Ok(hints)) => hints.table.rows.iter().map(|row| row.text(0)).collect(),
            Some(Err(failure)) => Value::from_iter([format!("its terms could not be looked up: {}", failure.message)]),
            None => Value::default(),
        };
    reports::show(server, request, &workspace, Some(rows), context! { text => &file.text, hints })
}

fn read_sheet(server: &Server, request: &Request, workspace: &Workspace, file: &TextFile) -> WebResult<FixRequest> {
    let wanted = Wanted::Sheet { collection: request.get("collection").map(str::to_owned) };
    Ok(fix::read_table(
        workspace,
        &server.rows(workspace, file, wanted, Retention::WhileRecent)?.table,
        NewFix { name: NAME, ..NewFix::default() },
    )?)
}

/// Applies it, and throws that away.
fn preview(server: &Server, request: &Request, file: &TextFile) -> WebResult<Value> {
    let _one_writer = locked(&server.answered);
    let mut workspace = server.site.open_to_write()?;
    let (snapshot, revision) = (server.snapshot(&workspace)?, workspace.revision()?);
    let fix = NewFix { snapshot: Some(&snapshot), name: NAME, ..NewFix::default() };
    let sheet = read_sheet(server, request, &workspace, file)?;
    let (is_of_types, mut warnings, mut details) = (matches!(sheet, FixRequest::Triples(_)), Vec::new(), Vec::new());
    let base = workspace.rules.base.clone();
    let tell = &mut |remark| {
        match remark {
            Remark::Warning(message) | Remark::Skipped(message) => warnings.push(message),
            Remark::Detail(line) => details.push(line),
            Remark::Triples(effect) if is_of_types => {
                for (verb, triple) in effect
                    .removed
                    .iter()
                    .map(|triple| ("loses", triple))
                    .chain(effect.added.iter().map(|triple| ("gains", triple)))
                {
                    let id = base.id_of(triple.subject.to_string().trim_matches(['<', '>'])).unwrap_or_default();
                    details.push(format!("{id} {verb} {}", abbreviate(text_of(&triple.object))));
                }
            }
            Remark::Triples(_) => {}
        }
        Ok(())
    };
    let applied = Applier { fix, is_dry_run: true, tell }.apply(sheet, &mut workspace)?;
    let more = details.split_off(details.len().min(MOST_PREVIEWED)).len();
    let parameters = context! { saved => save(server, &file.text), collection => request.get("collection"), revision };
    let hides_private_text = !workspace.keys_with_private_text()?.is_empty();
    Ok(
        context! { did => applied.map(|applied| applied.did), warnings => Serde(warnings), details => Serde(details), more, parameters, hides_private_text },
    )
}

pub fn apply(server: &Server, request: &Request) -> WebResult {
    server.change(request, |change| {
        let file = asked_query(server, request)?.ok_or_else(|| HttpError::new(400, "there is no query to apply"))?;
        if request.require("revision")? != change.workspace.revision()? {
            return Err(HttpError::outdated("the preview is out of date"));
        }
        let sheet = read_sheet(server, request, &change.workspace, &file)?;
        let comment = file.text.lines().next().and_then(|line| line.strip_prefix("# "));
        change.apply(
            sheet,
            &comment
                .map_or("a query".to_owned(), |words| format!("a query ({})", crate::text::shorten(words.trim(), 80))),
        )
    })
}
