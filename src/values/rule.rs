//! One row of a sheet of rules. Workspaces keep this as JSON, so nothing may be renamed.

use serde::{Deserialize, Serialize};

use crate::record::ValueChange;
use crate::table::escape::{ANY, MISSING, NEW};
use crate::text::{collapse, listed, shorten};

/// Which values of its field a rule is about.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(from = "StoredSought", into = "StoredSought")]
pub enum Sought {
    /// None: the rule is for the records that lack the field.
    #[default]
    Missing,
    Text(String),
    Pattern(String),
    Any,
    /// None: the rule adds one.
    New,
}

/// Format 2 knew only a text or null.
#[derive(Serialize, Deserialize)]
#[serde(untagged)]
enum StoredSought {
    Text(Option<String>),
    Pattern { pattern: String },
    Word { adds: bool },
}

impl From<StoredSought> for Sought {
    fn from(stored: StoredSought) -> Self {
        match stored {
            StoredSought::Text(text) => text.map_or(Self::Missing, Self::Text),
            StoredSought::Pattern { pattern } => Self::Pattern(pattern),
            StoredSought::Word { adds: true } => Self::New,
            StoredSought::Word { adds: false } => Self::Any,
        }
    }
}

impl From<Sought> for StoredSought {
    fn from(sought: Sought) -> Self {
        match sought {
            Sought::Missing => Self::Text(None),
            Sought::Text(text) => Self::Text(Some(text)),
            Sought::Pattern(pattern) => Self::Pattern { pattern },
            Sought::Any | Sought::New => Self::Word { adds: sought == Sought::New },
        }
    }
}

impl Sought {
    pub fn text(&self) -> Option<&str> {
        if let Self::Text(text) = self { Some(text) } else { None }
    }

    pub fn adds(&self) -> bool {
        matches!(self, Self::Missing | Self::New)
    }
}

#[derive(Debug, Clone, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum NewValue {
    #[default]
    Keep,
    Remove,
    /// Several make as many elements.
    Texts(Vec<String>),
    /// What each match of a pattern becomes, as its cell has it.
    Replacement(String),
}

impl NewValue {
    pub fn texts(&self) -> &[String] {
        if let Self::Texts(texts) = self { texts } else { &[] }
    }
}

#[derive(Debug, Clone, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum NewIri {
    #[default]
    Keep,
    Remove,
    /// One for each new text.
    Iris(Vec<String>),
}

impl NewIri {
    pub fn iris(&self) -> &[String] {
        if let Self::Iris(iris) = self { iris } else { &[] }
    }
}

#[derive(Debug, Clone, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct ValueRule {
    pub field: String,
    pub value: Sought,
    /// Empty for values without an IRI, and None for all.
    pub iri: Option<String>,
    /// Empty for everywhere.
    pub collections: Vec<String>,
    /// Its collections hold all that `--collection` selects. In format 2 they held only their direct members.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub reaches_descendants: bool,
    /// Empty for all records.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub ids: Vec<String>,
    /// The cell `where`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub condition: Option<String>,
    pub new_value: NewValue,
    pub new_iri: NewIri,
    pub new_kind: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub new_field: Option<String>,
}

fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace("\n\n", " ¶ "))
}

fn linked(text: String, iri: Option<&str>) -> String {
    iri.filter(|iri| !iri.is_empty()).map_or(text.clone(), |iri| format!("{text} <{iri}>"))
}

impl ValueRule {
    /// Equal for two rules that cannot both be carried out. Patterns chain and additions add up, so those differ.
    pub fn reach(&self) -> impl Eq + std::hash::Hash {
        let adds_up = matches!(self.value, Sought::New | Sought::Pattern(_));
        let new = adds_up.then_some((&self.new_value, &self.new_iri, &self.new_kind, &self.new_field));
        (&self.field, &self.value, &self.iri, &self.collections, &self.ids, &self.condition, new)
    }

    /// True if release 0.2 could have stored it. Such a rule keeps its reach, even where the result is not valid.
    pub fn is_of_format_2(&self) -> bool {
        matches!(self.value, Sought::Text(_) | Sought::Missing)
            && self.ids.is_empty()
            && self.condition.is_none()
            && self.new_field.is_none()
            && !self.field.contains('[')
    }

