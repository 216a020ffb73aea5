//! Harvests an OAI-PMH list, page by page.

use std::collections::HashSet;
use std::sync::Arc;

use memchr::memmem;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use url::Url;
use xxhash_rust::xxh3::xxh3_64;

use super::checkpoint::{Checkpoint, OaiPosition};
use super::item::Emit;
use super::split::{Envelope, Splitter};
use super::{Item, Place};
use crate::error::{Error, Result};
use crate::http::{self, Client, FailedTry, GET, Network, Reply};
use crate::machine::limits;
use crate::text::{time, utf16};
use crate::xml::{self, Element, Scanner, Scope};

const RESERVED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'_').remove(b'.').remove(b'~');
/// How often a list is started again after its token went bad.
const MOST_RESTARTS: u32 = 2;
/// After so many pages in a row with nothing new, the server is taken to be in a loop, whatever its tokens say.
const MOST_IDLE_PAGES: u32 = 25;

/// One list to harvest: a set, or everything.
pub struct OaiList {
    pub set: Option<String>,
    pub position: OaiPosition,
}

pub struct OaiServer {
    client: Client,
    url: Url,
}

#[derive(Default)]
struct Page {
    items: Vec<Item>,
    date: Option<String>,
    /// Code and message.
    error: Option<(String, String)>,
    token: Option<String>,
    announced: Option<u64>,
    has_seconds: bool,
    /// Prefix, and namespace with schema.
    formats: Vec<(String, String)>,
}

impl OaiServer {
    pub fn new(address: &str, network: &Network) -> Result<Self> {
        let mut url = http::address(address)?;
        // People paste the address of a request that worked in the browser. Drupal's own `?q=oai2` must stay.
        let protocol = ["verb", "metadataPrefix", "resumptionToken"];
        let is_kept = |pair: &&str| !protocol.contains(&pair.split('=').next().unwrap_or_default());
        if url.query_pairs().any(|(name, _)| ["set", "from", "until", "identifier"].contains(&&*name)) {
            return Err(Error::input("the OAI-PMH address holds part of a request")
                .with_help("give the address before the \"?\", and a set with --set"));
        }
        let query = url.query().unwrap_or_default().split('&').filter(is_kept).collect::<Vec<_>>().join("&");
        url.set_query(if query.is_empty() { None } else { Some(&query) });
        url.set_fragment(None);
        Ok(Self { client: Client::new(&url, network), url })
    }

    /// The origin of a list's records. A set's starts with the whole server's.
    pub fn origin(&self, set: Option<&str>) -> String {
        let server = format!("{}#oai", self.url);
        set.map_or(server.clone(), |set| format!("{server}/{}", utf8_percent_encode(set, RESERVED)))
    }

    /// The server that an origin is of, without its scheme, since a site may have moved to HTTPS.
    pub fn of_origin(origin: &str) -> Option<&str> {
        Some(origin.split_once("#oai")?.0.split_once("://")?.1.trim_end_matches('/'))
    }

    /// The prefix under which the server offers the richest format that we read.
    pub fn find_prefix(&self) -> Result<String> {
        let help = "check the address (Islandora's ends in /oai2); if it is right, name the format with --prefix";
        let page = self.page(&[("verb", "ListMetadataFormats")], &Arc::default());
        let page = page.map_err(|error| if error.help().is_some() { error } else { error.with_help(help) })?;
        let find = |names: &[&str], namespace: &str| {
            let named = |(prefix, _): &&(String, String)| names.contains(&prefix.to_lowercase().as_str());
            let declared = |(_, description): &&(String, String)| description.contains(namespace);
            let both = page.formats.iter().filter(named).find(declared);
            both.or_else(|| page.formats.iter().find(declared)).or_else(|| page.formats.iter().find(named))
        };
        let found = find(&["mods", "oai_mods"], "loc.gov/mods")
            .or_else(|| find(&["untl"], "unt.edu/untl"))
            .or_else(|| find(&["mets"], "loc.gov/METS"))
            .or_else(|| find(&["marc21", "marcxml"], "MARC21/slim"));
        found.map(|(prefix, _)| prefix.clone()).ok_or_else(|| {
            let offered: Vec<_> = page.formats.iter().map(|(prefix, _)| prefix.as_str()).collect();
            let error = self.client.failure(format!("the server offers no MODS, only: {}", offered.join(", ")));
            error.with_help("have MODS switched on there, or name a prefix with --prefix")
        })
    }

