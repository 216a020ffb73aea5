//! What decides a record's triples, beside the record.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use crate::catalog::Catalog;
use crate::error::Result;
use crate::mapping::MappingSource;
use crate::rdf::iri::{BaseIri, DEFAULT_BASE};
use crate::resource_type::{Defaults, Scheme};
use crate::text::listed;

/// What the user asked for this time.
#[derive(Debug, Clone, Default)]
pub struct Choices {
    pub base_iri: Option<String>,
    pub mapping: Option<String>,
    pub defaults: Option<PathBuf>,
    /// A folder with `mappings/` and `queries/` of the user's own.
    pub custom: Option<PathBuf>,
}

/// The choices by content, so that they outlive their files. Workspaces keep this as JSON.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Settings {
    base_iri: Option<String>,
    pub mapping: MappingSource,
    pub defaults: Defaults,
    pub catalog: Catalog,
}

impl Settings {
    /// Reads and checks what was chosen, and keeps the rest.
    pub fn with(mut self, choices: &Choices) -> Result<Self> {
        if let Some(folder) = &choices.custom {
            self.catalog = Catalog::with_custom(folder)?;
        }
        if let Some(base) = &choices.base_iri {
            self.base_iri = Some(BaseIri::new(base.trim())?.as_str().to_owned());
        }
        if let Some(name) = &choices.mapping {
            self.mapping = MappingSource::read(name, &self.catalog)?;
        }
        if let Some(path) = &choices.defaults {
            self.defaults = Defaults::read(path, &Scheme::load(&self.catalog)?)?;
        }
        Ok(self)
    }

    /// The paths of the files that these were read from.
    pub fn files(&self) -> impl Iterator<Item = &str> {
        let defaults = Some(self.defaults.file.as_str()).filter(|file| !file.is_empty());
        defaults.into_iter().chain(self.mapping.files()).chain(self.catalog.custom_files())
    }

    /// Says of each setting that differs what it was, and what it is.
    pub fn changes_to(&self, new: &Self, scheme: &Scheme) -> Vec<String> {
        let mut changes = Vec::new();
        let mut note = |differs: bool, what: &str, old: &str, new: &str, detail: &str| {
            let named = |name: &str| if name.is_empty() { "none".to_owned() } else { name.to_owned() };
            changes.extend(differs.then(|| match old == new {
                true => format!("{what} is still {new}, and its edits were taken in{detail}"),
                false => format!("{what} was {}, and is now {}{detail}", named(old), named(new)),
            }));
        };
        note(self.base_iri() != new.base_iri(), "the base IRI", self.base_iri(), new.base_iri(), "");
        note(self.mapping != new.mapping, "the mapping", &self.mapping.name, &new.mapping.name, "");
        let entries = self.defaults.changes_to(&new.defaults, scheme);
        let has_detail = !entries.is_empty() && !self.defaults.file.is_empty();
        let detail = if has_detail { format!(" ({})", listed(&entries)) } else { String::new() };
        let differs = !entries.is_empty() || self.defaults.file != new.defaults.file;
        note(differs, "the defaults file", &self.defaults.file, &new.defaults.file, &detail);
        let files = |catalog: &Catalog| listed(&Vec::from_iter(catalog.custom_files().map(str::to_owned)));
        let differs = !self.catalog.has_same_texts(&new.catalog);
        note(differs, "the set of --custom files", &files(&self.catalog), &files(&new.catalog), "");
        changes
    }

    pub fn base_iri(&self) -> &str {
        self.base_iri.as_deref().unwrap_or(DEFAULT_BASE)
    }
}
