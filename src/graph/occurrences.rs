//! Each value where it stands in its record, with its attributes: what a query needs to mend the MODS.

use rustc_hash::FxHashMap;

use super::GraphPart;
use super::needs::Needs;
use super::node::{Node, Value};
use crate::error::Result;
use crate::rdf::iri::{interned, push_escaped};
use crate::record::CutRecord;
use crate::table::escape::as_value;
use crate::values::{Occurrence, each_value};
use crate::workspace::{Selection, Workspace};
use crate::xml::{Element, local_name};

const ATTRIBUTE: &str = mg!("attribute:");
const OUTER_ATTRIBUTE: &str = mg!("outerAttribute:");
const OF_OCCURRENCES: [&str; 8] = [
    mg!("occurrence"),
    mg!("inField"),
    mg!("exactField"),
    mg!("topElement"),
    mg!("hasText"),
    mg!("hasCell"),
    mg!("hasIri"),
    mg!("isPrivateText"),
];

fn is_of_occurrence(predicate: &str) -> bool {
    OF_OCCURRENCES.contains(&predicate) || predicate.starts_with(ATTRIBUTE) || predicate.starts_with(OUTER_ATTRIBUTE)
}

pub fn are_ignored_by(needs: &Needs) -> bool {
    let mut named = needs.predicates(GraphPart::Audit).unwrap_or_default();
    named.retain(|predicate| is_of_occurrence(predicate));
    needs.ignores(&named)
}

/// A node's texts by their predicates, as a worker can hand them over.
struct Texts {
    properties: Vec<(&'static str, String)>,
    is_private: bool,
}

/// By id.
pub fn load(
    workspace: &Workspace,
    selection: &Selection,
    needs: &Needs,
) -> Result<FxHashMap<String, Vec<Value<'static>>>> {
    let fields = needs.only_texts_of(mg!("inField"), mg!("occurrence"), is_of_occurrence);
    let of_record = |record: &CutRecord<'_>| {
        let mut values = Vec::new();
        if let Some(top) = record.mods() {
            each_value(top, &|field| fields.as_ref().is_none_or(|fields| fields.contains(&field)), &mut |value| {
                values.push(Texts {
                    properties: properties(&value, top),
                    is_private: record.has_private_among(value.extent()),
                });
            });
        }
        (record.context.id.clone(), values)
    };
    let node = |Texts { properties, is_private }| {
        let properties = properties.into_iter().map(|(predicate, text)| (predicate, Value::from(text))).collect();
        Node { properties, ..Node::default() }.with_flag(mg!("isPrivateText"), is_private).shared("occurrence")
    };
    let mut by_id = FxHashMap::default();
    workspace.records(selection, &of_record, &mut |(id, values)| {
        by_id.insert(id, values.into_iter().map(node).collect());
        Ok(())
    })?;
    Ok(by_id)
}

fn properties(value: &Occurrence<'_, '_>, top: Element<'_>) -> Vec<(&'static str, String)> {
    let (exact, text) = (value.exact_field(top), value.paragraphs());
    let mut properties = vec![
        (mg!("inField"), value.field.to_owned()),
        (mg!("topElement"), exact.split('/').next().unwrap_or_default().to_owned()),
        (mg!("exactField"), exact),
        (mg!("hasCell"), as_value(&text).into_owned()),
        (mg!("hasText"), text.into_owned()),
    ];
    properties.extend(value.iri.as_deref().map(|iri| (mg!("hasIri"), iri.to_owned())));
    let outer = value.element.parent().filter(|parent| parent.index() != top.index());
    for (start, element) in [(ATTRIBUTE, value.element)].into_iter().chain(outer.map(|outer| (OUTER_ATTRIBUTE, outer)))
    {
        for name in element.attribute_names().filter(|name| !name.starts_with("xmlns")).map(local_name) {
            let mut predicate = start.to_owned();
            push_escaped(&mut predicate, name);
            let property = element.attribute(name).map(|text| (interned(&predicate).as_str(), text.into_owned()));
            property.into_iter().for_each(|property| crate::text::push_new(&mut properties, property));
        }
    }
    properties
}
