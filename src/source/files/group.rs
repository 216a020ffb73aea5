//! Joins the files of an export or a bag into objects.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use super::bag::Manifests;
use super::names::{described_object, is_attachment, is_sidecar, may_be_sidecar, read_datastream, readings};
use crate::source::content::{Content, SMALL};
use crate::source::item::{Rejection, Skip};
use crate::source::object::{Datastream, DatastreamFile, Object, Payload};
use crate::source::profile::{Location, MODS, POLICY, Profile, READ, may_be_read};
use crate::source::{Input, Item};

/// True if any of these files of one folder may be a datastream, going by their names.
pub fn may_hold_objects<'a>(mut names: impl Iterator<Item = &'a str> + Clone) -> bool {
    names.clone().any(may_be_sidecar)
        || (names.clone().any(is_attachment) && names.any(|name| described_object(name).is_some()))
}

/// The objects in one folder, each by what the names of its files start with.
struct Owners<'a> {
    objects: HashSet<&'a str>,
    with_mods: HashSet<&'a str>,
}

impl<'a> Owners<'a> {
    fn from_inputs(inputs: &'a [Input]) -> Self {
        let names = || inputs.iter().map(|input| input.place.file_name());
        let with_mods: HashSet<_> = names().filter_map(described_object).collect();
        let by_sidecar = names().filter(|name| may_be_sidecar(name)).filter_map(|name| {
            let (object, _) = read_datastream(name)?;
            (is_sidecar(name) || with_mods.contains(object)).then_some(object)
        });
        // A larger file is a collection of records.
        let single = inputs.iter().filter(|input| input.size() < SMALL);
        let single: HashSet<_> = single.filter_map(|input| described_object(input.place.file_name())).collect();
        let by_attachment = names()
            .filter(|name| is_attachment(name))
            .filter_map(|name| readings(name).map(|(object, _)| object).find(|object| single.contains(object)));
        Self { objects: by_sidecar.chain(by_attachment).collect(), with_mods }
    }

    /// The object and the datastream id.
    fn owner(&self, name: &'a str, is_one_object: bool) -> Option<(&'a str, &'a str)> {
        let mut owners =
            readings(name).filter(|(object, _)| self.objects.contains(object) && (is_one_object || !object.is_empty()));
        match read_datastream(name).filter(|(_, id)| *id == MODS || may_be_sidecar(name)) {
            Some((object, id)) if self.objects.contains(object) => Some((object, id)),
            // `ms_1_A_MODS.xml` is another object's record, and `ms_1_BIBLIO_MODS.xml` that of `ms_1` if it has no other.
            Some(_) => owners.find(|(object, id)| {
                !self.with_mods.contains(object) && id.bytes().take_while(u8::is_ascii_alphabetic).count() > 2
            }),
            None => owners.next(),
        }
    }
}

/// A bare POLICY.xml alone is no reason to take every name in capitals for a datastream.
fn are_one_object(inputs: &[Input]) -> bool {
    inputs.iter().any(|input| matches!(read_datastream(input.place.file_name()), Some(("", id)) if id != POLICY))
}

/// An item for each of `files`, which are read on their own. One whose name makes it a datastream of an object among
/// `beside` comes with that object's RELS-EXT, RELS-INT and POLICY.
pub fn with_sidecars(files: &[Input], beside: &[Input]) -> Vec<Item> {
    if files.is_empty() {
        return Vec::new();
    }
    let (owners, is_one_object) = (Owners::from_inputs(beside), are_one_object(beside));
    let mut sidecars = HashMap::<&str, Vec<(&str, &Input)>>::new();
    for input in beside.iter().filter(|input| may_be_sidecar(input.place.file_name())) {
        if let Some((object, id)) = owners.owner(input.place.file_name(), is_one_object)
            && READ.contains(&id)
        {
            sidecars.entry(object).or_default().push((id, input));
        }
    }
    let mut items = Vec::with_capacity(files.len());
    for file in files {
        let owner = owners.owner(file.place.file_name(), is_one_object);
        let Some((id, theirs)) = owner.and_then(|(object, id)| Some((id, sidecars.get(object)?))) else {
            items.push(Item::File(file.clone()));
            continue;
        };
        let Input { place, content, store } = file.clone();
        let mut object = Object::new(&place);
        for &(sidecar_id, sidecar) in theirs {
            add(&mut object, sidecar_id, sidecar.clone(), &Manifests::default());
        }
        object.read_apart = Some(DatastreamFile { id: id.to_owned(), place, content, store });
        items.push(Item::Object(Box::new(object)));
    }
    items
}

/// `inputs` are the files of one folder. Those that were skipped have been reported already, and give no item.
pub fn group(inputs: Vec<Input>, manifests: &Manifests) -> Vec<Item> {
    let (owners, names) = (Owners::from_inputs(&inputs), || inputs.iter().map(|input| input.place.file_name()));
    let is_one_object = are_one_object(&inputs);
    let owned = |(object, id): (&str, &str)| (object.to_owned(), id.to_owned());
    let owners: Vec<_> = names().map(|name| owners.owner(name, is_one_object).map(owned)).collect();
    let (mut items, mut positions) = (Vec::with_capacity(inputs.len()), HashMap::new());
    for (input, owner) in inputs.into_iter().zip(owners) {
        let is_skipped = matches!(input.content, Content::Skipped(_));
        let Some((object, id)) = owner else {
            items.extend((!is_skipped).then_some(Item::File(input)));
            continue;
        };
        let at = *positions.entry(object).or_insert_with(|| {
            items.push(Item::Object(Box::new(Object::new(&input.place))));
            items.len() - 1
        });
        if let Item::Object(object) = &mut items[at] {
            let remark = add(object, &id, input, manifests);
            items.extend(if is_skipped { None } else { remark });
        }
    }
    items
}

/// Returns the item that reports the file, unless its object stands for it.
fn add(object: &mut Object, id: &str, input: Input, manifests: &Manifests) -> Option<Item> {
    let (place, is_read) = (Arc::clone(&input.place), READ.contains(&id));
    if is_read && let Some(first) = object.datastreams.iter_mut().find(|earlier| earlier.profile.id == id) {
        if id != MODS {
            // Either of the two may be the one that restricts.
            first.payload = Payload::Unavailable("is there twice".to_owned());
        }
        return Some(Rejection::item(&place, 0, format!("its object already has a {id} file; remove the older one")));
    }
    let mut datastream = exported(id, &input.place, input.content);
    datastream.profile.digest = manifests.digest(&place.origin);
    if !may_be_read(id) {
        datastream.payload = Payload::Unread;
    }
    object.datastreams.push(datastream);
    // An object's id may come from its file's name, which only these are known to end as expected.
    if id == MODS || (is_read && read_datastream(object.place.file_name()).is_none()) {
        object.place = Arc::clone(&place);
    }
    (!is_read).then_some(Item::Skipped(place, Skip::Datastream))
}

/// A datastream that is a file of its own.
pub fn exported(id: &str, place: &crate::source::Place, content: Content) -> Datastream {
    let mut profile = Profile::new(id, Location::File(String::new()));
    profile.locate(place.origin.clone(), &content);
    // The export modules write `.bin` for a media type that they do not know.
    let guess =
        mime_guess::from_path(place.file_name()).first_raw().filter(|guess| *guess != "application/octet-stream");
    (profile.media_type, profile.is_type_guessed) = (guess.unwrap_or_default().to_owned(), true);
    Datastream::new(profile, Payload::Content(content, 1))
}
