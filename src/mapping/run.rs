//! The state of one record on its way through the rules.

use oxrdf::NamedNode;

use super::Mapping;
use super::element_use::ElementUses;
use super::function::Function;
use super::memory::{Made, Memory, Step, StepInput, rename_nodes, shifted};
use super::triple::Triple;
use super::value::ValueMaker;
use crate::finding::Findings;
use crate::machine::limits;
use crate::rdf::iri::BaseIri;
use crate::record::{CutRecord, Format, Parent};
use crate::resource_type::{Scheme, Statement};
use crate::xml::Element;

#[derive(Default)]
pub struct Applied {
    pub triples: Vec<Triple>,
    /// The types that its `resource_type` rules found.
    pub statements: Vec<Statement>,
    pub(super) uses: ElementUses,
    /// Each rule that made something, with the index of the element that it took.
    pub(super) taken: Vec<(usize, Option<usize>)>,
    /// The indexes of the elements that got a weaker predicate, since their qualifier is in no list.
    pub(super) unsure: Vec<usize>,
}

pub(super) struct Run<'a> {
    pub mapping: &'a Mapping,
    pub record: &'a CutRecord<'a>,
    pub base: &'a BaseIri,
    pub scheme: &'a Scheme,
    pub findings: &'a mut Findings,
    pub applied: Applied,
    pub triple_count: usize,
    pub memory: &'a mut Memory,
    /// The record's fields, each with its place in the memory.
    pub fields: Vec<(Element<'a>, Option<usize>)>,
    /// The record's root, if it states a language or a script.
    pub tagged_root: Option<Element<'a>>,
    /// The current step has read something of the record that is not in its XML, and so must not be remembered.
    pub has_read_context: bool,
}

/// The record or node that is being described.
pub(super) struct Subject<'s, 'a> {
    pub iri: &'s NamedNode,
    /// None for an object without MODS, and for a node that no element gave.
    pub elements: Option<Elements<'a>>,
    pub parents: &'a [Parent],
    /// Its place among the nodes that its rule made.
    pub position: usize,
    /// How many nodes lie between it and the record.
    pub depth: usize,
    /// Other records describe it too.
    pub is_shared: bool,
    pub uses: ElementUses,
    pub triples: Vec<Triple>,
    /// By kind of node, how many elements the rules that make it have selected.
    numbered: Vec<usize>,
}

#[derive(Clone, Copy)]
pub(super) struct Elements<'a> {
    pub format: Format,
    /// Where selectors start.
    pub start: Element<'a>,
    /// The indexes of what they do not leave, and of the whole record.
    pub record: usize,
    pub top: usize,
}

/// Where a value came from, as far as its node needs to know.
#[derive(Clone, Copy)]
pub(super) struct Origin<'a> {
    pub rule: usize,
    pub element: Option<Element<'a>>,
    pub parents: &'a [Parent],
    /// Its place among all that was selected, which no other rule can change, and among what was made.
    pub number: usize,
    pub position: usize,
}

impl<'s, 'a> Subject<'s, 'a> {
    pub fn new(
        iri: &'s NamedNode,
        elements: Option<Elements<'a>>,
        parents: &'a [Parent],
        around: &ElementUses,
    ) -> Self {
        let uses = elements.map(|elements| around.afresh(elements.start)).unwrap_or_default();
        let (triples, numbered) = Default::default();
        Self { iri, elements, parents, position: 1, depth: 0, is_shared: false, uses, triples, numbered }
    }

    /// Sets aside numbers for a rule's nodes, and returns the one before the first.
    pub fn reserve(&mut self, node: Option<usize>, count: usize) -> usize {
        let Some(node) = node else { return 0 };
        self.numbered.resize(self.numbered.len().max(node + 1), 0);
        self.numbered[node] += count;
        self.numbered[node] - count
    }
}

