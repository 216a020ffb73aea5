//! Finds the element that describes the object, within an OAI record or a METS file.

use serde::{Deserialize, Serialize};

use crate::finding::Findings;
use crate::text::counted;
use crate::xml::Element;

const MODS: &str = "http://www.loc.gov/mods/v3";
const OAI: &str = "http://www.openarchives.org/OAI/2.0/";
const MODS_ELEMENTS: [&str; 20] = [
    "titleInfo",
    "name",
    "typeOfResource",
    "genre",
    "originInfo",
    "language",
    "physicalDescription",
    "abstract",
    "tableOfContents",
    "targetAudience",
    "note",
    "subject",
    "classification",
    "relatedItem",
    "identifier",
    "location",
    "accessCondition",
    "part",
    "extension",
    "recordInfo",
];

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Format {
    #[default]
    Mods,
    Marc,
    Untl,
}

impl Format {
    pub fn name(self) -> &'static str {
        ["mods", "marc", "untl"][self as usize]
    }
}

#[derive(Clone, Copy)]
pub struct Description<'d> {
    pub format: Format,
    pub element: Element<'d>,
}

impl Description<'_> {
    /// Leader/05.
    pub fn marc_status(self) -> Option<char> {
        let leader = (self.format == Format::Marc).then(|| self.element.first("leader"))??;
        // The length before it may be blank, so only a leader that is whole can be counted from its start.
        let leader = leader.string_value();
        let leader = if leader.len() == 24 { &leader } else { leader.trim() };
        if leader.bytes().take(5).any(|byte| byte.is_ascii_alphabetic()) { None } else { leader.chars().nth(5) }
    }
}

#[derive(Clone, Copy)]
pub struct Parts<'d> {
    pub description: Description<'d>,
    pub mets: Option<Element<'d>>,
}

impl<'d> Parts<'d> {
    /// The elements of a name within one of SobekCM's sections, in any of its namespaces.
    pub fn sobekcm(self, section: &'static str, name: &'static str) -> impl Iterator<Item = Element<'d>> {
        let is_sobekcm = |element: &Element<'_>| {
            let namespace = element.namespace();
            namespace.is_empty() || ["sobek", "ufdc"].iter().any(|mark| namespace.to_lowercase().contains(mark))
        };
        let sections = self.mets.into_iter().flat_map(|mets| mets.all("dmdSec")).flat_map(Element::descendants);
        let named = sections.filter(move |element| element.name() == section);
        named.filter(is_sobekcm).flat_map(move |section| section.all(name))
    }
}

/// True if a child of `mods` is MODS too. Sloppy MODS has no namespace, or inherits OAI's.
pub fn is_own(child: Element<'_>, mods: Element<'_>) -> bool {
    [mods.namespace(), MODS, "", OAI].contains(&child.namespace())
}

/// The header, if `root` is an OAI record.
pub fn oai_header(root: Element<'_>) -> Option<Element<'_>> {
    root.children().next().filter(|first| root.name() == "record" && first.name() == "header")
}

pub fn locate<'d>(root: Element<'d>, findings: &mut Findings) -> Option<Parts<'d>> {
    let found = if oai_header(root).is_some() {
        // Other wrappers than OAI-PMH's have a record with a header too, and no `metadata` around what they hold.
        let content = root.first("metadata").or(Some(root).filter(|root| root.first("about").is_none()))?;
        let candidates = outermost(content, &|element| element.name() == "mets" || described_by(element).is_some());
        if candidates.len() > 1 {
            let held = counted(candidates.len() as u64, "description");
            findings.add("extra-record", format!("the OAI record holds {held}; only the first was migrated"));
        }
        *candidates.first()?
    } else {
        root
    };
    let parts = match found.name() {
        "mets" => Parts { description: described_in_mets(found, findings)?, mets: Some(found) },
        _ => Parts { description: described_by(found)?, mets: None },
    };
    let Description { format, element } = parts.description;
    if format == Format::Mods && element.namespace() != MODS {
        match element.namespace() {
            "" | OAI => findings.add("namespace", "the MODS namespace is missing"),
            other => findings.add("namespace", format!("the namespace is {other}, not that of MODS")),
        }
    }
    Some(parts)
}

