//! Reads what a record says of its type. Nothing here guesses.

use serde::{Deserialize, Serialize};

use super::{Code, Scheme, Vocabulary, marc};
use crate::finding::Findings;
use crate::rdf::iri::{DCMI_TYPES, RESOURCE_TYPES, term_in};
use crate::record::{Description, Format, Parts, is_own};
use crate::text::collapse;
use crate::xml::Element;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Verdict {
    #[default]
    Empty,
    /// One of the 11 values of MODS, or a term of the record's own vocabulary.
    Standard,
    /// An IRI or label of the scheme.
    Scheme,
    Nonstandard,
    Unknown,
    /// Unknown, but the same type as a known value of its `altRepGroup`.
    Translation,
}

impl Verdict {
    pub fn name(self) -> &'static str {
        ["empty", "standard", "scheme", "nonstandard", "unknown", "translation"][self as usize]
    }
}

/// One element that speaks of the type.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Statement {
    /// None for a `typeOfResource`. Else the vocabulary of the element, or the mapping's rule that took it.
    pub crosswalked_from: Option<String>,
    pub value: String,
    pub value_uri: Option<String>,
    pub authority: Option<String>,
    pub usage: Option<String>,
    pub collection: Option<String>,
    pub manuscript: Option<String>,
    pub alternative_group: Option<String>,
    pub verdict: Verdict,
    /// What the value gives.
    pub codes: Vec<Code>,
}

impl Statement {
    /// True if it has a value that is not one of MODS as it stands.
    pub fn is_irregular(&self) -> bool {
        !matches!(self.verdict, Verdict::Standard | Verdict::Empty)
    }

    /// `collection` and `manuscript`, where they are given, with the term that each stands for.
    pub fn attributes(&self) -> impl Iterator<Item = (&'static str, &str, Code)> {
        let both =
            [("collection", &self.collection, Code::COLLECTION), ("manuscript", &self.manuscript, Code::MANUSCRIPT)];
        both.into_iter().filter_map(|(name, value, code)| Some((name, value.as_deref()?, code)))
    }

    /// What value and attributes give together.
    pub fn gives(&self) -> impl Iterator<Item = Code> {
        let affirmed = self.attributes().filter(|(_, value, _)| Self::affirms(value) == Some(true));
        self.codes.iter().copied().chain(affirmed.map(|(_, _, code)| code))
    }

    /// Whether an attribute's value means yes or no, if it clearly does.
    pub fn affirms(value: &str) -> Option<bool> {
        match value.trim().to_ascii_lowercase().as_str() {
            "yes" | "y" | "true" | "1" => Some(true),
            "no" | "n" | "false" | "0" | "" => Some(false),
            _ => None,
        }
    }

    /// The value or attributes that give nothing, though they say something.
    pub fn unknown_values(&self) -> impl Iterator<Item = String> {
        let unclear = self.attributes().filter(|(_, value, _)| Self::affirms(value).is_none());
        let attributes = unclear.map(|(name, value, _)| format!("{name}=\"{value}\""));
        (self.verdict == Verdict::Unknown).then(|| self.shown().to_owned()).into_iter().chain(attributes)
    }

    /// The attributes that mean yes in another spelling, as they are written.
    pub fn nonstandard_attributes(&self) -> impl Iterator<Item = (String, Code)> {
        let odd = self.attributes().filter(|(_, value, _)| *value != "yes" && Self::affirms(value) == Some(true));
        odd.map(|(name, value, code)| (format!("{name}=\"{value}\""), code))
    }

    pub fn is_primary(&self) -> bool {
        self.usage.as_ref().is_some_and(|usage| usage.trim().eq_ignore_ascii_case("primary"))
    }

    /// The text, or the IRI where there is none.
    pub fn shown(&self) -> &str {
        if self.value.is_empty() { self.value_uri.as_deref().unwrap_or_default() } else { &self.value }
    }
}