    pub fn reaches_only_direct_members(&self) -> bool {
        !self.collections.is_empty() && !self.reaches_descendants
    }

    /// `subject/topic "Mils"`
    pub fn sought_in_words(&self) -> String {
        let sought = match &self.value {
            Sought::Missing => MISSING.to_owned(),
            Sought::Text(text) => quoted(&shorten(&collapse(text), 200)),
            Sought::Pattern(pattern) => format!("that matches {pattern}"),
            Sought::Any => ANY.to_owned(),
            Sought::New => NEW.to_owned(),
        };
        linked(format!("{} {sought}", self.field), self.iri.as_deref().filter(|_| !self.value.adds()))
    }

    /// ` in t:1 where genre`, or nothing.
    pub fn place_in_words(&self) -> String {
        let ids = (!self.ids.is_empty()).then(|| format!(" in {}", listed(&self.ids)));
        let members = if self.reaches_descendants { "" } else { "the direct members of " };
        let collections =
            (!self.collections.is_empty()).then(|| format!(" in {members}{}", self.collections.join(" or ")));
        [ids, collections, self.condition.as_ref().map(|test| format!(" where {test}"))].into_iter().flatten().collect()
    }

    /// What it asks for.
    pub fn in_words(&self) -> String {
        let texts = match &self.new_value {
            NewValue::Replacement(cell) => std::slice::from_ref(cell),
            new_value => new_value.texts(),
        };
        let (sought, place, new) = (self.sought_in_words(), self.place_in_words(), self.new_in_words(texts, None));
        match (&self.value, &self.new_field) {
            _ if self.new_value == NewValue::Remove => format!("removes {sought}{place}"),
            _ if self.is_exception() => format!("keeps {sought}{place}"),
            (Sought::Missing, _) => format!("fills a missing {} with {new}{place}", self.field),
            (Sought::New, _) => format!("adds {} {new}{place}", self.field),
            (_, Some(field)) if new.is_empty() => format!("moves {sought} to {field}{place}"),
            (_, Some(field)) => format!("moves {sought} to {field} as {new}{place}"),
            (Sought::Pattern(pattern), _) if !texts.is_empty() => {
                format!("replaces {pattern} with {new} in {}{place}", self.field)
            }
            _ if texts.is_empty() && !self.new_iri.iris().is_empty() => format!("links {sought} to {new}{place}"),
            _ if texts.is_empty() => format!("gives {sought} {new}{place}"),
            _ => format!("changes {sought} to {new}{place}"),
        }
    }

    /// What it did to one value.
    pub fn change_in_words(&self, change: &ValueChange) -> String {
        let (field, iri) = (&self.field, change.iri.as_deref());
        let before = linked(change.was.as_deref().map_or(MISSING.to_owned(), quoted), iri);
        let kept_iri = if self.new_iri == NewIri::Keep && change.became.len() <= 1 { iri } else { None };
        let after = self.new_in_words(&change.became, kept_iri);
        match &self.new_field {
            _ if change.became.is_empty() && change.was.is_some() => format!("{field} {before} was removed"),
            _ if self.value == Sought::New => format!("{field} {after} was added"),
            Some(new_field) => format!("{field} {before} became {new_field} {after}"),
            None => format!("{field} {before} became {after}"),
        }
    }

    fn new_in_words(&self, texts: &[String], kept_iri: Option<&str>) -> String {
        let iri_at = |at: usize| self.new_iri.iris().get(at).map(String::as_str).or(kept_iri);
        let texts = Vec::from_iter(texts.iter().enumerate().map(|(at, text)| linked(quoted(text), iri_at(at))));
        let values = match &self.new_iri {
            NewIri::Iris(iris) if texts.is_empty() => format!("<{}>", iris.concat()),
            NewIri::Remove if texts.is_empty() => "no IRI".to_owned(),
            _ => texts.join(" and "),
        };
        let kind = self.new_kind.as_ref().map(|kind| format!(" ({kind})")).unwrap_or_default();
        (values + &kind).trim_start().to_owned()
    }
}
