//! `serve`: the workspace in a browser, and over the SPARQL protocol.
//!
//! Each request opens the workspace anew, so it sees what other commands have done and holds no lock afterwards.

mod authorities;
mod evaluator;
mod fixes;
mod guard;
mod index;
mod job;
mod listener;
mod negotiate;
mod page;
mod protocol;
mod records;
mod reply;
mod reports;
mod request;
mod server;
mod site;
mod values;
mod worker;

use std::net::SocketAddr;
use std::sync::Arc;

use reply::{HttpError, Reply, WebResult};
use request::Request;
use server::Server;
pub use site::Site;
use site::Warn;
pub use worker::work;

use crate::error::Result;
use crate::report::html::{STYLE, Templates};

/// Tells `announce` where it listens, and then answers until the process ends.
pub fn serve(site: Site, bind: &str, announce: &dyn Fn(SocketAddr), warn: Warn) -> Result<()> {
    let templates = Templates::new(&page::TEMPLATES)?;
    listener::listen(guard::loopback(bind)?, |address| {
        announce(address);
        let evaluator = evaluator::Evaluator::new(&site, warn)?;
        let server = Server { site, templates, evaluator, caches: Default::default() };
        Ok(Arc::new(move |request| server.route(request).unwrap_or_else(|failure| server.refusal(failure, request))))
    })
}

type Route = fn(&Server, &Request) -> WebResult;

impl Server {
    fn route(&self, request: &Request) -> WebResult {
        const READ: &str = "GET, HEAD";
        let (methods, route): (&str, Route) = match request.path.as_str() {
            "/" => (READ, records::overview),
            "/records" => (READ, records::list),
            "/record" => (READ, records::one),
            "/suggestions" => (READ, fixes::suggestions),
            "/fields" => (READ, values::fields),
            "/values" => (READ, values::list),
            "/value" => (READ, values::one),
            "/value-suggestions" => (READ, values::suggestions),
            "/authorities" => (READ, authorities::search),
            "/edit-value" => ("POST", values::edit),
            "/accept-values" => ("POST", values::accept_all),
            "/reject-value" => ("POST", values::reject),
            "/fixes" => (READ, fixes::list),
            "/accept" => ("POST", fixes::accept),
            "/undo" => ("POST", fixes::undo),
            "/reports" => (READ, reports::list),
            path if path.starts_with(reports::FOLDER) => (READ, reports::one),
            "/query" => (READ, reports::query),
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
