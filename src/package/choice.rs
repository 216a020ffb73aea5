//! Which of an object's datastreams a package takes, and for what use.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde::de::IgnoredAny;

use super::kind::MediaKinds;
use crate::catalog::Catalog;
use crate::error::Result;
use crate::platform::Use;
use crate::record::{Datastreams, names_datastream};
use crate::source::profile::{Profile, State};

/// The datastream that FITS describes.
const DESCRIBED: &str = "OBJ";

/// [`Datastreams`] reads the keys that are ignored here.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct ChoiceText {
    take: Vec<Use>,
    #[serde(rename = "no_content")]
    _no_content: IgnoredAny,
    #[serde(rename = "originals")]
    _originals: IgnoredAny,
    #[serde(rename = "made_from")]
    _made_from: IgnoredAny,
    uses: BTreeMap<Use, Vec<String>>,
    media_types: BTreeMap<String, String>,
    extensions: BTreeMap<String, String>,
}

pub(super) struct Choice {
    /// `--datastream`, which replaces the choice by content model.
    pub named: Vec<String>,
    pub kinds: MediaKinds,
    take: Vec<Use>,
    datastreams: Datastreams,
    uses: BTreeMap<Use, Vec<String>>,
}

impl Choice {
    pub fn read(catalog: &Catalog, named: &[String]) -> Result<Self> {
        let file = catalog.file(Datastreams::FILE)?;
        let text: ChoiceText = file.parse_toml()?;
        Ok(Self {
            named: named.iter().map(|id| id.trim().to_owned()).collect(),
            kinds: MediaKinds::new(text.media_types, text.extensions).map_err(|error| error.in_file(&file.name))?,
            take: text.take,
            datastreams: Datastreams::read(catalog)?,
            uses: text.uses,
        })
    }

    fn listed_use(&self, id: &str) -> Option<Use> {
        let is_listed = |patterns: &[String]| patterns.iter().any(|pattern| names_datastream(pattern, id));
        self.uses.iter().find_map(|(usage, patterns)| is_listed(patterns).then_some(*usage))
    }

    /// The use of each datastream that is chosen.
    pub fn uses(&self, models: &[String], profiles: &[&Profile]) -> Vec<Option<Use>> {
        let originals = self.datastreams.originals(models, profiles);
        let choose = |(at, profile): (usize, &&Profile)| {
            let is_original = originals.contains(&at);
            let listed = if is_original { Some(Use::Original) } else { self.listed_use(&profile.id) };
            let is_chosen = match self.named.is_empty() {
                true => is_original || listed.is_some_and(|usage| self.take.contains(&usage)),
                false => self.named.iter().any(|pattern| names_datastream(pattern, &profile.id)),
            };
            // Any XML or JSON may be the record itself, with its private text.
            let may_be_record = profile.is_xml() || profile.media_type.ends_with("json");
            is_chosen.then(|| listed.unwrap_or(if may_be_record { Use::Description } else { Use::Original }))
        };
        profiles.iter().enumerate().map(choose).collect()
    }

    /// The FITS whose MD5 can check a datastream. One that is older than the file describes an earlier file.
    pub fn fits_of<'a>(&self, profile: &Profile, profiles: &[&'a Profile]) -> Option<&'a Profile> {
        let describes_it = |fits: &&Profile| {
            fits.state != State::Deleted
                && self.listed_use(&fits.id) == Some(Use::Fits)
                && fits.created.zip(profile.created).is_none_or(|(described, made)| made <= described)
        };
        if profile.id == DESCRIBED { profiles.iter().copied().find(describes_it) } else { None }
    }
}
