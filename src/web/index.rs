//! A line for each record, kept until the workspace changes, so that lists are filtered and paged at once.

use std::collections::BTreeSet;
use std::sync::Arc;

use minijinja::Value;
use minijinja::value::Serde;
use rustc_hash::FxHashSet;
use serde::Serialize;

use super::request::Request;
use crate::advice::{self, Snapshot};
use crate::error::Result;
use crate::record::{Audience, Restriction};
use crate::resource_type::Status;
use crate::table::natural_order;
use crate::text::{Search, push_new, shorten};
use crate::workspace::{Audit, Selection, Workspace};

const TITLE_CHARACTERS: usize = 1000;
const NO_MODS: &str = "no MODS";

pub struct Index {
    /// In the natural order of their ids, as in a snapshot.
    entries: Vec<RecordRow>,
    pub type_names: Value,
}

#[derive(Serialize)]
pub struct RecordRow {
    pub id: Box<str>,
    title: Box<str>,
    collection: Arc<str>,
    /// None for an object without MODS.
    #[serde(serialize_with = "status_in_words")]
    status: Option<Status>,
    /// Separated by `|`.
    types: Arc<str>,
    restriction: Option<Arc<str>>,
    needs_type: bool,
    pub suggestion: Option<Box<Suggested>>,
    #[serde(skip)]
    findings: Vec<Arc<str>>,
}

fn status_in_words<S: serde::Serializer>(status: &Option<Status>, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(status.map_or(NO_MODS, Status::name))
}

#[derive(PartialEq, Eq, Hash, Serialize)]
pub struct Suggested {
    pub r#type: Arc<str>,
    pub confidence: &'static str,
    pub evidence: Arc<str>,
}

impl RecordRow {
    /// Without a suggestion, which takes all records to make.
    pub fn new(audit: &Audit, workspace: &Workspace, texts: &mut FxHashSet<Arc<str>>) -> Self {
        let (scheme, mut findings) = (&workspace.rules.scheme, Vec::new());
        audit.findings.iter().for_each(|finding| push_new(&mut findings, shared(texts, &finding.kind)));
        Self {
            id: audit.id.as_str().into(),
            title: shorten(&audit.title, TITLE_CHARACTERS).into(),
            collection: shared(texts, audit.collection()),
            status: audit.format.map(|_| audit.typing.status(scheme)),
            types: shared(texts, &scheme.names(audit.typing.codes())),
            restriction: Restriction::in_words(&audit.restrictions).map(|reason| shared(texts, &reason)),
            needs_type: audit.needs_type(scheme),
            suggestion: None,
            findings,
        }
    }

    /// None if the workspace has no such record.
    pub fn read(id: &str, workspace: &Workspace) -> Result<Option<Self>> {
        Ok(workspace.audit(id)?.map(|audit| Self::new(&audit, workspace, &mut FxHashSet::default())))
    }
}

impl Index {
    pub fn new(workspace: &Workspace) -> Result<Self> {
        let (scheme, mut suggester) = (&workspace.rules.scheme, None);
        let (mut entries, mut texts, mut codes) = (Vec::new(), FxHashSet::default(), BTreeSet::new());
        workspace.audits(&Selection::all(Audience::Librarian), |audit| {
            let mut row = RecordRow::new(&audit, workspace, &mut texts);
            if row.needs_type && suggester.is_none() {
                suggester = Some(advice::type_suggester(workspace, Audience::Librarian)?);
            }
            row.suggestion = suggester.as_mut().and_then(|suggester| suggester.suggest(&audit)).map(|suggestion| {
                let (names, evidence) = (scheme.names(suggestion.codes), shared(&mut texts, &suggestion.evidence));
                Box::new(Suggested { r#type: shared(&mut texts, &names), confidence: suggestion.confidence, evidence })
            });
            codes.extend(audit.typing.codes());
            entries.push(row);
            Ok(())
        })?;
        entries.sort_unstable_by(|a, b| natural_order(&a.id, &b.id));
        Ok(Self {
            entries,
            type_names: Serde(BTreeSet::from_iter(codes.into_iter().map(|code| scheme.name(code)))).into(),
        })
    }

    pub fn entry(&self, id: &str) -> Option<&RecordRow> {
        self.entries.binary_search_by(|entry| natural_order(&entry.id, id)).ok().map(|at| &self.entries[at])
    }

    /// `chosen` says which records of the snapshot are in the filter's collection.
    pub fn matching(&self, filter: &Filter<'_>, snapshot: &Snapshot, chosen: &[bool]) -> Vec<&RecordRow> {
        let (search, titles) =
            (Search::new(filter.search), snapshot.values.select(|field| field == "titleInfo", |_| true));
        let all = self.entries.iter().zip(&snapshot.records).zip(chosen);
        let matching = all.filter(|((entry, record), is_chosen)| {
            let titles =
                record.values.iter().filter(|value| titles.has(value)).map(|title| snapshot.values.get(title).text);
            let others = titles.filter(|title| **title != *entry.title);
            **is_chosen && filter.admits(entry) && search.finds([&*entry.id, &entry.title].into_iter().chain(others))
        });
        matching.map(|((entry, _), _)| entry).collect()
    }
}

/// Most texts recur in thousands of records.
fn shared(texts: &mut FxHashSet<Arc<str>>, text: &str) -> Arc<str> {
    texts.get(text).cloned().unwrap_or_else(|| {
        let text = Arc::from(text);
        texts.insert(Arc::clone(&text));
        text
    })
}

#[derive(Default, Serialize)]
pub struct Filter<'a> {
    pub search: Option<&'a str>,
    pub collection: Option<&'a str>,
    /// Only the records that have it as their own collection, as the overview counts them.
    pub directly: Option<&'a str>,
    pub r#type: Option<&'a str>,
    pub status: Option<&'a str>,
    pub finding: Option<&'a str>,
    pub evidence: Option<&'a str>,
}

impl<'a> Filter<'a> {
    pub fn from_request(request: &'a Request, evidence: Option<&'a str>) -> Self {
        let [search, collection, directly, r#type, status, finding] =
            ["search", "collection", "directly", "type", "status", "finding"].map(|name| request.get(name));
        Self { search, collection, directly, r#type, status, finding, evidence }
    }

    /// The records that need a type.
    pub fn unsettled(collection: Option<&'a str>) -> Self {
        Self { collection, status: Some("needs a type"), ..Self::default() }
    }

    fn admits(&self, entry: &RecordRow) -> bool {
        let has_status = |status| match status {
            "needs a type" => entry.needs_type,
            "described" => entry.status.is_some(),
            "restricted" => entry.restriction.is_some(),
            "stated" => matches!(entry.status, Some(Status::Stated | Status::Crosswalked)),
            other => entry.status.map_or(NO_MODS, Status::name) == other,
        };
        (self.directly.is_none() || self.collection.is_none_or(|wanted| *entry.collection == *wanted))
            && self.status.is_none_or(has_status)
            && self.r#type.is_none_or(|wanted| entry.types.split('|').any(|name| name == wanted))
            && self.finding.is_none_or(|wanted| entry.findings.iter().any(|kind| **kind == *wanted))
            && self.evidence.is_none_or(|wanted| entry.suggestion.as_ref().map(|hint| &*hint.evidence) == Some(wanted))
    }
}
