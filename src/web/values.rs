//! From the fields to one field's values, and from a value to its records. Each can be mended on the spot.

use std::sync::Arc;

use minijinja::context;
use minijinja::value::Serde;
use serde::Serialize;

use super::authorities::Choice;
use super::fixes::{conclude, outdated};
use super::page::paged;
use super::reply::{HttpError, Reply, WebResult};
use super::request::Request;
use super::server::{Advised, Server};
use crate::advice;
use crate::authority::Authorities;
use crate::error::{Error, ErrorKind, Result};
use crate::fix::{NewFix, RuleLines, makes_public};
use crate::record::Audience;
use crate::table::escape::{REMOVE, as_new_value, as_value};
use crate::table::{Confidence, Proposal, natural_order};
use crate::text::{counted, fold, shorten};
use crate::values::suggest::{authorities, kinds_of};
use crate::values::{Field, Marks, RuleCells, ValueRule, identity, normal_field, takes_iri};
use crate::workspace::{Selection, Workspace};

/// A search shows the others.
const MOST_CANDIDATES: usize = 5;

#[derive(Serialize)]
struct ValueRow<'a> {
    field: &'a str,
    value: &'a str,
    /// The value as `new_value` must have it to stay as it is.
    cell: String,
    /// And as `value` must have it.
    sought: std::borrow::Cow<'a, str>,
    iri: &'a str,
    records: u64,
    is_private: bool,
    takes_iri: bool,
    suggestion: Option<&'a Proposal>,
    /// What a rejection of it keeps.
    target: Option<String>,
    doubt: Option<&'a Proposal>,
    /// True if the authorities can be searched for it.
    is_linkable: bool,
    candidates: Vec<Choice>,
}

fn selection(workspace: &Workspace, request: &Request) -> Result<Selection> {
    let selection = Selection::of_collection(Audience::Librarian, request.get("collection"));
    workspace.count_withheld(&selection).map(|_| selection)
}

impl Server {
    fn advised(&self, workspace: &Workspace, request: &Request, field: Option<&str>) -> Result<Arc<Advised>> {
        self.caches.values.get_or_make(workspace, [field, request.get("collection")], || {
            let survey = advice::survey(
                workspace,
                &selection(workspace, request)?,
                field.map(Field::parse).transpose().map_err(Error::input)?.as_ref(),
                advice::SurveyFor::Advice,
                &mut |_, _| (),
            )?;
            let mut suggestions = survey.suggestions(workspace)?;
            for (key, link) in survey.links(workspace, &[])? {
                let is_better =
                    |old: &Proposal| link.confidence == Confidence::High || link.confidence > old.confidence;
                if suggestions.get(&key).is_none_or(is_better) {
                    suggestions.insert(key, link);
                }
            }
            Ok(Advised { suggestions, doubts: survey.doubts(workspace)?, survey })
        })
    }
}

type FieldValue<'a> = (&'a str, &'a crate::values::Value);

impl Advised {
    fn rows<'a>(&'a self, workspace: &Workspace, entries: &[FieldValue<'a>]) -> Result<Vec<ValueRow<'a>>> {
        let loaded = Authorities::open(workspace.folder())?;
        let row = |(field, value): FieldValue<'a>| {
            let key = identity(field, &value.text, &value.iri);
            let (suggestion, doubt) = (self.suggestions.get(&key), self.doubts.get(&key));
            let is_advised = suggestion.is_some() || doubt.is_some();
            let candidates = if is_advised { authorities::candidates(&loaded, field, value)? } else { Vec::new() };
            let candidates = candidates.iter().take(MOST_CANDIDATES);
            Ok(ValueRow {
                field,
                value: &value.text,
                cell: as_new_value(&[&value.text]),
                sought: as_value(&value.text),
                iri: &value.iri,
                records: value.records,
                is_private: value.marks.has(Marks::PRIVATE),
                takes_iri: takes_iri(field),
                suggestion,
                target: suggestion.map(Proposal::target),
                doubt,
                is_linkable: !loaded.is_empty() && kinds_of(field).is_some(),
                candidates: candidates.map(|entry| Choice::from_entry(entry, field, &value.text)).collect(),
            })
        };
        entries.iter().copied().map(row).collect()
    }

