//! Lists a Fedora's objects.

use std::collections::{BTreeMap, HashSet};

use super::Fedora;
use crate::error::{Error, Result};
use crate::http::{FailedTry, GET, Reply};
use crate::source::pid_namespace;
use crate::source::profile::State;
use crate::text::time;
use crate::xml::{self, Scope};

/// A session token works once, so a lost page means listing from the start.
const MOST_LISTINGS: u32 = 3;
const MOST_IDLE_PAGES: u32 = 25;
const PID_CHARACTERS: &str = "0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ:-._~%";

pub struct Listed {
    pub pid: String,
    pub(super) state: State,
    pub(super) label: String,
    pub(super) deposited: Option<String>,
    /// What Fedora said, if it could not open the object to list it.
    pub(super) damage: Option<String>,
}

type Objects = BTreeMap<String, Listed>;

enum SearchEnd {
    Whole,
    BrokenOff(String),
    /// A PID, and what Fedora said of it.
    Damaged(String, String),
}

impl Fedora {
    /// Lists every object before any is fetched, since a session token expires within minutes.
    pub fn list(&self) -> Result<Vec<Listed>> {
        let mut objects = Objects::new();
        for namespace in self.scopes() {
            self.list_from(&namespace.map(|namespace| format!("{namespace}:")).unwrap_or_default(), &mut objects)?;
        }
        Ok(objects.into_values().collect())
    }

    /// One damaged object fails its page and all that follow. A search can only narrow by the start of the PID, so
    /// the others are reached by every start that is one character longer.
    fn list_from(&self, start: &str, objects: &mut Objects) -> Result<()> {
        let Some(damaged) = self.search(&format!("{start}*"), objects)? else { return Ok(()) };
        if !damaged.starts_with(start) {
            // To a database that ignores case this is the same search as another, which is made too.
            let is_twin = damaged.to_lowercase().starts_with(&start.to_lowercase());
            let failure = || self.client.failure(format!("cannot list the objects: every search fails at {damaged}"));
            return if is_twin { Ok(()) } else { Err(failure()) };
        }
        if pid_namespace(start).is_some() && damaged != start {
            self.search(start, objects)?;
        }
        PID_CHARACTERS.chars().try_for_each(|next| self.list_from(&format!("{start}{next}"), objects))
    }

    /// Adds the objects that match. Returns the PID of a damaged one, after which none was listed.
    fn search(&self, pattern: &str, objects: &mut Objects) -> Result<Option<String>> {
        let mut listings = 1;
        loop {
            match self.read_pages(pattern, objects)? {
                SearchEnd::Whole => return Ok(None),
                SearchEnd::Damaged(pid, said) => {
                    let (state, label, deposited, damage) = (State::Active, String::new(), None, Some(said));
                    objects.insert(pid.clone(), Listed { pid: pid.clone(), state, label, deposited, damage });
                    return Ok(Some(pid));
                }
                SearchEnd::BrokenOff(cause) if listings == MOST_LISTINGS => {
                    return Err(self.client.failure(format!("the list of objects keeps breaking off: {cause}")));
                }
                SearchEnd::BrokenOff(cause) => {
                    self.client.notify(&format!("the list of objects broke off ({cause}); starting it again"));
                    listings += 1;
                }
            }
        }
    }

    /// Reads a search to its end: one that is left open holds a connection of Fedora's for minutes.
    fn read_pages(&self, pattern: &str, objects: &mut Objects) -> Result<SearchEnd> {
        let query = format!("pid~{pattern}");
        let (mut token, mut listed, mut idle_pages) = (None::<String>, HashSet::new(), 0);
        loop {
            let mut url = self.address(&["objects"]);
            url.query_pairs_mut()
                .extend_pairs([("pid", "true"), ("state", "true"), ("label", "true"), ("cDate", "true")])
                .extend_pairs([("resultFormat", "xml"), ("maxResults", "100")])
                .extend_pairs([token.as_ref().map_or(("query", &query), |token| ("sessionToken", token))]);
            // A token is spent by the first try.
            let reply = match token.as_ref().map(|_| self.client.try_once(&url, GET)) {
                None => self.client.fetch(&url, GET)?,
                Some(Ok(reply)) => reply,
                Some(Err(FailedTry::Temporary(cause, _))) => return Ok(SearchEnd::BrokenOff(cause)),
                Some(Err(FailedTry::Final(error))) => return Err(error),
            };
            match damaged_object(&reply) {
                Some(pid) => return Ok(SearchEnd::Damaged(pid, reply.describe())),
                None if reply.is_success() => {}
                None if token.is_some() => return Ok(SearchEnd::BrokenOff(reply.describe())),
                None => return Err(self.refusal(&reply)),
            }
            let known = listed.len();
            let page = xml::read_file(reply.body, &Scope::default(), |document| {
                for fields in document.root().first("resultList")?.all("objectFields") {
                    let field = |name| fields.text_of(name).unwrap_or_default().into_owned();
                    let (pid, state, label) = (field("pid"), State::read(&field("state")), field("label"));
                    listed.insert(pid.clone());
                    let deposited = time::in_utc(&field("cDate"));
                    objects.insert(pid.clone(), Listed { pid, state, label, deposited, damage: None });
                }
                let session = document.root().first("listSession");
                Some(session.and_then(|session| session.text_of("token")).map(String::from))
            });
            idle_pages = if listed.len() == known { idle_pages + 1 } else { 0 };
            token = match page {
                Ok(Some(None)) => return Ok(SearchEnd::Whole),
                Ok(Some(next)) if idle_pages < MOST_IDLE_PAGES => next,
                Ok(Some(_)) => return Ok(SearchEnd::BrokenOff("its pages lead in a circle".to_owned())),
                _ => return Ok(SearchEnd::BrokenOff("the reply is not a list of Fedora objects".to_owned())),
            };
        }
    }

    fn refusal(&self, reply: &Reply) -> Error {
        self.client.failure(format!("cannot list the objects: {}", reply.describe())).with_help(match reply.status {
            401 | 403 => "check the login: --user or MODSGRAPH_USER, and MODSGRAPH_PASSWORD or the prompt",
            _ => "Fedora's address is like http://localhost:8080/fedora",
        })
    }
}

/// The PID that Fedora's own 404 names. Tomcat's is HTML.
fn damaged_object(reply: &Reply) -> Option<String> {
    let said = str::from_utf8(&reply.body).ok()?;
    if reply.status != 404 || said.trim_start().starts_with('<') {
        return None;
    }
    let words = said.split(|letter| !PID_CHARACTERS.contains(letter)).map(|word| word.trim_end_matches(['.', ':']));
    words.filter(|word| *word != "info:fedora").find(|word| pid_namespace(word).is_some()).map(str::to_owned)
}