fn described_by(element: Element<'_>) -> Option<Description<'_>> {
    let has_any = |names: &[&str]| {
        element.children().any(|child| names.iter().any(|name| child.name().eq_ignore_ascii_case(name)))
    };
    let format = match element.name() {
        name if name.eq_ignore_ascii_case("mods") => {
            // Games have `<mods>` too.
            let is_blank = !element.has_children() && element.text().is_empty();
            (element.namespace().contains("loc.gov/mods") || has_any(&MODS_ELEMENTS) || is_blank)
                .then_some(Format::Mods)?
        }
        "record" if has_any(&["leader", "controlfield", "datafield"]) => Format::Marc,
        "metadata" if element.namespace().contains("unt.edu/untl") => Format::Untl,
        "metadata" if has_any(&["resourceType", "primarySource"]) => Format::Untl,
        "metadata" if element.children().any(|child| child.attribute("qualifier").is_some()) => Format::Untl,
        _ => return None,
    };
    Some(Description { format, element })
}

/// The descendants that pass, without looking inside those that do.
fn outermost<'d>(top: Element<'d>, passes: &dyn Fn(Element<'d>) -> bool) -> Vec<Element<'d>> {
    let mut found: Vec<Element<'d>> = Vec::new();
    for element in top.descendants() {
        if found.last().is_none_or(|last| !last.extent().contains(&element.index())) && passes(element) {
            found.push(element);
        }
    }
    found
}

/// The top division, unless that has an `mptr`: then it stands for another document, such as the set of this volume.
fn own_division<'d>(map: Element<'d>) -> Option<Element<'d>> {
    let top = map.first("div")?;
    let is_pointer = |division: &Element<'_>| division.first("mptr").is_some();
    let next =
        |division: &Element<'d>| division.all("div").find(|child| !is_pointer(child)).or_else(|| division.first("div"));
    std::iter::successors(Some(top), next).find(|division| !is_pointer(division)).or(Some(top))
}

/// The object's description is the one that the top division names; the others are of its parts.
fn described_in_mets<'d>(mets: Element<'d>, findings: &mut Findings) -> Option<Description<'d>> {
    let within = |section: Element<'d>| {
        let elements = outermost(section, &|element| described_by(element).is_some());
        elements.into_iter().filter_map(move |element| Some((section, described_by(element)?)))
    };
    let mut all: Vec<_> = mets.all("dmdSec").flat_map(within).collect();
    all.sort_by_key(|(_, description)| description.format != Format::Mods);
    let named = mets.all("structMap").find_map(|map| own_division(map)?.attribute("DMDID")).unwrap_or_default();
    let is_among = |names: &str, element: Element<'_>| {
        element.attribute("ID").is_some_and(|id| names.split(' ').any(|name| name == id))
    };
    let is_named = |element: Element<'_>| is_among(&named, element);
    let of_object = all.iter().find(|(section, description)| is_named(*section) || is_named(description.element));
    // If the top division names no section, take the first description. If it names one without a description, take
    // the first only if it is the only one and no part names it.
    let is_of_no_part = |(section, description): &&(Element<'_>, Description<'_>)| {
        let mut names = mets.descendants().filter_map(|part| part.attribute("DMDID"));
        all.len() == 1 && !names.any(|names| is_among(&names, *section) || is_among(&names, description.element))
    };
    let (_, description) =
        of_object.or_else(|| all.first().filter(|first| !mets.all("dmdSec").any(is_named) || is_of_no_part(first)))?;
    let others = all.iter().filter(|(_, other)| other.format == description.format).count() as u64 - 1;
    if others > 0 {
        let taken = if of_object.is_some() { "the object's own" } else { "the first, since the structMap names none," };
        let more = counted(others, "description");
        findings.add("extra-record", format!("only {taken} was migrated; the METS file has {more} more"));
    }
    Some(*description)
}
