//! A line for each record, kept until the workspace changes, so that lists are filtered and paged at once.

use std::collections::BTreeSet;
use std::sync::{Arc, OnceLock};

use minijinja::Value;
use minijinja::value::Serde;
use rustc_hash::FxHashSet;
use serde::Serialize;

use super::request::Request;
use crate::advice;
use crate::error::Result;
use crate::record::{Audience, Restriction};
use crate::report::{Overview, Scope};
use crate::resource_type::Status;
use crate::table::natural_order;
use crate::text::{push_new, shorten};
use crate::workspace::{Selection, Workspace};

const TITLE_CHARACTERS: usize = 1000;
const NO_MODS: &str = "no MODS";

/// Differs once the workspace has changed, or an embargo has ended.
pub fn state_of(workspace: &Workspace) -> Result<String> {
    Ok(format!("{} {}", workspace.revision()?, workspace.verdicts()?.expiry()))
}

pub struct Index {
    /// In the natural order of their ids.
    entries: Vec<RecordRow>,
    /// Counted when it is first shown, and not after each of a run of fixes.
    overview: OnceLock<Result<Overview>>,
    pub collections: Value,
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

impl Index {
    pub fn new(workspace: &Workspace) -> Result<Self> {
        let scheme = &workspace.rules.scheme;
        let mut suggester = advice::type_suggester(workspace, Audience::Librarian)?;
        let (mut entries, mut collections, mut codes) = (Vec::new(), FxHashSet::default(), BTreeSet::new());
        let mut texts = FxHashSet::default();
        workspace.audits(&Selection::all(Audience::Librarian), |audit| {
            let mut findings = Vec::new();
            audit.findings.iter().for_each(|finding| push_new(&mut findings, shared(&mut texts, &finding.kind)));
            codes.extend(audit.typing.codes());
            let restriction = Restriction::in_words(&audit.restrictions);
            let suggestion = suggester.suggest(&audit).map(|suggestion| Suggested {
                r#type: shared(&mut texts, &scheme.names(suggestion.codes)),
                confidence: suggestion.confidence,
                evidence: shared(&mut texts, &suggestion.evidence),
            });
            entries.push(RecordRow {
                id: audit.id.as_str().into(),
                title: shorten(&audit.title, TITLE_CHARACTERS).into(),
                collection: shared(&mut collections, audit.collection()),
                status: audit.format.map(|_| audit.typing.status(scheme)),
                types: shared(&mut texts, &scheme.names(audit.typing.codes())),
                restriction: restriction.map(|reason| shared(&mut texts, &reason)),
                needs_type: audit.needs_type(scheme),
                suggestion: suggestion.map(Box::new),
                findings,
            });
            Ok(())
        })?;
        entries.sort_unstable_by(|a, b| natural_order(&a.id, &b.id));
        let mut collections = Vec::from_iter(collections);
        collections.sort_unstable_by(|a, b| natural_order(a, b));
        let type_names = Serde(BTreeSet::from_iter(codes.into_iter().map(|code| scheme.name(code)))).into();
        Ok(Self { entries, overview: OnceLock::new(), collections: Serde(collections).into(), type_names })
    }

    pub fn overview(&self, workspace: &Workspace) -> Result<&Overview> {
        self.overview.get_or_init(|| Overview::count(&Scope::whole(workspace))).as_ref().map_err(Clone::clone)
    }

    pub fn entry(&self, id: &str) -> Option<&RecordRow> {
        self.entries.binary_search_by(|entry| natural_order(&entry.id, id)).ok().map(|at| &self.entries[at])
    }

    pub fn matching(&self, filter: &Filter<'_>) -> Vec<&RecordRow> {
        let words: Vec<_> = filter.search.unwrap_or_default().split_whitespace().map(str::to_lowercase).collect();
        let has_words = |entry: &RecordRow| {
            let text = format!("{} {}", entry.id, entry.title).to_lowercase();
            words.iter().all(|word| text.contains(word))
        };
        self.entries.iter().filter(|entry| filter.admits(entry) && (words.is_empty() || has_words(entry))).collect()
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
    pub r#type: Option<&'a str>,
    pub status: Option<&'a str>,
    pub finding: Option<&'a str>,
    pub evidence: Option<&'a str>,
}

impl<'a> Filter<'a> {
    pub fn from_request(request: &'a Request, evidence: Option<&'a str>) -> Self {
        let [search, collection, r#type, status, finding] =
            ["search", "collection", "type", "status", "finding"].map(|name| request.get(name));
        Self { search, collection, r#type, status, finding, evidence }
    }

    /// The records that need a type.
    pub fn unsettled(collection: Option<&'a str>) -> Self {
        Self { collection, status: Some("needs a type"), ..Self::default() }
    }

    fn admits(&self, entry: &RecordRow) -> bool {
        let has_status = |status| match status {
            "needs a type" => entry.needs_type,
            "restricted" => entry.restriction.is_some(),
            "stated" => matches!(entry.status, Some(Status::Stated | Status::Crosswalked)),
            other => entry.status.map_or(NO_MODS, Status::name) == other,
        };
        self.collection.is_none_or(|wanted| *entry.collection == *wanted)
            && self.status.is_none_or(has_status)
            && self.r#type.is_none_or(|wanted| entry.types.split('|').any(|name| name == wanted))
            && self.finding.is_none_or(|wanted| entry.findings.iter().any(|kind| **kind == *wanted))
            && self.evidence.is_none_or(|wanted| entry.suggestion.as_ref().map(|hint| &*hint.evidence) == Some(wanted))
    }
}
