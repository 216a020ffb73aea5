//! One rule of a mapping, compiled.

use std::sync::Arc;

use oxrdf::{NamedNode, NamedNodeRef};
use toml::Spanned;

use super::Names;
use super::function::{self, Condition, Function};
use super::role::{RoleSource, Roles};
use super::rule_text::{OneOrMore, OptionalText, Relation, RuleText, Unlisted};
use super::table::Table;
use super::template::Template;
use crate::error::{Error, Result};
use crate::mods::date::Reading;
use crate::rdf::iri::interned;
use crate::record::Format;
use crate::selector::{Mention, Selector};
use crate::text::TextFile;

const SOURCE_HELP: &str =
    "for example: select = \"titleInfo/title\". Only a rule with the name of an inherited one can do without";
const ACTION_HELP: &str = "for example: predicate = \"dcterms:title\"";
const ROLES_HELP: &str = "role = \"role/roleTerm\" and roles = \"relators\"";

pub(super) struct Rule {
    pub name: String,
    /// File and line.
    pub place: String,
    /// The kinds of node that it describes. With none it describes the record.
    pub about: Vec<usize>,
    pub source: Source,
    pub when: Option<Condition>,
    /// What it leaves alone, since a mapping dropped or replaced the retired rule for that.
    pub exceptions: Vec<Selector>,
    pub format: Format,
    /// It takes elements that other rules have taken, and leaves them for the next.
    pub also: bool,
    pub action: Action,
    /// The attributes whose meaning it takes up.
    pub mentions: Vec<Mention>,
    /// The user wrote it, and so is told if it matches nothing.
    pub is_users: bool,
    pub text: RuleText,
}

pub(super) enum Source {
    Elements(Selector),
    Relation(Relation),
}

pub(super) enum Action {
    Write(Box<Writing>),
    Ignore(String),
    /// The text states a resource type.
    Type(Option<Arc<Table>>),
}

pub(super) struct Writing {
    pub predicate: NamedNodeRef<'static>,
    pub roles: Option<Roles>,
    /// The predicate for text that became neither an IRI nor EDTF.
    pub wording: Option<NamedNodeRef<'static>>,
    /// Folded. If there are any, it takes only an element of one of these kinds.
    pub means: Vec<String>,
    pub weaker: Option<Weaker>,
    pub function: Option<Function>,
    pub words: Words,
    pub is_labelled: bool,
    pub iris: Vec<Template>,
    pub join: String,
    pub merge: Option<String>,
    pub lookup: Option<(Arc<Table>, Unlisted)>,
    pub date: Option<Reading>,
    pub datatype: Option<NamedNode>,
    pub language: Option<String>,
    pub node: Option<usize>,
    pub is_marc: bool,
}

/// What becomes of an element that may not mean what the rule's predicate says.
#[derive(Clone, Copy)]
pub(super) enum Weaker {
    Predicate(NamedNodeRef<'static>),
    LeftForOtherRules,
}

/// Where a value's text comes from.
pub(super) enum Words {
    Function,
    Template(Template),
    /// An IRI has nothing to fall back on.
    None,
}

impl Rule {
    /// `start` is the rule's offset in `file`.
    pub fn new(text: RuleText, file: &TextFile, start: usize, names: &Names) -> Result<Self> {
        let wrong = |message: &str, help: &str| file.locate(start, Error::input(message).with_help(help));
        let source = match (read(file, &text.select, selector_of_elements)?, text.from) {
            (Some(selector), None) => Source::Elements(selector),
            (None, Some(relation)) => Source::Relation(relation),
            _ => return Err(wrong("a rule needs either `select` or `from`", SOURCE_HELP)),
        };
        let table = read(file, &text.lookup, |name| names.table(name))?;
        let is_relation = matches!(source, Source::Relation(_));
        if let Some(conflict) = text.conflict() {
            return Err(wrong("this rule has keys that cannot work together", &conflict));
        }
        let predicate = read(file, &text.predicate, |name| names.predicate(name))?;
        let action = match (predicate, &text.ignore, text.resource_type == Some(true)) {
            (Some(predicate), None, false) => {
                Action::Write(Box::new(Writing::new(predicate, table, &text, file, start, names)?))
            }
            (None, Some(reason), false) if !is_relation => Action::Ignore(reason.clone()),
            (None, None, true) if !is_relation => Action::Type(table),
            _ => {
                return Err(wrong(
                    "a rule needs exactly one of `predicate`, `ignore` and `resource_type`",
                    ACTION_HELP,
                ));
            }
        };
        let place = format!("{}:{}", file.name, file.line_at(start));
        let mut rule = Self {
            name: text.name.clone().unwrap_or_else(|| place.clone()),
            place,
            about: read_each(file, &text.about, |name| names.node(name))?,
            source,
            when: text.when,
            exceptions: Vec::new(),
            format: text.format.unwrap_or_default(),
            also: text.also == Some(true),
            action,
            mentions: Vec::new(),
            is_users: false,
            text,
        };
        rule.mentions = rule.gather_mentions();
        Ok(rule)
    }

