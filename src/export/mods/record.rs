//! One record as a file of its own.

use std::collections::VecDeque;

use crate::finding::Findings;
use crate::mods::private::marking_attribute;
use crate::pipeline::Rules;
use crate::record::{CutRecord, Parts, is_own};
use crate::resource_type::{Code, Origin, Scheme, Statement, Typing, Verdict, statements};
use crate::values::validity;
use crate::xml::{self, Draft, Element, Piece};

const DECLARATION: &str = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n";
const SCHEME: &str = "http://id.loc.gov/vocabulary/resourceTypes";

/// Value fixes are in the record already.
pub fn corrected(record: &CutRecord<'_>, parts: Parts<'_>, rules: &Rules) -> String {
    let top = parts.description.element;
    let typing = rules.derive(record).typing;
    let stated = Typing::new(statements(Parts { mets: None, ..parts }, &rules.scheme, &mut Findings::default()));
    let mut types = Retyping::new(record, &typing, &stated, parts, &rules.scheme);
    let model = Draft::named_like(top);
    let mut draft = Draft::from_element(top, |child| match &mut types {
        Some(types) if is_type(child, top) => types.in_place_of(child, &model),
        _ => without_placeholders(child, record),
    });
    types.iter_mut().flat_map(|types| types.take_new(&model)).for_each(|element| draft.push(element));
    // A type that the schema refuses is the record's own, and no version would help it.
    if let Ok(needed) = validity::review(&draft, top) {
        validity::declare_version(&mut draft, needed);
    }
    xml::declare_inherited(top, &record.context.scope.namespaces, &mut draft);
    format!("{DECLARATION}{draft}\n")
}

/// An element that held nothing but what was cut goes too, since most are not valid when they are empty.
fn without_placeholders(element: Element<'_>, record: &CutRecord<'_>) -> Vec<Piece> {
    if record.is_placeholder(element) {
        return Vec::new();
    } else if record.is_whole() || !element.descendants().any(|within| record.is_placeholder(within)) {
        return Piece::unchanged(element);
    }
    let mut is_empty = !element.has_own_text() && crate::mods::link::in_attributes(element).next().is_none();
    let draft = Draft::from_element(element, |child| {
        let pieces = without_placeholders(child, record);
        is_empty &= pieces.is_empty();
        pieces
    });
    if is_empty { Vec::new() } else { vec![Piece::Element(draft)] }
}

fn is_type(child: Element<'_>, top: Element<'_>) -> bool {
    child.name().eq_ignore_ascii_case("typeOfResource") && is_own(child, top)
}

/// The name and value of an attribute that keeps private what takes a private element's place.
fn mark_of(element: Element<'_>) -> (String, String) {
    match marking_attribute(element) {
        Some(attribute) => (attribute.local.to_owned(), attribute.value().into_owned()),
        None => ("displayLabel".to_owned(), "private".to_owned()),
    }
}

/// True of a sound `typeOfResource` whose types the record still has, and of a translation of one.
fn still_holds(statement: &Statement, stated: &Typing, typing: &Typing) -> bool {
    let holds = |one: &Statement| {
        one.crosswalked_from.is_none()
            && matches!(one.verdict, Verdict::Standard | Verdict::Scheme)
            && one.unknown_values().next().is_none()
            && one.gives().all(|code| typing.has(code))
    };
    let is_its_original = |other: &Statement| other.alternative_group == statement.alternative_group && holds(other);
    holds(statement) || (statement.verdict == Verdict::Translation && stated.statements.iter().any(is_its_original))
}

/// The `typeOfResource` elements that make a record state the types that it has in the workspace.
struct Retyping<'a> {
    scheme: &'a Scheme,
    /// For each of the record's own that is yet to come, whether it stays as it is.
    stays: VecDeque<bool>,
    /// Those that are yet to be written.
    codes: Vec<Code>,
    /// Likewise, but they take the place of a private type, and so get its mark.
    private_codes: Vec<Code>,
    private_mark: Option<(String, String)>,
}