    /// The surest first, and among those the commonest.
    fn suggested(&self, least: Confidence) -> Vec<(FieldValue<'_>, &Proposal)> {
        let proposal = |(field, value): FieldValue<'_>| self.suggestions.get(&identity(field, &value.text, &value.iri));
        let mut suggested = Vec::from_iter(self.survey.values().filter_map(|entry| Some((entry, proposal(entry)?))));
        suggested.retain(|(_, proposal)| proposal.confidence >= least);
        suggested.sort_by_key(|((_, value), proposal)| std::cmp::Reverse((proposal.confidence, value.records)));
        suggested
    }
}

pub fn fields(server: &Server, request: &Request) -> WebResult {
    let (workspace, collection) = (server.site.open()?, request.get("collection"));
    let counts = server.caches.fields.get_or_make(&workspace, [None, collection], || {
        advice::field_counts(&workspace, &selection(&workspace, request)?)
    })?;
    let search = request.get("search").unwrap_or_default().to_lowercase();
    let matching: Vec<_> = counts.iter().filter(|count| count.field.to_lowercase().contains(search.trim())).collect();
    let ((fields, page), collections) = (paged(&matching, request), server.index(&workspace)?.collections.clone());
    let variables =
        context! { fields => Serde(fields), page, search => request.get("search"), collection, collections };
    server.page("fields.html", request, &workspace, variables)
}

pub fn list(server: &Server, request: &Request) -> WebResult {
    let (workspace, field) = (server.site.open()?, normal_field(request.require("field")?));
    let advised = server.advised(&workspace, request, Some(&field))?;
    let words: Vec<_> = request.get("search").unwrap_or_default().split_whitespace().map(fold).collect();
    let has_words = |(_, value): &FieldValue<'_>| {
        let text = fold(&value.text) + &fold(&value.iri);
        words.iter().all(|word| text.contains(word))
    };
    let mut matching: Vec<_> = advised.survey.values().filter(|entry| words.is_empty() || has_words(entry)).collect();
    if request.get("order") == Some("value") {
        matching.sort_by(|(_, a), (_, b)| natural_order(&a.text, &b.text));
    }
    let (shown, page) = paged(&matching, request);
    let variables = context! {
        field,
        rows => Serde(advised.rows(&workspace, shown)?),
        page,
        suggested => advised.suggested(Confidence::Low).len(),
        search => request.get("search"),
        order => request.get("order"),
        collection => request.get("collection"),
        collections => server.index(&workspace)?.collections.clone(),
    };
    server.page("values.html", request, &workspace, variables)
}

pub fn one(server: &Server, request: &Request) -> WebResult {
    let (workspace, field) = (server.site.open()?, normal_field(request.require("field")?));
    let [value, iri] = ["value", "iri"].map(|name| request.get(name).unwrap_or_default());
    let (key, index, mut records) = (identity(&field, value, iri), server.index(&workspace)?, Vec::new());
    advice::record_values(
        &workspace,
        &selection(&workspace, request)?,
        &|name| name == field,
        None,
        &mut |id, values| {
            records.extend(values.identities().any(|identity| identity == key).then(|| index.entry(&id)).flatten());
        },
    )?;
    records.sort_by(|a, b| natural_order(&a.id, &b.id));
    let (records, page) = paged(&records, request);
    let variables =
        context! { field, value, iri, records => Serde(records), page, collection => request.get("collection") };
    server.page("value.html", request, &workspace, variables)
}

fn least_confidence(request: &Request) -> WebResult<Confidence> {
    let Some(name) = request.get("confidence") else { return Ok(Confidence::Low) };
    let known = Confidence::ALL.into_iter().find(|confidence| confidence.name() == name);
    known.ok_or_else(|| HttpError::new(400, "`confidence` is high, medium or low"))
}

pub fn suggestions(server: &Server, request: &Request) -> WebResult {
    let (workspace, field) = (server.site.open()?, request.get("field").map(normal_field));
    let advised = server.advised(&workspace, request, field.as_deref())?;
    let all = advised.suggested(Confidence::Low);
    let at_least = |least: Confidence| {
        (least.name(), all.iter().filter(|(_, proposal)| proposal.confidence >= least && !proposal.is_idle()).count())
    };
    let mut rejected = workspace.rejections()?;
    rejected.retain(|[name, ..]| field.as_ref().is_none_or(|field| field == name));
    let (shown, page) = paged(&all, request);
    let shown: Vec<_> = shown.iter().map(|(entry, _)| *entry).collect();
    let variables = context! {
        field,
        rows => Serde(advised.rows(&workspace, &shown)?),
        page,
        counts => Serde(Confidence::ALL.map(at_least)),
        rejected => Serde(rejected),
        collection => request.get("collection"),
        collections => server.index(&workspace)?.collections.clone(),
    };
    server.page("value-suggestions.html", request, &workspace, variables)
}

