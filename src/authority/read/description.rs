//! What one place in a file says of a heading, in SKOS, SKOS-XL, MADS or the terms of FAST and the Getty.

use serde::{Deserialize, Serialize};

use crate::authority::entry::{Entry, Standing};
use crate::text::composed;
use crate::text::{collapse, push_new};
use crate::vocabulary::{self, CHILDREN, Kinds, LC, LCSH};
use crate::xml::is_xml_character;

/// Files may repeat a subject without end, and each label is compared with the others.
const MOST_LABELS: usize = 2000;

/// With the prefixes that LC's JSON-LD uses.
const NAMESPACES: [(&str, &str); 10] = [
    ("skos", crate::rdf::iri::SKOS),
    ("madsrdf", "http://www.loc.gov/mads/rdf/v1#"),
    ("rdf", "http://www.w3.org/1999/02/22-rdf-syntax-ns#"),
    ("skosxl", "http://www.w3.org/2008/05/skos-xl#"),
    ("rdfs", "http://www.w3.org/2000/01/rdf-schema#"),
    ("owl", "http://www.w3.org/2002/07/owl#"),
    ("dcterms", "http://purl.org/dc/terms/"),
    ("gvp", "http://vocab.getty.edu/ontology#"),
    ("schema", "http://schema.org/"),
    ("schema", "https://schema.org/"),
];

/// The prefix and local name of an IRI, whole or compact.
fn split(term: &str) -> Option<(&str, &str)> {
    if !term.starts_with("http") {
        return term.split_once(':');
    }
    NAMESPACES.iter().find_map(|(prefix, namespace)| Some((*prefix, term.strip_prefix(namespace)?)))
}

/// The best for the authorised form comes first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Role {
    /// The Getty's own choice among its languages.
    Chosen,
    Preferred,
    /// The text of a label node, or what a deprecated heading was.
    Form,
    /// These two count only where there is no other label.
    Name,
    Notation,
    Variant,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Label {
    pub role: Role,
    pub text: String,
    pub language: String,
}

#[derive(Clone, Copy)]
pub enum Property {
    Label(Role),
    Class,
    Scheme,
    Collection,
    Deprecated,
    ReplacedBy,
    /// Why it was deleted, or else its history.
    ChangeNote,
    ParentPlaces,
}

impl Property {
    pub fn from_predicate(predicate: &str) -> Option<Self> {
        Some(match split(predicate)? {
            ("skos" | "skosxl", "prefLabel") | ("madsrdf", "authoritativeLabel") => Self::Label(Role::Preferred),
            ("gvp", "prefLabelGVP") => Self::Label(Role::Chosen),
            ("skos" | "skosxl", "altLabel" | "hiddenLabel") => Self::Label(Role::Variant),
            ("madsrdf", "hasVariant" | "hasEarlierEstablishedForm") => Self::Label(Role::Variant),
            ("skosxl", "literalForm") | ("madsrdf", "variantLabel" | "deprecatedLabel") => Self::Label(Role::Form),
            ("rdfs", "label") | ("schema", "name") => Self::Label(Role::Name),
            ("skos", "notation") => Self::Label(Role::Notation),
            ("rdf", "type") => Self::Class,
            ("skos", "inScheme" | "topConceptOf") | ("madsrdf", "isMemberOfMADSScheme") => Self::Scheme,
            ("madsrdf", "isMemberOfMADSCollection") => Self::Collection,
            ("owl", "deprecated") => Self::Deprecated,
            ("madsrdf", "useInstead") | ("dcterms", "isReplacedBy") => Self::ReplacedBy,
            ("madsrdf", "deletionNote") | ("skos", "changeNote") => Self::ChangeNote,
            ("gvp", "parentString") => Self::ParentPlaces,
            _ => return None,
        })
    }
}

/// A node is an IRI, or `_:` and the name of a blank node.
#[derive(Clone, Copy)]
pub enum Object<'a> {
    Node(&'a str),
    Text { text: &'a str, language: &'a str },
}

#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize)]
pub struct Facts(u8);

bitflags::bitflags! {
    impl Facts: u8 {
        const CONCEPT = 1;
        const OTHER_CLASS = 1 << 1;
        /// A scheme, a collection, or the thing that a heading names.
        const NO_HEADING = 1 << 2;
        const IN_SCHEME = 1 << 3;
        /// The subject of a record or a row, and not one that it mentions.
        const MAIN_SUBJECT = 1 << 4;
        const DEPRECATED = 1 << 5;
    }
}

/// How a file marks its headings, which tells what the lack of a mark means.
#[derive(Debug, Clone, Copy, Default)]
pub struct Conventions {
    has_concepts: bool,
    has_lc_schemes: bool,
    has_schemes: bool,
}

impl Conventions {
    pub fn count(&mut self, description: &Description) {
        self.has_concepts |= description.facts.contains(Facts::CONCEPT);
        self.has_schemes |= description.facts.contains(Facts::IN_SCHEME);
        self.has_lc_schemes |= description.facts.contains(Facts::IN_SCHEME) && description.iri.starts_with(LC);
    }