pub fn statements(parts: Parts<'_>, scheme: &Scheme, findings: &mut Findings) -> Vec<Statement> {
    let Description { format, element } = parts.description;
    let mut statements = match format {
        Format::Mods => read_mods(element, scheme, findings),
        Format::Untl => element.texts("resourceType").map(|term| read_term(&term, Vocabulary::Untl, scheme)).collect(),
        Format::Marc => read_marc(parts.description, scheme, findings).into_iter().collect(),
    };
    let refinements = element.all("genre").filter(|genre| genre.has_attribute("authority", "sobekcm"));
    let refinements = refinements.filter(|genre| scheme.read(&genre.text(), Vocabulary::Sobekcm).is_some());
    for term in parts.sobekcm("bibDesc", "Type").chain(refinements).map(Element::text).filter(|term| !term.is_empty()) {
        statements.push(read_sobekcm(&term, &statements, scheme, findings));
    }
    statements
}

fn read_mods(mods: Element<'_>, scheme: &Scheme, findings: &mut Findings) -> Vec<Statement> {
    let mut statements = Vec::new();
    for element in mods.children().filter(|child| child.name().eq_ignore_ascii_case("typeOfResource")) {
        if !is_own(element, mods) {
            let message =
                format!("a typeOfResource in the namespace {} is not MODS, and was not read", element.namespace());
            findings.add("namespace", message);
            continue;
        }
        if element.name() != "typeOfResource" {
            findings.add("markup", format!("<{}> was read as <typeOfResource>", element.name()));
        }
        statements.push(read_element(element, scheme, findings));
    }
    let known = statements.iter().filter(|statement| !statement.codes.is_empty());
    let known_groups: Vec<_> = known.filter_map(|statement| statement.alternative_group.clone()).collect();
    for unknown in statements.iter_mut().filter(|statement| statement.verdict == Verdict::Unknown) {
        if unknown.alternative_group.as_ref().is_some_and(|group| known_groups.contains(group)) {
            unknown.verdict = Verdict::Translation;
        }
    }
    statements
}

fn read_element(element: Element<'_>, scheme: &Scheme, findings: &mut Findings) -> Statement {
    let attribute = |name| element.attribute(name).map(String::from);
    // An empty attribute is a fault that profiles must see.
    let even_if_empty = |name| attribute(name).or_else(|| element.exact_attribute(name).map(|_| String::new()));
    let written = element.string_value();
    let mut statement = Statement {
        value: written.trim().to_owned(),
        value_uri: attribute("valueURI"),
        authority: attribute("authority").or_else(|| attribute("authorityURI")),
        usage: even_if_empty("usage"),
        collection: even_if_empty("collection"),
        manuscript: even_if_empty("manuscript"),
        alternative_group: attribute("altRepGroup"),
        ..Statement::default()
    };
    let (value, uri) = (statement.value.as_str(), statement.value_uri.as_deref().unwrap_or_default());
    let standard = scheme.code_of_mods_value(value);
    let by_text = standard.or_else(|| scheme.read_any(value));
    let by_uri = scheme.code_of_iri(uri);
    // `Text` is a label, but with no authority named it is likelier a slip for `text`.
    let is_label = |code| {
        scheme.label(code) == value && (statement.authority.is_some() || scheme.read(value, Vocabulary::Mods).is_none())
    };
    let (verdict, code) = match (by_uri, by_text) {
        (Some(code), _) if standard == by_uri => (Verdict::Standard, Some(code)),
        (Some(code), _) => (Verdict::Scheme, Some(code)),
        (None, Some(_)) if standard.is_some() => (Verdict::Standard, by_text),
        (None, Some(code)) if is_label(code) => (Verdict::Scheme, by_text),
        (None, Some(_)) => (Verdict::Nonstandard, by_text),
        (None, None) if value.is_empty() && uri.is_empty() => (Verdict::Empty, None),
        (None, None) => match term_in(uri, DCMI_TYPES).and_then(|_| scheme.read_any(uri)) {
            Some(code) => (Verdict::Nonstandard, Some(code)),
            None => (Verdict::Unknown, None),
        },
    };
    if let (Some(by_uri), Some(by_text)) = (by_uri, by_text)
        && scheme.family(by_uri) != scheme.family(by_text)
    {
        let message =
            format!("the valueURI says {} and the text \"{value}\"; the valueURI was taken", scheme.name(by_uri));
        findings.add("type-conflict", message);
    } else if by_uri.is_none() && by_text.is_some() && term_in(uri, RESOURCE_TYPES).is_some() {
        findings.add("type-conflict", format!("{uri} is not a term of the scheme; the text \"{value}\" was taken"));
    }
    (statement.verdict, statement.codes) = (verdict, code.map(|code| scheme.implied(code)).unwrap_or_default());
    statement
}

