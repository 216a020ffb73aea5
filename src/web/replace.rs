//! Find and replace within one field: what it would change, and then the fix.

use minijinja::value::Serde;
use minijinja::{Value, context};
use rustc_hash::FxHashSet;

use super::page::paged;
use super::reply::{HttpError, WebResult};
use super::request::Request;
use super::server::Server;
use super::value_rows::{ListedValue, ValueReference, asked_field};
use crate::advice::FieldView;
use crate::table::escape::NOTHING;
use crate::text::shorten;
use crate::values::{Field, Inventory, Pattern, RuleCells, ValueRule, tidy};

struct Replacement {
    rule: ValueRule,
    pattern: Pattern,
}

impl Replacement {
    fn from_request(request: &Request, field: &Field) -> WebResult<Self> {
        let (find, with) = (request.require("find")?, request.text("with"));
        let (pattern, with) = match request.get("is_pattern") {
            Some(_) => (find.to_owned(), with.to_owned()),
            // A backslash at the start would mean "exactly this text".
            None if with.starts_with('\\') && !with.starts_with("\\|") => (regex::escape(find), format!("\\{with}")),
            None => (regex::escape(find), with.replace('$', "$$")),
        };
        let pattern = &if request.get("any_case").is_some() { format!("(?i){pattern}") } else { pattern };
        let (new_value, collection) = (if with.is_empty() { NOTHING } else { &with }, &*request.collection_cell());
        let cells = RuleCells { field: field.written.as_str(), pattern, new_value, collection, ..RuleCells::default() };
        let made = cells.rule().and_then(|rule| Ok(Self { pattern: Pattern::new(pattern, &rule.new_value)?, rule }));
        made.map_err(|fault| HttpError::new(400, fault.replace("new_value", "the replacement")))
    }

    /// Each value that would change, and the texts that it would become.
    fn changes<'a>(&self, inventory: &'a Inventory) -> Vec<(ListedValue<'a>, Vec<String>)> {
        let change = |listed: ListedValue<'a>| {
            let old = &*listed.value.text;
            let left = if self.rule.new_value == crate::values::NewValue::Remove {
                Vec::new()
            } else {
                self.pattern.replace(old)?
            };
            let new = Vec::from_iter(left.iter().map(|text| tidy(text)).filter(|text| !text.is_empty()));
            (new != [old]).then_some((listed, new))
        };
        ListedValue::all_of(inventory)
            .filter(|listed| self.pattern.is_match(&listed.value.text))
            .filter_map(change)
            .collect()
    }
}

/// A fault stands below the form, so that what was typed is not lost.
pub fn preview(server: &Server, request: &Request) -> WebResult {
    let (workspace, field, collection) = (server.site.open()?, asked_field(request)?, request.get("collection"));
    let (snapshot, chosen) = (server.snapshot(&workspace)?, server.chosen(&workspace, collection)?);
    let view = FieldView::new(&workspace, &snapshot, &chosen, &field)?;
    let (status, result) = match request.get("find").map(|_| Replacement::from_request(request, &field)) {
        Some(Ok(replacement)) => {
            let inventory = view.inventory();
            let changes = replacement.changes(&inventory);
            let (changed, (shown, page)) =
                (FxHashSet::from_iter(changes.iter().map(|(old, _)| old.identity())), paged(&changes, request));
            let row = |(ListedValue { path, value, .. }, new): &(ListedValue<'_>, Vec<String>)| {
                let reference = Serde(ValueReference::new(&field.written, path, &value.text, &value.iri));
                context! { text => &*value.text, iri => &*value.iri, records => value.records, reference, new => Serde(new) }
            };
            let records = view.records(|value| changed.contains(&value)).count();
            (200, context! { rows => shown.iter().map(row).collect::<Value>(), page, records })
        }
        Some(Err(failure)) => (failure.status, context! { failure => Serde(failure) }),
        None => (200, context! {}),
    };
    let [find, with, is_pattern, any_case] = ["find", "with", "is_pattern", "any_case"].map(|name| request.get(name));
    let asked = context! { field => &field.written, collection, find, with, is_pattern, any_case };
    let variables = context! { asked, collections => server.collections(&workspace)?, ..result };
    Ok(server.page("replace.html", request, &workspace, variables)?.with_status(status))
}

pub fn apply(server: &Server, request: &Request) -> WebResult {
    server.change(request, |change| {
        let (field, chosen) = (asked_field(request)?, server.chosen(&change.workspace, request.get("collection"))?);
        let replacement = Replacement::from_request(request, &field)?;
        let inventory = FieldView::new(&change.workspace, &change.snapshot, &chosen, &field)?.inventory();
        change.expect_count(replacement.changes(&inventory).len(), "the values that would change")?;
        change.apply_rules(
            vec![replacement.rule],
            &format!("replace \"{}\" in {}", shorten(request.text("find"), 80), field.written),
        )
    })
}
