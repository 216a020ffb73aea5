//! Harvests Fedora 3's REST API, with GET requests only.

mod download;
mod list;
mod object;

use std::sync::OnceLock;

use url::Url;

pub use download::Downloads;
pub use list::Listed;

use crate::error::{Error, Result};
use crate::http::{self, Client, Network};

/// Few enough for a tired server.
pub const REQUESTS_AT_ONCE: usize = 4;

pub struct Fedora {
    client: Client,
    url: Url,
    namespaces: Vec<String>,
    /// Whether the login may read a POLICY, once a reply has shown it.
    is_administrator: OnceLock<bool>,
}

impl Fedora {
    pub fn new(address: &str, namespaces: &[String], network: &Network) -> Result<Self> {
        let mut url = http::address(address)?;
        let path = url.path().trim_end_matches('/');
        url.set_path(path.strip_suffix("/objects").unwrap_or(path).to_owned().as_str());
        url.set_query(None);
        let namespaces =
            Vec::from_iter(namespaces.iter().map(|name| name.trim().trim_end_matches([':', '*']).to_owned()));
        let is_allowed = |letter: char| letter.is_ascii_alphanumeric() || letter == '-' || letter == '.';
        if let Some(odd) = namespaces.iter().find(|name| name.is_empty() || !name.chars().all(is_allowed)) {
            return Err(Error::input(format!("\"{odd}\" is not a PID namespace"))
                .with_help("give the part of a PID before its colon"));
        }
        Ok(Self { client: Client::new(&url, network), url, namespaces, is_administrator: OnceLock::new() })
    }

    fn origin(&self, namespace: Option<&str>) -> String {
        format!("{}#fedora{}", self.url, namespace.map(|namespace| format!("/{namespace}")).unwrap_or_default())
    }

    fn scopes(&self) -> Vec<Option<&str>> {
        let named = self.namespaces.iter().map(|namespace| Some(namespace.as_str()));
        if self.namespaces.is_empty() { vec![None] } else { named.collect() }
    }

    /// What the origins of this harvest's objects start with.
    pub fn origins(&self) -> Vec<String> {
        self.scopes().into_iter().map(|namespace| self.origin(namespace)).collect()
    }

    fn address(&self, segments: &[&str]) -> Url {
        let mut url = self.url.clone();
        if let Ok(mut path) = url.path_segments_mut() {
            path.pop_if_empty().extend(segments);
        }
        url
    }
}
