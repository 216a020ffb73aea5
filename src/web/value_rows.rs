//! A value as a row of any list: how links and forms name it, its editor, and the advice on it.

use std::collections::BTreeSet;

use minijinja::context;
use minijinja::value::Serde;
use serde::Serialize;

use super::authorities::Choice;
use super::reply::{HttpError, WebResult};
use super::request::Request;
use super::server::{Server, locked};
use crate::advice::{AdviceByField, Snapshot};
use crate::authority::Authorities;
use crate::error::{Error, Result};
use crate::table::Proposal;
use crate::table::escape::as_new_value;
use crate::text::Search;
use crate::values::suggest::{authorities, kinds_of};
use crate::values::{self, Field, Inventory, Marks, Value, identity};
use crate::workspace::Workspace;

/// A search shows the others.
const MOST_CANDIDATES: usize = 5;
const LONGEST_IN_ADDRESS: usize = 500;

/// The parameters that name a value. A long one goes by its digest.
#[derive(Serialize)]
pub struct ValueReference {
    field: String,
    value: Option<String>,
    iri: Option<String>,
    digest: Option<String>,
}

impl ValueReference {
    /// `field` may have tests, and `path` has none.
    pub fn new(field: &str, path: &str, text: &str, iri: &str) -> Self {
        let is_long = text.len() + iri.len() > LONGEST_IN_ADDRESS;
        let [value, shown_iri] = [text, iri].map(|text| (!is_long && !text.is_empty()).then(|| text.to_owned()));
        Self {
            field: field.to_owned(),
            value,
            iri: shown_iri,
            digest: is_long.then(|| format!("{:x}", identity(path, text, iri))),
        }
    }
}

/// The text and the IRI that a [`ValueReference`] names.
pub fn asked_value<'a>(request: &'a Request, snapshot: &'a Snapshot) -> WebResult<(&'a str, &'a str)> {
    let Some(digest) = request.get("digest") else { return Ok((request.text("value"), request.text("iri"))) };
    let value = u64::from_str_radix(digest, 16).ok().and_then(|identity| snapshot.values.with_identity(identity));
    value.map(|value| (value.text, value.iri)).ok_or_else(|| HttpError::outdated("no record has this value any more"))
}

pub fn asked_field(request: &Request) -> WebResult<Field> {
    Ok(Field::parse(request.require("field")?).map_err(Error::input)?)
}

/// What the editor of a value is filled in with.
#[derive(Serialize)]
pub struct ValueForm {
    new_value: String,
    /// None where MODS has no place for one.
    new_iri: Option<String>,
    /// None unless it is a name.
    new_kind: Option<String>,
    new_field: String,
}

impl ValueForm {
    pub fn new(path: &str, text: &str, iri: &str) -> Self {
        let (new_iri, new_kind) = (
            (values::takes_iri(path) || !iri.is_empty()).then(|| iri.to_owned()),
            values::holds_names(path).then(String::new),
        );
        Self { new_value: as_new_value(&[text]), new_iri, new_kind, new_field: String::new() }
    }

    fn with_proposal(self, proposal: &Proposal) -> Self {
        let [new_value, new_iri, new_kind, new_field] =
            proposal.cells().map(|cell| (!cell.is_empty()).then(|| cell.to_owned()));
        Self {
            new_value: new_value.unwrap_or(self.new_value),
            new_iri: new_iri.or(self.new_iri),
            new_kind: new_kind.or(self.new_kind),
            new_field: new_field.unwrap_or_default(),
        }
    }
}

/// Those that a value can be added to or moved to.
pub fn field_names() -> minijinja::Value {
    values::schema_fields().into_iter().collect()
}

#[derive(Clone, Copy)]
pub struct ListedValue<'a> {
    /// With its tests.
    pub field: &'a str,
    pub path: &'a str,
    pub value: &'a Value,
}

impl<'a> ListedValue<'a> {
    pub fn all_of(inventory: &'a Inventory) -> impl Iterator<Item = Self> {
        inventory
            .fields()
            .into_iter()
            .flat_map(|(path, values)| values.iter().map(move |value| Self { field: path, path, value }))
    }

    pub fn identity(&self) -> u64 {
        identity(self.path, &self.value.text, &self.value.iri)
    }

    pub fn is_found_by(&self, search: &Search) -> bool {
        search.finds([&*self.value.text, &self.value.iri])
    }

    pub fn suggestion<'s>(&self, advice: &'s AdviceByField) -> Option<&'s Proposal> {
        advice.get(self.path)?.suggestions.get(&self.identity())
    }
}

#[derive(Serialize)]
struct ValueRow<'a> {
    path: &'a str,
    text: &'a str,
    iri: &'a str,
    reference: ValueReference,
    records: u64,
    is_private: bool,
    is_unread_date: bool,
    form: ValueForm,
    suggestion: Option<&'a Proposal>,
    /// The editor as the suggestion would fill it in.
    suggested_form: Option<ValueForm>,
    /// What a rejection of it keeps.
    target: Option<String>,
    doubt: Option<&'a Proposal>,
    /// True if the authorities can be searched for it.
    is_linkable: bool,
    candidates: Vec<Choice>,
}

impl Server {
    pub fn advice_on(&self, workspace: &Workspace, paths: &[&str]) -> Result<AdviceByField> {
        let snapshot = self.snapshot(workspace)?;
        locked(&self.advice).of_fields(workspace, &snapshot, paths)
    }
}

/// What the macro `value_table` shows.
pub fn table(server: &Server, workspace: &Workspace, listed: &[ListedValue<'_>]) -> Result<minijinja::Value> {
    let advice =
        server.advice_on(workspace, &Vec::from_iter(BTreeSet::from_iter(listed.iter().map(|listed| listed.path))))?;
    let loaded = Authorities::open(workspace.folder())?;
    let row = |listed: &ListedValue<'_>| {
        let (ListedValue { field, path, value }, suggestion) = (*listed, listed.suggestion(&advice));
        let doubt = advice.get(path).and_then(|advice| advice.doubts.get(&listed.identity()));
        let candidates =
            if suggestion.or(doubt).is_some() { authorities::candidates(&loaded, path, value)? } else { Vec::new() };
        let form = || ValueForm::new(path, &value.text, &value.iri);
        Ok(minijinja::Value::from(Serde(ValueRow {
            path,
            text: &value.text,
            iri: &value.iri,
            reference: ValueReference::new(field, path, &value.text, &value.iri),
            records: value.records,
            is_private: value.marks.has(Marks::PRIVATE),
            is_unread_date: value.marks.has(Marks::UNREAD_DATE),
            form: form(),
            suggestion,
            suggested_form: suggestion.map(|suggestion| form().with_proposal(suggestion)),
            target: suggestion.map(Proposal::target),
            doubt,
            is_linkable: !loaded.is_empty() && kinds_of(path).is_some(),
            candidates: candidates
                .iter()
                .take(MOST_CANDIDATES)
                .map(|entry| Choice::from_entry(entry, path, &value.text))
                .collect(),
        })))
    };
    Ok(context! { rows => listed.iter().map(row).collect::<Result<minijinja::Value>>()?, field_names => field_names() })
}
