//! What `datastreams.toml` says of an object's original, and so of what is made from a withheld one.

use std::collections::BTreeMap;

use serde::Deserialize;

use super::{AccessEvidence, File, Restriction};
use crate::catalog::Catalog;
use crate::error::{Error, Result};
use crate::source::profile::{Profile, State, may_hold_mods};
use crate::text::{TextFile, fits};

const ANY: &str = "*";
/// In `[made_from]`, it stands for an object's pages and parts.
const PARTS: &str = "(parts)";

/// The keys that only a package needs are checked there.
#[derive(Default, Deserialize)]
#[serde(default)]
struct DatastreamsText {
    no_content: Vec<String>,
    made_of_pages: Option<Vec<String>>,
    originals: toml::Table,
    made_from: Option<BTreeMap<String, Vec<String>>>,
    uses: BTreeMap<String, Vec<String>>,
}

pub struct Datastreams {
    no_content: Vec<String>,
    made_of_pages: Vec<String>,
    /// By content model, in the file's order.
    originals: Vec<(String, Vec<String>)>,
    made_from: BTreeMap<String, Vec<String>>,
    uses: BTreeMap<String, Vec<String>>,
}

/// Ignores case, since sites differ in how they capitalise datastream ids.
pub fn names_datastream(pattern: &str, id: &str) -> bool {
    pattern.eq_ignore_ascii_case(id) || (pattern.contains('*') && fits(&pattern.to_lowercase(), &id.to_lowercase()))
}

fn is_listed(patterns: &[String], id: &str) -> bool {
    patterns.iter().any(|pattern| names_datastream(pattern, id))
}

impl Datastreams {
    pub const FILE: &str = "mappings/platforms/datastreams.toml";

    pub fn read(catalog: &Catalog) -> Result<Self> {
        let file = catalog.file(Self::FILE)?;
        let mut text: DatastreamsText = file.parse_toml()?;
        // A copy from release 0.2 has neither.
        if text.made_from.is_none() || text.made_of_pages.is_none() {
            let ours: DatastreamsText = Catalog::default().file(Self::FILE)?.parse_toml()?;
            text.made_from = text.made_from.or(ours.made_from);
            text.made_of_pages = text.made_of_pages.or(ours.made_of_pages);
        }
        Ok(Self {
            no_content: text.no_content,
            made_of_pages: text.made_of_pages.unwrap_or_default(),
            originals: text.originals.into_iter().map(|entry| list_of_ids(entry, &file)).collect::<Result<_>>()?,
            made_from: text.made_from.unwrap_or_default(),
            uses: text.uses,
        })
    }

    fn entry(&self, models: &[String]) -> Option<&(String, Vec<String>)> {
        let fits_object = |pattern: &str| pattern == ANY || models.iter().any(|model| names_datastream(pattern, model));
        self.originals.iter().find(|(pattern, _)| fits_object(pattern))
    }

    /// The places of an object's originals among its datastreams. There are several only where its model is unknown.
    pub fn originals(&self, models: &[String], profiles: &[&Profile]) -> Vec<usize> {
        let Some((model, ids)) = self.entry(models) else { return Vec::new() };
        let present = || (0..profiles.len()).filter(|at| profiles[*at].state != State::Deleted);
        match ids.iter().find_map(|pattern| present().find(|at| names_datastream(pattern, &profiles[*at].id))) {
            Some(original) => vec![original],
            None if model == ANY => present().filter(|at| self.may_be_content(profiles[*at])).collect(),
            None => Vec::new(),
        }
    }

    fn may_be_content(&self, profile: &Profile) -> bool {
        let mut lists = self.uses.values().chain([&self.no_content]);
        !profile.is_xml() && !lists.any(|patterns| is_listed(patterns, &profile.id))
    }

    /// A cataloguer wrote it, so it shows nothing of the original.
    fn is_description(&self, id: &str, evidence: &AccessEvidence) -> bool {
        self.uses.get("description").into_iter().chain([&self.no_content]).any(|patterns| is_listed(patterns, id))
            || may_hold_mods(id)
            || evidence.description.iter().any(|(described, _)| described == id)
    }