impl<'a> Retyping<'a> {
    /// None if the MODS says it all.
    fn new(
        record: &CutRecord<'_>,
        typing: &Typing,
        stated: &Typing,
        parts: Parts<'_>,
        scheme: &'a Scheme,
    ) -> Option<Self> {
        // A type that a mapping reads from other elements will be read from them again, so it need not be written.
        let is_from_outside = |origin: &Origin| parts.mets.is_some() || !matches!(origin, Origin::Crosswalked { .. });
        let is_new = |code: &Code| !stated.has(*code);
        let mut from_outside = typing.types.iter().filter(|typed| is_from_outside(&typed.origin));
        let is_sound = |verdict| matches!(verdict, Verdict::Standard | Verdict::Scheme | Verdict::Translation);
        let mut verdicts = stated.statements.iter().map(|statement| statement.verdict);
        let is_settled = typing.fixed_by.is_some() && !verdicts.clone().all(is_sound);
        let loses_one = stated.codes().any(|code| !typing.has(code));
        (from_outside.any(|typed| is_new(&typed.code)) || loses_one || is_settled).then(|| {
            let keeps_own = !loses_one && !is_settled && verdicts.all(|verdict| verdict != Verdict::Empty);
            let stays = |statement: &Statement| keeps_own || still_holds(statement, stated, typing);
            let said = Vec::from_iter(stated.statements.iter().filter(|said| stays(said)).flat_map(Statement::gives));
            let elements = stated.statements.iter().filter(|statement| statement.crosswalked_from.is_none());
            let (top, mut private_mark, mut public) = (parts.description.element, None, Vec::new());
            for (statement, element) in elements.clone().zip(top.children().filter(|child| is_type(*child, top))) {
                if !record.has_private_among(element.extent()) {
                    public.extend(statement.gives());
                } else if !stays(statement) && (statement.verdict != Verdict::Empty || statement.gives().count() > 0) {
                    private_mark = Some(mark_of(element));
                }
            }
            let new = typing.codes().filter(|code| !said.contains(code));
            let (codes, private_codes): (Vec<Code>, Vec<Code>) =
                new.partition(|code| private_mark.is_none() || public.contains(code));
            Self { scheme, stays: elements.map(stays).collect(), codes, private_codes, private_mark }
        })
    }

    /// The new ones follow the last of the record's own.
    fn in_place_of(&mut self, element: Element<'_>, model: &Draft) -> Vec<Piece> {
        let mut pieces = if self.stays.pop_front() == Some(true) { Piece::unchanged(element) } else { Vec::new() };
        if self.stays.is_empty() {
            pieces.extend(self.take_new(model).into_iter().map(Piece::Element));
        }
        pieces
    }

    fn take_new(&mut self, model: &Draft) -> Vec<Draft> {
        let (codes, private_codes) = (std::mem::take(&mut self.codes), std::mem::take(&mut self.private_codes));
        let (mut elements, mut private) = (self.elements(&codes, model), self.elements(&private_codes, model));
        if let Some((name, value)) = &self.private_mark {
            private.iter_mut().for_each(|element| element.set_attribute(name, value));
        }
        elements.append(&mut private);
        elements
    }

    fn elements(&self, codes: &[Code], model: &Draft) -> Vec<Draft> {
        let scheme = self.scheme;
        let element = |code: &Code| match scheme.mods_value(*code) {
            Some(value) => model.kin("typeOfResource").with_text(value),
            None => {
                let mut element = model.kin("typeOfResource").with_text(scheme.label(*code));
                element.set_attribute("authorityURI", SCHEME);
                element.set_attribute("valueURI", code.iri().as_str());
                element
            }
        };
        let mut elements: Vec<_> = codes.iter().filter(|code| !scheme.is_qualifier(**code)).map(element).collect();
        for (name, code) in [("collection", Code::COLLECTION), ("manuscript", Code::MANUSCRIPT)] {
            if codes.contains(&code) {
                elements.resize(elements.len().max(1), model.kin("typeOfResource"));
                elements[0].set_attribute(name, "yes");
            }
        }
        elements
    }
}