    pub fn add(&mut self, other: Self) {
        self.has_concepts |= other.has_concepts;
        self.has_schemes |= other.has_schemes;
        self.has_lc_schemes |= other.has_lc_schemes;
    }
}

#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Description {
    pub iri: String,
    pub labels: Vec<Label>,
    pub kinds: Kinds,
    pub facts: Facts,
    pub standing: Standing,
    pub replacements: Vec<String>,
    pub note: String,
}

impl Description {
    pub fn from_iri(iri: &str) -> Self {
        Self { iri: vocabulary::spelling(iri).into_owned(), ..Self::default() }
    }

    /// The subject of a record or a row.
    pub fn from_subject(iri: &str) -> Self {
        Self { facts: Facts::MAIN_SUBJECT, ..Self::from_iri(iri) }
    }

    pub fn is_empty(&self) -> bool {
        let has_text = !self.labels.is_empty() || !self.replacements.is_empty() || !self.note.is_empty();
        !has_text && self.kinds.is_empty() && self.facts.is_empty() && self.standing == Standing::Main
    }

    /// Labels that are nodes are left to the caller, who knows where to look for them.
    pub fn learn(&mut self, property: Property, object: Object<'_>) {
        use Object::{Node, Text};
        let is_deletion = |text: &str| self.iri.starts_with(LC) && text.contains("delet");
        match (property, object) {
            (Property::Label(role), Text { text, language }) => self.labels.extend(Label::new(role, text, language)),
            (Property::Class, Node(class)) => self.learn_class(class),
            (Property::Scheme, Node(scheme)) => {
                self.facts |= Facts::IN_SCHEME;
                let facet = scheme.rsplit_once('#').and_then(|(_, last)| last.strip_prefix("facet-"));
                self.kinds |= facet.map(Kinds::named).unwrap_or_default();
            }
            (Property::Collection, Node(collection)) => match collection.rsplit('/').next() {
                Some("collection_Subdivisions") => self.standing = Standing::Subdivision,
                Some("collection_NamesUndifferentiated") => self.standing = Standing::Undifferentiated,
                _ => {}
            },
            (Property::Deprecated, Text { text, .. }) if !matches!(text, "false" | "0") => {
                self.facts |= Facts::DEPRECATED
            }
            (Property::ReplacedBy, Node(iri)) if vocabulary::is_whole_iri(iri) => {
                self.replacements.push(vocabulary::spelling(iri).into_owned())
            }
            (Property::ChangeNote, Text { text, .. }) if is_deletion(text) => self.note = collapse(text).into_owned(),
            (Property::ParentPlaces, Text { text, .. }) if self.iri.contains("/tgn/") => {
                self.note = collapse(text).into()
            }
            _ => {}
        }
    }

    fn learn_class(&mut self, class: &str) {
        self.facts |= match split(class).unwrap_or_default() {
            ("skosxl", "Label") | ("madsrdf", "Variant") | ("owl", "NamedIndividual") => Facts::empty(),
            ("skos", "Concept") | ("madsrdf", "Authority") => Facts::CONCEPT,
            ("madsrdf", "DeprecatedAuthority") | ("gvp", "ObsoleteSubject") => Facts::CONCEPT | Facts::DEPRECATED,
            ("gvp", "GuideTerm" | "Hierarchy" | "Facet") => {
                self.standing = Standing::GuideTerm;
                Facts::CONCEPT
            }
            ("gvp", name) if name.ends_with("Concept") => Facts::CONCEPT,
            ("skos", "ConceptScheme" | "Collection" | "OrderedCollection")
            | ("madsrdf", "MADSScheme" | "MADSCollection" | "RWO")
            | ("owl", "Ontology") => Facts::NO_HEADING,
            ("madsrdf", name) => {
                self.kinds |= Kinds::named(name);
                Facts::empty()
            }
            (_, "Person") if !self.iri.starts_with(vocabulary::FAST) => {
                self.kinds |= Kinds::PERSON;
                Facts::OTHER_CLASS
            }
            _ => Facts::OTHER_CLASS,
        };
    }

    /// Takes over what another says, if it is of the same IRI.
    pub fn absorb(&mut self, other: &mut Self) -> bool {
        if self.iri != other.iri {
            return false;
        }
        self.labels.append(&mut other.labels);
        self.replacements.append(&mut other.replacements);
        self.kinds |= other.kinds;
        self.facts |= other.facts;
        self.standing = self.standing.max(other.standing);
        if self.note.is_empty() {
            self.note = std::mem::take(&mut other.note);
        }
        true
    }

