//! One row of a value sheet. Workspaces keep this as JSON, so nothing may be renamed.

use serde::{Deserialize, Serialize};

use super::{normal_field, schema};
use crate::mods::text::composed;
use crate::text::{collapse, did_you_mean};
use crate::vocabulary;
use crate::xml::is_xml_character;

pub const MISSING: &str = "(missing)";
pub const REMOVE: &str = "(remove)";
const KINDS: [&str; 4] = ["personal", "corporate", "family", "conference"];

#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum NewValue {
    #[default]
    Keep,
    Remove,
    /// Several make as many elements.
    Texts(Vec<String>),
}

#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum NewIri {
    #[default]
    Keep,
    Remove,
    /// One for each new text.
    Iris(Vec<String>),
}

#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct ValueRule {
    pub field: String,
    /// None for the records that lack the field.
    pub value: Option<String>,
    /// Empty for values without an IRI, and None for all.
    pub iri: Option<String>,
    /// Empty for everywhere.
    pub collections: Vec<String>,
    pub new_value: NewValue,
    pub new_iri: NewIri,
    pub new_kind: Option<String>,
}

fn tidy(text: &str) -> String {
    composed(collapse(text)).into_owned()
}

/// The texts between the bars. `\|` is a bar within a text.
fn split_cell(cell: &str) -> Vec<String> {
    let mut previous = ' ';
    let texts = cell.split(|next| std::mem::replace(&mut previous, next) != '\\' && next == '|');
    texts.map(|text| tidy(&text.replace("\\|", "|"))).filter(|text| !text.is_empty()).collect()
}

impl ValueRule {
    /// `scope` is the cell `collection`, and `new` the cells `new_value`, `new_iri` and `new_kind`.
    /// Fails with what is wrong with the row.
    pub fn from_cells(
        field: &str,
        value: &str,
        iri: Option<&str>,
        scope: &str,
        new: [&str; 3],
    ) -> Result<Self, String> {
        let [new_value, new_iri, new_kind] = new.map(str::trim);
        let is_removal = |cell: &str| cell.eq_ignore_ascii_case(REMOVE);
        let rule = Self {
            field: normal_field(field),
            value: Some(tidy(value)).filter(|value| !value.eq_ignore_ascii_case(MISSING)),
            iri: iri.map(|iri| collapse(iri).into_owned()),
            collections: split_cell(scope),
            new_value: match new_value {
                "" => NewValue::Keep,
                cell if is_removal(cell) => NewValue::Remove,
                cell => NewValue::Texts(split_cell(cell)),
            },
            new_iri: match new_iri {
                "" => NewIri::Keep,
                cell if is_removal(cell) => NewIri::Remove,
                cell => NewIri::Iris(split_cell(cell).iter().map(|iri| iri.trim_matches(['<', '>']).into()).collect()),
            },
            new_kind: Some(new_kind.to_lowercase()).filter(|kind| !kind.is_empty()),
        };
        rule.fault().map_or(Ok(rule), Err)
    }

    pub fn texts(&self) -> &[String] {
        if let NewValue::Texts(texts) = &self.new_value { texts } else { &[] }
    }

    pub fn iris(&self) -> &[String] {
        if let NewIri::Iris(iris) = &self.new_iri { iris } else { &[] }
    }

    pub fn is_of_date(&self) -> bool {
        schema::is_date(schema::last_step(&self.field))
    }

    /// True if it says only what is so already. A date that is given again is a change: it gets its `encoding`.
    pub fn is_idle(&self) -> bool {
        let keeps_text =
            self.new_value == NewValue::Keep || (self.texts() == self.value.as_slice() && !self.is_of_date());
        let keeps_iri = self.new_iri == NewIri::Keep || (self.iri.is_some() && self.iris() == self.iri.as_slice());
        keeps_text && keeps_iri && self.new_kind.is_none()
    }

