//! The list of fields.

use minijinja::context;
use minijinja::value::Serde;

use super::page::paged;
use super::reply::WebResult;
use super::request::Request;
use super::server::Server;
use super::value_rows::field_names;
use crate::text::Search;

pub fn list(server: &Server, request: &Request) -> WebResult {
    let (workspace, collection) = (server.site.open()?, request.get("collection"));
    let (snapshot, chosen) = (server.snapshot(&workspace)?, server.chosen(&workspace, collection)?);
    let mut counts = snapshot.values.field_counts(snapshot.records_among(&chosen).map(|record| &*record.values));
    let search = Search::new(request.get("search"));
    counts.retain(|count| search.finds([count.field.as_str()]));
    // Attributes are many, and seldom what is looked for.
    counts.sort_by_key(|count| count.field.contains('@'));
    let (fields, page) = paged(&counts, request);
    let variables = context! {
        fields => Serde(fields),
        page,
        search => request.get("search"),
        collection,
        collections => server.collections(&workspace)?,
        field_names => field_names(),
    };
    server.page("fields.html", request, &workspace, variables)
}
