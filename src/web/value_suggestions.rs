//! The suggestions for values: searching them, and accepting or rejecting them.

use minijinja::context;
use minijinja::value::Serde;

use super::page::paged;
use super::reply::{HttpError, WebResult};
use super::request::Request;
use super::server::{AnsweredForm, Server};
use super::value_rows::{self, ListedValue, asked_field, asked_value};
use crate::advice::{AdviceByField, FieldView};
use crate::table::escape::as_value;
use crate::table::{Confidence, Proposal};
use crate::text::{Search, counted, shorten};
use crate::values::suggest::is_part_of_heading;
use crate::values::{Field, Inventory, RuleCells};
use crate::workspace::Workspace;

/// The values of one field or of all, in one collection or in all.
struct Suggestions {
    field: Option<Field>,
    inventory: Inventory,
    advice: AdviceByField,
    search: Search,
}

impl Suggestions {
    fn new(server: &Server, request: &Request, workspace: &Workspace) -> WebResult<Self> {
        let field = request.get("field").map(|_| asked_field(request)).transpose()?;
        let (snapshot, chosen) = (server.snapshot(workspace)?, server.chosen(workspace, request.get("collection"))?);
        let all_paths = || snapshot.values.fields().filter(|field| !is_part_of_heading(field)).collect();
        let advice =
            server.advice_on(workspace, &field.as_ref().map_or_else(all_paths, |field| vec![field.path.as_str()]))?;
        let inventory = match &field {
            Some(field) => FieldView::new(workspace, &snapshot, &chosen, field)?.inventory(),
            None => {
                let has_any = |field: &str| advice.get(field).is_some_and(|advice| !advice.suggestions.is_empty());
                let advised = snapshot
                    .values
                    .select(has_any, |value| advice[value.field].suggestions.contains_key(&value.identity));
                let records = snapshot
                    .records_among(&chosen)
                    .map(|record| record.values.iter().filter(|value| advised.has(value)));
                snapshot.values.inventory(records)
            }
        };
        Ok(Self { field, inventory, advice, search: Search::new(request.get("search")) })
    }

    /// Those that the search finds: the surest first, and among those the commonest.
    fn found(&self) -> Vec<(ListedValue<'_>, &Proposal)> {
        let listed = ListedValue::all_of(&self.inventory).map(|listed| ListedValue {
            field: self.field.as_ref().map_or(listed.field, |field| &field.written),
            ..listed
        });
        let mut found = Vec::from_iter(listed.filter_map(|listed| Some((listed, listed.suggestion(&self.advice)?))));
        found.retain(|(old, new)| {
            self.search.finds([old.path, &old.value.text, &old.value.iri, &new.evidence].into_iter().chain(new.cells()))
        });
        found.sort_by_key(|(listed, proposal)| std::cmp::Reverse((proposal.confidence, listed.value.records)));
        found
    }
}

pub fn list(server: &Server, request: &Request) -> WebResult {
    let workspace = server.site.open()?;
    let suggestions = Suggestions::new(server, request, &workspace)?;
    let all = suggestions.found();
    let at_least = |least: Confidence| {
        (least.name(), all.iter().filter(|(_, proposal)| proposal.confidence >= least && !proposal.is_idle()).count())
    };
    let mut rejected = workspace.rejections()?;
    rejected.retain(|[name, ..]| suggestions.field.as_ref().is_none_or(|field| field.path == *name));
    let (shown, page) = paged(&all, request);
    let variables = context! {
        field => suggestions.field.as_ref().map(|field| field.written.as_str()),
        page,
        counts => Serde(Confidence::ALL.map(at_least)),
        rejected => Serde(rejected),
        search => request.get("search"),
        collection => request.get("collection"),
        collections => server.collections(&workspace)?,
        ..value_rows::table(server, &workspace, &Vec::from_iter(shown.iter().map(|(listed, _)| *listed)))?
    };
    server.page("value-suggestions.html", request, &workspace, variables)
}

/// Accepts all that were found, of a confidence or above, as one fix.
pub fn accept_all(server: &Server, request: &Request) -> WebResult {
    let least = Confidence::ALL.into_iter().find(|known| known.name() == request.get("confidence").unwrap_or("low"));
    let least = least.ok_or_else(|| HttpError::new(400, "`confidence` is high, medium or low"))?;
    server.change(request, |change| {
        let suggestions = Suggestions::new(server, request, &change.workspace)?;
        let mut accepted = suggestions.found();
        accepted.retain(|(_, proposal)| proposal.confidence >= least && !proposal.is_idle());
        change.expect_count(accepted.len(), "these suggestions")?;
        let collection = &*request.collection_cell();
        let rule = |(old, new): &(ListedValue<'_>, &Proposal)| {
            let [new_value, new_iri, new_kind, new_field] = new.cells();
            let (field, value, iri) = (old.field, &*as_value(&old.value.text), Some(&*old.value.iri));
            RuleCells { field, value, iri, collection, new_value, new_iri, new_kind, new_field, ..RuleCells::default() }
                .rule()
        };
        let rules =
            accepted.iter().map(rule).collect::<Result<Vec<_>, _>>().map_err(|fault| HttpError::new(400, fault))?;
        let name = format!(
            "{} for {}",
            counted(rules.len() as u64, "suggestion"),
            request.get("field").unwrap_or("all fields")
        );
        let mut answered = change.apply_rules(rules, &name)?;
        let unsure = accepted.iter().filter(|(_, proposal)| proposal.confidence < Confidence::High).count() as u64;
        answered.warnings.extend(
            (unsure > 0).then(|| format!("this took {} of low or medium confidence", counted(unsure, "suggestion"))),
        );
        Ok(answered)
    })
}

/// Keeps a suggestion from being made again, or with `restore` allows it again.
pub fn reject(server: &Server, request: &Request) -> WebResult {
    server.change(request, |change| {
        let (field, (text, iri)) = (asked_field(request)?.path, asked_value(request, &change.snapshot)?);
        let [new_value, new_iri] = ["new_value", "new_iri"].map(|name| request.text(name).replace("\r\n", "\n"));
        let is_rejected = request.get("restore").is_none();
        let target = [&new_value, &new_iri]
            .into_iter()
            .find(|cell| !cell.is_empty())
            .map(|new| format!(" “{}”", shorten(new, 200)));
        let (verb, target, old) =
            (if is_rejected { "Rejected" } else { "Restored" }, target.unwrap_or_default(), shorten(text, 200));
        let words = Some(format!("{verb} the suggestion{target} for the {field} “{old}”. No record has changed."));
        change.workspace.set_rejected(&[field, text.to_owned(), iri.to_owned(), new_value, new_iri], is_rejected)?;
        Ok(AnsweredForm { words, ..AnsweredForm::default() })
    })
}
