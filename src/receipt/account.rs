//! Follows each leaf value of one record through the mapping and the platform's columns.

use rustc_hash::{FxHashMap, FxHashSet};

use super::balance::Balances;
use super::remark::{About, Fate, Part, Remark};
use super::words::Words;
use crate::mapping::{Cause, Mapping, Triple};
use crate::pipeline::Derived;
use crate::rdf::iri::{abbreviate, text_of};
use crate::record::{CutRecord, Format, is_own, leaves};
use crate::resource_type::{Origin, Scheme, Statement};
use crate::text::{collapse, shorten};
use crate::vocabulary::respelt;
use crate::xml::Element;

/// In bytes. A text that is longer than a value by more than this holds other values too.
const LONGEST_ADDITION: usize = 40;

/// A row of `values.csv`. One that is left out is counted if its field is an element.
pub struct ValueRow {
    pub field: String,
    pub value: String,
    pub fate: Fate,
    pub reason: String,
}

pub struct RecordAccount {
    pub balances: Balances,
    pub rows: Vec<ValueRow>,
}

/// All that was made of one record.
pub struct Delivery<'a> {
    pub record: &'a CutRecord<'a>,
    pub derived: &'a Derived,
    /// The mapping's triples, with those that repeat or that a fix removes.
    pub mapped: &'a [Triple],
    pub mapping: &'a Mapping,
    pub scheme: &'a Scheme,
    /// What the platform could not take as it was.
    pub remarks: &'a [Remark],
}

enum LeafFate {
    Delivered,
    Reworded(String),
    LeftOut(String),
    /// A fix of types or triples took it away.
    Removed,
}

struct Accountant<'a> {
    delivery: &'a Delivery<'a>,
    top: Element<'a>,
    /// By the index of an element, the places of its triples among the record's. Those that a fix removed have none.
    triples_of: FxHashMap<usize, Vec<usize>>,
    /// By the place of a triple, the places of the remarks on it.
    remarks_on: FxHashMap<usize, Vec<usize>>,
    statements: FxHashMap<usize, &'a Statement>,
    delivered_words: Words,
    /// The places of the remarks that the row of a leaf stands for.
    told: FxHashSet<usize>,
}

impl Delivery<'_> {
    pub fn account(&self) -> RecordAccount {
        let mut account = RecordAccount { balances: Balances::all_withheld(self.record), rows: Vec::new() };
        let top = self.record.parts.map(|parts| parts.description.element);
        let told = top.map(|top| Accountant::new(self, top).follow_leaves(&mut account)).unwrap_or_default();
        for (_, remark) in self.remarks.iter().enumerate().filter(|(at, _)| !told.contains(at)) {
            let written =
                remark.written.as_ref().map(|text| format!("it is written as \"{text}\": ")).unwrap_or_default();
            let (value, reason) = (remark.value.clone(), written + &remark.reason);
            account.rows.push(ValueRow { field: self.field_of(remark, top), value, fate: remark.fate, reason });
        }
        account.rows.extend(self.supplied());
        account
    }

    /// What no element of the record says.
    fn supplied(&self) -> impl Iterator<Item = ValueRow> {
        let row = |field, value: &str, reason: &str| ValueRow {
            field,
            value: value.to_owned(),
            fate: Fate::Supplied,
            reason: reason.to_owned(),
        };
        let types = self.derived.typing.types.iter().filter_map(move |typed| {
            let reason = match typed.origin {
                Origin::Default { .. } => "it is the default of its collection",
                Origin::Fixed { .. } => "a fix gave it",
                _ => return None,
            };
            Some(row("(type)".to_owned(), self.scheme.label(typed.code), reason))
        });
        let added = self.derived.triples.iter().filter(|triple| matches!(triple.cause, Cause::Fix(_, None)));
        types.chain(added.map(move |triple| row(in_brackets(triple), text_of(&triple.object.term), "a fix gave it")))
    }

    fn field_of(&self, remark: &Remark, top: Option<Element<'_>>) -> String {
        let triple = match remark.about {
            About::Fact(fact) => return format!("({fact})"),
            About::Type(_) => return "(type)".to_owned(),
            About::Triple(at) => &self.derived.triples[at],
        };
        let element = top.zip(triple.element()).and_then(|(top, index)| Some((top.document().element(index)?, top)));
        match (element, remark.fate, remark.part) {
            (Some((element, top)), Fate::LeftOut, Part::Iri) => format!("{}/@valueURI", path(element, top)),
            (Some((element, top)), Fate::LeftOut, Part::LanguageTag) => format!("{}/@lang", path(element, top)),
            (Some((element, top)), Fate::Changed | Fate::Supplied, _) => path(element, top),
            _ => in_brackets(triple),
        }
    }
}

fn in_brackets(triple: &Triple) -> String {
    format!("({})", abbreviate(triple.predicate.as_str()))
}

