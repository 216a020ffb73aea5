//! What a [snapshot](super::Snapshot) keeps of one record.

use super::duplicates::Candidate;
use crate::datastream::{Choice, is_barred};
use crate::error::Result;
use crate::record::{CutRecord, Restriction};
use crate::source::profile::Location;
use crate::text::fold;
use crate::values::{NumberedValue, each_value};
use crate::workspace::access::FileJudge;

bitflags::bitflags! {
    #[derive(Clone, Copy)]
    pub(super) struct Traits: u8 {
        const HAS_MODS = 1;
        const LACKS_TITLE = 1 << 1;
        const LACKS_RIGHTS = 1 << 2;
        const HAS_PRIVATE_TEXT = 1 << 3;
    }
}

impl Traits {
    pub fn from_record(record: &CutRecord<'_>) -> Self {
        let mut traits = Self::empty();
        traits.set(Self::HAS_PRIVATE_TEXT, record.hidden_text().is_some() || record.has_private_among(0..usize::MAX));
        let Some(top) = record.mods() else {
            traits.set(Self::LACKS_TITLE, record.parts.is_some_and(|parts| parts.description.title().is_empty()));
            return traits;
        };
        // A page goes by the rights of its book, and a collection's members state their own.
        let needs_rights = record.context.parents.is_empty() && !record.context.is_collection_object();
        traits |= Self::HAS_MODS | Self::LACKS_TITLE;
        traits.set(Self::LACKS_RIGHTS, needs_rights);
        let is_telling =
            |field: &str| field == "titleInfo" || (field.starts_with("accessCondition") && !field.contains('@'));
        each_value(top, &is_telling, &mut |value| {
            let is_about_access =
                || value.element.attribute("type").is_some_and(|kind| fold(&kind) == "restrictiononaccess");
            match value.field {
                _ if record.has_private_among(value.extent()) => {}
                "titleInfo" if !value.text.is_empty() => traits.remove(Self::LACKS_TITLE),
                "titleInfo" => {}
                _ if is_about_access() => {}
                _ => traits.remove(Self::LACKS_RIGHTS),
            }
        });
        traits
    }
}

/// A file that a package would take, were it not faulty or withheld.
#[derive(Clone)]
pub(super) struct NotedFile {
    pub datastream: String,
    pub fault: Option<String>,
    /// Why it would be withheld even if its record were public.
    pub restriction: Option<String>,
}

impl NotedFile {
    pub fn all_of(record: &Candidate, judge: &FileJudge<'_>, choice: &Choice) -> Result<Vec<Self>> {
        let files = judge.files_by_themselves(&record.object_id)?;
        let uses = choice.uses(&record.models, &Vec::from_iter(files.iter().map(|file| &file.profile)));
        let chosen = files.iter().zip(uses).filter_map(|(file, usage)| Some((file, usage?)));
        let noted = chosen.filter(|(file, _)| !is_barred(file)).map(|(file, usage)| {
            let is_sound = matches!(file.profile.location, Location::Outside(_))
                || (usage.may_be_empty() && file.profile.size == Some(0));
            let fault = if is_sound { None } else { file.profile.problem() };
            Self { datastream: file.profile.id.clone(), fault, restriction: Restriction::in_words(&file.restrictions) }
        });
        Ok(noted.filter(|file| file.fault.is_some() || file.restriction.is_some()).collect())
    }
}

#[derive(Clone)]
pub struct RecordFacts {
    pub key: i64,
    /// In the record's order.
    pub values: Box<[NumberedValue]>,
    pub(super) candidate: Candidate,
    pub(super) traits: Traits,
    pub(super) files: Vec<NotedFile>,
}

impl RecordFacts {
    pub fn id(&self) -> &str {
        &self.candidate.id
    }

    pub fn has_mods(&self) -> bool {
        self.traits.contains(Traits::HAS_MODS)
    }
}
