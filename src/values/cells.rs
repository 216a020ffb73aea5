//! A rule as the cells of a row: reading it, refusing a faulty one, and writing it back.

use super::field::{Field, with_straight_quotes};
use super::pattern::Pattern;
use super::rule::{NewIri, NewValue, Sought, ValueRule};
use super::schema;
use crate::mods::text::in_paragraphs;
use crate::selector::Selector;
use crate::table::escape::{self, ANY, CellText, MISSING, NEW, NOTHING, REMOVE, exact_text, split_cell};
use crate::text::collapse;
use crate::vocabulary;
use crate::xml::is_xml_character;

const KINDS: [&str; 4] = ["personal", "corporate", "family", "conference"];

#[derive(Debug, Default)]
pub struct RuleCells<T> {
    pub id: T,
    pub collection: T,
    pub direct_members: T,
    pub condition: T,
    pub field: T,
    pub value: T,
    pub pattern: T,
    /// None in a sheet without this column.
    pub iri: Option<T>,
    pub new_value: T,
    pub new_iri: T,
    pub new_kind: T,
    pub new_field: T,
}

/// A selector, or a test such as `not(genre)`.
pub(super) fn condition(written: &str) -> Result<Selector, String> {
    let as_test = |error| Selector::parse(&format!("self::*[{written}]")).ok().ok_or(error);
    Selector::parse(written).or_else(as_test).map_err(|error| error.to_string())
}

pub fn tidy(text: &str) -> String {
    in_paragraphs(text.into()).into_owned()
}

/// The texts that a cell of `new_value` gives.
pub fn new_texts(cell: &str) -> Vec<CellText> {
    exact_text(cell).map_or_else(|| split_cell(cell), |text| vec![CellText { text: text.to_owned(), is_exact: true }])
}

fn names(cell: &str) -> Vec<String> {
    split_cell(cell).into_iter().map(|name| collapse(&name.text).into_owned()).collect()
}

impl RuleCells<&str> {
    pub fn asks_nothing(&self) -> bool {
        [self.new_iri, self.new_kind, self.new_field].iter().all(|cell| cell.trim().is_empty())
            && (self.new_value.is_empty() || (self.pattern.is_empty() && self.new_value.trim().is_empty()))
    }

    /// Fails with what is wrong with the row.
    pub fn rule(&self) -> Result<ValueRule, String> {
        let given = |cell: &str| Some(cell.trim().to_owned()).filter(|cell| !cell.is_empty());
        let (field, new_field) =
            (Field::parse(self.field)?, given(self.new_field).as_deref().map(Field::parse).transpose()?);
        let new_field = new_field.filter(|new_field| new_field.written != field.written);
        for (column, cell) in [("id", self.id), ("collection", self.collection)] {
            if !cell.trim().is_empty() && split_cell(cell).is_empty() {
                return Err(format!("{column} names nothing; leave it empty if the row is for all records"));
            }
        }
        let collections = names(self.collection);
        let rule = ValueRule {
            field: field.written.clone(),
            value: self.sought()?,
            iri: self.iri.filter(|iri| !iri.eq_ignore_ascii_case(ANY)).map(|iri| collapse(iri).into_owned()),
            reaches_descendants: !collections.is_empty() && !escape::says_yes(self.direct_members),
            collections,
            ids: split_cell(self.id).into_iter().map(|id| id.text).collect(),
            condition: given(&with_straight_quotes(self.condition)),
            new_value: self.new_value()?,
            new_iri: match self.new_iri.trim() {
                "" => NewIri::Keep,
                cell if cell.eq_ignore_ascii_case(REMOVE) => NewIri::Remove,
                cell => NewIri::Iris(names(cell).iter().map(|iri| iri.trim_matches(['<', '>']).into()).collect()),
            },
            new_kind: given(&self.new_kind.to_lowercase()),
            new_field: new_field.as_ref().map(|field| field.written.clone()),
        };
        rule.condition.as_deref().map(condition).transpose()?;
        if let Sought::Pattern(pattern) = &rule.value {
            Pattern::new(pattern, &rule.new_value)?;
        }
        rule.fault(&field, new_field.as_ref()).map_or(Ok(rule), Err)
    }

    fn sought(&self) -> Result<Sought, String> {
        let is = |word: &str| self.value.trim().eq_ignore_ascii_case(word);
        Ok(match exact_text(self.value.trim_start()) {
            _ if !self.pattern.is_empty() && !is("") && !is(ANY) => {
                return Err("it has a value and a pattern; leave one of them empty".to_owned());
            }
            _ if !self.pattern.is_empty() => Sought::Pattern(self.pattern.to_owned()),
            None if is(MISSING) => Sought::Missing,
            None if is(ANY) => Sought::Any,
            None if is(NEW) => Sought::New,
            exact => Sought::Text(tidy(exact.unwrap_or(self.value))),
        })
    }

