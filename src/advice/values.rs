//! The values of a workspace's records, and the advice on them.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::authority::{AuthorityMemory, AuthoritySource};
use crate::error::{Error, Result};
use crate::machine::parallel;
use crate::mods::WordLists;
use crate::mods::punctuation::trimmed;
use crate::record::{Audience, CutRecord};
use crate::table::Proposal;
use crate::text::did_you_mean;
use crate::values::suggest::{self, Authorised, Knowledge, Languages, Proposed, authorities, keywords};
use crate::values::{Field, FieldCount, Inventory, Marks, RecordValues, Value, count_fields, identity};
use crate::vocabulary::spelling;
use crate::workspace::{Selection, Workspace};

type Wanted<'a> = &'a (dyn Fn(&str) -> bool + Sync);
type Visit<'a> = &'a mut dyn FnMut(String, &RecordValues);

/// What is proposed, by the [`identity`] of each value.
pub type Advice = FxHashMap<u64, Proposal>;

/// The values of some records, in some fields or in all.
pub struct Survey {
    fields: Option<Vec<String>>,
    mends_topics: bool,
    authority_memory: Option<Arc<AuthorityMemory>>,
    selected: Inventory,
    /// Of all collections, since advice is the same whichever is asked for. None if that is `selected`, or none is wanted.
    whole: Option<Inventory>,
    /// What the public may see of that. None if it is the same, or no advice is wanted.
    public: Option<Inventory>,
}

impl Survey {
    /// For the advice that each of these fields gets among all. `public` is None if the public sees all of `whole`.
    pub(super) fn of_inventories(
        fields: Vec<String>,
        whole: Inventory,
        public: Option<Inventory>,
        memory: Arc<AuthorityMemory>,
    ) -> Self {
        Self {
            fields: Some(fields),
            mends_topics: true,
            authority_memory: Some(memory),
            selected: whole,
            whole: None,
            public,
        }
    }

    fn shows(&self, field: &str) -> bool {
        self.fields.as_ref().is_none_or(|shown| shown.iter().any(|shown| shown == field))
    }

    fn authorities<'a>(&'a self, workspace: &'a Workspace) -> AuthoritySource<'a> {
        AuthoritySource { workspace: workspace.folder(), memory: self.authority_memory.as_ref() }
    }

    /// Each field's commonest value first.
    pub fn values(&self) -> impl Iterator<Item = (&str, &Value)> {
        let fields = self.selected.fields().into_iter().filter(|(field, _)| self.shows(field));
        fields.flat_map(|(field, values)| values.iter().map(move |value| (field, value)))
    }

    fn evidence(&self) -> &Inventory {
        self.whole.as_ref().unwrap_or(&self.selected)
    }

    /// Without those that were rejected.
    pub fn suggestions(&self, workspace: &Workspace) -> Result<Advice> {
        let languages = &Languages::load(&workspace.catalog)?;
        let shows =
            &|field: &str| if self.fields.is_some() { self.shows(field) } else { !suggest::is_part_of_heading(field) };
        let mapping = &workspace.rules.mapping;
        let words = if mapping.has_rules() { &mapping.words } else { &WordLists::read(&workspace.catalog)? };
        let authorised = &Authorised::look_up(self.authorities(workspace), self.evidence(), shows)?;
        let knowledge = Knowledge { languages, words, authorised };
        let suggest = |inventory| by_identity(suggest::suggestions(inventory, shows, self.mends_topics, &knowledge));
        let (mut advice, public) = parallel::both(|| suggest(self.evidence()), || self.public.as_ref().map(suggest));
        if let Some(mut public) = public {
            let borne_out = |(key, proposal): (u64, Proposal)| {
                let same = public.remove(&key).filter(|public| public.cells() == proposal.cells());
                (key, same.unwrap_or_else(|| proposal.on_withheld_evidence()))
            };
            advice = advice.into_iter().map(borne_out).collect();
        }
        without_rejected(workspace, advice)
    }

    /// What the authorities offer for the headings that have no IRI, without what was rejected. If `only` some are
    /// named, a later one serves where it is surer than the earlier ones.
    pub fn links(&self, workspace: &Workspace, only: &[String]) -> Result<Advice> {
        let unlinked: Vec<_> = self.values().filter(|(_, value)| value.usage.needs_link()).collect();
        let mut advice = Advice::default();
        let ask = |loaded: &_, field, value| Ok(authorities::link(loaded, field, value)?.map(|found| found.proposal));
        for name in only.iter().map(|name| Some(name.as_str())).chain(only.is_empty().then_some(None)) {
            authorities::consult(
                self.authorities(workspace),
                name,
                &unlinked,
                ask,
                |field, value, proposal: Proposal| {
                    let proposal =
                        if value.marks.has(Marks::PUBLIC) { proposal } else { proposal.on_withheld_evidence() };
                    let key = identity(field, &value.text, &value.iri);
                    if advice.get(&key).is_none_or(|earlier| earlier.confidence < proposal.confidence) {
                        advice.insert(key, proposal);
                    }
                },
            )?;
        }
        keywords::caution(self.values(), &mut advice);
        without_rejected(workspace, advice)
    }

    pub fn doubts(&self, workspace: &Workspace) -> Result<Advice> {
        let mut advice = by_identity(suggest::doubts(self.evidence(), &|field| self.shows(field)));
        let linked: Vec<_> = self.values().filter(|(_, value)| !value.iri.is_empty()).collect();
        authorities::consult(
            self.authorities(workspace),
            None,
            &linked,
            authorities::check,
            |field, value, verdict| {
                let key = identity(field, &value.text, &value.iri);
                let doubt = authorities::weighed(verdict, advice.remove(&key), value);
                advice.extend(doubt.map(|doubt| (key, doubt)));
            },
        )?;
        Ok(advice)
    }
}

