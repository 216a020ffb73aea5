//! What one edit makes of the element of one value: other words, another IRI, or the element of another field.

use std::borrow::Cow;
use std::cell::RefCell;

use super::field::Field;
use super::iri::{self, set_iri};
use super::occurrence::{is_heading, paragraphs, sole_subject};
use super::repeats::says_something;
use super::rule::{NewIri, NewValue};
use super::{heading, schema};
use crate::mods::{self, date_text, subject};
use crate::record::{ChangeOutcome, Loss};
use crate::text::{collapse, push_new};
use crate::xml::{Draft, Element, local_name};

/// What the rules of one fix ask for one value.
pub struct Edit<'a, 'd> {
    /// None for a value that is added, or that an exception leaves alone.
    pub element: Option<Element<'d>>,
    pub attribute: Option<&'d str>,
    pub old_iri: Option<Cow<'d, str>>,
    pub new_value: Cow<'a, NewValue>,
    pub new_iri: Cow<'a, NewIri>,
    pub new_kind: Option<&'a str>,
    /// The field that it is added to, or moves to.
    pub target: Option<&'a Field>,
    /// The new text has all the paragraph breaks that are wanted. Otherwise the old ones stay.
    pub sets_paragraphs: bool,
    /// False for a rule that release 0.2 could have stored, whose value joins the first title.
    pub joins_main_title: bool,
    pub outcome: RefCell<ChangeOutcome>,
}

impl Edit<'_, '_> {
    pub fn is_split(&self) -> bool {
        self.new_value.texts().len() > 1
    }

    /// What becomes of the IRI of the `at`th new element: None keeps it, and Some(None) removes it.
    pub fn iri(&self, at: usize) -> Option<Option<&str>> {
        match *self.new_iri {
            NewIri::Keep if !self.is_split() => None,
            _ => Some(self.new_iri.iris().get(at).map(String::as_str)),
        }
    }

    pub fn note_change(&self, has_changed: bool) {
        self.outcome.borrow_mut().has_changed |= has_changed;
    }

    pub fn note_loss(&self, loss: Loss) {
        push_new(&mut self.outcome.borrow_mut().losses, loss);
    }

    pub fn decline(&self, obstacle: String) {
        self.outcome.borrow_mut().obstacle = Some(obstacle);
    }

    /// The elements that stand for `draft`. `old` is the element whose content it still has.
    pub fn rewritten(&self, old: Option<Element<'_>>, draft: Draft, texts: &[String], holds_iri: bool) -> Vec<Draft> {
        let mut drafts = match texts {
            _ if *self.new_value == NewValue::Remove => return Vec::new(),
            [] => vec![draft],
            texts => {
                let pieces = Vec::from_iter(texts.iter().map(|text| self.with_text(old, draft.clone(), text)));
                self.note_unshared(&draft, &pieces);
                pieces
            }
        };
        for (at, draft) in drafts.iter_mut().enumerate() {
            if let Some(iri) = self.iri(at).filter(|_| holds_iri) {
                set_iri(draft, iri, self.is_split());
            }
            self.new_kind.into_iter().for_each(|kind| draft.set_attribute("type", kind));
            if at > 0 {
                make_copy(draft);
            }
        }
        drafts
    }

    /// Notes what a name said of one person, and none of its pieces has kept.
    fn note_unshared(&self, whole: &Draft, pieces: &[Draft]) {
        for child in whole.children().filter(|child| heading::PERSONAL.contains(&child.name()) && says_something(child))
        {
            if pieces.iter().flat_map(Draft::children).all(|kept| kept.name() != child.name()) {
                self.note_loss(Loss::NoPlace(child.name().to_owned()));
            }
        }
    }

    fn with_text(&self, old: Option<Element<'_>>, mut draft: Draft, text: &str) -> Draft {
        let is_same =
            |old: Element<'_>| if self.sets_paragraphs { paragraphs(old) == text } else { old.text() == text };
        match old {
            Some(old) if is_heading(old) => {
                if !heading::rewrite(old, &mut draft, &collapse(text), self.is_split()) {
                    self.note_loss(Loss::TypedParts);
                }
            }
            Some(old) if is_same(old) => {}
            _ if schema::has_heading(draft.name()) && !old.is_some_and(Element::has_own_text) => {
                heading::fill(&mut draft, &collapse(text));
            }
            _ if self.sets_paragraphs => draft.set_paragraphs(text),
            _ => draft.set_text(text),
        }
        describe_text(&mut draft, text);
        draft
    }

