//! Fetches one object: the profiles of its datastreams, and the content of the few that a harvest needs.

use std::sync::Arc;

use url::Url;

use super::{Fedora, Listed, REQUESTS_AT_ONCE};
use crate::error::{Error, Result};
use crate::http::{self, GET, Reply};
use crate::machine::parallel;
use crate::source::checkpoint::Checkpoint;
use crate::source::content::Content;
use crate::source::item::{Emit, Rejection};
use crate::source::object::{Datastream, Object, Payload};
use crate::source::profile::{DC, Digest, Location, MODS, POLICY, Profile, READ, State};
use crate::source::{Item, Place};
use crate::xml::{self, Element, Scope};

/// How Fedora's own answer for an absent datastream starts, in its own spelling.
const NO_DATASTREAM: &[u8] = b"[DefaulAccess] No datastream";
const OBJECTS_A_CHECKPOINT: usize = 50;

/// Why nothing can be said of an object.
enum FetchError {
    /// An answer that is neither Fedora's content nor its word that there is none.
    Answer(String),
    Request(Error),
}

/// What a list of datastreams may leave out.
#[derive(PartialEq)]
enum Omitted {
    Nothing,
    DeletedPolicy,
    /// The list was refused.
    Everything,
}

fn is_refusal(reply: &Reply) -> bool {
    matches!(reply.status, 401 | 403)
}

impl Fedora {
    /// Emits the objects in order, with a checkpoint now and then.
    pub fn fetch(&self, objects: &[Listed], emit: Emit<'_>) -> Result<()> {
        let (mut wanted, mut count) = (true, 0);
        let produce = |feed: &mut parallel::Feed<'_, _>| feed.push_all(objects.iter().map(Ok), |_| usize::MAX);
        let fetch = |listed, items: &mut Vec<_>| items.push(self.object(listed));
        let outcome = parallel::ordered(REQUESTS_AT_ONCE, produce, fetch, |item| {
            count += 1;
            wanted = emit(item?) && (count % OBJECTS_A_CHECKPOINT > 0 || emit(Item::Checkpoint(Checkpoint::Fedora)));
            if wanted { Ok(()) } else { Err(Error::remote("stopped")) }
        });
        if wanted { outcome } else { Ok(()) }
    }

    pub(super) fn object(&self, listed: &Listed) -> Result<Item> {
        let origin = format!("{}/{}", self.origin(listed.pid.split(':').next()), listed.pid);
        let place = Place::unfiled(self.address(&["objects", &listed.pid]), origin);
        if listed.state == State::Deleted {
            return Ok(Item::Deleted(place, listed.pid.clone()));
        }
        // One damaged object must not bar the way to the rest for ever. A server that is down must stop the run.
        let said = match self.fetch_object(listed, &place) {
            Ok(object) => return Ok(Item::Object(Box::new(object))),
            Err(FetchError::Answer(said)) if self.is_up() => said,
            Err(FetchError::Request(error)) if self.is_up() => error.to_string(),
            Err(FetchError::Answer(said)) => {
                return Err(self.client.failure(format!("Fedora has stopped answering: {said}")));
            }
            Err(FetchError::Request(error)) => return Err(error),
        };
        let cause = format!("the object could not be fetched ({said}); look in Fedora's log, and harvest again");
        Ok(Item::Unread(Rejection { id: Some(listed.pid.clone()), ..Rejection::new(&place, 0, cause) }))
    }

    /// While Fedora is not deployed, Tomcat answers this with a 404 too.
    pub(super) fn is_up(&self) -> bool {
        let mut url = self.address(&["describe"]);
        url.set_query(Some("xml=true"));
        self.client.try_once(&url, GET).is_ok_and(|reply| reply.is_success() || is_refusal(&reply))
    }

    fn fetch_object(&self, listed: &Listed, place: &Arc<Place>) -> Result<Object, FetchError> {
        if let Some(said) = &listed.damage {
            return Err(FetchError::Answer(said.clone()));
        }
        let pid = listed.pid.as_str();
        let (datastreams, omitted) = self.datastreams(pid)?;
        let (label, state, deposited) = (listed.label.clone(), listed.state, listed.deposited.clone());
        let mut object =
            Object { pid: Some(pid.to_owned()), state, label, deposited, datastreams, ..Object::new(place) };
        let mut may_read = omitted != Omitted::Everything;
        for id in READ {
            let is_listed = object.datastream(id).is_some();
            let may_exist =
                is_listed || omitted == Omitted::Everything || (id == POLICY && omitted == Omitted::DeletedPolicy);
            // Asking once for a POLICY that is not there shows whether the login is an administrator's.
            if may_exist || (id == POLICY && self.is_administrator.get().is_none()) {
                let content = self.content(pid, id, may_read)?;
                let payload = if may_exist { content } else { None };
                may_read |= matches!(payload, Some(Payload::Content(..)));
                self.put(&mut object, id, payload);
            }
        }
        let others: Vec<_> = object.other_descriptions().map(|other| other.profile.id.clone()).collect();
        let dublin_core = (object.datastream(MODS).is_none() && object.datastream(DC).is_some()).then_some(DC);
        for id in others.iter().map(String::as_str).filter(|id| *id != MODS).chain(dublin_core) {
            let payload = self.content(pid, id, may_read)?;
            self.put(&mut object, id, payload);
        }
        Ok(object)
    }

