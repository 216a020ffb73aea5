//! One field's values, and the records that have one of them or lack the field.

use minijinja::value::Serde;
use minijinja::{Value, context};

use super::index::RecordRow;
use super::page::paged;
use super::reply::WebResult;
use super::request::Request;
use super::server::Server;
use super::value_rows::{self, ListedValue, ValueForm, asked_field, asked_value};
use crate::advice::FieldView;
use crate::error::Result;
use crate::record::Audience;
use crate::table::natural_order;
use crate::text::Search;
use crate::values::{Marks, holds_dates, identity};
use crate::workspace::Selection;

/// Beyond these, a split is of no help in a list of its own.
const MOST_GROUPS: usize = 60;

pub fn list(server: &Server, request: &Request) -> WebResult {
    let (workspace, field, collection) = (server.site.open()?, asked_field(request)?, request.get("collection"));
    let (snapshot, chosen) = (server.snapshot(&workspace)?, server.chosen(&workspace, collection)?);
    let view = FieldView::new(&workspace, &snapshot, &chosen, &field)?;
    let attributes = if field.has_tests() { Vec::new() } else { view.attributes() };
    // `type` is short for the nearest attribute of that name.
    let is_asked = |name: &&str| {
        request
            .get("split")
            .is_some_and(|asked| *name == asked || name.rsplit('@').next() == Some(asked.trim_start_matches('@')))
    };
    let split = attributes.iter().copied().find(is_asked);
    let groups =
        split.map_or_else(|| vec![(field.written.clone(), view.inventory())], |attribute| view.split(attribute));
    let of_groups = groups.iter().flat_map(|(field, inventory)| {
        ListedValue::all_of(inventory).map(move |listed| ListedValue { field, ..listed })
    });
    let mut values = Vec::from_iter(of_groups);
    let is_unread = |listed: &ListedValue<'_>| listed.value.marks.has(Marks::UNREAD_DATE);
    let advice = server.advice_on(&workspace, &[&field.path])?;
    let suggested = values.iter().filter(|listed| listed.suggestion(&advice).is_some()).map(ListedValue::identity);
    let (suggested, unread) =
        (rustc_hash::FxHashSet::from_iter(suggested).len(), values.iter().filter(|listed| is_unread(listed)).count());
    let (search, only) = (Search::new(request.get("search")), request.get("only"));
    values.retain(|listed| listed.is_found_by(&search) && (only.is_none() || is_unread(listed)));
    if request.get("order") == Some("value") {
        values.sort_by(|a, b| natural_order(&a.value.text, &b.value.text));
    }
    let (shown, page) = paged(&values, request);
    let groups = groups.iter().take(if split.is_some() { MOST_GROUPS } else { 0 });
    let variables = context! {
        field => &field.written,
        path => &field.path,
        page,
        suggested,
        unread,
        holds_dates => holds_dates(&field.path),
        lacking => view.lacking().count(),
        fill_form => Serde(field.obstacle_to_adding().is_none().then(|| ValueForm::new(&field.path, "", ""))),
        attributes => Serde(attributes),
        split,
        groups => groups.map(|(field, inventory)| context! { field, distinct => inventory.count() }).collect::<Value>(),
        search => request.get("search"),
        order => request.get("order"),
        only,
        collection,
        collections => server.collections(&workspace)?,
        ..value_rows::table(server, &workspace, shown)?
    };
    server.page("values.html", request, &workspace, variables)
}

/// With `missing`, those that lack the field.
pub fn records(server: &Server, request: &Request) -> WebResult {
    let (workspace, field, collection) = (server.site.open()?, asked_field(request)?, request.get("collection"));
    let (snapshot, is_missing) = (server.snapshot(&workspace)?, request.get("missing").is_some());
    let chosen = match request.get("without_excluded") {
        Some(_) => {
            let selection =
                Selection { leaves_out_excluded: true, ..Selection::of_collection(Audience::Librarian, collection) };
            snapshot.chosen(&workspace, &selection)?.into()
        }
        None => server.chosen(&workspace, collection)?,
    };
    let ((value, iri), view) =
        (asked_value(request, &snapshot)?, FieldView::new(&workspace, &snapshot, &chosen, &field)?);
    let wanted = identity(&field.path, value, iri);
    let records: Vec<_> =
        if is_missing { view.lacking().collect() } else { view.records(|other| other == wanted).collect() };
    let (shown, page) = paged(&records, request);
    let rows = shown.iter().map(|record| RecordRow::read(record.id(), &workspace)).collect::<Result<Vec<_>>>()?;
    let variables =
        context! { field => &field.written, value, iri, is_missing, records => Serde(rows), page, collection };
    server.page("value.html", request, &workspace, variables)
}
