//! The forms that change, add, move or remove a value, in one record or in many, and the one that excludes a record.

use super::change::Change;
use super::reply::{HttpError, WebResult};
use super::request::Request;
use super::server::Server;
use super::value_rows::asked_value;
use crate::advice::Check;
use crate::fix::{Current, FixRequest, RuleLines};
use crate::record::{Audience, CutRecord};
use crate::table::escape::{ANY, MISSING, NEW, REMOVE, as_new_value, as_value};
use crate::text::{collapse, counted, shorten};
use crate::values::{Field, RuleCells, ValueRule, tidy};
use crate::vocabulary::rights;

const RIGHTS: &str = "accessCondition[@type='use and reproduction']";

fn unfit(fault: String) -> HttpError {
    HttpError::new(400, fault.replace("new_value", "the value").replace("new_iri", "the IRI"))
}

pub fn value(server: &Server, request: &Request) -> WebResult {
    server.change(request, |change| {
        let rule = rule(change, request)?;
        let place = rule.ids.first().map(|id| format!(" in {id}")).unwrap_or_default();
        let name = format!("{}{place}", shorten(&rule.sought_in_words(), 120));
        change.apply_rules(vec![rule], &name)
    })
}

/// `values` is `any`, `missing` or `new` where the form is about no single value.
fn rule(change: &Change<'_>, request: &Request) -> WebResult<ValueRule> {
    let (text, iri) = asked_value(request, &change.snapshot)?;
    let (value, sought_iri) = match request.get("values") {
        Some("any") => (ANY.into(), None),
        Some("missing") => (MISSING.into(), None),
        Some(_) => (NEW.into(), None),
        None => (as_value(text), Some(iri)),
    };
    let typed = request.text("new_value").replace("\r\n", "\n");
    let [mut new_iri, new_kind, new_field] = ["new_iri", "new_kind", "new_field"].map(|name| request.text(name).trim());
    // The form is filled in with the value and its IRI, so only a change to those counts.
    if request.get("shows_iri").is_some() {
        new_iri = match new_iri {
            _ if new_iri == iri => "",
            "" => REMOVE,
            _ => new_iri,
        };
    }
    let is_untouched = tidy(&typed) == as_new_value(&[tidy(text)]) && [new_iri, new_kind, new_field] != [""; 3];
    let [new_value, new_iri, new_kind, new_field] = match request.get("remove") {
        Some(_) => [REMOVE, "", "", ""],
        None => [if is_untouched { "" } else { &typed }, new_iri, new_kind, new_field],
    };
    let [field, condition] = ["field", "where"].map(|name| request.text(name));
    let collection = &*request.collection_cell();
    let cells = RuleCells {
        field,
        value: &value,
        iri: sought_iri,
        collection,
        condition,
        new_value,
        new_iri,
        new_kind,
        new_field,
        ..RuleCells::default()
    };
    let mut rule = cells.rule().map_err(unfit)?;
    if rule.is_idle() {
        return Err(
            HttpError::new(400, "this would change nothing").with_help("Type what it should be, or press Remove.")
        );
    }
    rule.ids.extend(request.get("id").map(str::to_owned));
    if let [id] = &rule.ids[..]
        && rule.value.adds()
    {
        let field = Field::parse(field).map_err(unfit)?;
        let current = |record: &CutRecord<'_>| record.mods().map(|top| Current::read(record, top, &field));
        let current = change.workspace.records_by_id([id.as_str()], Audience::Librarian, &current)?.pop().flatten();
        rule.condition =
            current.map(|current| current.condition_to_add(id, &field)).transpose().map_err(unfit)?.flatten();
    }
    Ok(rule)
}

/// Adds a statement to the records that `/readiness` lists as lacking one.
pub fn give_rights(server: &Server, request: &Request) -> WebResult {
    server.change(request, |change| {
        let readiness = server.readiness(&change.workspace, request.get("collection"))?;
        let lacking = readiness.concerns(Check::MissingRights);
        change.expect_count(lacking.len(), "the records without a rights statement")?;
        let typed = request.text("new_value").replace("\r\n", "\n");
        let standard =
            rights::statements().find(|(name, _)| name.eq_ignore_ascii_case(typed.trim())).map(|(_, iri)| iri);
        let new_iri = request.get("new_iri").or(standard.as_deref()).unwrap_or_default();
        let cells = RuleCells { field: RIGHTS, value: NEW, new_value: &typed, new_iri, ..RuleCells::default() };
        let rule = ValueRule {
            ids: lacking.iter().map(|concern| concern.id.clone()).collect(),
            ..cells.rule().map_err(unfit)?
        };
        // A rule with no id would reach every record.
        let rules = if lacking.is_empty() { Vec::new() } else { vec![rule] };
        change.apply_rules(rules, &format!("a rights statement for {}", counted(lacking.len() as u64, "record")))
    })
}

pub fn exclude(server: &Server, request: &Request) -> WebResult {
    server.change(request, |change| {
        let (id, reason, mut lines) =
            (request.require("id")?, collapse(request.text("reason")), RuleLines::from_form([]));
        if change.snapshot.record(id).is_none() {
            return Err(HttpError::new(404, format!("there is no record \"{id}\"")));
        } else if !crate::table::escape::says_yes(&reason) {
            return Err(HttpError::new(400, "say why it is to be excluded"));
        }
        lines.exclude(id.to_owned(), &reason);
        change.apply(FixRequest::Rules(lines), &format!("exclude {id}"))
    })
}
