//! Makes the changes that the rules of one fix ask of one record, and no others.

use std::cell::Cell;
use std::collections::BTreeMap;

use super::field::{is_heading, sole_subject};
use super::{NewIri, NewValue, ValueRule, heading, schema};
use crate::mods::date_text;
use crate::vocabulary;
use crate::xml::{Draft, Element, Piece};

const XLINK: &str = "http://www.w3.org/1999/xlink";
/// Two terms in one of these would be two names for one thing.
const HOLDERS_OF_ONE: [&str; 3] = ["role", "language", "place"];
/// A missing field goes into the record's own element of these names, whose children may stand in any order.
const REUSED: [&str; 6] = ["originInfo", "physicalDescription", "recordInfo", "titleInfo", "name", "relatedItem"];

pub struct PendingChange<'a, 'd> {
    rule: &'a ValueRule,
    /// None where the record lacks the field.
    element: Option<Element<'d>>,
    attribute: Option<&'d str>,
    pub has_changed: Cell<bool>,
    pub is_flattened: Cell<bool>,
}

impl<'a, 'd> PendingChange<'a, 'd> {
    pub fn new(rule: &'a ValueRule, element: Option<Element<'d>>, attribute: Option<&'d str>) -> Self {
        Self { rule, element, attribute, has_changed: Cell::new(false), is_flattened: Cell::new(false) }
    }

    fn is_split(&self) -> bool {
        self.rule.texts().len() > 1
    }

    /// What becomes of the IRI of the element at this place among those that the rule makes.
    fn iri(&self, at: usize) -> Option<Option<&str>> {
        match &self.rule.new_iri {
            NewIri::Keep if !self.is_split() => None,
            _ => Some(self.rule.iris().get(at).map(String::as_str)),
        }
    }
}

pub struct Editor<'e, 'a, 'd> {
    by_element: BTreeMap<usize, Vec<&'e PendingChange<'a, 'd>>>,
    defaults: Vec<&'e PendingChange<'a, 'd>>,
}

impl<'e, 'a, 'd> Editor<'e, 'a, 'd> {
    pub fn new(edits: impl Iterator<Item = &'e PendingChange<'a, 'd>>) -> Self {
        let mut editor = Self { by_element: BTreeMap::new(), defaults: Vec::new() };
        for edit in edits {
            match edit.element {
                Some(element) => editor.by_element.entry(element.index()).or_default().push(edit),
                None => editor.defaults.push(edit),
            }
        }
        editor
    }

    pub fn record(&self, top: Element<'d>) -> Draft {
        self.edited(top, |child| {
            let may_get_more = self.defaults.iter().any(|edit| edit.rule.field.split('/').next() == Some(child.name()));
            may_get_more || self.by_element.range(child.extent()).next().is_some()
        })
    }

    /// As [`Self::record`], but slower: every element is a draft, which knows what it was made from.
    pub fn record_of_drafts(&self, top: Element<'d>) -> Draft {
        self.edited(top, |_| true)
    }

    fn edited(&self, top: Element<'d>, needs_draft: impl Fn(Element<'d>) -> bool) -> Draft {
        let mut draft = Draft::from_element(top, |child| {
            if needs_draft(child) {
                self.element(child).into_iter().map(Piece::Element).collect()
            } else {
                Piece::unchanged(child)
            }
        });
        for edit in &self.defaults {
            edit.has_changed.set(supply(&mut draft, &edit.rule.field.split('/').collect::<Vec<_>>(), edit));
        }
        draft
    }

    fn of_value(&self, element: Element<'_>) -> Option<&PendingChange<'a, 'd>> {
        self.by_element.get(&element.index())?.iter().find(|edit| edit.attribute.is_none()).copied()
    }

    /// What stands in the element's place. Its parts are changed before it is.
    fn element(&self, element: Element<'d>) -> Vec<Draft> {
        let mut draft =
            Draft::from_element(element, |child| self.element(child).into_iter().map(Piece::Element).collect());
        if is_emptied(element, &draft) {
            return Vec::new();
        }
        for edit in self.by_element.get(&element.index()).into_iter().flatten() {
            if let Some(name) = edit.attribute {
                let before = draft.attribute(name).map(String::from);
                match edit.rule.texts().first() {
                    Some(text) => draft.set_attribute(name, text),
                    None if edit.rule.new_value == NewValue::Remove => draft.remove_attribute(name),
                    None => {}
                }
                edit.has_changed.set(before.as_deref() != draft.attribute(name).as_deref());
            }
        }
        if let Some(edit) = self.of_value(element) {
            let (before, drafts) = (draft.to_string(), rewritten(element, draft, edit));
            edit.has_changed.set(!matches!(&drafts[..], [only] if only.to_string() == before));
            return drafts;
        }
        let is_only = |part: &Element<'_>| {
            sole_subject(*part).is_some()
                || (HOLDERS_OF_ONE.contains(&element.name()) && element.children().nth(1).is_none())
        };
        match element.children().find_map(|part| Some((part, self.of_value(part)?))).filter(|(part, _)| is_only(part)) {
            Some((part, edit)) => around_only_part(draft, part, edit),
            None => vec![draft],
        }
    }
}

