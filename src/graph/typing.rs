//! What a record stated and which types it got, as a node that all like records share. That keeps the audit graph lean.

use rustc_hash::{FxHashMap, FxHashSet};

use super::node::{Node, Value};
use crate::record::Format;
use crate::resource_type::{Code, Origin, Scheme, Statement, Typing, Verdict, Vocabulary};
use crate::text::push_new;
use crate::workspace::Audit;

/// Each MARC record has a leader of its own, so the cache of nodes must be bounded.
const MOST_CACHED: usize = 10_000;
const NEWEST_MODS: &str = "3.7";
const IN_VOCABULARY: [&str; 7] =
    [mg!("inMods"), mg!("inLoc"), mg!("inDc"), mg!("inDcmi"), mg!("inSobekcm"), mg!("inUntl"), mg!("inMarc")];

type Variant = (Option<Format>, Option<String>, Value<'static>);

pub struct Typings<'a> {
    scheme: &'a Scheme,
    cache: FxHashMap<Typing, Vec<Variant>>,
}

impl<'a> Typings<'a> {
    pub fn new(scheme: &'a Scheme) -> Self {
        Self { scheme, cache: FxHashMap::default() }
    }

    pub fn node(&mut self, audit: &Audit) -> Value<'static> {
        let is_same = |(format, version, _): &&Variant| *format == audit.format && *version == audit.version;
        if let Some((_, _, node)) = self.cache.get(&audit.typing).into_iter().flatten().find(is_same) {
            return node.clone();
        }
        if self.cache.len() >= MOST_CACHED {
            self.cache.clear();
        }
        let node = Node::default().with_all(mg!("format"), audit.format.map(Format::name));
        let version =
            (audit.format == Some(Format::Mods)).then(|| audit.version.as_deref().unwrap_or(NEWEST_MODS).to_owned());
        let is_mods_value = |stated: &Statement| {
            stated.crosswalked_from.is_none() && self.scheme.code_of_mods_value(&stated.value).is_some()
        };
        let lacks_mods_value = version.is_some() && !audit.typing.statements.iter().any(is_mods_value);
        let node = node.with_flag(mg!("lacksModsValue"), lacks_mods_value).with_all(mg!("version"), version);
        let node = self.with_outcome(self.with_source(node, &audit.typing), &audit.typing).shared("typing");
        self.cache.entry(audit.typing.clone()).or_default().push((audit.format, audit.version.clone(), node.clone()));
        node
    }

    /// What the record says itself, before any default or fix.
    fn with_source(&self, node: Node<'static>, typing: &Typing) -> Node<'static> {
        let (scheme, statements) = (self.scheme, &typing.statements);
        let stated: Vec<_> = Typing::new(statements.clone()).main_types(scheme).map(|typed| typed.code).collect();
        // Elements of one altRepGroup are one type.
        let primaries = statements.iter().enumerate().filter(|(_, statement)| statement.is_primary());
        let primaries: FxHashSet<_> =
            primaries.map(|(at, statement)| statement.alternative_group.as_ref().ok_or(at)).collect();
        let unknown = statements.iter().flat_map(Statement::unknown_values).map(|value| {
            let nearest = scheme.nearest(&value).to_owned();
            Node::default().with(mg!("nearest"), nearest).with(mg!("value"), value).shared("unknown")
        });
        let nonstandard = statements.iter().flat_map(|statement| {
            let value = (statement.verdict == Verdict::Nonstandard)
                .then(|| (statement.shown().to_owned(), statement.codes.clone()));
            value.into_iter().chain(statement.nonstandard_attributes().map(|(written, code)| (written, vec![code])))
        });
        let nonstandard = nonstandard.map(|(value, codes)| {
            Node::default().with(mg!("value"), value).with(mg!("readAs"), scheme.names(codes)).shared("nonstandard")
        });
        let numbered = statements.iter().zip(1..).map(|(statement, position)| self.statement(statement, position));
        node.with(mg!("stated"), joined(statements.iter().map(|statement| statement.shown().to_owned())))
            .with_all(mg!("statement"), numbered)
            .with(mg!("sourceTypeCount"), stated.len() as u64)
            .with_flag(mg!("statesNoType"), stated.is_empty())
            .with_flag(mg!("statesSeveralTypes"), stated.len() > 1)
            .with_all(mg!("sourceType"), stated)
            .with_flag(mg!("hasSeveralPrimaries"), primaries.len() > 1)
            .with(mg!("primaryCount"), primaries.len() as u64)
            .with_all(mg!("unknown"), unknown)
            .with_all(mg!("nonstandard"), nonstandard)
    }

    fn statement(&self, statement: &Statement, position: u64) -> Value<'static> {
        let is_mods_value = self.scheme.code_of_mods_value(&statement.value).is_some();
        let is_other_value = !is_mods_value && statement.crosswalked_from.is_none() && !statement.value.is_empty();
        let usage = statement.usage.as_deref().map(|value| ("usage", value, "primary"));
        let attributes = statement.attributes().map(|(name, value, _)| (name, value, "yes")).chain(usage);
        let illegal = attributes.filter(|(_, value, legal)| value != legal);
        let illegal = illegal.map(|(name, value, _)| {
            Node::default().with(mg!("attribute"), name).with(mg!("value"), value.to_owned()).shared("attribute")
        });
        Node::default()
            .with(mg!("position"), position)
            .with(mg!("from"), statement.crosswalked_from.clone().unwrap_or_else(|| "typeOfResource".to_owned()))
            .with(mg!("value"), statement.value.clone())
            .with(mg!("verdict"), statement.verdict.name())
            .with_flag(mg!("isModsValue"), is_mods_value)
            .with_flag(mg!("isOtherValue"), is_other_value)
            .with_all(mg!("illegalAttribute"), illegal)
            .with_all(mg!("valueUri"), statement.value_uri.clone())
            .with_all(mg!("authority"), statement.authority.clone())
            .with_all(mg!("usage"), statement.usage.clone())
            .with_all(mg!("collectionAttribute"), statement.collection.clone())
            .with_all(mg!("manuscriptAttribute"), statement.manuscript.clone())
            .with_all(mg!("gives"), statement.gives())
            .shared("statement")
    }

    fn with_outcome(&self, node: Node<'static>, typing: &Typing) -> Node<'static> {
        let scheme = self.scheme;
        let main: Vec<Code> = typing.main_types(scheme).map(|typed| typed.code).collect();
        let assignments = typing.types.iter().map(|typed| {
            Node::default().with(mg!("term"), typed.code).with(mg!("origin"), typed.origin.name()).shared("assignment")
        });
        let defaults = typing.types.iter().filter(|typed| matches!(typed.origin, Origin::Default { .. }));
        let default = typing.default_key().map(|key| {
            let types = scheme.names(defaults.map(|typed| typed.code));
            Node::default().with(mg!("key"), key.to_owned()).with(mg!("defaultTypes"), types).shared("default")
        });
        let node = node
            .with_all(mg!("assignment"), assignments)
            .with(mg!("types"), scheme.names(typing.codes()))
            .with(mg!("mainTypes"), scheme.names(main.iter().copied()))
            .with(mg!("mainTypeCount"), main.len() as u64)
            .with_flag(mg!("hasSeveralTypes"), main.len() > 1)
            .with_all(mg!("mainType"), main)
            .with_all(mg!("default"), default)
            .with_flag(mg!("isDeniedDefault"), typing.is_denied_default)
            .with_all(mg!("fixedBy"), typing.fixed_by.map(u64::from));
        let codes: Vec<_> = typing.codes().collect();
        let terms = Vocabulary::ALL.map(|vocabulary| joined(scheme.write_all(&codes, vocabulary)));
        IN_VOCABULARY.into_iter().zip(terms).fold(node, |node, (predicate, terms)| node.with(predicate, terms))
    }
}

fn joined(terms: impl IntoIterator<Item = String>) -> String {
    let mut distinct = Vec::new();
    terms.into_iter().filter(|term| !term.is_empty()).for_each(|term| push_new(&mut distinct, term));
    distinct.join("|")
}
