//! Reads an Islandora site through the routes that a stock one has.

use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Mutex, PoisonError};

use serde_json::Value;
use url::Url;

use super::notes::Notes;
use super::term::Term;
use crate::error::{Error, Result};
use crate::http::{Client, GET, Message, Network, Reply};

const INTEGRATION: &str = "islandora_workbench_integration";
/// After so many requests in a row have failed, each with its retries, the site is taken to be down.
const MOST_FAILURES: u32 = 20;
/// A stock site cuts its lists off here, and does not say so.
const LONGEST_LIST: usize = 10;

/// What the site said. Anything but `Found` and `Absent` leaves the question open.
pub enum Answer<T> {
    Found(T),
    Absent,
    Unknown(String),
}

pub struct MediaList {
    pub media: Vec<Value>,
    pub may_be_cut: bool,
}

pub struct Site<'a> {
    address: Url,
    client: Client,
    has_login: bool,
    notes: &'a Notes,
    failures: AtomicU32,
    /// A thread holds one while it fetches a term, so that no other fetches the same.
    term_locks: [Mutex<()>; 32],
}

impl<'a> Site<'a> {
    /// Tries the login once: a wrong one still gets public nodes, and five wrong ones lock the account.
    pub fn connect(address: &Url, network: &Network, notes: &'a Notes) -> Result<Self> {
        let (client, has_login) = (Client::new(address, network), network.credentials.is_some());
        let (failures, term_locks) = Default::default();
        let site = Self { address: address.clone(), client, has_login, notes, failures, term_locks };
        let reply = site.client.fetch(&site.url(&[INTEGRATION, "version"], &[]), GET)?;
        let is_version = serde_json::from_slice::<Value>(&reply.body)
            .is_ok_and(|json| json.get("integration_module_version").is_some());
        let (message, help) = match (reply.status, &network.credentials) {
            (200, _) if is_version => return Ok(site),
            (401 | 403, None) => return Ok(site),
            (401 | 403, Some(login)) => (
                format!("the site refuses the login of \"{}\"", login.user),
                "check the name and the password before you try again, since five wrong ones lock the account for hours; \
                 it needs the permission \"use islandora workbench\"",
            ),
            _ => (
                format!(
                    "this does not answer as an Islandora site with Workbench's module does ({})",
                    reply.describe()
                ),
                "give --site the address that the package's tasks have as `host`",
            ),
        };
        Err(site.client.failure(message).with_help(help))
    }

    pub fn url(&self, steps: &[&str], query: &[(&str, &str)]) -> Url {
        let mut url = self.address.clone();
        url.set_query(None);
        // Every http address has a path.
        if let Ok(mut path) = url.path_segments_mut() {
            path.pop_if_empty().extend(steps);
        }
        if !query.is_empty() {
            url.query_pairs_mut().extend_pairs(query);
        }
        url
    }

    /// Fails only once the site seems to be down.
    pub fn unless_down<T>(&self, outcome: Result<T>) -> Result<Result<T, String>> {
        match outcome {
            Ok(value) => {
                self.failures.store(0, Ordering::Relaxed);
                Ok(Ok(value))
            }
            Err(error) if self.failures.fetch_add(1, Ordering::Relaxed) < MOST_FAILURES => Ok(Err(error.to_string())),
            Err(error) => Err(error.with_help("the site has stopped answering; run this again when it is back")),
        }
    }

    fn ask(&self, steps: &[&str], query: &[(&str, &str)]) -> Result<Answer<Value>> {
        let reply = self.client.fetch(&self.url(steps, query), Message { accept: "application/json", ..GET });
        Ok(match self.unless_down(reply)? {
            Ok(Reply { status: 200, body }) => serde_json::from_slice(&body)
                .map_or_else(|error| Answer::Unknown(format!("the answer is no JSON ({error})")), Answer::Found),
            Ok(Reply { status: 404 | 410, .. }) => Answer::Absent,
            Ok(Reply { status: 401 | 403, .. }) if self.has_login => {
                Answer::Unknown("the login may not read it".to_owned())
            }
            Ok(Reply { status: 401 | 403, .. }) => Answer::Unknown("it needs a login; give --user".to_owned()),
            Ok(reply) => Answer::Unknown(reply.describe()),
            Err(cause) => Answer::Unknown(cause),
        })
    }

    pub fn entity(&self, steps: &[&str]) -> Result<Answer<Value>> {
        self.ask(steps, &[("_format", "json")])
    }

    pub fn media_of(&self, node: u64) -> Result<Result<MediaList, String>> {
        Ok(match self.entity(&["node", &node.to_string(), "media"])? {
            Answer::Found(Value::Array(media)) => Ok(MediaList { may_be_cut: media.len() == LONGEST_LIST, media }),
            Answer::Found(_) | Answer::Absent => Err("the site gives no list of a node's media".to_owned()),
            Answer::Unknown(why) => Err(why),
        })
    }

    /// The site answers for a file that it cannot find with 200 and an error.
    pub fn sha256(&self, uuid: &str) -> Result<Result<String, String>> {
        Ok(match self.ask(&[INTEGRATION, "file_hash"], &[("file_uuid", uuid), ("algorithm", "sha256")])? {
            Answer::Found(json) => match (json[0]["checksum"].as_str(), json["error"].as_str()) {
                (Some(checksum), _) if !checksum.is_empty() => Ok(checksum.to_lowercase()),
                (_, error) => Err(error.unwrap_or("the site could not read the file").to_owned()),
            },
            Answer::Absent => Err("the site computes no checksums".to_owned()),
            Answer::Unknown(why) => Err(why),
        })
    }

    pub fn has_term_named(&self, vocabulary: &str, name: &str) -> Result<Option<bool>> {
        let answer =
            self.ask(&["term_from_term_name"], &[("vocab", vocabulary), ("name", name), ("_format", "json")])?;
        Ok(if let Answer::Found(Value::Array(terms)) = answer { Some(!terms.is_empty()) } else { None })
    }

    /// Each is fetched once, whatever the answer.
    pub fn term(&self, number: u64) -> Result<Result<Term, String>> {
        let lock = &self.term_locks[(number % self.term_locks.len() as u64) as usize];
        let (_held, key) = (lock.lock().unwrap_or_else(PoisonError::into_inner), number.cast_signed());
        if let Some(json) = self.notes.value::<String>("SELECT json FROM site_term WHERE number = ?", [key])? {
            return serde_json::from_str(&json).map_err(Error::internal);
        }
        let term = match self.entity(&["taxonomy", "term", &number.to_string()])? {
            Answer::Found(json) => Ok(Term::from_json(number, &json)),
            Answer::Absent => Ok(Term::deleted(number)),
            Answer::Unknown(why) => Err(format!("term {number}: {why}")),
        };
        let json = serde_json::to_string(&term).map_err(Error::internal)?;
        self.notes.execute("INSERT INTO site_term VALUES (?, ?)", (key, json)).map(|()| term)
    }
}