/// An element that has lost what it held would say nothing, and most such are not valid.
fn is_emptied(element: Element<'_>, draft: &Draft) -> bool {
    let essence = |name: &str| match element.name() {
        "language" | "languageOfCataloging" => name == "languageTerm",
        _ => true,
    };
    element.children().any(|child| essence(child.name()))
        && !element.has_own_text()
        && !draft.children().any(|child| essence(child.name()))
}

/// Whether a subject, and not its only part, is the place for the part's IRI.
fn keeps_iri_of(part: Element<'_>) -> bool {
    let has = |element: Element<'_>, names: &[&str]| names.iter().any(|name| element.attribute(name).is_some());
    let signs = ["valueURI", "href", "authority", "authorityURI"];
    !has(part, &signs[..2])
        && sole_subject(part)
            .is_some_and(|subject| has(subject, &signs[..2]) || (has(subject, &signs) && !has(part, &signs)))
}

fn rewritten(element: Element<'_>, draft: Draft, edit: &PendingChange<'_, '_>) -> Vec<Draft> {
    let rule = edit.rule;
    let mut drafts = match &rule.new_value {
        NewValue::Remove => return Vec::new(),
        NewValue::Keep => vec![draft],
        NewValue::Texts(texts) => {
            texts.iter().map(|text| with_text(Some(element), draft.clone(), text, edit)).collect()
        }
    };
    for (at, draft) in drafts.iter_mut().enumerate() {
        if let Some(iri) = edit.iri(at).filter(|_| !keeps_iri_of(element)) {
            set_iri(draft, iri, edit.is_split());
        }
        rule.new_kind.iter().for_each(|kind| draft.set_attribute("type", kind));
        if at > 0 {
            make_copy(draft);
        }
    }
    drafts
}

/// `element` is what the draft was made from, if anything.
fn with_text(element: Option<Element<'_>>, mut draft: Draft, text: &str, edit: &PendingChange<'_, '_>) -> Draft {
    if let Some(element) = element.filter(|element| is_heading(*element)) {
        edit.is_flattened.set(!heading::rewrite(element, &mut draft, text, edit.is_split()) | edit.is_flattened.get());
        return draft;
    }
    match draft.name() {
        "titleInfo" | "name" | "agent" if element.is_none_or(|own| !own.has_own_text()) => {
            heading::fill(&mut draft, text)
        }
        _ => draft.set_text(text),
    }
    let is_code = text.len() == 3 && text.bytes().all(|byte| byte.is_ascii_lowercase());
    match draft.name() {
        name if schema::is_date(name) && date_text::is_valid(text) => draft.set_attribute("encoding", "edtf"),
        name if schema::is_date(name)
            && draft.attribute("encoding").is_some_and(|own| date_text::from_encoded(text, &own).is_none()) =>
        {
            draft.remove_attribute("encoding");
        }
        "languageTerm"
            if is_code
                && !(draft.attribute("type").as_deref() == Some("code") && draft.attribute("authority").is_some()) =>
        {
            draft.set_attribute("type", "code");
            draft.set_attribute("authority", "iso639-2b");
        }
        "languageTerm" if text.starts_with(char::is_uppercase) => draft.set_attribute("type", "text"),
        _ => {}
    }
    draft
}