fn by_identity(proposed: Vec<Proposed<'_>>) -> Advice {
    proposed.into_iter().map(|(field, value, proposal)| (identity(field, &value.text, &value.iri), proposal)).collect()
}

/// Shows `visit` the id and the values of each selected record. With `tested`, only those that pass its tests count.
fn record_values(
    workspace: &Workspace,
    selection: &Selection,
    wanted: Wanted<'_>,
    tested: Option<&Field>,
    visit: Visit<'_>,
) -> Result<()> {
    let of_record =
        |record: &CutRecord<'_>| (record.context.id.clone(), RecordValues::from_record(record, wanted, tested));
    workspace.records(selection, &of_record, &mut |(id, values)| {
        visit(id, &values);
        Ok(())
    })
}

pub fn field_counts(workspace: &Workspace, selection: &Selection) -> Result<Vec<FieldCount>> {
    count_fields(|count| record_values(workspace, selection, &|_| true, None, &mut |_, values| count(values)))
}

/// None if no selected record has a value in it.
pub fn field_count(workspace: &Workspace, selection: &Selection, field: &Field) -> Result<Option<FieldCount>> {
    let wanted = |path: &str| path == field.path;
    let mut counts = count_fields(|count| {
        record_values(workspace, selection, &wanted, Some(field), &mut |_, values| count(values))
    })?;
    Ok(counts.pop().map(|count| FieldCount { field: field.written.clone(), ..count }))
}

/// Fails if no record has the field.
pub fn expect_field(workspace: &Workspace, field: &str) -> Result<()> {
    let counts = field_counts(workspace, &Selection::all(Audience::Librarian))?;
    if counts.iter().any(|count| count.field == field) {
        return Ok(());
    }
    let guess = did_you_mean(field, counts.iter().map(|count| count.field.as_str()));
    Err(Error::input(format!("no record has a value in the field \"{field}\""))
        .with_help(format!("{guess}`modsgraph report fields` lists the fields")))
}

pub fn inventory(
    workspace: &Workspace,
    selection: &Selection,
    wanted: Wanted<'_>,
    tested: Option<&Field>,
    visit: Visit<'_>,
) -> Result<Inventory> {
    let mut inventory = Inventory::default();
    record_values(workspace, selection, wanted, tested, &mut |id, values| {
        inventory.add(values);
        visit(id, values);
    })?;
    Ok(inventory.sorted())
}

/// What a survey must be able to give.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum SurveyFor {
    /// Only the values that an authority may have a link for.
    Links,
    Dates,
    Values,
    /// Suggestions and doubts too.
    Advice,
}

impl SurveyFor {
    pub fn reads(self, field: &str) -> bool {
        match self {
            Self::Links => suggest::kinds_of(field).is_some(),
            Self::Dates => field.contains("originInfo/") || field.ends_with("temporal"),
            Self::Values | Self::Advice => true,
        }
    }
}

pub fn survey(
    workspace: &Workspace,
    selection: &Selection,
    field: Option<&Field>,
    purpose: SurveyFor,
    visit: Visit<'_>,
) -> Result<Survey> {
    let advises = purpose == SurveyFor::Advice;
    let (tested, field) = (field.filter(|field| field.has_tests()), field.map(|field| field.path.as_str()));
    let wanted = |other: &str| {
        field.is_none_or(|field| field == other || (advises && suggest::draws_on(field, other))) && purpose.reads(other)
    };
    let everywhere = Selection { collections: Vec::new(), leaves_out_excluded: false, ..selection.clone() };
    let sees_more = advises && selection.audience != Audience::Public && workspace.withholds_anything()?;
    let (mut public, is_part) = (sees_more.then(Inventory::default), everywhere != *selection || tested.is_some());
    let mut add_public = |values: &RecordValues| public.iter_mut().for_each(|public| public.add_public(values));
    let whole = (advises && is_part)
        .then(|| inventory(workspace, &everywhere, &wanted, None, &mut |_, values| add_public(values)));
    let selected = inventory(workspace, selection, &wanted, tested, &mut |id, values| {
        if !is_part {
            add_public(values);
        }
        visit(id, values);
    })?;
    Ok(Survey {
        fields: field.map(|field| vec![field.to_owned()]),
        mends_topics: field.is_none_or(|field| field == suggest::TOPIC),
        authority_memory: None,
        selected,
        whole: whole.transpose()?,
        public: public.map(Inventory::sorted),
    })
}

fn without_rejected(workspace: &Workspace, mut advice: Advice) -> Result<Advice> {
    for [field, text, iri, new_value, new_iri] in workspace.rejections()? {
        let key = identity(&field, &text, &iri);
        // The same target may come back with another label, or with a link that it did not have.
        let has_that_target =
            |advised: &Proposal| match (advised.new_iri.is_empty() || new_iri.is_empty(), advised.target()) {
                (false, _) => spelling(&advised.new_iri) == spelling(&new_iri),
                (true, target) if new_value.is_empty() => target.is_empty() && advised.new_iri == new_iri,
                (true, target) => {
                    let is_move =
                        [&advised.new_field, &advised.new_kind].iter().any(|cell| new_value == format!("({cell})"));
                    is_move || trimmed(&target) == trimmed(&new_value)
                }
            };
        if advice.get(&key).is_some_and(has_that_target) {
            advice.remove(&key);
        }
    }
    Ok(advice)
}
