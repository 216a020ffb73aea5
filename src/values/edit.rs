//! Makes the edits that the rules of one fix ask of one record, and no others.

use std::cell::RefCell;
use std::collections::BTreeMap;

use super::field::Field;
use super::iri::{self, set_iri};
use super::occurrence::{is_heading, sole_subject};
use super::place::{self, Placer};
use super::repeats::says_something;
use super::rewrite::{Edit, make_copy, sole_holder, take_from_holder};
use super::rule::NewValue;
use super::{heading, repeats, schema};
use crate::mods;
use crate::record::{ChangeOutcome, Loss, PrivateText};
use crate::text::collapse;
use crate::xml::{Draft, Element, Piece};

/// Two terms in one of these would be two names for one thing.
const HOLDERS_OF_ONE: [&str; 3] = ["role", "language", "place"];

/// A value that has left its place, on its way to another.
struct Moving<'e, 'a, 'd> {
    edit: &'e Edit<'a, 'd>,
    /// The index of the element that its old and new field have in common, and how many steps lead there.
    within: usize,
    depth: usize,
    value: Draft,
}

struct Editor<'e, 'a, 'd> {
    top: Element<'d>,
    model: Draft,
    private: &'e PrivateText,
    by_element: BTreeMap<usize, Vec<&'e Edit<'a, 'd>>>,
    additions: Vec<&'e Edit<'a, 'd>>,
    moving: RefCell<Vec<Moving<'e, 'a, 'd>>>,
}

/// The record after the edits, each of which notes its outcome. None if they change nothing.
pub fn edited<'d>(top: Element<'d>, edits: &[&Edit<'_, 'd>], private: &PrivateText) -> Option<Draft> {
    let model = Draft::named_like(top);
    let additions = Vec::from_iter(edits.iter().copied().filter(|edit| edit.element.is_none()));
    let mut editor = Editor { top, model, private, by_element: BTreeMap::new(), additions, moving: RefCell::default() };
    let mut names = Vec::new();
    for edit in edits {
        edit.outcome.replace(ChangeOutcome::default());
        names.extend(edit.target.and_then(|target| target.steps.first()).map(|step| step.name.as_str()));
        if let Some(element) = edit.element {
            editor.by_element.entry(element.index()).or_default().push(edit);
            names.extend(element.and_above(top.index()).last().map(Element::name));
        }
    }
    names.sort_unstable();
    // Only a draft knows what it was made from, which keeps private text private.
    let mut draft =
        Draft::from_element(top, |child| match !private.is_empty() || names.binary_search(&child.name()).is_ok() {
            true => editor.pieces(child),
            false => Piece::unchanged(child),
        });
    editor.receive(top, &mut draft);
    editor.additions.iter().for_each(|edit| editor.add(edit, &mut draft));
    edits.iter().any(|edit| edit.outcome.borrow().has_changed).then(|| {
        repeats::remove(&mut draft);
        put_in_order(&mut draft, "");
        draft
    })
}