/// A subject follows its only part: it is split with it, and may hold its IRI.
fn around_only_part(draft: Draft, part: Element<'_>, edit: &PendingChange<'_, '_>) -> Vec<Draft> {
    let is_part = |child: &Draft| child.index == Some(part.index());
    let copy = |at: usize| {
        let (mut own, mut seen) = (draft.clone(), 0);
        // Coordinates and codes were of the old heading as a whole, and stay with its first piece.
        own.retain_children(|child| {
            seen += usize::from(is_part(child));
            if is_part(child) { seen == at + 1 } else { at == 0 }
        });
        let has_iri = ["valueURI", "href"].iter().any(|name| own.attribute(name).is_some());
        if let Some(iri) = edit.iri(at).filter(|_| own.name() == "subject" && (has_iri || keeps_iri_of(part))) {
            let before = own.to_string();
            set_iri(&mut own, iri, edit.is_split());
            edit.has_changed.set(edit.has_changed.get() || own.to_string() != before);
        }
        if at > 0 {
            make_copy(&mut own);
        }
        own
    };
    match draft.children().filter(|child| is_part(child)).count() {
        0 => {
            let mut rest = draft.clone();
            set_iri(&mut rest, None, false);
            vec![rest]
        }
        count => (0..count).map(copy).collect(),
    }
}

/// Takes from a second element what only one in a record may have.
fn make_copy(draft: &mut Draft) {
    ["ID", "keyDate", "usage", "altRepGroup", "nameTitleGroup"]
        .into_iter()
        .for_each(|name| draft.remove_attribute(name));
    draft.children_mut().for_each(make_copy);
}

/// The pieces of a split value are still of its vocabulary, so they keep its `authority`.
fn set_iri(draft: &mut Draft, iri: Option<&str>, is_split: bool) {
    let is_link = !schema::takes_value_uri(draft.name()) && draft.attribute("valueURI").is_none();
    let Some(iri) = iri else {
        // Without an authority the parts of a subject would fall apart into terms.
        let keeps_authority = is_split || is_link || (draft.name() == "subject" && draft.children().nth(1).is_some());
        let names = ["valueURI", "href", "authority", "authorityURI"];
        let count = if keeps_authority || !schema::takes_any_authority(draft.name()) { 2 } else { 4 };
        return names[..count].iter().for_each(|name| draft.remove_attribute(name));
    };
    match draft.attribute("href") {
        Some(_) if draft.attribute("valueURI").is_none() => draft.set_attribute("href", iri),
        None if is_link => {
            draft.set_attribute("xmlns:xlink", XLINK);
            draft.set_attribute("xlink:href", iri);
        }
        link => {
            if link == draft.attribute("valueURI") {
                draft.remove_attribute("href");
            }
            draft.set_attribute("valueURI", iri);
        }
    }
    let takes_code = !is_link && schema::takes_any_authority(draft.name());
    match vocabulary::address_and_code(iri).filter(|_| !is_link) {
        Some((address, code)) => {
            if takes_code {
                draft.set_attribute("authority", code);
            }
            draft.set_attribute("authorityURI", address);
        }
        None if draft.attribute("authorityURI").is_some_and(|own| !own.is_empty() && iri.starts_with(&*own)) => {}
        None => {
            draft.remove_attribute("authorityURI");
            if takes_code {
                draft.remove_attribute("authority");
            }
        }
    }
}

/// Gives `parent` the field below it. False if it has no element to put an attribute or a role on.
fn supply(parent: &mut Draft, steps: &[&str], edit: &PendingChange<'_, '_>) -> bool {
    let [step, below @ ..] = steps else { return false };
    let rule = edit.rule;
    if let Some(attribute) = step.strip_prefix('@') {
        rule.texts().iter().for_each(|text| parent.set_attribute(attribute, text));
        return true;
    }
    let is_attribute = below.last().is_some_and(|last| last.starts_with('@'));
    let is_of_each = is_attribute || (*step == "name" && below.first().is_some_and(|next| *next != "namePart"));
    if is_of_each || (REUSED.contains(step) && !below.is_empty()) {
        let own =
            parent.children_mut().filter(|child| child.name() == *step).take(if is_of_each { usize::MAX } else { 1 });
        if own.fold(false, |any, child| supply(child, below, edit) | any) {
            return true;
        } else if is_of_each {
            return false;
        }
    }
    for at in 0..rule.texts().len().max(1) {
        let mut draft = parent.kin(steps[steps.len() - 1]);
        if let Some(text) = rule.texts().get(at) {
            draft = with_text(None, draft, text, edit);
        }
        rule.iris().get(at).into_iter().for_each(|iri| set_iri(&mut draft, Some(iri), false));
        rule.new_kind.iter().for_each(|kind| draft.set_attribute("type", kind));
        for name in steps.iter().rev().skip(1) {
            let mut holder = parent.kin(name);
            holder.push(draft);
            draft = holder;
        }
        parent.push(draft);
    }
    true
}
