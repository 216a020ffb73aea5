//! Makes the changes that the rules of one fix ask of one record, and no others.

use std::cell::Cell;
use std::collections::BTreeMap;

use super::field::{is_heading, sole_subject};
use super::{NewIri, NewValue, ValueRule, heading, schema};
use crate::mods::date_text;
use crate::vocabulary;
use crate::xml::{Draft, Element, Piece};

const XLINK: &str = "http://www.w3.org/1999/xlink";
const LINKS: [&str; 2] = ["valueURI", "href"];
const AUTHORITIES: [&str; 2] = ["authority", "authorityURI"];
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

    /// What becomes of the IRI of the rule's `at`th new element: None keeps it, and Some(None) removes it.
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

    /// With `traces_all`, which is slower, every element becomes a draft that knows what it was made from.
    pub fn record(&self, top: Element<'d>, traces_all: bool) -> Draft {
        let mut draft = Draft::from_element(top, |child| {
            let may_get_more = self.defaults.iter().any(|edit| edit.rule.field.split('/').next() == Some(child.name()));
            if traces_all || may_get_more || self.by_element.range(child.extent()).next().is_some() {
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
            let Some(name) = edit.attribute else { continue };
            let before = draft.attribute(name).map(String::from);
            match edit.rule.texts().first() {
                Some(text) => draft.set_attribute(name, text),
                None if edit.rule.new_value == NewValue::Remove => draft.remove_attribute(name),
                None => {}
            }
            edit.has_changed.set(before.as_deref() != draft.attribute(name).as_deref());
        }
        if let Some(edit) = self.of_value(element) {
            let (before, drafts) = (draft.to_string(), rewritten(element, draft, edit));
            edit.has_changed.set(!matches!(&drafts[..], [only] if only.to_string() == before));
            return drafts;
        }
        let holds_one = || HOLDERS_OF_ONE.contains(&element.name()) && element.children().nth(1).is_none();
        match element.children().find_map(|part| Some((part, self.of_value(part)?))) {
            Some((part, edit)) if sole_subject(part).is_some() || holds_one() => around_only_part(draft, part, edit),
            _ => vec![draft],
        }
    }
}

/// An element that has lost what it held would say nothing, and most such are not valid.
fn is_emptied(element: Element<'_>, draft: &Draft) -> bool {
    let is_language = matches!(element.name(), "language" | "languageOfCataloging");
    let is_content = |name: &str| !is_language || name == "languageTerm";
    let had_content = element.children().any(|child| is_content(child.name()));
    had_content && !element.has_own_text() && !draft.children().any(|child| is_content(child.name()))
}

/// True if the part's IRI belongs on the subject whose only part it is.
fn keeps_iri_of(part: Element<'_>) -> bool {
    let has = |element: Element<'_>, names: &[&str]| names.iter().any(|name| element.attribute(name).is_some());
    let is_linked = |subject| has(subject, &LINKS) || (has(subject, &AUTHORITIES) && !has(part, &AUTHORITIES));
    !has(part, &LINKS) && sole_subject(part).is_some_and(is_linked)
}

fn rewritten(element: Element<'_>, draft: Draft, edit: &PendingChange<'_, '_>) -> Vec<Draft> {
    let reworded = |text: &String| with_text(Some(element), draft.clone(), text, edit);
    let mut drafts = match &edit.rule.new_value {
        NewValue::Remove => return Vec::new(),
        NewValue::Keep => vec![draft],
        NewValue::Texts(texts) => texts.iter().map(reworded).collect(),
    };
    for (at, draft) in drafts.iter_mut().enumerate() {
        if let Some(iri) = edit.iri(at)
            && !keeps_iri_of(element)
        {
            set_iri(draft, iri, edit.is_split());
        }
        edit.rule.new_kind.iter().for_each(|kind| draft.set_attribute("type", kind));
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
    let has_text = || element.is_some_and(|element| element.has_own_text());
    match draft.name() {
        "titleInfo" | "name" | "agent" if !has_text() => heading::fill(&mut draft, text),
        _ => draft.set_text(text),
    }
    let is_code = text.len() == 3 && text.bytes().all(|byte| byte.is_ascii_lowercase());
    let is_coded = || draft.attribute("type").as_deref() == Some("code") && draft.attribute("authority").is_some();
    let misfits = || draft.attribute("encoding").is_some_and(|name| date_text::from_encoded(text, &name).is_none());
    match draft.name() {
        name if schema::is_date(name) && date_text::is_valid(text) => draft.set_attribute("encoding", "edtf"),
        name if schema::is_date(name) && misfits() => draft.remove_attribute("encoding"),
        "languageTerm" if is_code && !is_coded() => {
            draft.set_attribute("type", "code");
            draft.set_attribute("authority", "iso639-2b");
        }
        "languageTerm" if text.starts_with(char::is_uppercase) => draft.set_attribute("type", "text"),
        _ => {}
    }
    draft
}

/// A subject follows its only part: it is split with it, and may hold its IRI.
fn around_only_part(mut draft: Draft, part: Element<'_>, edit: &PendingChange<'_, '_>) -> Vec<Draft> {
    let is_part = |child: &Draft| child.index == Some(part.index());
    let copy = |at: usize| {
        let (mut piece, mut seen) = (draft.clone(), 0);
        // Coordinates and codes were of the old heading as a whole, and stay with its first piece.
        piece.retain_children(|child| {
            seen += usize::from(is_part(child));
            if is_part(child) { seen == at + 1 } else { at == 0 }
        });
        let has_iri = LINKS.iter().any(|name| piece.attribute(name).is_some());
        let holds_iri = piece.name() == "subject" && (has_iri || keeps_iri_of(part));
        if holds_iri && let Some(iri) = edit.iri(at) {
            let before = piece.to_string();
            set_iri(&mut piece, iri, edit.is_split());
            edit.has_changed.set(edit.has_changed.get() || piece.to_string() != before);
        }
        if at > 0 {
            make_copy(&mut piece);
        }
        piece
    };
    let count = draft.children().filter(|child| is_part(child)).count();
    if count > 0 {
        return (0..count).map(copy).collect();
    }
    set_iri(&mut draft, None, false);
    vec![draft]
}

/// Takes from a second element what only one in a record may have.
fn make_copy(draft: &mut Draft) {
    let unique = ["ID", "keyDate", "usage", "altRepGroup", "nameTitleGroup"];
    unique.into_iter().for_each(|name| draft.remove_attribute(name));
    draft.children_mut().for_each(make_copy);
}

/// The pieces of a split value are still of its vocabulary, so they keep its `authority`.
fn set_iri(draft: &mut Draft, iri: Option<&str>, is_split: bool) {
    let is_link = !schema::takes_value_uri(draft.name()) && draft.attribute("valueURI").is_none();
    let Some(iri) = iri else {
        // Without an authority the parts of a subject would fall apart into terms.
        let keeps_authority = is_split || is_link || (draft.name() == "subject" && draft.children().nth(1).is_some());
        let loses_authority = !keeps_authority && schema::takes_any_authority(draft.name());
        let authorities = if loses_authority { &AUTHORITIES[..] } else { &[] };
        return LINKS.iter().chain(authorities).for_each(|name| draft.remove_attribute(name));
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
    match vocabulary::address_and_code(iri) {
        Some((address, code)) if !is_link => {
            if takes_code {
                draft.set_attribute("authority", code);
            }
            draft.set_attribute("authorityURI", address);
        }
        _ if draft.attribute("authorityURI").is_some_and(|start| !start.is_empty() && iri.starts_with(&*start)) => {}
        _ => {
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
        let holders = parent.children_mut().filter(|child| child.name() == *step);
        let holders = holders.take(if is_of_each { usize::MAX } else { 1 });
        if holders.fold(false, |any, child| supply(child, below, edit) | any) {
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
