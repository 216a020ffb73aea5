//! Leaves no element twice where a fix has made two say the same. Repeats that the fix did not touch stay.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::iri::{AUTHORITIES, LINKS};
use super::{heading, schema};
use crate::xml::{Draft, local_name};

/// With or without these, an element says the same.
const REFINING: [&str; 4] = ["encoding", "usage", "keyDate", "ID"];

/// False of an element with no text and no link anywhere in it. A few say something by standing there.
pub fn says_something(draft: &Draft) -> bool {
    LINKS.iter().any(|name| draft.attribute(name).is_some_and(|link| !link.is_empty()))
        || draft.name() == "etal"
        || (draft.name() == "typeOfResource" && draft.attribute_names().next().is_some())
        || !draft.own_text().is_empty()
        || draft.children().any(says_something)
}

/// What an element says, and what only refines that.
#[derive(Default)]
struct Content {
    words: String,
    refinements: BTreeSet<String>,
}

impl Content {
    fn from_draft(draft: &Draft) -> Self {
        let mut content = Self::default();
        content.add(draft);
        content
    }

    fn add(&mut self, draft: &Draft) {
        let is_name = schema::is_name(draft.name());
        self.words.extend(["<", draft.name()]);
        for written in BTreeSet::from_iter(draft.attribute_names().filter(|name| !name.starts_with("xmlns"))) {
            let (name, value) = (local_name(written), draft.attribute(written).unwrap_or_default());
            let is_kind = name == "type" && (is_name || draft.name() == "roleTerm");
            if value.is_empty() {
                continue;
            } else if is_kind || [&REFINING[..], &LINKS, &AUTHORITIES].iter().any(|names| names.contains(&name)) {
                self.refinements.insert(format!("{name}={value}"));
            } else {
                self.words.extend(["\0", written, "=", &value]);
            }
        }
        self.words
            .extend(["\0", &is_name.then(|| heading::of_draft(draft)).flatten().unwrap_or_else(|| draft.own_text())]);
        for child in draft.children().filter(|child| says_something(child)) {
            let is_plain_part = child.name() == "namePart" && child.attribute_names().next().is_none();
            if !is_name {
                self.add(child);
            } else if !is_plain_part {
                let inner = Self::from_draft(child);
                self.refinements
                    .extend(inner.refinements.iter().map(|refinement| format!("{} {refinement}", inner.words)));
                self.refinements.insert(inner.words);
            }
        }
        self.words.push('>');
    }

    /// True if `other` has all that it has but an `authority`, which was stated for its old words.
    fn adds_only_authority_to(&self, other: &Self) -> bool {
        self.refinements.difference(&other.refinements).all(|refinement| refinement.starts_with("authority"))
    }
}

pub fn remove(draft: &mut Draft) {
    draft.children_mut().filter(|child| child.has_change()).for_each(remove);
    // A person may have one name twice, a polygon end where it began, and a city lie in a state of its own name.
    let is_heading = draft.name() == "subject" && draft.attribute("authority").is_some();
    let may_repeat =
        |name: &str| heading::PARTS.contains(&name) || name == "coordinates" || (is_heading && name == "geographic");
    let changed = draft.children().filter(|child| child.has_change()).map(Draft::name);
    let names = BTreeSet::from_iter(changed.filter(|name| !may_repeat(name)));
    let candidates = Vec::from_iter(
        draft.children().enumerate().filter(|(_, child)| names.contains(child.name()) && says_something(child)),
    );
    if candidates.len() < 2 {
        return;
    }
    let mut groups = FxHashMap::<String, Vec<(usize, bool, Content)>>::default();
    let mut repeats = BTreeSet::new();
    for (at, child) in candidates {
        let (mut content, is_changed) = (Content::from_draft(child), child.has_change());
        let kept = groups.entry(std::mem::take(&mut content.words)).or_default();
        let covers = |richer: &Content, poorer: &Content, is_poorer_changed: bool| {
            poorer.refinements.is_subset(&richer.refinements)
                || (is_poorer_changed
                    && !richer.refinements.is_subset(&poorer.refinements)
                    && poorer.adds_only_authority_to(richer))
        };
        if kept
            .iter()
            .any(|(_, was_changed, earlier)| (is_changed || *was_changed) && covers(earlier, &content, is_changed))
        {
            repeats.insert(at);
            continue;
        }
        let poorer = kept.extract_if(.., |(_, was_changed, earlier)| {
            (is_changed || *was_changed) && covers(&content, earlier, *was_changed)
        });
        repeats.extend(poorer.map(|(at, ..)| at));
        kept.push((at, is_changed, content));
    }
    let mut places = 0..;
    draft.retain_children(|_| places.next().is_some_and(|at| !repeats.contains(&at)));
}
