//! Reads a mapping, and those that it extends.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use oxrdf::{NamedNode, NamedNodeRef};
use serde::{Deserialize, Serialize};
use toml::Spanned;

use super::chain::{Finder, MappingFile, MappingText, TypesText};
use super::known_terms::KnownTerms;
use super::node::NodeKind;
use super::rule::{self, Rule, Source, selector_of_elements};
use super::rule_set::RuleSet;
use super::rule_text::RuleText;
use super::table::Table;
use super::{Mapping, Names, inherit};
use crate::catalog::Catalog;
use crate::error::Result;
use crate::mods::WordLists;
use crate::rdf::iri::DCTERMS_TYPE;
use crate::record::PrivateMarks;
use crate::resource_type::Vocabulary;
use crate::text::{TextFile, push_new};

/// A mapping's name, with the content of each file of the user's that it is made of. Workspaces keep this as JSON.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct MappingSource {
    pub name: String,
    files: BTreeMap<String, TextFile>,
}

impl Default for MappingSource {
    fn default() -> Self {
        Self { name: "types".to_owned(), files: BTreeMap::new() }
    }
}

impl MappingSource {
    /// Reads a built-in mapping or a file, and checks it.
    pub fn read(name: &str, catalog: &Catalog) -> Result<Self> {
        let mut loader = Loader::new(catalog, BTreeMap::new(), true);
        loader.mapping(name)?;
        Ok(Self { name: name.to_owned(), files: loader.finder.files })
    }

    /// A mapping that has no file.
    #[cfg(any(fuzzing, test))]
    pub fn of_text(file: TextFile) -> Self {
        Self { name: file.name.clone(), files: BTreeMap::from([(file.name.clone(), file)]) }
    }

    pub fn files(&self) -> impl Iterator<Item = &str> {
        self.files.keys().map(String::as_str)
    }

    pub fn texts(&self) -> impl Iterator<Item = (&str, &str)> {
        self.files.iter().map(|(path, file)| (path.as_str(), file.text.as_str()))
    }

    pub fn compile(&self, catalog: &Catalog) -> Result<Mapping> {
        Loader::new(catalog, self.files.clone(), false).mapping(&self.name)
    }
}

struct Loader<'a> {
    catalog: &'a Catalog,
    finder: Finder<'a>,
    names: Names,
    nodes: Vec<NodeKind>,
    /// The names of the rules that the files so far have dropped.
    dropped: Vec<String>,
    /// Each IRI that the user's own files name, and where.
    users_iris: Vec<(String, String)>,
}

impl<'a> Loader<'a> {
    fn new(catalog: &'a Catalog, files: BTreeMap<String, TextFile>, reads_disk: bool) -> Self {
        let (names, nodes, dropped, users_iris) = Default::default();
        Self { catalog, finder: Finder { catalog, files, reads_disk }, names, nodes, dropped, users_iris }
    }

    fn mapping(&mut self, name: &str) -> Result<Mapping> {
        let chain = self.finder.chain(name)?;
        let needs_words = chain.iter().any(|(_, text)| !text.rule.is_empty() || !text.words.is_empty());
        // Tables and nodes come first, so that one declared again also serves the inherited rules.
        for (found, text) in &chain {
            self.declare(found, text)?;
        }
        let mut mapping = Mapping {
            name: name.to_owned(),
            type_predicate: NamedNodeRef::new_unchecked(DCTERMS_TYPE),
            type_vocabulary: Vocabulary::Loc,
            prefixes: Vec::new(),
            warnings: Vec::new(),
            rules: Vec::new(),
            record_rules: RuleSet::default(),
            nodes: std::mem::take(&mut self.nodes),
            private: PrivateMarks::default(),
            words: if needs_words { WordLists::read(self.catalog)? } else { WordLists::default() },
            writes_labels: true,
            respells_iris: true,
            language_tags: None,
            tables: self.names.tables.clone(),
            memory: thread_local::ThreadLocal::new(),
        };
        for ((file, _), text) in chain {
            self.extend(&mut mapping, &file, text)?;
        }
        mapping.index_rules();
        mapping.prefixes = self.prefixes_of(&mapping);
        if !self.users_iris.is_empty() {
            let vocabularies = KnownTerms::load(self.catalog)?;
            for (place, iri) in &self.users_iris {
                let complaint = vocabularies.complaint(iri).map(|complaint| format!("{place}: {complaint}"));
                complaint.into_iter().for_each(|warning| push_new(&mut mapping.warnings, warning));
            }
        }
        Ok(mapping)
    }

    fn prefixes_of(&self, mapping: &Mapping) -> Vec<(String, String)> {
        let mut iris: Vec<_> = mapping.rules.iter().flat_map(Rule::iris).collect();
        iris.extend([mapping.type_predicate.as_str()].into_iter().chain(mapping.type_vocabulary.namespace()));
        iris.extend(mapping.nodes.iter().flat_map(NodeKind::iris));
        let has_labels = mapping.writes_labels && mapping.rules.iter().any(|rule| rule.text.value.is_some());
        iris.extend((has_labels || !mapping.nodes.is_empty()).then_some(oxrdf::vocab::rdfs::LABEL.as_str()));
        let prefixes = self.names.prefixes.clone().into_iter();
        prefixes.filter(|(_, namespace)| iris.iter().any(|iri| iri.starts_with(namespace))).collect()
    }

