//! Mappings: rules that turn a record's elements into triples. `docs/mappings.md` describes the language.

mod apply;
mod attributes;
mod chain;
mod element_use;
mod function;
mod inherit;
mod known_terms;
mod load;
mod make_node;
mod memory;
mod names;
mod node;
mod predicates;
mod relation;
mod retired;
mod role;
mod rule;
mod rule_set;
mod rule_text;
mod run;
mod shared;
mod table;
mod template;
mod triple;
mod unmapped;
mod value;
mod weaker;
mod write;

use std::cell::RefCell;
use std::sync::Arc;

use oxrdf::{Literal, NamedNode, NamedNodeRef, Term};
use thread_local::ThreadLocal;

pub use load::MappingSource;
use memory::Memory;
pub use names::Names;
use rule_set::RuleSet;
pub use run::Applied;
pub use shared::SharedTriples;
use table::Table;
pub use triple::{Cause, Node, Object, ObjectKind, Triple, nodes, tidy};
pub use unmapped::Leftover;

use crate::finding::Findings;
use crate::mods::{WordLists, date_text};
use crate::record::PrivateMarks;
use crate::resource_type::{Code, Scheme, Typing, Vocabulary};
use crate::xml::Element;

pub struct Mapping {
    pub name: String,
    type_predicate: NamedNodeRef<'static>,
    type_vocabulary: Vocabulary,
    /// The prefixes that its triples may use.
    pub prefixes: Vec<(String, String)>,
    /// What its author should know before any record is read.
    warnings: Vec<String>,
    rules: Vec<rule::Rule>,
    /// Those that are about no node.
    record_rules: RuleSet,
    nodes: Vec<node::NodeKind>,
    pub private: PrivateMarks,
    /// Empty if it has no rules.
    pub words: WordLists,
    writes_labels: bool,
    respells_iris: bool,
    language_tags: Option<Arc<Table>>,
    tables: std::collections::BTreeMap<String, Arc<Table>>,
    memory: ThreadLocal<RefCell<Memory>>,
}

impl Mapping {
    /// A rule's name, and where it stands.
    pub fn rule(&self, index: usize) -> (&str, &str) {
        self.rules.get(index).map_or(("", ""), |rule| (&rule.name, &rule.place))
    }

    /// Whether this is what follows the base IRI in a node that is named from its heading.
    pub fn names_node(&self, path: &str) -> bool {
        path.split_once('/').is_some_and(|(kind, _)| self.nodes.iter().any(|node| node.name == kind))
    }

    pub fn has_rules(&self) -> bool {
        !self.rules.is_empty()
    }

    fn rule_of(&self, triple: &Triple) -> Option<&rule::Rule> {
        if let Cause::Rule(index, _) = triple.cause { self.rules.get(index) } else { None }
    }

    /// Whether it gives the object's collection, parent, order, class or content model, or a node's position.
    pub fn is_from_relations(&self, triple: &Triple) -> bool {
        use rule_text::Relation::{Issued, Label};
        self.rule_of(triple).is_some_and(
            |rule| matches!(rule.source, rule::Source::Relation(relation) if relation != Issued && relation != Label),
        )
    }

    /// The name for the code that a language, role or place has as its text, from the table for those.
    fn name_of_code(&self, term: Element<'_>) -> Option<&str> {
        let table = match term.name() {
            "languageTerm" => "languages",
            "roleTerm" | "role" => "relators",
            _ if crate::mods::is_country_code(term) => "countries",
            _ => return None,
        };
        self.tables.get(table)?.name_of_key(&term.text())
    }

    /// `fr` for `fre` or `French`.
    fn shortest_language_code(&self, language: &str) -> Option<String> {
        let two_letters = |code: &str| match self.language_tags.as_ref()?.get(code)? {
            Term::Literal(tag) => Some(tag.value().to_owned()),
            _ => None,
        };
        two_letters(language).or_else(|| {
            let names = if language.len() > 3 { self.tables.get("languages")? } else { return None };
            let Term::NamedNode(iri) = names.get(language)? else { return None };
            let code = iri.as_str().rsplit('/').next()?;
            two_letters(code).or_else(|| Some(code.to_owned()))
        })
    }

    /// What its author should know, once `is_used` can tell which rules made something of any record.
    pub fn warnings(&self, is_used: impl Fn(u32) -> bool) -> Vec<String> {
        const MOST_NAMED: usize = 10;
        let idle = (0..).zip(&self.rules).filter(|(index, rule)| rule.is_users && !is_used(*index));
        let mut idle: Vec<_> = idle
            .map(|(_, rule)| match &rule.text.name {
                Some(name) => format!("{}: the rule \"{name}\" matched nothing", rule.place),
                None => format!("{}: this rule matched nothing", rule.place),
            })
            .collect();
        if idle.len() > MOST_NAMED + 1 {
            let more = idle.split_off(MOST_NAMED).len();
            idle.push(format!("{}: {more} more rules matched nothing", self.name));
        }
        [self.warnings.clone(), idle].concat()
    }

    /// Where a rule gives a datatype, text without it only looks like EDTF: `1901-02` may be two years.
    pub fn is_edtf(&self, triple: &Triple) -> bool {
        let Term::Literal(literal) = &triple.object.term else { return false };
        let datatype = self.rule_of(triple).and_then(|rule| rule.writing()?.datatype.as_ref());
        datatype.is_none_or(|datatype| literal.datatype() == *datatype) && date_text::is_valid(literal.value())
    }

    /// The triples for a record's types, in this mapping's vocabulary.
    pub fn type_triples(&self, typing: &Typing, scheme: &Scheme, findings: &mut Findings) -> Vec<Triple> {
        let mut triples: Vec<Triple> = Vec::new();
        for code in typing.codes() {
            let of_code = self.triples_of_type(code, scheme, Cause::Type(code));
            if of_code.is_empty() && scheme.main(code) == code {
                let (name, vocabulary) = (scheme.name(code), self.type_vocabulary.name());
                findings.add("no-equivalent", format!("{name} has no equivalent in {vocabulary}, and gives no triple"));
            }
            for triple in of_code {
                if triples.iter().all(|earlier| earlier.object.term != triple.object.term) {
                    triples.push(triple);
                }
            }
        }
        triples
    }

    fn triples_of_type(&self, code: Code, scheme: &Scheme, cause: Cause) -> Vec<Triple> {
        let object = |term| match self.type_vocabulary.namespace() {
            Some(namespace) => {
                let mut iri = namespace.to_owned();
                crate::rdf::iri::push_escaped(&mut iri, AsRef::<str>::as_ref(&term));
                Term::from(NamedNode::new_unchecked(iri))
            }
            None => Literal::new_simple_literal(term).into(),
        };
        let objects = scheme.write(code, self.type_vocabulary).into_iter().map(object);
        objects.map(|object| Triple::new(self.type_predicate, object, cause)).collect()
    }
}

#[cfg(test)]
mod against_libxml2;