fn path(element: Element<'_>, top: Element<'_>) -> String {
    let mut steps = Vec::from_iter(element.and_above(top.index()).map(Element::name));
    steps.reverse();
    steps.join("/")
}

impl<'a> Accountant<'a> {
    fn new(delivery: &'a Delivery<'a>, top: Element<'a>) -> Self {
        let Delivery { derived, mapped, remarks, scheme, record, .. } = *delivery;
        let key = |triple: &'a Triple| (triple.predicate, &triple.object.term);
        let places = FxHashMap::from_iter(derived.triples.iter().map(key).zip(0..));
        let (mut triples_of, mut remarks_on) = (FxHashMap::<_, Vec<_>>::default(), FxHashMap::<_, Vec<_>>::default());
        for triple in mapped.iter().chain(&derived.triples) {
            let of_element = triple.element().map(|index| triples_of.entry(index).or_default());
            of_element.into_iter().for_each(|of_element| of_element.extend(places.get(&key(triple))));
        }
        for places in triples_of.values_mut() {
            places.sort_unstable();
            places.dedup();
        }
        for (at, remark) in remarks.iter().enumerate() {
            if let About::Triple(triple) = remark.about {
                remarks_on.entry(triple).or_default().push(at);
            }
        }
        let is_mods = record.parts.is_some_and(|parts| parts.description.format == Format::Mods);
        let is_type = |child: &Element<'_>| child.name().eq_ignore_ascii_case("typeOfResource") && is_own(*child, top);
        let types = top.children().filter(|child| is_mods && is_type(child));
        let statements = types.map(Element::index).zip(&derived.typing.statements).collect();
        let (delivered_words, told) = Default::default();
        let mut accountant = Self { delivery, top, triples_of, remarks_on, statements, delivered_words, told };
        for (at, triple) in derived.triples.iter().enumerate() {
            if accountant.loss(at, Part::Whole).is_none() {
                accountant.delivered_words.add(triple);
            }
        }
        derived.typing.codes().for_each(|code| accountant.delivered_words.add_text(scheme.label(code)));
        accountant
    }

    /// The places of the remarks on a triple.
    fn remarks(&self, triple: usize) -> impl Iterator<Item = (usize, &'a Remark)> {
        let remarks = self.delivery.remarks;
        self.remarks_on.get(&triple).into_iter().flatten().map(move |at| (*at, &remarks[*at]))
    }

    /// The place of the remark that says why this part of a triple is left out.
    fn loss(&self, triple: usize, part: Part) -> Option<usize> {
        self.remarks(triple).find(|(_, remark)| remark.fate == Fate::LeftOut && remark.part == part).map(|(at, _)| at)
    }

    /// Returns the places of the remarks that need no row of their own.
    fn follow_leaves(mut self, account: &mut RecordAccount) -> FxHashSet<usize> {
        for (place, leaf) in leaves(self.top) {
            let (balance, value) = (&mut account.balances.0[place], collapse(&leaf.own_text()).into_owned());
            balance.withheld = balance.withheld.saturating_sub(1);
            let (count, row) = match self.fate(leaf, &value) {
                LeafFate::Delivered => (&mut balance.delivered, None),
                LeafFate::Reworded(reason) => (&mut balance.delivered, Some((Fate::Changed, reason))),
                LeafFate::LeftOut(reason) => (&mut balance.left_out, Some((Fate::LeftOut, reason))),
                LeafFate::Removed => (&mut balance.removed, None),
            };
            *count += 1;
            account.rows.extend(row.map(|(fate, reason)| ValueRow {
                field: path(leaf, self.top),
                value,
                fate,
                reason,
            }));
        }
        let linked = self.top.descendants().filter(|element| element.has_attributes());
        let links = linked.flat_map(|element| ["valueURI", "href"].map(|name| (element, name)));
        account.rows.extend(links.filter_map(|(element, name)| self.lost_link(element, name)));
        self.told
    }

    /// The IRI in the attribute with this name, if no triple has it.
    fn lost_link(&self, element: Element<'_>, name: &str) -> Option<ValueRow> {
        let iri = element.attribute(name)?;
        let is_of_type = self.statements.get(&element.index()).is_some_and(|statement| !statement.codes.is_empty());
        let is_role = element.name().starts_with("role")
            && self.delivery.mapping.why_unused(&self.delivery.derived.applied, element).is_none();
        let triples = self.triples_around(element);
        if triples.is_some_and(<[usize]>::is_empty) {
            // A fix took it away.
            return None;
        }
        let is_refused = triples.is_some_and(|triples| triples.iter().all(|at| self.loss(*at, Part::Whole).is_some()));
        (!is_of_type && !is_role && (is_refused || !self.delivered_words.have_iri(&iri))).then(|| ValueRow {
            field: format!("{}/@{name}", path(element, self.top)),
            value: iri.into_owned(),
            fate: Fate::LeftOut,
            reason: if is_refused { "its value is left out" } else { "the mapping makes no link of it" }.to_owned(),
        })
    }

