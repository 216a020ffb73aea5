//! What an element's attributes, its text and its neighbours say of its kind.

use super::relatives::around;
use super::{Sense, WordLists, date, identifier, link, location, name, origin, part, subject};
use crate::xml::Element;

/// The one place that says which words decide the sense of each element.
pub fn sense<'w, 'd>(element: Element<'d>, words: &'w WordLists) -> Sense<'w, 'd> {
    let typed = |group| Sense::of_type_and_label(element, group, words);
    let by_authority = |group| Sense::of(element, "authority", group, words).if_known();
    let given = match element.name() {
        _ if element.parent_named("subject").is_some() => of_subject(element, words),
        "subject" => of_subject(element, words),
        "name" | "agent" => of_name(element, words),
        "place" | "placeTerm" | "placeIdentifier" | "publisher" => origin::sense(element, words),
        "genre" => typed("genre").and(by_authority("genre")),
        "form" => typed("form").and(by_authority("form")),
        "extent" => typed("extent"),
        "identifier" => identifier::sense(element, words),
        "physicalLocation" if location::is_bare_number(element, words) => Sense::Other,
        "physicalLocation" => location::of_repository(element, words),
        "languageTerm" | "language" | "frequency" => Sense::Plain,
        "edition" | "issuance" => return origin::of_wrapper(element, words),
        "url" | "electronicLocator" => return location::of_address(element, words),
        "abstract" => return typed("abstract"),
        "tableOfContents" => return typed("tableOfContents"),
        "targetAudience" => typed("targetAudience"),
        "part" if element.parent_named("relatedItem").is_none() && part::host(element).is_none() => {
            return Sense::Other;
        }
        "part" => return typed("part"),
        "accessCondition" => return of_rights(element, words),
        _ if date::is_date(element) => return origin::of_date(element, words),
        _ => return Sense::Plain,
    };
    if given.is_sure() && is_placeholder(element, words) { Sense::Other } else { given }
}

fn is_placeholder(element: Element<'_>, words: &WordLists) -> bool {
    let is_it = match element.name() {
        "name" | "agent" => name::heading(element).is_some_and(|heading| words.is_placeholder(&heading.text)),
        _ => !element.has_children() && words.is_placeholder(&element.text()),
    };
    // `Anon` may be a code, and an authority may well have `Anonymous`.
    let is_code = element.has_attribute("type", "code") && element.text() != "und";
    is_it && !is_code && element.attribute("valueURI").is_none()
}

fn of_name<'w, 'd>(name: Element<'d>, words: &'w WordLists) -> Sense<'w, 'd> {
    let has_only_label = name.attribute("displayLabel").is_some() && name::role_terms(name).is_empty();
    let labelled = if has_only_label { Sense::of(name, "displayLabel", "name", words) } else { Sense::Plain };
    labelled.and(origin::of_wrapper(name, words))
}

/// Of a subject, or of one of its parts.
fn of_subject<'w, 'd>(element: Element<'d>, words: &'w WordLists) -> Sense<'w, 'd> {
    // Beside the heading, a genre may be what the item is, what it is about, or the kind of its subject.
    if element.name() == "genre" {
        return Sense::Other;
    }
    let holders = [Some(element), element.parent_named("subject")].into_iter().flatten();
    let labels = holders.map(|holder| {
        let is_other = holder.attribute("authority").is_some_and(|code| words.is_exactly_other("subject", &code));
        if is_other { Sense::Other } else { Sense::of(holder, "displayLabel", "subject", words) }
    });
    match labels.fold(Sense::Plain, Sense::and) {
        Sense::Unknown(_) if subject::is_from_subject_headings(element) => Sense::Plain,
        labelled => labelled,
    }
}

fn of_rights<'w, 'd>(condition: Element<'d>, words: &'w WordLists) -> Sense<'w, 'd> {
    let is_standard =
        || link::in_attributes(condition).any(|link| crate::vocabulary::rights::is_standard(&link.written));
    match Sense::of_type_and_label(condition, "accessCondition", words) {
        Sense::Unknown(_) if is_standard() => Sense::Plain,
        sense => sense,
    }
}

/// The first that `find` makes something of, of the words that tell what kind of thing an element holds.
pub fn find_kind<T>(element: Element<'_>, words: &WordLists, find: impl Fn(&str) -> Option<T>) -> Option<T> {
    if element.name() == "identifier" {
        return find(&identifier::scheme(element)?).filter(|_| identifier::is_well_formed(element));
    }
    // The type of a date or a name says nothing of the event, and a `dateIssued` is one whatever its label.
    let attributes: &[&str] = match element.name() {
        "dateOther" | "note" => &["type", "displayLabel"],
        "classification" => &["authority"],
        "accessCondition" => &["type"],
        "relatedItem" => &["type", "otherType"],
        _ => &[],
    };
    let narrow = || match sense(element, words) {
        Sense::Narrow(meaning) => find(meaning),
        _ => None,
    };
    let last = || match element.name() {
        "place" | "placeTerm" | "placeIdentifier" | "publisher" | "agent" => {
            find(&around(element).find(|above| above.name() == "originInfo")?.attribute("eventType")?)
        }
        _ => find(&element.attribute("access")?),
    };
    let given = attributes.iter().find_map(|name| find(&element.attribute(name)?));
    given.or_else(narrow).or_else(last).or_else(|| find(element.name()))
}
