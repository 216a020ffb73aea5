//! Knows the terms of common vocabularies, to warn a mapping's author of a misspelt one.

use std::collections::BTreeMap;

use crate::catalog::Catalog;
use crate::error::Result;
use crate::rdf::iri::abbreviate;
use crate::text::did_you_mean;
use crate::vocabulary::RELATORS;

/// The terms of each namespace.
pub(super) struct KnownTerms(BTreeMap<String, Vec<String>>);

impl KnownTerms {
    pub fn load(catalog: &Catalog) -> Result<Self> {
        let (mut all, mut namespace) = (BTreeMap::<_, Vec<_>>::new(), "");
        let file = catalog.file("mappings/tables/vocabulary-terms.txt")?;
        for line in file.text.lines().filter(|line| !line.starts_with('#')) {
            if line.contains("://") {
                namespace = line;
            } else if !namespace.is_empty() {
                all.entry(namespace.to_owned()).or_default().extend(line.split_whitespace().map(str::to_owned));
            }
        }
        let relators = super::table::rows(&catalog.file("mappings/tables/relators.csv")?)?;
        all.insert(RELATORS.to_owned(), relators.into_iter().map(|(_, code)| code).collect());
        Ok(Self(all))
    }

    /// What to tell the author, if the IRI is in a vocabulary that lacks it.
    pub fn complaint(&self, iri: &str) -> Option<String> {
        let (term, terms) = self.0.iter().find_map(|(namespace, terms)| Some((iri.strip_prefix(namespace)?, terms)))?;
        if term.is_empty() || terms.iter().any(|known| known == term) {
            return None;
        }
        let guess = did_you_mean(term, terms.iter().map(String::as_str));
        let advice = if guess.is_empty() { "check its spelling" } else { guess.trim_end() };
        Some(format!("{} is not a term of its vocabulary; {advice}", abbreviate(iri)))
    }
}
