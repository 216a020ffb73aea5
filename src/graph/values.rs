//! Fields and values in the audit graph. They are read from the records' XML, so only for a query that asks for them.

use rustc_hash::FxHashMap;

use super::needs::Needs;
use super::node::{Node, Value};
use crate::advice::{self, Advice};
use crate::error::Result;
use crate::table::Proposal;
use crate::table::escape::as_value;
use crate::values::{FieldCount, Marks, identity};
use crate::workspace::{Selection, Workspace};

const OF_FIELDS: [&str; 6] = [
    mg!("fieldPath"),
    mg!("fieldRecords"),
    mg!("fieldValues"),
    mg!("distinctValues"),
    mg!("linkedValues"),
    mg!("fieldSample"),
];
const OF_VALUES: [&str; 9] = [
    mg!("field"),
    mg!("text"),
    mg!("cell"),
    mg!("iri"),
    mg!("records"),
    mg!("within"),
    mg!("isPrivate"),
    mg!("isUnreadDate"),
    mg!("needsLink"),
];
const OF_PROPOSALS: [&str; 6] =
    [mg!("newValue"), mg!("newIri"), mg!("newKind"), mg!("newField"), mg!("certainty"), mg!("grounds")];
const KINDS_OF_ADVICE: [&str; 3] = [mg!("valueSuggestion"), mg!("linkSuggestion"), mg!("linkDoubt")];

pub fn are_ignored_by(needs: &Needs) -> bool {
    let all = [&OF_FIELDS[..], &OF_VALUES, &OF_PROPOSALS, &KINDS_OF_ADVICE, &[mg!("hasValue")]];
    all.into_iter().all(|predicates| needs.ignores(predicates))
}

#[derive(Default)]
pub struct Values {
    /// A node for each field and each value.
    all: Vec<Value<'static>>,
    by_identity: FxHashMap<u64, Value<'static>>,
    by_record: FxHashMap<String, Vec<u64>>,
}

impl Values {
    pub fn load(workspace: &Workspace, selection: &Selection, needs: &Needs) -> Result<Self> {
        let mut values = Self::default();
        if !needs.ignores(&OF_FIELDS) {
            let counts = match &needs.field {
                Some(field) => Vec::from_iter(advice::field_count(workspace, selection, field)?),
                None => advice::field_counts(workspace, selection)?,
            };
            values.all.extend(counts.into_iter().map(of_field));
        }
        // A proposal that is asked for by its own properties alone may be of any kind.
        let is_any = needs.ignores(&KINDS_OF_ADVICE) && !needs.ignores(&OF_PROPOSALS);
        let [suggests, links, doubts] = KINDS_OF_ADVICE.map(|kind| is_any || !needs.ignores(&[kind]));
        let advises = suggests || links || doubts;
        let links_records = !needs.ignores(&[mg!("hasValue")]);
        if !(advises || links_records) && needs.ignores(&OF_VALUES) {
            return Ok(values);
        }
        let is_beside = |other| !links_records && needs.are_only_beside(&OF_VALUES, other);
        let only_linkable = (links && is_beside(mg!("linkSuggestion"))) || (!advises && is_beside(mg!("needsLink")));
        let purpose = match (suggests || doubts, only_linkable) {
            (true, _) => advice::SurveyFor::Advice,
            (false, true) => advice::SurveyFor::Links,
            (false, false) if is_beside(mg!("isUnreadDate")) => advice::SurveyFor::Dates,
            (false, false) => advice::SurveyFor::Values,
        };
        let survey = advice::survey(workspace, selection, needs.field.as_ref(), purpose, &mut |id, of_record| {
            if links_records {
                values.by_record.insert(id, of_record.identities().collect());
            }
        })?;
        let mut advice = [
            if suggests { survey.suggestions(workspace)? } else { Advice::default() },
            if links { survey.links(workspace, &needs.authorities)? } else { Advice::default() },
            if doubts { survey.doubts(workspace)? } else { Advice::default() },
        ];
        let within = selection.collections_in_words();
        for (field, value) in survey.values() {
            let key = identity(field, &value.text, &value.iri);
            let node = Node::default()
                .with(mg!("field"), needs.field.as_ref().map_or(field, |field| &field.written).to_owned())
                .with(mg!("cell"), as_value(&value.text).into_owned())
                .with(mg!("text"), value.text.to_string())
                .with_all(mg!("iri"), unless_empty(value.iri.to_string()))
                .with(mg!("records"), value.records)
                .with_all(mg!("within"), within.clone())
                .with_flag(mg!("isPrivate"), value.marks.has(Marks::PRIVATE))
                .with_flag(mg!("needsLink"), value.usage.needs_link())
                .with_flag(mg!("isUnreadDate"), value.marks.has(Marks::UNREAD_DATE));
            let proposals = KINDS_OF_ADVICE.into_iter().zip(&mut advice);
            let node =
                proposals.fold(node, |node, (kind, advice)| node.with_all(kind, advice.remove(&key).map(of_proposal)));
            let node = node.named_by(key.into(), "value");
            values.by_identity.extend(links_records.then(|| (key, node.clone())));
            values.all.push(node);
        }
        Ok(values)
    }

    /// Those that no record's node has led to.
    pub fn nodes(&self) -> impl Iterator<Item = &Node<'static>> {
        let nodes =
            self.all.iter().filter_map(|value| if let Value::Node(node) = value { Some(&**node) } else { None });
        nodes.filter(|node| u64::try_from(node.digest).ok().is_none_or(|key| !self.by_identity.contains_key(&key)))
    }

    pub fn of_record(&mut self, id: &str) -> Vec<(&'static str, Value<'static>)> {
        let mut keys = self.by_record.remove(id).unwrap_or_default();
        keys.sort_unstable();
        keys.dedup();
        keys.into_iter().filter_map(|key| Some((mg!("hasValue"), self.by_identity.get(&key)?.clone()))).collect()
    }
}

fn unless_empty(text: String) -> Option<String> {
    Some(text).filter(|text| !text.is_empty())
}

fn of_field(count: FieldCount) -> Value<'static> {
    Node::default()
        .with(mg!("fieldPath"), count.field)
        .with(mg!("fieldRecords"), count.records)
        .with(mg!("fieldValues"), count.values)
        .with(mg!("distinctValues"), count.distinct)
        .with(mg!("linkedValues"), count.linked)
        .with(mg!("fieldSample"), count.sample)
        .shared("field")
}

fn of_proposal(proposal: Proposal) -> Value<'static> {
    Node::default()
        .with_all(mg!("newValue"), unless_empty(proposal.new_value))
        .with_all(mg!("newIri"), unless_empty(proposal.new_iri))
        .with_all(mg!("newKind"), unless_empty(proposal.new_kind))
        .with_all(mg!("newField"), unless_empty(proposal.new_field))
        .with(mg!("certainty"), proposal.confidence.name())
        .with(mg!("grounds"), proposal.evidence)
        .shared("proposal")
}
