//! What all pages have: navigation, the notice of a fix, and paging.

use minijinja::value::Serde;
use minijinja::{Value, context};

use super::reply::{HttpError, Reply, WebResult};
use super::request::{Request, extended};
use super::server::Server;
use crate::workspace::Workspace;

macro_rules! templates {
    ($($name:literal),*) => {
        [$(($name, include_str!(concat!("templates/", $name)))),*]
    };
}

pub const TEMPLATES: [(&str, &str); 15] = templates![
    "site.html",
    "controls.html",
    "failure.html",
    "records.html",
    "record.html",
    "suggestions.html",
    "fields.html",
    "values.html",
    "value.html",
    "value-suggestions.html",
    "value-authorities.html",
    "value-parts.html",
    "fixes.html",
    "reports.html",
    "query.html"
];
const ROWS_A_PAGE: usize = 100;

impl Server {
    pub fn page(&self, template: &str, request: &Request, workspace: &Workspace, variables: Value) -> WebResult {
        let last_fix = match request.get("fix") {
            Some(number) => workspace.fixes()?.into_iter().find(|fix| fix.number.to_string() == number),
            None => None,
        };
        let section = match request.path.split('/').nth(1).unwrap_or_default() {
            "record" => "records",
            "values" | "value" | "value-suggestions" | "authorities" => "fields",
            other => other,
        };
        let context = context! {
            layout => "site.html",
            is_live => true,
            section => format!("/{section}"),
            here => request.address_without(&["fix"]),
            last_fix => Serde(last_fix),
            ..variables
        };
        Ok(Reply::new("text/html", self.templates.render(template, context)?))
    }

    /// As a page for people, and as plain text for programs.
    pub fn refusal(&self, failure: HttpError, request: &Request) -> Reply {
        if request.path == "/sparql" {
            return failure.into();
        }
        match self.templates.render("failure.html", context! { failure => Serde(&failure), back => request.back() }) {
            Ok(page) => Reply::new("text/html", page).with_status(failure.status),
            Err(_) => failure.into(),
        }
    }
}

/// The items of the page that was asked for, and what the macro `pager` shows.
pub fn paged<'a, T>(items: &'a [T], request: &Request) -> (&'a [T], Value) {
    let count = items.len().div_ceil(ROWS_A_PAGE).max(1);
    // A fix may have emptied the last page.
    let number = request.get("page").and_then(|number| number.parse().ok()).unwrap_or(1_usize).clamp(1, count);
    let (start, last) = ((number - 1) * ROWS_A_PAGE, items.len().min(number * ROWS_A_PAGE));
    let link = extended(&request.address_without(&["page", "fix"]), "page");
    (&items[start..last], context! { number, count, first => start + 1, last, total => items.len(), link })
}