    fn gather_mentions(&self) -> Vec<Mention> {
        let Source::Elements(selector) = &self.source else { return Vec::new() };
        let mut all = selector.mentions_from_end();
        all.extend(self.when.into_iter().flat_map(Condition::mentions));
        if let Some(writing) = self.writing() {
            all.extend(writing.templates().flat_map(Template::selectors).flat_map(Selector::mentions_from_start));
            all.extend(writing.function.into_iter().flat_map(Function::mentions));
            all.extend(writing.roles.iter().flat_map(Roles::mentions));
            all.extend(writing.date.iter().flat_map(|_| function::mentions(function::OF_DATES)));
            all.extend(function::mentions(if writing.is_labelled { function::OF_LABEL } else { "" }));
            let has_sense = writing.weaker.is_some() || !writing.means.is_empty();
            all.extend(function::mentions(if has_sense { function::OF_SENSE } else { "" }));
            all.extend(writing.lookup.iter().flat_map(|_| function::mentions("./valueURI")));
        }
        let mut mentions = Vec::new();
        all.into_iter().for_each(|mention| crate::text::push_new(&mut mentions, mention));
        mentions
    }

    pub fn writing(&self) -> Option<&Writing> {
        if let Action::Write(writing) = &self.action { Some(writing) } else { None }
    }

    /// The predicates that it can write.
    pub fn predicates(&self) -> impl Iterator<Item = &str> {
        self.writing().into_iter().flat_map(|writing| {
            let roles = writing.roles.iter();
            let weaker = if let Some(Weaker::Predicate(weaker)) = &writing.weaker { Some(weaker) } else { None };
            let named = [&writing.predicate].into_iter().chain(&writing.wording).chain(weaker);
            let named = named.chain(roles.clone().flat_map(|roles| &roles.primary)).map(|predicate| predicate.as_str());
            named.chain(roles.flat_map(|roles| roles.table.iris()))
        })
    }

    /// The kind of node that it makes.
    pub fn node(&self) -> Option<usize> {
        self.writing()?.node
    }