/// A statement made by something other than `typeOfResource`.
pub fn crosswalked(from: &str, value: &str, codes: Vec<Code>) -> Statement {
    let verdict = if codes.is_empty() { Verdict::Unknown } else { Verdict::Standard };
    let crosswalked_from = Some(from.to_owned());
    Statement { crosswalked_from, value: value.to_owned(), verdict, codes, ..Statement::default() }
}

fn read_term(term: &str, vocabulary: Vocabulary, scheme: &Scheme) -> Statement {
    let statement = |codes| crosswalked(vocabulary.name(), term, codes);
    match scheme.likeliest(term, vocabulary) {
        None if let Some(foreign) = scheme.read_any(term) => {
            Statement { verdict: Verdict::Nonstandard, ..statement(scheme.implied(foreign)) }
        }
        code => statement(code.into_iter().collect()),
    }
}

/// SobekCM often says again what MODS has said, and `Audio` must not add to `sound recording-musical`.
fn read_sobekcm(term: &str, earlier: &[Statement], scheme: &Scheme, findings: &mut Findings) -> Statement {
    let mut statement = read_term(term, Vocabulary::Sobekcm, scheme);
    let from_mods = earlier.iter().filter(|earlier| earlier.crosswalked_from.is_none());
    let stated: Vec<_> = from_mods.flat_map(|earlier| &earlier.codes).copied().collect();
    let possible = scheme.read(term, Vocabulary::Sobekcm).map_or(&statement.codes, |meaning| &meaning.codes);
    // A dataset has no MODS value to agree with.
    let can_agree = possible.iter().any(|code| scheme.mods_value(*code).is_some());
    if let Some(&agreed) = possible.iter().find(|code| stated.contains(code)) {
        statement.codes = vec![agreed];
    } else if can_agree && !stated.is_empty() {
        let message = format!("SobekCM's type is {term} and MODS says {}; both were taken", scheme.name(stated[0]));
        findings.add("sobekcm-conflict", message);
    }
    statement
}

fn read_marc(record: Description<'_>, scheme: &Scheme, findings: &mut Findings) -> Option<Statement> {
    // Positions count in these fields, blanks included, so only a pretty-printer's line breaks are cut.
    let fixed = |field: Element<'_>| {
        let text = field.string_value();
        if text.starts_with('\n') { text.trim() } else { &text }.to_owned()
    };
    let leader = fixed(record.element.first("leader")?);
    let field_008 = record.field("controlfield", "008").map(fixed).unwrap_or_default();
    let reading = marc::read(&scheme.marc, &leader, &field_008);
    reading.findings.iter().for_each(|finding| findings.add("marc", *finding));
    let mut statement = crosswalked(Vocabulary::Marc.name(), &leader, reading.codes);
    if statement.codes.iter().all(|code| scheme.is_qualifier(*code)) {
        statement.verdict = if collapse(&leader).is_empty() { Verdict::Empty } else { Verdict::Unknown };
    }
    Some(statement)
}
