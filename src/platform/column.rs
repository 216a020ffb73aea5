//! One `[[column]]` of a platform's file: which values it takes, and how it writes them.

use std::collections::BTreeMap;

use serde::Deserialize;
use toml::Spanned;

use super::date;
use super::site::Site;
use super::term::{self, Link};
use super::value::{FACTS, Value};
use crate::error::{Error, Result};
use crate::mapping::Names;
use crate::rdf::iri::abbreviate;
use crate::text::{TextFile, did_you_mean, fits, shorten};
use crate::vocabulary;

const LOST_IRI: &str = "left out: the IRI of a name or term, whose text was written";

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
}

/// A value as a column writes it.
#[derive(Default)]
pub struct CellText {
    pub text: String,
    /// It was cut short, so a later column should have it whole.
    pub is_cut: bool,
    /// How it differs from the value.
    pub remarks: Vec<String>,
    /// For the sheet of its term.
    pub link: Option<Link>,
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
        if matches!(self.form, Form::Term | Form::Relation) {
            self.write_term(value, site, &mut written)?;
        } else {
            let text = self.labelled(value, self.shape(value)?, &mut written)?;
            written.text = self.within_limit(text, 0, &mut written)?;
        }
        if self.html && written.text.contains('<') {
            written.text = html_escape::encode_text(&written.text).into_owned();
        }
        let loses = self.loses.iter().map(|what| format!("left out: {what}, for which {} has no place", self.name));
        written.remarks.extend(loses.chain(value.has_language.then(|| "left out: the language tag of a text".into())));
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
            (Form::Coordinates, _) => point(&value.text).ok_or("only a latitude and longitude")?,
        })
    }

    /// Refuses a text that fits none of the column's patterns, and puts its label before any other.
    fn labelled(&self, value: &Value<'_>, text: String, written: &mut CellText) -> Result<String, String> {
        if !self.matching.is_empty() && !self.matching.iter().any(|pattern| fits(pattern, &text)) {
            return Err(format!("only {}", shorten(&self.matching.join(" or "), 100)));
        }
        let iri = value.iri.as_deref().filter(|iri| *iri != text);
        if let Some((_, Some(label))) = self.entry(value.source) {
            // Running text has room for both a name and its IRI.
            let label = if value.has_caption { String::new() } else { format!("{label}: ") };
            return Ok(format!("{label}{text}{}", iri.map(|iri| format!(" ({iri})")).unwrap_or_default()));
        }
        if iri.is_some() && value.source != "type" && matches!(self.form, Form::Text | Form::Iri) {
            written.remarks.push(LOST_IRI.to_owned());
        }
        Ok(text)
    }

    /// `taken` characters of the limit are used up by a prefix.
    fn within_limit(&self, text: String, taken: usize, written: &mut CellText) -> Result<String, String> {
        match self.longest.filter(|longest| text.chars().count() + taken > *longest) {
            Some(longest) if self.cut => {
                written.is_cut = true;
                written.remarks.push(format!("changed: {} was cut to {longest} characters", self.name));
                Ok(text.chars().take(longest.saturating_sub(taken + 1)).chain(['…']).collect())
            }
            Some(longest) => Err(format!("at most {longest} characters")),
            None => Ok(text),
        }
    }

    /// The site's own term by its IRI. Any other by its name, after its vocabulary where Workbench needs that.
    fn write_term(&self, value: &Value<'_>, site: &Site, written: &mut CellText) -> Result<(), String> {
        let vocabulary = self.vocabulary_of(value, site, written)?;
        if let Some(iri) = vocabulary.and_then(|vocabulary| site.own_term(vocabulary, value)) {
            written.text = iri;
        } else if vocabulary.is_some_and(|vocabulary| site.is_closed(vocabulary)) {
            return Err("only the site's own terms".into());
        } else {
            let name = self.labelled(value, self.shape(value)?, written)?;
            let is_required = !self.vocabularies.is_empty() || self.form == Form::Relation;
            let prefix = vocabulary.map(|vocabulary| term::prefix(vocabulary, &name, is_required)).unwrap_or_default();
            let name = self.within_limit(name, prefix.chars().count(), written)?;
            written.text = format!("{prefix}{name}");
            if site.gets_term_sheets {
                written.link = vocabulary.zip(value.iri.as_deref()).and_then(|(vocabulary, iri)| {
                    let authority = site.authority(vocabulary, iri)?.to_owned();
                    Some(Link { vocabulary: vocabulary.to_owned(), name, authority, iri: iri.to_owned() })
                });
            }
            written.remarks.extend((value.iri.is_some() && written.link.is_none()).then(|| LOST_IRI.to_owned()));
        }
        if self.form == Form::Relation {
            let relator = self.relator.clone().unwrap_or_else(|| abbreviate(value.source));
            let other = site.relator_in_place_of(&relator);
            let remark = |other| format!("changed: {relator} became {other}, since the site lacks it");
            written.remarks.extend(other.map(remark));
            written.text = format!("{}:{}", other.unwrap_or(&relator), written.text);
        }
        Ok(())
    }

    fn vocabulary_of(&self, value: &Value<'_>, site: &Site, written: &mut CellText) -> Result<Option<&str>, String> {
        let of_kind = |kind: &str| self.vocabularies.get(kind).map(String::as_str);
        if self.vocabularies.is_empty() {
            return Ok(self.vocabulary.as_deref());
        } else if let Some(vocabulary) = value.kind.as_deref().and_then(of_kind) {
            return Ok(Some(vocabulary));
        } else if self.vocabulary.is_none() && !value.is_name {
            return Err("only names".into());
        }
        let guess =
            site.kind_of_name(&value.text).or(value.shown_kind).and_then(of_kind).or(self.vocabulary.as_deref());
        let guess = guess.or_else(|| of_kind("personal")).ok_or("only names that say what type they are")?;
        written.remarks.push(format!("supplied: the vocabulary \"{guess}\" for a name that does not say its type"));
        Ok(Some(guess))
    }
}

fn point(text: &str) -> Option<String> {
    let (latitude, longitude) = text.split_once(',')?;
    let degrees = |text: &str, most: f64| {
        let text = text.trim().trim_start_matches('+');
        let is_decimal = text.bytes().all(|byte| byte.is_ascii_digit() || b"-.".contains(&byte));
        let plain = text.parse::<f64>().ok().filter(|number| is_decimal && number.abs() <= most)?.to_string();
        // Workbench refuses `.5`, `043.6` and `43.`, and zeros at the end show how exact a figure is.
        let only_adds_zeros = text.starts_with(&plain) && text.trim_end_matches('0').trim_end_matches('.') == plain;
        Some(if only_adds_zeros && !text.ends_with('.') { text.to_owned() } else { plain })
    };
    Some(format!("{},{}", degrees(latitude, 90.0)?, degrees(longitude, 180.0)?))
}