    /// The IRIs and namespaces that its triples use.
    pub fn iris(&self) -> Vec<&str> {
        let Some(writing) = self.writing() else { return Vec::new() };
        self.predicates()
            .chain(writing.datatype.iter().map(NamedNode::as_str))
            .chain(writing.lookup.iter().filter_map(|(table, _)| table.namespace.as_deref()))
            .chain(writing.iris.iter().filter_map(Template::opening))
            .collect()
    }
}

impl Writing {
    fn new(
        predicate: NamedNodeRef<'static>,
        table: Option<Arc<Table>>,
        text: &RuleText,
        file: &TextFile,
        start: usize,
        names: &Names,
    ) -> Result<Self> {
        let other_predicate = |written| read(file, written, |name| names.predicate(name));
        let unlisted = text.unlisted.unwrap_or_default();
        let source = read(file, &text.role, RoleSource::parse)?;
        let roles = match (source, read(file, &text.roles, |name| names.table(name))?) {
            (Some(source), Some(table)) => {
                let unlisted = if text.lookup.is_some() { Unlisted::Keep } else { unlisted };
                let predicates = table.iris().map(|iri| interned(iri).as_str()).collect();
                Some(Roles { source, predicates, table, primary: other_predicate(&text.primary)?, unlisted })
            }
            (None, None) => None,
            _ => return Err(file.locate(start, Error::input("`role` and `roles` go together").with_help(ROLES_HELP))),
        };
        let iris = read_each(file, &text.iri, |source| iri_template(source, names))?;
        let words = |source: &str| {
            if source.is_empty() { Ok(Words::None) } else { Template::parse(source).map(Words::Template) }
        };
        let words = match read(file, &text.text, words)? {
            Some(words) => words,
            None if text.value.is_some() => Words::Function,
            None => words("{.}")?,
        };
        Ok(Self {
            predicate,
            roles,
            wording: other_predicate(&text.wording)?,
            means: read_each(file, &text.means, |kind| Ok(crate::text::fold(kind)))?,
            weaker: read(file, &text.weaker, |name| match name {
                "" => Ok(Weaker::LeftForOtherRules),
                name => names.predicate(name).map(Weaker::Predicate),
            })?,
            function: text.value,
            words,
            is_labelled: text.labelled == Some(true),
            iris,
            join: text.join.clone().unwrap_or_else(|| " ".to_owned()),
            merge: text.merge.clone(),
            lookup: table.map(|table| (table, unlisted)),
            date: text.date,
            datatype: read(file, &text.datatype, |name| names.iri(name))?,
            language: read(file, &text.language, language_tag)?,
            node: read(file, &text.node, |name| names.node(name))?,
            is_marc: text.format == Some(Format::Marc),
        })
    }

    pub fn templates(&self) -> impl Iterator<Item = &Template> {
        let text = if let Words::Template(template) = &self.words { Some(template) } else { None };
        text.into_iter().chain(&self.iris)
    }
}

pub(super) fn selector_of_elements(source: &str) -> Result<Selector> {
    match Selector::parse(source)? {
        selector if selector.picks_attributes() => Err(Error::input("a rule selects elements, not attributes")
            .with_help("select the element, and give text = \"{@name}\"")),
        selector => Ok(selector),
    }
}

fn iri_template(source: &str, names: &Names) -> Result<Template> {
    let template = Template::parse(names.expand(source).as_deref().unwrap_or(source))?;
    template.opening().map(|opening| names.iri(opening)).transpose()?;
    Ok(template)
}

fn language_tag(tag: &str) -> Result<String> {
    let refusal = Error::input(format!("\"{tag}\" is not a language tag")).with_help("for example: language = \"en\"");
    oxrdf::Literal::new_language_tagged_literal("", tag).map_err(|cause| refusal.caused_by(cause))?;
    Ok(tag.to_lowercase())
}

/// Compiles a value, if it was given, and places any error at its line.
pub(super) fn read<T>(
    file: &TextFile,
    key: &OptionalText,
    compile: impl FnOnce(&str) -> Result<T>,
) -> Result<Option<T>> {
    let Some(key) = key else { return Ok(None) };
    compile(key.get_ref()).map(Some).map_err(|error| file.locate(key.span().start, error))
}

fn read_each<T>(
    file: &TextFile,
    key: &Option<Spanned<OneOrMore>>,
    compile: impl Fn(&str) -> Result<T>,
) -> Result<Vec<T>> {
    let Some(key) = key else { return Ok(Vec::new()) };
    let compiled = key.get_ref().all().iter().map(|text| compile(text)).collect::<Result<_>>();
    compiled.map_err(|error| file.locate(key.span().start, error))
}