    fn new_value(&self) -> Result<NewValue, String> {
        let (cell, has_pattern) = (self.new_value.trim(), !self.pattern.is_empty());
        if cell.eq_ignore_ascii_case(REMOVE) {
            return Ok(NewValue::Remove);
        } else if !cell.chars().all(is_xml_character) {
            return Err("new_value has a control character, which XML cannot hold".to_owned());
        }
        let texts = new_texts(cell);
        let is_slip =
            |text: &str| escape::is_like_keyword(text) && !(has_pattern && text.eq_ignore_ascii_case(NOTHING));
        match texts.iter().find(|text| !text.is_exact && is_slip(&text.text)) {
            Some(CellText { text, .. }) => Err(format!(
                "new_value has \"{text}\"; to remove the value, write {REMOVE} alone, and for that very text, \\{text}"
            )),
            None if has_pattern && !self.new_value.is_empty() => Ok(NewValue::Replacement(self.new_value.to_owned())),
            None if cell.is_empty() => Ok(NewValue::Keep),
            None => match Vec::from_iter(texts.iter().map(|text| tidy(&text.text)).filter(|text| !text.is_empty())) {
                texts if texts.is_empty() => {
                    Err(format!("new_value has only a {}", if cell.contains('|') { "bar" } else { "backslash" }))
                }
                texts => Ok(NewValue::Texts(texts)),
            },
        }
    }
}

impl ValueRule {
    /// The cells that give this rule again.
    pub fn cells(&self) -> RuleCells<String> {
        let (value, pattern) = match &self.value {
            Sought::Missing => (MISSING.into(), ""),
            Sought::Text(text) => (escape::as_value(text), ""),
            Sought::Pattern(pattern) => ("".into(), pattern.as_str()),
            Sought::Any => (ANY.into(), ""),
            Sought::New => (NEW.into(), ""),
        };
        RuleCells {
            id: escape::as_list(&self.ids),
            collection: escape::as_list(&self.collections),
            direct_members: if self.reaches_only_direct_members() { "yes" } else { "" }.to_owned(),
            condition: self.condition.clone().unwrap_or_default(),
            field: self.field.clone(),
            value: value.into_owned(),
            pattern: pattern.to_owned(),
            iri: self.iri.clone(),
            new_value: match &self.new_value {
                NewValue::Remove => REMOVE.to_owned(),
                NewValue::Replacement(cell) => cell.clone(),
                new_value => escape::as_new_value(new_value.texts()),
            },
            new_iri: if self.new_iri == NewIri::Remove {
                REMOVE.to_owned()
            } else {
                escape::as_list(self.new_iri.iris())
            },
            new_kind: self.new_kind.clone().unwrap_or_default(),
            new_field: self.new_field.clone().unwrap_or_default(),
        }
    }

    /// True if its values are dates, or become dates.
    pub fn is_of_date(&self) -> bool {
        let field = self.new_field.as_ref().unwrap_or(&self.field);
        match field.contains('[') {
            true => Field::parse(field).is_ok_and(|field| schema::is_date(schema::last_step(&field.path))),
            false => schema::is_date(schema::last_step(field)),
        }
    }

    /// True if it says only what is so already. A date that is given again is a change: it gets its `encoding`.
    pub fn is_idle(&self) -> bool {
        let is_same_text = matches!(self.new_value.texts(), [only] if self.value.text() == Some(only));
        let keeps_text = self.new_value == NewValue::Keep || (is_same_text && !self.is_of_date());
        let keeps_iri =
            self.new_iri == NewIri::Keep || (self.iri.is_some() && self.new_iri.iris() == self.iri.as_slice());
        keeps_text && keeps_iri && self.new_kind.is_none() && self.new_field.is_none()
    }

    /// True if it gives a value its own text again, which keeps wider rules away from that value.
    pub fn is_exception(&self) -> bool {
        self.new_value != NewValue::Keep && self.is_idle()
    }

    fn fault(&self, source: &Field, new_field: Option<&Field>) -> Option<String> {
        let (target, texts, iris) = (new_field.unwrap_or(source), self.new_value.texts(), self.new_iri.iris());
        let (field, name, is_attribute) =
            (&target.written, schema::last_step(&target.path), target.attribute.is_some());
        let bad_iri = iris.iter().find(|iri| !vocabulary::is_whole_iri(iri));
        let gives_more = !iris.is_empty() || self.new_kind.is_some() || new_field.is_some();
        let is_beside = source.attribute.is_some()
            && source.steps.iter().map(|step| &step.name).eq(target.steps.iter().map(|step| &step.name));
        Some(match &self.new_kind {
            _ if source.path.is_empty() => "it has no field".to_owned(),
            _ if let Some(iri) = bad_iri => {
                format!("\"{iri}\" is not an IRI; it starts like http://, and has no spaces")
            }
            _ if self.new_value == NewValue::Remove && gives_more => {
                "it removes the value, and gives it an IRI, a kind or a field too".to_owned()
            }
            _ if is_attribute && texts.len() > 1 => {
                format!("{field} is an attribute, and cannot be split; write \\| for a bar")
            }
            _ if !iris.is_empty() && !schema::takes_iri(name) => format!("MODS has no place for an IRI in {field}"),
            _ if !iris.is_empty() && iris.len() != texts.len().max(1) => {
                "new_iri needs one IRI for each text of new_value; separate them with |".to_owned()
            }
            Some(_) if !schema::is_name(name) => format!("new_kind is the type of a name, and {field} is none"),
            Some(kind) if !KINDS.contains(&kind.as_str()) => {
                format!("\"{kind}\" is no kind of name; give one of {}", KINDS.join(", "))
            }
            _ if self.value.adds() && new_field.is_some() => {
                "it has no value to move; name the field in `field`".to_owned()
            }
            _ if self.value.adds() && texts.is_empty() && iris.is_empty() => {
                format!("a row for {} needs a new_value", if self.value == Sought::New { NEW } else { MISSING })
            }
            _ if new_field.is_some() && is_attribute && !is_beside => {
                format!("only another attribute of the same element can move to {field}")
            }
            _ => return (self.value.adds() || new_field.is_some()).then(|| target.obstacle_to_adding())?,
        })
    }
}