    /// Those of the nearest element that gave any.
    fn triples_around(&self, element: Element<'_>) -> Option<&[usize]> {
        element.and_above(self.top.index()).find_map(|above| self.triples_of.get(&above.index())).map(Vec::as_slice)
    }

    fn left_out_by(&mut self, remark: usize) -> LeafFate {
        self.told.insert(remark);
        LeafFate::LeftOut(self.delivery.remarks[remark].reason.clone())
    }

    fn fate(&mut self, leaf: Element<'_>, value: &str) -> LeafFate {
        let Delivery { mapping, derived, .. } = *self.delivery;
        let statement = leaf.and_above(self.top.index()).find_map(|above| self.statements.get(&above.index())).copied();
        match (statement, mapping.why_unused(&derived.applied, leaf)) {
            (Some(statement), _) if !statement.codes.is_empty() => return self.fate_of_type(statement, value),
            (Some(_), Some(_)) => return LeafFate::LeftOut("it is no known resource type".to_owned()),
            (None, Some(reason)) => return LeafFate::LeftOut(reason),
            (_, None) => {}
        }
        let triples = match self.triples_around(leaf) {
            Some([]) => return LeafFate::Removed,
            triples => triples.unwrap_or_default().to_vec(),
        };
        let held = Vec::from_iter(triples.iter().copied().filter(|at| self.loss(*at, Part::Whole).is_none()));
        let is_role = leaf.and_above(self.top.index()).any(|above| above.name() == "role");
        if let Some(remark) = self.loss_of_leaf(value, is_role, &triples, &held) {
            return self.left_out_by(remark);
        }
        let has_remark = |at: &usize| self.remarks(*at).any(|(_, remark)| remark.fate == Fate::Changed);
        // A role is said by the predicate.
        if is_role || self.delivered_words.have_iri(value) || held.iter().any(has_remark) {
            return LeafFate::Delivered;
        }
        let texts = held.iter().map(|at| &derived.triples[*at].object).map(|object| match object.label.as_str() {
            "" => text_of(&object.term),
            label => label,
        });
        LeafFate::Reworded(match Vec::from_iter(texts).join("\" and \"") {
            texts if texts.is_empty() || texts.len() > value.len() + LONGEST_ADDITION => {
                "it is written in other words, as part of another value".to_owned()
            }
            texts => format!("it is written as \"{}\"", shorten(&texts, 200)),
        })
    }

    /// The place of the remark that says why the platform does not get a leaf that the mapping took.
    fn loss_of_leaf(&self, value: &str, is_role: bool, triples: &[usize], held: &[usize]) -> Option<usize> {
        let refused = || triples.iter().filter_map(|at| Some((*at, self.loss(*at, Part::Whole)?)));
        if held.is_empty() {
            return refused().next().map(|(_, remark)| remark);
        } else if is_role {
            return held.iter().map(|at| self.loss(*at, Part::Role)).reduce(|first, next| next.and(first))?;
        }
        let is_this_part = |(_, remark): &(usize, &Remark)| {
            remark.fate == Fate::LeftOut
                && matches!(remark.part, Part::Iri | Part::Detail)
                && (remark.value == value || respelt(value).is_some_and(|(spelling, _)| remark.value == spelling))
        };
        let has_its_words = |(at, _): &(usize, usize)| {
            let mut words = Words::default();
            words.add(&self.delivery.derived.triples[*at]);
            words.have(value) && !self.delivered_words.have(value)
        };
        let as_part = held.iter().flat_map(|at| self.remarks(*at)).find(is_this_part).map(|(at, _)| at);
        as_part.or_else(|| refused().find(has_its_words).map(|(_, remark)| remark))
    }

    fn fate_of_type(&mut self, statement: &Statement, value: &str) -> LeafFate {
        let Delivery { derived, remarks, scheme, .. } = *self.delivery;
        let refusal =
            |code| remarks.iter().position(|remark| remark.about == About::Type(code) && remark.fate == Fate::LeftOut);
        let kept = Vec::from_iter(statement.codes.iter().copied().filter(|code| derived.typing.has(*code)));
        match (kept.iter().find(|code| refusal(**code).is_none()), kept.first().and_then(|code| refusal(*code))) {
            (Some(_), _) if self.delivered_words.have(value) => LeafFate::Delivered,
            (Some(code), _) => LeafFate::Reworded(format!("it is written as \"{}\"", scheme.label(*code))),
            (None, Some(remark)) => self.left_out_by(remark),
            (None, None) => LeafFate::Removed,
        }
    }
}