    /// The closed datastream from which all of the object's other files may have been made.
    fn closed_original<'a>(&self, files: &[File], closed: &[&'a str], evidence: &AccessEvidence) -> Option<&'a str> {
        let models = evidence.models.as_deref().unwrap_or_default();
        let profiles = Vec::from_iter(files.iter().map(|file| &file.profile));
        let originals = Vec::from_iter(self.originals(models, &profiles).iter().map(|at| profiles[*at].id.as_str()));
        let ids = self.entry(models).map_or(&[][..], |(_, ids)| ids);
        // The original counts even where an export left it out.
        let is_better = |pattern: &&String| !originals.iter().any(|original| names_datastream(pattern, original));
        let is_original = |id: &&&str| {
            originals.contains(id)
                || ids.iter().take_while(is_better).any(|pattern| names_datastream(pattern, id))
                || (originals.is_empty() && self.originals.iter().any(|(_, of_any_model)| is_listed(of_any_model, id)))
        };
        closed.iter().find(is_original).copied()
    }

    /// The ids of the files that may show an object's pages or parts, or were made from a file that does.
    fn made_from_parts(&self, files: &[File], evidence: &AccessEvidence) -> Vec<String> {
        let of_parts = self.made_from.get(PARTS).map_or(&[][..], Vec::as_slice);
        let profiles = Vec::from_iter(files.iter().map(|file| &file.profile));
        let models = evidence.models.as_deref().unwrap_or_default();
        let is_all_of_parts = models.iter().any(|model| is_listed(&self.made_of_pages, model))
            || self.originals(models, &profiles).iter().all(|at| is_listed(of_parts, &profiles[*at].id));
        let ids = || files.iter().map(|file| file.profile.id.as_str());
        let shows_parts = |id: &str| {
            is_all_of_parts
                || is_listed(of_parts, id)
                || ids().any(|source| is_listed(of_parts, source) && self.is_made_from(id, source))
        };
        ids().filter(|id| shows_parts(id) && !self.is_description(id, evidence)).map(str::to_owned).collect()
    }

    fn is_made_from(&self, id: &str, source: &str) -> bool {
        self.made_from.iter().any(|(pattern, made)| names_datastream(pattern, source) && is_listed(made, id))
    }

    /// For an object with an excluded page or part. It marks files that are withheld already too, since a flag may
    /// lift their other restrictions.
    pub fn exclude_made_from_parts(&self, files: &mut [File], evidence: &AccessEvidence) {
        let of_parts = self.made_from_parts(files, evidence);
        for file in files.iter_mut().filter(|file| of_parts.contains(&file.profile.id)) {
            if !matches!(
                file.restrictions[..],
                [Restriction::Excluded(..) | Restriction::Deleted | Restriction::Logins, ..]
            ) {
                file.restrictions.push(Restriction::FromExcludedPart);
            }
        }
    }

    /// Withholds each file that may have been made from a withheld one, or from a withheld page or part.
    pub fn withhold_derived(&self, files: &mut [File], evidence: &AccessEvidence, has_withheld_part: bool) {
        let is_absent = |id: &str| files.iter().all(|file| file.profile.id != id);
        let absent = evidence.of_files.iter().filter(|(id, restriction)| restriction.holds() && is_absent(id));
        let present = files.iter().filter(|file| file.is_closed()).map(|file| file.profile.id.as_str());
        let closed = Vec::from_iter(present.chain(absent.map(|(id, _)| id.as_str())));
        if closed.is_empty() && !has_withheld_part {
            return;
        }
        let of_parts = if has_withheld_part { self.made_from_parts(files, evidence) } else { Vec::new() };
        let original = self.closed_original(files, &closed, evidence);
        let source_of = |id: &str| {
            let part = of_parts.iter().any(|made| made == id).then_some("a page or part");
            original.or_else(|| closed.iter().copied().find(|source| self.is_made_from(id, source))).or(part)
        };
        let is_open = |file: &File| !file.is_withheld() && !self.is_description(&file.profile.id, evidence);
        let sources = files.iter().map(|file| is_open(file).then(|| source_of(&file.profile.id))?.map(str::to_owned));
        for (source, file) in Vec::from_iter(sources).into_iter().zip(files) {
            file.restrictions.extend(source.map(Restriction::Derived));
        }
    }
}

fn list_of_ids((model, ids): (String, toml::Value), file: &TextFile) -> Result<(String, Vec<String>)> {
    match ids.try_into() {
        Ok(ids) => Ok((model, ids)),
        Err(_) => Err(Error::input(format!("the originals of \"{model}\" are no list of datastream ids"))
            .in_file(&file.name)
            .with_help("for example: \"islandora:sp_pdf\" = [\"OBJ\"]")),
    }
}