    /// A point in time as this server takes it in `from`.
    pub fn spell_from(&self, moment: &str) -> String {
        let has_seconds = self.page(&[("verb", "Identify")], &Arc::default()).is_ok_and(|page| page.has_seconds);
        let is_utc = moment.len() == 20 && moment.ends_with('Z');
        if has_seconds && is_utc { moment } else { moment.get(..10).unwrap_or(moment) }.to_owned()
    }

    /// Emits each page's records and then a checkpoint.
    pub fn harvest(&self, list: &OaiList, emit: Emit<'_>) -> Result<()> {
        let origin = self.origin(list.set.as_deref());
        let mut position = list.position.clone();
        let (mut tokens, mut records, mut restarts, mut idle_pages) = (HashSet::new(), HashSet::new(), 0, 0);
        while !position.is_finished {
            let mut arguments = vec![("verb", "ListRecords")];
            if let Some(token) = &position.token {
                arguments.push(("resumptionToken", token));
            } else {
                arguments.push(("metadataPrefix", &position.prefix));
                arguments.extend(list.set.as_deref().map(|set| ("set", set)));
                arguments.extend(position.from.as_deref().map(|from| ("from", from)));
            }
            let page = self.page(&arguments, &Place::unfiled(self.request(&arguments), &origin))?;
            match page.error.as_ref().map(|(code, message)| (code.as_str(), message)) {
                Some(("noRecordsMatch", _)) if let (Some(set), None) = (&list.set, &position.from) => {
                    self.client.notify(&format!("the set {set} has no record; ?verb=ListSets shows how it is spelled"));
                }
                None | Some(("noRecordsMatch", _)) => {}
                Some(("badResumptionToken", _)) if restarts < MOST_RESTARTS => {
                    self.client.notify("the server no longer knows its resumption token; starting the list again");
                    (position.token, position.received, restarts) = (None, 0, restarts + 1);
                    tokens.clear();
                    records.clear();
                    continue;
                }
                Some((code, message)) => return Err(self.refusal(code, message)),
            }
            if position.received == 0 && is_all_dublin_core(&page.items) {
                return Err(self.client.failure(format!("under the prefix \"{}\" the server sends Dublin Core, not MODS", position.prefix)).with_help(
                    "in Islandora, set that format's metadata datastream to MODS in the OAI request handler; or harvest with --fedora",
                ));
            }
            let known = records.len();
            for mut item in page.items {
                if let Item::Unit(_, unit) = &mut item {
                    unit.set.clone_from(&list.set);
                    let header_end = memmem::find(&unit.bytes, b"datestamp").unwrap_or(unit.bytes.len());
                    records.insert(xxh3_64(&unit.bytes[..header_end]));
                }
                if !emit(item) {
                    return Ok(());
                }
            }
            position.received += (records.len() - known) as u64;
            idle_pages = if records.len() == known { idle_pages + 1 } else { 0 };
            // Some servers keep their place themselves, and send one token throughout.
            let is_repeated = page.token.as_ref().is_some_and(|token| !tokens.insert(token.clone()));
            let is_circle = (is_repeated && idle_pages > 0) || (page.token.is_some() && idle_pages > MOST_IDLE_PAGES);
            // An empty list may be a Solr failure, so the next harvest asks for the same span again.
            let date = if page.error.is_some() {
                position.from.clone()
            } else {
                page.date.or_else(|| Some(time::now_as_text()))
            };
            position.started = position.started.or(date);
            position.announced = page.announced.or(position.announced);
            position.is_finished = page.token.is_none();
            (position.token, position.received) = if is_circle { (None, 0) } else { (page.token, position.received) };
            if !emit(Item::Checkpoint(Checkpoint::Oai(origin.clone(), position.clone()))) {
                return Ok(());
            }
            if is_circle {
                let cause = "the server's resumption tokens lead in a circle, so the list has no end";
                return Err(self.client.failure(cause));
            }
        }
        Ok(())
    }

