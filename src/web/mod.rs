//! `serve`: the workspace in a browser, and over the SPARQL protocol.
//!
//! Each request opens the workspace anew, so it sees what other commands have done and holds no lock afterwards.

mod authorities;
mod change;
mod editor;
mod edits;
mod evaluator;
mod fields;
mod fixes;
mod guard;
mod index;
mod job;
mod listener;
mod negotiate;
mod notice;
mod overview;
mod page;
mod protocol;
mod record;
mod records;
mod replace;
mod reply;
mod reports;
mod request;
mod server;
mod site;
mod types;
mod value_rows;
mod value_suggestions;
mod values;
mod warm_up;
mod worker;

use std::net::SocketAddr;
use std::sync::Arc;

use reply::{HttpError, Reply, WebResult};
use request::Request;
use server::Server;
pub use site::Site;
use site::Tell;
pub use worker::work;

use crate::error::Result;
use crate::report::html::{STYLE, Templates};

/// Tells `announce` where it listens, and then answers until the process ends. `say` hears when a large workspace is loaded.
pub fn serve(site: Site, bind: &str, announce: &dyn Fn(SocketAddr), [say, warn]: [Tell; 2]) -> Result<()> {
    let templates = Templates::new(&page::TEMPLATES)?;
    listener::listen(guard::loopback(bind)?, |address| {
        announce(address);
        let evaluator = evaluator::Evaluator::new(&site, warn)?;
        let server = Arc::new(Server::new(site, templates, evaluator));
        let note_request = warm_up::start(Arc::clone(&server), say)?;
        Ok(Arc::new(move |request| {
            let reply = server.route(request).unwrap_or_else(|failure| server.refusal(failure, request));
            note_request();
            reply
        }))
    })
}

type Route = fn(&Server, &Request) -> WebResult;

impl Server {
    fn route(&self, request: &Request) -> WebResult {
        const READ: &str = "GET, HEAD";
        let (methods, route): (&str, Route) = match request.path.as_str() {
            "/" => (READ, overview::show),
            "/readiness" => (READ, overview::check),
            "/records" => (READ, records::list),
            "/record" => (READ, record::show),
            "/suggestions" => (READ, types::suggestions),
            "/fields" => (READ, fields::list),
            "/values" => (READ, values::list),
            "/value" => (READ, values::records),
            "/replace" => (READ, replace::preview),
            "/value-suggestions" => (READ, value_suggestions::list),
            "/authorities" => (READ, authorities::search),
            "/fixes" => (READ, fixes::list),
            "/fix" => (READ, fixes::show),
            "/edit-value" => ("POST", edits::value),
            "/exclude" => ("POST", edits::exclude),
            "/give-rights" => ("POST", edits::give_rights),
            "/replace-values" => ("POST", replace::apply),
            "/accept-values" => ("POST", value_suggestions::accept_all),
            "/reject-value" => ("POST", value_suggestions::reject),
            "/accept" => ("POST", types::accept),
            "/apply-query" => ("POST", editor::apply),
            "/undo" => ("POST", fixes::undo),
            "/reports" => (READ, reports::list),
            path if path.starts_with(reports::FOLDER) => (READ, reports::one),
            "/query" => ("GET, HEAD, POST", editor::answer),
            "/sparql" => ("GET, HEAD, POST", protocol::answer),
            "/style.css" => (READ, |_, _| Ok(Reply::new("text/css", STYLE))),
            path => return Err(HttpError::new(404, format!("there is no page {path}"))),
        };
        if methods.split(", ").any(|method| method == request.method) {
            return route(self, request);
        }
        Ok(Reply::from(HttpError::new(405, format!("this address takes only {methods}"))).with_header("Allow", methods))
    }
}
