//! Finds the records that may be of one thing. It only ever reports them: equal content never joins two records.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::{FxHashMap, FxHashSet};
use serde::Deserialize;

use super::equal_files::{self, OriginalFile, shared};
use crate::error::Result;
use crate::mods::{self, title};
use crate::record::{Audience, CutRecord, Restriction, Verdicts, object_id};
use crate::table::natural_order;
use crate::text::{fold, listed, shorten};
use crate::workspace::{Selection, Workspace};
use crate::xml::Element;

const TABLE: &str = "mappings/tables/duplicates.toml";
/// A local identifier that more records share is a collection's or a box's.
const MOST_SHARING: usize = 10;
/// Fewer identifiers of a type do not show whether it is meant to be unique.
const FEWEST_TO_JUDGE: usize = 20;

pub struct Duplicate {
    /// From 1, in the order of the groups' first ids.
    pub group: u64,
    pub evidence: String,
}

#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Signs {
    unique_identifiers: Vec<String>,
    shared_identifiers: Vec<String>,
    plain_title_words: FxHashSet<String>,
}

#[derive(Clone, Default)]
pub(super) struct Candidate {
    pub id: String,
    pub object_id: String,
    pub parents: Vec<String>,
    pub models: Vec<String>,
    /// The type in folded form, and the text.
    identifiers: Vec<(String, String)>,
    /// The digest of its title, dates and names.
    description: Option<u128>,
}

impl Signs {
    /// With the types of identifier in folded form.
    pub fn load(workspace: &Workspace) -> Result<Self> {
        let mut signs: Self = workspace.catalog.file(TABLE)?.parse_toml()?;
        signs.unique_identifiers.iter_mut().chain(&mut signs.shared_identifiers).for_each(|kind| *kind = fold(kind));
        Ok(signs)
    }

    pub fn candidate(&self, record: &CutRecord<'_>) -> Candidate {
        let (context, top) = (record.context, record.mods());
        let identifier = |element: Element<'_>| {
            let (kind, text) = (fold(&element.attribute("type").unwrap_or_default()), element.text());
            let is_shared = self.shared_identifiers.contains(&kind);
            let counts = !is_shared && element.attribute("invalid").is_none() && text.contains(char::is_numeric);
            counts.then(|| (kind, text.into_owned()))
        };
        let mut identifiers =
            Vec::from_iter(top.into_iter().flat_map(|top| top.all("identifier")).filter_map(identifier));
        identifiers.sort_unstable();
        identifiers.dedup();
        let parents = Vec::from_iter(context.parents.iter().map(|parent| parent.id.clone()));
        // The pages of a book often repeat its description.
        let description = top.filter(|_| parents.is_empty()).and_then(|top| self.description(top));
        Candidate {
            id: context.id.clone(),
            object_id: context.object_id().to_owned(),
            parents,
            models: context.models.clone(),
            identifiers,
            description,
        }
    }

    fn description(&self, top: Element<'_>) -> Option<u128> {
        let title = title::heading(title::main(top)?)?.text.to_lowercase();
        let is_number =
            |word: &str| word.starts_with(char::is_numeric) || word.chars().all(|letter| "ivxl".contains(letter));
        let is_plain =
            |word: &str| is_number(word) || self.plain_title_words.contains(word.trim_end_matches(char::is_numeric));
        let is_date = |element: &Element<'_>| {
            matches!(element.name(), "dateIssued" | "dateCreated" | "dateOther" | "copyrightDate")
        };
        let dates = top.all("originInfo").flat_map(Element::children).filter(is_date).map(|date| fold(&date.text()));
        let names = top.all("name").filter_map(mods::heading).map(|name| fold(&name.text));
        let mut facts = BTreeSet::from_iter(dates.chain(names));
        facts.remove("");
        if facts.is_empty() || title.split(|letter: char| !letter.is_alphanumeric()).all(is_plain) {
            return None;
        }
        // Volumes and issues differ only in these.
        let parts = top.all("part").chain(top.all("relatedItem").flat_map(|item| item.all("part")));
        facts.extend(
            parts.chain(top.all("originInfo").flat_map(|origin| origin.all("edition"))).map(|part| fold(&part.text())),
        );
        Some(xxhash_rust::xxh3::xxh3_128(facts.iter().fold(fold(&title), |all, fact| all + "\0" + fact).as_bytes()))
    }
}

/// Some records by their places, and what they share.
pub(super) type Sharing = (Vec<usize>, String);

/// By id.
pub fn duplicates(workspace: &Workspace, audience: Audience) -> Result<FxHashMap<String, Duplicate>> {
    let (signs, mut records) = (Signs::load(workspace)?, Vec::new());
    workspace.records(&Selection::all(audience), &|record| signs.candidate(record), &mut |record| {
        records.push(record);
        Ok(())
    })?;
    records.sort_unstable_by(|a, b| natural_order(&a.id, &b.id));
    let records = Vec::from_iter(&records);
    Ok(among(&records, by_file(workspace, &records, audience)?, &signs, &*workspace.verdicts()?))
}

