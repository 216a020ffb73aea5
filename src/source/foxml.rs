//! Reads FOXML: the profile of each datastream's current version, and the content of the few that a harvest needs.

use std::sync::Arc;

use super::content::Content;
use super::encoded::Decoder;
use super::object::{Datastream, Object, Payload};
use super::profile::{Digest, Location, Profile, State, may_be_read};
use super::store::ObjectStore;
use crate::machine::limits;
use crate::text::time;
use crate::xml::{Markup, Scanner};

const STATE: &str = "info:fedora/fedora-system:def/model#state";
const LABEL: &str = "info:fedora/fedora-system:def/model#label";
const CREATED: &str = "info:fedora/fedora-system:def/model#createdDate";

/// The `datastream` element being read.
#[derive(Default)]
struct Versions {
    /// None before the first such element.
    id: Option<String>,
    state: State,
    points_outside: bool,
    newest: Option<Option<i64>>,
    /// True if the version being read is the newest so far, and so the last of the object's datastreams.
    is_current: bool,
}

/// Reads from just after the start tag of `digitalObject`. False if the stream ends before the object does.
pub fn read(scanner: &mut Scanner<'_>, object: &mut Object, store: &Arc<ObjectStore>) -> bool {
    let mut versions = Versions::default();
    loop {
        scanner.release();
        let Some(tag) = scanner.next_tag() else { return false };
        let name = scanner.local_name(&tag).to_vec();
        match (tag.markup, name.as_slice()) {
            (Markup::End, b"digitalObject") => {
                scanner.finish_tag();
                return true;
            }
            (Markup::Start, b"digitalObject") => {
                scanner.rewind(tag.start);
                return false;
            }
            (Markup::Start, _) => {}
            _ => continue,
        }
        scanner.keep_from(tag.start);
        let is_empty = scanner.finish_tag();
        let attributes = scanner.kept_attributes();
        let attribute = |name: &str| attributes.iter().find(|(key, _)| key == name).map_or("", |(_, value)| value);
        let is_full = object.datastreams.len() == limits::DATASTREAMS;
        let current = if versions.is_current { object.datastreams.last_mut() } else { None };
        match (name.as_slice(), current) {
            (b"property", _) if attribute("NAME") == STATE => object.state = State::read(attribute("VALUE")),
            (b"property", _) if attribute("NAME") == LABEL => object.label = attribute("VALUE").to_owned(),
            (b"property", _) if attribute("NAME") == CREATED => object.deposited = time::in_utc(attribute("VALUE")),
            (b"datastream", _) if is_full => return false,
            (b"datastream", _) => {
                let (id, state) = (Some(attribute("ID").to_owned()), State::read(attribute("STATE")));
                let points_outside = matches!(attribute("CONTROL_GROUP"), "E" | "R");
                versions = Versions { id, state, points_outside, newest: None, is_current: false };
            }
            (b"datastreamVersion", _) => versions.begin(&attribute, object),
            (b"contentDigest", Some(current)) => {
                current.profile.digest = Digest::new(attribute("TYPE"), attribute("DIGEST"));
            }
            (b"contentLocation", Some(current)) => locate(current, attribute("REF"), versions.points_outside, store),
            (b"xmlContent" | b"binaryContent", Some(current)) => {
                current.profile.location = Location::Foxml { origin: object.place.origin.clone() };
                current.profile.is_inline_xml = name == b"xmlContent";
                if is_empty { current.profile.size = Some(0) } else { take_content(scanner, &name, current) }
            }
            (b"xmlContent" | b"binaryContent", None) if !is_empty => {
                scanner.release();
                pass_content(scanner, &name);
            }
            _ => {}
        }
    }
}

