//! One `[[column]]` of a platform's file: which values it takes, and how it writes them.

mod forms;
mod term;

use std::collections::BTreeMap;

use serde::Deserialize;
use toml::Spanned;

use super::date;
use super::site::Site;
use super::term_sheet::LinkedTerm;
use super::terms::TermUse;
use super::value::{FACTS, Value};
use crate::error::{Error, Result};
use crate::mapping::Names;
use crate::receipt::{Part, Remark};
use crate::text::{TextFile, did_you_mean, fits, shorten};
use crate::vocabulary;

const LOST_IRI: &str = "the IRI of a name or term, whose text was written";

/// A library's copy of a mapping or a platform's file may have the predicate that `full` had for these in version 0.2.
const FORMER_PREDICATES: [(&str, &str); 5] = [
    ("http://purl.org/ontology/bibo/locator", "http://id.loc.gov/ontologies/bibframe/shelfMark"),
    ("http://schema.org/itemLocation", "http://id.loc.gov/ontologies/bibframe/sublocation"),
    ("http://schema.org/inSupportOf", "http://id.loc.gov/ontologies/bibframe/degree"),
    ("http://rs.tdwg.org/dwc/terms/verbatimCoordinates", "http://id.loc.gov/ontologies/bibframe/coordinates"),
    ("http://id.loc.gov/ontologies/bibframe/frequency", "http://purl.org/dc/terms/accrualPeriodicity"),
];

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Form {
    /// The text, or the IRI where there is no text.
    #[default]
    Text,
    /// The IRI, or the text where there is no IRI.
    Iri,
    /// As `Iri`, spelt as its owner spells it.
    Standard,
    /// As `Standard`, with `https` for `http`.
    Https,
    /// The name of a Drupal taxonomy term.
    Term,
    /// Drupal's typed relation: a relator and a term.
    Relation,
    Edtf,
    Coordinates,
    /// Drupal's link: an address, and its text.
    Link,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[expect(clippy::struct_excessive_bools, reason = "these are the keys of a released file format")]
pub struct Column {
    pub name: String,
    takes: Vec<Spanned<String>>,
    except: Vec<Spanned<String>>,
    /// More that it takes, each with the words to put before it.
    labels: toml::Table,
    matching: Vec<String>,
    form: Form,
    pub most: Option<usize>,
    longest: Option<usize>,
    cut: bool,
    pub also: bool,
    pub always: bool,
    value: Option<String>,
    pub blank: String,
    /// For a cell that would be empty, where the platform requires a value.
    pub supply: Option<String>,
    html: bool,
    /// The platform does not split it at the separator.
    pub verbatim: bool,
    vocabulary: Option<String>,
    vocabularies: BTreeMap<String, String>,
    relator: Option<String>,
    loses: Option<String>,
    /// In place of the file's own. Empty for numbered columns.
    pub separator: Option<String>,
    pub media_use: Option<String>,
    #[serde(skip)]
    sources: Vec<(String, Option<String>)>,
    /// Its file and line, if it is the user's.
    #[serde(skip)]
    pub users_place: Option<String>,
}

/// A value as a column writes it.
#[derive(Default)]
pub struct CellText {
    pub text: String,
    /// It was cut short, so a later column should have it whole.
    pub is_cut: bool,
    /// How it differs from the value.
    pub remarks: Vec<Remark>,
    /// The term that it would be if there were no others.
    pub term: Option<TermUse>,
    /// For the sheet of its term.
    pub linked_term: Option<LinkedTerm>,
}

impl Column {
    /// `start` is the column's offset in `file`.
    pub fn compile(mut self, file: &TextFile, start: usize, names: &Names) -> Result<Self> {
        let wrong = |message: &str, help: &str| Err(file.locate(start, Error::input(message).with_help(help)));
        if self.name.trim().is_empty() {
            return wrong("a column needs a `name`", "for example: name = \"field_note\"");
        }
        if self.most == Some(0) || self.longest == Some(0) || (self.cut && self.longest.is_none()) {
            let message = "`most` and `longest` are at least 1, and `cut` needs `longest`";
            return wrong(message, "for example: longest = 255");
        }
        let source = |name: &str, offset| {
            let source = match name.trim() {
                fact if FACTS.contains(&fact) || fact == "*" => Ok(fact.to_owned()),
                name if name.contains(':') => names.iri(name).map(oxrdf::NamedNode::into_string),
                name => {
                    let (guess, facts) = (did_you_mean(name, FACTS), FACTS.join(", "));
                    let help = format!("{guess}It takes predicates, such as dcterms:subject, and: {facts}");
                    Err(Error::input(format!("a column cannot take \"{name}\"")).with_help(help))
                }
            };
            source.map_err(|error| file.locate(offset, error))
        };
        for (name, label) in &self.labels {
            let Some(label) = label.as_str() else {
                return wrong("a label must be text in quotes", "for example: \"dcterms:format\" = \"Media type\"");
            };
            self.sources.push((source(name, start)?, Some(label.to_owned())));
        }
        for name in &self.takes {
            self.sources.push((source(name.get_ref(), name.span().start)?, None));
        }
        for name in &mut self.except {
            *name.get_mut() = source(name.get_ref(), name.span().start)?;
        }
        Ok(self)
    }

    pub fn asks_for(&self, source: &str) -> bool {
        self.entry(source).is_some()
    }

    /// What it takes, as it was written.
    pub fn sources(&self) -> impl Iterator<Item = &str> {
        self.sources.iter().map(|(source, _)| source.as_str())
    }

    pub fn makes_terms(&self) -> bool {
        matches!(self.form, Form::Term | Form::Relation)
    }

    /// A pattern stands for predicates, and never for a fact.
    fn entry(&self, source: &str) -> Option<&(String, Option<String>)> {
        let former = FORMER_PREDICATES.iter().find_map(|pair| match *pair {
            (one, other) | (other, one) if one == source => Some(other),
            _ => None,
        });
        let is_it = |pattern: &str| {
            pattern == source || Some(pattern) == former || (source.contains(':') && fits(pattern, source))
        };
        let entry = self.sources.iter().find(|(pattern, _)| is_it(pattern))?;
        if self.except.iter().any(|pattern| is_it(pattern.get_ref())) { None } else { Some(entry) }
    }

    /// True if it puts a label before this value, as a column of notes does.
    pub fn labels(&self, value: &Value<'_>) -> bool {
        matches!(self.entry(value.source), Some((_, Some(_))))
    }

    pub fn is_running_text(&self) -> bool {
        self.form == Form::Text && self.longest.is_none()
    }

    /// Fails with what the column takes instead.
    pub fn write(&self, value: &Value<'_>, site: &Site) -> Result<CellText, String> {
        let mut written = CellText::default();
        if self.makes_terms() {
            self.write_term(value, site, &mut written)?;
        } else {
            let text = self.labelled(value, self.shape(value)?, &mut written)?;
            written.text = self.within_limit(text, 0, &mut written)?;
        }
        if self.html {
            written.text = forms::html(&written.text);
        }
        let loss = |what| Remark::left_out(format!("{what}, for which {} has no place", self.name));
        let part = if value.is_name { Part::Role } else { Part::Detail };
        written.remarks.extend(self.loses.as_ref().map(|what| Remark { part, ..loss(what) }));
        let lost_tag = || Remark { part: Part::LanguageTag, ..Remark::left_out("the language tag of a text") };
        written.remarks.extend(value.has_language.then(lost_tag));
        Ok(written)
    }

    fn shape(&self, value: &Value<'_>) -> Result<String, String> {
        let iri = value.iri.as_deref().unwrap_or(&value.text);
        let standard = || vocabulary::respelt(iri).map_or_else(|| iri.to_owned(), |(spelling, _)| spelling);
        Ok(match (self.form, &self.value) {
            (_, Some(fixed)) => fixed.clone(),
            (Form::Text, _) => value.text_or_iri().to_owned(),
            (Form::Iri, _) => iri.to_owned(),
            (Form::Standard, _) => standard(),
            (Form::Https, _) => standard().replacen("http://", "https://", 1),
            // Workbench makes a new term from a name alone, and reads what starts with `http` as the IRI of an old one.
            (Form::Term | Form::Relation, _) if value.text.is_empty() => return Err("only terms with a name".into()),
            (Form::Term | Form::Relation, _) => value.text.to_string(),
            (Form::Edtf, _) if !value.is_edtf => return Err("only EDTF".into()),
            (Form::Edtf, _) => date::for_drupal(&value.text).ok_or("only the EDTF that Drupal knows")?,
            (Form::Coordinates, _) => forms::point(&value.text).ok_or("only a latitude and longitude")?,
            (Form::Link, _) => {
                forms::link(value, self.label(value)).ok_or("only a web address of at most 2,048 characters")?
            }
        })
    }

    /// Refuses a text that fits none of the column's patterns, and puts its label before any other.
    fn labelled(&self, value: &Value<'_>, text: String, written: &mut CellText) -> Result<String, String> {
        if !self.matching.is_empty() && !self.matching.iter().any(|pattern| fits(pattern, &text)) {
            return Err(format!("only {}", shorten(&self.matching.join(" or "), 100)));
        }
        let iri = value.iri.as_deref().filter(|iri| *iri != text);
        if let Some(label) = self.label(value).filter(|_| self.form != Form::Link) {
            // Running text has room for both a name and its IRI.
            let label = if value.has_caption { String::new() } else { format!("{label}: ") };
            return Ok(format!("{label}{text}{}", iri.map(|iri| format!(" ({iri})")).unwrap_or_default()));
        }
        match (self.form, &value.iri) {
            _ if value.source == "type" || self.value.is_some() => {}
            (Form::Text, _) => {
                written.remarks.extend(iri.map(|iri| Remark::left_out(LOST_IRI).of_part(Part::Iri, iri)))
            }
            (Form::Iri | Form::Standard | Form::Https, Some(iri)) if !["", iri].contains(&&*value.text) => {
                written
                    .remarks
                    .push(Remark::changed(format!("{} has its IRI in place of its words", self.name)).minor());
            }
            (Form::Standard | Form::Https, iri) if text != iri.as_deref().unwrap_or(&value.text) => {
                written
                    .remarks
                    .push(Remark::changed(format!("it is written as \"{text}\", as the platform lists it")).minor());
            }
            (Form::Edtf, _) if text != value.text => {
                written
                    .remarks
                    .push(Remark::changed(format!("it is written as \"{text}\", which Drupal takes")).minor());
            }
            _ => {}
        }
        Ok(text)
    }

    /// A label for any of several predicates does not say a name's role, so that is added.
    fn label(&self, value: &Value<'_>) -> Option<String> {
        match self.entry(value.source)? {
            (pattern, Some(label)) if pattern.contains('*') && !value.roles.is_empty() => {
                Some(format!("{label} ({})", value.roles))
            }
            (_, label) => label.clone(),
        }
    }

    /// `taken` characters of the limit are used up by a prefix.
    fn within_limit(&self, text: String, taken: usize, written: &mut CellText) -> Result<String, String> {
        match self.longest.filter(|longest| text.chars().count() + taken > *longest) {
            Some(longest) if self.cut => {
                written.is_cut = true;
                written.remarks.push(Remark::changed(format!("{} was cut to {longest} characters", self.name)));
                Ok(text.chars().take(longest.saturating_sub(taken + 1)).chain(['…']).collect())
            }
            Some(longest) => Err(format!("at most {longest} characters")),
            None => Ok(text),
        }
    }
}