    /// The elements of the target field that stand for `element`, which `draft` was made from.
    pub fn moved(&self, element: Element<'_>, mut draft: Draft, target: &Field, leaves_parent: bool) -> Vec<Draft> {
        let (from, to) = (element.name(), target.name());
        let is_alike = from == to || (schema::is_name(from) && schema::is_name(to));
        // Other rules of the fix may have changed its parts.
        let mended = if is_heading(element) && draft.has_change() { heading::of_draft(&draft) } else { None };
        let keeps_content = is_alike || !(is_heading(element) || element.has_children() || schema::has_heading(to));
        let has_kind = schema::definition("", from)
            .and_then(|from| from.attribute("type"))
            .is_some_and(|(_, list)| list.is_some());
        if has_kind && !is_alike {
            draft.remove_attribute("type");
        }
        draft.rename(to);
        self.drop_what_has_no_place(&mut draft, target, keeps_content);
        let holds_iri = leaves_parent || !iri::is_on_subject(element);
        if holds_iri && !iri::has_link(&draft) && self.old_iri.is_some() && schema::takes_iri(to) {
            set_iri(&mut draft, self.old_iri.as_deref(), false);
        }
        if keeps_content {
            return self.rewritten(Some(element), draft, self.new_value.texts(), holds_iri);
        }
        let old = mods::heading(element).filter(|_| is_heading(element));
        if old.as_ref().is_some_and(|heading| heading.parts.len() > 1) {
            self.note_loss(Loss::TypedParts);
        }
        if from == "subject" {
            let is_part = |child: &Draft| subject::parts(element).any(|part| child.index == Some(part.index()));
            for child in draft.children().filter(|child| !is_part(child) && says_something(child)) {
                self.note_loss(Loss::NoPlace(child.name().to_owned()));
            }
        }
        draft.content.clear();
        let old = [mended.or(old.map(|heading| heading.text)).unwrap_or_else(|| paragraphs(element).into_owned())];
        let texts = if *self.new_value == NewValue::Keep && !old[0].is_empty() { &old } else { self.new_value.texts() };
        self.rewritten(None, draft, texts, holds_iri)
    }

    fn drop_what_has_no_place(&self, draft: &mut Draft, target: &Field, keeps_content: bool) {
        let parent = target.steps.iter().rev().nth(1).map_or("mods", |step| &step.name);
        let Some(definition) = schema::definition(parent, target.name()) else { return };
        for written in
            Vec::from_iter(draft.attribute_names().filter(|name| !name.starts_with("xmlns")).map(str::to_owned))
        {
            let name = local_name(&written);
            let since = definition.allows(name, &draft.attribute(&written).unwrap_or_default());
            if since.is_none_or(|since| since == schema::NEWEST) {
                draft.remove_attribute(&written);
                let is_carried =
                    iri::LINKS.contains(&name) || (iri::AUTHORITIES.contains(&name) && self.old_iri.is_some());
                if !is_carried {
                    self.note_loss(Loss::NoPlace(format!("@{name}")));
                }
            }
        }
        let is_of_heading = schema::has_heading(self.element.map_or("", Element::name));
        draft.retain_children(|child| {
            let stays = !is_of_heading || (keeps_content && definition.child(child.name()).is_some());
            if !stays && !heading::PARTS.contains(&child.name()) {
                self.note_loss(Loss::NoPlace(child.name().to_owned()));
            }
            stays
        });
    }
}

/// The subject, name or title that has no other part, and so is about this value.
pub fn sole_holder(element: Element<'_>) -> Option<Element<'_>> {
    let is_part = |part: &Element<'_>| heading::PARTS.contains(&part.name());
    let is_only_part = |parent: &Element<'_>| is_part(&element) && parent.children().filter(is_part).count() == 1;
    sole_subject(element).or_else(|| element.parent().filter(is_only_part))
}

/// Gives `draft`, which was made from `element`, the attributes of the [`sole_holder`] that it leaves.
pub fn take_from_holder(element: Element<'_>, holder: &Draft, draft: &mut Draft) {
    // With any prefix, a `type` says what the holder is.
    let goes_along = |name: &&str| !name.starts_with("xmlns") && !local_name(name).eq_ignore_ascii_case("type");
    for written in holder.attribute_names().filter(goes_along) {
        let name = if written.starts_with("xml:") { written } else { local_name(written) };
        let is_of_other_iri = iri::AUTHORITIES.contains(&name) && element.attribute("valueURI").is_some();
        if let Some(value) = holder
            .attribute(written)
            .filter(|value| !value.is_empty() && draft.attribute(name).is_none() && !is_of_other_iri)
        {
            iri::set_attribute(draft, name, &value);
        }
    }
}

/// Sets the attributes that say in which form a date or a language is written.
fn describe_text(draft: &mut Draft, text: &str) {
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
}

/// Takes from a second element what only one in a record may have, and what was said of the first alone.
pub fn make_copy(draft: &mut Draft) {
    if draft.name() == "subject" {
        draft.retain_children(|child| !matches!(child.name(), "cartographics" | "geographicCode"));
    }
    let unique = ["ID", "keyDate", "usage", "altRepGroup", "nameTitleGroup"];
    unique.into_iter().for_each(|name| draft.remove_attribute(name));
    draft.children_mut().for_each(make_copy);
}
