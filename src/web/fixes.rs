//! The fixes: what each does, the records that it changes, and undoing it.

use minijinja::value::Serde;
use minijinja::{Value, context};
use rustc_hash::FxHashMap;

use super::page::paged;
use super::reply::{HttpError, WebResult};
use super::request::Request;
use super::server::{AnsweredForm, Server};
use crate::error::Error;
use crate::fix::{self, FixContent};
use crate::record::{Audience, CutRecord, Restriction};
use crate::report::changes_in_words;
use crate::workspace::Workspace;

/// `fix show` gives them all.
const MOST_RULES: usize = 200;

fn number(request: &Request, name: &'static str) -> WebResult<u32> {
    let not_a_number = |error| Error::input(format!("`{name}` must be the number of a fix")).caused_by(error);
    Ok(request.require(name)?.parse().map_err(not_a_number)?)
}

pub fn list(server: &Server, request: &Request) -> WebResult {
    let workspace = server.site.open()?;
    let mut fixes = workspace.fixes()?;
    fixes.reverse();
    let (fixes, page) = paged(&fixes, request);
    let fixes = fixes.iter().map(|fix| server.fix_summary(fix, &workspace)).collect::<Result<Value, _>>()?;
    server.page("fixes.html", request, &workspace, context! { fixes, page })
}

pub fn show(server: &Server, request: &Request) -> WebResult {
    let (workspace, number) = (server.site.open()?, number(request, "number")?);
    let fix = fix::find(&workspace, number).map_err(|error| HttpError::from_error(error, 404))?;
    let (snapshot, changed) = (server.snapshot(&workspace)?, server.records_of_fixes(&workspace)?);
    let (places, page) = paged(changed.get(&number).map_or(&[][..], Vec::as_slice), request);
    let ids = Vec::from_iter(places.iter().map(|at| snapshot.records[*at].id()));
    let mut changes = changes_by_id(&ids, number, &workspace)?;
    let row = |id: &&str| {
        let audit = workspace.audit(id)?;
        let restriction = audit.as_ref().and_then(|audit| Restriction::in_words(&audit.restrictions));
        Ok(context! { id => *id, title => audit.map(|audit| audit.title), restriction, changes => changes.remove(*id) })
    };
    let rules = FixContent::read(&workspace, number)?.rules;
    let variables = context! {
        fix => server.fix_summary(&fix, &workspace)?,
        records => ids.iter().map(row).collect::<Result<Value, Error>>()?,
        rules => Serde(Vec::from_iter(rules.iter().take(MOST_RULES).map(|rule| rule.in_words()))),
        rule_count => rules.len(),
        page,
    };
    server.page("fix.html", request, &workspace, variables)
}

fn changes_by_id(ids: &[&str], number: u32, workspace: &Workspace) -> Result<FxHashMap<String, Vec<String>>, Error> {
    let rules = &workspace.rules;
    let changes = |record: &CutRecord<'_>| {
        let changes = changes_in_words(record, rules).into_iter().filter(|(fix, _)| *fix == number);
        (record.context.id.clone(), changes.map(|(_, words)| words).collect())
    };
    Ok(workspace.records_by_id(ids.iter().copied(), Audience::Librarian, &changes)?.into_iter().collect())
}

pub fn undo(server: &Server, request: &Request) -> WebResult {
    let number = number(request, "fix")?;
    server.change(request, |change| {
        let undone = fix::undo_fix(&mut change.workspace, number, Some(&change.snapshot));
        let weakened = undone.map_err(|error| HttpError::from_error(error, 409))?.weakened;
        let warnings = weakened.iter().map(|weakened| weakened.in_words()).collect();
        Ok(AnsweredForm { fix: Some(number), warnings, ..AnsweredForm::default() })
    })
}
