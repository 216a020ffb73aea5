//! Streams datastreams from the addresses that a harvest noted.

use std::collections::BTreeMap;
use std::io::{self, Read};
use std::sync::OnceLock;

use super::Fedora;
use crate::error::{Error, Result};
use crate::http::{self, FailedTry, GET, Network, Reply};

/// Enough of a refusal to say what it is.
const REFUSAL_BYTES: u64 = 2000;

/// By the address of each server: the server, and why it is no longer asked.
pub struct Downloads(BTreeMap<String, (Fedora, OnceLock<String>)>);

fn server_of(address: &str) -> &str {
    address.rsplit_once("/objects/").map_or(address, |(server, _)| server)
}

impl Downloads {
    pub fn new<'a>(addresses: impl Iterator<Item = &'a str>, network: &Network) -> Result<Self> {
        let mut servers = BTreeMap::new();
        for server in addresses.map(server_of) {
            if !servers.contains_key(server) {
                servers.insert(server.to_owned(), (Fedora::new(server, &[], network)?, OnceLock::new()));
            }
        }
        if servers.len() > 1 && network.credentials.is_some() {
            let names = Vec::from_iter(servers.into_keys()).join(" and ");
            return Err(Error::input(format!("a login is sent to one server only, and the files are on {names}"))
                .with_help("make a package for each, with --collection"));
        }
        Ok(Self(servers))
    }

    /// Calls `take` again, from the first byte, if the reply breaks off. Fails with why the file cannot be had.
    pub fn read(&self, address: &str, take: &mut dyn FnMut(&mut dyn Read) -> io::Result<()>) -> Result<(), String> {
        let (fedora, outage) = self.0.get(server_of(address)).ok_or("its server is unknown")?;
        if let Some(cause) = outage.get() {
            return Err(cause.clone());
        }
        let url = http::address(address).map_err(|error| error.to_string())?;
        let broke_off = |error| FailedTry::Temporary(format!("the reply broke off ({error})"), None);
        let attempt = || {
            let response = fedora.client.open(&url, GET)?;
            let mut reply = Reply { status: response.status().as_u16(), body: Vec::new() };
            let mut body = response.into_body().into_reader();
            if reply.status == 200 {
                return take(&mut body).map(Ok).map_err(broke_off);
            }
            body.take(REFUSAL_BYTES).read_to_end(&mut reply.body).map_err(broke_off)?;
            match reply.status {
                500 | 502.. => Err(FailedTry::Temporary(reply.describe(), None)),
                401 | 403 => Ok(Err(format!("Fedora refused it ({}); log in with --user", reply.describe()))),
                _ => Ok(Err(format!("Fedora answered {}", reply.describe()))),
            }
        };
        // Each further file of a server that is down would wait through all its retries.
        fedora.client.persist(attempt).unwrap_or_else(|error| {
            let stopped = || format!("Fedora has stopped answering: {error}");
            Err(if fedora.is_up() { error.to_string() } else { outage.get_or_init(stopped).clone() })
        })
    }
}