impl<'e, 'a, 'd> Editor<'e, 'a, 'd> {
    fn placer<'p>(&'p self, field: &'p Field, edit: &Edit<'_, '_>) -> Placer<'p, 'd> {
        let joins_main_title = edit.joins_main_title;
        Placer { field, top: self.top, model: &self.model, private: self.private, joins_main_title }
    }

    fn of_value(&self, element: Element<'_>) -> Option<&'e Edit<'a, 'd>> {
        self.by_element.get(&element.index())?.iter().find(|edit| edit.attribute.is_none()).copied()
    }

    fn pieces(&self, element: Element<'d>) -> Vec<Piece> {
        self.element(element).into_iter().map(Piece::Element).collect()
    }

    /// What stands in the element's place. Its parts are changed before it is.
    fn element(&self, element: Element<'d>) -> Vec<Draft> {
        let mut draft = Draft::from_element(element, |child| self.pieces(child));
        if self.by_element.range(element.extent()).next().is_none() {
            return vec![draft];
        }
        self.receive(element, &mut draft);
        let moving = self.edit_attributes(element, &mut draft);
        self.moving.borrow_mut().extend(moving);
        if is_emptied(element, &draft) {
            self.note_left_behind(element, &draft);
            return Vec::new();
        }
        self.unlink_changed_heading(element, &mut draft);
        if let Some(edit) = self.of_value(element) {
            if let Some(target) = edit.target.filter(|_| *edit.new_value != NewValue::Remove) {
                return self.move_value(element, draft, edit, target);
            }
            let before = draft.to_string();
            let drafts = edit.rewritten(Some(element), draft, edit.new_value.texts(), !iri::is_on_subject(element));
            edit.note_change(!matches!(&drafts[..], [only] if only.to_string() == before));
            return drafts;
        }
        let holds_one = || HOLDERS_OF_ONE.contains(&element.name()) && element.children().nth(1).is_none();
        let mut changed = element.children().filter_map(|part| Some((part, self.of_value(part)?)));
        match changed.find(|(part, _)| sole_subject(*part).is_some() || holds_one()) {
            Some((part, edit)) => around_only_part(draft, part, edit),
            None => vec![draft],
        }
    }

    /// What goes with an element whose essential part has moved. That part itself must not be among it.
    fn note_left_behind(&self, element: Element<'d>, draft: &Draft) {
        for part in element.children().filter(|part| is_essential(element.name(), part.name())) {
            let Some(edit) = self.of_value(part).filter(|edit| edit.target.is_some()) else { continue };
            for child in draft.children().filter(|child| says_something(child)) {
                if child.index == Some(part.index()) {
                    edit.decline(format!("its {} would have no {} left", element.name(), part.name()));
                } else {
                    edit.note_loss(Loss::NoPlace(child.name().to_owned()));
                }
            }
        }
    }

    /// Returns the values of those that become elements.
    fn edit_attributes(&self, element: Element<'d>, draft: &mut Draft) -> Vec<Moving<'e, 'a, 'd>> {
        let mut moving = Vec::new();
        for edit in self.by_element.get(&element.index()).into_iter().flatten().copied() {
            let Some((name, old)) = edit.attribute.and_then(|name| Some((name, element.attribute(name)?))) else {
                continue;
            };
            let texts = if *edit.new_value == NewValue::Keep { &[old.to_string()] } else { edit.new_value.texts() };
            edit.note_change(edit.target.is_some() || texts != [&*old]);
            let text = collapse(&texts.join(" ")).into_owned();
            match edit.target.map(|target| (target, target.attribute.as_deref())) {
                _ if texts.is_empty() => draft.remove_attribute(name),
                None if text == old => {}
                None => draft.set_attribute(name, &text),
                Some((target, Some(new))) if new != name && draft.attribute(new).is_some_and(|held| held != text) => {
                    edit.decline(format!("it has a value in {} already", target.written));
                }
                Some((_, Some(new))) => {
                    draft.remove_attribute(name);
                    iri::set_attribute(draft, new, &text);
                }
                Some((target, None)) => {
                    draft.remove_attribute(name);
                    let mut value = self.model.kin(target.name());
                    value.index = Some(element.index());
                    let (within, depth) = self.in_common(element, target);
                    let values = edit.rewritten(None, value, texts, true).into_iter();
                    moving.extend(values.map(|value| Moving { edit, within, depth, value }));
                }
            }
        }
        moving
    }

    /// The element without its children, and with the attributes that the fix leaves it.
    fn with_new_attributes(&self, element: Element<'d>) -> Draft {
        let mut draft = Draft::from_element(element, |_| Vec::new());
        self.edit_attributes(element, &mut draft);
        for edit in &self.additions {
            if edit.target.is_some_and(|field| field.attribute.is_some()) {
                self.add(edit, &mut draft);
            }
        }
        draft
    }

    /// The IRI of a subdivided heading is that of its words.
    fn unlink_changed_heading(&self, element: Element<'d>, draft: &mut Draft) {
        if element.name() == "subject"
            && iri::has_link(draft)
            && is_heading(element)
            && draft.has_change()
            && let Some(old) = mods::heading(element).map(|heading| heading.text)
            && heading::of_draft(draft).as_ref() != Some(&old)
        {
            iri::LINKS.into_iter().for_each(|name| draft.remove_attribute(name));
            let edits = self.by_element.range(element.index() + 1..element.extent().end).flat_map(|(_, edits)| edits);
            edits.take(1).for_each(|edit| edit.note_loss(Loss::Iri(old.clone())));
        }
    }

    /// The index of the innermost element around this one that is on the way to the target too, and its depth.
    fn in_common(&self, element: Element<'_>, target: &Field) -> (usize, usize) {
        let mut around = Vec::from_iter(element.and_above(self.top.index()).skip(1).map(Element::index));
        around.reverse();
        around.truncate(target.steps.len() - 1);
        let is_on_the_way = |(index, steps): &(usize, usize)| target.reached_by(*steps, self.top).contains(index);
        around.into_iter().zip(1..).take_while(is_on_the_way).last().unwrap_or((self.top.index(), 0))
    }

    /// Gives what stays in the element's place. A value that stays within its parent keeps its position there.
    fn move_value(&self, element: Element<'d>, mut draft: Draft, edit: &'e Edit<'a, 'd>, target: &Field) -> Vec<Draft> {
        let (within, depth) = self.in_common(element, target);
        let leaves_parent = within != element.parent_index();
        if leaves_parent {
            crate::xml::declare_from_wrappers(element, self.top, &mut draft);
            if let Some(holder) = sole_holder(element) {
                take_from_holder(element, &self.with_new_attributes(holder), &mut draft);
            }
        }
        let mut values = edit.moved(element, draft, target, leaves_parent);
        // Words that were joined with private ones are private.
        let private = self.private.first_among(element.extent());
        values
            .iter_mut()
            .filter(|value| value.made_from().iter().skip(1).all(Option::is_none))
            .for_each(|value| value.index = private.or(value.index));
        edit.note_change(true);
        let is_in_subject = element.parent_named("subject").is_some();
        let needs_wrapper =
            target.steps.len() > depth + 1 && place::is_reused(&target.steps[depth].name) && !is_in_subject;
        if leaves_parent || needs_wrapper || target.steps_to_holder().is_some_and(|steps| steps > depth) {
            self.moving.borrow_mut().extend(values.into_iter().map(|value| Moving { edit, within, depth, value }));
            return Vec::new();
        }
        let in_place = |value: Draft| {
            let index = value.index;
            let mut wrapped = self.placer(target, edit).wrapped(value, depth);
            wrapped.index = index;
            wrapped
        };
        values.into_iter().map(in_place).collect()
    }

    /// Gives an element the values that have moved within it.
    fn receive(&self, element: Element<'_>, draft: &mut Draft) {
        for moving in self.moving.borrow_mut().extract_if(.., |moving| moving.within == element.index()) {
            let Moving { edit, depth, value, .. } = moving;
            if let Some(target) = edit.target.filter(|target| !self.placer(target, edit).add(draft, depth, &value)) {
                edit.decline(format!("it has no element that could hold {}", target.written));
            }
        }
    }

    fn add(&self, edit: &Edit<'_, '_>, record: &mut Draft) {
        let Some(field) = edit.target else { return };
        let (placer, texts) = (self.placer(field, edit), edit.new_value.texts());
        match &field.attribute {
            Some(name) => edit.note_change(placer.add_attribute(record, name, &collapse(&texts.concat()))),
            None => {
                let values = edit.rewritten(None, self.model.kin(field.name()), texts, true);
                values.iter().for_each(|value| edit.note_change(placer.add(record, 0, value)));
            }
        }
    }
}

/// False of a child that only says more of its siblings, as a role does.
fn is_essential(parent: &str, child: &str) -> bool {
    match parent {
        "language" | "languageOfCataloging" => child == "languageTerm",
        "name" | "agent" => matches!(child, "namePart" | "displayForm" | "nameIdentifier" | "etal"),
        "titleInfo" => child != "nonSort",
        _ => true,
    }
}

/// An element that has lost what it held would say nothing, and most such are not valid. Forms leave empty children
/// in it, which do not count.
fn is_emptied(element: Element<'_>, draft: &Draft) -> bool {
    let is_essential = |child: &&Draft| is_essential(element.name(), child.name());
    let is_a_link = element.name() == "relatedItem" && iri::has_link(draft);
    if !element.has_children()
        || element.has_own_text()
        || is_a_link
        || draft.children().filter(is_essential).any(says_something)
    {
        return false;
    }
    let old = whole(element);
    old.children().filter(is_essential).any(says_something)
        || (old.children().any(says_something) && !draft.children().any(says_something))
}

fn whole(element: Element<'_>) -> Draft {
    Draft::from_element(element, |child| vec![Piece::Element(whole(child))])
}

/// A subject follows its only part: it is split with it, and may hold its IRI.
fn around_only_part(mut draft: Draft, part: Element<'_>, edit: &Edit<'_, '_>) -> Vec<Draft> {
    let is_part = |child: &Draft| child.index.is_some_and(|index| part.extent().contains(&index));
    let copy = |at: usize| {
        let (mut piece, mut seen) = (draft.clone(), 0);
        // Coordinates and codes were of the old heading as a whole, and stay with its first piece.
        piece.retain_children(|child| {
            seen += usize::from(is_part(child));
            if is_part(child) { seen == at + 1 } else { at == 0 }
        });
        let holds_iri = piece.name() == "subject" && (iri::has_link(&piece) || iri::is_on_subject(part));
        if holds_iri && let Some(iri) = edit.iri(at) {
            let before = piece.to_string();
            set_iri(&mut piece, iri, edit.is_split());
            edit.note_change(piece.to_string() != before);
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

/// Sorts the children of each changed element that the schema has an order for.
fn put_in_order(draft: &mut Draft, parent: &str) {
    let name = draft.name().to_owned();
    let Some(definition) = schema::definition(parent, &name) else { return };
    if definition.is_ordered {
        draft.sort_children(|child| definition.child(child.name()).map_or(usize::MAX, |child| child.place));
    }
    draft.children_mut().filter(|child| child.has_change()).for_each(|child| put_in_order(child, &name));
}
