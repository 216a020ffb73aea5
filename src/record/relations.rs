//! RELS-EXT: collections, parents, order, content models and the date of an issue. RELS-INT: restrictions of files.
//!
//! It is read as XML, not as RDF/XML. Fedora allows only one flat form of it, and an RDF parser
//! would refuse the faults that we read past in every other file.

use super::Context;
use super::access::{AccessEvidence, Ancestor, Restriction, stated_restrictions};
use super::context::Parent;
use crate::machine::limits;
use crate::text::push_new;
use crate::xml::Element;

/// What a predicate of RELS-EXT says.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Meaning {
    Collection,
    Parent,
    CollectionOrParent,
    Order,
    Model,
    Issued,
    Direction,
    Access,
    Unknown,
}

/// A page's book comes before any compound object that holds the page too.
const PARENTS: [&str; 5] = ["isPageOf", "isMemberOf", "isComponentOf", "isConstituentOf", "isPartOf"];
const ORDERS: [&str; 3] = ["isSequenceNumber", "sequence_position", "isPageNumber"];
/// A parent's PID follows it, with `_` for the colon.
const ORDER_IN: &str = "isSequenceNumberOf";
/// The models that use `isMemberOf` for their parent; others use it for their collection.
const PART_MODELS: [&str; 6] = [
    "pageCModel",
    "PageCModel",
    "IssueCModel",
    "intermediateCModel",
    "intermediateSerialCModelStub",
    "serialObjectCModel",
];

impl Meaning {
    pub fn from_predicate(predicate: &str) -> Self {
        match predicate {
            "isMemberOfCollection" => Self::Collection,
            "isMemberOf" => Self::CollectionOrParent,
            "hasModel" => Self::Model,
            "dateIssued" => Self::Issued,
            "hasPageProgression" => Self::Direction,
            "embargo-until" | "embargo-expiry-notification-date" | "inheritXacmlFrom" => Self::Access,
            _ if predicate.starts_with("isViewableBy") || predicate.starts_with("isManageableBy") => Self::Access,
            _ if PARENTS.contains(&predicate) => Self::Parent,
            _ if ORDERS.contains(&predicate) || predicate.starts_with(ORDER_IN) => Self::Order,
            _ => Self::Unknown,
        }
    }
}

fn pid(uri: &str) -> String {
    uri.strip_prefix("info:fedora/").unwrap_or(uri).to_owned()
}

/// The objects of a predicate, of any of these subjects.
fn values<'d>(subjects: impl Iterator<Item = Element<'d>>, name: &str) -> Vec<String> {
    let of_subject = |subject: Element<'d>| {
        let stated = subject.all(name).map(|child| child.attribute("resource").unwrap_or_else(|| child.text()));
        // RDF/XML may also write a literal as an attribute of its subject.
        stated.chain(subject.attribute(name))
    };
    subjects.flat_map(of_subject).map(|value| pid(&value)).filter(|value| !value.is_empty()).collect()
}

fn expect_rdf(root: Element<'_>) -> Result<(), String> {
    if root.name() == "RDF" { Ok(()) } else { Err(format!("is <{}>, not RDF", root.name())) }
}

pub fn read_of_files(rdf: Element<'_>, context: &mut Context, evidence: &mut AccessEvidence) -> Result<(), String> {
    expect_rdf(rdf)?;
    for subject in rdf.children() {
        let about = pid(&subject.attribute("about").unwrap_or_default());
        let (object, datastream) = about.split_once('/').unwrap_or((&about, ""));
        if context.id.is_empty() {
            context.id = object.to_owned();
        }
        for restriction in stated_restrictions(&|name| values(std::iter::once(subject), name)) {
            let restriction = if restriction == Restriction::Viewers { Restriction::FileViewers } else { restriction };
            evidence.of_files.push((datastream.to_owned(), restriction));
        }
    }
    Ok(())
}

pub fn read(rdf: Element<'_>, context: &mut Context, evidence: &mut AccessEvidence) -> Result<(), String> {
    expect_rdf(rdf)?;
    if context.id.is_empty() {
        context.id = pid(&rdf.children().find_map(|subject| subject.attribute("about")).unwrap_or_default());
    }
    let values = |name: &str| values(rdf.children(), name);
    let predicates = || rdf.children().flat_map(Element::children).map(Element::name);
    let is_link = |name: &&str| PARENTS.contains(name) || Meaning::from_predicate(name) == Meaning::Collection;
    if predicates().filter(is_link).count() > limits::RELATIONS {
        return Err(format!("names more than the limit of {} collections and parents", limits::RELATIONS));
    }
    // One name for all parents, which may be withheld and are too many to list.
    let name = |predicate: &str| if predicate.starts_with(ORDER_IN) { ORDER_IN } else { predicate }.to_owned();
    context.predicates = predicates().take(limits::RELATIONS).map(name).collect();
    let (system, models): (Vec<_>, _) =
        values("hasModel").into_iter().partition(|model| model.starts_with("fedora-system:"));
    context.is_system_object = system.iter().any(|model| !model.starts_with("fedora-system:FedoraObject"));
    context.models = models;
    context.issued = values("dateIssued").into_iter().next();
    context.is_right_to_left = values("hasPageProgression").iter().any(|value| value.eq_ignore_ascii_case("rl"));
    read_links(&values, context);

    evidence.models = Some(context.models.clone());
    evidence.restrictions.extend(stated_restrictions(&values));
    // A model that we do not know may use `isMemberOf` for its parent too.
    let in_doubt = values("isMemberOf").into_iter().filter(|id| context.memberships.contains(id));
    let parents = context.parents.iter().map(|parent| Ancestor { id: parent.id.clone(), is_parent: true });
    evidence.above = parents.chain(in_doubt.map(|id| Ancestor { id, is_parent: false })).collect();
    Ok(())
}

fn read_links(values: &dyn Fn(&str) -> Vec<String>, context: &mut Context) {
    let mut number = |name: &str| {
        let text = values(name).into_iter().next()?;
        let number = text.parse().ok();
        if number.is_none() {
            let name = if name.starts_with(ORDER_IN) { ORDER_IN } else { name };
            context.findings.add("order", format!("RELS-EXT's {name} \"{text}\" is no whole number"));
        }
        number
    };
    let order: Option<u64> = ORDERS.into_iter().find_map(&mut number);
    let is_part = context.models.iter().any(|model| PART_MODELS.iter().any(|part| model.ends_with(part)));
    let certain: Vec<_> = PARENTS.into_iter().filter(|name| *name != "isMemberOf").flat_map(values).collect();
    context.memberships = values("isMemberOfCollection");
    let mut compounds = values("isConstituentOf");
    // A page that is in a compound object too has its page number in its book, and nowhere else.
    compounds.retain(|id| certain.iter().any(|other| other != id) || is_part);
    for (predicate, id) in PARENTS.into_iter().flat_map(|name| values(name).into_iter().map(move |id| (name, id))) {
        if predicate == "isMemberOf" && !is_part && !certain.contains(&id) {
            push_new(&mut context.memberships, id);
        } else if context.parents.iter().all(|parent| parent.id != id) {
            let shared = if predicate == "isConstituentOf" && compounds.contains(&id) { None } else { order };
            let order = number(&format!("{ORDER_IN}{}", id.replace(':', "_"))).or(shared);
            context.parents.push(Parent { id, order });
        }
    }
    context.memberships.sort();
    context.memberships.dedup();
}