impl Versions {
    /// Fedora keeps versions in no order, and of those made at one moment takes the first.
    fn begin<'a>(&mut self, attribute: &dyn Fn(&str) -> &'a str, object: &mut Object) {
        let Some(id) = &self.id else { return };
        let created = Profile::stated_time(attribute("CREATED"));
        self.is_current = self.newest.is_none_or(|newest| created > newest);
        if !self.is_current {
            return;
        }
        if self.newest.replace(created).is_some() {
            object.datastreams.pop();
        }
        let profile = Profile {
            state: self.state,
            created,
            media_type: attribute("MIMETYPE").trim().to_owned(),
            size: Profile::stated_size(attribute("SIZE")),
            uploaded_as: Profile::name_in_label(attribute("LABEL"), id),
            ..Profile::new(id, Location::Missing("its current version has no content".to_owned()))
        };
        let payload = Payload::Unavailable("has a current version with no content".to_owned());
        let looks_like_mods = attribute("FORMAT_URI").contains("loc.gov/mods");
        object.datastreams.push(Datastream { profile, payload, looks_like_mods });
    }
}

/// `TYPE` says `INTERNAL_ID` for an address too, so only `REF` tells.
fn locate(datastream: &mut Datastream, reference: &str, points_outside: bool, store: &Arc<ObjectStore>) {
    if !reference.contains('/') {
        datastream.payload = Payload::Managed(reference.to_owned(), Arc::clone(store));
        datastream.profile.location = Location::Missing(format!("no datastream store in the source has {reference}"));
        return;
    }
    let address = crate::http::address(reference).map_or("a place outside it".to_owned(), String::from);
    datastream.payload = Payload::Unavailable(format!(
        "is not in this export, which only points at {address}; export again with context=archive, or harvest with --fedora"
    ));
    datastream.profile.location = if points_outside {
        Location::Outside(address)
    } else {
        Location::Missing(format!("the export only points at {address}"))
    };
}

/// Keeps inline content only if it is wanted, and measures it if Fedora did not.
fn take_content(scanner: &mut Scanner<'_>, element: &[u8], datastream: &mut Datastream) {
    let (start, is_xml) = (scanner.offset(), element == b"xmlContent");
    let line = scanner.line_at(start);
    scanner.keep_from(start);
    datastream.looks_like_mods |= is_xml && scanner.peek_child() == b"mods";
    let is_wanted = may_be_read(&datastream.profile.id) || datastream.may_hold_mods();
    if !is_wanted && (is_xml || datastream.profile.size.is_some()) {
        scanner.release();
    }
    let Some(end) = pass_content(scanner, element) else {
        datastream.payload = Payload::Unavailable("is cut short".to_owned());
        return;
    };
    let bytes = scanner.kept().and_then(|kept| kept.get(..(end - start) as usize));
    let decoded = if is_xml { None } else { bytes.map(Decoder::whole) };
    let measured =
        if let Some(Ok(decoded)) = &decoded { Some(decoded.len() as u64) } else { is_xml.then_some(end - start) };
    datastream.profile.size = datastream.profile.size.or(measured);
    datastream.payload = match (bytes, decoded) {
        _ if !is_wanted => Payload::Unread,
        (_, Some(Ok(decoded))) => Payload::Content(Content::Bytes(decoded), 1),
        (_, Some(Err(_))) => Payload::Unavailable("is not valid base64".to_owned()),
        (Some(bytes), None) => Payload::Content(Content::Bytes(bytes.to_vec()), line),
        (None, None) => Payload::Unavailable(limits::exceeded("is", limits::RECORD_BYTES)),
    };
}

/// Moves past inline content, which may itself hold FOXML, and returns where its end tag starts.
pub(super) fn pass_content(scanner: &mut Scanner<'_>, element: &[u8]) -> Option<u64> {
    let mut depth = 1;
    while let Some(tag) = scanner.next_tag() {
        match tag.markup {
            _ if scanner.local_name(&tag) != element => {}
            Markup::Start if !scanner.finish_tag() => depth += 1,
            Markup::End if depth == 1 => return Some(tag.start),
            Markup::End => depth -= 1,
            _ => {}
        }
    }
    None
}
