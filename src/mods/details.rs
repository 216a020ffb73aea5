//! Any element in words, with each of its parts named: what a flat record says where it has no field.

use super::candidate::iri_candidates;
use super::punctuation::ends_in_full_stop;
use super::{Heading, heading, label, language, link, name, part, subject, text, title};
use crate::text::push_new;
use crate::vocabulary;
use crate::xml::Element;

/// Elements whose name, spelt out, would not tell a reader what they hold.
const CAPTIONS: [(&str, &str); 16] = [
    ("accessCondition", "rights"),
    ("holdingExternal", "holdings"),
    ("internetMediaType", "media type"),
    ("nameIdentifier", "identifier"),
    ("originInfo", "origin"),
    ("physicalLocation", "repository"),
    ("placeTerm", "place"),
    ("scriptTerm", "script"),
    ("shelfLocator", "shelf mark"),
    ("subLocation", "location"),
    ("targetAudience", "audience"),
    ("titleInfo", "title"),
    ("url", "address"),
    ("dateOther", "date"),
    ("geographic", "subject"),
    ("topic", "subject"),
];

pub struct Describer<'a, 'd> {
    /// The name for the code that an element holds, such as a language's or a role's.
    pub name_of_code: &'a dyn Fn(Element<'d>) -> Option<String>,
    /// True if the element has already been written in another way.
    pub is_done: &'a dyn Fn(Element<'d>) -> bool,
}

impl<'d> Describer<'_, 'd> {
    /// `Digital origin: born digital`, or `Host "Estuary Review". Publisher: Reed Press; Date issued: 1911`.
    pub fn describe(&self, element: Element<'d>) -> Option<Heading<'d>> {
        let (mut whole, details) = match element.name() {
            "relatedItem" if element.has_children() => {
                let title = title::main(element);
                let is_title = |child: &Element<'_>| title.is_some_and(|title| title.index() == child.index());
                let details = self.list(element.children().filter(|child| !is_title(child)))?;
                (related_item(element, title), details)
            }
            "originInfo" if element.has_children() => {
                let event = element.attribute("eventType").map(String::from).or_else(|| label(element));
                let opening = Heading { text: capitalised(event.as_deref().unwrap_or("origin")), parts: Vec::new() };
                (opening, self.list(element.children())?)
            }
            _ => return self.list(std::iter::once(element)),
        };
        whole.append(". ", details);
        Some(whole)
    }

    fn list(&self, elements: impl Iterator<Item = Element<'d>>) -> Option<Heading<'d>> {
        let (mut list, mut last) = (Heading::default(), String::new());
        for detail in elements.filter(|element| !(self.is_done)(*element)).filter_map(|element| self.detail(element)) {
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

    fn detail(&self, element: Element<'d>) -> Option<Heading<'d>> {
        let mut words = match element.name() {
            "relatedItem" if element.has_children() => {
                let within = self.describe(element).unwrap_or_else(|| related_item(element, title::main(element)));
                return (!within.parts.is_empty()).then(|| Heading { text: format!("[{}]", within.text), ..within });
            }
            // These describe the record itself, or mean nothing outside it.
            "recordInfo" | "extension" => return None,
            "name" | "agent" if element.parent_named("degree").is_none() => return self.name(element),
            "subject" if subject::is_one_heading(element) || !element.has_children() => {
                let mut words = heading(element).unwrap_or_default();
                let beside = element.children().filter(|child| subject::is_beside_heading(*child));
                self.list(beside).into_iter().for_each(|beside| words.append("; ", beside));
                words
            }
            "language" if element.has_children() => self.languages(element)?,
            "part" => {
                let totals = element.all("extent").flat_map(|extent| extent.all("total")).filter_map(heading);
                let mut place = part::position(element).unwrap_or_default();
                totals.for_each(|total| place.append(", ", total));
                place
            }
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
        (!words.text.is_empty()).then(|| Heading { text: format!("{}: {}", caption(element), words.text), ..words })
    }

    fn named(&self, element: Element<'d>) -> Option<Heading<'d>> {
        (self.name_of_code)(element).map_or_else(|| heading(element), |name| Heading::from_text(name, element))
    }

    /// `Editor: Okafor, Ada`
    fn name(&self, element: Element<'d>) -> Option<Heading<'d>> {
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
        let caption = if roles.is_empty() { default.to_owned() } else { capitalised(&roles.join(", ")) };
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

/// `Host (Collection) "Weir papers"`
fn related_item<'d>(item: Element<'d>, title: Option<Element<'d>>) -> Heading<'d> {
    let kind = item.attribute("type").map(|kind| in_words(&kind));
    let mut opening = Heading { text: capitalised(kind.as_deref().unwrap_or("related item")), parts: Vec::new() };
    if let Some(label) = item.attribute("displayLabel").or_else(|| item.attribute("otherType")) {
        opening.text.push_str(&format!(" ({})", label.trim_end_matches(':')));
    }
    if let Some(title) = title.and_then(title::heading) {
        opening.append(" ", Heading { text: format!("\"{}\"", title.text), ..title });
    }
    opening
}

/// `Date issued`, `Identifier (oclc)`, `Language of summary`
fn caption(element: Element<'_>) -> String {
    let known = CAPTIONS.iter().find(|(name, _)| *name == element.name());
    let mut caption = known.map_or_else(|| in_words(element.name()), |(_, caption)| (*caption).to_owned());
    match element.name() {
        "identifier" if super::is_invalid(element) => caption.insert_str(0, "cancelled or invalid "),
        "language" if let Some(part) = language::part(element) => caption.push_str(&format!(" of {part}")),
        _ if element.parent_named("degree").is_some() => caption.insert_str(0, "degree "),
        _ => {}
    }
    let kind =
        if matches!(element.name(), "placeTerm" | "scriptTerm" | "form" | "genre") { None } else { label(element) };
    let calendar = element.attribute("calendar").map(|calendar| format!("{calendar} calendar"));
    let dating = ["point", "qualifier"].into_iter().filter_map(|name| element.attribute(name)).map(String::from);
    let remarks: Vec<_> = kind.into_iter().chain(calendar).chain(dating).collect();
    capitalised(&if remarks.is_empty() { caption } else { format!("{caption} ({})", remarks.join(", ")) })
}

/// `date issued` for `dateIssued`
pub fn in_words(name: &str) -> String {
    let (mut words, mut follows_small) = (String::new(), false);
    for letter in name.chars() {
        if letter.is_uppercase() && follows_small {
            words.push(' ');
            words.extend(letter.to_lowercase());
        } else {
            words.push(letter);
        }
        follows_small = letter.is_lowercase();
    }
    words
}

fn capitalised(words: &str) -> String {
    let mut letters = words.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}
