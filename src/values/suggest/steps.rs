//! Takes each value through all the steps at once: its text, its spelling, its link and its kind. So what is suggested
//! needs no second suggestion once it is applied.

use super::kinds::KindsOfValues;
use super::knowledge::Knowledge;
use super::links::{KnownLinks, Proposed};
use super::spellings::Judge;
use super::terms::Terms;
use super::{LONGEST, dates, garbled, rights};
use crate::table::Proposal;
use crate::table::escape::as_new_value;
use crate::values::{FieldFilter, Inventory, Marks, Value, heading, schema};

/// A heading is mended as a whole, so its parts are passed over where all fields are asked for.
pub fn is_part_of_heading(field: &str) -> bool {
    let mut steps = field.rsplit('/');
    let (name, parent) = (steps.next().unwrap_or_default(), steps.next().unwrap_or_default());
    schema::has_heading(parent) && heading::PARTS.contains(&name)
}

/// At most one proposal for each value of the fields that are `wanted`. With `mends_topics`, a subject is mended part by part.
pub fn suggestions<'a>(
    inventory: &'a Inventory,
    wanted: FieldFilter<'_>,
    mends_topics: bool,
    knowledge: &Knowledge<'_>,
) -> Vec<Proposed<'a>> {
    let (links, kinds) = (KnownLinks::from_inventory(inventory), KindsOfValues::from_inventory(inventory));
    let mut proposed = Vec::new();
    for (field, values) in inventory.fields().into_iter().filter(|(field, _)| wanted(field)) {
        let keeps_text = mends_topics && schema::last_step(field) == "subject";
        Steps { field, knowledge, links: &links, kinds: &kinds, keeps_text }.propose(values, &mut proposed);
    }
    proposed
}

struct Steps<'s, 'a> {
    field: &'a str,
    knowledge: &'s Knowledge<'s>,
    links: &'s KnownLinks<'a>,
    kinds: &'s KindsOfValues<'a>,
    keeps_text: bool,
}

/// A value after the steps that look only at its own text.
enum Mended {
    /// Nothing more can be said of it.
    Settled(Option<Proposal>),
    /// The places among the candidates of what it has become.
    Candidates(Option<Proposal>, std::ops::Range<usize>),
}

impl<'a> Steps<'_, 'a> {
    fn may_change(&self, value: &Value) -> bool {
        !value.marks.has(Marks::HAS_MARKUP) && !self.keeps_text
    }

    fn propose(&self, values: &'a [Value], proposed: &mut Vec<Proposed<'a>>) {
        let (terms, mut candidates) = (Terms::from_values(self.field, values), Vec::with_capacity(values.len()));
        let mended = Vec::from_iter(values.iter().map(|value| self.mend(value, &terms, &mut candidates)));
        let judge = Judge::new(self.field, &candidates, self.knowledge.authorised);
        for (value, mended) in values.iter().zip(mended) {
            let proposal = match mended {
                Mended::Settled(proposal) => proposal,
                Mended::Candidates(proposal, places) if places.len() == 1 => {
                    let candidate = &candidates[places.start];
                    let respelling = judge.verdict(places.start).filter(|_| self.may_change(value));
                    let text = respelling.as_ref().map_or(&*candidate.text, |(text, _)| text);
                    let (link, kind) =
                        (self.link(text, candidate), self.kinds.proposal(self.field, text, candidate, self.knowledge));
                    [respelling.map(|(_, proposal)| proposal), link, kind]
                        .into_iter()
                        .flatten()
                        .fold(proposal, Proposal::after)
                }
                Mended::Candidates(proposal, places) => {
                    let text = |at: usize| judge.verdict(at).map_or(&*candidates[at].text, |(text, _)| text);
                    let respellings = places.clone().filter_map(|at| judge.verdict(at)).map(|(_, proposal)| proposal);
                    let new_value = as_new_value(&Vec::from_iter(places.map(text)));
                    respellings.fold(proposal, Proposal::after).map(|proposal| Proposal { new_value, ..proposal })
                }
            };
            proposed.extend(proposal.map(|proposal| (self.field, value, proposal)));
        }
    }

    fn mend(&self, value: &'a Value, terms: &Terms<'_>, candidates: &mut Vec<std::borrow::Cow<'a, Value>>) -> Mended {
        if value.text.len() >= LONGEST {
            return Mended::Settled(None);
        } else if value.text.is_empty() && !value.marks.has(Marks::HAS_MARKUP) {
            let label = self.knowledge.authorised.label_of_link(self.field, value);
            return Mended::Settled(label.or_else(|| rights::statement(schema::last_step(self.field), "", &value.iri)));
        }
        let (start, mut candidate, mut proposal) = (candidates.len(), std::borrow::Cow::Borrowed(value), None);
        if self.may_change(value) {
            if let Some((text, mending)) = garbled::mended(&value.text, terms.are_headings()) {
                if text.is_empty() {
                    return Mended::Settled(value.iri.is_empty().then_some(mending));
                }
                (candidate.to_mut().text, proposal) = (text.into(), Some(mending));
            }
            let last =
                terms.placeholder(&candidate).or_else(|| dates::reading(schema::last_step(self.field), &candidate));
            if let Some(last) = last.or_else(|| terms.language(&candidate, self.knowledge.languages)) {
                return Mended::Settled(Proposal::after(proposal, last));
            } else if let Some((pieces, split)) = terms.several(&candidate, self.knowledge.languages) {
                let piece = |text: &str| std::borrow::Cow::Owned(candidate.with_text(text));
                candidates.extend(pieces.into_iter().map(piece));
                return Mended::Candidates(Proposal::after(proposal, split), start..candidates.len());
            }
        }
        candidates.push(candidate);
        Mended::Candidates(proposal, start..start + 1)
    }

    /// For a value whose words are to be `text`.
    fn link(&self, text: &str, value: &Value) -> Option<Proposal> {
        let is_possible = |link: &Proposal| !self.knowledge.authorised.contradicts(text, &link.new_iri);
        rights::statement(schema::last_step(self.field), text, &value.iri)
            .or_else(|| self.links.proposal(self.field, text, value).filter(is_possible))
    }
}
