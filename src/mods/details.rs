//! Any element in words, with each of its parts named: what a flat record says where it has no field.

use super::candidate::iri_candidates;
use super::caption::{caption, of_wrappers};
use super::punctuation::ends_in_full_stop;
use super::{Heading, WordLists, heading, label, link, location, name, origin, part, related, subject, text, title};
use crate::text::{capitalised, in_words, push_new};
use crate::vocabulary;
use crate::xml::Element;

pub struct Describer<'a, 'd> {
    pub words: &'a WordLists,
    /// The name for the code that an element holds, such as a language's or a role's.
    pub name_of_code: &'a dyn Fn(Element<'d>) -> Option<String>,
    /// True if the element has already been written in another way.
    pub is_done: &'a dyn Fn(Element<'d>) -> bool,
}

impl<'d> Describer<'_, 'd> {
    /// `Digital origin: born digital`, or `Host "Estuary Review". Publisher: Reed Press; Date issued: 1911`.
    pub fn describe(&self, element: Element<'d>) -> Option<Heading<'d>> {
        match element.name() {
            "relatedItem" => self.describe_item(element),
            "originInfo" if element.has_children() => {
                let event = element.attribute("eventType").map(String::from).or_else(|| label(element));
                let event = event.filter(|event| self.words.of_qualifier("origin", event) != Some("publication"));
                let unstated = if origin::is_of_scan(element, self.words) { "digitization" } else { "origin" };
                let mut whole = Heading { text: capitalised(event.as_deref().unwrap_or(unstated)), parts: Vec::new() };
                whole.append(". ", self.list(element.children())?);
                Some(whole)
            }
            _ if (self.is_done)(element) => None,
            _ => self.detail(element, true),
        }
    }

    fn describe_item(&self, item: Element<'d>) -> Option<Heading<'d>> {
        let (title, used) = (title::main(item), related::of_use(item, self.words));
        let is_title = |child: &Element<'_>| title.is_some_and(|title| title.index() == child.index());
        let details = self.list(item.children().filter(|child| !is_title(child)));
        // Where its type gives it no predicate, only this note can keep what the record calls it.
        let has_caption = item.attribute("type").is_none()
            && item.attribute("displayLabel").or(item.attribute("otherType")).is_some();
        let is_linked = link::in_attributes(item).next().is_some();
        let is_needed = (has_caption && (is_linked || item.leaves().next().is_some()))
            || (is_linked && related::address(item, self.words).is_none());
        if details.is_none() && !is_needed {
            return None;
        }
        let is_cited = |part: Element<'d>| (self.is_done)(part) && related::is_among(part, &used);
        let mut whole = self.related_item(item, title.and_then(|info| title::heading_without(info, &is_cited)));
        details.into_iter().for_each(|details| whole.append(". ", details));
        Some(whole)
    }

    /// `Host (Collection) "Weir papers" (https://example.org/weir)`
    fn related_item(&self, item: Element<'d>, title: Option<Heading<'d>>) -> Heading<'d> {
        let kind = item.attribute("type").map(|kind| in_words(&kind));
        let mut opening = Heading { text: capitalised(kind.as_deref().unwrap_or("related item")), parts: Vec::new() };
        if let Some(label) = item.attribute("displayLabel").or_else(|| item.attribute("otherType")) {
            opening.text.push_str(&format!(" ({})", label.trim_end_matches(':')));
        }
        if let Some(title) = title {
            opening.append(" ", Heading { text: format!("\"{}\"", title.text), ..title });
        }
        let holder = related::address(item, self.words).filter(|holder| (self.is_done)(*holder)).unwrap_or(item);
        if let Some(link) = link::addresses(holder).into_iter().find(link::Link::is_address) {
            opening.text.push_str(&format!(" ({})", link.written));
        }
        opening
    }

    /// What it is a detail of, where a note of its own would not show that.
    fn owner(&self, element: Element<'d>) -> Option<String> {
        let holder = element.parent_named("role").unwrap_or(element);
        let name = holder.parent_named("name").or_else(|| holder.parent_named("agent")).and_then(heading);
        Some(name.or_else(|| location::name_of_code(element, self.words))?.text)
    }

    fn list(&self, elements: impl Iterator<Item = Element<'d>>) -> Option<Heading<'d>> {
        let (mut list, mut last) = (Heading::default(), String::new());
        for detail in
            elements.filter(|element| !(self.is_done)(*element)).filter_map(|element| self.detail(element, false))
        {
            if detail.text == last {
                list.parts.extend(detail.parts);
            } else {
                last.clone_from(&detail.text);
                list.text.truncate(list.text.len() - usize::from(ends_in_full_stop(&list.text)));
                list.append("; ", detail);
            }
        }
        (!list.text.is_empty()).then_some(list)
    }

    fn detail(&self, element: Element<'d>, is_alone: bool) -> Option<Heading<'d>> {
        let mut words = match element.name() {
            "relatedItem" if element.has_children() => {
                let opening = || self.related_item(element, title::main(element).and_then(title::heading));
                let within = self.describe(element).unwrap_or_else(opening);
                return (!within.parts.is_empty()).then(|| Heading { text: format!("[{}]", within.text), ..within });
            }
            "recordInfo" => return self.list(element.all("recordIdentifier")),
            // It means nothing outside its record.
            "extension" => return None,
            "genre" if is_alone && let Some(kind) = self.kind_of_subject(element) => return Some(kind),
            "name" | "agent" if element.parent_named("degree").is_none() => return self.name(element, is_alone),
            "subject" if subject::is_one_heading(element) || !element.has_children() => {
                let mut words = heading(element).unwrap_or_default();
                let beside = element.children().filter(|child| subject::is_beside_heading(*child));
                self.list(beside).into_iter().for_each(|beside| words.append("; ", beside));
                words
            }
            "language" if element.has_children() => self.languages(element)?,
            "part" => part::position_and_size(element).unwrap_or_default(),
            "titleInfo"
            | "hierarchicalGeographic"
            | "geographicCode"
            | "extent"
            | "identifier"
            | "placeTerm"
            | "publisher"
            | "url" => self.named(element).unwrap_or_default(),
            "abstract" | "note" | "accessCondition" | "tableOfContents" | "holdingExternal" => {
                Heading::from_text(text::paragraphs(element), element).unwrap_or_default()
            }
            _ if element.has_children() && !element.has_own_text() => return self.list(element.children()),
            _ => self.named(element).unwrap_or_default(),
        };
        if !words.parts.is_empty() && words.parts.iter().all(|part| (self.is_done)(*part)) {
            return None;
        }
        add_link(&mut words, element);
        let caption = match (caption(element, is_alone, self.words), is_alone.then(|| self.owner(element)).flatten()) {
            (caption, Some(owner)) => format!("{caption} of {owner}"),
            (caption, None) => caption,
        };
        (!words.text.is_empty()).then(|| Heading { text: format!("{caption}: {}", words.text), ..words })
    }

    /// `Research subject: Tide studies`, for a genre that is no subdivision of the terms beside it.
    fn kind_of_subject(&self, genre: Element<'d>) -> Option<Heading<'d>> {
        let terms = subject::parts(genre.parent_named("subject")?).filter(|part| part.name() != "genre");
        let (terms, mut kind) = (Vec::from_iter(terms.filter_map(heading).map(|term| term.text)), heading(genre)?);
        add_link(&mut kind, genre);
        let text = match subject::is_beside_heading(genre) {
            true => format!("{}: {}", kind.text, terms.join("; ")),
            false => format!("Genre given with the subject \"{}\": {}", terms.join("; "), kind.text),
        };
        (!terms.is_empty()).then_some(Heading { text, ..kind })
    }

    fn named(&self, element: Element<'d>) -> Option<Heading<'d>> {
        (self.name_of_code)(element).map_or_else(|| heading(element), |name| Heading::from_text(name, element))
    }

    /// `Editor: Okafor, Ada`
    fn name(&self, element: Element<'d>, is_alone: bool) -> Option<Heading<'d>> {
        let mut words = heading(element).unwrap_or_default();
        if !words.parts.is_empty() && words.parts.iter().all(|part| (self.is_done)(*part)) {
            return None;
        }
        add_link(&mut words, element);
        let (terms, mut roles) = (name::role_terms(element), Vec::new());
        for role in terms.iter().filter_map(|term| self.named(*term)) {
            push_new(&mut roles, role.text.to_lowercase());
        }
        let is_subject = element.parent_named("subject").is_some();
        let default = if is_subject { "Subject" } else { "Name" };
        let unnamed =
            || element.attribute("displayLabel").map_or(default.into(), |label| label.trim_end_matches(':').to_owned());
        let mut caption = if roles.is_empty() { unnamed() } else { capitalised(&roles.join(", ")) };
        of_wrappers(element).filter(|_| is_alone).for_each(|qualifier| caption.push_str(&format!(" ({qualifier})")));
        let said = words.parts.iter().map(|part| part.index()).collect::<rustc_hash::FxHashSet<_>>();
        let rest = element.children().filter(|child| child.name() != "role" && !said.contains(&child.index()));
        if let Some(rest) = self.list(rest)
            && !words.text.is_empty()
        {
            words.append(" ", Heading { text: format!("({})", rest.text), parts: rest.parts });
        }
        words.parts.extend(terms);
        (!words.text.is_empty()).then(|| Heading { text: format!("{caption}: {}", words.text), parts: words.parts })
    }

    /// A language that is given by its code and by its name is said once.
    fn languages(&self, language: Element<'d>) -> Option<Heading<'d>> {
        let (mut names, mut parts) = (Vec::new(), Vec::new());
        for term in language.children().filter_map(|term| self.named(term)) {
            push_new(&mut names, term.text);
            parts.extend(term.parts);
        }
        (!names.is_empty()).then(|| Heading { text: names.join(", "), parts })
    }
}

fn add_link<'d>(words: &mut Heading<'d>, element: Element<'d>) {
    match link::in_attributes(element)
        .chain(iri_candidates(element))
        .find(|link| link.written != words.text && !link.is_text)
    {
        Some(link) if words.text.is_empty() => words.push("", &link.written, element),
        Some(link) => {
            let iri = vocabulary::respelt(&link.written).map_or(link.written, |(iri, _)| iri.into());
            words.text.push_str(&format!(" <{iri}>"));
        }
        None => {}
    }
}
