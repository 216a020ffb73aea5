//! Asks for a closed node and its media as someone without a login would.

use serde_json::Value;
use ureq::ResponseExt;
use url::Url;

use super::difference::Difference;
use super::files::{file_of, name_of};
use super::json::{first, number};
use super::site::{MediaList, Site};
use crate::error::Result;
use crate::http::{Client, FailedTry, GET, Network, header};

const FIELD: &str = "access";
const CLOSED: &str = "closed";
const JSON: [(&str, &str); 1] = [("_format", "json")];

pub struct Visitor(Client);

impl Visitor {
    pub fn new(address: &Url, network: &Network) -> Self {
        Self(Client::new(address, &Network { credentials: None, ..network.clone() }))
    }

    /// `media` is what the login was shown, or why that is not known.
    pub fn try_closed(&self, site: &Site<'_>, node: u64, media: &Result<MediaList, String>) -> Result<Vec<Difference>> {
        let steps = ["node", &node.to_string()];
        let mut differences =
            Vec::from_iter(self.try_all(site, "the closed node", [site.url(&steps, &[]), site.url(&steps, &JSON)])?);
        match media {
            Ok(list) => {
                for media in &list.media {
                    let what = format!("{}, a file of a closed node,", name_of(media));
                    differences.extend(self.try_all(site, &what, addresses(media, site))?);
                }
                let why = "the site lists only ten media of a node, and any further one may be open";
                differences.extend(list.may_be_cut.then(|| Difference::unchecked(FIELD, CLOSED, why)));
            }
            Err(why) => {
                differences.push(Difference::unchecked(FIELD, CLOSED, format!("its media are not known: {why}")))
            }
        }
        Ok(differences)
    }

    fn try_all(
        &self,
        site: &Site<'_>,
        what: &str,
        addresses: impl IntoIterator<Item = Url>,
    ) -> Result<Option<Difference>> {
        let mut doubt = None;
        for address in addresses {
            match site.unless_down(self.0.persist(|| self.is_open(&address)))? {
                Ok(true) => {
                    return Ok(Some(Difference::new(
                        FIELD,
                        CLOSED,
                        address.as_str(),
                        format!("{what} is open to anonymous visitors"),
                    )));
                }
                Ok(false) => {}
                Err(why) => doubt = Some(Difference::unchecked(FIELD, CLOSED, format!("{address}: {why}"))),
            }
        }
        Ok(doubt)
    }

    /// The body is not read, since it may be a film.
    fn is_open(&self, address: &Url) -> Result<bool, FailedTry> {
        let response = self.0.open(address, GET)?;
        let last = response.get_uri();
        let is_page = header(&response, "content-type").is_some_and(|kind| kind.contains("html"));
        let is_elsewhere = last.host() != address.host_str();
        let is_login = last.path().split('/').any(|step| step.to_lowercase().ends_with("login"));
        match response.status().as_u16() {
            200..300 => Ok(!(is_page && (is_elsewhere || is_login))),
            401 | 403 | 404 | 410 => Ok(false),
            500.. => Err(FailedTry::Temporary(format!("HTTP {}", response.status()), None)),
            _ => Err(self.0.failure(format!("HTTP {}", response.status())).into()),
        }
    }
}

/// The file itself, the page of its media, and what the site says of the file.
fn addresses(media: &Value, site: &Site<'_>) -> Vec<Url> {
    let file = file_of(media);
    let download = file["url"].as_str().and_then(|address| site.url(&[], &[]).join(address).ok());
    let page = number(first(media, "mid", "value")).map(|number| site.url(&["media", &number.to_string()], &[]));
    let facts = number(&file["target_id"]).map(|number| site.url(&["entity", "file", &number.to_string()], &JSON));
    [download, page, facts].into_iter().flatten().filter(|address| address.scheme().starts_with("http")).collect()
}
