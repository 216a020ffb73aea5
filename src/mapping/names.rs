//! The prefixes and tables that a rule may name.

use std::collections::BTreeMap;
use std::sync::Arc;

use oxrdf::{NamedNode, NamedNodeRef};
use toml::Spanned;

use super::table::Table;
use crate::error::{Error, Result};
use crate::rdf::iri::{PREFIXES, interned};
use crate::text::{TextFile, did_you_mean};

pub struct Names {
    pub(super) prefixes: BTreeMap<String, String>,
    pub(super) tables: BTreeMap<String, Arc<Table>>,
    /// In the order of the mapping's nodes.
    pub(super) nodes: Vec<String>,
}

impl Default for Names {
    fn default() -> Self {
        let prefixes = PREFIXES.iter().map(|(prefix, namespace)| ((*prefix).to_owned(), (*namespace).to_owned()));
        Self { prefixes: prefixes.collect(), tables: BTreeMap::new(), nodes: Vec::new() }
    }
}

impl Names {
    /// Those that it knows already keep their meaning.
    pub fn add_prefixes(&mut self, more: &[(String, String)]) {
        for (prefix, namespace) in more {
            self.prefixes.entry(prefix.clone()).or_insert_with(|| namespace.clone());
        }
    }

    pub fn declare_prefixes(&mut self, file: &TextFile, prefixes: &BTreeMap<String, Spanned<String>>) -> Result<()> {
        for (prefix, namespace) in prefixes {
            let is_name = prefix.starts_with(|first: char| first.is_ascii_alphabetic())
                && prefix.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_".contains(&byte));
            if !is_name || NamedNode::new(namespace.get_ref()).is_err() {
                let error = Error::input(format!("\"{prefix}\" is not a prefix with a whole IRI"))
                    .with_help("for example: foaf = \"http://xmlns.com/foaf/0.1/\"");
                return Err(file.locate(namespace.span().start, error));
            }
            self.prefixes.insert(prefix.clone(), namespace.get_ref().clone());
        }
        Ok(())
    }

    /// `prefix:rest` written out, if that is a declared prefix.
    pub(super) fn expand(&self, name: &str) -> Option<String> {
        let (prefix, rest) = name.split_once(':')?;
        Some(format!("{}{rest}", self.prefixes.get(prefix)?))
    }

    /// A name with a prefix, or a whole IRI.
    pub fn iri(&self, name: &str) -> Result<NamedNode> {
        let name = name.trim();
        let whole = name
            .strip_prefix('<')
            .and_then(|name| name.strip_suffix('>'))
            .or(Some(name).filter(|name| name.contains("://") || name.starts_with("urn:")));
        let iri = whole.map(str::to_owned).or_else(|| self.expand(name)).ok_or_else(|| {
            let guess = did_you_mean(name.split(':').next().unwrap_or(name), self.prefixes.keys().map(String::as_str));
            Error::input(format!("\"{name}\" has no declared prefix"))
                .with_help(format!("{guess}Declare it under [prefixes], or write the whole IRI"))
        })?;
        NamedNode::new(iri).map_err(|error| Error::input(format!("\"{name}\" is not an IRI: {error}")))
    }

    pub(super) fn predicate(&self, name: &str) -> Result<NamedNodeRef<'static>> {
        self.iri(name).map(|iri| interned(iri.as_str()))
    }

    pub(super) fn node(&self, name: &str) -> Result<usize> {
        self.nodes.iter().position(|known| known == name).ok_or_else(|| {
            let guess = did_you_mean(name, self.nodes.iter().map(String::as_str));
            Error::input(format!("there is no node \"{name}\""))
                .with_help(format!("{guess}A kind of node is declared as [node.NAME]"))
        })
    }

    pub(super) fn table(&self, name: &str) -> Result<Arc<Table>> {
        self.tables.get(name).cloned().ok_or_else(|| {
            let guess = did_you_mean(name, self.tables.keys().map(String::as_str));
            Error::input(format!("there is no table \"{name}\""))
                .with_help(format!("{guess}A table is declared as [table.NAME]"))
        })
    }
}