/// `records` are in the natural order of their ids. Excluded ones are settled, and left out.
pub(super) fn among(
    records: &[&Candidate],
    mut sharings: Vec<Sharing>,
    signs: &Signs,
    verdicts: &Verdicts,
) -> FxHashMap<String, Duplicate> {
    let is_open =
        |record: &&Candidate| Restriction::exclusion(verdicts.of_record(&record.id, &record.object_id)).is_none();
    let is_open = Vec::from_iter(records.iter().map(is_open));
    for (places, _) in &mut sharings {
        places.retain(|at| is_open[*at]);
        // A compound object often has the file of its first part, and two records of one object have all its files.
        let (parents, mut objects) =
            (FxHashSet::from_iter(places.iter().flat_map(|at| &records[*at].parents)), FxHashSet::default());
        places.retain(|at| !parents.contains(&records[*at].object_id) && objects.insert(&records[*at].object_id));
    }
    let open = Vec::from_iter((0..records.len()).filter(|at| is_open[*at]));
    let described = shared(open.iter().filter_map(|at| Some((records[*at].description?, *at))));
    sharings.extend(by_identifier(records, &open, signs));
    sharings.extend(described.into_values().map(|places| (places, "title, date and names".to_owned())));
    grouped(records, sharings)
}

pub(super) fn by_file(workspace: &Workspace, records: &[&Candidate], audience: Audience) -> Result<Vec<Sharing>> {
    let (judge, mut files) = (workspace.file_judge()?, Vec::new());
    let has_files = workspace.has_files()?;
    for (at, record) in records.iter().enumerate().filter(|_| has_files) {
        let originals = judge.originals(&record.id, &record.object_id, &record.models)?.into_iter();
        files.extend(originals.filter(|file| audience.may_see(&file.restrictions)).map(|file| OriginalFile {
            record: at,
            object_id: &record.object_id,
            profile: file.profile,
        }));
    }
    equal_files::find(&files)
}

/// Fails where [`by_file`] would, and reads no XML for that.
pub(super) fn expect_comparable_files(workspace: &Workspace, audience: Audience) -> Result<()> {
    if !workspace.has_files()? {
        return Ok(());
    }
    let mut records = Vec::new();
    workspace.audits(&Selection::all(audience), |audit| {
        let object_id = object_id(&audit.id, audit.native_id()).to_owned();
        records.push(Candidate { id: audit.id, object_id, models: audit.models, ..Candidate::default() });
        Ok(())
    })?;
    records.sort_unstable_by(|a, b| natural_order(&a.id, &b.id));
    by_file(workspace, &Vec::from_iter(&records), audience).map(drop)
}

fn by_identifier(records: &[&Candidate], open: &[usize], signs: &Signs) -> Vec<Sharing> {
    let all = || open.iter().flat_map(|at| records[*at].identifiers.iter().map(move |identifier| (identifier, *at)));
    let mut shared = shared(all());
    // Pages and parts often carry the identifiers of their whole.
    let whole = |at: &usize| records[*at].parents.first().unwrap_or(&records[*at].object_id);
    let is_in_one_whole = |places: &[usize]| {
        places.iter().any(|at| !records[*at].parents.is_empty())
            && places.iter().all(|at| whole(at) == whole(&places[0]))
    };
    let mut counts = FxHashMap::<&str, (usize, usize)>::default();
    all().for_each(|(identifier, _)| {
        let (count, repeated) = counts.entry(&identifier.0).or_default();
        (*count, *repeated) = (*count + 1, *repeated + usize::from(shared.contains_key(identifier)));
    });
    shared.retain(|(kind, _), places| {
        let (count, repeated) = counts[kind.as_str()];
        let is_mostly_unique = places.len() <= MOST_SHARING && (count < FEWEST_TO_JUDGE || 2 * repeated <= count);
        !is_in_one_whole(places) && (is_mostly_unique || signs.unique_identifiers.contains(kind))
    });
    let words = |kind: &str, text: &str| {
        format!("the {kind}{}identifier {}", if kind.is_empty() { "" } else { " " }, shorten(text, 100))
    };
    shared.into_iter().map(|((kind, text), places)| (places, words(kind, text))).collect()
}

/// Records that share anything, even by way of a third, are one group.
fn grouped(records: &[&Candidate], sharings: Vec<Sharing>) -> FxHashMap<String, Duplicate> {
    let (mut leaders, mut evidence) = (Vec::from_iter(0..records.len()), BTreeMap::<usize, BTreeSet<String>>::new());
    let leader = |leaders: &mut Vec<usize>, mut at: usize| {
        while leaders[at] != at {
            (leaders[at], at) = (leaders[leaders[at]], leaders[at]);
        }
        at
    };
    for (places, what) in sharings.into_iter().filter(|(places, _)| places.len() > 1) {
        for at in &places {
            let (one, other) = (leader(&mut leaders, places[0]), leader(&mut leaders, *at));
            leaders[one.max(other)] = one.min(other);
            evidence.entry(*at).or_default().insert(what.clone());
        }
    }
    let mut numbers = FxHashMap::default();
    let duplicate = |(at, shared): (usize, BTreeSet<String>)| {
        let next = numbers.len() as u64 + 1;
        let group = *numbers.entry(leader(&mut leaders, at)).or_insert(next);
        (records[at].id.clone(), Duplicate { group, evidence: format!("shares {}", listed(&Vec::from_iter(shared))) })
    };
    evidence.into_iter().map(duplicate).collect()
}
