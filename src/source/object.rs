//! A Fedora object and its datastreams, whichever way it was reached.

use std::sync::Arc;

use flate2::read::MultiGzDecoder;

use super::Place;
use super::content::Content;
use super::profile::{Location, MODS, POLICY, Profile, State, may_hold_mods};
use super::store::ObjectStore;
use crate::machine::limits;
use crate::text::read_at_most;
use crate::xml::Scope;

const NAME_BOTH_STORES: &str =
    "name the folder that holds both the object store and the datastream store, or export again with context=archive";

/// How to get at a datastream's bytes during the harvest.
#[derive(Clone)]
pub enum Payload {
    /// The content, and the line of its file that it starts on.
    Content(Content, u64),
    /// `pid+DSID+version` in Fedora's datastream store.
    Managed(String, Arc<ObjectStore>),
    /// Why we cannot have them.
    Unavailable(String),
    Unread,
}

pub struct Datastream {
    pub profile: Profile,
    pub payload: Payload,
    /// Its format, or its first element, is MODS.
    pub looks_like_mods: bool,
}

/// The bytes and their first line, or why they cannot be had.
pub type Loaded = Result<(Vec<u8>, u64), String>;

impl Datastream {
    pub fn new(profile: Profile, payload: Payload) -> Self {
        Self { profile, payload, looks_like_mods: false }
    }

    pub fn may_hold_mods(&self) -> bool {
        self.profile.state != State::Deleted && (self.looks_like_mods || may_hold_mods(&self.profile.id))
    }

    pub fn load(&self) -> Loaded {
        let (content, line) = match &self.payload {
            Payload::Unread => return Err("was not read".to_owned()),
            Payload::Unavailable(cause) => return Err(cause.clone()),
            Payload::Content(content, line) => (content.clone(), *line),
            Payload::Managed(reference, store) => {
                let file = store.find(reference).ok_or_else(|| {
                    format!("is not in this file, which only points at {reference}; {NAME_BOTH_STORES}")
                })?;
                (file.content, 1)
            }
        };
        let unpacked = |bytes: Vec<u8>| match bytes[..] {
            [0x1f, 0x8b, ..] => read_at_most(MultiGzDecoder::new(&bytes[..]), limits::RECORD_BYTES),
            _ => Ok(bytes),
        };
        content.read().and_then(unpacked).map(|bytes| (bytes, line)).map_err(|error| format!("cannot be read: {error}"))
    }

    /// Its profile, for which a managed file is looked up in the store but not opened.
    pub fn located(&self) -> Profile {
        let mut profile = self.profile.clone();
        if let Payload::Managed(reference, store) = &self.payload
            && let Some(found) = store.find(reference)
        {
            let stated = profile.size;
            profile.locate(found.origin, &found.content);
            profile.expected_size = if stated == profile.size { None } else { stated };
        }
        profile
    }
}

impl Profile {
    pub(super) fn locate(&mut self, origin: String, content: &Content) {
        match content {
            Content::Unreadable(cause) => self.location = Location::Missing(format!("it cannot be read ({cause})")),
            content => (self.location, self.size) = (Location::File(origin), Some(content.size() as u64)),
        }
    }
}

pub struct Object {
    pub place: Arc<Place>,
    pub line: u64,
    /// Only FOXML and the REST API give one, and only they show that a datastream does not exist.
    pub pid: Option<String>,
    pub label: String,
    /// When Fedora made it, as `2013-04-05T10:00:00Z`.
    pub deposited: Option<String>,
    pub state: State,
    /// The current version of each.
    pub datastreams: Vec<Datastream>,
    /// What inline XML inherits from the FOXML around it.
    pub scope: Arc<Scope>,
    /// A datastream that is read as a file of its own. Then the object has only what says who may read that, and gives
    /// no record itself.
    pub read_apart: Option<DatastreamFile>,
}

pub struct DatastreamFile {
    pub id: String,
    pub place: Arc<Place>,
    pub(super) content: Content,
    pub(super) store: Arc<ObjectStore>,
}

impl Object {
    pub fn new(place: &Arc<Place>) -> Self {
        let (pid, label, deposited, datastreams, scope, read_apart) = Default::default();
        Self {
            place: Arc::clone(place),
            line: 1,
            state: State::Active,
            pid,
            label,
            deposited,
            datastreams,
            scope,
            read_apart,
        }
    }

    /// A deleted datastream is gone, but Fedora goes on enforcing a deleted POLICY.
    pub fn datastream(&self, id: &str) -> Option<&Datastream> {
        let is_in_force = |profile: &Profile| profile.state != State::Deleted || id == POLICY;
        self.datastreams.iter().find(|datastream| datastream.profile.id == id && is_in_force(&datastream.profile))
    }

    /// Where its MODS may be, if it has no datastream of that name.
    pub fn other_descriptions(&self) -> impl Iterator<Item = &Datastream> {
        let has_mods = self.datastream(MODS).is_some();
        self.datastreams.iter().filter(move |datastream| !has_mods && datastream.may_hold_mods())
    }

    pub fn needs_store(&self) -> bool {
        self.datastreams.iter().any(|datastream| matches!(datastream.payload, Payload::Managed(..)))
    }

    pub fn weight(&self) -> usize {
        let size = |payload: &Payload| if let Payload::Content(content, _) = payload { content.size() } else { 0 };
        self.datastreams.iter().map(|datastream| size(&datastream.payload)).fold(0, usize::saturating_add)
    }
}
