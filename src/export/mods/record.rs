//! One record as a file of its own.

use crate::finding::Findings;
use crate::pipeline::Rules;
use crate::record::{CutRecord, Parts, is_own};
use crate::resource_type::{Code, Origin, Scheme, Typing, Verdict, statements};
use crate::values::validity;
use crate::xml::{self, Draft, Element, Piece};

const DECLARATION: &str = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n";
const SCHEME: &str = "http://id.loc.gov/vocabulary/resourceTypes";

/// Value fixes are in the record already.
pub fn corrected(record: &CutRecord<'_>, parts: Parts<'_>, rules: &Rules) -> String {
    let top = parts.description.element;
    let typing = rules.derive(record).typing;
    let stated = Typing::new(statements(Parts { mets: None, ..parts }, &rules.scheme, &mut Findings::default()));
    let mut types = Retyping::new(&typing, &stated, parts, &rules.scheme);
    let model = Draft::named_like(top);
    let mut draft = Draft::from_element(top, |child| match &mut types {
        Some(types) if child.name().eq_ignore_ascii_case("typeOfResource") && is_own(child, top) => {
            types.in_place_of(child, &model)
        }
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

/// The `typeOfResource` elements that make a record state the types that it has in the workspace.
struct Retyping<'a> {
    scheme: &'a Scheme,
    keeps_own: bool,
    /// Those that are yet to be written.
    codes: Vec<Code>,
}

impl<'a> Retyping<'a> {
    /// None if the MODS says it all.
    fn new(typing: &Typing, stated: &Typing, parts: Parts<'_>, scheme: &'a Scheme) -> Option<Self> {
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
            Self { scheme, keeps_own, codes: typing.codes().filter(|code| !keeps_own || is_new(code)).collect() }
        })
    }

    fn in_place_of(&mut self, element: Element<'_>, model: &Draft) -> Vec<Piece> {
        let kept = if self.keeps_own { Piece::unchanged(element) } else { Vec::new() };
        kept.into_iter().chain(self.take_new(model).into_iter().map(Piece::Element)).collect()
    }

    fn take_new(&mut self, model: &Draft) -> Vec<Draft> {
        let (scheme, codes) = (self.scheme, std::mem::take(&mut self.codes));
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
