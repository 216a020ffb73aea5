//! All that harvests have seen of who may read one object. Workspaces keep this as JSON, so no field may be renamed.

use serde::{Deserialize, Serialize};

use super::policy::{Denial, Policy, Request};
use super::{RepositoryPolicy, Restriction, Visible};
use crate::source::pid_namespace;
use crate::source::profile::{MODS, Profile};
use crate::text::push_new;

/// Fedora has either for XML.
const XML_TYPES: [&str; 2] = ["text/xml", "application/xml"];

/// An object that this one is, or may be, a part of.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Ancestor {
    pub id: String,
    /// False for `isMemberOf`, which may name a collection.
    pub is_parent: bool,
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct AccessEvidence {
    /// What the latest run could see.
    pub knows: Visible,
    /// Those that need no policy to be evaluated.
    pub restrictions: Vec<Restriction>,
    /// Those that can deny. There are several only where one run brought several.
    pub policies: Vec<Policy>,
    /// None without RELS-EXT.
    pub models: Option<Vec<String>>,
    pub above: Vec<Ancestor>,
    /// From RELS-INT, by datastream id. An empty id stands for all.
    pub of_files: Vec<(String, Restriction)>,
    /// The id and media type of the datastream that holds the record, where Fedora gave them.
    pub description: Option<(String, String)>,
}

impl AccessEvidence {
    /// Of an object that was rejected before anything could be told.
    pub fn unread() -> Self {
        Self { restrictions: vec![Restriction::Unread], ..Self::default() }
    }

    /// Adds more evidence. The parts that `replaces` names come from `other` alone; for the rest, the stricter holds.
    pub fn merge(&mut self, other: &Self, replaces: Visible) {
        self.restrictions.retain(|restriction| !restriction.is_visible_to(replaces));
        if replaces.policy {
            self.policies.clear();
        }
        if replaces.relations {
            (self.models, self.above) = (None, Vec::new());
        }
        if replaces.file_relations {
            self.of_files.clear();
        }
        if replaces.state || self.description.is_none() {
            self.description.clone_from(&other.description);
        }
        fn add<T: Clone + PartialEq>(list: &mut Vec<T>, others: &[T]) {
            others.iter().for_each(|other| push_new(list, other.clone()));
        }
        add(&mut self.restrictions, &other.restrictions);
        add(&mut self.policies, &other.policies);
        add(&mut self.above, &other.above);
        add(&mut self.of_files, &other.of_files);
        if let Some(models) = &other.models {
            add(self.models.get_or_insert_default(), models);
        }
    }

    pub fn is_collection(&self) -> bool {
        self.models.iter().flatten().any(|model| model.to_lowercase().contains("collection"))
    }

    /// True if it has a restriction or a policy that could withhold it, or its record is in an unusual datastream.
    pub fn needs_judging(&self, id: &str) -> bool {
        let is_usual = |(file, media_type): &(String, String)| file == MODS && XML_TYPES.contains(&media_type.as_str());
        !self.of_record(id, &[]).is_empty() || !self.description.iter().all(is_usual)
    }

    /// The restrictions of the record, without those that it inherits. What closes the datastream MODS counts even if
    /// another held the record, since the MODS may come by another route, and Dublin Core is mostly a copy of it.
    pub fn of_record(&self, id: &str, repository: &[RepositoryPolicy]) -> Vec<Restriction> {
        let object = self.request(id);
        let request = |datastream, media_type| Request { datastream, media_type: Some(media_type), ..object };
        let (mut datastream, mut requests) = (None, vec![object]);
        if let Some((described, media_type)) = &self.description {
            datastream = Some(described.as_str());
            requests.push(request(described.as_str(), media_type.as_str()));
        }
        if datastream != Some(MODS) {
            requests.extend(XML_TYPES.map(|media_type| request(MODS, media_type)));
        }
        let mut restrictions = self.restrictions.clone();
        for (file, restriction) in &self.of_files {
            if file == MODS || Some(file.as_str()) == datastream {
                push_new(&mut restrictions, restriction.clone());
            }
        }
        self.deny(id, &requests, repository, &mut restrictions);
        restrictions
    }

    /// The restrictions that RELS-INT and the policies put on one file.
    pub(super) fn of_file(&self, id: &str, file: &Profile, repository: &[RepositoryPolicy]) -> Vec<Restriction> {
        let media_types = match file.media_type.as_str() {
            "" => vec![None],
            guess if file.is_type_guessed && XML_TYPES.contains(&guess) => XML_TYPES.map(Some).into(),
            stated => vec![Some(stated)],
        };
        let request = |media_type| Request { datastream: &file.id, media_type, ..self.request(id) };
        // BagIt writes `_` for the `-` in an id.
        let names_file = |name: &str| name.is_empty() || name.replace('-', "_") == file.id.replace('-', "_");
        let stated = self.of_files.iter().filter(|(name, _)| names_file(name));
        let mut restrictions = stated.map(|(_, restriction)| restriction.clone()).collect();
        self.deny(id, &media_types.into_iter().map(request).collect::<Vec<_>>(), repository, &mut restrictions);
        restrictions
    }

    fn request<'a>(&'a self, id: &'a str) -> Request<'a> {
        Request { pid: pid_namespace(id).map(|_| id), models: self.models.as_deref(), ..Request::default() }
    }

    fn deny(&self, id: &str, requests: &[Request<'_>], repository: &[RepositoryPolicy], into: &mut Vec<Restriction>) {
        for denial in self.policies.iter().filter_map(|policy| policy.denial(requests.iter().copied())) {
            let restriction = match denial {
                Denial::Certain => Restriction::Policy,
                Denial::Possible(obstacle) => Restriction::UndecidedPolicy(format!("it depends on {obstacle}")),
            };
            push_new(into, restriction);
        }
        // A record with neither a PID nor any of Fedora's datastreams is no object of the repository.
        if pid_namespace(id).is_some() || self.models.is_some() {
            let general = repository.iter().filter_map(|policy| policy.restriction(requests.iter().copied()));
            general.for_each(|restriction| push_new(into, restriction));
        }
    }
}

impl RepositoryPolicy {
    /// False for the policies that Fedora and Islandora ship, so those need not be evaluated for every object.
    pub fn can_hide_records(&self) -> bool {
        let mods = XML_TYPES.map(|xml| Request { datastream: MODS, media_type: Some(xml), ..Request::default() });
        self.restriction(mods.into_iter().chain([Request::default()])).is_some()
    }
}
