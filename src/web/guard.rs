//! There is no login, so only this machine may connect, and no other site's page may act through its browser.

use std::net::{Ipv4Addr, SocketAddr};

use url::{Host, Url};

use super::reply::{HttpError, WebResult};
use super::request::Request;
use crate::error::{Error, Result};

/// No name is looked up.
pub fn loopback(bind: &str) -> Result<SocketAddr> {
    let local = |port: &str| Some(SocketAddr::new(Ipv4Addr::LOCALHOST.into(), port.parse().ok()?));
    match bind.parse().ok().or_else(|| local(bind.to_lowercase().strip_prefix("localhost:")?)) {
        Some(address) if address.ip().is_loopback() => Ok(address),
        Some(_) => Err(Error::input(format!("{bind} is not a loopback address")).with_help(
            "the site has no login, so it serves this machine only: use 127.0.0.1:PORT or [::1]:PORT\n\
             from another machine, reach it through a tunnel: ssh -L 7878:127.0.0.1:7878 HOST",
        )),
        None => Err(Error::input(format!("\"{bind}\" is not a loopback address with a port"))
            .with_help("write it as 127.0.0.1:7878, localhost:7878 or [::1]:7878")),
    }
}

pub fn admit(request: &Request) -> WebResult<()> {
    let refuse = |message: &str| Err(HttpError::new(403, message));
    // Host shows a foreign name even if that resolves to this machine. Any port will do, since tunnels change it.
    let hosts: Vec<_> = request.headers("Host").collect();
    let site = match hosts[..] {
        [host] if !host.contains(['@', '/', '\\', '?', '#']) => Url::parse(&format!("http://{host}")).ok(),
        _ => None,
    };
    let Some(site) = site.filter(is_loopback) else {
        return refuse("the Host header must be localhost or a loopback address");
    };
    let is_foreign = |header| {
        request.headers(header).any(|address| !Url::parse(address).is_ok_and(|url| url.origin() == site.origin()))
    };
    if is_foreign("Origin") {
        return refuse("the Origin header names another site");
    }
    let is_from_elsewhere =
        is_foreign("Referer") || request.headers("Sec-Fetch-Site").any(|from| !["same-origin", "none"].contains(&from));
    // Another site may link to a page, if that changes nothing and runs no query of its choosing.
    let is_harmless_link = request.method == "GET"
        && ["query", "saved", "find"].into_iter().all(|name| request.get(name).is_none())
        && request.headers("Sec-Fetch-Dest").all(|destination| destination == "document");
    if is_from_elsewhere && !is_harmless_link {
        return refuse("this request came from another site's page; if you meant it, paste its address into a new tab");
    }
    Ok(())
}

fn is_loopback(url: &Url) -> bool {
    match url.host() {
        Some(Host::Domain(name)) => name == "localhost",
        Some(Host::Ipv4(address)) => address.is_loopback(),
        Some(Host::Ipv6(address)) => address.is_loopback(),
        None => false,
    }
}
