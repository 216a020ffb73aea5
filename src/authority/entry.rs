//! One heading of an authority.

use serde::{Deserialize, Serialize};

use crate::vocabulary::{self, Kinds};

/// How a heading may be used. The best for a record comes first.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Standing {
    #[default]
    Main,
    Subdivision,
    ForChildren,
    /// One record that stands for several people.
    Undifferentiated,
    /// It only orders a thesaurus.
    GuideTerm,
}

/// What a label is to its entry. The one that counts most comes first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Form {
    Authorised,
    Translation,
    Variant,
    ForeignVariant,
}

impl Form {
    pub fn is_variant(self) -> bool {
        self >= Self::Variant
    }

    pub fn is_foreign(self) -> bool {
        matches!(self, Self::Translation | Self::ForeignVariant)
    }
}

#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Entry {
    pub iri: String,
    /// The authorised form. Empty only for a deprecated heading whose file gives none.
    pub label: String,
    /// The authorised forms in other languages.
    pub translations: Vec<String>,
    pub variants: Vec<String>,
    pub foreign_variants: Vec<String>,
    pub kinds: Kinds,
    pub standing: Standing,
    pub is_deprecated: bool,
    pub replacements: Vec<String>,
    /// Why it was deprecated, or the places that a place lies in.
    pub note: String,
    /// The name of the authority that it was found in.
    #[serde(skip)]
    pub authority: String,
}

impl Entry {
    pub fn labels(&self) -> impl Iterator<Item = &String> {
        self.forms().map(|(label, _)| label)
    }

    /// The authorised form first.
    pub fn forms(&self) -> impl Iterator<Item = (&String, Form)> {
        let lists = [
            (std::slice::from_ref(&self.label), Form::Authorised),
            (&self.translations, Form::Translation),
            (&self.variants, Form::Variant),
            (&self.foreign_variants, Form::ForeignVariant),
        ];
        let forms = lists.into_iter().flat_map(|(labels, form)| labels.iter().map(move |label| (label, form)));
        forms.filter(|(label, _)| !label.is_empty())
    }

    /// `LCSH`, or the authority's name for a vocabulary that we do not know.
    pub fn vocabulary(&self) -> &str {
        vocabulary::with_headings(&self.iri).map_or(&self.authority, |vocabulary| vocabulary.title)
    }

    /// Its vocabulary, and what tells it from others of its label.
    pub fn particulars(&self) -> String {
        let standing = match self.standing {
            _ if self.is_deprecated => ", deprecated",
            Standing::Main | Standing::ForChildren => "",
            Standing::Subdivision => ", a subdivision",
            Standing::Undifferentiated => ", shared by several people",
            Standing::GuideTerm => ", a guide term",
        };
        let mut words = format!("{}{standing}", self.vocabulary());
        if self.kinds.bits().is_power_of_two() && standing.is_empty() {
            words.extend([", ", self.kinds.in_words()]);
        }
        if !self.note.is_empty() && !self.is_deprecated {
            words.extend([" in ", &self.note]);
        }
        words
    }

    /// `"Cats" (LCSH, a topic) http://…`
    pub fn in_words(&self) -> String {
        format!("\"{}\" ({}) {}", self.label, self.particulars(), self.iri)
    }
}
