//! What an Islandora site has before any ingest: its relators, its own terms, and the kinds of file that it takes.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Deserializer};
use toml::Spanned;

use super::extension;
use super::terms::Terms;
use super::value::Value;
use crate::catalog::Catalog;
use crate::error::Result;
use crate::rdf::iri::term_in;
use crate::text::fold;

/// Of a link, in characters. Drupal answers a longer one with an error that ends the whole ingest.
pub const LONGEST_ADDRESS: usize = 2048;

/// A list that is written as one text, with spaces between its words.
#[derive(Default)]
struct Words(BTreeSet<String>);

impl<'de> Deserialize<'de> for Words {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(Self(String::deserialize(deserializer)?.split_whitespace().map(str::to_owned).collect()))
    }
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Site {
    extends: Option<Spanned<String>>,
    relators: Words,
    other_relator: Option<String>,
    extensions: Words,
    linked_vocabularies: Words,
    /// By the `type` of name that they show. A copy from version 0.2 has these, which are now in `words.toml`.
    name_words: BTreeMap<String, Words>,
    authorities: BTreeMap<String, Authority>,
    /// By vocabulary.
    terms: BTreeMap<String, OwnTerms>,
    /// Only a package has the sheets that give terms their links.
    #[serde(skip)]
    pub gets_term_sheets: bool,
    #[serde(skip)]
    pub public_terms: Terms,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Authority {
    at: String,
    vocabularies: Words,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct OwnTerms {
    iri: String,
    also_at: Vec<String>,
    codes: Words,
    instead: BTreeMap<String, String>,
    closed: bool,
}

impl Site {
    pub fn read(catalog: &Catalog) -> Result<Self> {
        let files = extension::files(catalog, "starter-site", |site: &Self| site.extends.as_ref())?;
        Ok(files.into_iter().map(|(_, site)| site).reduce(Self::extended_by).unwrap_or_default())
    }

    fn extended_by(mut self, more: Self) -> Self {
        self.relators.0.extend(more.relators.0);
        self.other_relator = more.other_relator.or(self.other_relator);
        self.extensions.0.extend(more.extensions.0);
        self.linked_vocabularies.0.extend(more.linked_vocabularies.0);
        self.name_words.extend(more.name_words);
        self.authorities.extend(more.authorities);
        self.terms.extend(more.terms);
        self
    }

    /// The relator to write in place of one that the site lacks.
    pub fn relator_in_place_of(&self, relator: &str) -> Option<&str> {
        let is_lacking = relator.strip_prefix("relators:").is_some_and(|code| !self.relators.0.contains(code));
        if is_lacking { self.other_relator.as_deref() } else { None }
    }

    pub fn takes_extension(&self, extension: &str) -> bool {
        self.extensions.0.contains(extension)
    }

    /// The IRI of the term that the site has for a value.
    pub fn own_term(&self, vocabulary: &str, value: &Value<'_>) -> Option<String> {
        let terms = self.terms.get(vocabulary)?;
        let in_iri = |iri| [&terms.iri].into_iter().chain(&terms.also_at).find_map(|namespace| term_in(iri, namespace));
        let instead = |key: &str| {
            let key = fold(key);
            terms.instead.iter().find(|(name, _)| fold(name) == key).map(|(_, code)| code.as_str())
        };
        let code = match value.iri.as_deref() {
            Some(iri) => in_iri(iri).map(|code| instead(code).unwrap_or(code)),
            None => instead(&value.text),
        };
        code.filter(|code| terms.codes.0.contains(*code)).map(|code| format!("{}{code}", terms.iri))
    }

    /// True if no term is ever added to it.
    pub fn is_closed(&self, vocabulary: &str) -> bool {
        self.terms.get(vocabulary).is_some_and(|terms| terms.closed)
    }

    /// What a term of this vocabulary calls the authority of an IRI. None if it cannot hold the link.
    pub fn authority(&self, vocabulary: &str, iri: &str) -> Option<&str> {
        let address = ["http://", "https://"].iter().find_map(|scheme| iri.strip_prefix(scheme))?;
        let address = address.trim_start_matches("www.");
        let fits = |known: &Authority| known.vocabularies.0.contains(vocabulary) && address.starts_with(&known.at);
        let name = self.authorities.iter().find(|(_, authority)| fits(authority)).map_or("other", |(name, _)| name);
        let can_be_written = !iri.contains('|') && !iri.contains("%%") && iri.chars().count() <= LONGEST_ADDRESS;
        (self.gets_term_sheets && self.linked_vocabularies.0.contains(vocabulary) && can_be_written).then_some(name)
    }

    /// The `type` that a name's words show. In `Church, Frederic` they show nothing.
    pub fn kind_of_name(&self, name: &str) -> Option<&str> {
        let is_inverted = name.split_once(',').is_some_and(|(surname, _)| !surname.contains(' '));
        let words = name.split(|letter: char| !letter.is_alphanumeric()).map(str::to_lowercase);
        let words: Vec<_> = words.skip(usize::from(is_inverted)).collect();
        let is_shown = |(_, telling): &(&String, &Words)| words.iter().any(|word| telling.0.contains(word));
        self.name_words.iter().find(is_shown).map(|(kind, _)| kind.as_str())
    }
}
