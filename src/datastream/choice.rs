//! Which of an object's datastreams a package takes, and for what use.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde::de::IgnoredAny;

use super::kind::MediaKinds;
use super::usage::Use;
use crate::catalog::Catalog;
use crate::error::Result;
use crate::record::{Audience, Datastreams, File, Restriction, names_datastream};
use crate::source::profile::{Profile, State};
use crate::text::fits;

/// The datastream that FITS describes.
const DESCRIBED: &str = "OBJ";

/// [`Datastreams`] reads the keys that are ignored here.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct ChoiceText {
    take: Vec<Use>,
    site_makes_thumbnails_of: Option<Vec<String>>,
    #[serde(rename = "no_content")]
    _no_content: IgnoredAny,
    #[serde(rename = "made_of_pages")]
    _made_of_pages: IgnoredAny,
    #[serde(rename = "originals")]
    _originals: IgnoredAny,
    #[serde(rename = "made_from")]
    _made_from: IgnoredAny,
    uses: BTreeMap<Use, Vec<String>>,
    media_types: BTreeMap<String, String>,
    extensions: BTreeMap<String, String>,
}

pub struct Choice {
    /// `--datastream ID`, which replaces the choice by content model.
    pub named: Vec<String>,
    /// `--datastream +ID`
    pub added: Vec<String>,
    pub kinds: MediaKinds,
    take: Vec<Use>,
    site_makes_thumbnails_of: Vec<String>,
    datastreams: Datastreams,
    uses: BTreeMap<Use, Vec<String>>,
}

impl Choice {
    pub fn read(catalog: &Catalog, named: &[String]) -> Result<Self> {
        let file = catalog.file(Datastreams::FILE)?;
        let text: ChoiceText = file.parse_toml()?;
        // A copy from release 0.2 does not have this key.
        let ours = || Catalog::default().file(Datastreams::FILE)?.parse_toml::<ChoiceText>();
        let site_makes_thumbnails_of = match text.site_makes_thumbnails_of {
            Some(patterns) => patterns,
            None => ours()?.site_makes_thumbnails_of.unwrap_or_default(),
        };
        let ids = || named.iter().map(|id| id.trim());
        Ok(Self {
            named: ids().filter(|id| !id.starts_with('+')).map(str::to_owned).collect(),
            added: ids().filter_map(|id| Some(id.strip_prefix('+')?.trim().to_owned())).collect(),
            site_makes_thumbnails_of,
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
        let gives_thumbnail = |original: &Profile| {
            let media_type = original.media_type.to_ascii_lowercase();
            original.problem().is_none() && self.site_makes_thumbnails_of.iter().any(|kind| fits(kind, &media_type))
        };
        let needs_thumbnail = !originals.iter().any(|at| gives_thumbnail(profiles[*at]));
        let choose = |(at, profile): (usize, &&Profile)| {
            let is_original = originals.contains(&at);
            let listed = if is_original { Some(Use::Original) } else { self.listed_use(&profile.id) };
            let is_usual = is_original
                || listed
                    .is_some_and(|usage| self.take.contains(&usage) || (usage == Use::Thumbnail && needs_thumbnail));
            let is_named = self.named.iter().chain(&self.added).any(|pattern| names_datastream(pattern, &profile.id));
            (is_named || (is_usual && self.named.is_empty())).then(|| listed.unwrap_or_else(|| unlisted_use(profile)))
        };
        profiles.iter().enumerate().map(choose).collect()
    }

    /// True if it is something to read, see or hear, and not about the object.
    pub fn is_content(&self, profile: &Profile) -> bool {
        !matches!(self.listed_use(&profile.id).unwrap_or_else(|| unlisted_use(profile)), Use::Fits | Use::Description)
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

/// Any XML or JSON may be the record itself, with its private text.
fn unlisted_use(profile: &Profile) -> Use {
    if profile.is_xml() || profile.media_type.ends_with("json") { Use::Description } else { Use::Original }
}

/// These stay out whatever is asked for, and however an export spells them. A whole FOXML has all the others in it.
pub fn is_barred(file: &File) -> bool {
    const BARRED: [&str; 5] = ["POLICY", "AUDIT", "RELS*", "FOXML", "PREMIS"];
    file.restrictions.iter().any(|restriction| matches!(restriction, Restriction::Logins | Restriction::Deleted))
        || BARRED.iter().any(|pattern| names_datastream(pattern, &file.profile.id))
}

pub fn is_withheld(file: &File, audience: Audience) -> bool {
    is_barred(file) || !audience.may_see(&file.restrictions)
}
