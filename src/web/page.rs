//! What all pages have: navigation, paging, and the way they refuse.

use minijinja::value::Serde;
use minijinja::{Value, context};

use super::notice::OF_NOTICE;
use super::reply::{HttpError, Reply, WebResult};
use super::request::{Request, extended};
use super::server::Server;
use crate::workspace::Workspace;

macro_rules! templates {
    ($($name:literal),*) => {
        [$(($name, include_str!(concat!("templates/", $name)))),*]
    };
}

pub const TEMPLATES: [(&str, &str); 18] = templates![
    "authorities.html",
    "controls.html",
    "failure.html",
    "fields.html",
    "fix.html",
    "fixes.html",
    "query.html",
    "readiness.html",
    "record.html",
    "records.html",
    "replace.html",
    "reports.html",
    "site.html",
    "suggestions.html",
    "value.html",
    "value-parts.html",
    "value-suggestions.html",
    "values.html"
];
const ROWS_A_PAGE: usize = 100;

impl Server {
    pub fn page(&self, template: &str, request: &Request, workspace: &Workspace, variables: Value) -> WebResult {
        let section = match request.path.split('/').nth(1).unwrap_or_default() {
            "readiness" => "",
            "record" => "records",
            "values" | "value" | "replace" | "authorities" => "fields",
            "suggestions" => "value-suggestions",
            "fix" => "fixes",
            other => other,
        };
        let context = context! {
            layout => "site.html",
            is_live => true,
            section => format!("/{section}"),
            here => request.address_without(&OF_NOTICE),
            notice => self.notice(request, workspace)?,
            ..variables
        };
        Ok(Reply::new("text/html", self.templates.render(template, context)?))
    }

    /// As a page for people, which has their form again, and as plain text for programs.
    pub fn refusal(&self, failure: HttpError, request: &Request) -> Reply {
        if request.path == "/sparql" {
            return failure.into();
        }
        let [address, form] = request.address_and_form();
        let address = url::form_urlencoded::Serializer::new(String::new()).extend_pairs(address).finish();
        let action = (request.method == "POST" && ![404, 405].contains(&failure.status))
            .then(|| format!("{}?{address}", request.path));
        let variables = context! { failure => Serde(&failure), back => request.back(), action, form => Serde(form) };
        match self.templates.render("failure.html", variables) {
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
    let link = extended(&request.address_without(&[&OF_NOTICE[..], &["page"]].concat()), "page");
    (&items[start..last], context! { number, count, first => start + 1, last, total => items.len(), link })
}