impl<'a> Run<'a> {
    pub fn maker(&mut self, within: Elements<'a>) -> ValueMaker<'_, 'a> {
        let Self { mapping, tagged_root, .. } = *self;
        let Elements { record, top, .. } = within;
        ValueMaker { mapping, record, top, tagged_root, findings: self.findings, used: Vec::new(), settled: Vec::new() }
    }

    pub fn take(&mut self, index: usize, element: Element<'_>, used: &[Element<'_>], subject: &mut Subject<'_, '_>) {
        let rule = &self.mapping.rules[index];
        // A host is still to be described, once the record's place in it is.
        let also = rule.also || (rule.text.value == Some(Function::Citation) && element.name() == "relatedItem");
        subject.uses.take(also, element, used);
        if !also && rule.text.value.is_some() {
            subject.uses.take_wrappers(element, used);
        }
        self.applied.taken.push((index, Some(element.index())));
    }

    /// The field that holds all these elements, and its place in the memory, if it has one.
    fn known_field(&self, elements: &[Element<'_>]) -> Option<(Element<'a>, usize)> {
        let first = elements.first()?.index();
        let (field, place) =
            *self.fields.get(self.fields.partition_point(|(field, _)| field.index() <= first).checked_sub(1)?)?;
        (elements.last()?.index() < field.extent().end).then_some((field, place?))
    }

    /// Does what `make` does with these elements, from memory where it can. `given` lacks only them.
    pub fn step<'s>(
        &mut self,
        given: StepInput,
        elements: &[Element<'a>],
        subject: &mut Subject<'s, 'a>,
        make: impl FnOnce(&mut Self, &mut Subject<'s, 'a>) -> Made,
    ) -> Made {
        // Near the limit, what a step makes depends on all the steps before it.
        let is_small = |run: &Self| run.triple_count < limits::RECORD_TRIPLES / 2;
        let known = if subject.depth == 0 && is_small(self) { self.known_field(elements) } else { None };
        let Some((field, place)) = known else { return make(self, subject) };
        let first = field.index();
        let given = StepInput {
            elements: elements.iter().fold(0, |bits, element| bits | 1 << (element.index() - first)),
            ..given
        };
        let (uses, triples, taken) = (subject.uses.within(field), subject.triples.len(), self.applied.taken.len());
        if let Some(step) =
            self.memory.fields[place].steps.iter().find(|step| step.given == given && *step.uses[0] == *uses)
        {
            uses.copy_from_slice(&step.uses[1]);
            subject.triples.extend(step.triples.iter().map(|triple| shifted(triple, |offset| first + offset)));
            if !self.mapping.nodes.is_empty() {
                rename_nodes(&mut subject.triples[triples..], step.subject_length, subject.iri.as_str());
            }
            self.applied
                .taken
                .extend(step.taken.iter().map(|(rule, offset)| (*rule, offset.map(|offset| first + offset))));
            self.applied.unsure.extend(step.unsure.iter().map(|offset| first + offset));
            self.findings.merge(&step.findings);
            self.triple_count += step.triple_count;
            return step.made;
        }
        let (before, earlier_findings, count) = (Box::from(&*uses), std::mem::take(self.findings), self.triple_count);
        self.has_read_context = false;
        let unsure = self.applied.unsure.len();
        let (made, is_of_field_alone) = field.watch(|| make(self, subject));
        let findings = std::mem::replace(self.findings, earlier_findings);
        self.findings.merge(&findings);
        if is_of_field_alone && !self.has_read_context && is_small(self) {
            let taken = self.applied.taken[taken..].iter();
            let step = Step {
                given,
                uses: [before, Box::from(&*subject.uses.within(field))],
                triples: subject.triples[triples..]
                    .iter()
                    .map(|triple| shifted(triple, |index| index - first))
                    .collect(),
                subject_length: subject.iri.as_str().len(),
                taken: taken.map(|(rule, index)| (*rule, index.map(|index| index - first))).collect(),
                unsure: self.applied.unsure[unsure..].iter().map(|index| index - first).collect(),
                findings,
                triple_count: self.triple_count - count,
                made,
            };
            self.memory.keep(place, step);
        }
        made
    }
}