    fn is_users(&self, file: &TextFile) -> bool {
        self.finder.files.contains_key(&file.name.replace('\\', "/"))
            || self.catalog.custom_files().any(|custom| custom == file.name)
    }

    /// Keeps them to be checked against their vocabularies, if the user wrote the file.
    fn note_iris<'i>(&mut self, file: &TextFile, offset: usize, iris: impl IntoIterator<Item = &'i str>) {
        if self.is_users(file) {
            let place = format!("{}:{}", file.name, file.line_at(offset));
            let iris: BTreeSet<_> = iris.into_iter().collect();
            self.users_iris.extend(iris.into_iter().map(|iri| (place.clone(), iri.to_owned())));
        }
    }

    fn declare(&mut self, found: &MappingFile, text: &MappingText) -> Result<()> {
        let file = &found.0;
        self.names.declare_prefixes(file, &text.prefixes)?;
        for (name, written) in &text.table {
            let rows = written.get_ref().file.as_ref().map(|rows| self.finder.file(rows, Some(found))).transpose();
            let table = rows.and_then(|rows| {
                Table::new(written.get_ref(), rows.map(|(rows, _)| rows), &|name| self.names.iri(name))
            });
            let table = table.map_err(|error| file.locate(written.span().start, error))?;
            self.note_iris(file, written.span().start, table.iris());
            self.names.tables.insert(name.clone(), Arc::new(table));
        }
        for (name, written) in &text.node {
            let start = written.span().start;
            let kind =
                NodeKind::new(name, written.get_ref(), &self.names).map_err(|error| file.locate(start, error))?;
            self.note_iris(file, start, kind.iris());
            match self.names.nodes.iter().position(|known| known == name) {
                Some(at) => self.nodes[at] = kind,
                None => {
                    self.names.nodes.push(name.clone());
                    self.nodes.push(kind);
                }
            }
        }
        Ok(())
    }

    fn extend(&mut self, mapping: &mut Mapping, file: &TextFile, text: MappingText) -> Result<()> {
        if let Some(TypesText { predicate, vocabulary }) = text.types {
            let start = predicate.span().start;
            mapping.type_predicate =
                self.names.predicate(predicate.get_ref()).map_err(|error| file.locate(start, error))?;
            mapping.type_vocabulary = vocabulary;
            self.note_iris(file, start, [mapping.type_predicate.as_str()]);
        }
        let table =
            |name: &str| Some(name).filter(|name| !name.is_empty()).map(|name| self.names.table(name)).transpose();
        if let Some(table) = rule::read(file, &text.language_tags, table)? {
            mapping.language_tags = table;
        }
        mapping.private.selectors.extend(rule::read(file, &text.private, selector_of_elements)?);
        mapping.words.add(file, &text.words)?;
        mapping.writes_labels = text.labels.unwrap_or(mapping.writes_labels);
        mapping.respells_iris = text.respell_iris.unwrap_or(mapping.respells_iris);

        let shipped = if self.is_users(file) { Some(shipped_rules()?) } else { None };
        let mut inheritance = inherit::Inheritance::new(&mut mapping.rules, self.catalog)?;
        for pattern in &text.drop {
            inheritance
                .drop(pattern.get_ref(), &mut self.dropped)
                .map_err(|error| file.locate(pattern.span().start, error))?;
        }
        for written in text.rule {
            let (start, mut written) = (written.span().start, written.into_inner());
            let is_copy = |shipped: &Vec<RuleText>| shipped.iter().any(|ours| ours.has_source_of(&written));
            let is_users = shipped.as_ref().is_some_and(|shipped| !is_copy(shipped));
            for iri in [&written.predicate, &written.primary, &written.wording, &written.weaker].into_iter().flatten() {
                self.note_iris(file, iri.span().start, self.names.iri(iri.get_ref()).iter().map(NamedNode::as_str));
            }
            let has_template = written.text.as_ref().is_some_and(|template| !template.get_ref().is_empty());
            if written.select.is_some() && written.predicate.is_some() && written.date.is_none() && !has_template {
                written.value = written.value.or(text.value);
            }
            let rule = Rule { is_users, ..Rule::new(inheritance.completed(written), file, start, &self.names)? };
            inheritance.add(rule).map_err(|error| file.locate(start, error))?;
        }
        inheritance.finish();
        Ok(())
    }
}

/// A copy of one of these is not the user's own, though it stands in the user's file.
fn shipped_rules() -> Result<Vec<RuleText>> {
    let (catalog, mut rules) = (Catalog::default(), Vec::new());
    for name in ["full", "linked", "utk"] {
        let text: MappingText = catalog.file(&format!("mappings/{name}.toml"))?.parse_toml()?;
        rules.extend(text.rule.into_iter().map(Spanned::into_inner));
    }
    Ok(rules)
}

impl Mapping {
    /// Works out which rules describe the record, and which each kind of node.
    fn index_rules(&mut self) {
        let rules = || self.rules.iter().enumerate();
        self.record_rules = RuleSet::new(rules().filter(|(_, rule)| rule.about.is_empty()));
        for (index, kind) in self.nodes.iter_mut().enumerate() {
            let is_inherited = |rule: &Rule| {
                kind.is_like_record && rule.about.is_empty() && matches!(rule.source, Source::Elements(_))
            };
            let about = rules().filter(|(_, rule)| rule.about.contains(&index));
            kind.rules = RuleSet::new(about.chain(rules().filter(|(_, rule)| is_inherited(rule))));
        }
    }
}