    /// None takes the datastream away.
    fn put(&self, object: &mut Object, id: &str, payload: Option<Payload>) {
        match (object.datastreams.iter_mut().find(|listed| listed.profile.id == id), payload) {
            (Some(listed), Some(payload)) => listed.payload = payload,
            (None, Some(payload)) => {
                let address = self.content_address(object.pid.as_deref().unwrap_or_default(), id);
                object.datastreams.push(Datastream::new(Profile::new(id, Location::Fedora(address.into())), payload));
            }
            (_, None) => object.datastreams.retain(|listed| listed.profile.id != id),
        }
    }

    fn content_address(&self, pid: &str, id: &str) -> Url {
        self.address(&["objects", pid, "datastreams", id, "content"])
    }

    /// None if Fedora says that there is no such datastream. `may_read` is whether the login could read the object.
    fn content(&self, pid: &str, id: &str, may_read: bool) -> Result<Option<Payload>, FetchError> {
        let unavailable = |cause| Ok(Some(Payload::Unavailable(cause)));
        let reply = match self.client.fetch(&self.content_address(pid, id), GET) {
            Ok(reply) => reply,
            Err(error) if self.is_up() => return unavailable(format!("could not be fetched: {error}")),
            Err(error) => return Err(FetchError::Request(error)),
        };
        let is_absent = reply.status == 404 && reply.body.trim_ascii_start().starts_with(NO_DATASTREAM);
        if id == POLICY && (reply.is_success() || is_absent || (is_refusal(&reply) && may_read)) {
            self.note_role(!is_refusal(&reply));
        }
        match reply.status {
            _ if is_absent => Ok(None),
            _ if reply.is_success() => Ok(Some(Payload::Content(Content::Bytes(reply.body), 1))),
            404 => Err(FetchError::Answer(reply.describe())),
            _ => unavailable(format!(
                "was refused by the server ({}); log in as someone who may read it",
                reply.describe()
            )),
        }
    }

    fn note_role(&self, is_administrator: bool) {
        if self.is_administrator.set(is_administrator).is_ok() && !is_administrator {
            self.client.notify(
                "this login is no administrator, so Fedora shows it no POLICY, and every object that may have one is \
                 withheld; harvest again with --user and a login that has the role administrator",
            );
        }
    }

    /// None if the login may not have it.
    fn xml<T>(
        &self,
        segments: &[&str],
        query: &str,
        read: impl FnOnce(Element<'_>) -> Option<T>,
    ) -> Result<Option<T>, FetchError> {
        let mut url = self.address(segments);
        url.set_query(Some(query));
        match self.client.fetch(&url, GET).map_err(FetchError::Request)? {
            reply if is_refusal(&reply) => Ok(None),
            reply if !reply.is_success() => Err(FetchError::Answer(reply.describe())),
            reply => match xml::read_file(reply.body, &Scope::default(), |document| read(document.root())) {
                Ok(Some(read)) => Ok(Some(read)),
                Ok(None) | Err(_) => Err(FetchError::Answer("the reply describes no datastreams".to_owned())),
            },
        }
    }

    /// Fedora 3.8 gives all profiles at once, to a login. Otherwise it lists ids, and each profile is asked for.
    fn datastreams(&self, pid: &str) -> Result<(Vec<Datastream>, Omitted), FetchError> {
        let read = |list: Element<'_>| {
            let has_profiles = list.first("datastreamProfile").is_some();
            let all = list.children().map(|child| self.datastream(pid, child)).collect::<Option<Vec<_>>>()?;
            (list.name() == "objectDatastreams").then_some((all, has_profiles))
        };
        let segments = ["objects", pid, "datastreams"];
        let mut datastreams = match self.xml(&segments, "profiles=true&format=xml", read)? {
            Some((datastreams, true)) => return Ok((datastreams, Omitted::Nothing)),
            Some((datastreams, false)) => datastreams,
            None => match self.xml(&segments, "format=xml", read)? {
                // This login may not see the profiles.
                Some((datastreams, _)) => return Ok((datastreams, Omitted::DeletedPolicy)),
                None => return Ok((Vec::new(), Omitted::Everything)),
            },
        };
        for datastream in &mut datastreams {
            let segments = ["objects", pid, "datastreams", &datastream.profile.id];
            if let Some(whole) = self.xml(&segments, "format=xml", |profile| self.datastream(pid, profile))? {
                *datastream = whole;
            }
        }
        Ok((datastreams, Omitted::DeletedPolicy))
    }

    /// Reads a `datastreamProfile`, or a `datastream` of a plain list.
    fn datastream(&self, pid: &str, element: Element<'_>) -> Option<Datastream> {
        let id = element.attribute("dsID").or_else(|| element.attribute("dsid"))?;
        let field = |name| element.text_of(name).unwrap_or_default();
        let location = match &*field("dsControlGroup") {
            "E" | "R" => {
                Location::Outside(http::address(&field("dsLocation")).map_or("a place outside it".into(), String::from))
            }
            _ => Location::Fedora(self.content_address(pid, &id).into()),
        };
        let profile = Profile {
            state: State::read(&field("dsState")),
            media_type: element.attribute("mimeType").unwrap_or_else(|| field("dsMIME")).into_owned(),
            size: Profile::stated_size(&field("dsSize")),
            digest: Digest::new(&field("dsChecksumType"), &field("dsChecksum")),
            created: Profile::stated_time(&field("dsCreateDate")),
            uploaded_as: Profile::name_in_label(&element.attribute("label").unwrap_or_else(|| field("dsLabel")), &id),
            is_inline_xml: field("dsControlGroup") == "X",
            ..Profile::new(&id, location)
        };
        let looks_like_mods = field("dsFormatURI").contains("loc.gov/mods");
        Some(Datastream { profile, payload: Payload::Unread, looks_like_mods })
    }
}