    fn is_heading(&self, conventions: Conventions, best: Option<Role>) -> bool {
        let has = |facts| self.facts.intersects(facts);
        if has(Facts::NO_HEADING) && self.standing != Standing::GuideTerm {
            false
        } else if has(Facts::DEPRECATED) {
            true
        } else if has(Facts::MAIN_SUBJECT | Facts::IN_SCHEME) {
            best.is_some_and(|role| role < Role::Variant)
        } else {
            // LC's records also label their neighbours, FAST its matches in LCSH, and a thesaurus its publisher.
            let is_mentioned = conventions.has_lc_schemes && self.iri.starts_with(LC)
                || conventions.has_schemes && best >= Some(Role::Name)
                || conventions.has_concepts && has(Facts::OTHER_CLASS) && !has(Facts::CONCEPT);
            !is_mentioned
                && best.is_some_and(|role| role <= Role::Preferred || role < Role::Variant && has(Facts::CONCEPT))
        }
    }

    /// None if all that was said of this IRI makes no heading of it.
    pub fn into_entry(mut self, conventions: Conventions) -> Option<Entry> {
        let is_lc = self.iri.starts_with(LC);
        self.labels.sort_by_key(|label| (label.role, label.foreignness()));
        let best = self.labels.first().map(|label| label.role);
        // In LC's SKOS, a deleted heading is a bare label.
        if is_lc && best == Some(Role::Form) || !self.replacements.is_empty() {
            self.facts |= Facts::DEPRECATED;
        }
        // A fix could not write an IRI that is no address.
        if !self.is_heading(conventions, best) || !vocabulary::is_address(&self.iri) {
            return None;
        }
        let mut entry = Entry { is_deprecated: self.facts.contains(Facts::DEPRECATED), ..Entry::default() };
        let mut main_language = String::new();
        for Label { role, text, mut language } in self.labels.into_iter().take(MOST_LABELS) {
            language.truncate(language.find('-').unwrap_or(language.len()));
            if entry.label.is_empty() {
                (entry.label, main_language) = (text, language);
            } else if !matches!(role, Role::Name | Role::Notation) && !entry.labels().any(|known| *known == text) {
                let labels = match role {
                    // LC's further preferred labels are spellings in other scripts.
                    _ if is_lc || language.is_empty() => &mut entry.variants,
                    Role::Preferred if language != main_language => &mut entry.translations,
                    _ if language == main_language || main_language.is_empty() => &mut entry.variants,
                    _ => &mut entry.foreign_variants,
                };
                labels.push(text);
            }
        }
        if entry.is_deprecated && self.replacements.is_empty() {
            self.replacements.extend(vocabulary::cited_in(&self.note));
        }
        self.replacements.into_iter().take(MOST_LABELS).for_each(|iri| push_new(&mut entry.replacements, iri));
        entry.note = if is_lc && !entry.is_deprecated { String::new() } else { self.note };
        entry.kinds = likely_kinds(self.kinds, &self.iri, &entry.label);
        entry.standing = match self.standing {
            _ if self.iri.starts_with(CHILDREN) => Standing::ForChildren,
            _ if is_lc && self.iri.ends_with("-781") => Standing::Subdivision,
            standing => standing,
        };
        entry.iri = self.iri;
        Some(entry)
    }
}

fn likely_kinds(stated: Kinds, iri: &str, label: &str) -> Kinds {
    // FAST files families among its persons, and LCSH among its topics.
    if label.ends_with(" family") && (stated == Kinds::PERSON || stated.is_empty() && iri.starts_with(LCSH)) {
        Kinds::TOPIC | Kinds::FAMILY
    } else if stated.is_empty() {
        vocabulary::with_headings(iri).map_or(Kinds::all(), |vocabulary| vocabulary.kinds)
    } else {
        stated
    }
}

impl Label {
    pub fn new(role: Role, text: &str, language: &str) -> Option<Self> {
        let mut text = composed(collapse(text)).into_owned();
        // A label may end up in a record.
        if !text.chars().all(is_xml_character) {
            text = collapse(&text.replace(|letter| !is_xml_character(letter), " ")).into_owned();
        }
        (!text.is_empty()).then(|| Self { role, text, language: language.to_ascii_lowercase() })
    }

    /// Untagged text first, and then English.
    fn foreignness(&self) -> u8 {
        match self.language.as_str() {
            "" => 0,
            "en" => 1,
            other if other.starts_with("en-") => 2,
            _ => 3,
        }
    }
}

/// One end of a label that is a node of its own. The other may be anywhere in the files.
#[derive(Serialize, Deserialize)]
pub struct LabelNode {
    pub node: String,
    pub end: End,
}

#[derive(Serialize, Deserialize)]
pub enum End {
    Text(Label),
    Owner(String, Role),
}

impl LabelNode {
    pub fn join(mut ends: Vec<Self>) -> Vec<Description> {
        ends.sort_by(|a, b| a.node.cmp(&b.node));
        let mut joined = Vec::new();
        for ends in ends.chunk_by(|a, b| a.node == b.node) {
            let text = ends.iter().find_map(|node| if let End::Text(label) = &node.end { Some(label) } else { None });
            let Some(text) = text else { continue };
            for node in ends {
                let End::Owner(iri, role) = &node.end else { continue };
                let labels = vec![Label { role: *role, ..text.clone() }];
                joined.push(Description { iri: iri.clone(), labels, ..Description::default() });
            }
        }
        joined
    }
}