/// Changes one value, as the librarian typed it or as it was suggested.
pub fn edit(server: &Server, request: &Request) -> WebResult {
    let [value, iri, collection, new_value, mut new_iri, new_kind, new_field] =
        ["value", "iri", "collection", "new_value", "new_iri", "new_kind", "new_field"]
            .map(|name| request.get(name).unwrap_or_default());
    // The form is filled in with the value's IRI, so only a change to that counts.
    if request.get("shows_iri").is_some() {
        new_iri = match new_iri.trim() {
            typed if typed == iri => "",
            "" => REMOVE,
            _ => new_iri,
        };
    }
    let [new_value, new_iri, new_kind] =
        if request.get("remove").is_some() { [REMOVE, "", ""] } else { [new_value, new_iri, new_kind] };
    let (field, iri) = (request.require("field")?, Some(iri));
    let cells =
        RuleCells { field, value, iri, collection, new_value, new_iri, new_kind, new_field, ..RuleCells::default() };
    let rule = cells.rule().map_err(|fault| HttpError::new(400, fault))?;
    if rule.is_idle() {
        let help = "Type the new value or IRI, and save again.";
        return Err(HttpError::new(400, "this would change nothing").with_help(help));
    }
    let name = format!("browser: {} \"{}\"", rule.field, shorten(value, 80));
    apply(&mut server.site.open_to_write()?, request, vec![rule], &name)
}

/// Accepts all suggestions of a confidence or above as one fix, if they are as many as the page showed.
pub fn accept_all(server: &Server, request: &Request) -> WebResult {
    let (mut workspace, field) = (server.site.open_to_write()?, request.get("field").map(normal_field));
    let (advised, least) = (server.advised(&workspace, request, field.as_deref())?, least_confidence(request)?);
    let (mut suggested, shown) = (advised.suggested(least), request.require("count")?);
    suggested.retain(|(_, proposal)| !proposal.is_idle());
    if suggested.len().to_string() != shown {
        return Err(outdated(format!("these suggestions are now {}, and not {shown}", suggested.len())));
    }
    let rule = |((field, value), new): &(FieldValue<'_>, &Proposal)| {
        let [new_value, new_iri, new_kind, new_field] = new.cells();
        let (value, iri, collection) =
            (&*as_value(&value.text), Some(&*value.iri), request.get("collection").unwrap_or_default());
        RuleCells {
            field: *field,
            value,
            iri,
            collection,
            new_value,
            new_iri,
            new_kind,
            new_field,
            ..RuleCells::default()
        }
        .rule()
    };
    let rules =
        suggested.iter().map(rule).collect::<Result<Vec<_>, _>>().map_err(|fault| HttpError::new(400, fault))?;
    let (count, field) = (counted(rules.len() as u64, "suggestion"), field.as_deref().unwrap_or("all fields"));
    apply(&mut workspace, request, rules, &format!("browser: {count} for {field}"))
}

fn apply(workspace: &mut Workspace, request: &Request, rules: Vec<ValueRule>, name: &str) -> WebResult {
    match RuleLines::from_rules(rules).apply(
        workspace,
        NewFix { name, skips_unmatched: true, ..NewFix::default() },
        false,
    ) {
        Ok(effect) if effect.trial.exposure.count > 0 => {
            Err(HttpError::from_error(makes_public(name, &effect.trial.exposure), 409))
        }
        Ok(effect) if !effect.unmatched.is_empty() => Err(outdated("no record has this value any more")),
        Ok(effect) if !effect.is_kept => Err(outdated("this would change nothing")),
        Ok(effect) => conclude(workspace, request, effect.trial.number),
        Err(error) if error.kind() == ErrorKind::Input => Err(HttpError::from_error(error, 400)),
        Err(error) => Err(error.into()),
    }
}

/// Keeps a suggestion from being made again, or with `restore` allows it again.
pub fn reject(server: &Server, request: &Request) -> WebResult {
    request.require("field")?;
    let suggestion =
        ["field", "value", "iri", "new_value", "new_iri"].map(|name| request.get(name).unwrap_or_default().to_owned());
    let workspace = server.site.open_to_write()?;
    workspace.set_rejected(&suggestion, request.get("restore").is_none())?;
    workspace.commit()?;
    Ok(Reply::redirect(request.back()))
}
