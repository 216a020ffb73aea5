//! One record: its values to edit, its place among others, its files and its fixes.

use minijinja::value::Serde;
use minijinja::{Value, context};
use rustc_hash::FxHashMap;
use serde::Serialize;

use super::index::RecordRow;
use super::page::paged;
use super::reply::{HttpError, WebResult};
use super::request::Request;
use super::server::Server;
use super::value_rows::{ValueForm, ValueReference, field_names};
use crate::error::Result;
use crate::record::{Audience, CutRecord, File, Restriction, object_id};
use crate::report::explain;
use crate::values::record_cells::condition_on;
use crate::values::suggest::is_part_of_heading;
use crate::values::{Marks, Occurrence, each_value, identity};
use crate::workspace::{Audit, Workspace};
use crate::xml::Element;

#[derive(Serialize)]
struct RecordValue {
    path: String,
    /// With its paragraphs.
    text: String,
    iri: String,
    reference: ValueReference,
    /// These two tell it from an equal value of the same record.
    field: String,
    condition: Option<String>,
    form: ValueForm,
    /// The attributes of its element and of those around it.
    qualifiers: Vec<String>,
    place: Place,
    is_private: bool,
    is_unread_date: bool,
}

#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
enum Place {
    Whole,
    /// Within a heading that is shown above it.
    Part,
    Attribute,
}

fn qualifiers(element: Element<'_>, top: Element<'_>) -> Vec<String> {
    let of_element = |element: Element<'_>| {
        let names = ["type", "displayLabel", "eventType", "point", "qualifier", "encoding", "authority", "lang"];
        Vec::from_iter(names.into_iter().filter_map(|name| Some(format!("{name}: {}", element.attribute(name)?))))
    };
    element.and_above(top.index()).flat_map(of_element).collect()
}

fn values(record: &CutRecord<'_>) -> Option<Vec<RecordValue>> {
    let (top, mut counts, mut values) = (record.mods()?, FxHashMap::<_, usize>::default(), Vec::new());
    let key = |value: &Occurrence<'_, '_>| identity(value.field, &value.text, value.iri.as_deref().unwrap_or_default());
    each_value(top, &|_| true, &mut |value| *counts.entry(key(&value)).or_default() += 1);
    let mut heading = (0..0, String::new());
    each_value(top, &|_| true, &mut |value| {
        let (text, iri) = (value.paragraphs().into_owned(), value.iri.as_deref().unwrap_or_default());
        let place = match value.attribute {
            Some(_) => Place::Attribute,
            None if heading.0.contains(&value.element.index()) => Place::Part,
            None => Place::Whole,
        };
        if place == Place::Whole {
            heading = (value.extent(), text.clone());
        } else if place == Place::Part && is_part_of_heading(value.field) && text == heading.1 {
            return;
        }
        let has_equal = counts[&key(&value)] > 1;
        values.push(RecordValue {
            path: value.field.to_owned(),
            reference: ValueReference::new(value.field, value.field, &value.text, iri),
            field: if has_equal { value.exact_field(top) } else { value.field.to_owned() },
            condition: has_equal.then(|| condition_on(value.element.index(), top)),
            form: ValueForm::new(value.field, &text, iri),
            qualifiers: if place == Place::Whole { qualifiers(value.element, top) } else { Vec::new() },
            place,
            is_private: record.has_private_among(value.extent()),
            is_unread_date: value.marks().has(Marks::UNREAD_DATE),
            iri: iri.to_owned(),
            text,
        });
    });
    Some(values)
}

fn family(server: &Server, request: &Request, workspace: &Workspace, audit: &Audit) -> Result<Value> {
    let (structure, mut parents) = (server.structure(workspace)?, Vec::new());
    for parent in &audit.parents {
        let (whole, position) = (workspace.stored_audit_of_parent(&parent.id)?, structure.position(&audit.id, parent));
        let (id, title) = whole.map_or((parent.id.clone(), None), |whole| (whole.id, Some(whole.title)));
        parents.push(context! { id, title, order => position.order, problem => position.problem });
    }
    let all = structure.parts_of(audit, workspace)?;
    let (parts, page) = paged(&all, request);
    let parts = parts.iter().map(|(part, position)| {
        let restriction = Restriction::in_words(&part.restrictions);
        context! { id => &part.id, title => &part.title, restriction, order => position.order, problem => position.problem.clone() }
    });
    Ok(context! { parents, parts => parts.collect::<Value>(), page })
}

fn file(File { profile, restrictions }: File) -> Value {
    let size = profile.size.map(|size| indicatif::DecimalBytes(size).to_string());
    context! { problem => profile.problem(), withheld => Restriction::in_words(&restrictions), size, id => profile.id, media_type => profile.media_type }
}

pub fn show(server: &Server, request: &Request) -> WebResult {
    let workspace = server.site.open()?;
    let mut explanation =
        explain(&workspace, request.require("id")?, false).map_err(|error| HttpError::from_error(error, 404))?;
    let (id, scheme) = (explanation.id.clone(), &workspace.rules.scheme);
    let audit = workspace.audit(&id)?.ok_or_else(|| HttpError::new(404, format!("there is no record \"{id}\"")))?;
    let record: Value = match audit.needs_type(scheme) {
        true => Serde(server.index(&workspace)?.entry(&id)).into(),
        false => Serde(RecordRow::read(&id, &workspace)?).into(),
    };
    let fix_of = |kind: &str| kind.strip_prefix("fix ").and_then(|number| number.parse::<u32>().ok());
    let fixes = explanation.notes.extract_if(.., |(kind, _)| fix_of(kind).is_some());
    let mut fixes = Vec::from_iter(fixes.filter_map(|(kind, words)| Some((fix_of(&kind)?, words))));
    let exclusion = Restriction::exclusion(&audit.restrictions);
    fixes.extend(exclusion.map(|(fix, reason)| (fix, format!("excluded it: {reason}"))));
    fixes.sort_by_key(|(fix, _)| *fix);
    let mut mods_values = Vec::from_iter(scheme.codes().filter_map(|code| scheme.mods_value(code)));
    mods_values.sort_unstable();
    let files = workspace.file_judge()?.files(&id, object_id(&id, audit.native_id()))?;
    let variables = context! {
        record,
        explanation => Serde(&explanation),
        values => Serde(workspace.records_by_id([id.as_str()], Audience::Librarian, &values)?.pop().flatten()),
        files => files.into_iter().map(file).collect::<Value>(),
        fixes => Serde(fixes),
        excluded_by => exclusion.map(|(fix, _)| fix),
        is_collection => audit.models.iter().any(|model| model == crate::record::COLLECTION_MODEL),
        mods_values => Serde(mods_values),
        field_names => field_names(),
        ..family(server, request, &workspace, &audit)?
    };
    server.page("record.html", request, &workspace, variables)
}