    /// What it does to a value that has this IRI.
    pub fn in_words(&self, iri: Option<&str>) -> String {
        let linked = |text: String, iri: Option<&str>| iri.map_or(text.clone(), |iri| format!("{text} <{iri}>"));
        let before = linked(self.value.as_ref().map_or(MISSING.to_owned(), |value| format!("\"{value}\"")), iri);
        let kept_iri = if self.new_iri == NewIri::Keep && self.texts().len() <= 1 { iri } else { None };
        let texts = if self.new_value == NewValue::Keep { self.value.as_slice() } else { self.texts() };
        let iri_at = |at: usize| self.iris().get(at).map(String::as_str).or(kept_iri);
        let after = texts.iter().enumerate().map(|(at, text)| linked(format!("\"{text}\""), iri_at(at)));
        let kind = self.new_kind.as_ref().map(|kind| format!(" ({kind})")).unwrap_or_default();
        match &self.new_value {
            NewValue::Remove => format!("{} {before} was removed", self.field),
            _ if texts.is_empty() => format!("{} {before} became <{}>", self.field, self.iris().concat()),
            _ => format!("{} {before} became {}{kind}", self.field, Vec::from_iter(after).join(" and ")),
        }
    }

    /// True if the two do the same to a value.
    pub fn says_the_same(&self, other: &Self) -> bool {
        (&self.new_value, &self.new_iri, &self.new_kind) == (&other.new_value, &other.new_iri, &other.new_kind)
    }

    fn fault(&self) -> Option<String> {
        let (field, name, texts, iris) = (&self.field, schema::last_step(&self.field), self.texts(), self.iris());
        let is_near_remove = |text: &str| strsim::damerau_levenshtein(&text.to_lowercase(), REMOVE) <= 2;
        let slip = texts.iter().find(|text| text.starts_with('(') && text.len() < 10 && is_near_remove(text));
        let is_only_bar = matches!(self.new_value, NewValue::Texts(_)) && texts.is_empty();
        let has_control = !texts.iter().all(|text| text.chars().all(is_xml_character));
        let bad_iri = iris.iter().find(|iri| !vocabulary::is_whole_iri(iri));
        let contradicts = self.new_value == NewValue::Remove && (!iris.is_empty() || self.new_kind.is_some());
        let splits_attribute = name.starts_with('@') && texts.len() > 1;
        Some(match &self.new_kind {
            _ if field.is_empty() => "it has no field".to_owned(),
            _ if is_only_bar => "new_value has only a bar".to_owned(),
            _ if let Some(slip) = slip => {
                format!("new_value has \"{slip}\"; to remove the value, write {REMOVE} alone")
            }
            _ if has_control => "new_value has a control character, which XML cannot hold".to_owned(),
            _ if let Some(iri) = bad_iri => {
                format!("\"{iri}\" is not an IRI; it starts like http://, and has no spaces")
            }
            _ if contradicts => "it removes the value, and gives it an IRI or a kind too".to_owned(),
            _ if splits_attribute => format!("{field} is an attribute, and cannot be split; write \\| for a bar"),
            _ if !iris.is_empty() && !schema::takes_iri(name) => format!("MODS has no place for an IRI in {field}"),
            _ if !iris.is_empty() && iris.len() != texts.len().max(1) => {
                "new_iri needs one IRI for each text of new_value; separate them with |".to_owned()
            }
            Some(_) if !schema::is_name(name) => format!("new_kind is the type of a name, and {field} is none"),
            Some(kind) if !KINDS.contains(&kind.as_str()) => {
                format!("\"{kind}\" is no kind of name; give one of {}", KINDS.join(", "))
            }
            _ if self.value.is_none() && texts.is_empty() && (iris.is_empty() || name.starts_with('@')) => {
                format!("a row for {MISSING} needs a new_value")
            }
            _ => return self.value.is_none().then(|| unknown_step(field))?,
        })
    }
}

/// Why a record cannot be given this field.
fn unknown_step(field: &str) -> Option<String> {
    let mut parent = "mods";
    for step in field.split('/') {
        let is_last_below_mods = parent != "mods" && field.ends_with(step);
        if is_last_below_mods && let Some(name) = step.strip_prefix('@') {
            let is_name = !name.is_empty() && name.bytes().all(|byte| byte.is_ascii_alphabetic()) && name != "xmlns";
            return (!is_name).then(|| format!("{step} is not the name of an attribute"));
        }
        if !schema::children(parent).any(|child| child == step) {
            let guess = did_you_mean(step, schema::children(parent));
            let fault = format!("a fix cannot add {step} to {parent}; {guess}");
            return Some(fault.trim_end_matches([' ', ';']).to_owned());
        }
        parent = step;
    }
    let first_child = if matches!(parent, "titleInfo" | "name") { None } else { schema::children(parent).next() };
    first_child.map(|child| format!("{field} holds other elements; name one of them, such as {field}/{child}"))
}