    fn refusal(&self, code: &str, message: &str) -> Error {
        let error = self.client.failure(format!("the server answers {code}: {message}"));
        let help = match code {
            "cannotDisseminateFormat" => "leave out --prefix, and it is found from the server's own list",
            "noSetHierarchy" => "leave out --set",
            _ => return error,
        };
        error.with_help(help)
    }

    fn request(&self, arguments: &[(&str, &str)]) -> Url {
        let pairs = arguments.iter().map(|(name, value)| format!("{name}={}", utf8_percent_encode(value, RESERVED)));
        let pairs = Vec::from_iter(self.url.query().map(str::to_owned).into_iter().chain(pairs));
        let mut url = self.url.clone();
        url.set_query(Some(&pairs.join("&")));
        url
    }

    fn page(&self, arguments: &[(&str, &str)], place: &Arc<Place>) -> Result<Page> {
        let url = self.request(arguments);
        let has_token = arguments.iter().any(|(name, _)| *name == "resumptionToken");
        self.client.persist(|| {
            let mut reply = self.client.try_once(&url, GET)?;
            let refusal = |reply: &Reply| self.client.failure(reply.describe());
            let passing = |cause: &str| Err(FailedTry::Temporary(cause.to_owned(), None));
            // An OAI-PMH error may come under any status, so the body is read first.
            let (page, envelope) = read_page(std::mem::take(&mut reply.body), place);
            match page.error.as_ref().map(|(code, _)| code.as_str()) {
                _ if reply.status == 403 => {
                    Err(refusal(&reply).with_help("ask the server's owner to let you in").into())
                }
                Some("noRecordsMatch") if has_token => {
                    passing("the server says noRecordsMatch in the middle of a list, as Islandora does when Solr fails")
                }
                Some(_) => Ok(page),
                None if reply.status >= 500 => passing(&reply.describe()),
                None if !reply.is_success() => Err(refusal(&reply).into()),
                None if !envelope.was_opened => passing("the reply is not OAI-PMH"),
                None if !envelope.was_closed => passing("the page is cut short"),
                None if !envelope.has_list && arguments.contains(&("verb", "ListRecords")) => {
                    passing("the reply holds neither a list nor an error")
                }
                None => Ok(page),
            }
        })
    }
}

fn is_all_dublin_core(items: &[Item]) -> bool {
    let has_mark =
        |item: &Item, mark: &[u8]| matches!(item, Item::Unit(_, unit) if memmem::find(&unit.bytes, mark).is_some());
    let has = |mark: &[u8]| items.iter().any(|item| has_mark(item, mark));
    has(b"<oai_dc:dc") && ![&b"<mods"[..], b":mods", b"leader>", b"unt.edu/untl"].into_iter().any(has)
}

fn read_page(body: Vec<u8>, place: &Arc<Place>) -> (Page, Envelope) {
    let decoded = utf16(&body).map(|encoding| encoding.decode_with_bom_removal(&body).0.into_owned());
    let body = decoded.map_or(body, String::into_bytes);
    let (mut page, store) = (Page::default(), Arc::default());
    let mut keep = |item| {
        page.items.extend(Some(item).filter(|item| !matches!(item, Item::Skipped(..))));
        page.items.len() < limits::RECORDS_A_PAGE
    };
    let mut splitter = Splitter::new(place, &store, Scanner::new(body, None), &mut keep);
    splitter.run();
    let mut envelope = splitter.envelope;
    // A token that cannot be read must not pass for the end of the list.
    let mut parts = std::mem::take(&mut envelope.parts).into_iter();
    envelope.was_closed &=
        parts.all(|part| xml::read_file(part, &Scope::default(), |part| page.note(part.root())).is_ok());
    (page, envelope)
}

impl Page {
    fn note(&mut self, part: Element<'_>) {
        let text = part.string_value().trim().to_owned();
        match part.name() {
            "responseDate" => self.date = Some(text).filter(|date| time::parse(date).is_some()),
            "error" => self.error = Some((part.attribute("code").unwrap_or_default().into_owned(), text)),
            "granularity" => self.has_seconds = text.contains("hh"),
            "metadataFormat" => {
                self.formats.extend(part.text_of("metadataPrefix").map(|prefix| (prefix.into_owned(), text)))
            }
            _ => {
                self.token = Some(text).filter(|token| !token.is_empty());
                self.announced = part.attribute("completeListSize").and_then(|size| size.parse().ok());
            }
        }
    }
}
